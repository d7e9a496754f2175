import pandas as pd
import pytest
from pytest import approx

from relcore import read_assessment
from relcore.parameter_file.check import check
from relcore.result_files import write_result
from tests.commands import contents
from tests.components.fleets import assessed, cautions, drifting, refusal, rows, write

pytestmark = pytest.mark.filterwarnings("error")
PARTS = "part,mtbf_estimate,cost\nA,100,10\nB,200,20"
HEADER = "part,period,hours,failures\n"
FLYING = "period,hours\n2026-Q3,100\n2026-Q4,300"


def record(result):
    return rows(result)[["hours", "failures"]].to_numpy().tolist()


def test_a_removal_log_gives_what_the_same_totals_give(tmp_path):
    log = "part,date,quantity\nA,2026-07-01,2\nA,2026-12-31,\nB,2026-09-30,1\nB,2027-01-01,1"
    usage = HEADER + "A,2026-Q3,100,2\nB,2026-Q3,100,1\nA,2026-Q4,300,1\nB,2026-Q4,300,0"
    logged = assessed(tmp_path, parts=PARTS, flying=FLYING, removals=log, estimator="adaptive")
    totalled = assessed(tmp_path, parts=PARTS, usage=usage, estimator="adaptive")
    pd.testing.assert_frame_equal(rows(logged), rows(totalled))
    assert [left.rows for left in logged.rows_left_out] == [1]


def test_a_ruling_is_worth_what_reversing_it_gives(tmp_path):
    log = "part,date,reason\nA,2026-07-01,No-Fault-Found\nA,2026-08-01,failed\nB,2026-08-02,"
    tables = {"parts": PARTS, "flying": FLYING, "removals": log}
    ruled, counted = (
        assessed(tmp_path, **tables, scored_out="no fault found"),
        assessed(tmp_path, **tables),
    )
    assert record(ruled) == [[400, 1], [400, 1]]
    worth = rows(ruled, "reasons", "reason").loc["No-Fault-Found"]
    assert worth.if_reversed == counted.summary["cost_per_hour"]
    assert worth.change == approx(10 / (400 + 100 * (1 + 1 / 1.5**2)))
    assert "Did you mean 'No-Fault-Found'" in refusal(
        tmp_path, **tables, scored_out="no falt found"
    )
    assert "changes nothing" in cautions(assessed(tmp_path, **tables, scored_out="battle damage"))


def test_a_period_that_as_of_cuts_goes_whole_with_its_removals(tmp_path):
    log = "part,date\nA,2026-09-30\nA,2026-10-02"
    result = assessed(
        tmp_path, parts=PARTS, flying=FLYING, removals=log, top={"as_of": "2026-11-15"}
    )
    assert record(result) == [[100, 1], [100, 0]] and "left out whole" in cautions(result)


@pytest.mark.parametrize("periods", [("2026-11-01", "2026-12-01"), ("2026-11-30", "2026-12-31")])
def test_dates_that_open_or_close_months_are_those_months(tmp_path, periods):
    flying = "period,hours\n{},10\n{},30".format(*periods)
    result = assessed(tmp_path, parts=PARTS, flying=flying, removals="part,date\nA,2026-12-15")
    assert list(result.tables["trend"].frame.failures) == [0, 1]


def test_each_aircrafts_running_total_follows_it_into_a_new_lot(tmp_path):
    flying = "period,tail,lot,hours\n2026-Q3,1,a,50\n2026-Q3,2,a,20\n2026-Q4,1,b,80\n2026-Q4,2,a,25"
    settings = {"lots": ["a", "b"], "cumulative": True, "removals": "part,date\nA,2026-08-01"}
    assert record(assessed(tmp_path, parts=PARTS, flying=flying, **settings))[:2] == [
        [75, 1],
        [30, 0],
    ]


