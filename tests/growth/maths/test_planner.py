"""Plans against brute force, written out from the definitions with none of the planner's code."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
import pytest

from relcore.growth.maths.planning import branching, planner
from relcore.growth.maths.planning.bounds import ceiling
from relcore.growth.maths.planning.goals import EfficacyMatrix, PlanObjective
from relcore.growth.maths.planning.planner import ActivityPlanner
from relcore.growth.maths.planning.rules import ActivityRules, prerequisites

WEIGHTS = np.array([100.0, 300.0, 400.0, 200.0])


@dataclass
class Case:
    counts: list
    shown: np.ndarray
    fixes: np.ndarray
    efficacy: np.ndarray
    cost: np.ndarray
    days: np.ndarray
    needs: list
    excludes: list
    deadline: float = math.inf
    serial: bool = False

    def goals(self):
        return [
            PlanObjective(self.counts, self.shown[:, [1]], self.fixes, np.ones(1)),
            PlanObjective(self.counts, self.shown, self.fixes, WEIGHTS),
        ]

    def planner(self, goals=(0,), limit=10**6):
        size = len(self.cost)
        excludes = np.zeros((size, size), dtype=bool)
        for one, other in self.excludes:
            excludes[one, other] = excludes[other, one] = True
        needs = prerequisites(size, self.needs)
        rules = ActivityRules(self.cost, self.days, needs, excludes, self.deadline, self.serial)
        return ActivityPlanner(rules, self.efficacy, [self.goals()[g] for g in goals], limit)

    def finish(self, j):
        return self.days[j] + max((self.finish(k) for i, k in self.needs if i == j), default=0)

    def allowed(self, plans):
        ok = np.ones(len(plans), dtype=bool)
        for one, other in self.needs:
            ok &= ~plans[:, one] | plans[:, other]
        for one, other in self.excludes:
            ok &= ~(plans[:, one] & plans[:, other])
        if self.serial:
            return ok & (plans @ self.days <= self.deadline)
        finishes = [self.finish(j) for j in range(len(self.cost))]
        return ok & ((plans * finishes).max(axis=1) <= self.deadline)

    def values(self, plans):
        """Reliability and its integral, by plan."""
        curves = np.ones((len(plans), len(WEIGHTS)))
        for pmf, shown, fix, q in zip(
            self.counts, self.shown, self.fixes, self.efficacy, strict=True
        ):
            missed = np.where(plans, 1 - q, 1).prod(axis=1)
            harmless = 1 - np.outer(missed + (1 - missed) * (1 - fix), shown)
            curves *= sum(chance * harmless**k for k, chance in enumerate(pmf))
        return np.column_stack([curves[:, 1], curves @ WEIGHTS])

    def every_plan(self):
        plans = np.array(list(itertools.product([False, True], repeat=len(self.cost))))
        plans = plans[self.allowed(plans)]
        return plans @ self.cost, self.values(plans)


def draw(seed, activities=None, concerns=None):
    rng = np.random.default_rng(seed)
    m, n = activities or rng.integers(1, 12), concerns or rng.integers(1, 16)

    def with_ends(shape, share):
        return np.where(rng.random(shape) < share, rng.integers(0, 2, shape), rng.random(shape))

    counts = [np.array([1 - p, p]) for p in with_ends(n, 0.15)]
    if seed % 3 == 0:
        # Lumpy priors on a count, for which log R is not concave.
        counts[:2] = [rng.dirichlet(np.full(7, 0.3)) for _ in counts[:2]]
    pairs = [sorted(rng.choice(m, 2, replace=False)) for _ in range(6)] if m > 1 else []
    cost = [rng.uniform(1, 100, m), rng.integers(0, 5, m) * 10.0, rng.integers(1, 99, m) / 10]
    case = Case(
        counts,
        np.sort(rng.random((n, 4)), axis=1) * rng.choice([0.05, 0.4, 1]),
        np.where(rng.random(n) < 0.4, 1, with_ends(n, 0.1)),
        with_ends((n, m), 0.25) * (rng.random((n, m)) < rng.uniform(0.2, 0.9)),
        cost[rng.integers(3)],
        rng.integers(0, 30, m).astype(float),
        pairs[: rng.integers(4)],
        pairs[3 : 3 + rng.integers(4)],
    )
    if seed % 2:
        case.serial = bool(rng.integers(2))
        case.deadline = float(rng.integers(15, 90 if case.serial else 45))
    return case, rng


@pytest.fixture(params=["with heuristics", "search alone"])
def seeds(request, monkeypatch):
    """The heuristics often find the optimum, and would hide a bound that cuts it off."""
    if request.param == "search alone":
        monkeypatch.setattr(branching, "greedy", lambda q: np.zeros(q.rules.size, dtype=bool))
        monkeypatch.setattr(branching, "polish", lambda q, x: (x, float(q.loss(x[:, None])[0])))
    return range(40) if request.param == "search alone" else range(100, 140)


@pytest.mark.parametrize("goals", [(0,), (1,), (0, 1)], ids=["reliability", "time", "both"])
def test_the_cheapest_plan_equals_brute_force(goals, seeds):
    outcomes = set()
    for seed in seeds:
        case, rng = draw(seed)
        costs, values = case.every_plan()
        values = values[:, goals]
        share = rng.choice([0.3, 0.6, 0.8, 0.95, 1.05], len(goals))
        targets = values[0] + share * (values.max(axis=0) - values[0]) - 1e-9 * values[0]
        meets = (values >= targets).all(axis=1)

        choice = case.planner(goals).cheapest(targets)

        reached = case.values(choice.chosen[None])[0, list(goals)]
        assert case.allowed(choice.chosen[None]).all(), seed
        assert (choice.feasible, choice.gap) == (meets.any(), 0), seed
        assert choice.cost == pytest.approx(case.cost @ choice.chosen)
        if meets.any():
            assert choice.cost == pytest.approx(costs[meets].min()), seed
            assert (reached >= targets).all(), seed
        if not meets[0]:
            rivals, goal = values[:, 0] >= 0, 0
            if meets.any():
                rivals = meets & (costs <= choice.cost + 1e-9)
            elif (values[:, 0] >= targets[0]).any():
                rivals, goal = values[:, 0] >= targets[0], 1
            assert reached[goal] == pytest.approx(values[rivals, goal].max(), rel=1e-10), seed
        outcomes.add(choice.feasible)
    assert outcomes == {True, False}


@pytest.mark.parametrize("goal", [0, 1], ids=["reliability", "time"])
def test_the_best_plan_for_a_budget_equals_brute_force(goal, seeds):
    for seed in seeds:
        case, rng = draw(seed)
        costs, values = case.every_plan()
        budget = rng.choice(costs)
        best = values[costs <= budget + 1e-9, goal].max()

        choice = case.planner([goal]).best(budget)

        assert case.allowed(choice.chosen[None]).all(), seed
        assert case.values(choice.chosen[None])[0, goal] == pytest.approx(best, rel=1e-10), seed
        assert choice.cost == pytest.approx(costs[values[:, goal] >= best * (1 - 1e-13)].min()), (
            seed
        )
        assert choice.gap == 0


@pytest.mark.parametrize("goal", [0, 1], ids=["reliability", "time"])
def test_no_plan_scores_above_the_ceiling(goal):
    for seed in range(200, 260):
        case, rng = draw(seed, activities=8)
        taken = rng.random(8) < 0.2
        free = ~taken & (rng.random(8) < 0.9)
        size, room = case.cost + 0.01, rng.uniform(0, 0.7) * case.cost.sum()
        plans = np.array(list(itertools.product([False, True], repeat=8))) & free
        best = case.values(plans[plans @ size <= room] | taken)[:, goal].max()
        target = case.goals()[goal]
        columns = (x[:, None] for x in (taken, free, rng.random(8), size))
        top = ceiling(target, EfficacyMatrix(case.efficacy), *columns, np.array([room]))
        assert top.score[0] >= target.to_score(best) - 1e-12, seed


def test_a_requirement_met_exactly_is_met():
    one = np.ones(1)
    case = Case(
        [np.array([0.5, 0.5])], np.full((1, 4), 0.4), one, 0.5 * one[None], one, one, [], []
    )
    assert case.planner().cheapest([0.9]).feasible
    assert not case.planner().cheapest([0.9 + 1e-9]).feasible


def test_the_frontier_is_every_plan_that_no_cheaper_one_beats():
    for seed in range(300, 330):
        case, _ = draw(seed, activities=7)
        costs, values = case.every_plan()
        steps = sorted({round(cost, 8) for cost in costs})
        best = [values[costs <= step + 1e-7, 0].max() for step in steps]
        wanted = [
            c for c, b, a in zip(steps, best, [0, *best], strict=False) if b > a * (1 + 1e-11)
        ]
        assert [point.cost for point in case.planner().frontier()] == pytest.approx(wanted), seed


def test_a_frontier_too_large_to_list_is_best_at_each_of_its_points(monkeypatch):
    monkeypatch.setattr(planner, "_MOST_LISTED", 0)
    case, _ = draw(4, activities=11, concerns=25)
    costs, values = case.every_plan()
    points = case.planner().frontier()
    reached = case.values(np.array([point.chosen for point in points]))[:, 0]
    assert len(points) > 5
    assert reached == pytest.approx([values[costs <= p.cost + 1e-9, 0].max() for p in points])
    assert reached[-1] == pytest.approx(values[:, 0].max())


def test_a_search_cut_short_gives_a_true_gap_and_the_same_plan_again():
    gaps = []
    for seed in range(400, 412, 2):
        case, _ = draw(seed, activities=13, concerns=30)
        costs, values = case.every_plan()
        target = values[:, 0].max() ** 0.85 * values[0, 0] ** 0.15
        choice, again = (case.planner(limit=2).cheapest([target]) for _ in range(2))
        assert choice.nodes <= 2
        assert (choice.chosen == again.chosen).all()
        if choice.feasible:
            least = costs[values[:, 0] >= target].min()
            assert choice.cost * (1 - choice.gap) - 1e-6 <= least <= choice.cost + 1e-9
        else:
            assert choice.feasible is None
        budget = costs.max() / 3
        bought = case.planner(limit=2).best(budget)
        reached = case.values(bought.chosen[None])[0, 0]
        assert reached / (1 - bought.gap) >= values[costs <= budget, 0].max() * (1 - 1e-10)
        gaps.append((choice.gap, bought.gap))
    assert (np.max(gaps, axis=0) > 0).all()


def test_two_hundred_concerns_and_fifty_activities_are_proven_in_few_nodes():
    rng = np.random.default_rng(1)
    case = Case(
        [np.array([1 - p, p]) for p in rng.uniform(0.05, 0.6, 200)],
        np.outer(rng.uniform(0.001, 0.03, 200), [0.5, 1, 2, 3]),
        np.ones(200),
        rng.uniform(0.2, 0.9, (200, 50)) * (rng.random((200, 50)) < 0.1),
        rng.integers(10, 200, 50) * 1000.0,
        np.zeros(50),
        [],
        [],
    )
    none, everything = case.values(np.array([[False] * 50, [True] * 50]))[:, 0]
    target = none**0.15 * everything**0.85
    search = case.planner(limit=5000)
    choice = search.cheapest([target])
    assert (choice.feasible, choice.gap) == (True, 0)
    assert choice.cost <= search.greedy([target]).cost
