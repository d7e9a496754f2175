"""The adaptive estimator: the pooled prior, a fading memory, and swings from period to period.

Every candidate discount and period variance forecasts each period before seeing it. The estimate
is their average, weighted by how probable each has made the periods so far. Nothing is chosen by
eye, and a fleet whose rates stand still gives its weight to no discount and no swing.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from relcore.components.maths.conjugate import FailureRate
from relcore.components.maths.counts import POISSON_SHAPE, Array, Counts, widen
from relcore.components.maths.estimate import Estimate, History
from relcore.components.maths.fleet_level import FleetLevel, measure
from relcore.components.maths.pooling import fit_gamma, fit_pool

DISCOUNTS = np.array([1, 0.95, 0.9, 0.8, 0.7, 0.5, 0.3])
PERIOD_VARIANCES = np.array([0, 0.005, 0.02, 0.05, 0.1, 0.2, 0.5, 1])
# Before any evidence, less drift is likelier than more.
_BELIEF = np.log(np.outer([8, 4, 4, 3, 2, 1, 1], [8, 4, 4, 4, 4, 2, 1, 0.5]))
# Some parts are steadier than the fleet and some jumpier, by these factors on its variance.
JUMPINESS = np.array([0.25, 0.5, 1, 2, 4])
_JUMPINESS_BELIEF = np.log([1, 2, 3, 2, 1])
MISFITS = np.array([0, 0.02, 0.05, 0.1, 0.2, 0.4]) ** 2
_MISFIT_BELIEF = np.log([32, 8, 4, 2, 1, 0.5])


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
    misfit: float
    """The relative variance by which the fleet's totals have strayed further than all this says."""


def track(history: History) -> Iterator[Estimate]:
    """The estimate at the end of each period, from that period and earlier ones alone."""
    lots, parts = history.exposure.shape[1:]
    # The record as each discount remembers it, with exposure scaled to the first period's level.
    exposure, failures = np.zeros((2, len(DISCOUNTS), lots, parts))
    score, misfit_score, factors = _BELIEF.copy(), _MISFIT_BELIEF.copy(), []
    jumpiness_score = np.tile(_JUMPINESS_BELIEF[:, None], parts)
    discounts = DISCOUNTS[:, None, None]
    steps = np.tile([2 + history.default_spread**-2.0, 1.0], (lots - 1, 1))
    pool = level = priors = estimate = None

    for period, (hours, count) in enumerate(zip(history.exposure, history.failures, strict=True)):
        factor = level.factor if level else 1.0
        flown = hours > 0
        if estimate and priors and level and flown.any():
            ratio, variance = measure(estimate.counts(hours)[flown], count[flown])
            misfit_score += _total_log_probabilities(estimate, hours, count)
            jumpiness_score += _part_log_probabilities(estimate, np.exp(ratio) * hours, count)
            factor *= np.exp(ratio)
            level = level.update(np.log(factor), variance)
            posterior = FailureRate(priors.alpha + failures, priors.beta + exposure)
            score += _log_probabilities(posterior, factor * hours, count)
        factors.append(factor)
        exposure = discounts * (exposure + factor * hours)
        failures = discounts * (failures + count)

        # The first discount is 1, so its record is the whole one.
        pool = fit_pool(history, exposure[0], failures[0], anchored=True, start=pool)
        assert pool is not None
        if level is None and flown.any():
            level = FleetLevel.start(pool.bias_variance)
        first = pool.prior(history)
        steps = _fit_lot_steps(history, first, exposure[0], failures[0], steps)
        priors = _chain(first, exposure, failures, steps)

        weight = special.softmax(score)
        memory = weight.sum(axis=1)
        now = level.factor if level else 1.0
        kept_exposure = np.tensordot(memory, exposure, 1)
        kept_failures = np.tensordot(memory, failures, 1)
        prior = _chain(first, kept_exposure, kept_failures, steps)
        swing = float(weight.sum(axis=0) @ PERIOD_VARIANCES)
        jumpiness = np.exp(np.log(JUMPINESS) @ special.softmax(jumpiness_score, axis=0))
        drift = Drift(
            discount=float(memory @ DISCOUNTS),
            period_variance=swing,
            part_variances=swing * jumpiness,
            period_weights=memory @ DISCOUNTS[:, None] ** np.arange(period + 1, 0, -1),
            period_factors=np.array(factors) / now,
            level=level or FleetLevel.start(1.0),
            lot_factors=steps[:, 1].copy(),
            misfit=float(special.softmax(misfit_score) @ MISFITS),
        )
        prior = FailureRate(prior.alpha, prior.beta / now)
        estimate = Estimate(prior, kept_exposure / now, kept_failures, pool, drift)
        yield estimate


