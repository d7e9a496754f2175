"""The mathematics, applied to the fleet's record: alerts, outliers and removals that recur."""

from __future__ import annotations

import numpy as np
import pandas as pd

from relcore.monitoring.maths import serials
from relcore.monitoring.maths.alerts import AlertRule
from relcore.monitoring.maths.excess import ratio
from relcore.monitoring.maths.outliers import WHOLE, out_of_line
from relcore.monitoring.maths.watch import WatchedSeries, watched_series
from relcore.monitoring.reading.load import WatchedFleet
from relcore.monitoring.reading.work_orders import YEARS_WATCHED, WorkOrders
from relcore.monitoring.reporting.words import ALL_SUBSYSTEMS
from relcore.monitoring.settings import Settings


def series_of(fleet: WatchedFleet) -> tuple[WatchedSeries, pd.Index]:
    """The series to watch, and the subsystems' names."""
    record = fleet.record
    subsystem, names = pd.factorize(record.parts["category"].replace("", None), sort=True)
    hours = record.exposure / record.parts["quantity"].to_numpy(float)
    in_step = (
        record.log is not None or (np.isclose(hours, record.hours[:, None]) | (hours == 0)).all()
    )
    shared = record.hours if in_step else None
    return watched_series(record.unscheduled, record.exposure, subsystem, shared), names


def alert_rule(fleet: WatchedFleet, series: WatchedSeries, settings: Settings) -> AlertRule:
    return AlertRule(
        series.removals,
        series.exposure,
        window=settings.window,
        baseline=settings.baseline,
        false_discovery_rate=settings.false_discovery_rate,
        parent=series.parent,
        year=fleet.calendar.per_year * fleet.calendar.regular,
    )


def outliers(fleet: WatchedFleet, settings: Settings) -> pd.DataFrame:
    """The aircraft, bases and serials that are out of line, with the largest excess first."""
    found = []
    if orders := fleet.orders:
        found += _aircraft_and_bases(fleet, orders, settings)
        found += _serials(fleet, orders, settings)
    columns = "kind name category part observed expected span recent_observed recent_expected"
    frame = pd.DataFrame(found, columns=[*columns.split(), "sign", "last_removed", "p"])
    return frame.iloc[np.argsort((frame["expected"] - frame["observed"]).to_numpy(), kind="stable")]


def _aircraft_and_bases(fleet: WatchedFleet, orders: WorkOrders, settings: Settings) -> list[dict]:
    log, calendar = orders.log[orders.log["counted"] & (orders.log["row"] >= 0)], fleet.calendar
    if orders.flying is None or log.empty:
        return []
    category, categories = pd.factorize(fleet.record.parts["category"], sort=True)
    removals = log[["row", "count"]].assign(category=category[log["part_index"]])
    oldest, year = calendar.first_of(YEARS_WATCHED), calendar.first_of(1)
    spans = sorted({oldest, year, max(len(calendar) - settings.window, year)})
    found = out_of_line(removals, orders.flying, spans, year, settings.false_discovery_rate)
    unnamed = "No subsystem" if len(categories) > 1 else ALL_SUBSYSTEMS
    labels = {
        **{code: name or unnamed for code, name in enumerate(categories)},
        WHOLE: ALL_SUBSYSTEMS,
    }
    return [
        row
        | {
            "name": orders.names[row["kind"]][row["code"]] or "No base given",
            "category": labels[row["category"]],
            "span": calendar.span(row["first"]),
            "sign": "many removals",
        }
        for row in found.to_dict("records")
    ]


def _serials(fleet: WatchedFleet, orders: WorkOrders, settings: Settings) -> list[dict]:
    # Two lines for one unit on one day are one removal.
    log = orders.log.dropna(subset="serial").drop_duplicates(["part_index", "serial", "date"])
    if log.empty:
        return []
    parts, calendar = fleet.record.parts, fleet.calendar
    fitted = (parts["quantity"] * parts["fitted"]).to_numpy(float) * log["aircraft"].nunique()
    removals = log[["serial", "age"]].assign(part=log["part_index"])
    return [
        row
        | {
            "kind": "serial",
            "name": row["serial"],
            "part": parts.index[row["part"]],
            "category": parts["category"].iloc[row["part"]],
            "span": calendar.span(calendar.first_of(YEARS_WATCHED)),
            "sign": "short lives" if row["short_lived"] else "many removals",
            "last_removed": log.loc[row["last"], "date"],
        }
        for row in serials.rogue_serials(removals, fitted, settings.false_discovery_rate).to_dict(
            "records"
        )
    ]


def troubleshooting(fleet: WatchedFleet, settings: Settings) -> pd.DataFrame | None:
    """By part, the latest year's work orders that were repeats, short-lived or without a fault.

    Each sign that the log can show has its count, the count due by chance (`_expected`), the work
    orders that could show it (`_of`), and whether the part stands out (`_high`).
    """
    if (orders := fleet.orders) is None:
        return None
    log, calendar, size = orders.log, fleet.calendar, len(fleet.record.parts)
    part, first = log["part_index"].to_numpy(), calendar.first_of(1)
    recent = (log["position"] >= first).to_numpy()

    def total(values: np.ndarray | pd.Series | float = 1.0) -> np.ndarray:
        return np.bincount(part, recent * np.asarray(values, float), size)

    signs = {}
    if "aircraft" in orders.has and calendar.days is not None:
        aircraft = pd.factorize(log["aircraft"])[0]
        day = log["date"].to_numpy("datetime64[D]").astype(float)
        visit = (aircraft >= 0) & ~log.duplicated(["part_index", "aircraft", "date"]).to_numpy()
        days = calendar.days[1, -1] - calendar.days[0, first] + 1
        share = np.bincount(aircraft[recent & visit]) / max((recent & visit).sum(), 1)
        chance = -np.expm1(-total(visit) * (share @ share) * settings.repeat_days / days)
        again = serials.repeats(part, aircraft, day, settings.repeat_days)
        signs["repeats"] = total(again), total(visit), chance
    if "age" in orders.has:
        aged, age = log["age"].notna().to_numpy(), log["age"].fillna(0).to_numpy(float)
        mean = ratio(np.bincount(part, age, size), np.bincount(part, aged, size))
        short = aged & (age < settings.short_life * mean[part])
        signs["short_lives"] = total(short), total(aged), -np.expm1(-settings.short_life)
    if log["no_fault"].any():
        missed = total(log["no_fault"])
        signs["no_fault_found"] = missed, total(), missed.sum() / max(total().sum(), 1)
    if not signs or not recent.any():
        return None
    columns = {"work_orders": total()}
    for name, (hits, trials, chance) in signs.items():
        columns |= {
            name: np.where(trials > 0, hits, np.nan),
            f"{name}_of": trials,
            f"{name}_expected": np.where(trials > 0, trials * chance, np.nan),
            f"{name}_high": serials.high_shares(
                hits, trials, chance, settings.false_discovery_rate
            ),
        }
    return pd.DataFrame(columns, fleet.record.parts.index).query("work_orders > 0")
