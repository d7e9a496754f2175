"""The factor that all parts share: a local linear trend model of its logarithm.

A hard summer or a new reporting rule moves every part at once. No part's forecast feels it much,
but it is most of the error in the fleet's total. In period t the log of the factor is

    y(t) = x(t) + noise,    x(t) = x(t-1) + b(t-1) + step,    b(t) = 0.95 b(t-1) + change.

One Kalman filter runs for each choice of the three variances, and each is weighted by how well it
has forecast so far. See Durbin and Koopman, Time Series Analysis by State Space Methods.

The slope b only widens the forecasts of the coming periods. A budget for years takes its slope
from `lasting_trend` instead.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from relcore.components.maths.counts import Array, Counts

# Standard deviations per period, each with its prior weight.
NOISE_SDS = {0: 3, 0.02: 3, 0.05: 3, 0.1: 3, 0.2: 2, 0.4: 1}
WALK_SDS = {0: 8, 0.01: 6, 0.02: 4, 0.05: 3, 0.1: 2, 0.2: 1}
_SLOPE_SDS = {0: 4, 0.01: 2, 0.04: 1}
_GRIDS = (NOISE_SDS, WALK_SDS, _SLOPE_SDS)
NOISE_VARIANCE, WALK_VARIANCE, SLOPE_VARIANCE = (
    np.reshape(np.meshgrid(*map(list, _GRIDS)), (3, -1)) ** 2
)
_PRIOR_WEIGHT = np.prod(np.meshgrid(*(list(grid.values()) for grid in _GRIDS)), axis=0).ravel()

DAMPING = 0.95
"""The share of a slope that is left a period later."""
_STEP = np.array([[1, 1], [0, DAMPING]])


def _diagonal(level: Array, slope: Array) -> Array:
    return np.stack([level, slope], axis=1)[:, :, None] * np.eye(2)


@dataclass(frozen=True)
class FleetLevel:
    """Each filter's weight, and its mean and covariance for the log level and its slope."""

    weight: Array
    mean: Array
    covariance: Array
    ramp_error: Array
    """How far each filter's level and slope would be behind a level that rose by 1 each period."""

    @classmethod
    def start(cls, variance: float) -> FleetLevel:
        """Begin at the first period, whose factor is 1 and is measured with this variance."""
        mean = np.zeros((len(_PRIOR_WEIGHT), 2))
        covariance = _diagonal(variance + NOISE_VARIANCE, SLOPE_VARIANCE)
        return cls(_PRIOR_WEIGHT / _PRIOR_WEIGHT.sum(), mean, covariance, mean + np.array([0, 1]))

    def update(self, measured: float, variance: float) -> FleetLevel:
        """Take one Kalman step in each filter, and multiply its weight by its likelihood."""
        mean = self.mean @ _STEP.T
        added = _diagonal(WALK_VARIANCE, SLOPE_VARIANCE * (1 - DAMPING**2))
        covariance = _STEP @ self.covariance @ _STEP.T + added
        total, error = covariance[:, 0, 0] + NOISE_VARIANCE + variance, measured - mean[:, 0]
        logs = np.log(self.weight) - (error**2 / total + np.log(total)) / 2
        weight = np.exp(logs - logs.max()) + 1e-12
        gain = covariance[:, 0] / total[:, None]
        covariance = covariance - gain[:, :, None] * covariance[:, None, 0]
        behind = self.ramp_error @ _STEP.T + np.array([0, 1 - DAMPING])
        mean, behind = mean + gain * error[:, None], behind - gain * behind[:, :1]
        return FleetLevel(weight / weight.sum(), mean, covariance, behind)

    @property
    def lag(self) -> float:
        """The level is this many periods behind a steady trend."""
        return float(self.weight @ self.ramp_error[:, 0])

    @property
    def factor(self) -> float:
        """Today's rates are this multiple of the first period's."""
        return float(np.exp(self.weight @ self.mean[:, 0]))

    @property
    def level_variance(self) -> Array:
        """Give each filter's variance of today's log level, about the mean of all the filters.

        The first filter's, for a fleet that never moves, is taken off, because the parts'
        posteriors and the fitted prior hold that much already.
        """
        own, level = self.covariance[:, 0, 0], self.mean[:, 0]
        return np.maximum(own - own[0], 0) + (level - self.weight @ level) ** 2

    def variance_over(self, periods: int) -> float:
        """Give the variance of the factor's mean over the coming periods, or today's for 0."""
        variance = self.level_variance
        if periods:
            walk = (periods + 1) * (2 * periods + 1) / (6 * periods)
            moved = (1 - DAMPING**periods) / (1 - DAMPING)
            reach = (1 - DAMPING * moved / periods) / (1 - DAMPING)
            slope = self.covariance[:, 1, 1] + self.mean[:, 1] ** 2
            variance = variance + NOISE_VARIANCE / periods + WALK_VARIANCE * walk + slope * reach**2
        return float(self.weight @ variance)


def measure(forecast: Counts, failures: Array) -> tuple[float, float]:
    """Give the log of the factor by which a period ran above its forecast, and its variance.

    The factor is (Σ w n + ½) ÷ (Σ w μ + ½), where w is a part's mean over its variance.
    """
    # One part's bad batch must not pass for a change in the whole fleet.
    count = np.minimum(failures, forecast.mean + 6 * np.sqrt(forecast.variance) + 3)
    weight = 1 / (1 + forecast.mean / forecast.shape)
    observed, expected = weight @ count + 0.5, weight @ forecast.mean + 0.5
    ratio = float(np.log(observed / expected))
    # The logarithmic mean makes the filter's step proportional to observed less expected.
    information = (observed - expected) / ratio if abs(ratio) > 1e-9 else expected
    return ratio, float(1 / information)
