"""The finding, headlines and decisions."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import pandas as pd

from relcore.display import numbers as n
from relcore.monitoring.maths import fixes
from relcore.monitoring.maths.excess import ratio
from relcore.monitoring.maths.watch import CLEARED, CONTINUING, LAPSED, NEW, PER
from relcore.monitoring.reporting.result import MonitoringResult
from relcore.monitoring.reporting.words import outlier, titled, watched, within
from relcore.results import Headline, Result

BEST_FIXES = 5
CLEAR = 0.95
"""A fix is put forward only if the part misses its estimate with this probability."""


def alert_names(alerts: pd.DataFrame, *statuses: str) -> list[str]:
    rows = alerts[alerts["status"].isin(statuses)]
    return list(map(watched, rows["level"], rows["name"], rows["description"]))


def outlier_names(rows: pd.DataFrame) -> list[str]:
    return [outlier(r["kind"], r["name"], r["category"], r["part"]) for _, r in rows.iterrows()]


def part_names(rows: pd.DataFrame) -> list[str]:
    return list(map(titled, rows["part"], rows["name"]))


def best_fixes(result: Result) -> pd.DataFrame:
    rows = result.tables["opportunities"].frame
    worth = "yearly_saving" if rows["yearly_saving"].notna().any() else "removals_avoided"
    return rows[(rows["chance_above"] >= CLEAR) & (rows[worth] > 0)].head(BEST_FIXES)


def can_alert(result: MonitoringResult) -> bool:
    return bool(result.rows("alerts")["alert_level"].notna().any())


def finding(result: MonitoringResult) -> str:
    if not can_alert(result):
        return "The record is too short to set alert levels, so it gives rates alone."
    alerts = result.rows("alerts")
    new, old = (alert_names(alerts, status) for status in (NEW, CONTINUING))
    opening = f"There is no new alert in {result.window}"
    if new:
        opening = f"{n.count(len(new), 'new alert')} in {result.window}: {n.listing(new, 6)}"
    still = f" Still on alert: {n.listing(old, 3)}." if old else ""
    return f"{opening}.{still}"


def headlines(result: MonitoringResult) -> Iterator[Headline]:
    words, sources = result.words, {record.key for record in result.inputs}
    inputs = tuple(sorted(key for key in sources if key.startswith("components.")))
    window = result.rows("fleet").iloc[result.window_start :]
    removals, hours = window["removals"].sum(), window["hours"].sum()
    if hours:
        spread = result.summary["fleet_dispersion"]
        low, high = fixes.mtbur_bounds(removals / spread, hours / spread, (1 + words.interval) / 2)
        yield Headline(
            "removal_rate",
            "Unscheduled removals",
            float(PER * removals / hours),
            unit=result.tables["fleet"].columns["rate"].unit,
            low=float(PER / high),
            high=float(PER / low),
            range_label=n.interval(words.interval),
            better="lower",
            table="fleet",
            equation="removal-rate",
            inputs=inputs,
            basis=f"over {n.count(len(window), 'period')}",
            code="relcore.monitoring.reporting.rate_tables.fleet_table",
        )
    if can_alert(result):
        yield Headline(
            "alerts",
            "Parts and subsystems on alert",
            result.summary["alerts"],
            "count",
            table="alerts",
            equation="alert",
            inputs=inputs,
            code="relcore.monitoring.maths.alerts.AlertRule",
        )
    if result.compared:
        plurals = {"aircraft": "aircraft", "base": "bases", "serial": "serials"}
        equation, code = "outlier", "outliers.out_of_line"
        if result.compared == ("serial",):
            equation, code = "serial", "serials.rogue_serials"
        yield Headline(
            "outliers",
            f"{n.listing(plurals[kind] for kind in result.compared).capitalize()} out of line",
            result.summary["outliers"],
            "count",
            table="outliers",
            equation=equation,
            inputs=inputs,
            code=f"relcore.monitoring.maths.{code}",
        )
    best = best_fixes(result).dropna(subset="yearly_saving")
    if len(best):
        scale = (best["yearly_exposure"] * best["removal_cost"]).to_numpy() / PER
        total = fixes.total_of(best["rate"].to_numpy() * scale, best["shape"].to_numpy())
        floor, tail = best["target_rate"].to_numpy() @ scale, (1 - words.interval) / 2
        yield Headline(
            "best_fixes",
            "Saving from the best fixes",
            float(best["yearly_saving"].sum()),
            "money",
            f"{words.currency} a year",
            low=max(float(total.quantile(tail) - floor), 0),
            high=float(total.quantile(1 - tail) - floor),
            range_label=n.interval(words.interval),
            table="opportunities",
            equation="saving",
            inputs=inputs,
            basis=f"if up to {BEST_FIXES} parts met their estimates",
            code="relcore.monitoring.maths.fixes.yearly_saving",
        )


def decisions(result: MonitoringResult) -> Iterator[str]:
    if names := alert_names(result.rows("alerts"), NEW, CONTINUING):
        yield f"Find out why removals have risen for {within(22, names)}."
    if len(best := best_fixes(result)):
        best = next(
            best.head(m)
            for m in (3, 2, 1)
            if m == 1 or len(" ".join(part_names(best[:m])).split()) < 16
        )
        saving = best["yearly_saving"].sum(min_count=1)
        worth = f"avoid {n.number(best['removals_avoided'].sum())} removals"
        worth = worth if n.is_missing(saving) else f"save {result.words.money(saving)}"
        whose = "its estimate" if len(best) == 1 else "their estimates"
        yield f"Fix {n.listing(part_names(best))} first: meeting {whose} would {worth} a year."
    if len(rows := result.rows("outliers")):
        # One of each kind comes before a second of any.
        rows = rows.iloc[rows.groupby("kind").cumcount().argsort(kind="stable")]
        yield f"Investigate the excess removals of {within(23, outlier_names(rows))}."


def summary(result: MonitoringResult) -> dict[str, Any]:
    alerts, found, actions = (result.rows(key) for key in ("alerts", "outliers", "actions"))
    window, status = result.rows("fleet").iloc[result.window_start :], alerts["status"]
    rate = PER * float(ratio(window["removals"].sum(), window["hours"].sum(), 0))
    counts = {
        "alerts": alerts["alert"].sum(),
        **{f"alerts_{s}": (status == s).sum() for s in (NEW, CONTINUING, CLEARED, LAPSED)},
        "classical_alerts": alerts["classical_alert"].sum(),
        "outliers": len(found.drop_duplicates(["kind", "name", "part"])),
        "actions": len(actions),
    }
    return {
        "window": result.window,
        "removal_rate": rate if window["hours"].any() else None,
        **{key: int(count) for key, count in counts.items()},
        **result.summary,
    }
