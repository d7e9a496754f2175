"""A small working assessment of all four methods, for a new user to edit."""

import csv
import datetime as dt
import io
import os
import re
from pathlib import Path

from relcore.errors import InputError, Problem
from relcore.inputs.schema import InputColumn
from relcore.methods import METHODS, method_module
from relcore.parameter_file.reference import schema_file
from relcore.shipped import shipped

PARAMETER_FILE, SCHEMA, WORKBOOK = "assessment.yml", "assessment.schema.json", "tables.xlsx"

_TABLE = re.compile(r"(?P<key>\w+): +(?P<file>[\w/-]+\.csv)(?P<gap> *)")


def init(folder: str | os.PathLike[str], *, spreadsheet: bool = False) -> Path:
    """Write the parameter file, its tables and its schema into `folder`; give the file's path.

    With `spreadsheet`, the tables are the sheets of one workbook. Nothing is overwritten: if any
    of the files is there already, none is written.
    """
    folder, source = Path(folder), shipped("parameters/starter")
    files = {
        path.relative_to(source).as_posix(): path.read_bytes()
        for path in sorted(source.rglob("*"))
        if path.is_file()
    }
    settings = files.pop(PARAMETER_FILE).decode()
    if spreadsheet:
        settings = _into_workbook(settings, files)
    files[SCHEMA] = schema_file().encode()
    files[PARAMETER_FILE] = f"# yaml-language-server: $schema={SCHEMA}\n{settings}".encode()
    _write_new(folder, files)
    return folder / PARAMETER_FILE


def _write_new(folder: Path, files: dict[str, bytes]) -> None:
    if taken := [name for name in files if os.path.lexists(folder / name)]:
        message = f"{', '.join(sorted(taken))} would be overwritten, so nothing was written."
        raise InputError([Problem(str(folder), message, "Choose a new or empty folder.")])
    written = []
    try:
        for name, data in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            with (folder / name).open("xb") as stream:
                written.append(folder / name)
                stream.write(data)
    except OSError as error:
        for path in written:
            path.unlink()
        message = f"The files cannot be written here: {error.strerror}."
        raise InputError([Problem(str(folder), message, "Choose another folder.")]) from None


def _into_workbook(settings: str, files: dict[str, bytes]) -> str:
    """Move each table that `settings` names from `files` to a sheet, and point at it there."""
    tables: dict[str, tuple[str, bytes]] = {}

    def to_sheet(match: re.Match[str]) -> str:
        if match["file"] not in files:
            return match[0]
        sheet = Path(match["file"]).stem
        tables[sheet] = match["key"], files[match["file"]]
        moved.add(match["file"])
        return f"{match['key']}: {{file: {WORKBOOK}, sheet: {sheet}}}{match['gap'][:2]}"

    moved: set[str] = set()
    settings = _TABLE.sub(to_sheet, settings)
    for name in moved:
        del files[name]
    files[WORKBOOK] = _workbook(tables)
    return settings


def _workbook(tables: dict[str, tuple[str, bytes]]) -> bytes:
    import xlsxwriter

    described = {
        (schema.key.split(".")[-1], column.name): column
        for method in METHODS
        for schema in method_module(method, "reading.load").SCHEMAS
        for column in schema.columns
    }
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"created": dt.datetime(2000, 1, 1)})
        heading = book.add_format({"bold": True, "bg_color": "#DDE6F0", "bottom": 1})
        # Text columns are formatted as text, or Excel would turn the part 00123 into 123.
        formats = {"text": "@", "date": "yyyy-mm-dd", "number": "General"}
        styles = {kind: book.add_format({"num_format": code}) for kind, code in formats.items()}
        for name, (key, data) in tables.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            rows = csv.reader(io.StringIO(data.decode()))
            for position, (header, *cells) in enumerate(zip(*filter(None, rows), strict=True)):
                column = described.get((key, header))
                kind = _kind(column, cells)
                width = min(60, max(map(len, (header, *cells))) + 3)
                sheet.set_column(position, position, width, styles[kind])
                sheet.write_string(0, position, header, heading)
                if column:
                    sheet.write_comment(0, position, column.meaning, {"width": 260})
                for row, cell in enumerate(cells, 1):
                    if cell and kind == "number":
                        sheet.write_number(row, position, float(cell))
                    elif cell and kind == "date":
                        sheet.write_datetime(row, position, dt.date.fromisoformat(cell))
                    elif cell:
                        sheet.write_string(row, position, cell)
    return stream.getvalue()


def _kind(column: InputColumn | None, cells: list[str]) -> str:
    if column and column.type in ("name", "text", "period"):
        return "text"
    if column and column.type == "date":
        return "date"
    numeric = all(re.fullmatch(r"(-?[\d.]+(e[-+]?\d+)?)?", cell, re.IGNORECASE) for cell in cells)
    return "number" if numeric else "text"
