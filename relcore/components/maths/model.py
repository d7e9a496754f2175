"""A fleet's records and the chosen estimator's rates, joined."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from relcore.components.maths.counts import Array
from relcore.components.maths.estimate import Estimate, History
from relcore.components.maths.fleet import Ledger

REMOVALS_PER = 1000
"""Where no cost is known, the report counts removals in this many hours instead."""


@dataclass(frozen=True)
class FleetModel:
    """What is fitted to the fleet now, what each removal costs, and how often each is expected."""

    ledger: Ledger
    history: History
    estimate: Estimate

    @cached_property
    def weights(self) -> Array:
        """Say what a unit of each rate adds to the cost per hour, as lots by parts."""
        ledger = self.ledger
        return ledger.share * ledger.quantity * (ledger.cost if ledger.priced else REMOVALS_PER)

    @cached_property
    def terms(self) -> Array:
        """Each lot of each part adds share × quantity × cost × α ÷ β to the cost per hour."""
        return self.weights * self.estimate.posterior.rate_mean

    @cached_property
    def engineering_terms(self) -> Array:
        """Give the same at the engineering estimates, with NaN for a part that has none."""
        return self.weights / self.history.mtbf_estimate

    @property
    def per_hour(self) -> float:
        """The removals' cost per hour is the sum of the terms."""
        return self.per_hour_by(self.estimate)

    def per_hour_by(self, estimate: Estimate) -> float:
        """Give the removals' cost per hour at another estimator's rates."""
        return float((self.weights * estimate.posterior.rate_mean).sum())
