"""Markov chains on a posterior, with their diagnostics.

An independence Metropolis sampler proposes from a t distribution, so every proposal can be scored
at once. Where that mixes slowly it is run for longer and thinned. Where it mixes badly, as with
many sparse categories, Hamiltonian chains take over.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from arviz_stats.base import array_stats
from scipy.special import ndtri

from relcore.storage.maths.hamiltonian import hamiltonian_chains
from relcore.storage.maths.posterior import CoefficientPosterior

HEAVY_TAILS, LIGHT_TAILS = 7, 40
"""The proposal's degrees of freedom; the second is for a posterior that is close to normal."""
TRIAL, PILOT, ROUNDS = 256, 1024, 4
WARM_UP, THINNING = 50, 4
R_HAT_LIMIT = 1.01
LEAST_EFFECTIVE = 400


def _diagnostic(statistic: Callable[..., np.ndarray], halves: np.ndarray) -> np.ndarray:
    with np.errstate(all="ignore"):
        return statistic(halves, chain_axis=-2, draw_axis=-1, method="identity")


def _normal_scores(halves: np.ndarray) -> np.ndarray:
    """Blom's, of each coefficient's mid-ranks. ArviZ would rank anew for each diagnostic."""
    scores = []
    for values in halves:
        _, place, ties = np.unique(values, return_inverse=True, return_counts=True)
        rank = np.cumsum(ties) - (ties - 1) / 2
        scores.append(ndtri((rank - 3 / 8) / (values.size + 1 / 4))[place].reshape(values.shape))
    return np.array(scores)


@dataclass(frozen=True)
class MarkovChains:
    """Posterior draws, with the diagnostics of Vehtari and others (2021)."""

    draws: np.ndarray
    """Chain by draw by coefficient."""
    sampler: str
    to_own_units: np.ndarray
    """The diagnostics are of the coefficients as they are reported."""

    @cached_property
    def _halves(self) -> np.ndarray:
        """Coefficient by half-chain by draw."""
        # R-hat ranks distances from the median, which tie for the two middle draws. Rounding keeps
        # that tie exact, so that another processor gives the same figure.
        own = np.moveaxis(self.draws @ self.to_own_units.T, 2, 0).astype(np.float32).astype(float)
        half = own.shape[2] // 2
        return np.concatenate([own[..., :half], own[..., -half:]], axis=1)

    @cached_property
    def _bulk(self) -> np.ndarray:
        return _normal_scores(self._halves)

    @cached_property
    def r_hat(self) -> np.ndarray:
        """Rank-normalised and split; infinite for chains that never moved."""
        folded = np.abs(self._halves - np.median(self._halves, axis=(1, 2), keepdims=True))
        both = _diagnostic(array_stats.rhat, np.stack([self._bulk, _normal_scores(folded)]))
        return np.nan_to_num(both.max(axis=0), nan=np.inf, posinf=np.inf)

    @cached_property
    def effective(self) -> np.ndarray:
        """Each coefficient's bulk effective sample size."""
        return _diagnostic(array_stats.ess, self._bulk)

    @cached_property
    def effective_tail(self) -> np.ndarray:
        """Each coefficient's effective sample size at its 5% and 95% quantiles."""
        ends = np.quantile(self._halves, (0.05, 0.95), axis=(1, 2), keepdims=True)
        return _diagnostic(array_stats.ess, (self._halves <= ends).astype(float)).min(axis=0)

    @property
    def least_effective(self) -> float:
        """The least of those sizes."""
        return float(min(self.effective.min(), self.effective_tail.min()))

    @property
    def converged(self) -> bool:
        """Whether every R-hat and every effective sample size is within its limit."""
        return bool(self.r_hat.max() <= R_HAT_LIMIT and self.least_effective >= LEAST_EFFECTIVE)

    @property
    def mixed(self) -> bool:
        """Converged, and with draws that are worth a fair share of their number."""
        return self.converged and self.least_effective > 0.2 * self.draws[..., 0].size


