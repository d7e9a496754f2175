"""The usage table, as a record for each period; and what the flying table shares with it."""

from __future__ import annotations

import numpy as np
import pandas as pd

from relcore.components.reading.dated_periods import dates_as_spans
from relcore.components.reading.records import NO_LOT, NO_REASON, PeriodRecord, fitted_share, fold
from relcore.components.settings import Settings
from relcore.inputs.periods import Period
from relcore.inputs.reader import Reader, Table
from relcore.inputs.spelling import counted, quoted

# So many rises with never a fall would be a 1 in 1,000 chance if the rows were each period's own.
_RISES_OF_A_RUNNING_TOTAL = 10
# A new part's hours are one period's if at most this many times the greatest rise of any total.
_BUSIER = 1.5


def records(
    table: Table, parts: pd.DataFrame, settings: Settings, reader: Reader
) -> dict[Period | None, PeriodRecord]:
    if table.has("hours"):
        remedy = "Give the hours. If there are none for any row, take the column away."
        table.refuse(table.frame["hours"].isna(), "hours", "This is empty.", remedy)
        table.frame = table.frame[table.frame["hours"].notna()]
    if table.has("period"):
        remedy = "Give every row its period, or take the column away."
        table.refuse(table.frame["period"].isna(), "period", "This is empty.", remedy)
        table.frame = table.frame[table.frame["period"].notna()]
        # A running total that is dated is the total on that day.
        if not settings.cumulative:
            dates_as_spans(table, reader)
        table.until_as_of("period")
    rows, periods = with_periods(with_lots(table, settings, reader))
    if not table.has("hours"):
        rows = rows.assign(hours=rows["position"] + 1.0 if settings.cumulative else 1.0)
    fleet_hours = None
    if settings.cumulative:
        if settings.missing == "no_failures" and len(rows):
            fleet_hours = _fleet_hours(rows)
            rows = _less_skipped_hours(rows, fleet_hours, parts, periods)
        rows = differenced(table, rows, ["part", "lot"], ["hours", "failures"])
        if fleet_hours is None and len(rows):
            fleet_hours = _hours_of_one_period(rows)
    elif len(periods) > 2:
        _warn_if_running_totals(table, rows)
    table.refuse(
        (rows["failures"] > 0) & (rows["hours"] == 0),
        "hours",
        "There are failures here, but no hours in which they could have happened.",
        "Give the hours, or move the failures to the period in which the part ran.",
    )
    if rows.empty or not rows["hours"].any():
        reader.caution("No part has run yet, so every figure is the prior's.", serious=True)
        return {}
    _warn_if_zeros_omitted(table, rows, parts, periods, settings)
    if settings.missing == "no_failures":
        _warn_if_lots_are_the_parts_own(table, rows)

    has_windows = np.isfinite(parts[["first_day", "last_day"]].to_numpy(float)).any()
    rows = rows.rename(columns={"failures": "count"}).assign(reason=NO_REASON)
    found: dict[Period | None, PeriodRecord] = {}
    for position, own in rows.groupby("position", sort=True):
        period = periods[position]
        if period and has_windows:
            absent = parts.index[fitted_share(parts, period) == 0]
            text = f"these parts have hours in {period}, outside the time that they were fitted."
            table.warn(own["part"].isin(absent) & (own["hours"] > 0), f"{text} They are counted.")
        by_lot = (
            own.groupby("lot")["hours"].max()
            if fleet_hours is None
            else fleet_hours.loc[position].dropna()
        )
        found[period] = PeriodRecord(
            by_lot.to_dict(),
            own[["part", "lot", "hours"]],
            own.loc[own["count"] > 0, ["part", "lot", "reason", "count"]],
        )
    return found


def one_spelling(names: pd.Series) -> pd.Series:
    """Each name in its commonest spelling, whatever its case or hyphens; "" if it is empty."""
    counts = names.value_counts()
    usual: dict[str, str] = {}
    for name in sorted(counts.index, key=lambda name: (-counts[name], name)):
        usual.setdefault(fold(name), name)
    return names.map({name: usual[fold(name)] for name in counts.index}).astype(object).fillna("")


def with_periods(rows: pd.DataFrame) -> tuple[pd.DataFrame, list[Period | None]]:
    """The periods in order of time, and the rows with their `position` among them."""
    codes, distinct = pd.factorize(rows["period"])
    if not len(distinct):
        return rows.assign(position=0), [None]
    periods = sorted(distinct)
    place = {period: position for position, period in enumerate(periods)}
    return rows.assign(position=np.array([place[period] for period in distinct])[codes]), periods


def check_lots(table: Table, settings: Settings, reader: Reader) -> bool:
    """Whether the lots of a table of hours are those that the settings put in order."""
    named, rows = sorted(table.frame["lot"].dropna().unique()), len(table.frame)
    if settings.lots and named:
        table.match("lot", settings.lots, where="`lots`")
        return len(table.frame) == rows
    if len(named) > 1:
        message = f"{table.origins[0]} has the lots {quoted(named)}, and their order is not given."
        reader.refuse("components.lots", message, "List them under `lots`, oldest first.")
    elif len(settings.lots) > 1 and len(table.frame):
        message = f"There are several lots, but {table.origins[0]} does not say which lot ran."
        reader.refuse("components.lots", message, "Add a `lot` column, or take `lots` away.")
    else:
        return True
    return False


def only_lot(table: Table, settings: Settings) -> str:
    """The lot of rows that name none."""
    return next(iter([*settings.lots, *table.frame["lot"].dropna().head(1)]), NO_LOT)


