"""What each section of the chapter says, and the rows that it shows. Each takes the result."""

from __future__ import annotations

from dataclasses import dataclass, replace

import pandas as pd

from relcore.display import numbers as n
from relcore.display.phrases import capital
from relcore.monitoring.maths.fixes import DID_NOT, TOO_EARLY, WORKED
from relcore.monitoring.maths.watch import CLEARED, CONTINUING, LAPSED, NEW
from relcore.monitoring.reporting import conclusions
from relcore.monitoring.reporting.conclusions import alert_names, outlier_names, part_names
from relcore.monitoring.reporting.outlier_tables import SIGNS
from relcore.monitoring.reporting.result import MonitoringResult
from relcore.results import ResultTable
from relcore.tabulate import filled

__all__ = [
    "Exhibit",
    "action_budget",
    "actions_done",
    "actions_planned",
    "alerts",
    "classical",
    "fixes",
    "guarantees",
    "outliers",
    "part_rates",
    "serials",
    "subsystem_rates",
    "troubleshooting",
]


@dataclass(frozen=True)
class Exhibit:
    """A section: its finding as a heading, a paragraph, and a table whose title is its caption."""

    heading: str
    text: str
    table: ResultTable | None
    source: str
    """The result table that it is drawn from."""


def _exhibit(
    result: MonitoringResult, key: str, rows: pd.DataFrame, columns: str, *words: str
) -> Exhibit:
    """`words` are the heading, the paragraph and, if it is not the table's title, the caption."""
    whole = replace(result.tables[key], frame=rows)
    shown = filled(whole, [name for name in columns.split() if name in rows])
    table = replace(whole, title=words[2] if words[2:] else whole.title, frame=rows[shown])
    return Exhibit(words[0], words[1], table if len(rows) else None, key)


def _sentences(*sentences: str) -> str:
    return " ".join(capital(sentence) for sentence in sentences if sentence)


def alerts(result: MonitoringResult) -> Exhibit | None:
    if not conclusions.can_alert(result):
        return None
    rows = result.rows("alerts")
    counts = {s: int((rows["status"] == s).sum()) for s in (NEW, CONTINUING, LAPSED, CLEARED)}
    said = [f"{count:,} {status}" for status, count in counts.items() if count]
    heading = f"Alerts: {n.listing(said)}" if said else "Nothing is on alert"
    ended = alert_names(rows, CLEARED)
    before = result.calendar.labels[max(-1 - result.calendar.since_report, -len(result.calendar))]
    text = _sentences(
        f"The unscheduled removals of {result.window} are held against those of {result.baseline}.",
        f"An alert is new if it was not open at the end of {before}." * bool(said),
        f"The rate is back under its level for {n.listing(ended)}." * bool(ended),
    )
    caption = (
        f"Rates are {result.words.per}, for each unit of a part. The usual count is the "
        "baseline's, for the window's hours."
    )
    columns = "name description status raised removals expected rate alert_level classical_level"
    return _exhibit(result, "alerts", rows[rows["status"] != ""], columns, heading, text, caption)


def classical(result: MonitoringResult) -> Exhibit | None:
    rows = result.rows("alerts")
    if not (judged := int(rows["classical_level"].notna().sum())):
        return None
    raised, ours = rows["classical_alert"], rows["alert"]
    only, missed = rows[raised & ~ours], int((ours & ~raised).sum())
    few = int((only["removals"] <= 3).sum())
    text = _sentences(
        f"The classical level is the mean of the baseline's rates plus two standard deviations. Of "
        f"{judged:,} parts and subsystems, {n.count(raised.sum(), 'is', 'are')} above it.",
        f"Among so many, chance could explain {len(only):,} of them." * bool(len(only)),
        f"In {few:,} of those there were three removals or fewer." * bool(few),
        f"It misses {missed:,} of the alerts above." * bool(missed),
    )
    heading = f"The classical rule raises {n.count(raised.sum(), 'alert')}"
    caption = "Above the classical level, but not on alert. The strongest evidence is first."
    columns = "name description removals expected rate alert_level classical_level"
    return _exhibit(result, "alerts", only, columns, heading, text, caption)


