"""Cells that lie far from their peers, and whether a headline rests on them.

One test serves every table. On a logarithmic scale, a value is in doubt if the gap between it and
its nearest peer is a factor of four, and is also several times the distance from that peer to the
peers' median: Dixon's ratio, with a margin that widens as the peers get fewer.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from relcore.errors import RelcoreError
from relcore.inputs.schema import InputColumn
from relcore.inputs.spelling import counted, quote
from relcore.inputs.table import Table, factorize
from relcore.results import Caution, Result

R = TypeVar("R", bound=Result)

FAR = np.log(4)
_SURELY_FAR = np.log(8)
"""Above ten peers or more, however they scatter."""
_ALIKE = np.log(1.5)
"""Peers this close to their median are alike enough for a low value to be doubted too."""
_FAR_IN_DAYS = 3650
_FEWEST_PEERS, _MANY = 3, 30
_SIZES = ("hours", "failures", "quantity", "tested", "failed")
"""Columns that say how much a row stands for, so that its other figures follow them."""
_SHOWN = 3
_MOVES = 0.01


@dataclass(frozen=True)
class Suspects:
    """Cells of one column, each with the value that its peers suggest."""

    table: str
    column: str
    usual: pd.Series


@dataclass
class _Trial:
    mended: Suspects | None = None
    found: dict[Caution, Suspects] = field(default_factory=dict)


_trial: ContextVar[_Trial | None] = ContextVar("trial", default=None)


def questions_cells(assess: Callable[[Any], R]) -> Callable[[Any], R]:
    """For a method's `assess`: the caution about a cell becomes serious if a headline needs it."""

    @wraps(assess)
    def weighed(assessment: Any) -> R:
        if _trial.get():
            return assess(assessment)
        trial = _Trial()
        result = _under(trial, assess, assessment)
        warnings = tuple(
            weigh(w, trial.found[w], assess, assessment, result) if w in trial.found else w
            for w in result.warnings
        )
        return replace(result, warnings=warnings) if trial.found else result

    return weighed


def weigh(
    caution: Caution, cells: Suspects, assess: Callable[[Any], Result], assessment: Any, was: Result
) -> Caution:
    """Assess again with the usual values in place of the doubted ones."""
    try:
        now = {h.key: h for h in _under(_Trial(cells), assess, assessment).headlines}
    except RelcoreError:
        return replace(caution, serious=True)
    for old in was.headlines:
        new = now.get(old.key)
        if not new or old.verdict != new.verdict or _moved(old.value, new.value, old.kind):
            return Caution(f"{caution.text} It moves “{old.label}”.", serious=True)
    return Caution(f"{caution.text} It moves no headline.")


def _moved(old: float | None, new: float | None, kind: str) -> bool:
    if old is None or new is None:
        return old != new
    # A reliability of 99% is judged by its 1%.
    size = min(old, 1 - old) if kind in ("percent", "probability") and 0 < old < 1 else abs(old)
    return abs(new - old) > _MOVES * size


def _under(trial: _Trial, assess: Callable[[Any], R], assessment: Any) -> R:
    token = _trial.set(trial)
    try:
        return assess(assessment)
    finally:
        _trial.reset(token)


def mend(table: Table) -> None:
    trial = _trial.get()
    cells = trial.mended if trial else None
    if cells and cells.table == table.schema.key and table.has(cells.column):
        table.overwrite(cells.column, cells.usual[cells.usual.index.isin(table.frame.index)])


def mending() -> bool:
    return bool((trial := _trial.get()) and trial.mended)


def note(doubts: dict[Caution, Suspects]) -> None:
    """Have these weighed when the assessment that is under way ends."""
    if trial := _trial.get():
        trial.found |= doubts


def cautions(table: Table) -> Iterator[tuple[Caution, Suspects]]:
    """One for each column that has cells in doubt."""
    rows = table.as_read
    for column in _measured(table):
        if found := {why: usual for why, usual in _doubts(table, rows, column) if len(usual)}:
            yield _caution(table, column.name, found)


def changed_since(
    before: Mapping[str, Table], after: Mapping[str, Table]
) -> list[tuple[Caution, Suspects]]:
    """Cells that are far from what the same row had in the previous edition."""
    return [found for key in after if key in before for found in _changed(before[key], after[key])]


