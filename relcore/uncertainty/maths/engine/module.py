"""One module's decision diagram as arrays, evaluated for many samples at once."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from relcore.uncertainty.maths.engine.program import Level, Program, slopes_by_node

WORKING_CELLS = 1 << 20
"""Nodes × samples held at once, so that memory does not grow with the number of samples."""
FEWEST_COLUMNS, MOST_COLUMNS = 16, 8192
PROGRAM_COLUMNS, PROGRAM_NODES = 1024, 100_000
"""With this many samples or more, and this many nodes or fewer, a `Program` is the faster way."""
SPARSE_NODES = 5_000
"""With more nodes, a sparse matrix saves more time on the slopes than importing SciPy takes."""
STEP_CELLS = 1 << 14
"""Nodes × samples in one array operation: few enough to stay in the processor's cache."""


@dataclass(frozen=True)
class Module:
    """Node 0 is false and node 1 is true. Levels run from the bottom up."""

    levels: list[Level]
    root: int

    @cached_property
    def size(self) -> int:
        """The number of decision nodes."""
        return sum(len(level.high) for level in self.levels)

    def complement(self) -> Module:
        """The module that is true exactly where this one is false."""

        def swapped(nodes: Any) -> Any:
            return nodes ^ (nodes < 2)

        levels = [x._replace(high=swapped(x.high), low=swapped(x.low)) for x in self.levels]
        return Module(levels, swapped(self.root))

    def probability(self, p: np.ndarray, out: np.ndarray) -> None:
        """The module's probability in each column of `p`, which has a row for each variable."""
        if p.shape[1] >= PROGRAM_COLUMNS and 0 < self.size <= PROGRAM_NODES:
            self._program.run(p, out)
        else:
            for columns, values in self._chunks(p.shape[1]):
                self._fill(values, p[:, columns])
                out[columns] = values[self.root]
        # Rounding can leave a sum of probabilities a hair above 1.
        np.minimum(out, 1.0, out=out)

    @cached_property
    def _program(self) -> Program:
        return Program(self.levels, self.root)

    def _chunks(self, samples: int) -> Iterator[tuple[slice, np.ndarray]]:
        width = min(samples, MOST_COLUMNS, max(FEWEST_COLUMNS, WORKING_CELLS // (self.size + 2)))
        store = np.empty((self.size + 2) * width)
        for start in range(0, samples, width):
            count = min(width, samples - start)
            yield slice(start, start + count), store[: (self.size + 2) * count].reshape(-1, count)

    def _fill(self, values: np.ndarray, p: np.ndarray) -> None:
        """P(node) = p × P(high) + (1 − p) × P(low): sums of positive terms, so no digits cancel."""
        values[0], values[1] = 0.0, 1.0
        step = max(1, STEP_CELLS // values.shape[1])
        for variable, start, high, low in self.levels:
            # NumPy broadcasts a short row slowly, so it is repeated once for the whole level.
            fails = p[variable, None].repeat(min(step, len(high)), axis=0)
            works = 1 - fails
            for first in range(0, len(high), step):
                if_fails = values.take(high[first : first + step], axis=0)
                if_works = values.take(low[first : first + step], axis=0)
                if_fails *= fails[: len(if_fails)]
                if_works *= works[: len(if_works)]
                np.add(if_fails, if_works, out=values[start + first :][: len(if_fails)])

    @cached_property
    def _incoming(self) -> list[Any]:
        """For each level, the matrix that sums what flows down the edges into its nodes."""
        from scipy.sparse import csr_array

        nodes = self.size + 2
        children = [x.high for x in self.levels] + [x.low for x in self.levels]
        edges = np.concatenate([np.arange(2, nodes), np.arange(nodes + 2, 2 * nodes)])
        matrix = csr_array(
            (np.ones(len(edges)), (np.concatenate(children), edges)), shape=(nodes, 2 * nodes)
        )
        return [matrix[level.nodes] for level in self.levels]

    def slopes(self, p: np.ndarray, weight: np.ndarray, out: np.ndarray) -> None:
        """Set each variable's row of `out` to `weight` × ∂P/∂p, in one pass down the diagram."""
        if self.size > SPARSE_NODES:
            self._slopes_by_level(p, weight, out)
        elif self.levels:
            slopes_by_node(self.levels, self.root, p, weight, out)

    def _slopes_by_level(self, p: np.ndarray, weight: np.ndarray, out: np.ndarray) -> None:
        nodes = self.size + 2
        flow = np.empty((0, 0))
        for columns, values in self._chunks(p.shape[1]):
            self._fill(values, p[:, columns])
            if flow.shape[1] != values.shape[1]:
                flow = np.empty((2 * nodes, values.shape[1]))
            for i in reversed(range(len(self.levels))):
                level = self.levels[i]
                is_root = level.start == self.root
                reach = weight[None, columns] if is_root else self._incoming[i] @ flow
                gain = values.take(level.high, axis=0)
                gain -= values.take(level.low, axis=0)
                out[level.variable, columns] = np.einsum("ij,ij->j", gain, reach)
                fails = p[level.variable, columns]
                np.multiply(reach, fails, out=flow[:nodes][level.nodes])
                np.multiply(reach, 1 - fails, out=flow[nodes:][level.nodes])
