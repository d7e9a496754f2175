"""The share of a fleet's positions that each part fills, while one part replaces another."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

PROJECTED_YEARS = np.concatenate([np.arange(120) / 12, np.arange(10, 101)])
"""The times at which a projection may take a step: monthly for ten years, and then yearly."""
_NOTHING = 1e-9


@dataclass(frozen=True)
class ShareProjection:
    """Some parts' shares in the years after the history. Each holds until the next of `years`."""

    parts: NDArray[np.intp]
    years: Array
    shares: Array
    """As `years` by `parts`."""

    def means(self, edges: Array) -> Array:
        """The mean share between each pair of edges, as spans by parts."""
        return step_means(self.years, self.shares, edges[:-1], edges[1:])


def step_means(steps: Array, values: Array, starts: Array, ends: Array) -> Array:
    """The mean of a step function over each span, or its value there if the span has no length.

    Row k of `values` holds from `steps[k]` to the next step, and the first row before that too.

    >>> step_means(np.array([0, 3]), np.array([[1], [0.5]]), np.array([0]), np.array([4]))
    array([[0.875]])
    """
    ends = np.maximum(ends, starts + 1e-6)
    opens, closes = np.append(-np.inf, steps[1:]), np.append(steps[1:], np.inf)
    overlap = (np.minimum(ends[:, None], closes) - np.maximum(starts[:, None], opens)).clip(0)
    return overlap / overlap.sum(axis=1, keepdims=True) @ values


def conversion_rate(years: Array, share: Array) -> float:
    """The yearly rate at which the positions still unconverted have lately taken the new part.

    `share` is the new part's at each of `years`. The rate is its rise over the integral of
    1 − share, in the last year or since the changeover began if that is later. It is the
    maximum likelihood estimate of a constant hazard.
    """
    a_year_ago = np.searchsorted(years, years[-1] - 0.99, side="right") - 1
    begun = np.flatnonzero(share <= 0).max(initial=0)
    first = min(max(a_year_ago, begun), max(len(years) - 2, 0))
    left = 1 - share[first:]
    waiting = float(np.diff(years[first:]) @ (left[1:] + left[:-1])) / 2
    return max(float(share[-1] - share[first]), 0.0) / waiting if waiting > 0 else 0.0


def converted(now: Array, new: int, rate: float) -> Array:
    """A family's shares at `PROJECTED_YEARS`: all but the new part's fall as exp(−rate × years)."""
    middles = PROJECTED_YEARS + np.diff(PROJECTED_YEARS, append=PROJECTED_YEARS[-1]) / 2
    shares = np.exp(-rate * middles)[:, None] * now
    shares[:, new] += now.sum() - shares.sum(axis=1)
    return shares


@dataclass(frozen=True)
class Fitment:
    """What one aircraft's removals show of the members of a family of parts that it carried."""

    at_first: Array
    """The share of its positions that is known to have held each member from the start."""
    changes: list[tuple[float, int, int, float]]
    """The day, the member taken off, the member put on, and the share of the positions."""
    unrecorded: int
    """How many of the changes are in no record."""


def trace_fitment(
    removals: Iterable[tuple[float, int, int, float]], introduced: Array, joined: float
) -> Fitment:
    """Follow one aircraft through its removals, which are in order and laid out as `changes`.

    Member 0 is the oldest. `introduced` is the day on which each was first fitted in the fleet,
    and `joined` the aircraft's first day. If a member comes off where no record put it on, it
    had been there from the start where that is possible. Otherwise it is taken to have gone on
    halfway between the last day on which it cannot have been there and its removal.
    """
    known, at_first = np.zeros((2, len(introduced)))
    changes, unrecorded, unseen, before = [], 0, 1.0, joined
    for day, off, on, share in removals:
        share = min(share, 1.0)
        if (found := min(share - known[off], unseen)) > _NOTHING:
            unseen -= found
            origin = 0 if joined < introduced[off] <= day else off
            at_first[origin] += found
            known[off] += found
            if origin != off:
                changes.append(((introduced[off] + day) / 2, origin, off, found))
                unrecorded += 1
        for other in range(len(known)):
            if other != off and (found := min(share - known[off], known[other])) > _NOTHING:
                known[other] -= found
                known[off] += found
                since = max(before, min(introduced[off], day))
                changes.append(((since + day) / 2, other, off, found))
                unrecorded += 1
        if on != off:
            known[off] -= share
            known[on] += share
            changes.append((day, off, on, share))
        before = day
    return Fitment(at_first, changes, unrecorded)
