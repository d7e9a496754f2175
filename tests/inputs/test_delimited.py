import hashlib
import os
import unicodedata

import pytest

from relcore.inputs import limits
from relcore.inputs.fields import Source
from relcore.inputs.schema import InputColumn, TableSchema

CLEAN = "part,hours,failures\nPompe à eau,1200.5,3\nValve,80,0\n"
ROWS = [["Pompe à eau", 1200.5, 3], ["Valve", 80, 0]]
HEAD = "part,hours,failures\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("separator", ",;\t|")
def test_any_encoding_line_end_and_separator(desk, encoding, end, separator):
    assert desk.rows(CLEAN.replace("\n", end).replace(",", separator).encode(encoding)) == ROWS
    assert not desk.warnings


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Fleet usage, Q4\nPart,all\n\n" + CLEAN,
        ",,,,,\n,,,part,hours,failures\n,,,Pompe à eau,1200.5,3\n,,,,,\n,,,Valve,80,0\n",
        " FAILURES ,Note,P/N,Flight_Hours (h)\n3,,Pompe à eau,1200.5\n0,x,Valve,80",
        'part, hours, failures\n"Pompe à eau" , "1200.5", 3\n Valve ,80.0, 0.0\n \n',
        HEAD + "Pompe à eau,1200.5,3,\nValve,80,0,\n",
        HEAD + "Pompe à eau,1200.5,3,\nValve,80,0\n",
        "part,hours,failures,\nPompe à eau,1200.5,3,\nValve,80,0,check this\n",
        'part,hours,failures,note\nPompe à eau,1200.5,3,"two\nlines"\nValve,80,0,12" long\n',
        HEAD + ",h,count\nPompe à eau,1200.5,3\nValve,80,0\n",
        ",Flight,\npart,hours,failures\nPompe à eau,1200.5,3\nValve,80,0\n",
        "part,Usage,\n,hours,failures\nPompe à eau,1200.5,3\nValve,80,0\n",
        HEAD + ",-,-\nPompe à eau,1200.5,3\nValve,80,0\n",
        "```csv\n" + CLEAN + "```\n",
        unicodedata.normalize("NFD", CLEAN),
        CLEAN.replace("Valve", "Valve\xa0\u200b") + "\x1a",
    ],
)
def test_an_ordinary_file_reads_as_the_clean_one(desk, text):
    assert desk.rows(text) == ROWS
    assert not desk.warnings


def test_a_first_row_that_looks_like_units_is_still_data(desk):
    schema = TableSchema("a.b", "", (InputColumn("activity", "name", "", required=True),))
    assert desk.read("activity,x\nCycles,\n", schema).activity.tolist() == ["Cycles"]
    assert desk.rows(HEAD + "ID,1000 h,100\n") == [["ID", 1000, 100]]


def test_names_are_spelt_as_typed(desk):
    names = ["00123", "123", "12E3", "NA", "null", "1.10", "1.1", "-", "#12", "=1+1"]
    assert desk.read(HEAD + "".join(f"{name},1,0\n" for name in names)).part.tolist() == names


def test_rows_that_are_not_data_are_counted(desk):
    text = HEAD + "A,1,0\n---,---,---\n# checked\n" + HEAD + "B,2,0\n\nPrinted on 3 May\n"
    assert desk.rows(text) == [["A", 1, 0], ["B", 2, 0]]
    assert [(rows, lines) for rows, lines, _ in desk.left_out] == [(1, n) for n in "3458"]
    assert desk.reader.inputs[0].rows_read == 6
    assert "row 8: taken as a note" in desk.warnings


def test_a_lone_cell_among_the_rows_is_not_a_note(desk):
    assert "row 4, column 'hours': The cell is empty" in desk.refusal(
        HEAD + "A,1,0\n\nFuel pump\nB,2,0\n"
    )


@pytest.mark.parametrize(
    "text",
    [
        HEAD + "A,1,0\nB,1,200,3\nC,1,0\n",
        "part,hours,failures,lot\nA,1,0,\nB,1,200,3,\nC,1,0,\n",
        "part,hours,failures,lot\nA,1,0,,\nB,1,200,3,,\nC,1,0,,\n",
        "part,hours,failures,\nA,1,0,\nB,1,200,3,\nC,1,0,\n",
    ],
)
def test_an_unquoted_comma_is_an_error_with_its_line(desk, text):
    desk.table(text)
    (problem,) = desk.problems()
    assert problem.line == 3
    assert "fields" in problem.message


def test_a_short_row_is_warned_of(desk):
    desk.read("part,hours,failures,cost\nA,1,0,5\nB,1,0\n")
    assert "row 3: fewer than the header's 4 fields" in desk.warnings


def test_lines_are_counted_through_a_cell_of_several(desk):
    assert "row 5," in desk.refusal('part,hours,failures,n\nA,1,0,"a\nb\nc"\nB,x,0,\n')


@pytest.mark.parametrize("rest", ["B,2,0,x\n", 'B,2,0,a "b" c\nC,1,1,\n', ""])
def test_an_open_quotation_never_eats_rows(desk, rest):
    assert "row 2: A quotation mark" in desk.refusal('part,hours,failures,n\nA,1,0,"x\n' + rest)


def test_one_column_with_decimal_commas(desk):
    schema = TableSchema("a.b", "", (InputColumn("hours", "number", "", required=True),))
    assert desk.read("Hours\n2,7\n10,3\n12\n", schema).hours.tolist() == [2.7, 10.3, 12]


