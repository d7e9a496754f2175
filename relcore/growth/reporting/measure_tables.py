"""The measures of the design at each stage, with their intervals."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from relcore.display import numbers as n
from relcore.growth.maths.intervals import bounds
from relcore.growth.maths.measures import integral
from relcore.growth.maths.outlook import STAGES, DesignStages
from relcore.results import Column, ResultTable
from relcore.tabulate import ranged, table

_ROUNDING = 1e-11
STAGE = Column("Stage", "text")


def measures(outlook: DesignStages) -> ResultTable:
    programme, simulation = outlook.programme, outlook.simulation
    hours, life = programme.hours, programme.life
    rows = []
    for stage, design in outlook.designs.items():
        faults = simulation.faults(design)
        found: dict[str, tuple[Any, np.ndarray]] = {
            "reliability": (
                design.reliability(hours),
                simulation.reliability(faults, np.array([hours]))[0],
            ),
            "time_to_first_failure": (
                np.minimum(integral(design.reliability, outlook.rule), life),
                np.minimum(simulation.time_to_first_failure(faults, outlook.rule), life),
            ),
            "faults": (design.expected_faults, np.sum(list(faults.values()), axis=0)),
            "failures": (
                design.expected_failures(hours),
                simulation.expected_failures(faults, hours),
            ),
            "failures_in_life": (
                design.expected_failures(life),
                simulation.expected_failures(faults, life),
            ),
        }
        row: dict[str, Any] = {"stage": stage}
        for name, (value, draws) in found.items():
            row[name] = float(value)
            row[f"{name}_low"], row[f"{name}_high"] = bounds(draws, outlook.interval)
            if name in outlook.prospects.targets:
                slack = _ROUNDING * (1 if name == "reliability" else life)
                least = outlook.prospects.targets[name] - slack
                row[f"{name}_verdict"] = "met" if value >= least else "not met"
                row[f"{name}_chance"] = np.mean(draws >= least)
        rows.append({**row, "time_to_all_faults": design.mean_time_until_all_shown()})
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
    }
    return table("Measures at each stage", columns, rows)


def curve(outlook: DesignStages) -> ResultTable:
    programme, simulation = outlook.programme, outlook.simulation
    # Close steps up to twice the requirement's hours, and closer still for a steep start.
    near = programme.hours * np.append([0.01, 0.04], np.arange(21) / 10)
    hours = np.append(programme.life * (np.arange(51) / 50), near[near < programme.life])
    hours = np.unique([programme.hours, *(float(f"{at:.12g}") for at in hours)])
    values: dict[str, Any] = {"hours": hours}
    columns = {"hours": Column("Operating time", unit="hours")}
    columns |= {stage: Column(stage.capitalize(), "percent") for stage in STAGES}
    for stage, design in outlook.designs.items():
        draws = simulation.reliability(simulation.faults(design), hours)
        values[stage] = design.reliability(hours)
        values[f"{stage}_low"], values[f"{stage}_high"] = bounds(draws, outlook.interval)
        columns |= ranged(stage, columns[stage])
    for stage, design in outlook.designs.items():
        values[f"{stage}_failures"] = design.expected_failures(hours)
        columns[f"{stage}_failures"] = Column(f"Expected failures, {stage}")
    return table("Reliability over the service life", columns, values)


def failure_times(outlook: DesignStages, most: int) -> ResultTable:
    life, simulation = outlook.programme.life, outlook.simulation
    events = [*(f"Failure {k}" for k in range(1, most + 1)), "All faults shown"]
    rows = []
    for stage, design in outlook.designs.items():
        draws = simulation.failure_times(simulation.faults(design), most)
        not_yet = np.append(design.fewer_than(most, np.array([life])), 1 - design.all_shown(life))
        means = np.append(
            integral(partial(design.fewer_than, most), outlook.rule),
            life - integral(design.all_shown, outlook.rule),
        )
        low, high = bounds(draws, outlook.interval)
        median = np.quantile(draws, 0.5, axis=1, method="inverted_cdf")
        rows += [
            {
                "stage": stage,
                "event": event,
                "chance_in_life": 1 - not_yet[k],
                "mean_in_life": np.clip(means[k], 0, life)
                if design.expected_faults or k < most
                else 0,
                "median": median[k],
                "low": low[k],
                "high": high[k],
            }
            for k, event in enumerate(events)
        ]
    columns = {
        "stage": STAGE,
        "event": Column("Event", "text"),
        "chance_in_life": Column("Chance within the life", "percent"),
        "mean_in_life": Column("Mean, cut at the life", unit="hours"),
        "median": Column("Median", unit="hours"),
        "low": Column("Low", unit="hours"),
        "high": Column("High", unit="hours"),
    }
    return table("Time to each failure", columns, rows)


def fault_counts(outlook: DesignStages) -> ResultTable:
    """Each class's distribution of faults, as far as any stage gives a chance worth a row."""
    rows = []
    for name in outlook.classes:
        pmfs = {stage: design.counts[name] for stage, design in outlook.designs.items()}
        for count in range(1 + max(np.flatnonzero(pmf > 1e-9)[-1] for pmf in pmfs.values())):
            chances = {stage: pmf[count] if count < len(pmf) else 0 for stage, pmf in pmfs.items()}
            rows.append({"class": name, "faults": count, **chances})
    columns = {"class": Column("Class", "text"), "faults": Column("Faults", "count")}
    columns |= {stage: Column(stage.capitalize(), "probability") for stage in STAGES}
    return table("The number of faults in each class", columns, rows)
