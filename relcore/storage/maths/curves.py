"""The reliability of any unit: a series of failure modes, averaged over what is not known of it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri

from relcore.maths.quantiles import quantiles
from relcore.storage.maths.crossing import first_fall
from relcore.storage.maths.fitting import CurveFit, tails
from relcore.storage.maths.history import NO_LOT, Inspections
from relcore.storage.maths.links import LOGIT
from relcore.storage.maths.models import linear
from relcore.storage.maths.typical import TypicalUnit

MOST_DRAWS, LEAST_DRAWS = 8000, 1000
NODES, NODE_WEIGHTS = np.polynomial.hermite_e.hermegauss(7)
"""Gauss–Hermite quadrature, for the average over lots."""
WHOLE = ""
"""In place of a mode's name, where one curve stands for every way of failing."""


class UnitReliability:
    """The reliability of some units in each draw. Slicing it works out only those units.

    R = Σₖ wₖ Πₘ Rₘ(ηₘₖ + uₘ), over the modes m and the levels k that a unit may have. A unit of no
    known lot is averaged over u ~ Normal(0, τ²).
    """

    def __init__(
        self,
        parts: list[tuple[CurveFit, np.ndarray]],
        lots: np.ndarray,
        most: int | None,
        mix: tuple[np.ndarray, np.ndarray] | None = None,
    ) -> None:
        """Each fit comes with its predictors. `mix` is the unit and the share of each row."""
        self._parts = [(fit, x, fit.draws(most), fit.lot_draws(most)) for fit, x in parts]
        self._lots, self._mix = lots, mix

    def __getitem__(self, units: slice) -> np.ndarray:
        if self._mix is None:
            return self._series(units)
        owner, share = self._mix
        start, stop, _ = units.indices(owner[-1] + 1)
        edges = np.searchsorted(owner, np.arange(start, stop + 1))
        rows = slice(edges[0], edges[-1])
        return np.add.reduceat(self._series(rows) * share[rows, None], edges[:-1] - edges[0])

    def _series(self, rows: slice) -> np.ndarray:
        lots, found = self._lots[rows], []
        for fit, predictors, draws, lot_draws in self._parts:
            eta, link = linear(predictors[rows], draws), fit.model.link.reliability
            if lot_draws is None:
                found.append(link(eta))
                continue
            (sd, effects), unknown = lot_draws, lots == NO_LOT
            found.append(link(eta + effects[:, lots].T))
            if unknown.any():
                eta = eta[unknown]
                total = sum(
                    w * link(eta + z * sd) for z, w in zip(NODES, NODE_WEIGHTS, strict=True)
                )
                found[-1][unknown] = total / NODE_WEIGHTS.sum()
        return found[0] if len(found) == 1 else np.prod(found, axis=0)


class FailureChances:
    """The chance that each test fails, 1 − R(t) ÷ R(s), in each draw. Slicing picks tests."""

    def __init__(self, fits: Mapping[str, CurveFit], tests: Inspections, most: int) -> None:
        rows = [(fit, *fit.model.test_predictors(tests)) for fit in fits.values()]
        self._repeat, self._earlier = tests.repeat, np.r_[0, np.cumsum(tests.repeat)]
        self._at = UnitReliability([(fit, at) for fit, at, _ in rows], tests.lot, most)
        before = [(fit, before) for fit, _, before in rows]
        self._before = UnitReliability(before, tests.lot[tests.repeat], most)

    def __getitem__(self, tests: slice) -> np.ndarray:
        start, stop, _ = tests.indices(len(self._repeat))
        sound, before = self._at[tests], self._before[self._earlier[start] : self._earlier[stop]]
        sound[self._repeat[tests]] /= np.maximum(before, 1e-300)
        return np.subtract(1, np.minimum(sound, 1, out=sound), out=sound)


