"""Life limits: replacing a unit at a set age, or at failure if that comes first."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

LEAST_SAVING = 0.001
"""A limit that saves less than this share of the cost does not count as paying."""
WORTHWHILE = 0.02
"""A limit is not recommended for less than this share of the cost."""
NEAR = 0.05
"""The optimum's flatness is the span of limits that cost at most this much more than the best."""

_LOG_HAZARDS = (-60.0, 4.0)
"""The cumulative hazards between which limits are sought. No unit outlives the second."""


def cost_rate(
    limit: ArrayLike,
    shape: ArrayLike,
    scale: ArrayLike,
    planned_cost: ArrayLike,
    failure_cost: ArrayLike,
) -> np.ndarray:
    """The long-run cost for each unit of age, with units replaced at `limit` or at failure.

    It is (c_planned R(T) + c_failure (1 − R(T))) ÷ ∫₀ᵀ R(t) dt: the mean cost of a life over its
    mean length. For the Weibull, the integral is η Γ(1 + 1/β) P(1/β, (T ÷ η)^β), where P is the
    regularised incomplete gamma function. An infinite limit gives the cost with none. This is the
    age replacement policy of Barlow and Proschan (1965).

    >>> cost_rate([493.05, np.inf], 2.5, 1000, 1, 5).round(6)
    array([0.003462, 0.005635])
    """
    with np.errstate(all="ignore"):
        hazard, inverse = np.divide(limit, scale) ** shape, np.divide(1, shape)
        share = special.gammainc(inverse, hazard)
        length = np.exp(np.log(scale) + special.gammaln(1 + inverse) + np.log(share))
        # The share underflows only where the hazard is negligible beside 1 ÷ shape.
        length = np.where(share > 1e-250, length, np.multiply(limit, np.exp(-hazard)))
        return (planned_cost - np.subtract(failure_cost, planned_cost) * np.expm1(-hazard)) / length


def best_limit(
    shape: ArrayLike, scale: ArrayLike, planned_cost: ArrayLike, failure_cost: ArrayLike
) -> np.ndarray:
    """The limit with the least `cost_rate`, or NaN where none saves a thousandth of the cost.

    It solves h(T) ∫₀ᵀ R − (1 − R(T)) = c_planned ÷ (c_failure − c_planned), where h is the hazard
    rate. There is none for a shape of 1 or less, or where a failure costs no more than a planned
    removal.

    >>> best_limit([2.5, 1], 1000, 1, 5).round(2)
    array([493.05,    nan])
    """
    shapes, ratio = np.broadcast_arrays(np.asarray(shape), np.divide(failure_cost, planned_cost))
    possible = (shapes > 1) & (ratio > 1)
    limit, saving = _optimum(np.where(possible, shapes, 2), np.where(possible, ratio, 2))
    return np.where(possible & (saving >= LEAST_SAVING), limit, np.nan) * scale


def near_limits(limit: np.ndarray, *terms: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The least and greatest limits that cost at most `NEAR` more than the best one, `limit`.

    `terms` are the rest of `cost_rate`'s. The greatest is NaN where even no limit is that cheap.
    """
    most, best = (1 + NEAR) * cost_rate(limit, *terms), np.log(limit)
    low = _crossing(lambda x: cost_rate(np.exp(x), *terms) < most, best - 5, best)
    high = _crossing(lambda x: cost_rate(np.exp(x), *terms) > most, best, best + 60)
    return np.exp(low), np.where(cost_rate(np.inf, *terms) > most, np.exp(high), np.nan)


def least_paying_shape(ratio: np.ndarray) -> np.ndarray:
    """The shape above which some limit pays, where a failure costs `ratio` planned removals.

    The share that the best limit saves depends only on the shape and the ratio, and rises with
    the shape. So the chance that any limit pays is the chance that the shape is above this one.
    """
    ratios, which = np.unique(np.where(ratio > 1, ratio, 2), return_inverse=True)

    def pays(log_shape: np.ndarray) -> np.ndarray:
        return _optimum(np.exp(log_shape), ratios, steps=20)[1] >= LEAST_SAVING

    shapes = np.exp(_crossing(pays, 0 * ratios, 0 * ratios + 12, steps=18))
    return np.where(ratio > 1, shapes[which], np.inf)


def break_even_ratio(shape: np.ndarray) -> np.ndarray:
    """The ratio c_failure ÷ c_planned at which the best limit first saves `WORTHWHILE`.

    It is NaN for a shape of 1 or less, and where even a ratio of 20,000 is too small.
    """
    shapes = np.where(shape > 1, shape, 2)

    def pays(log_ratio: np.ndarray) -> np.ndarray:
        return _optimum(shapes, np.exp(log_ratio), steps=20)[1] >= WORTHWHILE

    found = _crossing(pays, 0 * shapes, 0 * shapes + 10, steps=18)
    return np.where((shape > 1) & (found < 9.99), np.exp(found), np.nan)


def limit_in_force(age: np.ndarray, quantity: np.ndarray, scheduled: np.ndarray) -> float:
    """The life limit that one part's scheduled removals show, or NaN if they show none.

    It is their median age, where three or more of them, and at least half, came within a tenth of
    it, and they outnumber the units that ran on past that.
    """
    ages, counts = age[scheduled], quantity[scheduled]
    if not len(ages):
        return np.nan
    order = np.argsort(ages)
    median = ages[order][np.searchsorted(counts[order].cumsum(), counts.sum() / 2)]
    near = counts @ (abs(ages - median) <= median / 10)
    kept = near >= max(3, counts.sum() / 2) and near > quantity @ (age > 1.1 * median)
    return median if kept and median > 0 else np.nan


def _optimum(shape: np.ndarray, ratio: np.ndarray, steps: int = 56) -> tuple[np.ndarray, ...]:
    """The best limit for a scale of 1, and the share that it saves."""
    factor = shape * special.gamma(1 + 1 / shape)

    def too_late(log_hazard: np.ndarray) -> np.ndarray:
        hazard = np.exp(log_hazard)
        rise = factor * hazard ** (1 - 1 / shape) * special.gammainc(1 / shape, hazard)
        return (rise + np.expm1(-hazard)) * (ratio - 1) > 1

    low, high = (np.full(shape.shape, end) for end in _LOG_HAZARDS)
    limit = np.exp(_crossing(too_late, low, high, steps) / shape)
    return limit, 1 - cost_rate(limit, shape, 1, 1, ratio) / cost_rate(np.inf, shape, 1, 1, ratio)


def _crossing(
    holds: Callable[[np.ndarray], np.ndarray], low: np.ndarray, high: np.ndarray, steps: int = 40
) -> np.ndarray:
    """Where `holds` turns true between each low and high, by bisection."""
    for _ in range(steps):
        middle = (low + high) / 2
        past = holds(middle)
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    return (low + high) / 2