def test_a_part_has_only_the_hours_of_the_days_it_was_fitted(tmp_path):
    parts = "part,mtbf_estimate,cost,fitted_from,fitted_to\nA,100,10,2026-12-09,\nB,200,20,,2026-Q3"
    result = assessed(tmp_path, parts=parts, flying=FLYING, removals="part,date\nB,2026-08-01")
    assert record(result) == [[75, 0], [100, 1]]
    assert result.summary["cost_per_hour_engineering"] == approx(0.1)
    said = refusal(tmp_path, parts=parts, flying=FLYING, removals="part,date\nA,2026-12-08")
    assert "row 2, column 'date': 'A' was not fitted on 2026-12-08" in said


def test_running_totals(tmp_path):
    parts, usage = drifting(size=8)
    totals = usage.assign(**usage.groupby("part")[["hours", "failures"]].cumsum())
    stated = assessed(tmp_path, parts=parts, usage=totals, cumulative=True)
    own = assessed(tmp_path, parts=parts, usage=usage)
    # The first running total may hold any length of life, so it has no place in the trend.
    timed = dict.fromkeys(
        ["history_trend", "year_ahead_error", "year_ahead_bias", "last_year_error"]
    )
    assert stated.summary | timed == own.summary | timed
    assert "cumulative" not in cautions(own)
    assert "`cumulative: true`" in cautions(assessed(tmp_path, parts=parts, usage=totals))
    assert "less than that of an earlier" in refusal(
        tmp_path, parts=parts, usage=usage, cumulative=True
    )


def test_an_export_that_omits_zeros(tmp_path):
    tables = {"parts": PARTS, "usage": HEADER + "A,1,100,1\nB,1,100,2\nA,2,300,1"}
    assert "`missing: no_failures`" in cautions(assessed(tmp_path, **tables))
    assert record(assessed(tmp_path, **tables, missing="no_failures")) == [[400, 2], [400, 2]]


@pytest.mark.parametrize(
    ("header", "settings", "unit"),
    [
        ("Miles", {}, "mile"),
        ("hours", {"exposure_unit": "cycles"}, "cycle"),
        ("hours", {}, "flight hour"),
    ],
)
def test_the_report_uses_their_word(tmp_path, header, settings, unit):
    result = assessed(tmp_path, parts=PARTS, usage=f"part,{header},failures\nA,100,0", **settings)
    assert result.headlines[0].unit == f"USD per {unit}"


def test_the_order_of_rows_changes_no_byte(tmp_path):
    parts, usage = drifting(lots=["old", "new"])
    shuffled = parts.sample(frac=1, random_state=1), usage.sample(frac=1, random_state=1)
    for name, (parts_, usage_) in {"a": (parts, usage), "b": shuffled}.items():
        settings = {
            "parts": parts_,
            "usage": usage_,
            "lots": ["old", "new"],
            "estimator": "adaptive",
        }
        write_result(assessed(tmp_path, **settings), tmp_path / name)
    first, second = ({**contents(tmp_path / name), "report.json": ""} for name in "ab")
    assert first == second


LOTS = "period,lot,hours\n2026-Q3,a,5\n2026-Q4,a,5\n2026-Q4,b,5"
LOGGED = {"flying": LOTS, "lots": ["a", "b"]}


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"usage": HEADER + "A,1,0,2"}, "usage.csv, row 2, column 'hours': There are failures"),
        ({"usage": HEADER + "C,1,5,2"}, "'C' is not in the parts table"),
        ({"usage": HEADER + "A,1,5,2\nA,,5,2"}, "row 3, column 'period'"),
        ({"usage": "part,lot,hours,failures\nA,a,5,2\nA,b,5,2"}, "their order is not given"),
        ({"usage": "part,lot,hours,failures\nA,c,5,2", "lots": ["a", "b"]}, "not in `lots`"),
        ({"usage": HEADER + "A,1,5,2", "lots": ["a", "b"]}, "does not say which lot"),
        ({"usage": HEADER + "A,1,5,2", "lot_mix": {"a": 1}}, "not in `lots`"),
        ({"usage": HEADER + "A,1,5,2", "show_parts": ["Z"]}, "'Z' is not in the parts table"),
        ({"usage": HEADER + "A,1,5,2", "flying": FLYING}, "twice"),
        ({"flying": FLYING}, "incomplete"),
        (
            {"flying": FLYING, "removals": "part,date\nA,2026-06-30"},
            "row 2, column 'date': The fleet",
        ),
        ({"flying": "period,hours\n1,5", "removals": "part,date\nA,2026-06-30"}, "sequence number"),
        (LOGGED | {"removals": "part,date,lot\nA,2026-08-01,b"}, "The lot 'b' has no hours"),
        (LOGGED | {"removals": "part,date\nA,2026-11-01"}, "Several lots ran"),
    ],
)
def test_bad_input_is_refused_with_its_place(tmp_path, settings, words):
    assert words in refusal(tmp_path, parts=PARTS, **settings)


