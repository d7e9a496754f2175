from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from relcore.components.maths import knapsack
from relcore.components.maths.counts import Counts
from relcore.components.maths.spares import SparesCandidates, availability_draws
from tests.components.fleets import assessed, cautions, refusal, rows

pytestmark = pytest.mark.filterwarnings("error")
LISTS = np.array(list(product(range(22), repeat=3)))


def three_parts(seed, fleet_size):
    """A shelf, with the cost, backorders and availability of every possible list."""
    rng = np.random.default_rng(seed)
    mean, shape = rng.uniform(0.2, 3, 3), rng.uniform(2, 9, 3)
    price, quantity = rng.lognormal(6, 0.7, 3).round(), rng.choice([1.0, 2.0], 3)
    outcomes = np.arange(150)[:, None]
    mass = stats.nbinom.pmf(outcomes, shape, shape / (shape + mean))
    short = np.array([(np.maximum(outcomes - s, 0) * mass).sum(axis=0) for s in range(22)])
    backorders = short[LISTS, np.arange(3)]
    availability = (np.maximum(1 - backorders / (fleet_size * quantity), 0) ** quantity).prod(
        axis=1
    )
    shelf = SparesCandidates(Counts(mean, shape), price, np.zeros(3), fleet_size * quantity)
    return shelf, LISTS @ price, backorders.sum(axis=1), availability


@pytest.mark.parametrize("seed", range(25))
def test_lists_equal_brute_force(seed):
    fleet_size = 2 + seed % 5
    shelf, cost, backorders, availability = three_parts(seed, fleet_size)
    for budget in (0, 700, 2500, 4000):
        found = shelf.for_budget(budget, fleet_size)
        assert found.spend <= budget
        assert found.backorders.sum() == approx(backorders[cost <= budget].min())
    for target in (0.3, 0.9):
        found = shelf.for_availability(target, fleet_size)
        assert found.availability >= target
        assert found.spend == cost[availability >= target].min()
    for spend, short, share in zip(*shelf.curve(fleet_size, 0), strict=True):
        if len(same := np.flatnonzero((cost == spend) & np.isclose(backorders, short))):
            assert share == approx(availability[same[0]], abs=1e-7)
            assert short == approx(backorders[cost <= spend].min())


def test_the_knapsack_equals_highs_and_owns_up_when_cut_short(monkeypatch):
    rng = np.random.default_rng(1)
    weight = rng.lognormal(0, 1, 200)
    value, limit = weight * rng.uniform(0.8, 1.2, 200), optimize.LinearConstraint(weight, ub=90)
    options = {"mip_rel_gap": 0}
    best = -optimize.milp(
        -value, constraints=limit, integrality=1, bounds=(0, 1), options=options
    ).fun
    chosen, gap = knapsack.pack(value, weight, 90)
    assert weight[chosen].sum() <= 90 and gap == 0
    assert value[chosen].sum() == approx(best, rel=5e-6)
    monkeypatch.setattr(knapsack, "MOST_STEPS", 1)
    chosen, gap = knapsack.pack(value, weight, 90)
    assert value[chosen].sum() < best <= value[chosen].sum() + gap


PARTS = "part,mtbf_estimate,cost,quantity,price,turnaround_days,on_hand\nA,1000,10,2,100,30,1"
TABLES = {"parts": PARTS, "usage": "part,hours,failures\nA,2000,3"}
FLEET = {"fleet_size": 10, "hours_per_day": 50}


def test_one_parts_list_by_hand(tmp_path):
    result = assessed(tmp_path, **TABLES, spares={"budget": 390, "availability": 0.99, **FLEET})
    alpha, beta, outcomes = 5 + 1 / 1.5**2, 5000 + 1000 / 1.5**2, np.arange(200)
    mass = stats.nbinom.pmf(outcomes, alpha, beta / (beta + 2 * 30 * 50))
    backorders = np.maximum(outcomes - 4, 0) @ mass
    assert list(rows(result, "spares").loc["A", ["stock", "buy"]]) == [4, 3]
    assert result.summary["spares_backorders"] == approx(backorders)
    assert result.summary["spares_availability"] == approx((1 - backorders / 20) ** 2)
    assert result.headlines[-1].verdict == "not met" and "99% would take" in result.decisions[0]


def known_rates(means, stock, fleet_size, quantity):
    """The availability for each row of Poisson means, by summing over the outcomes."""
    outcomes = np.arange(120)[:, None, None]
    backorders = (np.maximum(outcomes - stock, 0) * stats.poisson.pmf(outcomes, means)).sum(axis=0)
    return ((1 - backorders / (fleet_size * quantity)) ** quantity).prod(axis=1)


def test_one_parts_range_follows_from_the_percentiles_of_its_rate(tmp_path):
    headline = assessed(tmp_path, **TABLES, spares={"budget": 390, **FLEET}).headlines[-1]
    rates = stats.gamma.ppf([[0.9], [0.1]], 5 + 1 / 1.5**2, scale=1 / (5000 + 1000 / 1.5**2))
    expected = known_rates(rates * 2 * 30 * 50, 4, 10, 2)
    assert [1 - headline.low, 1 - headline.high] == approx(1 - expected, rel=0.07)


def test_the_range_of_several_parts_matches_a_direct_simulation():
    mean, shape = np.array([3, 0.5, 6, 0]), np.array([4, 1.5, 30, 1])
    stock, quantity = np.array([4.0, 0, 7, 0]), np.array([1, 2, 3, 1])
    rng = np.random.default_rng(1)
    ours = availability_draws(Counts(mean, shape), 0.04, stock, 60 * quantity, 60, rng)
    means = rng.gamma(shape, mean / shape, (10_000, 4)) * rng.gamma(25, 0.04, (10_000, 1))
    direct, levels = known_rates(means, stock, 60, quantity), [0.1, 0.5, 0.9]
    assert np.quantile(1 - ours, levels) == approx(np.quantile(1 - direct, levels), rel=0.05)


def test_a_budget_that_cannot_be_spent_well_is_not_spent(tmp_path):
    result = assessed(tmp_path, **TABLES, spares={"budget": 1e9, **FLEET})
    assert result.summary["spares_spend"] < 10_000 and "is not spent" in cautions(result)


def test_prices_and_turnarounds_are_needed(tmp_path):
    parts = "part,mtbf_estimate,cost,cost_class,price\nA,10,5,consumables,\nB,10,5,overhauls,"
    said = refusal(tmp_path, **TABLES | {"parts": parts}, spares={"budget": 1, **FLEET})
    assert "row 3, column 'price'" in said and "row 2" not in said
    assert "needs the column 'turnaround_days'" in said
