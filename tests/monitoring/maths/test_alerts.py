import numpy as np
import pytest
from scipy import stats

from relcore.monitoring import classical_level, discovery_cutoff, excess_p
from relcore.monitoring.maths.alerts import AlertRule
from relcore.monitoring.maths.excess import least_count
from relcore.monitoring.maths.watch import statuses

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(("count", "reference", "odds"), [(60, 80, 0.25), (1, 0, 3), (4, 9, 0.1)])
def test_with_no_swings_it_is_the_exact_binomial_test(count, reference, odds):
    exact = stats.binomtest(count, count + reference, odds / (1 + odds), alternative="greater")
    assert excess_p(count, reference, odds) == pytest.approx(exact.pvalue, rel=1e-9)


def test_swings_and_doubt_about_them_each_weaken_the_evidence():
    mean, variance = 0.25 * (80 + 3), 3 * 1.25
    exact = stats.nbinom.sf(59, mean / (variance - 1), 1 / variance)
    assert excess_p(60, 80, 0.25, 3) == pytest.approx(exact)
    assert excess_p(60, 80, 0.25) < exact < excess_p(60, 80, 0.25, 3, 8)


def test_the_cutoff_is_benjamini_and_hochbergs():
    for p in np.random.default_rng(1).random((30, 40)) ** 4:
        cutoff = discovery_cutoff([*p, np.nan], 0.1)
        assert ((p <= cutoff) == (stats.false_discovery_control(p) <= 0.1)).all()


def test_the_least_count_is_the_first_that_passes():
    rng = np.random.default_rng(2)
    terms = rng.poisson(30, 20) * 1.0, *rng.uniform([[0.1], [1], [9]], [[1], [3], [90]], (3, 20))
    passes = excess_p(np.arange(2000)[:, None], *terms) <= 1e-3
    assert least_count(1e-3, *terms).tolist() == passes.argmax(axis=0).tolist()


def test_the_classical_level_passes_over_periods_with_no_hours():
    removals, hours = np.array([[2.0, 6, 0, 3]]).T, np.array([[100.0, 200, 0, 50]]).T
    rates = [0.02, 0.03, 0.06]
    assert classical_level(removals, hours)[0] == pytest.approx(
        np.mean(rates) + 2 * np.std(rates, ddof=1)
    )


def status_by_period(counts):
    rule = AlertRule(np.array([counts], float).T, np.ones((len(counts), 1)), window=1)
    return [statuses(rule.states(2, end))[0] for end in range(1, len(counts) + 1)]


def test_an_alert_is_new_then_continuing_then_cleared():
    said = status_by_period([20] * 14 + [60] * 3 + [20] * 2)
    assert said == [""] * 14 + ["new", "continuing", "continuing", "cleared", ""]


def test_a_lasting_fault_lapses_and_is_never_called_cleared():
    said = status_by_period([20] * 14 + [60] * 16)
    assert said[14:] == ["new"] + ["continuing"] * 11 + ["lapsed"] + [""] * 3


def test_what_is_said_of_a_period_rests_on_nothing_later():
    counts = np.random.default_rng(3).poisson(8, (30, 20)).astype(float)
    spoilt = np.vstack([counts[:26], 99 * counts[26:]])
    rules = (AlertRule(one, np.ones(counts.shape), year=12) for one in (counts, spoilt))
    np.testing.assert_array_equal(*(rule.states(1, 26)[0].p for rule in rules))


def test_a_season_that_repeats_raises_no_alert():
    winter = np.tile([1.0] * 9 + [2.5] * 3, 3)[:, None]
    counts = np.random.default_rng(4).poisson(30 * winter, (36, 20))
    state = AlertRule(counts, np.ones(counts.shape), year=12).states()[0]
    assert not state.alert.any()
    assert state.comparison.season == pytest.approx(2.5 / winter.mean(), rel=0.1)


def test_parts_that_are_drawn_rarely_and_in_bulk_raise_no_alert():
    rng = np.random.default_rng(5)
    counts = (rng.random((36, 500)) < 0.08) * np.ceil(rng.lognormal(1, 1.5, 500))
    assert AlertRule(counts, np.ones(counts.shape)).states()[0].alert.sum() <= 1
