"""The series that are watched: each part, then each subsystem."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from relcore.monitoring.maths.alerts import AlertState
from relcore.monitoring.maths.excess import Array, sums_by

PER = 1000
"""Rates are stated for this many hours."""
NEW, CONTINUING, CLEARED, LAPSED = "new", "continuing", "cleared", "lapsed"


@dataclass(frozen=True)
class WatchedSeries:
    """The arrays are periods by series."""

    removals: Array
    exposure: Array
    parent: NDArray[np.intp]
    """A part's subsystem, as a series; −1 for a subsystem, and for a part that has none."""
    hours: Array
    """What the whole fleet's rate is counted against, by period."""
    in_step: bool
    """Whether the parts run the fleet's hours together, as those of an aircraft do."""


def watched_series(
    removals: Array, exposure: Array, subsystem: NDArray[np.intp], hours: Array | None
) -> WatchedSeries:
    """Return the parts' series with one added for each subsystem, which are coded from 0.

    A subsystem's exposure is the fleet's `hours`, in the periods in which any of its parts ran.
    Where each part has hours of its own, `hours` is None, and it is the sum of their unit-hours.
    """
    count = subsystem.max(initial=-1) + 1
    totals, run = (sums_by(v, subsystem + 1, count + 1)[:, 1:] for v in (removals, exposure))
    return WatchedSeries(
        np.hstack([removals, totals]),
        np.hstack([exposure, run if hours is None else hours[:, None] * (run > 0)]),
        np.append(np.where(subsystem < 0, -1, subsystem + len(subsystem)), np.full(count, -1)),
        exposure.sum(axis=1) if hours is None else hours,
        hours is not None,
    )


def statuses(states: list[AlertState]) -> NDArray[np.str_]:
    """Return each series' status, from its states since the last report, which is the first.

    An alert that has ended is cleared if the rate is back under the level that it first passed.
    Otherwise it has lapsed: it has lasted so long that the high rate is now its own baseline.
    """
    now, passed = states[-1], np.full(len(states[-1].p), np.nan)
    for state in states[:-1]:
        passed = np.where(state.alert, state.held, passed)
    high = now.comparison.count > passed * now.comparison.exposure
    was = states[0].alert & (len(states) > 1)
    cases = [now.alert & was, now.alert, high, ~np.isnan(passed)]
    return np.select(cases, [CONTINUING, NEW, LAPSED, CLEARED], "")
