"""The wear method's tables, and its summary."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from relcore.results import Column, ResultTable
from relcore.tabulate import ranged, table
from relcore.wear.reporting.result import WearResult

_NAMES = {"part": Column("Part", "text"), "name": Column("Name", "text")}


def tables(result: WearResult) -> dict[str, ResultTable]:
    return {"fits": _fits(result), "limits": _limits(result), "forecast": _forecast(result)}


def patterns(result: WearResult) -> pd.Series:
    """What each part's lives show, or why they show nothing."""
    fits = result.study.fits
    cases = {
        "wears out": fits["wears_out"],
        "infant mortality": fits["infant_mortality"],
        "may wear out": fits["shape_low"] > 1,
        "may have infant mortality": fits["shape_high"] < 1,
        "no ageing shown": fits["shape"].notna(),
        "lives incomplete": result.study.parts["unusable"][fits.index],
        "too few failures": fits["failures"] < result.settings.min_failures,
    }
    found = np.select(list(cases.values()), list(cases), "ages give no shape")
    return pd.Series(found, fits.index, object)


def _fits(result: WearResult) -> ResultTable:
    study, unit = result.study, result.unit
    frame = study.fits.join(study.parts).assign(pattern=patterns(result))
    order = ["wears_out", "infant_mortality", "p_value", "failures"]
    frame = frame.sort_values(order, ascending=[False, False, True, False], kind="stable")
    columns = {
        **_NAMES,
        "units": Column("Units", "count"),
        "failures": Column("Failures", "count"),
        "pattern": Column("Pattern", "text"),
        **ranged("shape", Column("Shape")),
        **ranged("scale", Column("Scale", unit=unit)),
        **ranged("b10", Column("B10", unit=unit)),
        "wears_out": Column("Wears out", "flag"),
        "infant_mortality": Column("Infant mortality", "flag"),
        "p_value": Column("p-value of a shape of 1", "probability"),
        "break_even_ratio": Column("Cost ratio at which a limit pays"),
        "oldest": Column("Oldest age seen", unit=unit),
        "fit_p_value": Column("p-value of the fit", "probability"),
        "fits_poorly": Column("Fits poorly", "flag"),
        "incomplete": Column("Lives incomplete", "flag"),
    }
    return table("Each part's Weibull fit", columns, frame.reset_index())


def _limits(result: WearResult) -> ResultTable:
    unit, currency = result.unit, result.currency
    rate = f"{currency} {result.per}"
    order = ["recommended", "wears_out", "yearly_saving", "saving_share"]
    frame = result.study.limits.sort_values(order, ascending=False, kind="stable")
    columns = {
        **_NAMES,
        "limit": Column("Best limit", unit=unit),
        "recommended": Column("Recommended", "flag"),
        "verdict": Column("Advice", "text"),
        "limit_from": Column("Within 5%, from", unit=unit),
        "limit_to": Column("Within 5%, to", unit=unit),
        "current_limit": Column("Limit now", unit=unit),
        "cost_rate": Column("Cost at the best limit", "money", rate),
        "cost_rate_no_limit": Column("Cost with no limit", "money", rate),
        "cost_rate_now": Column("Cost now", "money", rate),
        "saving_share": Column("Share saved", "percent"),
        **ranged("yearly_saving", Column("Yearly saving", "money", currency)),
        "chance_pays": Column("Chance that any limit pays", "percent"),
        "units_over": Column("Units past it", "count"),
        "shape": Column("Shape"),
        "scale": Column("Scale", unit=unit),
        "planned_cost": Column("Planned removal", "money", currency),
        "failure_cost": Column("Failure", "money", currency),
        "yearly_exposure": Column("Use in a year", unit=f"unit {unit}"),
    }
    return table("The life limit with the least cost", columns, frame.reset_index())


def _forecast(result: WearResult) -> ResultTable:
    order = ["wave", "failures_mean"]
    frame = result.study.forecast.sort_values(order, ascending=False, kind="stable")
    columns = {
        **_NAMES,
        "in_service": Column("Units in service", "count"),
        "horizon": Column("Further age", unit=result.unit),
        "failures_plug_in": Column("On the fitted curve"),
        "failures_mean": Column("Expected failures"),
        "failures_low": Column("Expected failures, low", "count"),
        "failures_high": Column("Expected failures, high", "count"),
        "failures_constant": Column("At a constant rate"),
        "failures_allowed": Column("The same, with replacements"),
        "wave": Column("Well above it", "flag"),
        "extrapolated": Column("Beyond the ages seen", "percent"),
        "shape": Column("Shape"),
        "scale": Column("Scale", unit=result.unit),
        "current_limit": Column("Limit now", unit=result.unit),
        "rate": Column("Constant rate", unit=result.per),
    }
    return table("Failures to come among the units in service", columns, frame.reset_index())


def summary(result: WearResult) -> dict[str, Any]:
    study = result.study
    found: dict[str, Any] = {
        "age_unit": result.unit,
        "parts": len(study.fits),
        "parts_fitted": len(study.fitted),
        "parts_wearing_out": len(result.flagged("wears_out")),
        "parts_with_infant_mortality": len(result.flagged("infant_mortality")),
        "limits_recommended": len(result.recommended),
    }
    for key, middle, values, draws in (
        ("yearly_saving", "", result.recommended["yearly_saving"], study.saving_draws),
        ("failures", "_mean", study.forecast["failures_mean"], study.failure_draws),
    ):
        figures = map(float, (values.sum(), *study.bounds(draws)))
        for name, figure in zip((middle, "_low", "_high"), figures, strict=True):
            found[key + name] = figure if values.notna().any() else None
    return found
