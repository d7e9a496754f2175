"""Demand in batches, as occasions × size. After Croston (1972), with both factors pooled.

Spares are often drawn many at a time. A part that took 14 units once in two years has had one
occasion, not 14, and that is all the evidence there is of how often it is needed. Batches show as
more empty periods than the counts in the other periods allow.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from relcore.components.maths.counts import Array
from relcore.components.maths.pooling import centred_log_cost

MOST_FILLED = 0.75
"""Demand is in batches if it fills at most this share of the periods that single failures would."""
EVIDENCE = 4.0
"""It must also fall short by this many standard deviations."""


@dataclass(frozen=True)
class Batches:
    """Each part's batches."""

    size: Array
    """The mean number of units on an occasion."""
    size_variance: Array
    """The relative variance of that mean."""
    dispersion: Array
    """The variance of a count over its mean, when the rate is known: E[size²] ÷ E[size]."""
    occasions_per_unit: Array
    """In the record so far."""


class DemandTally:
    """Running sums over each part's periods, from which its batches are estimated."""

    def __init__(self, parts: int) -> None:
        self.exposure, self.empty_exposure, self.periods, self.filled = np.zeros((4, parts))
        self.units, self.squares = np.zeros((2, parts))

    def add(self, exposure: Array, count: Array) -> None:
        """Count one more period."""
        self.exposure += exposure
        self.empty_exposure += exposure * (count == 0)
        self.periods += exposure > 0
        self.filled += count > 0
        self.units += count
        self.squares += count**2

    def _intermittent(self) -> tuple[NDArray[np.bool_], Array, Array, Array, Array]:
        """Pick the parts with both empty and filled periods, and give their sums.

        The last is a part's whole exposure, measured in periods like its empty ones.
        """
        empty = self.periods - self.filled
        seen = (empty > 0) & (self.filled > 0)
        spans = self.exposure[seen] * empty[seen] / self.empty_exposure[seen]
        return seen, self.units[seen], self.filled[seen], self.periods[seen], spans

    def shows_batches(self) -> bool:
        """Compare the periods filled with T(1 - (1 - 1/T)^n), for n single failures in T."""
        _, units, filled, periods, spans = self._intermittent()
        missed = (1 - 1 / np.maximum(spans, periods)) ** units
        expected, variance = periods @ (1 - missed), periods @ (missed * (1 - missed))
        allowed = max((1 - MOST_FILLED) * expected, EVIDENCE * np.sqrt(variance + 1))
        return bool(expected - filled.sum() > allowed)

    def batches(self, cost: Array | None) -> Batches:
        """Estimate every part's batches.

        A part with a share z of empty periods has -ln(z) occasions in each period like them. The
        log of its units per occasion is shrunk toward what is usual for its cost, with the
        credibility τ² ÷ (τ² + σ²): τ² is the variance between such parts, and σ² that of the
        part's own mean. A part with no empty period is taken to fail singly.
        """
        seen, units, filled, periods, spans = self._intermittent()
        occasions = np.clip(spans * np.log(periods / (periods - filled)), filled, units)
        again = filled > 1
        scatter = (self.squares[seen] * filled / units**2 - 1) * filled
        within = float(np.mean(scatter[again] / (filled[again] - 1))) if again.any() else 1.0
        noise = np.log1p(within / filled) * (1 - occasions / units)
        own = np.log(units / occasions) + noise / 2
        logs = _usual_log_size(own, centred_log_cost(cost, seen), seen)
        # Sizes near 1 can hardly differ, so the variance is taken in proportion to the mean.
        excess = ((own - logs[seen]) ** 2 - noise).sum() / logs[seen].sum()
        between = max(excess, 0.1) * logs
        credibility, per_unit = np.zeros(len(seen)), np.ones(len(seen))
        credibility[seen] = between[seen] / (between[seen] + noise)
        logs[seen] += credibility[seen] * (own - logs[seen])
        per_unit[seen] = occasions / units
        doubt = (1 - credibility) * between
        batched = seen | (self.filled == 0)
        size = np.exp((logs + doubt / 2) * batched)
        return Batches(size, np.expm1(doubt * batched), size + within * (size - 1), per_unit)


def _usual_log_size(own: Array, log_cost: Array, seen: NDArray[np.bool_]) -> Array:
    """Fit log size = a × cost^b, by quasi-Poisson regression with a unit normal prior on b.

    Dear parts come in smaller batches, and the dearest singly.
    """
    x, total, power = log_cost[seen], own.sum() + 1e-6, 0.0
    for _ in range(20):
        fitted = total * special.softmax(power * x)
        information = fitted @ (x - fitted @ x / total) ** 2 + 1
        power += np.clip(((own - fitted) @ x - power) / information, -0.2, 0.2)
    return total * np.exp(power * log_cost - special.logsumexp(power * x))
