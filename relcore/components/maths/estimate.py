"""What every estimator takes, and what it gives."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from relcore.components.maths.conjugate import FailureRate, Matches, prior_from_estimate
from relcore.components.maths.counts import Array, Counts, widen
from relcore.components.maths.fleet_level import FleetLevel


@dataclass(frozen=True)
class History:
    """A fleet's record, as periods by lots by parts, with what was believed before it."""

    exposure: Array
    failures: Array
    mtbf_estimate: Array
    """NaN for a part that has none."""
    spread: Array
    subsystem: NDArray[np.intp]
    """Each part's subsystem, numbered from 0."""
    default_spread: float = 1.5
    matches: Matches = "mean_mtbf"
    observed_lots: bool = False
    has_periods: bool = True
    cost: Array | None = None
    """Of each part's removal, which a fitted prior may follow; NaN or 0 where it is not known."""
    version: int = 2
    """Version 1 of the adaptive estimator knows nothing of costs, batches or last year's rate."""
    predecessor: NDArray[np.intp] | None = None
    """The position of the part that each part replaces, or -1."""

    def until(self, periods: int) -> History:
        """Keep only the first periods."""
        return replace(self, exposure=self.exposure[:periods], failures=self.failures[:periods])

    def digest(self) -> bytes:
        """Two histories have the same digest only if every estimator gives the same for both."""
        found = hashlib.sha256()
        for field in fields(self):
            if (value := getattr(self, field.name)) is not None:
                array = np.asarray(value)
                found.update(repr((field.name, array.shape)).encode() + array.tobytes())
        return found.digest()

    @cached_property
    def estimated(self) -> NDArray[np.bool_]:
        """These parts have an engineering estimate."""
        return ~np.isnan(self.mtbf_estimate)

    def filled(self, exposure: Array, failures: Array) -> History:
        """Give the fleet's average MTBF in this record to each part that has no estimate."""
        if self.estimated.all():
            return self
        average = average_mtbf(self, exposure, failures)
        return replace(self, mtbf_estimate=np.where(self.estimated, self.mtbf_estimate, average))

    @cached_property
    def stated_prior(self) -> FailureRate:
        """Build each part's prior on its estimate, or on the whole record's average MTBF."""
        mtbf = self.filled(self.exposure, self.failures).mtbf_estimate
        return prior_from_estimate(mtbf, spread=self.spread, matches=self.matches)


def average_mtbf(history: History, exposure: Array, failures: Array) -> float:
    """Divide all exposure by all failures + ½, which is Jeffreys's estimate.

    Before anything has run, the estimates that there are stand in.
    """
    if exposure.any():
        return float(exposure.sum() / (failures.sum() + 0.5))
    stated = history.mtbf_estimate[history.estimated]
    return float(1 / (1 / stated).mean()) if len(stated) else 1.0


@dataclass(frozen=True)
class Pool:
    """A prior fitted to the fleet. Its mean rate is bias × subsystem bias × cost^cost_power."""

    prior: FailureRate
    shape: float
    bias: float
    """It multiplies the stated prior's mean rate, for a part of the usual cost."""
    bias_variance: float
    subsystem: NDArray[np.intp]
    subsystem_bias: Array
    subsystem_variance: Array
    between_variance: float = 0.0
    """The variance of the log bias between subsystems; 0 if the data shows none."""
    cost_power: float = 0.0

    def variance(self, loadings: Array, parts: NDArray[np.intp] | slice = slice(None)) -> float:
        """Give the variance of Σ loading × error in the log of each part's prior mean."""
        summed = np.bincount(self.subsystem[parts], loadings, len(self.subsystem_bias))
        if not self.between_variance:
            return float(summed.sum() ** 2 * self.bias_variance)
        borrowed = summed @ self.subsystem_variance / self.between_variance
        return float(summed**2 @ self.subsystem_variance + borrowed**2 * self.bias_variance)


