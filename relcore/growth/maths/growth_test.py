"""A growth test as it was run: its prototypes, its phases and its failures."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike


@dataclass(frozen=True)
class GrowthTest:
    """Every time is in cumulative test hours, over all units."""

    hours: np.ndarray
    """In order."""
    failures: np.ndarray | None
    """By interval. None if the hours are those of each failure."""
    end: float
    rows: pd.DataFrame
    """In the same order: hours, date, unit, mode, mode_class, fix_effectiveness and concern."""
    units: Mapping[str, float] = field(default_factory=dict)
    """Each prototype's own hours. Empty where the test has one clock."""
    phases: Mapping[str, float] = field(default_factory=dict)
    """The hours at which each phase that has begun ended, or has got to, in order."""
    delayed_fixes: bool = False

    @property
    def count(self) -> int:
        """Return the number of failures."""
        return len(self.hours) if self.failures is None else int(self.failures.sum())

    @property
    def plain(self) -> bool:
        """Say whether one growth curve describes the whole test, with nothing held back."""
        return not self.phases and not self.delayed_fixes


def pooled_hours(hours: ArrayLike, unit_hours: ArrayLike) -> np.ndarray:
    """Turn hours on a prototype's own clock into cumulative test hours over all prototypes.

    The prototypes run side by side, each until its `unit_hours`, so t becomes Σ min(t, Tᵤ).

    >>> pooled_hours([10, 80], [50, 100, 100]).tolist()
    [30.0, 210.0]
    """
    ends, at = np.sort(np.asarray(unit_hours, dtype=float)), np.asarray(hours, dtype=float)
    stopped = np.searchsorted(ends, at, side="right")
    return np.append(0, np.cumsum(ends))[stopped] + at * (len(ends) - stopped)
