"""The failures of a growth test."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from relcore.growth.maths.growth_test import GrowthTest, pooled_hours
from relcore.growth.maths.programme import DesignProgramme
from relcore.growth.reading import further_columns as further
from relcore.growth.reading import running, unused_columns
from relcore.growth.reading.cells import refuse_gaps
from relcore.growth.reading.record_schemas import READ_WITH, TEST_FAILURES
from relcore.growth.settings import Settings
from relcore.inputs.reader import Reader, Table


def read_test(
    settings: Settings, reader: Reader, programme: DesignProgramme | None
) -> GrowthTest | None:
    if not settings.test_failures:
        return None
    table = _table(settings, reader)
    if table is None:
        return None
    unused = unused_columns.unused_cells(table, settings, reader)
    unused_columns.name_settings(table, unused, settings, reader)
    unused_columns.warn_of_end_rows(table, unused, settings)
    running.add_up_hours(table, settings, reader)
    units = further.read_units(table, settings, reader)
    if settings.test_units and not units:
        return None
    all_hours = table.frame["hours"]
    table.until_as_of("date")
    end = _end(table, all_hours.drop(table.frame.index), units, settings, reader)
    if table.has("failures"):
        refuse_gaps(table, "failures", "Give the interval's failures, or 0 if it had none.")
        table.refuse(
            table.frame["hours"].duplicated(),
            "hours",
            "An earlier interval ends at the same hours.",
            "Give one row for each interval, with the cumulative hours at its end.",
        )
        running.own_failures(table, settings, reader)
    if settings.projection_hours is not None and settings.projection_hours < end:
        reader.refuse(
            "growth.projection_hours",
            f"The test has already run for {end:g} hours.",
            "Give the cumulative hours to project to, not the further hours.",
        )
    phases = further.read_phases(table, settings, end, reader)
    if settings.delayed_fixes:
        further.read_modes(table, [0.0, 0.0, *phases.values()][-2], reader)
    if settings.test_updates_concerns:
        further.read_concerns(table, unused.get("mode"), programme, reader)
    frame = table.frame.sort_values("hours", kind="stable").reset_index(drop=True)
    failures = frame["failures"].to_numpy(dtype=float) if table.has("failures") else None
    hours = frame["hours"].to_numpy(dtype=float)
    return GrowthTest(
        hours, failures, end, frame, _run_by(units, end), phases, settings.delayed_fixes
    )


def _table(settings: Settings, reader: Reader) -> Table | None:
    """The failures. A column whose setting is off is not read, and so is empty."""
    sources = settings.test_failures or []
    off = [column for column, key in READ_WITH.items() if not getattr(settings, key)]
    if mapped := [column for column in off if any(column in s.columns for s in sources)]:
        message = f"The column '{mapped[0]}' is read only with `{READ_WITH[mapped[0]]}`."
        reader.refuse("growth.test_failures", message, "Set that, or take it out of `columns`.")
        return None
    schema = replace(
        TEST_FAILURES,
        columns=tuple(column for column in TEST_FAILURES.columns if column.name not in off),
        identity=tuple(name for name in TEST_FAILURES.identity if name not in off),
        repeats_expected=bool(settings.hours_between),
    )
    if (table := reader.table(sources, schema)) is not None:
        table.frame = table.frame.assign(**dict.fromkeys(off))
    return table


def _end(
    table: Table, later: pd.Series, units: dict[str, float], settings: Settings, reader: Reader
) -> float:
    """The cumulative hours run. `later` has those of the rows after the report's date."""
    hours = table.frame["hours"]
    last, end, key = float(hours.to_numpy().max(initial=0)), settings.test_end, "test_end"
    if units:
        total = float(pooled_hours(max(units.values()), list(units.values())))
        if end is not None and not math.isclose(end, total, rel_tol=1e-9):
            message = f"The hours in `test_units` add up to {total:.12g}, and not {end:.12g}."
            reader.refuse("growth.test_end", message, "Remove `test_end`, or correct the units.")
        end, key = total, "test_units"
    elif end is None and settings.test_phases:
        *before, end = sorted(settings.test_phases.values())
        end = max(end, last)
        if last < end:
            reader.caution(
                f"With no `test_end`, the test is taken to have run to the end of its last phase, "
                f"at {end:g} hours, with no failure after {last:g}. If it has not, set `test_end`.",
                serious=last <= max(before, default=0),
            )
    if end is None:
        return last
    table.refuse(
        hours > end,
        "hours",
        lambda row: f"{row['hours']:g} hours is after the end of the test, at {end:g}.",
        "Correct the row, or raise `test_end`.",
    )
    # Otherwise the hours in which the later failures came would count as free of failures.
    if (later <= end).any():
        reader.caution(
            f"The growth test had not run {end:g} hours by the report's date, so it is taken "
            f"to end at its last row by then. Set `{key}` to the hours run by that date."
        )
        return last
    return end


def _run_by(units: dict[str, float], end: float) -> dict[str, float]:
    """Each prototype's own hours by the time that they had run `end` hours between them."""
    clock = [0.0, *sorted(units.values())]
    own = float(np.interp(end, pooled_hours(clock, list(units.values())), clock))
    return {name: min(hours, own) for name, hours in units.items()}
