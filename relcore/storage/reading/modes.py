"""Failure modes: the records as each mode sees them."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from relcore.display import numbers
from relcore.inputs.spelling import fold
from relcore.storage.maths.terms import AGE
from relcore.storage.reading.lots import LOT_NAME
from relcore.storage.settings import Settings

if TYPE_CHECKING:
    from relcore.inputs.reader import Reader, Table

TESTED, FAILED = "tested:", "failed:"
"""Followed by a mode's name, these head its counts. No term can have such a name."""
UNASSIGNED, OTHERS, ROUND = "Unassigned", "Other modes", "Round"
MOST_MODES = 8


def with_modes(
    table: Table,
    records: pd.DataFrame,
    inventory: Table | None,
    reader: Reader,
    settings: Settings,
    covariates: Sequence[str],
) -> pd.DataFrame:
    """The records of whole units, with the tests and failures of each mode beside them."""
    named, layout = table.frame["mode"].reindex(records.index).astype(object), settings.mode_rows
    if not table.has("mode"):
        if not _merge_subsystems(records, inventory, reader):
            remedy = "Add a mode column, map its header under `columns:`, or take this setting out."
            reader.refuse("storage.by_mode", "The records have no column of failure modes.", remedy)
            return records
        named, records, layout = records["product"], records.assign(product=ROUND), "tests"
    occasion = ["product", "serial", "test_date", AGE, LOT_NAME, *covariates]
    groups = records.groupby(occasion, dropna=False).ngroup()
    if layout == "auto" and _names_subsystems(records, named, groups):
        layout = "tests"
        reader.caution(
            "Each row of the storage records is read as tests of one subsystem, since passes name "
            "one too. If `mode` is only the cause of failure, set `mode_rows` to failures.",
            serious=True,
        )
    if layout == "tests":
        found = _from_subsystems(table, records, named, groups)
    else:
        found = _from_causes(table, records, named, settings.refurbish)
    modes = modes_of(found)
    for mode in settings.refurbish:
        if mode not in modes and not reader.failed:
            remedy = f"Use one of: {numbers.listing(modes, 10)}." if modes else "Take it out."
            message = f"'{mode}' is not a mode that has failed in the records."
            reader.refuse("storage.refurbish", message, remedy)
    return found


def _merge_subsystems(records: pd.DataFrame, inventory: Table | None, reader: Reader) -> bool:
    """Where every product has the same inventory, make it that of one round, and say so."""
    names = sorted(records["product"].unique())
    if inventory is None or len(names) < 2 or set(inventory.frame["product"]) != set(names):
        return False
    rows = inventory.frame
    alike = rows.groupby([c for c in rows if c not in ("product", "unit_cost")], dropna=False)
    if not ((alike.size() == len(names)) & (alike["product"].nunique() == len(names))).all():
        return False
    costs = alike["unit_cost"].transform(lambda each: each.sum(skipna=False))
    inventory.leave_out(rows["product"] != names[0], "another subsystem of the same rounds")
    inventory.frame = inventory.frame.assign(product=np.nan, unit_cost=costs)
    reader.caution(
        f"{numbers.listing(names)} are taken as the subsystems of one round, since they have the "
        "same inventory and the records have no mode column."
    )
    return True


def _names_subsystems(records: pd.DataFrame, named: pd.Series, groups: pd.Series) -> bool:
    """Whether every row names a mode, and passes do so beyond what a row of counts explains."""
    if named.isna().any() or named.nunique() < 2:
        return False
    if not (records["tested"] > records["failed"]).groupby(named).any().all():
        return False
    together = (named.groupby(groups).nunique() > 1).all()
    return bool(together or (records["failed"] == 0).any())


