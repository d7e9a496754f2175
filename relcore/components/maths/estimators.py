"""The three estimators, and the traditional ones that they are scored against."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from relcore.components.maths import adaptive
from relcore.components.maths.conjugate import FailureRate, chain_lots
from relcore.components.maths.counts import POISSON_SHAPE, Array
from relcore.components.maths.estimate import Estimate, History
from relcore.components.maths.pooling import fit_pool

BAYESIAN = ("conjugate", "pooled", "adaptive")
TRADITIONAL = ("classical", "weighted", "engineering")
OBSERVED_WEIGHT = 0.3


def fit(history: History, estimator: str) -> Estimate:
    """The estimate from the whole history."""
    if estimator == "adaptive" and history.has_periods:
        return deque(adaptive.track(history), maxlen=1)[0]
    return _from_totals(history, estimator, history.exposure.sum(0), history.failures.sum(0))


def track(history: History, estimator: str) -> Iterator[Estimate]:
    """The estimate as it would have been made at the end of each period."""
    if estimator == "adaptive":
        yield from adaptive.track(history)
        return
    exposure = failures = np.zeros(history.exposure.shape[1:])
    for hours, count in zip(history.exposure, history.failures, strict=True):
        exposure, failures = exposure + hours, failures + count
        yield _from_totals(history, estimator, exposure, failures)


def _from_totals(history: History, estimator: str, exposure: Array, failures: Array) -> Estimate:
    if estimator in TRADITIONAL:
        # A rate taken as known is a gamma of enormous shape.
        alpha = np.full_like(exposure, POISSON_SHAPE)
        mtbf = traditional_mtbf(estimator, history.mtbf_estimate, exposure, failures)
        return Estimate(FailureRate(alpha, alpha * mtbf), 0 * exposure, 0 * failures)
    pool = None if estimator == "conjugate" else fit_pool(history, exposure, failures)
    prior = chain_lots(
        pool.prior(history) if pool else history.stated_prior,
        exposure,
        failures,
        spread=history.spread,
        # A fitted shape is often near 1 or below, where the mean MTBF is wild or does not exist.
        matches="mean_rate" if pool else history.matches,
        observed=history.observed_lots,
    )
    return Estimate(prior, exposure, failures, pool)


def traditional_mtbf(estimator: str, estimate: Array, exposure: Array, failures: Array) -> Array:
    """With no failures the hours flown stand for the MTBF, and with no hours the estimate does."""
    observed = np.where(exposure > 0, exposure / np.maximum(failures, 1), estimate)
    weight = {"classical": 1.0, "weighted": OBSERVED_WEIGHT, "engineering": 0.0}[estimator]
    return weight * observed + (1 - weight) * estimate


def with_spread(history: History, spread: float) -> History:
    """The same history with one spread for every part."""
    return replace(history, spread=np.full_like(history.spread, spread), default_spread=spread)
