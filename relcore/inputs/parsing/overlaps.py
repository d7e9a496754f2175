"""Sources of one table that cover the same periods, dates or names: what counts, and what goes."""

from __future__ import annotations

import numpy as np
import pandas as pd

from relcore.errors import Problem
from relcore.inputs import dates
from relcore.inputs.log import Log
from relcore.inputs.parsing.layout import likely_key
from relcore.inputs.parsing.numbers import read_number
from relcore.inputs.parsing.source import Piece
from relcore.inputs.schema import InputColumn
from relcore.inputs.spelling import fold, listing, squash
from relcore.inputs.table import Table, factorize

_ADDS = "If all its rows count beside the earlier ones, set `adds: true`."
_REPLACES = "If it restates them all, set `replaces: true`."


def settle_overlaps(
    table: Table, pieces: list[Piece], present: list[InputColumn], period: str | None, log: Log
) -> None:
    """`period` is the column that says which period a row is for, if there is one."""
    notes: list[tuple[pd.Index, str]] = []
    for later, piece in enumerate(pieces[1:], 1):
        if piece.source.key and not piece.source.replaces:
            continue
        if period:
            _shared_periods(table, pieces, period, later, log)
        else:
            notes += _shared_rows(table, pieces, present, later, log)
    # A table further down the list may have replaced these rows since.
    for rows, text in notes:
        table.warn(rows.intersection(table.frame.index), text)
    if period and table.schema.unique and any(piece.source.adds for piece in pieces):
        _add_up(table, pieces, present)


def _rivals(pieces: list[Piece], later: int) -> list[int]:
    """The earlier sources that this one may not overlap. One workbook's sheets share a time."""
    source = pieces[later].source
    if source.replaces:
        return list(range(later))
    return [
        earlier
        for earlier, piece in enumerate(pieces[:later])
        if not source.adds and (piece.source.file != source.file or not source.sheet)
    ]


def _shared_periods(table: Table, pieces: list[Piece], column: str, later: int, log: Log) -> None:
    ids = table.frame.index.to_numpy()
    sources = table.source_of(ids)
    rival = np.isin(sources, _rivals(pieces, later))
    codes, periods = factorize(table.frame[column])
    new = [periods[code] for code in np.unique(codes[sources == later]) if code >= 0]
    old = [code for code in np.unique(codes[rival]) if code >= 0]
    shared = [code for code in old if any(periods[code].overlaps(period) for period in new)]
    if not shared:
        return
    rows = ids[rival & np.isin(codes, shared)]
    origin, identity = table.origins[later], _identity(table)
    labels = listing([period.label for period in sorted(periods[shared])])
    earlier = listing([str(table.origins[n]) for n in np.unique(table.source_of(rows))])
    key = f"[{', '.join(identity)}]"
    if not pieces[later].source.replaces:
        message = f"This table and {earlier} both have rows for {labels}."
        remedy = f"If it has late or corrected rows, set `key: {key}`. {_ADDS} {_REPLACES}"
        log.problems.append(Problem(str(origin), message, remedy, None, origin.headers[column]))
        table.leave_out(rows, f"replaced by {origin}")
        return
    for period in periods[shared]:
        spans = [p.rank for p in new if p.overlaps(period)]
        if sum(last - first + 1 for _, first, last in spans) <= period.rank[2] - period.rank[1]:
            message = f"This table would replace {period} in {earlier}, but covers only part of it."
            log.problems.append(Problem(str(origin), message, "Restate the whole period."))
    # Months may restate a quarter, and then only the names can be matched.
    by = identity if set(periods[shared]) <= set(new) else [c for c in identity if c != column]
    gone, come = table.frame.loc[rows], table.frame[sources == later]
    lost = gone.index[~_hashes(gone, by).isin(_hashes(come, by))] if by else gone.index[:0]
    _replace(table, gone.index, lost, later, f"replaced by {origin}", key)


