import os
import shutil
import subprocess
import time
import zipfile
from types import SimpleNamespace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from relcore.editions.edition import Edition
from relcore.parameter_file.read import read_assessment
from relcore.report.workbook import tables as workbook_tables
from relcore.report.workbook.cells import number_format
from relcore.report.workbook.write import write_workbook
from relcore.results import Caution, Column, Headline, Result, ResultTable
from tests.editions.fleet import compute, issue, write_fleet

HOSTILE = [
    "=1+1",
    "+1",
    "@x",
    "{=1+1}",
    "http://example.org",
    "<r>a</r>",
    "007",
    "<script>",
    "泵",
    " a&b ",
]
MARKING = "=R&G &[Picture] <internal>"
HEADER, FIRST = 4, 5


def workbook_of(tmp_path, tables, name="workbook.xlsx"):
    result = Result(
        method="components",
        finding="",
        summary={},
        tables=tables,
        headlines=(Headline("cost", "=2+2", 41187.29, "money", "USD", 4e4, None, verdict="met"),),
        warnings=(Caution("=3+3"),),
    )
    parameters = write_fleet(tmp_path, program="=4+4", report={"marking": MARKING})
    (tmp_path / "inputs").mkdir(exist_ok=True)
    edition = SimpleNamespace(
        assessment=read_assessment(parameters),
        results={"components": result},
        folder=tmp_path,
        previous=None,
        changes={},
        scenarios={"=5+5": {"components": result}},
    )
    write_workbook(edition, tmp_path / name)
    return tmp_path / name


def table_of(frame, totals=(), **columns):
    frame = pd.DataFrame(frame)
    return ResultTable("=6+6", frame, {name: Column(name) for name in frame} | columns, totals)


def body(sheet):
    return [list(row) for row in sheet.iter_rows(min_row=FIRST, values_only=True)]


def test_text_is_never_a_formula_or_a_link(tmp_path):
    book = openpyxl.load_workbook(workbook_of(tmp_path, {"parts": table_of({"=part": HOSTILE})}))
    assert [row[0] for row in body(book["Components parts"])] == HOSTILE
    assert not any(cell.hyperlink for row in book["Components parts"] for cell in row)
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)


def test_text_that_looks_like_an_escape_and_a_table_of_gaps_come_back_whole(tmp_path):
    texts = ["_x0041_", "_x005F_", "a\r\nb", "\tc", "]]>"]
    tables = {"parts": table_of({"part": texts}), "gaps": table_of({"cost": [np.nan, np.inf]})}
    book = CalamineWorkbook.from_path(workbook_of(tmp_path, tables))
    parts, gaps = (
        book.get_sheet_by_name(f"Components {key}", load_merged_cells=False).to_python()
        for key in tables
    )
    assert [row[0] for row in parts[HEADER:]] == texts
    assert len(gaps) == HEADER


def test_every_sheet_is_listed_and_marked_on_screen_and_in_print(tmp_path):
    long = "a_name_that_is_far_too_long_for_a_sheet"
    tables = {f"{long}_1": table_of({"a": []}), f"{long}_2": table_of({})}
    book = openpyxl.load_workbook(workbook_of(tmp_path, tables))
    linked = [cell.hyperlink.location for row in book["Contents"] for cell in row if cell.hyperlink]
    assert linked == [f"'{name}'!A1" for name in book.sheetnames[1:]]
    assert len(linked) == 4
    assert body(book["Contents"])[0][1:5] == ["=2+2", 41187.29, "USD", 40000]
    for sheet in book:
        assert sheet["A1"].value == MARKING
    with zipfile.ZipFile(tmp_path / "workbook.xlsx") as archive:
        for number in range(1, 6):
            xml = archive.read(f"xl/worksheets/sheet{number}.xml").decode().replace("\u2060", "")
            assert "=R&amp;&amp;G &amp;&amp;[Picture] &lt;internal&gt;</oddHeader>" in xml


