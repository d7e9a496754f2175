"""When reliability first falls below the requirement."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass

import numpy as np

from relcore.storage.maths.fitting import tails


@dataclass(frozen=True)
class Crossing:
    """A central value and its interval. Infinity means not within the span searched."""

    middle: float
    low: float
    high: float

    @classmethod
    def of(cls, draws: np.ndarray, interval: float) -> Crossing:
        """Return the median and interval of posterior draws."""
        return cls(*np.quantile(draws, (0.5, *tails(interval)), method="inverted_cdf").tolist())

    def ends(self) -> list[float | None]:
        """Return the three values, with None for infinity."""
        return [x if np.isfinite(x) else None for x in (self.middle, self.low, self.high)]

    def dates(self, start: dt.date | None, days_each: float) -> list[str | None]:
        """Return the three values as dates after `start`, where one unit is `days_each` days."""
        return [date_after(start, x * days_each) for x in (self.middle, self.low, self.high)]


def date_after(start: dt.date | None, days: float) -> str | None:
    """Return the ISO date so many days after `start`, or None if there is no such date."""
    if start is None or days > (dt.date.max - start).days - 1:
        return None
    return (start + dt.timedelta(days=round(days))).isoformat()


def first_fall(x: np.ndarray, y: np.ndarray, level: float) -> np.ndarray:
    """Return the x at which each column of y first falls below `level`, or infinity.

    Between the points on either side, x = x₀ + (x₁ − x₀)(y₀ − level) ÷ (y₀ − y₁).
    """
    below = y < level
    after, column = below.argmax(axis=0), np.arange(y.shape[1])
    before = np.maximum(after - 1, 0)
    drop = y[before, column] - y[after, column]
    part = (y[before, column] - level) / np.where(drop > 0, drop, np.inf)
    return np.where(below.any(axis=0), x[before] + part * (x[after] - x[before]), np.inf)
