"""Where a growth test stands: each phase's MTBF, the one that governs, and what comes next."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import gammainc

from relcore.growth.maths.delayed_fixes import FixProjection, project_fixes
from relcore.growth.maths.estimates import BoundedEstimate, constant_rate
from relcore.growth.maths.extrapolation import CurveExtrapolation
from relcore.growth.maths.growth_test import GrowthTest
from relcore.growth.maths.tracking import TooFewFailuresError, crow_amsaa
from relcore.streams import stream


@dataclass(frozen=True)
class PhaseEstimate:
    """A phase of the test, or the whole of it, with its MTBF at the end: hours ÷ (n × β)."""

    name: str
    start: float
    end: float
    mtbf: BoundedEstimate
    beta: float = 1.0
    """It is 1 where the design is taken not to have changed within the phase."""
    lateness: float = 0.5
    """Near 0 if failures came early for a constant rate, and near 1 if they came late."""


@dataclass(frozen=True)
class GrowthProgress:
    """The latest phase governs. A test with no hours has no phase."""

    phases: tuple[PhaseEstimate, ...] = ()
    curve: CurveExtrapolation | None = None
    """The Crow-AMSAA curve, for a test with no phases and no delayed fixes."""
    fixes: FixProjection | None = None


def track_test(
    test: GrowthTest, *, interval: float, confidence: float, samples: int, seed: int
) -> GrowthProgress:
    """Estimate the MTBF by one Crow-AMSAA curve, or else by a constant rate in each phase.

    With delayed fixes, the latest phase is projected from its own failures, on its own clock.
    """
    if not test.end:
        return GrowthProgress()
    if test.plain:
        with suppress(TooFewFailuresError):
            return _by_curve(test, interval, confidence, samples, seed)
    phases, start = [], 0.0
    if test.plain and test.failures is not None and test.end == test.hours.max(initial=0):
        # If only the last interval has failures, the clean ones before it must not dilute them.
        late = len(test.hours) > 1 and test.failures[-1] == test.count > 1
        start = float(test.hours[-2]) if late else 0.0
    for name, end in (test.phases or {"": test.end}).items():
        phases.append(_at_constant_rate(test, name, start, end, interval, confidence))
        start = end
    last = phases[-1]
    if not test.delayed_fixes or not last.mtbf.failures:
        return GrowthProgress(tuple(phases))
    rows = test.rows[test.hours > last.start]
    rows = rows.assign(hours=rows["hours"] - last.start)
    fixes = project_fixes(rows, last.end - last.start, interval=interval, confidence=confidence)
    if fixes.beta != 1:
        phases[-1] = PhaseEstimate(last.name, last.start, last.end, fixes.demonstrated, fixes.beta)
    return GrowthProgress(tuple(phases), fixes=fixes)


def _by_curve(
    test: GrowthTest, interval: float, confidence: float, samples: int, seed: int
) -> GrowthProgress:
    fit_at = partial(crow_amsaa, test.hours, failures=test.failures, end=test.end)
    fit, width = fit_at(interval=interval), max(2 * confidence - 1, 1e-12)
    bounded = fit if math.isclose(width, interval) else fit_at(interval=width)
    curve = CurveExtrapolation(fit, interval, samples, stream(seed, "growth", "projection"))
    ends = fit.mtbf_low, fit.mtbf_high, bounded.mtbf_low, bounded.mtbf_high
    mtbf = BoundedEstimate(fit.mtbf, *ends, fit.failures, partial(curve.rate_quantile, fit.end))
    return GrowthProgress((PhaseEstimate("", 0.0, test.end, mtbf, fit.beta),), curve)


def _at_constant_rate(
    test: GrowthTest, name: str, start: float, end: float, interval: float, confidence: float
) -> PhaseEstimate:
    within = (test.hours > start) & (test.hours <= end)
    exact = test.hours[within] if test.failures is None else np.empty(0)
    count = len(exact) if test.failures is None else int(test.failures[within].sum())
    by_failure = bool(exact.max(initial=0) == end)
    mtbf = constant_rate(
        count, end - start, ended_by_failure=by_failure, interval=interval, confidence=confidence
    )
    # At a constant rate, Σ ln(T ÷ t) over the failures before the end is Gamma in their number.
    logs = np.log((end - start) / (exact[exact < end] - start))
    lateness = 1 - float(gammainc(len(logs), logs.sum())) if len(logs) > 2 else 0.5
    return PhaseEstimate(name, start, end, mtbf, lateness=lateness)
