"""The main finding and the decisions, which reach the summary and the brief."""

from __future__ import annotations

from collections.abc import Iterator

from relcore.display import numbers as n
from relcore.uncertainty.maths.analysis import RiskAnalysis
from relcore.uncertainty.maths.model import Driver
from relcore.uncertainty.reporting import wording
from relcore.uncertainty.reporting.assessed import AssessedMission

WORTH_DOING = 0.98
NEGLIGIBLE = 0.005


def main_finding(assessed: AssessedMission) -> str:
    analysis = assessed.analysis
    mean, odds = n.probability(analysis["mean"]), wording.one_in(analysis["mean"])
    odds = f", or {odds}" if odds and not assessed.inputs.structure.frequencies else ""
    if not analysis.drivers:
        return f"The {assessed.measure} is {mean}{odds}, with every block taken as a point value."
    span = n.span(analysis["low"], analysis["high"], "probability")
    text = f"The mean {assessed.measure} is {mean}{odds} ({n.interval(assessed.interval)} {span})"
    if (share := analysis.importance["share"][0]) > NEGLIGIBLE:
        text += f"; {wording.named(analysis.drivers[0])} alone gives {n.percent(share, 0)} of the "
        text += "uncertainty"
    return f"{text}."


def best_single(analysis: RiskAnalysis) -> tuple[Driver, str, float] | None:
    best = min(analysis.better_data, key=lambda x: x[2], default=None)
    return best[:3] if best and best[2] < WORTH_DOING * analysis["error_factor"] else None


def decisions(assessed: AssessedMission) -> Iterator[str]:
    analysis, settings = assessed.analysis, assessed.settings
    limit = settings.requirement
    missed = limit and limit.verdict(analysis["requirement_chance"]) != "met"
    if limit and missed and (analysis.risk["fussell_vesely"] > 0).any():
        cut = analysis.risk["fussell_vesely"].iloc[0]
        start = (
            "Improve the design, since the median misses the requirement."
            if analysis["median"] > limit.limit
            else "Add margin or evidence, since the mission requirement is not demonstrated."
        )
        yield (
            f"{start} Start with {analysis.risk['event'].iloc[0]}: without it the risk would be "
            f"{n.percent(min(1, cut), 0)} lower."
        )
    if lost := assessed.years_until_lost:
        stock = n.listing({x.item: x for x in assessed.links.values() if x.method == "storage"}, 2)
        yield (
            f"Plan to renew the stock of {stock} {assessed.when(lost, 'by')}: as it ages, the "
            "mission is then no longer shown to meet its requirement."
        )
    now, plan = n.number(analysis["error_factor"]), analysis.plan
    if plan and plan.reached and plan.steps:
        names = n.listing((step.driver.name for step, _, _ in plan.steps), most=3)
        yield (
            f"Seek better data for {names}: that would cut the risk's error factor from {now} to "
            f"{n.number(plan.steps[-1][1])}, within the target of {settings.target_error_factor:g}."
        )
    elif (best := best_single(analysis)) and not (plan and plan.reached):
        yield (
            f"Seek better data for {wording.named(best[0])} first: it could cut the risk's error "
            f"factor from {now} to {n.number(best[2])}."
        )
