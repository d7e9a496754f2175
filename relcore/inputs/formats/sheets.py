"""Workbooks: XLSX and ODS through calamine, XLS through xlrd, and those that are markup."""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import islice
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from relcore.inputs.files import Unreadable
from relcore.inputs.formats.grid import COMPOUND, MERGED, ZIP, Grid, Row, SheetDate, SheetNumber
from relcore.inputs.formats.ods_survey import OdsSurvey
from relcore.inputs.formats.records import clock
from relcore.inputs.formats.sheet_survey import (
    LONGEST_CLOCK,
    Faults,
    Merged,
    check_unpacked,
    is_clock,
)
from relcore.inputs.formats.xlsx_survey import XlsxSurvey
from relcore.inputs.spelling import did_you_mean, fold, quote, quoted


@dataclass(frozen=True)
class _Sheet:
    values: Callable[[], Iterator[list[Any]]]
    """From the first row, and from the column `left`."""
    left: int
    merged: list[Merged]
    faults: Faults


@dataclass(frozen=True)
class _Workbook:
    format: str
    visible: dict[str, bool]
    load: Callable[[str], _Sheet]
    from_1904: bool = False


def sheet_grids(data: bytes, wanted: str | None) -> list[Grid]:
    """The sheet named, or else every visible one."""
    with _damage():
        workbook = {ZIP: _zipped, COMPOUND: _xls}.get(data[:4], _marked_up)(data)
    names = list(workbook.visible)
    if wanted is None:
        chosen = [name for name in names if workbook.visible[name]]
    else:
        chosen = [wanted] if wanted in names else [n for n in names if fold(n) == fold(wanted)]
        if not chosen:
            raise Unreadable(
                f"There is no sheet {quote(wanted)}.",
                f"{did_you_mean(wanted, names)}Set `sheet` to {quoted(names, last='or')}.",
            )
    if not chosen:
        raise Unreadable("The workbook has no visible sheet.", "Name one with `sheet`.")
    load = lru_cache(maxsize=1)(workbook.load)
    return [
        Grid(
            partial(_rows, load, name),
            f"{workbook.format} sheet {quote(name)}",
            sheet=name,
            from_1904=workbook.from_1904,
        )
        for name in chosen
    ]


def _zipped(data: bytes) -> _Workbook:
    archive = zipfile.ZipFile(io.BytesIO(data))
    check_unpacked(sum(member.file_size for member in archive.infolist()))
    names = archive.namelist()
    if "content.xml" not in names and "xl/workbook.xml" not in names:
        message = "This archive is not an XLSX or ODS workbook."
        raise Unreadable(message, "Save the table as XLSX or CSV.")
    is_xlsx = "xl/workbook.xml" in names
    found = XlsxSurvey(archive) if is_xlsx else OdsSurvey(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def load(name: str) -> _Sheet:
        found.check_size(name)
        sheet = book.get_sheet_by_name(name, load_merged_cells=is_xlsx)
        if sheet.start is None:
            return _Sheet(lambda: iter(()), 0, [], {})
        # Calamine keeps the empty rows above a table, and drops the empty columns to its left.
        merged = found.merged(name) if isinstance(found, OdsSurvey) else sheet.merged_cell_ranges
        return _Sheet(sheet.iter_rows, sheet.start[1], merged, found.faults(name))

    sheets = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
    visible = {sheet.name: sheet.visible == SheetVisibleEnum.Visible for sheet in sheets}
    return _Workbook(found.format, visible, load, found.from_1904)


def _marked_up(data: bytes) -> _Workbook:
    from relcore.inputs.formats import markup

    text = data.decode()
    is_xml = re.search(r"<(\w+:)?Workbook\b[^>]*office:spreadsheet", text[:5000])
    tables = markup.xml_sheets(text) if is_xml else markup.html_tables(text)
    if not tables:
        raise Unreadable("This is HTML or XML with no table in it.", "Save it as XLSX or CSV.")

    def load(name: str) -> _Sheet:
        return _Sheet(lambda: iter(tables[name].rows), 0, tables[name].merged, {})

    visible = dict.fromkeys(tables, True)
    return _Workbook("XML" if is_xml else "HTML", visible, load, "Date1904" in text[:5000])


def _xls(data: bytes) -> _Workbook:
    """Unlike calamine, xlrd tells an error cell from an empty one."""
    import xlrd

    # An XLSX file with a password is stored in the same kind of container as an XLS one.
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise Unreadable("The workbook has a password.", "Save a copy without one.")
    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
    )

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR")
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2e6:
            code = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
            if "[h" in code.lower() or cell.value < (LONGEST_CLOCK if is_clock(code) else 1):
                return dt.timedelta(days=cell.value)
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def load(name: str) -> _Sheet:
        sheet = book.sheet_by_name(name)
        merged = [
            ((top, left), (end - 1, right - 1)) for top, end, left, right in sheet.merged_cells
        ]
        return _Sheet(lambda: (list(map(value, row)) for row in sheet.get_rows()), 0, merged, {})

    visible = {sheet.name: not sheet.visibility for sheet in book.sheets()}
    return _Workbook("XLS", visible, load, bool(book.datemode))


@contextmanager
def _damage() -> Iterator[None]:
    try:
        yield
    except (Unreadable, KeyboardInterrupt, SystemExit):
        raise
    # A panic in calamine's Rust is not an Exception.
    except BaseException:
        message = "The file is damaged, has a password, or is not an XLSX, XLS or ODS workbook."
        raise Unreadable(message, "Open it in a spreadsheet program and save it again.") from None


def _rows(load: Callable[[str], _Sheet], name: str) -> Iterator[Row]:
    with _damage():
        sheet = load(name)
        values = sheet.values()
    margin = [""] * sheet.left
    merges: dict[int, list[tuple[int, int]]] = {}
    for (top, left), (bottom, _) in sheet.merged:
        if bottom > top:
            merges.setdefault(top, []).append((left, bottom))
    carried: dict[int, tuple[str, int]] = {}
    known: dict[Any, str] = {}

    index = 0
    while True:
        with _damage():
            batch = list(islice(values, 100))
        if not batch:
            return
        for row in batch:
            cells = margin + [v if type(v) is str else _cell(v, known) for v in row]
            for column, text in sheet.faults.get(index, ()):
                cells += [""] * (column + 1 - len(cells))
                cells[column] = text
            if carried:
                carried = {c: held for c, held in carried.items() if held[1] >= index}
                for column, (text, _) in carried.items() if any(cells) else ():
                    cells += [""] * (column + 1 - len(cells))
                    cells[column] = text
            for column, bottom in merges.get(index, ()):
                if column < len(cells):
                    # A name merged down its rows belongs to each; a number might be their sum.
                    text = cells[column]
                    carried[column] = (MERGED if isinstance(text, SheetNumber) else text, bottom)
            index += 1
            yield index, cells


def _cell(value: Any, known: dict[Any, str]) -> str:
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if (text := known.get(value)) is not None:
        return text
    if isinstance(value, int | float):
        whole = abs(value) < 1e18 and value == int(value)
        text = SheetNumber(int(value) if whole else repr(value))
    elif isinstance(value, dt.datetime) and value.time() == dt.time():
        text = SheetDate(value.date())
    elif isinstance(value, dt.date):
        text = SheetDate(value.isoformat())
    elif isinstance(value, dt.timedelta):
        text = clock(value)
    else:
        text = str(value)
    known[value] = text
    return text
