"""The answers of a growth review, in words, and the decisions that follow from them."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from relcore.display import numbers as n
from relcore.display.phrases import capital, chance, quoted
from relcore.growth.reporting import phrases as say
from relcore.growth.reporting.result import GrowthResult

_EVEN_ODDS = 0.5
_NEAR = 1.5
"""An MTBF that is further than this factor from the plan is not "within noise" of it."""


def record(result: GrowthResult) -> str:
    """The evidence behind the demonstrated MTBF, such as "6 failures in 1,000 test hours"."""
    phases = result.review.progress.phases
    if not phases and (test := result.test) is not None:
        return f"{n.count(test.count, 'failure')} in {n.count(test.end, 'test hour')}"
    last = phases[-1]
    failures = n.count(last.mtbf.failures, "failure") if last.mtbf.failures else "no failure"
    hours = n.count(last.end - last.start, "test hour")
    if last.name:
        return f"{failures} in the {hours} of {last.name}"
    return f"{failures} in {'the last ' if last.start else ''}{hours}"


def tracked(result: GrowthResult) -> str:
    """Where the test in hours stands."""
    mtbf, fit = result.review.demonstrated, result.fit
    if mtbf is None:
        return f"no growth curve can be fitted to {record(result)}"
    if not mtbf.failures:
        bound = say.hours(mtbf.lower_bound, result.settings.target_mtbf)
        return f"MTBF on test is at least {bound}, {say.confidence(result)}, after {record(result)}"
    text = (
        f"MTBF on test is {say.hours(mtbf.value, result.settings.target_mtbf)} after "
        f"{record(result)}"
    )
    if fit is None:
        return text
    trend = "is growing" if fit.beta_high < 1 else "is falling" if fit.beta_low > 1 else ""
    return f"{text}, and {trend or 'shows no clear trend'}"


def standing(result: GrowthResult) -> str:
    """A short clause on whether the test is on its plan."""
    review = result.review
    assert review.demonstrated is not None and review.planned is not None
    mtbf, planned = review.demonstrated, review.planned
    if review.on_plan == "not demonstrated":
        thin = mtbf.failures < 2 or not 1 / _NEAR < mtbf.value / planned < _NEAR
        return "is too short to judge against its plan" if thin else "is within noise of its plan"
    if review.on_plan == "not met":
        return "is behind its plan"
    return "is ahead of its plan" if mtbf.lower_bound >= planned else "is on its plan"


def planned(result: GrowthResult) -> str:
    """Are we on the plan?"""
    plan, mtbf, due = result.review.plan, result.review.demonstrated, result.review.planned
    assert plan is not None
    goal = n.count(plan.goal_mtbf, "hour")
    if not plan.reachable:
        potential = say.hours(plan.potential, plan.goal_mtbf)
        return (
            f"the goal MTBF of {goal} is out of reach, as the plan's growth potential is "
            f"{potential}"
        )
    if mtbf is None or due is None:
        return (
            f"the plan takes MTBF from {n.count(plan.initial_mtbf)} to {goal} in "
            f"{n.count(plan.ends[-1], 'test hour')}"
        )
    now = say.hours(mtbf.value, due) if mtbf.failures else record(result)
    shown = f"an MTBF of {now}" if mtbf.failures else now
    return (
        f"the growth test {standing(result)}, with {shown} against {say.hours(due, mtbf.value)} "
        "planned"
    )


def projected(result: GrowthResult) -> str:
    """What will the MTBF be once the pending fixes are in?"""
    mtbf = result.review.projected
    assert mtbf is not None
    if not (pending := len(result.delayed_modes)):
        return "no fix is pending"
    fixes = "the pending fix" if pending == 1 else f"the {pending:,} pending fixes"
    if math.isinf(mtbf.value):
        return f"{fixes} should give an MTBF of at least {say.hours(mtbf.lower_bound)}"
    return f"{fixes} should give an MTBF of {say.hours(mtbf.value, result.settings.target_mtbf)}"


def demonstration(result: GrowthResult) -> str:
    """How long is the test that proves it?"""
    test = result.review.demonstration
    assert test is not None
    allowed = f"at most {n.count(test.failures, 'failure')}" if test.failures else "no failure"
    return f"proving {say.to_prove(result)} takes {say.test_length(result)} with {allowed}"


def trials(result: GrowthResult) -> str:
    fit = result.review.trials
    assert fit is not None
    found, target = fit.reliability, result.settings.target_reliability
    used = np.isfinite(fit.fitted)
    run = n.count(fit.trials[used].sum(), "trial")
    run = run if used.all() else f"the last {run}"
    if not found.failures:
        bound = say.share(found.lower_bound, target)
        return (
            f"reliability on trial is at least {bound}, {say.confidence(result)}, after no failure "
            f"in {run}"
        )
    failures = n.count(found.failures, "failure")
    return (
        f"the latest configuration's reliability is {say.share(found.value, target)} after "
        f"{failures} in {run}"
    )


def finding(result: GrowthResult) -> str:
    """One sentence, which is empty where there are only concerns."""
    review, clauses = result.review, []
    if review.plan is not None:
        clauses.append(planned(result))
    if result.test is not None and review.planned is None and (result.test.end or not clauses):
        clauses.append(tracked(result))
    if review.projected is not None:
        clauses.append(projected(result))
    if review.trials is not None:
        clauses.append(trials(result))
    if review.demonstration is not None:
        clauses.append(demonstration(result))
    return f"{capital('; '.join(clauses))}." if clauses else ""


def decisions(result: GrowthResult) -> Iterator[str]:
    """The most pressing first."""
    review, plan = result.review, result.review.plan
    if plan is not None and not plan.reachable:
        yield (
            f"Raise the initial MTBF, fix more of what fails, or lower the goal of "
            f"{n.count(plan.goal_mtbf, 'hour')}: no length of test reaches it."
        )
    if not (advice := [*_fixes(result), *_more_hours(result)]) and review.on_plan == "not met":
        advice = ["Replan the growth test, or fix more of what fails: it is behind its plan."]
    yield from advice[:1]
    yield from _more_trials(result)
    if review.demonstration is not None:
        odds, length, aim = review.pass_chance, say.test_length(result), say.to_prove(result)
        if odds is None:
            yield f"Allow {length} for the test that proves {aim}."
        elif odds < _EVEN_ODDS:
            yield (
                f"Hold back the demonstration of {aim}: on today's evidence, the chance of passing "
                f"its {length} is {chance(odds)}."
            )
        else:
            yield (
                f"Allow {length} to prove {aim}: on today's evidence, the chance of passing is "
                f"{chance(odds)}."
            )


def _fixes(result: GrowthResult) -> Iterator[str]:
    mtbf, target, modes = result.review.projected, result.settings.target_mtbf, result.delayed_modes
    if mtbf is None or not modes:
        return
    outcome = ""
    if target is not None:
        goal = f"the target of {n.count(target, 'hour')}"
        outcome = (
            f": they should reach {goal}"
            if mtbf.value >= target
            else f", and find more: alone they miss {goal}"
        )
    if len(modes) == 1:
        outcome = outcome.replace("they should", "it should").replace("they miss", "it misses")
        yield f"Put in the pending fix for {quoted(modes)}{outcome}."
    else:
        yield f"Put in the {len(modes):,} pending fixes, {quoted(modes[:1])} first{outcome}."


def _more_hours(result: GrowthResult) -> Iterator[str]:
    mtbf, fit, target = result.review.demonstrated, result.fit, result.settings.target_mtbf
    if mtbf is None or target is None:
        return
    goal, verdict = n.count(target, "hour"), mtbf.verdict(target, by_bound=result.review.by_bound)
    if fit is not None and fit.mtbf < target:
        needed = result.summary["tracking_hours_to_target"]
        if needed is None or needed > 10 * fit.end:
            yield (
                f"Do not count on more testing alone to reach an MTBF of {goal}: growth is too "
                "slow."
            )
        else:
            yield (
                f"Allow about {n.number(needed - fit.end, 2)} more test hours to reach an MTBF of "
                f"{goal}, if growth holds its course."
            )
    elif verdict == "not demonstrated":
        yield (
            f"Test further before claiming an MTBF of {goal}: only "
            f"{say.hours(mtbf.lower_bound, target)} is shown {say.confidence(result)}."
        )
    elif verdict == "not met":
        yield f"Fix more of what fails on test: as it stands, the design misses an MTBF of {goal}."


def _more_trials(result: GrowthResult) -> Iterator[str]:
    fit, target = result.review.trials, result.settings.target_reliability
    if fit is None or target is None:
        return
    found, goal = fit.reliability, say.stated_share(target)
    verdict = found.verdict(target, by_bound=result.review.by_bound)
    if verdict == "not demonstrated":
        yield (
            f"Run more trials before claiming a reliability of {goal}: only "
            f"{say.share(found.lower_bound, target)} is shown {say.confidence(result)}."
        )
    elif verdict == "not met":
        yield (
            "Fix more of what fails on trial: the latest configuration misses a reliability of "
            f"{goal}."
        )
