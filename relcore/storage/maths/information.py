"""What tests tell about one answer: which to run next, and how much came from a predecessor."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.storage.maths.fitting import CurveFit
from relcore.storage.maths.history import Inspections, StoredUnits
from relcore.storage.maths.models import failure_chance

AGE_BANDS = 8
BATCHES = 10


def _scores(fit: CurveFit, at: np.ndarray, before: np.ndarray, repeat: np.ndarray) -> np.ndarray:
    """Rows v such that v vᵀ is the Fisher information of each test."""
    link, full = fit.model.link, np.append(fit.estimate, 1.0)

    def log_slope(rows: np.ndarray) -> np.ndarray:
        return rows[:, :-1] * link.pass_score(rows @ full)[:, None]

    slope = log_slope(at)
    slope[repeat] -= log_slope(before)
    chance = failure_chance(link, at @ full, before @ full, repeat)
    return slope * np.sqrt((1 - chance) / np.where(chance > 1e-12, chance, np.inf))[:, None]


def information_shares(
    fit: CurveFit, sources: Mapping[str, Inspections], unit: pd.DataFrame
) -> dict[str, float]:
    """Return each source's share of what the tests tell about the reliability of `unit`.

    The variance of its η is cᵀ Σ c, and Σ⁻¹ is a sum over sources, so cᵀ Σ Iₖ Σ c splits it.
    """
    direction = fit.covariance @ fit.model.predictors(unit)[0, :-1]
    parts = {}
    for name, tests in sources.items():
        scores = _scores(fit, *fit.model.test_predictors(tests), tests.repeat)
        parts[name] = float(tests.counts @ (scores @ direction) ** 2)
    if not sum(parts.values()):
        parts = {name: float(tests.counts.sum()) for name, tests in sources.items()}
    return {name: part / sum(parts.values()) for name, part in parts.items()}


@dataclass(frozen=True)
class AgeAllocation:
    """Further tests, placed at the ages where they tell most."""

    tests: int
    by_age: Mapping[tuple[float, float], int]
    """Tests in each band of ages, youngest first."""
    narrowing: float
    """The share of the range that these tests are expected to remove."""


def budgets(tests_so_far: float) -> list[int]:
    """Return round numbers of tests, up to about as many as there have been."""
    steps = [step * 10**power for power in range(1, 9) for step in (1, 2, 5)]
    return [step for step in steps if step <= max(tests_so_far, 100)][-5:]


def plan_tests(
    fit: CurveFit, supply: StoredUnits, unit: pd.DataFrame, totals: Sequence[int]
) -> list[AgeAllocation]:
    """Add tests, a batch at a time, wherever they most reduce the variance of η at `unit`."""
    model, repeat = fit.model, supply.before["age"].notna().to_numpy()
    scores = _scores(
        fit, model.predictors(supply.at), model.predictors(supply.before[repeat]), repeat
    )
    quantity = np.where(supply.known_failed, 0, supply.quantity)
    edges = np.linspace(supply.age.min(), supply.age.max(), AGE_BANDS + 1)
    band = np.digitize(supply.age, edges[1:-1])
    members = [rows for b in range(AGE_BANDS) if (rows := (band == b) & (quantity > 0)).any()]
    spans = [(float(supply.age[rows].min()), float(supply.age[rows].max())) for rows in members]
    left = np.array([quantity[rows].sum() for rows in members])
    each = np.array([scores[r].T * (quantity[r] / quantity[r].sum()) @ scores[r] for r in members])
    target = model.predictors(unit)[0, :-1]
    precision = np.linalg.pinv(fit.covariance)

    def variance(information: np.ndarray) -> float:
        return float(target @ np.linalg.lstsq(information, target)[0])

    start, chosen, plans = variance(precision), np.zeros(len(members), dtype=int), []
    for total in (total for total in totals if total <= quantity.sum() and start > 0):
        batch = max((total - chosen.sum()) // BATCHES, 1)
        while (wanted := min(batch, total - chosen.sum())) > 0:
            sizes, now = np.minimum(wanted, left - chosen).astype(int), variance(precision)
            added = precision + sizes[:, None, None] * each
            after = np.linalg.pinv(added, hermitian=True) @ target @ target
            gains = np.where(sizes > 0, (now - after) / np.maximum(sizes, 1), -np.inf)
            best = int(np.argmax(gains))
            precision = added[best]
            chosen[best] += sizes[best]
        by_age = {span: int(count) for span, count in zip(spans, chosen, strict=True) if count}
        plans.append(
            AgeAllocation(total, by_age, max(1 - (variance(precision) / start) ** 0.5, 0.0))
        )
    return plans
