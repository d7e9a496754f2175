"""From a parameter file to the growth result."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from relcore.growth.maths.demonstration import demonstration_hours, demonstration_trials
from relcore.growth.maths.outlook import STAGES, DesignStages, outlook
from relcore.growth.maths.planning_curve import PlanningCurve
from relcore.growth.maths.programme import PlanRequest
from relcore.growth.maths.progress import GrowthProgress, track_test
from relcore.growth.maths.review import GrowthReview
from relcore.growth.maths.stage_measures import StageMeasures, stage_measures
from relcore.growth.maths.trials import one_shot_growth
from relcore.growth.reading.load import GrowthInputs, load
from relcore.growth.reporting import (
    assumptions,
    cautions,
    concern_tables,
    conclusions,
    measure_tables,
    plan_tables,
    review_tables,
    tracking_tables,
)
from relcore.growth.reporting.headlines import headlines
from relcore.growth.reporting.history import history
from relcore.growth.reporting.phrases import MEASURE_NAMES
from relcore.growth.reporting.result import GrowthResult
from relcore.growth.settings import Settings
from relcore.inputs.opening import open_method
from relcore.inputs.typos import questions_cells
from relcore.results import ResultTable

if TYPE_CHECKING:
    from relcore.inputs.context import Context

_DESIGN_KEYS = (
    *(f"reliability_{stage}" for stage in STAGES),
    "time_to_first_failure",
    "plan_feasible",
    "plan_cost",
    "plan_gap",
)


@questions_cells
def assess(assessment: Context) -> GrowthResult:
    """Assess the `growth` section of a parameter file, as `relcore compute` does.

    Reliability is R(t) = Π (1 − pᵢFᵢ(t)) over the concerns, after Walls and Quigley. Each pᵢ is
    updated by the outcomes so far, and forecast under the cheapest plan that meets the
    requirement. A test is tracked against its planning curve, projected to when its delayed fixes
    are in, and followed by a demonstration. Bad input raises `InputError`.

    >>> import pathlib, tempfile
    >>> from relcore import read_assessment
    >>> files = {
    ...     "concerns.csv": "concern,class,probability\\nSeal leaks,Wear,0.5\\n",
    ...     "classes.csv": "class,scale\\nWear,1000\\n",
    ...     "a.yml": "{program: Pump, period: 2026-Q4, growth: "
    ...     "{concerns: concerns.csv, classes: classes.csv, service_life: 1000}}",
    ... }
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     for name, text in files.items():
    ...         _ = pathlib.Path(folder, name).write_text(text)
    ...     result = assess(read_assessment(pathlib.Path(folder, "a.yml")))
    >>> round(result.summary["reliability_current"], 4)
    0.6839
    """
    settings, inputs, reader = open_method(assessment, "growth", load)
    interval, currency = assessment.interval, assessment.money.currency

    summary: dict[str, Any] = dict.fromkeys(_DESIGN_KEYS)
    tables: dict[str, ResultTable] = {}
    review, design = growth_review(inputs, assessment), design_stages(inputs, assessment)
    if design is not None:
        measured = stage_measures(
            design,
            most=settings.kth_failure,
            confidence=review.confidence,
            by_bound=review.by_bound,
        )
        tables |= _design_tables(design, measured, settings, currency)
        summary |= _design_summary(design, tables)
        if (mtbf := review.demonstrated) is not None:
            current = measured.measures[STAGES.index("current")]
            tables["comparison"] = review_tables.comparison(mtbf, current, design.programme.hours)
    test, curve = inputs.test, review.progress.curve
    summary |= tracking_tables.summary(curve, settings) | review_tables.summary(review)
    if test is not None:
        tables["test_failures"] = tracking_tables.observed(test, curve.fit if curve else None)
    if test is not None and curve is not None:
        tables["tracking"] = tracking_tables.estimates(curve.fit, summary, settings.target_mtbf)
        tables["tracking_curve"] = tracking_tables.curve(curve, test, summary)
    tables |= review_tables.tables(review, settings, inputs.trials)

    numbers = GrowthResult(
        method="growth",
        finding="",
        headlines=(),
        summary=summary,
        tables=tables,
        inputs=reader.inputs,
        rows_left_out=reader.rows_left_out,
        settings=settings,
        currency=currency,
        interval=interval,
        outlook=design,
        test=test,
        review=review,
    )
    numbers = replace(numbers, headlines=headlines(numbers))
    return replace(
        numbers,
        finding=conclusions.finding(numbers),
        decisions=conclusions.decisions(numbers),
        costs=conclusions.costs(numbers, assessment.money.years),
        assumptions=tuple(assumptions.assumptions(numbers, assessment)),
        warnings=(*cautions.cautions(numbers), *reader.warnings),
    )


def growth_review(inputs: GrowthInputs, assessment: Context) -> GrowthReview:
    """The test, the trials, the plan and the demonstration, under this assessment's settings."""
    settings: Settings = assessment.growth
    # By default a lower bound is the low end of the interval, so that the two never disagree.
    confidence = settings.confidence or (1 + assessment.interval) / 2
    levels = {"interval": assessment.interval, "confidence": confidence}
    progress, trials, plan, test = GrowthProgress(), None, None, None
    if inputs.test is not None:
        progress = track_test(inputs.test, **levels, samples=settings.samples, seed=assessment.seed)
        if progress.curve is None and inputs.test.plain and not settings.judge_without_curve:
            progress = GrowthProgress()
    if inputs.trials is not None:
        trials = one_shot_growth(inputs.trials["trials"], inputs.trials["failures"], **levels)
    if (stated := settings.planning_curve) is not None:
        hours = tuple(stated.phases.values())
        plan = PlanningCurve(**stated.model_dump(exclude={"phases"}), phase_hours=hours)
    if (asked := settings.demonstration) is not None:
        shortest = demonstration_trials if asked.mtbf is None else demonstration_hours
        risks = {"confidence": asked.confidence or confidence, "acceptance": asked.acceptance}
        test = shortest(asked.required, asked.design, **risks)
    return GrowthReview(progress, trials, plan, test, confidence, settings.confidence is not None)


