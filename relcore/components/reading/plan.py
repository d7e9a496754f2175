"""The hours that a budget is for, and when they are run."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass

import numpy as np

from relcore.components.maths.counts import Array
from relcore.components.maths.fleet import Ledger
from relcore.components.maths.timeline import Timeline, year_at_end_of
from relcore.components.settings import Settings
from relcore.inputs.context import Context
from relcore.inputs.periods import fiscal_year, months_early


@dataclass(frozen=True)
class Plan:
    years: Array
    hours: Array
    """Of `years`, and of any later ones that the summary's total needs, which repeat the last."""
    edges: Array
    """The years from the end of the history to each year's start, and to the last one's end."""
    timeline: Timeline
    guessed: bool
    """Whether the length of a period had to be inferred from the planned hours."""


def plan_of(assessment: Context, settings: Settings, ledger: Ledger) -> Plan | None:
    """None if no hours are planned, and there is no pace to carry forward."""
    numbers = np.array([period.rank[1] for period in ledger.periods if period], float)
    cumulative = settings.cumulative
    timeline = Timeline.of(ledger.periods, cumulative=cumulative)
    if ledger.periods[0] is None:
        timeline = Timeline(np.array([np.nan]), np.zeros(1), dated=False)
    elif timeline is None and settings.periods_per_year:
        timeline = Timeline.numbered(numbers, settings.periods_per_year, cumulative=cumulative)
    hours = _hours(assessment, settings, timeline.pace(ledger.fleet_hours) if timeline else 0)
    if not any(hours.values()):
        return None
    years, planned = np.array(list(hours)), np.array(list(hours.values()))
    guessed = timeline is None
    if timeline is None:
        ran = ledger.fleet_hours[int(cumulative) :]
        per_year = planned[planned > 0].mean() / np.median(ran[ran > 0]) if ran.any() else 1.0
        timeline = Timeline.numbered(
            numbers, float(np.clip(per_year, 1, 366)), cumulative=cumulative
        )

    planned = np.pad(planned, (0, max(0, assessment.money.years - len(years))), mode="edge")
    start = years[0] - months_early(assessment.fiscal_year_start) / 12
    today = year_at_end_of(assessment.date) if assessment.date else start
    edges = start + np.arange(len(planned) + 1) - (timeline.ends[-1] if timeline.dated else today)
    return Plan(years, planned, np.maximum(edges, 0), timeline, guessed)


def _hours(assessment: Context, settings: Settings, pace: float) -> dict[int, float]:
    today, month = assessment.date, assessment.fiscal_year_start
    if settings.budget:
        first = fiscal_year(today + dt.timedelta(1), month) if today else 0
        return {year: hours for year, hours in settings.budget.hours.items() if year >= first}
    if today is None:
        return {}
    return {fiscal_year(today, month) + 1 + year: pace for year in range(assessment.money.years)}
