"""The plan, the projection, the demonstration and the trials, against outside values."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from relcore import growth
from relcore.growth.maths.estimates import constant_rate
from relcore.growth.maths.growth_test import pooled_hours

# MIL-HDBK-189C's test-find-test example of 400 hours, as SurPyval 0.32's tests quote it. For each
# BD mode: the hours at its first failure, its failures and its fix effectiveness.
HANDBOOK = [
    (15.0, 2, 0.67), (25.3, 3, 0.72), (47.5, 2, 0.77), (54.0, 2, 0.77), (56.4, 3, 0.87),
    (99.6, 2, 0.92), (100.3, 1, 0.5), (112.0, 3, 0.85), (125.5, 3, 0.89), (133.4, 4, 0.74),
    (192.7, 1, 0.7), (249.0, 2, 0.63), (285.0, 1, 0.64), (379.4, 1, 0.72), (389.0, 1, 0.69),
    (395.2, 1, 0.46),
]  # fmt: skip
COLUMNS = ["hours", "mode", "mode_class", "fix_effectiveness"]


def handbook():
    """Only a mode's first failure needs its true hours, so the rest are spread evenly."""
    rows = [(hours, "A", "A", None) for hours in np.linspace(20, 390, 10)]
    for k, (first, failures, effectiveness) in enumerate(HANDBOOK, 1):
        times = np.linspace(first, 400, failures, endpoint=False)
        rows += [(hours, f"BD{k}", "BD", effectiveness) for hours in times]
    return pd.DataFrame(rows, columns=COLUMNS).sort_values("hours")


def three(found):
    return [found.demonstrated.value, found.projected.value, found.potential.value]


def test_the_handbooks_projection():
    found = growth.project_fixes(handbook(), 400)
    assert three(found) == pytest.approx([9.52381, 15.12738, 22.44669], abs=1e-5)
    assert list(found.modes.index[:3]) == ["BD10", "BD9", "BD5"]


@pytest.mark.parametrize(
    ("a2", "expected"),
    [("A", [36.363636, 62.799858, 78.431373]), ("BC", [44.879728, 93.410994, 132.770825])],
)
def test_the_projection_agrees_with_surpyval(a2, expected):
    """The values are those of SurPyval 0.32's CrowAMSAA.projection."""
    effectiveness = {"b1": 0.8, "b2": 0.7, "b3": 0.75, "b4": 0.6}
    modes = ["b1", "a1", "b2", "b1", "b3", "a2", "b2", "b4", "b1", "a1", "b3"]
    rows = [
        (hours, mode, {"a1": "A", "a2": a2}.get(mode, "BD"), effectiveness.get(mode))
        for hours, mode in zip(
            [15, 42, 60, 98, 130, 171, 205, 260, 310, 345, 390], modes, strict=True
        )
    ]
    found = growth.project_fixes(pd.DataFrame(rows, columns=COLUMNS), 400)
    assert three(found) == pytest.approx(expected)


def test_the_projections_interval_covers_four_times_in_five():
    """Modes have gamma or lognormal rates, so their first failures follow no power law."""
    rng, covered = np.random.default_rng(18), []
    for k in range(600):
        modes, expected = [(50, 32), (100, 60), (20, 100)][k % 3]
        rates = rng.gamma(0.5, size=modes) if k % 2 else rng.lognormal(0, 1.5, modes)
        rates *= expected / rates.sum()
        effectiveness, counts = rng.uniform(0.55, 0.9, modes), rng.poisson(rates)
        rows = [(m, "BD", effectiveness[m]) for m in np.repeat(np.arange(modes), counts)]
        rows += [(-1, "A", None)] * rng.poisson(10)
        test = pd.DataFrame(rows, columns=COLUMNS[1:]).assign(hours=rng.random(len(rows)))
        found = growth.project_fixes(test, 1).projected
        truth = 1 / (10 + rates @ (1 - effectiveness * (counts > 0)))
        covered.append(found.low <= truth <= found.high)
    assert 0.75 <= np.mean(covered) <= 0.85


def test_the_planning_curve():
    plan = growth.PlanningCurve(25, 90, 0.95, 0.8, [2500, 7500])
    assert plan.mtbf([0, 1000, 5000, 10000]) == pytest.approx([25, 49.899, 80.134, 90], abs=5e-4)
    assert plan.potential == pytest.approx(104.17, abs=5e-3)
    assert plan.step(0, 2500) == 25
    assert plan.step(0, 5000) == pytest.approx(2 / (1 / 25 + 1 / plan.mtbf(2500)))
    assert not growth.PlanningCurve(25, 105, 0.95, 0.8, [2500]).reachable


def test_the_shortest_demonstrations():
    hours = growth.demonstration_hours(1000, 2000, confidence=0.9, acceptance=0.8)
    assert (hours.length, hours.failures) == (pytest.approx(14205.99, abs=5e-3), 9)
    assert hours.pass_chance(1500) == pytest.approx(stats.poisson.cdf(9, hours.length / 1500))
    trials = growth.demonstration_trials(0.9, 0.97, confidence=0.9, acceptance=0.8)
    assert (trials.length, trials.failures) == (65, 3)
    assert growth.demonstration_trials(0.9, confidence=0.9).length == 22
    assert constant_rate(0, 1500).lower_bound == pytest.approx(651.44, abs=5e-3)


@pytest.mark.parametrize(
    "case", [(0.5, 0.8, 0.9, 0.9), (0.8, 0.9, 0.8, 0.7), (0.95, 0.99, 0.95, 0.8)]
)
def test_no_fewer_trials_hold_both_risks(case):
    required, design, confidence, acceptance = case
    trials, allowed = np.mgrid[1:400, 0:60]
    holds = stats.binom.cdf(allowed, trials, 1 - required) <= 1 - confidence
    holds &= stats.binom.cdf(allowed, trials, 1 - design) >= acceptance
    test = growth.demonstration_trials(
        required, design, confidence=confidence, acceptance=acceptance
    )
    assert (test.length, test.failures) == (trials[holds][0], allowed[holds][0])


def test_one_shot_growth_and_its_bound():
    trials, failures = np.array([14, 19, 15, 20]), np.array([5, 3, 4, 4])
    fit = growth.one_shot_growth(trials, failures)
    found = fit.lambda_, fit.beta, fit.reliability.value
    assert found == pytest.approx((0.595358, 0.780111, 0.809560), abs=2e-6)

    def profile(reliability):
        def loss(beta):
            shares = np.diff(np.cumsum(trials) ** beta, prepend=0) / trials
            return -stats.binom.logpmf(
                failures, trials, (1 - reliability) * shares / shares[-1]
            ).sum()

        return optimize.minimize_scalar(loss, bounds=(0.6, 1.5)).fun

    fall = profile(fit.reliability.lower_bound) - profile(fit.reliability.value)
    assert np.sqrt(2 * fall) == pytest.approx(stats.norm.ppf(0.9), abs=2e-3)


def test_clean_trials_have_the_success_run_bound():
    fit = growth.one_shot_growth([10, 12, 10], [4, 0, 0])
    assert fit.reliability.lower_bound == pytest.approx(0.1 ** (1 / 22))


def test_a_failure_is_placed_at_every_prototypes_hours():
    assert list(pooled_hours([10, 50, 80, 120], [100, 50, 120])) == [30, 150, 210, 270]
