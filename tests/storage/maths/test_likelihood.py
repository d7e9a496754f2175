import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.optimize import approx_fprime
from scipy.special import expit, ndtr

from relcore.storage import compare_lifetimes
from relcore.storage.maths.history import link_tests
from relcore.storage.maths.models import LINKS, AgeingModel
from relcore.storage.maths.terms import parse_terms
from tests.storage.stockpile import retested

CURVES = {
    "logistic": lambda b, age, hours: expit(b[0] + b[1] * age + b[2] * hours),
    "exponential": lambda b, age, hours: np.exp(-age * np.exp(-b[0] - b[1] * hours)),
    "weibull": lambda b, age, hours: np.exp(-(age ** -b[1]) * np.exp(-b[0] - b[2] * hours)),
    "lognormal": lambda b, age, hours: ndtr(b[0] + b[1] * np.log(age) + b[2] * hours),
}


@pytest.fixture(scope="module")
def records():
    rng = np.random.default_rng(4)
    data = retested(rng, 300)
    return data.assign(hours=data["age"] * data["serial"].map(lambda s: 1 + int(s[1:]) % 7))


@pytest.mark.parametrize("name", LINKS)
def test_likelihood_is_the_product_of_each_units_fate(name, records):
    tests = link_tests(records, ["hours"])
    model = AgeingModel.over(name, parse_terms(["age", "hours"]), tests)
    point = model.start(tests) - 0.05
    own, expected = model.own_units(point), 0.0
    for _, unit in records.groupby("serial"):
        sound = [1, *CURVES[name](own, unit["age"], unit["hours"])]
        expected += np.log(sound[-2] - sound[-1] if unit["failed"].any() else sound[-1])
    likelihood = model.likelihood(tests)
    assert likelihood(point[None])[0] == approx(expected)
    assert likelihood(np.tile(point, (600, 1))) == approx(expected)

    gradient, information = likelihood.derivatives(point)
    assert gradient == approx(approx_fprime(point, lambda b: likelihood(b[None])[0]), rel=1e-3)
    assert likelihood.gradients(point[None])[0] == approx(gradient)
    curvature = approx_fprime(point, lambda b: likelihood.derivatives(b)[0])
    assert information == approx(-curvature, rel=1e-3, abs=1e-3)


def test_interval_censored_fits_match_scipy(records):
    since = records.groupby("serial")["age"].shift().fillna(0)
    last = ~records.duplicated("serial", keep="last")
    failed = records["failed"] == 1
    lives = stats.CensoredData(
        right=records["age"][last & ~failed],
        interval=np.column_stack([since, records["age"]])[failed],
    )
    found = compare_lifetimes(records).set_index("model")
    for name, peer in (("weibull", stats.weibull_min), ("lognormal", stats.lognorm)):
        shape, _, scale = peer.fit(lives, 1.0, floc=0, scale=20)
        assert found.loc[name, ["shape", "scale"]].tolist() == approx([shape, scale], rel=1e-3)
