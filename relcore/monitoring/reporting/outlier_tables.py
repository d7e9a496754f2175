"""The tables of who is out of line, and of removals that did no good."""

from __future__ import annotations

import numpy as np
import pandas as pd

from relcore.monitoring.maths.excess import ratio
from relcore.monitoring.reporting.words import NAME, PART, SUBSYSTEM
from relcore.results import Column, ResultTable
from relcore.tabulate import table

SIGNS = {"repeats": "Repeats", "short_lives": "Short lives", "no_fault_found": "No fault found"}


def outliers_table(found: pd.DataFrame) -> ResultTable:
    columns = {
        "kind": Column("Kind", "text"),
        "name": NAME,
        "category": SUBSYSTEM,
        "part": PART,
        "observed": Column("Removals", "count"),
        "expected": Column("Expected"),
        "ratio": Column("Ratio"),
        "span": Column("Over", "text"),
        "recent_observed": Column("In the year", "count"),
        "recent_expected": Column("Expected in it"),
        "sign": Column("Sign", "text"),
        "last_removed": Column("Last removed", "date"),
        "p": Column("p-value", "probability"),
    }
    found = found.assign(
        ratio=ratio(found["observed"].to_numpy(float), found["expected"].to_numpy(float)),
        part=found["part"].astype(object).fillna(""),
        last_removed=pd.to_datetime(found["last_removed"]),
    )
    return table("Aircraft, bases and serials that are out of line", columns, found)


def troubleshooting_table(found: pd.DataFrame, names: pd.Series, span: str) -> ResultTable:
    """The parts that stand out come first, and then those with the most such removals."""
    signs = [sign for sign in SIGNS if sign in found]
    high = found[[f"{sign}_high" for sign in signs]].to_numpy()
    order = np.lexsort((-found[signs].sum(axis=1), ~high.any(axis=1)))
    found, labels = found.iloc[order], np.array([SIGNS[sign].lower() for sign in signs])
    columns = {
        "part": (PART, found.index),
        "name": (NAME, names[found.index].to_numpy()),
        "work_orders": (Column("Work orders", "count"), found["work_orders"].to_numpy(int)),
    }
    for sign in signs:
        hits, due, trials = (found[sign + end].to_numpy() for end in ("", "_expected", "_of"))
        columns |= {
            sign: (Column(SIGNS[sign], "count"), hits),
            f"{sign}_share": (Column(f"{SIGNS[sign]}, share", "percent"), ratio(hits, trials)),
            f"{sign}_expected": (Column(f"{SIGNS[sign]} by chance"), due),
        }
    stands_out = [", ".join(labels[row]) for row in high[order]]
    columns["stands_out"] = Column("Stands out for", "text"), stands_out
    return table(f"Work orders that suggest poor repair or diagnosis, {span}", columns)
