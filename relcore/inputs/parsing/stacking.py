"""A table's sources as one table, with nothing counted twice."""

from itertools import pairwise

import numpy as np
import pandas as pd

from relcore.errors import Problem
from relcore.inputs.context import Context
from relcore.inputs.log import Log
from relcore.inputs.parsing.columns import empty_column
from relcore.inputs.parsing.source import Piece
from relcore.inputs.periods import Period
from relcore.inputs.schema import InputColumn, TableSchema
from relcore.inputs.spelling import listing, quote
from relcore.inputs.table import Table, factorize


def stack(
    pieces: list[Piece], schema: TableSchema, log: Log, assessment: Context, refused: set[str]
) -> Table | None:
    columns = {column.name: column for column in schema.columns}
    for piece in pieces:
        for name in piece.columns:
            columns.setdefault(name, InputColumn(name, schema.other_columns or "text", ""))
    if not _alike(pieces, schema, columns, log):
        return None
    lines = np.concatenate([piece.lines for piece in pieces])
    series, ids = {}, pd.RangeIndex(len(lines))
    for name, column in columns.items():
        values = np.concatenate(
            [
                p.columns[name] if name in p.columns else empty_column(column, len(p.lines))
                for p in pieces
            ]
        )
        series[name] = pd.Series(values, ids, dtype=values.dtype, copy=False)
    sources = np.repeat(np.arange(len(pieces)), [len(piece.lines) for piece in pieces])
    origins = [piece.origin for piece in pieces]
    frame = pd.DataFrame(series, ids, copy=False)
    table = Table(schema, frame, origins, sources, lines, log, assessment, refused)

    present = [column for column in columns.values() if table.has(column.name)]
    period = next((c.name for c in present if _is_the_period(c, schema)), None)
    for later in range(1, len(pieces)):
        if period:
            _shared_periods(table, period, later, pieces[later].replaces, log)
        else:
            _shared_rows(table, present, later, pieces[later].replaces, log)
    if period:
        _check_periods(table, period)
    table.check_unique()
    if not schema.repeats_expected:
        _warn_of_repeats(table, np.concatenate([piece.signatures for piece in pieces]))
    for column in present:
        if column.type in ("name", "text", "auto") and table.frame[column.name].dtype == object:
            table.unify_spellings(column.name, quietly=column.type == "text")
    return table


def _is_the_period(column: InputColumn, schema: TableSchema) -> bool:
    """Whether it says which period a row belongs to, and is not merely a date in the row."""
    return column.type == "period" and column.name in schema.identity


def _alike(
    pieces: list[Piece], schema: TableSchema, columns: dict[str, InputColumn], log: Log
) -> bool:
    """Whether the sources have the columns that they must share."""
    before = len(log.problems)
    for name, column in columns.items():
        having = [piece for piece in pieces if name in piece.columns]
        for piece in pieces if having and not schema.other_columns else ():
            lack = f"no column '{name}', though {having[0].origin} has one"
            if name in piece.columns or not len(piece.lines):
                continue
            if _is_the_period(column, schema):
                remedy = "Add it, or name it with `columns`."
                log.problems.append(Problem(str(piece.origin), f"There is {lack}.", remedy))
            else:
                log.warn(piece.origin, [], f"there is {lack}, so its cells were taken as empty.")
        filled = [
            piece
            for piece in having
            if column.type == "auto" and pd.notna(piece.columns[name]).any()
        ]
        for piece in filled[1:]:
            if piece.columns[name].dtype != filled[0].columns[name].dtype:
                message = f"This has numbers where {filled[0].origin} has names, or the reverse."
                remedy = "Make the column all numbers or all names."
                log.problems.append(Problem(str(piece.origin), message, remedy, column=name))
    return len(log.problems) == before


def _shared_periods(table: Table, column: str, later: int, replaces: bool, log: Log) -> None:
    ids = table.frame.index.to_numpy()
    sources = table.source_of(ids)
    codes, periods = factorize(table.frame[column])
    new = [periods[code] for code in np.unique(codes[sources == later]) if code >= 0]
    old = [code for code in np.unique(codes[sources < later]) if code >= 0]
    shared = [code for code in old if any(periods[code].overlaps(period) for period in new)]
    if not shared:
        return
    rows = ids[(sources < later) & np.isin(codes, shared)]
    origin = table.origins[later]
    labels = listing([period.label for period in sorted(periods[shared])])
    earlier = listing([str(table.origins[n]) for n in np.unique(table.source_of(rows))])
    if not replaces:
        message = f"This table and {earlier} both have rows for {labels}."
        remedy = "Set `replaces: true` on this one if it restates them, or else `exclude` them."
        log.problems.append(
            Problem(str(origin), message, remedy, column=origin.headers.get(column))
        )
    for period in periods[shared] if replaces else ():
        spans = [p.rank for p in new if p.overlaps(period)]
        if sum(last - first + 1 for _, first, last in spans) <= period.rank[2] - period.rank[1]:
            message = f"This table would replace {period} in {earlier}, but covers only part of it."
            log.problems.append(Problem(str(origin), message, "Restate the whole period."))
    table.leave_out(rows, f"replaced by {origin}")


