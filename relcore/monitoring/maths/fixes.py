"""What a fix would be worth, and whether one worked."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats

from relcore.monitoring.maths.excess import Array, Mask, ratio

WORKED, DID_NOT, TOO_EARLY = "worked", "did not", "too early to tell"
WORTHWHILE = 0.7
"""An action did not work once a rate factor this low, or its own higher one, is ruled out."""
SPARES_COVER = 0.95

_VARIANCES = np.array([0.001, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 100])[:, None]
_PRIOR_COUNTS = np.array([1, 0.5, 0.5, 0.5, 0.5, 0.5, 0.2, 0.1, 0.05])[:, None]
_FEWEST_PARTS = 10


@dataclass(frozen=True)
class ShrunkRates:
    """Each part's removal rate, as a gamma distribution."""

    mean: Array
    shape: Array
    level: float = 1.0
    """The fleet's usual ratio of a rate to the rate that it was shrunk toward."""
    variance: float = 0.0
    """The typical squared coefficient of variation of that ratio between parts."""

    def quantile(self, level: float) -> Array:
        """Return the rate that each part's is below with this probability."""
        return self.mean * special.gammaincinv(self.shape, level) / self.shape

    def chance_above(self, rate: Array) -> Array:
        """Return the probability that each part's rate is above the one given."""
        return special.gammaincc(self.shape, self.shape * rate / self.mean)


def shrink(removals: Array, exposure: Array, toward: ShrunkRates) -> ShrunkRates:
    """Return each part's rate, shrunk toward another as far as the whole fleet bears that out.

    The prior of a part's rate has the mean of `toward` times a level for the fleet. It is a mixture
    of gamma distributions, from very narrow to very wide, whose weights and level are fitted to all
    parts by the EM algorithm (after Stephens, 2017). So a part that is high by chance is pulled
    back, and one that is far out keeps its own rate. Each component updates to
    Gamma(a + n, a ÷ mean + T), and the mixture is returned as the gamma with its mean and variance.
    With fewer than ten parts that have removals, the level is 1.
    """
    shapes = 1 / (_VARIANCES + (1 + _VARIANCES) / toward.shape)
    due, seen = toward.mean * exposure, exposure > 0
    fixed = special.gammaln(shapes + removals) - special.gammaln(shapes) - removals * np.log(shapes)
    free = np.count_nonzero(removals) >= _FEWEST_PARTS
    level = float(removals.sum() / due.sum()) if free else 1.0
    weights = _PRIOR_COUNTS / _PRIOR_COUNTS.sum()
    for _ in range(8):
        spread = 1 + level * due / shapes
        likelihood = special.softmax(fixed - (shapes + removals) * np.log(spread), axis=0) + 1e-300
        for _ in range(10):
            totals = (weights.T @ likelihood)[0]
            weights = weights * (likelihood @ (seen / totals))[:, None] + _PRIOR_COUNTS
            weights /= weights.sum()
        chances = weights * likelihood / (weights.T @ likelihood)
        means = level * toward.mean * (1 + removals / shapes) / spread
        if free:
            say = (chances / spread).sum(axis=0)
            level = float(say @ removals / (say @ due))
    mean = (chances * means).sum(axis=0)
    variance = (chances * (means**2 / (shapes + removals) + (means - mean) ** 2)).sum(axis=0)
    typical = float(_VARIANCES[np.searchsorted(weights.cumsum(), 0.5), 0])
    return ShrunkRates(mean, mean**2 / variance, level, typical if free else 0.0)


