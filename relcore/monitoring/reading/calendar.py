"""Where the year, the last report and an action's date fall among the fleet's periods."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass

import numpy as np

from relcore.handover.fleet import FleetRecord
from relcore.inputs.context import Context
from relcore.inputs.periods import Period, parse_period


@dataclass(frozen=True)
class Calendar:
    labels: tuple[str, ...]
    """Totals with no period have the one label "all"."""
    days: np.ndarray | None
    """Each period's first and last day, as ordinals, in two rows; None unless they are dated."""
    per_year: int
    """The periods in a year; 0 where nothing says."""
    regular: bool
    """Whether the periods are of one length and leave no gap, so that seasons can be learnt."""
    since_report: int
    """How many of the latest periods are new since the report before this one."""
    today: dt.date | None

    @classmethod
    def of(cls, record: FleetRecord, assessment: Context) -> Calendar:
        periods, today = record.periods, assessment.date
        labels = tuple(map(str, periods)) or ("all",)
        if not periods or not all(period.end for period in periods):
            numbers = [period.rank[1] for period in periods]
            year = round(record.periods_per_year or 0)
            return cls(labels, None, year, bool((np.diff(numbers) == 1).all()), 1, today)
        days = np.array([period.rank[1:] for period in periods]).T
        steps = np.diff(days[1], prepend=days[0, 0] - 1)
        usual = np.median(steps)
        regular = bool((np.abs(steps / usual - 1) < 0.15).all())
        year = round(365.25 / (steps.mean() if regular else usual))
        report: Period | None = parse_period(assessment.period, assessment.fiscal_year_start)
        new = (days[1] >= report.rank[1]).sum() if report and report.start else 1
        return cls(labels, days, max(year, 1), regular, max(int(new), 1), today or periods[-1].end)

    def __len__(self) -> int:
        return len(self.labels)

    def first_of(self, years: int = 1, end: int | None = None) -> int:
        """The position at which the last `years` years of the first `end` periods start."""
        end = len(self) if end is None else end
        if self.days is not None and end:
            return int(np.searchsorted(self.days[1], self.days[1, end - 1] - 365.25 * years + 3))
        return max(end - years * self.per_year, 0) if self.per_year else 0

    def around(self, day: dt.date) -> tuple[int, int]:
        """How many periods lie wholly before the day, and the first that lies wholly after it."""
        if self.days is None:
            return len(self), len(self)
        after = int(np.searchsorted(self.days[0], day.toordinal()))
        return min(int(np.searchsorted(self.days[1], day.toordinal(), "right")), after), after

    def span(self, first: int, end: int | None = None) -> str:
        """Such as "2026-10 to 2026-12"."""
        if not (labels := self.labels[max(first, 0) : end]) or labels == ("all",):
            return "the whole record"
        words = labels[0] if len(labels) == 1 else f"{labels[0]} to {labels[-1]}"
        return words if self.days is not None else f"period{'s' * (len(labels) > 1)} {words}"
