"""One file or sheet of a table, from its bytes to typed columns."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from relcore.errors import Problem
from relcore.inputs.fields import Source
from relcore.inputs.log import Log, Origin
from relcore.inputs.parsing.body import Body, read_body
from relcore.inputs.parsing.columns import read_columns
from relcore.inputs.parsing.headers import find_cells
from relcore.inputs.parsing.layout import Layout, check_header, find_layout
from relcore.inputs.parsing.units import expected_unit, is_time, parse_unit
from relcore.inputs.schema import NUMERIC, InputColumn, TableSchema
from relcore.inputs.spelling import counted, did_you_mean, fold, loosely, quote, quoted

if TYPE_CHECKING:
    from relcore.inputs.context import Context

_TOTAL = re.compile(r"\W*((grand|sub|fleet)[- ]?)?totals?\W*|sum|summe|gesamt", re.IGNORECASE)
_WHOLE_FLEET = ("fleet", "all", "overall")
_REMARKS = ("note", "notes", "remark", "remarks", "comment", "comments")


@dataclass(frozen=True)
class Piece:
    """The good rows of one source."""

    origin: Origin
    replaces: bool
    columns: dict[str, np.ndarray]
    lines: np.ndarray
    signatures: np.ndarray
    refused_names: set[str]
    """Folded names on rows that were refused, which other tables may still rightly refer to."""
    how_read: str
    rows_read: int


def read_source(
    data: bytes, source: Source, schema: TableSchema, assessment: Context, log: Log
) -> Piece | None:
    """Raises `Unreadable` for a fault of the whole file; any other goes into `log`."""
    layout = find_layout(data, source, schema)
    header = layout.header
    origin = Origin(schema.key, source.file.written, layout.grid.sheet)
    if not check_header(layout, source, schema, origin, log):
        return None
    columns = [column for column in schema.columns if column.name in header.positions]
    if schema.other_columns and not _add_other_columns(layout, schema, columns, origin, log):
        return None
    if schema.other_columns and schema.other_columns in source.scale:
        # A matrix's own columns take the scale that is given for their type.
        own = {column.name for column in columns} - {column.name for column in schema.columns}
        scale = dict.fromkeys(own, source.scale[schema.other_columns]) | source.scale
        source = source.model_copy(update={"scale": scale})
    headers = {column.name: header.cells[header.positions[column.name]] for column in columns}
    exposures = {c.name for c in columns if expected_unit(c) == "exposure"} - set(source.scale)
    measures = {
        name: "hours" if is_time(measure) else measure
        for name, cell in headers.items()
        if name in exposures
        and (measure := parse_unit(header.units[name]).measure or parse_unit(cell).measure)
    }
    # The F of MFHBR is for flight hours.
    measures |= {n: "hours" for n in exposures if fold(headers[n]).startswith("mfh")}
    origin = replace(origin, headers=headers, measures=measures, passed_over=header.passed_over)
    filters = _filters(layout, source, origin, log)

    # In a matrix every column is data, so one that has lost its header must not be passed over.
    unnamed = {p for p, cell in enumerate(header.cells) if not cell and schema.other_columns}
    wanted = {*header.positions.values(), *filters, *unnamed}
    lone = sum(column.required and not column.blanks for column in columns) < 2
    lone = lone and (len(columns) == 1 or columns[0].type == "name")
    body = read_body(layout.rows, header, wanted, origin, log, lone=lone)
    for line, text in layout.grid.doubts:
        log.warn(origin, [line], text, serious=True)
    if not len(body.lines) and not schema.may_be_empty:
        message = "The table has a header but no rows."
        log.problems.append(Problem(str(origin), message, "Add its rows.", header.line))
        return None

    for position in sorted(unnamed):
        if "".join(body.columns[position].distinct).strip():
            message = f"Column {position + 1} has values but no header."
            log.problems.append(Problem(str(origin), message, "Name it.", header.line))

    keep = ~body.misshapen & ~_excluded(body, filters, header.cells, origin, log)
    keep &= ~_totals(body, keep, layout, columns, origin, log)
    cells = {column.name: body.columns[header.positions[column.name]] for column in columns}
    if not keep.all():
        cells = {name: column.of_rows(keep) for name, column in cells.items()}
    lines = body.lines[keep]
    typed = read_columns(cells, lines, columns, layout, source, assessment, origin, log)
    if typed is None:
        return None

    refused = body.misshapen.copy()
    refused[keep] = typed.refused
    refused_names = {
        loosely(name)
        for column in columns
        if column.type == "name" and refused.any()
        for name in body.columns[header.positions[column.name]].of_rows(refused).distinct
    }
    good = ~typed.refused
    return Piece(
        origin,
        source.replaces,
        {name: values[good] for name, values in typed.values.items()},
        lines[good],
        body.signatures[keep][good],
        refused_names,
        _how_read(layout, origin, typed.notes),
        body.rows_read,
    )


def _add_other_columns(
    layout: Layout, schema: TableSchema, columns: list[InputColumn], origin: Origin, log: Log
) -> bool:
    header = layout.header
    ours = set(header.positions.values())
    for position, cell in enumerate(header.cells):
        if cell and position not in ours and schema.other_columns and fold(cell) not in _REMARKS:
            percent = re.fullmatch(r"(.+?) ?[(\[]%[)\]]", cell)
            name, unit = (percent[1], "%") if percent else (cell, "")
            if name in header.positions:
                message, remedy = f"There are two columns {quote(name)}.", "Rename or remove one."
                log.problems.append(Problem(str(origin), message, remedy, header.line))
                return False
            header.positions[name], header.units[name] = position, unit
            columns.append(InputColumn(name, schema.other_columns, ""))
    return True


def _filters(layout: Layout, source: Source, origin: Origin, log: Log) -> dict[int, list[str]]:
    """`exclude` by place in a row. It may name our column, or any header in the file."""
    header = layout.header
    filters: dict[int, list[str]] = defaultdict(list)
    for name, values in source.exclude.items():
        ours = [header.positions[name]] if name in header.positions else []
        for position in (found := ours or find_cells(header.cells, name)):
            filters[position] += values
        if not found:
            message = f"There is no column {quote(name)}, which `exclude` names."
            remedy = did_you_mean(name, filter(None, header.cells)) + "Correct `exclude`."
            log.problems.append(Problem(str(origin), message, remedy, header.line))
    return filters


def _excluded(
    body: Body, filters: dict[int, list[str]], headers: list[str], origin: Origin, log: Log
) -> np.ndarray:
    excluded = np.zeros(len(body.lines), dtype=bool)
    for position, values in filters.items():
        cells = body.columns[position]
        folded, wanted = [fold(cell) for cell in cells.distinct], set(map(fold, values))
        rows = np.array([cell in wanted for cell in folded], dtype=bool)[cells.codes]
        present = set(folded)
        found = [value for value in values if fold(value) in present]
        reason = f"excluded: {headers[position]} is {quoted(found, last='or')}"
        log.leave_out(origin, body.lines[rows & ~excluded].tolist(), reason)
        excluded |= rows
        if unused := [value for value in values if fold(value) not in present]:
            text = (
                f"`exclude` names {quoted(unused)}, which no row of {quote(headers[position])} has."
            )
            log.warn(origin, [], text)
    return excluded


def _totals(
    body: Body,
    keep: np.ndarray,
    layout: Layout,
    columns: list[InputColumn],
    origin: Origin,
    log: Log,
) -> np.ndarray:
    """Refuse rows of totals, which would count everything twice."""
    totals = np.zeros(len(body.lines), dtype=bool)
    first = min(layout.header.positions.values())
    for column in columns:
        position = layout.header.positions[column.name]
        if column.type in ("text", *NUMERIC) and position != first:
            continue
        cells = body.columns[position]
        among_names = column.type == "name" and sum(map(bool, cells.distinct)) > 1
        for code, cell in enumerate(cells.distinct):
            summed = among_names and cell.strip().lower() in _WHOLE_FLEET
            if summed or (len(cell) < 30 and _TOTAL.fullmatch(cell)):
                rows = (cells.codes == code) & keep & ~totals
                message = f"{quote(cell.strip())} looks like a total, not a row of data."
                remedy = (
                    f"Leave it out with `exclude: {{{column.name}: [{quote(cell.strip())}]}}`, "
                    "or rename it if it is not one."
                )
                lines = body.lines[rows].tolist()
                log.refuse(origin, lines, column.name, ([message] * len(lines)).__getitem__, remedy)
                totals |= rows
    return totals


def _how_read(layout: Layout, origin: Origin, notes: dict[str, list[str]]) -> str:
    header = layout.header
    parts = [layout.grid.description]
    if header.line > 1:
        under = f", under {counted(len(layout.titles), 'title row')}" if layout.titles else ""
        parts.append(f"header on row {header.line}{under}")
    for name, theirs in origin.headers.items():
        same = fold(name) in (fold(theirs), fold(theirs).replace(" ", "_"))
        renamed = [] if same else [f"from {quote(theirs)}"]
        if said := renamed + notes[name]:
            parts.append(f"{name} {', '.join(said)}")
    used = set(header.positions.values())
    if ignored := [cell for p, cell in enumerate(header.cells) if cell and p not in used]:
        parts.append(f"not used: {quoted(ignored)}")
    return "; ".join(parts) + "."
