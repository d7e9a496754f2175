"""Growth of one-shot items: Crow's discrete model of trials by configuration."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar
from scipy.special import bdtr, bdtrc, betaincinv, expit, ndtri, xlog1py, xlogy

from relcore.growth.maths.estimates import BoundedEstimate, tails

_LOG_BETAS = (-8.0, 4.0)


@dataclass(frozen=True)
class TrialsFit:
    """The reliability of the latest configuration, and the curve that leads to it."""

    reliability: BoundedEstimate
    trials: np.ndarray
    failures: np.ndarray
    fitted: np.ndarray
    """Each configuration's reliability. Without a curve, NaN for those that are not pooled."""
    lambda_: float | None = None
    beta: float | None = None
    """Below 1, reliability is growing. Both are None where no curve can be fitted."""
    trend: float = 0.0
    """The signed root of the likelihood ratio against no growth, in standard deviations."""

    @property
    def falling(self) -> bool:
        """Say whether reliability is falling, by a one-sided test at 5%."""
        return bool(self.trend < ndtri(0.05))

    @property
    def latest_p(self) -> float:
        """Return the two-sided binomial p-value of the latest configuration against the fit."""
        failed, run, chance = self.failures[-1], int(self.trials[-1]), 1 - self.reliability.value
        at_least = bdtrc(failed - 1, run, chance) if failed else 1.0
        return float(min(1, 2 * bdtr(failed, run, chance), 2 * at_least))


def one_shot_growth(
    trials: ArrayLike, failures: ArrayLike, *, interval: float = 0.8, confidence: float = 0.9
) -> TrialsFit:
    """Fit growth to the trials and failures of each configuration, in order.

    A trial of configuration i fails with probability λ(Tᵢ^β − Tᵢ₋₁^β) ÷ Nᵢ, where T is cumulative
    trials. λ and β maximise the binomial likelihood, and the bounds on the latest reliability are
    those of the likelihood ratio.

    A curve needs two failures and a success, and failures neither all in the first configuration
    nor all in the last. Otherwise the latest configuration is taken alone, or with the clean ones
    just before it if it is clean too, and the bounds are Clopper and Pearson's.

    Reference: MIL-HDBK-189C, the discrete tracking model, as SurPyval 0.32 cites it.

    >>> fit = one_shot_growth([14, 19, 15, 20], [5, 3, 4, 4])
    >>> round(fit.lambda_, 5), round(fit.beta, 5), round(fit.reliability.value, 5)
    (0.59536, 0.78011, 0.80956)
    """
    n, k = np.asarray(trials, dtype=float), np.asarray(failures, dtype=float)
    if n.ndim != 1 or n.shape != k.shape or not len(n):
        raise ValueError("trials and failures must each hold a number for every configuration.")
    if not (np.isfinite(n) & (n >= 1) & (k >= 0) & (k <= n) & (n % 1 == 0) & (k % 1 == 0)).all():
        raise ValueError("Each configuration must have whole trials, and no more failures.")
    beyond = tails(interval, confidence)
    if k.sum() < 2 or k.sum() in (k[0], k[-1], n.sum()) or (len(n) == 2 and k[-1] == n[-1]):
        return _pooled(n, k, beyond)

    def loss(log_odds: float) -> float:
        return float(-_profile(n, k, expit(np.array([log_odds])))[0][0])

    grid = np.linspace(-25, 12, 38)
    start = grid[_profile(n, k, expit(grid))[0].argmax()]
    best = minimize_scalar(loss, bounds=(start - 1, start + 1), options={"xatol": 1e-9})
    latest = float(expit(best.x))
    beta = float(_profile(n, k, np.array([latest]))[1][0])

    # Points close in on the estimate, so that a likelihood of any width is followed.
    steps = np.geomspace(1e-4, 30, 150)
    log_odds = np.clip(best.x + np.concatenate([-steps[::-1], [0], steps]), -60, 30)
    fall = np.maximum(-best.fun - _profile(n, k, expit(log_odds))[0], 0)
    roots = np.maximum.accumulate(np.sign(log_odds - best.x) * np.sqrt(2 * fall))
    quantile = partial(_from_roots, roots, log_odds)
    (low, lower), (high, upper) = ((1 - quantile(p)).tolist() for p in (1 - beyond, beyond))
    estimate = BoundedEstimate(1 - latest, low, high, lower, upper, int(k.sum()), quantile)
    chances = latest * _relative(n, np.array([beta]))[0]
    steady = _log_likelihood(n, k, np.full(len(n), k.sum() / n.sum()))
    trend = math.copysign(math.sqrt(2 * max(-best.fun - steady, 0)), 1 - beta)
    scale = float(chances[0] * n[0] ** (1 - beta))
    return TrialsFit(estimate, n, k, np.maximum(1 - chances, 0), scale, beta, trend)


def _from_roots(roots: np.ndarray, log_odds: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """The signed root of the likelihood ratio is nearly standard normal."""
    return expit(np.interp(ndtri(levels), roots, log_odds))


def _relative(n: np.ndarray, beta: np.ndarray) -> np.ndarray:
    """By β, each configuration's probability of failure over the latest one's."""
    shares = np.diff((np.cumsum(n) / n.sum()) ** beta[:, None], prepend=0) / n
    return shares / shares[:, -1:]


def _log_likelihood(n: np.ndarray, k: np.ndarray, chances: np.ndarray) -> np.ndarray:
    held = np.clip(chances, 1e-300, 1)
    total = (xlogy(k, held) + xlog1py(n - k, -held)).sum(axis=-1)
    return np.where((chances <= 1).all(axis=-1), total, -np.inf)


def _profile(n: np.ndarray, k: np.ndarray, latest: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each latest probability of failure, the best log likelihood and its β, by golden section.

    Too small a β puts an early probability above 1, so a tie moves the search upward.
    """

    def at(log_beta: np.ndarray) -> np.ndarray:
        return _log_likelihood(n, k, latest[:, None] * _relative(n, np.exp(log_beta)))

    low, width = np.full(len(latest), _LOG_BETAS[0]), _LOG_BETAS[1] - _LOG_BETAS[0]
    golden = (math.sqrt(5) - 1) / 2
    left, right = at(low + width * golden**2), at(low + width * golden)
    for _ in range(48):
        up = right >= left
        low, width = low + up * width * golden**2, width * golden
        fresh = at(low + width * np.where(up, golden, golden**2))
        left, right = np.where(up, right, fresh), np.where(up, fresh, left)
    return at(low + width), np.exp(low + width)


def _pooled(n: np.ndarray, k: np.ndarray, beyond: np.ndarray) -> TrialsFit:
    first = min(int(np.flatnonzero(k).max(initial=-1)) + 1, len(n) - 1)
    failed, passed = k[first:].sum(), (n - k)[first:].sum()
    low, lower = betaincinv(passed, failed + 1, beyond).tolist() if passed else (0.0, 0.0)
    high, upper = betaincinv(passed + 1, failed, 1 - beyond).tolist() if failed else (1.0, 1.0)
    value, posterior = (
        float(passed / (passed + failed)),
        partial(betaincinv, failed + 0.5, passed + 0.5),
    )
    estimate = BoundedEstimate(value, low, high, lower, upper, int(failed), posterior)
    return TrialsFit(estimate, n, k, np.where(np.arange(len(n)) >= first, value, np.nan))
