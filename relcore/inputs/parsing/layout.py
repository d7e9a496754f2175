"""Where in a file the table is: its sheet or separator, its header, and its columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice, product

from relcore.errors import Problem
from relcore.inputs import limits
from relcore.inputs.dates import readings
from relcore.inputs.fields import Source
from relcore.inputs.files import Unreadable
from relcore.inputs.formats.delimited import text_grids, too_many_columns
from relcore.inputs.formats.grid import COMPOUND, ZIP, Grid, Row
from relcore.inputs.log import Log, Origin
from relcore.inputs.parsing.headers import Header, find_header, synonyms
from relcore.inputs.parsing.numbers import read_number
from relcore.inputs.schema import NUMERIC, InputColumn, TableSchema
from relcore.inputs.spelling import nearest, quote, quoted, squash

_ANOTHER_THING = {"cumulative", "cum", "ytd", "since", "hand", "stock", "new", "planned", "median"}


@dataclass(frozen=True)
class Layout:
    grid: Grid
    header: Header
    titles: list[Row]
    rows: Iterator[Row]
    """Those under the header."""


def find_layout(data: bytes, source: Source, schema: TableSchema) -> Layout:
    if data.startswith((ZIP, COMPOUND)):
        from relcore.inputs.formats.sheets import sheet_grids

        grids = sheet_grids(data, source.sheet if isinstance(source.sheet, str) else None)
        named = [g for g in grids if squash(g.sheet or "") == squash(schema.key.split(".")[-1])]
        grids = named or grids
    else:
        grids = text_grids(data, source.encoding)

    found: list[tuple[Grid, Header]] = []
    overflows: list[int] = []
    faults = []
    for grid in grids:
        try:
            if head := [row for row in _head(grid.rows()) if "".join(row[1]).strip()]:
                # One column cannot beat a header of two, and searching it costs the most.
                narrow = grid.sheet is None and all(len(cells) < 2 for _, cells in head)
                if narrow and any(header.score >= (True, 2) for _, header in found):
                    continue
                header = find_header(head, schema, source.columns)
                found.append((grid, header))
                width = len(header.cells)
                overflows.append(sum(any(c[width:]) for line, c in head if line > header.line))
        except Unreadable as fault:
            # Text split at the wrong separator can look broken.
            if grid.sheet is not None:
                raise
            faults.append(fault)
    if faults and not any(header.score[0] for _, header in found):
        raise faults[0]
    if not found:
        raise Unreadable("There is no table here.", "Give it a header and rows.")
    fitting = [grid.sheet for grid, header in found if grid.sheet and header.score[0]]
    if len(fitting) > 1:
        raise Unreadable(
            f"The sheets {quoted(fitting)} could each be this table.",
            "Name one with `sheet`, or list several to stack them.",
        )
    # A table of one column fits every separator, and its commas may be decimal ones.
    merits = [(h.score, len(h.cells), -n) for (_, h), n in zip(found, overflows, strict=True)]
    grid, header = found[merits.index(max(merits))]
    rows = grid.rows()
    titles: list[Row] = []
    for row in rows:
        if row[0] > header.last_line:
            return Layout(grid, header, titles, chain([row], rows))
        if row[0] < header.line and "".join(row[1]).strip():
            titles.append(row)
    return Layout(grid, header, titles, rows)


def _head(rows: Iterator[Row]) -> list[Row]:
    head: list[Row] = []
    try:
        for row in islice(rows, limits.ROWS_ABOVE_HEADER + 2):
            if len(row[1]) > limits.COLUMNS:
                raise too_many_columns(row[0])
            head.append(row)
    except Unreadable:
        # The fault comes again, if this is the grid that is read.
        if not head:
            raise
    return head


def check_header(
    layout: Layout, source: Source, schema: TableSchema, origin: Origin, log: Log
) -> bool:
    """Whether every column needed is there once. Warns of what may be one under another name."""
    header = layout.header
    before = len(log.problems)
    spare = [c for p, c in enumerate(header.cells) if c and p not in header.positions.values()]

    def refuse(message: str, remedy: str) -> None:
        log.problems.append(Problem(str(origin), message, remedy, header.line))

    def resembling(names: list[str], cutoff: float) -> str | None:
        close = (nearest(name, spare, cutoff=cutoff) for name in names)
        return next((cell for cell in close if cell), None)

    has = f"The header has {quoted(filter(None, header.cells), most=12)}."
    for column in schema.columns:
        name = column.name
        if name in header.missing and name in source.columns:
            close = resembling([source.columns[name]], 0.6)
            refuse(
                f"There is no column {quote(source.columns[name])}, which `columns` gives for "
                f"{name}. {has}",
                f"Did you mean {quote(close)}?" if close else "Correct `columns`.",
            )
        elif name in header.missing:
            close = resembling([name, *synonyms(column)], 0.6)
            refuse(
                f"There is no column '{name}'. {has}",
                f"Add it, or say which it is with `columns: {{{name}: {close or 'ITS HEADER'}}}`.",
            )
        elif name in header.rivals:
            cells = [header.cells[position] for position in header.rivals[name]]
            remedy = f"Choose one with `columns: {{{name}: {cells[0]}}}`."
            refuse(
                f"The columns {quoted(cells)} could each be {name}.",
                remedy if len(set(cells)) > 1 else "Rename or remove all but one.",
            )
        elif name not in header.positions and not schema.other_columns:
            # An optional column under another name would silently give way to its default.
            holding = (c for c in spare if _words(name) <= _words(c) or _among(c, column.hints))
            if close := resembling([name, *synonyms(column)], 0.85) or next(holding, None):
                text = (
                    f"the column {quote(close)} was not used. If it is {name}, say so with "
                    f"`columns: {{{name}: {close}}}`."
                )
                log.warn(origin, [], text)
        elif name in header.positions and column.type != "text":
            _doubt_choice(header, column, origin, log)
    for (headers, advice), cell in product(schema.unusable, spare):
        if _among(cell, headers):
            log.warn(origin, [], f"the column {quote(cell)} was not used. {advice}", serious=True)
    if not header.positions and not header.missing:
        names = quoted([column.name for column in schema.columns], most=12, last="or")
        refuse(f"No column is one of this table's. {has}", f"Use {names}, or set `columns`.")
    if layout.titles and _is_data(layout.titles[-1], header, schema):
        refuse(
            "The row above this header looks like data, and would not be read.",
            "Move the header above all the rows, or put a blank row under the title.",
        )
    for line, cells in layout.titles:
        title = " ".join(cells).strip()
        if re.search(r"thousands|millions|per million|[$€£] ?[km]\b|\bk[$€£]|\b000s", title, re.I):
            text = f"{quote(title)} may give a unit, and was not applied. If it does, set `scale`."
            if not source.scale:
                log.warn(origin, [line], text, serious=True)
    return len(log.problems) == before


def _among(cell: str, headers: tuple[str, ...]) -> bool:
    return squash(re.split(r"[(\[]", cell)[0]) in map(squash, headers)


def _words(cell: str) -> set[str]:
    return set(re.split(r"[\W_]+", cell.casefold().replace("qty", "quantity")))


def _doubt_choice(header: Header, column: InputColumn, origin: Origin, log: Log) -> None:
    name, taken = column.name, header.cells[header.positions[column.name]]
    settle = f"Settle it with `columns: {{{name}: ITS HEADER}}`."
    if others := header.passed_over.get(name):
        text = f"the column {quote(taken)} was read as {name}, and {quoted(others)} left unused."
        log.warn(origin, [], f"{text} {settle}", serious=column.type in NUMERIC and taken != name)
    elif name in header.qualified and column.type in NUMERIC:
        text = f"the column {quote(taken)} was read as {name}, whatever its brackets say."
        log.warn(origin, [], f"{text} {settle}", serious=bool(_ANOTHER_THING & _words(taken)))


def _is_data(row: Row, header: Header, schema: TableSchema) -> bool:
    """Whether a row just above the header would pass for one below it, as after a careless sort."""
    line, cells = row
    if line + 1 != header.line or "total" in "".join(cells).lower() or cells[0].startswith("#"):
        return False
    filled = {n: cells[p] for n, p in header.positions.items() if "".join(cells[p : p + 1]).strip()}
    columns = [column for column in schema.columns if column.name in header.positions]
    fits = [
        bool(readings(filled[c.name]) if c.type == "date" else read_number(filled[c.name]))
        for c in columns
        if c.name in filled and c.type in (*NUMERIC, "date")
    ]
    complete = all(c.name in filled for c in columns if c.required and not c.blanks)
    label = any(cell.strip().endswith(":") for cell in cells)
    return complete and not label and 2 * len(filled) > len(columns) and bool(fits) and all(fits)
