"""What better data would do to the model's error factor, and the fewest changes that suffice.

An improvement changes only a block's class, as editing that cell would: its stated mean or median,
its conversion and its own failures stay.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from relcore.uncertainty.maths.deviates import Normals
from relcore.uncertainty.maths.distributions import sample_events
from relcore.uncertainty.maths.effort import DRAW_COST, SEARCH_WORK
from relcore.uncertainty.maths.model import Driver, RiskModel
from relcore.uncertainty.maths.percentiles import by_replicate, error_factor, standard_error
from relcore.uncertainty.maths.priors import Lognormal
from relcore.uncertainty.maths.study import SensitivitySample

WORTHWHILE = 0.995
"""A step must leave the error factor below this fraction of what it was."""
SHORTLIST = 10
STEPS_SHOWN = 30


@dataclass(frozen=True, eq=False)
class Improvement:
    """Better data, of one class of source, for one driver."""

    driver: Driver
    source: str
    values: np.ndarray
    """The driver's rows of the study sample, with the better data."""


@dataclass(frozen=True)
class ImprovementPlan:
    """A list of improvements, and whether it reaches the target error factor."""

    steps: list[tuple[Improvement, float, float]]
    """Each with the model's error factor once it and those before it are made, and its error."""
    reached: bool
    with_everything: float
    """The error factor with every possible improvement made."""


class Improver:
    """Error factors are the study sample's, scaled to agree with the full sample's at the start."""

    def __init__(
        self,
        model: RiskModel,
        study: SensitivitySample,
        normals: Normals,
        full: tuple[float, float],
        cost: int,
    ) -> None:
        self.model, self.study, self.normals, self.full = model, study, normals, full
        self._scale = full[0] / float(error_factor(study.result))
        self._pass_cost = cost + len(study.p)
        self._work_left = SEARCH_WORK / len(study.result)
        self._each = error_factor(by_replicate(study.result))
        self._scratch = np.empty_like(study.p)

    def improvement(self, driver: Driver, source: str, factor: float) -> Improvement | None:
        """None if no block of the driver has data that is worse than that."""
        better = {
            name: replace(block, value=replace(block.value, error_factor=factor, source=source))
            for name in driver.blocks
            if isinstance((block := self.model.blocks[name]).value, Lognormal)
            and block.value.uncertain
            and block.value.error_factor > factor * (1 + 1e-9)
        }
        if not better:
            return None
        rows = list(driver.rows)
        self._scratch[rows] = self.study.p[rows]
        sample_events(self.model, better.values(), self.normals, self._scratch)
        return Improvement(driver, source, self._scratch[rows])

    def after(self, improvements: Sequence[Improvement]) -> tuple[float, float]:
        """The model's error factor, and its Monte Carlo error."""
        result = self._result(improvements)
        value, each = self._scale * float(error_factor(result)), error_factor(by_replicate(result))
        if self._scale != 1:
            change = self.full[0] * float(standard_error(each / self._each))
            return value, math.hypot(change, value * self.full[1] / self.full[0])
        return value, float(standard_error(each))

    def _result(self, improvements: Sequence[Improvement]) -> np.ndarray:
        rows = [row for x in improvements for row in x.driver.rows]
        self._work_left -= DRAW_COST + self._pass_cost * (len(rows) > 1)
        return self.study.result_with(rows, [row for x in improvements for row in x.values])

    def _factor(self, improvements: Sequence[Improvement]) -> float:
        return self._scale * float(error_factor(self._result(improvements)))

    def plan(self, options: Sequence[Improvement], target: float) -> ImprovementPlan:
        """Greedy, then every shorter list of the most promising options, as far as work allows."""
        everything = self._factor(options)
        alone = {x: self._factor([x]) for x in options} if self.full[0] > target else {}
        chosen, rest = self._greedy(alone, target)
        if self._factor(chosen) > target >= everything:
            more = bisect_left(
                range(len(rest)), True, key=lambda n: self._factor(chosen + rest[:n]) <= target
            )
            chosen += rest[:more]
        reached = self.full[0] <= target or self._factor(chosen) <= target
        if reached:
            chosen = self._shortened(chosen, sorted(alone, key=alone.__getitem__), target)
        steps = [
            (x, *self.after(chosen[:n]))
            if n < STEPS_SHOWN or n == len(chosen)
            else (x, math.nan, math.nan)
            for n, x in enumerate(chosen, 1)
        ]
        return ImprovementPlan(steps, reached, everything)

    def _greedy(
        self, scores: Mapping[Improvement, float], target: float
    ) -> tuple[list[Improvement], list[Improvement]]:
        """The options taken, and the others with the most promising first."""
        chosen, now = [], self.full[0]
        rest = sorted(scores, key=scores.__getitem__)
        while rest and scores[rest[0]] < max(WORTHWHILE * now, target):
            chosen.append(best := rest.pop(0))
            now = scores[best]
            if now <= target or self._work_left < 0:
                break
            scores = {x: self._factor([*chosen, x]) for x in rest[:SHORTLIST]}
            rest[:SHORTLIST] = sorted(scores, key=scores.__getitem__)
        return chosen, rest

    def _shortened(
        self, chosen: list[Improvement], ranked: list[Improvement], target: float
    ) -> list[Improvement]:
        """A greedy list can be too long: two steps that work together may beat the best three."""
        pool = list(dict.fromkeys([*chosen, *ranked[:SHORTLIST]]))
        while len(chosen) > 2:
            drops = combinations(chosen, len(chosen) - 1)
            for trials in (drops, combinations(pool, len(chosen) - 1)):
                if shorter := self._first_to_reach(trials, target):
                    chosen = shorter
                    break
            else:
                break
        return chosen

    def _first_to_reach(
        self, trials: Iterable[Sequence[Improvement]], target: float
    ) -> list[Improvement]:
        for trial in trials:
            if self._work_left < 0:
                break
            if self._factor(trial) <= target:
                return list(trial)
        return []
