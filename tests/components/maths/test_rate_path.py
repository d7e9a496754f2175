import numpy as np
import pandas as pd
import pytest
from pytest import approx

from relcore.components import findings, views
from tests.components.fleets import ONE, QUARTERS, assessed, refusal, rows

pytestmark = pytest.mark.filterwarnings("error")


def moving(folder, step, estimator, **budget):
    """A fleet whose rates are multiplied by `step` each quarter."""
    failures = np.round(5000 * step ** np.arange(12.0)).astype(int)
    usage = pd.DataFrame({"part": "A", "period": QUARTERS, "hours": 1e5, "failures": failures})
    budget["hours"] = {2027: 4e5, 2028: 4e5}
    parts = "part,mtbf_estimate,cost\nA,20,9"
    return assessed(folder, parts=parts, usage=usage, budget=budget, estimator=estimator)


def about_trend(result):
    return [caution for caution in result.warnings if "trend" in caution.text]


@pytest.mark.parametrize("step", [0.97, 1.03])
def test_the_adaptive_budget_follows_the_history(tmp_path, step):
    result = moving(tmp_path, step, "adaptive")
    total, true = rows(result, "budget", "year").loc["Total"], 45000 * step ** np.arange(12, 20)
    # Last year's rate keeps a tenth of the weight, and trails the trend.
    assert total.cost_mean == approx(true.sum(), rel=0.04)
    assert total.cost_low < true.sum() < total.cost_high
    assert total.cost_no_trend == approx(8e5 * result.summary["cost_per_hour"])
    # A slope is expected to fade, so today's is a little less than the history's.
    assert 0.85 < result.summary["budget_trend"] / (step**4 - 1) < 1
    assert "The history's trend is carried forward" in findings.budget(result).text
    assert "rate_factor" in views.budget_columns(result)
    spent = [caution.serious for caution in about_trend(result)]
    assert spent == [True] * (step < 1)


@pytest.mark.parametrize(("step", "said"), [(0.97, "fallen by 1"), (1.03, "risen by 1"), (1, None)])
@pytest.mark.parametrize(("estimator", "stated"), [("conjugate", {}), ("adaptive", {"trend": 0})])
def test_a_budget_that_ignores_a_trend_is_cautioned(tmp_path, step, said, estimator, stated):
    result = moving(tmp_path, step, estimator, **stated)
    total, found = rows(result, "budget", "year").loc["Total"], about_trend(result)
    assert total.cost_mean == approx(8e5 * result.summary["cost_per_hour"])
    assert "rate_factor" not in views.budget_columns(result)
    assert [caution.serious for caution in found] == [True] * bool(said)
    if said:
        assert said in found[0].text
        assert ("below" if step < 1 else "above") in found[0].text
        true = (45000 * step ** np.arange(12, 20)).sum() / total.cost_mean - 1
        said = float(found[0].text.split("will be ")[1].split("%")[0])
        assert said == approx(100 * abs(true), abs=3)


def test_the_right_trend_from_the_historys_average_is_cautioned(tmp_path):
    found = about_trend(moving(tmp_path, 1.03, "conjugate", trend=0.125))
    assert "from the whole history's average" in found[0].text


def test_a_skewed_cost_is_not_taken_for_a_fall(tmp_path):
    usage = pd.DataFrame({"part": "A", "period": QUARTERS, "hours": 100, "failures": 0})
    parts, plan = "part,mtbf_estimate,cost\nA,1e5,9000", {"hours": {2027: 400}}
    result = assessed(tmp_path, parts=parts, usage=usage, budget=plan, estimator="adaptive")
    assert not about_trend(result)
    assert "far larger bill" in result.decisions[0]


@pytest.mark.parametrize("last", ["2026-07", "2026-12"])
def test_a_seasonal_fleets_budget_is_the_same_in_any_month(tmp_path, last):
    months = pd.period_range(end=last, periods=36, freq="M")
    expected = 300 * (1 + 0.3 * np.cos(2 * np.pi * (months.month - 7) / 12))
    failures = np.random.default_rng(1).poisson(expected)
    usage = pd.DataFrame({"part": "A", "period": months, "hours": 1000, "failures": failures})
    parts, plan = "part,mtbf_estimate,cost\nA,3,1", {"hours": {2027: 12000, 2028: 12000}}
    settings = {"estimator": "adaptive", "budget": plan, "top": {"period": last}}
    result = assessed(tmp_path, parts=parts, usage=usage, **settings)
    assert result.summary["budget_mean"] == approx(24 * 300, rel=0.05)
    assert any(c.serious and "follow the seasons" in c.text for c in result.warnings)


