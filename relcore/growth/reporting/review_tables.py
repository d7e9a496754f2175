"""The phases, the projection, the plan, the demonstration and the trials, as tables."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from relcore.display import numbers as n
from relcore.growth.maths.delayed_fixes import FixProjection
from relcore.growth.maths.demonstration import DemonstrationTest
from relcore.growth.maths.estimates import BoundedEstimate
from relcore.growth.maths.planning_curve import PlanningCurve
from relcore.growth.maths.review import GrowthReview, mission_reliability
from relcore.growth.maths.trials import TrialsFit
from relcore.growth.reporting.tracking_tables import HOURS, quantities
from relcore.growth.settings import DemonstrationSettings, Settings
from relcore.results import Column, ResultTable
from relcore.tabulate import ranged, table

_PHASE, _FAILURES = Column("Phase", "text"), Column("Failures", "count")
_SPAN = {"start": Column("From", "count", "hours"), "end": Column("To", "count", "hours")}


def _ends(estimate: BoundedEstimate | None) -> list[float | None]:
    return [None] * 3 if estimate is None else [estimate.value, estimate.low, estimate.high]


def _named(name: str, estimate: BoundedEstimate | None) -> dict[str, float | None]:
    return dict(zip((name, f"{name}_low", f"{name}_high"), _ends(estimate), strict=True))


def summary(review: GrowthReview) -> dict[str, Any]:
    """The keys of summary.json. What is not asked for, or is infinite, is null."""
    mtbf, fixes, plan = review.demonstrated, review.progress.fixes, review.plan
    trials, test = review.trials, review.demonstration
    found: dict[str, Any] = {
        **_named("demonstrated_mtbf", mtbf),
        **_named("projected_mtbf", review.projected),
        **_named("growth_potential_mtbf", fixes.potential if fixes else None),
        **_named("trials_reliability", trials.reliability if trials else None),
        "bound_confidence": review.confidence,
        "mtbf_lower_bound": mtbf and mtbf.lower_bound,
        "projected_mtbf_lower_bound": fixes and fixes.projected.lower_bound,
        "new_mode_rate": fixes and fixes.new_mode_rate,
        "trials_lower_bound": trials and trials.reliability.lower_bound,
        "trials_lambda": trials and trials.lambda_,
        "trials_beta": trials and trials.beta,
        "planned_mtbf": review.planned,
        "planned_potential_mtbf": plan and plan.potential,
        "on_plan": review.on_plan,
        "demonstration_hours": test.length if test and not test.in_trials else None,
        "demonstration_trials": int(test.length) if test and test.in_trials else None,
        "demonstration_failures": test and test.failures,
        "demonstration_pass_chance": review.pass_chance,
    }
    if mtbf is not None and review.progress.curve is None:
        found |= {**_named("tracking_mtbf", mtbf), "tracking_end": review.progress.phases[-1].end}
    if fixes is None and plan is not None:
        found["growth_potential_mtbf"] = plan.potential
    return {key: None if value == math.inf else value for key, value in found.items()}


def tables(
    review: GrowthReview, settings: Settings, trials: pd.DataFrame | None
) -> dict[str, ResultTable]:
    found = {}
    if review.progress.phases and review.progress.curve is None:
        found["phases"] = _phases(review)
    if (fixes := review.progress.fixes) is not None:
        last = review.progress.phases[-1]
        found["projection"] = _projection(fixes, last.end - last.start)
        found["modes"] = _modes(fixes, last.start)
    if (plan := review.plan) is not None and settings.planning_curve is not None:
        found["planning_terms"] = _planning_terms(plan, review)
        if plan.reachable:
            found["planning_curve"] = _planning_curve(plan)
            found["planned_phases"] = _planned_phases(plan, list(settings.planning_curve.phases))
    if (test := review.demonstration) is not None and settings.demonstration is not None:
        found["demonstration"] = _demonstration(test, settings.demonstration, review)
        found["operating_characteristic"] = _characteristic(test, settings.demonstration)
    if review.trials is not None and trials is not None:
        found["trials"] = _trials(review.trials, trials)
    return found


def _lower_bound(review: GrowthReview) -> str:
    return f"{n.percent(review.confidence)} lower bound"


def _phases(review: GrowthReview) -> ResultTable:
    plan = review.plan if review.planned is not None else None
    rows = [
        {
            "phase": phase.name or None,
            "start": phase.start,
            "end": phase.end,
            "failures": phase.mtbf.failures,
            "beta": phase.beta,
            **_named("mtbf", phase.mtbf),
            "lower_bound": phase.mtbf.lower_bound,
            "planned": plan and plan.step(phase.start, phase.end),
        }
        for phase in review.progress.phases
    ]
    rows[-1]["planned"] = review.planned
    columns = {
        "phase": _PHASE,
        **_SPAN,
        "failures": _FAILURES,
        "beta": Column("Shape, β"),
        **ranged("mtbf", Column("MTBF", unit="hours")),
        "lower_bound": Column(_lower_bound(review), unit="hours"),
        "planned": Column("Planned", unit="hours"),
    }
    return table("The MTBF of each phase", columns, rows)


def _projection(fixes: FixProjection, hours: float) -> ResultTable:
    modes = fixes.modes
    rows: dict[str, list[float | None]] = {
        "Demonstrated MTBF, hours": _ends(fixes.demonstrated),
        "Projected MTBF, hours": _ends(fixes.projected),
        "Growth potential, hours": _ends(fixes.potential),
        "Test hours, T": [hours],
        "Failures, N": [modes["failures"].sum()],
        "Shape of all failures, β": [fixes.beta],
        "Modes with a delayed fix, M": [(modes["mode_class"] == "BD").sum()],
        "Failures that their fixes would have removed, Σ dN": [modes["removed"].sum() * hours],
        "Mean fix effectiveness": [fixes.mean_effectiveness],
        "Shape of their first failures, β′": [fixes.discovery_beta],
        "New such modes in 1,000 hours": [1000 * fixes.new_mode_rate],
    }
    return quantities("The projection and its terms", rows)


def _modes(fixes: FixProjection, start: float) -> ResultTable:
    modes, mtbf = fixes.modes.reset_index(), fixes.projected.value
    delayed, removed = modes["mode_class"] == "BD", modes["removed"]
    contents = modes.assign(
        first_hours=start + modes["first"],
        removed=removed.where(delayed),
        share=(removed / removed.sum()).where(delayed),
        mtbf_gain=(mtbf - 1 / (1 / mtbf + removed)).where(delayed),
    )
    columns = {
        "mode": Column("Mode", "text"),
        "mode_class": Column("Class", "text"),
        "failures": _FAILURES,
        "first_hours": Column("First seen at", "count", "hours"),
        "fix_effectiveness": Column("Fix effectiveness", "percent"),
        "removed": Column("Failure rate removed", unit="per hour"),
        "share": Column("Share of the gain", "percent"),
        "mtbf_gain": Column("MTBF lost without its fix", unit="hours"),
    }
    return table("Failure modes, by what their fix is worth", columns, contents)


def _planning_terms(plan: PlanningCurve, review: GrowthReview) -> ResultTable:
    rows: dict[str, list[float | None]] = {
        "Initial MTBF, hours": [plan.initial_mtbf],
        "Goal MTBF, hours": [plan.goal_mtbf],
        "Growth potential, hours": [plan.potential],
        "Share of the failure rate that fixes can remove, s": [plan.removable],
        "Share that must go to reach the goal, g": [plan.needed],
        "Planned test hours, T": [plan.ends[-1]],
    }
    if plan.reachable:
        rows["Pace at which modes are found, k, per hour"] = [plan.discovery_rate]
    if review.planned is not None:
        rows["Test hours run"] = [review.progress.phases[-1].end]
        rows["Planned MTBF by now, hours"] = [review.planned]
        rows["Demonstrated MTBF, hours"] = _ends(review.demonstrated)
    return quantities("The planning curve's terms", rows)


def _planning_curve(plan: PlanningCurve) -> ResultTable:
    total = plan.ends[-1]
    # Closer steps at the start, where the curve is steep.
    steps = total * np.append(np.arange(100) / 100, np.arange(1, 20) / 400)
    steps = np.array([float(f"{at:.12g}") for at in steps])
    hours = np.union1d(plan.ends, steps[~np.isclose(steps[:, None], plan.ends, atol=0).any(axis=1)])
    columns = {
        "hours": (HOURS, hours),
        "mtbf": (Column("Planned MTBF", unit="hours"), plan.mtbf(hours)),
    }
    return table("The planning curve", columns)


def _planned_phases(plan: PlanningCurve, names: list[str]) -> ResultTable:
    during = plan.mtbf(plan.starts)
    columns = {
        "phase": (_PHASE, names),
        "start": (_SPAN["start"], plan.starts),
        "end": (_SPAN["end"], plan.ends),
        "mtbf": (Column("MTBF during it", unit="hours"), during),
        "mtbf_after": (Column("MTBF with its fixes in", unit="hours"), plan.mtbf(plan.ends)),
        "failures": (Column("Expected failures"), (plan.ends - plan.starts) / during),
    }
    return table("The plan's steps", columns)


def _truth(test: DemonstrationTest, label: str) -> Column:
    if test.in_trials:
        return Column(f"{label} reliability", "percent")
    return Column(f"{label} MTBF", unit="hours")


def _demonstration(
    test: DemonstrationTest, asked: DemonstrationSettings, review: GrowthReview
) -> ResultTable:
    def chance(label: str, truth: float | None) -> tuple[Column, list[Any]]:
        return Column(label, "percent"), [None if truth is None else test.pass_chance(truth)]

    candidate = review.candidate.value if review.candidate else None
    columns = {
        "length": (
            Column("Length", "count", "trials" if test.in_trials else "hours"),
            [test.length],
        ),
        "failures": (Column("Failures allowed", "count"), [test.failures]),
        "required": (_truth(test, "Required"), [asked.required]),
        "pass_at_required": chance("Passes at the required", asked.required),
        "design": (_truth(test, "Design"), [asked.design]),
        "pass_at_design": chance("Passes at the design", asked.design),
        "estimate": (_truth(test, "Estimated"), [candidate]),
        "pass_at_estimate": chance("Passes at the estimate", candidate),
        "pass_chance": (Column("Passes, allowing for doubt", "percent"), [review.pass_chance]),
    }
    return table("The demonstration test", columns)


def _characteristic(test: DemonstrationTest, asked: DemonstrationSettings) -> ResultTable:
    marked = [value for value in (asked.required, asked.design) if value is not None]
    truth = np.union1d(test.truth_at(np.linspace(0.005, 0.995, 100)), marked)
    columns = {
        "reliability" if test.in_trials else "mtbf": (_truth(test, "True"), truth),
        "pass_chance": (Column("Chance of passing", "percent"), test.pass_chance(truth)),
    }
    return table("The demonstration test's operating characteristic", columns)


def _trials(fit: TrialsFit, given: pd.DataFrame) -> ResultTable:
    columns = {
        "configuration": (Column("Configuration", "text"), given["configuration"]),
        "trials": (Column("Trials", "count"), fit.trials.astype(int)),
        "failures": (_FAILURES, fit.failures.astype(int)),
        "cumulative_trials": (Column("Trials so far", "count"), fit.trials.astype(int).cumsum()),
        "observed": (Column("Share that passed", "percent"), 1 - fit.failures / fit.trials),
        "reliability": (Column("Estimated reliability", "percent"), fit.fitted),
        "lambda": (Column("Scale, λ"), [fit.lambda_] * len(given)),
        "beta": (Column("Shape, β"), [fit.beta] * len(given)),
    }
    return table("Trials by configuration", columns)


def comparison(mtbf: BoundedEstimate, current: Mapping[str, Any], hours: float) -> ResultTable:
    """Reliability at the requirement's hours, by the concerns and by the test."""
    columns = {
        "basis": Column("According to", "text"),
        **ranged("reliability", Column(f"Reliability at {n.count(hours, 'hour')}", "percent")),
        "mtbf": Column("Equivalent MTBF", unit="hours"),
    }
    with np.errstate(divide="ignore"):
        equivalent = hours / np.abs(np.log(current["reliability"]))
    rows = [
        ["The concerns", *(current[name] for name in list(columns)[1:4]), equivalent],
        ["The growth test", *mission_reliability(mtbf, hours), mtbf.value],
    ]
    contents = [dict(zip(columns, row, strict=True)) for row in rows]
    return table("The concerns against the test", columns, contents)
