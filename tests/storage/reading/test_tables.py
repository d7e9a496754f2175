import pytest
from pytest import approx

from relcore import read_assessment
from relcore.errors import InputError
from relcore.inputs.reader import Reader
from relcore.parameter_file.check import check
from relcore.storage.reading.load import load
from tests.storage.stockpile import assessed, rows, warned, write

HEADER = "product,type,serial,delivery_date,test_date,inspection_date,result,hours,site\n"
GOOD = (
    HEADER + "M,I,A1,2010-01-01,2020-01-01,2019-12-01,Pass,5,North\n"
    "M,II,A2,2012-01-01,,2016-01-01,FAIL,9,South\n"
)


def loaded(folder, records, inventory=None, **settings):
    assessment = read_assessment(write(folder, records, inventory, **settings))
    reader = Reader(assessment)
    evidence = load(assessment.storage, reader)
    reader.finish()
    return [each.product(assessment.storage, assessment.date) for each in evidence], reader


def problems(folder, records, inventory=None, **settings):
    with pytest.raises(InputError) as caught:
        check(read_assessment(write(folder, records, inventory, **settings)))
    return caught.value.problems


def test_age_runs_to_the_test_or_else_the_inspection(tmp_path):
    (product,), _ = loaded(tmp_path, GOOD, age_unit="weeks", terms=["age", "type"])
    assert product.own.age.tolist() == approx([1461 / 7, 3652 / 7])
    assert product.own.failed.tolist() == [1, 0]
    assert product.own.at["type"].tolist() == ["II", "I"]


def test_one_is_a_pass_and_repeated_rows_are_separate_tests(tmp_path):
    (product,), reader = loaded(tmp_path, "age,result\n1,1\n1,1\n2,0\n")
    assert product.own.failed.tolist() == [0, 0, 1]
    assert not reader.warnings


def test_later_tests_and_deliveries_are_left_out_and_counted(tmp_path):
    records = GOOD + "M,I,A3,2010-01-01,2026-12-31,,Pass,,\nM,I,A4,2010-01-01,2027-01-01,,Pass,,\n"
    (product,), reader = loaded(tmp_path, records, "delivery_date\n2026-12-31\n2027-01-01\n")
    assert (len(product.own), product.stock.units) == (3, 1)
    assert [left.rows for left in reader.rows_left_out] == [1, 1]


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        ("M,I,A3,2010-01-01,2009-12-31,,Pass,1,North", "test_date", "before its delivery"),
        ("M,I,A3,2010-01-01,,2009-12-31,Pass,1,North", "inspection_date", "before its delivery"),
        ("M,I,A1,2010-01-01,2020-01-01,,Fail,5,North", "serial", "'A1' has a duplicate"),
        ("M,I,a1,2011-01-01,2022-01-01,,Pass,6,North", "delivery_date", "two delivery dates"),
        ("M,I,A3,2010-01-01,,,Pass,1,North", "test_date", "neither"),
        ("M,I,A3,,2020-01-01,,Pass,1,North", "delivery_date", "empty"),
        ("M,I,A3,2010-01-01,2020-01-01,,,1,North", "result", "no result"),
        ("M,I,A3,2010-01-01,2020-01-01,,Pass,,North", "hours", "empty"),
        (",I,A3,2010-01-01,2020-01-01,,Pass,1,North", "product", "empty"),
    ],
)
def test_a_bad_record_is_named(tmp_path, row, column, words):
    (problem,) = problems(tmp_path, f"{GOOD}{row}\n", terms=["age", "hours"])
    assert (problem.file, problem.line, problem.column) == ("records.csv", 4, column)
    assert words in problem.message and problem.remedy