def with_lots(table: Table, settings: Settings, reader: Reader) -> pd.DataFrame:
    """The rows of a table by part, each with its lot."""
    check_lots(table, settings, reader)
    rows = table.frame
    blank = rows["lot"].isna()
    if blank.any() and not blank.all():
        unclear = blank & rows["part"].isin(rows.loc[~blank, "part"])
        if settings.missing == "no_failures":
            unclear = blank
        table.refuse(
            unclear, "lot", "This is empty, though other rows name a lot.", "Name its lot."
        )
        text = "these parts name no lot, so they are taken as the oldest."
        if any(settings.lot_mix.get(lot) for lot in settings.lots[1:]):
            text += " `lot_mix` still weights them as later lots, whose priors are wider."
        table.warn(blank & ~unclear, text)
    return rows.assign(lot=rows["lot"].fillna(only_lot(table, settings)))


def differenced(table: Table, rows: pd.DataFrame, by: list[str], totals: list[str]) -> pd.DataFrame:
    """Running totals as each period's own."""
    rows = rows.sort_values("position", kind="stable")
    own = rows[totals] - rows.groupby(by, dropna=False, sort=False)[totals].shift(fill_value=0)
    for column in totals:
        table.refuse(
            own[column] < 0,
            column,
            "This running total is less than that of an earlier period.",
            "Correct it. If the rows are each period's own, take away `cumulative: true`.",
        )
    return rows.assign(**own.clip(lower=0))


def _fleet_hours(rows: pd.DataFrame) -> pd.DataFrame:
    """Each period's own hours, as periods by lots: the rise in the greatest running total."""
    greatest = rows.pivot_table("hours", "position", "lot", aggfunc="max").fillna(0).cummax()
    return greatest - greatest.shift(fill_value=0)


def _hours_of_one_period(rows: pd.DataFrame) -> pd.DataFrame:
    """As periods by lots. A part with no row the period before may bring more time than one's."""
    follows = rows.groupby(["part", "lot"], sort=False)["position"].diff() == 1
    single = follows | (rows["hours"] <= _BUSIER * rows["hours"][follows].max())
    hours = rows.assign(single=rows["hours"].where(single)).groupby(["position", "lot"])
    return hours["single"].max().fillna(hours["hours"].max()).unstack()


def _less_skipped_hours(
    rows: pd.DataFrame, fleet_hours: pd.DataFrame, parts: pd.DataFrame, periods: list[Period | None]
) -> pd.DataFrame:
    """Running totals without the hours that `missing: no_failures` gives to periods with no row."""
    part = parts.index.get_indexer(rows["part"])
    lot = fleet_hours.columns.get_indexer(rows["lot"])
    skipped, hours = np.zeros((fleet_hours.shape[1], len(parts))), rows["hours"].to_numpy(float)
    before = np.zeros(len(rows))
    for position, here in sorted(rows.groupby("position").indices.items()):
        before[here] = skipped[lot[here], part[here]]
        given = np.outer(fleet_hours.loc[position], fitted_share(parts, periods[position]))
        given[lot[here], part[here]] = 0
        skipped += given
    # Rounded, so that a total which stands still does not fall by a last digit.
    return rows.assign(hours=np.round(hours - before, 6))


def _warn_if_lots_are_the_parts_own(table: Table, rows: pd.DataFrame) -> None:
    """Filling every lot is right for lots of aircraft, and doubles the hours for lots of parts."""
    ran = rows[rows["hours"] > 0]
    several = ran.groupby("position")["lot"].transform("nunique") > 1
    if several.any() and not ran.duplicated(["part", "position"]).any():
        text = (
            "no part has rows for two lots in one period, yet `missing: no_failures` gives each "
            "part the hours of every lot that ran. If a part is of one lot at a time, its failure "
            "rate is too low: add its rows with no failures, and take `missing` away."
        )
        table.warn(ran.index[several][:1], text, serious=True)


def _warn_if_running_totals(table: Table, rows: pd.DataFrame) -> None:
    ordered = rows.sort_values("position", kind="stable")
    change = ordered.groupby(["part", "lot"], sort=False)[["hours", "failures"]].diff()
    rises = (change > 0).sum()[["hours", "failures"] if table.has("hours") else ["failures"]]
    if not (change < 0).any(axis=None) and rises.min() >= _RISES_OF_A_RUNNING_TOTAL:
        text = (
            "no part's hours or failures ever fall from one period to the next. They were taken "
            "as each period's own: set `cumulative: true` if they are running totals."
        )
        table.warn(rows.index[:1], text, serious=True)


def _warn_if_zeros_omitted(
    table: Table,
    rows: pd.DataFrame,
    parts: pd.DataFrame,
    periods: list[Period | None],
    settings: Settings,
) -> None:
    if settings.missing == "no_failures" or (table.frame["failures"] == 0).any():
        return
    fitted = sum(np.count_nonzero(fitted_share(parts, period)) for period in periods)
    absent = int(fitted) - len(rows.drop_duplicates(["part", "position"]))
    if absent > 0:
        text = (
            f"no row has zero failures, and {counted(absent, 'row')} that a full table would have "
            f"{'is' if absent == 1 else 'are'} missing. A part with no row was taken as not "
            "fitted. If the export omits parts that did not fail, the failure rates are too high: "
            "set `missing: no_failures`."
        )
        table.warn(rows.index[:1], text, serious=True)
