"""What the activities not yet run can do for the design as it now stands."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from relcore.growth.maths.measures import Quadrature
from relcore.growth.maths.planning.goals import EfficacyMatrix, PlanObjective
from relcore.growth.maths.planning.planner import ActivityPlan, ActivityPlanner
from relcore.growth.maths.planning.rules import ActivityRules, prerequisites
from relcore.growth.maths.programme import DesignProgramme, GrowthActivity, PlanRequest
from relcore.growth.maths.updating import FaultState, mean_count, one_or_none
from relcore.growth.maths.weibull import FaultClass


@dataclass(frozen=True)
class ActivityMenu:
    """The activities not yet run, and the forecast under any batch of plans."""

    activities: list[GrowthActivity]
    rules: ActivityRules
    cover: EfficacyMatrix
    """A row for each source in order, then one of zeros for each fault that awaits its fix."""
    goals: Mapping[str, PlanObjective]
    """For `reliability` and for `time_to_first_failure`."""
    removable: np.ndarray
    """By row: the failures in a unit's life that exposing every fault would avoid."""

    def forecast(self, measure: str, plans: np.ndarray) -> np.ndarray:
        """Return the measure that each plan would give, with every exposed fault fixed."""
        return self.goals[measure].value(self.cover.miss(plans))

    def failures_avoided(self, plans: np.ndarray) -> np.ndarray:
        """Return the failures in one unit's life that each plan would avoid."""
        return (self.removable[:, None] * (1 - self.cover.miss(plans))).sum(axis=0)

    def names(self, chosen: np.ndarray) -> list[str]:
        """Return the names of the activities that a plan holds."""
        return [self.activities[j].name for j in np.flatnonzero(chosen)]


@dataclass(frozen=True)
class PlanOptions:
    offer: ActivityMenu
    targets: Mapping[str, float]
    measure: str
    """What the best plan and the frontier make greatest."""
    plan: ActivityPlan
    """The least-cost plan; without a requirement, the best for the budget, or else nothing."""
    for_budget: ActivityPlan | None
    greedy: ActivityPlan | None
    frontier: list[ActivityPlan]
    usable: np.ndarray
    """The activities that some plan can hold, and that help or are needed by one that does."""


def _rules(programme: DesignProgramme, unrun: list[GrowthActivity], serial: bool) -> ActivityRules:
    place = {activity.name: j for j, activity in enumerate(unrun)}
    needs = [(place[a.name], place[name]) for a in unrun for name in a.needs if name in place]
    excludes = np.zeros((len(unrun), len(unrun)), dtype=bool)
    for activity in programme.activities:
        for other in activity.excludes:
            # One that has been run bars its rival for good, which then excludes itself.
            if pair := [place[name] for name in (activity.name, other) if name in place]:
                excludes[pair[0], pair[-1]] = excludes[pair[-1], pair[0]] = True
    return ActivityRules(
        np.array([activity.cost for activity in unrun], dtype=float),
        np.nan_to_num(np.array([activity.days for activity in unrun], dtype=float)),
        prerequisites(len(unrun), needs),
        excludes,
        math.inf if programme.days_allowed is None else max(programme.days_allowed, 0),
        serial,
    )


def _offer(
    programme: DesignProgramme,
    request: PlanRequest,
    classes: Mapping[str, FaultClass],
    states: list[FaultState],
    rule: Quadrature,
) -> ActivityMenu:
    run = {run.activity for run in programme.runs}
    unrun = [activity for activity in programme.activities if activity.name not in run]
    sources, counts = list(programme.sources), [state.hidden for state in states]
    efficacy = [
        [source.efficacy.get(a.name, 0.0) * (mean_count(pmf) > 0) for a in unrun]
        for source, pmf in zip(sources, counts, strict=True)
    ]
    for source, state in zip(programme.sources, states, strict=True):
        sources += [source] * state.awaiting_fix
        counts += [one_or_none(1 - source.effectiveness)] * state.awaiting_fix
        efficacy += [[0.0] * len(unrun)] * state.awaiting_fix
    effectiveness = np.array([source.effectiveness for source in sources])

    def shown(hours: np.ndarray) -> np.ndarray:
        by_class = {name: fault_class.shown(hours) for name, fault_class in classes.items()}
        return np.array([by_class[source.fault_class] for source in sources])

    goals = {
        "reliability": PlanObjective(
            counts, shown(np.array([programme.hours])), effectiveness, np.ones(1)
        ),
        "time_to_first_failure": PlanObjective(counts, shown(rule[0]), effectiveness, rule[1]),
    }
    in_life = (
        np.array([mean_count(pmf) for pmf in counts]) * shown(np.array([programme.life]))[:, 0]
    )
    cover = EfficacyMatrix(np.array(efficacy, dtype=float) * (effectiveness > 0)[:, None])
    return ActivityMenu(
        unrun, _rules(programme, unrun, request.serial), cover, goals, in_life * effectiveness
    )


def prospects(
    programme: DesignProgramme,
    request: PlanRequest,
    classes: Mapping[str, FaultClass],
    states: list[FaultState],
    rule: Quadrature,
) -> PlanOptions:
    """Find the cheapest plan that meets the targets, the best for the budget, and the frontier."""
    offer = _offer(programme, request, classes, states, rule)
    targets = request.targets
    measures = list(targets) or ["reliability"]
    goals = [offer.goals[name] for name in measures]
    planner = ActivityPlanner(offer.rules, offer.cover.efficacy, goals, request.search_limit)
    for_budget = None if request.budget is None else planner.best(request.budget)
    plan, greedy = (
        for_budget or ActivityPlan(np.zeros(offer.rules.size, dtype=bool), 0.0, 0.0),
        None,
    )
    if targets:
        plan = planner.cheapest(list(targets.values()))
        greedy = planner.greedy(list(targets.values())) if plan.feasible else None
    # A plan that serves two goals, or that is not proven, need not lie on the frontier.
    known = [plan] if len(targets) == 1 and not plan.gap else []
    frontier = planner.frontier(known if for_budget is None else [*known, for_budget])
    return PlanOptions(
        offer, targets, measures[0], plan, for_budget, greedy, frontier, planner.open
    )
