"""The concerns, their classes, and the experts who judged them."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from relcore.display import numbers as n
from relcore.growth.maths.intervals import bounds
from relcore.growth.maths.outlook import STAGES, DesignStages, design_of
from relcore.growth.maths.updating import (
    START,
    UNDATED,
    ImpossibleOutcomeError,
    mean_count,
    one_or_none,
    state_on,
    track,
)
from relcore.growth.reading.concerns import pool
from relcore.results import Column, ResultTable
from relcore.tabulate import ranged, table

CONCERN = Column("Concern", "text")


def uncovered(outlook: DesignStages) -> list[str]:
    """The sources that may hold a fault which no usable activity can expose, riskiest first."""
    offer, hours = outlook.prospects.offer, outlook.programme.hours
    usable = offer.names(outlook.prospects.usable)
    risks = {
        source.name: mean_count(state.hidden) * outlook.classes[source.fault_class].shown(hours)
        for source, state in zip(outlook.programme.sources, outlook.states, strict=True)
        if mean_count(state.hidden) > 0 and not any(name in source.efficacy for name in usable)
    }
    return sorted(risks, key=lambda name: -risks[name])


def concerns(outlook: DesignStages) -> ResultTable:
    programme, bare = outlook.programme, set(uncovered(outlook))
    rows: list[dict[str, Any]] = []
    for i, (source, state) in enumerate(zip(programme.sources, outlook.states, strict=True)):
        if source.counted:
            continue
        prior, current, forecast = (mean_count(outlook.faults[stage][i]) for stage in STAGES)
        shown = float(outlook.classes[source.fault_class].shown(programme.hours))
        status = "open" if current else "cleared"
        if any(exposure.date >= max(source.elicited) for exposure in source.exposures):
            status = "awaiting its fix" if state.awaiting_fix else "fixed"
        rows.append(
            {
                "concern": source.name,
                "prior": prior,
                "current": current,
                "forecast": forecast,
                "class": source.fault_class,
                "status": status,
                "risk": current * shown,
                "risk_forecast": forecast * shown,
                "uncovered": source.name in bare,
                "fix_effectiveness": source.effectiveness,
                "description": programme.descriptions.get(source.name),
            }
        )
    columns = {
        "concern": CONCERN,
        "prior": Column("Prior", "percent"),
        "current": Column("Current", "percent"),
        "forecast": Column("Forecast", "percent"),
        "class": Column("Class", "text"),
        "status": Column("Status", "text"),
        "risk": Column("Risk now", "percent"),
        "risk_forecast": Column("Risk after the plan", "percent"),
        "uncovered": Column("Beyond every activity", "flag"),
        "fix_effectiveness": Column("Fix effectiveness", "percent"),
        "description": Column("Description", "text"),
    }
    return table("Concerns, riskiest first", columns, sorted(rows, key=lambda row: -row["risk"]))


def classes(outlook: DesignStages) -> ResultTable:
    hours, rows = outlook.programme.hours, []
    for name, fault_class in outlook.classes.items():
        row: dict[str, Any] = {
            "class": name,
            "basis": "judgement",
            "scale": fault_class.scale,
            "shape": fault_class.shape,
            "shown": float(fault_class.shown(hours)),
        }
        if (heritage := fault_class.heritage) is not None:
            log_scale, shape = outlook.simulation.parameters[name]
            row["basis"] = (
                f"{n.count(heritage.failures, 'failure')} in {n.count(heritage.quantity.sum())}"
            )
            scales = np.exp(np.minimum(bounds(log_scale, outlook.interval), 700))
            row["scale_low"], row["scale_high"] = scales
            if fault_class.shape_fitted:
                row["shape_low"], row["shape_high"] = bounds(shape, outlook.interval)
        for stage, design in outlook.designs.items():
            row[f"faults_{stage}"] = mean_count(design.counts[name])
        rows.append(row)
    columns = {
        "class": Column("Class", "text"),
        "basis": Column("Basis", "text"),
        **ranged("scale", Column("Scale", unit="hours")),
        **ranged("shape", Column("Shape")),
        "shown": Column(f"Shows by {n.count(hours, 'hour')}", "percent"),
        **{f"faults_{stage}": Column(f"Faults, {stage}") for stage in STAGES},
    }
    return table("Classes of fault", columns, rows, tuple(f"faults_{stage}" for stage in STAGES))


def disagreement(rounds: pd.DataFrame) -> ResultTable:
    """Each probability that pools more than one expert, the most disputed first."""
    pooled = pool(rounds)
    spans = rounds.groupby(["concern", "date"])["probability"].agg(["size", "min", "max"])
    rows = [
        {
            "concern": concern,
            "date": None if date == START else date.isoformat(),
            "experts": size,
            "pooled": pooled[concern][date],
            "lowest": lowest,
            "highest": highest,
            "spread": highest - lowest,
        }
        for (concern, date), size, lowest, highest in spans.itertuples()
        if size > 1
    ]
    columns = {
        "concern": CONCERN,
        "date": Column("Judged on", "date"),
        "experts": Column("Experts", "count"),
        **{name: Column(name.capitalize(), "percent") for name in ("pooled", "lowest", "highest")},
        "spread": Column("Spread", "percent"),
    }
    rows.sort(key=lambda row: -round(row["spread"], 12))
    return table("Where the experts disagree", columns, rows)


def experts(outlook: DesignStages, rounds: pd.DataFrame) -> ResultTable:
    """The reliability if one expert alone is believed, with the pool where they gave no view."""
    programme, rows = outlook.programme, []
    for name, views in rounds[rounds["expert"] != ""].groupby("expert"):
        own = pool(views)
        sources = [
            replace(
                s, elicited={**s.elicited, **{d: one_or_none(p) for d, p in own[s.name].items()}}
            )
            if s.name in own
            else s
            for s in programme.sources
        ]
        row = {"expert": name, "weight": views["weight"].iloc[0], "concerns": len(own)}
        row["probability"] = views["probability"].mean()
        stages = {"early": [source.prior for source in sources]}
        # An expert who was certain of a fault that a certain test did not find has no posterior.
        with suppress(ImpossibleOutcomeError):
            stages["current"] = [
                state_on(track(s, programme.runs), UNDATED).faults for s in sources
            ]
        for stage, faults in stages.items():
            design = design_of(programme, outlook.classes, faults)
            row[f"reliability_{stage}"] = float(design.reliability(programme.hours))
        rows.append(row)
    columns = {
        "expert": Column("Expert", "text"),
        "weight": Column("Weight"),
        "concerns": Column("Concerns judged", "count"),
        "probability": Column("Mean probability", "percent"),
        "reliability_early": Column("Early reliability", "percent"),
        "reliability_current": Column("Current reliability", "percent"),
    }
    return table("Reliability by each expert alone", columns, rows)
