"""The trend that all the fleet's rates share, which decides a budget for years.

One period ahead a slow trend hardly shows, so the backtest can pass where such a budget would miss.
Each part and lot has a level of its own here, so neither the priors nor a change in the mix can
pass for a trend. What is left of each period's total is a slope, a yearly wave, a random walk
and noise.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import special

from relcore.components.maths.counts import Array
from relcore.components.maths.fleet_level import NOISE_SDS, WALK_SDS

# Standard deviations of the slope per year, each with its prior weight.
SLOPES = {0.04: 1, 0.1: 2, 0.2: 1}
# The same of the yearly wave, which is looked for in a history of well over a year.
WAVES = {0: 18, 0.1: 1, 0.3: 1}
FADE = 0.9
"""The share of a fitted slope that is left a year later."""
PERSISTENCE = 0.8
"""The correlation between the history's slopes a year apart. Version 1 has one slope throughout."""
MOST_YEARS = 6
"""A slope that changes owes nothing to history older than this."""
MOST_STEPS = {1: 48, 2: 24}
"""By version: a longer history is joined into so many steps. The work grows with their cube."""


@dataclass(frozen=True)
class SlopePosterior:
    """Belief in the yearly change of the log of all rates, as a mixture of normals."""

    weight: Array
    mean: Array
    variance: Array
    seasonal: float
    """The chance that the rates follow the seasons."""

    @property
    def slope(self) -> float:
        """The posterior mean of today's slope."""
        return float(self.weight @ self.mean)

    @property
    def informed(self) -> bool:
        """Whether the history has narrowed or moved the prior enough to be spoken of."""
        prior = np.average(np.array(list(SLOPES)) ** 2, weights=list(SLOPES.values()))
        return bool(self.weight @ self.variance < prior / 2 or self.slope**2 > prior)

    def chance_below(self, slope: float) -> float:
        """Give the probability that the true slope is less than this one."""
        return float(self.weight @ special.ndtr((slope - self.mean) / np.sqrt(self.variance)))

    def errors(self, far: Array, draws: int, rng: np.random.Generator) -> Array:
        """The factor that doubt about the slope puts on rates so `far` on, as years by draws."""
        which = rng.choice(len(self.weight), draws, p=self.weight)
        far = far[:, None]
        logs = far * rng.normal(self.mean[which], np.sqrt(self.variance[which]))
        each = far * self.mean + far**2 * self.variance / 2
        each += np.log(np.maximum(self.weight, 1e-300))
        return np.exp(logs - special.logsumexp(each, axis=1, keepdims=True))


def reach(years: Array) -> Array:
    """Say how far a unit slope moves the log of the rates in t years: (FADE^t − 1) ÷ ln FADE."""
    return (FADE**years - 1) / np.log(FADE)


def fit_trend(
    exposure: Array, failures: Array, cost: Array, years: Array, *, version: int = 2
) -> SlopePosterior:
    """Fit today's slope to periods by lots by parts, at these times. No history gives the prior.

    A budget follows the dear parts, but a plain count shows a trend far sooner. So a failure
    weighs the square root of its cost.
    """
    if version > 1 and len(ran := np.flatnonzero(exposure.any(axis=(1, 2)))):
        used = slice(np.searchsorted(years, years[ran[-1]] - MOST_YEARS + 1e-6), ran[-1] + 1)
        exposure, failures, years = exposure[used], failures[used], years[used]
    if len(years) < 2:
        return _posterior(np.zeros((1, 1)), np.zeros(1), np.zeros(1), version)
    step = -(-len(exposure) // MOST_STEPS[version])
    starts = np.arange(0, len(exposure), step)
    exposure, failures = np.add.reduceat(exposure, starts), np.add.reduceat(failures, starts)
    counted = failures.any(axis=0) & (cost > 0) & ((exposure > 0).sum(axis=0) > 1)
    weight = np.sqrt(np.broadcast_to(cost, counted.shape)[counted])
    exposure, failures = exposure[:, counted], failures[:, counted]
    years = np.add.reduceat(years - years.mean(), starts) / np.diff(starts, append=len(years))
    levels = np.zeros(len(years))
    for _ in range(4):
        trend = _posterior(*_linearised(exposure, failures, weight, levels), years, version)
        before, levels = levels, np.clip(trend.slope * years, -10, 10)
        if version > 1 and np.abs(levels - before).max() < 0.05:
            break
    return trend


def _linearised(
    exposure: Array, failures: Array, weight: Array, levels: Array
) -> tuple[Array, Array]:
    """The periods' log levels x have log likelihood h·x − x·Jx/2 near `levels`. Gives J and h."""
    count, share = failures.sum(axis=0), exposure * np.exp(levels)[:, None]
    share /= share.sum(axis=0)
    # Scaled so that the weighted total scatters as a Poisson count does.
    weight = weight * (weight @ count) / (weight**2 @ count or 1)
    expected = share * count * weight
    information = np.diag(expected.sum(axis=1)) - expected @ share.T
    return information, information @ levels + failures @ weight - expected.sum(axis=1)


def _changing_slope(years: Array) -> tuple[Array, Array]:
    """Give the past log levels' mean for a unit slope today, and their covariance about it.

    The level is the integral of an Ornstein-Uhlenbeck slope of unit variance, which is the damped
    trend of Gardner and McKenzie (1985) in continuous time.
    """
    age, rate = years[-1] - years, -np.log(PERSISTENCE)
    left, between = PERSISTENCE**age, PERSISTENCE ** np.abs(np.subtract.outer(age, age))
    mean = (left - 1) / rate
    whole = 2 * rate * np.minimum.outer(age, age) + np.add.outer(left, left) - between - 1
    return mean, whole / rate**2 - np.outer(mean, mean)


def _posterior(information: Array, pull: Array, years: Array, version: int) -> SlopePosterior:
    """One normal for each size of wave, swing, walk and slope, weighted by its likelihood."""
    steps, unit = np.arange(len(years)), np.eye(len(years))
    walk = np.minimum.outer(steps, steps)
    season = np.cos(2 * np.pi * np.subtract.outer(years, years))
    waves = WAVES if np.ptp(years) > 1.2 else {0.0: 1}
    sizes = list(product(waves, NOISE_SDS, WALK_SDS))
    noise = np.array([a**2 * season + b**2 * unit + c**2 * walk for a, b, c in sizes])
    prior_weight = np.array([waves[a] * NOISE_SDS[b] * WALK_SDS[c] for a, b, c in sizes])
    prior = np.array(list(SLOPES))[:, None] ** 2
    if version > 1:
        years, changes = _changing_slope(years)
        noise = noise + prior[..., None, None] * changes
    system = unit + information @ noise
    sides = np.broadcast_to(np.stack([pull, information @ years], axis=1), (*noise.shape[:-1], 2))
    pulled, sloped = np.moveaxis(np.linalg.solve(system, sides), -1, 0)
    logs = ((noise @ pull) * pulled).sum(axis=-1) - np.linalg.slogdet(system)[1]

    variance = 1 / (1 / prior + np.maximum(sloped @ years, 0))
    mean = variance * (pulled @ years)
    logs = (logs + mean**2 / variance + np.log(variance / prior)) / 2
    weight = special.softmax(logs + np.log(np.outer(list(SLOPES.values()), prior_weight)))
    seasonal = float(weight.sum(axis=0) @ [wave > 0 for wave, _, _ in sizes])
    return SlopePosterior(weight.ravel(), mean.ravel(), variance.ravel(), seasonal)
