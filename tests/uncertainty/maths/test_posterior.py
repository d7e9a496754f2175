import math

import numpy as np
import pytest
from scipy import integrate, stats

from relcore.uncertainty import update_lognormal
from relcore.uncertainty.maths.posterior import conflict
from relcore.uncertainty.maths.scores import SCORES, WEIGHTS
from tests.uncertainty.cases import sigma


@pytest.mark.parametrize(
    ("median", "error_factor", "failures", "exposure"),
    [
        (1e-4, 10, 2, {"hours": 5000}),
        (1e-3, 15, 0, {"hours": 1e6}),
        (1e-7, 3, 50, {"hours": 1000}),
        (1e-5, 1.05, 3, {"hours": 10}),
        (0.01, 5, 3, {"demands": 40}),
        (0.2, 10, 9, {"demands": 10}),
        (0.01, 8, 0, {"demands": 2000}),
    ],
)
def test_the_posterior_matches_adaptive_quadrature(median, error_factor, failures, exposure):
    found = update_lognormal(
        median=median, error_factor=error_factor, failures=failures, **exposure
    )
    centre, ((kind, size),) = math.log(found.median), exposure.items()

    def log_density(x):
        if kind == "hours":
            fit = stats.poisson.logpmf(failures, size * math.exp(x))
        else:
            fit = stats.binom.logpmf(failures, size, min(1, math.exp(x)))
        return fit - ((x - math.log(median)) / sigma(error_factor)) ** 2 / 2

    reach, peak = 12 * math.log(found.error_factor), log_density(centre)

    def area(end, power=0):
        def density(x):
            return math.exp(power * (x - centre) + log_density(x) - peak)

        return integrate.quad(density, centre - reach, end, epsrel=1e-7)[0]

    top = centre + reach if kind == "hours" else min(0, centre + reach)
    whole = area(top)
    assert found.mean == pytest.approx(found.median * area(top, 1) / whole, rel=1e-4)
    assert area(centre) / whole == pytest.approx(0.5, abs=1e-4)
    assert area(centre + math.log(found.error_factor)) / whole == pytest.approx(0.95, abs=1e-4)


def test_abundant_data_gives_the_gamma_of_the_likelihood():
    found = update_lognormal(median=1e-9, error_factor=15, failures=1e6, hours=1e8)
    scores = np.array([-3.0, 0, 3])
    expected = stats.gamma.ppf(stats.norm.cdf(scores), 1e6, scale=1e-8)
    np.testing.assert_allclose(found.at_score(scores), expected, rtol=2e-5)


@pytest.mark.parametrize("rate", [True, False])
@pytest.mark.parametrize("failures", [0, 2, 30, 100])
def test_conflict_is_the_smaller_tail_of_the_priors_prediction(rate, failures):
    prior = stats.lognorm.ppf((np.arange(20_000) + 0.5) / 20_000, 1.0, scale=0.05)
    counts = stats.poisson(100 * prior) if rate else stats.binom(100, np.minimum(prior, 1))
    expected = min(counts.cdf(failures).mean(), counts.sf(failures - 1).mean())
    grid = 0.05 * np.exp(SCORES)
    assert conflict(grid, WEIGHTS, failures, 100, rate) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("exposure", [{}, {"hours": 1, "demands": 9}, {"demands": 1}, {"hours": 0}])
def test_impossible_evidence_is_refused(exposure):
    with pytest.raises(ValueError, match=r"hours|exposure|demands"):
        update_lognormal(median=0.1, error_factor=3, failures=2, **exposure)
