import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import minimize
from scipy.special import expit, log_expit
from statsmodels.genmod.families import Binomial, links
from statsmodels.genmod.generalized_linear_model import GLM

from relcore.errors import AnalysisError
from relcore.storage import compare_lifetimes, fit_logistic
from tests.storage import stockpile
from tests.storage.stockpile import counts, retested, wheels


@pytest.mark.parametrize(
    ("fit", "expected"),
    [("classical", [3.923597, -0.0009992372]), ("firth", [3.888696, -0.0009898081])],
)
def test_turbine_wheel_coefficients(fit, expected):
    assert fit_logistic(wheels(), fit=fit)["estimate"].tolist() == approx(expected, rel=1e-6)


def test_turbine_wheel_lifetimes():
    models = compare_lifetimes(wheels()).set_index("model")
    assert models.loc["weibull", ["shape", "scale"]].tolist() == approx(
        [2.17578, 4677.72], rel=2e-6
    )
    assert models.loc["exponential", "scale"] == approx(7993.22, rel=1e-6)
    assert models.index[models["best"]].tolist() == ["weibull"]


def test_lognormal_is_a_probit_on_log_age():
    data = wheels()
    x = np.column_stack([np.ones(len(data)), np.log(data["age"])])
    y = np.column_stack([data["failed"], data["tested"] - data["failed"]])
    start, slope = GLM(y, x, family=Binomial(links.Probit())).fit(tol=1e-12).params
    found = compare_lifetimes(data).set_index("model").loc["lognormal"]
    assert [found["shape"], found["scale"]] == approx([1 / slope, np.exp(-start / slope)], rel=1e-6)


def test_counts_and_single_results_give_the_same_likelihood():
    data = wheels()
    single = pd.concat(
        counts([age] * tested, 1, [1] * failed + [0] * (tested - failed))
        for age, tested, failed in data.itertuples(index=False)
    )
    assert compare_lifetimes(single)["aic"].tolist() == approx(
        compare_lifetimes(data)["aic"].tolist()
    )


def test_squares_products_and_categories_match_a_matrix_made_by_hand():
    rng = np.random.default_rng(1)
    data = stockpile.tested_once(rng, 1500)
    data = data.assign(hours=rng.gamma(2, 50, 1500), site=rng.choice(["A", "B", "C"], 1500))
    found = fit_logistic(data, terms=["age", "hours", "site", "age^2", "age:hours", "site:age"])
    age, hours, b, c = data["age"], data["hours"], data["site"] == "B", data["site"] == "C"
    x = np.column_stack([age * 0 + 1, age, hours, b, c, age**2, age * hours, age * b, age * c])
    peer = GLM(1 - data["failed"].to_numpy(), x.astype(float), family=Binomial()).fit(tol=1e-12)
    assert found["term"].tolist()[2:7] == ["hours", "site[B]", "site[C]", "age^2", "age:hours"]
    assert found["estimate"].tolist() == approx(peer.params, rel=1e-6)
    assert found["std_error"].tolist() == approx(peer.bse, rel=1e-5)
    assert found[["low", "high"]].to_numpy() == approx(peer.conf_int(0.2), rel=1e-4)


def test_firth_adds_a_half_to_each_cell_of_a_separated_table():
    found = fit_logistic(counts([0, 1], [20, 30], [0, 6]), fit="firth")["estimate"]
    assert found.tolist() == approx([np.log(20.5 / 0.5), np.log(24.5 / 6.5 * 0.5 / 20.5)])


def test_firth_maximises_the_penalised_likelihood_under_complete_separation():
    data = counts(np.arange(8.0), 1, [0, 0, 0, 0, 0, 1, 1, 1])
    x = np.column_stack([np.ones(8), data["age"]])

    def loss(b):
        variance = expit(x @ b) * expit(-x @ b)
        fit = log_expit((1 - 2 * data["failed"]) * (x @ b)).sum()
        return -fit - np.linalg.slogdet(x.T * variance @ x)[1] / 2

    best = minimize(loss, [0, 0], method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-14})
    assert fit_logistic(data, fit="firth")["estimate"].tolist() == approx(best.x, rel=1e-5)
    with pytest.raises(AnalysisError, match="separation on age"):
        fit_logistic(data)


def test_errors_are_clustered_by_serial_as_statsmodels_does():
    data = retested(np.random.default_rng(2), 200)
    x = np.column_stack([np.ones(len(data)), data["age"]])
    peer = GLM(1 - data["failed"].to_numpy(), x, family=Binomial()).fit(
        cov_type="cluster", cov_kwds={"groups": pd.factorize(data["serial"])[0]}
    )
    assert fit_logistic(data)["std_error"].tolist() == approx(peer.bse, rel=1e-5)


def test_repeating_every_result_does_not_narrow_the_bayesian_fit():
    once = stockpile.tested_once(np.random.default_rng(3), 400).assign(serial=range(400))
    thrice = pd.concat(once.assign(age=once["age"] + days / 365) for days in range(3))
    errors = [fit_logistic(data, fit="bayes")["std_error"][1] for data in (once, thrice)]
    assert errors[1] == approx(errors[0], rel=0.15)


@pytest.mark.parametrize(
    ("data", "terms", "message"),
    [
        (counts([1, 2], 5, [1, 6]), ["age"], "failed ≤ tested"),
        (counts([1, np.nan], 5, 1), ["age"], "missing"),
        (counts([-1, 2], 5, 1), ["age"], "negative"),
        (counts([1, 2], 5, 1), ["site"], "no column"),
        (counts([1, 2], 5, 1), ["age + 1"], "not a column"),
        (counts([1, 1], 1, 0, serial="A"), ["age"], "one test at each age"),
    ],
)
def test_bad_frames_are_refused(data, terms, message):
    with pytest.raises(ValueError, match=message):
        fit_logistic(data, terms=terms)
