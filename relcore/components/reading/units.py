"""A table with a row for each unit, as days of service and failures by part and period."""

from __future__ import annotations

import datetime as dt

import numpy as np
import pandas as pd

from relcore.components.reading import usage
from relcore.components.reading.records import NO_REASON, PeriodRecord, Records, ordinals
from relcore.components.settings import Settings
from relcore.inputs.context import Context
from relcore.inputs.periods import Period, fiscal_year, months_early, parse_period
from relcore.inputs.reader import Reader, Table

FIRST_DAY = 0.5
"""The exposure of a unit that fails on the day that it starts."""


def records(table: Table, parts: pd.DataFrame, settings: Settings, reader: Reader) -> Records:
    _check_dates(table, reader.assessment.date)
    table.until_as_of("start")
    rows = usage.with_lots(table, settings, reader)
    if reader.failed:
        return {}
    if rows.empty:
        reader.caution("No part has run yet, so every figure is the prior's.", serious=True)
        return {}
    today = reader.assessment.date or rows[["start", "end", "failed_date"]].max(axis=None)
    ended = rows["failed_date"].fillna(rows["end"]).fillna(pd.Timestamp(today))
    start, end = ordinals(rows["start"]), np.minimum(ordinals(ended), today.toordinal())
    failed = (rows["failed_date"] <= pd.Timestamp(today)).to_numpy()
    cell, keys = pd.MultiIndex.from_frame(rows[["part", "lot"]]).factorize()
    cells = keys.to_frame(index=False, name=["part", "lot"])
    # The days are the units' own, and the ledger multiplies by the quantity again.
    quantity = parts.loc[cells["part"], "quantity"].to_numpy(float)

    found: Records = {}
    for period in _periods(
        int(np.minimum(start + 1, end).min()), int(end.max()), reader.assessment
    ):
        _, first, last = period.rank
        days = (np.minimum(end, last) - np.maximum(start, first - 1)).clip(0)
        failing = failed & (first <= end) & (end <= last)
        exposure = np.bincount(cell, days + FIRST_DAY * (failing & (start == end)), len(cells))
        count = np.bincount(cell, failing, len(cells))
        ran = cells.assign(hours=exposure / quantity)[exposure > 0]
        removals = cells.assign(reason=NO_REASON, count=count)[count > 0]
        found[period] = PeriodRecord(ran.groupby("lot")["hours"].max().to_dict(), ran, removals)
    return found


def _check_dates(table: Table, today: dt.date | None) -> None:
    rows = table.frame
    for column, other, wrong, word in (
        ("end", "start", rows["end"] < rows["start"], "before"),
        ("failed_date", "start", rows["failed_date"] < rows["start"], "before"),
        ("failed_date", "end", rows["failed_date"] > rows["end"], "after"),
    ):
        table.refuse(wrong, column, f"This is {word} the unit's `{other}`.", "Correct one of them.")
    if today is None:
        table.refuse(
            rows["end"].isna() & rows["failed_date"].isna(),
            "end",
            "This is empty, and the report has no date to which the unit could have run.",
            "Give the unit's last day, or set `as_of`.",
        )
    text = "these units failed before their last day. Their exposure stops at the failure."
    table.warn(rows["failed_date"] < rows["end"], text)
    if not table.has("failed_date"):
        text = (
            "there is no column 'failed_date', so no unit is taken to have failed. "
            "If there is one, name it with `columns: {failed_date: ITS HEADER}`."
        )
        table.warn(rows.index[:1], text, serious=True)


def _periods(first: int, last: int, assessment: Context) -> list[Period]:
    """Quarters, or months if the report's own period is shorter, from one day to another."""
    opening = assessment.fiscal_year_start
    own = parse_period(assessment.period, opening)
    monthly = bool(own and own.start and own.rank[2] - own.rank[1] < 80)
    periods: list[Period] = []
    while first <= last:
        day = dt.date.fromordinal(first)
        quarter = (day.month - 1 + months_early(opening)) % 12 // 3 + 1
        name = f"{day:%Y-%m}" if monthly else f"{fiscal_year(day, opening)}-Q{quarter}"
        period = parse_period(name, opening)
        assert period is not None
        periods.append(period)
        first = period.rank[2] + 1
    return periods
