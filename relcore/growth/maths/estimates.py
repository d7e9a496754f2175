"""An MTBF or a reliability with its interval, its one-sided bounds and its verdict."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import gammainccinv, gammaincinv

from relcore.results import Verdict

EQUAL_STEPS = (np.arange(4096) + 0.5) / 4096


@dataclass(frozen=True)
class BoundedEstimate:
    """An MTBF in hours, or the reliability of one trial. An MTBF with no failure is infinite."""

    value: float
    low: float
    high: float
    """With `low`, the central interval."""
    lower_bound: float
    upper_bound: float
    """With `lower_bound`, the one-sided bounds at the stated confidence."""
    failures: int
    quantile: Callable[[np.ndarray], np.ndarray]
    """The quantile function of the failure rate, or of a trial's probability of failure."""

    def equally_likely(self) -> np.ndarray:
        """Return equally likely values of the failure rate, or of the probability of failure."""
        return self.quantile(EQUAL_STEPS)

    @property
    def thin(self) -> bool:
        """Say whether there are too few failures for the estimate itself to be judged."""
        return self.failures < 2 or math.isinf(self.value)

    def verdict(self, target: float, *, by_bound: bool) -> Verdict:
        """Judge the estimate against a target. Under two failures, only the bounds can."""
        if by_bound or self.thin:
            return bounded_verdict(self.value, self.lower_bound, self.upper_bound, target)
        return "met" if self.value >= target else "not met"


def bounded_verdict(value: float, lower: float, upper: float, target: float) -> Verdict:
    """Say "met" if the lower bound passes, and "not met" if the upper bound fails.

    A bound counts only where the estimate agrees with it.
    """
    if min(value, lower) >= target:
        return "met"
    return "not met" if max(value, upper) < target else "not demonstrated"


def tails(interval: float, confidence: float) -> np.ndarray:
    """Return the probability beyond an end of the interval, and that beyond a one-sided bound."""
    if not (0 < interval < 1 and 0.5 <= confidence < 1):
        raise ValueError("interval must lie between 0 and 1, and confidence between 0.5 and 1.")
    return np.array([(1 - interval) / 2, 1 - confidence])


def gamma_quantile(shape: float, scale: float, levels: np.ndarray) -> np.ndarray:
    """Return the quantiles of a gamma distribution."""
    return scale * gammaincinv(shape, levels)


def constant_rate(
    failures: int,
    hours: float,
    *,
    ended_by_failure: bool = False,
    interval: float = 0.8,
    confidence: float = 0.9,
) -> BoundedEstimate:
    """Estimate the MTBF of a design that did not change while it was tested.

    For n failures in T hours the estimate is T ÷ n. Its exact lower bound at confidence c is
    2T ÷ χ²(c; 2n + 2), with 2n degrees of freedom if a failure ended the test, and its upper bound
    is 2T ÷ χ²(1 − c; 2n). The rate's posterior is Jeffreys's, Gamma(n + ½) ÷ T.

    >>> round(constant_rate(0, 1500, confidence=0.9).lower_bound, 2)
    651.44
    """
    if not (0 < hours < math.inf and failures >= ended_by_failure and failures == int(failures)):
        raise ValueError("hours must be positive, and failures a whole number, 0 or more.")
    beyond = tails(interval, confidence)
    low, lower = (hours / gammainccinv(failures + (not ended_by_failure), beyond)).tolist()
    high, upper = (hours / gammaincinv(failures, beyond)).tolist() if failures else (math.inf,) * 2
    posterior = partial(gamma_quantile, failures + (not ended_by_failure) / 2, 1 / hours)
    value = hours / failures if failures else math.inf
    return BoundedEstimate(value, low, high, lower, upper, int(failures), posterior)