def current_rates(
    removals: Array, exposure: Array, recent: Mask, estimates: Array, dispersion: Array
) -> ShrunkRates:
    """Return each part's rate in its `recent` periods, with chance highs and lows taken out.

    The arrays are periods by parts. The earlier periods are shrunk toward the estimated rates, or
    the fleet's average where a part has none, and the recent periods toward the result. Counts and
    exposure are first divided by each part's dispersion, so lumpy records weigh less.
    """
    flown = exposure.sum(axis=0)
    average = (
        np.mean((removals.sum(axis=0)[flown > 0] + 0.1) / flown[flown > 0]) if flown.any() else 1
    )
    rates = ShrunkRates(
        np.where(estimates > 0, estimates, average), np.where(estimates > 0, np.inf, 0.5)
    )
    for span in (~recent, recent):
        counts, hours = (
            (values * span).sum(axis=0) / dispersion for values in (removals, exposure)
        )
        if hours.any():
            rates = shrink(counts, hours, rates)
    return rates


def yearly_saving(
    rate: ArrayLike, target: ArrayLike, yearly_exposure: ArrayLike, cost: ArrayLike
) -> Array:
    """Return cost × yearly exposure × (rate − target), or 0 where the rate meets the target.

    >>> float(yearly_saving(0.003, 0.001, 20_000, 5_000))
    200000.0
    """
    return np.maximum(np.subtract(rate, target), 0) * np.multiply(yearly_exposure, cost)


def total_of(amounts: Array, shapes: Array) -> ShrunkRates:
    """Return the gamma with the mean and variance of a sum of independent gamma `amounts`."""
    return ShrunkRates(amounts.sum(), amounts.sum() ** 2 / (amounts**2 / shapes).sum())


def mtbur_bounds(removals: Array, exposure: Array, confidence: float) -> tuple[Array, Array]:
    """Return the one-sided lower and upper bounds on a mean time between removals.

    For n removals in T hours they are 2T ÷ χ²(c; 2n + 2) and 2T ÷ χ²(1 − c; 2n), at confidence c
    (Garwood, 1936). With no removals, the upper bound is infinite.

    >>> [float(b.round()) for b in mtbur_bounds(np.array(2.0), np.array(10_000.0), 0.9)]
    [1879.0, 18804.0]
    """
    fewest = np.nan_to_num(special.gammaincinv(removals, 1 - confidence))
    return exposure / special.gammaincinv(removals + 1, confidence), ratio(exposure, fewest, np.inf)


def spares_needed(pipeline: ArrayLike) -> Array:
    """Return the stock that covers a Poisson number of units away for repair, 95% of the time.

    `pipeline` is their mean: the removals a day times the days of turnaround (Palm's theorem).
    """
    mean = np.asarray(pipeline, float)
    return np.where(mean == 0, 0, stats.poisson.ppf(SPARES_COVER, mean))


@dataclass(frozen=True)
class RateChange:
    """A part's rate after an action over its rate before: a ratio of two gamma variables."""

    factor: float
    before_shape: float
    after_shape: float

    def quantile(self, level: float) -> float:
        """Return this quantile of the factor, from the F distribution on twice the two shapes."""
        return float(
            self.factor * special.fdtri(2 * self.after_shape, 2 * self.before_shape, level)
        )

    def verdict(self, promised: float = np.nan, fleet: float = 1.0) -> str:
        """Say whether the action worked, did not, or is too early to tell.

        It worked if the factor is below 1 with 95% confidence, and below the `fleet`'s own factor
        over the same periods. It did not if the factor is above 0.7 with 90% confidence, and above
        the `promised` one.
        """
        if self.quantile(0.95) < min(fleet, 1):
            return WORKED
        return DID_NOT if self.quantile(0.1) > np.fmax(promised, WORTHWHILE) else TOO_EARLY


def rate_change(
    before: float, shape: float, removals: float, exposure: float, drift: float = 0.0
) -> RateChange:
    """Compare the removals after an action with the shrunk rate `before` it, of this gamma shape.

    The rate after is Gamma(n + ½, T), from Jeffreys' prior. `drift` is the squared coefficient of
    variation by which parts' rates moved in that time with no action, and widens the comparison.
    """
    after = float(ratio(removals + 0.5, exposure))
    return RateChange(after / before, 1 / (1 / shape + drift), removals + 0.5)