def outliers(result: MonitoringResult) -> Exhibit | None:
    if not (kinds := [kind for kind in result.compared if kind != "serial"]):
        return None
    rows = result.rows("outliers").query("kind != 'serial'")
    heading = f"No {' or '.join(kinds)} is out of line"
    text = "Each is held against its share of the hours, in each subsystem and in all."
    if len(kinds) > 1:
        text += " An aircraft's peers are those at its base, and a base is judged without its"
        text += " rogue aircraft."
    if len(rows):
        heading = f"Out of line: {n.listing(outlier_names(rows), 3)}"
        top = rows.iloc[0]
        text = (
            f"{capital(outlier_names(rows)[0])} had {n.count(top['observed'], 'removal')} where "
            f"{n.number(top['expected'])} were expected. {text}"
        )
    caption = "Removals against those of peers. The last two columns show whether it is still so."
    columns = "name category span observed expected ratio recent_observed recent_expected"
    return _exhibit(result, "outliers", rows, columns, heading, text, caption)


def serials(result: MonitoringResult) -> Exhibit | None:
    if "serial" not in result.compared:
        return None
    rows = result.rows("outliers").query("kind == 'serial'")
    heading = (
        f"Out of line: {n.listing(outlier_names(rows), 2)}"
        if len(rows)
        else "No serial is out of line"
    )
    text = "A rogue unit comes off more often, or after shorter lives, than the others of its part."
    text += " Quarantine it until the shop finds the cause." * bool(len(rows))
    caption = "Rogue serials. For short lives, the expected count is that of the hours it ran."
    columns = "name part observed expected sign last_removed"
    return _exhibit(result, "outliers", rows, columns, heading, text, caption)


def troubleshooting(result: MonitoringResult) -> Exhibit | None:
    if not len(rows := result.rows("troubleshooting")):
        return None
    total, high = rows["work_orders"].sum(), rows[rows["stands_out"] != ""]
    said = [f"The latest year had {n.count(total, 'unscheduled work order')}."]
    for sign, what in (("repeats", "Repeats"), ("short_lives", "Short lives")):
        if sign in rows:
            count, due = rows[sign].sum(), round(rows[f"{sign}_expected"].sum())
            said.append(
                f"{what} came to {n.count(count)}, where chance alone would give about {due:,}."
            )
    if "no_fault_found" in rows:
        said.append(f"No fault was found in {n.percent(rows['no_fault_found'].sum() / total, 0)}.")
    signs = n.listing(label.lower() for sign, label in SIGNS.items() if sign in rows)
    standing = (
        f"{n.count(len(high), 'part stands', 'parts stand')} out"
        if len(high)
        else "no part stands out"
    )
    columns = (
        "part name work_orders repeats repeats_expected short_lives no_fault_found_share stands_out"
    )
    heading = f"{capital(signs)}: {standing}"
    return _exhibit(
        result, "troubleshooting", rows.head(max(len(high), 5)), columns, heading, " ".join(said)
    )


def fixes(result: MonitoringResult) -> Exhibit:
    rows, best = result.rows("opportunities"), conclusions.best_fixes(result)
    heading, text = "No part is clearly worse than its estimate", ""
    if rows.empty:
        heading = "Fixes cannot be ranked"
        text = (
            "That needs each part's estimate or guarantee, and dated periods or a budget's hours."
        )
    elif len(best):
        heading, text = f"The best part to fix is {part_names(best)[0]}", _worth(result, best)
    clear = rows[(rows["chance_above"] >= conclusions.CLEAR) & (rows["removals_avoided"] > 0)]
    caption = (
        f"Parts that miss their estimates with {n.percent(conclusions.CLEAR)} probability "
        f"or more. Rates are {result.words.per}. The download has every part."
    )
    worth = "yearly_saving yearly_saving_low yearly_saving_high cost_rank"
    worth = worth if rows["yearly_saving"].notna().any() else "removals_avoided"
    columns = f"part name rate target_rate {worth} action"
    return _exhibit(result, "opportunities", clear.head(10), columns, heading, text, caption)


def _worth(result: MonitoringResult, best: pd.DataFrame) -> str:
    top, words = best.iloc[0], result.words
    text = (
        f"It runs at {n.number(top['rate'] / top['target_rate'], 2)} times its estimated rate. "
        f"Meeting the estimate would avoid {n.number(top['removals_avoided'], 2)} removals a year"
    )
    if n.is_missing(top["yearly_saving"]):
        return f"{text}."
    ends = n.span(top["yearly_saving_low"], top["yearly_saving_high"], "money", words.currency)
    text += f", and save {words.money(top['yearly_saving'])} ({n.interval(words.interval)} {ends})."
    if 1 < len(best) > (dear := int((best["cost_rank"] <= len(best)).sum())):
        among = n.count(dear, "is", "are") if dear else "none is"
        text += f" Of the {len(best)} best fixes, {among} among the {len(best)} dearest parts."
    return text


