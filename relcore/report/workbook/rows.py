"""A table's rows, as cells that each have the format that their value needs.

XlsxWriter takes ten seconds over a fleet's tables, a cell at a time. So it writes all else, and
the rows are put into its file as SpreadsheetML (ECMA-376, part 1, 18.3.1.4), a column at a time.
"""

from __future__ import annotations

import io
import math
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd
from xlsxwriter.format import Format
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from relcore.display import numbers as n
from relcore.report.workbook.cells import (
    LIVE,
    RIGHT,
    Book,
    as_cell_text,
    number_format,
    places_for,
)
from relcore.results import Column

_ROWS_AT_ONCE = 2000
_CELLS_FOR_ZIP64 = 5_000_000
_NAME = re.compile(r"\{(\w+)\}")
_ROW = "\0"
"""Stands for the row's number, and cannot occur in a cell's text."""


class _Cells(NamedTuple):
    """One column: which distinct value each row has, and each one's style if it has a cell."""

    codes: np.ndarray
    styles: Sequence[int | None]
    values: pd.Index
    opening: str
    closing: str

    def xml(self, letter: str, ids: list[str]) -> np.ndarray:
        cells = [
            ""
            if style is None
            else f'<c r="{letter}{_ROW}" s="{ids[style]}"{self.opening}{value}{self.closing}</c>'
            for style, value in zip(self.styles, self.values.tolist(), strict=True)
        ]
        return np.array([*cells, ""], object)[self.codes]  # A missing value has the code -1.


class Rows:
    """The frame's rows, from row `first` of the sheet, counted from 0."""

    def __init__(
        self,
        book: Book,
        sheet: Worksheet,
        first: int,
        frame: pd.DataFrame,
        columns: Mapping[str, Column],
    ) -> None:
        self._book, self._first, self._frame = book, first + 1, frame
        self._letters = {name: xl_col_to_name(at) for at, name in enumerate(frame.columns)}
        self._styles: dict[Format, int] = {}
        self._columns = [self._distinct(frame[name], columns[name]) for name in frame.columns]
        # Only the finished file numbers the styles, so a row of blanks shows one of each.
        self._style(book.style())  # The row must exist, even if no cell has a value.
        for style, at in self._styles.items():
            sheet.write_blank(first, at, None, style)

    def _style(self, style: Format) -> int:
        return self._styles.setdefault(style, len(self._styles))

    def _distinct(self, values: pd.Series, column: Column) -> _Cells:
        flags = values.dtype.kind == "b" or column.kind == "flag"
        if values.dtype.kind == "M":
            codes, days = pd.factorize((values - pd.Timestamp(1899, 12, 30)) / pd.Timedelta(days=1))
            dated = self._style(self._book.style(num_format="yyyy-mm-dd", align="left"))
            return _Cells(codes, [dated] * len(days), days, "><v>", "</v>")
        codes, distinct = pd.factorize(values)
        if not column.formula and (flags or not is_numeric(values)):
            texts = [
                as_cell_text(n.bare(x, "flag") if flags else str(x)) for x in distinct.tolist()
            ]
            styles = [self._style(self._book.style(**guard)) if x else None for x, guard in texts]
            escaped = pd.Index([_escaped(text) for text, _ in texts], object)
            opening = ' t="inlineStr"><is><t xml:space="preserve">'
            return _Cells(codes, styles, escaped, opening, "</t></is>")
        places, formula = _places(column, values), self._formula(column)
        look = RIGHT | ({"bg_color": LIVE} if formula else {})
        style = cache(lambda pattern: self._style(self._book.style(num_format=pattern, **look)))
        numbers = distinct.astype(int if values.dtype.kind == "b" else float)
        styles = [
            style(number_format(column.kind, places, x)) if math.isfinite(x) else None
            for x in numbers.tolist()
        ]
        opening = ' t="b"' * (values.dtype.kind == "b") + f">{formula}<v>"
        return _Cells(codes, styles, numbers, opening, "</v>")

    def _formula(self, column: Column) -> str:
        if not column.formula:
            return ""
        if unknown := set(_NAME.findall(column.formula)) - self._letters.keys():
            raise ValueError(
                f"The formula for '{column.label}' names no column: {sorted(unknown)}."
            )
        formula = _NAME.sub(lambda name: self._letters[name[1]] + _ROW, column.formula)
        return f"<f>{escape(formula.removeprefix('='))}</f>"

    def put_into(self, sheet: str) -> Iterator[str]:
        """The sheet's XML, with these rows in place of their row of blanks."""
        before, blanks, after = re.split(f'(<row r="{self._first}".*?</row>)', sheet, maxsplit=1)
        numbered = dict(re.findall(r'<c r="([A-Z]+)\d+" s="(\d+)"', blanks))
        ids = [numbered.get(xl_col_to_name(at), "0") for at in range(len(self._styles))]
        length, width = self._frame.shape
        corner = f"{xl_col_to_name(width - 1)}{self._first + length - ('<row ' not in after)}"
        yield re.sub(r'<dimension ref="[^"]*"', f'<dimension ref="A1:{corner}"', before, count=1)
        columns = [cells.xml(xl_col_to_name(at), ids) for at, cells in enumerate(self._columns)]
        for start in range(0, length, _ROWS_AT_ONCE):
            rows = zip(*(each[start : start + _ROWS_AT_ONCE] for each in columns), strict=True)
            yield "".join(
                f'<row r="{row}">{"".join(cells).replace(_ROW, str(row))}</row>'
                for row, cells in enumerate(rows, self._first + start)
            )
        yield after

    @property
    def huge(self) -> bool:
        return self._frame.size > _CELLS_FOR_ZIP64


def save_with_rows(shell: io.BytesIO, rows: Mapping[int, Rows], path: Path) -> None:
    """Copy XlsxWriter's file, with the rows of each sheet. Sheets are counted from 0."""
    parts = {f"xl/worksheets/sheet{number + 1}.xml": each for number, each in rows.items()}
    with (
        zipfile.ZipFile(shell) as source,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as target,
    ):
        for name in source.namelist():
            text, own = source.read(name).decode(), parts.get(name)
            with target.open(name, "w", force_zip64=bool(own and own.huge)) as part:
                for piece in own.put_into(text) if own else [text]:
                    part.write(piece.encode())


def _escaped(text: str) -> str:
    """A reader takes _x000D_ for a character's code, so a text that has one must be escaped."""
    return re.sub(r"_(?=x[0-9a-fA-F]{4}_)", "_x005F_", escape(text)).replace("\r", "_x000D_")


def is_numeric(values: pd.Series) -> bool:
    return values.dtype.kind in "iuf"


def as_floats(values: pd.Series) -> np.ndarray:
    return values.to_numpy(float, na_value=np.nan)


def _places(column: Column, values: pd.Series) -> int:
    if not is_numeric(values):
        return 0
    sizes = np.abs(as_floats(values))
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    typical = float(np.median(sizes)) if len(sizes) else 0.0
    return places_for(column.kind, typical, whole=bool((sizes % 1 == 0).all()))