def _log_probabilities(posterior: FailureRate, exposure: Array, count: Array) -> Array:
    """Of one period, as discounts by period variances."""
    flown = exposure > 0
    means, shapes = posterior.rate_mean[:, flown] * exposure[flown], posterior.alpha[:, flown]
    variances, count = PERIOD_VARIANCES[:, None], count[flown]
    return np.array(
        [
            Counts(mean, widen(shape, variances)).log_probability(count).sum(axis=1)
            for mean, shape in zip(means, shapes, strict=True)
        ]
    )


def _part_log_probabilities(estimate: Estimate, exposure: Array, count: Array) -> Array:
    """Of one period, as `JUMPINESS` by parts."""
    assert estimate.drift is not None
    posterior, variances = estimate.posterior, estimate.drift.period_variance * JUMPINESS[:, None]
    forecast = Counts(
        (posterior.rate_mean * exposure).ravel(), widen(posterior.alpha.ravel(), variances)
    )
    return forecast.log_probability(count.ravel()).reshape(-1, *count.shape).sum(axis=1)


def _total_log_probabilities(estimate: Estimate, exposure: Array, count: Array) -> Array:
    """Of one period's total, for each of `MISFITS`.

    The level weighs parts nearly alike, while a total hangs on the busiest few, so the total is
    checked in its own right.
    """
    assert estimate.drift is not None
    unwidened = replace(estimate, drift=replace(estimate.drift, misfit=0.0))
    mean, variance = unwidened.total(exposure, np.ones(1))
    shapes = 1 / ((variance - mean) / mean**2 + MISFITS[:, None] + 1 / POISSON_SHAPE)
    return Counts(np.array([mean]), shapes).log_probability(count.sum().reshape(1))[:, 0]


def _chain(first: FailureRate, exposure: Array, failures: Array, steps: Array) -> FailureRate:
    """Each lot's prior: the posterior of the last lot that flew, times a gamma step."""
    alpha, beta = np.empty((2, *exposure.shape))
    alpha[..., 0, :], beta[..., 0, :] = first.alpha, first.beta
    for lot, (shape, factor) in enumerate(steps):
        before_alpha, before_beta = alpha[..., lot, :], beta[..., lot, :]
        after = FailureRate(
            before_alpha + failures[..., lot, :], before_beta + exposure[..., lot, :]
        )
        widened, flown = widen(after.alpha, 1 / shape), exposure[..., lot, :] > 0
        alpha[..., lot + 1, :] = np.where(flown, widened, before_alpha)
        beta[..., lot + 1, :] = np.where(flown, widened / (after.rate_mean * factor), before_beta)
    return FailureRate(alpha, beta)


def _fit_lot_steps(
    history: History, first: FailureRate, exposure: Array, failures: Array, start: Array
) -> Array:
    """The shape and mean of the step into each later lot, from the parts that flew in both."""
    steps = start.copy()
    for lot in range(len(steps)):
        both = (exposure[lot] > 0) & (exposure[lot + 1] > 0)
        if not both.any():
            continue
        prior = _chain(first, exposure, failures, steps)
        alpha = (prior.alpha[lot] + failures[lot])[both]
        expected = alpha / (prior.beta[lot] + exposure[lot])[both] * exposure[lot + 1, both]

        def shape_of(shape: float, alpha: Array = alpha) -> Array:
            return widen(alpha, 1 / shape)

        centre = (2 + history.default_spread**-2.0, 1.0)
        steps[lot] = fit_gamma(expected, failures[lot + 1, both], shape_of, steps[lot], centre)
    return steps
