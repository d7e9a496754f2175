from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from relcore.components import findings
from relcore.components.maths import estimators
from relcore.components.maths.estimate import History
from relcore.components.maths.timeline import Timeline
from relcore.components.maths.year_ahead import at_last_years_rate, yearly_origins
from tests.components.fleets import assessed, cautions, drifting, refusal, rows

pytestmark = pytest.mark.filterwarnings("error")
QUARTERS = [f"{year}-Q{quarter}" for year in range(2022, 2027) for quarter in (1, 2, 3, 4)]


def one_part(yearly):
    failures = np.repeat(yearly, 4) // 4
    usage = pd.DataFrame({"part": "A", "period": QUARTERS, "hours": 1000, "failures": failures})
    return {"parts": "part,mtbf_estimate,cost\nA,4,10", "usage": usage}


def test_a_fleet_that_stepped_down_is_told_that_last_years_rate_did_better(tmp_path):
    result = assessed(tmp_path, **one_part([2000, 1000, 1000, 1000, 1000]), budget={"years": 2})
    scored = rows(result, "backtest_years", "estimator")
    # The textbook forecasts are the means so far: 1,500, 1,333 and 1,250 for 1,000.
    assert scored.error["conjugate"] == approx((0.5 + 1 / 3 + 0.25) / 3, abs=0.002)
    assert list(scored.loc["conjugate", ["years", "coverage"]]) == [3, 0]
    assert scored.error["last_year"] == 0
    (caution,) = [c for c in result.warnings if c.text.startswith("Last year's rate")]
    assert caution.serious and "$20,000 for 2027 to 2028" in caution.text
    assert "too high in all 3 years tested, by 36%" in caution.text
    assert "today's prices and estimates, and the flight hours" in findings.years_ahead(result).text


def test_the_adaptive_budget_leans_on_whichever_forecast_has_done_better(tmp_path):
    stepped = assessed(tmp_path, **one_part([8000, 4000, 4000, 4000, 4000]), estimator="adaptive")
    assert rows(stepped, "budget", "year").cost_mean["2027"] == approx(40_000, rel=0.02)
    record = one_part([4000] * 5)
    record["usage"]["failures"] = np.round(1000 * 1.04 ** np.arange(20))
    rising = assessed(tmp_path, **record, estimator="adaptive")
    assert rising.summary["last_year_weight"] < 0.12 < stepped.summary["last_year_weight"]
    assert "Last year's rate has forecast" not in cautions(rising)


def test_the_backtest_is_of_the_budget_that_an_earlier_edition_would_have_given(tmp_path):
    parts, usage = drifting(periods=12)
    settings = {"parts": parts, "usage": usage.assign(hours=1000), "estimator": "adaptive"}
    then = assessed(tmp_path, **settings, budget={"years": 1}, top={"period": "2025-Q4"})
    years = rows(assessed(tmp_path, **settings), "backtest_year_totals", "estimator")
    budget, tested = then.tables["budget"].frame.iloc[0], years.loc["adaptive"]
    assert then.summary["last_year_weight"] > 0
    assert tested.expected == approx(budget.cost_mean, rel=1e-9)
    assert [tested.low, tested.high] == approx([budget.cost_low, budget.cost_high], rel=0.02)


def test_whole_years_are_counted_back_from_the_end_in_any_period():
    def origins(periods, per_year):
        return yearly_origins(Timeline.numbered(np.arange(periods), per_year), np.ones(periods))

    assert origins(17, 4) == [5, 9, 13]
    assert origins(36, 12) == [24]
    assert origins(4, 1) == [2, 3]
    assert origins(8, 4) == origins(6, 0.5) == []


def test_a_part_that_hardly_ran_last_year_does_not_set_next_years_bill():
    exposure, failures = np.array([[[1000.0, 1]]]), np.array([[[10.0, 1]]])
    history = History(exposure, failures, np.full(2, 100.0), np.full(2, 0.01), np.zeros(2, int))
    estimate, year = estimators.fit(history, "conjugate"), Timeline.numbered(np.zeros(1), 1)
    found = at_last_years_rate(history, year, estimate, np.full((1, 2), 500.5))
    assert found[0] == approx([5.005, 2 + 498.5 / 100], rel=0.001)


def test_parts_that_run_different_hours_each_keep_their_own_pace(tmp_path):
    own = {"A": (4000, 40), "B": (1000, 30)}
    usage = pd.DataFrame(
        [(part, quarter, *own[part]) for part in own for quarter in QUARTERS[:-1]],
        columns=["part", "period", "miles", "failures"],
    )
    fleet = {"parts": "part\nA\nB\nC", "usage": usage, "estimator": "pooled"}
    for plan in ({}, {"budget": {"years": 2}}):
        result = assessed(tmp_path, **fleet, **plan, top={"period": "2026-Q3"})
        assert result.tables["budget"].frame.removals_mean[0] == approx(280, rel=0.01)
    assert result.outlook.years == "the next 2 years"
    planned = assessed(tmp_path, **fleet, budget={"hours": {2027: 16000}})
    assert "give `years` in place of `hours`" in cautions(planned)


def test_a_budget_needs_one_plan_and_a_pace(tmp_path):
    fleet = {"parts": "part,mtbf_estimate\nA,9", "usage": "part,period,hours,failures\nA,1,9,1"}
    assert "periods_per_year" in refusal(tmp_path, **fleet, budget={"years": 2})
    assert "one plan" in refusal(tmp_path, **fleet, budget={"years": 2, "hours": {2027: 5}})
    result = assessed(tmp_path, **fleet, budget={"years": 2}, periods_per_year=4)
    assert list(result.tables["budget"].frame.hours) == [36, 36, 72]


def test_dear_parts_drawn_seldom_and_cheap_ones_in_batches_are_budgeted_truly():
    rng, size = np.random.default_rng(1), 1500
    cost = rng.lognormal(3, 2, size)
    batch, occasions = 1 + 30 / cost**0.7, 0.25 * rng.gamma(4, 1 / 4, size)
    count = rng.poisson(occasions, (12, 1, size))
    failures = (count + rng.poisson(count * (batch - 1))).astype(float)
    unknown = np.full(size, np.nan), np.full(size, 1.5), np.zeros(size, int)
    history = History(np.ones_like(failures), failures, *unknown, cost=cost)
    now, before = (
        (cost * estimators.fit(h, "adaptive").posterior.rate_mean).sum()
        / (cost @ (batch * occasions))
        for h in (history, replace(history, version=1, cost=None))
    )
    assert now == approx(1, abs=0.1) and before > 1.5


def test_years_without_a_failure_do_not_empty_the_budget(tmp_path):
    result = assessed(tmp_path, **one_part([0] * 5), estimator="adaptive")
    assert result.outlook.path.reconciliation > 0.9
    assert "backtest_years" not in result.tables
