"""The Weibull fit to right-censored, left-truncated lives, for many parts at once."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

SHAPES = (1e-3, 1e9)
"""A likelihood that still rises at either of these shapes is taken to have no maximum."""


class CensoredLives:
    """Rows of `quantity` units, watched from `entry_age` until they failed or were last seen.

    `part` numbers each row's part from 0, and every part needs a row. Ages are above 0, and no
    entry age is above its row's age. The attributes hold the rows in order of part.
    """

    def __init__(
        self,
        age: ArrayLike,
        failed: ArrayLike,
        quantity: ArrayLike = 1.0,
        entry_age: ArrayLike = 0.0,
        part: ArrayLike = 0,
    ) -> None:
        given = zip((age, failed, quantity, entry_age, part), "d?ddq", strict=True)
        rows = np.broadcast_arrays(*(np.atleast_1d(np.asarray(x, kind)) for x, kind in given))
        if (rows[-1][1:] < rows[-1][:-1]).any():
            order = np.argsort(rows[-1], kind="stable")
            rows = tuple(column[order] for column in rows)
        self.age, self.failed, self.quantity, self.entry_age, self.part = rows
        self.sizes = np.bincount(self.part)
        if not (len(self.age) and self.sizes.all()):
            raise ValueError("Every part needs at least one row.")
        if not ((self.age > 0) & (self.age < np.inf) & (self.quantity >= 0)).all():
            raise ValueError("Ages must be finite and above 0, and quantities not negative.")
        if not ((self.entry_age >= 0) & (self.entry_age <= self.age)).all():
            raise ValueError("Each entry age must lie between 0 and its row's age.")
        self.starts = np.cumsum(self.sizes) - self.sizes

        # Ages are held as logarithms below the part's oldest, so that no power overflows.
        watched = self.quantity * (self.age > self.entry_age)
        oldest = np.maximum.reduceat(self.age * (watched > 0), self.starts)
        self.log_oldest = np.log(np.where(oldest > 0, oldest, 1))
        self.log_age = np.log(self.age) - self.spread(self.log_oldest)
        counted = self.quantity * self.failed
        self.failures = self.total(counted)
        self.mean_log_failure = self.total(counted * self.log_age) / self.failures.clip(1e-300)

        self._logs, self._weights, self._sizes = np.minimum(self.log_age, 0), watched, self.sizes
        if len(late := np.flatnonzero((self.entry_age > 0) & (watched > 0))):
            entries = np.log(self.entry_age[late]) - self.log_oldest[self.part[late]]
            self._logs = np.insert(self._logs, late, entries)
            self._weights = np.insert(watched, late, -watched[late])
            self._sizes = self.sizes + np.bincount(self.part[late], minlength=len(self.sizes))
        self._starts = np.cumsum(self._sizes) - self._sizes

    def total(self, values: np.ndarray) -> np.ndarray:
        """Each part's sum of a value that every row has."""
        return np.add.reduceat(values, self.starts)

    def spread(self, values: np.ndarray) -> np.ndarray:
        """Each row's copy of a value that every part has."""
        return np.repeat(values, self.sizes)

    def power_sums(self, shape: np.ndarray, derivatives: int = 0) -> list[np.ndarray]:
        """S(β) = Σ quantity × (age^β − entry^β) for each part, and its derivatives in β.

        Ages are taken as fractions of the part's oldest.
        """
        terms = np.repeat(shape, self._sizes)
        terms *= self._logs
        np.exp(terms, out=terms)
        sums = []
        for factor in (self._weights, *[self._logs] * derivatives):
            terms *= factor
            sums.append(np.add.reduceat(terms, self._starts))
        return [np.maximum(sums[0], 1e-300), *sums[1:]]


@dataclass(frozen=True)
class WeibullEstimate:
    """A value for each part, which is NaN where the likelihood has no maximum."""

    shape: np.ndarray
    log_scale: np.ndarray
    information: np.ndarray
    """The curvature of the profile log-likelihood in the logarithm of the shape."""


