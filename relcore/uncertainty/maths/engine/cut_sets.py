"""The most probable minimal cut sets, found without listing the billions that may exist.

A path to true names a set of failures that is enough, with everything else working. Paths are
taken most probable first, so a set is minimal exactly if it holds no set found before it.
"""

from __future__ import annotations

import heapq
import math
from typing import NamedTuple

import numpy as np

from relcore.uncertainty.maths.engine.diagram import Diagram
from relcore.uncertainty.maths.engine.module import Module

MOST_STEPS = 300_000
"""Nodes visited in one module. Past it the list is shorter, but what it holds still leads."""
SCALE = 2.0**30
"""Costs are −ln(probability) in whole units, so that equal products tie exactly."""
NEVER = 1 << 60


class CutSet(NamedTuple):
    """Variables that together fail a module. The lower its cost, the likelier it is."""

    cost: int
    variables: tuple[int, ...]


def leading_cut_sets(
    diagram: Diagram, p: np.ndarray, count: int
) -> tuple[list[tuple[list[str], float]], bool]:
    """Up to `count` sets with their probabilities, and False if the search stopped short."""
    # Each event costs at least 1, so that a set comes before its supersets even where p is 1.
    best = [
        [CutSet(1 + round(-math.log(x) * SCALE), (i,))] if x > 0 else [] for i, x in enumerate(p)
    ]
    horizon = NEVER
    for module in diagram.modules:
        costs = {x.variable: min(best[x.variable], default=(NEVER,))[0] for x in module.levels}
        found, searched_to = _search(module, costs, count)
        horizon = min(horizon, searched_to)
        expanded = [cut for variables in found for cut in _expanded(variables, best, count)]
        best.append(heapq.nsmallest(count, expanded))
    leading = [
        ([diagram.events[i] for i in cut.variables], math.prod(p[list(cut.variables)].tolist()))
        for cut in best[-1]
        if cut.cost <= horizon
    ]
    return leading, len(leading) == count or horizon == NEVER


def _expanded(variables: frozenset[int], best: list[list[CutSet]], count: int) -> list[CutSet]:
    """The cheapest ways to put a cut set of its own in the place of each module."""
    cuts = [CutSet(0, ())]
    for variable in sorted(variables):
        pairs = (
            CutSet(a.cost + b.cost, tuple(sorted(a.variables + b.variables)))
            for i, a in enumerate(cuts, 1)
            for b in best[variable][: count // i]
        )
        cuts = heapq.nsmallest(count, pairs)
    return cuts


def _search(module: Module, costs: dict[int, int], count: int) -> tuple[list[frozenset[int]], int]:
    """The module's cheapest minimal sets, and the cost below which none has been missed."""
    to_go = np.full(module.size + 2, NEVER)
    to_go[1] = 0
    variable, high, low = np.zeros((3, module.size + 2), dtype=np.intp)
    for x in module.levels:
        to_go[x.nodes] = np.minimum(to_go[x.high] + costs[x.variable], to_go[x.low])
        variable[x.nodes], high[x.nodes], low[x.nodes] = x.variable, x.high, x.low

    found: list[frozenset[int]] = []
    # The newest entry wins a tie, so that a path is followed to its end before others start.
    queue = [(int(to_go[module.root]), 0, module.root, 0, frozenset[int]())]
    for step in range(1, MOST_STEPS):
        if not queue or queue[0][0] >= NEVER or len(found) == count:
            return found, NEVER
        _, _, node, spent, failed = heapq.heappop(queue)
        if any(cut <= failed for cut in found):
            continue
        if node == 1:
            found.append(failed)
            continue
        tested = int(variable[node])
        for turn, child, cost, events in (
            (2 * step, int(high[node]), spent + costs[tested], failed | {tested}),
            (2 * step + 1, int(low[node]), spent, failed),
        ):
            if child:
                heapq.heappush(queue, (cost + int(to_go[child]), -turn, child, cost, events))
    return found, queue[0][0] if queue else NEVER
