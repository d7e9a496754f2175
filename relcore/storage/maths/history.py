"""Tests and units in store, as arrays. Each is linked to the unit's last pass."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import numpy as np
import pandas as pd

from relcore.storage.maths.terms import AGE

LOT, NO_LOT = "lot:", -1
"""The column that holds a lot's number, under a name that no term can have; and no known lot."""


def is_category(column: pd.Series) -> bool:
    """Return whether a column holds names, and not numbers."""
    return not pd.api.types.is_numeric_dtype(column)


@dataclass(frozen=True)
class Inspections:
    """Rows of tests, in an order that does not depend on the order of the user's rows."""

    at: pd.DataFrame
    """Age and covariates at the test."""
    before: pd.DataFrame
    """The same at the unit's last pass; the age is missing for a first test."""
    tested: np.ndarray
    failed: np.ndarray
    date: np.ndarray
    unit: np.ndarray
    """A number shared by the tests of one serial."""
    spent: np.ndarray
    """The unit had already failed an earlier test."""
    weight: np.ndarray
    """1 for a product's own tests, and the stated weight for borrowed ones."""
    shift: np.ndarray
    """Added to the linear predictor: minus the improvement over a predecessor."""
    lot: np.ndarray
    """Each test's place among the product's lots."""

    def __len__(self) -> int:
        return len(self.tested)

    @cached_property
    def age(self) -> np.ndarray:
        """Each row's age."""
        return self.at[AGE].to_numpy()

    @cached_property
    def repeat(self) -> np.ndarray:
        """Whether each test follows an earlier one of the same unit."""
        return self.before[AGE].notna().to_numpy()

    @property
    def retested(self) -> bool:
        """Whether any unit was tested more than once."""
        return bool(self.repeat.any() or self.spent.any())

    @property
    def counts(self) -> np.ndarray:
        """How many tests each row counts for."""
        return self.tested * self.weight

    def take(self, rows: np.ndarray) -> Inspections:
        """Return the tests in `rows`."""
        return Inspections(*(getattr(self, each.name)[rows] for each in fields(self)))

    def to_first_failure(self) -> Inspections:
        """Return the tests without those that follow a unit's first failure."""
        return self.take(~self.spent) if self.spent.any() else self

    def unlinked(self) -> Inspections:
        """Return every test as if it were of a unit never tested before."""
        return replace(self, before=self.before.assign(age=np.nan), spent=np.zeros_like(self.spent))

    def borrowed(self, weight: float, improvement: float) -> Inspections:
        """Return the tests as a new design counts them: weighted, and with η + ln(1 − gain)."""
        return replace(self, weight=self.weight * weight, shift=self.shift + np.log1p(-improvement))


def join(histories: Sequence[Inspections]) -> Inspections:
    """Return several products' tests as one history, with their units kept apart."""
    histories = [history for history in histories if len(history)] or histories[:1]
    starts = np.cumsum([0] + [history.unit.max(initial=0) + 1 for history in histories])
    histories = [
        replace(history, unit=history.unit + start)
        for history, start in zip(histories, starts, strict=False)
    ]
    parts = {each.name: [getattr(h, each.name) for h in histories] for each in fields(Inspections)}
    return Inspections(
        pd.concat(parts.pop("at"), ignore_index=True),
        pd.concat(parts.pop("before"), ignore_index=True),
        **{name: np.concatenate(arrays) for name, arrays in parts.items()},
    )


def link_tests(
    records: pd.DataFrame, covariates: Sequence[str], accumulating: Collection[str] = ()
) -> Inspections:
    """Link each test to its unit's last, from rows of age, tested, failed and covariates.

    The rows may also have a serial, a test_date and a lot.
    """
    records = records.assign(
        serial=records.get("serial", pd.Series(index=records.index, dtype=object)),
        test_date=records.get("test_date", pd.Series(index=records.index, dtype="M8[s]")),
        age=records[AGE].astype(float),
        **{LOT: records.get(LOT, NO_LOT)},
    )
    order = [AGE, "test_date", "serial", *covariates, "tested", "failed", LOT]
    records = records.sort_values(order).reset_index(drop=True)
    unit = pd.factorize(records["serial"])[0]
    unit = np.where(unit < 0, unit.max(initial=0) + 1 + np.arange(len(unit)), unit)
    at = records[[AGE, *covariates]]
    before = at.copy()
    for name in at:
        if is_category(at[name]):
            continue
        earlier = at[name].groupby(unit).shift()
        # A running total, such as hours carried, was smaller at the last pass. Anything else
        # describes the whole spell since then.
        if name == AGE:
            before[name] = earlier
        elif name in accumulating or not (earlier > at[name]).any():
            before[name] = np.fmin(earlier, at[name])
    failed = records["failed"].astype(float)
    return Inspections(
        at=at,
        before=before,
        tested=records["tested"].to_numpy(float),
        failed=failed.to_numpy(),
        date=records["test_date"].to_numpy("M8[D]"),
        unit=unit,
        spent=(failed.groupby(unit).cumsum() > failed).to_numpy(),
        weight=np.ones(len(records)),
        shift=np.zeros(len(records)),
        lot=records[LOT].to_numpy(int),
    )


@dataclass(frozen=True)
class StoredUnits:
    """Groups of like units in store."""

    at: pd.DataFrame
    """Age and covariates at the report's date; a covariate that is not known is missing."""
    before: pd.DataFrame
    """The same at the last pass; the age is missing if there was none."""
    quantity: np.ndarray
    unit_cost: np.ndarray
    """Missing where none is given."""
    known_failed: np.ndarray
    lot: np.ndarray | None = None
    renewed: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    """For a failure mode, the age and running totals at its last repair; zeros if it had none."""

    @classmethod
    def untested(
        cls, at: pd.DataFrame, quantity: float, lot: np.ndarray | None = None
    ) -> StoredUnits:
        """Return groups of unpriced units that have no last pass."""
        ones = np.ones(len(at))
        before = at.assign(**{str(name): np.nan for name in at if not is_category(at[name])})
        return cls(at, before, quantity * ones, np.nan * ones, ones < 0, lot)

    def take(self, rows: np.ndarray | slice) -> StoredUnits:
        """Return the groups in `rows`."""
        return StoredUnits(
            self.at.iloc[rows],
            self.before.iloc[rows],
            self.quantity[rows],
            self.unit_cost[rows],
            self.known_failed[rows],
            None if self.lot is None else self.lot[rows],
            {mode: start.iloc[rows] for mode, start in self.renewed.items()},
        )

    @property
    def units(self) -> float:
        """The number of units."""
        return float(self.quantity.sum())

    @property
    def age(self) -> np.ndarray:
        """Each row's age."""
        return self.at[AGE].to_numpy()

    @property
    def mean_age(self) -> float:
        """The mean age of a unit."""
        return float(np.average(self.age, weights=self.quantity))

    @property
    def mean_cost(self) -> float:
        """The mean cost of a unit, which is missing unless all are priced."""
        return float(np.average(self.unit_cost, weights=self.quantity))

    @property
    def priced(self) -> bool:
        """Whether every unit has a cost."""
        return not np.isnan(self.unit_cost).any()
