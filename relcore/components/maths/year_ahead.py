"""The budget made again at earlier dates, and scored on the year that followed.

Last year's rate is hard to beat as a forecast of next year's total. So each estimator is tested
beside it, and the adaptive budget is reconciled with it: the two forecasts are averaged, each
weighted by how small its errors have been (after Bates and Granger, 1969).
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from relcore.components.maths import simulation
from relcore.components.maths.counts import Array
from relcore.components.maths.estimate import Estimate, History
from relcore.components.maths.rate_path import RatePath, rate_path_of
from relcore.components.maths.timeline import Timeline

MEMORY = 0.5
"""An error keeps this share of its weight a year later."""
MOST_YEARS = 10
"""No more of the latest years than this are tested."""
MOST_GROWTH = 2
"""Last year's rate stands for a part's exposure up to this many times its share of last year's."""
LEAST_WEIGHT = 0.1
"""A model can have a good record by luck, so last year's rate always keeps this much weight."""
FEW = 4
"""Last year's rate loses half its weight where a year is worth only so many equal removals."""
_SLACK = 0.02
"""In years: 52 weeks make a year."""


def at_last_years_rate(
    history: History, timeline: Timeline, estimate: Estimate, exposure: Array
) -> Array:
    """Give the failures in `exposure`, as lots by parts, at the rates of the history's last year.

    A part that hardly ran last year has no rate to speak of, so the exposure that is beyond
    `MOST_GROWTH` goes at the estimate's rate.
    """
    shares = timeline.latest_year_shares
    ran, failed = (np.tensordot(shares, x, 1) for x in (history.exposure, history.failures))
    spoken_for = np.minimum(exposure, MOST_GROWTH * ran * exposure.sum() / (ran.sum() or 1))
    rates = np.divide(failed, ran, out=np.zeros_like(ran), where=ran > 0)
    return spoken_for * rates + (exposure - spoken_for) * estimate.posterior.rate_mean


@dataclass(frozen=True)
class YearForecast:
    """One year's total, which is its cost, or its removals where no cost is known."""

    periods: range
    expected: float
    low: float
    high: float
    last_year: float
    """The total at the rates of the year before."""
    actual: float


@dataclass(frozen=True)
class YearScore:
    """How some forecasts of a year's total did. Errors are shares of what happened."""

    errors: Array
    """Each is forecast ÷ actual − 1, with the mean year for a year in which nothing happened."""
    held: int | None

    @classmethod
    def of(cls, years: list[YearForecast], *, last_year: bool = False) -> YearScore:
        """Score the estimator's forecasts, or last year's rate in the same years."""
        actual = np.array([year.actual for year in years])
        made = np.array([year.last_year if last_year else year.expected for year in years])
        errors = (made - actual) / np.where(actual > 0, actual, actual.mean() or np.nan)
        held = sum(year.low <= year.actual <= year.high for year in years)
        return cls(errors, None if last_year else held)

    @property
    def error(self) -> float:
        """The mean error is that of the sizes, whatever their signs."""
        return float(np.abs(self.errors).mean())

    @property
    def bias(self) -> float:
        """The bias is the mean of the signed errors, and is positive where forecasts ran high."""
        return float(self.errors.mean())


