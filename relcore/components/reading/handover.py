"""The fleet's record in the form in which other methods receive it."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np
import pandas as pd

from relcore.components.reading.ledger import make_ledger
from relcore.components.reading.records import Fleet, LogRows, counted_mask, positions
from relcore.components.reading.work_orders import FURTHER
from relcore.components.settings import Settings
from relcore.handover.fleet import FleetRecord
from relcore.inputs.reader import Reader
from relcore.inputs.spelling import quote

_PARTS = ["name", "category", "quantity", "cost", "price", "mtbf_estimate", "turnaround_days"]


def fleet_record(
    fleet: Fleet, settings: Settings, reader: Reader, asked: Collection[str]
) -> FleetRecord:
    ledger, rows = make_ledger(fleet, settings, "reliability"), fleet.rows
    replaces = [settings.changeovers.get(part, "") for part in fleet.parts.index]
    removals = ledger.failures.sum(axis=1)
    unscheduled, log, flying, headers = removals.copy(), None, None, []
    if rows:
        flying = rows.flying[["position", "aircraft", "base", "hours"]]
        log = _log(rows, fleet.parts.index, settings)
        planned = log[log["scheduled"] & log["counted"]]
        np.subtract.at(unscheduled, (planned["position"], planned["part_index"]), planned["count"])
        headers = [
            quote(origin.headers[name])
            for origin in rows.log_table.origins
            for name in asked
            if name in origin.headers
        ]
    marks = [*headers, *(f"{{{name}: " for name in asked)]
    parts = fleet.parts[_PARTS].assign(fitted=ledger.fitted, replaces=replaces)
    if settings.spares and settings.spares.turnaround_days is not None:
        parts = parts.fillna({"turnaround_days": settings.spares.turnaround_days})
    return FleetRecord(
        parts=parts,
        periods=tuple(period for period in fleet.records if period),
        exposure=ledger.exposure.sum(axis=1),
        removals=removals,
        unscheduled=unscheduled,
        hours=ledger.fleet_hours,
        unit=fleet.unit,
        log=log,
        flying=flying,
        log_columns=frozenset(c for c in ("reason", *asked) if rows and rows.log_table.has(c)),
        flying_columns=frozenset(
            c for c in ("aircraft", "base") if rows and rows.flying_table.has(c)
        ),
        log_table=rows.log_table if rows else None,
        flying_table=rows.flying_table if rows else None,
        periods_per_year=settings.periods_per_year,
        inputs=reader.inputs,
        rows_left_out=reader.rows_left_out,
        warnings=tuple(w for w in reader.warnings if any(mark in w.text for mark in marks)),
    )


def _log(rows: LogRows, parts: pd.Index, settings: Settings) -> pd.DataFrame:
    log = rows.removals.sort_values("date", kind="stable")
    counted = counted_mask(log["reason"], settings.ruled_out("reliability")) & ~log["conversion"]
    log = log[["part", "date", "position", "count", "reason", *FURTHER]]
    log = log.assign(part_index=positions(log["part"], parts), counted=counted)
    keys = ["position", "aircraft"]
    homes = rows.flying.dropna(subset=["aircraft", "base"])
    if len(homes) and log["base"].isna().any() and log["aircraft"].notna().any():
        homes = homes.sort_values("hours", kind="stable").drop_duplicates(keys, keep="last")
        home = log[keys].join(homes.set_index(keys)["base"], on=keys)["base"]
        log["base"] = log["base"].where(log["base"].notna(), home)
    return log
