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
    """The shape of a gamma rate times an independent factor of mean 1 and this variance."""
    return shape / (1 + variance * (shape + 1))


@dataclass(frozen=True)
class Counts:
    """Negative binomial counts: Poisson, with a gamma rate of this shape."""

    mean: Array
    shape: Array

    @classmethod
    def poisson(cls, mean: Array) -> Counts:
        return cls(mean, np.full_like(mean, POISSON_SHAPE))

    def __getitem__(self, rows: NDArray) -> Counts:
        return Counts(self.mean[rows], self.shape[rows])

    @property
    def variance(self) -> Array:
        return self.mean + self.mean**2 / self.shape

    @property
    def log_none(self) -> Array:
        """The log of the probability of no failure."""
        return -self.shape * np.log1p(self.mean / self.shape)

    def own_variance(self, shared_variance: float) -> Array:
        """Each count's part in the variance of a sum, when one factor multiplies every rate."""
        return self.mean + (1 + shared_variance) * self.mean**2 / self.shape

    def summed(self, shared_variance: Array | float = 0.0) -> Counts:
        """The sum down the first axis, with its exact mean and variance.

        `shared_variance` is that of a factor of mean 1 which multiplies every rate alike.
        """
        mean = self.mean.sum(axis=0)
        excess = (self.mean**2 / self.shape).sum(axis=0)
        shape = np.divide(mean**2, excess, out=np.ones_like(mean), where=excess > 0)
        return Counts(mean, np.minimum(widen(shape, shared_variance), POISSON_SHAPE))

    def log_probability(self, count: Array) -> Array:
        """`count` runs along the last axis, and the means are positive wherever it is."""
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
        """The probability of more than `count`."""
        odds = self.mean / (self.mean + self.shape)
        return np.where(count < 0, 1.0, special.betainc(np.maximum(count, 0) + 1, self.shape, odds))

    def at_most(self, count: Array) -> Array:
        odds = self.shape / (self.mean + self.shape)
        return np.where(count < 0, 0.0, special.betainc(self.shape, np.maximum(count, 0) + 1, odds))

    def quantile(self, level: float) -> Array:
        odds = self.shape / (self.mean + self.shape)
        counts = np.zeros_like(self.mean)
        some = odds**self.shape < level
        counts[some] = stats.nbinom.ppf(level, self.shape[some], odds[some])
        return counts

    def excess_over(self, stock: Array) -> Array:
        """The mean of max(count - stock, 0), by the size-biased distribution."""
        biased = Counts(self.mean * (self.shape + 1) / self.shape, self.shape + 1)
        return np.maximum(self.mean * biased.above(stock - 1) - stock * self.above(stock), 0.0)
