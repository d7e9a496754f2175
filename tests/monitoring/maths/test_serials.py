import numpy as np
import pytest

from benchmarks.monitoring_fleets import rotables
from relcore.monitoring.maths.serials import high_shares, repeats, rogue_serials

FITTED = np.full(80, 30.0)


@pytest.mark.parametrize("shape", [0.7, 1, 3])
def test_units_that_go_round_the_shop_are_not_rogues(shape):
    assert sum(len(rogue_serials(rotables(seed, shape), FITTED)) for seed in range(4)) <= 1


def test_a_unit_whose_lives_are_a_hundredth_as_long_is_a_rogue():
    found = [rogue_serials(rotables(seed, 1, rogue_life=0.01), FITTED) for seed in range(5)]
    assert sum(((one["part"] == 0) & (one["serial"] == 0)).any() for one in found) >= 4


def test_repeats_agree_with_brute_force():
    part, aircraft, day = np.random.default_rng(1).integers([[3], [4], [400]], size=(3, 200))
    visits = set(zip(part, aircraft, day, strict=True))
    again = sum(any((p, a, d - gap) in visits for gap in range(1, 31)) for p, a, d in visits)
    assert repeats(part, aircraft, day, 30).sum() == again


def test_a_share_stands_out_only_from_the_other_parts():
    trials = np.full(10, 100.0)
    assert not high_shares(np.full(10, 40.0), trials, 0.1).any()
    assert high_shares(np.array([40.0] + [10] * 9), trials, 0.1).tolist() == [True] + [False] * 9
