"""The gamma prior from an engineering estimate, its update, and the chain from lot to lot."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from relcore.components.maths.counts import Array

Matches = Literal["mean_mtbf", "mean_rate", "median"]


@dataclass(frozen=True)
class FailureRate:
    """What is known of failure rates: each is Gamma(alpha, beta), and its MTBF is 1 / rate.

    The mean rate is alpha / beta and the mean MTBF beta / (alpha - 1). The fields are numbers,
    or arrays with one element for each part. See Gelman and others, Bayesian Data Analysis,
    on the Poisson model with exposure.

    >>> rate = FailureRate(3.0, 1000.0)
    >>> float(rate.rate_mean), float(rate.mtbf_mean)
    (0.003, 500.0)
    """

    alpha: Array
    beta: Array

    def update(self, *, exposure: ArrayLike, failures: ArrayLike) -> FailureRate:
        """Give the posterior, Gamma(alpha + failures, beta + exposure)."""
        exposure, failures = np.asarray(exposure, float), np.asarray(failures, float)
        if not (np.all(exposure >= 0) and np.all(failures >= 0)):
            raise ValueError("Exposure and failures must be numbers that are not negative.")
        return FailureRate(self.alpha + failures, self.beta + exposure)

    @property
    def rate_mean(self) -> Array:
        """The mean rate is alpha / beta."""
        return self.alpha / self.beta

    @property
    def mtbf_mean(self) -> Array:
        """The mean MTBF is beta / (alpha - 1). It is NaN where alpha is 1 or less."""
        return self.beta / np.where(self.alpha > 1, self.alpha - 1, np.nan)

    def mtbf_quantile(self, level: float) -> Array:
        """Give the MTBF that the true one is below with probability `level`."""
        # Fleets share few shapes, and the inverse is slow.
        shapes, which = np.unique(self.alpha, return_inverse=True)
        rate = special.gammainccinv(shapes, level)[which].reshape(np.shape(self.alpha))
        return self.beta / np.where(rate > 1e-250, rate, np.nan)


def prior_from_estimate(
    mtbf_estimate: ArrayLike, *, spread: ArrayLike = 1.5, matches: Matches = "mean_mtbf"
) -> FailureRate:
    """Build the prior for an engineering estimate m of MTBF and a spread p.

    alpha = 2 + 1/p². beta is m(alpha - 1) if the prior matches the mean MTBF, m·alpha for the
    mean rate, and m times the median of Gamma(alpha, 1) for the median. After the Institute for
    Defense Analyses' estimates of F-35 component reliability, whose part X this is:

    >>> posterior = prior_from_estimate(990).update(exposure=40_000, failures=2)
    >>> round(float(posterior.mtbf_mean)), round(float(posterior.mtbf_quantile(0.5)))
    (12028, 10066)
    """
    estimate, width = np.broadcast_arrays(np.asarray(mtbf_estimate, float), spread)
    if not (np.all(estimate > 0) and np.all(width > 0)):
        raise ValueError("Estimates and spreads must be above zero.")
    alpha = 2 + 1 / width**2
    return FailureRate(alpha, estimate * _beta_per_mtbf(alpha, matches))


def _beta_per_mtbf(alpha: Array, matches: Matches) -> Array:
    if matches == "mean_mtbf":
        return alpha - 1
    if matches == "mean_rate":
        return alpha
    if matches == "median":
        return 1 / FailureRate(alpha, np.ones_like(alpha)).mtbf_quantile(0.5)
    raise ValueError(f"matches is '{matches}', not mean_mtbf, mean_rate or median.")


def observed_mtbf(exposure: Array, failures: Array, otherwise: Array) -> Array:
    """Divide exposure by failures, or give `otherwise` where there were none."""
    return np.where(failures > 0, exposure / np.maximum(failures, 1), otherwise)


def chain_lots(
    first: FailureRate,
    exposure: Array,
    failures: Array,
    *,
    spread: Array,
    matches: Matches,
    observed: bool,
) -> FailureRate:
    """Build each lot's prior on the MTBF of the last lot that ran, as lots by parts.

    A part keeps `first` until some lot of it has run.
    """
    alpha, beta = [first.alpha], [first.beta]
    for lot in range(len(exposure) - 1):
        mtbf = (beta[-1] + exposure[lot]) / _beta_per_mtbf(alpha[-1] + failures[lot], matches)
        if observed:
            mtbf = observed_mtbf(exposure[lot], failures[lot], mtbf)
        chained = prior_from_estimate(mtbf, spread=spread, matches=matches)
        flown = exposure[lot] > 0
        alpha.append(np.where(flown, chained.alpha, alpha[-1]))
        beta.append(np.where(flown, chained.beta, beta[-1]))
    return FailureRate(np.array(alpha), np.array(beta))


def classical_lower_bound(exposure: Array, failures: Array, confidence: float = 0.95) -> Array:
    """Give the one-sided bound on MTBF for a time-ended test, 2T ÷ χ²(confidence, 2n + 2).

    It is NaN where there is no exposure.
    """
    bound = FailureRate(failures + 1, exposure).mtbf_quantile(1 - confidence)
    return np.where(exposure > 0, bound, np.nan)
