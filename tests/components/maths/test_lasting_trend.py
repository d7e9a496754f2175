import itertools

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from benchmarks.components import simulate
from relcore.components.maths.fleet_level import NOISE_SDS, WALK_SDS, FleetLevel
from relcore.components.maths.lasting_trend import PERSISTENCE, SLOPES, WAVES, fit_trend, reach

pytestmark = pytest.mark.filterwarnings("error")


def fitted(exposure, failures, cost, per_year=4, version=1):
    return fit_trend(exposure, failures, cost, np.arange(len(exposure)) / per_year, version=version)


def one_part(failures):
    failures = np.reshape(failures, (-1, 1, 1)).astype(float)
    return np.ones_like(failures), failures, np.ones(1)


def test_the_posterior_agrees_with_quadrature_on_the_steps_of_the_log_totals():
    failures = np.array([4000, 4230, 4090, 4410, 4380, 4650, 4560, 4900])
    slopes, difference = np.linspace(-1, 1, 4001), np.diff(np.eye(8), axis=0)
    density = np.zeros_like(slopes)
    phases = np.pi / 2 * np.arange(8)
    waves = difference @ np.column_stack([np.sin(phases), np.cos(phases)])
    sizes = itertools.product(NOISE_SDS.items(), WALK_SDS.items(), WAVES.items())
    for (swing, a), (wander, b), (wave, c) in sizes:
        noise = difference @ np.diag(1 / failures + swing**2) @ difference.T + wander**2 * np.eye(7)
        errors = np.diff(np.log(failures)) - slopes[:, None] / 4
        density += (
            a * b * c * stats.multivariate_normal.pdf(errors, cov=noise + wave**2 * waves @ waves.T)
        )
    density *= sum(belief * stats.norm.pdf(slopes, 0, size) for size, belief in SLOPES.items())
    density /= density.sum()

    trend = fitted(*one_part(failures), 4)
    assert trend.slope == approx(density @ slopes, rel=0.01)
    assert trend.chance_below(0.08025) == approx(density[slopes < 0.08025].sum(), abs=0.01)


def test_a_changing_slope_agrees_with_integrating_an_autoregression_in_small_steps():
    failures = np.array([40000, 41000, 42200, 43000, 43400, 43500, 43300, 43100])
    ages = (np.arange(175, 0, -1) - 0.5) / 100
    slopes = PERSISTENCE ** np.abs(np.subtract.outer(ages, ages))
    quarter = np.kron(np.eye(7), np.full(25, 0.01))
    difference, phases = np.diff(np.eye(8), axis=0), np.pi / 2 * np.arange(8)
    waves, steps = difference @ np.c_[np.sin(phases), np.cos(phases)], np.diff(np.log(failures))
    weights, means = [], []
    sizes = itertools.product(NOISE_SDS.items(), WALK_SDS.items(), WAVES.items(), SLOPES.items())
    for (swing, a), (wander, b), (wave, c), (size, d) in sizes:
        noise = difference @ np.diag(1 / failures + swing**2) @ difference.T + wander**2 * np.eye(7)
        whole = noise + wave**2 * waves @ waves.T + size**2 * quarter @ slopes @ quarter.T
        weights.append(a * b * c * d * stats.multivariate_normal.pdf(steps, cov=whole))
        means.append(size**2 * quarter @ PERSISTENCE**ages @ np.linalg.solve(whole, steps))
    found = fitted(*one_part(failures), version=2).slope
    assert found == approx(np.average(means, weights=weights), abs=0.001)
    assert found < fitted(*one_part(failures)).slope


@pytest.mark.parametrize(("periods", "per_year"), [(12, 4), (60, 12), (500, 52)])
def test_an_exact_trend_is_found_whatever_the_length_of_the_periods(periods, per_year):
    failures = 1e6 * np.exp(-0.1 * np.arange(periods) / per_year)
    assert fitted(*one_part(failures), per_year).slope == approx(-0.1, rel=0.02)
    assert fitted(*one_part(failures), per_year, version=2).slope == approx(-0.1, rel=0.1)


def test_a_lot_that_takes_over_at_another_rate_neither_makes_nor_hides_a_trend():
    exposure = np.repeat(np.eye(2), 6, axis=0)[:, :, None]
    failures = exposure * np.array([[1e5], [3e4]])
    assert fitted(exposure, failures, np.ones(1), 4).slope == approx(0, abs=1e-9)
    failures *= np.exp(0.1 * np.arange(12) / 4)[:, None, None]
    assert fitted(exposure, failures, np.ones(1), 4).slope == approx(0.1, rel=0.02)


@pytest.mark.parametrize("options", [{}, {"shared_swing": 0.2}, {"upgrade": 0.5}])
def test_chance_hard_seasons_and_a_better_lot_are_seldom_taken_for_a_trend(options):
    fleets = [simulate(seed, periods=8, **options) for seed in range(100)]
    trends = [fitted(history.exposure, history.failures, cost, 4) for history, cost in fleets]
    assert sum(not 0.1 < trend.chance_below(0) < 0.9 for trend in trends) <= 10


@pytest.mark.parametrize("options", [{}, {"shared_swing": 0.2}, {"shared_wander": 0.1}])
def test_chance_is_seldom_taken_for_seasons(options):
    fleets = [simulate(seed, parts=100, **options) for seed in range(100)]
    trends = [fitted(history.exposure, history.failures, cost) for history, cost in fleets]
    assert sum(trend.seasonal > 0.9 for trend in trends) <= 2


def test_a_trend_in_cheap_parts_alone_is_not_the_budgets():
    cheap = np.round(1000 * np.exp(-0.05 * np.arange(8)))
    dear = np.array([330, 270, 330, 270, 270, 330, 270, 330])
    failures = np.column_stack([cheap, dear])[:, None]
    exposure = np.ones_like(failures)
    assert fitted(exposure, failures, np.array([1.0, 1e4]), 4).slope == approx(0, abs=0.01)
    assert fitted(exposure, failures, np.array([1e4, 1.0]), 4).slope < -0.12


@pytest.mark.parametrize("failures", [[7], [0, 0, 0], [0, 0, 0, 2], [3, 0, 0, 0]])
def test_a_history_with_almost_nothing_in_it_says_almost_nothing(failures):
    trend = fitted(*one_part(failures), 4)
    assert not trend.informed
    assert trend.slope == approx(0, abs=0.025)


def test_doubt_about_the_slope_does_not_move_the_mean():
    trend, years = fitted(*one_part([7]), 4), np.array([1.0, 4])
    errors = trend.errors(reach(years), 400_000, np.random.default_rng(1))
    assert errors.mean(axis=1) == approx(1, abs=0.005)
    assert np.log(errors).var(axis=1) == approx(0.0154 * reach(years) ** 2, rel=0.02)


def test_each_filter_trails_a_ramp_by_what_it_says():
    level = FleetLevel.start(0.01)
    for period in range(1, 8):
        level = level.update(0.03 * period, 0.01)
    assert level.mean[:, 0] == approx(0.03 * (7 - level.ramp_error[:, 0]))
    # The first filter takes the level as fixed, so it is the mean of all eight periods.
    assert level.ramp_error[0, 0] == approx(3.5)