@dataclass(frozen=True)
class _Proposal:
    centre: np.ndarray
    covariance: np.ndarray
    freedom: int = HEAVY_TAILS

    def draw(
        self, posterior: CoefficientPosterior, count: int, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """Points, with the log of the posterior over the proposal at each."""
        size, freedom = len(self.centre), self.freedom
        t = rng.standard_normal((count, size))
        t /= np.sqrt(rng.chisquare(freedom, count) / freedom)[:, None]
        points = self.centre + t @ np.linalg.cholesky(self.covariance).T
        log_proposal = -(freedom + size) / 2 * np.log1p((t**2).sum(axis=1) / freedom)
        return points, posterior(points) - log_proposal


def _weights(log_ratio: np.ndarray) -> tuple[np.ndarray, float]:
    """Importance weights, and how many independent draws they are worth."""
    weight = np.exp(log_ratio - log_ratio.max())
    weight /= weight.sum()
    return weight, float(1 / (weight @ weight))


def _adapted(
    posterior: CoefficientPosterior, proposal: _Proposal, rng: np.random.Generator
) -> _Proposal:
    """Fit the proposal to the posterior, by importance sampling."""
    light = replace(proposal, freedom=LIGHT_TAILS)
    _, log_ratio = light.draw(posterior, TRIAL, rng)
    if np.isfinite(log_ratio).all() and _weights(log_ratio)[1] > 0.85 * TRIAL:
        return light
    # Skew takes the posterior's mean and spread away from those at the mode.
    for _ in range(ROUNDS):
        points, log_ratio = proposal.draw(posterior, PILOT, rng)
        if not np.isfinite(log_ratio.max()):
            break
        weight, effective = _weights(log_ratio)
        trust = effective / (effective + 5 * len(proposal.centre))
        centre = weight @ points
        spread = (points - centre).T * weight @ (points - centre)
        # A t distribution is wider than its scale; part of that is kept, as a margin.
        proposal = _Proposal(
            trust * centre + (1 - trust) * proposal.centre,
            trust * 0.9 * spread + (1 - trust) * proposal.covariance,
        )
        if effective > 0.5 * PILOT:
            break
    return proposal


def _walk(log_ratio: np.ndarray, rng: np.random.Generator) -> list[int]:
    """Which proposal the chain holds at each step."""
    hurdles = (log_ratio + rng.standard_exponential(len(log_ratio))).tolist()
    ratios = log_ratio.tolist()
    held, path = int(np.argmax(np.isfinite(log_ratio))), []
    for step, hurdle in enumerate(hurdles):
        if hurdle > ratios[held]:
            held = step
        path.append(held)
    return path


def sample(
    posterior: CoefficientPosterior,
    mode: np.ndarray,
    covariance: np.ndarray,
    *,
    chains: int,
    draws: int,
    to_own_units: np.ndarray,
    rng: np.random.Generator,
) -> MarkovChains:
    """Return chains from the posterior, starting from a t proposal at `mode`.

    A proposal is accepted with chance min(1, w′ ÷ w), where w is the posterior over the proposal's
    density (Tierney, 1994). Hamiltonian chains take over if that mixes badly.
    """

    def independence(proposal: _Proposal, thinning: int) -> MarkovChains:
        paths = []
        for _ in range(chains):
            points, log_ratio = proposal.draw(posterior, WARM_UP + thinning * draws, rng)
            paths.append(points[_walk(log_ratio, rng)[WARM_UP::thinning]])
        return MarkovChains(np.array(paths), "independence Metropolis", to_own_units)

    total = chains * draws
    proposal = _adapted(posterior, _Proposal(mode, covariance), rng)
    found = independence(proposal, 1)
    if total < 2 * LEAST_EFFECTIVE:
        return found
    if not found.mixed and found.least_effective > 0.03 * total:
        found = independence(replace(proposal, freedom=HEAVY_TAILS), THINNING)
    if found.mixed:
        return found
    starts = found.draws[:, -1]
    starts = np.where(np.isfinite(posterior(starts))[:, None], starts, mode)
    moved = hamiltonian_chains(posterior, starts, proposal.covariance, draws, rng)
    second = MarkovChains(moved, "Hamiltonian", to_own_units)
    return max(found, second, key=lambda each: (each.converged, each.least_effective))
