"""The growth test as evidence on the concerns: it is one more activity that has been run."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from relcore.growth.maths.growth_test import GrowthTest, pooled_hours
from relcore.growth.maths.programme import DesignProgramme
from relcore.growth.maths.updating import START, UNDATED, ActivityRun, ExposedFault, FaultSource
from relcore.growth.maths.weibull import FaultClass, hazard

GROWTH_TEST = "The growth test's hours"


def with_test_hours(
    programme: DesignProgramme, classes: Mapping[str, FaultClass], test: GrowthTest
) -> DesignProgramme:
    """Update each listed concern by the hours of the growth test.

    A concern not seen in t hours becomes p(1 − F(t)) ÷ (1 − pF(t)), which is the update for an
    activity of efficacy F(t). Each prototype has the fault if it is real, so with several,
    1 − F(t) is Π (1 − F(tᵤ)). A concern that is named on a failure is exposed.

    A dated judgement allows for the hours before it, so only those from the next dated failure on
    count. What is left of a fault after its fix is not updated, as the test may predate the fix.
    """
    ends = np.array(list(test.units.values()) or [test.end])
    clock = np.append(0, np.sort(ends))
    rows = test.rows
    dated, named = rows[rows["date"].notna()], dict(list(rows.groupby("concern")))

    def updated(source: FaultSource) -> FaultSource:
        if source.name in named:
            return _exposed(source, named[source.name])
        if source.counted or source.exposures:
            return source
        since, fault_class = 0.0, classes[source.fault_class]
        if (judged := max(source.elicited)) > START and len(dated):
            later = dated.loc[dated["date"] >= pd.Timestamp(judged), "hours"].to_numpy(float)
            since = float(np.interp(later.min(initial=test.end), pooled_hours(clock, ends), clock))
        before, by_end = (
            hazard(at, np.log(fault_class.scale), fault_class.shape).sum()
            for at in (np.minimum(ends, since), ends)
        )
        # Short of certainty, so that a fault judged certain stays possible.
        efficacy = min(float(-np.expm1(before - by_end)), 1 - 1e-12)
        return replace(source, efficacy={**source.efficacy, GROWTH_TEST: efficacy})

    sources = [updated(source) for source in programme.sources]
    runs = [*programme.runs, ActivityRun(GROWTH_TEST, UNDATED)]
    return replace(programme, sources=sources, runs=runs)


def _exposed(source: FaultSource, rows: pd.DataFrame) -> FaultSource:
    """The outcomes have the last word, unless the fault came back on test after their fix."""
    last = rows.iloc[-1]
    day: dt.date = UNDATED if pd.isna(last["date"]) else max(last["date"].date(), source.raised)
    if any(day == UNDATED or e.fixed is None or e.fixed >= day for e in source.exposures):
        return source
    kind = last["mode_class"] if pd.notna(last["mode_class"]) else ""
    exposure = ExposedFault(GROWTH_TEST, day, day if kind == "BC" else None)
    effectiveness = 0.0 if kind == "A" else source.effectiveness
    return replace(source, exposures=(*source.exposures, exposure), effectiveness=effectiveness)
