"""The tables of history, rates, alerts and guarantees."""

from __future__ import annotations

import numpy as np
import pandas as pd

from relcore.monitoring.maths.alerts import AlertRule, AlertState, classical_level
from relcore.monitoring.maths.excess import Array, ratio
from relcore.monitoring.maths.fixes import mtbur_bounds
from relcore.monitoring.maths.watch import (
    CLEARED,
    CONTINUING,
    LAPSED,
    NEW,
    PER,
    WatchedSeries,
    statuses,
)
from relcore.monitoring.reading.load import WatchedFleet
from relcore.monitoring.reporting.words import NAME, PART, SUBSYSTEM, MonitoringWords
from relcore.results import Column, ResultTable
from relcore.tabulate import table

CONFIDENCE = 0.9
_PERIOD, _REMOVALS = Column("Period", "text"), Column("Removals", "count")
_Columns = dict[str, tuple[Column, object]]


def history_table(fleet: WatchedFleet, words: MonitoringWords) -> ResultTable:
    record = fleet.record
    part, period = np.nonzero((record.exposure + record.removals).T)
    unscheduled = record.unscheduled[period, part]
    columns = {
        "part": (PART, record.parts.index.to_numpy(object)[part]),
        "period": (_PERIOD, np.array(fleet.calendar.labels, object)[period]),
        "exposure": (Column(f"Unit {words.hours}", "count"), record.exposure[period, part]),
        "removals": (Column("Unscheduled removals", "count"), unscheduled.astype(int)),
    }
    if (scheduled := record.removals[period, part] - unscheduled).any():
        columns["scheduled"] = Column("Scheduled removals", "count"), scheduled.astype(int)
    return table("Each part's removals by period", columns)


def fleet_table(fleet: WatchedFleet, series: WatchedSeries, words: MonitoringWords) -> ResultTable:
    removals = fleet.record.unscheduled.sum(axis=1)
    hours = words.hours if series.in_step else f"unit {words.hours}"
    columns = {
        "period": (_PERIOD, fleet.calendar.labels),
        "hours": (Column(hours.capitalize(), "count"), series.hours),
        "removals": (_REMOVALS, removals.astype(int)),
        "rate": (Column("Rate", unit=f"per {PER:,} {hours}"), PER * ratio(removals, series.hours)),
    }
    return table("The fleet's unscheduled removals by period", columns)


def _names(fleet: WatchedFleet, subsystems: pd.Index) -> _Columns:
    parts, blank = fleet.record.parts, [""] * len(subsystems)
    return {
        "level": (Column("Level", "text"), ["part"] * len(parts) + ["category"] * len(subsystems)),
        "name": (Column("Part or subsystem", "text"), [*parts.index, *subsystems]),
        "description": (NAME, [*parts["name"], *blank]),
        "category": (SUBSYSTEM, [*parts["category"], *subsystems]),
    }


def rates_table(
    fleet: WatchedFleet,
    series: WatchedSeries,
    subsystems: pd.Index,
    window: int,
    words: MonitoringWords,
) -> ResultTable:
    """A subsystem's estimate is what its parts' estimates add up to, if each that ran has one."""
    columns, size = _names(fleet, subsystems), len(fleet.record.parts)
    spans = {"latest": -1, "window": -window, "year": fleet.calendar.first_of(1)}
    for key, first in spans.items():
        removals, hours = (v[first:].sum(axis=0) for v in (series.removals, series.exposure))
        columns |= {
            f"removals_{key}": (Column(f"Removals, {key}", "count"), removals.astype(int)),
            f"rate_{key}": (Column(f"Rate, {key}"), PER * ratio(removals, hours)),
            f"mtbur_{key}": (Column(f"MTBUR, {key}"), ratio(hours, removals)),
        }
    estimate = fleet.record.parts["mtbf_estimate"].to_numpy(float)
    target = np.where(np.isnan(fleet.guarantees), estimate, fleet.guarantees)
    due = np.where(hours[:size] > 0, hours[:size] / target, 0)
    due = np.append(due, np.bincount(series.parent[:size] + 1, due, len(hours) + 1)[size + 1 :])
    basis = np.where(np.isnan(fleet.guarantees), "estimate", "guarantee")
    target = np.append(target, ratio(hours, due)[size:])
    basis = np.where(np.isnan(target), "", np.append(basis, ["its parts'"] * len(subsystems)))
    columns |= {
        "mtbur_target": (Column("MTBUR, target"), target),
        "target": (Column("Target", "text"), basis),
        "against_target": (Column("Year's removals over target's"), ratio(removals, due)),
    }
    title = f"Unscheduled removals {words.per}, and the mean time between them (MTBUR)"
    return table(title, columns)


