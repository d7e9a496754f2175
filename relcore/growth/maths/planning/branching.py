"""Branch and bound, on a batch of nodes at a time. Its limit counts nodes, so reruns agree."""

from __future__ import annotations

import heapq
import math
from dataclasses import dataclass

import numpy as np

from relcore.growth.maths.planning.bounds import ceiling
from relcore.growth.maths.planning.question import TIE, PlanProblem, greedy, polish
from relcore.growth.maths.planning.rules import ROUNDING, total

_BATCH = 96


@dataclass(frozen=True)
class SearchOutcome:
    plan: np.ndarray | None
    """None if no plan that will do was found."""
    loss: float
    bound: float
    """No plan has a lower loss than this. It equals `loss` where the search finished."""
    nodes: int

    @property
    def proven(self) -> bool:
        """Say whether the search has shown that no plan is better."""
        return self.bound >= self.loss


@dataclass
class _Nodes:
    """Partial plans, one to a column."""

    taken: np.ndarray
    free: np.ndarray
    relaxed: np.ndarray
    """By goal and activity: where the parent's tangents touched."""
    day_price: np.ndarray
    """The rate at which days are counted as cost, to make two limits one."""
    bound: np.ndarray

    def __getitem__(self, which: np.ndarray | int) -> _Nodes:
        return _Nodes(*(part[..., which] for part in vars(self).values()))


class _Search:
    def __init__(self, question: PlanProblem, start: np.ndarray | None) -> None:
        self.question, self.rules = question, question.rules
        self.step = self.rules.cost_step()
        self.all_cost = float(self.rules.cost.sum())
        self.plan: np.ndarray | None = None
        self.loss = math.inf
        first = greedy(question) if start is None else start
        self.offer(polish(question, first)[0][:, None])

    def offer(self, plans: np.ndarray) -> None:
        """Keep the best of these plans, improved by local search, if it beats the one in hand."""
        plans = plans[:, total(self.rules.cost, plans) <= self.budget]
        losses = self.question.loss(plans)
        if (losses < self.loss - TIE).any():
            self.plan, self.loss = polish(self.question, plans[:, np.argmin(losses)])

    @property
    def budget(self) -> float:
        """Return the most that a better plan can cost."""
        limit = min(self.question.budget, self.all_cost)
        if self.question.cheapest:
            limit = min(limit, self.loss - self.step)
        return limit + ROUNDING * abs(limit)

    def floor(self, goal: int) -> float:
        """Return the least that a better plan can score."""
        floor = self.question.floors[goal] - 2 * TIE
        return floor if self.question.cheapest or goal else max(floor, TIE - self.loss)

    def hopeful(self, bound: np.ndarray) -> np.ndarray:
        """Say which of these bounds leave room for a better plan."""
        return bound <= self.budget if self.question.cheapest else -bound >= self.floor(0)

    def narrow(self, nodes: _Nodes) -> _Nodes:
        """Apply the rules, and drop the nodes that break them."""
        rules = self.rules
        left_out = ~nodes.taken & ~nodes.free
        nodes.taken = rules.complete(nodes.taken)
        money = self.budget - total(rules.cost, nodes.taken)
        days = rules.shared_days - total(rules.days, nodes.taken)
        left_out |= rules.barred(nodes.taken)
        alive = (money >= 0) & (days >= 0) & ~(left_out & nodes.taken).any(axis=0)
        left_out |= ~nodes.taken & ((rules.cost[:, None] > money) | (rules.days[:, None] > days))
        nodes.free = rules.without(~nodes.taken, left_out)
        return nodes[alive & self.hopeful(nodes.bound)]

    def room(self, nodes: _Nodes) -> tuple[np.ndarray, np.ndarray]:
        """Return each activity's size and each node's room, in shares of the cost of everything."""
        rules, scale = self.rules, max(self.all_cost, 1e-200)
        size = np.outer(rules.cost / scale, np.ones(len(nodes.bound)))
        room = (self.budget - total(rules.cost, nodes.taken)) / scale
        if rules.shared_days < rules.days.sum():
            days = rules.shared_days - total(rules.days, nodes.taken)
            plan = nodes.relaxed[0] * nodes.free
            strain = total(rules.days, plan) / np.maximum(days, 1e-9)
            strain -= (size * plan).sum(axis=0) / np.maximum(room, 1e-9)
            nodes.day_price = np.clip(
                nodes.day_price * np.exp(np.clip(3 * strain, -1, 1)), 0.01, 100
            )
            size = size + np.outer(rules.days, nodes.day_price) / rules.days.sum()
            room = room + days * nodes.day_price / rules.days.sum()
        # Free activities get a speck of size, so that every gain per size is finite.
        return size + 1e-14, room + 1e-14 * (rules.size + 1)

    def unsettled(self, relaxed: np.ndarray) -> np.ndarray:
        """Rate each split: best is an activity half taken, or taken against a rule."""
        doubt = relaxed * (1.6 - relaxed) + 1e-3
        one, other = np.nonzero(self.rules.excludes)
        np.add.at(doubt, one, 3 * np.maximum(relaxed[one] + relaxed[other] - 1, 0))
        return doubt

    def expand(self, nodes: _Nodes) -> _Nodes:
        """Bound the nodes, settle what the bound settles, and split each on one activity."""
        question = self.question
        size, room = self.room(nodes)
        alive = np.ones(len(room), dtype=bool)
        needed, useless = np.zeros_like(nodes.free), np.zeros_like(nodes.free)
        doubt = np.zeros(nodes.free.shape)
        for g, goal in enumerate(question.goals):
            top = ceiling(
                goal, question.cover, nodes.taken, nodes.free, nodes.relaxed[g], size, room
            )
            nodes.relaxed[g] = top.relaxed
            slack = top.score - self.floor(g)
            alive &= (slack >= 0) & (top.with_all >= self.floor(g))
            needed |= top.surplus > slack
            useless |= -top.surplus > slack
            doubt += top.gain * self.unsettled(top.relaxed)
            if question.cheapest:
                spare = np.clip(slack / np.maximum(top.price, 1e-100), 0, 1) * self.all_cost
                spent = total(self.rules.cost, nodes.taken)
                nodes.bound = np.maximum(nodes.bound, np.maximum(self.budget - spare, spent))
            elif g == 0:
                nodes.bound = np.maximum(nodes.bound, -np.minimum(top.score, top.with_all))
        nodes.taken = nodes.taken | (needed & nodes.free)
        nodes.free = nodes.free & ~needed & ~useless
        nodes, doubt = nodes[alive], doubt[:, alive]
        rounded = nodes.taken | (nodes.free & (nodes.relaxed.max(axis=0) > 0.5))
        self.offer(self.rules.complete(np.hstack([nodes.taken, rounded])))

        undecided = np.flatnonzero(nodes.free.any(axis=0))
        choice = np.argmax(np.where(nodes.free, doubt, -1), axis=0)[undecided]
        children, column = nodes[np.repeat(undecided, 2)], np.arange(2 * len(undecided))
        children.free[np.repeat(choice, 2), column] = False
        children.taken[choice, column[::2]] = True
        return self.narrow(children)


