"""The whole cost, when the planned hours, the prices and the other cost elements are uncertain.

Hours move removals and fuel together, and cost elements tend to overrun together, so the total
comes from shared draws. After the GAO's Cost Estimating and Assessment Guide (GAO-20-195G).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from relcore.components.maths.counts import Array


def triangular_quantile(ranges: Array, levels: Array) -> Array:
    """Give the quantiles of triangular distributions, whose rows are (low, likely, high).

    Below the mode m the quantile is a + √(p(b − a)(m − a)), and above it b − √((1 − p)(b − a)
    (b − m)). The mean is (a + m + b) ÷ 3.

    >>> triangular_quantile(np.array([[0.0, 1, 4]]), np.array([0, 0.25, 1]))
    array([[0., 1., 4.]])
    """
    low, likely, high = ranges.T[..., None]
    below = low + np.sqrt(levels * (high - low) * (likely - low))
    above = high - np.sqrt((1 - levels) * (high - low) * (high - likely))
    return np.where(levels * (high - low) < likely - low, below, above)


def correlated_levels(
    count: int, correlation: float, draws: int, rng: np.random.Generator
) -> Array:
    """Draw uniform levels Φ(√ρ z + √(1 − ρ) zᵢ), a Gaussian copula, as `count` by draws."""
    normal = rng.standard_normal((count + 1, draws))
    return special.ndtr(np.sqrt(correlation) * normal[0] + np.sqrt(1 - correlation) * normal[1:])


@dataclass(frozen=True)
class CostDraws:
    """Draws of each thing that is uncertain. The last axis runs over the draws."""

    removals: Array
    """The removals' cost by year, at the expected hours and today's prices."""
    hours: Array
    """The hours by year."""
    prices: Array
    """First the factor on the removals' prices, and then each other element's cost per hour."""
    expected_hours: Array

    @classmethod
    def of(
        cls,
        removals: Array,
        hours: Array,
        prices: Array,
        correlation: float,
        rng: np.random.Generator,
    ) -> CostDraws:
        """Draw from ranges, whose rows are (low, likely, high). All years' hours share a level."""
        draws = removals.shape[-1]
        run = triangular_quantile(hours, rng.random((1, draws)))
        levels = correlated_levels(len(prices), correlation, draws, rng)
        return cls(removals, run, triangular_quantile(prices, levels), range_means(hours))

    @property
    def pace(self) -> Array:
        """Each year's hours are this multiple of those expected."""
        expected = self.expected_hours[:, None]
        return np.divide(self.hours, expected, out=np.ones_like(self.hours), where=expected > 0)

    @property
    def removal_cost(self) -> Array:
        """The removals cost their draws × the pace × the factor on prices, as years by draws."""
        return self.removals * self.pace * self.prices[0]

    def by_element(self, years: int) -> Array:
        """Sum the first years' cost for the removals and for each other element."""
        others = self.prices[1:] * self.hours[:years].sum(axis=0)
        return np.vstack([self.removal_cost[:years].sum(axis=0), others])

    def swings(self, years: int, interval: float) -> Array:
        """Move one thing alone over its central interval, with the rest at their means.

        The rows are the removals' rates, the hours and then each of `prices`. The two columns are
        the change in the first years' total at each end.
        """
        removals, hours, prices = self.removals[:years], self.hours[:years], self.prices
        yearly, price = removals.mean(axis=1), prices.mean(axis=1)
        loads = np.append(yearly.sum(), np.full(len(prices) - 1, self.expected_hours[:years].sum()))
        alone = np.vstack(
            [
                price[0] * removals.sum(axis=0),
                price[0] * yearly @ self.pace[:years] + price[1:].sum() * hours.sum(axis=0),
                loads[:, None] * prices,
            ]
        )
        ends = np.quantile(alone, [(1 - interval) / 2, (1 + interval) / 2], axis=1).T
        return (ends - alone.mean(axis=1, keepdims=True)) * (np.ptp(alone, axis=1) > 0)[:, None]


def range_means(ranges: Array) -> Array:
    """Give each triangular distribution's mean, which is exact for one of no width."""
    return ranges[:, 1] + (ranges[:, 0] + ranges[:, 2] - 2 * ranges[:, 1]) / 3
