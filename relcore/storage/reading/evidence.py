"""One product's checked rows, and how they become tests and stock that can be fitted."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from relcore.storage.maths.history import link_tests
from relcore.storage.maths.product import Product
from relcore.storage.maths.terms import Term, covariates
from relcore.storage.reading.inventory import stock_of
from relcore.storage.settings import Settings


@dataclass(frozen=True)
class Evidence:
    name: str
    terms: tuple[Term, ...]
    weights: Mapping[str, float]
    """Of each predecessor that it borrows from."""
    records: pd.DataFrame
    """Its own and those predecessors'."""
    inventory: pd.DataFrame | None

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
