"""Standard normal scores: of sampled levels, and on one even grid for integrals and tables."""

from functools import cache
from statistics import NormalDist

import numpy as np

Z95 = NormalDist().inv_cdf(0.95)
SCORES = np.linspace(-8, 8, 3201)
WEIGHTS = np.exp(-(SCORES**2) / 2) / np.exp(-(SCORES**2) / 2).sum()

_STEPS, _TAIL = 1 << 15, 1 << 9
_LOG_LEVELS = np.linspace(-22, -4, 4097)


def normal_scores(levels: np.ndarray) -> np.ndarray:
    """The normal quantiles, to 2e-7, of levels at least 2^-31 from 0 and 1.

    SciPy's `ndtri` takes three times as long, and importing it as long as a small tree's samples.
    """
    slope, intercept, in_tail = _tables()
    step = (levels * _STEPS).astype(np.intp)
    scores = slope.take(step) * levels
    scores += intercept.take(step)
    tails = np.flatnonzero(np.isnan(scores))
    outer = levels[tails]
    size = _interpolated(np.log(np.minimum(outer, 1 - outer)), _LOG_LEVELS, in_tail)
    scores[tails] = np.copysign(size, outer - 0.5)
    return scores


@cache
def _tables() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Straight pieces, NaN in the tails; and there, where scores bend, a table by the log level."""

    def exact(levels: np.ndarray) -> np.ndarray:
        return np.array(list(map(NormalDist().inv_cdf, levels.tolist())))

    lower = exact(np.arange(_TAIL, _STEPS // 2) / _STEPS)
    edges = np.pad(np.concatenate([lower, [0], -lower[::-1]]), _TAIL, constant_values=np.nan)
    slope = np.diff(edges) * _STEPS
    return slope, edges[:-1] - slope * np.arange(_STEPS) / _STEPS, exact(np.exp(_LOG_LEVELS))


def from_table(logs: np.ndarray, z: np.ndarray) -> np.ndarray:
    """The quantile at each score `z`, given the logarithm of the quantile at each of SCORES."""
    return np.exp(_interpolated(z, SCORES, logs))


def _interpolated(x: np.ndarray, grid: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Along straight pieces on an even grid, the two outer ones carried on past its ends."""
    place = (x - grid[0]) / (grid[1] - grid[0])
    below = np.clip(place, 0, len(grid) - 2).astype(np.intp)
    return values[below] + (place - below) * (values[below + 1] - values[below])
