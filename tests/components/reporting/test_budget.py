from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from benchmarks.budgets import trial
from benchmarks.components import simulate
from relcore.components.maths import estimators, simulation
from tests.components.fleets import ONE, assessed, cautions, drifting, refusal, rows

pytestmark = pytest.mark.filterwarnings("error")
ALPHA, BETA = 8 + 1 / 1.5**2, 500 + 100 * (1 + 1 / 1.5**2)


def test_one_parts_years_share_its_rate_so_their_total_is_negative_binomial(tmp_path):
    plan = {"hours": {2027: 4000, 2028: 6000}, "limit": 150_500}
    result = assessed(tmp_path, **ONE, budget=plan)
    total, peer = (
        rows(result, "budget", "year").loc["Total"],
        stats.nbinom(ALPHA, BETA / (BETA + 1e4)),
    )
    assert total.cost_mean == approx(1000 * peer.mean())
    assert [total.removals_p50, total.removals_p80] == approx(peer.ppf([0.5, 0.8]), abs=2)
    assert [total.cost_p50, total.cost_p80] == approx(1000 * peer.ppf([0.5, 0.8]), abs=2000)
    assert result.summary["budget_chance_over_limit"] == approx(peer.sf(150), abs=0.01)
    assert result.headlines[1].verdict == "not met"


def test_inflation_runs_from_the_base_year_and_the_summary_cost_has_none(tmp_path):
    money = {"currency": "EUR", "base_year": 2025, "inflation": 0.1, "years": 3}
    plan = {"hours": {2027: 100, 2028: 200}}
    result = assessed(tmp_path, **ONE, budget=plan, other_costs={"fuel": 7}, top={"money": money})
    per_hour, found = 1000 * ALPHA / BETA, result.tables["budget"].frame
    assert list(found.cost_mean) == approx(per_hour * np.array([121, 266.2, 387.2]))
    assert [cost.expected for cost in result.costs] == approx([500 * per_hour, 3500])
    assert "€" in result.decisions[0]


def test_a_fleets_percentiles_agree_with_drawing_every_part(tmp_path):
    parts, usage = drifting(size=80, periods=1)
    result = assessed(tmp_path, parts=parts, usage=usage, budget={"hours": {2027: 300}})
    found, rng = rows(result), np.random.default_rng(1)
    rates = rng.gamma(found.alpha, 1 / found.beta, (20000, 80))
    costs = rng.poisson(rates * 300 * found.quantity.to_numpy()) @ parts["cost"].to_numpy()
    total = result.tables["budget"].frame.iloc[-1]
    assert [total.cost_low, total.cost_p50, total.cost_p80] == approx(
        np.quantile(costs, [0.1, 0.5, 0.8]), rel=0.015
    )


def test_the_simulation_has_the_variance_of_the_formulas():
    history, cost = simulate(1, parts=100, failures=3, wander=0.1, swing=0.2, shared_wander=0.05)
    estimate, exposure = estimators.fit(history, "adaptive"), history.exposure[0]
    rng = np.random.default_rng(1)
    hours, edges = np.full(3, 4.0), np.arange(0, 13.0, 4)
    draws = simulation.yearly_totals(estimate, exposure, cost, hours, edges, rng).sum(axis=0)
    # A budget's slope is drawn apart from these, so the formula's is taken out.
    level = estimate.drift.level
    flat = replace(level, mean=level.mean * [1, 0], covariance=level.covariance * [[1, 0], [0, 0]])
    estimate = replace(estimate, drift=replace(estimate.drift, level=flat))
    mean, variance = estimate.total(12 * exposure, cost, 12)
    assert draws.mean() == approx(mean, rel=0.01)
    assert draws.std() == approx(variance**0.5, rel=0.05)


@pytest.mark.parametrize("drift", [{"shared_wander": 0.1}, {"trend": -0.02}, {"trend": 0.04}])
def test_three_year_budgets_hold_when_the_whole_fleet_moves(monkeypatch, drift):
    monkeypatch.setattr(simulation, "DRAWS", 1000)
    fleets = [simulate(seed, parts=100, periods=20, failures=3, **drift) for seed in range(30)]
    held = {
        name: sum(trial(*fleet, 8, 3, name)[0] for fleet in fleets)
        for name in ("conjugate", "adaptive")
    }
    # Sound intervals hold fewer than 19 times in 30 about once in a hundred.
    assert held["adaptive"] >= 19 > held["conjugate"]


def test_without_a_plan_the_latest_years_pace_is_carried_on(tmp_path):
    parts, usage = drifting()
    found = rows(assessed(tmp_path, parts=parts, usage=usage), "budget", "year")
    assert list(found.index) == ["2027", "2028", "2029", "2030", "2031", "Total"]
    assert found.hours["2027"] == approx(usage.groupby("period").hours.max().tail(4).sum())


def test_years_that_are_over_are_left_out_with_a_warning(tmp_path):
    result = assessed(tmp_path, **ONE, budget={"hours": {2026: 50, 2027: 100}})
    assert list(result.tables["budget"].frame.year) == ["2027", "Total"]
    assert "end of 2026" in cautions(result)
    assert "after the report's date" in refusal(tmp_path, **ONE, budget={"hours": {2026: 50}})
    assert "skips 2028" in refusal(tmp_path, **ONE, budget={"hours": {2027: 5, 2029: 5}})
