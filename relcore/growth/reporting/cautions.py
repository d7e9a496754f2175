"""What a reader should know before relying on the growth figures."""

from __future__ import annotations

from collections.abc import Iterator

from relcore.display import numbers as n
from relcore.display.phrases import capital, quoted
from relcore.growth.maths.quiet_hours import GROWTH_TEST
from relcore.growth.reporting import phrases as say
from relcore.growth.reporting import review_cautions
from relcore.growth.reporting.result import GrowthResult
from relcore.results import Caution

_FEW_FAILURES = 5


def cautions(result: GrowthResult) -> Iterator[Caution]:
    if result.outlook is not None:
        yield from _plan(result)
        yield from _concerns(result)
        yield from _heritage(result)
    yield from review_cautions.cautions(result)


def _plan(result: GrowthResult) -> Iterator[Caution]:
    ahead, settings = result.design.prospects, result.settings
    plan, bare = ahead.plan, result.summary["uncovered"]
    limit = f"The search stopped at its limit of {n.count(settings.search_limit, 'partial plan')}"
    if ahead.targets and not plan.feasible:
        after = result.stage("forecast")
        best = n.listing(say.amount(result, name, after[name]) for name in ahead.targets)
        wanted = f"the requirement of {say.requirement(result)}"
        text = f"{capital(wanted)} is out of reach"
        if plan.feasible is None:
            text = f"{limit} with no plan that meets {wanted}, though there may be one"
        by = " by the deadline" if result.design.programme.days_allowed is not None else ""
        text += f". The best {'found' if plan.gap else 'that can be had'}{by} is {best}"
        text += f", for {say.money(result, plan.cost)}." if plan.chosen.any() else "."
        if bare:
            text += f" No activity that can still be run covers {quoted(bare, most=12)}."
        if late := ahead.offer.names(ahead.offer.rules.late()):
            text += f" The deadline rules out {n.listing(late)}."
        yield Caution(text, serious=True)
    elif plan.gap and ahead.targets:
        yield Caution(
            f"{limit}. The plan meets the requirement, but one up to {n.percent(plan.gap)} "
            "cheaper may exist. Raise `search_limit` to settle it."
        )
    if ahead.for_budget is not None and ahead.for_budget.gap:
        yield Caution(
            f"{limit}. A plan up to {n.percent(ahead.for_budget.gap)} better may fit the budget."
        )
    if settings.budget is not None and plan.feasible and plan.cost > settings.budget * (1 + 1e-12):
        bought = say.amount(result, ahead.measure, result.summary[f"budget_{ahead.measure}"])
        yield Caution(
            f"The growth plan costs {say.money(result, plan.cost - settings.budget)} more than the "
            f"budget of {say.money(result, settings.budget)}, which buys a "
            f"{say.subject(result, ahead.measure)} of {bought}.",
            serious=True,
        )
    if (result.design.programme.days_allowed or 0) < 0:
        yield Caution(f"The deadline of {n.date(settings.deadline)} has passed.")
    programme = result.design.programme
    listed = {name for source in programme.sources for name in source.efficacy}
    listed |= {name for activity in programme.activities for name in activity.needs}
    named = {a.name for a in programme.activities} | {run.activity for run in programme.runs}
    if idle := sorted(named - listed - {GROWTH_TEST}):
        yield Caution(f"The efficacy table gives {n.listing(idle)} nothing to expose.")


def _concerns(result: GrowthResult) -> Iterator[Caution]:
    outlook = result.design
    sources = outlook.programme.sources
    if waiting := [
        s.name for s, now in zip(sources, outlook.states, strict=True) if now.awaiting_fix
    ]:
        yield Caution(
            f"A fault is exposed but not yet fixed in {quoted(waiting)}. The current figures "
            "count it as certain, and the forecast takes the fix as made."
        )
    replaced = [
        source.name
        for source in sources
        if any(
            e.date < day and (e.fixed is None or e.fixed >= day)
            for e in source.exposures
            for day in source.elicited
        )
    ]
    if replaced:
        yield Caution(
            f"A new judgement of {quoted(replaced)} came before its fix. It replaces both the "
            "exposure and the fix."
        )
    if ruled_out := [s.name for s in sources if s.exposures and s.prior[0] == 1]:
        yield Caution(f"A fault was exposed in {quoted(ruled_out)}, which was judged impossible.")
    target = outlook.prospects.targets.get("reliability")
    if target is not None and result.has("experts"):
        meets = result.tables["experts"].frame["reliability_current"].dropna() >= target
        if meets.any() and not meets.all():
            yield Caution(
                "Whether the design now meets its reliability requirement depends on whom one "
                f"believes: it does for {meets.sum()} of the {len(meets)} experts.",
                serious=True,
            )


def _heritage(result: GrowthResult) -> Iterator[Caution]:
    outlook = result.design
    fitted = {name: c.heritage for name, c in outlook.classes.items() if c.heritage is not None}
    if few := [name for name, data in fitted.items() if data.failures < _FEW_FAILURES]:
        yield Caution(f"The heritage of {n.listing(few)} has fewer than {_FEW_FAILURES} failures.")
    if flat := [
        name
        for name, data in fitted.items()
        if not data.shows_shape and outlook.programme.classes[name].shape is None
    ]:
        yield Caution(
            f"The heritage of {n.listing(flat)} has failures at one time only, so a constant rate "
            "is assumed. A shape in the classes table would replace it."
        )
    if short := [
        name for name, data in fitted.items() if data.hours.max() < outlook.programme.life
    ]:
        hours = outlook.programme.hours
        yield Caution(
            f"The heritage of {n.listing(short)} ends before the service life does, so later "
            "figures are extrapolated.",
            serious=any(fitted[name].hours.max() < hours / 2 for name in short),
        )
