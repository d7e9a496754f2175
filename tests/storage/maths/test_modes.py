import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import brentq

from relcore.storage.reading.modes import FAILED, TESTED, as_seen_by
from tests.storage.stockpile import assessed, counts, headline, refusal, rows, warned

SUBSYSTEMS = ["Battery", "Fuze", "Motor", "Seeker"]
WORK = {"age": 12, "cost": 40_000}
APART = pd.concat(
    [counts([4, 8, 12, 16], 1000, [10, 20, 40, 78], product=name) for name in SUBSYSTEMS]
)


def motor(age):
    return np.exp(-((age / 30) ** 4))


def seeker(age):
    return np.exp(-age / 400)


def rounds(*, every_mode):
    """Counts that follow the two curves. Otherwise a unit with both failed names either one."""
    age = np.arange(2.0, 22, 2)
    m, s = motor(age), seeker(age)
    both = (1 - m) * (1 - s)
    shares = {"": m * s, "Motor": (1 - m) * s, "seeker": m * (1 - s), "Motor; Seeker": both}
    if not every_mode:
        shares = {"": m * s, "Motor": 1 - m - both / 2, "Seeker": 1 - s - both / 2}
    sizes = {mode: np.round(1e5 * share).astype(int) for mode, share in shares.items()}
    return pd.concat([counts(age, n, n * bool(mode), mode=mode) for mode, n in sizes.items()])


@pytest.mark.parametrize("every_mode", [True, False])
def test_the_round_is_the_series_of_its_modes(tmp_path, every_mode):
    settings = {"by_mode": True, "model": "weibull", "requirement": 0.9, "unit_cost": 400_000}
    work = {"Motor": WORK}
    result = assessed(
        tmp_path, rounds(every_mode=every_mode), "age,quantity\n10,50\n", refurbish=work, **settings
    )
    life = brentq(lambda t: motor(t) * seeker(t) - 0.9, 1, 50)
    after = brentq(lambda t: motor(t - 12) * seeker(t) - 0.9, 12, 50)
    assert headline(result, "crossing_age").value == approx(life, rel=0.005)
    modes = rows(result, "modes")
    assert modes["mode"].tolist() == ["Motor", "Seeker"] and modes["limits_life"][0]
    assert modes["share_at_crossing"][0] == approx(np.log(motor(life)) / np.log(0.9), abs=0.01)
    found = rows(result, "refurbishment").iloc[0]
    assert found["years_gained"] == approx(after - life, rel=0.02)
    assert found["saving"] == approx((after - life) * 400_000 / life - 40_000, rel=0.02)
    assert found["recommended"] and any("Refurbish Motor" in text for text in result.decisions)


def test_subsystems_with_one_inventory_are_judged_as_a_round(tmp_path):
    stock = pd.DataFrame({"product": SUBSYSTEMS, "age": 12, "quantity": 1000, "unit_cost": 5})
    result = assessed(tmp_path, APART, stock, requirement=0.9)
    assert warned(result, "subsystems of one round", "85%", "`by_mode`")[0].serious
    result = assessed(tmp_path, APART, stock, requirement=0.9, by_mode=True)
    found = headline(result, "reliability_now")
    assert found.value == approx(0.96**4, abs=0.005) and found.verdict == "not met"
    last = rows(result, "forecast").iloc[-1]
    assert last["units"] == 1000 and last["cost_mean"] == approx(20 * last["failed_mean"])


@pytest.mark.parametrize(("layout", "expected"), [("auto", 0.96**4), ("failures", 0.96)])
def test_a_mode_may_name_the_subsystem_tested(tmp_path, layout, expected):
    records = APART.rename(columns={"product": "mode"})
    result = assessed(tmp_path, records, "age\n12\n", by_mode=True, mode_rows=layout)
    assert headline(result, "reliability_now").value == approx(expected, abs=0.005)


def test_a_repair_starts_only_that_mode_afresh(tmp_path):
    records = pd.DataFrame(
        {"product": "P", "serial": "S", "age": [4.0, 9, 12, 20], "hours": [1.0, 5, 6, 9]}
    )
    records = records.assign(**{TESTED + "Motor": 1.0, FAILED + "Motor": [0, 1, 0, 1]})
    seen = as_seen_by("Motor", records, ["hours"])
    assert seen["age"].tolist() == [4, 9, 3, 11] and seen["hours"].tolist() == [1, 5, 1, 4]
    assert seen["serial"].nunique() == 2

    repaired = counts([15, 16], 1, [1, 0], mode=["Motor", ""], serial="S")
    records = pd.concat([rounds(every_mode=True), repaired])
    result = assessed(tmp_path, records, "serial,age\nS,20\n", by_mode=True, model="weibull")
    expected = motor(15) / motor(1) * seeker(30) / seeker(16)
    assert rows(result, "forecast")["reliability"].iloc[-1] == approx(expected, abs=0.003)


@pytest.mark.parametrize(
    ("records", "settings", "words"),
    [
        ("age,tested,failed\n1,5,1\n", {}, "no column of failure modes"),
        ("age,tested,failed,mode\n1,5,1,Motor\n", {"refurbish": {"Moter": WORK}}, "of: Motor"),
        ("age,tested,failed,mode\n1,5,1,A\n1,5,0,B\n2,5,1,A\n", {}, "not every other has a row"),
    ],
)  # fmt: skip
def test_modes_that_cannot_be_read_are_refused(tmp_path, records, settings, words):
    assert words in refusal(tmp_path, records, by_mode=True, requirement=0.9, **settings)
