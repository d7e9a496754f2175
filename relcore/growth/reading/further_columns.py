"""What a growth test's further columns say: prototypes, phases, modes and concerns."""

from __future__ import annotations

import numpy as np
import pandas as pd

from relcore.growth.maths.growth_test import pooled_hours
from relcore.growth.maths.programme import DesignProgramme
from relcore.growth.reading.cells import refuse_gaps, refuse_twins, respell
from relcore.growth.reading.record_schemas import TEST_UNITS
from relcore.growth.settings import Settings
from relcore.inputs.reader import Reader, Table
from relcore.inputs.spelling import fold, quote, quoted


def _require(table: Table, column: str, key: str, reader: Reader) -> bool:
    if not table.has(column) and len(table.frame):
        remedy = f"Add it, or say which it is with `columns: {{{column}: ITS HEADER}}`."
        reader.refuse(f"growth.{key}", f"`test_failures` has no column '{column}'.", remedy)
    return table.has(column)


def one_row_each(table: Table, key: str, reader: Reader) -> None:
    if table.has("failures"):
        message = f"`{key}` needs the hours of each failure, and `test_failures` has intervals."
        reader.refuse(f"growth.{key}", message, "Give a row for each, with no `failures` column.")


def read_units(table: Table, settings: Settings, reader: Reader) -> dict[str, float]:
    """Each prototype's hours. The failures' hours become cumulative over all of them."""
    units = reader.table(settings.test_units, TEST_UNITS) if settings.test_units else None
    if units is None:
        return {}
    refuse_twins(units, "unit")
    one_row_each(table, "test_units", reader)
    ends = dict(sorted(zip(units.frame["unit"], units.frame["hours"], strict=True)))
    if _require(table, "unit", "test_units", reader):
        refuse_gaps(table, "unit", "Name the prototype that failed.")
        table.match("unit", ends, where="`test_units`")
        table.refuse(
            table.frame["hours"] > table.frame["unit"].map(ends).astype(float),
            "hours",
            lambda row: f"{quote(row['unit'])} has run for only {ends[row['unit']]:g} hours.",
            "Give the hours on the unit's own clock, or raise its hours in `test_units`.",
        )
    frame = table.frame
    if frame["date"].nunique() > 4 and frame["date"].rank().corr(frame["hours"].rank()) < 0.8:
        reader.caution(
            "By their dates, the prototypes did not run side by side, so a later one may have had "
            "an earlier one's fixes. If so, give cumulative hours over all units in order of "
            "date, with no `test_units`.",
            serious=True,
        )
    table.frame = frame.assign(hours=pooled_hours(frame["hours"], list(ends.values())))
    return ends


def read_phases(table: Table, settings: Settings, end: float, reader: Reader) -> dict[str, float]:
    """The phases that have begun, each with the hours at which it ended or has got to."""
    given = dict(sorted(settings.test_phases.items(), key=lambda phase: phase[1]))
    if not given:
        return {}
    names, ends, key = list(given), np.array(list(given.values())), "growth.test_phases"
    cumulative = "Give the cumulative hours at which each phase ends, not its own hours."
    if (np.diff(ends) == 0).any():
        reader.refuse(key, "Two phases end at the same hours.", cumulative)
        return {}
    if end > ends[-1]:
        message = f"The test has run for {end:g} hours, and the last phase ends at {ends[-1]:g}."
        reader.refuse(key, message, f"{cumulative} List one still running with its planned end.")
        return {}
    if names != list(settings.test_phases):
        text = f"The phases are taken in order of their hours: {quoted(names)}. {cumulative}"
        reader.caution(text, serious=True)
    hours = table.frame["hours"]
    if table.has("failures") and (
        cut := [n for n in names if given[n] < hours.max() and given[n] not in set(hours)]
    ):
        message = f"Phase {quote(cut[0])} ends within an interval of `test_failures`."
        reader.refuse(key, message, "Split that interval where the phase ends.")
    folded = {fold(name): place for place, name in enumerate(names)}
    stated = table.frame["phase"].dropna().map(fold).map(folded).dropna()
    within = pd.Series(np.searchsorted(ends, hours), hours.index)
    table.refuse(
        stated != within[stated.index],
        "phase",
        lambda row: (
            f"At {row['hours']:g} cumulative hours the test was in "
            f"{quote(names[within[row.name]])}."
        ),
        "Correct the row or `test_phases`. Hours run on from one phase to the next.",
    )
    begun = np.append(0, ends[:-1]) < end
    return {name: min(given[name], end) for name, on in zip(names, begun, strict=True) if on}