def _shared_rows(
    table: Table, present: list[InputColumn], later: int, replaces: bool, log: Log
) -> None:
    """Without periods, a log is told apart by its dates and any other table by its identity."""
    frame, origin = table.frame, table.origins[later]
    sources = table.source_of(frame.index)
    new, old = frame[sources == later], frame[sources < later]
    if new.empty or old.empty:
        return
    is_log = any(column.name == "date" and column.required for column in present)
    identity = [name for name in table.schema.identity if table.has(name)]

    def shared(rows: pd.DataFrame, others: pd.DataFrame, names: list[str]) -> pd.Index:
        def keys(of: pd.DataFrame) -> pd.Series:
            return pd.util.hash_pandas_object(of[names], index=False)

        return rows.index[keys(rows).isin(keys(others))]

    if is_log:
        first, last = new["date"].min(), new["date"].max()
        within = old.index[old["date"].between(first, last)]
        span = f"{first:%Y-%m-%d} to {last:%Y-%m-%d}"
    if replaces and is_log:
        table.leave_out(within, f"replaced by {origin}, which runs from {span}")
        months = old["date"].dt.to_period("M").isin([first.to_period("M"), last.to_period("M")])
        text = f"kept, being just outside the dates that {origin} replaces ({span})."
        table.warn(old.index[months].difference(within), text)
    elif replaces and identity:
        table.leave_out(shared(old, new, identity), f"replaced by {origin}")
    elif replaces:
        message = "`replaces` is set, but the table has no period to say which rows are replaced."
        log.problems.append(Problem(str(origin), message, "Remove it, or the earlier table."))
    elif not (table.schema.unique and identity):
        again = shared(new, old, [column.name for column in present])
        if any(column.type == "date" for column in present):
            remedy = "Set `replaces: true` on this table if it restates them, or remove them."
            table.refuse(again, None, "The same row is in an earlier table of the list.", remedy)
        elif not table.schema.repeats_expected:
            table.warn(again, "the same as in an earlier table of the list, and counted again.")
        if (
            is_log
            and again.empty
            and _interleaved(old["date"], sources[sources < later], new["date"])
        ):
            message = f"Its dates ({span}) overlap those of an earlier table."
            remedy = "Set `replaces: true` if it restates them; if both count, make them one file."
            log.problems.append(Problem(str(origin), message, remedy))


def _interleaved(old: pd.Series, sources: np.ndarray, new: pd.Series) -> bool:
    """Whether any earlier log shares more with this one than the day on which one of them ends."""
    spans = old.groupby(sources).agg(["min", "max"])
    return bool(((spans["min"] < new.max()) & (new.min() < spans["max"])).any())


def _check_periods(table: Table, column: str) -> None:
    codes, distinct = factorize(table.frame[column])
    periods = sorted(distinct)
    numbered = np.array([period.start is None for period in distinct] + [False])[codes]
    dated = (codes >= 0) & ~numbered
    if numbered.any() and dated.any():
        table.refuse(
            numbered if numbered.sum() <= dated.sum() else dated,
            column,
            lambda row: f"{quote(row[column])} mixes calendar periods with sequence numbers.",
            "Use one kind throughout.",
        )
    longer = {}
    for pair in pairwise(periods):
        if Period.overlaps(*pair):
            short, long = sorted(pair, key=lambda period: period.rank[2] - period.rank[1])
            longer[long] = short
    table.refuse(
        np.isin(codes, [code for code, period in enumerate(distinct) if period in longer]),
        column,
        lambda row: f"The period {row[column]} overlaps {longer[row[column]]}, which is also here.",
        "Use periods that do not overlap. If these rows are totals, `exclude` them.",
    )


def _warn_of_repeats(table: Table, signatures: np.ndarray) -> None:
    ids = table.frame.index
    if len(pd.unique(signatures)) == len(signatures):
        return
    rows = pd.DataFrame({"source": table.source_of(ids), "cells": signatures[ids]}, ids)
    table.warn(
        rows.duplicated(keep=False),
        "each of these rows has an exact repeat, and all were counted. Remove any entered twice.",
    )