def test_values_keep_their_types_and_precision(tmp_path):
    frame = {
        "rate": [1 / 3e7, np.nan],
        "stock": pd.array([None, 2], dtype="Int64"),
        "best": [True, False],
        "day": pd.to_datetime(["2026-01-31", None]),
    }
    book = openpyxl.load_workbook(workbook_of(tmp_path, {"parts": table_of(frame)}))
    assert body(book["Components parts"]) == [
        [pytest.approx(1 / 3e7, rel=1e-15), None, "yes", pd.Timestamp("2026-01-31")],
        [None, 2, "no", None],
    ]


@pytest.mark.parametrize(
    ("kind", "places", "value", "pattern"),
    [
        ("money", 0, 41187.29, "#,##0"),
        ("money", 0, 0.0, "#,##0"),
        ("money", 2, 0.004, "#,##0.0000"),
        ("number", 2, -3e-9, "0.00E+00"),
        ("percent", 1, 0.904, "#,##0.0%"),
        ("percent", 1, 0.99996, "#,##0.0000%"),
        ("year", 0, 2031, "0"),
    ],
)
def test_no_value_is_shown_as_nothing_or_as_certainty(kind, places, value, pattern):
    assert number_format(kind, places, value) == pattern


def test_a_table_too_long_for_a_sheet_says_so_and_has_no_total(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook_tables, "MOST_ROWS", 2)
    path = workbook_of(tmp_path, {"parts": table_of({"cost": [1, 2, 3]}, ("cost",))})
    sheet = openpyxl.load_workbook(path)["Components parts"]
    assert sheet["A3"].value.startswith("The first 2 of the 3 rows")
    assert body(sheet) == [[1], [2]]


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="needs to set the time zone")
def test_the_bytes_do_not_depend_on_the_time_or_its_zone(tmp_path, monkeypatch):
    tables = {"parts": table_of({"part": HOSTILE})}
    first = workbook_of(tmp_path, tables, "first.xlsx")
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "XXX-13")
        time.tzset()
        second = workbook_of(tmp_path, tables, "second.xlsx")
    time.tzset()
    assert first.read_bytes() == second.read_bytes()
    assert openpyxl.load_workbook(first).properties.created == pd.Timestamp("2026-12-31")


def recalculated(tmp_path, books):
    """Saving with openpyxl drops every cached value, so LibreOffice has to work each one out."""
    paths = [tmp_path / f"book-{number}.xlsx" for number in range(len(books))]
    for book, path in zip(books, paths, strict=True):
        book.save(path)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "done", *paths]
    environment = os.environ | {"HOME": str(tmp_path)}
    subprocess.run(
        command, cwd=tmp_path, env=environment, check=True, capture_output=True, timeout=300
    )
    return [openpyxl.load_workbook(tmp_path / "done" / path.name, data_only=True) for path in paths]


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_redoes_the_update_and_the_cost_from_the_inputs(tmp_path):
    edition = Edition(issue(write_fleet(tmp_path), tmp_path / "out", compute))
    result = edition.results["components"]
    write_workbook(edition, tmp_path / "workbook.xlsx")
    book, edited = (openpyxl.load_workbook(tmp_path / "workbook.xlsx") for _ in range(2))
    key, table = next((k, t) for k, t in result.tables.items() if workbook_tables.is_live(t))
    name, columns = f"Components {key.replace('_', ' ')}", list(table.frame.columns)
    row = table.frame["part"].tolist().index("Radar")
    edited[name].cell(FIRST + row, columns.index("failures") + 1).value += 10

    book, edited = recalculated(tmp_path, [book, edited])
    *rows, totals = body(book[name])
    for at, column in enumerate(columns):
        if table.columns[column].formula:
            assert [r[at] for r in rows] == pytest.approx(table.frame[column].tolist(), abs=1e-9)
    at = next(columns.index(c) for c in table.totals if "cost" in c and table.columns[c].formula)
    assert totals[at] == pytest.approx(result.summary["cost_per_hour"], rel=1e-12)
    # With a spread of 1.5, alpha is 2 + 1/1.5², and beta is the estimate times (alpha - 1).
    beta = 250 * (1 + 1 / 1.5**2) + 3100
    assert body(edited[name])[-1][at] - totals[at] == pytest.approx(9000 * 10 / beta, rel=1e-9)
