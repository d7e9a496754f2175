"""workbook.xlsx: the headlines, every result table, and what they rest on."""

from __future__ import annotations

import datetime as dt
import io
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from relcore.display import numbers as n
from relcore.display.runs import printable
from relcore.editions.comparison.moves import headline_moves
from relcore.editions.edition import CHANGES, Edition
from relcore.methods import METHODS
from relcore.report.identity import correction_line, inputs_line
from relcore.report.workbook.cells import ACCENT, HEADER_ROW, RIGHT, Book, number_format, places_for
from relcore.report.workbook.rows import save_with_rows
from relcore.report.workbook.tables import is_live, write_table
from relcore.results import Headline

_RULED = {"bottom": 1, "bottom_color": "#D9DEE4", "valign": "top"}
_FIGURE_WIDTHS = (30, 62, 17, 21, 17, 17, 22, 46, 17)


def write_workbook(edition: Edition, path: Path) -> None:
    """Write the workbook. The same edition always gives the same bytes."""
    assessment = edition.assessment
    title = f"{assessment.program}, {assessment.period}"
    workbook = Workbook(shell := io.BytesIO(), {"in_memory": True})
    day = assessment.date or dt.date(2000, 1, 1)
    workbook.set_properties(
        {
            "title": printable(title),
            "company": printable(assessment.report.organisation),
            "created": dt.datetime(day.year, day.month, day.day),
        }
    )
    marks = [assessment.report.marking, correction_line(edition)]
    footer = f"{inputs_line(edition)} · {title}"
    book = Book(workbook, assessment.report, footer, " · ".join(filter(None, marks)))
    contents, listed, rows = book.add_sheet("Contents"), [], {}
    for folder, mark, results in (
        ("results", "", edition.results),
        (CHANGES, "Diff ", edition.changes),
    ):
        for method, result in results.items():
            for key, table in sorted(result.tables.items(), key=lambda item: not is_live(item[1])):
                sheet = book.add_sheet(f"{mark}{method} {key}".replace("_", " ").capitalize())
                listed.append(
                    (sheet, table.title, len(table.frame), "Live formulas" * is_live(table))
                )
                if body := write_table(book, sheet, table, f"{folder}/{method}/{key}.csv"):
                    rows[len(listed)] = body
    if edition.scenarios:
        listed.append(_write_scenarios(book, edition))
    listed.append(_write_basis(book, edition))
    _write_contents(book, contents, edition, title, listed)
    workbook.close()
    save_with_rows(shell, rows, path)


Listed = tuple[Worksheet, str, int, str]


def _write_row(
    book: Book, sheet: Worksheet, row: int, cells: Sequence[Any], widths: Sequence[int], at: int = 0
) -> None:
    """A ruled row of texts and of (number, kind) pairs, tall enough for its longest text."""
    lines = [len(c) / w for c, w in zip(cells, widths[at:], strict=False) if isinstance(c, str)]
    sheet.set_row(row, min(3 + 15 * math.ceil(max(lines, default=0) or 1), 400))
    for column, cell in enumerate(cells, start=at):
        if isinstance(cell, str) or cell[0] is None:
            text = cell if isinstance(cell, str) else ""
            book.text(sheet, row, column, text, text_wrap=True, **_RULED)
        else:
            value, kind = cell
            pattern = number_format(kind, places_for(kind, abs(value), value % 1 == 0), value)
            shown = math.floor(value) if kind == "year" else value
            sheet.write_number(
                row, column, shown, book.style(num_format=pattern, **RIGHT, **_RULED)
            )


def _write_headers(
    book: Book, sheet: Worksheet, row: int, headers: Sequence[str], numeric: Sequence[int] = ()
) -> None:
    for column, header in enumerate(headers):
        book.header(sheet, row, column, header, **(RIGHT if column in numeric else {}))


def _open(book: Book, sheet: Worksheet, title: str, note: str, widths: Sequence[int]) -> None:
    sheet.hide_gridlines(2)
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    book.open_sheet(sheet, title, note)


