"""Columns of a test or of heritage that no setting reads, and that would change the answer."""

from __future__ import annotations

import re
from dataclasses import replace

import pandas as pd

from relcore.growth.reading.record_schemas import READ_WITH, TEST_FAILURES
from relcore.growth.settings import Settings
from relcore.inputs.reader import Reader, Table
from relcore.inputs.schema import InputColumn
from relcore.inputs.spelling import fold, quote, quoted, squash

_STATE_HEADER = re.compile(
    r"(is|right)?(cens|cnsr|susp|surviv|fail(ed|ure$))\w*|(event|record|row|time)?(type|code)"
    r"|(end|last|final)?(status|state)\w?|event|result|outcome|delta|f(or)?[se]|c"
)
"""A squashed header of a column that may say whether a row is a failure."""
_NO_FAILURE = re.compile(
    r"(test|testing|time)? ?(end(ed)?|stop(ped)?|terminated|finished)( of (the )?test\w*)?"
    r"|test complete\w*|eot|suspen\w+|(right.)?censored|survived|(still )?running|no failure"
)
_FLAGS = {"0", "1", "f", "s", "e", "c", "yes", "no", "y", "n", "true", "false"}
_NOTES = InputColumn(
    "notes", "text", "", synonyms=("note", "remark", "remarks", "comment", "comments")
)


def unused_cells(table: Table, settings: Settings, reader: Reader) -> dict[str, pd.Series]:
    """Each unused column's cells as text, by our name for it or else by its header.

    A series is named by the file's header.
    """
    ours = [column for column in table.schema.columns if table.has(column.name)]
    schema = replace(table.schema, columns=(*ours, _NOTES), other_columns="text")
    # A reader of its own, so that this second look leaves no problem and no record.
    look = Reader(reader.assessment).table(settings.test_failures or [], schema)
    if look is None or not look.frame.index.equals(table.frame.index):
        return {}
    known = {
        squash(header): column.name
        for column in TEST_FAILURES.columns
        if column.name in READ_WITH
        for header in (column.name, *column.synonyms)
    }
    found: dict[str, pd.Series] = {}
    for column in look.frame.columns.difference([column.name for column in ours]):
        header = next((o.headers[column] for o in look.origins if column in o.headers), column)
        name = known.get(squash(header), header)
        found[header if name in found else name] = look.frame[column].dropna().rename(header)
    return found


def name_settings(
    table: Table, unused: dict[str, pd.Series], settings: Settings, reader: Reader
) -> None:
    """Name the setting that would read a column which shows prototypes, phases or modes."""
    shown = {
        name: sorted(set(unused[name])) if name in unused and not getattr(settings, key) else []
        for name, key in READ_WITH.items()
    }

    def warn(name: str, lead: str, advice: str, *, serious: bool = True) -> None:
        place = f"Column {quote(str(unused[name].name))} of {table.origins[0]} is not used."
        reader.caution(f"{lead} {place} {advice}", serious)

    if len(units := shown["unit"]) > 1:
        warn(
            "unit",
            f"The growth test has {len(units)} prototypes ({quoted(units, most=3)}), and its MTBF "
            "is wrong if each has its own clock.",
            "Unless the hours are cumulative over all of them, list them under `test_units`.",
        )
    if len(phases := shown["phase"]) > 1:
        warn(
            "phase",
            f"The growth test has {len(phases)} phases ({quoted(phases, most=3)}), which are read "
            "as one.",
            "If fixes went in between them, give their ends in `test_phases`.",
        )
    delayed = bool(shown["fix_effectiveness"]) or bool(
        {"b", "bd"} & {*map(fold, shown["mode_class"])}
    )
    if delayed or shown["mode"]:
        warn(
            next(name for name in ("mode", "mode_class", "fix_effectiveness") if shown[name]),
            "The growth test's MTBF takes every fix as made, and credits none that is pending.",
            "To project the MTBF once delayed fixes are in, set `delayed_fixes: true`.",
            serious=delayed,
        )
    if settings.concerns and shown["concern"]:
        lead = "The growth test does not update the concerns that its failures name."
        warn("concern", lead, "Set `test_updates_concerns: true` to read it.", serious=False)


def warn_of_end_rows(table: Table, unused: dict[str, pd.Series], settings: Settings) -> None:
    """A column may say that a row marks the end of the test, and is no failure."""
    if table.has("failures") or table.frame.empty:
        return
    hours = table.frame["hours"]
    modes = [table.frame["mode"].dropna().rename("mode")] if table.has("mode") else []
    for cells in [*unused.values(), *modes]:
        header, words, last = str(cells.name), cells.map(fold), hours.idxmax()
        marked = words.map(lambda word: bool(_NO_FAILURE.fullmatch(word.strip(" .")))).astype(bool)
        if _STATE_HEADER.fullmatch(squash(header)) and words.nunique() == 2 and last in words.index:
            alike = words == words[last]
            marked |= alike & (set(words) <= _FLAGS and 2 * alike.sum() <= len(words))
        if marked.any():
            said, stated = quote(cells[marked].iloc[0]), settings.test_units or settings.test_end
            end = "" if stated else f", and set `test_end: {hours.max():.12g}`"
            table.warn(
                marked.index[marked],
                f"{quote(header)} says {said}, yet each row is counted as a failure. If it is "
                f"none, leave it out with `exclude: {{{header}: [{said}]}}`{end}.",
                serious=True,
            )


def warn_of_heritage_states(heritage: Table, settings: Settings, reader: Reader) -> None:
    """With no `failed` column every life is a failure, which another column may deny."""
    if heritage.has("failed"):
        return
    schema = replace(heritage.schema, other_columns="text")
    look = Reader(reader.assessment).table(settings.heritage or [], schema)
    for header, cells in () if look is None else look.frame.items():
        if _STATE_HEADER.fullmatch(squash(str(header))) and cells.nunique() > 1:
            reader.caution(
                "Every life in the heritage is counted as a failure, so faults may seem to show "
                f"too soon. If {quote(str(header))} says which units were still working, read it "
                f"with `columns: {{failed: {header}}}`.",
                serious=True,
            )
