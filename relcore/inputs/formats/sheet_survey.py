"""What calamine does not tell: how large a sheet is before it is loaded, and its error cells.

Calamine gives `#N/A` and a formula with no stored value as empty cells, which in an optional column
would pass for "not given". It also lays out the whole rectangle of a sheet, so one stray cell in
the far corner would take all memory.
"""

import re
from collections.abc import Iterator
from typing import IO

from relcore.inputs import limits
from relcore.inputs.files import Unreadable

Faults = dict[int, list[tuple[int, str]]]
"""Row from 0: the column from 0 and the text of each cell that calamine gives wrongly."""
Merged = tuple[tuple[int, int], tuple[int, int]]
"""The row and column of the first and of the last cell."""

ERROR = "#ERROR"
LONGEST_CLOCK = 20_000
"""In days. Above it, a cell that shows only a time of day holds a date as well."""


class Survey:
    format: str
    from_1904 = False

    def check_size(self, sheet: str) -> None:
        """Raise `Unreadable` if the sheet is too large to load."""

    def faults(self, sheet: str) -> Faults:
        return {}


def is_clock(code: str) -> bool:
    """Whether a number format shows hours and no date."""
    letters = re.sub(r'"[^"]*"|\[[^hH\]]*\]|\\.', "", code).lower()
    return "h" in letters and not re.search("[dy]", letters)


def check_unpacked(size: int) -> None:
    if size > limits.UNPACKED_BYTES:
        megabytes = limits.UNPACKED_BYTES // limits.MEGABYTE
        message = f"Unpacked, the workbook is over the limit of {megabytes} MB."
        raise Unreadable(message, "Save the table as CSV.")


def check_cells(count: int) -> None:
    if count > limits.SHEET_CELLS:
        message = f"A sheet is over the limit of {limits.SHEET_CELLS:,} cells."
        raise Unreadable(message, "Save the table as CSV.")


def check_extent(rows: int, columns: int) -> None:
    if rows * columns > limits.SHEET_CELLS or columns > limits.COLUMNS or rows > limits.ROWS:
        raise Unreadable(
            f"A sheet reaches {rows:,} rows by {columns:,} columns, over the limit of "
            f"{limits.SHEET_CELLS:,} cells or {limits.COLUMNS:,} columns.",
            "Delete any stray cell far from the table, or save the table as CSV.",
        )


def pieces(stream: IO[bytes], boundary: bytes) -> Iterator[bytes]:
    """XML in pieces that each end after a `boundary`, so that no row is cut in two."""
    rest = b""
    while block := stream.read(4_000_000):
        head, found, rest = (rest + block).rpartition(boundary)
        if len(rest) > 20_000_000:
            raise Unreadable("A row of the workbook is far too long.", "Save the table as CSV.")
        yield head + found
    yield rest
