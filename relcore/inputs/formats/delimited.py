"""CSV and TSV files. The standard library splits them, since it guesses nothing about a cell."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import chain

from relcore.inputs import limits
from relcore.inputs.files import Unreadable
from relcore.inputs.formats.grid import Grid, Row

_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_CLOSE_THE_QUOTE = "Close the quotation mark, or remove it."
_DITTO = (
    "A ditto mark stands here, and a CSV file takes it for the start of a quotation.",
    "Write out the value in place of each ditto mark.",
)
_WRAPPED = re.compile(rb"""(?<![^,;\t|\r\n])(?:="([^"]*)"|"=""([^"]*)\""")(?![^,;\t|\r\n])""")


def text_grids(text: bytes, encoding: str) -> list[Grid]:
    """UTF-8 text split at each separator that it might use. `encoding` is the one it came in."""
    if not text or text.isspace():
        raise Unreadable("The file is empty.", "Give it a header and rows.")
    if max(text.count(b"\n"), text.count(b"\r")) > limits.ROWS + limits.ROWS_ABOVE_HEADER:
        raise too_many_rows()
    for end in range(limits.LINE_BYTES, len(text), limits.LINE_BYTES // 10):
        if all(text.rfind(mark, end - limits.LINE_BYTES, end) < 0 for mark in (b"\n", b"\r")):
            line = text.count(b"\n", 0, end) + 1
            raise Unreadable("The line is far too long.", "Check that this is a table.", line)
    # Exporters write ="00123" so that a spreadsheet keeps the zeros.
    text, wrapped = _WRAPPED.subn(rb'"\1\2"', text) if b'="' in text else (text, 0)
    declared = re.match(rb'"?sep=([,;\t|])"?[\r\n]', text, re.IGNORECASE)
    # The semicolon is tried even if absent, for one column of numbers with decimal commas.
    possible = [mark for mark in _SEPARATORS if mark in ",;" or mark.encode() in text]
    separators = [declared[1].decode()] if declared else possible
    grids = []
    for separator in separators:
        doubts: list[tuple[int, str]] = []
        description = f"{encoding} text, separated by {_SEPARATORS[separator]}"
        description += ', with cells wrapped as ="…"' * bool(wrapped)
        rows = partial(_rows, text, separator, doubts)
        grids.append(Grid(rows, description, separator=separator, doubts=doubts))
    return grids


def too_many_rows() -> Unreadable:
    return Unreadable(
        f"The table is over the limit of {limits.ROWS:,} rows.",
        "Split it, and list the pieces in the parameter file.",
    )


def too_many_columns(line: int) -> Unreadable:
    message = f"The table is over the limit of {limits.COLUMNS:,} columns."
    return Unreadable(message, "Remove those that are not needed.", line)


def _rows(text: bytes, separator: str, doubts: list[tuple[int, str]]) -> Iterator[Row]:
    doubts.clear()
    stream = io.TextIOWrapper(io.BytesIO(text), encoding="utf-8", newline="")
    record: list[str] = []

    def lines() -> Iterator[str]:
        # The empty last one is swallowed only by a quotation that is still open.
        for line in chain(stream, [""]):
            record.append(line)
            yield line

    quoted = b'"' in text
    reader = csv.reader(lines() if quoted else stream, delimiter=separator, skipinitialspace=True)
    number, widest = 1, 0
    try:
        if not quoted:
            yield from enumerate(reader, 1)
        for cells in reader:
            if len(record) > 1:
                _check_quotation(record, separator, number, doubts)
            if len(cells) < widest and separator in cells:
                raise Unreadable(*_DITTO, number)
            widest = max(widest, len(cells))
            yield number, cells
            number += len(record)
            record.clear()
    except csv.Error:
        message = "A cell is far too long, or a quotation mark is never closed."
        raise Unreadable(message, _CLOSE_THE_QUOTE, number if quoted else reader.line_num) from None


def _check_quotation(
    record: list[str], separator: str, line: int, doubts: list[tuple[int, str]]
) -> None:
    """A cell may run over several lines, but so does a stray quotation mark, and it eats rows."""
    lone = re.compile(rf'(^|[{separator}]) *" *([{separator}]|$)')
    ditto = all(lone.search(text.rstrip("\r\n")) for text in (record[0], record[-1] or record[0]))
    try:
        trimmed = (re.sub(rf'" +(?=[{separator}\r\n])', '"', text) for text in record)
        cells = next(csv.reader(trimmed, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        message = "A quotation mark opens here and is not closed at the end of its cell."
        raise Unreadable(*(_DITTO if ditto else (message, _CLOSE_THE_QUOTE)), line) from None
    if all(text.count(separator) >= len(cells) - 1 for text in record if text.strip()):
        if ditto:
            raise Unreadable(*_DITTO, line)
        doubt = (
            "a cell in quotation marks runs over several lines that each look like a row, and "
            "they were read as one. If they are rows, remove the quotation marks."
        )
        doubts.append((line, doubt))
