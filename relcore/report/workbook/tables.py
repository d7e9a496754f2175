"""One result table as a sheet, with its live formulas and totals."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from relcore.report.workbook.cells import (
    ACCENT,
    HEADER_ROW,
    LIVE,
    RIGHT,
    Book,
    number_format,
    places_for,
)
from relcore.report.workbook.rows import Rows, as_floats, is_numeric
from relcore.results import ResultTable

FIRST_ROW = HEADER_ROW + 1
MOST_ROWS = 1_048_576 - FIRST_ROW - 1


def is_live(table: ResultTable) -> bool:
    return any(table.columns[name].formula for name in table.frame.columns)


def write_table(book: Book, sheet: Worksheet, table: ResultTable, source: str) -> Rows | None:
    """Write all but the rows, which are returned."""
    frame = table.frame.head(MOST_ROWS)
    note = f"From {source}, at full precision."
    if len(frame) < len(table.frame):
        note = f"The first {len(frame):,} of the {len(table.frame):,} rows in {source}."
    if is_live(table):
        note += " Shaded cells are live formulas, and the others are fixed values."
        sheet.set_tab_color(ACCENT)
    book.open_sheet(sheet, table.title, note)
    if not frame.columns.empty:
        _write_header(book, sheet, table, frame)
    if frame.empty:
        return None
    sheet.autofilter(HEADER_ROW, 0, HEADER_ROW + len(frame), len(frame.columns) - 1)
    if table.totals and len(frame) == len(table.frame):
        _write_totals(book, sheet, table)
    return Rows(book, sheet, FIRST_ROW, frame, table.columns)


def _write_header(book: Book, sheet: Worksheet, table: ResultTable, frame: pd.DataFrame) -> None:
    lines = 1
    headers = []
    for at, name in enumerate(frame.columns):
        column = table.columns[name]
        needs_unit = column.unit and column.unit.lower() not in column.label.lower()
        label = f"{column.label} ({column.unit})" if needs_unit else column.label
        width = _width(label, frame[name], name in table.totals)
        sheet.set_column(at, at, width)
        lines = max(lines, math.ceil(len(label) / (width - 4)))
        look: dict[str, object] = {"bg_color": ACCENT} if column.formula else {}
        headers.append((label, look | (RIGHT if is_numeric(frame[name]) else {})))
    # The last line is left for the filter buttons, which would cover the text.
    sheet.set_row(HEADER_ROW, 15 * (min(lines, 6) + 1))
    for at, (label, look) in enumerate(headers):
        book.header(sheet, HEADER_ROW, at, label, **look)
    sheet.freeze_panes(FIRST_ROW, 1)
    sheet.repeat_rows(HEADER_ROW)


def _width(label: str, values: pd.Series, summed: bool) -> int:
    """Wide enough that no number shows as ####."""
    if is_numeric(values):
        sizes = np.nan_to_num(np.abs(as_floats(values)), posinf=0)
        largest = sizes.sum() if summed else sizes.max(initial=0)
        longest = len(f"{min(largest, 1e13):,.0f}") + 8
    else:
        longest = min(max((len(str(value)) for value in values.unique()), default=0) + 2, 60)
    return max(15, longest, min(max(map(len, label.split()), default=0) + 5, 24))


def _write_totals(book: Book, sheet: Worksheet, table: ResultTable) -> None:
    row = FIRST_ROW + len(table.frame)
    look = {"bold": True, "top": 1}
    for at, name in enumerate(table.frame.columns):
        if name in table.totals:
            column, values = table.columns[name], table.frame[name]
            total = math.fsum(values.dropna())
            whole = bool((values.dropna() % 1 == 0).all())
            pattern = number_format(column.kind, places_for(column.kind, abs(total), whole), total)
            formula = f"=SUM({xl_col_to_name(at)}{FIRST_ROW + 1}:{xl_col_to_name(at)}{row})"
            style = book.style(num_format=pattern, bg_color=LIVE, **RIGHT, **look)
            sheet.write_formula(row, at, formula, style, total)
        else:
            book.text(sheet, row, at, "" if at else "Total", **look)
