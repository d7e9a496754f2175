"""A smaller diagram of the same function, by moving each variable to its best place.

This is Rudell's sifting (1993). OxiDD can reorder too, but takes milliseconds for each swap.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from relcore.uncertainty.maths.engine.diagram import Diagram
from relcore.uncertainty.maths.engine.module import Module
from relcore.uncertainty.maths.engine.program import Level

FEWEST_NODES, MOST_NODES = 500, 1_000_000
WORK_PER_NODE, MOST_WORK = 400, 4e7
"""In rows of a layer. It bounds sifting to a fraction of the time that sampling would take."""
SWAP_WORK = 500
"""What a swap costs besides its rows."""
ROUNDS = 2
GROWTH = 1.06
"""A variable moves no further one way once the diagram is this much larger than at its best."""


class _Layer(NamedTuple):
    """A row for every function that the variables above can leave, even if it ignores this one.

    So each child is a row of the very next layer, and a swap touches only two layers.
    """

    variable: int
    children: np.ndarray
    """Rows by (high, low). Under the last layer, 0 is false and 1 is true."""
    nodes: int

    @classmethod
    def of(cls, variable: int, children: np.ndarray) -> _Layer:
        return cls(variable, children, int(np.count_nonzero(children[:, 0] != children[:, 1])))


def sifted(diagram: Diagram) -> Diagram:
    """The same function, with each module of middling size reordered to have fewer nodes."""
    worthwhile = range(FEWEST_NODES, MOST_NODES)
    modules = [
        sift(x, min(WORK_PER_NODE * x.size, MOST_WORK)) if x.size in worthwhile else x
        for x in diagram.modules
    ]
    return replace(diagram, modules=modules)


def sift(module: Module, work: float) -> Module:
    """Move each variable in turn to the place where the diagram is smallest."""
    layers = _layers(module, most_rows=work / 5)
    if not layers:
        return module
    for variable, _, _ in ROUNDS * sorted(layers, key=lambda layer: -layer.nodes):
        if work < 0:
            break
        start, origin = [layer.variable for layer in layers].index(variable), layers
        size = least = sum(layer.nodes for layer in layers)
        for places in (range(start, len(layers) - 1), range(start - 1, -1, -1)):
            trial, now = list(origin), size
            for i in places:
                if work < 0 or now > GROWTH * least:
                    break
                work -= len(trial[i].children) + SWAP_WORK
                now -= trial[i].nodes + trial[i + 1].nodes
                trial[i : i + 2] = _swapped(*trial[i : i + 2])
                now += trial[i].nodes + trial[i + 1].nodes
                if now < least:
                    layers, least = list(trial), now
    return _module(layers)


def _swapped(upper: _Layer, lower: _Layer) -> tuple[_Layer, _Layer]:
    if_high, if_low = (lower.children.take(child, axis=0) for child in upper.children.T)
    pairs, rows = np.unique((if_high << 32 | if_low).ravel(), return_inverse=True)
    children = np.empty((len(pairs), 2), np.int64)
    children[:, 0], children[:, 1] = pairs >> 32, pairs & 0xFFFFFFFF
    return _Layer.of(lower.variable, rows.reshape(-1, 2)), _Layer.of(upper.variable, children)


def _layers(module: Module, most_rows: float) -> list[_Layer]:
    """From the top down; none if they would have too many rows."""
    layers, nodes = [], np.array([module.root], np.int64)
    for variable, start, high, low in reversed(module.levels):
        children, own = nodes[:, None].repeat(2, axis=1), nodes >= start
        children[own] = np.column_stack([high, low])[nodes[own] - start]
        nodes, rows = np.unique(children.ravel(), return_inverse=True)
        layers.append(_Layer.of(variable, rows.reshape(-1, 2)))
        if (most_rows := most_rows - len(nodes)) < 0:
            return []
    return layers


def _module(layers: list[_Layer]) -> Module:
    levels, nodes, start = [], np.arange(2), 2
    for variable, children, count in reversed(layers):
        high, low = nodes[children].T
        own, nodes = high != low, low.copy()
        nodes[own] = np.arange(start, start + count)
        levels.append(Level(variable, start, high[own], low[own]))
        start += count
    return Module(levels, int(nodes[0]))