def actions_planned(result: MonitoringResult) -> Exhibit | None:
    if not len(rows := result.rows("actions")) or not len(rows := rows[rows["stage"] == "planned"]):
        return None
    heading, text = n.count(len(rows), "action is planned", "actions are planned"), ""
    if rows["yearly_saving"].notna().any():
        saving = rows["yearly_saving"].sum()
        verb = "save" if saving >= 0 else "cost"
        heading = f"The planned actions would {verb} {result.words.money(abs(saving))} a year"
        text = "That holds if each brings the rate that it promises. Payback leaves out the spares."
    if len(slow := rows[rows["payback_years"] > 10]):
        text += f" The action on {n.listing(part_names(slow), 3)} would take over ten years to pay."
    columns = "part date text owner rate_factor cost yearly_saving spares_avoided payback_years"
    return _exhibit(result, "actions", rows, columns, heading, text, "The planned actions.")


def action_budget(result: MonitoringResult) -> Exhibit | None:
    if not len(rows := result.rows("action_budget")):
        return None
    total, money = rows.iloc[-1], result.words.money
    heading, columns = "The removals, with and without them", "year removals_without removals_with"
    text = "Each action counts from its date, on the rate that the budget has for its part."
    if "net_saving" in rows:
        verb = "lower" if total["net_saving"] >= 0 else "raise"
        heading = f"After their cost, they {verb} the budget by {money(abs(total['net_saving']))}"
        columns = "year cost_without cost_with saving action_cost net_saving"
        text += (
            " That rate may draw on a longer history than the savings above do. The 80th percentile"
            f" of all the years moves from {money(total['p80_without'])} to"
            f" {money(total['p80_with'])}."
        )
    return _exhibit(result, "action_budget", rows, columns, heading, text)


def actions_done(result: MonitoringResult) -> Exhibit | None:
    if not len(rows := result.rows("actions")) or not len(rows := rows[rows["stage"] == "done"]):
        return None
    counts = rows["verdict"].value_counts()
    said = [f"{counts[v]:,} {v}" for v in (WORKED, DID_NOT, TOO_EARLY) if v in counts]
    sentences = []
    for _, row in rows[rows["verdict"] == WORKED].tail(3).iterrows():
        ends = (max(1 - row[f"factor_{end}"], 0) for end in ("high", "low"))
        cut = " to ".join(f"{end:.0%}" for end in ends)
        sentences.append(f"The action on {row['part']} cut its rate by {cut}.")
    text = _sentences(
        *sentences,
        "A part chosen because it was bad tends to look better afterwards anyway, so the rate "
        "before is shrunk to take that out.",
        *(f"{row['part']}: {row['note']}" for _, row in rows[rows["note"] != ""].iterrows()),
    )
    caption = f"The actions that have been done. Rates are {result.words.per}."
    columns = "part date text rate_before rate_after removals_after removals_due verdict"
    return _exhibit(
        result, "actions", rows, columns, f"Actions done: {n.listing(said)}", text, caption
    )


def guarantees(result: MonitoringResult) -> Exhibit | None:
    if not len(rows := result.rows("guarantees")):
        return None
    said = [
        f"{count:,} {verdict}" for verdict, count in sorted(rows["verdict"].value_counts().items())
    ]
    text = (
        "Each verdict goes by the one-sided 90% bounds on the latest year's mean time between "
        "unscheduled removals (MTBUR)."
    )
    columns = "part name removals mtbur mtbur_low mtbur_high guarantee verdict"
    return _exhibit(result, "guarantees", rows, columns, f"Guarantees: {n.listing(said)}", text)


def _rates(result: MonitoringResult, level: str, heading: str, first: str) -> Exhibit | None:
    rows = result.rows("rates")
    rows = rows[(rows["level"] == level) & rows["rate_year"].notna()]
    if rows.empty:
        return None
    calendar, several = result.calendar, result.settings.window > 1
    spans = [f"{calendar.span(len(calendar) - 1)} (latest)"]
    spans += [f"{result.window} (window)"] * several
    spans += [f"{calendar.span(calendar.first_of(1))} (year)"]
    caption = (
        f"Unscheduled removals {result.words.per} in {n.listing(spans)}. MTBUR is the mean time "
        "between them. Its target is the guarantee, or else the estimate."
    )
    window = "rate_window" * several
    columns = f"{first} removals_year rate_latest {window} rate_year mtbur_year mtbur_target"
    rows = rows.sort_values("removals_year", ascending=False, kind="stable")
    return _exhibit(result, "rates", rows, columns, heading, "", caption)


def subsystem_rates(result: MonitoringResult) -> Exhibit | None:
    return _rates(result, "category", "Rates by subsystem", "name")


def part_rates(result: MonitoringResult) -> Exhibit | None:
    return _rates(result, "part", "Rates by part", "name description")
