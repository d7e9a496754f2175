"""Tests and units in store, as arrays. Each is linked to the unit's last pass."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
import pandas as pd

from relcore.storage.maths.terms import AGE


def is_category(column: pd.Series) -> bool:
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

    def __len__(self) -> int:
        return len(self.tested)

    @cached_property
    def age(self) -> np.ndarray:
        return self.at[AGE].to_numpy()

    @cached_property
    def repeat(self) -> np.ndarray:
        return self.before[AGE].notna().to_numpy()

    @property
    def retested(self) -> bool:
        return bool(self.repeat.any() or self.spent.any())

    @property
    def counts(self) -> np.ndarray:
        """How many tests each row counts for."""
        return self.tested * self.weight

    def take(self, rows: np.ndarray) -> Inspections:
        return Inspections(*(getattr(self, field.name)[rows] for field in fields(self)))

    def to_first_failure(self) -> Inspections:
        return self.take(~self.spent) if self.spent.any() else self

    def unlinked(self) -> Inspections:
        """Every test as if it were of a unit never tested before."""
        return replace(self, before=self.before.assign(age=np.nan), spent=np.zeros_like(self.spent))

    def borrowed(self, weight: float, improvement: float) -> Inspections:
        return replace(self, weight=self.weight * weight, shift=self.shift + np.log1p(-improvement))


def join(histories: Sequence[Inspections]) -> Inspections:
    histories = [history for history in histories if len(history)] or histories[:1]
    starts = np.cumsum([0] + [history.unit.max(initial=0) + 1 for history in histories])
    histories = [
        replace(history, unit=history.unit + start)
        for history, start in zip(histories, starts, strict=False)
    ]
    parts = {
        field.name: [getattr(h, field.name) for h in histories] for field in fields(Inspections)
    }
    return Inspections(
        pd.concat(parts.pop("at"), ignore_index=True),
        pd.concat(parts.pop("before"), ignore_index=True),
        **{name: np.concatenate(arrays) for name, arrays in parts.items()},
    )


def link_tests(
    records: pd.DataFrame, covariates: Sequence[str], accumulating: Collection[str] = ()
) -> Inspections:
    """From rows of age, tested, failed and covariates, with a serial and test_date if known."""
    records = records.assign(
        serial=records.get("serial", pd.Series(index=records.index, dtype=object)),
        test_date=records.get("test_date", pd.Series(index=records.index, dtype="M8[s]")),
        age=records[AGE].astype(float),
    )
    order = [AGE, "test_date", "serial", *covariates, "tested", "failed"]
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
    )


@dataclass(frozen=True)
class Stock:
    """Groups of like units in store."""

    at: pd.DataFrame
    """Age and covariates at the report's date; a covariate that is not known is missing."""
    before: pd.DataFrame
    """The same at the last pass; the age is missing if there was none."""
    quantity: np.ndarray
    unit_cost: np.ndarray
    """Missing where none is given."""
    known_failed: np.ndarray

    @property
    def units(self) -> float:
        return float(self.quantity.sum())

    @property
    def age(self) -> np.ndarray:
        return self.at[AGE].to_numpy()

    @property
    def priced(self) -> bool:
        return not np.isnan(self.unit_cost).any()
