"""What the concern-based model is given: the design's faults, the work, and what is asked of it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from relcore.growth.maths.updating import ActivityRun, FaultSource


@dataclass(frozen=True)
class GrowthActivity:
    """A test or an analysis that may expose faults."""

    name: str
    cost: float
    days: float
    """NaN if it is not stated."""
    needs: tuple[str, ...] = ()
    excludes: tuple[str, ...] = ()


@dataclass(frozen=True)
class ClassBasis:
    """What a class's Weibull distribution comes from: a judgement, or earlier designs."""

    scale: float | None
    shape: float | None
    heritage: pd.DataFrame | None = None
    """Hours, failed and quantity, where there is no scale."""


@dataclass(frozen=True)
class DesignProgramme:
    """The design's concerns, and the work done and on offer. Every list is in order of name."""

    sources: list[FaultSource]
    classes: Mapping[str, ClassBasis]
    hours: float
    life: float
    activities: list[GrowthActivity] = field(default_factory=list)
    runs: list[ActivityRun] = field(default_factory=list)
    days_allowed: float | None = None
    judgements: pd.DataFrame | None = None
    descriptions: Mapping[str, str] = field(default_factory=dict)
    fixes_dated: bool = False
    effectiveness_stated: bool = False


@dataclass(frozen=True)
class PlanRequest:
    """What a plan of activities must achieve, and how hard to search for it."""

    targets: Mapping[str, float]
    """The least `reliability` and the least `time_to_first_failure`, where each is required."""
    budget: float | None
    serial: bool
    search_limit: int
