"""How many samples a model gets. Limits count work and not seconds, so that reruns agree."""

from __future__ import annotations

from dataclasses import dataclass

from relcore.uncertainty.maths.engine.solution import Solution
from relcore.uncertainty.maths.model import RiskModel
from relcore.uncertainty.maths.percentiles import REPLICATES
from relcore.uncertainty.maths.priors import Lognormal

SAMPLING_WORK = 1.5e9
"""In units of one node of the diagram for one sample."""
STUDY_WORK = 1.25e8
SEARCH_WORK = 6e8
DRAW_COST = 10
STUDY_ROW_COST = 20
SLOPES_COST = 10
"""The pass that gives every event's slope, in passes that give only the result."""
BEYOND_CACHE = 1_000_000
"""A diagram with more nodes waits on memory, so each counts twice."""
CHUNK_CELLS = 1 << 22
FEWEST_SAMPLES = 256
FEWEST_STUDY_SAMPLES = 64


@dataclass(frozen=True)
class Effort:
    """How many samples are drawn and kept, and what one pass through the logic costs."""

    samples: int
    study_samples: int
    """The first of each replicate's samples, on which importance and improvements are found."""
    width: int
    """Samples drawn at a time."""
    pass_cost: int


def _power_of_two(most: float, least: int) -> int:
    return max(least, 1 << max(0, int(most).bit_length() - 1))


def effort(
    model: RiskModel, diagram: Solution, samples: int, *, may_lower: bool, beside: int = 0
) -> Effort:
    """The samples to draw and to keep for importance, given what one pass costs.

    `beside` is the further cost of a sample, for the end states or phases.
    """
    cost = max(1, diagram.size) * (2 if diagram.size > BEYOND_CACHE else 1)
    groups = sum(len(driver.rows) > 1 for driver in model.drivers)
    all_estimates = all(isinstance(block.value, Lognormal) for block in model.blocks.values())
    rows = len(model.draws) + len(diagram.events) + len(diagram.modules) + 1
    if may_lower:
        # The mean takes a second pass unless every block is an independent lognormal.
        each = (cost + beside) * (2 if groups or not all_estimates else 1) + DRAW_COST * len(
            model.draws
        )
        samples = min(samples, _power_of_two(SAMPLING_WORK / each, FEWEST_SAMPLES))
    width = min(8192, _power_of_two(CHUNK_CELLS / rows, 64))
    study_work = max(STUDY_WORK, min(cost * samples, SAMPLING_WORK) / 2)
    affordable = study_work / (cost * (SLOPES_COST + 2 * groups) + STUDY_ROW_COST * rows)
    study = min(_power_of_two(affordable, FEWEST_STUDY_SAMPLES), REPLICATES * width)
    return Effort(samples, min(study, samples - samples % REPLICATES), width, cost)
