"""Draws of the fleet's totals: the cost per hour, and each year's removals and cost.

The few parts that carry most of the variance are drawn one by one. The rest are drawn as a single
part with their exact mean and variance, so that the work does not grow with the fleet.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from relcore.components.maths.counts import Array
from relcore.components.maths.estimate import Estimate
from relcore.components.maths.fleet_level import NOISE_VARIANCE, WALK_VARIANCE, FleetLevel

DRAWS = 10_000


def _largest(variance: Array, share: float) -> NDArray[np.bool_]:
    return variance > share * variance.sum()


def _factor(variance: float, draws: int, rng: np.random.Generator) -> Array:
    """Gamma, with mean 1."""
    return rng.gamma(1 / variance, variance, draws) if variance > 1e-12 else np.ones(draws)


def rate_total(
    terms: Array, shape: Array, shared_variance: float, draws: int, rng: np.random.Generator
) -> Array:
    """Draw a sum of gammas with these means and shapes, all times one shared factor."""
    variance = terms**2 / shape
    drawn = _largest(variance, 0.03)
    total = np.zeros(draws)
    for mean, alpha in zip(terms[drawn], shape[drawn], strict=True):
        total += mean * _factor(1 / alpha, draws, rng)
    if rest := terms[~drawn].sum():
        total += rest * _factor(variance[~drawn].sum() / rest**2, draws, rng)
    return total * _factor(shared_variance, draws, rng)


def yearly_totals(
    estimate: Estimate,
    exposure_per_hour: Array,
    cost: Array,
    hours: Array,
    edges: Array,
    rng: np.random.Generator,
    path: Array | float = 1.0,
    *,
    shares: Array | None = None,
    invoices: tuple[Array, Array] | None = None,
) -> Array:
    """Draw the sum of cost × removals, as years by draws.

    A part's rate is drawn once and carried from year to year, so the years' errors do not cancel.
    `edges` is the periods from the end of the history to each year's start, and to the last's end.
    `path` is the factor that a trend puts on all rates, as years by draws. `shares` scales each
    part's exposure, as years by parts. `invoices` gives each part's relative variances of one
    removal's cost and of its mean cost.
    """
    posterior, drift = estimate.posterior, estimate.drift
    rate = (exposure_per_hour * posterior.rate_mean).ravel()
    unit = np.broadcast_to(cost, posterior.alpha.shape).ravel()
    terms = unit * rate
    ahead = np.maximum((edges[:-1] + edges[1:]) / 2 - 0.5, 0)
    lengths = np.maximum(np.diff(edges), 1)
    # The variance that each year adds to a part's rate; the first year's holds today's doubt too.
    doubt = np.array([(1 / posterior.alpha + estimate.drift_variance(h)).ravel() for h in ahead])
    swings = np.broadcast_to(drift.part_variances if drift else 0.0, posterior.alpha.shape).ravel()
    shared = path * _factor(estimate.common_variance(cost * exposure_per_hour), DRAWS, rng)
    shared = shared * (
        _levels(drift.level, edges[0], lengths, rng) if drift else np.ones((len(hours), 1))
    )

    drawn = _largest(terms**2 * doubt[-1] + unit * terms / hours.sum(), 0.06)
    groups = [*np.flatnonzero(drawn)[:, None], np.flatnonzero(~drawn)]
    totals = np.zeros((len(hours), DRAWS))
    for members in groups:
        parts = members % posterior.alpha.shape[-1]
        mean = terms[members].sum()
        if not mean > 0:
            continue
        squares = (terms[members] / mean) ** 2
        removal = (unit[members] @ terms[members]) / mean
        swing = swings[members] @ squares
        factor, reached = np.ones(DRAWS), 0.0
        run = hours if shares is None else hours * (shares[:, parts] @ terms[members]) / mean
        scatter, price = 0.0, np.ones(DRAWS)
        if invoices:
            scatter = np.average(invoices[0][parts], weights=unit[members] * terms[members])
            price = _factor(invoices[1][parts] @ squares, DRAWS, rng)
        for year, variance in enumerate(doubt[:, members] @ squares):
            factor = factor * _factor((variance - reached) / (1 + reached), DRAWS, rng)
            reached = variance
            swung = factor * _factor(swing / lengths[year], DRAWS, rng)
            expected = run[year] * mean / removal * swung * shared[year]
            # Beyond this NumPy cannot draw, and the count's own scatter is nothing.
            counted = np.where(expected < 1e15, rng.poisson(np.minimum(expected, 1e15)), expected)
            if scatter > 1e-9:
                counted = rng.gamma(counted / scatter, scatter)
            totals[year] += removal * price * counted
    return totals


def _levels(level: FleetLevel, wait: float, lengths: Array, rng: np.random.Generator) -> Array:
    """The fleet's level averaged over each year, as years by draws, with mean 1.

    The first year starts after `wait` periods, and `lengths` is the periods in each.
    """
    which = rng.choice(len(level.weight), DRAWS, p=level.weight)
    wander, swing = WALK_VARIANCE[which], NOISE_VARIANCE[which]
    variance = level.level_variance[which] + wander * wait
    start = rng.normal(0, np.sqrt(variance))
    levels = np.empty((len(lengths), DRAWS))
    for year, periods in enumerate(lengths):
        # The mean of a year's walk is this share of its whole move, plus an independent remainder.
        share = (periods + 1) / (2 * periods)
        remainder = wander * (periods**2 - 1) / (12 * periods) + swing / periods
        move = rng.normal(0, np.sqrt(wander * periods))
        logs = start + share * move + rng.normal(0, np.sqrt(remainder))
        levels[year] = np.exp(logs - (variance + share**2 * wander * periods + remainder) / 2)
        start, variance = start + move, variance + wander * periods
    return levels
