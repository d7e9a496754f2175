"""What a plan achieves: a weighted sum of the forecast reliability at one or more times."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy import sparse

CERTAIN = 750.0
"""Stands for -log(1 - q) where q is 1: its negative exponential is exactly 0."""
_TINY = 1e-300


class EfficacyMatrix:
    """The efficacies that are not zero, as a list of (source, activity) entries.

    A source is a concern, or a class with a prior on its number of faults.
    """

    def __init__(self, efficacy: np.ndarray) -> None:
        self.efficacy = efficacy
        self.source, self.activity = np.nonzero(efficacy)
        self.missed = 1 - efficacy[self.source, self.activity]
        self.depth = np.minimum(-np.log(np.maximum(self.missed, _TINY)), CERTAIN)
        self.depth[self.missed == 0] = CERTAIN
        sources, activities = efficacy.shape
        entries, ones = np.arange(len(self.depth)), np.ones(len(self.depth))
        # Sparse products add in a fixed order, whatever the number of threads.
        self.matrix = sparse.csr_array((self.depth, (self.source, self.activity)), efficacy.shape)
        self.by_source = sparse.csr_array((ones, (self.source, entries)), (sources, len(ones)))
        self.by_activity = sparse.csr_array(
            (ones, (self.activity, entries)), (activities, len(ones))
        )

    def miss(self, plans: np.ndarray) -> np.ndarray:
        """Return the chance that each plan misses a fault of each source, Π (1 − q)."""
        return np.exp(-(self.matrix @ plans.astype(float)))


class PlanObjective:
    """Σ weight × R(t): reliability if there is one time, ∫R if the times are a quadrature's.

    `counts` has each source's distribution of faults, and `shown` the chance that one of them
    shows by each time. The search compares scores: log R, or ∫R as a share of its greatest value.
    """

    def __init__(
        self,
        counts: Sequence[np.ndarray],
        shown: np.ndarray,
        effectiveness: np.ndarray,
        weights: np.ndarray,
    ) -> None:
        self.weights = weights
        self.at_one_time = len(weights) == 1
        self._several = {i: pmf for i, pmf in enumerate(counts) if len(pmf) != 2}
        chance = np.array([pmf[1] if len(pmf) == 2 else 1.0 for pmf in counts])
        risk = (chance[:, None] * shown)[:, :, None]
        self._removable = risk * effectiveness[:, None, None]
        self._best = 1 - (risk - self._removable)

    def factors(self, miss: np.ndarray) -> np.ndarray:
        """Return each source's factor in R, by source, time and plan."""
        factors = self._best - self._removable * miss[:, None, :]
        for source, pmf in self._several.items():
            factors[source] = polyval(factors[source], pmf)
        return np.maximum(factors, _TINY, out=factors)

    def value(self, miss: np.ndarray) -> np.ndarray:
        """Return each plan's reliability, or its mean time to first failure."""
        return self.from_score(self.score(miss))

    def score(self, miss: np.ndarray) -> np.ndarray:
        """Return each plan's score: log R, or ∫R as a share of the service life."""
        if self.at_one_time:
            return np.log(self.factors(miss)[:, 0]).sum(axis=0)
        step = max(1, 400_000 // max(1, self._best.size))
        shares = self.weights[:, None] / self.weights.sum()
        parts = [
            (shares * self.factors(miss[:, start : start + step]).prod(axis=0)).sum(axis=0)
            for start in range(0, miss.shape[1], step)
        ]
        return np.concatenate([np.empty(0), *parts])

    def to_score(self, value: float) -> float:
        """Turn a reliability, or a mean time to first failure, into a score."""
        share = value / float(self.weights.sum())
        return float(np.log(max(share, _TINY))) if self.at_one_time else share

    def from_score(self, score: np.ndarray) -> np.ndarray:
        """Turn scores back into reliabilities, or mean times to first failure."""
        return self.weights.sum() * (np.exp(score) if self.at_one_time else score)