@pytest.mark.parametrize("row", ["2026-Q3,a,some", "2026-Q3,c,5"])
def test_a_bad_row_of_hours_is_not_blamed_on_the_removals(tmp_path, row):
    tables = {"flying": LOTS.replace("2026-Q3,a,5", row), "removals": "part,date\nA,2026-08-01"}
    said = refusal(tmp_path, parts=PARTS, **LOGGED | tables)
    assert "flying.csv, row 2" in said and "removals.csv" not in said


@pytest.mark.parametrize(
    ("last_day", "words"),
    [
        ("2026-09-30", "ran in 2026-Q4, but"),
        ("2026-11-01", "ends 60 days before"),
        ("2026-12-20", ""),
    ],
)
def test_a_log_that_stops_before_the_hours_do_gets_a_warning(tmp_path, last_day, words):
    log = pd.DataFrame({"part": "A", "date": pd.date_range("2026-07-01", last_day)})
    found = check(read_assessment(write(tmp_path, parts=PARTS, flying=FLYING, removals=log)))
    assert [words in caution.text for caution in found if caution.serious] == [True] * bool(words)


def test_running_totals_may_omit_parts_until_they_fail(tmp_path):
    parts = "part,mtbf_estimate\nA,100\nB,100\nC,100\nD,100"
    usage = (
        "part,period,hours,failures\nA,1,100.1,1\nD,1,100.1,1\n"
        "A,2,300.3,1\nA,3,600.7,2\nB,3,600.7,4\nD,3,550,3"
    )
    result = assessed(tmp_path, parts=parts, usage=usage, cumulative=True, missing="no_failures")
    assert list(rows(result).hours) == approx([600.7, 600.7, 600.7, 550])
    assert list(rows(result).failures) == [2, 4, 0, 3]
    assert list(result.tables["trend"].frame.hours) == approx([100.1, 200.2, 300.4])


def test_hours_given_to_a_lot_that_a_part_may_never_have_had_are_pointed_out(tmp_path):
    settings = {"parts": "part,mtbf_estimate\nA,100\nB,100", "lots": ["old", "new"]}
    usage = "part,lot,hours,failures\nA,new,100,1\nB,old,100,1"
    settings["missing"] = "no_failures"
    assert "one lot at a time" in cautions(assessed(tmp_path, **settings, usage=usage))
    both = usage + "\nA,old,100,2"
    assert "one lot at a time" not in cautions(assessed(tmp_path, **settings, usage=both))


def test_a_part_with_no_lot_is_told_that_the_mix_applies_to_it(tmp_path):
    usage = "part,lot,hours,failures\nA,new,100,1\nB,,100,0"
    settings = {"parts": "part,mtbf_estimate\nA,100\nB,100", "usage": usage, "lots": ["old", "new"]}
    assert "still weights" in cautions(assessed(tmp_path, **settings, lot_mix={"new": 1}))
    assert "still weights" not in cautions(assessed(tmp_path, **settings))
