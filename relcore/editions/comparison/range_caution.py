"""A caution for headlines that have left their earlier range, with the rows that lie behind it."""

from __future__ import annotations

import math
import re
from contextlib import suppress

from relcore.display import numbers as n
from relcore.editions.comparison.moves import headline_moves, left_its_range
from relcore.editions.comparison.row_changes import (
    RowChange,
    TableChange,
    read_tables,
    table_changes,
)
from relcore.editions.comparison.setting_changes import setting_changes, setting_name
from relcore.editions.edition import Assessed
from relcore.errors import InputError
from relcore.methods import METHODS, depends_on, needs
from relcore.results import Caution, Explanation, Headline

_MOST = 3
_LEADING_ROWS = 5
_SLIGHT = 0.1


def range_caution(
    old: Assessed, new: Assessed, method: str, tables: list[TableChange], why: Explanation
) -> list[Caution]:
    """A mistyped cell and a real change look alike from here, so the reader is told of both."""
    before = headline_moves({method: old.results[method]}, {method: new.results[method]})
    pairs = [(before.get((method, h.key)), h) for h in new.results[method].headlines]
    left = [(was, now) for was, now in pairs if was and left_its_range(was, now)]
    if not left:
        return []
    others = [f"“{now.label}”" for _, now in left[1:]]
    text = _move(*left[0])
    text += f" So {'has' if len(others) == 1 else 'have'} {n.listing(others)}." * bool(others)
    drawn_on = _drawn_on(old, new, method)
    table_keys = {table.key for some in (tables, *drawn_on.values()) for table in some}
    keys = depends_on(new.assessment, method) - {"as_of"}
    settings = [
        setting_name(change.key).lower()
        for change in setting_changes(old.assessment, new.assessment)
        if change.key.partition(".")[0] in keys and change.key not in table_keys
    ]
    behind = _rows(tables, [table for some in drawn_on.values() for table in some], why)
    others = [f"“{METHODS[m]}”" for m, some in drawn_on.items() if any(t.changed for t in some)]
    behind += [f"what changed in the tables of {n.listing(others)}"] * bool(others)
    behind += [f"the setting of {n.listing(settings, most=_MOST)}"] * bool(settings)
    if behind:
        return [Caution(f"{text} Check what lies behind it: {'; '.join(behind)}.", serious=True)]
    return [Caution(f"{text} None of this chapter’s rows or settings changed.", serious=True)]


def _drawn_on(old: Assessed, new: Assessed, method: str) -> dict[str, list[TableChange]]:
    """How the tables changed of each method that this one needs."""
    changes = {}
    for other in needs(new.assessment, method):
        with suppress(InputError):  # That method's own comparison says why.
            before, after = (read_tables(side.assessment, other) for side in (old, new))
            changes[other] = table_changes(before, after, old.assessment, new.assessment)
    return changes


def _move(old: Headline, new: Headline) -> str:
    span = n.span(old.low, old.high, old.kind, old.unit.partition(" ")[0] * (old.kind == "money"))
    value = n.value(new.value, new.kind, new.unit)
    return f"“{new.label}” has left its earlier range, of {span}, and is now {value}."


def _rows(tables: list[TableChange], borrowed: list[TableChange], why: Explanation) -> list[str]:
    """The likeliest edits first: those to what the method blames, and then the largest.

    Most of another method's rows have no bearing on this one, so of those only the blamed are
    named, and only where a figure moved.
    """
    blamed = [
        cell
        for table in why.tables.values()
        for cell in table.frame.iloc[:_LEADING_ROWS, 0].tolist()
        if isinstance(cell, str)
    ]

    def named(row: RowChange) -> bool:
        return any(re.search(rf" {re.escape(name)}(,|$)", row.row) for name in blamed)

    def weight(row: RowChange) -> float:
        return _size(row) * (10 if named(row) else 1)

    edits = [row for table in tables for row in table.rows if row.change != "added"]
    edits += [r for table in borrowed for r in table.rows if _size(r) > _SLIGHT and named(r)]
    said = [_edit(row) for row in sorted(edits, key=weight, reverse=True)[:_MOST]]
    if len(edits) > _MOST:
        said.append(n.count(len(edits) - _MOST, "smaller edit"))
    if new := [
        f"{n.count(t.later + t.added, 'new row')} of {setting_name(t.key).lower()}"
        + f" for {n.listing(t.new_periods, most=_MOST)}" * bool(t.new_periods)
        for t in tables
        if t.later + t.added
    ]:
        said.append(n.listing(new, most=len(new)))
    return said


def _size(row: RowChange) -> float:
    """How far a cell moved, as the logarithm of a ratio. Any other edit counts as slight."""
    try:
        return abs(math.log(float(row.new) / float(row.old)))
    except (ValueError, ZeroDivisionError):
        return _SLIGHT


def _edit(row: RowChange) -> str:
    if row.change == "dropped":
        return f"the row for {row.row or row.old} is gone"
    was, now = (_cell(text) for text in (row.old, row.new))
    return f"the {row.column.replace('_', ' ')} of {row.row} was {was} and is {now}"


def _cell(text: str) -> str:
    whole = re.fullmatch(r"[1-9]\d{3,}", text)
    return f"{int(text):,}" if whole else text[:60] or "empty"
