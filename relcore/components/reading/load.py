"""Read and cross-check everything that the components method uses."""

from __future__ import annotations

import re
from itertools import pairwise

import numpy as np
import pandas as pd

from relcore.components.maths.fleet import Fleet, PeriodRecord, fold
from relcore.components.reading import removal_log, usage
from relcore.components.reading.schemas import (
    FLYING,
    FORECAST_HOURS,
    PARTS,
    REMOVALS,
    USAGE,
    in_unit,
)
from relcore.components.settings import Settings
from relcore.errors import Problem
from relcore.inputs.parsing.units import parse_unit
from relcore.inputs.periods import Period, fiscal_year, parse_period
from relcore.inputs.reader import Reader, Table
from relcore.inputs.spelling import did_you_mean, quote

SCHEMAS = (PARTS, USAGE, FLYING, REMOVALS, FORECAST_HOURS)

MOST_CELLS = 50_000_000
_COST_CLASSES = ("Overhauls", "Consumables", "Air vehicle repairables", "Engine repairables")


def load(settings: Settings, reader: Reader) -> Fleet | None:
    sources = settings.usage or settings.flying or []
    measure = parse_unit(settings.exposure_unit or "").measure
    hours = reader.table(sources, in_unit(USAGE if settings.usage else FLYING, measure))
    # A refused row of hours would make every removal in its period look wrong too.
    hours_refused = reader.failed
    listed = reader.table(settings.parts, in_unit(PARTS, measure))
    log = reader.table(settings.removals, REMOVALS) if settings.removals else None
    planned = None
    if isinstance(settings.forecast_hours, list):
        planned = reader.table(settings.forecast_hours, in_unit(FORECAST_HOURS, measure))
    _check_plan(settings, reader)
    if listed is None:
        return None

    parts = _parts(listed, settings, reader)
    for table in (hours if settings.usage else None, log, planned):
        if table:
            table.match("part", parts.index, where="the parts table")
    if hours is None or (settings.removals and (log is None or hours_refused)):
        return None
    if log:
        records = removal_log.records(hours, log, parts, settings, reader)
    else:
        records = usage.records(hours, parts, settings, reader)
    _check_periods(listed, records, settings, reader)
    unit = settings.exposure_unit or _headers_unit(hours, listed)
    _check_unit(hours, unit, reader)
    if reader.failed:
        return None

    forecast_hours = None
    if planned:
        forecast_hours = planned.frame.set_index("part")["hours"].reindex(parts.index)
        absent = ~listed.frame["part"].isin(planned.frame["part"])
        listed.warn(absent, "these parts are not in `forecast_hours`, so they have no forecast.")
    return Fleet(parts, records or Fleet.no_record(), reader.assessment.date, unit, forecast_hours)


def _headers_unit(hours: Table, parts: Table) -> str:
    """The word for exposure that the user's own headers give."""
    for table, column in ((hours, "hours"), (parts, "mtbf_estimate")):
        measure = table.origins[0].measures.get(column, "")
        if measure not in ("", "hours", "minutes", "seconds"):
            return measure
    return "flight hours"


def _check_unit(hours: Table, unit: str, reader: Reader) -> None:
    """`hours` stands for any exposure, but not beside a column that is in the very unit."""
    measure = parse_unit(unit).measure
    for origin in hours.origins if measure not in ("", "hours") else ():
        for other in origin.passed_over.get("hours", ()):
            if parse_unit(other).measure == measure:
                taken = origin.headers["hours"]
                message = f"Exposure is in {unit}, and there is also a column {quote(other)}."
                remedy = f"Choose one with `columns: {{hours: {other}}}`."
                reader.add(Problem(str(origin), message, remedy, column=taken))


