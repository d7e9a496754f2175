"""The typical unit, for which curves are drawn, and how any unit's covariates move as it ages."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.storage.maths.design import LevelMix, level_shares
from relcore.storage.maths.history import Inspections, StoredUnits, is_category
from relcore.storage.maths.terms import AGE

MOST_COMBINATIONS = 128


def _combined(units: pd.DataFrame, counts: np.ndarray) -> tuple[pd.DataFrame, np.ndarray]:
    """The distinct rows and their shares. Too many are cut to a systematic sample."""
    if units.columns.empty:
        return pd.DataFrame(index=[0]), np.ones(1)
    totals = pd.Series(counts, units.index).groupby([units[name] for name in units]).sum()
    shares = totals.to_numpy() / totals.sum()
    if len(shares) > MOST_COMBINATIONS:
        steps = (np.arange(MOST_COMBINATIONS) + 0.5) / MOST_COMBINATIONS
        picked = np.bincount(np.searchsorted(np.cumsum(shares), steps), minlength=len(shares))
        shares = picked / MOST_COMBINATIONS
    return totals.index.to_frame(index=False)[shares > 0].astype(object), shares[shares > 0]


@dataclass(frozen=True)
class TypicalUnit:
    """A unit with the mean of each number, picked at random from the mix of levels."""

    means: Mapping[str, float]
    """Of age and each numeric covariate, over the units tested."""
    categories: tuple[str, ...]
    rates: Mapping[str, float]
    """How much each accumulating covariate gains in one unit of age."""
    levels: Mapping[str, Collection[str]]
    """Those that have been tested."""
    combinations: pd.DataFrame
    shares: np.ndarray
    """The combinations of levels that it may have, and the chance of each."""
    mixes: Mapping[str, LevelMix] = field(default_factory=dict)
    """For the categories in which it is not the tested mix."""

    @classmethod
    def of(cls, tests: Inspections, accumulating: Collection[str]) -> TypicalUnit:
        """Return the typical unit of these tests. A running total grows at its slope on age."""
        share = tests.counts / tests.counts.sum()
        categories = tuple(name for name in tests.at if is_category(tests.at[name]))
        means = {n: float(share @ tests.at[n].to_numpy()) for n in tests.at if n not in categories}
        older = tests.age - means[AGE]
        rates = {}
        for name in (name for name in means if name in accumulating):
            if np.ptp(tests.age) > 0.05 * tests.age.max():
                rate = (share * older) @ tests.at[name].to_numpy() / (share @ older**2)
            else:
                rate = means[name] / means[AGE] if means[AGE] else 0.0
            rates[name] = max(float(rate), 0.0)
        names = [str(name) for name in categories]
        levels = {name: set(tests.at[name]) for name in names}
        return cls(means, categories, rates, levels, *_combined(tests.at[names], share))

    def like(self, units: pd.DataFrame, counts: np.ndarray) -> TypicalUnit:
        """Return it with the categories and fixed covariates of these units, where given."""
        means, mixes = dict(self.means), {}
        for name in (str(name) for name in units if name != AGE and name not in self.rates):
            given = units[name].notna().to_numpy()
            if given.any() and name in self.categories:
                mixes[name] = LevelMix(
                    tuple(level_shares(units[[name]][given], counts[given])[name].items())
                )
            elif given.any():
                means[name] = float(np.average(units[name][given], weights=counts[given]))
        if (known := units[list(mixes)].notna().all(axis=1).to_numpy()).any():
            units, counts = units[known], counts[known]
        spread, owner, share = self.spread(units)
        combinations, shares = _combined(spread[list(self.categories)], counts[owner] * share)
        return replace(self, means=means, mixes=mixes, combinations=combinations, shares=shares)

    def spread(self, units: pd.DataFrame) -> tuple[pd.DataFrame, np.ndarray, np.ndarray]:
        """Replace each unit whose level is unknown or untested by a row for each level in the mix.

        The rows come with the unit and the share of each, so that probabilities can be averaged.
        """
        names = np.array(self.categories, dtype=object)
        unknown = np.array([~units[name].isin(self.levels[name]).to_numpy() for name in names])
        if not unknown.any():
            return units, np.arange(len(units)), np.ones(len(units))
        patterns, pattern_of = np.unique(unknown.T, axis=0, return_inverse=True)
        frames, owners, shares = [], [], []
        for place, pattern in enumerate(patterns):
            rows = np.flatnonzero(pattern_of.ravel() == place)
            mix, share = _combined(self.combinations[list(names[pattern])], self.shares)
            owners.append(np.repeat(rows, len(share)))
            shares.append(np.tile(share, len(rows)))
            filled = {str(name): np.tile(mix[name].to_numpy(), len(rows)) for name in mix}
            frames.append(units.iloc[owners[-1]].assign(**filled))
        order = np.argsort(owner := np.concatenate(owners), kind="stable")
        return pd.concat(frames).iloc[order], owner[order], np.concatenate(shares)[order]

    def at(self, ages: ArrayLike) -> pd.DataFrame:
        """Return a typical unit's covariates at each of these ages."""
        age = np.atleast_1d(np.asarray(ages, dtype=float))
        units = {name: np.full(len(age), mean) for name, mean in self.means.items()}
        for name, rate in self.rates.items():
            units[name] = np.maximum(units[name] + rate * (age - self.means[AGE]), 0)
        levels = {name: np.full(len(age), self.mixes.get(name), object) for name in self.categories}
        return pd.DataFrame({**units, AGE: age, **levels})

    def aged(self, units: pd.DataFrame, by: np.ndarray) -> pd.DataFrame:
        """Return a copy of the units for each of the ages in `by`, that much older."""
        copies = {name: np.tile(units[name].to_numpy(), len(by)) for name in units}
        for name, rate in {AGE: 1.0, **self.rates}.items():
            copies[name] = copies[name] + np.repeat(rate * by, len(units))
        return pd.DataFrame(copies)

    def completed(self, stock: StoredUnits) -> StoredUnits:
        """Fill in the covariates that the inventory lacks, now and at each last pass."""
        at, typical = stock.at.copy(), self.at(stock.age)
        since = (at[AGE] - stock.before[AGE]).clip(lower=0)
        for name in self.means:
            if name in self.rates:
                at[name] = at[name].fillna(stock.before[name] + self.rates[name] * since)
            at[name] = at[name].fillna(typical[name])
        for name in self.mixes:
            at[name] = at[name].astype(object).where(at[name].notna(), typical[name])
        before = at.assign(age=at[AGE] - since)
        for name, rate in self.rates.items():
            estimate = (at[name] - rate * since.fillna(0)).clip(lower=0)
            before[name] = np.minimum(stock.before[name].fillna(estimate), at[name])
        return replace(stock, at=at, before=before)
