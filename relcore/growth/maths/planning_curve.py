"""The planning curve of the Planning Model based on Projection Methodology (PM2)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike


@dataclass(frozen=True)
class PlanningCurve:
    """The MTBF that a programme plans to have after each hour of its growth test.

    The management strategy is the share of the initial failure rate that fixes will address, and
    `phase_hours` are each phase's own hours, T in all. With s = strategy × effectiveness and
    g = 1 − initial ÷ goal, k = g ÷ ((s − g)T) and MTBF(t) = initial ÷ (1 − s·kt ÷ (1 + kt)).

    Reference: MIL-HDBK-189C, PM2-Continuous, as SurPyval 0.32 cites it.

    >>> plan = PlanningCurve(25, 90, 0.95, 0.8, [2500, 7500])
    >>> round(float(plan.mtbf(1000)), 3), round(plan.potential, 2)
    (49.899, 104.17)
    """

    initial_mtbf: float
    goal_mtbf: float
    management_strategy: float
    fix_effectiveness: float
    phase_hours: Sequence[float]

    def __post_init__(self) -> None:
        shares = 0 < self.management_strategy <= 1 and 0 < self.fix_effectiveness <= 1
        if not (shares and 0 < self.initial_mtbf <= self.goal_mtbf and min(self.phase_hours) > 0):
            raise ValueError(
                "The goal must be at least the initial MTBF, the hours positive, and the strategy "
                "and the effectiveness above 0 and at most 1."
            )

    @property
    def removable(self) -> float:
        """Return s, the share of the initial failure rate that endless testing would remove."""
        return self.management_strategy * self.fix_effectiveness

    @property
    def needed(self) -> float:
        """Return g, the share of the initial failure rate that must go to reach the goal."""
        return 1 - self.initial_mtbf / self.goal_mtbf

    @property
    def potential(self) -> float:
        """Return the growth potential, initial ÷ (1 − s), which the curve nears but never meets."""
        return self.initial_mtbf / (1 - self.removable) if self.removable < 1 else math.inf

    @property
    def reachable(self) -> bool:
        """Say whether the goal lies below the growth potential, without which there is no curve."""
        return self.removable - self.needed > 1e-12

    @property
    def ends(self) -> np.ndarray:
        """Return the cumulative hours at which each phase ends."""
        return np.cumsum(self.phase_hours, dtype=float)

    @property
    def starts(self) -> np.ndarray:
        """Return the cumulative hours at which each phase starts."""
        return np.append(0.0, self.ends[:-1])

    @property
    def discovery_rate(self) -> float:
        """Return k. After 1 ÷ k hours, the modes seen hold half of the rate that can be fixed."""
        if not self.reachable:
            raise ValueError("The goal must lie below the growth potential.")
        return self.needed / ((self.removable - self.needed) * float(self.ends[-1]))

    def mtbf(self, hours: ArrayLike) -> np.ndarray:
        """Return the smooth curve: the MTBF if every mode seen by these hours were fixed."""
        seen = self.discovery_rate * np.asarray(hours, dtype=float)
        return self.initial_mtbf / (1 - self.removable * seen / (1 + seen))

    def step(self, start: float, end: float) -> float:
        """Return the MTBF planned between these cumulative hours, or at them if they are equal.

        Fixes go in between phases, so a phase runs at the curve's value at its start, and any
        hours after the last at the goal. Over several phases it is hours ÷ expected failures.
        """
        starts, ends = np.append(0.0, self.ends), np.append(self.ends, math.inf)
        steps = self.mtbf(starts)
        if start == end:
            return float(steps[np.searchsorted(ends, end)])
        hours = np.maximum(np.minimum(ends, end) - np.maximum(starts, start), 0)
        return float(hours.sum() / (hours / steps).sum())
