import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.special import expit

from relcore.storage import fit_logistic
from tests.storage.stockpile import assessed, counts, exact, reliability, rows, warned


def test_a_design_with_no_tests_takes_its_predecessors_curve_at_a_weight(tmp_path):
    stock = "product,age,quantity\nNew,0,100\n"
    borrowing = {"predecessors": {"New": {"Old": 0.25}}, "draws": 1500}
    result = assessed(tmp_path, exact(tested=400, product="Old"), stock, **borrowing)
    old, new = (rows(result, "coefficients", product=p, fit="bayes") for p in ("Old", "New"))
    assert new["estimate"].tolist() == approx(old["estimate"].tolist(), rel=0.005)
    assert new["std_error"].tolist() == approx((2 * old["std_error"]).tolist(), rel=0.05)
    assert rows(result, "products", product="New")["borrowed_share"][0] == 1
    assert rows(result, "forecast")["failed_mean"][10] == approx(100 * expit(-2), rel=0.02)


def test_a_weighted_test_counts_as_that_fraction_of_one(tmp_path):
    old = counts([2, 8, 14], 2000, [40, 160, 480], product="Old")
    new = counts([2, 8, 14], 250, [4, 21, 55], product="New")
    borrowing = {"predecessors": {"New": {"Old": 0.5}}, "draws": 2000}
    result = assessed(tmp_path, pd.concat([old, new]), **borrowing)
    pooled = fit_logistic(counts([2, 8, 14], 1250, [24, 101, 295]))["estimate"].tolist()
    found = rows(result, "coefficients", product="New")
    assert found.query("fit == 'bayes'")["estimate"].tolist() == approx(pooled, rel=0.005)
    own = fit_logistic(new)["estimate"].tolist()
    assert found.query("fit == 'classical'")["estimate"].tolist() == approx(own)
    assert rows(result, "borrowing")["share"].tolist() == approx([0.2, 0.8])
    assert not warned(result, "predecessors predicted")


def test_an_improvement_scales_the_odds_of_failure(tmp_path):
    borrowing = {"predecessors": {"New": {"Old": 1}}, "improvement": {"New": 0.4}}
    result = assessed(tmp_path, exact(product="Old"), **borrowing)
    odds = 1 / reliability(result, 10, product="New") - 1
    assert odds == approx(0.6 * np.exp(-2), rel=2e-3)


def test_own_tests_that_contradict_the_predecessor_are_flagged(tmp_path):
    records = pd.concat([exact(tested=200, product="Old"), counts([2], 50, 12, product="New")])
    result = assessed(tmp_path, records, predecessors={"New": {"Old": 0.5}})
    assert warned(result, "New: its own tests had 12 failures")[0].serious


@pytest.mark.parametrize("own_tests", [True, False])
def test_a_new_designs_curve_is_of_its_own_units(tmp_path, own_tests):
    old = [
        exact(a, product="Old", type=x, sites=1) for x, a in (("A", 4.0), ("B", 2.0), ("C", 3.0))
    ]
    old.append(exact(3.0, product="Old", type="A", sites=3))
    new = [
        exact(b, product="New", type=x, sites=3, tested=10**4) for x, b in (("B", 1.0), ("C", 2.0))
    ]
    stock = "product,age,quantity,type,sites\nNew,0,5,B,3\nNew,0,5,C,3\nNew,0,2,,3\n"
    settings = {"terms": ["age", "type", "sites"], "predecessors": {"New": {"Old": 0.5}}}
    result = assessed(tmp_path, pd.concat(old + new * own_tests), stock, **settings)
    assert reliability(result, 5, product="New") == approx((expit(0) + expit(1)) / 2, abs=0.003)
    failed = 6 * expit(-1) + 6 * expit(-2)
    assert rows(result, "forecast")["failed_mean"][0] == approx(failed, rel=0.01)


def test_predecessors_foretell_nothing_of_a_type_that_they_lack(tmp_path):
    old = [exact(tested=200, product="Old", type=x) for x in "AB"]
    records = pd.concat([*old, counts([2], 50, 12, product="New", type="C")])
    result = assessed(tmp_path, records, terms=["age", "type"], predecessors={"New": {"Old": 0.5}})
    assert [study.agreement for study in result.studies] == [None, None]
