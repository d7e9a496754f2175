"""A sample kept in memory, on which a change to a few events can be tried cheaply."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from relcore.uncertainty.maths.engine.solution import Solution


class SensitivitySample:
    """`p` has a row for each event and a column for each sample."""

    def __init__(self, diagram: Solution, p: np.ndarray) -> None:
        self.diagram = diagram
        self._variables = diagram.variables(p)
        self._slopes = diagram.slopes(self._variables)
        self.p, self.result = self._variables[: len(p)], self._variables[-1].copy()

    def result_with(self, rows: Sequence[int], values: Sequence[np.ndarray]) -> np.ndarray:
        """The result with these rows replaced. It is linear in any one, which needs no new pass."""
        if len(rows) == 1:
            step = self._slopes[rows[0]] * (values[0] - self.p[rows[0]])
            return np.maximum(self.result + step, 0)
        modules = self.diagram.above(rows)
        kept = {row: self._variables[row].copy() for row in (*rows, *modules)}
        for row, value in zip(rows, values, strict=True):
            self._variables[row] = value
        self.diagram.refresh(self._variables, modules)
        result = self._variables[-1].copy()
        for row, value in kept.items():
            self._variables[row] = value
        return result
