"""Figures of a sample, each worked along the last axis, and their Monte Carlo errors."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from relcore.maths.quantiles import quantiles

REPLICATES = 16
"""The samples are split among this many independently scrambled Sobol sequences."""


def over(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    """A ratio that is 1 where both are 0, and undefined where only the divisor is."""
    with np.errstate(all="ignore"):
        return np.where(top == bottom, 1.0, np.where(bottom > 0, top / bottom, np.nan))


def error_factor(y: np.ndarray) -> np.ndarray:
    """The 95th percentile divided by the median."""
    return over(*quantiles(y, [0.95, 0.5]))


def by_replicate(y: np.ndarray) -> np.ndarray:
    """Samples held replicate after replicate, as a row for each."""
    size, spare = divmod(len(y), REPLICATES)
    if not spare:
        return y.reshape(REPLICATES, size)
    starts = np.arange(REPLICATES) * len(y) // REPLICATES
    return y[starts[:, None] + np.arange(size)]


def standard_error(each: np.ndarray) -> np.ndarray:
    """The Monte Carlo error of a figure, from its value in each replicate."""
    return np.std(each, axis=-1, ddof=1) / np.sqrt(REPLICATES)


def monte_carlo_error(figure: Callable[..., np.ndarray], *samples: np.ndarray) -> np.ndarray:
    """The standard error of a figure of these samples, from its scatter between replicates."""
    return standard_error(figure(*map(by_replicate, samples)))
