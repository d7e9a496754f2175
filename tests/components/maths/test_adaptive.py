import numpy as np
import pytest
from pytest import approx

from benchmarks.components import FLEETS, score, simulate
from relcore.components.maths import estimators
from relcore.components.maths.fleet_level import FleetLevel
from tests.components.fleets import assessed, cautions, drifting

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("kind", FLEETS)
def test_intervals_hold_for_parts_and_totals(kind):
    fleets = [simulate(seed, **FLEETS[kind]) for seed in range(100, 105)]
    ours = [score(fleet, "adaptive") for fleet in fleets]
    # A few parts' jumps widen the intervals of all.
    assert 0.77 < np.mean([s.coverage for s in ours]) < (0.85 if kind == "rates jump" else 0.83)
    # Of 55 totals, sound intervals cover fewer than 37 about once in a hundred.
    assert sum(s.totals_held for s in ours) >= 37
    textbook = np.mean([score(fleet, "conjugate").log_loss for fleet in fleets])
    assert np.mean([s.log_loss for s in ours]) <= 1.02 * textbook


def test_it_beats_the_textbook_where_rates_wander():
    fleet = simulate(1, failures=5, wander=0.25)
    ours, textbook = score(fleet, "adaptive"), score(fleet, "conjugate")
    assert ours.log_loss < 0.9 * textbook.log_loss
    assert ours.holds and not textbook.holds


def test_it_recovers_what_was_simulated():
    steady = estimators.fit(simulate(1, failures=20)[0], "adaptive").drift
    assert steady.discount > 0.97 and steady.period_variance < 0.005
    swinging = estimators.fit(simulate(1, failures=10, swing=0.3)[0], "adaptive").drift
    assert swinging.period_variance == approx(np.expm1(0.3**2), rel=0.3)
    upgraded = estimators.fit(simulate(1, failures=3, upgrade=0.3)[0], "adaptive").drift
    assert upgraded.lot_factors[0] == approx(np.exp(-0.3 + 0.3**2 / 2), rel=0.08)


def test_the_published_weights_give_the_weighted_record():
    history, _ = simulate(2, parts=40, failures=5, wander=0.2, shared_swing=0.1, upgrade=0.2)
    estimate = estimators.fit(history, "adaptive")
    weights, factors = estimate.drift.period_weights, estimate.drift.period_factors
    assert estimate.failures == approx(np.tensordot(weights, history.failures, 1))
    assert estimate.exposure == approx(np.tensordot(weights * factors, history.exposure, 1))


def test_the_level_follows_a_step_and_a_trend_widens_it():
    flat = stepped = rising = FleetLevel.start(1e-4)
    for period in range(1, 12):
        flat = flat.update(0.0, 1e-4)
        stepped = stepped.update(np.log(2) * (period > 5), 1e-4)
        rising = rising.update(0.03 * period, 1e-4)
    assert stepped.factor == approx(2, rel=0.02)
    assert flat.variance_over(1) < 0.01**2
    assert rising.variance_over(1) ** 0.5 == approx(0.03, rel=0.25)


def test_the_units_of_exposure_and_estimates_change_nothing(tmp_path):
    parts, usage = drifting()
    hours = assessed(tmp_path, parts=parts, usage=usage, estimator="adaptive")
    parts["mtbf_estimate"] *= 60
    usage["hours"] *= 60
    minutes = assessed(tmp_path, parts=parts, usage=usage, estimator="adaptive")
    assert 60 * minutes.summary["cost_per_hour"] == approx(hours.summary["cost_per_hour"])


def test_without_periods_it_is_the_pooled_estimate(tmp_path):
    parts, usage = drifting(periods=1)
    tables = {"parts": parts, "usage": usage.drop(columns="period")}
    ours, pooled = (assessed(tmp_path, **tables, estimator=name) for name in ("adaptive", "pooled"))
    assert ours.summary["cost_per_hour"] == pooled.summary["cost_per_hour"]
    assert "no periods" in cautions(ours)
