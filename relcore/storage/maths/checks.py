"""Posterior predictive checks: the failures seen in each group of tests, against the fit's."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.special import betaincinv

from relcore.storage.maths.curves import WHOLE, FailureChances, ReliabilityCurve
from relcore.storage.maths.fitting import CurveFit, tails
from relcore.storage.maths.history import Inspections, is_category
from relcore.storage.maths.terms import AGE

DRAWS, HELD_OUT_DRAWS = 600, 2000
ROWS_AT_ONCE = 128
ALL, YEAR = "all tests", "year of test"


@dataclass(frozen=True)
class Grouping:
    """A division of the tests into groups, for a predictive check."""

    codes: np.ndarray
    """Each test's group, counted from 0 with none empty."""
    labels: list[str | tuple[float, float]]
    """Each group's level, or the least and greatest of its values."""
    centres: np.ndarray

    @classmethod
    def whole(cls, tests: Inspections) -> Grouping:
        """Return one group of all the tests."""
        return cls(np.zeros(len(tests), dtype=int), [ALL], np.array([np.nan]))

    @classmethod
    def by_level(cls, column: pd.Series) -> Grouping:
        """Return a group for each level of a category."""
        codes, levels = pd.factorize(column, sort=True)
        return cls(codes, [str(level) for level in levels], np.full(len(levels), np.nan))

    @classmethod
    def by_value(cls, values: np.ndarray, tested: np.ndarray, *, even: bool) -> Grouping:
        """Return a group for each of a few values, or bands of even width or of equal numbers."""
        band = values
        if len(np.unique(values)) > 12:
            count = int(np.clip(tested.sum() // 40, 3, 10 if even else 7))
            edges = np.linspace(values.min(), values.max(), count + 1)
            edges = edges if even else np.quantile(values, np.linspace(0, 1, count + 1))
            band = np.digitize(values, edges[1:-1], right=True)
        codes = np.unique(band, return_inverse=True)[1]
        ends = pd.Series(values).groupby(codes).agg(["min", "max"]).to_numpy()
        labels: list[str | tuple[float, float]] = [(a, b) for a, b in ends]
        return cls(codes, labels, np.bincount(codes, values * tested) / np.bincount(codes, tested))


def groupings(tests: Inspections) -> dict[str, Grouping]:
    """Return the tests grouped as a whole, by age, by each covariate and by year."""
    found = {ALL: Grouping.whole(tests)}
    for name, column in tests.at.items():
        found[str(name)] = (
            Grouping.by_level(column)
            if is_category(column)
            else Grouping.by_value(column.to_numpy(), tests.tested, even=name == AGE)
        )
    if not np.isnat(tests.date).any():
        found[YEAR] = Grouping.by_level(pd.Series(tests.date.astype("M8[Y]").astype(int) + 1970))
    return found


def share_interval(events: np.ndarray, trials: np.ndarray, interval: float) -> list[np.ndarray]:
    """Return Jeffreys' interval for a proportion: quantiles of Beta(x + ½, n − x + ½)."""
    low, high = (betaincinv(events + 0.5, trials - events + 0.5, q) for q in tails(interval))
    return [np.where(events == 0, 0.0, low), np.where(events == trials, 1.0, high)]


def predictive_check(
    fits: Mapping[str, CurveFit],
    tests: Inspections,
    by: dict[str, Grouping],
    interval: float,
    rng: np.random.Generator,
) -> pd.DataFrame:
    """Compare each group's failures with those simulated from the posterior.

    A grouping's `p_value` is the share of draws whose simulated χ² = Σ (f − e)² ÷ variance is
    at least the observed one (Gelman, Meng and Stern, 1996).
    """
    starts = np.cumsum([0] + [len(grouping.labels) for grouping in by.values()])
    groups = np.concatenate([g.codes + at for g, at in zip(by.values(), starts, strict=False)])
    members = sparse.csc_array(
        (np.ones(len(groups)), (groups, np.tile(np.arange(len(tests)), len(by))))
    )
    expected, replicated = _replicate(fits, tests, members, rng, DRAWS)
    tested, failed = members @ tests.tested, members @ tests.failed
    variance = np.maximum(expected * (1 - expected / tested[:, None]), 1e-9)
    excess = ((replicated - expected) ** 2 - (failed[:, None] - expected) ** 2) / variance
    p_values = (np.add.reduceat(excess, starts[:-1]) >= -1e-9).mean(axis=1)
    low, high = np.quantile(replicated, tails(interval), axis=1, method="inverted_cdf")
    passed_low, passed_high = share_interval(tested - failed, tested, interval)
    return pd.DataFrame(
        {
            "by": np.repeat(list(by), np.diff(starts)),
            "group": [label for grouping in by.values() for label in grouping.labels],
            "centre": np.concatenate([grouping.centres for grouping in by.values()]),
            "tested": tested,
            "failed": failed,
            "expected": expected.mean(axis=1),
            "expected_low": low,
            "expected_high": high,
            "p_value": np.repeat(p_values, np.diff(starts)),
            "passed": 1 - failed / tested,
            "passed_low": passed_low,
            "passed_high": passed_high,
        }
    )


def held_out_check(
    fit: CurveFit, tests: Inspections, interval: float, rng: np.random.Generator
) -> pd.Series:
    """Compare the failures in tests that the fit has not seen with those that it predicts."""
    members = sparse.csc_array(np.ones((1, len(tests))))
    expected, totals = _replicate({WHOLE: fit}, tests, members, rng, HELD_OUT_DRAWS)[:, 0]
    seen = tests.failed.sum()
    found = {"tested": tests.tested.sum(), "failed": seen, "expected": expected.mean()}
    return pd.Series(found | against_prediction(seen, totals, interval))


def against_prediction(seen: float, totals: np.ndarray, interval: float) -> dict[str, float]:
    """Return the interval of simulated totals, and the two-sided chance of one as far as `seen`."""
    low, high = np.quantile(totals, tails(interval), method="inverted_cdf")
    tail = (min((totals <= seen).sum(), (totals >= seen).sum()) + 1) / (len(totals) + 1)
    return {"expected_low": low, "expected_high": high, "p_value": min(2 * tail, 1.0)}


def outside(checks: pd.Series | pd.DataFrame) -> Any:
    """Return whether the failures missed their interval, in one check or in each of a table."""
    failed = checks["failed"]
    return (failed < checks["expected_low"]) | (failed > checks["expected_high"])


def curve_failures(curve: ReliabilityCurve, tests: Inspections) -> np.ndarray:
    """Return the failures that each row of tests would have, were all its units typical.

    The predictive check uses each unit's own covariates, so it cannot see that the curve which is
    drawn, and whose crossing is reported, has left the observations.
    """
    ages = np.linspace(0, tests.age.max(), 41)
    sound = curve.at(ages).mean(axis=1)
    before = np.where(tests.repeat, np.interp(tests.before[AGE].fillna(0), ages, sound), 1)
    passing = np.interp(tests.age, ages, sound) / np.maximum(before, 1e-300)
    return tests.tested * np.maximum(1 - passing, 0)


def _replicate(
    fits: Mapping[str, CurveFit],
    tests: Inspections,
    members: sparse.csc_array,
    rng: np.random.Generator,
    most: int,
) -> np.ndarray:
    """Expected and simulated failures, each with groups down and draws across."""
    chances = FailureChances(fits, tests, most)
    totals = np.zeros((2, members.shape[0], chances[:1].shape[1]))
    for start in range(0, len(tests), ROWS_AT_ONCE):
        rows = slice(start, start + ROWS_AT_ONCE)
        chance = chances[rows]
        tested, block = tests.tested[rows, None], members[:, rows]
        totals[0] += block @ (tested * chance)
        if (tested == 1).all():
            totals[1] += block @ (rng.random(chance.shape) < chance)
        else:
            totals[1] += block @ rng.binomial(tested.astype(np.int64), chance)
    return totals
