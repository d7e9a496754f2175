"""The whole logic as a chain of modules, each of which is one variable of a later one."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relcore.uncertainty.maths.engine.module import Module


@dataclass(frozen=True)
class Diagram:
    """The variables are the events, then the modules in turn. The last module is the top."""

    events: list[str]
    modules: list[Module]

    @cached_property
    def size(self) -> int:
        """The number of decision nodes in all the modules."""
        return sum(module.size for module in self.modules)

    def probability(self, p: np.ndarray) -> np.ndarray:
        """The top's probability in each column of `p`, which has a row for each event."""
        return self.variables(p)[-1].copy()

    def variables(self, p: np.ndarray) -> np.ndarray:
        """`p`, with a row added for each module."""
        variables = np.empty((len(self.events) + len(self.modules), p.shape[1]))
        variables[: len(self.events)] = p
        self.refresh(variables, range(len(self.events), len(variables)))
        return variables

    def refresh(self, variables: np.ndarray, rows: Iterable[int]) -> None:
        """Work out these modules' rows, in rising order."""
        for row in rows:
            self.modules[row - len(self.events)].probability(variables, out=variables[row])

    def slopes(self, variables: np.ndarray) -> np.ndarray:
        """The slope of the top's probability in each event's: the Birnbaum importance."""
        slopes = np.zeros_like(variables)
        slopes[-1] = 1.0
        for row, module in reversed(list(enumerate(self.modules, len(self.events)))):
            module.slopes(variables, slopes[row], slopes)
        return slopes[: len(self.events)]

    @cached_property
    def _parents(self) -> dict[int, int]:
        rows = enumerate(self.modules, len(self.events))
        return {level.variable: row for row, module in rows for level in module.levels}

    def above(self, rows: Iterable[int]) -> list[int]:
        """The rows of the modules that depend on these variables."""
        found: set[int] = set()
        for row in rows:
            while row in self._parents and self._parents[row] not in found:
                found.add(row := self._parents[row])
        return sorted(found)
