"""Bounds and tests of fit for the Crow-AMSAA model."""

from __future__ import annotations

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import chdtrc, gammainc, gammaincinv, gammaln, ndtri

from relcore.streams import stream

_NULL_DRAWS = 20_000
_LARGE_SAMPLE = 100
"""Beyond this many failures the Cramér-von Mises statistic has its limiting distribution."""


def _tails(interval: float) -> np.ndarray:
    return np.array([1 - interval, 1 + interval]) / 2


def lognormal_factors(variance: float, interval: float) -> np.ndarray:
    """Return exp(±z√variance), which multiplies an estimate whose logarithm is normal."""
    return np.exp(np.clip(ndtri(_tails(interval)) * math.sqrt(variance), -300, 300))


def beta_factors(n: int, by_failure: bool, interval: float) -> np.ndarray:
    """Return what multiplies the estimate of β to give its bounds.

    nβ over its estimate is Gamma(n), or Gamma(n − 1) if the last failure ended the test.
    """
    return gammaincinv(n - by_failure, _tails(interval)) / n


def mtbf_factors(n: int, by_failure: bool, interval: float) -> np.ndarray:
    """Return what multiplies the estimate of instantaneous MTBF to give its bounds.

    With ψ = n² × estimate ÷ truth: if a failure ended the test, ψ is Gamma(n) × Gamma(n − 1). If
    time ended it then, given Σ log(T ÷ t), j failures have a chance in proportion to
    ψ^j ÷ (j! (j − 1)!).
    """
    tail = (1 - interval) / 2
    log_gamma = math.log(n) + np.linspace(-20, 10, 2001) / math.sqrt(n)
    log_density = n * log_gamma - np.exp(log_gamma)
    density = np.exp(log_density - log_density.max())
    counts = np.arange(1, 3 * n + 200)
    log_ways = gammaln(counts + 1) + gammaln(counts)

    def above(log_psi: float, count: int) -> float:
        """Rises with ψ: the pivot's distribution, or the chance of at least `count` failures."""
        if by_failure:
            return float(np.average(gammainc(n - 1, np.exp(log_psi - log_gamma)), weights=density))
        logs = counts * log_psi - log_ways
        chances = np.exp(logs - logs.max())
        return float(chances[count - 1 :].sum() / chances.sum())

    reach = 2 * math.log(n) - 40, 2 * math.log(n) + 10
    most = brentq(lambda x: above(x, n + 1) - (1 - tail), *reach, xtol=1e-13)
    least = brentq(lambda x: above(x, n) - tail, *reach, xtol=1e-13)
    return n**2 / np.exp([most, least])


def _statistic(log_shares: np.ndarray) -> np.ndarray:
    m = log_shares.shape[-1]
    unbiased = (m - 1) / -log_shares.sum(axis=-1, keepdims=True)
    gaps = np.exp(unbiased * log_shares) - (np.arange(m) + 0.5) / m
    return 1 / (12 * m) + (gaps**2).sum(axis=-1)


def null_statistics(m: int) -> np.ndarray:
    """Draw the Cramér-von Mises statistic of m failures under the power law.

    Its distribution depends on m alone, so no table of critical values is needed.
    """
    uniform = stream(0, "growth", "fit").random((_NULL_DRAWS, min(m, _LARGE_SAMPLE)))
    return _statistic(np.log1p(-np.sort(uniform, axis=1)[:, ::-1]))


def cramer_von_mises(shares: np.ndarray) -> tuple[float | None, float | None]:
    """Return the statistic and its p-value, from ordered failure times as shares of the test.

    For m shares u and the unbiased β, it is 1 ÷ 12m + Σ (uᵢ^β − (2i − 1) ÷ 2m)².
    """
    if len(shares) < 3:
        return None, None
    statistic = float(_statistic(np.log(shares)))
    beyond = int((null_statistics(len(shares)) >= statistic).sum())
    return statistic, (beyond + 1) / (_NULL_DRAWS + 1)


def chi_squared(observed: np.ndarray, expected: np.ndarray) -> tuple[float | None, float | None]:
    """Return Pearson's statistic and its p-value, joining intervals until each expects five."""
    starts, running = [0], 0.0
    for index, (count, to_come) in enumerate(
        zip(expected, expected.sum() - np.cumsum(expected), strict=True)
    ):
        running += count
        if running >= 5 and to_come >= 5:
            starts.append(index + 1)
            running = 0.0
    if len(starts) < 3:
        return None, None
    observed, expected = np.add.reduceat(observed, starts), np.add.reduceat(expected, starts)
    statistic = float(((observed - expected) ** 2 / expected).sum())
    return statistic, float(chdtrc(len(starts) - 2, statistic))


def hours_to(target: float, end: float, mtbf: np.ndarray, beta: np.ndarray) -> np.ndarray:
    """Solve mtbf × (t ÷ end)^(1 − β) = target for t ≥ end. Infinite where it never gets there."""
    power = np.log(target / mtbf) / np.maximum(1 - beta, 1e-12)
    hours = end * np.exp(np.clip(power, 0, 100))
    return np.where(power < 100, hours, np.inf)
