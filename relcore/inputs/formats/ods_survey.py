"""The size, error cells and merged cells of an ODS workbook, found in its XML."""

import re
import zipfile
from dataclasses import dataclass, field

from defusedxml import ElementTree

from relcore.inputs.formats.grid import UNCALCULATED
from relcore.inputs.formats.sheet_survey import (
    ERROR,
    Faults,
    Merged,
    Survey,
    check_extent,
    check_unpacked,
    pieces,
)

_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^<>]*|/)?>")
_REPEATED = re.compile(rb"""number-(?:rows|columns)-repeated=["'](\d+)""")
_NAME = re.compile(rb"""table:name=("[^"]*"|'[^']*')""")
_TEXT = re.compile(rb"\s*<text:p>([^<>]+)")
_SPANNED = re.compile(rb"""number-rows-spanned=["'](\d+)""")
_SPACES = re.compile(rb"""text:c=["'](\d+)""")


@dataclass
class _Sheet:
    """Where the scan is, and how far the filled cells reach."""

    row: int = 0
    height: int = 0
    column: int = 0
    rows: int = 0
    columns: int = 0
    faults: Faults = field(default_factory=dict)
    merged: list[Merged] = field(default_factory=list)


class OdsSurvey(Survey):
    """Calamine loads every sheet of an ODS file at once, so all are measured first."""

    format = "ODS"

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.sheets: dict[str, _Sheet] = {}
        self.sheet = _Sheet()
        self.earlier_cells = self.expanded = 0
        with archive.open("content.xml") as stream:
            for xml in pieces(stream, b"</table:table-row>"):
                self.from_1904 |= b'null-date table:date-value="1904' in xml
                self.expanded += sum(map(int, _SPACES.findall(xml)))
                for tag in _TAG.finditer(xml):
                    self._read(tag)
                check_unpacked(self.expanded)

    def _read(self, tag: re.Match[bytes]) -> None:
        sheet, kind, attributes = self.sheet, tag[1], tag[2] or b""
        repeated = _REPEATED.search(attributes)
        count = int(repeated[1]) if repeated else 1
        if kind == b"table":
            written = _NAME.search(attributes)
            name = ElementTree.fromstring(b"<a b=%s/>" % written[1]).get("b") if written else ""
            self.earlier_cells += sheet.rows * sheet.columns
            self.sheet = self.sheets[name or ""] = _Sheet()
        elif kind == b"table-row":
            sheet.row, sheet.height, sheet.column = sheet.row + sheet.height, count, 0
        else:
            sheet.column += count
            if b"value" in attributes or b"formula" in attributes:
                self._filled(tag, attributes, count)

    def _filled(self, tag: re.Match[bytes], attributes: bytes, count: int) -> None:
        sheet = self.sheet
        sheet.rows, sheet.columns = sheet.row + sheet.height, max(sheet.columns, sheet.column, 1)
        check_extent(sheet.rows + self.earlier_cells // sheet.columns, sheet.columns)
        if (copies := count * sheet.height) > 1:
            end = tag.string.find(b"</table:table-cell>", tag.end(), tag.end() + 1_000_000)
            self.expanded += copies * (max(end, tag.end()) - tag.start())
            check_unpacked(self.expanded)
        if spanned := _SPANNED.search(attributes):
            first = (sheet.row, sheet.column - count)
            sheet.merged.append((first, (sheet.row + int(spanned[1]) - 1, first[1])))
        if text := self._fault(attributes, tag.string, tag.end()):
            cells = [(column, text) for column in range(sheet.column - count, sheet.column)]
            for row in range(sheet.row, sheet.rows):
                sheet.faults.setdefault(row, []).extend(cells)

    @staticmethod
    def _fault(attributes: bytes, xml: bytes, position: int) -> str:
        if b'value-type="error"' in attributes:
            shown = _TEXT.match(xml, position)
            return shown[1].decode() if shown and shown[1].startswith(b"#") else ERROR
        return UNCALCULATED if b"value" not in attributes and attributes.endswith(b"/") else ""

    def faults(self, sheet: str) -> Faults:
        return self.sheets.get(sheet, _Sheet()).faults

    def merged(self, sheet: str) -> list[Merged]:
        """Calamine reports these only for XLSX."""
        return self.sheets.get(sheet, _Sheet()).merged