def test_a_stated_trend_that_the_history_bears_out_is_not_cautioned(tmp_path):
    assert not about_trend(moving(tmp_path, 1.03, "adaptive", trend=0.125))
    assert "rise by 12.5% a year" in about_trend(moving(tmp_path, 1, "pooled", trend=0.125))[0].text


@pytest.mark.parametrize(
    ("top", "first", "years"),
    [
        ({}, 2027, [0.5, 1.5]),
        ({}, 2030, [3.5, 4.5]),
        ({"period": "2026-Q2"}, 2026, [0.25, 1]),
        ({"fiscal_year_start": 10, "period": "2026-Q4"}, 2027, [0.5, 1.5]),
        ({"period": "seventh"}, 2040, [0.5, 1.5]),
    ],
)
def test_a_stated_trend_runs_from_the_reports_date(tmp_path, top, first, years):
    plan = {"hours": {first: 4e5, first + 1: 6e5}, "trend": -0.3}
    result = assessed(tmp_path, **ONE, budget=plan, top=top | {"money": {"years": 2}})
    found, factors = result.tables["budget"].frame, 0.7 ** np.array(years)
    expected = np.array([4e5, 6e5]) * factors * result.summary["cost_per_hour"]
    assert list(found.cost_mean) == approx([*expected, expected.sum()], rel=0.003)
    assert result.costs[0].expected == approx(expected.sum(), rel=0.003)
    # With so many removals, the median is the rate's: 0.96 of the mean for a gamma of shape 8.44.
    assert found.cost_p50.iloc[-1] == approx(0.961 * expected.sum(), rel=0.015)
    assert not about_trend(result)
    assert any(a.text == "Rates fall by 30% a year." and a.stated for a in result.assumptions)


def test_a_trend_given_in_per_cent_is_refused(tmp_path):
    assert "trend" in refusal(tmp_path, **ONE, budget={"hours": {2027: 5}, "trend": 3})


def test_a_fleet_that_runs_most_in_its_hard_season_is_budgeted_for_it(tmp_path):
    quarters = [f"{year}-Q{quarter}" for year in range(2023, 2027) for quarter in (1, 2, 3, 4)]
    hours, rate = np.tile([1e4, 3e4, 7e4, 3e4], 4), np.tile([0.01, 0.02, 0.03, 0.02], 4)
    usage = pd.DataFrame(
        {"part": "A", "period": quarters, "hours": hours, "failures": hours * rate}
    )
    plan = {"hours": {2027: 14e4}, "trend": 0}
    parts = "part,mtbf_estimate,cost\nA,50,1"
    result = assessed(tmp_path, parts=parts, usage=usage, estimator="adaptive", budget=plan)
    assert result.summary["budget_mean"] == approx(3400, rel=0.04)


def test_one_season_does_not_stand_for_a_year(tmp_path):
    quarters = [f"{year}-Q{quarter}" for year in (2023, 2024, 2025) for quarter in (1, 2, 3, 4)]
    failures = [*[1000, 2000, 3000, 2000] * 3, 3000]
    usage = pd.DataFrame({"part": "A", "period": [*quarters, "2026-Q3"], "failures": failures})
    settings = {"estimator": "adaptive", "budget": {"hours": {2027: 4e5}, "trend": 0}}
    parts = "part,mtbf_estimate,cost\nA,50,1"
    result = assessed(tmp_path, parts=parts, usage=usage.assign(hours=1e5), **settings)
    assert result.summary["budget_mean"] == approx(8000, rel=0.06)


def test_a_large_fitted_rise_reaches_the_summary(tmp_path):
    (found,) = about_trend(moving(tmp_path, 1.08, "adaptive"))
    assert found.serious and "above what today's rates would bring" in found.text
