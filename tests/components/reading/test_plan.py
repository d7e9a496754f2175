import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.components.fleets import QUARTERS, assessed, cautions, drifting, rows

pytestmark = pytest.mark.filterwarnings("error")
PARTS = "part,mtbf_estimate,cost\nA,100,1000"
MONTHS = [f"2026-{month:02}" for month in range(1, 13)]
WEEKDAYS = list(pd.bdate_range("2025-07-01", "2026-12-31").strftime("%Y-%m-%d"))


def usage(periods, hours):
    frame = pd.DataFrame({"part": "A", "period": periods, "hours": hours})
    return frame.assign(failures=(frame["hours"] / 100).round().astype(int))


@pytest.mark.parametrize(
    ("periods", "hours", "settings"),
    [
        (QUARTERS[-2:], 3000, {}),
        (QUARTERS[-4:], [51000, 54000, 57000, 60000], {"cumulative": True}),
        (["2025-Q4", "2026-Q1", "2026-Q4"], [48000, 51000, 60000], {"cumulative": True}),
        (["2024", "2025", *MONTHS[:3]], [9000, 12000, 1000, 1000, 1000], {}),
        (["2025", *MONTHS[:6]], [12000, *[1000] * 6], {}),
        (["2026-Q1", "2026-Q4"], 3000, {}),
        (WEEKDAYS, 12000 / 261, {}),
        ([1, 2, 3], 2000, {"periods_per_year": 6}),
    ],
)
def test_the_pace_is_of_the_time_that_the_periods_cover(tmp_path, periods, hours, settings):
    result = assessed(tmp_path, parts=PARTS, usage=usage(periods, hours), **settings)
    assert result.tables["budget"].frame.hours[0] == approx(12000)


@pytest.mark.parametrize(
    ("period", "settings"), [("2026-Q4", {"cumulative": True}), ("2026-12-31", {}), (7, {})]
)
def test_a_period_of_unknown_length_gives_no_pace(tmp_path, period, settings):
    result = assessed(tmp_path, parts=PARTS, usage=usage([period], 50000), **settings)
    assert "budget" not in result.tables


def test_numbered_periods_take_their_length_from_the_setting_or_say_that_it_is_a_guess(tmp_path):
    rising = usage(range(1, 13), 1e5).assign(failures=np.round(5000 * 1.03 ** np.arange(12)))
    settings = {"parts": PARTS, "usage": rising, "estimator": "adaptive"}
    for hours in (2e5, 8e5):
        result = assessed(tmp_path, **settings, budget={"hours": {2027: hours}}, periods_per_year=4)
        assert result.summary["budget_trend"] == approx(1.03**4 - 1, rel=0.1)
        assert "periods_per_year" not in cautions(result)
    guessed = assessed(tmp_path, **settings, budget={"hours": {2027: 2e5}})
    assert "a year of 2 of them" in cautions(guessed)


@pytest.mark.parametrize("period", ["2025", "2026-Q3", "Rev A"])
def test_a_trend_runs_from_the_latest_period_whatever_the_reports_date(tmp_path, period):
    plan, record = {"hours": {2027: 100}, "trend": 0.1}, usage(["2024", "2025"], 1000)
    result = assessed(tmp_path, parts=PARTS, usage=record, budget=plan, top={"period": period})
    assert result.tables["budget"].frame.rate_factor[0] == approx(1.1**2)


def test_rates_drift_in_the_years_before_a_plan_starts(tmp_path):
    parts, record = drifting(size=10, periods=8)
    late, padded = (
        rows(
            assessed(tmp_path, parts=parts, usage=record, estimator="adaptive", budget=plan),
            "budget",
            "year",
        ).loc["Total", ["cost_mean", "cost_low", "cost_high"]]
        for plan in (
            {"hours": {2031: 4000}},
            {"hours": dict.fromkeys(range(2027, 2031), 0) | {2031: 4000}},
        )
    )
    assert list(late) == approx(list(padded), rel=0.04)