@dataclass(frozen=True)
class Drift:
    """What the history says of how rates move."""

    discount: float
    period_variance: float
    part_variances: Array
    """The period variance of each part, given its own record."""
    period_weights: Array
    """The weight of each past period's failures."""
    period_factors: Array
    """How each past period ran against today's level. Its exposure is scaled by this too."""
    level: FleetLevel
    lot_factors: Array
    """The usual rate of each later lot over that of the lot before it."""
    residual_variance: float
    """The relative variance by which the fleet's totals have strayed further than all this says."""


@dataclass(frozen=True)
class Estimate:
    """Failure rates as lots by parts. The posterior is the prior updated by the weighted record."""

    prior: FailureRate
    exposure: Array
    failures: Array
    prior_mtbf: Array
    """Each part's engineering estimate, or the fleet's average where it has none."""
    pool: Pool | None = None
    """The prior that the fleet showed; None if the stated one is used."""
    drift: Drift | None = None
    batch: Array | float = 1.0
    """Each part's variance over its mean when its rate is known; 1 if failures come singly."""

    @cached_property
    def posterior(self) -> FailureRate:
        """The posterior is Gamma(prior α + failures, prior β + exposure)."""
        return FailureRate(self.prior.alpha + self.failures, self.prior.beta + self.exposure)

    def drift_variance(self, periods: float) -> Array:
        """Say how far each part's own rate may have moved this many periods after the next one.

        The relative variance is 1/α with the record discounted that much further, less 1/α now.
        """
        kept = self.drift.discount**periods if self.drift else 1.0
        return 1 / (self.prior.alpha + kept * self.failures) - 1 / self.posterior.alpha

    def counts(self, exposure: Array, periods: int = 1) -> Counts:
        """Forecast failures in exposure spread over `periods`, without what the parts share."""
        posterior = self.posterior
        variance: Array | float = 0.0
        if self.drift:
            variance = self.drift.part_variances / periods
            # Each step of the drift stays for all later periods. Twelve points trace any horizon.
            steps = np.linspace(0, periods, min(periods, 12) + 1)
            for start, end in pairwise(steps):
                share = ((periods - start) ** 2 - (periods - end) ** 2) / periods**2
                variance = variance + share * self.drift_variance((start + end - 1) / 2)
        single = Counts(posterior.rate_mean * exposure, widen(posterior.alpha, variance))
        return single.batched(self.batch)

    def level_variance(self, periods: int = 1) -> float:
        """Give the variance of the factor that all parts will share over `periods`."""
        return self.drift.level.variance_over(periods) if self.drift else 0.0

    def common_variance(self, weights: Array) -> float:
        """Give the relative variance of Σ weights × rates beyond that of its parts and level."""
        total = (weights * self.posterior.rate_mean).sum()
        fitting = self.pool.variance(self.loadings(weights) / total) if self.pool and total else 0.0
        return fitting + self.residual_variance

    @property
    def residual_variance(self) -> float:
        """Past totals strayed by this relative variance beyond what was forecast."""
        return self.drift.residual_variance if self.drift else 0.0

    def loadings(self, weights: Array) -> Array:
        """Say how much of each part's weights × rates rests on its prior and not on its record."""
        posterior = self.posterior
        return (weights * posterior.rate_mean * self.prior.beta / posterior.beta).sum(axis=0)

    def shared_variance(self, weights: Array, periods: int) -> float:
        """Give the relative variance of Σ weights × rates that does not average out over parts."""
        return self.level_variance(periods) + self.common_variance(weights)

    def total(self, exposure: Array, cost: Array, periods: int = 1) -> tuple[float, float]:
        """Give the mean and variance of Σ cost × failures."""
        counts = self.counts(exposure, periods)
        mean = float((cost * counts.mean).sum())
        shared = self.shared_variance(cost * exposure, periods)
        own = counts.own_variance(shared)
        return mean, float((cost**2 * own).sum()) + shared * mean**2
