"""Read and cross-check everything that the components method uses."""

from __future__ import annotations

from collections.abc import Collection
from itertools import pairwise

import numpy as np

from relcore.components.reading import (
    fitted_shares,
    parts_list,
    removal_log,
    units,
    usage,
    work_orders,
)
from relcore.components.reading.records import Fleet, Records
from relcore.components.reading.schemas import (
    FITTED_SHARES,
    FLYING,
    FORECAST_HOURS,
    PARTS,
    REMOVALS,
    UNITS,
    USAGE,
    in_unit,
)
from relcore.components.settings import Settings, mean_of
from relcore.errors import Problem
from relcore.inputs.parsing.units import parse_unit
from relcore.inputs.periods import fiscal_year, parse_period
from relcore.inputs.reader import Reader, Table
from relcore.inputs.spelling import quote

SCHEMAS = (PARTS, USAGE, UNITS, FLYING, REMOVALS, FITTED_SHARES, FORECAST_HOURS)

MOST_CELLS = 50_000_000
# The fewest days in each kind of period.
_PERIOD_NAMES = {360: "years", 180: "half-years", 89: "quarters", 28: "months", 7: "weeks"}


def load(settings: Settings, reader: Reader, columns: Collection[str] = ()) -> Fleet | None:
    """The fleet, or None after a problem. `columns` are further ones of the log's to read."""
    measure = "days" if settings.units else parse_unit(settings.exposure_unit or "").measure
    hours = _read_hours(settings, reader, measure, columns)
    # A refused row of hours would make every removal in its period look wrong too.
    hours_refused = reader.failed
    listed = reader.table(settings.parts, in_unit(PARTS, measure))
    log = shares = planned = None
    if settings.removals:
        schema = in_unit(work_orders.log_schema(settings, columns), measure)
        log = reader.table(settings.removals, schema)
    if settings.fitted_shares:
        shares = reader.table(settings.fitted_shares, FITTED_SHARES)
    if isinstance(settings.forecast_hours, list):
        planned = reader.table(settings.forecast_hours, in_unit(FORECAST_HOURS, measure))
    _check_plan(settings, reader)
    if listed is None:
        return None

    parts = parts_list.tidied(listed, settings, reader)
    for table in (None if settings.flying else hours, log, shares, planned):
        if table:
            table.match("part", parts.index, where="the parts table")
    if hours is None or (settings.removals and (log is None or hours_refused)):
        return None
    records: Records = {}
    rows = None
    if not log:
        records = (units if settings.units else usage).records(hours, parts, settings, reader)
    elif rows := removal_log.placed_rows(hours, log, parts, settings, reader):
        records = removal_log.records(rows, settings)
    _check_periods(listed, records, settings, reader)
    unit = _unit(hours, listed, records, settings, reader)
    if rows and settings.costs == "invoices":
        parts = work_orders.with_invoices(parts, rows, settings, reader)
    parts = parts_list.priced(listed, parts, settings, reader)

    forecast_hours = None
    if planned and not reader.failed:
        forecast_hours = planned.frame.set_index("part")["hours"].reindex(parts.index)
        absent = ~listed.frame["part"].isin(planned.frame["part"])
        listed.warn(absent, "these parts are not in `forecast_hours`, so they have no forecast.")
    today = reader.assessment.date
    fleet = Fleet(parts, records or Fleet.no_record(), today, unit, forecast_hours, rows=rows)
    if settings.changeovers or settings.fitted_shares:
        if reader.failed:
            return None
        fleet = fitted_shares.with_shares(fleet, shares, settings, reader)
    if rows:
        removal_log.check_fitted(rows.log_table, rows.removals, fleet.parts)
    return None if reader.failed else fleet


def _read_hours(
    settings: Settings, reader: Reader, measure: str, columns: Collection[str]
) -> Table | None:
    if settings.units:
        return reader.table(settings.units, UNITS)
    if settings.flying:
        return reader.table(settings.flying, in_unit(work_orders.flying_schema(columns), measure))
    table = reader.table(settings.usage or [], in_unit(USAGE, measure))
    if table is None and Reader(reader.assessment).table(settings.usage or [], UNITS):
        message = "This table has a row for each unit, with its first and last days."
        reader.refuse("components.usage", message, "Give it under `units` in place of `usage`.")
    return table


