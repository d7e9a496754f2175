"""A lognormal prior updated with a block's own failures, by numerical integration."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from relcore.uncertainty.maths import special
from relcore.uncertainty.maths.scores import SCORES, Z95, from_table

GRID_POINTS = 4001
DROP = 40.0
"""The grid ends where the log density is this far below its peak."""


@dataclass(frozen=True, eq=False)
class BlockPosterior:
    """The distribution of a rate or probability after updating."""

    mean: float
    median: float
    error_factor: float
    """The 95th percentile over the median."""
    _logs: np.ndarray = field(repr=False)
    log_evidence: float = field(default=0.0, repr=False)
    """The logarithm of the prior's mean likelihood, less a term that only the record sets."""

    def at_score(self, z: ArrayLike) -> np.ndarray:
        """The quantiles whose standard normal scores are `z`."""
        return from_table(self._logs, np.asarray(z))


def update_lognormal(
    *,
    median: float,
    error_factor: float,
    failures: float,
    hours: float | None = None,
    demands: float | None = None,
) -> BlockPosterior:
    """Update a lognormal rate with failures in `hours`, or a probability with those in `demands`.

    The posterior is proportional to Lognormal(θ; ln median, ln EF ÷ 1.645) × θ^f × exp(−θ hours),
    or × θ^f × (1 − θ)^(demands − f). It has no closed form, so it is integrated over ln θ on a grid
    fitted to it, which holds however far the data lies from the prior.

    >>> posterior = update_lognormal(median=1e-4, error_factor=10, failures=2, hours=5000)
    >>> print(f"{posterior.mean:.2e} {posterior.error_factor:.2f}")
    3.10e-04 2.85
    """
    exposure = demands if hours is None else hours
    if exposure is None or (hours is not None and demands is not None):
        raise ValueError("Give either hours or demands.")
    if not (median > 0 and error_factor > 1 and exposure > 0 and failures >= 0):
        raise ValueError("Give a positive median and exposure, and an error factor above 1.")
    if hours is None and failures > exposure:
        raise ValueError("There cannot be more failures than demands.")
    mu, sigma = math.log(median), math.log(error_factor) / Z95

    def log_density(x: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            if hours is not None:
                fit = failures * x - hours * np.exp(x)
            else:
                cut = np.minimum(x, 0)
                fit = failures * cut + special.xlog1py(exposure - failures, -np.exp(cut))
        return np.maximum(fit - ((x - mu) / sigma) ** 2 / 2, -1e300)

    # The mode lies between the prior's and the likelihood's; with no failures, below the prior's.
    observed = math.log(max(failures, 1e-30) / exposure)
    logs = _grid(log_density, min(mu, observed) - 1, max(mu, observed) + 1)
    density = np.exp(log_density(logs) - log_density(logs).max())
    slices = (density[1:] + density[:-1]) / 2
    below, above = np.cumsum(slices)[:-1], np.cumsum(slices[::-1])[::-1][1:]
    scores = np.sign(below - above) * -special.ndtri(np.minimum(below, above) / slices.sum())
    inner = np.isfinite(scores)
    scores, values = scores[inner], logs[1:-1][inner]
    middle, upper = np.exp(np.interp([0, Z95], scores, values))
    mean = np.trapezoid(np.exp(np.minimum(logs, 0) if hours is None else logs) * density)
    area = slices.sum() * (logs[1] - logs[0]) / (sigma * math.sqrt(2 * math.pi))
    return BlockPosterior(
        float(mean / slices.sum()),
        float(middle),
        float(upper / middle),
        np.interp(SCORES, scores, values),
        float(log_density(logs).max() + math.log(area)),
    )


def _grid(log_density: Callable[[np.ndarray], np.ndarray], low: float, high: float) -> np.ndarray:
    """Even steps over all that matters of a log-concave density with its mode in these bounds."""
    for _ in range(12):
        trial = np.linspace(low, high, 33)
        peak = int(np.argmax(log_density(trial)))
        low, high = trial[max(peak - 1, 0)], trial[min(peak + 1, 32)]
    mode = trial[peak]
    floor = log_density(mode) - DROP
    ends = []
    for side in (-1, 1):
        reach = 1e-9
        while log_density(mode + side * reach) > floor:
            reach *= 2
        inside, outside = mode, mode + side * reach
        for _ in range(4):
            trial = np.linspace(inside, outside, 129)
            first = int(np.argmax(log_density(trial) <= floor))
            inside, outside = trial[first - 1], trial[first]
        ends.append(outside)
    return np.linspace(ends[0], ends[1], GRID_POINTS)


def conflict(
    value: np.ndarray, weights: np.ndarray, failures: float, exposure: float, rate: bool
) -> float:
    """The smaller tail of the prior's prediction at the observed count, including that count.

    The prior is given as values with weights that add to 1. The count is Poisson for a rate, and
    binomial for a probability (Box, 1980).
    """
    if rate:
        at_most = special.gammaincc(failures + 1, value * exposure)
        at_least = special.gammainc(failures, value * exposure)
    else:
        value = np.minimum(value, 1)
        at_most = special.betaincc(failures + 1, exposure - failures, value)
        at_least = special.betainc(failures, exposure - failures + 1, value)
    tails = [weights @ at_least if failures else 1.0]
    return float(min(*tails, weights @ at_most if rate or failures < exposure else 1.0))
