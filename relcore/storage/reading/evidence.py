"""One product's checked rows, and how they become tests and stock that can be fitted."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from relcore.inputs.context import Context
from relcore.storage.maths.history import link_tests
from relcore.storage.maths.options import CoefficientPriors, StudyOptions
from relcore.storage.maths.product import Product
from relcore.storage.maths.study import Study
from relcore.storage.maths.terms import Term, covariates
from relcore.storage.reading.inventory import stock_of
from relcore.storage.settings import Settings


def options_of(settings: Settings, product: str) -> StudyOptions:
    prior = settings.prior
    stated = {label: (normal.mean, normal.sd) for label, normal in prior.terms.items()}
    return StudyOptions(
        age_unit=settings.age_unit,
        ages_per_year=settings.ages_per_year,
        accumulating=tuple(settings.accumulating),
        model=settings.model,
        prior=CoefficientPriors(prior.slope_sd, prior.intercept_sd, stated),
        chains=settings.chains,
        draws=settings.draws,
        horizon_years=settings.horizon_years,
        requirement=settings.requirement_of(product),
        window_years=settings.window_years,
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

    def study(self, assessment: Context) -> Study:
        """The product's analysis. Nothing is fitted until an answer is asked for."""
        settings, date = assessment.storage, assessment.date
        product, options = self.product(settings, date), options_of(settings, self.name)
        years = assessment.money.years
        return Study(product, options, assessment.seed, assessment.interval, date, years)

    def product(self, settings: Settings, date: dt.date | None) -> Product:
        name, records, rows = self.name, self.records, self.inventory
        names = covariates(self.terms)
        tests = {
            each: link_tests(records[records["product"] == each], names, settings.accumulating)
            for each in (name, *self.weights)
        }
        delivered, stock = records.loc[records["product"] == name, "delivery_date"].min(), None
        if rows is not None:
            stock = stock_of(rows, records, names, settings)
            years = min(stock.age.max() / settings.ages_per_year, 200)
            delivered = pd.Timestamp(date) - pd.Timedelta(days=years * 365.25)
            if rows["delivery_date"].notna().all():
                delivered = rows["delivery_date"].min()
        improvement = settings.improvement.get(name, 0.0)
        return Product(
            name=name,
            terms=self.terms,
            own=tests[name],
            borrowed={old: tests[old].borrowed(w, improvement) for old, w in self.weights.items()},
            stock=stock,
            first_delivery=None if pd.isna(delivered) else delivered.date(),
        )
