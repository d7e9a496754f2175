"""What the summary page takes from this method: the finding, the decisions and cost."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from relcore.display import numbers as n
from relcore.display.phrases import capital, quoted
from relcore.growth.reporting import answers
from relcore.growth.reporting import phrases as say
from relcore.growth.reporting.result import GrowthResult
from relcore.results import Cost

_MOST_DECISIONS, _MOST_WORDS = 3, 29


def _in_doubt(result: GrowthResult) -> str:
    """Of two required measures, the one that falls short."""
    ahead = result.design.prospects
    short = (
        name
        for stage in ("forecast", "current")
        for name in ahead.targets
        if result.stage(stage)[f"{name}_verdict"] != "met"
    )
    return next(short, ahead.measure)


def finding(result: GrowthResult) -> str:
    if result.outlook is None:
        return answers.finding(result)
    return f"{answers.finding(result) if result.reviewed else ''} {_design_finding(result)}".strip()


def _design_finding(result: GrowthResult) -> str:
    ahead = result.design.prospects
    measure, plan = _in_doubt(result), ahead.plan
    early, now, after = (
        say.amount(result, measure, result.stage(stage)[measure])
        for stage in ("early", "current", "forecast")
    )
    stands = f"{capital(say.subject(result, measure))} is {now}"
    work = f"{n.count(plan.chosen.sum(), 'activity')} costing {say.money(result, plan.cost)}"
    if any(state.awaiting_fix for state in result.design.states):
        work += ", with the fixes already due,"
    if not ahead.targets:
        moved = "" if early == now else f", against {early} on the first judgements"
        return (
            f"{stands}{moved}{f'; {work} would raise it to {after}' if plan.chosen.any() else ''}."
        )
    wanted = say.requirement(result) if len(ahead.targets) > 1 else say.required(result, measure)
    if all(result.stage("current")[f"{name}_verdict"] == "met" for name in ahead.targets):
        return f"{stands}, and the design meets the requirement of {wanted}."
    stands += f" against a requirement of {wanted}"
    if plan.feasible and not plan.chosen.any() and now == after:
        return f"{stands}, which is not demonstrated {say.confidence(result)}."
    if plan.feasible and result.stage("forecast")[f"{measure}_verdict"] != "met":
        step = work if plan.chosen.any() else "fixing the faults already exposed"
        return f"{stands}; {step} would raise it to {after}, though not {say.confidence(result)}."
    if plan.feasible and plan.chosen.any():
        return f"{stands}; {work} would raise it to {after} and meet the requirement."
    if plan.feasible:
        return f"{stands}; fixing the faults already exposed would raise it to {after} and meet it."
    if not result.design.programme.activities:
        return f"{stands}, and no activities are listed that could close the gap."
    reach = "is out of reach" if plan.feasible is False else "no plan found meets"
    return f"{stands}, which {reach}: the best plan gives {after}."


def costs(result: GrowthResult, years: int) -> tuple[Cost, ...]:
    if result.outlook is None or not (plan := result.design.prospects.plan).chosen.any():
        return ()
    short = result.design.prospects.targets and not plan.feasible
    label = "Growth plan, short of the requirement" if short else "Growth plan"
    return (Cost(label, plan.cost, years),)


def decisions(result: GrowthResult) -> tuple[str, ...]:
    planned = [] if result.outlook is None else list(_plan_decisions(result))
    return tuple([*planned[:1], *answers.decisions(result), *planned[1:]][:_MOST_DECISIONS])


def _short(wordings: Iterable[str]) -> str:
    """The first wording that is short enough for the summary, or else the last."""
    *longer, shortest = wordings
    return next((text for text in longer if len(text.split()) <= _MOST_WORDS), shortest)


def _plan_decisions(result: GrowthResult) -> Iterator[str]:
    ahead = result.design.prospects
    plan = ahead.plan
    if ahead.targets and not plan.feasible:
        if plan.feasible is None:
            yield "Let the search for a growth plan run longer, to settle whether any plan will do."
        else:
            left = result.tables["concerns"].frame.query("risk_forecast > 0")
            riskiest = list(left.nlargest(3, "risk_forecast")["concern"])
            limits = " or the deadline" if ahead.offer.rules.deadline < np.inf else ""
            text = f"Change the design, add activities, or ease the requirement{limits}."
            yield _short(
                f"{text} The most risk would remain in {quoted(riskiest[:k])}."
                if riskiest
                else text
                for k in (3, 2, 1)
            )
    elif plan.chosen.any():
        found, names = " found" if plan.gap else "", ahead.offer.names(plan.chosen)
        why = f"the best use{found} of the budget"
        if len(ahead.targets) == 1:
            odds = say.chances(result, "forecast")
            why = f"the cheapest plan{found} expected to meet the requirement ({odds} chance)"
        elif ahead.targets:
            why = f"the cheapest plan{found} expected to meet both requirements"
        cost = say.money(result, plan.cost)
        yield _short(
            f"Fund {n.listing(names, most=k)}, for {cost}: {why}." for k in range(6, 0, -1)
        )
    if result.has("activities"):
        worth = result.tables["activities"].frame.set_index("activity")
        with_one_more = plan.chosen[:, None] | np.eye(len(plan.chosen), dtype=bool)
        ready = ahead.offer.names(ahead.offer.rules.allowed(with_one_more) & ~plan.chosen)
        paying = worth.loc[ready, "net_worth_with_plan"].loc[lambda net: net > 0]
        if len(paying):
            yield (
                f"Consider {'adding ' if plan.chosen.any() else ''}{paying.idxmax()}: the failures "
                f"in service that it would avoid cost {say.money(result, paying.max())} more than "
                "it does."
            )
