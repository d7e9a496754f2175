import io
import re
import zipfile

import openpyxl
import pytest

from relcore.inputs import limits
from tests.inputs.workbooks import DAY, ERROR, HEADER, ROWS, ods, xls, xlsx

FORMATS = pytest.mark.parametrize("save", [xlsx, xls, ods])


@FORMATS
@pytest.mark.parametrize("at", [(0, 0), (4, 3)])
def test_a_table_anywhere_on_any_sheet(desk, save, at):
    frame = desk.read(save({"Notes": [["Read me"]], "Empty": [], "Q4": ROWS}, at))
    assert frame[HEADER[:4]].to_numpy().tolist() == [
        ["00123", 1.234, 3, 25000],
        ["123", 80, 0, 1.5],
    ]
    assert set(frame.date.dt.date) == {DAY}
    assert desk.reader.inputs[0].how_read.startswith(f"{save.__name__.upper()} sheet 'Q4'")


@FORMATS
def test_an_error_cell_is_not_taken_for_an_empty_one(desk, save):
    message = desk.refusal(save({"A & B": [*ROWS, ["B", 1, 0, ERROR]]}, (4, 3)))
    assert "sheet 'A & B', row 9, column 'cost': '#N/A'" in message


@FORMATS
def test_choosing_a_sheet(desk, save):
    book = save({"Q3": ROWS, "Q4": ROWS[:2]})
    assert "`sheet`" in desk.refusal(book)
    assert len(desk.read(book, sheet="q4")) == 1
    assert "'Q3' or 'Q4'" in desk.refusal(book, sheet="Removals")
    assert len(desk.read(save({"Old": ROWS, "Usage": ROWS[:2]}))) == 1


def test_a_hidden_sheet_is_passed_over(desk):
    assert len(desk.read(xlsx({"A": ROWS[:2], "B": ROWS}, then=lambda _, s: s.hide()))) == 1


@FORMATS
def test_text_in_a_sheet_may_be_ambiguous(desk, save):
    assert "`decimal`" in desk.refusal(save({"S": [HEADER, ["A", "1.234", 0]]}))


def test_a_formula_that_was_never_calculated(desk):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in (HEADER, ["A", 1, 0, "=B2*2"]):
        book.active.append(row)
    book.save(stream)
    assert "never calculated" in desk.refusal(stream.getvalue())


def test_merged_names_fill_their_rows_and_merged_numbers_are_refused(desk):
    rows = {"S": [HEADER, ["", 1, 0], ["", 2, 0], ["B", 3, 0]]}
    named = xlsx(rows, then=lambda _, sheet: sheet.merge_range("A2:A3", "A"))
    assert desk.read(named).part.tolist() == ["A", "A", "B"]
    rows = {"S": [HEADER, ["A", 1, 0], ["B", 2, 0]]}
    assert "merged" in desk.refusal(xlsx(rows, then=lambda _, s: s.merge_range("D2:D3", 5)))


def test_hours_stored_as_a_duration(desk):
    def duration(book, sheet):
        sheet.write_number("B2", 1250.5 / 24, book.add_format({"num_format": "[h]:mm"}))

    assert desk.rows(xlsx({"S": [HEADER, ["A", "", 0]]}, then=duration)) == [["A", 1250.5, 0]]


def test_dates_that_a_spreadsheet_half_converted(desk):
    desk.read(xlsx({"S": [*ROWS, ["B", 1, 0, 1, "13/04/2026"]]}))
    assert "swaps day and month" in desk.warnings


def test_a_stray_cell_in_the_far_corner_is_refused_before_loading(desk):
    assert "stray cell" in desk.refusal(xlsx({"S": ROWS}, then=lambda _, s: s.write("BAA20000", 1)))
    assert "stray cell" in desk.refusal(ods({"S": ROWS}, (1_000_000, 1000)))


def test_formatting_in_the_far_corner_is_harmless(desk):
    def bold(book, sheet):
        sheet.write_blank("BAA20000", None, book.add_format({"bold": True}))

    assert len(desk.read(xlsx({"S": ROWS}, then=bold))) == 2


def edited(data, member, old, new):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as before, zipfile.ZipFile(stream, "w") as after:
        assert re.search(old, before.read(member))
        for name in before.namelist():
            content = before.read(name)
            after.writestr(name, re.sub(old, new, content) if name == member else content)
    return stream.getvalue()


def test_cells_without_addresses_are_read_and_measured(desk, monkeypatch):
    data = edited(xlsx({"S": ROWS}), "xl/worksheets/sheet1.xml", rb' r="[A-Z]\d"', b"")
    assert len(desk.read(data)) == 2
    monkeypatch.setattr(limits, "SHEET_CELLS", 19)
    assert "4 rows by 5 columns" in desk.refusal(data, name="again.xlsx")


def test_merged_cells_and_durations_in_ods(desk):
    data = ods({"S": [HEADER, ["A", "PT1250H29M59.999999S", 0], ["", 2, 0]]})
    data = edited(data, "content.xml", rb"><text:p>A<", rb' table:number-rows-spanned="2"\g<0>')
    assert desk.rows(data) == [["A", 1250.5, 0], ["A", 2, 0]]


def test_spaces_that_ods_would_expand_count_as_unpacked(desk):
    data = edited(ods({"S": ROWS}), "content.xml", b"00123", b'<text:s text:c="2000000000"/>')
    assert "Unpacked" in desk.refusal(data)


def test_the_unpacked_size_is_limited(desk, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    assert "Unpacked" in desk.refusal(xlsx({"S": ROWS}))


@FORMATS
def test_a_workbook_cut_short(desk, save):
    assert "damaged" in desk.refusal(save({"S": ROWS})[:900])


def test_an_archive_that_is_not_a_workbook(desk):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("usage.csv", "part")
    assert "not an XLSX" in desk.refusal(stream.getvalue())