def _shared_rows(
    table: Table, pieces: list[Piece], present: list[InputColumn], later: int, log: Log
) -> list[tuple[pd.Index, str]]:
    """Without periods, a log is told apart by its dates and any other table by its identity.

    Returns warnings about rows that are kept.
    """
    frame, origin, source = table.frame, table.origins[later], pieces[later].source
    sources = table.source_of(frame.index)
    new, old = frame[sources == later], frame[sources < later]
    if new.empty or old.empty:
        return []
    is_log = any(column.name == "date" and column.required for column in present)
    identity = _identity(table)
    if is_log:
        first, last = new["date"].min(), new["date"].max()
        span = f"{first:%Y-%m-%d} to {last:%Y-%m-%d}"
        near = old["date"].between(first.replace(day=1), last + pd.offsets.MonthEnd(0))
        beside, old = old.index[near], old[old["date"].between(first, last)]

    if source.replaces and is_log:
        was, now = _hashes(old, identity), _hashes(new, identity)
        lost = old.index[was.groupby(was).cumcount() >= was.map(now.value_counts()).fillna(0)]
        reason = f"replaced by {origin}, which runs from {span}"
        _replace(table, old.index, lost, later, reason, likely_key(pieces[later].layout))
        return [(beside, f"kept, being just outside the dates that {origin} replaces ({span}).")]
    if source.replaces and identity:
        restated = _hashes(old, identity).isin(_hashes(new, identity))
        table.leave_out(restated, f"replaced by {origin}")
    elif source.replaces:
        message = "`replaces` is set, but the table has no period to say which rows are replaced."
        log.problems.append(Problem(str(origin), message, "Remove it, or the earlier table."))
    elif not (table.schema.unique and identity):
        again = _duplicates(table, pieces, new, old, [column.name for column in present])
        spans = frame["date"].groupby(sources).agg(["min", "max"]) if is_log else None

        def remedy(*others: str) -> str:
            key = f"`key: {likely_key(pieces[later].layout)}`"
            return " ".join([f"If it has late or corrected records, set {key}.", *others])

        if len(again) and not source.adds and any(column.type == "date" for column in present):
            message = "The same row is in an earlier table of the list."
            table.refuse(again, None, message, remedy(_REPLACES))
        elif len(again) and not table.schema.repeats_expected:
            return [(again, "the same as in an earlier table of the list, and counted again.")]
        elif spans is not None:
            # Two logs may share the day on which one of them ends.
            spans = spans[spans.index.isin(_rivals(pieces, later))]
            if ((spans["min"] < last) & (first < spans["max"])).any():
                message = f"Its dates ({span}) overlap those of an earlier table."
                log.problems.append(Problem(str(origin), message, remedy(_ADDS, _REPLACES)))
    return []


def _identity(table: Table) -> list[str]:
    return [name for name in table.schema.identity if table.has(name)]


def _hashes(rows: pd.DataFrame, names: list[str]) -> pd.Series:
    """Equal for rows that agree in these columns, whatever the case of their text."""
    columns = {}
    for name in names:
        codes, distinct = factorize(rows[name])
        columns[name] = np.array([hash(fold(str(cell))) for cell in distinct] + [0])[codes]
    return pd.util.hash_pandas_object(pd.DataFrame(columns, rows.index), index=False)


def _replace(table: Table, rows: pd.Index, lost: pd.Index, by: int, reason: str, key: str) -> None:
    text = (
        f"these records were dropped, though {table.origins[by]}, which replaces them, does not "
        f"have them. If they still count, set `key: {key}` in place of `replaces`."
    )
    table.warn(lost, text, serious=True)
    table.leave_out(rows, reason)


def _duplicates(
    table: Table, pieces: list[Piece], new: pd.DataFrame, old: pd.DataFrame, names: list[str]
) -> pd.Index:
    """The new rows that an old one equals, in our columns and in every other that both have."""
    now, was = _hashes(new, names), _hashes(old, names)
    now, was = now[now.isin(was)], was[was.isin(now)]
    if now.empty:
        return now.index
    later, again = table.source_of(now.index)[0], np.zeros(len(now), bool)
    for earlier, rows in was.groupby(table.source_of(was.index)):
        both = set.intersection(
            *(set(map(squash, pieces[n].origin.unused)) for n in (earlier, later))
        )
        seen = set(zip(rows, _others(table, pieces[earlier], rows.index, both), strict=True))
        theirs = zip(now, _others(table, pieces[later], now.index, both), strict=True)
        again |= [row in seen for row in theirs]
    return now.index[again]


def _others(table: Table, piece: Piece, rows: pd.Index, headers: set[str]) -> list[tuple]:
    """The cells of unused columns, which are not kept, and so are read again."""

    def plain(cell: str) -> object:
        days, number = dates.readings(cell), read_number(cell)
        # A date is known by its numbers in any order, since nothing says which order it has.
        day = next((tuple(sorted(day.timetuple()[:3])) for day in days.values()), None)
        return day or (number.point or number.comma if number else fold(cell))

    names = list(map(squash, piece.layout.header.cells))
    places = [names.index(header) for header in sorted(headers)]
    lines = table.line_of(rows).tolist()
    found = dict.fromkeys(lines, ())
    for line, cells in piece.layout.grid.rows() if places else ():
        if line in found:
            found[line] = tuple(plain("".join(cells[p : p + 1])) for p in places)  # type: ignore[assignment]
    return [found[line] for line in lines]


def _add_up(table: Table, pieces: list[Piece], present: list[InputColumn]) -> None:
    """With `adds`, a second row for the same name and period is added to the first."""
    identity = _identity(table)
    amounts = [column for column in present if column.name not in identity]
    if any(column.type not in ("number", "count") for column in amounts):
        return
    frame, keys = table.frame, _hashes(table.frame, identity)
    adds = np.array([piece.source.adds for piece in pieces])[table.source_of(frame.index)]
    own_file = pd.DataFrame({"key": keys, "file": table.source_of(frame.index)}).duplicated()
    extra = keys.duplicated() & adds & ~own_file
    if not extra.any():
        return
    counted = extra | ~keys.duplicated()
    for column in amounts:
        sums = frame[column.name][counted].groupby(keys[counted]).transform("sum", min_count=1)
        table.overwrite(column.name, sums[~extra[counted]])
    reason = f"added to the earlier row of the same {listing(identity)}"
    table.warn(extra, f"their {listing([column.name for column in amounts])} were {reason}.")
    table.leave_out(extra, reason)
