"""The summary's figures, and the headlines among them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Any

from relcore.display import numbers as n
from relcore.display.phrases import capital
from relcore.results import Headline
from relcore.uncertainty.maths.flight_record import effective_samples
from relcore.uncertainty.reporting import wording
from relcore.uncertainty.reporting.assessed import AssessedMission, odds

_MATHS = "relcore.uncertainty.maths"
_FILES = {
    "uncertainty": ("fault_tree", "blocks", "environment_factors"),
    "components": ("parts", "usage", "units", "flying", "removals"),
    "storage": ("records", "inventory"),
    "growth": ("concerns", "outcomes", "test_failures"),
}


def summary(assessed: AssessedMission) -> dict[str, Any]:
    analysis, settings = assessed.analysis, assessed.settings
    figures = {name: value for name, (value, _) in analysis.figures.items()}
    figures |= {f"{name}_error": error for name, (_, error) in analysis.figures.items()}
    found: dict[str, Any] = {
        "point": analysis.point,
        **{name: value if math.isfinite(value) else None for name, value in figures.items()},
        "one_in": odds(analysis["mean"]),
        "samples": analysis.effort.samples if analysis.drivers else 0,
        "importance_samples": analysis.effort.study_samples if analysis.drivers else 0,
        "samples_cut": analysis.cut.total(),
        "means_kept": len(assessed.rescaled),
        "records_shared": assessed.mission.shared_records,
        "events": len(analysis.model.logic.events),
        "nodes": analysis.nodes,
    }
    if settings.requirement:
        found["requirement_verdict"] = settings.requirement.verdict(figures["requirement_chance"])
        found["requirement_met"] = found["requirement_verdict"] == "met"
    if settings.requirement and analysis.years:
        found["requirement_lost_years"] = assessed.years_until_lost
        found["requirement_lost_date"] = assessed.date(assessed.years_until_lost)
    if analysis.weights is not None:
        found["mean_before_record"] = analysis.before_record["mean"][0]
        found["effective_samples"] = effective_samples(analysis.weights)
        found["record_agreement"] = analysis.record_agreement
    if (tree := assessed.inputs.structure.tree) and tree.values.bins == "values":
        found["histogram_bins"] = "values"
    if analysis.plan:
        found["target_reached"] = analysis.plan.reached
    return found


def headlines(assessed: AssessedMission, figures: Mapping[str, Any]) -> Iterator[Headline]:
    settings, uncertain = assessed.settings, bool(assessed.analysis.drivers)
    methods = ["uncertainty", *sorted({link.method for link in assessed.links.values()})]
    sections = {method: getattr(assessed.inputs.assessment, method) for method in methods}
    inputs = tuple(f"{m}.{x}" for m in methods for x in _FILES[m] if getattr(sections[m], x))
    trail: dict[str, Any] = {"table": "distribution", "inputs": inputs}
    mission = "" if settings.hours is None else f"in a mission of {settings.hours:,.12g} h"
    if later := assessed.inputs.flown_in:
        mission = f"{mission} {later:g} years ahead".strip()
    yield Headline(
        "mean",
        capital("mean " * uncertain + assessed.measure),
        figures["mean"],
        "probability",
        low=figures["low"] if uncertain else None,
        high=figures["high"] if uncertain else None,
        range_label=n.interval(assessed.interval) if uncertain else "",
        better="lower",
        equation="probability-of-failure",
        code=f"{_MATHS}.mean.MeanEstimator",
        basis=mission,
        **trail,
    )
    yield Headline(
        "error_factor",
        f"Error factor of the {assessed.measure}",
        figures["error_factor"],
        better="lower",
        equation="error-factor",
        code=f"{_MATHS}.simulation.RiskSample",
        basis=mission,
        **trail,
    )
    if not (limit := settings.requirement):
        return
    required = f"{wording.requirement(limit)}, with {n.percent(limit.confidence)} confidence"
    basis = f"of {wording.requirement(limit)} {mission}".strip()
    yield Headline(
        "requirement_chance",
        "Chance of meeting the mission requirement",
        figures["requirement_chance"],
        "percent",
        better="higher",
        requirement=required,
        required=limit.confidence,
        verdict=figures["requirement_verdict"],
        equation="requirement-chance",
        code=f"{_MATHS}.simulation.RiskSample",
        basis=basis,
        **trail,
    )
    if assessed.years_until_lost:
        yield Headline(
            "requirement_lost_years",
            "Time until ageing stock loses the mission requirement",
            assessed.years_until_lost,
            unit="years",
            better="higher",
            table="by_year",
            equation="requirement-lost",
            inputs=inputs,
            code=f"{_MATHS}.analysis.years_until_lost",
            basis=basis,
        )