@pytest.mark.parametrize(
    ("records", "words"),
    [
        ("age,tested,failed\n1,5,6\n", "More units failed"),
        ("age,tested,failed\n1,5,\n2,5,1\n", "empty"),
        ("age,tested\n1,5\n", "no results"),
        ("serial,result\nA,pass\n", "no ages"),
        ("age,tested,failed\n1,0,0\n", "No test is left"),
    ],
)
def test_bad_counts_are_refused(tmp_path, records, words):
    assert words in problems(tmp_path, records)[0].message


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"terms": ["age + hours"]}, "not a column"),
        ({"terms": ["age^0.5"]}, "not a column"),
        ({"terms": ["age^9"]}, "power"),
        ({"terms": ["log(age)"]}, "no column 'log(age)'"),
        ({"terms": ["age:hours", "hours:age"]}, "repeats"),
        ({"terms": ["site^2"]}, "category"),
        ({"terms": ["result"]}, "cannot be a term"),
        ({"accumulating": ["hours"]}, "not a covariate"),
        ({"prior": {"terms": {"hours": {"sd": 1}}}}, "not a coefficient"),
        ({"predecessors": {"N": {"X": 0.5}}}, "'X' is not another product"),
        ({"predecessors": {"N": {"M": 0}}}, "borrows none"),
        ({"improvement": {"M": 0.2}}, "no predecessors"),
        ({"requirement": {"X": 0.9}}, "not a product"),
    ],
)
def test_a_bad_setting_is_named(tmp_path, settings, words):
    (problem,) = problems(tmp_path, GOOD, **settings)
    assert problem.key.startswith(f"storage.{next(iter(settings))}")
    assert words in problem.message


def test_a_term_is_never_run(tmp_path):
    marker = tmp_path / "ran"
    assert problems(tmp_path, GOOD, terms=[f"open({str(marker)!r}, 'w')"])
    assert not marker.exists()


@pytest.mark.parametrize(
    ("inventory", "words"),
    [
        ("product,age\nX,3\n", "'X' is not in the records"),
        ("quantity\n3\n", "no ages"),
        ("serial,age\nB,3\nB,4\n", "twice"),
        ("serial,delivery_date\nA1,2011-01-01\n", "two delivery dates"),
        ("serial,age\nA1,3\n", "younger"),
        ("serial,age\nA-1,13\n", "'A-1' is not in the records, but 'A1' is"),
        ("serial,age\na002,13\n", "'a002' is not in the records, but 'A2' is"),
        ("age,quantity\n3,\n4,2\n", "quantity is empty"),
        ("age,unit_cost\n3,\n4,2\n", "cost is empty"),
        ("age,last_pass_date\n3,2001-01-01\n", "before the delivery"),
    ],
)
def test_a_bad_inventory_is_refused(tmp_path, inventory, words):
    (problem,) = problems(tmp_path, GOOD, inventory)
    assert words in problem.message


def test_a_product_without_a_covariate_is_fitted_without_it(tmp_path):
    records = GOOD + "N,I,A1,2015-01-01,2020-01-01,,Pass,,\n"
    products, reader = loaded(tmp_path, records, terms=["age", "age:hours"])
    assert [len(product.terms) for product in products] == [2, 1]
    assert "N have no hours" in reader.warnings[0].text


def test_numbers_can_be_categories(tmp_path):
    (product,), _ = loaded(tmp_path, GOOD, terms=["hours"], categories=["hours"])
    assert product.own.at["hours"].tolist() == ["9", "5"]


def test_a_slip_in_a_products_name_is_pointed_out(tmp_path):
    _, reader = loaded(tmp_path, "product,age,result\n" + "Harrow,1,pass\n" * 6 + "Harow,2,fail\n")
    assert "If it means 'Harrow'" in reader.warnings[0].text


def test_a_serial_like_one_that_is_also_in_store_is_another_unit(tmp_path):
    result = assessed(tmp_path, GOOD, "serial,age\nA1,17\nA01,17\n", age_unit="years")
    assert rows(result, "forecast")["units"].iloc[0] == 2


def test_a_failed_group_is_not_silently_taken_to_have_failed_whole(tmp_path):
    blank = "age,tested,failed,result\n1,20,0,Pass\n5,20,,Fail\n"
    assert "the count is empty" in problems(tmp_path, blank)[0].message
    lots = assessed(tmp_path, "age,tested,result\n1,20,Pass\n5,20,Fail\n")
    assert warned(lots, "every unit of these groups")[0].serious
    pairs = assessed(tmp_path, "age,tested,result\n1,20,Pass\n5,17,Pass\n5,3,Fail\n")
    assert not warned(pairs, "every unit of these groups")


def test_rows_that_differ_in_an_unused_column_are_not_duplicates(tmp_path):
    records = "depot,age,tested,failed\nA,5,8,0\nB,5,8,0\nA,10,8,1\n"
    assert not warned(assessed(tmp_path, records), "duplicates")
    assert warned(assessed(tmp_path, records + "B,5,8,0\n"), "duplicates")
