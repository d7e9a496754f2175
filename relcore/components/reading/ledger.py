"""The arrays that the settings make of a fleet's records."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from relcore.components.maths.fleet import Array, Ledger
from relcore.components.maths.shares import (
    PROJECTED_YEARS,
    ShareProjection,
    conversion_rate,
    converted,
)
from relcore.components.reading.records import (
    NO_LOT,
    Fleet,
    counted_mask,
    fitted_share,
    positions,
)
from relcore.components.settings import Purpose, Settings
from relcore.inputs.periods import Period

DAYS_A_YEAR = 365.25


def make_ledger(fleet: Fleet, settings: Settings, purpose: Purpose = "cost") -> Ledger:
    """The ledger of the removals that count for this purpose."""
    parts, records = fleet.parts, fleet.records
    lots = _lots(fleet, settings)
    hours, failures = np.zeros((2, len(records), len(lots), len(parts)))
    filled = np.ones_like(hours) if any(record.shares for record in records.values()) else None
    # With no costs, the chapter's measure is the removal rate, which is a matter of reliability.
    priced = purpose != "cost" or (parts["cost"] > 0).any()
    scored_out = settings.ruled_out(purpose if priced else "reliability")

    def cells(rows: pd.DataFrame) -> tuple[NDArray[np.bool_], tuple[NDArray, NDArray]]:
        part, lot = positions(rows["part"], parts.index), positions(rows["lot"], lot_index)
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
        if filled is not None and record.shares:
            known, where = cells(pd.DataFrame(list(record.shares), columns=["part", "lot"]))
            filled[row][where] = np.array(list(record.shares.values()))[known]
        removals = record.removals
        counts = removals["count"].to_numpy(float) * counted_mask(removals["reason"], scored_out)
        known, where = cells(removals)
        np.add.at(failures[row], where, counts[known])
    # `load` refuses removals with no hours. They arise only when two editions' inputs are mixed.
    failures[(hours if filled is None else hours * filled) == 0] = 0

    last = list(records)[-1]
    today = last.end if last else fleet.date
    fitted = (fitted_share(parts, Period.of_day(today) if today else last) > 0).astype(float)
    if closing := records[last].closing_shares:
        fitted *= pd.Series(closing).reindex(parts.index, fill_value=1.0).to_numpy()
    most = np.array([sum(record.fleet_hours.values()) for record in records.values()], float)
    mix, projection = _lot_mix(hours, lots, settings), _projection(fleet, settings)
    return Ledger(
        parts, tuple(records), lots, hours, failures, mix, fitted, most, filled, projection
    )


def _lots(fleet: Fleet, settings: Settings) -> tuple[str, ...]:
    seen = [lot for record in fleet.records.values() for lot in record.fleet_hours]
    unnamed = [NO_LOT] if NO_LOT in seen else []
    return tuple(dict.fromkeys([*unnamed, *settings.lots, *seen])) or (NO_LOT,)


def _lot_mix(hours: Array, lots: tuple[str, ...], settings: Settings) -> Array:
    if settings.lot_mix:
        mix = np.array([settings.lot_mix.get(lot, 0.0) for lot in lots])
        return np.outer(mix / mix.sum(), np.ones(hours.shape[2]))
    flown = hours.sum(axis=1) > 0
    latest = len(hours) - 1 - flown[::-1].argmax(axis=0)
    mix = hours[latest, :, np.arange(hours.shape[2])].T.copy()
    mix[-1, ~flown.any(axis=0)] = 1
    return mix / mix.sum(axis=0)


def _projection(fleet: Fleet, settings: Settings) -> ShareProjection | None:
    """Shares follow the plan where there is one, and otherwise a changeover keeps its pace."""
    closings = {p: r.closing_shares for p, r in fleet.records.items() if p and r.closing_shares}
    last = list(fleet.records)[-1]
    if last is None or last not in closings:
        return None
    if not (per_year := DAYS_A_YEAR if last.start else settings.periods_per_year):
        return None
    end = last.rank[2]
    history = pd.DataFrame(
        list(closings.values()), [(p.rank[2] - end) / per_year for p in closings]
    )
    now = history.iloc[-1]
    ahead: dict[str, np.ndarray] = {}
    for family in settings.families():
        shares = history.reindex(columns=family).dropna()
        if len(shares) < 2 or family[0] in fleet.planned_shares:
            continue
        years = shares.index.to_numpy()
        rates = [conversion_rate(years, shares[part].to_numpy()) for part in family[1:]]
        if moving := [member for member, rate in enumerate(rates, start=1) if rate > 0]:
            projected = converted(now[family].to_numpy(), moving[-1], rates[moving[-1] - 1])
            ahead |= dict(zip(family, projected.T, strict=True))
    for part, planned in fleet.planned_shares.items():
        # Months differ in length, so a step a few days late still opens the month.
        steps = (planned.index.to_numpy(float) - end - 1) / per_year - 0.02
        ahead[part] = np.append(now[part], planned)[np.searchsorted(steps, PROJECTED_YEARS)]
    known = [part for part in ahead if part in fleet.parts.index]
    if not known:
        return None
    table = np.column_stack([ahead[part] for part in known])
    return ShareProjection(
        fleet.parts.index.get_indexer(known), PROJECTED_YEARS.astype(float), table
    )
