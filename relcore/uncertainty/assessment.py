"""The uncertainty method, from a parameter file's settings to its result."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

from relcore.display import numbers as n
from relcore.inputs.context import Context
from relcore.inputs.opening import open_method
from relcore.results import Headline, Result
from relcore.uncertainty.maths.analysis import RiskAnalysis, analyse
from relcore.uncertainty.reading.load import load
from relcore.uncertainty.reporting import basis, conclusions, wording
from relcore.uncertainty.reporting.result_tables import result_tables
from relcore.uncertainty.settings import Settings


@dataclass(frozen=True, kw_only=True)
class UncertaintyResult(Result):
    """A `Result`, with what the chapter draws its figures from."""

    analysis: RiskAnalysis = field(repr=False, compare=False)
    settings: Settings = field(repr=False, compare=False)


def assess(assessment: Context) -> UncertaintyResult:
    """Carry the uncertainty of each block's data through the system's logic.

    Each rate is lognormal, with σ = ln EF ÷ 1.645 and the error factor EF set by how well its
    source applies (Al Hassan and others, NASA). A block fails with probability 1 − exp(−λt), and
    the system's probability is exact for each Sobol sample. Raises `InputError` for bad input, and
    `AnalysisError` for a tree past the node limit.

    >>> import pathlib, tempfile, relcore
    >>> with tempfile.TemporaryDirectory() as name:
    ...     folder = pathlib.Path(name)
    ...     _ = (folder / "b.csv").write_text("block,probability,source\\nA,0.001,industry_like")
    ...     _ = (folder / "a.yml").write_text(
    ...         "{program: P, period: 2026, uncertainty: {blocks: b.csv, logic: A}}"
    ...     )
    ...     result = assess(relcore.read_assessment(folder / "a.yml"))
    >>> round(result.summary["error_factor"], 1)
    7.0
    """
    settings, inputs, reader = open_method(assessment, "uncertainty", load)
    interval = assessment.interval
    analysis = analyse(
        inputs.model, inputs.reruns, settings, interval=interval, seed=assessment.seed
    )
    tables = result_tables(analysis, settings, interval)
    summary = _summary(analysis, settings)
    return UncertaintyResult(
        method="uncertainty",
        finding=conclusions.main_finding(analysis, interval),
        summary=summary,
        tables=tables,
        headlines=_headlines(summary, analysis, settings, interval),
        decisions=tuple(conclusions.decisions(analysis, settings)),
        assumptions=tuple(basis.assumptions(inputs, analysis, settings)),
        warnings=(*reader.warnings, *basis.cautions(analysis, tables.get("updates"), settings)),
        inputs=reader.inputs,
        rows_left_out=reader.rows_left_out,
        analysis=analysis,
        settings=settings,
    )


def _summary(analysis: RiskAnalysis, settings: Settings) -> dict[str, Any]:
    figures = {name: value for name, (value, _) in analysis.figures.items()}
    figures |= {f"{name}_error": error for name, (_, error) in analysis.figures.items()}
    summary: dict[str, Any] = {
        "point": analysis.point,
        **{name: value if math.isfinite(value) else None for name, value in figures.items()},
        "samples": analysis.effort.samples if analysis.drivers else 0,
        "importance_samples": analysis.effort.study_samples if analysis.drivers else 0,
        "samples_cut": analysis.cut.total(),
        "events": len(analysis.model.logic.events),
        "nodes": analysis.nodes,
    }
    if settings.requirement:
        summary["requirement_met"] = (
            figures["requirement_chance"] >= settings.requirement.confidence
        )
    if analysis.plan:
        summary["target_reached"] = analysis.plan.reached
    return summary


def _headlines(
    summary: dict[str, Any], analysis: RiskAnalysis, settings: Settings, interval: float
) -> tuple[Headline, ...]:
    files = ("fault_tree", "blocks", "environment_factors")
    trail: dict[str, Any] = {
        "table": "distribution",
        "inputs": tuple(f"uncertainty.{key}" for key in files if getattr(settings, key)),
    }
    uncertain = bool(analysis.drivers)
    hours = settings.mission_hours
    mission = "" if hours is None else f"in a mission of {hours:,.12g} h"
    headlines = [
        Headline(
            "mean",
            "Mean probability of failure" if uncertain else "Probability of failure",
            summary["mean"],
            "probability",
            low=summary["low"] if uncertain else None,
            high=summary["high"] if uncertain else None,
            range_label=n.interval(interval) if uncertain else "",
            better="lower",
            equation="probability-of-failure",
            basis=mission,
            **trail,
        ),
        Headline(
            "error_factor",
            "Error factor of the probability of failure",
            summary["error_factor"],
            better="lower",
            equation="error-factor",
            basis=mission,
            **trail,
        ),
    ]
    if limit := settings.requirement:
        headlines.append(
            Headline(
                "requirement_chance",
                "Chance of meeting the mission requirement",
                summary["requirement_chance"],
                "percent",
                better="higher",
                requirement=(
                    f"{wording.requirement(limit)}, with {n.percent(limit.confidence)} confidence"
                ),
                verdict="met" if summary["requirement_met"] else "not met",
                equation="requirement-chance",
                basis=f"of {wording.requirement(limit)} {mission}".strip(),
                **trail,
            )
        )
    return tuple(headlines)
