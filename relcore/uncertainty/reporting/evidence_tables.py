"""The tables that say what is known of each block, and where it comes from."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from relcore.display.phrases import capital
from relcore.results import Column, ResultTable
from relcore.uncertainty.maths.analysis import RiskAnalysis
from relcore.uncertainty.maths.distributions import at_mean, is_updated
from relcore.uncertainty.maths.model import SystemBlock
from relcore.uncertainty.maths.posterior import conflict
from relcore.uncertainty.maths.priors import Linked, Lognormal, Marginal, Mixture
from relcore.uncertainty.maths.scores import SCORES, WEIGHTS
from relcore.uncertainty.reporting import wording
from relcore.uncertainty.reporting.assessed import AssessedMission
from relcore.uncertainty.reporting.columns import from_rows


def evidence_tables(assessed: AssessedMission) -> dict[str, ResultTable]:
    analysis = assessed.analysis
    blocks = analysis.model.blocks.values()
    tables = {
        "blocks": _blocks(analysis),
        "pedigree": _pedigree(analysis, assessed.settings.classes),
    }
    if updated := [x for x in blocks if is_updated(x)]:
        tables["updates"] = _updates(updated, analysis)
    if mixed := {x.name: x.value for x in blocks if isinstance(x.value, Mixture)}:
        tables["sources"] = _sources(mixed)
    if assessed.links:
        tables["links"] = _links(assessed.links, analysis)
    return tables


def _quantity(block: SystemBlock) -> str:
    if block.hours is not None:
        return "rate per hour"
    return "frequency" if block.frequency and block.value.mean > 1 else "probability"


def _block_row(block: SystemBlock, analysis: RiskAnalysis) -> list[Any]:
    x = block.value if isinstance(block.value, Lognormal) else None
    return [
        block.name,
        *analysis.spreads[block.name],
        _quantity(block),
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
    return from_rows("Each block as used, after conversion and updating", names, rows)


def _updates(blocks: list[SystemBlock], analysis: RiskAnalysis) -> ResultTable:
    rows = (
        (
            block.name,
            x.exposure,
            x.failures,
            x.mean,
            analysis.spreads[block.name].mean,
            x.prior.spread.error_factor,
            analysis.spreads[block.name].error_factor,
            conflict(x.prior.at_score(SCORES), WEIGHTS, x.failures, x.exposure, not x.capped),
        )
        for block in blocks
        if isinstance(x := block.value, Marginal)
    )
    return from_rows(
        "The blocks updated with their own failures",
        "block exposure failures prior_mean mean prior_error_factor error_factor conflict_p",
        rows,
        mean=Column("Mean after", "probability"),
        error_factor=Column("Error factor after"),
    )


def _sources(mixed: Mapping[str, Mixture]) -> ResultTable:
    rows = (
        (name, wording.source(x.source) or "Not classed", x.mean, x.error_factor, *weights)
        for name, pool in mixed.items()
        for x, *weights in zip(pool.sources, pool.weights, pool.posterior_weights, strict=True)
    )
    names = "block pedigree mean stated_error_factor weight weight_after"
    return from_rows("The sources of each block that has several", names, rows)


def _links(links: Mapping[str, Linked], analysis: RiskAnalysis) -> ResultTable:
    rows = (
        (
            name,
            x.method,
            x.item if x.method == "components" else "",
            x.item if x.method == "storage" else "",
            capital(wording.linked_item(x)),
            _quantity(analysis.model.blocks[name]),
            x.mean,
            analysis.spreads[name].error_factor,
            capital(x.evidence),
        )
        for name, x in links.items()
    )
    names = "block method part product linked_to quantity mean error_factor evidence"
    return from_rows("The blocks that take their posterior from another method", names, rows)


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
    return from_rows("The data by class of source", names, rows)
