"""From a fleet's records and the settings to a fitted model."""

from __future__ import annotations

import numpy as np
import pandas as pd

from relcore.components.maths import estimators
from relcore.components.maths.estimate import History
from relcore.components.maths.fleet import Ledger
from relcore.components.maths.model import FleetModel
from relcore.components.reading.ledger import make_ledger
from relcore.components.reading.records import Fleet
from relcore.components.settings import Purpose, Settings


def history_of(ledger: Ledger, settings: Settings) -> History:
    """What the estimators need of a ledger and of the settings."""
    parts = ledger.parts
    return History(
        exposure=ledger.exposure,
        failures=ledger.failures,
        mtbf_estimate=parts["mtbf_estimate"].to_numpy(float),
        spread=np.nan_to_num(parts["spread"].to_numpy(float), nan=settings.prior.spread),
        subsystem=pd.factorize(parts["category"], sort=True)[0],
        default_spread=settings.prior.spread,
        matches=settings.prior.matches,
        observed_lots=settings.lot_prior == "observed",
        has_periods=ledger.periods[0] is not None,
        cost=ledger.cost if ledger.priced else None,
        version=settings.forecast_version,
        predecessor=parts.index.get_indexer(parts.index.map(settings.changeovers))
        if settings.changeovers
        else None,
    )


def fit_model(fleet: Fleet, settings: Settings, purpose: Purpose = "cost") -> FleetModel:
    """The chosen estimator, fitted to the removals that count for this purpose."""
    ledger = make_ledger(fleet, settings, purpose)
    history = history_of(ledger, settings)
    return FleetModel(ledger, history, estimators.fit(history, settings.estimator))


def refitted(model: FleetModel, fleet: Fleet, settings: Settings, purpose: Purpose) -> FleetModel:
    """The model for another purpose, which is the same one if the same removals count."""
    if isinstance(settings.scored_out, list):
        return model
    same = np.array_equal(make_ledger(fleet, settings, purpose).failures, model.ledger.failures)
    return model if same else fit_model(fleet, settings, purpose)
