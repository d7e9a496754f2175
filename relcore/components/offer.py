"""What other methods may ask of this one. Each thing is read or computed on first use."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, cast

import numpy as np
import pandas as pd

from relcore.components.reading.handover import fleet_record
from relcore.components.reading.load import load
from relcore.components.reading.records import Fleet
from relcore.components.settings import Purpose, Settings
from relcore.handover.fleet import Factors, FleetRecord
from relcore.handover.links import LinkedPosterior
from relcore.inputs.context import Context
from relcore.inputs.opening import open_method, shared
from relcore.inputs.spelling import counted, quote

if TYPE_CHECKING:
    from relcore.components.maths.model import FleetModel
    from relcore.components.maths.year_ahead import YearsAhead
    from relcore.components.reading.plan import Plan
    from relcore.components.reporting.budget import Outlook
    from relcore.components.reporting.words import Words


class Offer:
    """A `handover.fleet.FleetOffer`. `check` uses it too, so SciPy is imported only to compute."""

    def __init__(self, assessment: Context) -> None:
        self._assessment = assessment
        self._settings: Settings = assessment.components
        self._read: dict[frozenset[str], tuple[Fleet, FleetRecord]] = {}
        self._models: dict[tuple[str, ...], FleetModel] = {}

    def record(self, columns: Collection[str] = ()) -> FleetRecord:
        if (asked := frozenset(columns)) not in self._read:
            more = {"columns": sorted(asked)} if asked else {}
            settings, fleet, reader = open_method(self._assessment, "components", load, **more)
            self._read[asked] = fleet, fleet_record(fleet, settings, reader, asked)
        return self._read[asked][1]

    def rates(self, ruling: str = "reliability") -> pd.DataFrame:
        model = self._model(cast(Purpose, ruling))
        estimate, mix = model.estimate, model.ledger.mix
        columns = {}
        for prefix, gamma in (("", estimate.posterior), ("prior_", estimate.prior)):
            # Over several lots, this is the gamma with the mixed rate's mean and variance.
            terms = mix * gamma.rate_mean
            columns[f"{prefix}rate"] = terms.sum(axis=0)
            columns[f"{prefix}shape"] = terms.sum(axis=0) ** 2 / (terms**2 / gamma.alpha).sum(
                axis=0
            )
        return pd.DataFrame(columns, model.ledger.parts.index)

    def yearly_exposure(self) -> pd.Series | None:
        if (plan := self._plan) is None:
            return None
        ledger = self._model("cost").ledger
        year = int(np.argmax(plan.hours > 0))
        ahead = ledger.fitted_ahead(plan.edges[year : year + 2])
        fitted = ledger.fitted if ahead is None else ahead[0]
        exposure = plan.hours[year] * plan.usage * fitted * ledger.quantity
        return pd.Series(exposure, ledger.parts.index)

    def budget(self, factors: Factors | None = None) -> pd.DataFrame | None:
        if (plain := self._budget) is None or not factors:
            return plain and plain.table.frame
        model, edges = self._model("cost"), plain.plan.edges
        by_year = np.ones((len(edges) - 1, len(model.ledger.parts)))
        for part, factor in factors.items():
            given = np.atleast_1d(np.asarray(factor, float))
            padded = np.pad(given, (0, len(by_year) - len(given)), mode="edge")
            by_year[:, model.ledger.parts.index.get_loc(part)] = padded
        changed = self._budget_of(replace(model, ledger=model.ledger.scaled(by_year, edges)))
        return changed and changed.table.frame

    def link_names(self) -> Sequence[str]:
        return list(self._fleet.parts.index)

    def link_fault(self, name: str) -> str:
        unit = self._fleet.unit
        if unit.casefold().split()[-1] in ("hours", "hour", "hrs", "h", "days", "day"):
            return ""
        return (
            f"The rate of {quote(name)} is in {unit}, and a block's rate is per hour. "
            "Give the block a rate of its own, or give `components` its exposure in hours."
        )

    def link(self, name: str, *, hours: float | None, years: float) -> LinkedPosterior:
        from scipy import special

        model, unit = self._model("reliability"), self._fleet.unit
        ledger, estimate = model.ledger, model.estimate
        part = ledger.parts.index.get_loc(name)
        rate, shape = self._rates.loc[name, ["rate", "shape"]]
        weights = np.zeros_like(ledger.mix)
        weights[:, part] = ledger.mix[:, part]
        # The doubt that the part shares with the fleet widens it, as in the cost per hour.
        shape /= 1 + estimate.shared_variance(weights, 0) * (shape + 1)
        rate /= 24 if unit.casefold().split()[-1].startswith("day") else 1
        removals = counted(int(ledger.failures[..., part].sum()), "removal")
        exposure = model.history.exposure[..., part].sum()
        return LinkedPosterior(
            "rate",
            float(rate),
            lambda levels: special.gammaincinv(shape, levels) * rate / shape,
            f"{removals} in {exposure:,.0f} unit {unit}",
        )

    @property
    def _fleet(self) -> Fleet:
        if not self._read:
            self.record()
        return next(iter(self._read.values()))[0]

    @cached_property
    def _rates(self) -> pd.DataFrame:
        return self.rates()

    @cached_property
    def _budget(self) -> Outlook | None:
        return self._budget_of(self._model("cost"))

    @cached_property
    def _plan(self) -> Plan | None:
        from relcore.components.reading.plan import plan_of

        return plan_of(self._assessment, self._settings, self._model("cost").ledger)

    @cached_property
    def _record(self) -> YearsAhead:
        from relcore.components.budgeting import record_of

        assert self._plan is not None
        return record_of(self._model("cost"), self._plan, self._settings.estimator)

    def _budget_of(self, model: FleetModel) -> Outlook | None:
        from relcore.components.budgeting import simulate_budget
        from relcore.components.reporting.budget import outlook

        if self._plan is None:
            return None
        assessment, settings = self._assessment, self._settings
        drawn = simulate_budget(model, self._plan, self._record, settings, assessment.seed)
        return outlook(assessment, settings, model, self._words, drawn)

    @cached_property
    def _words(self) -> Words:
        from relcore.components.reporting.words import Words

        assessment, priced = self._assessment, self._model("cost").ledger.priced
        return Words(self._fleet.unit, assessment.money.currency, priced, assessment.interval)

    def _model(self, purpose: Purpose) -> FleetModel:
        from relcore.components.fitting import fit_model

        if purpose == "cost" and not (self._fleet.parts["cost"] > 0).any():
            purpose = "reliability"
        if (ruling := tuple(self._settings.ruled_out(purpose))) not in self._models:
            fitting = partial(fit_model, self._fleet, self._settings, purpose)
            what = [purpose, sorted(next(iter(self._read)))]
            self._models[ruling] = shared(self._assessment, "components", what, fitting)
        return self._models[ruling]
