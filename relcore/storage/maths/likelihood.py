"""The one likelihood of every model: a failure happened at some time since the unit's last pass.

With R₀ the reliability at the last pass (1 if there was none), a pass has probability R ÷ R₀ and
a failure (R₀ − R) ÷ R₀. Without retests this is the binomial likelihood of logistic regression.
A row of predictors ends with its offset, whose coefficient is 1.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from relcore.storage.maths.links import LOGIT, LinkFunction

ROW_BLOCK, DRAW_BLOCK = 128, 512
"""A block of predictors of this size stays in the processor's cache."""
PRODUCT_OF = 16


@dataclass(frozen=True)
class WeightedRows:
    """Distinct rows of predictors, each with the number of tests that it stands for."""

    predictors: np.ndarray
    weight: np.ndarray

    @classmethod
    def merged(cls, predictors: np.ndarray, weight: np.ndarray) -> WeightedRows:
        """Add up equal rows, so that a run of passes by one unit cancels down to its last."""
        predictors, weight = predictors[weight != 0], weight[weight != 0]
        if not len(weight):
            return cls(predictors, weight)
        order = np.lexsort(predictors.T)
        predictors = predictors[order]
        starts = np.flatnonzero(np.r_[True, (predictors[1:] != predictors[:-1]).any(axis=1)])
        weight = np.add.reduceat(weight[order], starts)
        order = np.argsort(weight, kind="stable")
        order = order[np.abs(weight[order]) > 1e-13]
        return cls(predictors[starts[order]], weight[order])


@dataclass(frozen=True)
class InspectionLikelihood:
    """The log-likelihood of inspection data (Nelson, 1982), as a function of the coefficients."""

    link: LinkFunction
    sound: WeightedRows
    """Rows that contribute log R."""
    failed: WeightedRows
    """Rows that contribute log (1 − R)."""
    between: WeightedRows
    """Rows that contribute log (R₀ − R): the predictors at the last pass, then at the failure."""

    @classmethod
    def of(
        cls,
        link: LinkFunction,
        at: np.ndarray,
        before: np.ndarray,
        repeat: np.ndarray,
        passed: np.ndarray,
        failed: np.ndarray,
    ) -> InspectionLikelihood:
        """Gather the tests by their kind of term. `before` has only the rows marked `repeat`."""
        return cls(
            link,
            WeightedRows.merged(np.vstack([at, before]), np.r_[passed, -(passed + failed)[repeat]]),
            WeightedRows.merged(at[~repeat], failed[~repeat]),
            WeightedRows.merged(np.hstack([before, at[repeat]]), failed[repeat]),
        )

    def __call__(self, coefficients: np.ndarray) -> np.ndarray:
        """The log-likelihood of each row of `coefficients`."""
        full = np.column_stack([coefficients, np.ones(len(coefficients))])
        with np.errstate(all="ignore"):
            parts = [
                self._total(np.ascontiguousarray(full[start : start + DRAW_BLOCK].T))
                for start in range(0, len(full), DRAW_BLOCK)
            ]
        total = np.concatenate(parts)
        return np.where(np.isfinite(total), total, -np.inf)

    def _total(self, full: np.ndarray) -> np.ndarray:
        total = np.zeros(full.shape[1])
        step = ROW_BLOCK * (DRAW_BLOCK // full.shape[1])
        for rows, sign in ((self.sound, 1), (self.failed, -1), (self.between, 0)):
            for start in range(0, len(rows.weight), step):
                x, weight = rows.predictors[start : start + step], rows.weight[start : start + step]
                if not sign:
                    earlier, later = np.hsplit(x, 2)
                    total += weight @ log_between(self.link, earlier @ full, later @ full)
                elif self.link is LOGIT:
                    total -= _sum_softplus((-sign * x) @ full, weight)
                else:
                    curve = self.link.log_reliability if sign > 0 else self.link.log_failure
                    total += weight @ curve(x @ full)
        return total

    def derivatives(self, coefficients: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the gradient and the observed information at one point."""
        full, link = np.append(coefficients, 1.0), self.link
        gradient, information = np.zeros(len(full)), np.zeros((len(full), len(full)))
        for weight, ends in self._ends(full):
            score = sum(x * slope[:, None] for x, _, slope in ends)
            gradient += weight @ score
            information += (weight * np.transpose(score)) @ score
            for x, eta, slope in ends:
                information -= (x.T * (weight * slope * link.density_slope(eta))) @ x
        return gradient[:-1], information[:-1, :-1]

    def gradients(self, coefficients: np.ndarray) -> np.ndarray:
        """Return the gradient at each row of `coefficients`."""
        full = np.column_stack([coefficients, np.ones(len(coefficients))]).T
        total = np.zeros(full.T.shape)
        for weight, ends in self._ends(full):
            for x, _, slope in ends:
                total += (slope.T * weight) @ x
        return total[:, :-1]

    def _ends(
        self, full: np.ndarray
    ) -> list[tuple[np.ndarray, list[tuple[np.ndarray, np.ndarray, np.ndarray]]]]:
        """For each kind of row: its weights, and each end's predictors, η and d log P ÷ dη."""
        link = self.link
        x, y = self.sound.predictors, self.failed.predictors
        u, v = np.hsplit(self.between.predictors, 2)
        at_x, at_y, at_u, at_v = x @ full, y @ full, u @ full, v @ full

        def end(
            rows: np.ndarray, eta: np.ndarray, log_chance: np.ndarray, sign: int
        ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
            return rows, eta, sign * np.exp(link.log_density(eta) - log_chance)

        with np.errstate(all="ignore"):
            between = log_between(link, at_u, at_v)
            return [
                (self.sound.weight, [(x, at_x, link.pass_score(at_x))]),
                (self.failed.weight, [end(y, at_y, link.log_failure(at_y), -1)]),
                (self.between.weight, [end(u, at_u, between, 1), end(v, at_v, between, -1)]),
            ]


def log_between(link: LinkFunction, earlier: np.ndarray, later: np.ndarray) -> np.ndarray:
    """Return log (R₀ − R), from η at the last pass and at the failure."""
    by_later = link.log_failure(later)
    return by_later + np.log(-np.expm1(link.log_failure(earlier) - by_later))


def _sum_softplus(eta: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """Σ weight × log(1 + exp η) down the rows, which are sorted by weight.

    Logarithms are most of the cost of sampling, so rows of one weight share them through a
    product. It overflows only where the likelihood is below e⁻⁷⁰⁰.
    """
    odds = np.exp(eta, out=eta)
    if weight[0] != weight[-1] or len(weight) % PRODUCT_OF:
        return weight @ np.log1p(odds, out=odds)
    odds += 1
    return weight[0] * np.log(odds.reshape(PRODUCT_OF, -1, odds.shape[1]).prod(axis=0)).sum(axis=0)
