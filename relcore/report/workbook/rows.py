"""A table's rows, as cells that each have the format that their value needs."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from relcore.display import numbers as n
from relcore.report.workbook.cells import LIVE, RIGHT, Book, number_format, places_for
from relcore.results import Column

_ROWS_AT_ONCE = 2000
_NAME = re.compile(r"\{(\w+)\}")

Writer = Callable[[int, Any], object]
"""Writes one column's value in a row. A missing value gets no cell."""


def write_rows(
    book: Book, sheet: Worksheet, first: int, frame: pd.DataFrame, columns: Mapping[str, Column]
) -> None:
    """Append the frame from row `first`, counted from 0. Every earlier row must be written."""
    letters = {name: xl_col_to_name(at) for at, name in enumerate(frame.columns)}
    writers = [
        _writer(book, sheet, at, frame[name], columns[name], letters)
        for at, name in enumerate(frame.columns)
    ]
    for start in range(0, len(frame), _ROWS_AT_ONCE):
        piece = frame.iloc[start : start + _ROWS_AT_ONCE]
        cells = [piece[name].astype(object).where(piece[name].notna(), None) for name in piece]
        for row, values in enumerate(zip(*map(list, cells), strict=True), start=first + start):
            for write, value in zip(writers, values, strict=True):
                if value is not None:
                    write(row, value)


def is_numeric(values: pd.Series) -> bool:
    return values.dtype.kind in "iuf"


def as_floats(values: pd.Series) -> np.ndarray:
    return values.to_numpy(float, na_value=np.nan)


def _writer(
    book: Book,
    sheet: Worksheet,
    at: int,
    values: pd.Series,
    column: Column,
    letters: Mapping[str, str],
) -> Writer:
    if values.dtype.kind == "M":
        dated = book.style(num_format="yyyy-mm-dd", align="left")
        return lambda row, day: sheet.write_datetime(row, at, day, dated)
    if not (column.formula or (is_numeric(values) and column.kind != "flag")):
        flags = values.dtype.kind == "b" or column.kind == "flag"
        return lambda row, x: (
            book.text(sheet, row, at, n.bare(x, "flag") if flags else str(x)) if x != "" else None
        )
    places, formula = _places(column, values), _formula_pieces(column, letters)
    look = RIGHT | ({"bg_color": LIVE} if formula else {})
    style = cache(lambda pattern: book.style(num_format=pattern, **look))

    def write(row: int, number: float) -> None:
        if not math.isfinite(number):
            return
        shown = style(number_format(column.kind, places, number))
        if formula:
            sheet.write_formula(row, at, str(row + 1).join(formula), shown, number)
        else:
            sheet.write_number(row, at, number, shown)

    return write


def _places(column: Column, values: pd.Series) -> int:
    if not is_numeric(values):
        return 0
    sizes = np.abs(as_floats(values))
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    typical = float(np.median(sizes)) if len(sizes) else 0.0
    return places_for(column.kind, typical, whole=bool((sizes % 1 == 0).all()))


def _formula_pieces(column: Column, letters: Mapping[str, str]) -> list[str]:
    """The formula, cut wherever the row's number belongs."""
    if not column.formula:
        return []
    if unknown := set(_NAME.findall(column.formula)) - letters.keys():
        raise ValueError(f"The formula for '{column.label}' names no column: {sorted(unknown)}.")
    return _NAME.sub(lambda name: letters[name[1]] + "\0", column.formula).split("\0")