def _changed(old: Table, new: Table) -> Iterator[tuple[Caution, Suspects]]:
    identity = [name for name in new.schema.identity if new.has(name) and old.has(name)]
    if not identity:
        return
    before, after = (t.as_read.drop_duplicates(identity, keep=False) for t in (old, new))
    keys = [
        pd.util.hash_pandas_object(r[identity].astype(str), index=False) for r in (before, after)
    ]
    for column in _measured(new):
        if column.type != "date" and column.name not in identity and old.has(column.name):
            was = keys[1].map(before[column.name].set_axis(keys[0]))
            far = (_logs(after[column.name], column) - _logs(was, column)).abs() >= FAR
            if column.type == "count":
                far &= np.maximum(was, after[column.name]) >= 10
            if far.any():
                yield _caution(new, column.name, {"the previous edition had": was[far]})


def _measured(table: Table) -> list[InputColumn]:
    kinds = ("number", "count", "probability", "date", "auto")
    return [
        column
        for column in table.schema.columns
        if column.type in kinds and table.has(column.name)
        if column.name in table.frame and table.frame[column.name].dtype.kind in "fM"
    ]


def _doubts(
    table: Table, rows: pd.DataFrame, column: InputColumn
) -> Iterator[tuple[str, pd.Series]]:
    """Each kind of peer in words, with the usual value for each row that is far from them."""
    schema, values = table.schema, rows[column.name]
    kinds = {c.name: c.type for c in schema.columns if table.has(c.name)}
    period = next((name for name in schema.identity if kinds.get(name) == "period"), None)
    names = [name for name in schema.identity if kinds.get(name) == "name"]
    everywhere = np.zeros(len(rows), np.intp)
    if column.type == "date":
        yield "the nearest other date is", _far(values, everywhere, column, low=np.inf)
    elif period and column.type in ("number", "count"):
        item = _groups(rows, names)
        own = _far(values, item, column, low=_ALIKE * (column.type == "number"))
        own = _unexplained(table, rows, own, item, column)
        yield "its other periods have about", _not_coming_or_going(values, rows[period], own, item)
        if column.type == "number" and names:
            # Things that ran far more or less than the rest in other periods may do so again.
            others = _far(values, _groups(rows, [period]), column, low=0.1, high=0.1)
            habit = values.groupby(item).transform("median")[others.index]
            odd = (np.log(habit / others).abs() < _ALIKE) | (len(set(item)) == len(item))
            yield "the other rows of that period have about", others[odd]
    elif schema.unique:
        # Each row is another thing, so only a measure that they all share has peers.
        if column.name == "hours":
            yield "the other rows have about", _far(values, everywhere, column, low=0.1, high=0.1)
        if column.name == "cost" and "price" in kinds:
            dearer = values > rows["price"].where(rows["price"] > 0)
            # Where many repairs cost more than a new unit, labour is in them.
            rare = dearer.sum() <= max(1, 0.05 * rows["price"].count())
            yield (
                "a new one costs only",
                rows["price"][dearer & (rare | (values > 4 * rows["price"]))],
            )
    elif column.type != "probability":
        shared = [name for name in (*names[:1], "reason") if name in kinds and name != "serial"]
        like = _groups(rows, shared)
        peers = "the other rows" + f" of its {' and '.join(shared)}" * bool(like.any())
        usual = _unexplained(table, rows, _far(values, like, column), like, column)
        yield f"{peers} have at most", _beyond_chance(values, usual, like)


def _groups(rows: pd.DataFrame, names: list[str]) -> np.ndarray:
    groups = np.zeros(len(rows), np.intp)
    for name in names:
        codes, distinct = factorize(rows[name])
        groups = pd.factorize(groups * (len(distinct) + 1) + codes + 1)[0]
    return groups


def _logs(values: pd.Series, column: InputColumn) -> pd.Series:
    if column.type == "date":
        return (values - pd.Timestamp(0)).dt.days * (FAR / _FAR_IN_DAYS)
    return np.log(values.where(values > 0).astype(float))


