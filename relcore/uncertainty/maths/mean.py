"""The mean of the result, which plain sampling gets badly wrong where lognormals multiply.

The result is linear in each event's probability, so an event that is independent of the rest can
stand at its exact mean. Only the others are sampled, half the time with one shared draw pushed far
into its upper tail, where the mean of a redundant set lies, and weighted to match.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from relcore.uncertainty.maths.deviates import Normals
from relcore.uncertainty.maths.distributions import expected_events, sample_events
from relcore.uncertainty.maths.engine.solution import Solution
from relcore.uncertainty.maths.model import RiskModel
from relcore.uncertainty.maths.percentiles import monte_carlo_error
from relcore.uncertainty.maths.priors import Marginal

SHIFTS = (2.5, 5.0)
"""In standard deviations."""


class MeanEstimator:
    """Gathers the mean of each of these diagrams, a chunk of samples at a time."""

    def __init__(self, model: RiskModel, diagrams: Sequence[Solution]) -> None:
        self.model, self.diagrams = model, diagrams
        self._means: dict[int, float] = {}
        self._tied = []
        # The events of one block in several phases exclude each other, and so count as one.
        events = Counter(
            model.block_name(event)
            for event in model.logic.events
            if event not in model.shares or not model.shares[event].phase
        )
        split = {x.block for x in model.shares.values() if x.phase is None or x.fraction.uncertain}
        for driver in model.drivers:
            block = model.blocks[driver.blocks[0]]
            alone = len(driver.blocks) == events[block.name] == 1 and block.name not in split
            fixed_times = not any(x.uncertain for x in block.phases)
            if alone and fixed_times and isinstance(block.value, Marginal):
                self._means |= expected_events(model, block)
            else:
                self._tied += [model.blocks[name] for name in driver.blocks]
        uses = Counter(
            draw
            for block in self._tied
            if isinstance(block.value, Marginal)
            for draw in block.draws * events[block.name]
        )
        # A common-cause factor stays as it was drawn, so a draw that it shares is not pushed.
        for share in model.shares.values():
            for draw in share.fraction.draws:
                uses[draw] = 0
        self._pushes = [(x, shift) for x in sorted(uses) if uses[x] > 1 for shift in SHIFTS]
        self._moved = [x for x in self._tied if any(uses[draw] > 1 for draw in x.draws)]
        self._rows = [row for block in self._moved for row in model.rows[block.name]]
        self._latest = np.empty((0, 0))
        self._values: list[np.ndarray] = []
        self._weights: list[np.ndarray] = []

    def add(self, p: np.ndarray, normals: Normals, base: MeanEstimator | None = None) -> None:
        """Take a chunk, `p`, made from these draws. A rerun borrows what it can from its `base`."""
        if self._values and not self._tied:
            return
        p = p[:, : None if self._tied else 1].copy()
        p[list(self._means)] = np.array(list(self._means.values()))[:, None]
        weights = np.ones(p.shape[1])
        if base and self._pushes and (base._moved, base._pushes) == (self._moved, self._pushes):
            p[self._rows], weights = base._latest[self._rows], base._weights[-1]
        elif self._pushes:
            normals, weights = self._pushed(normals, p.shape[1])
            sample_events(self.model, self._moved, normals, p)
        self._latest = p
        self._values.append(np.array([diagram.probability(p) for diagram in self.diagrams]))
        self._weights.append(weights)

    def _pushed(self, normals: Normals, count: int) -> tuple[Normals, np.ndarray]:
        # Runs of consecutive Sobol points are evenly spread, where every nth point is not.
        edges = count // 2 + np.arange(len(self._pushes) + 1) * (count // 2) // len(self._pushes)
        moved = {draw: normals[draw].copy() for draw, _ in self._pushes}
        for (draw, shift), start, stop in zip(self._pushes, edges, edges[1:], strict=False):
            moved[draw][start:stop] += shift
        density = count - (edges[-1] - edges[0])
        for (draw, shift), size in zip(self._pushes, np.diff(edges), strict=True):
            density = density + size * np.exp(shift * moved[draw] - shift**2 / 2)
        return {**normals, **moved}, count / density

    def results(self) -> list[tuple[float, float]]:
        """Each diagram's mean and its Monte Carlo error."""
        values, weights = np.hstack(self._values), np.concatenate(self._weights)
        return [weighted_mean(y, weights) if self._tied else (float(y[0]), 0.0) for y in values]


def weighted_mean(values: np.ndarray, weights: np.ndarray) -> tuple[float, float]:
    """Σ w y ÷ Σ w, and its Monte Carlo error."""

    def average(y: np.ndarray, w: np.ndarray) -> np.ndarray:
        return (y * w).sum(axis=-1) / w.sum(axis=-1)

    return float(average(values, weights)), float(monte_carlo_error(average, values, weights))
