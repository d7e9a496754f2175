"""Where the periods of the history, and the years of a budget, lie in time."""

from __future__ import annotations

import calendar
import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from relcore.components.maths.counts import Array
from relcore.components.maths.fleet import PeriodLike


def year_at_end_of(day: dt.date) -> float:
    """Every month is a twelfth of a year, so that four quarters make exactly one."""
    return day.year + (day.month - 1 + day.day / calendar.monthrange(day.year, day.month)[1]) / 12


@dataclass(frozen=True)
class Timeline:
    """Each period's start and end, in years."""

    starts: Array
    """NaN where it is not known, as for the first of some running totals: the life so far."""
    ends: Array
    dated: bool
    """False if the years are counted from no date."""

    @classmethod
    def numbered(cls, numbers: Array, per_year: float, *, cumulative: bool = False) -> Timeline:
        """The least step between the numbers is one period, so a larger one holds a gap."""
        steps = np.diff(numbers)
        # Numbers such as 2612 and 2701 are codes, and say nothing of gaps.
        counted = numbers[0] < 100 and len(steps)
        ends = (numbers / steps.min() if counted else np.arange(len(numbers))) / per_year
        starts = np.append(np.nan, ends[:-1]) if cumulative else ends - 1 / per_year
        return cls(starts, ends, dated=False)

    @classmethod
    def of(cls, periods: Sequence[PeriodLike | None], *, cumulative: bool) -> Timeline | None:
        """None if the periods have no dates."""
        days = [(p.start, p.end) for p in periods if p and p.start and p.end]
        if not days:
            return None
        ends = np.array([year_at_end_of(end) for _, end in days])
        starts = np.array([year_at_end_of(start - dt.timedelta(1)) for start, _ in days])
        # A running total, or a row with one date, holds all that ran since the row before it.
        since_last = np.array([cumulative or start == end for start, end in days])
        step = np.median(np.diff(ends)) if len(ends) > 1 and not cumulative else np.nan
        before = np.append(ends[0] - step, ends[:-1])
        return cls(np.where(since_last, before, starts), ends, dated=True)

    def until(self, periods: int) -> Timeline:
        """Keep only the first periods."""
        return Timeline(self.starts[:periods], self.ends[:periods], self.dated)

    @property
    def known(self) -> np.ndarray:
        """These periods have a known length."""
        return ~np.isnan(self.starts)

    @property
    def middles(self) -> Array:
        """Each period is placed at its middle, or at its end if its start is not known."""
        return np.where(self.known, (self.starts + self.ends) / 2, self.ends)

    @property
    def in_latest_year(self) -> Array:
        """How many years of each period lie in the last year of the history."""
        inside = self.ends - np.maximum(self.starts, self.ends[-1] - 1)
        return np.where(inside > 1e-9, inside, 0.0)

    @property
    def latest_year_shares(self) -> Array:
        """This share of each period lies in the last year of the history."""
        return np.nan_to_num(self.in_latest_year / (self.ends - self.starts))

    @property
    def per_year(self) -> float:
        """Periods in a year, of late. One, if no period's length is known."""
        lengths = (self.ends - self.starts)[self.in_latest_year > 0]
        return float(np.round(1 / lengths.mean(), 6)) if len(lengths) else 1.0

    def pace(self, hours: Array) -> float:
        """Hours a year, over as much of the latest year as the periods cover; 0 if none do."""
        inside = self.in_latest_year
        rates = (hours / (self.ends - self.starts))[inside > 0]
        return (
            float(np.round(np.average(rates, weights=inside[inside > 0]), 6)) if len(rates) else 0
        )
