import numpy as np
from pytest import approx
from scipy import stats

from relcore.components.maths.backtest import coverage
from relcore.components.maths.counts import Counts

MEAN, SHAPE = np.array([0.05, 0.7, 3.0, 40.0]), np.array([0.4, 2.0, 9.0, 3.0])
COUNTS, PEER = Counts(MEAN, SHAPE), stats.nbinom(SHAPE, SHAPE / (SHAPE + MEAN))


def test_probabilities_agree_with_scipy():
    count = np.array([0.0, 1, 2, 75])
    assert COUNTS.log_probability(count) == approx(PEER.logpmf(count))
    assert COUNTS.at_most(count) == approx(PEER.cdf(count))
    assert COUNTS.above(count) == approx(PEER.sf(count))
    assert COUNTS.quantile(0.9) == approx(PEER.ppf(0.9))


def test_backorders_equal_the_direct_sum():
    stock, outcomes = np.array([0.0, 1, 5, 30]), np.arange(3000)[:, None]
    direct = (np.maximum(outcomes - stock, 0) * PEER.pmf(outcomes)).sum(axis=0)
    assert COUNTS.excess_over(stock) == approx(direct)


def test_coverage_is_the_mean_of_the_randomised_transform():
    count, draws = np.array([0.0, 2, 1, 200]), np.linspace(0, 1, 20001)[:, None]
    transform = PEER.cdf(count - 1) + draws * PEER.pmf(count)
    inside = ((transform > 0.1) & (transform < 0.9)).mean(axis=0).sum()
    assert coverage(COUNTS, count, [0.8])[0] == approx(inside, abs=1e-3)
