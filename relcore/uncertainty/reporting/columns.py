"""The heading and format of each column that the method's tables have."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from relcore.results import Column, ResultTable
from relcore.tabulate import table

COLUMNS = {
    "block": Column("Block", "text"),
    "label": Column("Description", "text"),
    "driver": Column("Block or group", "text"),
    "blocks": Column("Blocks", "count"),
    "quantity": Column("Given as", "text"),
    "source": Column("Class of source", "text"),
    "data_now": Column("Its data now", "text"),
    "better_data": Column("With data from", "text"),
    "pedigree": Column("Source of the data", "text"),
    "environment": Column("Data's environment", "text"),
    "group": Column("Group", "text"),
    "median": Column("Median", "probability"),
    "mean": Column("Mean", "probability"),
    "p05": Column("5th percentile", "probability"),
    "p95": Column("95th percentile", "probability"),
    "error_factor": Column("Error factor"),
    "stated_error_factor": Column("Source's error factor"),
    "prior_mean": Column("Mean before", "probability"),
    "prior_error_factor": Column("Error factor before"),
    "rate_factor": Column("Conversion factor"),
    "mission_hours": Column("Time at risk", unit="hours"),
    "probability": Column("Probability", "probability"),
    "exposure": Column("Hours or demands", "count"),
    "failures": Column("Failures", "count"),
    "conflict_p": Column("Agreement with source", "probability"),
    "share": Column("Share of variance", "percent"),
    "p05_ratio": Column("Lower bound if known", unit="ratio"),
    "p95_ratio": Column("Upper bound if known", unit="ratio"),
    "event": Column("Event", "text"),
    "birnbaum": Column("Birnbaum", "probability"),
    "fussell_vesely": Column("Fussell-Vesely", "percent"),
    "risk_achievement_worth": Column("Risk achievement worth"),
    "risk_reduction_worth": Column("Risk reduction worth"),
    "events": Column("Failures that together fail the system", "text"),
    "order": Column("Events", "count"),
    "fraction": Column("Of the point estimate", "percent"),
    "figure": Column("Figure", "text"),
    "value": Column("Value", "probability"),
    "step": Column("Step", "count"),
    "rerun": Column("Case", "text"),
    "requirement_chance": Column("Chance of meeting the requirement", "percent"),
    "one_in": Column("One in"),
    "point": Column("Point estimate", "probability"),
    "end_state": Column("End state", "text"),
    "in_headline": Column("In the headline", "flag"),
    "initiating_event": Column("Initiating event", "text"),
    "path": Column("Path", "text"),
    "phase": Column("Phase", "text"),
    "hours": Column("Hours"),
    "of_risk": Column("Share of the risk", "percent"),
    "cumulative": Column("Failed by its end", "probability"),
    "subsystem": Column("Subsystem", "text"),
    "alone": Column("Risk by itself", "probability"),
    "without": Column("Risk without it", "probability"),
    "years": Column("Years from now"),
    "date": Column("Date", "date"),
    "reliability": Column("Mission reliability", "percent"),
    "reliability_low": Column("Low", "percent"),
    "reliability_high": Column("High", "percent"),
    "reliability_bound": Column("Lower bound", "percent"),
    "verdict": Column("Verdict", "text"),
    "method": Column("Method", "text"),
    "item": Column("Item", "text"),
    "part": Column("Part", "text"),
    "product": Column("Product", "text"),
    "linked_to": Column("Linked to", "text"),
    "evidence": Column("Evidence", "text"),
    "level": Column("Level", "probability"),
    "weight": Column("Weight", "percent"),
    "weight_after": Column("Weight after the record", "percent"),
}


def from_rows(
    title: str, names: str | Sequence[str], rows: Iterable[Sequence[Any]], **own: Column
) -> ResultTable:
    """A table of the named columns. One that ends in "_error" is another's Monte Carlo error."""
    names = names.split() if isinstance(names, str) else names
    columns, known = {}, COLUMNS | own
    for name in names:
        if (column := known.get(name)) is None:
            of = known[name.removesuffix("_error")]
            only = name == "share_error" or sum(x.endswith("_error") for x in names) == 1
            label = "Monte Carlo error" if only else f"{of.label}: Monte Carlo error"
            column = Column(label, of.kind)
        columns[name] = column
    return table(title, columns, pd.DataFrame(list(rows), columns=names))