def _figure(headline: Headline) -> list[Any]:
    value, low, high = ((x, headline.kind) for x in (headline.value, headline.low, headline.high))
    verdict = (headline.verdict or "").capitalize()
    requirement = ": ".join(filter(None, [verdict, headline.requirement]))
    return [headline.label, value, headline.unit, low, high, headline.range_label, requirement]


_FIGURE_HEADERS = ("Figure", "Value", "Unit", "Low", "High", "Range", "Requirement")


def _write_contents(
    book: Book, sheet: Worksheet, edition: Edition, title: str, listed: list[Listed]
) -> None:
    assessment, previous = edition.assessment, edition.previous
    date = f"Data to {n.date(assessment.date)}" if assessment.date else ""
    note = " · ".join(filter(None, [assessment.report.organisation, date, inputs_line(edition)]))
    _open(book, sheet, title, note, _FIGURE_WIDTHS)
    before = headline_moves(previous.results, edition.results) if previous else {}
    headers = ["Chapter", *_FIGURE_HEADERS]
    headers += [f"In {previous.assessment.period}"] if previous else []
    _write_headers(book, sheet, HEADER_ROW, headers, numeric=(2, 4, 5, 8))
    row = HEADER_ROW + 1
    for method, result in edition.results.items():
        for headline in result.headlines:
            old = before.get((method, headline.key))
            earlier = [(old.value, old.kind) if old else ""] if previous else []
            cells = [METHODS[method], *_figure(headline), *earlier]
            _write_row(book, sheet, row, cells, _FIGURE_WIDTHS)
            row += 1
    _write_headers(book, sheet, row + 1, ["Sheet", "Holds", "Rows", ""], numeric=(2,))
    link = book.style(font_color=ACCENT, underline=1, **_RULED)
    for at, (target, holds, rows, live) in enumerate(listed, start=row + 2):
        sheet.write_url(at, 0, f"internal:'{target.name}'!A1", link, target.name)
        _write_row(book, sheet, at, [holds, (rows, "count"), live], _FIGURE_WIDTHS, at=1)


def _write_scenarios(book: Book, edition: Edition) -> Listed:
    sheet, title = book.add_sheet("Scenarios"), "The headlines that each scenario changes"
    _open(book, sheet, title, "Their tables are in the folder scenarios.", _FIGURE_WIDTHS)
    _write_headers(book, sheet, HEADER_ROW, ["Scenario", *_FIGURE_HEADERS], numeric=(2, 4, 5))
    rows = [
        [name, *_figure(headline)]
        for name, results in edition.scenarios.items()
        for result in results.values()
        for headline in result.headlines
    ]
    for row, cells in enumerate(rows, start=HEADER_ROW + 1):
        _write_row(book, sheet, row, cells, _FIGURE_WIDTHS)
    return sheet, title, len(rows), ""


def _write_basis(book: Book, edition: Edition) -> Listed:
    sheet, title = book.add_sheet("Basis"), "Cautions and assumptions"
    widths = (30, 24, 110)
    _open(book, sheet, title, "The report's audit chapter has the inputs and versions.", widths)
    _write_headers(book, sheet, HEADER_ROW, ["Chapter", "Kind", "Statement"])
    rows = []
    for method, result in edition.results.items():
        for warning in result.warnings:
            kind = "Serious caution" if warning.serious else "Caution"
            rows.append([METHODS[method], kind, warning.text])
        for assumption in result.assumptions:
            kind = "Stated assumption" if assumption.stated else "Default assumption"
            rows.append([METHODS[method], kind, assumption.text])
    for logged in edition.assessment.report.assumptions:
        owner = f" Owner: {logged.owner}" if logged.owner else ""
        rows.append(["The analyst's log", "Stated assumption", logged.text + owner])
    for row, cells in enumerate(rows, start=HEADER_ROW + 1):
        _write_row(book, sheet, row, cells, widths)
    return sheet, title, len(rows), ""
