"""A log that grows by exports, with late, corrected and repeated records."""

from dataclasses import replace

import openpyxl
import pytest

from relcore.inputs.fields import Source
from relcore.inputs.schema import InputColumn, TableSchema

LOG = TableSchema(
    "components.removals",
    "",
    (InputColumn("part", "name", "", True), InputColumn("date", "date", "", True)),
    identity=("part", "date"),
)
JULY = "WO,Part,Date,Status\n007,A,2026-06-04,Done\n8,A,2026-07-10,Done\n9,B,2026-07-31,Done\n"
LATE = "WO,Part,Date,Status\n10,B,2026-06-02,Done\n11,A,2026-08-20,Done\n"


@pytest.fixture
def two(desk):
    return lambda first, second, **options: [
        desk.source(first, "a.csv"),
        desk.source(second, "b.csv", **options),
    ]


def test_a_late_record_is_refused_with_the_key_that_takes_it(desk, two):
    assert "`key: WO`" in desk.refusal(two(JULY, LATE), LOG)
    assert len(desk.read(two(JULY, LATE, key="WO"), LOG)) == 5
    assert len(desk.read(two(JULY, LATE, adds=True), LOG)) == 5
    assert not desk.warnings


def test_replaces_says_what_it_loses(desk, two):
    assert len(desk.read(two(JULY, LATE, replaces=True), LOG)) == 2
    (caution,) = desk.reader.warnings
    assert caution.serious
    assert "a.csv, rows 2-4" in caution.text and "`key: WO`" in caution.text


def test_replaces_is_quiet_where_every_row_is_restated(desk, two):
    assert len(desk.read(two(JULY, JULY + "12,A,2026-08-01,Done\n", replaces=True), LOG)) == 4
    assert not desk.warnings


def test_a_row_that_a_third_file_drops_is_not_said_to_be_kept(desk):
    texts = ["A,2026-01-02\n", "B,2026-01-04\nB,2026-06-20\n", "B,2026-01-01\nB,2026-06-30\n"]
    files = [
        desk.source("part,date\n" + t, f"{n}.csv", replaces=n > 0) for n, t in enumerate(texts)
    ]
    assert desk.read(files, LOG).part.tolist() == ["B", "B"]
    assert "kept" not in desk.warnings


@pytest.mark.parametrize(
    "correction",
    [
        "WO,Part,Date\n007,C,2026-06-05\n",
        "Export of 1 September\n\ndate;wo;part\n5 June 2026;7;C\n",
        'wo\tpart\tdate\n="007"\tC\t20260605\n',
        "WO,Part,Date\n7.0,C,2026-06-05\n",
    ],
)
def test_a_correction_replaces_its_record_however_it_is_written(desk, two, correction):
    frame = desk.read(two(JULY, correction, key="wo"), LOG)
    assert frame.part.tolist() == ["A", "B", "C"]
    assert str(frame.date.iloc[-1].date()) == "2026-06-05"
    assert desk.left_out == [(1, "2", "replaced by a later row with the same 'WO', in b.csv")]


def test_a_correction_mends_a_cell_that_could_not_be_read(desk, two):
    bad = JULY.replace("2026-07-10", "2026-07-41")
    assert len(desk.read(two(bad, "WO,Part,Date\n8,A,2026-07-14\n", key="WO"), LOG)) == 3


def test_a_record_that_is_later_voided_no_longer_counts(desk, two):
    void = "WO,Part,Date,Status\n9,B,2026-07-31,Void\n"
    files = two(JULY, void, key="WO", exclude={"Status": "Void"})
    assert desk.read(files, LOG).part.tolist() == ["A", "A"]


def test_one_work_order_with_two_parts_is_questioned(desk):
    text = "WO,Part,Date\n1,A,2026-07-01\n1,B,2026-07-01\n"
    assert len(desk.read(text, LOG, key="WO")) == 1
    assert desk.reader.warnings[0].serious and "add part to `key`" in desk.warnings
    assert len(desk.read(text, LOG, key=["WO", "part"])) == 2


def test_rows_with_no_key_all_count(desk):
    assert len(desk.read("WO,Part,Date\n,A,2026-07-01\n,A,2026-07-02\n", LOG, key="WO")) == 2
    assert "rows 2-3: 'WO' is empty" in desk.warnings


def test_a_key_that_the_file_lacks(desk):
    assert "no column 'Job', which `key` names" in desk.refusal(JULY, LOG, key="Job")


def test_a_period_in_a_key_is_one_period_in_any_spelling(desk, two):
    old = "part,hours,failures,period\nA,1,0,2026Q1\nB,2,0,2026Q1\n"
    new = "part,hours,failures,period\na,5,0,Q1 2026\n"
    assert desk.read(two(old, new, key=["part", "period"])).hours.tolist() == [2, 5]
    assert desk.read(two(old, new, replaces=True)).hours.tolist() == [5]
    assert "a.csv, row 3: these records were dropped" in desk.warnings


def test_rows_are_duplicates_only_if_every_column_agrees(desk, two):
    other = "Status;Date;Part;WO\ndone;31/07/2026;B;{}\n"
    assert len(desk.read(two(JULY, other.format(10)), LOG)) == 4
    assert "same row" in desk.refusal(two(JULY, other.format(9)), LOG)


def test_adds_sums_a_second_row_for_one_period(desk, two):
    head = "part,hours,failures,period\n"
    files = two(head + "A,10,1,2026Q1\n", head + "A,0,2,2026Q1\nB,5,0,2026Q1\n", adds=True)
    frame = desk.read(files, replace(desk.usage, unique=True))
    assert frame[["hours", "failures"]].to_numpy().tolist() == [[10, 3], [5, 0]]


def test_one_workbooks_sheets_may_cover_the_same_dates(desk):
    book = openpyxl.Workbook()
    for name in ("Pumps", "Valves"):
        sheet = book.create_sheet(name)
        for row in (["part", "date"], [name, "2026-01-05"], [name, "2026-03-05"]):
            sheet.append(row)
    book.save(desk.folder / "log.xlsx")
    sheets = [
        Source.model_validate({"file": "log.xlsx", "sheet": name}, context={"folder": desk.folder})
        for name in ("Pumps", "Valves")
    ]
    assert desk.read(sheets, LOG).part.tolist() == ["Pumps", "Pumps", "Valves", "Valves"]
