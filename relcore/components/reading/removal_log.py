"""The fleet's hours and its removal log, as a record for each period."""

from __future__ import annotations

import datetime as dt

import numpy as np
import pandas as pd

from relcore.components.reading import opening, usage, work_orders
from relcore.components.reading.dated_periods import dates_as_spans
from relcore.components.reading.records import (
    NO_REASON,
    LogRows,
    PeriodRecord,
    Records,
    fold,
    ordinals,
)
from relcore.components.settings import Settings
from relcore.inputs.periods import Period
from relcore.inputs.reader import Reader, Table
from relcore.inputs.spelling import listing, nearest, quote, quoted

# A stretch with no removal is suspect if it should have had this many, and outlasts a holiday.
_REMOVALS_MISSED, _HOLIDAY_DAYS = 10, 21


def placed_rows(
    flying: Table, log: Table, parts: pd.DataFrame, settings: Settings, reader: Reader
) -> LogRows | None:
    """The rows of both tables, with each one's period and lot."""
    if any(period.start is None for period in flying.frame["period"].unique()):
        flying.refuse(
            flying.frame.index[:1],
            "period",
            "A removal's date cannot be placed in a period that is a sequence number.",
            "Use calendar periods, such as 2026-Q3.",
        )
        return None
    _check_reasons(log, settings, reader)
    dates_as_spans(flying, reader)
    _until_as_of(flying, log, reader.assessment.date)
    if not usage.check_lots(flying, settings, reader):
        return None
    blank, lot = flying.frame["lot"].isna(), usage.only_lot(flying, settings)
    if not blank.all():
        flying.refuse(blank, "lot", "This is empty, though other rows name a lot.", "Name its lot.")
    hours, periods = usage.with_periods(flying.frame.assign(lot=flying.frame["lot"].fillna(lot)))
    if settings.cumulative:
        hours = opening.own_hours(flying, log, hours, periods[0], settings)
    flown, hours = hours, _by_lot(hours)
    if not hours.any():
        reader.caution("The fleet has not run yet, so every figure is the prior's.", serious=True)

    spans = [period for period in periods if period]
    log.frame = work_orders.tidied(log, flown, parts.index, settings)
    rows = _placed(log, spans, hours[hours > 0], lots_named=not blank.all(), settings=settings)
    if hours.any():
        _warn_of_silences(rows, spans, hours.groupby("position").sum().to_numpy(), reader)
    placed = LogRows(spans, flown, rows, flying, log)
    work_orders.warn_of_unused(log, settings, reader)
    work_orders.warn_of_idle_aircraft(placed, settings, reader)
    return placed


def records(rows: LogRows, settings: Settings) -> Records:
    """A record for each period. A planned swap of an old part for the new one is no failure."""
    hours = _by_lot(rows.flying)
    names = ["part", "lot", "reason", "count", *["cost"] * (settings.costs == "invoices")]
    removals = rows.removals.loc[~rows.removals["conversion"], ["position", *names]]
    by_period = dict(list(removals.groupby("position")))
    return {
        period: PeriodRecord(
            hours[position].to_dict(), None, by_period.get(position, removals[:0])[names]
        )
        for position, period in enumerate(rows.periods)
    }


def _by_lot(flying: pd.DataFrame) -> pd.Series:
    """Sorted, so that the sums do not depend on the order of the rows."""
    return flying.sort_values("hours").groupby(["position", "lot"])["hours"].sum()


def _check_reasons(log: Table, settings: Settings, reader: Reader) -> None:
    reasons = sorted(log.frame["reason"].fillna(NO_REASON).unique())
    known = {fold(reason) for reason in reasons}
    listed = {fold(reason) for reason in settings.ruled_out()}
    for reason in settings.ruled_out():
        if not log.has("reason"):
            message = f"{log.origins[0]} has no column 'reason' to score removals by."
            reader.refuse("components.scored_out", message, "Add it, or name it with `columns`.")
        elif fold(reason) in known:
            continue
        elif meant := nearest(reason, [r for r in reasons if fold(r) not in listed], cutoff=0.85):
            message = f"No removal has the reason {quote(reason)}."
            reader.refuse("components.scored_out", message, f"Did you mean {quote(meant)}?")
        elif reasons:
            reader.caution(
                f"No removal has the reason {quote(reason)}, so scoring it out changes nothing. "
                f"The log's reasons are {quoted(reasons)}.",
                serious=True,
            )


