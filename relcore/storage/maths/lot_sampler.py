"""Markov chains for a curve with a random intercept for each lot.

The model is η = b·x + u, with u ~ Normal(0, τ²) for each lot and a half-normal prior on τ. Each u
is written as m + s z, where m and s approximate its mean and standard deviation given b and τ: a
partly non-centred form (Papaspiliopoulos, Roberts and Sköld, 2007). Then z is nearly independent
of b and τ, and the chains alternate two Metropolis steps, one for every z at once and one for b
and √τ. The approximation affects only how fast they mix.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from relcore.storage.maths.history import Inspections
from relcore.storage.maths.likelihood import InspectionLikelihood, log_between
from relcore.storage.maths.links import LOGIT
from relcore.storage.maths.models import AgeingModel
from relcore.storage.maths.posterior import CoefficientPosterior, positive_inverse
from relcore.storage.maths.sampler import LEAST_EFFECTIVE, MarkovChains

WARM_UP = (50, 100, 150)
FREEDOM = 10
"""The degrees of freedom of both t proposals."""
NEWTON_STEPS = 12


@dataclass(frozen=True)
class _Rows:
    """Rows of one kind, sorted by lot. A failure after a pass has two ends, and others one."""

    ends: list[np.ndarray]
    signs: tuple[int, ...]
    weight: np.ndarray
    lots: np.ndarray
    counts: np.ndarray
    starts: np.ndarray


class LotLikelihood:
    """The inspection likelihood of each lot, given the coefficients and the lots' effects."""

    def __init__(self, model: AgeingModel, tests: Inspections, count: int) -> None:
        at, before = model.test_predictors(tests)
        at = np.column_stack([at, tests.lot])
        before = np.column_stack([before, tests.lot[tests.repeat]])
        failed = tests.failed * tests.weight
        self.link, self.count, self._kinds = model.link, count, []
        merged = InspectionLikelihood.of(
            model.link, at, before, tests.repeat, tests.counts - failed, failed
        )
        for rows, signs in (
            (merged.sound, (1,)),
            (merged.failed, (-1,)),
            (merged.between, (1, -1)),
        ):
            if len(rows.weight):
                order = np.argsort(rows.predictors[:, -1], kind="stable")
                x = rows.predictors[order]
                lots, starts, counts = np.unique(
                    x[:, -1].astype(int), return_index=True, return_counts=True
                )
                ends = [np.ascontiguousarray(end[:, :-1].T) for end in np.hsplit(x, len(signs))]
                self._kinds.append(_Rows(ends, signs, rows.weight[order], lots, counts, starts))

    def _etas(self, b: np.ndarray, u: np.ndarray) -> Iterator[tuple[_Rows, list[np.ndarray]]]:
        full = np.empty((len(b), b.shape[1] + 1))
        full[:, :-1], full[:, -1] = b, 1
        for rows in self._kinds:
            effects = u.take(rows.lots, axis=1).repeat(rows.counts, axis=1)
            etas = [full.dot(end) for end in rows.ends]
            for eta in etas:
                eta += effects
            yield rows, etas

    def _log_chance(self, rows: _Rows, etas: list[np.ndarray]) -> np.ndarray:
        if len(etas) == 2:
            return log_between(self.link, *etas)
        if self.link is LOGIT:
            odds = -rows.signs[0] * etas[0]
            return np.negative(np.log1p(np.exp(odds, out=odds), out=odds), out=odds)
        return (self.link.log_reliability if rows.signs[0] > 0 else self.link.log_failure)(etas[0])

    def __call__(self, b: np.ndarray, u: np.ndarray) -> np.ndarray:
        """Return the log-likelihood, with chains down and lots across."""
        total = np.zeros(u.shape)
        for rows, etas in self._etas(b, u):
            terms = self._log_chance(rows, etas)
            terms *= rows.weight
            total[:, rows.lots] += np.add.reduceat(terms, rows.starts, axis=1)
        total[~np.isfinite(total)] = -np.inf
        return total

    def derivatives(self, b: np.ndarray, u: np.ndarray) -> tuple[np.ndarray, ...]:
        """Return each lot's gradient in b, its information's first row, and the whole information.

        A lot's effect enters as the intercept does, so the first columns are also those of u.
        """
        gradient, cross = np.zeros((2, self.count, len(b)))
        information = np.zeros((len(b), len(b)))
        for rows, etas in self._etas(b[None], u[None]):
            chance, score, curved = self._log_chance(rows, etas)[0], 0.0, []
            for end, (eta,), sign in zip(rows.ends, etas, rows.signs, strict=True):
                slope = sign * np.exp(self.link.log_density(eta) - chance)
                score = score + end[:-1] * slope
                curved.append((end[:-1], -slope * self.link.density_slope(eta)))
            gradient[rows.lots] += np.add.reduceat(score * rows.weight, rows.starts, axis=1).T
            for x, factor in [(np.asarray(score), 1.0), *curved]:
                weighted = x * (rows.weight * factor)
                cross[rows.lots] += np.add.reduceat(weighted * x[0], rows.starts, axis=1).T
                information += weighted @ x.T
        return gradient, cross, information


