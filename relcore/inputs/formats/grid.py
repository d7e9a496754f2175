"""Rows of text cells: what a text file and a sheet have in common."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

Row = tuple[int, list[str]]
"""A row's line in the file, from 1, and its cells."""

# What stands in a sheet's cell that has no value to give.
MERGED, UNCALCULATED = "#MERGED", "#FORMULA"
# How workbooks begin. Exports often have the wrong extension.
ZIP, COMPOUND, PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"


class SheetNumber(str):
    """A cell that a spreadsheet stores as a number, so its decimal mark is beyond doubt."""

    __slots__ = ()


class SheetDate(str):
    """A cell that a spreadsheet stores as a date, in ISO form."""

    __slots__ = ()


class Stated(str):
    """A cell that the parameter file gives, whose meaning no header can put in doubt."""

    __slots__ = ()


@dataclass(frozen=True)
class Grid:
    """One way to see a file as a table: one of its sheets, or its text split at one separator."""

    rows: Callable[[], Iterator[Row]]
    description: str
    sheet: str | None = None
    separator: str | None = None
    doubts: list[tuple[int, str]] = field(default_factory=list)
    """A line and a warning about it, for each that was found while the rows were read."""
    from_1904: bool = False
    """Its day numbers count from 1904, as older Macintosh workbooks' do."""
