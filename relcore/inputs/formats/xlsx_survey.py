"""The size of an XLSX sheet and the cells that calamine misreads, found in its XML."""

import datetime as dt
import posixpath
import re
import string
import zipfile

from defusedxml import ElementTree

from relcore.inputs.formats.grid import UNCALCULATED
from relcore.inputs.formats.records import clock
from relcore.inputs.formats.sheet_survey import (
    ERROR,
    LONGEST_CLOCK,
    Faults,
    Survey,
    check_cells,
    check_extent,
    is_clock,
    pieces,
)


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + letter - ord("A") + 1
    return number - 1


# A cell that is only formatted closes its own tag, and takes no memory.
_FILLED = re.compile(rb"""r=["']([A-Za-z]{1,9}\d{1,12})["'][^<>]*+(?<!/)>""")
_CELL = rb"""<(?:\w+:)?c\s(?=[^<>]*?\br=["']([A-Z]+)(\d+))"""
_UNADDRESSED = re.compile(rb"[<:]c(?:>|\s(?![^<>]*\br=))")
_ANY_CELL = re.compile(rb"<(?:\w+:)?c[\s/>]")
_ROW = re.compile(rb"<(?:\w+:)?row[\s/>]")
_ROW_NUMBER = re.compile(rb"""\sr=["'](\d{1,12})""")
_ERROR_CELL = re.compile(
    _CELL + rb"""[^<>]*?\bt=["']e["'][^<>]*(?<!/)>(?:<(?:\w+:)?f\b[^<>]*>(?:[^<>]*</[\w:]+>)?)?"""
    rb"(?:<(?:\w+:)?v>([^<>]*))?"
)
_UNCALCULATED_CELL = re.compile(
    _CELL + rb"""(?![^<>]*\bt=["']str)[^<>]*><f\b(?:[^<>]*/>|[^<>]*>[^<>]*</f>)"""
    rb"(?:<v ?/>|<v></v>)?</c>"
)
_FORMULA_CELL = re.compile(_CELL + rb"[^<>]*><f\b(?:[^<>]*/>|[^<>]*>[^<>]*</f>)<v>([^<>]+)")
_STYLED = rb"""[^<>]*?\bs=["'](?:%s)["'](?![^<>]*\bt=["'][^n])[^<>]*>"""
_NUMBER = rb"(?:<f\b(?:[^<>]*/>|[^<>]*>[^<>]*</f>))?<v>([0-9]{1,9}(?:\.[0-9]*)?)</v>"
_BUILT_IN_CLOCKS = ("18", "19", "20", "21")


class XlsxSurvey(Survey):
    format = "XLSX"

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.found: dict[str, Faults] = {}
        links = ElementTree.fromstring(self._small("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        self.members = {}
        book = ElementTree.fromstring(self._small("xl/workbook.xml"))
        switches = {key for part in book for key, value in part.items() if value in ("1", "true")}
        self.from_1904, self.recalculates = "date1904" in switches, "fullCalcOnLoad" in switches
        self.clocks = self._clock_styles()
        for sheet in book.iterfind(".//{*}sheet"):
            link = next(value for key, value in sheet.items() if key.endswith("}id"))
            member = posixpath.normpath(posixpath.join("/xl", targets[link]))
            self.members[sheet.get("name")] = member.lstrip("/").replace("xl/xl/", "xl/")

    def _small(self, member: str) -> bytes:
        with self.archive.open(member) as stream:
            return stream.read(20_000_000)

    def _clock_styles(self) -> bytes:
        """The styles such as h:mm, in which calamine takes a day or more for a date in 1900."""
        if "xl/styles.xml" not in self.archive.namelist():
            return b""
        styles = ElementTree.fromstring(self._small("xl/styles.xml"))
        own = styles.iterfind("{*}numFmts/{*}numFmt")
        clocks = {f.get("numFmtId") for f in own if is_clock(f.get("formatCode", ""))}
        formats = [style.get("numFmtId") for style in styles.iterfind("{*}cellXfs/{*}xf")]
        return b"|".join(
            b"%d" % at for at, code in enumerate(formats) if code in (*clocks, *_BUILT_IN_CLOCKS)
        )

    def check_size(self, sheet: str) -> None:
        if sheet in self.found:
            return
        # Counting is far quicker than finding addresses, so the worst is refused first.
        with self.archive.open(self.members[sheet]) as stream:
            check_cells(sum(xml.count(b"</c>") for xml in pieces(stream, b"row>")))
        faults: Faults = {}
        rows = columns = counted = 0
        formulas: list[tuple[bytes, bytes, bytes]] = []
        with self.archive.open(self.members[sheet]) as stream:
            for xml in pieces(stream, b"row>"):
                if cells := b" ".join(_FILLED.findall(xml)).upper():
                    letters = set(cells.translate(None, string.digits.encode()).split())
                    numbers = set(cells.translate(None, string.ascii_uppercase.encode()).split())
                    rows = max(rows, *map(int, numbers))
                    columns = max(columns, *(_column(name) + 1 for name in letters))
                usual = xml.count(b"<c") == xml.count(b"<c r=") and b":c" not in xml
                if not usual and _UNADDRESSED.search(xml):
                    # Some programs leave out the addresses, and each cell follows the last.
                    counted += len(_ROW.findall(xml))
                    rows = max(rows, counted, *map(int, _ROW_NUMBER.findall(xml)))
                    columns = max(columns, *(len(_ANY_CELL.findall(r)) for r in xml.split(b"row>")))
                check_extent(rows, columns)
                if b't="e"' in xml or b"t='e'" in xml:
                    for name, row, text in _ERROR_CELL.findall(xml):
                        fault = (_column(name), text.decode() or ERROR)
                        faults.setdefault(int(row) - 1, []).append(fault)
                timed = _CELL + _STYLED % self.clocks + _NUMBER
                for name, row, days in re.findall(timed, xml) if self.clocks else ():
                    if 1 <= float(days) < LONGEST_CLOCK:
                        hours = clock(dt.timedelta(float(days)))
                        faults.setdefault(int(row) - 1, []).append((_column(name), hours))
                if b"<f" in xml:
                    formulas += _FORMULA_CELL.findall(xml) if self.recalculates else []
                    for name, row in _UNCALCULATED_CELL.findall(xml):
                        faults.setdefault(int(row) - 1, []).append((_column(name), UNCALCULATED))
        # A program that cannot calculate stores 0 for every formula, and asks the spreadsheet to.
        calculated = {name for name, _, value in formulas if value != b"0"}
        for name, row, _ in formulas:
            if name not in calculated:
                faults.setdefault(int(row) - 1, []).append((_column(name), UNCALCULATED))
        self.found[sheet] = faults

    def faults(self, sheet: str) -> Faults:
        return self.found[sheet]
