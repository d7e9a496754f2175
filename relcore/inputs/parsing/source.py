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
from relcore.inputs.parsing import reshaping
from relcore.inputs.parsing.body import Body, read_body
from relcore.inputs.parsing.columns import read_columns
from relcore.inputs.parsing.headers import Header, find_cells
from relcore.inputs.parsing.layout import Layout, check_header, find_layout, unused_headers
from relcore.inputs.parsing.units import expected_unit, is_time, parse_unit
from relcore.inputs.schema import NUMERIC, InputColumn, TableSchema
from relcore.inputs.spelling import counted, did_you_mean, fold, loosely, quote, quoted

if TYPE_CHECKING:
    from relcore.inputs.context import Context

_TOTAL = re.compile(r"\W*((grand|sub|fleet)[- ]?)?totals?\W*|sum|summe|gesamt", re.IGNORECASE)
_WHOLE_FLEET = ("fleet", "all", "overall")
_REMARKS = ("note", "notes", "remark", "remarks", "comment", "comments")


@dataclass
class Opened:
    """One source as text cells."""

    source: Source
    origin: Origin
    layout: Layout
    columns: list[InputColumn]
    body: Body
    key: list[int]
    """The places in a row of the columns of `key`."""
    keep: np.ndarray


@dataclass(frozen=True)
class Piece:
    """The good rows of one source."""

    source: Source
    origin: Origin
    layout: Layout
    columns: dict[str, np.ndarray]
    lines: np.ndarray
    signatures: np.ndarray
    refused_names: set[str]
    """Folded names on rows that were refused, which other tables may still rightly refer to."""
    how_read: str
    rows_read: int


def open_source(data: bytes, source: Source, schema: TableSchema, log: Log) -> Opened | None:
    """Raises `Unreadable` for a fault of the whole file; any other goes into `log`."""
    across = ("period", source.periods_across) if source.periods_across else ()
    sought = [
        replace(column, required=False) if column.name in source.constants else column
        for column in schema.columns
        if column.name not in across
    ]
    in_file = replace(schema, columns=tuple(sought))
    layout = find_layout(data, source, in_file)
    header = layout.header
    origin = Origin(schema.key, source.file.written, layout.grid.sheet)
    if not check_header(layout, source, in_file, origin, log):
        return None
    given = (*header.positions, *source.constants, *across)
    columns = [column for column in schema.columns if column.name in given]
    if schema.other_columns and not _add_other_columns(layout, schema, columns, origin, log):
        return None
    if schema.other_columns and schema.other_columns in source.scale:
        # A matrix's own columns take the scale that is given for their type.
        others = {column.name for column in columns} - {column.name for column in schema.columns}
        scale = dict.fromkeys(others, source.scale[schema.other_columns]) | source.scale
        source = source.model_copy(update={"scale": scale})
    own = {name: header.cells[position] for name, position in header.positions.items()}
    headers = {column.name: own.get(column.name, column.name) for column in columns}
    exposures = {c.name for c in columns if expected_unit(c) == "exposure"} - set(source.scale)
    measures = {
        name: "hours" if is_time(measure) else measure
        for name, cell in own.items()
        if name in exposures
        and (measure := parse_unit(header.units[name]).measure or parse_unit(cell).measure)
    }
    # The F of MFHBR is for flight hours.
    measures |= {n: "hours" for n in exposures if fold(headers[n]).startswith("mfh")}
    keys = {p for name in source.key for p in find_cells(header.cells, name)}
    keyed = [header.cells[position] for position in keys]
    origin = replace(
        origin,
        headers=headers,
        measures=measures,
        passed_over=header.passed_over,
        unused=tuple(cell for cell in unused_headers(header) if cell not in keyed),
    )

    # In a matrix every column is data, so one that has lost its header must not be passed over.
    unnamed = {p for p, cell in enumerate(header.cells) if not cell and schema.other_columns}
    named = [p for name in source.exclude for p in find_cells(header.cells, name)]
    wanted = {*header.positions.values(), *header.periods, *named, *unnamed}
    filled = [column for column in columns if column.name not in source.constants]
    lone = sum(column.required and not column.blanks for column in filled) < 2
    lone = lone and (len(filled) == 1 or filled[0].type == "name")
    body = read_body(layout.rows, header, wanted, origin, log, lone=lone, keys=keys)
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

    if source.periods_across:
        body = reshaping.one_row_a_period(body, header, source.periods_across, origin, log)
    body = reshaping.with_constants(body, header, source.constants)
    filters: dict[int, list[str]] = defaultdict(list)
    for name, values in source.exclude.items():
        for position in _places(header, name, "exclude", origin, log):
            filters[position] += values
    keep = ~body.misshapen & ~_excluded(body, filters, header.cells, origin, log)
    body = reshaping.with_values(body, header, source.values)
    keep &= ~_totals(body, keep, layout, columns, origin, log)
    key = [p for name in source.key for p in _places(header, name, "key", origin, log)[:1]]
    if len(key) < len(source.key):
        return None
    return Opened(source, origin, layout, columns, body, key, keep)


def read_cells(opened: Opened, assessment: Context, log: Log) -> Piece | None:
    """None if a column could be read two ways."""
    source, origin, layout, body = opened.source, opened.origin, opened.layout, opened.body
    columns, keep, header = opened.columns, opened.keep, layout.header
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
        source,
        origin,
        layout,
        {name: values[good] for name, values in typed.values.items()},
        lines[good],
        body.signatures[keep][good],
        refused_names,
        _how_read(layout, source, origin, typed.notes),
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


def _places(header: Header, name: str, setting: str, origin: Origin, log: Log) -> list[int]:
    """Where the column is that a setting names: one of ours, or any header in the file."""
    found = [header.positions[name]] if name in header.positions else find_cells(header.cells, name)
    if not found:
        message = f"There is no column {quote(name)}, which `{setting}` names."
        remedy = did_you_mean(name, filter(None, header.cells)) + f"Correct `{setting}`."
        log.problems.append(Problem(str(origin), message, remedy, header.line))
    return found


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


def _how_read(layout: Layout, source: Source, origin: Origin, notes: dict[str, list[str]]) -> str:
    header = layout.header
    parts = [layout.grid.description]
    if header.line > 1:
        under = f", under {counted(len(layout.titles), 'title row')}" if layout.titles else ""
        parts.append(f"header on row {header.line}{under}")
    for name, theirs in origin.headers.items():
        same = fold(name) in (fold(theirs), fold(theirs).replace(" ", "_"))
        renamed = [] if same else [f"from {quote(theirs)}"]
        if name in source.constants:
            renamed = [f"is {quote(source.constants[name])} throughout"]
        elif name == source.periods_across:
            renamed = [f"from {counted(len(header.periods), 'column')} of periods"]
        renamed += [
            f"with {quote(a)} as {quote(b)}" for a, b in source.values.get(name, {}).items()
        ]
        if said := renamed + notes[name]:
            parts.append(f"{name} {', '.join(said)}")
    if source.key:
        parts.append(f"keyed by {quoted(source.key)}")
    if origin.unused:
        parts.append(f"not used: {quoted(origin.unused)}")
    return "; ".join(parts) + "."
