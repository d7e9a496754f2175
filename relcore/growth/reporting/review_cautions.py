"""What a reader should know before relying on the test, its projection and its plan."""

from __future__ import annotations

from collections.abc import Iterator

from relcore.display import numbers as n
from relcore.display.phrases import capital
from relcore.growth.reporting import phrases as say
from relcore.growth.reporting.result import GrowthResult
from relcore.results import Caution

POOR_FIT = 0.05
_FEW_FAILURES = 10
_FEW_MODES = 5


def cautions(result: GrowthResult) -> Iterator[Caution]:
    if result.has("comparison") and (text := gap(result)):
        yield Caution(text, serious=True)
    yield from _short_bounds(result)
    if result.test is not None:
        yield from _curve(result) if result.test.plain else _steady(result)
        yield from _projection(result)
    yield from _plan(result)
    yield from _trials(result)


def gap(result: GrowthResult) -> str:
    """What it means that the concerns and the test disagree. Empty if their intervals overlap."""
    judged, tested = result.tables["comparison"].frame.to_dict("records")
    mtbf = result.review.demonstrated
    assert mtbf is not None
    lead = (
        f"The concerns put {say.subject(result, 'reliability')} at "
        f"{n.percent(judged['reliability'])}, but the growth test implies"
    )
    # With few concerns, the expected value can lie outside its own interval.
    if tested["reliability_high"] < min(judged["reliability_low"], judged["reliability"]):
        explained = 0 if n.is_missing(judged["mtbf"]) else tested["mtbf"] / judged["mtbf"]
        return (
            f"{lead} {n.percent(tested['reliability'])}: they account for only "
            f"{explained:.0%} of the failure rate seen. The rest comes from faults that nobody "
            "has listed, from random failures, or from a test harsher than service. Unless it is "
            "the last, rely on the test."
        )
    if tested["reliability_low"] > max(judged["reliability_high"], judged["reliability"]):
        shown = n.percent(tested["reliability" if mtbf.failures else "reliability_low"])
        remedy = " `test_updates_concerns: true` lets the test's hours lower them."
        return (
            f"{lead} {'' if mtbf.failures else 'at least '}{shown}: either the concerns are too "
            "gloomy, or the test is milder or shorter than service."
            + ("" if result.settings.test_updates_concerns else remedy)
        )
    return ""


def _short_bounds(result: GrowthResult) -> Iterator[Caution]:
    """Without `confidence`, a verdict goes by the estimate, which may be all luck."""
    review, settings = result.review, result.settings
    if review.by_bound:
        return
    remedy = "Set `confidence` to judge by that bound."
    judged = [
        ("the MTBF on test", review.demonstrated, settings.target_mtbf, say.hours),
        (
            "the projected MTBF",
            review.projected if result.delayed_modes else None,
            settings.target_mtbf,
            say.hours,
        ),
        (
            "reliability on trial",
            review.trials and review.trials.reliability,
            settings.target_reliability,
            say.share,
        ),
    ]
    for name, found, target, shown in judged:
        if (
            found
            and target
            and found.verdict(target, by_bound=False) == "met"
            and found.lower_bound < target
        ):
            yield Caution(
                f"{capital(name)} meets its target of {shown(target)}, but is not demonstrated: "
                f"{say.confidence(result)} it is only {shown(found.lower_bound, target)}. {remedy}",
                serious=True,
            )
    mtbf, planned = review.demonstrated, review.planned
    if mtbf and planned and review.on_plan == "met" and mtbf.lower_bound < planned:
        yield Caution(
            f"The MTBF on test is at least the {say.hours(planned)} planned, but "
            f"{say.confidence(result)} it is only {say.hours(mtbf.lower_bound, planned)}. {remedy}"
        )
    for measure, target in result.outlook.prospects.targets.items() if result.outlook else ():
        now = result.stage("current")
        if now[f"{measure}_verdict"] == "met" and (lower := now[f"{measure}_lower_bound"]) < target:
            yield Caution(
                f"The expected {say.subject(result, measure)} meets its requirement, but "
                f"{say.confidence(result)} it is only {say.amount(result, measure, lower)}. "
                f"{remedy}"
            )


def _curve(result: GrowthResult) -> Iterator[Caution]:
    fit, phases = result.fit, result.review.progress.phases
    if fit is None:
        if phases or result.review.plan is None:
            instead = " The MTBF and its bounds are those of a constant rate." if phases else ""
            yield Caution(
                "No growth curve can be fitted to the test. It needs two failures or more, not all "
                f"at its end, and not all in its first or its last interval.{instead}",
                serious=not phases or phases[-1].mtbf.failures > 1,
            )
        return
    if fit.fit_p is not None and fit.fit_p < POOR_FIT:
        yield Caution(
            "The growth curve fits the test poorly, so its MTBF and projection are in doubt. If "
            "the test changed, or fixes came in together, give those hours in `test_phases`.",
            serious=True,
        )
    if fit.beta_low > 1:
        yield Caution("Failures on the growth test are coming faster, not slower.", serious=True)
    if fit.failures < _FEW_FAILURES:
        yield Caution(
            f"With only {fit.failures} failures on test, maximum likelihood tends to overstate β."
        )
    furthest = max(
        result.summary[f"tracking_{key}"] or 0 for key in ("projection_hours", "hours_to_target")
    )
    if furthest > 3 * fit.end:
        yield Caution(
            f"The growth test is projected to {n.number(furthest / fit.end, 2)} times the hours "
            "run. Growth seldom keeps its pace for so long."
        )


