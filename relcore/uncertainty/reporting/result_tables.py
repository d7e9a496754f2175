"""The analysis as tables, each column with its heading and format."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd

from relcore.display import numbers as n
from relcore.results import Column, ResultTable
from relcore.uncertainty.maths.analysis import RiskAnalysis
from relcore.uncertainty.maths.distributions import at_mean, is_updated, prior_median
from relcore.uncertainty.maths.importance import ERRORS, MEASURES
from relcore.uncertainty.maths.model import Lognormal, SystemBlock
from relcore.uncertainty.maths.posterior import conflict
from relcore.uncertainty.maths.scores import Z95
from relcore.uncertainty.reporting import wording
from relcore.uncertainty.settings import Settings

COLUMNS = {
    "block": Column("Block", "text"),
    "label": Column("Description", "text"),
    "driver": Column("Block or group", "text"),
    "blocks": Column("Blocks", "count"),
    "quantity": Column("Given as", "text"),
    "source": Column("Class of source", "text"),
    "data_now": Column("Its data now", "text"),
    "better_data": Column("With data from", "text"),
    "pedigree": Column("Source of the data", "text"),
    "environment": Column("Data's environment", "text"),
    "group": Column("Group", "text"),
    "median": Column("Median", "probability"),
    "mean": Column("Mean", "probability"),
    "p05": Column("5th percentile", "probability"),
    "p95": Column("95th percentile", "probability"),
    "error_factor": Column("Error factor"),
    "stated_error_factor": Column("Source's error factor"),
    "prior_mean": Column("Mean before", "probability"),
    "prior_error_factor": Column("Error factor before"),
    "rate_factor": Column("Conversion factor"),
    "mission_hours": Column("Time at risk", unit="hours"),
    "probability": Column("Probability", "probability"),
    "exposure": Column("Hours or demands", "count"),
    "failures": Column("Failures", "count"),
    "conflict_p": Column("Agreement with source", "probability"),
    "share": Column("Share of variance", "percent"),
    "p05_ratio": Column("Lower bound if known", unit="ratio"),
    "p95_ratio": Column("Upper bound if known", unit="ratio"),
    "event": Column("Event", "text"),
    "birnbaum": Column("Birnbaum", "probability"),
    "fussell_vesely": Column("Fussell-Vesely", "percent"),
    "risk_achievement_worth": Column("Risk achievement worth"),
    "risk_reduction_worth": Column("Risk reduction worth"),
    "events": Column("Failures that together fail the system", "text"),
    "order": Column("Events", "count"),
    "fraction": Column("Of the point estimate", "percent"),
    "figure": Column("Figure", "text"),
    "value": Column("Value", "probability"),
    "step": Column("Step", "count"),
    "rerun": Column("Case", "text"),
    "requirement_chance": Column("Chance of meeting the requirement", "percent"),
}
MODEL_ERROR_FACTOR = {"error_factor": Column("Model's error factor")}
RERUN_FIGURES = ["mean", "median", "p05", "p95", "error_factor", "requirement_chance"]


def _table(
    title: str, names: Sequence[str], rows: Iterable[Sequence[Any]], **own: Column
) -> ResultTable:
    columns = {}
    for name in names:
        column = own.get(name) or COLUMNS.get(name)
        if column is None:
            of = (own | COLUMNS)[name.removesuffix("_error")]
            only = name == "share_error" or sum(x.endswith("_error") for x in names) == 1
            label = "Monte Carlo error" if only else f"{of.label}: Monte Carlo error"
            column = Column(label, of.kind)
        columns[name] = column
    types = {x: {"text": object}.get(column.kind, float) for x, column in columns.items()}
    types |= dict.fromkeys({"blocks", "order", "step"} & set(names), int)
    return ResultTable(title, pd.DataFrame(list(rows), columns=names).astype(types), columns)


def result_tables(
    analysis: RiskAnalysis, settings: Settings, interval: float
) -> dict[str, ResultTable]:
    point = analysis.point or math.nan
    data_of = partial(wording.data_of, analysis.model)
    tables = {
        "distribution": _distribution(analysis, interval),
        "blocks": _blocks(analysis),
        "importance": _importance(analysis),
        "drivers": _drivers(analysis),
        "pedigree": _pedigree(analysis, settings.classes),
        "improvements": _table(
            "The model's error factor with better data for one block or group",
            ["driver", "data_now", "better_data", "source", "error_factor", "error_factor_error"],
            (
                (x.name, data_of(x), wording.source(source), source, *after)
                for x, source, *after in analysis.better_data
            ),
            **MODEL_ERROR_FACTOR,
        ),
        "risk_importance": _table(
            "Risk importance of each event, at the point estimate",
            list(analysis.risk.columns),
            analysis.risk.itertuples(index=False),
        ),
        "cut_sets": _table(
            "The most probable minimal cut sets, at the point estimate",
            ["events", "order", "probability", "fraction"],
            (("; ".join(x) or "(none needed)", len(x), p, p / point) for x, p in analysis.cut_sets),
        ),
    }
    if updated := [x for x in analysis.model.blocks.values() if is_updated(x)]:
        tables["updates"] = _updates(updated, analysis)
    if analysis.plan:
        tables["plan"] = _table(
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
        tables["reruns"] = _table(
            "The probability of failure before and after each rerun",
            ["rerun", *shown, *(f"{name}_error" for name in shown)],
            ([name, *(x[f][i] for i in (0, 1) for f in shown)] for name, x in cases),
        )
    return tables


def _distribution(analysis: RiskAnalysis, interval: float) -> ResultTable:
    labels = {
        "mean": "Mean",
        "p05": "5th percentile",
        "low": f"Lower end of the {n.interval(interval)}",
        "median": "Median",
        "high": f"Upper end of the {n.interval(interval)}",
        "p95": "95th percentile",
        "error_factor": "Error factor (95th percentile ÷ median)",
        "requirement_chance": "Chance of meeting the requirement",
    }
    rows = [(label, *analysis.figures[x]) for x, label in labels.items() if x in analysis.figures]
    point = ("Point estimate (every block at its mean)", analysis.point, 0.0)
    return _table("The probability of failure", ["figure", "value", "value_error"], [point, *rows])


def _block_row(block: SystemBlock, analysis: RiskAnalysis) -> list[Any]:
    x = block.value if isinstance(block.value, Lognormal) else None
    return [
        block.name,
        *analysis.spreads[block.name],
        "probability" if block.hours is None else "rate per hour",
        block.label,
        x.source if x else "",
        wording.pedigree(block),
        x.error_factor if x else None,
        x.environment if x else "",
        x.rate_factor if x else None,
        block.group,
        block.hours,
        at_mean(block),
    ]


def _blocks(analysis: RiskAnalysis) -> ResultTable:
    names = (
        "block median mean error_factor quantity label source pedigree stated_error_factor "
        "environment rate_factor group mission_hours probability"
    )
    rows = (_block_row(block, analysis) for block in analysis.model.blocks.values())
    return _table("Each block as used, after conversion and updating", names.split(), rows)


def _updates(blocks: list[SystemBlock], analysis: RiskAnalysis) -> ResultTable:
    rows = (
        (
            block.name,
            x.exposure,
            x.failures,
            x.mean,
            analysis.spreads[block.name].mean,
            math.exp(Z95 * x.sigma),
            analysis.spreads[block.name].error_factor,
            conflict(prior_median(x), x.sigma, x.failures, x.exposure, block.hours is not None),
        )
        for block in blocks
        if isinstance(x := block.value, Lognormal)
    )
    names = "block exposure failures prior_mean mean prior_error_factor error_factor conflict_p"
    return _table(
        "The blocks updated with their own failures",
        names.split(),
        rows,
        mean=Column("Mean after", "probability"),
        error_factor=Column("Error factor after"),
    )


def _importance(analysis: RiskAnalysis) -> ResultTable:
    rows = [
        (name, *measures[:3], driver.name, *measures[3:])
        for driver, measures in zip(analysis.drivers, analysis.importance.to_numpy(), strict=True)
        for name in driver.blocks
    ]
    uncertain = {row[0] for row in rows}
    rows += [(x, 0, 1, 1, x, 0, 0, 0) for x in analysis.model.blocks if x not in uncertain]
    names = ["block", *MEASURES, "driver", *ERRORS]
    return _table("Uncertainty importance of each block, or of its group", names, rows)


def _drivers(analysis: RiskAnalysis) -> ResultTable:
    rows = (
        (x.name, len(x.blocks), wording.data_of(analysis.model, x), *measures, x.label)
        for x, measures in zip(analysis.drivers, analysis.importance.to_numpy(), strict=True)
    )
    names = ["driver", "blocks", "data_now", *MEASURES, *ERRORS, "label"]
    return _table("The independent sources of uncertainty", names, rows)


def _pedigree(analysis: RiskAnalysis, classes: Mapping[str, float]) -> ResultTable:
    """A group's share is split evenly among its blocks, so that no variance counts twice."""
    share = {
        name: total / len(driver.blocks)
        for driver, total in zip(analysis.drivers, analysis.importance["share"], strict=True)
        for name in driver.blocks
    }
    factors = {wording.source(name): factor for name, factor in classes.items()}
    members: dict[str, list[str]] = {label: [] for label in factors}
    for name, block in analysis.model.blocks.items():
        members.setdefault(wording.pedigree(block), []).append(name)
    rows = (
        (label, factors.get(label), len(names), sum(share.get(x, 0.0) for x in names))
        for label, names in members.items()
        if names
    )
    names = ["pedigree", "stated_error_factor", "blocks", "share"]
    return _table("The data by class of source", names, rows)
