"""Failed units in store, year by year. A unit that has failed stays failed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from relcore.storage.maths.fitting import CurveFit
from relcore.storage.maths.history import Stock
from relcore.storage.maths.typical import TypicalUnit

CELLS_AT_ONCE = 30_000
MOST_CELLS = 1_000_000
"""Groups × years × draws. A large inventory takes fewer draws, down to the least below."""
LEAST_DRAWS = 1000


@dataclass(frozen=True)
class StockForecast:
    """Years down and posterior draws across. Year 0 is the report's date."""

    expected: np.ndarray
    """Failed units, given each draw's coefficients."""
    expected_cost: np.ndarray
    failed: np.ndarray
    """Failed units, with the chance of each unit's own fate as well."""
    cost: np.ndarray


def _survival(
    fit: CurveFit, stock: Stock, typical: TypicalUnit, ages: np.ndarray, draws: np.ndarray
) -> Iterator[tuple[slice, Iterator[np.ndarray]]]:
    """Blocks of groups, each with its chance of being sound after each of `ages` more."""
    model, reliability = fit.model, fit.model.link.reliability
    passed = stock.before["age"].notna().to_numpy()
    before = model.predictors(stock.before.fillna({"age": 0.0}))
    full = np.vstack([draws.T, np.ones(len(draws))])

    def years(rows: slice, ahead: list[np.ndarray]) -> Iterator[np.ndarray]:
        base = np.ones((len(ahead[0]), len(draws)))
        base[passed[rows]] = np.maximum(reliability(before[rows][passed[rows]] @ full), 1e-300)
        sound = np.where(stock.known_failed[rows, None], 0.0, 1.0)
        for predictors in ahead:
            now = reliability(predictors @ full)
            now /= base
            yield (sound := np.minimum(now, sound, out=now))

    step = max(CELLS_AT_ONCE // len(draws), 1)
    batch = step * max(5000 // step, 1)
    for first in range(0, len(stock.quantity), batch):
        units = stock.at[first : first + batch]
        ahead = np.split(model.predictors(typical.aged(units, ages)), len(ages))
        for start in range(0, len(units), step):
            rows = slice(first + start, first + start + step)
            yield rows, years(rows, [year[start : start + step] for year in ahead])


def expected_failures(
    fit: CurveFit, stock: Stock, typical: TypicalUnit, ages: np.ndarray
) -> np.ndarray:
    """At the fit's estimate, after each of `ages` more."""
    failed = np.zeros(len(ages))
    for rows, years in _survival(fit, stock, typical, ages, fit.estimate[None]):
        failed += [stock.quantity[rows] @ (1 - sound[:, 0]) for sound in years]
    return failed


def expected_draws(
    fit: CurveFit, stock: Stock, typical: TypicalUnit, ages: np.ndarray
) -> np.ndarray:
    """Return the expected failed units after each of `ages` more, with draws across."""
    draws = fit.draws(max(MOST_CELLS // (len(stock.quantity) * 11), LEAST_DRAWS))
    failed = np.zeros((len(ages), len(draws)))
    for rows, years in _survival(fit, stock, typical, ages, draws):
        failed += [stock.quantity[rows] @ (1 - sound) for sound in years]
    return failed


def simulate(
    fit: CurveFit, stock: Stock, typical: TypicalUnit, ages: np.ndarray, rng: np.random.Generator
) -> StockForecast:
    draws = fit.draws(max(MOST_CELLS // (len(stock.quantity) * len(ages)), LEAST_DRAWS))
    expected, failed = np.zeros((2, len(ages), 2, len(draws)))
    worth = np.array([np.ones(len(stock.quantity)), np.nan_to_num(stock.unit_cost)])
    for rows, years in _survival(fit, stock, typical, ages, draws):
        quantity = stock.quantity[rows]
        single = quantity == 1
        fate = rng.random((single.sum(), len(draws)))
        left = np.repeat(quantity[~single, None].astype(np.int64), len(draws), axis=1)
        earlier, each = np.ones(left.shape), worth[:, rows]
        whole, singles, lots = each * quantity, each[:, single], each[:, ~single]
        for year, sound in enumerate(years):
            expected[year] += whole @ (1 - sound)
            if len(fate):
                failed[year] += singles @ (fate >= (sound[single] if len(left) else sound)).astype(
                    float
                )
            if len(left):
                left -= rng.binomial(left, 1 - sound[~single] / np.maximum(earlier, 1e-300))
                earlier = sound[~single]
                failed[year] += lots @ (quantity[~single, None] - left)
    return StockForecast(expected[:, 0], expected[:, 1], failed[:, 0], failed[:, 1])