def _until_as_of(flying: Table, log: Table, today: dt.date | None) -> None:
    log.until_as_of("date")
    for period in flying.frame["period"].unique():
        if today and period.start <= today < period.end:
            reason = f"in {period}, which the report's date cuts"
            log.leave_out(log.frame["date"] >= pd.Timestamp(period.start), reason)
    flying.until_as_of("period")


def _placed(
    log: Table, periods: list[Period], hours: pd.Series, *, lots_named: bool, settings: Settings
) -> pd.DataFrame:
    """The log with each removal's period and lot, which must have had hours."""
    lots = list(dict.fromkeys([*settings.lots, *hours.index.get_level_values("lot")]))
    if lots_named or settings.lots:
        log.match("lot", lots, where="`lots`" if settings.lots else "the flying table")
    else:
        log.warn(log.frame["lot"].notna(), "the lots are not used, since the hours name none.")
    rows, days = log.frame, ordinals(log.frame["date"])
    position = np.searchsorted([period.rank[1] for period in periods], days, side="right") - 1
    if settings.opening_balance is False:
        position = np.maximum(position, 0)
    ends = np.array([*(period.rank[2] for period in periods), 0])
    flown = hours.reset_index().groupby("position")["lot"]
    inside = (days <= ends[position]) & np.isin(position, list(flown.groups))
    remedy = "Add that period's hours to the flying table, or take these removals out of the log."
    if settings.cumulative and (position < 0).any():
        remedy = "If the first running total holds their hours, set `opening_balance: false`."
    elif any(period.start == period.end for period in periods):
        remedy = f"A date there is one day: write a week as 2026-W27, a month as 2026-07. {remedy}"
    log.refuse(
        ~inside,
        "date",
        lambda row: f"The fleet has no hours in a period that holds {row['date']:%Y-%m-%d}.",
        remedy,
    )
    rows = rows.assign(position=position)[inside]
    sole = rows["position"].map(flown.first()[flown.size() == 1]).astype(object)
    lot = rows["lot"].where(rows["lot"].notna(), sole) if lots_named or settings.lots else sole
    remedy = "Give each removal's lot in a `lot` column."
    log.refuse(lot.isna(), "lot", "Several lots ran in this period, and this names none.", remedy)
    log.refuse(
        lot.notna() & ~pd.MultiIndex.from_arrays([rows["position"], lot]).isin(hours.index),
        "lot",
        lambda row: f"The lot {quote(row['lot'])} has no hours around {row['date']:%Y-%m-%d}.",
        "Correct the lot or the date, or add the hours to the flying table.",
    )
    reason = usage.one_spelling(rows["reason"]).replace("", NO_REASON)
    return rows.assign(lot=lot, reason=reason, count=rows["quantity"].fillna(1.0))


def check_fitted(log: Table, rows: pd.DataFrame, parts: pd.DataFrame) -> None:
    """Refuse removals outside the dates between which their part was fitted."""
    window, days = parts.loc[rows["part"], ["first_day", "last_day"]], ordinals(rows["date"])
    outside = (days < window["first_day"].to_numpy()) | (days > window["last_day"].to_numpy())
    log.refuse(
        rows.index[outside],
        "date",
        lambda row: f"{quote(row['part'])} was not fitted on {row['date']:%Y-%m-%d}.",
        "Correct the date or the part, or the part's `fitted_from` and `fitted_to`. If it is "
        "being replaced gradually, name it under `changeovers`, with `part_on` in the log or a "
        "table of `fitted_shares`.",
    )


def _warn_of_silences(
    rows: pd.DataFrame, periods: list[Period], hours: np.ndarray, reader: Reader
) -> None:
    """Hours whose removals were never exported would pass for a fleet that has stopped failing."""
    remedy = "If an export is missing, every failure rate is too low: add it."
    if rows.empty:
        reader.caution(f"The removal log has no removal at all. {remedy}", serious=True)
        return
    logged = np.bincount(rows["position"], minlength=len(periods))
    expected = hours * logged.sum() / hours[logged > 0].sum()
    silent = [
        str(periods[i]) for i in np.flatnonzero((logged == 0) & (expected >= _REMOVALS_MISSED))
    ]
    _, start, end = periods[-1].rank
    days = end - ordinals(rows["date"]).max()
    if silent:
        text = f"The fleet ran in {listing(silent)}, but the log has no removal then."
        reader.caution(f"{text} {remedy}", serious=True)
    elif (
        days > _HOLIDAY_DAYS and expected[-1] * min(days / (end - start + 1), 1) >= _REMOVALS_MISSED
    ):
        text = f"The removal log ends {days} days before the hours do."
        reader.caution(f"{text} {remedy}", serious=True)
