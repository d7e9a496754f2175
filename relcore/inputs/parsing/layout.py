"""Where in a file the table is: its sheet or separator, its header, and its columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice, product

from relcore.errors import Problem
from relcore.inputs import limits
from relcore.inputs.dates import readings
from relcore.inputs.fields import Source
from relcore.inputs.files import Unreadable, as_utf8
from relcore.inputs.formats.delimited import text_grids, too_many_columns
from relcore.inputs.formats.grid import COMPOUND, PARQUET, ZIP, Grid, Row
from relcore.inputs.formats.records import parquet_as_csv
from relcore.inputs.log import Log, Origin
from relcore.inputs.parsing.headers import Header, find_header, period_of_header, synonyms
from relcore.inputs.parsing.numbers import read_number
from relcore.inputs.schema import NUMERIC, InputColumn, TableSchema
from relcore.inputs.spelling import plausible, quote, quoted, squash

_ANOTHER_THING = {"cumulative", "cum", "ytd", "since", "hand", "stock", "new", "planned", "median"}
_MARKUP = re.compile(
    rb"\s*<(!doctype|!--|\?xml|html|head|meta|body|style|div|table|workbook)", re.IGNORECASE
)
_RECORD_NUMBERS = {"wo", "workorder", "order", "job", "jcn", "ticket", "record", "ref", "id"}


@dataclass(frozen=True)
class Layout:
    grid: Grid
    header: Header
    titles: list[Row]
    rows: Iterator[Row]
    """Those under the header."""

    def sample(self, position: int) -> list[str]:
        """The filled cells of one column, among the first rows."""
        rows = (cells for line, cells in _head(self.grid.rows()) if line > self.header.last_line)
        return [cell for cells in rows for cell in cells[position : position + 1] if cell.strip()]


def _grids(data: bytes, source: Source) -> list[Grid]:
    """The format is told by the content, since exports often have the wrong extension."""
    if data.startswith(PARQUET) and data.endswith(PARQUET):
        return [replace(text_grids(parquet_as_csv(data), "")[0], description="Parquet")]
    if not data.startswith((ZIP, COMPOUND)):
        data, encoding = as_utf8(data, source.encoding)
        if not _MARKUP.match(data[:200]):
            return text_grids(data, encoding)
    from relcore.inputs.formats.sheets import sheet_grids

    return sheet_grids(data, source.sheet if isinstance(source.sheet, str) else None)


def find_layout(data: bytes, source: Source, schema: TableSchema) -> Layout:
    grids = _grids(data, source)
    named = [g for g in grids if squash(g.sheet or "") == squash(schema.key.split(".")[-1])]
    grids = named or grids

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
                header = find_header(head, schema, source.columns, source.periods_across)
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
    spare = unused_headers(header)

    def refuse(message: str, remedy: str) -> None:
        log.problems.append(Problem(str(origin), message, remedy, header.line))

    def resembling(names: list[str], cutoff: float, among: list[str] = spare) -> list[str]:
        return list(dict.fromkeys(c for n in names for c in plausible(n, among, cutoff=cutoff)))

    has = f"The header has {quoted(filter(None, header.cells), most=12)}."
    if source.periods_across and not header.periods:
        remedy = "Head its columns such as 2026-07 or 2026-Q3, or remove the setting."
        refuse(f"`periods_across` is set, but no header is a period. {has}", remedy)
    for name in source.constants.keys() & header.positions.keys():
        cell = quote(header.cells[header.positions[name]])
        refuse(f"`constants` gives {name}, but so does the column {cell}.", "Remove one of them.")
    for column in schema.columns:
        name = column.name
        if name in source.constants:
            continue
        if name in header.missing and name in source.columns:
            close = resembling([source.columns[name]], 0.6)
            refuse(
                f"There is no column {quote(source.columns[name])}, which `columns` gives for "
                f"{name}. {has}",
                f"Did you mean {quoted(close, last='or')}?" if close else "Correct `columns`.",
            )
        elif name in header.missing:
            fitting = [cell for cell in spare if _could_hold(layout, cell, column)]
            close = resembling([name, *synonyms(column)], 0.6, fitting)
            close = close or [cell for cell in fitting if _among(cell, column.hints)]
            choice = close[0] if len(close) == 1 else "ITS HEADER"
            remedy = f"Add it, or say which it is with `columns: {{{name}: {choice}}}`."
            if column.type in ("name", "text") and not close:
                remedy += f" If it is the same in every row, set `constants: {{{name}: VALUE}}`."
            across = sum(bool(period_of_header(cell, name)) for cell in spare) > 1
            if across and column.type in NUMERIC and not source.periods_across:
                remedy = f"If the periods' columns hold it, set `periods_across: {name}`."
            refuse(f"There is no column '{name}'. {has}", remedy)
        elif name in header.rivals:
            cells = [header.cells[position] for position in header.rivals[name]]
            remedy = f"Choose one with `columns: {{{name}: {cells[0]}}}`."
            refuse(
                f"The columns {quoted(cells)} could each be {name}.",
                remedy if len(set(cells)) > 1 else "Rename or remove all but one.",
            )
        elif name not in header.positions and not schema.other_columns:
            # An optional column under another name would silently give way to its default.
            holding = [c for c in spare if _words(name) <= _words(c) or _among(c, column.hints)]
            if close := resembling([name, *synonyms(column)], 0.85) or holding:
                text = f"the column {quote(close[0])} was not used. If it is"
                if len(close) > 1:
                    text, close = (
                        f"the columns {quoted(close)} were not used. If one is",
                        ["HEADER"],
                    )
                log.warn(
                    origin, [], f"{text} {name}, say so with `columns: {{{name}: {close[0]}}}`."
                )
        elif name in header.positions and column.type != "text":
            _doubt_choice(header, column, origin, log)
    for (headers, advice), cell in product(schema.unusable, spare):
        if _among(cell, headers):
            log.warn(origin, [], f"the column {quote(cell)} was not used. {advice}", serious=True)
    if not (header.positions or header.missing or header.periods):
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


def unused_headers(header: Header) -> list[str]:
    used = {*header.positions.values(), *header.periods}
    return [cell for position, cell in enumerate(header.cells) if cell and position not in used]


def likely_key(layout: Layout) -> str:
    """The one unused column that seems to number the records, or a word to stand for it."""
    found = [
        cell
        for cell in unused_headers(layout.header)
        if _RECORD_NUMBERS & {squash(cell), *_words(cell)}
        and len(set(cells := layout.sample(layout.header.cells.index(cell)))) > 0.9 * len(cells)
    ]
    return found[0] if len(found) == 1 else "ITS HEADER"


def _could_hold(layout: Layout, cell: str, column: InputColumn) -> bool:
    """Whether the cells under a header are of the column's kind, and it names no other thing."""
    if _ANOTHER_THING & _words(cell) or (column.name == "part" and "on" in _words(cell)):
        return False
    if column.type not in ("number", "count", "probability", "date"):
        return True
    cells = layout.sample(layout.header.cells.index(cell))
    fit = [read_number(c) or (column.type == "date" and readings(c)) for c in cells]
    return 2 * sum(map(bool, fit)) >= len(fit)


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
