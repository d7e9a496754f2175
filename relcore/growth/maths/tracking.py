"""Crow-AMSAA: failures on test as a Poisson process whose mean count by time t is λt^β."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from relcore.growth.maths import tracking_checks as checks


class TooFewFailuresError(ValueError):
    """The likelihood has no maximum, or one that rests on a single failure."""


@dataclass(frozen=True)
class CrowAmsaa:
    """A fitted growth curve. Each `_low` and `_high` is an end of the central interval."""

    beta: float
    """By maximum likelihood. Below 1, reliability is growing."""
    beta_low: float
    beta_high: float
    mtbf: float
    """Instantaneous, at the end of the test."""
    mtbf_low: float
    mtbf_high: float
    failures: int
    end: float
    grouped: bool
    ended_by_failure: bool
    fit_statistic: float | None
    """Cramér-von Mises for exact times, chi-squared for grouped ones. None with too few data."""
    fit_p: float | None
    """A small value says that the power law does not describe the test."""

    @property
    def lambda_(self) -> float:
        """Return the scale λ = n ÷ T^β."""
        return math.exp(min(math.log(self.failures) - self.beta * math.log(self.end), 700))

    def mtbf_at(self, hours: ArrayLike) -> np.ndarray:
        """Return the instantaneous MTBF at these cumulative hours, MTBF(T) × (t ÷ T)^(1 − β)."""
        power = (1 - self.beta) * np.log(np.divide(hours, self.end))
        return self.mtbf * np.exp(np.clip(power, -300, 300))

    def hours_to(self, mtbf: float) -> float:
        """Return the cumulative hours, from the end of the test on, at which MTBF reaches this."""
        return float(checks.hours_to(mtbf, self.end, np.array(self.mtbf), np.array(self.beta)))


def crow_amsaa(
    hours: ArrayLike,
    *,
    failures: ArrayLike | None = None,
    end: float | None = None,
    interval: float = 0.8,
) -> CrowAmsaa:
    """Fit the Crow-AMSAA model to a growth test, by maximum likelihood.

    `hours` are the cumulative test hours at each failure or, with `failures`, at the end of each
    interval. The test ran to `end`, by default the greatest of them. For n exact times,
    β = n ÷ Σ log(T ÷ t), λ = n ÷ T^β, and the instantaneous MTBF is T ÷ (nβ). Bounds are Crow's
    for exact times, and from the Fisher information for grouped ones.

    Reference: ReliaSoft, Reliability Growth and Repairable System Analysis, "Crow-AMSAA
    Confidence Bounds".

    >>> fit = crow_amsaa([10, 40, 110, 250, 480], end=600)
    >>> round(fit.beta, 3), round(fit.mtbf, 1)
    (0.521, 230.3)
    """
    times = np.asarray(hours, dtype=float)
    if times.ndim != 1 or not (np.isfinite(times) & (times > 0)).all():
        raise ValueError("hours must be a list of positive numbers.")
    if not 0 < interval < 1:
        raise ValueError("interval must lie between 0 and 1.")
    last = float(times.max(initial=0))
    end = last if end is None else float(end)
    if not last <= end < math.inf:
        raise ValueError("end must be finite, and not before the greatest of hours.")
    if failures is None:
        return _exact(np.sort(times), end, interval)
    counts = np.asarray(failures, dtype=float)
    whole = np.isfinite(counts) & (counts >= 0) & (counts == np.round(counts))
    if counts.shape != times.shape or not whole.all():
        raise ValueError("failures must hold a whole number, 0 or more, for each of hours.")
    if len(np.unique(times)) < len(times):
        raise ValueError("With failures, no two intervals may end at the same hours.")
    return _grouped(*intervals(times, counts, end), interval)


def intervals(hours: np.ndarray, counts: np.ndarray, end: float) -> tuple[np.ndarray, np.ndarray]:
    """Sort the intervals, and add a last one free of failures if the test ran on."""
    if end > hours.max(initial=0):
        hours, counts = np.append(hours, end), np.append(counts, 0)
    order = np.argsort(hours)
    return hours[order], counts[order]


def _exact(times: np.ndarray, end: float, interval: float) -> CrowAmsaa:
    n = len(times)
    if n < 2 or times[0] == end:
        raise TooFewFailuresError("A growth curve needs two failures, one of them before the end.")
    by_failure = bool(times[-1] == end)
    beta = float(n / np.log(end / times).sum())
    mtbf = end / (n * beta)
    beta_low, beta_high = (beta * checks.beta_factors(n, by_failure, interval)).tolist()
    low, high = (mtbf * checks.mtbf_factors(n, by_failure, interval)).tolist()
    fit = checks.cramer_von_mises((times[:-1] if by_failure else times) / end)
    return CrowAmsaa(beta, beta_low, beta_high, mtbf, low, high, n, end, False, by_failure, *fit)


def _grouped(ends: np.ndarray, counts: np.ndarray, interval: float) -> CrowAmsaa:
    n = int(counts.sum())
    if n < 2 or n in (counts[0], counts[-1]):
        raise TooFewFailuresError(
            "A growth curve needs two failures, and not all in the first or in the last interval."
        )
    end = float(ends[-1])
    logs = np.log(ends / end)
    widths = np.diff(logs)

    def scores(beta: float) -> np.ndarray:
        """The slope in β of the log of each interval's share of the failures."""
        return logs + np.append(0, widths / np.expm1(np.minimum(beta * widths, 700)))

    beta = math.exp(brentq(lambda b: (counts * scores(math.exp(b))).sum(), -40, 40, xtol=1e-14))
    expected = n * np.diff(np.exp(beta * logs), prepend=0)
    # The total count and β are orthogonal, so the variances of their logarithms add.
    variance = 1 / float((expected * (beta * scores(beta)) ** 2).sum())
    mtbf = end / (n * beta)
    beta_low, beta_high = (beta * checks.lognormal_factors(variance, interval)).tolist()
    low, high = (mtbf * checks.lognormal_factors(variance + 1 / n, interval)).tolist()
    fit = checks.chi_squared(counts, expected)
    return CrowAmsaa(beta, beta_low, beta_high, mtbf, low, high, n, end, True, False, *fit)
