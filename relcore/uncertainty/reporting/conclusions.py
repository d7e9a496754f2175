"""The main finding and the decisions, which reach the summary and the brief."""

from __future__ import annotations

from collections.abc import Iterator

from relcore.display import numbers as n
from relcore.uncertainty.maths.analysis import RiskAnalysis
from relcore.uncertainty.maths.model import Driver
from relcore.uncertainty.reporting import wording
from relcore.uncertainty.settings import Settings

WORTH_DOING = 0.98
NEGLIGIBLE = 0.005


def main_finding(analysis: RiskAnalysis, interval: float) -> str:
    mean = n.probability(analysis["mean"])
    if not analysis.drivers:
        return f"The probability of failure is {mean}, with every block taken as a point value."
    span = n.span(analysis["low"], analysis["high"], "probability")
    text = f"The mean probability of failure is {mean} ({n.interval(interval)} {span})"
    if (share := analysis.importance["share"][0]) > NEGLIGIBLE:
        text += f"; {wording.named(analysis.drivers[0])} alone gives {n.percent(share, 0)} of the "
        text += "uncertainty"
    return f"{text}."


def best_single(analysis: RiskAnalysis) -> tuple[Driver, str, float] | None:
    best = min(analysis.better_data, key=lambda x: x[2], default=None)
    return best[:3] if best and best[2] < WORTH_DOING * analysis["error_factor"] else None


def decisions(analysis: RiskAnalysis, settings: Settings) -> Iterator[str]:
    now, plan = n.number(analysis["error_factor"]), analysis.plan
    if plan and plan.reached and plan.steps:
        names = n.listing(wording.named(step.driver) for step, _, _ in plan.steps)
        yield (
            f"Seek better data for {names}: that would cut the error factor of the probability of "
            f"failure from {now} to {n.number(plan.steps[-1][1])}, within the target of "
            f"{settings.target_error_factor:g}."
        )
    elif (best := best_single(analysis)) and not (plan and plan.reached):
        yield (
            f"Seek better data for {wording.named(best[0])} first: {wording.data_from(best[1])} "
            f"would cut the error factor of the probability of failure from {now} to "
            f"{n.number(best[2])}."
        )
    limit = settings.requirement
    if limit and analysis["median"] > limit.limit and len(analysis.risk):
        event = analysis.risk.iloc[0]
        if event["fussell_vesely"] > 0:
            yield (
                f"Improve the design, since the median misses the requirement. Start with "
                f"{event['event']}: without it the probability of failure would be "
                f"{n.percent(min(1, event['fussell_vesely']), 0)} lower."
            )