def read_modes(table: Table, since: float, reader: Reader) -> None:
    """Give each failure of the latest phase a mode, with its one class and effectiveness."""
    one_row_each(table, "delayed_fixes", reader)
    if not _require(table, "mode_class", "delayed_fixes", reader):
        return
    if table.frame["mode"].notna().any():
        respell(table, "mode")
    frame = table.frame[table.frame["hours"] > since]
    named = frame["mode"].notna()
    for column in ("mode_class", "fix_effectiveness"):
        first = (
            frame[column].groupby(frame["mode"]).transform("first")
            if named.any()
            else frame[column]
        )
        counts = frame["mode_class"].eq("BD") | (column == "mode_class")
        table.refuse(
            named & counts & frame[column].notna() & (frame[column] != first),
            column,
            lambda row: f"An earlier row says otherwise of mode {quote(row['mode'])}.",
            "Give each mode one value, or name the two modes apart.",
        )
        frame = frame.assign(**{column: first.where(named, frame[column])})
    delayed = frame["mode_class"].eq("BD")
    for rows, column, message, remedy in (
        (
            frame["mode_class"].isna(),
            "mode_class",
            "The failure's mode has no class.",
            "Write A if it will not be fixed, BC if it was fixed during the test, or BD if its "
            "fix is delayed.",
        ),
        (
            delayed & ~named,
            "mode",
            "A BD failure has no mode.",
            "Name it, so that repeats can be told from new modes.",
        ),
        (
            delayed & named & frame["fix_effectiveness"].isna() & ~frame["mode"].duplicated(),
            "fix_effectiveness",
            "This BD mode has no fix effectiveness.",
            "Give the share of its failures that the fix will remove.",
        ),
    ):
        table.refuse(rows, column, message, remedy)
    unnamed = [f"Unnamed {kind} modes" for kind in frame["mode_class"]]
    frame = frame.assign(
        mode=frame["mode"]
        .astype(object)
        .where(named, pd.Series(unnamed, frame.index, dtype=object))
    )
    table.frame = pd.concat([table.frame.drop(frame.index), frame]).sort_index()


def read_concerns(
    table: Table, modes: pd.Series | None, programme: DesignProgramme | None, reader: Reader
) -> None:
    """Match the concerns that failures name. A mode of a concern's own name counts as naming it."""
    if programme is None:
        return
    names = [source.name for source in programme.sources if not source.counted]
    if table.has("concern"):
        table.empty_if_none("concern", names)
        remedy = (
            "Correct it or add it there. If the failure is of no listed concern, empty the cell."
        )
        table.match(
            "concern", names, where="the concerns raised by the report's date", remedy=remedy
        )
    modes = table.frame["mode"] if table.has("mode") else modes
    if modes is not None:
        alike = modes.dropna().map(fold).map({fold(name): name for name in names})
        own = table.frame["concern"].astype(object)
        table.frame = table.frame.assign(concern=own.where(own.notna(), alike))
    if len(table.frame) and not table.has("concern") and table.frame["concern"].isna().all():
        reader.caution(
            "The test failures have no `concern` column, so the test is taken to have shown none "
            "of the concerns, and lowers them all. Add one that names those which it did show.",
            serious=True,
        )
