"""The adaptive estimator: the pooled prior, a discounted record, and noise in each period.

In period t a part's failures are Poisson with mean rate × exposure × f(t) × g, where f is the
fleet's level (see `fleet_level`) and g a gamma factor of mean 1 and variance v. After the period,

    α = prior α + Σ d^age × failures,      β = prior β + Σ d^age × f × exposure.

Every candidate discount d and period variance v forecasts each period before seeing it. The
estimate is their average, weighted by how probable each has made the periods so far. A fleet whose
rates stand still gives its weight to d = 1 and v = 0. See West and Harrison, Bayesian Forecasting
and Dynamic Models, on discounting and on mixtures of models.

Where demand comes in batches, α counts occasions and not units (see `batches`).
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from relcore.components.maths.batches import Batches, DemandTally
from relcore.components.maths.conjugate import FailureRate
from relcore.components.maths.counts import POISSON_SHAPE, Array, Counts, widen
from relcore.components.maths.estimate import Drift, Estimate, History
from relcore.components.maths.fleet_level import FleetLevel, measure
from relcore.components.maths.pooling import fit_gamma, fit_prior

DISCOUNTS = np.array([1, 0.95, 0.9, 0.8, 0.7, 0.5, 0.3])
PERIOD_VARIANCES = np.array([0, 0.005, 0.02, 0.05, 0.1, 0.2, 0.5, 1])
VARIANCE_RATIOS = np.array([0.25, 0.5, 1, 2, 4])
"""A part's own period variance over the fleet's."""
RESIDUAL_VARIANCES = np.array([0, 0.02, 0.05, 0.1, 0.2, 0.4]) ** 2


@dataclass
class _LogWeights:
    """The candidates' log prior weights, plus their log probabilities of the periods so far."""

    fleet: Array
    """Discounts by period variances."""
    parts: Array
    """Variance ratios by parts."""
    residual: Array

    @classmethod
    def prior(cls, parts: int) -> _LogWeights:
        """Before any evidence, less drift is likelier than more."""
        return cls(
            np.log(np.outer([8, 4, 4, 3, 2, 1, 1], [8, 4, 4, 4, 4, 2, 1, 0.5])),
            np.tile(np.log([1, 2, 3, 2, 1])[:, None], parts),
            np.log([32, 8, 4, 2, 1, 0.5]),
        )


def track(history: History) -> Iterator[Estimate]:
    """Yield the estimate at the end of each period, from that period and earlier ones alone."""
    lots, parts = history.exposure.shape[1:]
    # The record as each discount remembers it, with exposure scaled to the first period's level.
    exposure, failures = np.zeros((2, len(DISCOUNTS), lots, parts))
    weights, tally, factors = _LogWeights.prior(parts), DemandTally(parts), []
    steps = np.tile([2 + history.default_spread**-2.0, 1.0], (lots - 1, 1))
    pool = level = candidates = estimate = batches = None

    for hours, count in zip(history.exposure, history.failures, strict=True):
        # Score the forecasts of this period, and move the fleet's level.
        factor, flown = level.factor if level else 1.0, hours > 0
        if estimate and candidates and level and flown.any():
            ratio, variance = measure(estimate.counts(hours)[flown], count[flown])
            weights.residual += _total_log_probabilities(estimate, hours, count)
            weights.parts += _part_log_probabilities(estimate, np.exp(ratio) * hours, count)
            factor *= np.exp(ratio)
            level = level.update(np.log(factor), variance)
            weights.fleet += _log_probabilities(candidates, estimate.batch, factor * hours, count)
        factors.append(factor)
        exposure = DISCOUNTS[:, None, None] * (exposure + factor * hours)
        failures = DISCOUNTS[:, None, None] * (failures + count)

        tally.add(hours.sum(axis=0), count.sum(axis=0))
        if batches or (history.version > 1 and tally.shows_batches()):
            # Until batches first showed, they were taken for drift.
            weights = weights if batches else _LogWeights.prior(parts)
            batches = tally.batches(history.cost)
        occasions = failures * batches.occasions_per_unit if batches else failures

        # Refit the prior. The first discount is 1, so its record is the whole one.
        whole = exposure[0], np.maximum(occasions[0], occasions[0] > 0)
        first, pool = fit_prior(history, *whole, adaptive=True, start=pool)
        assert pool is not None
        if level is None and flown.any():
            level = FleetLevel.start(pool.bias_variance)
        steps = _fit_lot_steps(history, first, *whole, steps)
        stated = history.filled(exposure[0], failures[0]).mtbf_estimate
        each = Estimate(_chain(first, exposure, occasions, steps), exposure, occasions, stated)
        candidates = _in_units(each, batches).posterior

        # Average over the discounts, and bring the rates to today's level.
        memory, now = special.softmax(weights.fleet).sum(axis=1), level.factor if level else 1.0
        kept = np.tensordot(memory, exposure, 1), np.tensordot(memory, occasions, 1)
        prior = _chain(first, *kept, steps)
        prior = FailureRate(prior.alpha, prior.beta / now)
        drift = _drift(weights, np.array(factors) / now, level or FleetLevel.start(1.0), steps)
        estimate = _in_units(Estimate(prior, kept[0] / now, kept[1], stated, pool, drift), batches)
        yield estimate


