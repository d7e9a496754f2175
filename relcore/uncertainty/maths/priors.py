"""What is known of one rate or probability: a prior, and the record that updates it.

Each kind gives its quantiles by standard normal score, so that any of them can share a draw.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, Self

import numpy as np

from relcore.uncertainty.maths import special
from relcore.uncertainty.maths.deviates import DEVIATES
from relcore.uncertainty.maths.posterior import BlockPosterior, update_lognormal
from relcore.uncertainty.maths.scores import SCORES, Z95, from_table

MEAN_TOLERANCE = 1e-3
"""Cutting samples to the range 0 to 1 may move a mean by this part of it, and no more."""
_TINY = 1e-300


class Spread(NamedTuple):
    """A distribution in three figures. The error factor is the 95th percentile over the median."""

    median: float
    mean: float
    error_factor: float


@dataclass(frozen=True, kw_only=True)
class Marginal:
    """The distribution of one rate or probability."""

    capped: bool = False
    """Whether it is a probability, which cannot exceed 1."""
    exposure: float = 0.0
    """The record's hours, or its demands."""
    failures: float = 0.0

    @property
    def mean(self) -> float:
        """The mean before the record."""
        raise NotImplementedError

    @property
    def uncertain(self) -> bool:
        """Whether it has more than one possible value."""
        return True

    @property
    def updated(self) -> bool:
        """Whether a record changes it."""
        return self.uncertain and self.exposure > 0

    @property
    def prior(self) -> Self:
        """The same distribution without the record."""
        return replace(self, exposure=0.0, failures=0.0)

    @property
    def posterior_mean(self) -> float:
        """The mean after the record."""
        return self.mean

    @property
    def spread(self) -> Spread:
        """The median, mean and error factor after the record."""
        median, upper = self.at_score(np.array([0, Z95])).tolist()
        factor = upper / median if median > 2 * _TINY else math.nan
        return Spread(median, self.posterior_mean, factor)

    def at_score(self, z: np.ndarray) -> Any:
        """The quantiles, after the record, whose standard normal scores are `z`."""
        raise NotImplementedError


@dataclass(frozen=True)
class Lognormal(Marginal):
    """A lognormal rate or probability as its source gives it, with what then changes it."""

    value: float
    error_factor: float = 1.0
    basis: str = "mean"
    source: str = ""
    environment: str = ""
    rate_factor: float = 1.0
    conversion_error_factor: float = 1.0

    @property
    def sigma(self) -> float:
        """σ after conversion, under which the squares of ln EF add."""
        return math.hypot(math.log(self.error_factor), math.log(self.conversion_error_factor)) / Z95

    @property
    def mean(self) -> float:
        """The mean after conversion, which multiplies the mean and not the median."""
        spread = math.log(self.error_factor) / Z95 if self.basis == "median" else 0.0
        return self.value * math.exp(spread**2 / 2) * self.rate_factor

    @property
    def _keeps_mean(self) -> bool:
        return self.capped and self.basis == "mean"

    @property
    def uncertain(self) -> bool:
        """Whether it has a spread. A probability whose mean is 0 or 1 can have none."""
        return self.value > 0 and self.sigma > 0 and not (self._keeps_mean and self.mean >= 1)

    @property
    def rescaled(self) -> bool:
        """Whether keeping the mean under a cut at 1 moves the median from mean × exp(−σ²/2)."""
        if not self.uncertain:
            return self.value > 0 and self.sigma > 0
        return self.median != self.mean * math.exp(-(self.sigma**2) / 2)

    @cached_property
    def median(self) -> float:
        """The prior's median, which is mean × exp(−σ²/2) unless a cut at 1 would lower the mean.

        Then it is the m at which E[min(X, 1)] = m exp(σ²/2) Φ(−d − σ) + Φ(d) is the stated mean,
        where d = ln m ÷ σ.
        """
        sigma = self.sigma
        median = self.mean * math.exp(-(sigma**2) / 2)
        if not (self._keeps_mean and self.uncertain):
            return median

        def cut_mean(scale: float) -> float:
            d = math.log(median * scale) / sigma
            below = self.mean * scale * math.erfc((d + sigma) / math.sqrt(2))
            return (below + math.erfc(-d / math.sqrt(2))) / 2

        return median * scale_keeping(self.mean, cut_mean)

    @property
    def posterior_mean(self) -> float:
        """The mean after the record."""
        return _posterior(self).mean if self.updated else self.mean

    @property
    def spread(self) -> Spread:
        """The median, mean and error factor after the record."""
        if self.updated:
            posterior = _posterior(self)
            return Spread(posterior.median, posterior.mean, posterior.error_factor)
        if not self.uncertain:
            return Spread(self.mean, self.mean, 1.0)
        widened = self.conversion_error_factor > 1
        error_factor = math.exp(Z95 * self.sigma) if widened else self.error_factor
        stated_median = self.basis == "median" and not widened
        median = self.value * self.rate_factor if stated_median else self.median
        return Spread(min(median, 1.0) if self.capped else median, self.mean, error_factor)

    def at_score(self, z: np.ndarray) -> Any:
        """The quantiles after the record. With none, they are median × exp(σz)."""
        if not self.uncertain:
            return np.full(np.shape(z), self.mean)
        return (
            _posterior(self).at_score(z) if self.updated else self.median * np.exp(self.sigma * z)
        )

    @property
    def log_evidence(self) -> float:
        """The logarithm of the prior's mean likelihood, less a term that only the record sets."""
        if self.updated:
            return _posterior(self).log_evidence
        x, f, n = min(self.mean, 1) if self.capped else self.mean, self.failures, self.exposure
        rest = special.xlog1py(n - f, -x) if self.capped else -x * n
        return max(float(special.xlogy(f, x) + rest), -1e300)


