"""A diagram as a list of multiplications and additions on whole rows of samples.

For thousands of samples this beats working a level at a time: nothing is gathered, a product that
several nodes share is made once, and a row is reused as soon as it is free, while still in cache.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from relcore.uncertainty.maths.logic import inputs_first

WORKING_CELLS = 1 << 23
MOST_COLUMNS = 8192
_MOST_TERMS = 3
_SLOPE_CELLS = 1 << 19
_LINE = 8
"""Numbers in a cache line."""

_Step = tuple[np.ufunc, int, int]


class Level(NamedTuple):
    """The nodes that test one variable, numbered from `start`, and their two children."""

    variable: int
    start: int
    high: np.ndarray
    low: np.ndarray

    @property
    def nodes(self) -> slice:
        """The numbers of this level's nodes."""
        return slice(self.start, self.start + len(self.high))


class Program:
    """Values are numbered: p and 1 − p of each level's variable, then the result of each step."""

    def __init__(self, levels: Sequence[Level], root: int) -> None:
        self.variables = [level.variable for level in levels]
        given = 2 * len(levels)
        steps, answer = _steps(levels, root)
        last_use = {x: result for (_, a, b), result in steps.items() for x in (a, b)}
        row = {x: x for x in range(given)}
        free: list[int] = []
        self.rows = given
        self.steps = []
        for (operation, a, b), result in steps.items():
            free += [row[x] for x in dict.fromkeys((a, b)) if last_use[x] == result]
            row[result] = free.pop() if free else self.rows
            self.rows = max(self.rows, row[result] + 1)
            self.steps.append((operation, row[a], row[b], row[result]))
        self.result = row[answer]

    def run(self, p: np.ndarray, out: np.ndarray) -> None:
        """Write the module's probability for each column of `p` into `out`."""
        samples = p.shape[1]
        chunks = -(-samples // max(256, min(MOST_COLUMNS, WORKING_CELLS // self.rows)))
        width = -(-samples // chunks)
        store = _aligned(self.rows, width)
        for start in range(0, samples, width):
            columns = slice(start, min(start + width, samples))
            rows = list(store[:, : columns.stop - start])
            for i, variable in enumerate(self.variables):
                rows[2 * i][:] = p[variable, columns]
                np.subtract(1, rows[2 * i], rows[2 * i + 1])
            for operation, a, b, result in self.steps:
                operation(rows[a], rows[b], rows[result])
            out[columns] = rows[self.result]


def _steps(levels: Sequence[Level], root: int) -> tuple[dict[_Step, int], int]:
    """Each step with the number of its result, and the number of the root's."""
    branches = {
        node: ((2 * i, high), (2 * i + 1, low))
        for i, level in enumerate(levels)
        for node, (high, low) in enumerate(
            zip(level.high.tolist(), level.low.tolist(), strict=True), level.start
        )
    }
    parents = Counter(child for both in branches.values() for _, child in both)
    steps: dict[_Step, int] = {}

    def step(operation: np.ufunc, a: int, b: int) -> int:
        return steps.setdefault((operation, min(a, b), max(a, b)), 2 * len(levels) + len(steps))

    add, multiply = partial(step, np.add), partial(step, np.multiply)
    value: dict[int, int] = {}
    # A node with one parent hands its terms up, unsummed: their weights recur in many nodes.
    handed_up: dict[int, dict[int, int]] = {}
    for node in inputs_first([root], lambda node: [x for _, x in branches[node] if x > 1]):
        weights: dict[int, int] = {}
        for chance, child in branches[node]:
            terms = {x: multiply(chance, w) for x, w in handed_up.pop(child, {}).items()}
            for x, w in (terms or {child: chance}).items() if child else ():
                weights[x] = add(weights[x], w) if x in weights else w
        if parents[node] == 1 and len(weights) <= _MOST_TERMS:
            handed_up[node] = weights
        else:
            products = (w if x == 1 else multiply(w, value[x]) for x, w in weights.items())
            value[node] = reduce(add, products)
    return steps, value[root]


def slopes_by_node(
    levels: Sequence[Level], root: int, p: np.ndarray, weight: np.ndarray, out: np.ndarray
) -> None:
    """As `Module.slopes`: each node's probability going up, and the chance of reaching it down."""
    nodes = [
        list(zip(range(x.start, x.nodes.stop), x.high.tolist(), x.low.tolist(), strict=True))
        for x in levels
    ]
    size, samples = levels[-1].nodes.stop, p.shape[1]
    width = min(samples, MOST_COLUMNS, max(1024, _SLOPE_CELLS // size))
    store = _aligned(2 * size + 3, width)
    add, multiply = np.add, np.multiply
    for start in range(0, samples, width):
        columns = slice(start, min(start + width, samples))
        rows = store[:, : columns.stop - start]
        value, reach, (term, slope, works) = list(rows[:size]), list(rows[size:-3]), rows[-3:]
        rows[0], rows[1], rows[size:] = 0.0, 1.0, 0.0
        for level, own in zip(levels, nodes, strict=True):
            np.subtract(1, fails := p[level.variable, columns], works)
            for node, high, low in own:
                multiply(works, value[low], value[node])
                add(value[node], multiply(fails, value[high], term), value[node])
        reach[root][:] = weight[columns]
        for level, own in zip(levels[::-1], nodes[::-1], strict=True):
            np.subtract(1, fails := p[level.variable, columns], works)
            slope[:] = 0.0
            for node, high, low in own:
                np.subtract(value[high], value[low], term)
                add(slope, multiply(term, reach[node], term), slope)
                for child, chance in ((high, fails), (low, works)):
                    if child > 1:
                        add(reach[child], multiply(chance, reach[node], term), reach[child])
            out[level.variable, columns] = slope


def _aligned(rows: int, width: int) -> np.ndarray:
    """Rows that each start on a cache line, which vector instructions then never straddle."""
    width += -width % _LINE
    cells = np.empty(rows * width + _LINE)
    first = -(cells.ctypes.data // cells.itemsize) % _LINE
    return cells[first : first + rows * width].reshape(rows, width)