def _natural(name: str) -> tuple[str, str]:
    """Pump 2 sorts before pump 10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name.casefold()), name


def _parts(table: Table, settings: Settings, reader: Reader) -> pd.DataFrame:
    parts = table.frame.copy()
    parts["name"] = parts["name"].fillna("")
    parts["category"] = usage.one_spelling(parts["category"])
    usual = {fold(name).removesuffix("s"): name for name in _COST_CLASSES}
    classes = usage.one_spelling(parts["cost_class"])
    parts["cost_class"] = classes.map(
        {name: usual.get(fold(name).removesuffix("s"), name) for name in classes.unique()}
    )
    parts = parts.fillna({"quantity": 1.0, "on_hand": 0.0})
    parts["price"] = parts["price"].fillna(parts["cost"][parts["cost_class"] == "Consumables"])
    for column, source, end, otherwise in (
        ("first_day", "fitted_from", 1, -np.inf),
        ("last_day", "fitted_to", 2, np.inf),
    ):
        parts[column] = [p.rank[end] if isinstance(p, Period) else otherwise for p in parts[source]]
    table.refuse(
        parts["first_day"] > parts["last_day"],
        "fitted_to",
        lambda row: f"{row['fitted_to']} is before `fitted_from`, {row['fitted_from']}.",
        "Correct one of them.",
    )
    if parts["cost"].notna().any():
        text = "these parts have no cost, so every cost figure leaves them out."
        table.warn(parts["cost"].isna(), text, serious=True)
    _check_settings(table, parts, settings, reader)
    order = sorted(range(len(parts)), key=[_natural(name) for name in parts["part"]].__getitem__)
    parts = parts.iloc[order].drop(columns=["fitted_from", "fitted_to"])
    return parts.set_index(pd.Index(parts.pop("part"), dtype=object))


def _check_settings(table: Table, parts: pd.DataFrame, settings: Settings, reader: Reader) -> None:
    names = set(parts["part"])
    for name in settings.show_parts:
        if name not in names:
            remedy = f"{did_you_mean(name, names)}Name a part from it."
            reader.refuse(
                "components.show_parts", f"{quote(name)} is not in the parts table.", remedy
            )
    limit = settings.budget and settings.budget.limit is not None
    for key, given in (("other_costs", settings.other_costs), ("budget.limit", limit)):
        if given and not (parts["cost"] > 0).any():
            remedy = "Give the parts table a `cost` column, or take this setting away."
            reader.refuse(
                f"components.{key}", "This needs the parts' costs, and none has one.", remedy
            )
    if settings.spares is None:
        return
    today = reader.assessment.date
    in_service = parts["last_day"] >= (today.toordinal() if today else 0)
    for column, remedy in (
        ("price", "Give each part the price of a spare."),
        ("turnaround_days", "Give it, or set `turnaround_days` under `spares` for all such parts."),
    ):
        absent = parts[column].isna() & in_service
        if column == "turnaround_days" and settings.spares.turnaround_days is not None:
            continue
        if absent.any() and not table.has(column):
            message = f"The spares list needs the column '{column}' in the parts table."
            reader.refuse("components.spares", message, remedy)
        else:
            table.refuse(absent, column, "This is empty, and the spares list needs it.", remedy)


def _check_plan(settings: Settings, reader: Reader) -> None:
    today, start = reader.assessment.date, reader.assessment.fiscal_year_start
    if settings.budget is None or today is None:
        return
    ends = {year: parse_period(str(year), start) for year in settings.budget.hours}
    past = [year for year, period in ends.items() if period and period.end and period.end <= today]
    if not any(hours for year, hours in settings.budget.hours.items() if year not in past):
        message = f"No hours are planned after the report's date, {today.isoformat()}."
        reader.refuse("components.budget.hours", message, "Give the hours of the years ahead.")
    elif past:
        reader.caution(
            f"The budget leaves out the planned hours up to the end of {max(past)}, which is over. "
            "Check that `limit` is for the years that remain.",
            serious=settings.budget.limit is not None,
        )
    begun = fiscal_year(today, start)
    if begun not in past and settings.budget.hours.get(begun):
        reader.caution(
            f"{begun} has begun, and all its planned hours are budgeted, whatever has been run and "
            "spent. To budget for the rest of it, give only the hours that remain."
        )


def _check_periods(
    parts: Table, records: dict[Period | None, PeriodRecord], settings: Settings, reader: Reader
) -> None:
    key = "components.usage" if settings.usage else "components.flying"
    cells = len(records) * max(len(settings.lots), 1) * len(parts.frame)
    if cells > MOST_CELLS:
        message = f"Periods × lots × parts come to {cells:,}, and the limit is {MOST_CELLS:,}."
        reader.refuse(key, message, "Add the rows up into longer periods, such as quarters.")
    periods = [period for period in records if period]
    if not periods:
        return
    for column in ("fitted_from", "fitted_to"):
        given = parts.frame[column].dropna()
        parts.refuse(
            given.index[np.array([p.rank[0] != periods[0].rank[0] for p in given], dtype=bool)],
            column,
            "Sequence numbers and calendar periods cannot be compared.",
            f"Write it as the periods of the hours are written, such as {periods[0]}.",
        )
    last, today = periods[-1], reader.assessment.date
    if last.start and last.end and today and last.start < last.end:
        length = last.end - last.start
        if today - last.end >= length:
            text = f"The hours end with {last}, a period or more before the report's date."
            reader.caution(f"{text} Add the latest export.", serious=True)
        for earlier, later in pairwise(periods):
            if later.rank[1] - earlier.rank[2] > 1 and earlier.start != earlier.end:
                reader.caution(f"There are no hours for the time between {earlier} and {later}.")
