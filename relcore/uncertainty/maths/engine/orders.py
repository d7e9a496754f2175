"""Orders of the variables. No one order suits every tree, and a poor one costs 100 times more."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from relcore.uncertainty.maths.engine.simplify import Formula
from relcore.uncertainty.maths.logic import inputs_first

QUADRATIC_LIMIT = 3_000_000
"""The orders whose cost is variables × connections are tried only below this product."""


class Orders:
    """The orders to try for one module, whose gates are listed inputs first."""

    def __init__(self, gates: Mapping[int, Formula]) -> None:
        self.below = {node: [abs(x) for x in gate.inputs] for node, gate in gates.items()}
        self.top = next(reversed(self.below))
        self.uses = Counter(x for inputs in self.below.values() for x in inputs)
        self.variables = self._walk(lambda node: self.below[node])
        # The variables beneath each node, as the bits of an integer.
        self.support = {node: 1 << i for i, node in enumerate(self.variables)}
        for node, inputs in self.below.items():
            self.support[node] = 0
            for x in inputs:
                self.support[node] |= self.support[x]
        self.size = {node: bits.bit_count() for node, bits in self.support.items()}

    def __iter__(self) -> Iterator[list[int]]:
        tried = []
        for order in self._all():
            if order not in tried:
                tried.append(order)
                yield order

    def _all(self) -> Iterator[list[int]]:
        size, uses = self.size, self.uses
        yield self.variables
        yield self._walk(lambda node: reversed(self.below[node]))
        yield self._sorted(lambda x: (x in self.below or uses[x] > 1, -size[x], -uses[x]))
        yield self._sorted(lambda x: size[x])
        yield self._sorted(lambda x: -uses[x])
        if len(self.variables) * uses.total() < QUADRATIC_LIMIT:
            yield self._by_overlap(lambda x, new: new)
            yield self._by_overlap(lambda x, new: (new / size[x], -size[x]))
        if len(self.variables) * uses.total() < QUADRATIC_LIMIT / 5:
            yield self._by_weight()

    def _walk(self, inputs: Callable[[int], Any]) -> list[int]:
        nodes = inputs_first([self.top], lambda node: inputs(node) if node in self.below else ())
        return [node for node in nodes if node not in self.below]

    def _sorted(self, key: Callable[[int], Any]) -> list[int]:
        return self._walk(lambda node: sorted(self.below[node], key=key))

    def _by_overlap(self, key: Callable[[int, int], Any]) -> list[int]:
        """Depth first, taking next the input that brings in the fewest new variables."""
        placed = 0

        def inputs(node: int) -> Iterator[int]:
            nonlocal placed
            waiting = list(self.below[node])
            while waiting:
                best = min(waiting, key=lambda x: key(x, (self.support[x] & ~placed).bit_count()))
                waiting.remove(best)
                yield best
                placed |= self.support[best]

        return self._walk(inputs)

    def _by_weight(self) -> list[int]:
        """Split a unit weight evenly down from the top; place the heaviest variable, and repeat."""
        waiting = {node: list(inputs) for node, inputs in self.below.items()}
        order: list[int] = []
        unplaced = dict.fromkeys(self.variables)
        while unplaced:
            weight = dict.fromkeys(self.support, 0.0) | {self.top: 1.0}
            for node in reversed(waiting):
                for x in waiting[node]:
                    weight[x] += weight[node] / len(waiting[node])
            order.append(max(unplaced, key=weight.__getitem__))
            del unplaced[order[-1]]
            for node, inputs in waiting.items():
                waiting[node] = [x for x in inputs if x in unplaced or waiting.get(x)]
        return order
