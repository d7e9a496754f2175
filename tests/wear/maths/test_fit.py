"""Seeded simulations of the bounds and the flags. benchmarks/wear.py runs longer ones."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from benchmarks.wear import ours, six_failures
from relcore import wear
from relcore.wear.maths.fit import discoveries
from relcore.wear.maths.goodness import goodness_of_fit


def test_a_censored_fit_is_scipys():
    rng = np.random.default_rng(1)
    life, end = 900 * rng.weibull(2.2, 60), rng.uniform(100, 1200, 60)
    age, failed = np.minimum(life, end), life < end
    data = stats.CensoredData.right_censored(age, ~failed)
    shape, _, scale = stats.weibull_min.fit(data, floc=0)
    fit = wear.fit_weibull(age, failed).iloc[0]
    assert [fit["shape"], fit["scale"]] == pytest.approx([shape, scale], rel=1e-4)
    assert fit["b10"] == pytest.approx(stats.weibull_min.ppf(0.1, shape, 0, scale), rel=1e-4)


@pytest.mark.parametrize(
    "design", ["six units, all failed", "100 units of mixed ages", "100 units, half seen late"]
)
def test_bounds_on_the_shape_cover_with_six_failures(design):
    count = 2000 if design.startswith("six") else 9000
    fits = ours(*six_failures(np.random.default_rng(2), design, 2, count)).query("failures == 6")
    assert 0.76 <= ((fits["shape_low"] < 2) & (fits["shape_high"] > 2)).mean() <= 0.84


def test_fleets_that_do_not_age_are_seldom_flagged():
    rng, design = np.random.default_rng(3), "10 units of mixed ages"
    fleets = [ours(*six_failures(rng, design, 1, 200))["p_value"] for _ in range(100)]
    assert np.mean([discoveries(p, 0.05).any() for p in fleets]) <= 0.1


def test_too_few_failures_give_no_shape():
    assert wear.fit_weibull([10, 20, 30], [1, 1, 0])["shape"].isna().all()


@pytest.mark.parametrize(("mixed", "least", "most"), [(False, 0.01, 1), (True, 0, 1e-4)])
def test_two_ways_of_failing_fit_poorly(mixed, least, most):
    age = 1000 * np.random.default_rng(4).weibull(4, 200)
    age[:60] /= 20 if mixed else 1
    record = age, np.ones(200, bool), np.ones(200), np.zeros(200)
    shape = wear.fit_weibull(*record[:2])["shape"].iloc[0]
    assert least <= goodness_of_fit(*record, shape).p_value <= most


@pytest.mark.parametrize(("shape", "ratio"), [(2.5, 5), (1.4, 20), (6, 1.5)])
def test_the_best_limit_is_that_of_a_search(shape, ratio):
    survival = stats.weibull_min(shape, scale=1000).sf

    def cost(limit):
        return (survival(limit) + ratio * (1 - survival(limit))) / integrate.quad(
            survival, 0, limit
        )[0]

    best = optimize.minimize_scalar(cost, bounds=(10, 3000), method="bounded")
    assert wear.best_limit(shape, 1000, 1, ratio) == pytest.approx(best.x, rel=1e-4)
    assert wear.cost_rate(best.x, shape, 1000, 1, ratio) == pytest.approx(best.fun)
