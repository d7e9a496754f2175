"""The fleet as `components` hands it over, with the register of actions and the guarantees."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.errors import InputError
from relcore.handover import offers
from relcore.handover.fleet import FleetOffer, FleetRecord
from relcore.inputs.reader import Reader, Table
from relcore.inputs.spelling import quoted, squash
from relcore.monitoring.reading.calendar import Calendar
from relcore.monitoring.reading.schemas import ACTIONS, GUARANTEES
from relcore.monitoring.reading.work_orders import WorkOrders, work_orders
from relcore.monitoring.settings import Settings

SCHEMAS = (ACTIONS, GUARANTEES)
DONE, PLANNED, CANCELLED = "done", "planned", "cancelled"

_LOG_COLUMNS = ("aircraft", "base", "serial", "scheduled", "age")
_STAGES = {
    DONE: "done closed complete completed implemented embodied fitted verified monitoring",
    PLANNED: "planned proposed approved open pending inprogress inwork onhold deferred",
    CANCELLED: "cancelled canceled rejected withdrawn dropped",
}


@dataclass(frozen=True)
class WatchedFleet:
    offer: FleetOffer
    record: FleetRecord
    calendar: Calendar
    orders: WorkOrders | None
    """None without a removal log."""
    actions: pd.DataFrame | None
    """In order of date, with `part_index` and `stage`, which is done, planned or cancelled."""
    guarantees: np.ndarray
    """By part; NaN where there is none."""


def load(settings: Settings, reader: Reader) -> WatchedFleet | None:
    """The fleet to watch, or None after a problem has been reported."""
    if (offer := offers(reader.assessment, "monitoring").get("components")) is None:
        message = "Monitoring reads the tables of `components`, and there is no such section."
        reader.refuse("monitoring", message, "Add one, with `parts`, `flying` and `removals`.")
        return None
    register = reader.table(settings.actions, ACTIONS) if settings.actions else None
    promised = reader.table(settings.guarantees, GUARANTEES) if settings.guarantees else None
    try:
        record = offer.record(_LOG_COLUMNS)
    except InputError as error:
        for problem in error.problems:
            reader.add(problem)
        return None
    reader.borrowed += filter(None, [record.log_table])
    for warning in record.warnings:
        reader.caution(warning.text, warning.serious)
    parts, calendar = record.parts.index, Calendar.of(record, reader.assessment)
    for table in filter(None, (register, promised)):
        table.match("part", parts, "the parts table")
    if reader.failed:
        return None
    guarantees = np.full(len(parts), np.nan)
    if promised:
        guarantees[parts.get_indexer(promised.frame["part"])] = promised.frame["guarantee"]
    actions = _actions(register, parts, calendar) if register else None
    orders = work_orders(record, calendar, settings, reader)
    return WatchedFleet(offer, record, calendar, orders, actions, guarantees)


def _actions(register: Table, parts: pd.Index, calendar: Calendar) -> pd.DataFrame:
    rows = register.frame
    words = {word: stage for stage, words in _STAGES.items() for word in words.split()}
    stage = rows["status"].map(lambda text: words.get(squash(text)), na_action="ignore")
    if (unknown := rows["status"].notna() & stage.isna()).any():
        register.warn(
            unknown,
            f"the status {quoted(rows['status'][unknown].unique())} is not done, planned or "
            "cancelled, so the date decides. Say which with `values: {status: {THIS: done}}`.",
        )
    later = np.zeros(len(rows), bool)
    if calendar.today:
        later = rows["date"] > pd.Timestamp(calendar.today)
    # One register serves every edition, so what was done after the report's date is still to come.
    ahead = (stage == PLANNED) | later
    stage = np.where(stage == CANCELLED, CANCELLED, np.where(ahead, PLANNED, DONE))
    register.warn(
        (stage == PLANNED) & ~later,
        "this action is still open after its date, so it is taken as planned, from the report's "
        "date. If the fleet has the fix, set its status to done.",
    )
    register.warn(
        (stage == PLANNED) & rows["rate_factor"].isna(),
        "this planned action has no `rate_factor`, so it has no saving and is not in the budget.",
    )
    register.refuse(
        rows["rate_factor"] > 2,
        "rate_factor",
        lambda row: f"A factor of {row['rate_factor']:g} would multiply the removals by that much.",
        "Give the rate after over the rate before: 0.4 for a cut of 60%.",
    )
    rows = rows.assign(stage=stage, part_index=parts.get_indexer(rows["part"]))
    return rows.sort_values("date", kind="stable").reset_index(drop=True)
