"""The rows and columns of the result tables that the chapter shows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from relcore import tabulate
from relcore.components.reporting.result import ComponentsResult
from relcore.results import ResultTable

__all__ = [
    "budget_columns",
    "filled",
    "likeliest",
    "part_columns",
    "parts",
    "purchases",
    "repriced",
    "subsystem_columns",
]


def budget_columns(result: ComponentsResult) -> list[str]:
    factors = result.tables["budget"].frame["rate_factor"]
    moving = ["rate_factor"] if (factors - 1).abs().max() >= 0.0005 else []
    removals = ["year", "hours", *moving, "removals_p50", "removals_p80"]
    return removals + (["cost_mean", "cost_p50", "cost_p80"] if result.words.priced else [])


def subsystem_columns(result: ComponentsResult) -> list[str]:
    """The first five years, which fit a page, and the total."""
    names = list(result.tables["budget_subsystems"].frame)
    return [*names[:-2][:6], *names[-2:]]


def purchases(result: ComponentsResult) -> ResultTable:
    """The rows of the spares list that buy something, dearest first."""
    table = result.tables["spares"]
    frame = table.frame[table.frame["buy"] > 0].sort_values("spend", ascending=False, kind="stable")
    return replace(table, frame=frame)


def likeliest(result: ComponentsResult) -> ResultTable:
    """The forecast, from the part that should fail most often."""
    table = result.tables["forecast"]
    return replace(
        table, frame=table.frame.sort_values("failures_mean", ascending=False, kind="stable")
    )


def part_columns(result: ComponentsResult) -> list[str]:
    ledger = result.model.ledger
    optional = {
        "name": (ledger.parts["name"] != "").any(),
        "lot": len(ledger.lots) > 1,
        "failures": True,
        "mtbf_classical": len(ledger.lots) == 1,
    }
    last = "cost_per_hour" if ledger.priced else "mtbf_estimate"
    shown = [name for name, present in optional.items() if present]
    columns = ["part", *shown, "mtbf_median", "mtbf_low", "mtbf_high", last, "status"]
    return filled(result.tables["parts"], among=columns)


def parts(result: ComponentsResult) -> ResultTable:
    """The parts, with no cost shown for one that is not fitted."""
    table = result.tables["parts"]
    cost = table.frame["cost_per_hour"].where(table.frame["status"] == "")
    return replace(table, frame=table.frame.assign(cost_per_hour=cost))


def repriced(result: ComponentsResult) -> ResultTable:
    """The parts with invoices, from the one whose listed cost misleads most."""
    table = result.tables["invoices"]
    frame = table.frame[table.frame["invoices"] > 0]
    error = (frame["cost"] - frame["listed_cost"].fillna(0)).abs() * frame["invoices"]
    return replace(table, frame=frame.loc[error.sort_values(ascending=False, kind="stable").index])


def filled(table: ResultTable, *, among: Sequence[str] = (), without: str = "") -> list[str]:
    """A table's columns, less those that are empty throughout."""
    return [name for name in tabulate.filled(table, among) if name != without]
