"""Whatever is done to a file, reading it ends in a result or in our own error."""

import contextlib
import csv
import io
import shutil
import zipfile

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from relcore.errors import InputError
from relcore.parameter_file.check import check
from relcore.parameter_file.read import read_assessment
from relcore.parameter_file.resolved import dump_resolved
from relcore.shipped import shipped
from tests.inputs.workbooks import ROWS, ods, xls, xlsx

STARTER = shipped("parameters/starter")
TABLES = sorted(path.name for path in STARTER.glob("*.csv"))
SCRAPS = [
    *',;\t"\'\n\r\0-.%$#&*!:[]{}()\\ ', "é", "²", "٣", "\ufeff", "\u2028", "NaN", "1e999", "9" * 30,
    "0", "-1", "null", "#N/A", "TOTAL", "2026-13", "31/12/26", "0001-01-01", "1,5", " (days)", ": ",
    "\n  ", "<<: ", "- ", "\nextends: ", "\ndefaults: ", "\nscenarios: {a: {seed: []}}\n",
]  # fmt: skip
EDITS = st.lists(
    st.tuples(
        st.integers(0, 9973),
        st.sampled_from([0, 0, 1, 3, 12]),
        st.sampled_from(SCRAPS).map(str.encode) | st.binary(max_size=2),
    ),
    min_size=1,
    max_size=4,
)


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )


def mangle(data, edits):
    for place, cut, scrap in edits:
        at = place * 7919 % (len(data) + 1)
        data = data[:at] + scrap + data[at + cut :]
    return data


@contextlib.contextmanager
def result_or_our_error():
    try:
        yield
    except InputError as error:
        assert error.problems
        assert all(problem.file and problem.message for problem in error.problems)
        str(error).encode()


@pytest.fixture
def starter(tmp_path):
    return shutil.copytree(STARTER, tmp_path / "starter")


@seeded(30)
@given(name=st.sampled_from(TABLES), edits=EDITS)
def test_any_table_of_any_method(starter, name, edits):
    original = (STARTER / name).read_bytes()
    (starter / name).write_bytes(mangle(original, edits))
    try:
        with result_or_our_error():
            assessment = read_assessment(starter / "assessment.yml")
            others = [
                m for m in assessment.methods if f"'{name}'" not in repr(getattr(assessment, m))
            ]
            check(assessment.model_copy(update=dict.fromkeys(others)))
    finally:
        (starter / name).write_bytes(original)


@seeded(120)
@given(edits=EDITS)
def test_a_table_of_every_type(desk, edits):
    text = "P/N,Hours (h),failures,period,cost,date\n"
    text += 'A,"1,200.5",3,2026Q3,$5,13/01/2026\nB,8,0,2026Q4,,\n'
    with result_or_our_error():
        table = desk.table(mangle(text.encode(), edits))
        desk.reader.finish()
        assert (table.frame.hours >= 0).all()
        assert (
            len(table.frame) + sum(n for n, _, _ in desk.left_out)
            == desk.reader.inputs[0].rows_read
        )


@seeded(120)
@given(edits=EDITS)
def test_the_parameter_file(tmp_path, edits):
    lines = (STARTER / "assessment.yml").read_bytes().splitlines()
    path = tmp_path / "a.yml"
    path.write_bytes(mangle(b"\n".join(line.partition(b"#")[0].rstrip() for line in lines), edits))
    with result_or_our_error():
        text = dump_resolved(read_assessment(path), lambda file: file.written)
        path.write_bytes(text.encode())
        try:
            assert dump_resolved(read_assessment(path), lambda file: file.written) == text
        except InputError as error:
            pytest.fail(f"The resolved file cannot be read back: {error}")


@pytest.mark.parametrize("save", [xlsx, xls, ods])
@seeded(40)
@given(edits=EDITS)
def test_a_workbook(desk, save, edits):
    data = save({"S": ROWS})
    if save is xls:
        for place, _, scrap in edits:
            data = mangle(data, [(place, len(scrap), scrap)])
    else:
        stream = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream, "w") as new:
            for name in old.namelist():
                cells = name.endswith(("sheet1.xml", "content.xml"))
                new.writestr(name, mangle(old.read(name), edits * cells))
        data = stream.getvalue()
    with result_or_our_error():
        table = desk.table(data)
        desk.reader.finish()
        assert (table.frame.hours >= 0).all()


@seeded(50)
@given(
    rows=st.lists(
        st.tuples(
            st.from_regex(r"\A[0-9A-Cé][0-9,;\"/.E]{0,5}[0-9]\Z"),
            st.integers(0, 10**9),
            st.integers(0, 999),
        ),
        min_size=1,
        max_size=5,
        unique_by=lambda row: row[0],
    ),
    separator=st.sampled_from(",;\t"),
    marks=st.sampled_from([",.", ".,", " ,", " ."]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    order=st.permutations(range(3)),
    margin=st.integers(0, 3),
)
def test_however_it_is_saved_a_table_reads_the_same(
    desk, rows, separator, marks, encoding, order, margin
):
    local = str.maketrans(",.", marks)
    cells = [(part, f"{cents / 100:,.2f}".translate(local), count) for part, cents, count in rows]
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=separator)
    writer.writerows([["Usage, by part"]] * margin)
    for row in [("Part No.", "HOURS", "Removals"), *cells]:
        writer.writerow([""] * margin + [row[n] for n in order])
    expected = [[part, cents / 100, count] for part, cents, count in rows]
    assert desk.rows(stream.getvalue().encode(encoding)) == expected
