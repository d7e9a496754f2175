"""Columns that may be running totals or differences."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from relcore.growth.settings import Settings
from relcore.inputs.reader import Reader, Table
from relcore.inputs.spelling import squash

SO_FAR = re.compile(r"^cum|cumul|cum$|running|sofar|todate")
_BETWEEN = re.compile(r"between|^[th]bf|inter(arrival|failure)|since(the)?(last|prev\w*)fail|^gap")


def header_says(table: Table, column: str, pattern: re.Pattern[str]) -> bool:
    """Whether the user's header for this column matches, in every file that has it."""
    headers = [origin.headers[column] for origin in table.origins if column in origin.headers]
    return bool(headers) and all(pattern.search(squash(header)) for header in headers)


def add_up_hours(table: Table, settings: Settings, reader: Reader) -> None:
    """Turn hours between failures into cumulative hours, or doubt those that look like them."""
    frame, between = table.frame, settings.hours_between
    hours, units = frame["hours"], frame["unit"].astype(object).where(frame["unit"].notna(), "")
    if between is None and header_says(table, "hours", _BETWEEN):
        between = True
        reader.caution(
            "The test's hours are added up, as their header says that they lie between failures. "
            "`hours_between` settles it."
        )
    if between:
        if frame["date"].notna().all():
            hours = hours.loc[frame["date"].sort_values(kind="stable").index]
        # Rounded, so that a sum of tenths can meet `test_end` exactly.
        table.frame = frame.assign(
            hours=hours.groupby(units).cumsum().map(lambda x: float(f"{x:.13g}"))
        )
        if any(left.key == table.schema.key for left in reader.rows_left_out):
            reader.caution(
                "Rows of the test failures are left out, and the hours between failures with "
                "them. To keep those hours, give cumulative hours.",
                serious=True,
            )
    elif between is None and len(hours) > 2:
        short = (
            len(hours) > 4 and not settings.test_units and hours.sum() <= (settings.test_end or 0)
        )
        if short or _disordered(frame, units):
            how = "add up to no more than `test_end`" if short else "are not in order of hours"
            reader.caution(
                f"The test failures {how}. They are read as cumulative test hours: if they are "
                "the hours between failures, add them up with `hours_between: true`. If they are "
                "cumulative, say `hours_between: false`.",
                serious=True,
            )


def _disordered(frame: pd.DataFrame, units: pd.Series) -> bool:
    """Whether a unit's hours both rise and fall, and its dates do not put them in order."""
    steps = frame["hours"].groupby(units).diff()
    if not ((steps < 0).any() and (steps > 0).any()):
        return False
    if frame["date"].isna().any() or frame["date"].nunique() < 3:
        return True
    by_date = frame.sort_values(["date", "hours"])["hours"]
    return bool((by_date.groupby(units).diff() < 0).any())


def own_failures(table: Table, settings: Settings, reader: Reader) -> None:
    """Turn running totals into each interval's own failures, or doubt those that look like them."""
    counts, totals = table.frame.sort_values("hours")["failures"].dropna(), settings.running_totals
    steps = counts.diff().fillna(counts)
    if totals is None and header_says(table, "failures", SO_FAR) and (steps >= 0).all():
        totals = True
        reader.caution(
            "The test's failures are read as running totals, as their header says. "
            "`running_totals` settles it."
        )
    if totals:
        table.refuse(
            steps < 0,
            "failures",
            "The running total is less than at earlier hours.",
            "Correct it or, if each row has its own failures, say `running_totals: false`.",
        )
        table.frame = table.frame.assign(failures=steps)
        counts = steps
    if len(counts) > 2 and (counts.iloc[:-1] == 1).all() and counts.iloc[-1] <= 1:
        reader.caution(
            "Each row of the test failures has one failure, and is read as an interval. If "
            "the hours are those of the failures themselves, remove the `failures` column."
        )
    rises, numbered = int((steps.iloc[1:] > 0).sum()), np.arange(1, len(counts) + 1)
    rising = (rises > 2 or (rises == 2 and len(counts) > 3)) and (steps >= 0).all()
    named = header_says(table, "failures", SO_FAR)
    if totals is None and (named or rising or (len(counts) > 2 and (counts == numbered).all())):
        how = "rise in every row" if rises == len(counts) - 1 else "never fall"
        how = how if (steps >= 0).all() else "fall, unlike a running total"
        reader.caution(
            f"The test's `failures` {how}, and are read as each interval's own: "
            f"{counts.sum():,.0f} in all. If they number the failures, remove the column; if "
            "they are running totals, say `running_totals: true`.",
            serious=True,
        )
