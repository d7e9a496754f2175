"""The headline figures, each with the trail that an auditor follows from it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from relcore.display import numbers as n
from relcore.growth.maths.estimates import BoundedEstimate
from relcore.growth.reporting import phrases as say
from relcore.growth.reporting.result import GrowthResult
from relcore.results import Headline

_MOST = 4
_MATHS = "relcore.growth.maths"
_PRIORS = ("concerns", "judgements", "fault_counts", "classes", "heritage", "efficacy", "outcomes")
_TEST = ("test_failures", "test_units")


def headlines(result: GrowthResult) -> tuple[Headline, ...]:
    """At most four, unless there are more requirements than that: none loses its verdict."""
    found = {headline.key: headline for headline in (*_of_review(result), *_of_design(result))}
    spare = [key for key in found if key.endswith("_forecast")]
    if "projected_mtbf" in found and "mtbf_against_plan" in found:
        # The plan's headline has the same figure, and the projection's the same requirement.
        spare.append("tracking_mtbf")
    spare += [key for key in reversed(found) if found[key].verdict is None and key not in spare]
    dropped = spare[: max(len(found) - _MOST, 0)]
    return tuple(headline for key, headline in found.items() if key not in dropped)


def _files(result: GrowthResult, *keys: str) -> tuple[str, ...]:
    return tuple(f"growth.{key}" for key in keys if getattr(result.settings, key))


def _of_design(result: GrowthResult) -> list[Headline]:
    if result.outlook is None:
        return []
    ahead = result.design.prospects
    found = [_stage(result, name, "current") for name in ahead.targets or ["reliability"]]
    if result.design.programme.activities and (ahead.targets or ahead.for_budget):
        found.append(_stage(result, ahead.measure, "forecast"))
    if len(found) == 1:
        other = next(name for name in say.MEASURE_NAMES if name != ahead.measure)
        found.append(_stage(result, other, "current"))
    return found


def _stage(result: GrowthResult, measure: str, stage: str) -> Headline:
    row, target = result.stage(stage), result.design.prospects.targets.get(measure)
    reliability, now = measure == "reliability", stage == "current"
    life = result.design.programme.life
    files = [*_PRIORS, *([] if now else ["activities"])]
    files += _TEST if result.settings.test_updates_concerns else ()
    by_bound = target is not None and result.review.by_bound
    return Headline(
        key=f"reliability_{stage}" if reliability else measure + ("" if now else "_forecast"),
        label=f"{stage.capitalize()} {say.subject(result, measure)}",
        value=float(row[measure]),
        kind="percent" if reliability else "number",
        unit="" if reliability else "hours",
        low=float(row[f"{measure}_low"]),
        high=float(row[f"{measure}_high"]),
        range_label=n.interval(result.interval),
        better="higher",
        requirement=_at_least(result, say.required(result, measure)) if target else "",
        verdict=row[f"{measure}_verdict"] if target else None,
        required=target,
        bound=float(row[f"{measure}_lower_bound"]) if by_bound else None,
        table="reliability_terms" if reliability else "curve",
        equation=("reliability" if now else "forecast") if reliability else "first-failure",
        inputs=_files(result, *files),
        basis="" if reliability else f"within a life of {n.count(life, 'hour')}",
        code=f"{_MATHS}.measures.{'DesignFaults' if reliability else 'integral'}",
    )


def _at_least(result: GrowthResult, amount: str) -> str:
    return f"at least {amount}" + (f", {say.confidence(result)}" if result.review.by_bound else "")


def _estimated(
    result: GrowthResult, base: Headline, estimate: BoundedEstimate | None, target: float | None
) -> Headline:
    """Fill in the figure and its verdict. A clean record is given by its lower bound."""
    stated = say.stated_share if base.kind == "percent" else lambda x: n.count(x, "hour")
    base = replace(base, range_label=n.interval(result.interval), better="higher", required=target)
    if target is not None:
        base = replace(base, requirement=_at_least(result, stated(target)))
    if estimate is None:
        return base
    if target is not None:
        verdict = estimate.verdict(target, by_bound=result.review.by_bound)
        by_bound = result.review.by_bound or estimate.thin
        base = replace(base, verdict=verdict, bound=estimate.lower_bound if by_bound else None)
    if not estimate.failures or math.isinf(estimate.value):
        bound = f"{n.percent(result.review.confidence)} lower bound"
        label = f"{base.label}, {bound}"
        return replace(
            base, label=label, value=estimate.lower_bound, range_label="", basis=f"as a {bound}"
        )
    high = None if math.isinf(estimate.high) else estimate.high
    return replace(base, value=estimate.value, low=estimate.low, high=high)


def _of_review(result: GrowthResult) -> Iterator[Headline]:
    review, settings = result.review, result.settings
    in_hours = Headline("", "", None, unit="hours", inputs=_files(result, *_TEST))
    if review.plan is not None:
        yield _of_plan(result, in_hours)
    # With no target of its own, the MTBF on test would only repeat the plan's headline.
    repeats = review.planned is not None and settings.target_mtbf is None
    if result.test is not None and (result.test.end or review.plan is None) and not repeats:
        table, equation, code = "phases", "constant-rate", "estimates.constant_rate"
        if result.fit is not None or review.demonstrated is None:
            table = "tracking" if result.fit else "test_failures"
            equation, code = "crow-amsaa", "tracking.crow_amsaa"
        elif review.progress.phases[-1].beta != 1:
            equation, code = "projection", "delayed_fixes.project_fixes"
        base = replace(in_hours, key="tracking_mtbf", label="MTBF on the growth test")
        base = replace(base, table=table, equation=equation, code=f"{_MATHS}.{code}")
        yield _estimated(result, base, review.demonstrated, settings.target_mtbf)
    if result.delayed_modes:
        base = replace(
            in_hours,
            key="projected_mtbf",
            label="Projected MTBF, with the pending fixes in",
            table="projection",
            equation="projection",
            code=f"{_MATHS}.delayed_fixes.project_fixes",
        )
        yield _estimated(result, base, review.projected, settings.target_mtbf)
    if review.trials is not None:
        base = Headline(
            "trials_reliability",
            "Reliability of the latest configuration",
            None,
            "percent",
            table="trials",
            equation="trials" if review.trials.beta else "binomial",
            inputs=_files(result, "test_trials"),
            code=f"{_MATHS}.trials.one_shot_growth",
        )
        yield _estimated(result, base, review.trials.reliability, settings.target_reliability)
    if (test := review.demonstration) is not None:
        unit = "trials" if test.in_trials else "hours"
        yield Headline(
            f"demonstration_{unit}",
            f"Test that proves {say.to_prove(result)}",
            test.length,
            "count",
            unit,
            table="demonstration",
            equation="demonstration",
            code=f"{_MATHS}.demonstration.demonstration_{unit}",
        )


def _of_plan(result: GrowthResult, in_hours: Headline) -> Headline:
    review, plan = result.review, result.review.plan
    assert plan is not None
    code = f"{_MATHS}.planning_curve.PlanningCurve"
    base = replace(in_hours, table="planning_terms", equation="planning-curve", code=code)
    if (planned := review.planned) is None:
        return replace(
            base,
            key="planned_potential_mtbf",
            label="Growth potential of the plan",
            value=None if math.isinf(plan.potential) else plan.potential,
            better="higher",
            requirement=f"above the goal of {n.count(plan.goal_mtbf, 'hour')}",
            verdict="met" if plan.reachable else "not met",
            required=plan.goal_mtbf,
            inputs=(),
        )
    base = replace(base, key="mtbf_against_plan", label="MTBF on test, against the growth plan")
    found = _estimated(result, base, review.demonstrated, planned)
    requirement = _at_least(result, f"the {say.hours(planned, found.value)} planned")
    return replace(found, requirement=requirement, verdict=review.on_plan)
