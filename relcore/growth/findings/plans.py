"""Headings and captions on the plan and the activities."""

from __future__ import annotations

from relcore import tabulate
from relcore.display import numbers as n
from relcore.display.phrases import quoted
from relcore.growth.figures.plans import MOST_ACTIVITIES, MOST_CONCERNS
from relcore.growth.reporting import phrases as say
from relcore.growth.reporting.result import GrowthResult


def plan(result: GrowthResult) -> str:
    ahead = result.design.prospects
    cost, chosen = say.money(result, ahead.plan.cost), ahead.plan.chosen.any()
    if not ahead.targets:
        return (
            f"The budget is best spent on a plan of {cost}" if chosen else "No activity is planned"
        )
    if ahead.plan.feasible is None:
        return "No plan was found that meets the requirement"
    if not ahead.plan.feasible:
        return "No plan meets the requirement"
    if not chosen:
        return "The requirement needs no further activity"
    return f"The cheapest plan {'found ' if ahead.plan.gap else ''}costs {cost}"


def proof(result: GrowthResult) -> str:
    ahead = result.design.prospects
    offered = n.count(len(ahead.offer.activities), "activity")
    if not ahead.targets and ahead.for_budget is None:
        return f"With no requirement and no budget, none is chosen of the {offered} not yet run."
    better = "costs less" if ahead.plan.feasible else "does better"
    text = f"With {offered} not yet run, the search proves that no other plan {better}."
    if ahead.plan.gap:
        gap = n.percent(ahead.plan.gap)
        text = f"The search stopped at its limit: no plan {better} by more than {gap}."
    if ahead.greedy is not None and ahead.greedy.cost > ahead.plan.cost:
        extra = say.money(result, ahead.greedy.cost - ahead.plan.cost)
        text += f" Taking activities in order of gain for cost would spend at least {extra} more."
    return text


def plan_table(result: GrowthResult, key: str) -> str:
    frame, measure = result.tables[key].frame, result.design.prospects.measure
    reached = (
        result.stage("forecast")[measure] if key == "plan" else result.summary[f"budget_{measure}"]
    )
    name = (
        "The plan"
        if key == "plan"
        else f"The best plan for {say.money(result, result.settings.budget)}"
    )
    days = frame["finish_day"].max()
    takes = "" if n.is_missing(days) else f", takes {n.count(days, 'day')}"
    return (
        f"{name} costs {say.money(result, frame['cost'].sum())}{takes} and gives a "
        f"{say.subject(result, measure)} of {say.amount(result, measure, reached)}."
    )


def filled(result: GrowthResult, key: str, columns: list[str] | None = None) -> list[str]:
    """The columns that have something in them."""
    return tabulate.filled(result.tables[key], columns or ())


def frontier(result: GrowthResult) -> str:
    frame, measure = result.tables["frontier"].frame, result.design.prospects.measure
    gain = frame[measure] - frame[measure].iloc[0]
    half, top = frame[gain >= gain.iloc[-1] / 2].iloc[0], frame.iloc[-1]
    text = (
        f"The most that can be reached is {say.amount(result, measure, top[measure])}, for "
        f"{say.money(result, top['cost'])}."
    )
    if half["cost"] < top["cost"]:
        text += f" {say.money(result, half['cost'])} buys at least half of that gain."
    if any(state.awaiting_fix for state in result.design.states):
        text += " Every point counts the fixes already due."
    if frame["gap"].any():
        text += f" Each point is within {n.percent(frame['gap'].max())} of the best."
    return text


def worth_columns(result: GrowthResult) -> list[str]:
    unit = "" if result.design.prospects.measure == "reliability" else "hours_"
    gains = [unit + name for name in ("gain_alone", "loss_if_dropped", "gain_if_added")]
    names = ["activity", "cost", "status", *gains, "net_worth", "net_worth_with_plan"]
    return filled(result, "activities", names)


def worth(result: GrowthResult) -> str:
    measure, frame = result.design.prospects.measure, result.tables["activities"].frame
    gain = frame["gain_alone" if measure == "reliability" else "hours_gain_alone"]
    text = "No activity left would add anything."
    if gain.max() > 0:
        best = frame.loc[gain.idxmax(), "activity"]
        text = f"By itself, {best} would add most to {say.subject(result, measure)}."
    text += " The loss if dropped and the gain if added are against the plan"
    text += ", in percentage points." if measure == "reliability" else "."
    if result.settings.failure_cost is not None:
        fleet = n.count(result.settings.fleet_size, "unit")
        text += f" Net worth is the cost of the failures avoided in {fleet}, less its own."
    return text


def efficacy(result: GrowthResult) -> str:
    """Empty if there is no activity to draw."""
    programme, bare = result.design.programme, result.summary["uncovered"]
    if not programme.activities and not programme.runs:
        return ""
    text = "Every fault that may be hidden is within reach of an activity that can still be run."
    if bare:
        text = f"No activity that can still be run covers {quoted(bare, most=4)}."
    text += " Efficacy is the chance of exposing a real fault."
    if any(source.exposures for source in programme.sources):
        text += " A white dot marks a fault exposed."
    activities = max(len(programme.activities), len(programme.runs))
    if len(programme.sources) > MOST_CONCERNS or activities > MOST_ACTIVITIES:
        text += f" At most {MOST_CONCERNS} concerns and {MOST_ACTIVITIES} activities are drawn."
    return text


def plan_keys(result: GrowthResult) -> list[str]:
    """The tables of the plans that hold something, and that differ."""
    ahead = result.design.prospects
    same = ahead.for_budget is None or (ahead.for_budget.chosen == ahead.plan.chosen).all()
    return [key for key in (["plan"] if same else ["plan", "budget_plan"]) if result.has(key)]
