"""A top's exact value: one decision diagram, or for an event tree a weighted sum of them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from relcore.uncertainty.maths.engine.build import build
from relcore.uncertainty.maths.engine.cut_sets import leading_cut_sets
from relcore.uncertainty.maths.engine.diagram import Diagram
from relcore.uncertainty.maths.engine.module import Module
from relcore.uncertainty.maths.engine.sifting import sifted
from relcore.uncertainty.maths.logic import Logic


@dataclass(frozen=True)
class DiagramSum:
    """Σ (a product of events' values) × (a diagram's probability). It is used like a `Diagram`."""

    events: list[str]
    terms: list[tuple[list[int], Diagram]]
    """The rows that multiply each diagram. The diagram does not depend on them."""

    @property
    def size(self) -> int:
        """The number of decision nodes and multipliers."""
        return sum(len(rows) + diagram.size for rows, diagram in self.terms)

    @property
    def modules(self) -> list[Module]:
        """The modules of all the diagrams."""
        return [module for _, diagram in self.terms for module in diagram.modules]

    def probability(self, p: np.ndarray) -> np.ndarray:
        """The sum in each column of `p`, which has a row for each event."""
        total = np.zeros(p.shape[1])
        for rows, diagram in self.terms:
            total += p[rows].prod(axis=0) * diagram.probability(p if diagram.size else p[:, :1])
        return total

    def variables(self, p: np.ndarray) -> np.ndarray:
        """`p`, with a last row for the sum."""
        return np.vstack([p, self.probability(p)])

    def refresh(self, variables: np.ndarray, rows: Iterable[int]) -> None:
        """Work out the last row again."""
        variables[-1] = self.probability(variables[:-1])

    def above(self, rows: Iterable[int]) -> list[int]:
        """The rows that depend on these, which is only the last."""
        return [len(self.events)]

    def slopes(self, variables: np.ndarray) -> np.ndarray:
        """The slope of the sum in each event's value, by the product rule."""
        p = variables[:-1]
        slopes = np.zeros_like(p)
        for rows, diagram in self.terms:
            own = diagram.variables(p if diagram.size else p[:, :1])
            if diagram.size:
                slopes += p[rows].prod(axis=0) * diagram.slopes(own)
            for row in rows:
                slopes[row] += own[-1] * p[[x for x in rows if x != row]].prod(axis=0)
        return slopes


Solution: TypeAlias = Diagram | DiagramSum


def solve(logic: Logic, top: str, node_limit: int) -> Solution:
    """The exact form of one gate of the logic, over all of the logic's events."""
    if top not in logic.gates or logic.gates[top].kind != "sum":
        return build(logic, top, node_limit=node_limit)
    row = {name: i for i, name in enumerate(logic.events)}
    terms = [
        ([row[x] for x in factors], build(logic, formula, node_limit=node_limit))
        for formula, *factors in map(logic.inputs, logic.inputs(top))
    ]
    return DiagramSum(logic.events, terms)


def reordered(solution: Solution) -> Solution:
    """The same function with its diagrams sifted, which pays if it is to be sampled."""
    if isinstance(solution, Diagram):
        return sifted(solution)
    return DiagramSum(solution.events, [(rows, sifted(x)) for rows, x in solution.terms])


def cut_sets_of(
    solution: Solution, p: np.ndarray, count: int
) -> tuple[list[tuple[list[str], float]], bool]:
    """As `leading_cut_sets`. In a sum, each set also holds the multipliers of its term."""
    if isinstance(solution, Diagram):
        return leading_cut_sets(solution, p, count)
    found, complete = [], True
    for rows, diagram in solution.terms:
        sets, whole = leading_cut_sets(diagram, np.minimum(p, 1), count)
        factors, weight = [solution.events[row] for row in rows], float(p[rows].prod())
        found += [(factors + events, weight * chance) for events, chance in sets if weight]
        complete &= whole
    return sorted(found, key=lambda x: -x[1])[:count], complete
