"""Parts that contradict their prior, and parts that are getting worse, with few false alarms."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

from relcore.components.maths.conjugate import FailureRate
from relcore.components.maths.counts import POISSON_SHAPE, Array, Counts

FAR = 2
"""A part is far above its estimate if it fails at more than this many times the stated rate."""
FEWEST_FAILURES = 3
"""With fewer, no pattern in time could stand out, so the part is not tested."""


def conflict_p(prior: FailureRate, exposure: Array, failures: Array) -> Array:
    """Give the smaller of P(N ≤ failures) and P(N ≥ failures) under the prior (Box, 1980).

    N is negative binomial with shape α and mean α ÷ β × exposure. With no exposure it is NaN.
    """
    expected = Counts(prior.rate_mean * exposure, prior.alpha)
    tail = np.minimum(expected.at_most(failures), expected.above(failures - 1))
    return np.where(exposure > 0, tail, np.nan)


def far_above_p(
    expected: Array, failures: Array, period_variance: Array | float, batch: Array | float
) -> Array:
    """Give each part's chance of so many failures if its rate were `FAR` times the stated one.

    `expected` is the failures at the stated rate, as periods by parts. With e for `FAR` times that,
    the count is negative binomial with mean Σe and variance batch × Σe + period variance × Σe².
    The chance is NaN for a part with no estimate or no exposure.
    """
    mean = FAR * expected.sum(axis=0)
    tested = mean > 0
    extra = (batch - 1) * mean + period_variance * ((FAR * expected) ** 2).sum(axis=0)
    shape = 1 / (extra[tested] / mean[tested] ** 2 + 1 / POISSON_SHAPE)
    p = np.full(len(mean), np.nan)
    p[tested] = Counts(mean[tested], shape).above(failures[tested] - 1)
    return p


def discoveries(p: Array, rate: float) -> NDArray[np.bool_]:
    """Flag the k smallest of m p-values, for the greatest k whose p is at most rate × k ÷ m.

    This is Benjamini and Hochberg's procedure (1995). Values that are NaN are not tested.
    """
    tested, found = ~np.isnan(p), np.zeros(p.shape, dtype=bool)
    if tested.any():
        found[tested] = stats.false_discovery_control(np.clip(p[tested], 0, 1)) <= rate
    return found


def recent_periods(periods: int) -> int:
    """The last quarter of the periods, and at least one, count as recent."""
    return max(1, round(periods / 4))


def worsening_p(exposure: Array, failures: Array) -> Array:
    """Give each part's chance of failures falling so late if its rate had no trend.

    The test is conditional on each lot's total, so neither the prior nor a change in the mix of
    lots can set it off. It looks for a steady rise and for a recent step, and pays for both.
    """
    periods = len(exposure)
    p = np.full(exposure.shape[2], np.nan)
    tested = (failures.sum(axis=(0, 1)) >= FEWEST_FAILURES) & ((exposure > 0).sum(0).max(0) > 1)
    if not tested.any():
        return p
    exposure, failures = exposure[..., tested], failures[..., tested]
    dispersion = _period_variance(exposure, failures)
    time = np.arange(periods, dtype=float)
    step = (time >= periods - recent_periods(periods)).astype(float)
    tails = [_upper_tail(scores, exposure, failures, dispersion) for scores in (time, step)]
    p[tested] = np.minimum(2 * np.minimum(*tails), 1)
    return p


def _period_variance(exposure: Array, failures: Array) -> Array:
    """How much rates jump about between neighbouring periods beyond chance, as a squared CV.

    A part gets the fleet's figure, or its own if that is more. Its largest jump is set aside,
    since that may be the very step that the test is looking for.
    """
    both = failures[1:] + failures[:-1]
    usable = (exposure[1:] > 0) & (exposure[:-1] > 0) & (both > 1)
    later = np.where(usable, exposure[1:] / np.where(usable, exposure[1:] + exposure[:-1], 1), 0.5)
    balance = np.maximum(later * (1 - later), 1e-12)
    squared = (failures[1:] - both * later) ** 2 / (np.maximum(both, 1) * balance)
    # Without these weights the few busiest parts would speak for the fleet.
    weight = usable / (1 + both / 20)
    excess = (weight * (squared - 1)).reshape(-1, exposure.shape[2])
    scale = (weight * 2 * balance * (both - 1)).reshape(excess.shape)
    fleet = max(excess.sum() / scale.sum(), 0.0) if scale.any() else 0.0
    largest = (excess.argmax(axis=0), np.arange(excess.shape[1]))
    excess[largest], scale[largest] = 0, 0
    return np.maximum(fleet, excess.sum(axis=0) / (scale.sum(axis=0) + 10))


def _upper_tail(scores: Array, exposure: Array, failures: Array, dispersion: Array) -> Array:
    """Of the sum of the scores of the failures' periods, by the saddlepoint approximation.

    The normal approximation is far too small in the tail when a part has a handful of failures,
    and with thousands of parts the tail is all that matters.
    """
    scores = scores[:, None, None]
    count = failures.sum(axis=0)
    chance = exposure + (exposure.sum(axis=0) == 0)
    chance = chance / chance.sum(axis=0)
    centred = scores - (chance * scores).sum(axis=0)
    expected = count * chance
    variance = np.maximum((expected * centred**2).sum(axis=(0, 1)), 1e-12)
    # A period's factor is the part's, and so strikes all its lots together.
    inflation = 1 + dispersion * ((expected * centred).sum(axis=1) ** 2).sum(axis=0) / variance
    # The sum moves in steps of 1, hence the half.
    excess = (failures * centred).sum(axis=(0, 1)) - 0.5
    z = excess / np.sqrt(variance * inflation)

    far = z > 1
    chance, centred, count, excess = chance[..., far], centred[..., far], count[:, far], excess[far]
    top = np.where(chance > 0, centred, -np.inf).max(axis=0)
    below_top = np.minimum(centred - top, 0)
    tilt = np.zeros_like(excess)
    for _ in range(60):
        weight = chance * np.exp(tilt * below_top)
        total = weight.sum(axis=0)
        mean = (weight * centred).sum(axis=0) / total
        curvature = (count * (weight * (centred - mean) ** 2).sum(axis=0) / total).sum(axis=0)
        step = (excess - (count * mean).sum(axis=0)) / np.maximum(curvature, 1e-12)
        if not np.any(np.abs(step) > 1e-8):
            break
        tilt = np.maximum(tilt + np.clip(step, -0.7, 0.7), tilt / 2)
    cumulant = (count * (np.log(total) + tilt * top)).sum(axis=0)
    root = np.sqrt(2 * (tilt * excess - cumulant) / inflation[far])
    wald = 2 * np.sinh(tilt / 2) * np.sqrt(curvature / inflation[far])
    z[far] = root + np.log(wald / root) / root
    return special.ndtr(-z)
