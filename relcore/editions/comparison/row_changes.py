"""How each input table differs between two editions, row by row and as the analysis read it."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from relcore.inputs.opening import open_method
from relcore.inputs.reader import Table
from relcore.inputs.spelling import respellings
from relcore.methods import method_module

if TYPE_CHECKING:
    from relcore.parameter_file.settings import Assessment

_TURN = "\0turn"


@dataclass(frozen=True)
class RowChange:
    """One restated cell, or a whole row that was added or dropped."""

    change: str
    """One of "restated", "added" and "dropped"."""
    row: str
    column: str = ""
    old: str = ""
    new: str = ""


@dataclass(frozen=True)
class TableChange:
    key: str
    rows_old: int
    rows_new: int
    later: int = 0
    """New rows for a period or date that the old edition did not cover: the ordinary kind."""
    added: int = 0
    restated: int = 0
    dropped: int = 0
    new_periods: list[str] = field(default_factory=list)
    vanished_periods: list[str] = field(default_factory=list)
    rows: list[RowChange] = field(default_factory=list)
    """Every change but the later rows."""

    @property
    def changed(self) -> bool:
        return bool(self.later or self.added or self.restated or self.dropped)


def read_tables(assessment: Assessment, method: str) -> dict[str, Table]:
    *_, reader = open_method(assessment, method, method_module(method, "reading.load").load)
    return dict(reader.tables)


def table_changes(
    before: dict[str, Table], after: dict[str, Table], old: Assessment, new: Assessment
) -> list[TableChange]:
    changes = []
    for key in sorted({**after, **before}):
        if key in before and key in after:
            changes.append(_table_change(key, before[key], after[key], old.date, new.date))
        else:
            was, now = (len(side[key].frame) if key in side else 0 for side in (before, after))
            changes.append(TableChange(key, was, now, added=now, dropped=was))
    return changes


def periods_in(tables: Iterable[Table]) -> set[Any]:
    return {
        period
        for table in tables
        for name in _period_columns(table)
        for period in table.frame[name].dropna().unique()
    }


def _columns_of(table: Table, kind: str) -> list[str]:
    return [c.name for c in table.schema.columns if c.type == kind and table.has(c.name)]


def _period_columns(table: Table) -> list[str]:
    """The period that a row is for, and not one such as when a part was first fitted."""
    return [name for name in _columns_of(table, "period") if name in table.schema.identity]


def _table_change(
    key: str, old: Table, new: Table, old_date: dt.date | None, new_date: dt.date | None
) -> TableChange:
    aged = new.schema.ageing if new_date != old_date else ()
    named = dict.fromkeys([*new.frame.columns, *old.frame.columns])
    columns = [name for name in named if (old.has(name) or new.has(name)) and name not in aged]
    identity = [x for x in new.schema.identity if old.has(x) and new.has(x) and x not in aged]
    before, after = _as_text(old.frame, columns), _as_text(new.frame, columns)
    for name in set(_columns_of(old, "name")) & set(_columns_of(new, "name")):
        if names := respellings(before[name], after[name]):
            before[name] = [names.get(cell, cell) for cell in before[name]]
    # Rows may share an identity, as two removals on one day do, so equal rows cancel first.
    gone, come = _without_equal_rows(before, after)
    gone, come, was, now = _pair_off(gone, come, identity)
    later = _later(old, new, old_date).loc[come.index]
    rows = _restated_cells(was, now, identity)
    for change, frame in (("dropped", gone), ("added", come[~later])):
        rows += [_whole_row(change, row, identity) for row in frame.to_dict("records")]
    had, has = periods_in([old]), periods_in([new])
    return TableChange(
        key,
        len(before),
        len(after),
        later=int(later.sum()),
        added=int((~later).sum()),
        restated=len(was),
        dropped=len(gone),
        new_periods=[str(period) for period in sorted(has - had)],
        vanished_periods=[str(period) for period in sorted(had - has)],
        rows=rows,
    )


def _as_text(frame: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """Cells as text, which compares whatever their types, and is what a reader is shown."""
    texts = {}
    for name in columns:
        codes, values = pd.factorize(frame[name] if name in frame else frame.index.map({}.get))
        # A missing value has the code -1.
        texts[name] = pd.Series([*map(_text, values), ""], dtype=object).to_numpy()[codes]
    return pd.DataFrame(texts, index=frame.index, dtype=object)


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.12g}"
    return str(value).removesuffix(" 00:00:00") if isinstance(value, dt.date) else str(value)


def _without_equal_rows(old: pd.DataFrame, new: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    def surplus(side: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
        spare = Counter(map(tuple, other.to_numpy().tolist()))
        keep = []
        for row in map(tuple, side.to_numpy().tolist()):
            spare[row] -= 1
            keep.append(spare[row] < 0)
        return side.loc[np.array(keep, dtype=bool)]

    return surplus(old, new), surplus(new, old)


def _pair_off(
    old: pd.DataFrame, new: pd.DataFrame, on: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Match rows one for one. Returns each side's unmatched rows, then each side's of the pairs."""
    if not on or old.empty or new.empty:
        return old, new, old.iloc[:0], new.iloc[:0]
    # So that which rows pair does not depend on their order in the files.
    old, new = (side.sort_values(list(side.columns)) for side in (old, new))
    left, right = (
        side[on]
        .assign(**{_TURN: side.groupby(on, sort=False).cumcount()})
        .reset_index(names=f"\0{name}")
        for name, side in (("old", old), ("new", new))
    )
    pairs = left.merge(right, on=[*on, _TURN])
    was, now = pairs["\0old"], pairs["\0new"]
    return old.drop(index=was), new.drop(index=now), old.loc[was], new.loc[now]


def _later(old: Table, new: Table, old_date: dt.date | None) -> pd.Series:
    later = pd.Series(False, index=new.frame.index)
    had = periods_in([old])
    for name in _period_columns(new) if had else ():
        codes, periods = pd.factorize(new.frame[name])
        later |= np.array([*(period not in had for period in periods), False])[codes]
    for name in _columns_of(new, "date"):
        cut = pd.Timestamp(old_date) if old_date else old.frame[name].max()
        later |= new.frame[name] > cut
    return later


def _named(row: dict[Any, str], columns: Iterable[str]) -> str:
    return ", ".join(f"{name} {row[name]}" for name in columns if row[name])


def _restated_cells(was: pd.DataFrame, now: pd.DataFrame, identity: list[str]) -> list[RowChange]:
    return [
        RowChange("restated", _named(new, identity), name, old[name], new[name])
        for old, new in zip(was.to_dict("records"), now.to_dict("records"), strict=True)
        for name in was.columns
        if old[name] != new[name]
    ]


def _whole_row(change: str, row: dict[Any, str], identity: list[str]) -> RowChange:
    cells = _named(row, [name for name in row if name not in identity])
    old, new = (cells, "") if change == "dropped" else ("", cells)
    return RowChange(change, _named(row, identity), "", old, new)
