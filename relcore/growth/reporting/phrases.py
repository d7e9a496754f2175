"""Wording that several findings share."""

from __future__ import annotations

import math

from relcore.display import numbers as n
from relcore.display.phrases import chance
from relcore.growth.maths.estimates import BoundedEstimate
from relcore.growth.reporting.result import GrowthResult

MEASURE_NAMES = {"reliability": "reliability", "time_to_first_failure": "time to first failure"}


def hours(value: float, beside: float | None = None) -> str:
    """An MTBF or a time, with the digits to tell it from another that it is close to."""
    return f"{n.number(value, n.digits_to_tell_apart(value, beside))} hours"


def share(value: float, beside: float | None = None) -> str:
    """A reliability, with the digits to tell it from another that it is close to."""
    shown = n.bare(value, "percent", digits=n.digits_to_tell_apart(value, beside, "percent"))
    if beside and shown.rstrip("0%").rstrip(".") == n.percent(beside)[:-1]:
        return n.percent(value, 3)
    return shown


def stated_share(value: float) -> str:
    return f"{100 * value:.10g}%"


def amount(result: GrowthResult, measure: str, value: float) -> str:
    target = result.design.prospects.targets.get(measure)
    return share(value, target) if measure == "reliability" else hours(value, target)


def between(mtbf: BoundedEstimate) -> str:
    return n.span(mtbf.low, mtbf.high if mtbf.high < 1e15 else None)


def confidence(result: GrowthResult) -> str:
    return f"at {n.percent(result.review.confidence)} confidence"


def to_prove(result: GrowthResult) -> str:
    asked = result.settings.demonstration
    assert asked is not None
    if asked.reliability is not None:
        return f"a reliability of {stated_share(asked.reliability)}"
    return f"an MTBF of {n.count(asked.mtbf, 'hour')}"


def test_length(result: GrowthResult) -> str:
    """Rounded up, as a shorter test would not hold the risk."""
    test = result.review.demonstration
    assert test is not None
    places = max(0, 2 - math.floor(math.log10(test.length)))
    length = math.ceil(test.length * 10**places) / 10**places
    return n.count(length, "trial" if test.in_trials else "hour")


def subject(result: GrowthResult, measure: str) -> str:
    if measure == "reliability":
        return f"reliability at {n.count(result.design.programme.hours, 'hour')}"
    return "mean time to first failure"


def required(result: GrowthResult, measure: str) -> str:
    target = result.design.prospects.targets[measure]
    return stated_share(target) if measure == "reliability" else n.count(target, "hour")


def requirement(result: GrowthResult) -> str:
    """Every requirement, such as "90% reliability at 5,000 hours"."""
    return " and ".join(
        f"{required(result, measure)} "
        + (subject(result, measure) if measure == "reliability" else "to first failure")
        for measure in result.design.prospects.targets
    )


def chances(result: GrowthResult, stage: str) -> str:
    """The chance of meeting each requirement, by name where there are two."""
    row, targets = result.stage(stage), result.design.prospects.targets
    shares = {MEASURE_NAMES[name]: chance(row[f"{name}_chance"]) for name in targets}
    if len(shares) == 1:
        return n.listing(shares.values())
    return n.listing(f"{share} for {name}" for name, share in shares.items())


def money(result: GrowthResult, value: float | None) -> str:
    return n.money(value, result.currency)
