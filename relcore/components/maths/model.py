"""A fleet's records, its settings and the chosen estimator, joined."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from relcore.components.maths import estimators
from relcore.components.maths.counts import Array
from relcore.components.maths.estimate import Estimate, History
from relcore.components.maths.fleet import Fleet, Ledger, make_ledger
from relcore.components.settings import Settings

REMOVALS_PER = 1000
"""Where no cost is known, the report counts removals in this many hours instead."""


@dataclass(frozen=True)
class Model:
    ledger: Ledger
    history: History
    estimate: Estimate

    @cached_property
    def weights(self) -> Array:
        """What a unit of each rate adds to the cost per hour, as lots by parts."""
        ledger = self.ledger
        return ledger.share * ledger.quantity * (ledger.cost if ledger.priced else REMOVALS_PER)

    @cached_property
    def terms(self) -> Array:
        return self.weights * self.estimate.posterior.rate_mean

    @cached_property
    def engineering_terms(self) -> Array:
        return self.weights / self.history.mtbf_estimate

    @property
    def per_hour(self) -> float:
        return self.per_hour_by(self.estimate)

    def per_hour_by(self, estimate: Estimate) -> float:
        return float((self.weights * estimate.posterior.rate_mean).sum())


def history_of(ledger: Ledger, settings: Settings) -> History:
    parts = ledger.parts
    return History(
        exposure=ledger.hours * ledger.quantity,
        failures=ledger.failures,
        mtbf_estimate=parts["mtbf_estimate"].to_numpy(float),
        spread=np.nan_to_num(parts["spread"].to_numpy(float), nan=settings.prior.spread),
        subsystem=pd.factorize(parts["category"], sort=True)[0],
        default_spread=settings.prior.spread,
        matches=settings.prior.matches,
        observed_lots=settings.lot_prior == "observed",
        has_periods=ledger.periods[0] is not None,
    )


def fit_model(fleet: Fleet, settings: Settings) -> Model:
    ledger = make_ledger(fleet, settings)
    history = history_of(ledger, settings)
    return Model(ledger, history, estimators.fit(history, settings.estimator))
