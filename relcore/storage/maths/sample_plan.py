"""Next year's surveillance: where a quota of tests goes, and what it could detect."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.stats import binom

from relcore.storage.maths.lots import LotAction

PRIORITY: dict[LotAction | None, float] = {"test": 3.0, "extend": 1.0, None: 1.0, "suspend": 0.0}


@dataclass(frozen=True)
class Stratum:
    """The units of one lot, or of one band of ages, that could be tested."""

    product: str
    lot: str | None
    ages: tuple[float, float]
    units: int
    reliability: float
    doubt: float
    """The posterior standard deviation of that reliability."""
    action: LotAction | None
    unit_cost: float


@dataclass(frozen=True)
class Detection:
    """An exact test of whether reliability has dropped."""

    alarm_at: int
    """The fewest failures that raise the alarm."""
    false_alarm: float
    chance: float


def detection(tests: int, reliability: float, drop: float, confidence: float) -> Detection:
    """Return the power of a one-sided binomial test against a fall from R to R − drop.

    The alarm is the least c with P(Binomial(n, 1 − R) ≥ c) ≤ 1 − confidence, and the chance of
    detection is P(Binomial(n, 1 − R + drop) ≥ c).

    >>> found = detection(10, 0.99, 0.09, 0.9)
    >>> found.alarm_at, round(found.chance, 4)  # 1 − 0.9¹⁰
    (1, 0.6513)
    """
    failing = float(np.clip(1 - reliability, 1e-12, 1))
    allowed = int(binom.ppf(confidence, tests, failing))
    alarms = binom.sf(allowed, tests, [failing, min(failing + drop, 1)])
    return Detection(allowed + 1, *alarms.tolist())


def allocate(strata: Sequence[Stratum], quota: int) -> list[int]:
    """Share a quota of tests among strata, giving none more than it has units.

    A stratum's weight is its units times the doubt in its reliability, after Neyman (1934), times
    the `PRIORITY` of its action. Each gets one test in order of weight, and the rest follow the
    weights by Webster's divisors. Suspended lots get only what the others cannot supply.
    """
    weights = [s.units * max(s.doubt, 1e-9) * (PRIORITY[s.action] or 1) for s in strata]
    tests = [0] * len(strata)

    def claim(place: int) -> tuple[bool, bool, float, int]:
        suspended = not PRIORITY[strata[place].action]
        return suspended, tests[place] > 0, -weights[place] / (tests[place] + 0.5), place

    queue = sorted(claim(place) for place, stratum in enumerate(strata) if stratum.units)
    for _ in range(min(quota, sum(stratum.units for stratum in strata))):
        place = heapq.heappop(queue)[-1]
        tests[place] += 1
        if tests[place] < strata[place].units:
            heapq.heappush(queue, claim(place))
    return tests


@dataclass(frozen=True)
class SamplePlan:
    """The strata that get tests, each with their number."""

    samples: tuple[tuple[Stratum, int], ...]
    test_cost: float | None
    destructive: bool
    drop: float
    confidence: float

    @property
    def tests(self) -> int:
        """The number of tests planned."""
        return sum(tests for _, tests in self.samples)

    @property
    def cost(self) -> float | None:
        """The cost of the tests, without that of any units that they destroy."""
        return None if self.test_cost is None else self.tests * self.test_cost

    @property
    def units_used(self) -> int:
        """The number of units that the tests destroy."""
        return self.tests * self.destructive

    @property
    def value_used(self) -> float:
        """The cost of replacing those units, which is missing if any has no price."""
        return self.destructive * sum(stratum.unit_cost * tests for stratum, tests in self.samples)

    def detection(self, product: str | None = None) -> Detection:
        """Return the chance of detecting a drop in every stratum, or in those of one product."""
        chosen = [(s.reliability, n) for s, n in self.samples if product in (None, s.product)]
        sound, tests = np.array(chosen).T
        return detection(int(tests.sum()), sound @ tests / tests.sum(), self.drop, self.confidence)
