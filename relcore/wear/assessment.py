"""From a parameter file to the wear result."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from relcore.inputs.opening import open_method
from relcore.inputs.parsing.units import parse_unit
from relcore.inputs.typos import questions_cells
from relcore.wear.maths.study import WearStudy
from relcore.wear.reading.load import WearInputs, load
from relcore.wear.reporting import basis, conclusions, tables
from relcore.wear.reporting.result import WearResult
from relcore.wear.settings import Settings

if TYPE_CHECKING:
    from relcore.inputs.context import Context

_IN_A_YEAR = {"years": 1, "quarters": 4, "months": 12, "weeks": 365.25 / 7, "days": 365.25}


@questions_cells
def assess(assessment: Context) -> WearResult:
    """Assess the `wear` section of a parameter file, as `relcore compute` does.

    Each part's lives are fitted by R(t) = exp(−(t ÷ η)^β), with censoring and truncation. The fit
    gives the life limit with the least cost for each unit of age, and the failures to come among
    the units in service. Bad input raises `InputError`.
    """
    settings, inputs, reader = open_method(assessment, "wear", load)
    study = WearStudy(
        inputs.lives,
        _with_defaults(inputs, settings),
        interval=assessment.interval,
        min_failures=settings.min_failures,
        false_discovery_rate=settings.false_discovery_rate,
        seed=assessment.seed,
    )
    fleet = inputs.fleet
    numbers = WearResult(
        method="wear",
        finding="",
        summary={},
        tables={},
        headlines=(),
        inputs=(*reader.inputs, *(fleet.inputs if fleet else ())),
        rows_left_out=(*reader.rows_left_out, *(fleet.rows_left_out if fleet else ())),
        settings=settings,
        study=study,
        unit=inputs.unit,
        currency=assessment.money.currency,
    )
    return replace(
        numbers,
        finding=conclusions.finding(numbers),
        summary=tables.summary(numbers),
        tables=tables.tables(numbers),
        headlines=conclusions.headlines(numbers),
        decisions=conclusions.decisions(numbers),
        assumptions=tuple(basis.assumptions(numbers)),
        warnings=(*basis.cautions(numbers), *reader.warnings, *(fleet.warnings if fleet else ())),
    )


def _with_defaults(inputs: WearInputs, settings: Settings) -> pd.DataFrame:
    """Each part's costs, yearly exposure, horizon and constant rate."""
    parts, lives = inputs.parts.copy(), inputs.lives
    costs = ["planned_cost", "failure_cost"]
    # The parts table has one cost, so it can stand for either of the two, but not for both.
    listed = parts["listed_cost"].where(parts[costs].notna().any(axis=1))
    for cost in costs:
        parts[f"{cost}_listed"] = parts[cost].isna() & listed.notna()
        parts[cost] = parts[cost].fillna(listed)

    units = (lives["quantity"] * lives["in_service"]).groupby(lives["part"]).sum()
    use = parts["yearly_use"].fillna(_IN_A_YEAR.get(parse_unit(inputs.unit).measure, np.nan))
    parts["yearly_exposure"], parts["rate"] = use * units.where(units > 0), np.nan
    if inputs.offer and inputs.in_fleet_unit:
        parts["rate"] = inputs.offer.rates()["rate"]
        if (planned := inputs.offer.yearly_exposure()) is not None:
            parts["yearly_exposure"] = parts["yearly_exposure"].fillna(planned)
            # A plain table may hold only a sample of the fleet, whose count would not give a pace.
            use = use.fillna((planned / units.where(units > 0)).where(parts["from_log"]))
    parts["horizon"] = settings.horizon or use
    return parts
