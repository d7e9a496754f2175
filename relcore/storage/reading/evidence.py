"""One product's checked rows, and how they become tests and stock that can be fitted."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd

from relcore.storage.maths.history import link_tests
from relcore.storage.maths.options import CoefficientPriors, StudyOptions
from relcore.storage.maths.product import FEW_FAILURES, Product
from relcore.storage.maths.terms import AGE, Term, covariates
from relcore.storage.reading.inventory import stock_of
from relcore.storage.reading.lots import lots_not_in_store, numbered
from relcore.storage.reading.modes import FAILED, as_seen_by, modes_of
from relcore.storage.settings import Settings


def options_of(settings: Settings, product: str) -> StudyOptions:
    prior = settings.prior
    stated = {label: (normal.mean, normal.sd) for label, normal in prior.terms.items()}
    return StudyOptions(
        age_unit=settings.age_unit,
        ages_per_year=settings.ages_per_year,
        accumulating=tuple(settings.accumulating),
        model=settings.model,
        prior=CoefficientPriors(prior.slope_sd, prior.intercept_sd, stated, prior.lot_sd),
        chains=settings.chains,
        draws=settings.draws,
        horizon_years=settings.horizon_years,
        requirement=settings.requirement_of(product),
        window_years=settings.window_years,
        confidence=settings.confidence,
        refurbish={mode: (work.age, work.cost) for mode, work in settings.refurbish.items()},
        unit_cost=settings.unit_cost_of(product),
    )


@dataclass(frozen=True)
class ProductRecords:
    name: str
    terms: tuple[Term, ...]
    weights: Mapping[str, float]
    """Of each predecessor that it borrows from."""
    records: pd.DataFrame
    """Its own and those predecessors'."""
    inventory: pd.DataFrame | None

    def product(self, settings: Settings, date: dt.date | None) -> Product:
        """Its tests and its stock, as the mathematics takes them."""
        lots, records, rows = numbered(self.name, self.records, self.inventory)
        own, names = records[records["product"] == self.name], covariates(self.terms)
        modes = modes_of(records)
        delivered, stock = own["delivery_date"].min(), None
        if rows is not None:
            repairs = {mode: own[own[FAILED + mode] > 0] for mode in modes}
            stock = stock_of(rows, records, names, settings, repairs)
            years = min(stock.age.max() / settings.ages_per_year, 200)
            delivered = pd.Timestamp(date) - pd.Timedelta(days=years * 365.25)
            if rows["delivery_date"].notna().all():
                delivered = rows["delivery_date"].min()
        unstocked, undated = lots_not_in_store(own, rows, len(lots), names, settings, date)
        seen_by = {mode: as_seen_by(mode, records, settings.accumulating) for mode in modes}
        return replace(
            self._tested(records, settings),
            stock=stock,
            first_delivery=None if pd.isna(delivered) else delivered.date(),
            lots=lots,
            unstocked=unstocked,
            undated=undated,
            modes={
                mode: self._tested(seen, settings, sparing=True) for mode, seen in seen_by.items()
            },
        )

    def _tested(
        self, records: pd.DataFrame, settings: Settings, *, sparing: bool = False
    ) -> Product:
        """With `sparing`, too few failures for the covariates are fitted against age alone."""
        names, terms = covariates(self.terms), self.terms
        tests = {
            each: link_tests(records[records["product"] == each], names, settings.accumulating)
            for each in (self.name, *self.weights)
        }
        if sparing and records["failed"].sum() < FEW_FAILURES * (len(terms) + 1):
            terms = tuple(term for term in terms if term.factors == ((AGE, 1),)) or terms
        improvement = settings.improvement.get(self.name, 0.0)
        borrowed = {old: tests[old].borrowed(w, improvement) for old, w in self.weights.items()}
        return Product(self.name, terms, tests[self.name], borrowed)
