"""Bayes' rule on each concern, review by review.

A source of faults is a concern, which holds one fault or none, or a class with a prior on how
many it holds. Either way its state is a distribution of hidden faults, and a count of faults that
have been exposed and await their fix.
"""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

START, UNDATED = dt.date.min, dt.date.max
"""The dates of what was known before any review, and of outcomes that have no date."""


def one_or_none(probability: float) -> np.ndarray:
    """Return the distribution of the number of faults in a concern of this probability."""
    return np.array([1 - probability, probability])


def mean_count(pmf: np.ndarray) -> float:
    """Return the mean of a distribution over 0, 1, 2 and so on."""
    return float((np.arange(len(pmf)) * pmf).sum())


@dataclass(frozen=True)
class ExposedFault:
    activity: str
    date: dt.date
    fixed: dt.date | None
    """When its fix took effect. None if it has not yet."""


@dataclass(frozen=True)
class ActivityRun:
    """An activity that has been run, and the date of its last outcome."""

    activity: str
    date: dt.date


@dataclass(frozen=True)
class FaultSource:
    name: str
    fault_class: str
    elicited: Mapping[dt.date, np.ndarray]
    """The distribution of faults as judged on each date. The earliest is the prior."""
    effectiveness: float = 1.0
    counted: bool = False
    efficacy: Mapping[str, float] = field(default_factory=dict)
    exposures: tuple[ExposedFault, ...] = ()

    @property
    def raised(self) -> dt.date:
        """Return the date of the first judgement."""
        return min(self.elicited)

    @property
    def prior(self) -> np.ndarray:
        """Return the distribution of faults as first judged."""
        return self.elicited[self.raised]


@dataclass(frozen=True)
class FaultState:
    hidden: np.ndarray
    awaiting_fix: int = 0

    @property
    def faults(self) -> np.ndarray:
        """Return the distribution of all the faults that are there now."""
        return np.concatenate([np.zeros(self.awaiting_fix), self.hidden])

    def after(self, miss: float, effectiveness: float) -> np.ndarray:
        """Return the faults left once a plan is run and all that is exposed is fixed.

        A hidden fault stays with chance u + (1 − u)(1 − e), where u is `miss`.
        """
        left = thin(self.hidden, 1 - effectiveness * (1 - miss))
        for _ in range(self.awaiting_fix):
            left = np.convolve(left, one_or_none(1 - effectiveness))
        return left


def thin(pmf: np.ndarray, kept: float) -> np.ndarray:
    """Return the distribution of the faults that are left if each is kept with this chance."""
    left = pmf[-1:]
    for mass in pmf[-2::-1]:
        left = np.convolve(left, one_or_none(kept))
        left[0] += mass
    return left


class ImpossibleOutcomeError(ValueError):
    """What was found has probability 0 under the stated judgements."""

    def __init__(self, source: str, activity: str, exposed: bool) -> None:
        super().__init__(source, activity, exposed)
        self.source, self.activity, self.exposed = source, activity, exposed


def _weigh(pmf: np.ndarray, source: FaultSource, activity: str, *, exposed: bool) -> np.ndarray:
    if not pmf.sum() > 0:
        raise ImpossibleOutcomeError(source.name, activity, exposed)
    return pmf / pmf.sum()


def track(source: FaultSource, runs: Sequence[ActivityRun]) -> dict[dt.date, FaultState]:
    """Return a source's state after each date on which something happened to it, in order.

    An activity of efficacy q that finds nothing turns p into p(1 − q) ÷ (1 − pq). Within a date,
    elicitation comes first, then activities, then fixes. So an activity that finds nothing on the
    day of a fix says nothing of the fix, and the order of rows never matters.
    """
    first = {e.activity: e.date for e in sorted(source.exposures, key=lambda e: e.date)[::-1]}
    exposures, missed = defaultdict(list), defaultdict(list)
    for exposure in source.exposures:
        # One run's finds in a counted class are one binomial observation, made before any fix.
        exposures[first[exposure.activity] if source.counted else exposure.date].append(exposure)
    for run in runs:
        if source.efficacy.get(run.activity) and (source.counted or run.activity not in first):
            missed[first.get(run.activity, run.date)].append(run.activity)
    fixes = {e.fixed for e in source.exposures if e.fixed is not None}

    states: dict[dt.date, FaultState] = {}
    hidden = source.prior
    awaiting: list[ExposedFault] = []
    for date in sorted({*source.elicited, *exposures, *missed, *fixes}):
        if date < source.raised:
            continue
        if date in source.elicited:
            hidden, awaiting = source.elicited[date], []
        for exposure in exposures[date]:
            if source.counted:
                fewer = (np.arange(len(hidden)) * hidden)[1:]
                hidden = _weigh(fewer, source, exposure.activity, exposed=True)
                awaiting.append(exposure)
            else:
                # A concern holds one fault however often it is seen, until the last fix is in.
                last = max([*awaiting, exposure], key=lambda e: (e.fixed is None, e.fixed))
                hidden, awaiting = np.ones(1), [last]
        for activity in missed[date]:
            unseen = hidden * (1 - source.efficacy[activity]) ** np.arange(len(hidden))
            hidden = _weigh(unseen, source, activity, exposed=False)
        still = [exposure for exposure in awaiting if exposure.fixed != date]
        hidden = FaultState(hidden, len(awaiting) - len(still)).after(1.0, source.effectiveness)
        awaiting = still
        states[date] = FaultState(hidden, len(awaiting))
    return states


def state_on(states: Mapping[dt.date, FaultState], date: dt.date) -> FaultState:
    """Return the latest state up to a date. A concern that has not been raised has no faults."""
    known = [day for day in states if day <= date]
    return states[known[-1]] if known else FaultState(np.ones(1))