def design_stages(inputs: GrowthInputs, assessment: Context) -> DesignStages | None:
    """The design early on, now and after the plan. None where there are no concerns."""
    if inputs.programme is None:
        return None
    settings: Settings = assessment.growth
    stated = {name: getattr(settings.requirement, name) for name in MEASURE_NAMES}
    targets = {name: target for name, target in stated.items() if target is not None}
    serial = settings.schedule == "serial"
    request = PlanRequest(targets, settings.budget, serial, settings.search_limit)
    return outlook(
        inputs.programme,
        request,
        samples=settings.samples,
        seed=assessment.seed,
        interval=assessment.interval,
        test=inputs.test if settings.test_updates_concerns else None,
    )


def _design_tables(
    design: DesignStages, measured: StageMeasures, settings: Settings, currency: str
) -> dict[str, ResultTable]:
    ahead, rounds = design.prospects, design.programme.judgements
    tables = {
        "measures": measure_tables.measures(measured.measures, design.programme.hours),
        "reliability_terms": measure_tables.reliability_terms(design),
        "curve": measure_tables.curve(measured.curve),
        "failure_times": measure_tables.failure_times(measured.failure_times),
        "class_failure_times": measure_tables.failure_times(measured.class_failure_times),
        "concerns": concern_tables.concerns(design),
        "classes": concern_tables.classes(design),
        "fault_counts": measure_tables.fault_counts(design),
        "history": history(design.programme, measured.history),
        "plan": plan_tables.plan("The plan", ahead, ahead.plan, currency),
    }
    if rounds is not None and rounds.loc[rounds["expert"] != "", "expert"].nunique() > 1:
        tables["experts"] = concern_tables.experts(design, rounds)
        tables["disagreement"] = concern_tables.disagreement(rounds)
    if ahead.offer.activities:
        tables["activities"] = plan_tables.worth(ahead, settings, currency)
        tables["frontier"] = plan_tables.frontier(ahead, currency)
    if ahead.for_budget is not None:
        title = "The best plan for the budget"
        tables["budget_plan"] = plan_tables.plan(title, ahead, ahead.for_budget, currency)
    return tables


def _design_summary(design: DesignStages, tables: dict[str, ResultTable]) -> dict[str, Any]:
    ahead, measures = design.prospects, tables["measures"].frame.set_index("stage")

    def measure(stage: str, name: str) -> float | None:
        return None if measures[name].isna().all() else float(measures.at[stage, name])

    summary: dict[str, Any] = {
        "hours": design.programme.hours,
        "service_life": design.programme.life,
    }
    for end in ("", "_low", "_high", "_chance"):
        for stage in STAGES:
            summary[f"reliability_{stage}{end}"] = measure(stage, f"reliability{end}")
            key = "time_to_first_failure" + ("" if stage == "current" else f"_{stage}")
            summary[key + end] = measure(stage, f"time_to_first_failure{end}")
    summary |= {
        "expected_faults": measure("current", "faults"),
        "expected_failures": measure("current", "failures"),
        "time_to_all_faults": measure("current", "time_to_all_faults"),
        "plan_feasible": ahead.plan.feasible,
        "plan_cost": ahead.plan.cost,
        "plan_gap": float(ahead.plan.gap),
        "greedy_cost": None if ahead.greedy is None else ahead.greedy.cost,
        "uncovered": concern_tables.uncovered(design),
    }
    if (bought := ahead.for_budget) is not None:
        summary |= {"budget_cost": bought.cost, "budget_gap": float(bought.gap)}
        for name in ahead.offer.goals:
            summary[f"budget_{name}"] = float(ahead.offer.forecast(name, bought.chosen[:, None])[0])
    return summary
