"""The assumptions and cautions."""

from __future__ import annotations

from collections.abc import Iterator

from relcore.display import numbers as n
from relcore.display.phrases import capital
from relcore.monitoring.maths.excess import excess_p
from relcore.monitoring.maths.fixes import DID_NOT
from relcore.monitoring.maths.watch import LAPSED
from relcore.monitoring.reading.load import WatchedFleet
from relcore.monitoring.reporting.conclusions import alert_names, can_alert, part_names
from relcore.monitoring.reporting.result import MonitoringResult
from relcore.results import Assumption, Caution


def missing_columns(fleet: WatchedFleet) -> str:
    """One sentence on what the tables lack, and what it would add."""
    if (orders := fleet.orders) is None:
        return (
            "A removal log with aircraft, base, serial, age and reason would add who is out of "
            "line, repeat removals, short lives and the share with no fault found."
        )
    adds = {}
    for kind, plural in (("aircraft", "aircraft"), ("base", "bases")):
        if kind not in fleet.record.flying_columns and kind not in orders.names:
            tables = "the flying table" + " and the log" * (kind not in orders.has)
            adds[f"`{kind}` in {tables}"] = f"{plural} that are out of line"
        elif kind not in orders.has | orders.names.keys():
            adds[f"`{kind}` in the log"] = f"{plural} that are out of line"
    for column, what in (("serial", "rogue serials"), ("age", "short lives")):
        if column not in orders.has:
            adds[f"`{column}` in the log"] = what
    if "reason" not in fleet.record.log_columns:
        adds["`reason` in the log"] = "the share with no fault found"
    elif not orders.log["no_fault"].any():
        adds["the log's own words under `no_fault_found`"] = "the share with no fault found"
    if "scheduled" not in fleet.record.log_columns:
        adds["`scheduled` in the log"] = "the means to keep planned removals out of the alerts"
    clauses = [f"{column} would add {what}" for column, what in adds.items()]
    return capital("; ".join(clauses)) + "." * bool(clauses)


def assumptions(result: MonitoringResult, fleet: WatchedFleet) -> Iterator[Assumption]:
    settings, signs = result.settings, result.rows("troubleshooting")
    texts = {
        "window": f"The window is the latest {n.count(settings.window, 'period')}.",
        "baseline": f"The baseline is up to {settings.baseline} periods before the window.",
        "false_discovery_rate": f"Up to {n.percent(settings.false_discovery_rate)} of the alerts, "
        "and of each kind of outlier, may be chance.",
    }
    if "repeats" in signs:
        texts["repeat_days"] = (
            "A removal is a repeat if the same part came off the same aircraft in the "
            f"{n.count(settings.repeat_days, 'day')} before."
        )
    if "short_lives" in signs:
        share = n.percent(settings.short_life)
        texts["short_life"] = f"A life is short if it is under {share} of the part's mean age."
    for key, text in texts.items():
        yield Assumption(text, settings.stated(key), f"monitoring.{key}")
    yield Assumption(
        "Rates count the unscheduled removals that are not scored out of reliability. Serials, "
        "repeats and short lives also count those with no fault found.",
        False,
    )
    if fleet.orders and fleet.orders.homes_inferred:
        text = "Each aircraft's hours belong to the base at which most of its removals were made."
        yield Assumption(text, False)
    if len(result.rows("opportunities")):
        text = (
            "Savings are for the coming year's hours, at base-year prices that are taken as known."
        )
        yield Assumption(text, False)


def cautions(result: MonitoringResult, fleet: WatchedFleet) -> Iterator[Caution]:
    settings, calendar = result.settings, result.calendar
    if not can_alert(result):
        yield Caution(
            "No alert can be raised, because nothing has run both in the latest periods and before "
            f"them. The record has {n.count(len(calendar), 'period')}, and `window` is "
            f"{settings.window}.",
            serious=True,
        )
    elif result.window_start < settings.baseline:
        yield Caution(
            f"The baseline has only {result.window_start} of its {settings.baseline} periods, so "
            "the alert levels are less sure."
        )
    learnt = calendar.regular and result.window_start >= calendar.per_year
    if can_alert(result) and calendar.per_year > settings.window and not learnt:
        yield Caution(
            "Seasons cannot be learnt without a year of even periods before the window, so an "
            "alert may be a season's usual rise."
        )
    yield from _latest_period(result)
    if lapsed := alert_names(result.rows("alerts"), LAPSED):
        yield Caution(
            f"Removals are still high for {n.listing(lapsed)}, but have been for so long that the "
            "alert has lapsed.",
            serious=True,
        )
    if len(actions := result.rows("actions")):
        latest = actions[actions["stage"] != "cancelled"].drop_duplicates("part", keep="last")
        if len(failed := latest[latest["verdict"] == DID_NOT]):
            names = n.listing(part_names(failed), 3)
            yield Caution(f"The fix for {names} did not work, and no other is planned.", True)
    guarantees = result.rows("guarantees")
    if len(guarantees) and len(missed := guarantees[guarantees["verdict"] == "not met"]):
        text = f"The supplier's guarantee is not met for {n.listing(part_names(missed), 3)}."
        yield Caution(text, serious=True)
    fixes = result.rows("opportunities")
    unpriced = fixes[fixes["removal_cost"].isna() & (fixes["removals_avoided"] > 0)]
    if len(unpriced) and fleet.record.parts["cost"].notna().any():
        names = n.listing(part_names(unpriced))
        yield Caution(f"There is no cost for {names}, so they come last among the fixes.")


def _latest_period(result: MonitoringResult) -> Iterator[Caution]:
    """A whole fleet that halves or doubles at once suggests an export with rows missing."""
    rows = result.rows("fleet")
    last, before = rows.iloc[-1], rows.iloc[-1 - result.settings.baseline : -1]
    if not (last["hours"] and before["removals"].sum() and before["hours"].sum()):
        return
    odds, spread = last["hours"] / before["hours"].sum(), result.summary["fleet_dispersion"]
    counts = last["removals"], before["removals"].sum()
    rates = f"{n.number(last['rate'])} {result.tables['fleet'].columns['rate'].unit}"
    if last["rate"] < 0.6 * before["rate"].min():
        if excess_p(counts[1], counts[0], 1 / odds, spread) < 1e-4:
            yield Caution(
                f"The removals of {last['period']} may be incomplete, which would hide alerts: the "
                f"whole fleet's rate fell to {rates}, far below any in the baseline.",
                serious=True,
            )
    elif last["rate"] > 1.6 * before["rate"].max() and excess_p(*counts, odds, spread) < 1e-4:
        yield Caution(
            f"The whole fleet's rate rose to {rates} in {last['period']}, far above any in the "
            "baseline. Check that no hours are missing and no removals are entered twice.",
            serious=True,
        )
