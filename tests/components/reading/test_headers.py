"""Headers of real exports that could be taken for the wrong column."""

import pytest

from tests.components.fleets import assessed, cautions, refusal, rows

pytestmark = pytest.mark.filterwarnings("error")
PARTS, USAGE = "part,mtbf_estimate\nA,100", "part,hours,failures\nA,500,2"


def test_brackets_give_no_right_over_another_name(tmp_path):
    usage = "part,Flight Hours,Hours (cumulative),failures\nA,500,9000,2"
    assert "could each be hours" in refusal(tmp_path, parts=PARTS, usage=usage)


def test_our_own_name_is_taken_over_another_with_a_warning(tmp_path):
    result = assessed(tmp_path, parts="part,MTBF,QPA,Quantity\nA,100,2,7", usage=USAGE)
    assert rows(result).quantity["A"] == 7
    assert "'QPA' left unused" in cautions(result)


def test_brackets_that_are_no_unit_are_doubted_until_the_column_is_named(tmp_path):
    usage = "part,hours,Failures (YTD)\nA,500,2"
    doubts = assessed(tmp_path, parts=PARTS, usage=usage).warnings
    assert [w.serious for w in doubts if "its brackets" in w.text] == [True]
    named = {"file": "usage.csv", "columns": {"failures": "Failures (YTD)"}}
    assert "its brackets" not in cautions(assessed(tmp_path, parts=PARTS, usage=named))


def test_quantities_go_to_their_own_columns(tmp_path):
    result = assessed(
        tmp_path,
        parts="part,MTBF,Qty (on hand),Qty per aircraft,Qty ordered\nA,100,9,2,5",
        flying="period,hours\n2026-Q4,500",
        removals="part,date,Qty Removed\nA,2026-11-01,3",
    )
    assert list(rows(result).loc["A", ["quantity", "failures"]]) == [2, 3]


@pytest.mark.parametrize(
    ("parts", "header", "settings", "said"),
    [
        ("part,MTBF (miles)\nA,100", "Hours,Miles", {}, "hours: Miles"),
        (PARTS, "hours,Cycles", {"exposure_unit": "cycles"}, "hours: Cycles"),
        ("part,MFHBR\nA,100", "Landings,Other", {}, "is in landings"),
    ],
)
def test_one_exposure_is_not_taken_for_another(tmp_path, parts, header, settings, said):
    usage = f"part,{header},failures\nA,500,40,2"
    assert said in refusal(tmp_path, parts=parts, usage=usage, **settings)


def test_a_common_word_is_not_taken_for_a_column_but_is_pointed_out(tmp_path):
    usage = "part,month,hours,failures,removals\nA,July,500,2,3"
    result = assessed(tmp_path, parts="part,MTBF,Stock\nA,100,4", usage=usage)
    assert "{period: month}" in cautions(result) and "{on_hand: Stock}" in cautions(result)
    assert not any(w.serious for w in result.warnings if "unused" in w.text)


def test_rows_that_repeat_for_want_of_a_period_say_how_to_name_it(tmp_path):
    usage = "part,Quarter,hours,failures\nA,2026-Q3,500,2\nA,2026-Q4,500,2"
    assert "`columns: {period:" in refusal(tmp_path, parts=PARTS, usage=usage)
