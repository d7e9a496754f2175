"""What every estimator takes, and what it gives."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from relcore.components.maths.conjugate import FailureRate, Matches, prior_from_estimate
from relcore.components.maths.counts import Array, Counts, widen

if TYPE_CHECKING:
    from relcore.components.maths.adaptive import Drift
    from relcore.components.maths.pooling import Pool


@dataclass(frozen=True)
class History:
    """A fleet's record, as periods by lots by parts, with what was believed before it."""

    exposure: Array
    failures: Array
    mtbf_estimate: Array
    spread: Array
    subsystem: NDArray[np.intp]
    """Each part's subsystem, numbered from 0."""
    default_spread: float = 1.5
    matches: Matches = "mean_mtbf"
    observed_lots: bool = False
    has_periods: bool = True

    def until(self, periods: int) -> History:
        return replace(self, exposure=self.exposure[:periods], failures=self.failures[:periods])

    def digest(self) -> bytes:
        """The same for two histories only if every estimator must give the same for both."""
        found = hashlib.sha256()
        for field in fields(self):
            array = np.asarray(getattr(self, field.name))
            found.update(repr(array.shape).encode() + array.tobytes())
        return found.digest()

    @cached_property
    def stated_prior(self) -> FailureRate:
        return prior_from_estimate(self.mtbf_estimate, spread=self.spread, matches=self.matches)


@dataclass(frozen=True)
class Estimate:
    """Failure rates as lots by parts. The posterior is the prior updated by the weighted record."""

    prior: FailureRate
    exposure: Array
    failures: Array
    pool: Pool | None = None
    """The prior that the fleet showed; None if the stated one is used."""
    drift: Drift | None = None

    @cached_property
    def posterior(self) -> FailureRate:
        return FailureRate(self.prior.alpha + self.failures, self.prior.beta + self.exposure)

    def drift_variance(self, periods: float) -> Array:
        """How far each part's own rate may have moved this many periods after the next one."""
        kept = self.drift.discount**periods if self.drift else 1.0
        return 1 / (self.prior.alpha + kept * self.failures) - 1 / self.posterior.alpha

    def counts(self, exposure: Array, periods: int = 1) -> Counts:
        """Failures in exposure spread over `periods`, leaving out what the parts have in common."""
        posterior = self.posterior
        variance: Array | float = 0.0
        if self.drift:
            variance = self.drift.part_variances / periods
            # Each step of the drift stays for all later periods. Twelve points trace any horizon.
            steps = np.linspace(0, periods, min(periods, 12) + 1)
            for start, end in pairwise(steps):
                share = ((periods - start) ** 2 - (periods - end) ** 2) / periods**2
                variance = variance + share * self.drift_variance((start + end - 1) / 2)
        return Counts(posterior.rate_mean * exposure, widen(posterior.alpha, variance))

    def level_variance(self, periods: int = 1) -> float:
        """The variance of the factor that all parts will share over `periods`."""
        return self.drift.level.variance_over(periods) if self.drift else 0.0

    def common_variance(self, weights: Array) -> float:
        """The relative variance of a sum of weights × rates beyond that of its parts and level."""
        total = (weights * self.posterior.rate_mean).sum()
        fitting = self.pool.variance(self.loadings(weights) / total) if self.pool and total else 0.0
        return fitting + self.misfit

    @property
    def misfit(self) -> float:
        return self.drift.misfit if self.drift else 0.0

    def loadings(self, weights: Array) -> Array:
        """How much of each part's weights × rates rests on its prior and not on its record."""
        posterior = self.posterior
        return (weights * posterior.rate_mean * self.prior.beta / posterior.beta).sum(axis=0)

    def shared_variance(self, weights: Array, periods: int) -> float:
        return self.level_variance(periods) + self.common_variance(weights)

    def total(self, exposure: Array, cost: Array, periods: int = 1) -> tuple[float, float]:
        """The mean and variance of the sum of cost × failures."""
        counts = self.counts(exposure, periods)
        mean = float((cost * counts.mean).sum())
        shared = self.shared_variance(cost * exposure, periods)
        own = counts.own_variance(shared)
        return mean, float((cost**2 * own).sum()) + shared * mean**2
