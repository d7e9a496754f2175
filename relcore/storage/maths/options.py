"""The plain values that steer one product's analysis."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class CoefficientPriors:
    """The standard deviations of normal priors on centred and scaled coefficients."""

    slope_sd: float = 2.5
    intercept_sd: float = 10.0
    terms: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """The mean and standard deviation of single coefficients, in the data's own units."""
    lot_sd: float = 1.0
    """The scale of the half-normal prior on the standard deviation between lots."""


@dataclass(frozen=True, kw_only=True)
class StudyOptions:
    """The settings of the same names in the parameter file, for one product."""

    age_unit: str = "years"
    ages_per_year: float = 1.0
    accumulating: tuple[str, ...] = ()
    model: str = "auto"
    prior: CoefficientPriors = field(default_factory=CoefficientPriors)
    chains: int = 4
    draws: int = 2000
    horizon_years: int = 10
    requirement: float | None = None
    window_years: float | None = None
    confidence: float | None = None
    refurbish: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """For a failure mode, the age at which it could be refurbished, and the cost for one unit."""
    unit_cost: float | None = None
