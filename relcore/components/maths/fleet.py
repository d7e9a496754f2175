"""A fleet's records as they were read, and the arrays that the settings make of them."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from relcore.components.settings import Settings
from relcore.inputs.periods import Period

Array = NDArray[np.float64]

NO_LOT = ""
NO_REASON = "No reason given"


@dataclass(frozen=True)
class PeriodRecord:
    fleet_hours: Mapping[str, float]
    """By lot."""
    part_hours: pd.DataFrame | None
    """part, lot, hours; None where the fleet's hours are every part's."""
    removals: pd.DataFrame
    """part, lot, reason, count."""


@dataclass(frozen=True)
class Fleet:
    parts: pd.DataFrame
    """The parts table, in the order of its names and indexed by them."""
    records: Mapping[Period | None, PeriodRecord]
    """In order of time. Totals with no period are under None."""
    date: dt.date | None
    unit: str = "flight hours"
    forecast_hours: pd.Series | None = None

    @staticmethod
    def no_record() -> dict[Period | None, PeriodRecord]:
        removals = pd.DataFrame(columns=["part", "lot", "reason", "count"])
        return {None: PeriodRecord({}, None, removals)}


@dataclass(frozen=True)
class Ledger:
    """Hours and counted failures, as periods by lots by parts."""

    parts: pd.DataFrame
    periods: tuple[Period | None, ...]
    lots: tuple[str, ...]
    hours: Array
    failures: Array
    share: Array
    """Each lot's share of each part's coming hours; all 0 for a part that is not fitted now."""
    most_hours: Array
    """By period. A running total that skipped periods adds more than the fleet can have run."""

    @cached_property
    def quantity(self) -> Array:
        return self.parts["quantity"].to_numpy(float)

    @cached_property
    def cost(self) -> Array:
        return np.nan_to_num(self.parts["cost"].to_numpy(float))

    @cached_property
    def priced(self) -> bool:
        return bool((self.cost * self.share).any())

    @cached_property
    def fleet_hours(self) -> Array:
        """By period: those of the part that ran longest."""
        return np.minimum(self.hours.sum(axis=1).max(axis=1), self.most_hours)

    @cached_property
    def latest_hours(self) -> Array:
        """Each part's hours in the last period in which the fleet ran."""
        flown = np.flatnonzero(self.fleet_hours)
        last = flown[-1] if len(flown) else -1
        return np.minimum(self.hours[last].sum(axis=0), self.most_hours[last])


def make_ledger(fleet: Fleet, settings: Settings) -> Ledger:
    parts, records = fleet.parts, fleet.records
    lots = _lots(fleet, settings)
    hours, failures = np.zeros((2, len(records), len(lots), len(parts)))
    scored_out = {fold(reason) for reason in settings.scored_out}

    def cells(rows: pd.DataFrame) -> tuple[NDArray[np.bool_], tuple[NDArray, NDArray]]:
        part, lot = _positions(rows["part"], parts.index), _positions(rows["lot"], lot_index)
        known = (part >= 0) & (lot >= 0)
        return known, (lot[known], part[known])

    lot_index = pd.Index(lots, dtype=object)
    for row, (period, record) in enumerate(records.items()):
        if record.part_hours is None or settings.missing == "no_failures":
            by_lot = np.array([record.fleet_hours.get(lot, 0.0) for lot in lots])
            hours[row] = np.outer(by_lot, fitted_share(parts, period))
        if record.part_hours is not None:
            known, where = cells(record.part_hours)
            hours[row][where] = record.part_hours["hours"].to_numpy(float)[known]
        counts = record.removals["count"].to_numpy(float)
        if scored_out:
            codes, reasons = pd.factorize(record.removals["reason"].to_numpy(object))
            counts = counts * np.array([fold(r) not in scored_out for r in reasons])[codes]
        known, where = cells(record.removals)
        np.add.at(failures[row], where, counts[known])
    # `load` refuses removals with no hours. They arise only when two editions' inputs are mixed.
    failures[hours == 0] = 0

    last = list(records)[-1]
    today = last.end if last else fleet.date
    now = Period.of_day(today) if today else last
    share = _lot_shares(hours, lots, settings) * (fitted_share(parts, now) > 0)
    most = np.array([sum(record.fleet_hours.values()) for record in records.values()], float)
    return Ledger(parts, tuple(records), lots, hours, failures, share, most)


def _positions(names: pd.Series, index: pd.Index) -> NDArray[np.intp]:
    return index.get_indexer(pd.Index(names.to_numpy(object), dtype=object, copy=False))


def fold(text: str) -> str:
    """A reason or a class, whatever its case, spaces, hyphens or underscores."""
    return " ".join(text.casefold().replace("_", " ").replace("-", " ").split())


def _lots(fleet: Fleet, settings: Settings) -> tuple[str, ...]:
    seen = [lot for record in fleet.records.values() for lot in record.fleet_hours]
    unnamed = [NO_LOT] if NO_LOT in seen else []
    return tuple(dict.fromkeys([*unnamed, *settings.lots, *seen])) or (NO_LOT,)


def fitted_share(parts: pd.DataFrame, period: Period | None) -> Array:
    """The share of a period's days on which each part was fitted."""
    if period is None:
        return np.ones(len(parts))
    _, start, end = period.rank
    first = np.maximum(parts["first_day"].to_numpy(float), start)
    last = np.minimum(parts["last_day"].to_numpy(float), end)
    return np.maximum(last - first + 1, 0) / (end - start + 1)


def _lot_shares(hours: Array, lots: tuple[str, ...], settings: Settings) -> Array:
    if settings.lot_mix:
        mix = np.array([settings.lot_mix.get(lot, 0.0) for lot in lots])
        return np.outer(mix / mix.sum(), np.ones(hours.shape[2]))
    flown = hours.sum(axis=1) > 0
    latest = len(hours) - 1 - flown[::-1].argmax(axis=0)
    mix = hours[latest, :, np.arange(hours.shape[2])].T.copy()
    mix[-1, ~flown.any(axis=0)] = 1
    return mix / mix.sum(axis=0)
