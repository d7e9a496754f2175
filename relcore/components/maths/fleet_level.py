"""The factor that all parts share: a level that moves, and a swing in each period around it.

A hard summer or a new reporting rule moves every part at once. No part's forecast feels it much,
but it is most of the error in the fleet's total. The log of the factor is a random walk with a
fading slope, plus noise. One Kalman filter runs for each choice of the three variances, and each is
weighted by how well it has forecast so far.

This slope only widens the forecasts of the coming periods. A budget for years takes its slope from
`lasting_trend` instead.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from relcore.components.maths.counts import Array, Counts

# Standard deviations per period, each with the belief in it before any data.
SWINGS = {0: 3, 0.02: 3, 0.05: 3, 0.1: 3, 0.2: 2, 0.4: 1}
WANDERS = {0: 8, 0.01: 6, 0.02: 4, 0.05: 3, 0.1: 2, 0.2: 1}
_SLOPES = {0: 4, 0.01: 2, 0.04: 1}
_GRIDS = (SWINGS, WANDERS, _SLOPES)
SWING, WANDER, SLOPE = np.reshape(np.meshgrid(*map(list, _GRIDS)), (3, -1)) ** 2
_BELIEF = np.prod(np.meshgrid(*(list(grid.values()) for grid in _GRIDS)), axis=0).ravel()

FADE = 0.95
"""The share of a slope that is left a period later."""
_STEP = np.array([[1, 1], [0, FADE]])


def _diagonal(level: Array, slope: Array) -> Array:
    return np.stack([level, slope], axis=1)[:, :, None] * np.eye(2)


@dataclass(frozen=True)
class FleetLevel:
    """Each filter's weight, and its mean and covariance for the log level and its slope."""

    weight: Array
    mean: Array
    covariance: Array
    trail: Array
    """How far each filter's level and slope would be behind a level that rose by 1 each period."""

    @classmethod
    def start(cls, variance: float) -> FleetLevel:
        """The first period's factor is 1 by definition, measured with this variance."""
        mean = np.zeros((len(_BELIEF), 2))
        covariance = _diagonal(variance + SWING, SLOPE)
        return cls(_BELIEF / _BELIEF.sum(), mean, covariance, mean + np.array([0, 1]))

    def update(self, measured: float, variance: float) -> FleetLevel:
        mean = self.mean @ _STEP.T
        covariance = _STEP @ self.covariance @ _STEP.T + _diagonal(WANDER, SLOPE * (1 - FADE**2))
        total, error = covariance[:, 0, 0] + SWING + variance, measured - mean[:, 0]
        logs = np.log(self.weight) - (error**2 / total + np.log(total)) / 2
        weight = np.exp(logs - logs.max()) + 1e-12
        gain = covariance[:, 0] / total[:, None]
        covariance = covariance - gain[:, :, None] * covariance[:, None, 0]
        trail = self.trail @ _STEP.T + np.array([0, 1 - FADE])
        mean, trail = mean + gain * error[:, None], trail - gain * trail[:, :1]
        return FleetLevel(weight / weight.sum(), mean, covariance, trail)

    @property
    def lag(self) -> float:
        """The periods by which the level trails a steady trend."""
        return float(self.weight @ self.trail[:, 0])

    @property
    def factor(self) -> float:
        return float(np.exp(self.weight @ self.mean[:, 0]))

    @property
    def level_variance(self) -> Array:
        """Each filter's doubt about today's level.

        The first filter's, for a fleet that never moves, is taken off, because the parts'
        posteriors and the fitted prior hold that much already.
        """
        own, level = self.covariance[:, 0, 0], self.mean[:, 0]
        return np.maximum(own - own[0], 0) + (level - self.weight @ level) ** 2

    @property
    def slope_variance(self) -> Array:
        return self.covariance[:, 1, 1] + self.mean[:, 1] ** 2

    def variance_over(self, periods: int) -> float:
        """The variance of the factor's average over the coming periods; 0 periods is today's."""
        variance = self.level_variance
        if periods:
            walk = (periods + 1) * (2 * periods + 1) / (6 * periods)
            moved = (1 - FADE**periods) / (1 - FADE)
            reach = (1 - FADE * moved / periods) / (1 - FADE)
            variance = variance + SWING / periods + WANDER * walk + self.slope_variance * reach**2
        return float(self.weight @ variance)


def measure(forecast: Counts, failures: Array) -> tuple[float, float]:
    """The log of the factor by which a period ran above its forecast, and the variance of that."""
    # One part's bad batch must not pass for a change in the whole fleet.
    count = np.minimum(failures, forecast.mean + 6 * np.sqrt(forecast.variance) + 3)
    weight = 1 / (1 + forecast.mean / forecast.shape)
    observed, expected = weight @ count + 0.5, weight @ forecast.mean + 0.5
    ratio = float(np.log(observed / expected))
    # The logarithmic mean makes the filter's step proportional to observed less expected.
    information = (observed - expected) / ratio if abs(ratio) > 1e-9 else expected
    return ratio, float(1 / information)