def test_a_year_that_has_begun_is_budgeted_whole_and_says_so(tmp_path):
    plan, record = {"hours": {2026: 4000}}, usage(QUARTERS[-4:-2], 1000)
    result = assessed(tmp_path, parts=PARTS, usage=record, budget=plan, top={"period": "2026-Q2"})
    assert result.summary["budget_mean"] == approx(4000 * result.summary["cost_per_hour"])
    assert "2026 has begun" in cautions(result)


@pytest.mark.parametrize("period", ["2027-Q1", "2027-Q2"])
def test_the_base_year_is_the_same_through_a_fiscal_year(tmp_path, period):
    top = {"period": period, "fiscal_year_start": 10, "money": {"inflation": 0.05}}
    plan = {"hours": {2028: 100}}
    result = assessed(tmp_path, parts=PARTS, usage=usage(["2026"], 1000), budget=plan, top=top)
    assert result.summary["budget_mean"] == approx(105 * result.summary["cost_per_hour"])


def test_a_running_total_that_comes_late_is_not_the_fleets_pace(tmp_path):
    steady = usage(QUARTERS, 90000 + 3000 * np.arange(12))
    record, parts = pd.concat([steady, steady[-1:].assign(part="B")]), f"{PARTS}\nB,100,1000"
    result = assessed(tmp_path, parts=parts, usage=record, cumulative=True)
    assert result.tables["budget"].frame.hours[0] == approx(12000)
    assert list(result.tables["forecast"].frame.hours) == [3000, 3000]


def test_a_pace_that_is_scaled_up_over_gaps_says_so(tmp_path):
    gapped, short = (
        cautions(assessed(tmp_path, parts=PARTS, usage=usage(periods, 1000)))
        for periods in (["2026-Q1", "2026-Q4"], ["2026-Q3", "2026-Q4"])
    )
    assert "cover 50% of the latest year" in gapped and "latest year" not in short


def test_a_gap_in_numbered_periods_is_time(tmp_path):
    numbers = np.array([1, 2, 3, 4, 17, 18, 19, 20])
    record = usage(numbers, 1e6).assign(failures=np.round(1e5 * 1.1 ** (numbers / 4)))
    result = assessed(tmp_path, parts=PARTS, usage=record, periods_per_year=4)
    assert result.summary["history_trend"] == approx(0.1, rel=0.03)


def test_a_part_that_takes_over_keeps_its_hours(tmp_path):
    old, new = usage(QUARTERS[-3:], [1000, 2000, 2100]), usage(QUARTERS[-1:], 900).assign(part="B")
    parts, record = f"{PARTS}\nB,100,1000", pd.concat([old, new])
    result = assessed(tmp_path, parts=parts, usage=record, cumulative=True)
    assert list(result.tables["forecast"].frame.hours) == [100, 900]


def test_the_step_between_years_in_a_periods_code_is_no_gap(tmp_path):
    codes = [100 * year + month for year in (25, 26) for month in range(1, 13)]
    record = usage(codes, 1e6).assign(failures=np.round(1e5 * 0.9 ** (np.arange(24) / 12)))
    result = assessed(tmp_path, parts=PARTS, usage=record, periods_per_year=12)
    assert result.summary["history_trend"] == approx(-0.1, rel=0.03)


def test_a_trend_runs_on_through_idle_periods(tmp_path):
    flown = usage(QUARTERS[:8], 1e6).assign(failures=np.round(1e4 * 1.03 ** np.arange(8)))
    settings = {"parts": PARTS, "estimator": "adaptive", "budget": {"hours": {2027: 100}}}
    absent, listed = (
        assessed(tmp_path, usage=record, **settings).tables["budget"].frame.rate_factor[0]
        for record in (flown, pd.concat([flown, usage(QUARTERS[8:], 0)]))
    )
    assert [absent, listed] == approx([1.03**6.5] * 2, rel=0.04)