def guarantees_table(fleet: WatchedFleet, words: MonitoringWords) -> ResultTable:
    record, given = fleet.record, ~np.isnan(fleet.guarantees)
    first, guarantee = fleet.calendar.first_of(1), fleet.guarantees[given]
    removals, hours = (v[first:, given].sum(axis=0) for v in (record.unscheduled, record.exposure))
    low, high = mtbur_bounds(removals, hours, CONFIDENCE)
    cases = [low >= guarantee, (high < guarantee) & (hours > 0)]
    columns = {
        "part": (PART, record.parts.index[given]),
        "name": (NAME, record.parts["name"].to_numpy()[given]),
        "exposure": (Column(f"Unit {words.hours}", "count"), hours),
        "removals": (_REMOVALS, removals.astype(int)),
        "mtbur": (Column("MTBUR"), ratio(hours, removals)),
        "mtbur_low": (Column("At least"), low),
        "mtbur_high": (Column("At most"), high),
        "guarantee": (Column("Guarantee"), guarantee),
        "verdict": (
            Column("Verdict", "text"),
            np.select(cases, ["met", "not met"], "not demonstrated"),
        ),
    }
    return table(f"Guarantees, against the MTBUR of {fleet.calendar.span(first)}", columns)


def alerts_table(
    fleet: WatchedFleet,
    subsystems: pd.Index,
    rule: AlertRule,
    states: list[AlertState],
    words: MonitoringWords,
) -> tuple[ResultTable, np.ndarray]:
    """The table, with open alerts first by their excess, and each row's place among the series."""
    now, status = states[-1], statuses(states)
    compared, start = now.comparison, max(len(rule.removals) - rule.window, 0)
    before = slice(max(start - rule.baseline, 0), start)
    hours, earlier = rule.exposure[start:].sum(axis=0), rule.exposure[before].sum(axis=0)
    rate, expected = ratio(compared.count, hours), compared.reference * compared.odds
    classical = classical_level(rule.removals[before], rule.exposure[before])
    labels = np.array([*fleet.calendar.labels, ""], object)
    season: Array = np.ones(len(rate)) if compared.season is None else compared.season
    columns = _names(fleet, subsystems) | {
        "status": (Column("Status", "text"), status),
        "raised": (
            Column("Raised in", "text"),
            labels[np.nan_to_num(now.raised, nan=-1).astype(int)],
        ),
        "removals": (_REMOVALS, compared.count.astype(int)),
        "expected": (Column("Usual"), expected),
        "rate": (Column("Rate"), PER * rate),
        "alert_level": (Column("Alert level"), PER * ratio(now.level(), hours)),
        "alert": (Column("On alert", "flag"), now.alert),
        "classical_level": (Column("Classical level"), PER * classical),
        "classical_alert": (Column("Classical alert", "flag"), rate > classical * (1 + 1e-12)),
        "exposure": (Column("Exposure", "count"), hours),
        "baseline_removals": (
            Column("Baseline's removals", "count"),
            compared.reference.astype(int),
        ),
        "baseline_exposure": (Column("Baseline's exposure", "count"), earlier),
        "season": (Column("Season's factor"), season),
        "dispersion": (Column("Dispersion"), now.dispersion),
        "freedom": (Column("Its degrees of freedom"), now.freedom),
        "p": (Column("p-value", "probability"), now.p),
        "held_level": (Column("Level first passed"), PER * now.held * season),
    }
    rank = np.select([status == s for s in (NEW, CONTINUING, LAPSED, CLEARED)], range(4), 4)
    order = np.lexsort((np.nan_to_num(now.p, nan=2), rank))
    ordered = {key: (column, np.asarray(v)[order]) for key, (column, v) in columns.items()}
    return table(f"Alert levels, as unscheduled removals {words.per}", ordered), order
