"""How the settings, data and software differ, in sentences and tables."""

from __future__ import annotations

from itertools import takewhile
from operator import eq

from relcore.display import numbers as n
from relcore.editions.comparison.compare import Comparison
from relcore.editions.comparison.setting_changes import (
    SettingChange,
    in_words,
    setting_meaning,
    setting_name,
)
from relcore.editions.text_tables import LONGEST_CELL, clipped, table_of
from relcore.results import ResultTable

__all__ = [
    "data_heading",
    "data_notes",
    "data_table",
    "rows_table",
    "settings_heading",
    "settings_table",
    "software_sentence",
]

MOST_ROWS = 2000


def settings_heading(comparison: Comparison) -> str:
    number = len(comparison.settings)
    return f"{n.count(number, 'setting')} changed" if number else "No setting changed"


def settings_table(comparison: Comparison) -> ResultTable:
    rows = []
    for change in comparison.settings:
        meaning = setting_meaning(change.key, comparison.new, comparison.old)
        words = ". ".join(filter(None, [setting_name(change.key), meaning]))
        rows.append([words, *_both_values(change), change.key])
    return table_of("Settings that differ.", ["Setting", "Was", "Is now", "Key"], rows)


def _both_values(change: SettingChange) -> list[str]:
    sides = (change.old, change.new)
    texts = [in_words(side.value) if side else "not set" for side in sides]
    if change.old and change.new and isinstance(now := change.new.value, list):
        was = change.old.value if isinstance(change.old.value, list) else [change.old.value]
        if now[: len(was)] == was and now[len(was) :]:
            texts[1] = f"the same, and {in_words(now[len(was) :])}"
    # Of two long values, show the place where they part.
    shared = sum(1 for _ in takewhile(bool, map(eq, *texts))) - 40
    if shared > 0 and max(map(len, texts)) > LONGEST_CELL:
        texts = ["…" + text[shared:] for text in texts]
    return [
        clipped(text) + (" (default)" if side and not side.stated else "")
        for side, text in zip(sides, texts, strict=True)
    ]


def data_heading(comparison: Comparison) -> str:
    tables = comparison.tables
    fates = {
        "new": sum(table.later + table.added for table in tables),
        "restated": sum(table.restated for table in tables),
        "dropped": sum(table.dropped for table in tables),
    }
    said = [f"{n.count(rows, 'row')} {fate}" for fate, rows in fates.items() if rows]
    if said:
        return f"In the data: {n.listing(said)}"
    if comparison.other_files:
        return f"In the data: {n.count(len(comparison.other_files), 'input')} changed"
    return "No row of data changed" if tables else "No table was compared"


def data_table(comparison: Comparison) -> ResultTable:
    rows = [
        [t.key, t.rows_old, t.later, t.added, t.dropped, t.rows_new, t.restated]
        for t in comparison.tables
        if t.changed
    ]
    title = (
        "Rows in use, in each table that changed. Later rows belong to a period or date that the"
        " previous edition did not cover; added rows are the other new ones."
    )
    headers = ["Table", "Rows before", "Later", "Added", "Dropped", "Rows now", "Restated"]
    return table_of(title, headers, rows)


def data_notes(comparison: Comparison) -> list[str]:
    notes = [
        f"{table.key} gains {n.listing(table.new_periods, most=8)}."
        for table in comparison.tables
        if table.new_periods
    ]
    notes += [f"The file for {key} has changed." for key in comparison.other_files]
    if same := [table.key for table in comparison.tables if not table.changed]:
        notes.append(f"Unchanged: {n.listing(same, most=len(same))}.")
    return notes


def rows_table(comparison: Comparison, most: int = MOST_ROWS) -> ResultTable:
    changes = [(table.key, row) for table in comparison.tables for row in table.rows]
    changes.sort(key=lambda change: ("restated", "dropped", "added").index(change[1].change))
    rows = [
        [key, clipped(r.row), f"{r.column} {r.change}".strip(), clipped(r.old), clipped(r.new)]
        for key, r in changes[:most]
    ]
    title = "Restated, dropped and added rows."
    if len(changes) > most:
        title = f"The first {most:,} of {len(changes):,} changes to rows."
    return table_of(title, ["Table", "Row", "Change", "Was", "Is now"], rows)


def software_sentence(comparison: Comparison) -> str:
    if comparison.software:
        return f"The software differs: {comparison.software}."
    return "Both sets of figures come from the same software."
