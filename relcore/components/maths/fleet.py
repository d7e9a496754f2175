"""A fleet's hours, failures and costs as arrays, which every calculation starts from."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from relcore.components.maths.shares import ShareProjection

Array = NDArray[np.float64]


class PeriodLike(Protocol):
    """A span of days with both ends included, or a sequence number, which has no days."""

    @property
    def rank(self) -> tuple[int, int, int]:
        """1 and the ordinals of the first and last days, or 0 and the number twice."""

    @property
    def start(self) -> dt.date | None:
        """The first day."""

    @property
    def end(self) -> dt.date | None:
        """The last day."""


@dataclass(frozen=True)
class Ledger:
    """Hours and counted failures, as periods by lots by parts."""

    parts: pd.DataFrame
    periods: tuple[PeriodLike | None, ...]
    lots: tuple[str, ...]
    hours: Array
    """The system's hours. They are not reduced for a part that fills only some positions."""
    failures: Array
    mix: Array
    """Each lot's share of each part's coming hours, as lots by parts."""
    fitted: Array
    """The share of its positions that each part fills now: 0 or 1, except in a changeover."""
    most_hours: Array
    """By period. A running total that skipped periods adds more than the fleet can have run."""
    filled: Array | None = None
    """The share of its positions that each part filled in those hours; None if it is always 1."""
    projection: ShareProjection | None = None
    """How `fitted` will move; None if it will not."""

    @cached_property
    def share(self) -> Array:
        """The hours that each lot of each part runs in an hour of the fleet's, for each unit."""
        return self.mix * self.fitted

    @property
    def fitted_hours(self) -> Array:
        """The hours for which each part was really fitted."""
        return self.hours if self.filled is None else self.hours * self.filled

    @property
    def exposure(self) -> Array:
        """The unit-hours: hours × share of the positions filled × quantity."""
        return self.fitted_hours * self.quantity

    @cached_property
    def quantity(self) -> Array:
        """The units of each part in one system."""
        return self.parts["quantity"].to_numpy(float)

    @cached_property
    def cost(self) -> Array:
        """The mean cost of a removal of each part, or 0 where it is not known."""
        return self._or_zero("cost")

    @property
    def cost_or_one(self) -> Array:
        """A total weighs each removal by its cost, or by 1 where no cost is known."""
        return self.cost if self.priced else np.ones(len(self.parts))

    @cached_property
    def cost_scatter(self) -> Array:
        """The variance of one removal's cost over its squared mean; 0 without invoices."""
        return self._or_zero("cost_scatter")

    @cached_property
    def cost_doubt(self) -> Array:
        """The variance of each part's mean cost over its square; 0 without invoices."""
        return self._or_zero("cost_doubt")

    @cached_property
    def priced(self) -> bool:
        """Whether any part that is fitted now has a cost."""
        return bool((self.cost * self.share).any())

    @cached_property
    def fleet_hours(self) -> Array:
        """The fleet's hours by period, which are those of the part that ran longest."""
        return np.minimum(self.hours.sum(axis=1).max(axis=1), self.most_hours)

    @cached_property
    def latest_hours(self) -> Array:
        """Each part's hours in the last period in which the fleet ran."""
        flown = np.flatnonzero(self.fleet_hours)
        last = flown[-1] if len(flown) else -1
        return np.minimum(self.hours[last].sum(axis=0), self.most_hours[last])

    def fitted_ahead(self, edges: Array) -> Array | None:
        """The mean of `fitted` between each pair of edges, as spans by parts.

        The edges are years after the end of the history. None means that it stays as it is now.
        """
        if self.projection is None:
            return None
        ahead = np.tile(self.fitted, (len(edges) - 1, 1))
        ahead[:, self.projection.parts] = self.projection.means(edges)
        return ahead

    def scaled(self, factors: Array, edges: Array) -> Ledger:
        """The ledger of a fleet whose parts will have this many times their removals.

        `factors` is spans by parts, for the spans between `edges`. Today's figures do not move.
        """
        ahead = self.fitted_ahead(edges)
        shares = factors * (self.fitted if ahead is None else ahead)
        moved = np.flatnonzero((shares != self.fitted).any(axis=0))
        return replace(self, projection=ShareProjection(moved, edges[:-1], shares[:, moved]))

    def _or_zero(self, column: str) -> Array:
        if column not in self.parts:
            return np.zeros(len(self.parts))
        return np.nan_to_num(self.parts[column].to_numpy(float))
