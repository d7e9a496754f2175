"""Exports in other shapes, formats and words, and those that could be misread in silence."""

import datetime as dt
import io

import pytest
import xlsxwriter
import xlwt
from arro3.core import Array, DataType, Table
from arro3.io import write_parquet

from relcore.inputs.schema import InputColumn, TableSchema

ROWS = [["007", 32.25, 1], ["B", 10.25, 2]]


def workbook(rows, formats=None, **options):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, options) as book:
        sheet = book.add_worksheet()
        styles = {at: book.add_format({"num_format": f}) for at, f in (formats or {}).items()}
        for line, row in enumerate(rows):
            for at, cell in enumerate(row):
                sheet.write(line, at, cell, styles.get(at))
    return stream.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        "part,hours,2026-01,2026-02,Total\nA,9,1,2,3\nB,9,0,4,4\n",
        "Removals by month\n\nPART;HOURS;Jan 2026;Feb-26;Mar-26\nA;9;1;2;\nB;9;0;4;\n",
        "failures 2026-01\tfailures 2026-02\tpart\thours\n1\t2\tA\t9\n0\t4\tB\t9\n",
    ],
)
def test_a_column_for_each_period(desk, text):
    frame = desk.read(text, periods_across="failures")
    found = [(row.part, str(row.period), row.failures) for row in frame.itertuples()]
    assert found == [
        ("A", "2026-01", 1),
        ("A", "2026-02", 2),
        ("B", "2026-01", 0),
        ("B", "2026-02", 4),
    ]


def test_columns_of_periods_that_need_a_word_from_the_user(desk):
    text = "part,hours,2026-01,2026-02\nA,9,1,\nB,9,0,4\n"
    assert "`periods_across: failures`" in desk.refusal(text)
    assert "row 2, column 'failures': Under '2026-02'" in desk.refusal(
        text, periods_across="failures"
    )
    zeros = desk.read(text, periods_across="failures", values={"failures": {"": 0}})
    assert zeros.failures.tolist() == [1, 0, 0, 4]
    assert len(desk.read(text, periods_across="failures", exclude={"failures": ""})) == 3
    slip = "part,hours,2026-01,Febry 26,2026-03\nA,9,1,2,3\n"
    assert "'Febry 26' stands among the periods" in desk.refusal(slip, periods_across="failures")


def test_constants(desk):
    assert desk.rows("hours,failures\n5,1\n", constants={"part": "A"}) == [["A", 5, 1]]
    assert "`constants: {part: VALUE}`" in desk.refusal("hours,failures\n5,1\n")
    assert "so does the column" in desk.refusal(
        "part,hours,failures\nB,5,1\n", constants={"part": "A"}
    )


@pytest.mark.parametrize(
    "cells", [["F", "S"], ["Failed", "Censored"], ["failure", "suspension"], ["f", "c"]]
)
@pytest.mark.parametrize("header", ["failed", "State", "Censoring"])
def test_the_words_of_life_data(desk, cells, header):
    source = {"columns": {"failed": header}}
    assert desk.values("flag", cells, name="failed", header=header, source=source) == [1, 0]


@pytest.mark.parametrize("header", ["CNSR", "cens", "Censored", "is_suspended"])
def test_a_censoring_flag_is_refused_until_its_values_are_given(desk, header):
    options = {"name": "failed", "header": header, "source": {"columns": {"failed": header}}}
    assert "`values: {failed: {0: yes, 1: no}}`" in desk.refused("flag", ["0", "1"], **options)
    options["source"]["values"] = {"failed": {0: True, 1: False}}
    assert desk.values("flag", ["0", "1.0"], **options) == [1, 0]


@pytest.mark.parametrize(
    "header", ["kilohours", "KHours", "kilo-hours", "HoursThousands", "hrs1000"]
)
def test_a_multiplier_inside_a_word(desk, header):
    rows = desk.rows(f"part,{header},failures\nA,0.5,1\n", columns={"hours": header})
    assert rows == [["A", 500, 1]]


def test_a_multiplier_among_unknown_words_is_refused(desk):
    text = "part,testkilohours,failures\nA,0.5,1\n"
    assert "scale" in desk.refusal(text, columns={"hours": "testkilohours"})


HTML = """<html><body><table><tr><td>Menu</table>
<TABLE><tr><td colspan=3>Usage<tr><th>Part<th>Hours<th>Failures
<tr><td>007</td><td x:num="32.25">32</td><td><b>1</b></td><tr><td>&nbsp;B<td>10.25<td>2</TABLE>"""
XML = """<?xml version="1.0"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"
 xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet ss:Name="S"><Table>
<Row ss:Index="2"><Cell><Data ss:Type="String">part</Data></Cell>
<Cell ss:Index="3"><Data ss:Type="String">hours</Data></Cell>
<Cell><Data ss:Type="String">failures</Data></Cell></Row>
<Row><Cell ss:MergeAcross="1"><Data ss:Type="String">007</Data></Cell>
<Cell><Data ss:Type="DateTime">1900-01-01T08:15:00.000</Data></Cell>
<Cell><Data ss:Type="Number">1</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">B</Data></Cell><Cell/>
<Cell><Data ss:Type="Number">10.25</Data></Cell><Cell><Data ss:Type="Number">2</Data></Cell></Row>
</Table></Worksheet></Workbook>"""
WRAPPED = '="part",hours,failures\n="007",32.25,1\n"=""B""",="10.25",2\n'


