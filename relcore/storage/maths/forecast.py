"""Failed units in store, year by year. A unit that has failed stays failed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.storage.maths.curves import LEAST_DRAWS, ReliabilityCurve, UnitReliability
from relcore.storage.maths.history import StoredUnits

CELLS_AT_ONCE = 30_000
MOST_CELLS = 1_000_000
"""Groups × years × draws. A large inventory takes fewer draws, down to `LEAST_DRAWS`."""


@dataclass(frozen=True)
class StockForecast:
    """Years down and posterior draws across. Year 0 is the report's date."""

    expected: np.ndarray
    """Failed units, given each draw's coefficients."""
    expected_cost: np.ndarray
    failed: np.ndarray
    """Failed units, with the chance of each unit's own fate as well."""
    cost: np.ndarray
    sound: np.ndarray
    """The mean chance that a unit is sound, with the stock's groups across in place of draws."""


def draws_for(stock: StoredUnits, years: int) -> int:
    """Return how many posterior draws a forecast of this stock over so many years can afford."""
    return max(MOST_CELLS // (len(stock.quantity) * years), LEAST_DRAWS)


def survival(
    curve: ReliabilityCurve, stock: StoredUnits, ages: np.ndarray, most: int | None
) -> Iterator[tuple[slice, Iterator[np.ndarray]]]:
    """Yield blocks of groups, each with its chance of being sound after each of `ages` more.

    That is R(a + y) ÷ R(s) for age a and a last pass at age s, and it never rises with y.
    """

    def years(
        part: StoredUnits, rows: slice, before: UnitReliability, ahead: UnitReliability
    ) -> Iterator[np.ndarray]:
        passed = part.before["age"].notna().to_numpy()[rows, None]
        base = np.where(passed, np.maximum(before[rows], 1e-300), 1.0) if passed.any() else 1.0
        sound = np.where(part.known_failed[rows, None], 0.0, 1.0)
        for first in range(0, len(ages) * len(part.quantity), len(part.quantity)):
            now = ahead[first + rows.start : first + rows.stop]
            now /= base
            yield (sound := np.minimum(now, sound, out=now))

    step = max(CELLS_AT_ONCE // curve.count(most), 1)
    batch = step * max(5000 // len(curve.typical.shares) // step, 1)
    for first in range(0, len(stock.quantity), batch):
        part = stock.take(slice(first, first + batch))
        before = curve.of(part.before.fillna({"age": 0.0}), most, part.lot, part.renewed)
        lots = None if part.lot is None else np.tile(part.lot, len(ages))
        renewed = {mode: pd.concat([start] * len(ages)) for mode, start in part.renewed.items()}
        ahead = curve.of(curve.typical.aged(part.at, ages), most, lots, renewed)
        for start in range(0, len(part.quantity), step):
            rows = slice(start, min(start + step, len(part.quantity)))
            yield slice(first + start, first + rows.stop), years(part, rows, before, ahead)


def expected_failures(
    curve: ReliabilityCurve,
    stock: StoredUnits,
    ages: np.ndarray,
    most: int | None = None,
    groups: np.ndarray | None = None,
) -> np.ndarray:
    """Return Σ n (1 − R(a + y) ÷ R(s)) after each y of `ages`, with draws across.

    With `groups`, which numbers the stock's rows from 0, there is one such table for each group.
    """
    codes = np.zeros(len(stock.quantity), int) if groups is None else groups
    failed = np.zeros((codes.max() + 1, len(ages), curve.count(most)))
    for rows, years in survival(curve, stock, ages, most):
        present = np.unique(codes[rows])
        members = (codes[rows] == present[:, None]) * stock.quantity[rows]
        for year, sound in enumerate(years):
            failed[present, year] += members @ (1 - sound)
    return failed[0] if groups is None else failed


def simulate(
    curve: ReliabilityCurve, stock: StoredUnits, ages: np.ndarray, rng: np.random.Generator
) -> StockForecast:
    """Simulate one future for each posterior draw, with a binomial count for each group."""
    most = draws_for(stock, len(ages))
    count = curve.count(most)
    expected, failed = np.zeros((2, len(ages), 2, count))
    worth = np.array([np.ones(len(stock.quantity)), np.nan_to_num(stock.unit_cost)])
    by_group = np.empty((len(ages), len(stock.quantity)))
    for rows, years in survival(curve, stock, ages, most):
        quantity = stock.quantity[rows]
        single = quantity == 1
        fate = rng.random((single.sum(), count))
        left = np.repeat(quantity[~single, None].astype(np.int64), count, axis=1)
        earlier, each = np.ones(left.shape), worth[:, rows]
        whole, singles, lots = each * quantity, each[:, single], each[:, ~single]
        for year, sound in enumerate(years):
            expected[year] += whole @ (1 - sound)
            by_group[year, rows] = sound.mean(axis=1)
            if len(fate):
                failed[year] += singles @ (fate >= (sound[single] if len(left) else sound)).astype(
                    float
                )
            if len(left):
                left -= rng.binomial(left, 1 - sound[~single] / np.maximum(earlier, 1e-300))
                earlier = sound[~single]
                failed[year] += lots @ (quantity[~single, None] - left)
    return StockForecast(expected[:, 0], expected[:, 1], failed[:, 0], failed[:, 1], by_group)