@dataclass
class YearsAhead:
    """One estimator's record a year ahead. Show it the estimate at the end of each period."""

    history: History
    timeline: Timeline
    cost: Array
    origins: range | list[int]
    """The numbers of periods after which a whole year is tested; see `yearly_origins`."""
    interval: float = 0.8
    rng: np.random.Generator = field(default_factory=lambda: np.random.default_rng(0))
    years: list[YearForecast] = field(default_factory=list)
    _errors: dict[int, Array] = field(default_factory=dict)
    """By origin: the errors of the model and of last year's rate in each period after it."""

    def see(self, periods: int, estimate: Estimate) -> None:
        """Forecast the year after the first `periods`, from which this estimate was made."""
        ends, history = self.timeline.ends, self.history
        past, today = self.timeline.until(periods), ends[periods - 1]
        coming = range(periods, int(np.searchsorted(ends, today + 1 + _SLACK)))
        # A forecast each quarter is record enough.
        spaced = today - max((ends[at - 1] for at in self._errors), default=-np.inf) > 0.25 - _SLACK
        recent = ends[-1] - today < MOST_YEARS + 3 and past.in_latest_year.sum() > 1 - _SLACK
        recorded = _reconciles(history, estimate) and spaced and recent
        if not (recorded or periods in self.origins):
            return
        by_period, before = history.exposure[coming.start : coming.stop], history.until(periods)
        if not (self.cost * (exposure := by_period.sum(axis=0))).any():
            return
        path = rate_path_of(before, estimate, self.cost, exposure, past, np.arange(2.0))
        last_year = self.cost * at_last_years_rate(before, past, estimate, exposure)
        actual = history.failures[coming.start : coming.stop].sum(axis=1) @ self.cost
        if periods in self.origins:
            final = self.reconciled(path, estimate, exposure, periods)
            self._test(final, estimate, exposure, coming, (last_year.sum(), actual.sum()))
        if recorded:
            ahead = self.timeline.middles[coming] - past.middles[-1]
            model = np.tensordot(by_period, self.cost * estimate.posterior.rate_mean, 2)
            simple = np.tensordot(by_period, last_year / np.where(exposure > 0, exposure, 1), 2)
            forecasts = [model * replace(path, years=ahead).factors, simple]
            self._errors[periods] = np.array(forecasts) - actual

    def weight(self, estimate: Estimate, exposure: Array, periods: int) -> float:
        """Give the weight of last year's rate, Z(0.1 + 0.9 E² ÷ (E² + L²)), for a year's exposure.

        E and L are the model's and the simple forecast's squared errors, discounted by `MEMORY`
        and counting only the first `periods`. E starts from the variance that chance alone gives a
        year's total, and L from twice that, since last year had its own share of chance.
        The ratio is the simple forecast's probability, given four normal errors of unknown size.
        Z = n ÷ (n + `FEW`) keeps a year or two without failures from emptying the budget, where n
        is the squared mean of a year's total over that variance.
        """
        earlier = {at: errors for at, errors in self._errors.items() if at < periods}
        if not earlier:
            return 0.0
        counts, ends = exposure * estimate.posterior.rate_mean, self.timeline.ends
        mean, variance = (self.cost * counts).sum(), (self.cost**2 * counts * estimate.batch).sum()
        squares = np.array([1, 2]) * variance
        for at, errors in earlier.items():
            kept = MEMORY ** (ends[periods - 1] - ends[at - 1])
            squares += kept * errors[:, : periods - at].sum(axis=1) ** 2
        credibility = mean**2 / (mean**2 + FEW * variance)
        earned = 1 / (1 + (squares[1] / squares[0]) ** 2)
        return float(credibility * (LEAST_WEIGHT + (1 - LEAST_WEIGHT) * earned))

    def reconciled(
        self, path: RatePath, estimate: Estimate, exposure: Array, periods: int
    ) -> RatePath:
        """Scale a fitted path by 1 − w + w × last year's rate ÷ the model's forecast.

        Both are of the year after the first `periods`, with this exposure, and w is `weight`.
        The path is widened by the variance of choosing between the two with those chances.
        """
        past = self.timeline.until(periods)
        next_year = replace(path, years=np.array([0.5 + past.ends[-1] - past.middles[-1]]))
        model = next_year.factors[0] * (self.cost * exposure * estimate.posterior.rate_mean).sum()
        ran = self.history.exposure[:periods][past.in_latest_year > 0].any()
        if not (ran and path.fitted and model > 0):
            return path
        w = self.weight(estimate, exposure, periods)
        simple = at_last_years_rate(self.history.until(periods), past, estimate, exposure)
        gap = float((self.cost * simple).sum() / model - 1)
        variance = w * (1 - w) * (gap / (1 + w * gap)) ** 2
        return replace(path, reconciliation=1 + w * gap, last_year_weight=w, disagreement=variance)

    def _test(
        self,
        path: RatePath,
        estimate: Estimate,
        exposure: Array,
        coming: range,
        simple_and_actual: tuple[float, float],
    ) -> None:
        factors, edges = path.draws(simulation.DRAWS, self.rng), np.array([0.0, len(coming)])
        draws = simulation.yearly_totals(
            estimate, exposure, self.cost, np.ones(1), edges, self.rng, factors
        )
        low, high = np.quantile(draws, [(1 - self.interval) / 2, (1 + self.interval) / 2])
        mean = path.factors[0] * (self.cost * exposure * estimate.posterior.rate_mean).sum()
        self.years.append(YearForecast(coming, mean, low, high, *simple_and_actual))


def _reconciles(history: History, estimate: Estimate) -> bool:
    return history.version > 1 and estimate.drift is not None


def yearly_origins(timeline: Timeline, hours: Array) -> list[int]:
    """Give the numbers of periods before each whole year that can be tested, oldest first.

    The years are counted back from the end of the history. Each needs hours in the year before
    it, and two periods or more of history that together pass a year.
    """
    ends, found = timeline.ends, []
    first = int(np.argmax(hours > 0))
    began = timeline.starts[first] if timeline.known[first] else -np.inf
    for back in range(1, MOST_YEARS + 1):
        last, origin = (int(np.abs(ends - ends[-1] + y).argmin()) for y in (back - 1, back))
        whole = abs(ends[last] - ends[origin] - 1) < _SLACK
        ran = timeline.until(origin + 1).latest_year_shares @ hours[: origin + 1]
        if whole and ran and origin > first and ends[origin] - began > 1 + _SLACK:
            found.append(origin + 1)
    return found[::-1]
