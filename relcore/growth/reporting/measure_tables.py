"""The measures of the design at each stage, with their intervals."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval

from relcore.display import numbers as n
from relcore.growth.maths.outlook import STAGES, DesignStages
from relcore.growth.maths.stage_measures import Row
from relcore.growth.maths.updating import mean_count
from relcore.results import Column, ResultTable
from relcore.tabulate import ranged, table

STAGE, _CLASS = Column("Stage", "text"), Column("Class", "text")


def measures(rows: list[Row], hours: float) -> ResultTable:
    verdict, chance = Column("Requirement", "text"), Column("Chance that it is met", "percent")
    columns = {
        "stage": STAGE,
        **ranged("reliability", Column("Reliability", "percent")),
        "reliability_verdict": verdict,
        "reliability_chance": chance,
        **ranged("time_to_first_failure", Column("Time to first failure", unit="hours")),
        "time_to_first_failure_verdict": verdict,
        "time_to_first_failure_chance": chance,
        **ranged("faults", Column("Faults in the design")),
        **ranged("failures", Column(f"Failures by {n.count(hours, 'hour')}")),
        **ranged("failures_in_life", Column("Failures in the service life")),
        "time_to_all_faults": Column("Mean time until all have shown", unit="hours"),
        "reliability_lower_bound": Column("Lower bound", "percent"),
        "time_to_first_failure_lower_bound": Column("Lower bound", unit="hours"),
    }
    return table("Measures at each stage", columns, rows)


def curve(values: dict[str, np.ndarray]) -> ResultTable:
    columns = {"hours": Column("Operating time", unit="hours")}
    columns |= {stage: Column(stage.capitalize(), "percent") for stage in STAGES}
    for stage in STAGES:
        columns |= ranged(stage, columns[stage])
    columns |= {f"{stage}_failures": Column(f"Expected failures, {stage}") for stage in STAGES}
    return table("Reliability over the service life", columns, values)


def failure_times(rows: list[Row]) -> ResultTable:
    by_class = "class" in rows[0]
    columns = {
        "stage": STAGE,
        **({"class": _CLASS} if by_class else {}),
        "event": Column("Event", "text"),
        "chance_in_life": Column("Chance within the life", "percent"),
        "mean_in_life": Column("Mean, cut at the life", unit="hours"),
        "median": Column("Median", unit="hours"),
        "low": Column("Low", unit="hours"),
        "high": Column("High", unit="hours"),
    }
    named = [
        row | {"event": f"Failure {row['k']}" if row["k"] else "All faults shown"} for row in rows
    ]
    return table(f"Time to each failure{' within a class' if by_class else ''}", columns, named)


def reliability_terms(outlook: DesignStages) -> ResultTable:
    """A row for each concern or counted class. A stage's factors multiply to its reliability."""
    hours, stages, rows = outlook.programme.hours, STAGES[1:], []
    for i, source in enumerate(outlook.programme.sources):
        curve = outlook.classes[source.fault_class]
        row: dict[str, Any] = {
            "source": f"{source.name}, unlisted faults" if source.counted else source.name,
            "class": source.fault_class,
            "scale": curve.scale,
            "shape": curve.shape,
            "shown": float(curve.shown(hours)),
        }
        for stage in stages:
            row[stage] = mean_count(outlook.faults[stage][i])
            row[f"factor_{stage}"] = polyval(1 - row["shown"], outlook.faults[stage][i])
        rows.append(row)
    columns = {
        "source": Column("Concern", "text"),
        "class": _CLASS,
        "scale": Column("Scale, η", unit="hours"),
        "shape": Column("Shape, k"),
        "shown": Column(f"Shows by {n.count(hours, 'hour')}, F", "probability"),
        **{stage: Column(f"Expected faults, p, {stage}") for stage in stages},
        **{f"factor_{stage}": Column(f"Factor of R, {stage}", "probability") for stage in stages},
    }
    return table("The terms of the reliability", columns, rows)


def fault_counts(outlook: DesignStages) -> ResultTable:
    """Each class's distribution of faults, as far as any stage gives a chance worth a row."""
    rows = []
    for name in outlook.classes:
        pmfs = {stage: design.counts[name] for stage, design in outlook.designs.items()}
        for count in range(1 + max(np.flatnonzero(pmf > 1e-9)[-1] for pmf in pmfs.values())):
            chances = {stage: pmf[count] if count < len(pmf) else 0 for stage, pmf in pmfs.items()}
            rows.append({"class": name, "faults": count, **chances})
    columns = {"class": _CLASS, "faults": Column("Faults", "count")}
    columns |= {stage: Column(stage.capitalize(), "probability") for stage in STAGES}
    return table("The number of faults in each class", columns, rows)
