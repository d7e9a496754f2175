"""Which sets of activities may be run together, and what they cost."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

ROUNDING = 1e-12
"""The relative error allowed in a sum, so that 0.1 + 0.2 fits a budget of 0.3."""


def prerequisites(size: int, needs: Iterable[tuple[int, int]]) -> np.ndarray:
    """Return a matrix that is true at `[j, k]` where j needs k, directly or through others."""
    reach = np.zeros((size, size), dtype=bool)
    for activity, needed in needs:
        reach[activity, needed] = True
    for via in np.flatnonzero(reach.any(axis=0)):
        reach |= np.outer(reach[:, via], reach[via])
    return reach


def finish_days(days: np.ndarray, needs: np.ndarray) -> np.ndarray:
    """Return when each activity ends, if it starts as soon as those that it needs have ended."""
    finish = np.zeros(len(days))
    # An activity has more prerequisites than any of them has, so this order visits them first.
    for j in np.argsort(needs.sum(axis=1), kind="stable"):
        finish[j] = days[j] + finish[needs[j]].max(initial=0)
    return finish


def _linked(links: np.ndarray, plans: np.ndarray) -> np.ndarray:
    """Which activities are linked to one in each plan. Most have no link, and are skipped."""
    linked = np.zeros(plans.shape, dtype=bool)
    rows, columns = links.any(axis=1), links.any(axis=0)
    if rows.any():
        linked[rows] = links[rows][:, columns].astype(np.float32) @ plans[columns] > 0
    return linked


def total(amounts: np.ndarray, plans: np.ndarray) -> np.ndarray:
    """Add up an amount, such as cost, over the activities of each plan."""
    return (amounts[:, None] * plans).sum(axis=0)


@dataclass(frozen=True)
class ActivityRules:
    cost: np.ndarray
    days: np.ndarray
    needs: np.ndarray
    """As from `prerequisites`."""
    excludes: np.ndarray
    """Symmetric."""
    deadline: float = math.inf
    serial: bool = False
    """Activities run one at a time, rather than side by side."""

    @property
    def size(self) -> int:
        """Return the number of activities."""
        return len(self.cost)

    @property
    def shared_days(self) -> float:
        """Return the limit on the sum of a plan's durations."""
        return self.deadline * (1 + ROUNDING) if self.serial else math.inf

    def late(self) -> np.ndarray:
        """Flag the activities that cannot end by the deadline in any plan."""
        chain = self.days + total(self.days, self.needs.T)
        finish = chain if self.serial else finish_days(self.days, self.needs)
        return finish > self.deadline * (1 + ROUNDING)

    def possible(self) -> np.ndarray:
        """Flag the activities that some plan can hold."""
        return self.allowed(self.complete(np.eye(self.size, dtype=bool)))

    def only(self, keep: np.ndarray) -> ActivityRules:
        """Return the rules for these activities alone."""
        pairs = np.ix_(keep, keep)
        return ActivityRules(
            self.cost[keep],
            self.days[keep],
            self.needs[pairs],
            self.excludes[pairs],
            self.deadline,
            self.serial,
        )

    def complete(self, plans: np.ndarray) -> np.ndarray:
        """Add to each plan everything that it needs."""
        return plans | _linked(self.needs.T, plans)

    def without(self, plans: np.ndarray, dropped: np.ndarray) -> np.ndarray:
        """Take from each plan the dropped activities and those that need them."""
        return plans & ~dropped & ~_linked(self.needs, dropped)

    def barred(self, plans: np.ndarray) -> np.ndarray:
        """Flag, for each plan, the activities that one of its own excludes."""
        return _linked(self.excludes, plans)

    def allowed(self, plans: np.ndarray) -> np.ndarray:
        """Say which plans hold all that they need, hold no rivals, and end in time."""
        broken = (self.complete(plans) & ~plans) | (self.barred(plans) & plans)
        if self.serial:
            return ~broken.any(axis=0) & (total(self.days, plans) <= self.shared_days)
        if self.deadline < math.inf:
            broken |= plans & self.late()[:, None]
        return ~broken.any(axis=0)

    def schedule(self, plan: np.ndarray) -> np.ndarray:
        """Return the day on which each activity of one plan ends, and NaN for the others."""
        finish = finish_days(self.days, self.needs)
        if self.serial:
            order = np.lexsort((self.needs.sum(axis=1), finish))
            finish[order] = np.cumsum((self.days * plan)[order])
        return np.where(plan, finish, np.nan)

    def cost_step(self) -> float:
        """Return the least amount by which the costs of two plans can differ."""
        cents = np.round(self.cost * 100)
        floor = max(float(self.cost.sum()), 1e-200) * 1e-10
        if cents.sum() < 2**53 and np.allclose(cents, self.cost * 100, rtol=1e-14, atol=0):
            return max(math.gcd(*cents.astype(np.int64).tolist()) / 100, floor)
        return floor
