"""The three estimators, and the traditional ones that they are scored against."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from relcore.components.maths import adaptive
from relcore.components.maths.changeover import inherit_priors
from relcore.components.maths.conjugate import FailureRate, chain_lots
from relcore.components.maths.counts import POISSON_SHAPE, Array
from relcore.components.maths.estimate import Estimate, History
from relcore.components.maths.pooling import fit_prior

BAYESIAN = ("conjugate", "pooled", "adaptive")
TRADITIONAL = ("classical", "weighted", "engineering")
OBSERVED_WEIGHT = 0.3


def fit(history: History, estimator: str) -> Estimate:
    """Estimate every rate from the whole history."""
    if estimator == "adaptive" and history.has_periods:
        return deque(track(history, estimator), maxlen=1)[0]
    return _from_totals(history, estimator, history.exposure.sum(0), history.failures.sum(0))


def track(history: History, estimator: str) -> Iterator[Estimate]:
    """Yield the estimate as it would have been made at the end of each period."""
    if estimator == "adaptive":
        yield from (inherit_priors(estimate, history) for estimate in adaptive.track(history))
        return
    exposure = failures = np.zeros(history.exposure.shape[1:])
    for hours, count in zip(history.exposure, history.failures, strict=True):
        exposure, failures = exposure + hours, failures + count
        yield _from_totals(history, estimator, exposure, failures)


def _from_totals(history: History, estimator: str, exposure: Array, failures: Array) -> Estimate:
    filled = history.filled(exposure, failures)
    stated = filled.mtbf_estimate
    if estimator in TRADITIONAL:
        # A rate taken as known is a gamma of enormous shape.
        alpha = np.full_like(exposure, POISSON_SHAPE)
        mtbf = traditional_mtbf(estimator, stated, exposure, failures)
        return Estimate(FailureRate(alpha, alpha * mtbf), 0 * exposure, 0 * failures, stated)
    if estimator == "conjugate":
        first, pool = filled.stated_prior, None
    else:
        first, pool = fit_prior(history, exposure, failures)
    # A fitted shape is often near 1 or below, where the mean MTBF is wild or does not exist.
    fitted = pool or (estimator != "conjugate" and filled is not history)
    prior = chain_lots(
        first,
        exposure,
        failures,
        spread=history.spread,
        matches="mean_rate" if fitted else history.matches,
        observed=history.observed_lots,
    )
    return inherit_priors(Estimate(prior, exposure, failures, stated, pool), history)


def traditional_mtbf(estimator: str, estimate: Array, exposure: Array, failures: Array) -> Array:
    """Give w × hours ÷ failures + (1 - w) × the estimate, for a weight w of 1, 0.3 or 0.

    With no failures the hours run stand for the MTBF, and with no hours the estimate does.
    """
    observed = np.where(exposure > 0, exposure / np.maximum(failures, 1), estimate)
    weight = {"classical": 1.0, "weighted": OBSERVED_WEIGHT, "engineering": 0.0}[estimator]
    return weight * observed + (1 - weight) * estimate


def with_spread(history: History, spread: float) -> History:
    """Give every part of the history the same spread."""
    return replace(history, spread=np.full_like(history.spread, spread), default_spread=spread)
