"""The measures of the design at each stage: exact values, with intervals from simulated designs."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from relcore.growth.maths.estimates import bounded_verdict
from relcore.growth.maths.intervals import bounds
from relcore.growth.maths.measures import DesignFaults, integral
from relcore.growth.maths.outlook import DesignStages, design_of
from relcore.growth.maths.updating import state_on

_ROUNDING = 1e-11

Row = dict[str, Any]


@dataclass(frozen=True)
class StageMeasures:
    """Everything that rests on the simulated designs."""

    measures: list[Row]
    curve: dict[str, np.ndarray]
    failure_times: list[Row]
    class_failure_times: list[Row]
    history: dict[dt.date, Row]


def stage_measures(
    outlook: DesignStages, *, most: int, confidence: float, by_bound: bool
) -> StageMeasures:
    """Measure each stage, with the times to the first `most` failures in all and in each class.

    A verdict judges the expected value or, with `by_bound`, the quantiles of the simulated designs
    at 1 − `confidence` and `confidence`.
    """
    in_all, by_class = [], []
    for stage, design in outlook.designs.items():
        in_all += [{"stage": stage, **row} for row in _failure_times(outlook, design, most)]
        for name, pmf in design.counts.items():
            alone = DesignFaults(design.classes, {name: pmf})
            rows = _failure_times(outlook, alone, most)
            by_class += [{"stage": stage, "class": name, **row} for row in rows]
    measures = [_measures(outlook, stage, confidence, by_bound) for stage in outlook.designs]
    return StageMeasures(measures, _curve(outlook), in_all, by_class, dict(_history(outlook)))


def _measures(outlook: DesignStages, stage: str, confidence: float, by_bound: bool) -> Row:
    design, simulation = outlook.designs[stage], outlook.simulation
    hours, life = outlook.programme.hours, outlook.programme.life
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
        "failures": (design.expected_failures(hours), simulation.expected_failures(faults, hours)),
        "failures_in_life": (
            design.expected_failures(life),
            simulation.expected_failures(faults, life),
        ),
    }
    row: Row = {"stage": stage, "time_to_all_faults": design.mean_time_until_all_shown()}
    for name, (value, draws) in found.items():
        row[name] = float(value)
        row[f"{name}_low"], row[f"{name}_high"] = bounds(draws, outlook.interval)
        if name in outlook.prospects.targets:
            slack = _ROUNDING * (1 if name == "reliability" else life)
            least = outlook.prospects.targets[name] - slack
            lower, upper = bounds(draws, 2 * confidence - 1)
            ends = (lower, upper) if by_bound else (value, value)
            row[f"{name}_verdict"] = bounded_verdict(value, *ends, least)
            row[f"{name}_chance"], row[f"{name}_lower_bound"] = np.mean(draws >= least), lower
    return row


def _curve(outlook: DesignStages) -> dict[str, np.ndarray]:
    programme, simulation = outlook.programme, outlook.simulation
    # Close steps up to twice the requirement's hours, and closer still for a steep start.
    near = programme.hours * np.append([0.01, 0.04], np.arange(21) / 10)
    hours = np.append(programme.life * (np.arange(51) / 50), near[near < programme.life])
    hours = np.unique([programme.hours, *(float(f"{at:.12g}") for at in hours)])
    values = {"hours": hours}
    for stage, design in outlook.designs.items():
        draws = simulation.reliability(simulation.faults(design), hours)
        values[stage] = design.reliability(hours)
        values[f"{stage}_low"], values[f"{stage}_high"] = bounds(draws, outlook.interval)
        values[f"{stage}_failures"] = design.expected_failures(hours)
    return values


def _failure_times(outlook: DesignStages, design: DesignFaults, most: int) -> list[Row]:
    """A row for each of the first failures, numbered by `k`, and one with no `k` for the last."""
    life, simulation = outlook.programme.life, outlook.simulation
    draws = simulation.failure_times(simulation.faults(design), most)
    not_yet = np.append(design.fewer_than(most, np.array([life])), 1 - design.all_shown(life))
    means = np.append(
        integral(partial(design.fewer_than, most), outlook.rule),
        life - integral(design.all_shown, outlook.rule) if design.expected_faults else 0,
    )
    tail = (1 - outlook.interval) / 2
    low, median, high = np.quantile(draws, [tail, 0.5, 1 - tail], axis=1, method="inverted_cdf")
    return [
        {
            "k": k + 1 if k < most else None,
            "chance_in_life": 1 - not_yet[k],
            "mean_in_life": np.clip(means[k], 0, life),
            "median": median[k],
            "low": low[k],
            "high": high[k],
        }
        for k in range(most + 1)
    ]


def _history(outlook: DesignStages) -> Iterator[tuple[dt.date, Row]]:
    programme, simulation = outlook.programme, outlook.simulation
    dates = {date for states in outlook.tracks for date in states}
    for date in sorted(dates | {run.date for run in programme.runs}):
        faults = [state_on(states, date).faults for states in outlook.tracks]
        design = design_of(programme, outlook.classes, faults)
        draws = simulation.reliability(simulation.faults(design), np.array([programme.hours]))
        low, high = bounds(draws[0], outlook.interval)
        row = {
            "concerns": sum(s.raised <= date and not s.counted for s in programme.sources),
            "faults": design.expected_faults,
            "reliability": float(design.reliability(programme.hours)),
            "reliability_low": low,
            "reliability_high": high,
            "time_to_first_failure": float(integral(design.reliability, outlook.rule)),
        }
        yield date, row
