"""A table's sources as one table, with nothing counted twice."""

from itertools import pairwise

import numpy as np
import pandas as pd

from relcore.errors import Problem
from relcore.inputs.context import Context
from relcore.inputs.log import Log
from relcore.inputs.parsing.columns import empty_column
from relcore.inputs.parsing.overlaps import settle_overlaps
from relcore.inputs.parsing.source import Piece
from relcore.inputs.periods import Period
from relcore.inputs.schema import InputColumn, TableSchema
from relcore.inputs.spelling import quote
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
    signatures = np.concatenate([piece.signatures for piece in pieces])
    table = Table(schema, frame, origins, sources, lines, signatures, log, assessment, refused)

    present = [column for column in columns.values() if table.has(column.name)]
    period = next((c.name for c in present if _is_the_period(c, schema)), None)
    settle_overlaps(table, pieces, present, period, log)
    if period:
        _check_periods(table, period)
    table.check_unique()
    if not (schema.repeats_expected or pieces[0].source.key):
        text = "each of these rows has an exact repeat, and all were counted."
        table.warn(table.repeats, f"{text} Remove any entered twice.")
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
