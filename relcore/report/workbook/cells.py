"""The workbook's sheets and cells: one look, the marking on each, and text that stays text."""

from __future__ import annotations

import math
import re
from functools import cache
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from relcore.display.runs import printable
from relcore.parameter_file.report_settings import ReportSettings
from relcore.results import Kind

INK, QUIET, ACCENT, LIVE = "#1F2933", "#52606D", "#0B5C9C", "#E8F1F9"
MARKING_ROW, TITLE_ROW, NOTE_ROW, HEADER_ROW = range(4)
SCIENTIFIC = "0.00E+00"
RIGHT = {"align": "right", "indent": 1}
"""For numbers, and what heads them: clear of any text in the next column."""

_MOST_PLACES = 6
_PAPERS = {"letter": 1, "a4": 9}
_LONGEST_TEXT = 32_767
_LONGEST_NAME = 31
_LONGEST_HEADER = 245


class Book:
    """A workbook with its styles, and what every sheet has at its head and in its margins."""

    def __init__(
        self, workbook: Workbook, report: ReportSettings, footer: str, marking: str
    ) -> None:
        self.workbook = workbook
        self._marking = marking
        self._paper = _PAPERS[report.paper]
        self._footer = footer
        self._styles: dict[tuple[tuple[str, Any], ...], Format] = {}

    def style(self, **properties: Any) -> Format:
        key = tuple(sorted(properties.items()))
        if key not in self._styles:
            self._styles[key] = self.workbook.add_format(properties)
        return self._styles[key]

    def add_sheet(self, wanted: str) -> Worksheet:
        name = re.sub(r"[\[\]:*?/\\']", " ", wanted)[:_LONGEST_NAME].strip()
        taken = {sheet.name.casefold() for sheet in self.workbook.worksheets()}
        unique, number = name, 1
        while unique.casefold() in taken:
            number += 1
            unique = f"{name[: _LONGEST_NAME - 4]} {number}"
        sheet = self.workbook.add_worksheet(unique)
        sheet.set_landscape()
        sheet.set_paper(self._paper)
        sheet.fit_to_pages(1, 0)
        marking = f"&C&B{_for_margin(self._marking)}" if self._marking else ""
        sheet.set_header(marking)
        sheet.set_footer(f"&L{_for_margin(self._footer, 150)}&RPage &P of &N")
        return sheet

    def open_sheet(self, sheet: Worksheet, title: str, note: str) -> None:
        """The three rows that every sheet starts with."""
        if self._marking:
            self.text(sheet, MARKING_ROW, 0, self._marking, bold=True, font_color="#A8321A")
        sheet.set_row(TITLE_ROW, 24)
        self.text(sheet, TITLE_ROW, 0, title, bold=True, font_size=14, font_color=INK)
        sheet.set_row(NOTE_ROW, 21)
        self.text(sheet, NOTE_ROW, 0, note, font_color=QUIET, valign="top")

    def header(self, sheet: Worksheet, row: int, column: int, text: str, **more: Any) -> None:
        look = {"bold": True, "font_color": "#FFFFFF", "bg_color": INK, "text_wrap": True}
        self.text(sheet, row, column, text, **(look | {"valign": "top"} | more))

    def text(self, sheet: Worksheet, row: int, column: int, text: str, **look: Any) -> None:
        text, guard = as_cell_text(text)
        style = self.style(**look, **guard)
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for its own markup, and write it unescaped.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
        elif text:
            sheet.write_string(row, column, text, style)
        else:
            sheet.write_blank(row, column, None, style)


def as_cell_text(text: str) -> tuple[str, dict[str, Any]]:
    """Text that a cell can hold, and the style that keeps it text when someone edits the cell."""
    text = printable(text)
    if len(text) > _LONGEST_TEXT:
        text = text[: _LONGEST_TEXT - 1] + "…"
    return text, {"quote_prefix": True} if text.startswith(("=", "+", "-", "@")) else {}


def _for_margin(text: str, longest: int = _LONGEST_HEADER) -> str:
    """Text for a print header, in which & starts a code."""
    text = " ".join(printable(text).split())
    while True:
        # XlsxWriter takes "&G" for a picture even after another &, so a joiner parts them.
        escaped = re.sub(r"&(?=[G\[])", "&\u2060", text.replace("&", "&&"))
        if len(escaped) <= longest:
            return escaped
        text = text[:-2] + "…"


def places_for(kind: Kind, typical: float, whole: bool) -> int:
    """The decimal places that show three digits of a typical value."""
    if kind == "year" or (whole and kind not in ("percent", "probability")):
        return 0
    if kind == "percent":
        return 1
    if kind == "money":
        return 0 if typical >= 1000 else 2
    needed = 2 - math.floor(math.log10(typical)) if typical > 0 else 0
    return min(max(needed, 4 if kind == "probability" else 0), _MOST_PLACES + 1)


def number_format(kind: Kind, places: int, value: float) -> str:
    """The column's format, unless that would show this value as nothing, or as certainty."""
    if kind == "year":
        return "0"
    shown = abs(value) * (100 if kind == "percent" else 1)
    if shown and shown < 10.0 ** (1 - places) and (places or shown != int(shown)):
        places = 1 - math.floor(math.log10(shown))
    if kind in ("percent", "probability") and 0.99 < value < 1:
        nines = -math.floor(math.log10(1 - value)) - (2 if kind == "percent" else 0)
        places = max(places, min(nines + 1, _MOST_PLACES))
    return (
        SCIENTIFIC if places > _MOST_PLACES or shown >= 1e13 else _fixed(places, kind == "percent")
    )


@cache
def _fixed(places: int, percent: bool) -> str:
    return "#,##0" + ("." + "0" * places if places else "") + ("%" if percent else "")
