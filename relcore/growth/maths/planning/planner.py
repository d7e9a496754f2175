"""The plans that a design review asks for: the cheapest, the best for a budget, the frontier."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from relcore.growth.maths.planning.branching import search
from relcore.growth.maths.planning.goals import EfficacyMatrix, PlanObjective
from relcore.growth.maths.planning.question import TIE, PlanProblem, greedy
from relcore.growth.maths.planning.rules import ActivityRules, total

_FRONTIER_BUDGETS = 16
_MOST_LISTED = 2e7
"""The frontier lists every plan where that takes no more than this many factors."""


@dataclass(frozen=True)
class ActivityPlan:
    chosen: np.ndarray
    """A flag for each activity."""
    cost: float
    gap: float
    """0 if proven. Otherwise the share by which the cost, or the goal, could yet be bettered."""
    feasible: bool | None = None
    """Whether any plan meets the targets. None if there are none, or the search could not tell."""
    nodes: int = 0


class ActivityPlanner:
    """For one goal or two. Ties go to the better plan on the first, then by activities' order."""

    def __init__(
        self, rules: ActivityRules, efficacy: np.ndarray, goals: Sequence[PlanObjective], limit: int
    ) -> None:
        possible = rules.possible()
        helpful = possible & efficacy.any(axis=0)
        self.open = rules.complete(helpful[:, None])[:, 0]
        self.rules, self.cover = rules.only(self.open), EfficacyMatrix(efficacy[:, self.open])
        self.goals, self.limit = tuple(goals), limit

    def _choice(self, plan: np.ndarray, gap: float, nodes: int = 0) -> ActivityPlan:
        chosen = np.zeros(len(self.open), dtype=bool)
        chosen[self.open] = plan
        return ActivityPlan(chosen, math.fsum(self.rules.cost[plan]), gap, None, nodes)

    def _meeting(self, targets: Sequence[float]) -> PlanProblem:
        floors = tuple(g.to_score(t) for g, t in zip(self.goals, targets, strict=True))
        return PlanProblem(self.rules, self.cover, self.goals, floors, cheapest=True)

    def _within(self, budget: float) -> PlanProblem:
        return PlanProblem(self.rules, self.cover, self.goals[:1], (-math.inf,), False, budget)

    def _trimmed(self, question: PlanProblem, plan: np.ndarray) -> np.ndarray:
        """Less any activity that adds nothing, which one that costs nothing may do."""
        scores = question.scores(plan[:, None])
        for j in np.flatnonzero(plan)[::-1]:
            fewer = self.rules.without(plan[:, None], np.arange(len(plan))[:, None] == j)
            if (question.scores(fewer) >= scores).all():
                plan = fewer[:, 0]
        return plan

    def cheapest(self, targets: Sequence[float]) -> ActivityPlan:
        """Find the least-cost plan that meets a target on each goal, or else the best there is."""
        question, nothing = self._meeting(targets), np.zeros(self.rules.size, dtype=bool)
        if question.loss(nothing[:, None])[0] == 0:
            return replace(self._choice(nothing, 0.0), feasible=True)
        answer = search(question, self.limit)
        if answer.plan is None:
            best = self._nearest(question)
            if answer.proven or question.loss(best.chosen[self.open, None])[0] == math.inf:
                return replace(best, feasible=False if answer.proven else None)
            answer = search(question, self.limit, best.chosen[self.open])
        ties = replace(question, cheapest=False, budget=answer.loss)
        tied = search(ties, self.limit // 10, answer.plan)
        assert tied.plan is not None
        choice = self._choice(self._trimmed(question, tied.plan), 0.0, answer.nodes)
        gap = 0.0 if answer.proven or not choice.cost else max(1 - answer.bound / choice.cost, 0)
        return replace(choice, gap=gap, feasible=True)

    def _nearest(self, question: PlanProblem) -> ActivityPlan:
        """The best on the first goal or, if that one can be met, on the second while meeting it."""
        best = self.best()
        plan, floor = best.chosen[self.open], question.floors[0]
        if len(self.goals) == 1 or question.scores(plan[:, None])[0, 0] < floor - TIE:
            return best
        second = PlanProblem(self.rules, self.cover, self.goals[::-1], (-math.inf, floor), False)
        return self._best(second, self.limit, self.limit // 10, plan)

    def greedy(self, targets: Sequence[float]) -> ActivityPlan | None:
        """Find what ranking activities by gain for cost would buy, or None if that falls short.

        It is the cheaper of the two ways to rank, so that a saving over it is never overstated.
        """
        question = self._meeting(targets)
        plans = np.column_stack([greedy(question), greedy(question, capped=False)])
        loss = question.loss(plans)
        return self._choice(plans[:, loss.argmin()], math.nan) if loss.min() < math.inf else None

    def best(self, budget: float = math.inf) -> ActivityPlan:
        """Find the plan within a budget that does best on the first goal, and the cheapest such."""
        return self._best(self._within(budget), self.limit, self.limit // 10)

    def _best(
        self, question: PlanProblem, limit: int, tie_limit: int, start: np.ndarray | None = None
    ) -> ActivityPlan:
        answer = search(question, limit, start)
        ties = replace(question, cheapest=True, floors=(-answer.loss, *question.floors[1:]))
        tied = search(ties, tie_limit, answer.plan)
        assert tied.plan is not None
        found, most = question.goals[0].from_score(-np.array([answer.loss, answer.bound]))
        gap = 0.0 if answer.proven else float(1 - found / max(most, 1e-300))
        return self._choice(self._trimmed(question, tied.plan), gap, answer.nodes)

    def frontier(self, known: Sequence[ActivityPlan] = ()) -> list[ActivityPlan]:
        """Find the plans that no cheaper one beats on the first goal, by rising cost.

        It is complete where every plan can be listed. Otherwise it is the best at a ladder of
        budgets, each under a fortieth of the limit, with any `known` plans that beat those.
        """
        size, goal = self.rules.size, self.goals[0]
        if size <= 16 and 2**size * len(self.cover.efficacy) * len(goal.weights) <= _MOST_LISTED:
            plans = (np.arange(2**size) >> np.arange(size)[:, None]) % 2 == 1
            plans = plans[:, self.rules.allowed(plans)]
            gaps = np.zeros(plans.shape[1])
        else:
            limit = max(self.limit // 40, 1)
            top = self._best(self._within(math.inf), limit, 0)
            ladder = top.cost * (np.arange(_FRONTIER_BUDGETS) / _FRONTIER_BUDGETS) ** 2
            choices = [*known, top, *(self._best(self._within(b), limit, 0) for b in ladder)]
            plans = np.array([choice.chosen[self.open] for choice in choices]).T
            gaps = np.array([choice.gap for choice in choices])
        costs = total(self.rules.cost, plans)
        parts = np.array_split(plans, 1 + plans.shape[1] // 4096, axis=1)
        scores = np.concatenate([goal.score(self.cover.miss(part)) for part in parts])
        steps = np.round(costs / self.rules.cost_step())
        order = np.lexsort((gaps, plans.sum(axis=0), -scores, steps))
        record = np.maximum.accumulate(np.append(-np.inf, scores[order]))[:-1]
        return [self._choice(plans[:, k], gaps[k]) for k in order[scores[order] > record + TIE]]
