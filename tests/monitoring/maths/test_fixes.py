import numpy as np
import pytest
from scipy import stats

from relcore.monitoring.maths import fixes


def test_the_bounds_on_an_mtbur_are_the_chi_squared_ones():
    low, high = fixes.mtbur_bounds(np.array([0.0, 7]), np.full(2, 5000.0), 0.9)
    assert low == pytest.approx(10_000 / stats.chi2.ppf(0.9, [2, 16]))
    assert high == pytest.approx([np.inf, 10_000 / stats.chi2.ppf(0.1, 14)])


def test_the_factor_is_a_ratio_of_gammas():
    rng = np.random.default_rng(1)
    draws = rng.gamma(12.5, 1 / 4000, 400_000) / rng.gamma(20, 0.01 / 20, 400_000)
    change = fixes.rate_change(0.01, 20, 12, 4000)
    assert [change.quantile(q) for q in (0.1, 0.95)] == pytest.approx(
        np.quantile(draws, [0.1, 0.95]), rel=0.01
    )


@pytest.mark.parametrize(
    ("removals", "hours", "fleet", "verdict"),
    [
        (30, 10_000, 1, "worked"),
        (100, 10_000, 1, "did not"),
        (0, 100, 1, "too early to tell"),
        (30, 10_000, 0.3, "too early to tell"),
    ],
)
def test_verdicts(removals, hours, fleet, verdict):
    assert fixes.rate_change(0.01, 100, removals, hours).verdict(fleet=fleet) == verdict


def test_shrinking_takes_out_luck_and_leaves_a_real_fault():
    counts = np.random.default_rng(2).poisson(10, 300).astype(float)
    lucky, counts[0] = counts[1:].argmax() + 1, 100
    toward = fixes.ShrunkRates(np.full(300, 10.0), np.full(300, np.inf))
    rates = fixes.shrink(counts, np.ones(300), toward).mean
    assert counts[lucky] >= 19 and rates[lucky] < 13
    assert rates[0] == pytest.approx(100, rel=0.1)