@dataclass(frozen=True)
class _Quadratic:
    """Each lot's log-likelihood near one point, as (pull − cross · b) u − curvature × u² ÷ 2."""

    pull: np.ndarray
    cross: np.ndarray
    curvature: np.ndarray

    @classmethod
    def at(
        cls, gradient: np.ndarray, cross: np.ndarray, b: np.ndarray, u: np.ndarray
    ) -> _Quadratic:
        cross = np.where(cross[:, :1] > 0, cross, 0.0)
        return cls(gradient[:, 0] + cross[:, 0] * u + cross @ b, cross.T.copy(), cross[:, 0])

    def conditional(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean and standard deviation of each u, given rows of b and √τ."""
        variance = 1 / (self.curvature + points[:, -1:] ** -4)
        return (self.pull - points[:, :-1] @ self.cross) * variance, np.sqrt(variance)


class _Chains:
    """The chains' state, and the proposals that the warm-up fits."""

    def __init__(
        self,
        likelihood: LotLikelihood,
        prior: CoefficientPosterior,
        lot_sd: float,
        start: np.ndarray,
        chains: int,
    ) -> None:
        self.likelihood, self.prior, self.lot_sd = likelihood, prior, lot_sd
        self.step = 1.0
        u = self._approximate(start)
        self.points, self.u = np.tile(self.centre, (chains, 1)), np.tile(u, (chains, 1))

    def _approximate(self, b: np.ndarray) -> np.ndarray:
        """Newton's method for b and u, with √τ at its mean under the quadratic approximation."""
        prior, u = self.prior, np.zeros(self.likelihood.count)
        roots = np.linspace(0.005, 2.2, 220) * self.lot_sd**0.5
        for _ in range(NEWTON_STEPS):
            gradient, cross, information = self.likelihood.derivatives(b, u)
            self.quadratic = near = _Quadratic.at(gradient, cross, b, u)
            grid = np.column_stack([np.tile(b, (len(roots), 1)), roots])
            mean, sd = near.conditional(grid)
            height = ((mean / sd) ** 2 / 2 + np.log(sd / roots[:, None] ** 2)).sum(axis=1)
            height += self._log_prior_of_root(roots)
            weight = np.exp(height - height.max())
            root = np.average(roots, weights=weight)
            variance, force = 1 / (near.curvature + root**-4), gradient[:, 0] - u / root**4
            barrier = prior.positive / (prior.positive @ b)[:, None]
            information += prior.precision + barrier.T @ barrier
            covariance = positive_inverse(information - near.cross * variance @ near.cross.T)
            push = gradient.sum(axis=0) + prior.pull - prior.precision @ b + barrier.sum(axis=0)
            move = covariance @ (push - near.cross @ (variance * force))
            shift = variance * (force - move @ near.cross)
            size = 1 / max(1.0, np.abs(move).max(), np.abs(shift).max())
            while size > 1e-6 and not self._possible(b + size * move, u + size * shift):
                size /= 2
            if size > 1e-6:
                b, u = b + size * move, u + size * shift
        self.centre, self.covariance = np.r_[b, root], np.pad(covariance, (0, 1))
        self.covariance[-1, -1] = np.average((roots - root) ** 2, weights=weight) + 1e-4 * root**2
        return u

    def _possible(self, b: np.ndarray, u: np.ndarray) -> bool:
        height = self.likelihood(b[None], u[None]).sum() + self.prior.log_prior(b[None])[0]
        return bool(np.isfinite(height))

    def _log_prior_of_root(self, root: np.ndarray) -> np.ndarray:
        return np.log(np.maximum(root, 0)) - (root**2 / self.lot_sd) ** 2 / 2

    def _rest(self, points: np.ndarray, u: np.ndarray, sd: np.ndarray) -> np.ndarray:
        """The log prior of b, √τ and u, with the Jacobian from u to z."""
        tau = points[:, -1:] ** 2
        lots = (np.log(sd / tau) - (u / tau) ** 2 / 2).sum(axis=1)
        return lots + self.prior.log_prior(points[:, :-1]) + self._log_prior_of_root(points[:, -1])

    def run(self, steps: int, every: int, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
        """Return the points and the effects, as chain by draw by value, and the share accepted."""
        points, u, (chains, size) = self.points, self.u, self.points.shape
        root, keep = np.linalg.cholesky(self.covariance), (1 - self.step**2) ** 0.5
        white = np.linalg.solve(root, (points - self.centre).T).T
        each, (mean, sd) = self.likelihood(points[:, :-1], u), self.quadratic.conditional(points)
        kept, effects = np.empty((chains, steps, size)), np.empty((chains, steps, u.shape[1]))
        accepted = 0.0
        for step in range(steps * every):
            z, fresh = (u - mean) / sd, rng.standard_t(FREEDOM, u.shape)
            tried = mean + sd * fresh
            theirs = self.likelihood(points[:, :-1], tried)
            gain = theirs - each + (u**2 - tried**2) / (2 * points[:, -1:] ** 4)
            gain += (FREEDOM + 1) / 2 * np.log((FREEDOM + fresh**2) / (FREEDOM + z**2))
            take = gain > -rng.standard_exponential(u.shape)
            u, z, each = (
                np.where(take, tried, u),
                np.where(take, fresh, z),
                np.where(take, theirs, each),
            )

            # A Crank–Nicolson step that leaves a t distribution as it is.
            reach = FREEDOM + (white**2).sum(axis=1)
            scale = self.step * np.sqrt(reach / rng.chisquare(FREEDOM + size, chains))
            moved = keep * white + scale[:, None] * rng.standard_normal(white.shape)
            there = self.centre + moved @ root.T
            new_mean, new_sd = self.quadratic.conditional(there)
            tried = new_mean + new_sd * z
            theirs = self.likelihood(there[:, :-1], tried)
            gain = (theirs - each).sum(axis=1) + self._rest(there, tried, new_sd)
            gain += (FREEDOM + size) / 2 * np.log((FREEDOM + (moved**2).sum(axis=1)) / reach)
            take = gain - self._rest(points, u, sd) > -rng.standard_exponential(chains)
            accepted += take.sum()
            now, new = (
                (white, points, u, each, mean, sd),
                (moved, there, tried, theirs, new_mean, new_sd),
            )
            white, points, u, each, mean, sd = (
                np.where(take[:, None], a, b) for a, b in zip(new, now, strict=True)
            )
            kept[:, step // every], effects[:, step // every] = points, u
        self.points, self.u = points, u
        return kept, effects, np.array(accepted / (chains * steps * every))

    def warm_up(self, steps: int, rng: np.random.Generator) -> None:
        """Run the chains, and fit the proposals to where they went."""
        kept, effects, accepted = self.run(steps, 1, rng)
        seen = kept.reshape(-1, kept.shape[2])
        moves = len(seen) * accepted * self.step**2
        trust = moves / (moves + 5 * seen.shape[1])
        self.centre = trust * seen.mean(axis=0) + (1 - trust) * self.centre
        self.covariance = trust * np.cov(seen.T) + (1 - trust) * self.covariance
        self.step = float(np.clip(self.step * (0.4 + 2 * accepted), 0.05, 1))
        b, u = seen[:, :-1].mean(axis=0), effects.mean(axis=(0, 1))
        gradient, cross, _ = self.likelihood.derivatives(b, u)
        self.quadratic = _Quadratic.at(gradient, cross, b, u)


def sample_lots(
    likelihood: LotLikelihood,
    prior: CoefficientPosterior,
    lot_sd: float,
    start: np.ndarray,
    *,
    chains: int,
    draws: int,
    to_own_units: np.ndarray,
    rng: np.random.Generator,
) -> tuple[MarkovChains, np.ndarray]:
    """Return chains of the coefficients followed by τ, and the lots' effects in each draw.

    `lot_sd` is the scale of τ's half-normal prior. Chains that have not converged are doubled in
    length and thinned, up to three times.
    """
    to_own = np.pad(to_own_units, (0, 1))
    to_own[-1, -1] = 1
    with np.errstate(all="ignore"):
        state = _Chains(likelihood, prior, lot_sd, start, chains)
        for steps in WARM_UP:
            state.warm_up(steps, rng)
        kept, effects, _ = state.run(draws, 1, rng)
        for every in (1, 2, 4, 0):
            points = np.concatenate([kept[..., :-1], kept[..., -1:] ** 2], axis=2)
            found = MarkovChains(points, "Metropolis within Gibbs", to_own)
            if not every or chains * draws < 2 * LEAST_EFFECTIVE or found.converged:
                break
            more = zip((kept, effects), state.run(draws, every, rng), strict=False)
            kept, effects = (np.concatenate(pair, axis=1)[:, 1::2] for pair in more)
    return found, effects.reshape(-1, likelihood.count)