def _drift(weights: _LogWeights, factors: Array, level: FleetLevel, steps: Array) -> Drift:
    weight = special.softmax(weights.fleet)
    memory, variance = weight.sum(axis=1), float(weight.sum(axis=0) @ PERIOD_VARIANCES)
    ratios = np.exp(np.log(VARIANCE_RATIOS) @ special.softmax(weights.parts, axis=0))
    return Drift(
        discount=float(memory @ DISCOUNTS),
        period_variance=variance,
        part_variances=variance * ratios,
        period_weights=memory @ DISCOUNTS[:, None] ** np.arange(len(factors), 0, -1),
        period_factors=factors,
        level=level,
        lot_factors=steps[:, 1].copy(),
        residual_variance=float(special.softmax(weights.residual) @ RESIDUAL_VARIANCES),
    )


def _in_units(estimate: Estimate, batches: Batches | None) -> Estimate:
    """Multiply rates of occasions by their sizes, and widen them by the doubt about the sizes."""
    if batches is None:
        return estimate
    alpha, prior = estimate.posterior.alpha, estimate.prior
    kept = widen(alpha, batches.size_variance) / alpha
    return replace(
        estimate,
        prior=FailureRate(kept * prior.alpha, kept * prior.beta / batches.size),
        exposure=kept * estimate.exposure / batches.size,
        failures=kept * estimate.failures,
        batch=batches.dispersion,
    )


def _log_probabilities(
    posterior: FailureRate, batch: Array | float, exposure: Array, count: Array
) -> Array:
    """Give the log probability of a period's counts under each discount and period variance."""
    flown = exposure > 0
    means, shapes = posterior.rate_mean[:, flown] * exposure[flown], posterior.alpha[:, flown]
    variances, count = PERIOD_VARIANCES[:, None], count[flown]
    batch = np.broadcast_to(batch, flown.shape)[flown] if np.ndim(batch) else batch
    return np.array(
        [
            Counts(mean, widen(shape, variances)).batched(batch).log_probability(count).sum(axis=1)
            for mean, shape in zip(means, shapes, strict=True)
        ]
    )


def _part_log_probabilities(estimate: Estimate, exposure: Array, count: Array) -> Array:
    """Give the log probability of each part's count in a period under each variance ratio."""
    assert estimate.drift is not None
    posterior = estimate.posterior
    shapes = widen(posterior.alpha, estimate.drift.period_variance * VARIANCE_RATIOS[:, None, None])
    each = Counts(posterior.rate_mean * exposure, shapes).batched(estimate.batch)
    forecast = Counts(each.mean.ravel(), each.shape.reshape(len(shapes), -1))
    return forecast.log_probability(count.ravel()).reshape(shapes.shape).sum(axis=1)


def _total_log_probabilities(estimate: Estimate, exposure: Array, count: Array) -> Array:
    """Give the log probability of a period's total under each residual variance.

    The level weighs parts nearly alike, while a total hangs on the busiest few, so the total is
    checked in its own right.
    """
    assert estimate.drift is not None
    unwidened = replace(estimate, drift=replace(estimate.drift, residual_variance=0.0))
    mean, variance = unwidened.total(exposure, np.ones(1))
    shapes = 1 / ((variance - mean) / mean**2 + RESIDUAL_VARIANCES[:, None] + 1 / POISSON_SHAPE)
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
