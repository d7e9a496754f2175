"""Running totals of the fleet's hours, whose first readings may hold time before the log began."""

from __future__ import annotations

import pandas as pd

from relcore.components.reading import usage
from relcore.components.settings import Settings
from relcore.inputs.periods import Period
from relcore.inputs.reader import Table

OUTSIZED = 2
"""A first reading is doubted if it is over this many times the greatest rise of any total."""


def own_hours(
    flying: Table, log: Table, rows: pd.DataFrame, first: Period | None, settings: Settings
) -> pd.DataFrame:
    """The rows with each period's own hours."""
    # An aircraft's running total goes with it when it is upgraded to a later lot.
    by = "aircraft" if flying.has("aircraft") else "lot"
    if flying.has("base"):
        flying.refuse(
            rows.duplicated([by, "position"]) & rows["base"].notna() & (by == "aircraft"),
            "base",
            "The aircraft has two running totals in this period.",
            "Keep the later one, or give each period's own hours.",
        )
        if by == "lot" and rows.duplicated([by, "position"]).any():
            by, rows = "place", rows.assign(place=rows["lot"] + " " + rows["base"].fillna(""))
    rows = usage.differenced(flying, rows, [by], ["hours"])
    opens = ~rows.duplicated(by)
    rise = rows["hours"][~opens].max()
    outsized = opens & (rows["hours"] > OUTSIZED * rise) & (rise > 0)
    if by != "aircraft":
        # A lot that comes later is new, where an aircraft may have been transferred in.
        outsized &= rows["position"] == 0
    if settings.opening_balance is None:
        flying.refuse(
            outsized,
            "hours",
            "This first running total is far more than any later period adds, so it may hold "
            "hours from before the removal log began.",
            "If it does, set `opening_balance: true`. If the log covers them, set it to false.",
        )
    if not (settings.opening_balance and first and first.end):
        return rows
    log.leave_out(
        log.frame["date"] <= pd.Timestamp(first.end), f"up to {first}, the opening balance"
    )
    flying.warn(
        outsized & (rows["position"] > 0),
        "these join with hours already run, so none are counted for their first period.",
    )
    return rows.assign(hours=rows["hours"].mask(outsized | (rows["position"] == 0), 0.0))
