import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.special import expit

from relcore import read_assessment, storage
from relcore.result_files import read_result, write_result
from relcore.storage.change import explain
from relcore.storage.maths.backtest import chances
from relcore.storage.maths.history import link_tests
from tests.storage.stockpile import counts, exact, retested, wheels, write


def explained(folder, records, **settings):
    old = read_assessment(write(folder, records, top={"period": "2026-Q3"}, **settings))
    result = storage.assess(old)
    write_result(result, folder / "old")
    new = read_assessment(write(folder, records, **{**settings, "age_unit": "years"}))
    return explain(old, new, read_result(folder / "old"), result), result


@pytest.mark.parametrize(("failed", "surprising"), [(25, False), (60, True)])
def test_new_tests_are_scored_against_the_old_fit(tmp_path, failed, surprising):
    records = pd.concat(
        [exact(test_date="2020-01-01"), counts([10], 200, failed, test_date="2026-11-05")]
    )
    explanation, _ = explained(tmp_path, records)
    found = explanation.tables["scored"].frame.iloc[0]
    assert (found["tested"], found["failed"]) == (200, failed)
    assert found["expected"] == approx(200 * expit(-2), rel=2e-3)
    assert bool(explanation.warnings) == surprising


@pytest.mark.parametrize("model", ["exponential", "weibull"])
def test_stored_draws_predict_as_the_fit_did(tmp_path, model):
    data = retested(np.random.default_rng(1), 300)
    site = np.where(data["serial"].str[-1] < "5", "North", "South")
    data = data.assign(site=site, age=(data["age"] * 365.25).round())
    delivered = pd.Timestamp("2014-06-01")
    data["test_date"] = delivered + pd.to_timedelta(data["age"], "D")
    records = data.drop(columns="age").assign(delivery_date=delivered)
    settings = {"model": model, "terms": ["age", "site"], "age_unit": "days"}
    explanation, result = explained(tmp_path, records, **settings)
    tests = link_tests(data[data["test_date"] <= "2026-12-31"], ["site"])
    expected = chances(result.studies[0].fit, tests.take(tests.date > np.datetime64("2026-09-30")))
    assert explanation.tables["scored"].frame["expected"][0] == approx(expected.sum(), rel=0.03)


def test_tests_without_dates_cannot_be_scored(tmp_path):
    explanation, _ = explained(tmp_path, wheels())
    assert "no dates" in explanation.finding and not explanation.tables


def test_a_smaller_stock_is_said_and_is_no_improvement(tmp_path):
    editions = []
    for units in (900, 400):
        (folder := tmp_path / str(units)).mkdir()
        editions.append(read_assessment(write(folder, exact(), f"age,quantity\n5,{units}\n")))
    results = [storage.assess(edition) for edition in editions]
    assert "400 units, against 900 before" in explain(*editions, *results).finding
    assert results[1].headlines[0].better is None


def test_the_lots_and_products_that_moved_are_named(tmp_path):
    sound = pd.concat([exact(tested=20, lot=lot, product="Dart") for lot in "ABCD"])
    stock = "product,lot,age,quantity\nDart,A,3,10\n"
    settings = {"lot_effects": True, "requirement": 0.9, "confidence": 0.9}
    old = read_assessment(write(tmp_path, sound, stock, **settings))
    write_result(storage.assess(old), tmp_path / "old")
    worse = pd.concat([sound, counts([3], 400, 250, lot="A", product="Dart")])
    new = read_assessment(write(tmp_path, worse, stock, **settings))
    finding = explain(old, new, read_result(tmp_path / "old"), storage.assess(new)).finding
    assert "Dart went from" in finding and "now not met. Lot A is newly to be suspended." in finding