def search(question: PlanProblem, limit: int, start: np.ndarray | None = None) -> SearchOutcome:
    """Solve a problem by branch and bound within `limit` nodes. Every activity must be possible."""
    state, size = _Search(question, start), question.rules.size
    root = _Nodes(
        np.zeros((size, 1), dtype=bool),
        np.ones((size, 1), dtype=bool),
        np.full((len(question.goals), size, 1), 0.3),
        np.ones(1),
        np.array([0.0 if question.cheapest else -1.0]),
    )
    # The most promising first, and the newest among equals, so that the search dives.
    waiting: list[tuple[float, int, _Nodes]] = []
    fresh, made, visited = state.narrow(root), 0, 0
    while size:
        for column, bound in enumerate(fresh.bound.tolist()):
            made += 1
            heapq.heappush(waiting, (bound, -made, fresh[column]))
        if waiting and not state.hopeful(np.array(waiting[0][0])):
            waiting.clear()
        if not waiting or visited >= limit:
            break
        count = min(_BATCH, len(waiting), limit - visited)
        batch = [vars(heapq.heappop(waiting)[2]).values() for _ in range(count)]
        parts = (
            np.ascontiguousarray(np.moveaxis(np.array(p), 0, -1)) for p in zip(*batch, strict=True)
        )
        nodes = state.narrow(_Nodes(*parts))
        visited += count
        fresh = state.expand(nodes) if len(nodes.bound) else nodes
    return SearchOutcome(state.plan, state.loss, waiting[0][0] if waiting else state.loss, visited)
