"""Headings and captions on where the design stands."""

from __future__ import annotations

from dataclasses import replace

from relcore.display import numbers as n
from relcore.display.phrases import capital
from relcore.growth.reporting import phrases as say
from relcore.growth.reporting.result import GrowthResult
from relcore.results import ResultTable


def _values(result: GrowthResult, measure: str) -> dict[str, str]:
    return {s: say.amount(result, measure, result.stage(s)[measure]) for s in result.stages}


def standing(result: GrowthResult) -> str:
    values = _values(result, "reliability")
    subject = capital(say.subject(result, "reliability"))
    if values.get("early", values["current"]) == values["current"]:
        return f"{subject} is {values['current']}"
    rose = result.summary["reliability_current"] > result.summary["reliability_early"]
    moved = "up" if rose else "down"
    return f"{subject} is {values['current']}, {moved} from an early {values['early']}"


def stages(result: GrowthResult) -> str:
    meanings = {
        "early": "Early uses each concern's first probability, even if it was raised later.",
        "current": "Current uses everything known by the report's date.",
        "forecast": "Forecast supposes that the plan is run, and every fault exposed is fixed.",
    }
    at_end = n.percent(result.tables["curve"].frame["current"].iloc[-1])
    finding = f"Today's design has a chance of {at_end} of lasting its life with no failure."
    return " ".join([finding, *(meanings[stage] for stage in result.stages)])


def measure(result: GrowthResult, name: str) -> str:
    values = _values(result, name)
    text = f"{capital(say.subject(result, name))} is {values['current']}"
    text += f" now, and is forecast at {values['forecast']}" if "forecast" in values else ""
    if name in result.design.prospects.targets:
        text += f"; the requirement is {say.required(result, name)}"
    return f"{text}."


def measure_columns(result: GrowthResult, name: str) -> list[str]:
    judged = ["_verdict", "_chance"] if name in result.design.prospects.targets else []
    return ["stage", *(name + end for end in ["", "_low", "_high", *judged])]


def by_stage(result: GrowthResult, key: str, *only: str) -> ResultTable:
    """A table with `only` these stages, or else without those that repeat the current one."""
    table = result.tables[key]
    frame = table.frame[table.frame["stage"].isin(only or result.stages)]
    return replace(table, frame=frame.assign(stage=frame["stage"].str.capitalize()))


def intervals(result: GrowthResult) -> str:
    fitted = any(c.heritage is not None for c in result.design.classes.values())
    text = (
        f"Low and high bound the {n.interval(result.interval)}. It comes from not knowing which "
        f"faults are real{', and from the fits to heritage' if fitted else ''}."
    )
    if result.design.prospects.targets:
        judged = f"the bounds {say.confidence(result)}"
        text += (
            f" A verdict judges {judged if result.review.by_bound else 'the expected value'}. "
            "The chance beside it is that of the design, "
            "with the faults that it really has, meeting the requirement."
        )
    return text


def failures(result: GrowthResult) -> str:
    now = result.stage("current")
    count = n.count(float(f"{now['failures_in_life']:.3g}"), "failure")
    return f"A unit built today can expect {count} from design faults in its life"


def failure_times(result: GrowthResult) -> str:
    return (
        f"Hours to each failure of one unit, with the {n.interval(result.interval)}. A dash means "
        "never, since the design may not have that many faults. With none, all have shown at 0."
    )


def faults(result: GrowthResult) -> str:
    now = result.stage("current")
    span = n.span(now["faults_low"], now["faults_high"], "count")
    return f"The expected number of faults in the design is {n.number(now['faults'])} ({span})."