def maximum_likelihood(lives: CensoredLives, shape: float | None = None) -> WeibullEstimate:
    """Fit R(t) = exp(−(t ÷ η)^β) to each part, or only η where `shape` gives β.

    A failure at age t of a unit first seen at age a adds f(t) ÷ R(a) to the likelihood, and a
    survivor adds R(t) ÷ R(a). With r failures, the best scale for a shape is η = (S(β) ÷ r)^(1/β),
    which leaves r ln β + β Σ ln t − r ln S(β) to maximise. That is concave in β, so Newton's method
    inside a shrinking bracket finds its one maximum.

    >>> fit = maximum_likelihood(CensoredLives([100, 300, 400], [True, True, False]), shape=1)
    >>> np.exp(fit.log_scale).round(6)
    array([400.])
    """
    parts = len(lives.sizes)
    if shape is None:
        shapes, information = _best_shape(lives)
    else:
        shapes, information = np.full(parts, float(shape)), np.full(parts, np.inf)
    sums = lives.power_sums(np.nan_to_num(shapes, nan=1.0))[0]
    shapes = np.where((lives.failures > 0) & (sums > 1e-300), shapes, np.nan)
    log_scale = lives.log_oldest + (np.log(sums) - np.log(lives.failures.clip(1e-300))) / shapes
    return WeibullEstimate(shapes, log_scale, information)


def _best_shape(lives: CensoredLives) -> tuple[np.ndarray, np.ndarray]:
    ends = np.log(SHAPES)
    low, high = (np.full(len(lives.sizes), end) for end in ends)
    # Where no failure comes before the oldest age, the likelihood rises with the shape for ever.
    found = lives.mean_log_failure < 0
    log_shape = -np.log(np.where(found, -lives.mean_log_failure, 1).clip(1e-8, 100)) + 0.4
    moving = found.copy()
    for _ in range(100):
        shape = np.exp(log_shape)
        total, first, second = lives.power_sums(shape, 2)
        mean = first / total
        score = 1 + shape * (lives.mean_log_failure - mean)
        curvature = np.maximum(1 + shape**2 * (second / total - mean**2), 1e-12)
        low, high = np.where(score > 0, log_shape, low), np.where(score > 0, high, log_shape)
        step = np.clip(score / curvature, -2, 2)
        inside = (log_shape + step >= low) & (log_shape + step <= high)
        log_shape += moving * np.where(inside, step, (low + high) / 2 - log_shape)
        # Newton's method squares the error, so the step after one this small is below rounding.
        moving &= ~(inside & (abs(step) < 1e-7)) & (high - low > 1e-12)
        if not moving.any():
            break
    found &= (log_shape > ends[0] + 1e-6) & (log_shape < ends[1] - 1e-6)
    return np.where(found, np.exp(log_shape), np.nan), lives.failures * curvature


def kaplan_meier(
    age: ArrayLike, failed: ArrayLike, quantity: ArrayLike = 1.0, entry_age: ArrayLike = 0.0
) -> tuple[np.ndarray, np.ndarray]:
    """The ages at which one part failed, and the share failed by each with no model assumed.

    The share is 1 − Π(1 − d ÷ n), where d units fail at an age and n are at risk: those that
    entered before it and did not leave before it. It is conditional on reaching the first entry.

    >>> kaplan_meier([1, 2, 3, 4], [True, False, True, False])
    (array([1., 3.]), array([0.25 , 0.625]))
    """
    ages, counts, entries = np.broadcast_arrays(np.asarray(age, float), quantity, entry_age)
    times, which = np.unique(ages, return_inverse=True)
    # A unit that fails at its entry age was at risk then.
    joined = np.minimum(np.searchsorted(times, entries, side="right"), which)
    left = np.bincount(which, counts)
    at_risk = np.cumsum(np.bincount(joined, counts, len(times)) - left) + left
    failures = np.bincount(which, counts * np.asarray(failed, bool))
    seen = failures > 0
    return times[seen], 1 - np.cumprod(1 - failures[seen] / at_risk[seen])