def _unit(hours: Table, parts: Table, records: Records, settings: Settings, reader: Reader) -> str:
    """The word for exposure: as stated, or as the user's own headers or periods give it."""
    if settings.units:
        return settings.exposure_unit or "days"
    if not hours.has("hours"):
        return _periods_as_unit(hours, parts, records, settings, reader)
    named = (
        table.origins[0].measures.get(column, "")
        for table, column in ((hours, "hours"), (parts, "mtbf_estimate"))
    )
    own = (measure for measure in named if measure not in ("", "hours", "minutes", "seconds"))
    unit = settings.exposure_unit or next(own, "flight hours")
    _check_unit(hours, unit, reader)
    return unit


def _periods_as_unit(
    table: Table, parts: Table, records: Records, settings: Settings, reader: Reader
) -> str:
    """With no hours each period counts as one, which must not pass for an hour."""
    days = {period.rank[2] - period.rank[1] + 1 for period in records if period}
    names = {next((n for least, n in _PERIOD_NAMES.items() if d >= least), "periods") for d in days}
    unit = next(iter(names)) if len(names) == 1 else "periods"
    origin, stated = table.origins[0], parse_unit(settings.exposure_unit or "").measure
    measure = parts.origins[0].measures.get("mtbf_estimate") or stated
    timed = parse_unit(parts.origins[0].headers.get("mtbf_estimate", "")).measure or measure
    remedy = "Add it, or say which it is with `columns: {hours: ITS HEADER}`."
    if not table.has("period"):
        message = "There is no column 'hours', and no column 'period' to count in its place."
        reader.add(Problem(str(origin), message, remedy))
    elif measure and timed != unit:
        message = f"There is no column 'hours', though exposure is in {timed}."
        reader.add(Problem(str(origin), message, remedy))
    estimated = parts.frame["mtbf_estimate"].notna().any() and not settings.exposure_unit
    reader.caution(
        f"{origin} has no hours, so each period counts as one, and rates are in {unit}."
        + f" The MTBF estimates are taken to be in {unit} too. If they are, confirm it with "
        f"`exposure_unit: {unit}`; if not, add the column 'hours'."
        * bool(estimated)
        + " The periods differ in length, which makes their rates unlike." * (len(names) > 1),
        serious=bool(estimated) or len(names) > 1,
    )
    return settings.exposure_unit or unit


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


def _check_plan(settings: Settings, reader: Reader) -> None:
    today, start = reader.assessment.date, reader.assessment.fiscal_year_start
    if settings.budget is None or not settings.budget.hours or today is None:
        return
    ends = {year: parse_period(str(year), start) for year in settings.budget.hours}
    past = [year for year, period in ends.items() if period and period.end and period.end <= today]
    planned = {year: mean_of(hours) for year, hours in settings.budget.hours.items()}
    if not any(hours for year, hours in planned.items() if year not in past):
        message = f"No hours are planned after the report's date, {today.isoformat()}."
        reader.refuse("components.budget.hours", message, "Give the hours of the years ahead.")
    elif past:
        reader.caution(
            f"The budget leaves out the planned hours up to the end of {max(past)}, which is over. "
            "Check that `limit` is for the years that remain.",
            serious=settings.budget.limit is not None,
        )
    begun = fiscal_year(today, start)
    if begun not in past and planned.get(begun):
        reader.caution(
            f"{begun} has begun, and all its planned hours are budgeted, whatever has been run and "
            "spent. To budget for the rest of it, give only the hours that remain."
        )


def _check_periods(parts: Table, records: Records, settings: Settings, reader: Reader) -> None:
    key = f"components.{next(k for k in ('usage', 'units', 'flying') if getattr(settings, k))}"
    cells = len(records) * max(len(settings.lots), 1) * len(parts.frame)
    if cells > MOST_CELLS:
        message = f"Periods × lots × parts come to {cells:,}, and the limit is {MOST_CELLS:,}."
        reader.refuse(key, message, "Add the rows up into longer periods, such as quarters.")
    periods = [period for period in records if period]
    timed = len(periods) > settings.cumulative and (periods[0].start or settings.periods_per_year)
    if settings.budget and settings.budget.years and not (timed or reader.failed):
        remedy = "Set `periods_per_year`" if periods else "Give the record its periods"
        reader.refuse(
            "components.budget.years",
            "Nothing says how much the fleet runs in a year, so it has no pace to carry forward.",
            f"{remedy}, or give each year's `hours` in place of `years`.",
        )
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