@lru_cache(maxsize=2048)
def _posterior(estimate: Lognormal) -> BlockPosterior:
    return update_lognormal(
        median=estimate.median,
        error_factor=math.exp(Z95 * estimate.sigma),
        failures=estimate.failures,
        hours=None if estimate.capped else estimate.exposure,
        demands=estimate.exposure if estimate.capped else None,
    )


def scale_keeping(mean: float, cut_mean: Callable[[float], float]) -> float:
    """The factor c at which `cut_mean(c)`, the mean of cX cut to the range 0 to 1, equals `mean`.

    It is found by bisection on ln c, and is 1 where the cut moves the mean by under 0.1%.
    """
    if abs(cut_mean(1.0) - mean) <= MEAN_TOLERANCE * mean:
        return 1.0
    low, high = -64.0, 64.0
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if cut_mean(math.exp(middle)) < mean else (low, middle)
    return math.exp(high)


@dataclass(frozen=True)
class Conjugate(Marginal):
    """Beta(a, b) for a probability, or Gamma(shape a, rate b) for a failure rate.

    With f failures, n demands give Beta(a + f, b + n − f), and T hours give Gamma(a + f, b + T).
    """

    a: float
    b: float

    @property
    def mean(self) -> float:
        """The mean before the record."""
        return self.prior.posterior_mean

    @property
    def posterior_mean(self) -> float:
        """The mean after the record."""
        return (self.a + self.failures) / (self.b + self.exposure + self.a * self.capped)

    def at_score(self, z: np.ndarray) -> Any:
        """The quantiles after the record."""
        a, b = self.a + self.failures, self.b + self.exposure
        if self.capped:
            return np.minimum(DEVIATES["beta-deviate"](z, a, b - self.failures), 1)
        return DEVIATES["gamma-deviate"](z, a, 1 / b)


@dataclass(frozen=True)
class Mixture(Marginal):
    """Several sources for one block, as the density Σ wᵢ πᵢ: a linear opinion pool.

    The record updates each source, and multiplies its weight by how likely it makes the record.
    """

    sources: tuple[Lognormal, ...]
    weights: tuple[float, ...]
    """They add to 1."""

    @property
    def mean(self) -> float:
        """The mean before the record."""
        return float(np.dot(self.weights, [x.mean for x in self.sources]))

    @cached_property
    def _updated_sources(self) -> list[Lognormal]:
        return [replace(x, exposure=self.exposure, failures=self.failures) for x in self.sources]

    @cached_property
    def posterior_weights(self) -> np.ndarray:
        """The weight of each source after the record."""
        logs = np.array([x.log_evidence for x in self._updated_sources])
        weights = np.array(self.weights) * np.exp(logs - logs.max())
        return weights / weights.sum()

    @property
    def posterior_mean(self) -> float:
        """The mean after the record."""
        return float(self.posterior_weights @ [x.posterior_mean for x in self._updated_sources])

    @cached_property
    def _logs(self) -> np.ndarray:
        # The tilt gives a point value a width, so that its distribution function can be inverted.
        each = [_log(x.at_score(SCORES)) + 1e-10 * SCORES for x in self._updated_sources]
        grid = np.unique(each)
        z = np.array([np.interp(grid, logs, SCORES, -9, 9) for logs in each])
        below, above = (self.posterior_weights @ special.ndtr(x) for x in (z, -z))
        scores = np.sign(above - below) * special.ndtri(np.minimum(below, above))
        return np.interp(SCORES, np.maximum.accumulate(scores), grid)

    def at_score(self, z: np.ndarray) -> Any:
        """The quantiles after the record, by inverting the weighted distribution functions."""
        return from_table(self._logs, z)


@dataclass(frozen=True)
class Linked(Marginal):
    """Another method's whole posterior, as the logarithms of its quantiles at each of SCORES."""

    method: str
    item: str
    years: float
    average: float
    logs: tuple[float, ...] = field(repr=False)
    evidence: str = ""
    caution: str = ""

    @staticmethod
    @lru_cache(maxsize=32)  # A mission in each year asks again for most of its links.
    def tabulate(quantile: Callable[[np.ndarray], np.ndarray]) -> tuple[float, ...]:
        """The `logs` of a distribution with this quantile function."""
        levels = np.array([math.erfc(-z / math.sqrt(2)) / 2 for z in SCORES.tolist()])
        return tuple(_log(quantile(levels)).tolist())

    @property
    def mean(self) -> float:
        """The mean that the other method gives."""
        return self.average

    @cached_property
    def _logs(self) -> np.ndarray:
        return np.array(self.logs)

    def at_score(self, z: np.ndarray) -> Any:
        """The quantiles whose standard normal scores are `z`."""
        return from_table(self._logs, np.clip(z, SCORES[0], SCORES[-1]))


def _log(x: np.ndarray) -> np.ndarray:
    return np.log(np.maximum(x, _TINY))
