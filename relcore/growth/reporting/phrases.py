"""Wording that several findings share."""

from __future__ import annotations

from relcore.display import numbers as n
from relcore.display.phrases import chance
from relcore.growth.reporting.result import GrowthResult
from relcore.results import Kind

MEASURE_NAMES = {"reliability": "reliability", "time_to_first_failure": "time to first failure"}


def amount(result: GrowthResult, measure: str, value: float) -> str:
    """A value of a measure, with the digits to tell it from a requirement that it is close to."""
    kind: Kind = "percent" if measure == "reliability" else "number"
    target = result.design.prospects.targets.get(measure)
    shown = n.bare(value, kind, digits=n.digits_to_tell_apart(value, target, kind))
    if kind == "percent" and target and shown.rstrip("0%").rstrip(".") == n.percent(target)[:-1]:
        shown = n.percent(value, 3)
    return shown if measure == "reliability" else f"{shown} hours"


def subject(result: GrowthResult, measure: str) -> str:
    if measure == "reliability":
        return f"reliability at {n.count(result.design.programme.hours, 'hour')}"
    return "mean time to first failure"


def required(result: GrowthResult, measure: str) -> str:
    target = result.design.prospects.targets[measure]
    return f"{100 * target:.10g}%" if measure == "reliability" else n.count(target, "hour")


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
