"""The uncertainty method, from a parameter file's settings to its result."""

from __future__ import annotations

from dataclasses import dataclass, field

from relcore.inputs.context import Context
from relcore.inputs.opening import open_method
from relcore.inputs.typos import questions_cells
from relcore.results import Result
from relcore.uncertainty.maths.analysis import RiskAnalysis, RiskQuestions, analyse
from relcore.uncertainty.reading.load import load
from relcore.uncertainty.reading.mission import Mission, MissionInputs
from relcore.uncertainty.reporting import conclusions
from relcore.uncertainty.reporting.assessed import AssessedMission
from relcore.uncertainty.reporting.assumptions import assumptions
from relcore.uncertainty.reporting.cautions import cautions
from relcore.uncertainty.reporting.headlines import headlines, summary
from relcore.uncertainty.reporting.link_quantiles import QUANTILES, stored_posteriors
from relcore.uncertainty.reporting.result_tables import result_tables
from relcore.uncertainty.settings import Settings


@dataclass(frozen=True, kw_only=True)
class UncertaintyResult(Result):
    """A `Result`, with what the chapter draws its figures from."""

    analysis: RiskAnalysis = field(repr=False, compare=False)
    settings: Settings = field(repr=False, compare=False)
    assessed: AssessedMission = field(repr=False, compare=False)


@questions_cells
def assess(assessment: Context) -> UncertaintyResult:
    """Carry the uncertainty of each block's data through the system's logic.

    A rate is another method's posterior, or is lognormal, with σ = ln EF ÷ 1.645 and the error
    factor EF set by how well its source applies (Al Hassan and others, NASA). A block fails with
    probability 1 − exp(−λt), and the system's probability is exact for each Sobol sample. Raises
    `InputError` for bad input, and `AnalysisError` for a tree past the node limit.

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
    horizon = getattr(getattr(assessment, "storage", None), "horizon_years", 0)
    mission = inputs.mission(inputs.supply, horizon=horizon)
    analysis = analyse(mission.model, _questions(inputs, mission, assessment))
    assessed = AssessedMission(inputs, mission, analysis, assessment.interval, assessment.date)
    tables = result_tables(assessed)
    if inputs.links:
        tables[QUANTILES] = stored_posteriors(inputs)
    figures = summary(assessed)
    return UncertaintyResult(
        method="uncertainty",
        finding=conclusions.main_finding(assessed),
        summary=figures,
        tables=tables,
        headlines=tuple(headlines(assessed, figures)),
        decisions=tuple(conclusions.decisions(assessed)),
        assumptions=tuple(assumptions(assessed)),
        warnings=(*reader.warnings, *cautions(assessed, tables.get("updates"))),
        inputs=reader.inputs,
        rows_left_out=reader.rows_left_out,
        analysis=analysis,
        settings=settings,
        assessed=assessed,
    )


def _questions(inputs: MissionInputs, mission: Mission, assessment: Context) -> RiskQuestions:
    settings, limit, record = inputs.settings, inputs.settings.requirement, inputs.settings.record
    return RiskQuestions(
        interval=assessment.interval,
        seed=assessment.seed,
        samples=settings.samples,
        may_lower_samples=not settings.stated("samples"),
        node_limit=settings.node_limit,
        cut_sets=settings.cut_sets,
        classes=settings.classes,
        best_source=settings.best_source or next(iter(settings.classes)),
        target_error_factor=settings.target_error_factor,
        limit=limit.limit if limit else None,
        confidence=limit.confidence if limit else 0.9,
        record=(record.missions, record.failures) if record else None,
        reruns=mission.reruns,
        years=mission.years,
        subsystems=inputs.subsystems,
        paths=[path.gate for path in inputs.structure.paths],
    )