@dataclass(frozen=True)
class ReliabilityCurve:
    """A fit for each failure mode, with the typical unit that stands in for what is unknown."""

    fits: Mapping[str, CurveFit]
    typical: TypicalUnit

    @classmethod
    def single(cls, fit: CurveFit, typical: TypicalUnit) -> ReliabilityCurve:
        """Return the curve of one fit."""
        return cls({WHOLE: fit}, typical)

    def count(self, most: int | None = None) -> int:
        """Return the number of draws that are used when at most `most` are asked for."""
        return len(self._first.draws(most))

    @property
    def _first(self) -> CurveFit:
        return next(iter(self.fits.values()))

    @property
    def _terms(self) -> int:
        """How many curves are evaluated for one typical unit."""
        nodes = len(NODES) if self._first.lots else 1
        return len(self.fits) * len(self.typical.shares) * nodes

    def of(
        self,
        units: pd.DataFrame,
        most: int | None = None,
        lots: np.ndarray | None = None,
        renewed: Mapping[str, pd.DataFrame] | None = None,
    ) -> UnitReliability:
        """Return the reliability of units with these ages, covariates and lots.

        `renewed` gives, for a mode, each unit's age and running totals when that mode was last
        repaired. They are subtracted, so that the mode starts afresh.
        """
        spread, owner, share = self.typical.spread(units)
        parts = []
        for mode, fit in self.fits.items():
            own = spread
            if renewed and mode in renewed:
                since = {
                    str(name): np.maximum(spread[name].to_numpy() - start.to_numpy()[owner], 0)
                    for name, start in renewed[mode].items()
                }
                own = spread.assign(**since)
            parts.append((fit, fit.model.predictors(own)))
        lots = np.full(len(owner), NO_LOT) if lots is None else lots[owner]
        return UnitReliability(parts, lots, most, (owner, share) if (share < 1).any() else None)

    def at(self, ages: ArrayLike, renewed: Mapping[str, float] | None = None) -> np.ndarray:
        """Return a typical unit's reliability, with ages down and draws across.

        `renewed` gives the age at which a mode is refurbished; before it nothing changes.
        """
        units, starts = self.typical.at(ages), {}
        for mode, age in (renewed or {}).items():
            then = self.typical.at(age)[["age", *self.typical.rates]]
            done = (units["age"] >= age).to_numpy()[:, None]
            starts[mode] = pd.DataFrame(done * then.to_numpy(), columns=then.columns)
        found = self.of(units, self._most, renewed=starts)
        return np.vstack([found[start : start + 8] for start in range(0, len(units), 8)])

    @property
    def _most(self) -> int:
        return MOST_DRAWS if self._terms == 1 else max(2 * MOST_DRAWS // self._terms, LEAST_DRAWS)

    def band(self, ages: ArrayLike, interval: float) -> pd.DataFrame:
        """Return a typical unit's reliability with its posterior interval, or with Wald's.

        Wald's is on the scale of η. For a mix of levels it follows the delta method.
        """
        fit, units = self._first, self.typical.at(ages)
        if self._terms == 1:
            return fit.band(units, interval)
        sound = self.at(ages)
        if fit.chains is not None:
            low, high = quantiles(sound, tails(interval))
            return pd.DataFrame({"reliability": sound.mean(axis=1), "low": low, "high": high})
        link, (spread, owner, share) = fit.model.link, self.typical.spread(units)
        rows, eta = fit.model.predictors(spread), link.predictor(_inside(sound[:, 0]))
        slope = np.exp(
            link.log_density(linear(rows, fit.draws())[:, 0]) - link.log_density(eta)[owner]
        )
        x = np.add.reduceat(
            rows[:, :-1] * (share * slope)[:, None], np.searchsorted(owner, np.arange(len(units)))
        )
        variance = np.maximum(np.sum(x @ fit.covariance * x, axis=1), 0)
        reach = ndtri(tails(interval)[1]) * np.sqrt(variance)
        low, high = link.reliability(eta + np.outer([-1, 1], reach))
        return pd.DataFrame({"reliability": sound[:, 0], "low": low, "high": high})

    def search_ages(self, limit: float) -> np.ndarray:
        """Return the ages, from 0 to `limit` in geometric steps, at which a crossing is sought."""
        if self._terms == 1:
            return np.r_[0.0, np.geomspace(limit * 1e-4, limit, 250)]
        return np.r_[0.0, np.geomspace(limit * 1e-3, limit, 80)]

    def crossing_ages(
        self, requirement: float, limit: float, renewed: Mapping[str, float] | None = None
    ) -> np.ndarray:
        """Return, for each draw, the least age at which a typical unit is below the requirement.

        With `renewed`, the search starts at the last refurbishment. It ends `limit` later.
        """
        ages = max((renewed or {}).values(), default=0.0) + self.search_ages(limit)
        link = self._first.model.link if len(self.fits) == 1 else LOGIT
        if self._terms == 1 and not renewed:
            eta = self._first.model.eta(self.typical.at(ages), self._first.draws(MOST_DRAWS))
        else:
            eta = link.predictor(_inside(self.at(ages, renewed)))
        return first_fall(ages, eta, float(link.predictor(np.array(requirement))))


def _inside(reliability: np.ndarray) -> np.ndarray:
    return np.clip(reliability, 1e-100, 1 - 1e-15)
