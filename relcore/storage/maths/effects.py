"""Reliability against each covariate, and against age with no curve assumed."""

from __future__ import annotations

import numpy as np
import pandas as pd

from relcore.storage.maths.curves import ReliabilityCurve
from relcore.storage.maths.fitting import tails
from relcore.storage.maths.history import Inspections
from relcore.storage.maths.terms import AGE

UNITS, POINTS, DRAWS = 80, 13, 500
LIFE_TABLE_BANDS = 8


def covariate_effects(curve: ReliabilityCurve, tests: Inspections, interval: float) -> pd.DataFrame:
    """Return the mean reliability of the units tested, had all had one value of a covariate."""
    steps = (np.arange(UNITS) + 0.5) / UNITS * tests.counts.sum()
    picked = np.searchsorted(np.cumsum(tests.counts), steps)
    units, levels, parts = tests.at.iloc[picked], curve.typical.levels, []
    for name in (str(name) for name in tests.at if name != AGE):
        column = tests.at[name]
        values = (
            np.array(sorted(levels[name]), dtype=object)
            if name in levels
            else np.unique(np.linspace(column.min(), column.max(), POINTS))
        )
        copies = units.iloc[np.tile(np.arange(UNITS), len(values))]
        copies = copies.assign(**{name: np.repeat(values, UNITS)})
        sound = curve.of(copies, DRAWS, np.tile(tests.lot[picked], len(values)))[:]
        mean = sound.reshape(len(values), UNITS, -1).mean(axis=1)
        low, high = np.quantile(mean, tails(interval), axis=1)
        place = {"level": values, "value": np.nan} if name in levels else {"value": values}
        band = {"reliability": mean.mean(axis=1), "low": low, "high": high}
        parts.append(pd.DataFrame({"covariate": name, "level": None, **place, **band}))
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()


def life_table(tests: Inspections) -> pd.DataFrame:
    """Return reliability from retests, with a failure rate constant only within bands of age.

    The rates maximise the interval-censored likelihood, by the EM algorithm.
    """
    since = tests.before[AGE].fillna(0.0).to_numpy()
    # Bands end at ages that were tested, since only there do the tests pin reliability down.
    ages = np.unique(tests.age)
    ends = np.searchsorted(ages, np.linspace(0, ages[-1], LIFE_TABLE_BANDS + 1)[1:-1])
    edges = np.unique(np.r_[0.0, ages[ends], ages[-1]])
    exposure = np.diff(np.clip(edges, since[:, None], tests.age[:, None]), axis=1)
    at_risk = np.maximum(tests.tested @ exposure, 1e-300)
    failing = (tests.failed > 0) & (tests.age > since)
    spells, failures = exposure[failing], tests.failed[failing]
    rates = np.full(len(at_risk), failures.sum() / max(at_risk.sum(), 1e-300))
    for _ in range(500):
        rates = rates * ((failures / -np.expm1(-spells @ rates)) @ spells) / at_risk
    return pd.DataFrame({AGE: edges[1:], "reliability": np.exp(-np.cumsum(rates * np.diff(edges)))})
