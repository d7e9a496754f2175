"""The distribution of a count of failures when the rate behind it is uncertain."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

Array = NDArray[np.float64]

# Past this shape the distribution is Poisson to seven digits, and log-gammas lose theirs.
POISSON_SHAPE = 1e8


def widen(shape: Array, variance: Array | float) -> Array:
    """Give the shape of a gamma rate times an independent factor of mean 1 and variance v.

    Matching the variance of the product gives 1/new shape = 1/shape + v + v/shape.
    """
    return shape / (1 + variance * (shape + 1))


@dataclass(frozen=True)
class Counts:
    """Negative binomial counts: Poisson, with a gamma rate of this shape."""

    mean: Array
    shape: Array

    @classmethod
    def poisson(cls, mean: Array) -> Counts:
        """Give the counts of rates that are known exactly."""
        return cls(mean, np.full_like(mean, POISSON_SHAPE))

    def __getitem__(self, rows: NDArray) -> Counts:
        return Counts(self.mean[rows], self.shape[rows])

    @property
    def variance(self) -> Array:
        """The variance is mean + mean² ÷ shape."""
        return self.mean + self.mean**2 / self.shape

    @property
    def log_none(self) -> Array:
        """The log of the probability of no failure is -shape × ln(1 + mean ÷ shape)."""
        return -self.shape * np.log1p(self.mean / self.shape)

    def batched(self, dispersion: Array | float) -> Counts:
        """Add (dispersion - 1) × mean to the variance, as failures that come in batches do.

        For a known rate this is exact: Poisson occasions with logarithmic sizes are negative
        binomial (Quenouille, 1949).
        """
        if np.ndim(dispersion) == 0 and dispersion == 1:
            return self
        added = (dispersion - 1) / np.where(self.mean > 0, self.mean, np.inf)
        return Counts(self.mean, 1 / (1 / self.shape + added))

    def own_variance(self, shared_variance: float) -> Array:
        """Give each count's part in the variance of a sum, when one factor multiplies all rates."""
        return self.mean + (1 + shared_variance) * self.mean**2 / self.shape

    def summed(self, shared_variance: Array | float = 0.0) -> Counts:
        """Sum the counts down the first axis, keeping the exact mean and variance.

        `shared_variance` is that of a factor of mean 1 which multiplies every rate alike.
        """
        mean = self.mean.sum(axis=0)
        excess = (self.mean**2 / self.shape).sum(axis=0)
        shape = np.divide(mean**2, excess, out=np.ones_like(mean), where=excess > 0)
        return Counts(mean, np.minimum(widen(shape, shared_variance), POISSON_SHAPE))

    def log_probability(self, count: Array) -> Array:
        """Give the log of each count's probability.

        `count` runs along the last axis, and the means are positive wherever it is.
        """
        logs = self.log_none
        # Nearly all counts are 0 or 1, and those need no gamma function.
        one, more = np.flatnonzero(count == 1), np.flatnonzero(count > 1)
        mean, shape = self.mean.take(one, axis=-1), self.shape.take(one, axis=-1)
        logs[..., one] += np.log(mean * shape / (mean + shape))
        n, mean, shape = count[more], self.mean.take(more, axis=-1), self.shape.take(more, axis=-1)
        logs[..., more] += (
            special.gammaln(n + shape)
            - special.gammaln(shape)
            - special.gammaln(n + 1)
            + n * np.log(mean / (mean + shape))
        )
        return logs

    def above(self, count: Array) -> Array:
        """Give the probability of more than `count`."""
        odds = self.mean / (self.mean + self.shape)
        return np.where(count < 0, 1.0, special.betainc(np.maximum(count, 0) + 1, self.shape, odds))

    def at_most(self, count: Array) -> Array:
        """Give the probability of `count` or fewer, by the incomplete beta function."""
        odds = self.shape / (self.mean + self.shape)
        return np.where(count < 0, 0.0, special.betainc(self.shape, np.maximum(count, 0) + 1, odds))

    def quantile(self, level: float) -> Array:
        """Give the least count that is not passed with probability `level`."""
        odds = self.shape / (self.mean + self.shape)
        counts = np.zeros_like(self.mean)
        some = odds**self.shape < level
        counts[some] = stats.nbinom.ppf(level, self.shape[some], odds[some])
        return counts

    def excess_over(self, stock: Array) -> Array:
        """Give the mean of max(count - stock, 0), by the size-biased distribution."""
        biased = Counts(self.mean * (self.shape + 1) / self.shape, self.shape + 1)
        return np.maximum(self.mean * biased.above(stock - 1) - stock * self.above(stock), 0.0)