def test_another_encoding_can_be_named(desk):
    assert desk.rows((HEAD + "Łożysko,1,0").encode("cp1250"), encoding="cp1250")[0][0] == "Łożysko"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (HEAD, "no rows"),
        ("Fan,5,1\n" + HEAD + "Valve,1,0", "row 2: The row above this header looks like data"),
        (HEAD + "A\0,1,0", "zero byte"),
        (HEAD + "A\x1b[0m,1,0", "control character"),
        (HEAD.encode() + "é,1,0\n".encode() + "è,1,0\n".encode("cp1252"), "row 3: The file mixes"),
        ("<html><p>part", "HTML"),
        (b"PK\x03\x04 not really", "damaged"),
        ("part,hrz,failures\nA,1,0", "columns: {hours: hrz}"),
        ("part,hours,Hours,failures\nA,1,2,0", "could each be hours"),
        ("P/N,Part number,hours,failures\nA,B,1,0", "columns: {part: P/N}"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(desk, content, words):
    assert words in desk.refusal(content)


def test_columns_and_exclude_take_an_export_as_it_is(desk):
    text = "Item No.,hours,Qty Removed,failures,Status\nA,5,1,9,ok\nB,5,2,9,VOID\nTotal,10,3,x,\n"
    columns = {"part": "item no", "failures": "Qty Removed"}
    exclude = {"part": ["TOTAL"], "status": "void"}
    assert desk.rows(text, columns=columns, exclude=exclude) == [["A", 5, 1]]
    assert [(rows, lines) for rows, lines, _ in desk.left_out] == [(1, "4"), (1, "3")]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"columns": {"prat": "part"}}, "Did you mean 'part'"),
        ({"columns": {"Item": "part"}}, "Put our name first"),
        ({"columns": {"lot": "Batch"}}, "no column 'Batch'"),
        ({"exclude": {"parts": ["A"]}}, "Did you mean 'part'"),
        ({"exclude": {"part": ["Pompe à eau", "Valve"]}}, "Every row is excluded"),
        ({"scale": {"part": 2}}, "`scale`"),
    ],
)
def test_a_mistake_in_the_mapping_is_named(desk, options, words):
    assert words in desk.refusal(CLEAN, **options)


def test_an_exclusion_that_matches_nothing_is_warned_of(desk):
    desk.read(CLEAN, exclude={"part": ["Vlave"]})
    assert "'Vlave', which no row" in desk.warnings


@pytest.mark.parametrize("header", ["Costs", "Repair cost"])
def test_an_optional_column_under_another_name_is_warned_of(desk, header):
    desk.read(f"part,hours,failures,{header}\nA,1,0,5\n")
    assert f"columns: {{cost: {header}}}" in desk.warnings


def test_the_audit_says_how_the_file_was_read(desk):
    data = "Title\nP/N;hours;failures;Remark\nÄ;1.200,5;0;x\n".encode("cp1252")
    desk.read(data)
    (record,) = desk.reader.inputs
    assert (record.file, record.sha256) == ("t.csv", hashlib.sha256(data).hexdigest())
    assert record.how_read == (
        "Windows-1252 text, separated by semicolons; header on row 2, under 1 title row; "
        "part from 'P/N'; hours with a decimal comma; not used: 'Remark'."
    )


@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_a_path_with_spaces_accents_and_backslashes(desk, form):
    (desk.folder / "Données T4").mkdir()
    (desk.folder / "Données T4" / "é.csv").write_text(CLEAN, encoding="utf-8")
    written = unicodedata.normalize(form, "Données T4\\é.csv")
    assert desk.rows([Source.model_validate(written, context={"folder": desk.folder})]) == ROWS


@pytest.mark.parametrize(
    ("name", "words"),
    [("usgae.csv", "Did you mean 'usage.csv'"), (".", "folder"), ("a\0", "opened")],
)
def test_a_path_that_is_not_a_file(desk, name, words):
    desk.source(CLEAN, name="usage.csv")
    assert words in desk.refusal([Source.model_validate(name, context={"folder": desk.folder})])


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_refused_rather_than_waited_for(desk):
    os.mkfifo(desk.folder / "p")
    assert "pipe" in desk.refusal([Source.model_validate("p", context={"folder": desk.folder})])


@pytest.mark.parametrize(
    ("limit", "value", "content"),
    [
        ("TABLE_BYTES", 20, CLEAN),
        ("ROWS", 1, CLEAN),
        ("ROWS", 1, HEAD + "A,1,0\n" * 200),
        ("COLUMNS", 2, CLEAN),
    ],
)
def test_past_a_limit_a_file_is_refused(desk, monkeypatch, limit, value, content):
    monkeypatch.setattr(limits, limit, value)
    assert "over the limit" in desk.refusal(content)


def test_an_endless_line_is_refused(desk):
    assert "too long" in desk.refusal(HEAD + "," * 1_200_000)


def test_a_log_of_a_million_rows(desk):
    columns = (InputColumn("part", "name", "", True), InputColumn("date", "date", "", True))
    block = "".join(f"P{n % 250},2026-03-{n % 28 + 1:02}\n" for n in range(1000))
    frame = desk.read("part,date\n" + block * 1000, TableSchema("a.b", "", columns))
    assert frame.part.value_counts().to_dict() == {f"P{n}": 4000 for n in range(250)}
