"""The plans, the frontier, and what each activity is worth."""

from __future__ import annotations

import numpy as np

from relcore.growth.maths.planning.planner import ActivityPlan
from relcore.growth.maths.prospects import PlanOptions
from relcore.growth.settings import Settings
from relcore.results import Column, ResultTable
from relcore.tabulate import table

_ACTIVITY = Column("Activity", "text")
_MEASURES = {
    "reliability": Column("Reliability", "percent"),
    "time_to_first_failure": Column("Time to first failure", unit="hours"),
}


def plan(title: str, prospects: PlanOptions, choice: ActivityPlan, currency: str) -> ResultTable:
    offer, chosen = prospects.offer, choice.chosen
    days = np.array([activity.days for activity in offer.activities], dtype=float)
    # One unknown duration would make the days that follow it wrong, so none is given.
    finish = offer.rules.schedule(chosen) + 0 * days[chosen].sum()
    rows = [
        {
            "activity": offer.activities[j].name,
            "cost": offer.rules.cost[j],
            "duration_days": days[j],
            "start_day": finish[j] - days[j],
            "finish_day": finish[j],
            "needs": "; ".join(offer.activities[j].needs) or None,
        }
        for j in np.argsort(finish - days, kind="stable")
        if chosen[j]
    ]
    columns = {
        "activity": _ACTIVITY,
        "cost": Column("Cost", "money", currency),
        "duration_days": Column("Duration", "count", "days"),
        "start_day": Column("Starts on day", "count"),
        "finish_day": Column("Ends on day", "count"),
        "needs": Column("Needs", "text"),
    }
    return table(title, columns, rows, ("cost",))


def frontier(prospects: PlanOptions, currency: str) -> ResultTable:
    offer, points = prospects.offer, prospects.frontier
    plans = np.array([point.chosen for point in points]).T
    values = {
        "cost": [point.cost for point in points],
        **{measure: offer.forecast(measure, plans) for measure in _MEASURES},
        "gap": [point.gap for point in points],
        "activities": ["; ".join(offer.names(point.chosen)) or None for point in points],
    }
    columns = {
        "cost": Column("Cost", "money", currency),
        **_MEASURES,
        "gap": Column("Gap", "percent"),
        "activities": Column("Activities", "text"),
    }
    return table("The best that each sum can buy", columns, values)


def _statuses(prospects: PlanOptions) -> np.ndarray:
    rules, chosen = prospects.offer.rules, prospects.plan.chosen
    cases = {
        "in the plan": chosen,
        "ends too late": rules.late(),
        "excluded": ~rules.possible(),
        "nothing to find": ~prospects.usable,
        "the plan excludes it": rules.barred(chosen[:, None])[:, 0],
        "needs another": (rules.needs & ~chosen).any(axis=1),
    }
    return np.select(list(cases.values()), list(cases), "not chosen")


def worth(prospects: PlanOptions, settings: Settings, currency: str) -> ResultTable:
    """Each activity by itself, apart from what it needs or excludes, and set against the plan."""
    offer, chosen = prospects.offer, prospects.plan.chosen
    alone = np.eye(len(chosen), dtype=bool)
    barred = offer.rules.barred(chosen[:, None])[:, 0]
    with_it, without_it = chosen[:, None] | alone, chosen[:, None] & ~alone
    values = {
        "activity": offer.names(np.ones_like(chosen)),
        "cost": offer.rules.cost,
        "status": _statuses(prospects),
    }
    columns = {
        "activity": _ACTIVITY,
        "cost": Column("Cost", "money", currency),
        "status": Column("Status", "text"),
    }
    for measure, prefix in (("reliability", ""), ("time_to_first_failure", "hours_")):
        margin = offer.forecast(measure, with_it) - offer.forecast(measure, without_it)
        gains = {
            "gain_alone": offer.forecast(measure, alone) - offer.forecast(measure, alone & False),
            "loss_if_dropped": np.where(chosen, margin, np.nan),
            "gain_if_added": np.where(chosen | barred, np.nan, margin),
        }
        for name, gain in gains.items():
            label, like = name.replace("_", " ").capitalize(), _MEASURES[measure]
            values[prefix + name], columns[prefix + name] = (
                gain,
                Column(label, like.kind, like.unit),
            )

    avoided = settings.fleet_size * offer.failures_avoided(alone)
    beside = offer.failures_avoided(with_it) - offer.failures_avoided(without_it)
    beside[barred] = np.nan
    price = np.nan if settings.failure_cost is None else settings.failure_cost
    values |= {
        "failures_avoided": avoided,
        "net_worth": price * avoided - offer.rules.cost,
        "net_worth_with_plan": price * settings.fleet_size * beside - offer.rules.cost,
    }
    columns |= {
        "failures_avoided": Column("Fleet failures avoided, alone"),
        "net_worth": Column("Net worth alone", "money", currency),
        "net_worth_with_plan": Column("Net worth with the plan", "money", currency),
    }
    order = np.argsort(-np.asarray(values["gain_alone"]), kind="stable")
    ranked = {name: np.asarray(column)[order] for name, column in values.items()}
    return table("What each activity not yet run is worth", columns, ranked)
