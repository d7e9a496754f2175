"""Everything that the growth figures take as given."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from relcore.display import numbers as n
from relcore.growth.maths.updating import START
from relcore.growth.reporting import phrases as say
from relcore.growth.reporting.result import GrowthResult
from relcore.results import Assumption

if TYPE_CHECKING:
    from relcore.inputs.context import Context


def assumptions(result: GrowthResult, assessment: Context) -> Iterator[Assumption]:
    if result.outlook is not None:
        yield from _design(result)
        yield from _updating(result, dated=assessment.date is not None)
        yield from _plan(result)
    if result.review.progress.phases:
        yield from _test(result)
    yield from _review(result)


def _setting(result: GrowthResult, key: str, text: str) -> Assumption:
    return Assumption(text, result.settings.stated(key), f"growth.{key}")


def _design(result: GrowthResult) -> Iterator[Assumption]:
    programme, settings = result.design.programme, result.settings
    yield Assumption(
        "Faults are independent, and each shows at most once in a unit. Reliability counts only "
        "the faults that the tables allow for, and no failure from any other cause.",
        False,
    )
    life, hours = n.count(programme.life, "operating hour"), n.count(programme.hours, "hour")
    text = f"The service life is {life}, and mean times to failure are counted up to it."
    yield Assumption(text, settings.service_life is not None, "growth.service_life")
    stated = settings.requirement.hours is not None
    yield Assumption(f"Reliability is stated at {hours}.", stated, "growth.requirement.hours")
    if result.design.prospects.targets:
        judged_by = "a plan is chosen by" if result.review.by_bound else "applies to"
        text = f"The requirement is {say.requirement(result)}, and {judged_by} the expected value."
        yield _setting(result, "requirement", text)
    judged = {name: basis for name, basis in programme.classes.items() if basis.scale is not None}
    if judged:
        text = f"The Weibull curves of {n.listing(judged)} are judgements, and taken as exact."
        yield _setting(result, "classes", text)
    if constant := [name for name, basis in judged.items() if basis.shape is None]:
        text = f"Faults of {n.listing(constant)} show at a constant rate (shape 1)."
        yield Assumption(text, False, "growth.classes")
    if fitted := [name for name in programme.classes if name not in judged]:
        text = f"Real faults of {n.listing(fitted)} take as long to show as those in the heritage."
        yield _setting(result, "heritage", text)
    if counted := [source.name for source in programme.sources if source.counted]:
        text = f"The number of faults in {n.listing(counted)} is judged beyond any listed concerns."
        yield _setting(result, "fault_counts", text)
    if result.has("experts"):
        weighed = "the stated weights" if settings.expert_weights else "equal weights"
        text = f"The experts who judged a concern on one date are averaged, with {weighed}."
        yield Assumption(text, bool(settings.expert_weights), "growth.expert_weights")
    yield _setting(result, "samples", f"Intervals rest on {n.count(settings.samples, 'draw')}.")


def _updating(result: GrowthResult, *, dated: bool) -> Iterator[Assumption]:
    programme = result.design.programme
    if not programme.runs and not programme.activities:
        return
    yield Assumption(
        "Activities expose a fault independently of each other, and raise no false alarm.", False
    )
    if programme.runs and any(max(source.elicited) > START for source in programme.sources):
        text = "A dated probability allows for the outcomes before it, which do not update it."
        yield Assumption(text, False)
    if not programme.effectiveness_stated:
        text = "A fix removes its fault for certain, where no fix effectiveness is given."
        yield Assumption(text, False, "growth.concerns")
    if any(source.exposures for source in programme.sources):
        if not programme.fixes_dated:
            text = "Each fault that was exposed was fixed at once, as outcomes have no fix dates."
            yield Assumption(text, False, "growth.outcomes")
        elif not dated:
            text = "Every fix that has a date is in place, as the report itself has no date."
            yield Assumption(text, False, "as_of")


def _plan(result: GrowthResult) -> Iterator[Assumption]:
    programme, settings = result.design.programme, result.settings
    if not programme.activities:
        return
    yield Assumption(
        "The forecast takes every fault exposed, so far or by the plan, as fixed. The plan's cost "
        "and duration are those of its activities, and leave out the fixes.",
        False,
    )
    order = "one at a time" if settings.schedule == "serial" else "side by side"
    yield _setting(result, "schedule", f"Activities run {order}, each after those that it needs.")
    if programme.days_allowed is not None:
        key = "deadline" if settings.deadline else "deadline_days"
        days = n.count(max(programme.days_allowed, 0), "day")
        by = f", by {n.date(settings.deadline)}" if settings.deadline else ""
        yield _setting(result, key, f"The plan must end within {days}{by}.")
    if settings.budget is not None:
        yield _setting(result, "budget", f"The budget is {say.money(result, settings.budget)}.")
    if settings.failure_cost is not None:
        price = say.money(result, settings.failure_cost)
        yield _setting(result, "failure_cost", f"A failure in service costs {price}, undiscounted.")
    fleet = n.count(settings.fleet_size, "unit")
    yield _setting(result, "fleet_size", f"The fleet is {fleet}, in use for the whole life.")


def _test(result: GrowthResult) -> Iterator[Assumption]:
    test, fit = result.test, result.fit
    assert test is not None
    if fit is not None:
        yield Assumption(
            "Failures on test follow a power law in cumulative hours, with fixes made as it runs. "
            "A projection takes that law to hold on.",
            False,
        )
    if test.units:
        text = (
            f"The test ran {n.count(len(test.units), 'prototype')} side by side, each with every "
            "fix."
        )
        yield _setting(result, "test_units", text)
    if test.phases:
        text = "Fixes go in between phases, and the latest phase alone gives today's MTBF."
        yield _setting(result, "test_phases", text)
    if test.delayed_fixes:
        text = "Each pending fix is as effective as stated, and brings no failure mode of its own."
        yield _setting(result, "delayed_fixes", text)
    if result.settings.test_updates_concerns:
        text = "An hour on test is as likely to show a concern's fault as an hour in service."
        yield _setting(result, "test_updates_concerns", text)
    how = ", at its last failure" if test.failures is None and test.end in test.hours else ""
    text = f"The growth test ended after {n.count(test.end, 'hour')}{how}."
    stated = result.settings.test_end == test.end or bool(test.units)
    yield Assumption(text, stated, "growth.test_end")


def _review(result: GrowthResult) -> Iterator[Assumption]:
    review, asked = result.review, result.settings.demonstration
    if (plan := review.plan) is not None:
        text = (
            f"The growth plan starts at an MTBF of {n.count(plan.initial_mtbf, 'hour')}, addresses "
            f"{n.percent(plan.management_strategy)} of the failure rate, and has fixes that are "
            f"{n.percent(plan.fix_effectiveness)} effective and in by the next phase."
        )
        yield _setting(result, "planning_curve", text)
    if review.trials is not None:
        text = "Trials are independent, and the design changes only between configurations."
        yield _setting(result, "test_trials", text)
    if asked is not None:
        level = asked.confidence or review.confidence
        text = f"The demonstration is of an unchanging design, at {n.percent(level)} confidence."
        stated = asked.confidence is not None or review.by_bound
        yield Assumption(text, stated, "growth.demonstration.confidence")
        if asked.design is not None:
            text = f"It must pass the design value with a chance of {n.percent(asked.acceptance)}."
            yield Assumption(text, asked.stated("acceptance"), "growth.demonstration.acceptance")
    if any(headline.verdict for headline in result.headlines):
        by = f"one-sided bound {say.confidence(result)}" if review.by_bound else "estimate"
        thin = "" if review.by_bound else ", or by its bounds where a test has under two failures"
        yield _setting(result, "confidence", f"Verdicts go by the {by}{thin}.")