def _from_subsystems(
    table: Table, records: pd.DataFrame, named: pd.Series, groups: pd.Series
) -> pd.DataFrame:
    """One row for each occasion. Its whole-unit counts are those that independence would give."""
    table.refuse(named.isna(), "mode", "The row names no subsystem.", "Name the one tested.")
    tested, failed = (
        records[c].groupby([groups, named]).sum().unstack() for c in ("tested", "failed")
    )
    rows = records.groupby(groups).head(1)
    rows = rows.set_axis(groups[rows.index]).loc[tested.index]
    lacking = (tested.isna() & tested.notna().groupby(rows["product"]).transform("any")).any(axis=1)
    table.refuse(
        groups.isin(lacking.index[lacking]),
        "mode",
        "The row counts tests of one subsystem, but not every other has a row for the same age.",
        "Give each subsystem a row. If the mode is the cause of failure, leave it empty on passes "
        "or set storage.mode_rows to failures.",
    )
    units = tested.min(axis=1)
    rows = rows.assign(
        tested=units, failed=(units * (1 - (1 - failed / tested).prod(axis=1))).round()
    )
    counts = [tested.T.fillna(units).T.add_prefix(TESTED), failed.fillna(0).add_prefix(FAILED)]
    return pd.concat([rows, *counts], axis=1).reset_index(drop=True)


def _from_causes(
    table: Table, records: pd.DataFrame, named: pd.Series, kept: Collection[str]
) -> pd.DataFrame:
    """A unit that one mode has failed counts as half a pass for the rest, which it may hide.

    It is a whole pass if the records ever list several modes, or if the unit went back to store.
    """
    failing = records["failed"] > 0
    table.warn(
        failing & named.isna() & records["product"].isin(records["product"][named.notna()]),
        f"these failures name no mode. They are fitted as a mode of their own, '{UNASSIGNED}'.",
    )
    causes = named[failing].fillna(UNASSIGNED).str.split(";").explode().str.strip()
    causes = causes[(causes != "") | ~causes.index.duplicated(keep=False)]
    causes = causes.mask((causes == "").groupby(level=0).transform("all"), UNASSIGNED)
    usual = {fold(name): name for name in [*sorted(causes.unique(), reverse=True), *kept]}
    causes = causes.map(lambda name: usual[fold(name)])
    totals = records["failed"][causes.index].groupby(causes.to_numpy()).sum()
    if len(totals) > MOST_MODES:
        common = totals.sort_values(ascending=False, kind="stable").index[: MOST_MODES - 1]
        causes = causes.where(causes.isin([*common, *kept]), OTHERS)
    several = records["product"].isin(records["product"][causes.index[causes.index.duplicated()]])
    returned = records[AGE] < records.groupby(["product", "serial"])[AGE].transform("max")
    hidden = records["failed"] / 2 * ~(several | returned)
    counts = {}
    for mode in sorted(causes.unique()):
        own = records.index.isin(causes.index[causes == mode])
        counts[TESTED + mode] = records["tested"] - hidden * ~own
        counts[FAILED + mode] = records["failed"] * own
    return records.assign(**counts)


def modes_of(records: pd.DataFrame) -> list[str]:
    """The modes that have failed in these records; none if no failure names one."""
    modes = [c.removeprefix(FAILED) for c in records if c.startswith(FAILED) and records[c].any()]
    return [] if modes == [UNASSIGNED] else modes


def as_seen_by(mode: str, records: pd.DataFrame, accumulating: Sequence[str]) -> pd.DataFrame:
    """One mode's tests. After each of its failures, a unit is a new one with an age of zero."""
    rows = records.assign(tested=records[TESTED + mode], failed=records[FAILED + mode])
    rows = rows.sort_values(AGE)
    unit = [rows["product"], rows["serial"]]
    life = (rows["failed"].groupby(unit).cumsum() - rows["failed"]).fillna(0)
    if not life.any():
        return rows
    for name in (AGE, *accumulating):
        start = rows[name].where(rows["failed"] > 0).groupby(unit).shift().groupby(unit).ffill()
        rows[name] = (rows[name] - start.fillna(0)).clip(lower=0)
    return rows.assign(serial=rows["serial"] + "\n" + life.astype(str))
