import numpy as np
import pandas as pd
import pytest
from pytest import approx

from relcore.storage.maths.effects import life_table
from relcore.storage.maths.history import link_tests
from tests.storage.stockpile import assessed, counts, reliability, retested, rows, studied, warned


def truth(age):
    return np.exp(-((np.asarray(age) / 23) ** 2))


@pytest.fixture(scope="module")
def records():
    return retested(np.random.default_rng(1), 900)


def test_retests_do_not_inflate_the_curve_or_the_forecast(tmp_path, records):
    passed = records[records["failed"] == 0].groupby("serial")["age"].max()
    passed = passed.drop(records["serial"][records["failed"] == 1], errors="ignore")
    stock = pd.DataFrame({"serial": passed.index.str.lower(), "age": 16.0})
    result = assessed(tmp_path, records, stock, horizon_years=2)
    for fit in ("bayes", "classical"):
        assert reliability(result, 15, fit) == approx(truth(15), abs=0.025)
    assert reliability(result, 15, "next_test") > 0.85
    assert set(rows(result, "coefficients")["logit_of"]) == {"passing the next test"}
    assert warned(result, "next test", "clustered")
    expected = [(1 - truth(16 + years) / truth(passed)).sum() for years in range(3)]
    assert rows(result, "forecast")["failed_mean"].tolist() == approx(expected, rel=0.15)


def test_the_curve_is_unbiased_and_its_interval_holds():
    rng, found = np.random.default_rng(2), []
    for seed in range(60):
        study = studied(retested(rng, 150), seed=seed, model="weibull", chains=2, draws=300)
        found.append(study.fit.band(study.typical.at(12), 0.8).iloc[0])
    found = pd.DataFrame(found)
    assert found["reliability"].mean() == approx(truth(12), abs=0.01)
    assert ((found["low"] < truth(12)) & (truth(12) < found["high"])).mean() == approx(
        0.8, abs=0.13
    )


def test_the_life_table_follows_the_truth(records):
    table = life_table(link_tests(records, []))
    assert table["reliability"].tolist() == approx(truth(table["age"]), abs=0.035)


def test_tests_after_a_failure_do_not_count_as_new_failures(tmp_path):
    once = retested(np.random.default_rng(3), 150)
    again = once[once["failed"] == 1].assign(age=lambda unit: unit["age"] + 1)
    first, second = (assessed(tmp_path, data) for data in (once, pd.concat([once, again])))
    assert rows(second, "models")["aic"].tolist() == approx(rows(first, "models")["aic"].tolist())
    assert warned(second, "tested again after failing")


def test_an_inventory_without_last_passes_is_flagged(tmp_path):
    result = assessed(tmp_path, retested(np.random.default_rng(3), 100), "age,quantity\n10,50\n")
    assert warned(result, "as if never tested")[0].serious


def test_a_window_is_conditional_on_the_passes_before_it(tmp_path, records):
    delivered = pd.Timestamp("2010-12-30")
    tested = delivered + pd.to_timedelta((records["age"] * 365.25).round(), "D")
    data = records.drop(columns="age").assign(delivery_date=delivered, test_date=tested)
    result = assessed(tmp_path, data, window_years=8, model="weibull")
    ratio = reliability(result, 15, "window") / reliability(result, 8, "window")
    assert ratio == approx(truth(15) / truth(8), abs=0.03)
    assert not warned(result, "does not reproduce")


def test_one_slip_in_a_running_total_does_not_change_its_meaning(tmp_path):
    """The true cumulative hazard is (age ÷ 23)² × exp(hours ÷ 200)."""
    rng, ages = np.random.default_rng(4), np.arange(2.0, 17, 2)
    hours = rng.uniform(0, 20, (3000, 1)) * ages
    failed = (ages / 23) ** 2 * np.exp(hours / 200) > rng.exponential(size=(3000, 1))
    unit, visit = np.nonzero(failed.cumsum(axis=1) <= 1)
    data = counts(ages[visit], 1, 1 * failed[unit, visit], serial=unit, hours=hours[unit, visit])
    data.loc[np.flatnonzero((visit == 1) & (data["failed"] == 0))[0], "hours"] = 0
    settings = {"terms": ["age", "hours"], "accumulating": ["hours"], "model": "weibull"}
    result = assessed(tmp_path, data, **settings, chains=2, draws=100)
    _, shape, slope = -rows(result, "forecast_model")["estimate"]
    assert shape == approx(2, abs=0.12) and slope == approx(1 / 200, rel=0.15)
    assert warned(result, "hours is less than at the unit's previous test")


def test_a_light_weight_does_not_hide_a_predecessors_wear_out(tmp_path):
    old = retested(np.random.default_rng(5), 150).assign(product="Old")
    result = assessed(tmp_path, old, predecessors={"New": {"Old": 0.05}})
    assert rows(result, "models", product="New", best=True)["model"][0] == "exponential"
    assert rows(result, "products")["model"].tolist() == ["weibull", "weibull"]
    far = rows(result, "curve", product="New", fit="bayes").iloc[-1]
    assert far["low"] < truth(far["age"]) < far["high"]