@pytest.mark.parametrize("text", [HTML, XML, WRAPPED], ids=["html", "xml", "wrapped"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_exports_that_are_named_xls(desk, text, encoding):
    assert desk.rows(text.encode(encoding), name="export.xls") == ROWS


def test_parquet(desk):
    kinds = {"part": DataType.string(), "hours": DataType.float64(), "failures": DataType.int64()}
    columns = zip(kinds.items(), zip(*ROWS, strict=True), strict=True)
    table = Table.from_pydict({name: Array(list(cells), kind) for (name, kind), cells in columns})
    write_parquet(table, desk.folder / "made.parquet")
    data = (desk.folder / "made.parquet").read_bytes()
    assert desk.rows(data) == ROWS
    assert "Parquet file is damaged" in desk.refusal(data[:30] + data[-4:])


@pytest.mark.parametrize("code", ["h:mm", "[h]:mm", "hh:mm:ss", 20])
@pytest.mark.parametrize("date_1904", [False, True])
def test_hours_in_clock_cells(desk, code, date_1904):
    hours = [10.25, 24, 32.25, 1440, 2650.5]
    rows = [["part", "hours", "failures"], *([f"P{h}", h / 24, 0] for h in hours)]
    assert desk.read(workbook(rows, {1: code}, date_1904=date_1904)).hours.tolist() == hours


def test_hours_in_an_old_workbooks_clock_cells(desk):
    book, stream = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("S")
    for at, (head, cell) in enumerate([("part", "A"), ("hours", 32.25 / 24), ("failures", 0)]):
        sheet.write(0, at, head)
        sheet.write(1, at, cell, xlwt.easyxf(num_format_str="h:mm" if at == 1 else "General"))
    book.save(stream)
    assert desk.rows(stream.getvalue()) == [["A", 32.25, 0]]


def test_hours_shown_as_a_date_are_not_taken_for_a_clock(desk):
    rows = [["part", "hours", "failures"], ["A", 1250, 0]]
    assert "is not a number" in desk.refusal(workbook(rows, {1: "yyyy-mm-dd"}))


def test_day_numbers_in_a_1904_workbook(desk):
    day = (dt.date(2026, 3, 14) - dt.date(1904, 1, 1)).days
    rows = [["part", "hours", "failures", "date", "period"], ["A", 1, 0, day, day]]
    (row,) = desk.read(workbook(rows, date_1904=True)).itertuples()
    assert row.date.date() == row.period.start == dt.date(2026, 3, 14)


def test_a_formula_that_stores_only_a_zero(desk):
    message = desk.refusal(workbook([["part", "hours", "failures"], ["A", 10, "=20+20"]]))
    assert "row 2, column 'failures': The formula was never calculated" in message


@pytest.mark.parametrize(
    "rows",
    [
        'A,1,0,Shop\nB,2,0,"\nC,3,0,"\n',
        'A,1,0,Shop\n",2,0,x\n",3,0,y\n',
        'A,1,0,Shop\n",",0,x\n',
        'A,1,0,Shop\n"""",2,0,x\n',
        "A,1,0,Shop\n〃,2,0,x\n",
    ],
)
def test_ditto_marks_are_refused_by_name(desk, rows):
    message = desk.refusal("part,hours,failures,where\n" + rows)
    assert "ditto mark" in message and "row 3" in message.replace("line", "row")


def test_divider_rows_get_the_exact_setting(desk):
    text = "part,hours,failures\nJanuary,,\nA,1,0\n"
    assert "`exclude: {hours: ['']}`" in desk.refusal(text)
    assert desk.rows(text, exclude={"hours": [""]}) == [["A", 1, 0]]


def test_the_part_taken_off_is_the_one_charged(desk):
    assert desk.rows("P/N On,P/N Off,hours,failures\nNew,Old,1,1\n") == [["Old", 1, 1]]
    assert "ITS HEADER" in desk.refusal("P/N On,hours,failures\nNew,1,1\n")


@pytest.mark.parametrize(
    ("header", "row", "advice"),
    [
        ("Hourz", "5", "Hourz"),
        ("Hours P,Hours Q", "5,6", "ITS HEADER"),
        ("House", "x", "ITS HEADER"),
    ],
)
def test_only_the_one_plausible_column_is_suggested(desk, header, row, advice):
    assert f"{{hours: {advice}}}" in desk.refusal(f"part,failures,{header}\nA,0,{row}\n")


def test_rows_that_an_unused_column_tells_apart(desk):
    columns = (
        InputColumn("period", "period", "", True),
        InputColumn("tail", "name", "", hints=("reg",)),
    )
    schema = TableSchema("a.b", "", columns, identity=("period", "tail"), unique=True)
    assert "`columns: {tail: Reg}`" in desk.refusal("Reg,period\nN1,2026\nN2,2026\n", schema)
