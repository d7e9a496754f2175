import numpy as np
import pytest
from scipy import stats

from relcore.growth.maths.weibull import Heritage, fit_class
from tests.growth.cases import assess, by, warnings

HOURS = np.array([120.0, 340, 560, 800, 800, 1500, 2100, 2500])
FAILED = np.array([1, 1, 1, 1, 0, 1, 1, 0], dtype=bool)
QUANTITY = np.array([1.0, 1, 1, 1, 1, 1, 1, 3])
HERITAGE = Heritage(HOURS, FAILED, QUANTITY)


def test_the_censored_fit_equals_scipys():
    data = stats.CensoredData(HOURS[FAILED], right=np.repeat(HOURS, QUANTITY.astype(int) * ~FAILED))
    shape, _, scale = stats.weibull_min.fit(data, 1, floc=0, scale=2000)
    fit = fit_class(HERITAGE)
    assert (fit.scale, fit.shape) == pytest.approx((scale, shape), rel=1e-4)


def test_a_given_shape_has_a_closed_form_and_chi_squared_bounds():
    fit, total = fit_class(HERITAGE, shape=2.0), (QUANTITY * HOURS**2).sum()
    assert fit.scale == pytest.approx(np.sqrt(total / 6))
    log_scales, _ = fit.draw(50_000, np.random.default_rng(1))
    wanted = np.sqrt(2 * total / stats.chi2.ppf([0.9, 0.1], 12))
    assert np.exp(np.quantile(log_scales, [0.1, 0.9])) == pytest.approx(wanted, rel=0.01)


def test_intervals_cover_the_truth_with_only_four_failures():
    rng, hits = np.random.default_rng(2), []
    for _ in range(250):
        hours = np.sort(1000 * rng.weibull(1.7, 10))
        data = Heritage(np.minimum(hours, hours[3]), np.arange(10) < 4, np.ones(10))
        draws = fit_class(data).draw(500, rng)
        low, high = np.quantile(draws, [0.1, 0.9], axis=1)
        hits.append((low < [np.log(1000), 1.7]) & (high > [np.log(1000), 1.7]))
    assert np.mean(hits, axis=0) == pytest.approx(0.8, abs=0.05)


def test_heritage_fits_only_the_classes_that_have_no_scale(tmp_path):
    heritage = "class,hours,failed\nfatigue,400,yes\nFatigue,1600,no\nWear,5,yes\nWaer,9,yes\n"
    result = assess(tmp_path, classes="class,scale\nWear,2000\n", heritage=heritage)
    assert list(by(result, "classes", "class", "scale").values()) == pytest.approx([2000, 2000])
    assert "a constant rate is assumed" in warnings(result)
    assert "class that no concern has" in warnings(result)
    assert sum(left.rows for left in result.rows_left_out) == 2


def test_little_heritage_widens_the_interval(tmp_path):
    def width(units):
        rows = [f"Wear,{hours},{units}" for hours in (300, 1200, 2500, 4000)]
        result = assess(
            tmp_path,
            concerns="concern,class,probability\nSeal,Wear,1\nBearing,Wear,1\nLug,Wear,1\n",
            classes=None,
            heritage="\n".join(["class,hours,quantity", *rows]),
        )
        return result.summary["reliability_early_high"] - result.summary["reliability_early_low"]

    assert width(1) / width(100) == pytest.approx(10, rel=0.3)
