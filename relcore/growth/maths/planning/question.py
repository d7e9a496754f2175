"""One question put to the search, and quick answers to it that carry no proof."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from relcore.growth.maths.planning.goals import EfficacyMatrix, PlanObjective
from relcore.growth.maths.planning.rules import ROUNDING, ActivityRules, total

TIE = 1e-12
"""Scores that differ by less than this are equal."""


@dataclass(frozen=True)
class PlanProblem:
    """Among plans within the budget whose scores reach the floors, the cheapest or the best.

    The best is the one with the highest score on the first goal.
    """

    rules: ActivityRules
    cover: EfficacyMatrix
    goals: tuple[PlanObjective, ...]
    floors: tuple[float, ...]
    cheapest: bool
    budget: float = math.inf

    def fits(self, plans: np.ndarray) -> np.ndarray:
        """Say which plans keep to the budget and the rules."""
        affordable = total(self.rules.cost, plans) <= self.budget * (1 + ROUNDING)
        return affordable & self.rules.allowed(plans)

    def scores(self, plans: np.ndarray) -> np.ndarray:
        """Return the scores by goal and plan."""
        miss = self.cover.miss(plans)
        return np.array([goal.score(miss) for goal in self.goals])

    def shortfall(self, scores: np.ndarray) -> np.ndarray:
        """Return by how much each plan's scores fall below the floors, in all."""
        return np.maximum(np.array(self.floors)[:, None] - TIE - scores, 0).sum(axis=0)

    def loss(self, plans: np.ndarray) -> np.ndarray:
        """Return the cost, or minus the score. It is infinite for a plan that will not do."""
        loss = np.full(plans.shape[1], np.inf)
        fits = self.fits(plans)
        scores = self.scores(plans[:, fits])
        wanted = total(self.rules.cost, plans[:, fits]) if self.cheapest else -scores[0]
        loss[fits] = np.where(self.shortfall(scores) > 0, np.inf, wanted)
        return loss


def greedy(question: PlanProblem, *, capped: bool = True) -> np.ndarray:
    """Keep adding the activity, with those that it needs, that gains most for its cost.

    If `capped`, a gain counts only as far as the floors.
    """
    rules = question.rules
    plan = np.zeros((rules.size, 1), dtype=bool)
    while True:
        larger = rules.complete(plan | np.eye(rules.size, dtype=bool))
        larger = larger[:, question.fits(larger) & ~plan[:, 0]]
        scores = question.scores(np.hstack([plan, larger]))
        merit = -question.shortfall(scores) if question.cheapest else scores[0]
        if question.cheapest and not capped:
            merit = scores[scores[:, 0] < np.array(question.floors) - TIE].sum(axis=0)
        gain = merit[1:] - merit[0]
        if not (gain > 0).any():
            return plan[:, 0]
        extra = total(rules.cost, larger & ~plan)
        plan = larger[:, [np.argmax(gain / np.maximum(extra, 1e-100))]]


def polish(question: PlanProblem, plan: np.ndarray) -> tuple[np.ndarray, float]:
    """Add, drop or swap one activity for as long as that helps. Return the plan and its loss."""
    rules = question.rules
    loss = float(question.loss(plan[:, None])[0])
    one_or_none = np.eye(rules.size, rules.size + 1, dtype=bool)
    while True:
        smaller = rules.without(plan[:, None], one_or_none[:, np.append(plan, True)])
        added = one_or_none[:, np.append(~plan, True)]
        near = smaller[:, :, None] | added[:, None, :]
        near = rules.complete(near.reshape(rules.size, smaller.shape[1] * added.shape[1]))
        if question.cheapest:
            near = near[:, total(rules.cost, near) < loss]
        losses = question.loss(near)
        if not (losses < loss - TIE).any():
            return plan, loss
        plan, loss = near[:, np.argmin(losses)], float(losses.min())
