import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.special import expit
from scipy.stats import beta

from relcore.storage.maths.assurance import Criterion, assure, passes_needed
from tests.storage.stockpile import assessed, counts, exact, headline, rows, warned

THIN = counts([3, 6, 9], 10, [0, 1, 1])
LEVELS = (np.arange(20_000) + 0.5) / 20_000


def stock(age):
    return f"age,quantity\n{age},1000\n"


@pytest.mark.parametrize(
    ("passes", "failures", "verdict"),
    [(98, 2, "met"), (92, 8, "not demonstrated"), (80, 20, "not met")],
)
def test_verdicts_go_by_both_bounds(passes, failures, verdict):
    found = assure(np.zeros(1), beta.ppf(LEVELS, passes, failures)[None], Criterion(0.9, 0.9, True))
    assert found.verdict == verdict
    assert [found.lower, found.upper] == approx(beta.ppf([0.1, 0.9], passes, failures), abs=1e-4)


def test_the_passes_needed_are_those_of_the_conjugate_posterior():
    needed = next(more for more in range(999) if beta.ppf(0.1, 46 + more, 4) >= 0.9)
    assert passes_needed(beta.ppf(LEVELS, 46, 4), Criterion(0.9, 0.9, True)) == needed


@pytest.mark.parametrize(("age", "more"), [(1, 12), (5, 12), (12, 22)])
def test_ten_passes_in_ten_are_not_demonstrated(tmp_path, age, more):
    result = assessed(tmp_path, counts([5], 10, 0), stock(age), requirement=0.9, draws=2000)
    assert headline(result, "reliability_now").verdict == "not demonstrated"
    assert "not demonstrated" in result.finding and headline(result, "crossing_age") is None
    assert len(result.decisions) == 1 and result.decisions[0].startswith(f"Test {more} more units")


def test_with_no_failures_the_bound_is_the_success_runs(tmp_path):
    result = assessed(tmp_path, counts([5], 45, 0), stock(5), requirement=0.9, confidence=0.9)
    found = headline(result, "reliability_now")
    assert found.verdict == "met" and found.bound == approx(0.1 ** (1 / 45), abs=1e-3)


def test_no_failures_make_no_claim_far_past_the_ages_tested(tmp_path):
    records = counts(np.arange(1, 9), 200, 0)
    result = assessed(tmp_path, records, stock(8), requirement=0.9, horizon_years=15)
    assert headline(result, "failed_at_horizon").high > 500
    assert rows(result, "products")["stock_crossing_date"][0] <= "2029-01-01"
    assert "replace" not in " ".join(result.decisions)


def test_met_on_the_mean_says_so_and_fails_by_the_bound(tmp_path):
    result = assessed(tmp_path, THIN, stock(7), requirement=0.9)
    found = headline(result, "reliability_now")
    assert found.verdict == "met" and "expected value" in found.requirement
    assert warned(result, "not demonstrated at 90% confidence", "`confidence`")[0].serious
    result = assessed(tmp_path, THIN, stock(7), requirement=0.9, confidence=0.9)
    assert headline(result, "reliability_now").verdict == "not demonstrated"
    assert result.decisions[0].startswith("Test") and "replace" not in " ".join(result.decisions)


def test_the_date_is_where_the_lower_bound_meets_the_requirement(tmp_path):
    result = assessed(tmp_path, exact(tested=100), stock(3), requirement=0.9, confidence=0.95)
    day = pd.Timestamp(rows(result, "products")["stock_crossing_date"][0])
    age = 3 + (day - pd.Timestamp("2026-12-31")).days / 365.25
    draws = rows(result, "draws").pivot(index="draw", columns="term", values="value")
    assert np.quantile(expit(draws["intercept"] + draws["age"] * age), 0.05) == approx(
        0.9, abs=0.004
    )
    assert f"90% reliable at 95% confidence until {day:%B %Y}" in result.finding


def test_a_vague_crossing_does_not_take_the_headline(tmp_path):
    records = pd.concat([exact(6.0, product="Known"), THIN.assign(product="Vague")])
    found = headline(assessed(tmp_path, records, requirement=0.9), "crossing_age")
    assert "Known" in found.label and found.value == approx((6 - np.log(9)) / 0.2, rel=0.01)


def test_no_date_goes_past_twice_the_oldest_age_tested(tmp_path):
    result = assessed(tmp_path, exact(slope=-0.01), stock(15), requirement=0.9, confidence=0.9)
    assert rows(result, "products")["stock_crossing_date"][0] == "2051-12-31"
    assert "as far as the ages tested reach" in result.finding
