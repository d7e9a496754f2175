"""Each estimator forecasts each period from the ones before it, and is scored on what happened."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy import special

from relcore.components.maths.counts import Array, Counts, widen
from relcore.components.maths.estimate import Estimate, History
from relcore.components.maths.totals import GammaMixture

FEWEST_PERIODS = 3
LEVELS = np.arange(1, 10) / 10
"""The central intervals whose coverage the calibration plot shows."""
TOLERANCE = 0.03


@dataclass(frozen=True)
class TotalForecast:
    """One period's fleet total: cost, or removals where no cost is known."""

    expected: float
    low: float
    high: float
    actual: float
    log_loss: float
    percentile: float

    @property
    def held(self) -> bool:
        """The interval held if the outcome lay inside it."""
        return self.low <= self.actual <= self.high


@dataclass(frozen=True)
class Score:
    """How one estimator's forecasts did, one period ahead."""

    interval: float
    forecasts: int
    log_loss: float
    coverage: float
    calibration: Array
    """The coverage of each of `LEVELS`."""
    totals: Mapping[int, TotalForecast]
    """By the position of the period."""

    @property
    def margin(self) -> float:
        """The coverage may stray by three points, or by two standard errors if that is more."""
        return max(TOLERANCE, 2 * (self.interval * (1 - self.interval) / self.forecasts) ** 0.5)

    @property
    def parts_hold(self) -> bool:
        """The parts' intervals hold unless their coverage is short by more than the margin."""
        return self.coverage >= self.interval - self.margin

    @property
    def totals_held(self) -> int:
        """Count the fleet totals that fell inside their intervals."""
        return sum(total.held for total in self.totals.values())

    @property
    def total_calibration(self) -> Array:
        """Give the share of fleet totals inside each of the central intervals in `LEVELS`."""
        off_centre = np.array([abs(2 * total.percentile - 1) for total in self.totals.values()])
        return (off_centre <= LEVELS[:, None]).sum(axis=1) / (len(self.totals) or np.nan)

    @property
    def totals_hold(self) -> bool:
        """They hold unless sound intervals would miss so often less than one time in twenty."""
        return bool(special.bdtr(self.totals_held, len(self.totals), self.interval) >= 0.05)

    @property
    def holds(self) -> bool:
        """The intervals hold if both the parts' and the totals' do."""
        return self.parts_hold and self.totals_hold


def score(history: History, estimates: Iterable[Estimate], cost: Array, interval: float) -> Score:
    """Score the estimate made at the end of each period on the period after it."""
    levels = np.append(LEVELS, interval)
    forecasts, loss, covered, totals = 0, 0.0, np.zeros(len(levels)), {}
    started = False
    for period, estimate in enumerate(estimates, start=1):
        started = started or bool(history.exposure[period - 1].any())
        if period == len(history.exposure) or not (started and history.exposure[period].any()):
            continue
        exposure, failures = history.exposure[period], history.failures[period]
        flown = exposure > 0
        own = estimate.counts(exposure)[flown]
        forecast = Counts(own.mean, widen(own.shape, estimate.level_variance()))
        logs = forecast.log_probability(failures[flown])
        forecasts, loss = forecasts + len(logs), loss - logs.sum()
        covered += coverage(forecast, failures[flown], levels, logs)
        if (cost * exposure).any():
            totals[period] = forecast_total(estimate, exposure, failures, cost, interval)
    shares = covered / forecasts
    mean_loss = float(loss / forecasts)
    return Score(interval, forecasts, mean_loss, float(shares[-1]), shares[:-1], totals)


def coverage(forecast: Counts, count: Array, levels: Array, logs: Array | None = None) -> Array:
    """Say how many of the counts each central interval covers.

    A count is a whole number, so one on an interval's edge is covered only in part. This is the
    mean of the randomised probability integral transform, worked out and not drawn: see Czado,
    Gneiting and Held (2009), Predictive model assessment for count data.
    """
    mass = np.exp(forecast.log_probability(count) if logs is None else logs)
    below, some = np.zeros_like(mass), count > 0
    below[some] = forecast[some].at_most(count[some] - 1)
    mass = np.maximum(mass, 1e-200)

    def under(level: float) -> float:
        return float(np.clip((level - below) / mass, 0, 1).sum())

    return np.array([under((1 + level) / 2) - under((1 - level) / 2) for level in levels])


def forecast_total(
    estimate: Estimate,
    exposure: Array,
    failures: Array,
    cost: Array,
    interval: float,
    periods: int = 1,
) -> TotalForecast:
    """Forecast Σ cost × failures for this exposure, and score it on the failures that came."""
    priced = estimate.counts(exposure * (cost > 0), periods)
    total = GammaMixture.of(priced, cost, estimate.shared_variance(cost * exposure, periods))
    mean, actual = float((cost * priced.mean).sum()), float((cost * failures).sum())
    none = float(np.exp(priced.log_none.sum()))
    if actual > 0:
        # The density becomes a probability over the cost of one of the period's removals.
        unit = actual / (failures * (cost > 0)).sum()
        loss = max(-float(total.log_density(actual) + np.log(unit)), 0.0)
        percentile = total.below(actual)
    else:
        loss, percentile = -float(np.log(max(none, 1e-300))), none / 2
    # A gamma never reaches 0, though a small fleet's total often does.
    levels = (1 - interval) / 2, (1 + interval) / 2
    low, high = (0.0 if level < none else total.quantile(level) for level in levels)
    return TotalForecast(mean, low, high, actual, loss, percentile)
