from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from benchmarks.components import simulate
from relcore.components.maths import flags
from tests.components.fleets import QUARTERS, assessed

pytestmark = pytest.mark.filterwarnings("error")


def worsening(history):
    return flags.discoveries(flags.worsening_p(history.exposure, history.failures), 0.05)


@pytest.mark.parametrize(
    "kind",
    [
        {"failures": 0.3},
        {"failures": 30},
        {"failures": 10, "swing": 0.4},
        {"failures": 3, "shared_swing": 0.15},
        {"failures": 3, "upgrade": 0.8},
    ],
)
def test_two_thousand_parts_with_no_trend_raise_next_to_no_alarm(kind):
    alarms = [worsening(simulate(seed, parts=2000, **kind)[0]).sum() for seed in range(5)]
    assert np.mean(alarms) <= 1


def test_parts_that_wear_out_are_found():
    history, _ = simulate(1, parts=2000, failures=0.5)
    failures, rng = history.failures.copy(), np.random.default_rng(1)
    failures[:, 0, :10] = rng.poisson(np.geomspace(2, 16, 12)[:, None], (12, 10))
    failures[:, 0, 10:20] = rng.poisson(np.repeat([3, 15], [9, 3])[:, None], (12, 10))
    failures[:, 0, 20:30] = failures[::-1, 0, :10]
    found = worsening(replace(history, failures=failures))
    assert found[:20].sum() >= 18 and found[20:].sum() <= 2


@pytest.mark.parametrize(("early", "late"), [(0, 4), (3, 7), (40, 30)])
def test_the_saddlepoint_tail_is_near_the_exact_binomial(early, late):
    exposure, failures = np.array([3.0, 1]), np.array([early, late], float)
    tail = flags._upper_tail(
        np.array([0.0, 1]), exposure[:, None, None], failures[:, None, None], np.zeros(1)
    )
    assert tail[0] == approx(stats.binom.sf(late - 1, early + late, 0.25), rel=0.15)


def test_only_parts_that_contradict_their_prior_are_flagged():
    history, _ = simulate(1, parts=2000, failures=3, as_stated=True)
    exposure, failures = history.exposure.sum(axis=0), history.failures.sum(axis=0)
    failures[0, :5] = (30 * exposure / history.mtbf_estimate)[0, :5].round() + 20
    p = flags.conflict_p(history.stated_prior, exposure, failures)[0]
    found = flags.discoveries(2 * p, 0.05)
    assert (p[5:] < 0.025).sum() > 40
    assert found[:5].all() and found[5:].sum() <= 2


def test_a_better_lot_taking_over_does_not_hide_the_rise_in_the_table(tmp_path):
    record = [("old", 9000, 900, 100, 20), ("new", 3000, 30, 9000, 180)]
    usage = pd.DataFrame(
        [
            ("A", period, lot, *(row[2:] if period in QUARTERS[-3:] else row[:2]))
            for period in QUARTERS
            for lot, *row in record
        ],
        columns=["part", "period", "lot", "hours", "failures"],
    )
    result = assessed(tmp_path, parts="part,mtbf_estimate\nA,50", usage=usage, lots=["old", "new"])
    found = result.tables["worsening"].frame.iloc[0]
    assert [found.mtbf_earlier, found.mtbf_recent] == pytest.approx([91, 45.5])
