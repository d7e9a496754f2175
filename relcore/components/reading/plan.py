"""The hours that a budget is for, when they are run, and by which parts."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass

import numpy as np

from relcore.components.maths.cost_risk import range_means
from relcore.components.maths.counts import Array
from relcore.components.maths.fleet import Ledger
from relcore.components.maths.timeline import Timeline, year_at_end_of
from relcore.components.settings import Range, Settings, three_points
from relcore.inputs.context import Context
from relcore.inputs.periods import fiscal_year, months_early


@dataclass(frozen=True)
class Plan:
    years: Array
    ranges: Array
    """The low, likely and high hours of `years`, and of any later ones that the summary's total
    needs, which repeat the last."""
    edges: Array
    """The years from the end of the history to each year's start, and to the last one's end."""
    timeline: Timeline
    guessed: bool
    """Whether the length of a period had to be inferred from the planned hours."""
    span: str
    """The years, in words."""
    paced: bool
    """Whether the hours are the latest year's, carried forward."""
    usage: Array
    """The share of the fleet's hours that each part runs."""

    @property
    def hours(self) -> Array:
        return range_means(self.ranges)


def timeline_of(settings: Settings, ledger: Ledger) -> Timeline | None:
    """None if nothing says how long a period is."""
    if ledger.periods[0] is None:
        return Timeline(np.array([np.nan]), np.zeros(1), dated=False)
    dated = Timeline.of(ledger.periods, cumulative=settings.cumulative)
    if dated or not settings.periods_per_year:
        return dated
    return _numbered(settings, ledger, settings.periods_per_year)


def _numbered(settings: Settings, ledger: Ledger, per_year: float) -> Timeline:
    numbers = np.array([period.rank[1] for period in ledger.periods if period], float)
    return Timeline.numbered(numbers, per_year, cumulative=settings.cumulative)


def plan_of(assessment: Context, settings: Settings, ledger: Ledger) -> Plan | None:
    """None if no hours are planned, and there is no pace to carry forward."""
    timeline, count = timeline_of(settings, ledger), settings.budget and settings.budget.years
    last = ledger.periods[-1]
    end = (last and last.end) or assessment.date
    pace = timeline.pace(ledger.fleet_hours) if timeline else 0
    hours = _hours(assessment, settings, pace, end)
    ranges = np.array([three_points(each) for each in hours.values()])
    if not ranges.any():
        return None
    years, planned, guessed = np.array(list(hours)), range_means(ranges), timeline is None
    if timeline is None:
        ran = ledger.fleet_hours[int(settings.cumulative) :]
        per_year = planned[planned > 0].mean() / np.median(ran[ran > 0]) if ran.any() else 1.0
        timeline = _numbered(settings, ledger, float(np.clip(per_year, 1, 366)))

    later = max(0, assessment.money.years - len(years))
    ranges = np.pad(ranges, ((0, later), (0, 0)), mode="edge")
    start = years[0] - months_early(assessment.fiscal_year_start) / 12
    today = year_at_end_of(assessment.date) if assessment.date else start
    wait = start - (timeline.ends[-1] if timeline.dated else today)
    span = f"{years[0]} to {years[-1]}" if len(years) > 1 else str(years[0])
    if count and (end is None or abs(wait) > 0.01):
        span = "the next year" if count == 1 else f"the next {count} years"
    edges = np.maximum(np.arange(len(ranges) + 1) + (0.0 if count else wait), 0)
    paced = not (settings.budget and settings.budget.hours)
    usage = np.ones(len(ledger.parts))
    if paced and (count or settings.forecast_version > 1):
        usage = latest_usage(settings, ledger, timeline)
    return Plan(years, ranges, edges, timeline, guessed, span, paced, usage)


def latest_usage(settings: Settings, ledger: Ledger, timeline: Timeline) -> Array:
    """Each part's share of the fleet's hours in the latest year, since the part first ran.

    A part that has never run goes with the fleet, unless the others each go their own way.
    """
    weights = timeline.latest_year_shares if timeline.known.any() else np.ones(len(ledger.periods))
    if settings.flying or not weights @ ledger.fleet_hours:
        return np.ones(len(ledger.parts))
    hours = ledger.hours.sum(axis=1)
    begun = hours.cumsum(axis=0) > 0
    possible = (weights * ledger.fleet_hours) @ begun
    own = np.divide(weights @ hours, possible, out=np.ones_like(possible), where=possible > 0)
    alike = np.all(own[ledger.fitted > 0] > 0.9)
    return np.where(begun[-1] | alike, np.minimum(own, 1), 0.0)


def _hours(
    assessment: Context, settings: Settings, pace: float, end: dt.date | None
) -> dict[int, float | Range]:
    today, month, budget = assessment.date, assessment.fiscal_year_start, settings.budget
    if budget and budget.years:
        last = fiscal_year(end, month) if end else 0
        return {last + 1 + year: pace for year in range(budget.years)}
    if budget:
        first = fiscal_year(today + dt.timedelta(1), month) if today else 0
        return {year: hours for year, hours in budget.hours.items() if year >= first}
    if today is None:
        return {}
    return {fiscal_year(today, month) + 1 + year: pace for year in range(assessment.money.years)}
