"""How long a real fault takes to show: a Weibull distribution for each class."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logsumexp

from relcore.maths.weibull import CensoredLives, maximum_likelihood


def hazard(hours: ArrayLike, log_scale: ArrayLike, shape: ArrayLike) -> np.ndarray:
    """Return the Weibull cumulative hazard, (hours ÷ scale)^shape, kept finite."""
    log_hours = np.log(np.maximum(hours, 1e-300))
    power = np.minimum(np.multiply(shape, log_hours - log_scale), 300)
    return np.where(np.greater(hours, 0), np.exp(power), 0.0)


@dataclass(frozen=True)
class Heritage:
    """Times on earlier designs: `quantity` units failed at `hours`, or were still working then."""

    hours: np.ndarray
    failed: np.ndarray
    quantity: np.ndarray

    @property
    def failures(self) -> float:
        """Return the number of units that failed."""
        return float(self.quantity[self.failed].sum())

    @property
    def mean_log_failure(self) -> float:
        """Return the mean logarithm of the hours at failure."""
        failed = self.failed
        return float(np.average(np.log(self.hours[failed]), weights=self.quantity[failed]))

    @property
    def shows_shape(self) -> bool:
        """Say whether there are failures at two times, without which the shape has no bounds."""
        times = self.hours[self.failed]
        return bool(times.max() > times.min() * (1 + 1e-6))

    def log_exposure(self, shape: float) -> float:
        """Return log Σ hours^shape over all units."""
        return float(logsumexp(shape * np.log(self.hours), b=self.quantity))


@dataclass(frozen=True)
class FaultClass:
    scale: float
    shape: float
    heritage: Heritage | None = None
    """What the scale was fitted to. None if it is a judgement."""
    shape_fitted: bool = False

    def shown(self, hours: ArrayLike) -> np.ndarray:
        """Return F(t) = 1 − exp(−(t ÷ scale)^shape), the chance that a real fault has shown."""
        return -np.expm1(-hazard(hours, np.log(self.scale), self.shape))

    def draw(self, size: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Draw log scales and shapes from the posterior under the prior 1 ÷ (scale × shape).

        Its intervals are the exact conditional ones where the data ends at a failure. With few
        failures the normal approximation to the likelihood is too narrow.
        """
        data = self.heritage
        if data is None:
            return np.full(1, np.log(self.scale)), np.full(1, self.shape)
        shape = np.full(size, self.shape)
        exposure = np.full(size, data.log_exposure(self.shape))
        if self.shape_fitted:
            width = 12 / np.sqrt(data.failures)
            grid = self.shape * np.exp(np.linspace(-width, min(width, 3), 400))
            logs = np.log(data.hours / data.hours.max())
            parts = np.array_split(grid, min(1 + len(logs) // 2000, len(grid)))
            powers = ((data.quantity * np.exp(np.outer(k, logs))).sum(axis=1) for k in parts)
            sums = np.log(np.concatenate(list(powers)))
            centre = data.mean_log_failure - np.log(data.hours.max())
            density = (data.failures - 1) * np.log(grid) + data.failures * (grid * centre - sums)
            mass = np.exp(density - density.max())
            levels = (rng.permutation(size) + 0.5) / size
            shape = np.interp(levels * mass.sum(), np.cumsum(mass) - mass / 2, grid)
            exposure = np.interp(shape, grid, sums) + shape * np.log(data.hours.max())
        return (exposure - np.log(rng.gamma(data.failures, size=size))) / shape, shape


def fit_class(heritage: Heritage, *, shape: float | None = None) -> FaultClass:
    """Fit by maximum likelihood with right censoring. Data that shows no shape is given shape 1."""
    fitted = shape is None and heritage.shows_shape
    lives = CensoredLives(heritage.hours, heritage.failed, heritage.quantity)
    fit = maximum_likelihood(lives, None if fitted else shape or 1.0)
    return FaultClass(
        float(np.exp(min(fit.log_scale[0], 700))), float(fit.shape[0]), heritage, fitted
    )
