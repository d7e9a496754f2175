"""The system's logic as a picture: an event tree, a block diagram if one fits, or a fault tree."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from matplotlib.figure import Figure

from relcore.uncertainty.assessment import UncertaintyResult
from relcore.uncertainty.figures import block_diagram, event_tree, fault_tree
from relcore.uncertainty.maths.logic import Logic

MOST_PHASES = 8


def logic(result: UncertaintyResult) -> tuple[Figure, str]:
    """The figure and its caption."""
    structure = result.assessed.inputs.structure
    if structure.paths:
        counted = result.settings.end_state or []
        return event_tree.draw(structure.paths, result.analysis.paths, counted)
    return _drawn(result, structure.model.logic, as_blocks=result.settings.logic is not None)


def logic_by_phase(result: UncertaintyResult) -> Iterator[tuple[Figure, str]]:
    """A figure and caption for each phase, or the one of `logic` if there are none or too many."""
    structure = result.assessed.inputs.structure
    if not 0 < len(structure.phase_tops) <= MOST_PHASES:
        yield logic(result)
        return
    whole = structure.model.logic
    for phase, gate in structure.phase_tops.items():
        own = Logic(whole.inputs(gate)[0], whole.gates)
        figure, caption = _drawn(result, own, as_blocks=structure.tree is None)
        yield figure, f"{phase}. {caption}"


def _drawn(result: UncertaintyResult, part: Logic, *, as_blocks: bool) -> tuple[Figure, str]:
    inputs, analysis = result.assessed.inputs, result.analysis
    importance = result.tables["importance"].frame
    shares = dict(zip(importance["block"], importance["share"].fillna(0), strict=True))
    factors = {name: spread.error_factor for name, spread in analysis.spreads.items()}
    blocks = dict(analysis.model.blocks)
    for member, group in inputs.group_of.items():
        shares[member], factors[member], blocks[member] = (
            shares[group],
            factors[group],
            blocks[group],
        )
    shading = ""
    if max(shares.values(), default=0) > 0:
        shading = " The darker a block, the larger its share of the variance."
    if inputs.group_of:
        shading += " Failures from a common cause are counted, though not drawn."
    if as_blocks and block_diagram.fits(part):
        caption = "The system works while a path of working blocks runs from left to right."
        caption += " EF is a block's error factor."
        return block_diagram.draw(part, shares, factors), caption + shading
    model = replace(inputs.structure.model, logic=part, blocks=blocks)
    figure, whole = fault_tree.draw(model, shares, factors)
    caption = "The fault tree" if whole else "The top of the fault tree"
    caption += ", from the top event on the left to its causes on the right. EF is an error factor"
    return figure, f"{caption}{'' if whole else '; a triangle is a branch not opened'}.{shading}"
