"""What the stockpile manager should do. Each piece of advice follows from a verdict."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from relcore.display import numbers as n
from relcore.display.phrases import capital, chance
from relcore.storage.maths.information import AgeAllocation
from relcore.storage.maths.sample_plan import SamplePlan
from relcore.storage.maths.study import Study
from relcore.storage.reading.records import UNNAMED
from relcore.storage.reporting import words
from relcore.storage.reporting.headlines import by_urgency, earliest, years_left
from relcore.storage.reporting.lot_tables import pays

MOST = 3
WORTHWHILE = 0.2
"""The narrowing of a range for which further tests are suggested."""


def decisions(studies: Sequence[Study], plan: SamplePlan | None, currency: str) -> tuple[str, ...]:
    """The most pressing, in order. The chapter has the rest."""
    judged = by_urgency(studies)
    short = [study for study in judged if study.assurance.shown != "met"]
    found = [*_shortfalls(short), *_lots(studies), *_refurbishing(studies, currency)]
    sound = [s for s in judged if s.stock and s.assurance.shown == "met"]
    due = [s for s in sound if years_left(s) <= s.settings.horizon_years]
    first = min(due, key=years_left, default=None)
    if first:
        found.append(_renewal(first))
    study = first or next(iter(short), None) or earliest(studies)
    if plan:
        found.append(sample_in_words(plan, currency))
    elif (
        study
        and not study.tests_needed
        and (more := suggested_plan(study))
        and more.narrowing >= WORTHWHILE
    ):
        found.append(plan_in_words(study, more))
    return tuple(found[:MOST])


def _whose(study: Study) -> str:
    return "" if study.name == UNNAMED else f" of {study.name}"


def _shortfalls(studies: Sequence[Study]) -> Iterator[str]:
    """Replacement is advised only where the upper bound fails, and otherwise more tests."""
    failing = [study for study in studies if study.assurance.shown == "not met"]
    doubtful = [study for study in studies if study.assurance.shown != "not met"]
    if len(failing) == 1:
        yield (
            f"Refurbish or replace the weakest units{_whose(failing[0])}: the stock "
            f"{words.standing(failing[0])}."
        )
    elif failing:
        names = n.listing((study.name for study in failing), 3)
        yield f"Refurbish or replace the weakest units of {names}: each is below its requirement."
    if not doubtful:
        return
    study, names = doubtful[0], n.listing((each.name for each in doubtful[1:]), 2)
    others = f" Test {names} too." if names else ""
    if tests := study.tests_needed:
        aged = "" if study.stock else f" aged {words.ages(study, study.oldest, study.oldest)}"
        yield (
            f"Test {n.count(tests, 'more unit')}{_whose(study)}{aged or ' from store'}: if all "
            f"pass, that demonstrates {n.percent(study.requirement)} at "
            f"{words.confidence(study)}.{others}"
        )
    else:
        yield (
            f"Test more units{_whose(study)} before relying on them: "
            f"{n.percent(study.requirement)} is far from demonstrated.{others}"
        )


def _lots(studies: Sequence[Study]) -> Iterator[str]:
    suspend, test, extend = (
        dict(words.lots_to(to, studies)) for to in ("suspend", "test", "extend")
    )
    clauses = []
    if suspend:
        units = sum(lot.units for lot in suspend.values())
        held = f" ({n.count(units, 'unit')})" if units else ""
        clauses.append(f"suspend {words.lots(suspend, 3)}{held}")
    if test:
        named = words.lots(test, 3)
        brief = len(f"{clauses} {named}".split()) > 22
        clauses.append(f"test {n.count(len(test), 'lot') if brief else named}")
    if extend:
        clauses.append(f"extend {n.count(len(extend), 'other lot' if clauses else 'lot')}")
    if clauses:
        yield capital("; ".join(clauses)) + "."


def _refurbishing(studies: Sequence[Study], currency: str) -> Iterator[str]:
    paying = [
        (w.saving.middle, s, w) for s in studies for w in s.refurbishments if w.saving and pays(w)
    ]
    if paying:
        saving, study, work = max(paying, key=lambda found: found[0])
        years = n.number(work.gained.middle / study.settings.ages_per_year, 2)
        yield (
            f"Refurbish {n.listing(work.modes, 3)}{_whose(study)} at an age of "
            f"{words.ages(study, work.age, work.age)}: it buys about {years} years, and saves "
            f"{n.money(saving, currency)} a unit against replacement."
        )


def _renewal(study: Study) -> str:
    when, whose = words.time_ahead(study, years_left(study)), _whose(study)
    if study.assurance.limited or study.never_failed:
        return f"Test older units{whose} before {when}: the tests so far demonstrate nothing later."
    if study.criterion.by_bound:
        return (
            f"Retest, refurbish or replace the oldest units{whose} before {when}, when the stock "
            f"ceases to be {words.assured(study)}."
        )
    return (
        f"Plan to refurbish or replace the oldest units{whose}: the stock's expected reliability "
        f"falls below {n.percent(study.requirement)} {'in ' * bool(study.date)}{when}."
    )


def sample_in_words(plan: SamplePlan, currency: str) -> str:
    """The sample plan as one piece of advice."""
    cost = "" if plan.cost is None else f" for {n.money(plan.cost, currency)}"
    used = f", using up {n.count(plan.units_used, 'unit')}" if plan.destructive else ""
    return (
        f"Run next year's {n.count(plan.tests, 'test')}{cost}{used}; the chance of detecting a "
        f"{n.number(100 * plan.drop)}-point drop across the stock is "
        f"{chance(plan.detection().chance)}."
    )


def suggested_plan(study: Study) -> AgeAllocation | None:
    """The fewest tests that are worth running, or failing that the most that were tried."""
    enough = [plan for plan in study.plans if plan.narrowing >= WORTHWHILE]
    return enough[0] if enough else study.plans[-1] if study.plans else None


def plan_in_words(study: Study, plan: AgeAllocation) -> str:
    gain = n.percent(round(plan.narrowing, 2))
    return (
        f"Running {n.count(plan.tests)} more tests{_whose(study)}, {words.plan_ages(study, plan)} "
        f"of age, would narrow the range of the crossing age by about {gain}."
    )
