"""The growth test: its fit, its projection, and its failures against the fitted curve."""

from __future__ import annotations

from typing import Any

import numpy as np

from relcore.display import numbers as n
from relcore.growth.maths.extrapolation import CurveExtrapolation
from relcore.growth.maths.growth_test import GrowthTest
from relcore.growth.maths.tracking import CrowAmsaa, intervals
from relcore.growth.settings import Settings
from relcore.results import Column, ResultTable
from relcore.tabulate import ranged, table

HOURS = Column("Cumulative test time", unit="hours")
_OWN = ("beta", "beta_low", "beta_high", "mtbf", "mtbf_low", "mtbf_high", "fit_statistic", "fit_p")
_AHEAD = ("projection_hours", "projected_mtbf", "projected_mtbf_low", "projected_mtbf_high")
_TARGET = ("target_chance", "hours_to_target", "hours_to_target_low", "hours_to_target_high")


def summary(projection: CurveExtrapolation | None, settings: Settings) -> dict[str, float | None]:
    """The keys of summary.json. Hours that never come are null."""
    found: dict[str, Any] = dict.fromkeys(("lambda", "end", *_OWN, *_AHEAD, *_TARGET))
    if projection is not None:
        fit, target = projection.fit, settings.target_mtbf
        until = settings.projection_hours or 2 * fit.end
        low, high = projection.mtbf(np.array([until]))
        found |= {"lambda": fit.lambda_, "end": fit.end, **{key: getattr(fit, key) for key in _OWN}}
        found |= zip(_AHEAD, (until, fit.mtbf_at(until), low[0], high[0]), strict=True)
        if target is not None:
            reach = projection.chance_of(target), fit.hours_to(target), *projection.hours_to(target)
            found |= zip(_TARGET, reach, strict=True)
    return {
        f"tracking_{key}": None if value is None or not np.isfinite(value) else float(value)
        for key, value in found.items()
    }


def estimates(fit: CrowAmsaa, found: dict[str, Any], target: float | None) -> ResultTable:
    def of(key: str) -> list[float | None]:
        return [found[f"tracking_{key}{end}"] for end in ("", "_low", "_high")]

    until = n.count(found["tracking_projection_hours"])
    rows: dict[str, list[float | None]] = {
        "Shape, β": of("beta"),
        "Growth rate, 1 − β": [1 - fit.beta, 1 - fit.beta_high, 1 - fit.beta_low],
        "Scale, λ": [fit.lambda_, None, None],
        "Cumulative MTBF, hours": [fit.end / fit.failures, None, None],
        "MTBF at the end of the test, hours": of("mtbf"),
        f"MTBF projected to {until} test hours": of("projected_mtbf"),
    }
    if target is not None and fit.mtbf < target:
        rows[f"Test hours to an MTBF of {n.count(target)}"] = of("hours_to_target")
    return quantities("The Crow-AMSAA fit", rows)


def quantities(title: str, rows: dict[str, list[float | None]]) -> ResultTable:
    """A row for each named quantity: its value and, where it has one, its interval."""
    columns = {
        "quantity": Column("Quantity", "text"),
        **{name: Column(name.capitalize()) for name in ("estimate", "low", "high")},
    }
    contents = [dict(zip(columns, [name, *row], strict=False)) for name, row in rows.items()]
    return table(title, columns, contents)


def observed(test: GrowthTest, fit: CrowAmsaa | None) -> ResultTable:
    hours, counts = test.hours, np.ones(len(test.hours))
    if test.failures is not None and test.end:
        hours, counts = intervals(hours, test.failures, test.end)
    so_far = np.cumsum(counts).astype(int)
    values = {
        "hours": hours,
        "failures": so_far,
        "fitted": hours * np.nan if fit is None else fit.failures * (hours / fit.end) ** fit.beta,
        "cumulative_mtbf": hours / np.where(so_far > 0, so_far, np.nan),
    }
    columns = {
        "hours": HOURS,
        "failures": Column("Failures so far", "count"),
        "fitted": Column("Fitted failures so far"),
        "cumulative_mtbf": Column("Cumulative MTBF", unit="hours"),
    }
    return table("Failures on test", columns, values)


def curve(projection: CurveExtrapolation, test: GrowthTest, found: dict[str, Any]) -> ResultTable:
    fit, until = projection.fit, found["tracking_projection_hours"]
    # A target that is very far off would squeeze the test itself out of the figure.
    last = max(until, min(found["tracking_hours_to_target"] or 0, 10 * fit.end))
    hours = np.unique([*np.geomspace(test.hours[0], last, 40), fit.end, until])
    low, high = projection.mtbf(hours)
    values = {
        "hours": hours,
        "mtbf": fit.mtbf_at(hours),
        "mtbf_low": low,
        "mtbf_high": high,
        "cumulative_mtbf": fit.beta * fit.mtbf_at(hours),
        "projected": hours > fit.end,
    }
    columns = {
        "hours": HOURS,
        **ranged("mtbf", Column("Instantaneous MTBF", unit="hours")),
        "cumulative_mtbf": Column("Cumulative MTBF", unit="hours"),
        "projected": Column("Projected", "flag"),
    }
    return table("MTBF over the test and beyond", columns, values)
