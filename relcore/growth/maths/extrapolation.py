"""Intervals for a growth curve away from the end of its test."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtri

from relcore.growth.maths.intervals import bounds
from relcore.growth.maths.tracking import CrowAmsaa
from relcore.growth.maths.tracking_checks import hours_to


class CurveExtrapolation:
    """Draws of β and of the present MTBF, from the pivots behind their bounds.

    A test ended by time gives a count, which is discrete. So, as with a Poisson mean, its lower
    bounds allow for one failure more than its upper bounds do.
    """

    def __init__(
        self, fit: CrowAmsaa, interval: float, samples: int, rng: np.random.Generator
    ) -> None:
        self.fit, self.interval, n = fit, interval, fit.failures
        if fit.grouped:
            spread = np.log(fit.beta_high / fit.beta) / ndtri((1 + interval) / 2)
            self.beta = fit.beta * np.exp(np.clip(spread * rng.normal(size=samples), -50, 50))
            fewer = more = n * np.exp(rng.normal(size=samples) / np.sqrt(n))
        else:
            self.beta = fit.beta * rng.gamma(n - fit.ended_by_failure, size=samples) / n
            fewer = rng.gamma(n, size=samples)
            more = fewer if fit.ended_by_failure else fewer + rng.exponential(size=samples)
        # Scaled by a per cent or so, to meet the exact bounds at the end of the test.
        worse, better = fit.end / (self.beta * more), fit.end / (self.beta * fewer)
        self.worse = worse * fit.mtbf_low / bounds(worse, interval)[0]
        self.better = better * fit.mtbf_high / bounds(better, interval)[1]

    def mtbf(self, hours: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the interval of MTBF(T) × (t ÷ T)^(1 − β) at each of these cumulative hours."""
        power = np.outer(np.log(hours / self.fit.end), 1 - self.beta)
        growth = np.exp(np.clip(power, -300, 300))
        return (
            bounds(self.worse * growth, self.interval)[0],
            bounds(self.better * growth, self.interval)[1],
        )

    def rate_quantile(self, hours: float, levels: np.ndarray) -> np.ndarray:
        """Return the failure rate's quantiles at these cumulative hours, from all the draws."""
        growth = np.exp(np.clip(np.log(hours / self.fit.end) * (1 - self.beta), -300, 300))
        return np.quantile(1 / (np.array([self.worse, self.better]) * growth), levels)

    def hours_to(self, target: float) -> tuple[float, float]:
        """Return the interval of the cumulative hours at which MTBF reaches the target.

        The upper end is infinite where the data leaves it open that MTBF is not growing.
        """
        soonest = hours_to(target, self.fit.end, self.better, self.beta)
        latest = hours_to(target, self.fit.end, self.worse, self.beta)
        return float(bounds(soonest, self.interval)[0]), float(bounds(latest, self.interval)[1])

    def chance_of(self, target: float) -> float:
        """Return the chance that the MTBF at the end of the test is at least the target."""
        return float(np.mean([self.worse >= target, self.better >= target]))

    def further_failures(self, hours: float) -> np.ndarray:
        """Draw the mean number of failures from the end of the test to these hours."""
        so_far = self.fit.end / (self.beta * np.sqrt(self.worse * self.better))
        return so_far * np.expm1(np.minimum(self.beta * np.log(hours / self.fit.end), 300))
