"""The log's unscheduled removals, each placed against the hours of its aircraft or base."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.handover.fleet import FleetRecord
from relcore.inputs.reader import Reader
from relcore.inputs.spelling import counted, loosely, quoted, squash
from relcore.monitoring.reading.calendar import Calendar
from relcore.monitoring.settings import Settings

YEARS_WATCHED = 3
_NO_SERIAL = {"", "na", "none", "nil", "nsn", "ns", "unk", "unknown", "tbd", "tba", "various"}
_NO_SERIAL |= {"noserial", "notserialised", "notserialized", "notrecorded", "missing", "null"}
_AT_HOME = 0.8


@dataclass(frozen=True)
class WorkOrders:
    log: pd.DataFrame
    """The unscheduled removals of the last three years that count, or had no fault found.

    It adds `no_fault` and `row`, which is a position in `flying`, or −1."""
    flying: pd.DataFrame | None
    """`position`, `aircraft`, `base` and `hours`, with names as codes; None if neither is known."""
    names: dict[str, pd.Index]
    """What the codes stand for, for those of `aircraft` and `base` that can be compared."""
    has: frozenset[str]
    """The log's columns that hold something."""
    homes_inferred: bool


def work_orders(
    record: FleetRecord, calendar: Calendar, settings: Settings, reader: Reader
) -> WorkOrders | None:
    if (log := record.log) is None or record.flying is None:
        return None
    first = calendar.first_of(YEARS_WATCHED)
    log = log[~log["scheduled"] & (log["position"] >= first) & (log["count"] > 0)]
    words, reasons = set(map(squash, settings.no_fault_found)), log["reason"].dropna().unique()
    no_fault = log["reason"].isin([reason for reason in reasons if squash(reason) in words])
    if settings.stated("no_fault_found") and words and not no_fault.any():
        reader.caution(
            f"No removal has the reason {quoted(settings.no_fault_found, last='or')}. "
            "Check `no_fault_found` against the log's own words."
        )
    log = log.assign(no_fault=no_fault, serial=_serials(log["serial"], reader))
    log = log[log["counted"] | no_fault]
    has = {name for name in ("aircraft", "base", "serial", "age") if log[name].notna().any()}

    flying = record.flying[(record.flying["position"] >= first) & (record.flying["hours"] > 0)]
    by_aircraft = "aircraft" in has and flying["aircraft"].notna().any()
    inferred = by_aircraft and "base" in has and flying["base"].isna().all()
    if inferred:
        flying = flying.assign(base=flying["aircraft"].map(_homes(log)))
    kinds = ["aircraft"] * int(by_aircraft)
    kinds += ["base"] * int((by_aircraft or "base" in has) and flying["base"].nunique() > 1)
    if not kinds:
        return WorkOrders(log.assign(row=-1), None, {}, frozenset(has), False)
    flying = flying.dropna(subset=kinds[:1]).fillna({"base": ""})
    flying = flying.groupby(["position", *kinds], as_index=False)["hours"].sum()
    log = log.assign(row=_rows(log, flying, kinds))
    _name_the_unplaced(log[log["counted"]], record, kinds[0], reader)
    names: dict[str, pd.Index] = {}
    for kind in ("aircraft", "base"):
        if kind in kinds:
            flying[kind], names[kind] = pd.factorize(flying[kind], sort=True)
        else:
            flying[kind] = -1
    return WorkOrders(log, flying, names, frozenset(has), inferred and "base" in kinds)


def _serials(serials: pd.Series, reader: Reader) -> pd.Series:
    """Serials that differ only in case are one, and a word such as "unknown" is none."""
    codes, written = pd.factorize(serials)
    spelling: dict[str, str] = {}
    meant = [spelling.setdefault(loosely(name), name) for name in written]
    stand_ins = {name for name in spelling.values() if squash(name).strip("0x") in _NO_SERIAL}
    if stand_ins:
        reader.caution(f"The serial {quoted(sorted(stand_ins))} is taken to mean none was noted.")
    known = [np.nan if name in stand_ins else name for name in meant]
    return pd.Series(np.array([*known, np.nan], object)[codes], serials.index, dtype=object)


def _homes(log: pd.DataFrame) -> pd.Series:
    """Each aircraft's base, if the log shows that aircraft keep to one."""
    counts = log.groupby(["aircraft", "base"]).size().sort_values(kind="stable").reset_index()
    homes = counts.drop_duplicates("aircraft", keep="last").set_index("aircraft")
    return homes["base"] if homes[0].sum() >= _AT_HOME * counts[0].sum() else homes["base"][:0]


def _rows(log: pd.DataFrame, flying: pd.DataFrame, kinds: list[str]) -> np.ndarray:
    """A removal away from the aircraft's bases goes to the one from which it flew most."""
    rows = np.full(len(log), -1)
    by_hours = flying.sort_values("hours", kind="stable")
    for keys in dict.fromkeys([("position", kinds[0]), ("position", *kinds)]):
        own = by_hours.drop_duplicates(list(keys), keep="last").reset_index().set_index(list(keys))
        found = log[list(keys)].join(own["index"], on=list(keys))["index"]
        rows = np.where(found.notna(), found, rows).astype(np.intp)
    return rows


def _name_the_unplaced(log: pd.DataFrame, record: FleetRecord, kind: str, reader: Reader) -> None:
    assert record.flying is not None and record.log_table is not None
    lost = log[log["row"] < 0]
    listed = lost[kind].isin(record.flying[kind].dropna().unique())
    for rows, why in (
        (lost[lost[kind].notna() & ~listed], "The flying table does not have the {kind} {names}"),
        (lost[listed], "There are removals in periods with no hours for the {kind} {names}"),
        (lost[lost[kind].isna()], "Some work orders name no {kind}"),
    ):
        if len(rows):
            names = quoted(rows[kind].value_counts().index, most=20)
            reader.caution(
                f"{why.format(kind=kind, names=names)}. The rates count "
                f"{counted(int(rows['count'].sum()), 'such removal')}, and the comparison of "
                f"{'bases' if kind == 'base' else kind} does not. The first is at "
                f"{record.log_table.place(rows.index[0])}."
            )