def _far(
    values: pd.Series, groups: np.ndarray, column: InputColumn, low: float = 0, high: float = np.inf
) -> pd.Series:
    """The nearest peer of each value that is in doubt.

    `low` and `high` are the widest scatter among the peers at which such a value can be doubted.
    """
    logs = _logs(values, column).to_numpy(float)
    known = np.flatnonzero(~np.isnan(logs))
    if len(known) <= _FEWEST_PEERS or np.ptp(logs[known]) < FAR:
        return values.iloc[:0]
    order = known[np.lexsort((logs[known], groups[known]))]
    which, starts, sizes = np.unique(groups[order], return_index=True, return_counts=True)
    enough = sizes > _FEWEST_PEERS
    if column.type == "count":
        # Demand that is often nil comes in lumps, and a few more than a few is only chance.
        enough &= sizes >= 0.8 * np.bincount(groups, values.notna())[which]
    starts, sizes = starts[enough], sizes[enough]
    ranked, middle = logs[order], logs[order][starts + (sizes - 1) // 2]
    doubted, peers = [], []
    for end, step, widest in ((starts + sizes - 1, -1, high), (starts, 1, low)):
        # Among many peers, one slip must not hide another.
        peer = end + step * np.where(sizes > 20, 2, 1)
        scatter = np.abs(ranked[peer] - middle)
        whole = np.abs(ranked[peer] - ranked[2 * starts + sizes - 1 - end - step * (sizes > 20)])
        for cell in (end, end + step):
            gap = np.abs(ranked[cell] - ranked[peer])
            needed = (1.5 + 10 / (sizes - 1)) * scatter
            if step < 0 and column.type == "number":
                needed = np.where(sizes > 10, np.minimum(needed, _SURELY_FAR), needed)
            far = (gap >= FAR) & (gap > needed) & (whole <= 2 * widest)
            far &= (widest > 0) & (column.type != "count" or ranked[cell] >= np.log(20))
            doubted.append(order[cell[far]])
            peers.append(order[peer[far]])
    return values.iloc[np.concatenate(peers)].set_axis(values.index[np.concatenate(doubted)])


def _unexplained(
    table: Table, rows: pd.DataFrame, usual: pd.Series, item: np.ndarray, column: InputColumn
) -> pd.Series:
    """Less the rows whose other measures moved with them, as failures do with hours."""
    moved = np.log(rows[column.name][usual.index] / usual)
    for other in _measured(table) if len(usual) else ():
        if other.name != column.name and other.name in _SIZES:
            cells = rows[other.name].fillna(1) if other.name == "quantity" else rows[other.name]
            habit = cells.groupby(item).transform("mean")[usual.index]
            with_it = np.log((cells[usual.index] + 0.5) / (habit + 0.5)) / moved
            usual = usual[~(with_it[usual.index] > 0.5)]
    return usual


def _beyond_chance(values: pd.Series, usual: pd.Series, item: np.ndarray) -> pd.Series:
    """Among many things, a few rows of one lie close by luck. So the whole table's scatter counts.

    The largest of n normal values is about √(2 ln n) standard deviations above their mean.
    """
    if usual.empty or item.max() < _MANY:
        return usual
    logs = np.log(values.where(values > 0))
    off = logs - logs.groupby(item).transform("median")
    scatter = off[off > 0].median() / 0.6745
    chance = (np.sqrt(2 * np.log(logs.count())) + 1) * scatter
    return usual[off[usual.index] > chance] if (off > 0).sum() > _MANY else usual


def _not_coming_or_going(
    values: pd.Series, periods: pd.Series, usual: pd.Series, item: np.ndarray
) -> pd.Series:
    """Where things enter and leave service, a first period may be anything, and a last one low."""
    if usual.empty:
        return usual
    ranges = values.where(values > 0).groupby(item).agg(["min", "max"])
    if (np.log(ranges["max"] / ranges["min"]) >= FAR).sum() <= max(2, 0.05 * len(ranges)):
        return usual
    codes, distinct = factorize(periods)
    times = pd.Series(np.array([p.rank[1] for p in distinct] + [0])[codes], values.index)
    first, last = (times == times.groupby(item).transform(end) for end in ("min", "max"))
    return usual[~first[usual.index] & ~(last[usual.index] & (values[usual.index] < usual))]


def _caution(table: Table, name: str, found: Mapping[str, pd.Series]) -> tuple[Caution, Suspects]:
    values = table.as_read[name]
    usual = pd.concat(found.values())
    reasons = pd.concat([pd.Series(why, cells.index) for why, cells in found.items()])
    first = ~usual.index.duplicated()
    usual, reasons = usual[first].sort_index(), reasons[first]
    headers = [table.origins[at].headers.get(name, name) for at in table.source_of(usual.index)]
    said = [
        f"{table.place(row)}: {quote(header)} is {_shown(values[row])},"
        f" where {reasons[row]} {_shown(usual[row])}."
        for row, header in zip(usual.index[:_SHOWN], headers, strict=False)
    ]
    if (rest := len(usual) - _SHOWN) > 0:
        places = "; ".join(map(table.place, usual.index[_SHOWN : 4 * _SHOWN]))
        said.append(f"The same goes for {counted(rest, 'more row')}, from {places}.")
    said.append("Check for a slip of the keyboard: the figure was used as it stands.")
    return Caution(" ".join(said)), Suspects(table.schema.key, name, usual)


def _shown(value: Any) -> str:
    return f"{value:%Y-%m-%d}" if isinstance(value, pd.Timestamp) else f"{value:,.10g}"
