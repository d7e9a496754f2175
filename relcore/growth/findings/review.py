"""The answers of a growth review, and the text beside their figures."""

from __future__ import annotations

import math

from relcore.display import numbers as n
from relcore.display.phrases import capital, chance, quoted
from relcore.growth.reporting import answers
from relcore.growth.reporting import phrases as say
from relcore.growth.reporting.result import GrowthResult
from relcore.growth.reporting.review_cautions import gap


def plan_and_test(result: GrowthResult) -> str:
    """The caption of the figure of plan, tracking and projection. Empty if there is none."""
    parts = []
    if result.has("planning_curve"):
        parts.append("The plan rises in steps, as fixes go in between phases.")
    elif not (result.delayed_modes or result.has("phases", rows=2)):
        return ""
    if result.review.demonstrated is not None:
        parts.insert(0, f"{capital(answers.tracked(result))}.")
    if result.delayed_modes:
        parts.append(f"{capital(answers.projected(result))}.")
    return " ".join(parts)


def against_plan(result: GrowthResult) -> str:
    if result.review.planned is None:
        return "The growth plan"
    return f"The growth test {answers.standing(result)}"


def potential(result: GrowthResult) -> str:
    """The plan's growth potential against its goal, and how the test is held to the plan."""
    plan = result.review.plan
    assert plan is not None
    if not plan.reachable:
        return f"{capital(answers.planned(result))}. There is no curve to draw."
    text = "The plan supposes that fixes can remove every failure."
    if math.isfinite(plan.potential):
        text = (
            f"With endless testing, the plan's fixes would give an MTBF of "
            f"{say.hours(plan.potential, plan.goal_mtbf)}. The goal of "
            f"{n.count(plan.goal_mtbf, 'hour')} is {plan.goal_mtbf / plan.potential:.0%} of that "
            "growth potential."
        )
    if result.review.planned is None:
        return text
    held = "smooth curve, as its fixes go in while it runs" if result.fit else "step for its hours"
    return (
        f"{text} The test is held to the plan's {held}, and is behind only if its upper bound is "
        f"below that, {say.confidence(result)}."
    )


def pending_fixes(result: GrowthResult) -> str:
    return capital(answers.projected(result))


def new_modes(result: GrowthResult) -> str:
    """What the fixes leave: the modes not yet seen."""
    fixes = result.review.progress.fixes
    assert fixes is not None
    text = "The projection counts on each fix being as effective as stated."
    if fixes.new_mode_rate:
        text += (
            f" New modes of that kind still appear about once in "
            f"{n.number(1 / fixes.new_mode_rate, 2)} test hours, and it allows for them."
        )
    if math.isfinite(fixes.potential.value):
        text += (
            f" If all were found and fixed as well, MTBF would be "
            f"{say.hours(fixes.potential.value)} ({say.between(fixes.potential)}): the growth "
            "potential that the test shows."
        )
    return text


def best_fixes(result: GrowthResult) -> str:
    """The fewest fixes that give half of the gain."""
    modes = result.tables["modes"].frame.dropna(subset="share")
    if modes.empty:
        return "No pending fix is expected to remove any failure."
    best = modes[modes["share"].cumsum() - modes["share"] < 0.5 - 1e-9]
    names, share = quoted(list(best["mode"]), most=4), best["share"].sum()
    return f"Fixing {names} gives {share:.0%} of what the pending fixes remove."


def trials(result: GrowthResult) -> str:
    return capital(answers.trials(result))


def demonstration(result: GrowthResult) -> str:
    return capital(answers.demonstration(result))


def demonstration_risks(result: GrowthResult) -> str:
    test = result.tables["demonstration"].frame.iloc[0]
    text = (
        "A design that only just misses the requirement passes with a chance of "
        f"{n.percent(test['pass_at_required'])}"
    )
    if not n.is_missing(test["design"]):
        text += f", and one at the design value with {n.percent(test['pass_at_design'])}"
    if (odds := result.review.pass_chance) is None:
        return f"{text}."
    basis = "the test so far"
    if result.delayed_modes and result.review.candidate is result.review.projected:
        basis = "today's projection"
    return f"{text}. On {basis}, allowing for the doubt in it, the chance is {chance(odds)}."


def comparison(result: GrowthResult) -> str:
    return f"The concerns and the test {'disagree' if gap(result) else 'do not conflict'}"


def comparison_basis(result: GrowthResult) -> str:
    text = (
        "The concerns count only the faults that somebody foresaw. The test counts every failure, "
        "and its MTBF is taken as a constant rate in service."
    )
    if result.settings.test_updates_concerns:
        text += " The test has updated the concerns, so the two are not independent."
    return f"{text} {gap(result) or 'Their intervals overlap.'}"