def _steady(result: GrowthResult) -> Iterator[Caution]:
    """The latest phase is taken to have one failure rate, which its own failures may deny."""
    if not (phases := result.review.progress.phases):
        return
    last = phases[-1]
    where = last.name or "the growth test"
    if last.lateness > 1 - POOR_FIT / 2:
        yield Caution(
            f"Failures came faster as {where} went on, so its MTBF may flatter the design. Look "
            "for wear, or a harsher test, and split it there with `test_phases`.",
            serious=True,
        )
    elif last.lateness < POOR_FIT / 2:
        yield Caution(
            f"Failures came more slowly as {where} went on, so its MTBF may understate the design. "
            "If fixes went in during it, split it with `test_phases`, or class their modes as BC."
        )


def _projection(result: GrowthResult) -> Iterator[Caution]:
    fixes, pending, plan = result.review.progress.fixes, result.delayed_modes, result.review.plan
    if fixes is None or not pending:
        return
    goal = max(result.settings.target_mtbf or 0, plan.goal_mtbf if plan else 0)
    if fixes.potential.value < goal:
        sure = fixes.potential.upper_bound < goal
        yield Caution(
            f"More testing {'will' if sure else 'may'} not reach an MTBF of {n.count(goal, 'hour')}"
            ": fixing every mode like those now pending gives "
            f"{say.hours(fixes.potential.value, goal)}"
            f" ({say.between(fixes.potential)}). Fix more of the modes, or fix them better.",
            serious=True,
        )
    if fixes.projected.value < fixes.demonstrated.value:
        yield Caution(
            "The projected MTBF is below that on test, because new failure modes came late and "
            "fast. Fixes do no harm: read it as no gain that can be counted on.",
            serious=True,
        )
    elif len(pending) < _FEW_MODES:
        yield Caution(
            f"The projection rests on only {n.count(len(pending), 'mode')}, which says little of "
            "those still unseen. Rely on its interval.",
            serious=len(pending) == 1,
        )
    elif fixes.discovery_beta >= 1:
        yield Caution("New failure modes are not yet getting rarer, so many more remain unseen.")
    if fixes.floored:
        yield Caution(
            "The fitted failure rate is below that of the modes still unfixed, so the projection "
            "starts from their rate instead."
        )


def _plan(result: GrowthResult) -> Iterator[Caution]:
    plan, test = result.review.plan, result.test
    if plan is None:
        return
    if not plan.reachable:
        yield Caution(
            f"No length of test reaches the goal MTBF of {n.count(plan.goal_mtbf, 'hour')}: the "
            f"plan's fixes remove at most {n.percent(plan.removable)} of the failure rate, and "
            f"more than {n.percent(plan.needed)} must go. Change `initial_mtbf`, "
            "`management_strategy`, `fix_effectiveness` or `goal_mtbf`.",
            serious=True,
        )
    elif test is not None and test.end > plan.ends[-1]:
        planned = n.count(plan.ends[-1], "hour")
        yield Caution(f"The test has outrun its plan of {planned}, and is held to the goal since.")
    if test is not None and test.delayed_fixes and not test.phases and test.end > plan.ends[0]:
        yield Caution(
            "The test is read as one phase, although its plan has fixes going in by now. If they "
            "did, the MTBF is understated: give the phases in `test_phases`.",
            serious=True,
        )


def _trials(result: GrowthResult) -> Iterator[Caution]:
    if (fit := result.review.trials) is None:
        return
    if fit.beta is None and len(fit.trials) > 1:
        yield Caution(
            "No growth curve can be fitted to the trials, so the reliability is that of the latest "
            "configuration alone, with any clean ones before it if it is clean too."
        )
    own = f"{n.count(fit.failures[-1], 'failure')} in {n.count(fit.trials[-1], 'trial')}"
    alone, target = (
        "To judge it alone, leave only its row in `test_trials`.",
        result.settings.target_reliability,
    )
    if fit.latest_p < POOR_FIT:
        yield Caution(
            f"The latest configuration's own record, {own}, does not fit the growth curve, so its "
            f"reliability is in doubt. {alone}",
            serious=True,
        )
    elif target and 1 - fit.failures[-1] / fit.trials[-1] < target - 1e-12 <= fit.reliability.value:
        yield Caution(
            f"The latest configuration's own record, {own}, is below the target of "
            f"{say.stated_share(target)}: only the earlier ones' trend puts it above. {alone}",
            serious=True,
        )
    if fit.falling:
        yield Caution("Later configurations fail more often on trial, not less.", serious=True)
