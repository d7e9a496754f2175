"""What the activities not yet run can do for the design as it now stands."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from relcore.growth.maths.measures import Quadrature
from relcore.growth.maths.planning.goals import Coverage, Goal
from relcore.growth.maths.planning.planner import Choice, Planner
from relcore.growth.maths.planning.rules import Rules, prerequisites
from relcore.growth.maths.updating import State, mean_count, one_or_none
from relcore.growth.maths.weibull import FaultClass
from relcore.growth.reading.activities import Activity
from relcore.growth.reading.load import Programme
from relcore.growth.settings import Settings


@dataclass(frozen=True)
class Offer:
    """The activities not yet run, and the forecast under any batch of plans."""

    activities: list[Activity]
    rules: Rules
    cover: Coverage
    """A row for each source in order, then one of zeros for each fault that awaits its fix."""
    goals: Mapping[str, Goal]
    """For `reliability` and for `time_to_first_failure`."""
    removable: np.ndarray
    """By row: the failures in a unit's life that exposing every fault would avoid."""

    def forecast(self, measure: str, plans: np.ndarray) -> np.ndarray:
        return self.goals[measure].value(self.cover.miss(plans))

    def failures_avoided(self, plans: np.ndarray) -> np.ndarray:
        return (self.removable[:, None] * (1 - self.cover.miss(plans))).sum(axis=0)

    def names(self, chosen: np.ndarray) -> list[str]:
        return [self.activities[j].name for j in np.flatnonzero(chosen)]


@dataclass(frozen=True)
class Prospects:
    offer: Offer
    targets: Mapping[str, float]
    measure: str
    """What the best plan and the frontier make greatest."""
    plan: Choice
    """The least-cost plan; without a requirement, the best for the budget, or else nothing."""
    for_budget: Choice | None
    greedy: Choice | None
    frontier: list[Choice]
    usable: np.ndarray
    """The activities that some plan can hold, and that help or are needed by one that does."""


def _rules(programme: Programme, unrun: list[Activity], settings: Settings) -> Rules:
    place = {activity.name: j for j, activity in enumerate(unrun)}
    needs = [(place[a.name], place[name]) for a in unrun for name in a.needs if name in place]
    excludes = np.zeros((len(unrun), len(unrun)), dtype=bool)
    for activity in programme.activities:
        for other in activity.excludes:
            # One that has been run bars its rival for good, which then excludes itself.
            if pair := [place[name] for name in (activity.name, other) if name in place]:
                excludes[pair[0], pair[-1]] = excludes[pair[-1], pair[0]] = True
    return Rules(
        np.array([activity.cost for activity in unrun], dtype=float),
        np.nan_to_num(np.array([activity.days for activity in unrun], dtype=float)),
        prerequisites(len(unrun), needs),
        excludes,
        math.inf if programme.days_allowed is None else max(programme.days_allowed, 0),
        settings.schedule == "serial",
    )


def _offer(
    programme: Programme,
    settings: Settings,
    classes: Mapping[str, FaultClass],
    states: list[State],
    rule: Quadrature,
) -> Offer:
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
        "reliability": Goal(counts, shown(np.array([programme.hours])), effectiveness, np.ones(1)),
        "time_to_first_failure": Goal(counts, shown(rule[0]), effectiveness, rule[1]),
    }
    in_life = (
        np.array([mean_count(pmf) for pmf in counts]) * shown(np.array([programme.life]))[:, 0]
    )
    cover = Coverage(np.array(efficacy, dtype=float) * (effectiveness > 0)[:, None])
    return Offer(unrun, _rules(programme, unrun, settings), cover, goals, in_life * effectiveness)


def prospects(
    programme: Programme,
    settings: Settings,
    classes: Mapping[str, FaultClass],
    states: list[State],
    rule: Quadrature,
) -> Prospects:
    offer = _offer(programme, settings, classes, states, rule)
    stated = {name: getattr(settings.requirement, name) for name in offer.goals}
    targets = {name: target for name, target in stated.items() if target is not None}
    measures = list(targets) or ["reliability"]
    goals = [offer.goals[name] for name in measures]
    planner = Planner(offer.rules, offer.cover.efficacy, goals, settings.search_limit)
    for_budget = None if settings.budget is None else planner.best(settings.budget)
    plan, greedy = for_budget or Choice(np.zeros(offer.rules.size, dtype=bool), 0.0, 0.0), None
    if targets:
        plan = planner.cheapest(list(targets.values()))
        greedy = planner.greedy(list(targets.values())) if plan.feasible else None
    # A plan that serves two goals, or that is not proven, need not lie on the frontier.
    known = [plan] if len(targets) == 1 and not plan.gap else []
    frontier = planner.frontier(known if for_budget is None else [*known, for_budget])
    return Prospects(offer, targets, measures[0], plan, for_budget, greedy, frontier, planner.open)
