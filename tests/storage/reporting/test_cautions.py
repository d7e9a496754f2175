import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import binom

from relcore.storage import findings
from tests.storage import stockpile
from tests.storage.stockpile import assessed, counts, dated, exact, reliability, rows, warned


def test_sound_data_gives_no_warning(tmp_path):
    assert assessed(tmp_path, exact(tested=100), requirement=0.9).warnings == ()


def test_separation_names_the_term_and_leaves_finite_fits(tmp_path):
    records = pd.concat([exact(tested=40, site="North"), counts([5, 15], 30, 0, site="South")])
    result = assessed(tmp_path, records, terms=["age", "site"])
    assert warned(result, "separation on site[South]:")
    assert rows(result, "coefficients", fit="classical")["estimate"].isna().all()
    for fit in ("firth", "bayes"):
        assert 1 < rows(result, "coefficients", fit=fit, term="site[South]")["estimate"][0] < 12


def test_a_collinear_term_is_named_and_dropped(tmp_path):
    records = exact(tested=100).assign(months=lambda data: 12 * data["age"], lot=3)
    result = assessed(tmp_path, records, terms=["age", "months", "lot"])
    assert warned(result, "months is collinear with age") and warned(result, "lot is the same")
    found = rows(result, "coefficients", fit="classical")["estimate"].tolist()
    assert found == approx([4, -0.2, np.nan, np.nan], rel=0.02, nan_ok=True)


def test_near_collinearity_is_named(tmp_path):
    records = exact(tested=100).assign(months=lambda data: 12 * data["age"] + data["age"] % 3)
    result = assessed(tmp_path, records, terms=["age", "months"])
    assert warned(result, "near collinearity in age and months")


def test_no_failures_is_not_reported_as_certainty(tmp_path):
    result = assessed(tmp_path, counts([2, 4, 6], 10, 0), requirement=0.9)
    assert warned(result, "no failures in 30 tests", "allows for wear-out")[0].serious
    assert rows(result, "curve", fit="bayes", age=6)["low"][0] < 0.96
    assert rows(result, "coefficients", fit="firth")["estimate"].notna().all()


def test_a_single_age_gives_the_pass_ratio_there_and_a_constant_rate(tmp_path):
    result = assessed(tmp_path, counts([4], 5000, 500))
    assert warned(result, "single age, 4 years")[0].serious
    assert reliability(result, [4, 6]) == approx([0.9, 0.9**1.5], abs=0.002)
    assert rows(result, "models", model="weibull")["aic"].isna().all()


def test_a_prior_on_age_carries_a_single_age(tmp_path):
    prior = {"terms": {"age": {"mean": -0.3, "sd": 0.01}}}
    result = assessed(tmp_path, counts([4], 5000, 500), prior=prior)
    assert reliability(result, 6) == approx(1 / (1 + np.exp(0.6) / 9), abs=0.003)


def test_a_misfit_is_found_by_the_predictive_check(tmp_path):
    result = assessed(tmp_path, counts([1, 5, 10, 15, 20], 400, [60, 5, 5, 20, 120]))
    assert warned(result, "does not reproduce", "by age")[0].serious


def test_recent_deterioration_shows_in_the_backtest_and_the_window(tmp_path):
    rng = np.random.default_rng(1)
    records = dated(stockpile.tested_once(rng, 2000), rng)
    recent = records["test_date"] > "2023-12-31"
    records.loc[recent & (rng.random(2000) < 0.2), "failed"] = 1
    result = assessed(tmp_path, records, window_years=3)
    assert warned(result, "the later tests had") and warned(result, "by year of test")
    full, window = rows(result, "window").to_dict("records")
    assert window["tested"] == recent.sum()
    assert window["high"] < full["low"]


def test_scores_use_only_earlier_tests(tmp_path):
    result = assessed(tmp_path, counts([1, 2, 3, 4], 100, [5, 10, 15, 40]))
    found = rows(result, "validation", model="pass ratio").iloc[0]
    assert found["log_loss"] == approx(-0.4 * np.log(0.1) - 0.6 * np.log(0.9))
    assert found["brier"] == approx(0.4 * 0.9**2 + 0.6 * 0.1**2)
    assert rows(result, "calibration")["observed"].tolist() == [0.4]


@pytest.mark.parametrize(
    ("failed", "heading", "words"),
    [(20, "no clear misfit", "20 did."), (12, "had fewer", "below"), (29, "had more", "above")],
)
def test_an_outcome_outside_its_interval_is_called_so(failed, heading, words):
    records = counts([1, 2, 3], [100_000, 100_000, 200], [10_000, 10_000, failed])
    study = stockpile.studied(records, terms=[], draws=2000)
    check = study.backtest.total
    assert check["tested"] == 200
    tail = min(binom.cdf(failed, 200, 0.1), binom.sf(failed - 1, 200, 0.1))
    assert check["p_value"] == approx(min(2 * tail, 1), abs=0.025)
    assert heading in findings.checks_heading(study) and words in findings.backtest(study)


def test_totals_say_which_products_share_their_tests(tmp_path):
    records = pd.concat([exact(tested=50, product="Old"), exact(tested=50, product="Other")])
    stock = "product,age\nOld,5\nNew,1\nOther,3\n"
    result = assessed(tmp_path, records, stock, predecessors={"New": {"Old": 0.5}})
    [said] = [each.text for each in result.assumptions if "independent" in each.text]
    assert "New and Old rest partly on the same tests" in said


def test_age_is_kept_when_an_earlier_term_repeats_it(tmp_path):
    records = exact().assign(hours=lambda data: 12 * data["age"])
    result = assessed(tmp_path, records, "age,quantity\n5,1000\n", terms=["hours", "age"])
    assert warned(result, "hours is collinear with age")
    expected = 1000 / (1 + np.exp(4 - 0.2 * np.arange(5, 16)))
    assert rows(result, "forecast")["failed_mean"].tolist() == approx(expected, rel=0.01)


def test_separation_names_a_baseline_that_never_failed(tmp_path):
    others = [exact(tested=40, site=site) for site in ("Igloo", "Ship")]
    records = pd.concat([counts([5, 15], 30, 0, site="Forward"), *others])
    assert warned(
        assessed(tmp_path, records, terms=["age", "site"]), "separation on site[Forward]:"
    )


def test_a_curve_that_leaves_the_observations_is_noticed(tmp_path):
    records = pd.concat([exact(7 - 5 * hot, tested=200, hot=hot) for hot in (0, 1)])
    assert warned(assessed(tmp_path, records, terms=["age", "hot"]), "leaves the observations")
