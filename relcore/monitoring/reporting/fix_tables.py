"""The tables of what fixes are worth, and of whether they worked."""

from __future__ import annotations

import pandas as pd

from relcore.monitoring.maths.watch import PER
from relcore.monitoring.reporting.words import NAME, PART, MonitoringWords
from relcore.results import Column, ResultTable
from relcore.tabulate import ranged, table

_AVOIDED = Column("Removals avoided a year")


def _terms(words: MonitoringWords) -> dict[str, Column]:
    return {
        "yearly_exposure": Column(f"Unit {words.hours} a year", "count"),
        "removal_cost": words.amount("Cost of a removal"),
    }


def opportunities_table(
    found: pd.DataFrame, names: pd.Series, actions: pd.DataFrame | None, words: MonitoringWords
) -> ResultTable:
    columns = {
        "part": PART,
        "name": NAME,
        "rate": Column("Rate"),
        "target_rate": Column("Estimate"),
        **ranged("yearly_saving", words.amount("Yearly saving")),
        "removals_avoided": _AVOIDED,
        "chance_above": Column("Chance that it misses its estimate", "percent"),
        "cost_rank": Column("Rank by cost", "count"),
        "action": Column("Action", "text"),
        "removals": Column("Recent removals", "count"),
        "exposure": Column(f"Recent unit {words.hours}", "count"),
        "shape": Column("Gamma shape of the rate"),
        **_terms(words),
    }
    latest = {}
    if actions is not None:
        state = actions["verdict"].where(actions["stage"] == "done", actions["stage"])
        latest = dict(zip(actions["part"], state, strict=True))
    found = found.assign(
        part=found.index,
        name=names[found.index],
        rate=PER * found["rate"],
        target_rate=PER * found["target"],
        removal_cost=found["cost"],
        cost_rank=found["yearly_cost"].rank(method="min", ascending=False),
        action=[latest.get(part, "") for part in found.index],
    )
    title = f"The yearly saving if each part met its estimate, with rates {words.per}"
    return table(title, columns, found if len(found) else [])


def actions_table(found: pd.DataFrame, words: MonitoringWords) -> ResultTable:
    columns = {
        "part": PART,
        "name": NAME,
        "date": Column("Date", "date"),
        "text": Column("Action", "text"),
        "owner": Column("Owner", "text"),
        "status": Column("Status", "text"),
        "stage": Column("Taken as", "text"),
        "rate_before": Column("Rate before"),
        "rate_before_observed": Column("Rate before, unshrunk"),
        "rate_after": Column("Rate after"),
        "removals_after": Column("Removals since", "count"),
        "removals_due": Column("At the old rate"),
        "rate_factor": Column("Promised factor"),
        **ranged("factor", Column("Factor")),
        "verdict": Column("Verdict", "text"),
        "cost": words.amount("Cost"),
        **ranged("yearly_saving", words.amount("Yearly saving")),
        "basis": Column("The saving is", "text"),
        "removals_avoided": _AVOIDED,
        "spares_avoided": Column("Spares avoided", "count"),
        "spares_value": words.amount("Their price"),
        "payback_years": Column("Payback", unit="years"),
        **_terms(words),
        "note": Column("Note", "text"),
    }
    rates = {name: PER * found[name] for name in columns if name.startswith(("rate_b", "rate_a"))}
    texts = found[[name for name, column in columns.items() if column.kind == "text"]]
    title = f"The register of actions, with rates {words.per}"
    return table(title, columns, found.assign(**rates, **texts.astype(object).fillna("")))


def budget_table(found: pd.DataFrame, words: MonitoringWords) -> ResultTable:
    columns = {
        "year": (Column("Year", "text"), found["year"]),
        "removals_without": (Column("Removals without", "count"), found["removals_mean"]),
        "removals_with": (Column("Removals with", "count"), found["removals_mean_with"]),
    }
    if "cost_mean" in found:
        saving = found["cost_mean"] - found["cost_mean_with"]
        columns |= {
            "cost_without": (words.amount("Without actions"), found["cost_mean"]),
            "cost_with": (words.amount("With actions"), found["cost_mean_with"]),
            "saving": (words.amount("Saving"), saving),
            "action_cost": (words.amount("Cost of actions"), found["outlay"]),
            "net_saving": (words.amount("Net saving"), saving - found["outlay"]),
            "p80_without": (words.amount("80th percentile without"), found["cost_p80"]),
            "p80_with": (words.amount("80th percentile with"), found["cost_p80_with"]),
        }
    return table("The budget for removals, with and without the planned actions", columns)
