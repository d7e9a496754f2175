"""A mission in phases as one static logic, after Esary and Ziehms (1975)."""

from __future__ import annotations

from collections.abc import Mapping

from relcore.uncertainty.maths.expressions import number
from relcore.uncertainty.maths.logic import Gate, Logic, substituted, unnamed
from relcore.uncertainty.maths.model import EventShare, RiskModel


def phased(model: RiskModel, tops: Mapping[str, str]) -> RiskModel:
    """The mission that fails if any phase's top gate is true at the end of that phase.

    A block that fails stays failed. So each of its events becomes an independent event for each
    phase, and has happened by phase j if any of the first j has. The outcomes are the mission's
    first failing in each phase, F_j and not F_1 … and not F_j−1, which add up to the whole.
    """
    gates, shares, names = dict(model.logic.gates), dict(model.shares), list(tops)
    failures: list[str] = []
    outcomes = {}
    for j, (phase, top) in enumerate(tops.items()):
        so_far = {}
        for event in model.logic.events_under(top):
            block = model.blocks[model.block_name(event)]
            if not block.phases:
                continue
            fraction = model.shares[event].fraction if event in model.shares else number(1)
            parts = {f"{event} [in {names[i]}]": i for i in range(j + 1)}
            shares |= {x: EventShare(block.name, fraction, i) for x, i in parts.items()}
            so_far[event] = f"{event}\0by {j}"
            gates[so_far[event]] = Gate("or", tuple(parts))
        survived, outcomes[phase] = unnamed("reached", j), unnamed("first fails", j)
        gates[survived] = Gate("nor", tuple(failures))
        failures.append(substituted(gates, top, so_far, f"phase {j}"))
        gates[outcomes[phase]] = Gate("and", (failures[-1], survived))
    gates[mission := unnamed("mission", 0)] = Gate("or", tuple(failures))
    return RiskModel(Logic(mission, gates, (*outcomes.values(),)), model.blocks, shares, outcomes)
