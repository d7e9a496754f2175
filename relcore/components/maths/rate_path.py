"""The path that all rates follow in a budget: the history's trend, a stated one or none."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from relcore.components.maths.counts import Array
from relcore.components.maths.estimate import Estimate, History
from relcore.components.maths.lasting_trend import SlopePosterior, fit_trend, reach
from relcore.components.maths.timeline import Timeline

SURE = 0.9
"""The history shows a trend, or seasons, if it gives them this chance."""


@dataclass(frozen=True)
class RatePath:
    """Each year's rates are today's × season × reconciliation × exp(slope × (lag + reach))."""

    history: SlopePosterior
    stated: float | None
    """The user's yearly change."""
    drifting: bool
    """Whether the estimator lets rates move."""
    years: Array
    """From the middle of the latest period to that of each year of the budget."""
    lag: float
    """The years by which today's estimate trails a trend, since it rests on earlier periods too."""
    season: float = 1.0
    """The latest year's rates over today's, where the estimate follows the seasons."""
    reconciliation: float = 1.0
    """What weighing the forecast with last year's rate makes of it; see `year_ahead`."""
    last_year_weight: float = 0.0
    disagreement: float = 0.0
    """The relative variance that comes of the two forecasts' differing."""

    @property
    def fitted(self) -> bool:
        """The budget follows the history's trend if rates may drift and no trend is stated."""
        return self.drifting and self.stated is None

    @property
    def history_change(self) -> float:
        """The history's trend changes the rates by this share in a year."""
        return float(np.expm1(self.history.slope))

    @property
    def change(self) -> float:
        """The budget's rates change by this share in a year, at first."""
        return self.history_change if self.fitted else self.stated or 0.0

    @property
    def _reach(self) -> Array:
        return self.lag + reach(self.years)

    @property
    def history_factors(self) -> Array:
        """On the history's trend alone, each year's rates are this multiple of today's."""
        return self.season * np.exp(np.minimum(self.history.slope * self._reach, 100))

    @property
    def factors(self) -> Array:
        """Each year's expected rates, as a multiple of today's."""
        if self.fitted:
            return self.reconciliation * self.history_factors
        return self.season * (1 + self.change) ** self.years

    @property
    def carried(self) -> bool:
        """Whether the trend would show in a table."""
        return bool(np.abs(self.factors / self.season - 1).max() >= 0.0005)

    def draws(self, count: int, rng: np.random.Generator) -> Array:
        """Draw `factors`, as years by draws. Stating a trend does not make it more certain."""
        errors = self.history.errors(self._reach, count, rng) if self.drifting else np.ones(count)
        if self.disagreement > 1e-12:
            errors = errors * rng.gamma(1 / self.disagreement, self.disagreement, count)
        return self.factors[:, None] * errors


def rate_path_of(
    history: History,
    estimate: Estimate,
    cost: Array,
    exposure: Array,
    timeline: Timeline,
    edges: Array,
    stated: float | None = None,
) -> RatePath:
    """Fit the trend, and find how far today's estimate trails it.

    `exposure` is that of an hour to come, as lots by parts. `edges` are the years from the end of
    the history to the start of each year of the budget, and to the end of the last.
    """
    known, middles = timeline.known, timeline.middles
    ages, drift = middles[-1] - middles, estimate.drift
    record = history.exposure[known], history.failures[known]
    version = history.version if drift else 1
    trend = fit_trend(*record, cost * exposure.any(axis=0), middles[known], version=version)
    years, season = (edges[:-1] + edges[1:]) / 2 + timeline.ends[-1] - middles[-1], 1.0
    if drift is None:
        # The estimate is an average over the whole record, as far as it is not the prior's.
        posterior = estimate.posterior
        terms = cost * exposure * posterior.rate_mean
        aged = np.tensordot(ages, history.exposure, 1) / posterior.beta
        lag = (terms * aged).sum() / (terms.sum() or 1)
    elif trend.seasonal > SURE:
        # A fleet may run most in its hardest season, so each period weighs its expected cost.
        load = np.tensordot(history.exposure, cost * estimate.posterior.rate_mean, 2) * known
        if timeline.in_latest_year[load > 0].sum() > 0.9:
            load *= timeline.latest_year_shares
        season, lag = (np.average(x, weights=load) for x in (drift.period_factors, ages))
    else:
        idle = ages[history.exposure.any(axis=(1, 2))]
        lag = drift.level.lag / timeline.per_year + (idle[-1] if len(idle) else 0)
    return RatePath(trend, stated, drift is not None, years, float(lag), float(season))
