"""Whether some units meet their requirement, and until when: the source of every verdict."""

from __future__ import annotations

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv, logit

from relcore.results import Verdict
from relcore.storage.maths.crossing import first_fall
from relcore.storage.maths.history import Inspections

THIN = 20
"""With fewer failures than this, a plain posterior quantile is too hopeful as a lower bound."""
REACH, THIN_REACH = 2.0, 1.25
"""No claim goes past this multiple of the oldest age tested; the second is for thin evidence."""
LEAST_SUPPORT = 0.01
"""The least posterior chance of meeting the requirement at which further tests are counted."""


@dataclass(frozen=True)
class Criterion:
    """How draws of reliability become a verdict."""

    requirement: float | None
    confidence: float
    """The level of the one-sided bounds."""
    by_bound: bool
    """Verdicts and dates go by the bounds, and not by the expected value."""
    added_failures: float = 0.0
    """The lower bound is worked out as if the tests had so many more failures."""
    never_failed: bool = False
    """No test has failed, so nothing shows that reliability is below 100%."""
    oldest: float = np.inf
    """The greatest age at which anything can be demonstrated."""
    record: tuple[float, float] | None = None
    """Passes and failures whose exact bound no curve may exceed, where tests cannot shape one."""

    def weights(self, sound: np.ndarray) -> np.ndarray:
        """Return each draw's weight in the lower bound, (−ln R)^k for k added failures.

        That turns the posterior of a failure rate into Gamma(failures + 1), whose quantile is the
        classical bound: 22 passes in 22 show 90% reliability at 90% confidence.
        """
        return (-np.log(np.clip(sound, 1e-6, 1 - 1e-15))) ** self.added_failures

    def lower_bound(self, sound: np.ndarray) -> np.ndarray:
        """Return the reliability that is exceeded with the stated confidence, for each row."""
        ordered = np.sort(sound, axis=-1)
        below = np.cumsum(self.weights(ordered), axis=-1)
        place = (below < (1 - self.confidence) * below[..., -1:]).sum(axis=-1, keepdims=True)
        bound = np.take_along_axis(ordered, place, axis=-1)[..., 0]
        return (
            np.minimum(bound, exact_bound(*self.record, self.confidence)) if self.record else bound
        )


@dataclass(frozen=True)
class Assurance:
    """The reliability of some units now, and how it stands against the requirement."""

    mean: float
    lower: float
    upper: float
    """One-sided bounds. The lower is missing for units far older than any that were tested."""
    shown: Verdict | None
    """By the bounds: met if the lower one passes, and not met if the upper one fails."""
    verdict: Verdict | None
    """By the criterion."""
    years: float
    """Until the verdict is no longer "met": 0 if it is not, and infinite if not in those given."""
    limited: bool = False
    """The years end where the tests' reach does, and not where the bound falls."""


def assure(
    years: np.ndarray, sound: np.ndarray, criterion: Criterion, reach: float = np.inf
) -> Assurance:
    """Judge draws of reliability, with `years` ahead down and draws across.

    The date is where the lower bound, or the mean, first falls below the requirement, by
    interpolation on the logit scale. Nothing is demonstrated more than `reach` years ahead.
    """
    mean, lower = sound.mean(axis=1), criterion.lower_bound(sound)
    upper = 1.0 if criterion.never_failed else float(np.quantile(sound[0], criterion.confidence))
    needed = criterion.requirement
    if reach < 0:
        lower = np.full_like(lower, np.nan)
    if needed is None:
        return Assurance(float(mean[0]), float(lower[0]), upper, None, None, np.inf)
    shown: Verdict = (
        "met" if lower[0] >= needed else "not met" if upper < needed else "not demonstrated"
    )
    on_mean: Verdict = "met" if mean[0] >= needed else "not met"
    judged = logit(np.clip(np.nan_to_num(lower) if criterion.by_bound else mean, 1e-12, 1 - 1e-12))
    until = float(first_fall(years, judged[:, None], float(logit(needed)))[0])
    limited = criterion.by_bound and 0 <= reach < min(until, years[-1])
    verdict = shown if criterion.by_bound else on_mean
    return Assurance(
        float(mean[0]), float(lower[0]), upper, shown, verdict, reach if limited else until, limited
    )


def exact_bound(passes: ArrayLike, failures: ArrayLike, confidence: float) -> np.ndarray:
    """Return the lower bound of Clopper and Pearson (1934), from Beta(passes, failures + 1).

    >>> round(float(exact_bound(10, 0, 0.9)), 4)  # 0.1 to the power of 1 ÷ 10
    0.7943
    """
    return betaincinv(np.maximum(passes, 1e-9), np.add(failures, 1), 1 - confidence)


def best_record(tests: Inspections, confidence: float) -> tuple[float, float]:
    """Return the passes and failures up to the age at which their exact bound is highest.

    A few tests cannot show that young units are better than those tested, since some may be faulty
    from delivery. So no curve through them may claim more than this record does.
    """
    ages = np.unique(tests.age, return_inverse=True)[1]
    failures = np.bincount(ages, tests.failed * tests.weight).cumsum()
    passes = np.bincount(ages, tests.counts).cumsum() - failures
    best = exact_bound(passes, failures, confidence).argmax()
    return float(passes[best]), float(failures[best])


def success_run(requirement: float, confidence: float) -> int:
    """Return the passes, with no failure, that demonstrate a reliability: ln(1 − C) ÷ ln R.

    >>> success_run(0.9, 0.9)
    22
    """
    return math.ceil(math.log1p(-confidence) / math.log(requirement) - 1e-9)


def passes_needed(sound: np.ndarray, criterion: Criterion) -> int | None:
    """Return the fewest further tests that lift the lower bound to the requirement, if all pass.

    After n passes by units picked at random, each draw has weight Rⁿ. The answer is None where too
    few draws meet the requirement to tell.
    """
    short = sound < criterion.requirement
    if 1 - short.mean() < LEAST_SUPPORT:
        return None
    weights, relative = criterion.weights(sound), sound / sound.max()

    def enough(tests: int) -> bool:
        if criterion.record:
            passes, failures = criterion.record
            if exact_bound(passes + tests, failures, criterion.confidence) < criterion.requirement:
                return False
        after = weights * relative**tests
        return bool(after[short].sum() < (1 - criterion.confidence) * after.sum())

    return max(bisect_left(range(10**9), True, key=enough), 1)
