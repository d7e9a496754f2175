"""A table's rows, written straight into a sheet's XML.

XlsxWriter takes several calls for each cell, which made the workbook the slowest step of a build.
Here a column's cells are made in one pass. It still writes all the rest, and owns the styles.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from relcore.display import numbers as n
from relcore.report.workbook.cells import LIVE, RIGHT, Book, as_cell_text, number_format, places_for
from relcore.results import Column

_ROWS_AT_ONCE = 2000
_DAY_ZERO = pd.Timestamp("1899-12-30")
_NAME = re.compile(r"\{(\w+)\}")


def write_rows(
    book: Book, sheet: Worksheet, first: int, frame: pd.DataFrame, columns: Mapping[str, Column]
) -> None:
    """Append the frame from row `first`, counted from 0. Every earlier row must be written."""
    letters = {name: xl_col_to_name(at) for at, name in enumerate(frame.columns)}
    layouts = {
        name: _Layout(
            book,
            columns[name],
            letters[name],
            _places(columns[name], frame[name]),
            _formula_pieces(columns[name], letters),
        )
        for name in frame.columns
    }
    # XlsxWriter must learn the sheet's extent, and put out the row that it is holding.
    sheet._check_dimensions(first + len(frame) - 1, len(letters) - 1)
    sheet._write_single_row(first + len(frame))
    for start in range(0, len(frame), _ROWS_AT_ONCE):
        piece = frame.iloc[start : start + _ROWS_AT_ONCE]
        rows = [str(first + start + at + 1) for at in range(len(piece))]
        cells = [layout.cells(rows, piece[name]) for name, layout in layouts.items()]
        lines = zip(rows, map("".join, zip(*cells, strict=True)), strict=True)
        sheet.fh.write("".join(f'<row r="{row}">{line}</row>' for row, line in lines))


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


def _formula_pieces(column: Column, letters: Mapping[str, str]) -> list[str]:
    """The formula as XML, cut wherever the row's number belongs."""
    if not column.formula:
        return []
    if unknown := set(_NAME.findall(column.formula)) - letters.keys():
        raise ValueError(f"The formula for '{column.label}' names no column: {sorted(unknown)}.")
    formula = _NAME.sub(lambda name: letters[name[1]] + "\0", column.formula.removeprefix("="))
    return f"<f>{escape(formula)}</f>".split("\0")


@dataclass(frozen=True)
class _Layout:
    """How one column's values become cells. A missing value becomes none."""

    book: Book
    column: Column
    letter: str
    places: int
    formula: list[str]

    def cells(self, rows: list[str], values: pd.Series) -> list[str]:
        if values.dtype.kind == "M":
            days = as_floats((values - _DAY_ZERO) / pd.Timedelta(days=1))
            style = self._style(num_format="yyyy-mm-dd", align="left")
            return list(self._numbers(rows, days, [style] * len(rows)))
        if self.formula or (is_numeric(values) and self.column.kind != "flag"):
            numbers = as_floats(values)
            return list(self._numbers(rows, numbers, self._number_styles(numbers)))
        codes, distinct = pd.factorize(values)
        flags = values.dtype.kind == "b" or self.column.kind == "flag"
        ends = [self._text(n.bare(x, "flag") if flags else str(x)) for x in distinct.tolist()]
        ends.append("")  # A missing value has the code -1.
        return [
            f'<c r="{self.letter}{row}"{end}' if (end := ends[code]) else ""
            for row, code in zip(rows, codes.tolist(), strict=True)
        ]

    def _style(self, **look: Any) -> int:
        shade = {"bg_color": LIVE} if self.formula else {}
        return int(self.book.style(**look, **shade)._get_xf_index())

    def _number_styles(self, numbers: np.ndarray) -> list[int]:
        kind, style = (
            self.column.kind,
            cache(lambda pattern: self._style(num_format=pattern, **RIGHT)),
        )
        distinct, codes = np.unique(np.where(np.isfinite(numbers), numbers, 0), return_inverse=True)
        styles = [style(number_format(kind, self.places, x)) for x in distinct.tolist()]
        return list(np.array(styles)[codes].tolist())

    def _numbers(self, rows: list[str], numbers: np.ndarray, styles: list[int]) -> Iterator[str]:
        letter, formula = self.letter, self.formula
        finite = np.isfinite(numbers).tolist()
        for row, number, style, present in zip(rows, numbers.tolist(), styles, finite, strict=True):
            yield (
                f'<c r="{letter}{row}" s="{style}">{row.join(formula)}<v>{number:.16G}</v></c>'
                if present
                else ""
            )

    def _text(self, text: str) -> str:
        """The end of a cell that holds this text, inline, so that it can be nothing but text."""
        if not text:
            return ""
        text, look = as_cell_text(text)
        # In a workbook, _x000D_ is a carriage return, so text of that form needs an escape too.
        text = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", escape(text)).replace("\r", "_x000D_")
        style = f' s="{self._style(**look)}"' if look else ""
        space = ' xml:space="preserve"' if text != text.strip() else ""
        return f'{style} t="inlineStr"><is><t{space}>{text}</t></is></c>'
