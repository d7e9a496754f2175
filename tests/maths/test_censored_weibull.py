import numpy as np
import pytest
from scipy import optimize, stats

from relcore.maths.weibull import CensoredLives, kaplan_meier, maximum_likelihood


def sample(rng):
    shape, scale, size = rng.uniform(0.5, 5), 10 ** rng.uniform(-2, 6), rng.integers(30, 120)
    entry = scale * rng.random(size) * (rng.random(size) < rng.choice([0, 0.5, 1]))
    life = scale * ((entry / scale) ** shape + rng.exponential(size=size)) ** (1 / shape)
    end = entry + scale * rng.uniform(0.05, 1.5, size)
    return np.minimum(life, end), life < end, rng.integers(1, 4, size), entry


def by_search(age, failed, quantity, entry):
    def loss(logs):
        curve = stats.weibull_min(np.exp(logs[0]), scale=np.exp(logs[1]))
        ends = np.where(failed, curve.logpdf(age), curve.logsf(age))
        return -quantity @ (ends - curve.logsf(entry))

    start = np.eye(3, 2) + np.r_[0.5, np.log(age.mean())]
    return optimize.minimize(
        loss, start[0], method="Nelder-Mead", options={"xatol": 1e-7, "initial_simplex": start}
    ).x


def test_shuffled_parts_each_get_the_maximum_of_their_own_likelihood():
    rng = np.random.default_rng(1)
    samples = [sample(rng) for _ in range(8)]
    part = np.repeat(range(8), [len(each[0]) for each in samples])
    order = rng.permutation(len(part))
    columns = [np.concatenate(column)[order] for column in zip(*samples, strict=True)]
    fit = maximum_likelihood(CensoredLives(*columns, part[order]))
    wanted = np.array([by_search(*each) for each in samples])
    assert np.c_[np.log(fit.shape), fit.log_scale] == pytest.approx(wanted, abs=1e-5)


@pytest.mark.parametrize(
    "rows",
    [
        ([5, 9], [False, False]),
        ([5, 9, 9], [False, True, True]),
        ([5, 9], [True, True], 1, [5, 9]),
        # Among old units, a hazard that falls faster than 1 ÷ age fits no positive shape.
        ([101, 102, 103, 900], [True, True, True, False], 1, 100),
    ],
)
def test_a_likelihood_with_no_maximum_gives_no_estimate(rows):
    fit = maximum_likelihood(CensoredLives(*rows))
    assert np.isnan([fit.shape, fit.log_scale]).all()


@pytest.mark.parametrize("ratio", [1.00001, 2, 1e30])
def test_two_failures_have_a_closed_form_however_close_or_far(ratio):
    root = optimize.brentq(lambda x: x * np.tanh(x / 2) - 2, 1, 4, xtol=1e-14)
    fit = maximum_likelihood(CensoredLives([7, 7 * ratio], True))
    assert fit.shape == pytest.approx(root / np.log(ratio), rel=1e-9)


def test_a_given_shape_counts_only_the_ages_watched():
    fit = maximum_likelihood(CensoredLives([5, 13], [True, False], [1, 2], [3, 12]), shape=2)
    assert np.exp(fit.log_scale) == pytest.approx(np.sqrt(16 + 2 * 25))


@pytest.mark.parametrize("rows", [([0], True), ([np.nan], True), ([1], True, 1, 2), ([], [])])
def test_impossible_lives_are_refused(rows):
    with pytest.raises(ValueError, match=r"must|needs"):
        CensoredLives(*rows)


def test_kaplan_meier_counts_a_unit_only_after_its_entry():
    age, failed, quantity, entry = sample(np.random.default_rng(3))
    entry = age * np.linspace(0, 0.9, len(age))
    times, shares = kaplan_meier(age, failed, quantity, entry)
    steps = [1 - quantity[age == t].sum() / quantity[(entry < t) & (t <= age)].sum() for t in times]
    assert list(times) == sorted(age[failed])
    assert shares == pytest.approx(1 - np.cumprod(steps))
