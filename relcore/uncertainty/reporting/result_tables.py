"""The analysis as tables, each column with its heading and format."""

from __future__ import annotations

import math
from functools import partial

from relcore.display import numbers as n
from relcore.results import Column, ResultTable
from relcore.uncertainty.maths.analysis import RiskAnalysis
from relcore.uncertainty.maths.importance import ERRORS, MEASURES
from relcore.uncertainty.reporting import wording
from relcore.uncertainty.reporting.assessed import AssessedMission, odds
from relcore.uncertainty.reporting.columns import from_rows
from relcore.uncertainty.reporting.evidence_tables import evidence_tables
from relcore.uncertainty.reporting.mission_tables import mission_tables

MODEL_ERROR_FACTOR = {"error_factor": Column("Model's error factor")}
NOT_RISKS = ("error_factor", "requirement_chance")
RERUN_FIGURES = ["mean", "median", "p05", "p95", "error_factor", "requirement_chance"]


def result_tables(assessed: AssessedMission) -> dict[str, ResultTable]:
    analysis = assessed.analysis
    point = analysis.point or math.nan
    data_of = partial(wording.data_of, analysis.model)
    tables = {
        "distribution": _distribution(analysis, assessed.interval),
        **mission_tables(assessed),
        **evidence_tables(assessed),
        "importance": _importance(analysis),
        "drivers": _drivers(analysis),
        "improvements": from_rows(
            "The model's error factor with better data for one block or group",
            ["driver", "data_now", "better_data", "source", "error_factor", "error_factor_error"],
            (
                (x.name, data_of(x), wording.source(source), source, *after)
                for x, source, *after in analysis.better_data
            ),
            **MODEL_ERROR_FACTOR,
        ),
        "risk_importance": from_rows(
            "Risk importance of each event, at the point estimate",
            [*analysis.risk.columns, "block"],
            ((*x, analysis.model.block_name(x[0])) for x in analysis.risk.itertuples(index=False)),
        ),
        "cut_sets": from_rows(
            "The most probable minimal cut sets, at the point estimate",
            ["events", "order", "probability", "fraction"],
            (("; ".join(x) or "(none needed)", len(x), p, p / point) for x, p in analysis.cut_sets),
        ),
    }
    if analysis.plan:
        tables["plan"] = from_rows(
            "The shortest list of improvements found",
            ["step", "driver", "data_now", "better_data", "error_factor", "error_factor_error"],
            (
                (i, x.driver.name, data_of(x.driver), wording.source(x.source), *after)
                for i, (x, *after) in enumerate(analysis.plan.steps, 1)
            ),
            **MODEL_ERROR_FACTOR,
        )
    if analysis.reruns:
        shown = [name for name in RERUN_FIGURES if name in analysis.figures]
        cases = [(wording.AS_IT_STANDS, analysis.figures), *analysis.reruns.items()]
        tables["reruns"] = from_rows(
            "The probability of failure before and after each rerun",
            ["rerun", *shown, *(f"{name}_error" for name in shown)],
            ([name, *(x[f][i] for i in (0, 1) for f in shown)] for name, x in cases),
        )
    return tables


def _distribution(analysis: RiskAnalysis, interval: float) -> ResultTable:
    labels = {
        "point": "Point estimate (every block at its mean)",
        "mean": "Mean",
        "p05": "5th percentile",
        "low": f"Lower end of the {n.interval(interval)}",
        "median": "Median",
        "high": f"Upper end of the {n.interval(interval)}",
        "p95": "95th percentile",
        "error_factor": "Error factor (95th percentile ÷ median)",
        "requirement_chance": "Chance of meeting the requirement",
    }
    figures = {"point": (analysis.point, 0.0), **analysis.figures}
    rows = (
        (label, *figures[x], None if x in NOT_RISKS else odds(figures[x][0]))
        for x, label in labels.items()
        if x in figures
    )
    return from_rows("The probability of failure", "figure value value_error one_in", rows)


def _importance(analysis: RiskAnalysis) -> ResultTable:
    rows = [
        (name, *measures[:3], driver.name, *measures[3:])
        for driver, measures in zip(analysis.drivers, analysis.importance.to_numpy(), strict=True)
        for name in driver.blocks
    ]
    uncertain = {row[0] for row in rows}
    rows += [(x, 0, 1, 1, x, 0, 0, 0) for x in analysis.model.blocks if x not in uncertain]
    names = ["block", *MEASURES, "driver", *ERRORS]
    return from_rows("Uncertainty importance of each block, or of its group", names, rows)


def _drivers(analysis: RiskAnalysis) -> ResultTable:
    rows = (
        (x.name, len(x.blocks), wording.data_of(analysis.model, x), *measures, x.label)
        for x, measures in zip(analysis.drivers, analysis.importance.to_numpy(), strict=True)
    )
    names = ["driver", "blocks", "data_now", *MEASURES, *ERRORS, "label"]
    return from_rows("The independent sources of uncertainty", names, rows)
