"""The shortest fixed-length test that holds both the consumer's risk and the producer's."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, betaincinv, gammaincc, gammainccinv, gammaincinv

_MOST_FAILURES = 1 << 18


@dataclass(frozen=True)
class DemonstrationTest:
    """Run for `length` hours or trials, and pass with `failures` failures or fewer."""

    length: float
    failures: int
    in_trials: bool

    def pass_chance(self, truth: ArrayLike) -> np.ndarray:
        """Return the operating characteristic: the chance of passing at a true MTBF or reliability.

        It is P(X ≤ c), where X is Poisson with mean T ÷ MTBF, or binomial in n trials.
        """
        if self.in_trials:
            return betainc(self.length - self.failures, self.failures + 1, truth)
        return gammaincc(self.failures + 1, np.divide(self.length, truth))

    def truth_at(self, chance: ArrayLike) -> np.ndarray:
        """Return the true MTBF or reliability at which the test is passed with this chance."""
        if self.in_trials:
            return betaincinv(self.length - self.failures, self.failures + 1, chance)
        return self.length / gammainccinv(self.failures + 1, chance)


def demonstration_hours(
    mtbf: float, design_mtbf: float | None = None, *, confidence: float, acceptance: float = 0.8
) -> DemonstrationTest:
    """Find the shortest test of an MTBF that meets both risks.

    A design at `mtbf` must fail with probability `confidence`, so a test that allows c failures
    runs for T = mtbf × χ²(confidence; 2c + 2) ÷ 2. The least c is taken at which a design at
    `design_mtbf` passes with probability `acceptance`. Without a design MTBF, c is 0.

    >>> test = demonstration_hours(1000, 2000, confidence=0.9, acceptance=0.8)
    >>> round(test.length, 2), test.failures
    (14205.99, 9)
    """
    design = math.inf if design_mtbf is None else design_mtbf
    _check(0 < mtbf < design, confidence, acceptance)

    def lengths(allowed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        hours = mtbf * gammaincinv(allowed + 1, confidence)
        return hours, gammaincc(allowed + 1, hours / design)

    return DemonstrationTest(*_shortest(lengths, acceptance), in_trials=False)


def demonstration_trials(
    reliability: float,
    design_reliability: float | None = None,
    *,
    confidence: float,
    acceptance: float = 0.8,
) -> DemonstrationTest:
    """Find the fewest pass-or-fail trials that meet both risks.

    A test that allows c failures has the least n at which P(X ≤ c) ≤ 1 − confidence, for X
    binomial in n trials that each fail with 1 − `reliability`. The least c is taken at which
    `design_reliability` passes with probability `acceptance`. Without it, c is 0.

    >>> test = demonstration_trials(0.9, 0.97, confidence=0.9, acceptance=0.8)
    >>> test.length, test.failures
    (65.0, 3)
    """
    design = 1.0 if design_reliability is None else design_reliability
    _check(0 < reliability < design <= 1, confidence, acceptance)

    def lengths(allowed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        # Bisect on whole numbers. The Poisson test is never shorter by more than its failures.
        few = allowed.astype(float)
        enough = np.ceil(gammaincinv(allowed + 1, confidence) / (1 - reliability)) + allowed + 1
        while (enough - few > 1).any():
            middle = np.ceil((few + enough) / 2)
            holds = betainc(middle - allowed, allowed + 1, reliability) <= 1 - confidence + 1e-14
            few, enough = np.where(holds, few, middle), np.where(holds, middle, enough)
        return enough, betainc(enough - allowed, allowed + 1, design)

    return DemonstrationTest(*_shortest(lengths, acceptance), in_trials=True)


def _check(ordered: bool, confidence: float, acceptance: float) -> None:
    if not (ordered and 0 < confidence < 1 and 0 < acceptance < 1):
        raise ValueError(
            "The design value must be above the required one, and confidence and acceptance must "
            "lie between 0 and 1."
        )


def _shortest(
    lengths: Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]], acceptance: float
) -> tuple[float, int]:
    """Try each number of failures in turn, as a binomial test's chance does not rise steadily."""
    start = 0
    while start < _MOST_FAILURES:
        length, chance = lengths(np.arange(start, 2 * start + 16))
        if len(passing := np.flatnonzero(chance >= acceptance)):
            return float(length[passing[0]]), start + int(passing[0])
        start = 2 * start + 16
    raise ValueError("The design value must be further from the required one.")
