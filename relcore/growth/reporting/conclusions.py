"""What the summary page takes from this method: the finding, headlines, decisions and cost."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal

import numpy as np

from relcore.display import numbers as n
from relcore.display.phrases import capital, quoted
from relcore.growth.reporting import phrases as say
from relcore.growth.reporting.result import GrowthResult
from relcore.results import Cost, Headline

_PRIORS = ("concerns", "judgements", "fault_counts", "classes", "heritage", "efficacy", "outcomes")


def _in_doubt(result: GrowthResult) -> str:
    """Of two required measures, the one that falls short."""
    ahead = result.design.prospects
    short = (
        name
        for stage in ("forecast", "current")
        for name in ahead.targets
        if result.stage(stage)[f"{name}_verdict"] == "not met"
    )
    return next(short, ahead.measure)


def finding(result: GrowthResult) -> str:
    if result.outlook is None:
        return tracking_finding(result)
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
    if plan.feasible and plan.chosen.any():
        return f"{stands}; {work} would raise it to {after} and meet the requirement."
    if plan.feasible:
        return f"{stands}; fixing the faults already exposed would raise it to {after} and meet it."
    if not result.design.programme.activities:
        return f"{stands}, and no activities are listed that could close the gap."
    reach = "is out of reach" if plan.feasible is False else "no plan found meets"
    return f"{stands}, which {reach}: the best plan gives {after}."


def tracking_finding(result: GrowthResult) -> str:
    test, fit = result.test, result.fit
    assert test is not None
    record = f"{n.count(test.count, 'failure')} in {n.count(test.end, 'test hour')}"
    if fit is None:
        return f"No growth curve can be fitted to {record}."
    trend = "shows no clear trend"
    if fit.beta_high < 1 or fit.beta_low > 1:
        trend = "is growing" if fit.beta < 1 else "is falling"
    return f"MTBF on test is {n.number(fit.mtbf)} hours after {record}, and {trend}."


def _headline(result: GrowthResult, measure: str, stage: str) -> Headline:
    row, judged = result.stage(stage), measure in result.design.prospects.targets
    reliability, now = measure == "reliability", stage == "current"
    life = result.design.programme.life
    files = [*_PRIORS, *([] if now else ["activities"])]
    return Headline(
        key=f"reliability_{stage}" if reliability else measure + ("" if now else "_forecast"),
        label=f"{stage.capitalize()} {say.subject(result, measure)}",
        value=float(row[measure]),
        kind="percent" if reliability else "number",
        unit="" if reliability else "hours",
        low=float(row[f"{measure}_low"]),
        high=float(row[f"{measure}_high"]),
        range_label=n.interval(result.interval),
        better="higher",
        requirement=f"at least {say.required(result, measure)}" if judged else "",
        verdict=row[f"{measure}_verdict"] if judged else None,
        table="measures",
        equation=("reliability" if reliability else "first-failure") if now else "forecast",
        inputs=tuple(f"growth.{key}" for key in files if getattr(result.settings, key)),
        basis="" if reliability else f"within a life of {n.count(life, 'hour')}",
    )


def _tracking_headline(result: GrowthResult) -> Headline:
    fit, target = result.fit, result.settings.target_mtbf
    verdict: Literal["met", "not met"] | None = None
    if fit is not None and target is not None:
        verdict = "met" if fit.mtbf >= target else "not met"
    return Headline(
        key="tracking_mtbf",
        label="MTBF on the growth test",
        value=result.summary["tracking_mtbf"],
        unit="hours",
        low=result.summary["tracking_mtbf_low"],
        high=result.summary["tracking_mtbf_high"],
        range_label=n.interval(result.interval),
        better="higher",
        requirement="" if target is None else f"at least {n.count(target, 'hour')}",
        verdict=verdict,
        table="test_failures" if fit is None else "tracking",
        equation="crow-amsaa",
        inputs=("growth.test_failures",),
    )


def headlines(result: GrowthResult) -> tuple[Headline, ...]:
    """At most three, and every requirement's verdict is among them."""
    tracked = [] if result.test is None else [_tracking_headline(result)]
    if result.outlook is None:
        return tuple(tracked)
    ahead = result.design.prospects
    found = [_headline(result, name, "current") for name in ahead.targets or ["reliability"]]
    if result.design.programme.activities and (ahead.targets or ahead.for_budget):
        found.append(_headline(result, ahead.measure, "forecast"))
    if len(found) == 1:
        other = next(name for name in say.MEASURE_NAMES if name != ahead.measure)
        found.append(_headline(result, other, "current"))
    return (*found[: 3 - len(tracked)], *tracked)


def costs(result: GrowthResult, years: int) -> tuple[Cost, ...]:
    if result.outlook is None or not (plan := result.design.prospects.plan).chosen.any():
        return ()
    short = result.design.prospects.targets and not plan.feasible
    label = "Growth plan, short of the requirement" if short else "Growth plan"
    return (Cost(label, plan.cost, years),)


def decisions(result: GrowthResult) -> tuple[str, ...]:
    planned = [] if result.outlook is None else list(_plan_decisions(result))
    return tuple([*planned[:1], *_test_decision(result), *planned[1:]][:2])


def _plan_decisions(result: GrowthResult) -> Iterator[str]:
    ahead = result.design.prospects
    plan = ahead.plan
    if ahead.targets and not plan.feasible:
        if plan.feasible is None:
            yield "Raise `search_limit`, to settle whether any plan meets the requirement."
        else:
            left = result.tables["concerns"].frame.query("risk_forecast > 0")
            riskiest = list(left.nlargest(3, "risk_forecast")["concern"])
            first = f" The most risk would remain in {quoted(riskiest)}." if riskiest else ""
            limits = " or the deadline" if ahead.offer.rules.deadline < np.inf else ""
            yield f"Change the design, add activities, or ease the requirement{limits}.{first}"
    elif plan.chosen.any():
        names = n.listing(ahead.offer.names(plan.chosen), most=6)
        text = f"Fund {names}, for {say.money(result, plan.cost)}"
        if not ahead.targets:
            yield f"{text}: the best {'use' if plan.gap == 0 else 'use found'} of the budget."
        else:
            least = "the cheapest plan" if plan.gap == 0 else "the cheapest plan found"
            yield (
                f"{text}: {least} whose forecast meets the requirement. The chance that the "
                f"design itself then meets it is {say.chances(result, 'forecast')}."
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


def _test_decision(result: GrowthResult) -> Iterator[str]:
    fit, target = result.fit, result.settings.target_mtbf
    if fit is None or target is None or fit.mtbf >= target:
        return
    needed, goal = result.summary["tracking_hours_to_target"], n.count(target, "hour")
    if needed is None or needed > 10 * fit.end:
        yield f"Do not count on more testing alone to reach an MTBF of {goal}: growth is too slow."
    else:
        yield (
            f"Allow about {n.number(needed - fit.end, 2)} more test hours to reach an MTBF of "
            f"{goal}, if growth holds its course."
        )
