"""From terms and units to a matrix of centred and scaled columns."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd

from relcore.storage.maths.history import is_category
from relcore.storage.maths.terms import AGE, INTERCEPT, Term

ALIASED = 1e-9
"""A column is redundant when the earlier ones leave less than this share of its variance."""

Levels = Mapping[str, Mapping[str, float]]
"""For each category, the share of the tests at each of its levels."""
Units: TypeAlias = pd.DataFrame | Mapping[str, np.ndarray]
"""Age and covariates, by name."""


@dataclass(frozen=True)
class LevelMix:
    """In place of a category's level: several, each with its share."""

    shares: tuple[tuple[str, float], ...]


def level_shares(units: pd.DataFrame, counts: np.ndarray) -> Levels:
    """Return the share of `counts` at each level of each category."""
    shares = pd.Series(counts / counts.sum(), index=units.index)
    return {
        name: shares.groupby(units[name]).sum().to_dict()
        for name in units
        if is_category(units[name])
    }


def expand(
    terms: Sequence[Term], units: Units, levels: Levels, *, every_level: bool = False
) -> Iterator[tuple[str, Term, np.ndarray]]:
    """Yield each column's label, term and values. An unknown level takes each level's share.

    That averages on the scale of η. For a reliability, `TypicalUnit.spread` comes first.
    """
    present = {term.key for term in (*terms, Term(INTERCEPT, ()))}
    coded = {name: _coded(np.asarray(units[name], object), levels[name]) for name in levels}
    ones = np.ones(len(units[AGE]))
    for term in terms:
        columns: list[tuple[tuple[str, ...], np.ndarray]] = [((), ones)]
        for name, power in term.factors:
            if name not in levels:
                factor = np.asarray(units[name], dtype=np.float64) ** power
                columns = [(tags, values * factor) for tags, values in columns]
                continue
            # The first level is the baseline only if a simpler term stands for it.
            baseline = term.key - {(name, power)} in present and len(levels[name]) > 1
            codes, shares = coded[name]
            columns = [
                ((*tags, level), values * shares[codes, place])
                for tags, values in columns
                for place, level in enumerate(levels[name])
                if place or every_level or not baseline
            ]
        for tags, values in columns:
            yield (f"{term.text}[{', '.join(tags)}]" if tags else term.text), term, values


def _coded(values: np.ndarray, tested: Mapping[str, float]) -> tuple[np.ndarray, np.ndarray]:
    """Each value's row in a table of the share that it gives to each level."""
    codes, seen = pd.factorize(values)
    places, mix = {level: place for place, level in enumerate(tested)}, list(tested.values())
    shares = np.zeros((len(seen) + 1, len(tested) + 1))
    for row, value in enumerate([*seen, ""]):
        for level, share in value.shares if isinstance(value, LevelMix) else [(value, 1.0)]:
            shares[row, places.get(level, -1)] += share
    return codes, shares[:, :-1] + shares[:, -1:] * np.array(mix)


@dataclass(frozen=True)
class DesignMatrix:
    """The columns that some terms give, each as (x − centre) ÷ scale."""

    terms: tuple[Term, ...]
    levels: Levels
    columns: Mapping[str, Term]
    """Every column by its label, those dropped included."""
    dropped: Mapping[str, tuple[str, ...]]
    """Each column that cannot be estimated, with those that it repeats; none if it is constant."""
    centre: np.ndarray
    scale: np.ndarray

    @classmethod
    def over(
        cls,
        terms: Sequence[Term],
        units: pd.DataFrame,
        counts: np.ndarray,
        *,
        keep: Collection[str] = (),
    ) -> DesignMatrix:
        """Centre and scale over the units tested. Columns in `keep` have a prior to rest on."""
        levels = level_shares(units, counts)
        share = counts / counts.sum()
        expanded = list(expand(terms, units, levels))
        columns = {label: term for label, term, _ in expanded}
        dropped, centres, scales = {}, {}, {}
        kept: dict[str, np.ndarray] = {}
        # Age goes first, since a forecast without it would show no ageing.
        for label, _, values in sorted(expanded, key=lambda each: each[1].factors != ((AGE, 1),)):
            centre = float(share @ values)
            constant = np.ptp(values) <= 1e-12 * np.abs(values).max()
            scale = 1.0 if constant else float(np.sqrt(share @ (values - centre) ** 2))
            scaled = np.sqrt(share) * (values - centre) / scale
            repeats = () if constant else _repeated(scaled, kept)
            if (constant or repeats) and label not in keep:
                dropped[label] = repeats
                continue
            kept[label] = scaled
            centres[label], scales[label] = centre, scale
        order = [label for label in columns if label in kept]
        centred, spread = (np.array([each[label] for label in order]) for each in (centres, scales))
        return cls(tuple(terms), levels, columns, dropped, centred, spread)

    @property
    def labels(self) -> list[str]:
        """The coefficients that are estimated."""
        return [INTERCEPT, *(label for label in self.columns if label not in self.dropped)]

    @property
    def to_own_units(self) -> np.ndarray:
        """The matrix that takes scaled coefficients to those in the data's own units."""
        matrix = np.diag([1.0, *(1 / self.scale)])
        matrix[0, 1:] = -self.centre / self.scale
        return matrix

    def matrix(self, units: Units) -> np.ndarray:
        """Return a row for each unit, with a 1 for the intercept and then the scaled columns."""
        kept = [
            values
            for label, _, values in expand(self.terms, units, self.levels)
            if label not in self.dropped
        ]
        matrix = np.column_stack([np.ones(len(units[AGE])), *kept])
        matrix[:, 1:] = (matrix[:, 1:] - self.centre) / self.scale
        return matrix


def _repeated(column: np.ndarray, earlier: Mapping[str, np.ndarray]) -> tuple[str, ...]:
    if not earlier:
        return ()
    basis = np.array(list(earlier.values()))
    weights = np.linalg.lstsq(basis @ basis.T, basis @ column, rcond=1e-13)[0]
    if np.sum((column - weights @ basis) ** 2) > ALIASED:
        return ()
    return tuple(label for label, w in zip(earlier, weights, strict=True) if abs(w) > 1e-4)


def inflation_factors(
    design: DesignMatrix, units: pd.DataFrame, counts: np.ndarray
) -> dict[str, float]:
    """Return each plain numeric term's variance inflation, 1 ÷ (1 − R²) against the others.

    Powers and products are left out, since they always overlap.
    """
    plain = {
        label: index
        for index, label in enumerate(design.labels)
        if index and design.columns[label].factors == ((label, 1),) and label not in design.levels
    }
    if len(plain) < 2:
        return {}
    scaled = design.matrix(units)[:, list(plain.values())]
    correlation = scaled.T @ (scaled * counts[:, None]) / counts.sum()
    return dict(zip(plain, np.diag(np.linalg.pinv(correlation)).tolist(), strict=True))
