"""Alert levels: the classical one, and one that controls false discoveries."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from relcore.monitoring.maths.dispersion import dispersions
from relcore.monitoring.maths.excess import (
    Array,
    Mask,
    discovery_cutoff,
    excess_p,
    least_count,
    ratio,
)
from relcore.monitoring.maths.seasons import season_factors

_WINDOWS_RECALLED = 12
_FEWEST_WINDOWS = 3


def classical_level(removals: Array, exposure: Array) -> Array:
    """Return the mean plus two sample standard deviations of the baseline periods' rates.

    The arrays are the baseline's periods by series. Periods with no exposure are passed over, and
    the level is NaN with fewer than two others.

    >>> classical_level(np.array([[1.0], [2.0], [3.0]]), np.ones((3, 1)))
    array([4.])
    """
    flown = exposure > 0
    rates, periods = ratio(removals, exposure, 0), flown.sum(axis=0)
    mean = ratio(rates.sum(axis=0), periods)
    return mean + 2 * np.sqrt(ratio((flown * (rates - mean) ** 2).sum(axis=0), periods - 1))


@dataclass(frozen=True)
class WindowComparison:
    """A window against the baseline before it. Each array has a value for every series."""

    count: Array
    exposure: Array
    """The window's, times the season."""
    reference: Array
    """The baseline's count."""
    odds: Array
    """`exposure` over the baseline's; NaN if either has none."""
    season: Array | None

    @property
    def usual(self) -> Array:
        """The window's expected count, if window and baseline share one rate."""
        return (self.count + self.reference) * self.odds / (1 + self.odds)

    @property
    def square(self) -> Array:
        """The squared Pearson residual, whose mean is 1 for Poisson counts."""
        return ratio((self.count - self.usual) ** 2 * (1 + self.odds), self.usual)


@dataclass(frozen=True)
class AlertState:
    """The alerts as they stand at the end of one period."""

    comparison: WindowComparison
    dispersion: Array
    freedom: Array
    p: Array
    """It is NaN for a series with too few removals ever to raise an alert."""
    cutoff: float
    held: Array
    """The level, as a rate, that an open alert first passed; NaN where none is open."""
    raised: Array
    """The position of the period in which an open alert was raised; NaN where none is open."""

    @property
    def alert(self) -> Mask:
        return ~np.isnan(self.raised)

    def level(self, at: Mask | slice = slice(None)) -> Array:
        """The count above which the window is on alert: half a removal short of the least one."""
        now = self.comparison
        terms = (now.reference, now.odds, self.dispersion, self.freedom)
        fresh = least_count(self.cutoff, *(term[at] for term in terms)) - 0.5
        return np.fmin(fresh, (self.held * now.exposure)[at])


class AlertRule:
    """The alert rule over a history. What it says of a period rests on nothing later.

    `removals` and `exposure` are periods by series. `parent` gives each series' subsystem, as
    `season_factors` takes it, and `year` is the number of periods in a year, or 0 for no seasons.
    """

    def __init__(
        self,
        removals: Array,
        exposure: Array,
        *,
        window: int = 3,
        baseline: int = 12,
        false_discovery_rate: float = 0.05,
        parent: NDArray[np.intp] | None = None,
        year: int = 0,
    ) -> None:
        self.removals, self.exposure = np.asarray(removals, float), np.asarray(exposure, float)
        self.window, self.baseline, self.rate = window, baseline, false_discovery_rate
        self.parent = np.full(self.removals.shape[1], -1) if parent is None else parent
        self.year = year
        self._compared: dict[tuple[int, int], WindowComparison] = {}
        self._tested: dict[int, tuple[Array, Array, Array]] = {}

    def compare(self, end: int, window: int) -> WindowComparison:
        """Compare the last `window` of the first `end` periods with the baseline before them."""
        if (end, window) not in self._compared:
            start = max(end - window, 0)
            spans = slice(start, end), slice(max(start - self.baseline, 0), start)
            count, reference = (self.removals[span].sum(axis=0) for span in spans)
            hours, before = (self.exposure[span].sum(axis=0) for span in spans)
            past = self.removals[:end], self.exposure[:end]
            season = season_factors(*past, self.parent, window, self.baseline, self.year)
            hours = hours if season is None else hours * season
            odds = ratio(hours, before * (hours > 0))
            self._compared[end, window] = WindowComparison(count, hours, reference, odds, season)
        return self._compared[end, window]

    def dispersion(self, end: int) -> tuple[Array, Array]:
        """Return `dispersions` from the same comparison, made for up to twelve earlier windows.

        Where a season is allowed for, only windows that had the allowance too are used, if there
        are three. A history too short for three windows is taken a period at a time.
        """
        start = end - self.window
        step = self.window if start >= (_FEWEST_WINDOWS + 1) * self.window else 1
        earlier = [self.compare(e, step) for e in range(start, step, -step)[:_WINDOWS_RECALLED]]
        seasonal = [one for one in earlier if one.season is not None]
        earlier = seasonal if len(seasonal) >= _FEWEST_WINDOWS else earlier
        shape = (len(earlier), self.removals.shape[1])
        squares = np.reshape([one.square for one in earlier], shape)
        sizes = np.reshape([one.usual for one in earlier], shape) * self.window / step
        # As in the earlier windows, the size is that of window and baseline together. By the
        # baseline's alone, a part that is ordered rarely and in bulk would seem to have no scatter.
        return dispersions(squares, sizes, self.compare(end, self.window).usual)

    def test(self, end: int) -> tuple[Array, Array, Array]:
        """Return each series' dispersion, its degrees of freedom, and the window's `excess_p`.

        A test that could not reject, even with every removal in the window, is NaN, so that it
        does not count against the others (Tarone, 1990).
        """
        if end not in self._tested:
            now, (dispersion, freedom) = self.compare(end, self.window), self.dispersion(end)
            p = excess_p(now.count, now.reference, now.odds, dispersion, freedom)
            p[(now.odds / (1 + now.odds)) ** (now.count + now.reference) > self.rate] = np.nan
            self._tested[end] = dispersion, freedom, p
        return self._tested[end]

    def states(self, periods: int = 1, last: int | None = None) -> list[AlertState]:
        """Return the alerts at the end of each of the `periods` periods up to `last`, in order.

        A series is on alert if its `excess_p` is within the `discovery_cutoff` of them all. The
        alert then stays open while the window's rate is above the level that it first passed, for
        up to `baseline` periods. Otherwise a lasting fault would clear itself, by raising its own
        baseline. The rule is run from two baselines earlier, to find the alerts that were open.
        """
        last, states = len(self.removals) if last is None else last, []
        held = raised = np.full(self.removals.shape[1], np.nan)
        for end in range(max(last - periods - 2 * self.baseline, 0) + 1, last + 1):
            now, (dispersion, freedom, p) = self.compare(end, self.window), self.test(end)
            cutoff = discovery_cutoff(p, self.rate)
            held = np.where(end - raised <= self.baseline, held, np.nan)
            stays = now.count > held * now.exposure
            fresh = (p <= cutoff) & ~stays
            raised = np.where(stays, raised, np.where(fresh, end - 1, np.nan))
            held = np.where(stays, held, np.nan)
            state = AlertState(now, dispersion, freedom, p, cutoff, held, raised)
            held[fresh] = state.level(fresh) / now.exposure[fresh]
            states.append(state)
        return states[-periods:]
