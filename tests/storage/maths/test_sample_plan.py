import numpy as np
import pytest
from pytest import approx

from relcore.storage.maths.sample_plan import Stratum, allocate, detection
from tests.storage.stockpile import assessed, exact, in_lots, refusal, rows, warned


def stratum(units, action=None):
    return Stratum("P", "L", (1.0, 1.0), units, 0.95, 0.01, action, 1.0)


def test_tests_follow_the_weights_and_spare_suspended_lots():
    strata = [stratum(100, "test"), stratum(100, "extend"), stratum(1), stratum(500, "suspend")]
    assert allocate(strata, 41) == [30, 10, 1, 0]
    assert allocate(strata, 210) == [100, 100, 1, 9]
    assert allocate(strata, 9999) == [100, 100, 1, 500]


def test_the_chance_of_detection_agrees_with_simulation():
    found, rng = detection(60, 0.95, 0.05, 0.9), np.random.default_rng(1)
    sound, dropped = rng.binomial(60, [[0.05], [0.1]], (2, 100_000))
    assert (sound >= found.alarm_at).mean() <= 0.1 < (sound >= found.alarm_at - 1).mean()
    assert found.chance == approx((dropped >= found.alarm_at).mean(), abs=0.006)


@pytest.mark.parametrize("quota", [12, 500])
def test_a_plan_never_asks_for_more_than_is_in_store(tmp_path, quota):
    records, _ = in_lots(np.random.default_rng(1), 6, 0.3)
    stock = "lot,age,quantity\nL00,4,2\nL01,8,30\nNEW,1,20\n"
    plan = {"tests": quota, "test_cost": 100, "destructive": True}
    result = assessed(tmp_path, records, stock, lot_effects=True, surveillance=plan, unit_cost=7)
    found, tests = rows(result, "sample_plan"), min(quota, 52)
    assert found["lot"].tolist() == ["L00", "L01", "NEW"] and (found["tests"] <= [2, 30, 20]).all()
    assert found[["tests", "cost", "units_used", "value_used"]].sum().tolist() == [
        tests,
        100 * tests,
        tests,
        7 * tests,
    ]
    assert bool(warned(result, "only 52 units to test")) == (quota > 52)


def test_without_lots_a_plan_is_spread_over_ages(tmp_path):
    stock = "age,quantity\n2,100\n9,100\n16,100\n"
    found = rows(
        assessed(tmp_path, exact(tested=30), stock, surveillance={"tests": 30}), "sample_plan"
    )
    assert found["age_from"].tolist() == [2, 9, 16] and found["tests"].sum() == 30
    assert "needs storage.inventory" in refusal(tmp_path, exact(), surveillance={"tests": 5})
