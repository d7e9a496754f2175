"""The spares list for a budget or for an availability, after Sherbrooke's single-site model."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from relcore.components.maths.counts import Array, Counts
from relcore.components.maths.knapsack import pack
from relcore.errors import AnalysisError

MOST_UNITS = 10_000_000
CURVE_POINTS = 120
_RATES_DRAWN = 1_000_000


@dataclass(frozen=True)
class SparesStock:
    """One list, with what it costs and gives."""

    units: Array
    backorders: Array
    spend: float
    availability: float
    gap: float = 0.0
    """By what share a better list could beat it; 0 when it is proven the best."""


class SparesCandidates:
    """Every further unit that could be worth buying, with what each adds."""

    def __init__(self, pipeline: Counts, price: Array, on_hand: Array, positions: Array) -> None:
        """`pipeline` is the units away for repair, and `positions` those fitted in the fleet."""
        self.pipeline, self.price, self.on_hand = pipeline, price, on_hand
        self.positions = positions
        # A unit wanted less often than this is not worth listing.
        wanted = pipeline.quantile(1 - (1e-9 if len(price) <= 20_000 else 1e-5)) - on_hand
        if np.maximum(wanted, 0).sum() > MOST_UNITS:
            raise AnalysisError(
                f"The spares list would have to weigh over {MOST_UNITS:,} units. Check that "
                "`hours_per_day`, `turnaround_days` and `mtbf_estimate` are in the right units."
            )
        count = np.maximum(wanted, 0).astype(int)
        self.part = np.repeat(np.arange(len(price)), count)
        held = np.arange(len(self.part)) - np.repeat(np.cumsum(count) - count, count)
        held = held + on_hand[self.part]
        self.relief = pipeline[self.part].above(held)
        self.short_before = pipeline[self.part].excess_over(held)

    def stock(self, bought: Array, fleet_size: int, gap: float = 0.0) -> SparesStock:
        """Evaluate a purchase: each part's backorders are E[max(pipeline − stock, 0)]."""
        units = self.on_hand + bought
        backorders = self.pipeline.excess_over(units)
        logs = _log_availability(backorders, self.positions, fleet_size)
        return SparesStock(
            units, backorders, float(bought @ self.price), float(np.exp(logs.sum())), gap
        )

    def for_budget(self, budget: float, fleet_size: int) -> SparesStock:
        """The list with the fewest expected backorders that the budget buys."""
        # The slack keeps prices such as 0.1 + 0.2 from missing a budget of 0.3.
        chosen, gap = pack(self.relief, self.price[self.part], budget * (1 + 1e-13))
        return self.stock(self._count(chosen), fleet_size, gap / (self.relief[~chosen].sum() or 1))

    def for_availability(self, target: float, fleet_size: int) -> SparesStock:
        """The cheapest list that reaches the target: buy all, then give back all that can go."""
        everything = self.stock(self._count(self.part >= 0), fleet_size)
        if everything.availability < target:
            return everything
        slack = np.log(everything.availability / target) * (1 - 1e-11)
        price = self.price[self.part]
        returned, gap = pack(price, self._availability_gain(fleet_size), slack)
        return self.stock(self._count(~returned), fleet_size, gap / (price[~returned].sum() or 1))

    def curve(self, fleet_size: int, spend: float) -> tuple[Array, Array, Array]:
        """Spend, backorders and availability as units are bought in order of relief per price."""
        price, gain = self.price[self.part], self._availability_gain(fleet_size)
        order = np.argsort(price / np.maximum(self.relief, 1e-200), kind="stable")
        everything = self.stock(self._count(self.part >= 0), fleet_size)
        spent = np.append(0, np.cumsum(price[order]))
        # Summed from the far end, so that a part that grounds the fleet spoils only the start.
        backorders, shortfall = (
            np.append(np.cumsum(step[order][::-1])[::-1], 0) for step in (self.relief, gain)
        )
        availability = everything.availability * np.exp(-shortfall)
        enough = spent[min(int(np.searchsorted(availability, 0.97)), len(spent) - 1)]
        marks = np.linspace(0, max(enough, 1.25 * spend), CURVE_POINTS)
        points = np.unique(np.minimum(np.searchsorted(spent, marks), len(spent) - 1))
        return spent[points], backorders[points] + everything.backorders.sum(), availability[points]

    def _count(self, chosen: np.ndarray) -> Array:
        return np.bincount(self.part[chosen], minlength=len(self.price)).astype(float)

    def _availability_gain(self, fleet_size: int) -> Array:
        """In the log of availability; infinite for a unit without which no system is whole."""
        positions = self.positions[self.part]
        whole = positions - self.short_before
        gain = np.log1p(self.relief / np.where(whole > 0, whole, 1)) * positions / fleet_size
        return np.where(whole > 0, gain, np.inf)


def availability_draws(
    own: Counts,
    shared_variance: float,
    units: Array,
    positions: Array,
    fleet_size: int,
    rng: np.random.Generator,
) -> Array:
    """The availability that this stock would give, if the rates were known, for draws of them.

    `own` is each part's units away for repair, without the factor that all parts share.
    """
    draws = int(np.clip(_RATES_DRAWN // len(units), 200, 20_000))
    shared = np.ones(draws)
    if shared_variance > 1e-12:
        # It often decides the range, so it takes evenly spaced quantiles and adds no noise.
        levels = (np.arange(draws) + 0.5) / draws
        shared = special.gammaincinv(1 / shared_variance, levels) * shared_variance
    logs, step = np.zeros(draws), _RATES_DRAWN // draws
    for start in range(0, len(units), step):
        rows = np.arange(start, min(start + step, len(units)))
        part, stock = own[rows], units[rows]
        mean = rng.gamma(part.shape, part.mean / part.shape, (draws, len(rows))) * shared[:, None]
        exactly = np.exp(special.xlogy(stock, mean) - mean - special.gammaln(stock + 1))
        backorders = (mean - stock) * special.pdtrc(stock, mean) + mean * exactly
        logs += _log_availability(backorders.clip(0), positions[rows], fleet_size).sum(axis=1)
    return np.exp(logs)


def _log_availability(backorders: Array, positions: Array, fleet_size: int) -> Array:
    """The log of each part's (1 - backorders / (fleet × quantity)) ^ quantity."""
    empty = backorders / positions
    logs = np.log1p(-empty, out=np.full_like(empty, -np.inf), where=empty < 1)
    return logs * positions / fleet_size
