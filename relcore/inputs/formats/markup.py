"""Tables in HTML or in Excel 2003's XML, which many programs export under the name `.xls`."""

from __future__ import annotations

import datetime as dt
import re
from dataclasses import dataclass, field
from html.parser import HTMLParser
from typing import Any

from defusedxml import ElementTree

from relcore.inputs.formats.grid import UNCALCULATED
from relcore.inputs.formats.sheet_survey import Merged, check_extent

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"
_CLOCK_START = dt.datetime(1899, 12, 31)


@dataclass
class MarkedTable:
    rows: list[list[Any]] = field(default_factory=list)
    merged: list[Merged] = field(default_factory=list)
    _covered: dict[int, int] = field(default_factory=dict)
    """A column, and the last row of the cell that spans it."""
    _width: int = 0

    def place(self, value: Any, across: int, down: int) -> int:
        """Add a cell to the last row, past those that come down from above. Gives its column."""
        row, line = self.rows[-1], len(self.rows) - 1
        while self._covered.get(len(row), -1) >= line:
            row.append("")
        left = len(row)
        self._width = max(self._width, left + across)
        check_extent(len(self.rows), self._width)
        row += [value, *[""] * (across - 1)]
        if down > 1:
            self.merged.append(((line, left), (line + down - 1, len(row) - 1)))
            self._covered |= dict.fromkeys(range(left, len(row)), line + down - 1)
        return left


def _whole(text: str | None, default: int) -> int:
    return int(text) if text and re.fullmatch(r"[0-9]{1,9}", text) else default


class _Html(HTMLParser):
    """End tags may be missing, as HTML allows. A table inside a cell is a table of its own."""

    def __init__(self) -> None:
        super().__init__()
        self.tables: list[MarkedTable] = []
        self._open: list[MarkedTable] = []
        self._column: int | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables.append(MarkedTable())
            self._open.append(self.tables[-1])
        if tag in ("table", "tr", "script", "style"):
            self._column = None
        if not self._open:
            return
        table, given = self._open[-1], dict(attrs)
        if tag == "tr" or (tag in ("td", "th") and not table.rows):
            table.rows.append([])
        if tag in ("td", "th"):
            across, down = (_whole(given.get(name), 1) or 1 for name in ("colspan", "rowspan"))
            # Excel keeps the number beside what is shown of it.
            if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", exact := given.get("x:num") or ""):
                table.place(float(exact), across, down)
                self._column = None
            else:
                self._column = table.place("", across, down)
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._column = None
        if tag == "table" and self._open:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._column is not None:
            self._open[-1].rows[-1][self._column] += data


def html_tables(text: str) -> dict[str, MarkedTable]:
    parser = _Html()
    parser.feed(text)
    parser.close()
    for table in parser.tables:
        for row in table.rows:
            row[:] = [" ".join(cell.split()) if isinstance(cell, str) else cell for cell in row]
    return {f"table {number}": table for number, table in enumerate(parser.tables, 1)}


def xml_sheets(text: str) -> dict[str, MarkedTable]:
    sheets = {}
    for sheet in ElementTree.fromstring(text.lstrip()).iter(f"{_SS}Worksheet"):
        table = sheets[sheet.get(f"{_SS}Name", "")] = MarkedTable()
        for row in sheet.iter(f"{_SS}Row"):
            check_extent(line := _whole(row.get(f"{_SS}Index"), len(table.rows) + 1), 1)
            table.rows += [[] for _ in range(max(line - len(table.rows), 1))]
            for cell in row.iter(f"{_SS}Cell"):
                check_extent(line, column := _whole(cell.get(f"{_SS}Index"), 1))
                table.rows[-1] += [""] * (column - 1 - len(table.rows[-1]))
                spans = (_whole(cell.get(f"{_SS}Merge{way}"), 0) + 1 for way in ("Across", "Down"))
                table.place(_value(cell), *spans)
    return sheets


def _value(cell: Any) -> Any:
    data = cell.find(f"{_SS}Data")
    if data is None:
        return UNCALCULATED if cell.get(f"{_SS}Formula") else ""
    kind, text = data.get(f"{_SS}Type"), "".join(data.itertext())
    try:
        if kind == "DateTime":
            moment = dt.datetime.fromisoformat(text)
            # Hours on a clock are stored as a moment in the first years of the calendar.
            leap = dt.timedelta(moment >= dt.datetime(1900, 3, 1))
            return moment - _CLOCK_START + leap if moment.year < 1920 else moment
        return float(text) if kind == "Number" else text == "1" if kind == "Boolean" else text
    except (ValueError, TypeError):
        return text
