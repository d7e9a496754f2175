"""A part that replaces another: its prior, and whether it fails less."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from relcore.components.maths.conjugate import FailureRate, chain_lots, prior_from_estimate
from relcore.components.maths.counts import Array
from relcore.components.maths.estimate import Estimate, History


def inherit_priors(estimate: Estimate, history: History) -> Estimate:
    """The estimate in which each new part's prior has the mean rate of the part that it replaces.

    That rate is the old part's posterior mean, over its lots in proportion to their exposure. The
    prior is as wide as the new part's spread makes it, so its own record soon takes over.
    """
    old_of = history.predecessor
    if old_of is None:
        return estimate
    shape = estimate.exposure.shape
    alpha, beta = (
        np.broadcast_to(values, shape).copy()
        for values in (estimate.prior.alpha, estimate.prior.beta)
    )
    waiting = old_of >= 0
    while len(new := np.flatnonzero(waiting & ~waiting[old_of])):
        old = old_of[new]
        exposure = estimate.exposure[:, old]
        rates = (alpha[:, old] + estimate.failures[:, old]) / (beta[:, old] + exposure)
        rate = np.average(rates, axis=0, weights=exposure + ~exposure.any(axis=0))
        spread = history.spread[new]
        prior = chain_lots(
            prior_from_estimate(1 / rate, spread=spread, matches="mean_rate"),
            estimate.exposure[:, new],
            estimate.failures[:, new],
            spread=spread,
            matches="mean_rate",
            observed=False,
        )
        alpha[:, new], beta[:, new], waiting[new] = prior.alpha, prior.beta, False
    return replace(estimate, prior=FailureRate(alpha, beta))


@dataclass(frozen=True)
class RateRatio:
    """The new part's rate over the old one's, from their records alone."""

    new_shape: float
    old_shape: float
    exposure_ratio: float
    """The old part's exposure over the new one's."""

    def quantile(self, level: float) -> float:
        """The ratio that the true one is below with probability `level`."""
        share = special.betaincinv(self.new_shape, self.old_shape, level)
        return float(self.exposure_ratio * share / (1 - share))


def rate_ratio(exposure: Array, failures: Array) -> RateRatio:
    """Compare two Poisson rates. Each array is periods by two: the old part, and then the new.

    Given the total, the new part's failures are binomial. With Jeffreys' prior, the ratio of the
    rates is B ÷ (1 − B) × old exposure ÷ new exposure, where B ~ Beta(n_new + ½, n_old + ½).
    Where the periods scatter more than Poisson counts do, both counts are first divided by
    Pearson's estimate of the dispersion, as in a quasi-Poisson model (McCullagh and Nelder,
    Generalized Linear Models).
    """
    hours, count = exposure.sum(axis=0), failures.sum(axis=0)
    expected = exposure * count / hours
    # A cell that expects almost nothing would make one failure look like a great scatter.
    used = expected >= 0.5
    freedom = used.sum() - used.any(axis=0).sum()
    pearson = ((failures - expected)[used] ** 2 / expected[used]).sum()
    dispersion = max(pearson / freedom, 1.0) if freedom > 0 else 1.0
    old, new = count / dispersion + 0.5
    return RateRatio(float(new), float(old), float(hours[0] / hours[1]))
