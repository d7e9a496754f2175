"""The inventory, cross-checked and tied to each unit's last test."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from relcore.display import numbers
from relcore.inputs.spelling import fold, quote, squash
from relcore.storage.maths.history import LOT, StoredUnits, is_category
from relcore.storage.maths.terms import AGE
from relcore.storage.reading.lots import LOT_NAME, stored_lots
from relcore.storage.reading.records import UNNAMED, age_between
from relcore.storage.settings import Settings

if TYPE_CHECKING:
    from relcore.inputs.reader import Reader, Table

KEY = "storage.inventory"
_RUNS = re.compile(r"\d+|[^\W\d_]+")


def clean_inventory(
    table: Table, reader: Reader, settings: Settings, records: pd.DataFrame, products: Sequence[str]
) -> pd.DataFrame | None:
    """The rows, with product, age, quantity, unit_cost and the age at any last pass date."""
    as_of = reader.assessment.date
    named = table.frame["product"].notna().any()
    dated = table.frame[["delivery_date", "last_pass_date"]].notna().any(axis=None)
    if not table.has(AGE) and not table.has("delivery_date"):
        reader.refuse(KEY, "The inventory gives no ages.", "Add a delivery_date or age column.")
    elif dated and as_of is None:
        reader.refuse(KEY, "The inventory has dates, but the report has none.", "Set as_of.")
    elif not named and len(products) > 1:
        reader.refuse(
            KEY,
            f"The inventory does not say which units are {numbers.listing(products)}.",
            "Add a product column.",
        )
    else:
        if named:
            table.refuse(
                table.frame["product"].isna(), "product", "The product is empty.", "Name it."
            )
            if list(products) != [UNNAMED] or table.frame["product"].nunique() > 1:
                table.match("product", products, where="the records or storage.predecessors")
        return _rows(table, settings, records, products, pd.Timestamp(as_of))
    return None


def _rows(
    table: Table,
    settings: Settings,
    records: pd.DataFrame,
    products: Sequence[str],
    as_of: pd.Timestamp,
) -> pd.DataFrame:
    if table.frame["delivery_date"].notna().any():
        later = table.frame["delivery_date"].dt.normalize() > as_of
        table.leave_out(later, f"delivered after {as_of.date()}, the report's date")
    table.leave_out(table.frame["quantity"] == 0, "the quantity is zero")
    rows = table.frame.copy()
    if len(products) == 1:
        rows["product"] = products[0]
    since_delivery = age_between(rows["delivery_date"], as_of, settings.age_unit)
    rows[AGE] = since_delivery.clip(lower=0).fillna(rows[AGE])
    column = "delivery_date" if table.has("delivery_date") else AGE
    table.refuse(rows[AGE].isna(), column, "The units have no age.", "Fill it in.")
    if table.has("quantity"):
        unknown = rows["quantity"].isna() & rows["serial"].isna()
        table.refuse(unknown, "quantity", "The quantity is empty.", "Write 1 for a single unit.")
    rows["quantity"] = rows["quantity"].fillna(1.0)
    rows["unit_cost"] = rows["unit_cost"].fillna(
        rows["product"].map(settings.unit_cost_of).astype(float)
    )
    priced = rows["unit_cost"].notna()
    table.refuse(
        ~priced & rows["product"].isin(rows["product"][priced]),
        "unit_cost",
        "The cost is empty, though other units of this product have one.",
        "Fill it in, or set storage.unit_cost.",
    )
    since_pass = age_between(rows["last_pass_date"], as_of, settings.age_unit)
    table.refuse(
        since_pass > rows[AGE] + 1e-9,
        "last_pass_date",
        "The last pass is before the delivery.",
        "Correct one of the two.",
    )
    table.warn(since_pass < 0, "the last pass is after the report's date, and is not used.")
    rows["last_pass_date"] = (rows[AGE] - since_pass.where(since_pass >= 0)).clip(lower=0)
    last = _last_tests(rows, records)
    _check_serials(table, rows, last)
    _refuse_near_serials(table, rows, last, records)
    rows[LOT_NAME] = stored_lots(table, rows, last, records) if settings.lot_effects else None
    return rows


def _last_tests(rows: pd.DataFrame, records: pd.DataFrame) -> pd.DataFrame:
    """The latest record of each row's serial, or missing values."""
    unit = ["product", "serial"]
    wanted = records["product"].isin(rows["product"][rows["serial"].notna()].unique())
    latest = records[wanted & records["serial"].notna()].sort_values(AGE)
    latest = latest.assign(
        serial=_folded(latest["serial"]), product=latest["product"].astype(object)
    )
    latest = latest.drop_duplicates(unit, keep="last")
    keys = rows[unit].astype(object).assign(serial=_folded(rows["serial"]))
    return keys.merge(latest, how="left", on=unit).set_axis(rows.index)


def _folded(names: pd.Series) -> pd.Series:
    """Two files may spell one name in different cases."""
    codes, spellings = pd.factorize(names)
    folded = np.array([*map(fold, spellings.tolist()), np.nan], dtype=object)
    return pd.Series(folded[codes], names.index, dtype=object)


def _check_serials(table: Table, rows: pd.DataFrame, last: pd.DataFrame) -> None:
    single = rows["serial"].notna()
    table.refuse(
        single & rows.duplicated(["product", "serial"]),
        "serial",
        lambda row: f"Serial '{row['serial']}' is in the inventory twice.",
        "Keep one row.",
    )
    table.refuse(
        single & (rows["quantity"] > 1),
        "quantity",
        "A serial is one unit, but the row counts several.",
        "Give a row for each unit, or leave the serial empty.",
    )
    differ = (rows["delivery_date"] - last["delivery_date"]).abs() >= pd.Timedelta(days=1)
    table.refuse(
        differ,
        "delivery_date",
        lambda row: (
            f"Serial '{row['serial']}' has two delivery dates: the records give "
            f"{numbers.date(last['delivery_date'][row.name])}."
        ),
        "Correct one of them.",
    )
    table.refuse(
        rows["delivery_date"].isna() & (last[AGE] > rows[AGE] * 1.01),
        AGE,
        "The unit is younger than it was at its last test.",
        "Correct the age.",
    )
    table.warn(
        (last["failed"] > 0) & ~(rows["last_pass_date"] > last[AGE]),
        "these units failed their last test, and are counted as failed.",
    )


def _runs(serial: str) -> str:
    """Its runs of letters, and of digits less leading zeros."""
    return " ".join(run.lstrip("0") for run in _RUNS.findall(serial))


def _refuse_near_serials(
    table: Table, rows: pd.DataFrame, last: pd.DataFrame, records: pd.DataFrame
) -> None:
    """A unit that is not found in the records would be forecast as if it had never been tested."""
    unfound = rows[rows["serial"].notna() & last[AGE].isna()]
    meant = {}
    for product, own in unfound.groupby("product", observed=True):
        stocked = set(_folded(rows["serial"][rows["product"] == product]))
        tested = records["serial"][records["product"] == product].dropna().unique()
        # A tested unit that is in the inventory as it is spelt cannot be another row's.
        left = {fold(serial): serial for serial in sorted(tested) if fold(serial) not in stocked}
        by_runs = {_runs(name): serial for name, serial in left.items()}
        by_letters = {squash(name): serial for name, serial in left.items()}
        for row, name in _folded(own["serial"]).items() if left else ():
            if near := by_runs.get(_runs(name)) or by_letters.get(name) or left.get(squash(name)):
                meant[row] = near
    table.refuse(
        pd.Index(list(meant), dtype=rows.index.dtype),
        "serial",
        lambda row: (
            f"Serial {quote(row['serial'])} is not in the records, but {quote(meant[row.name])} is."
        ),
        "Spell them alike. If this is another unit, never tested, leave its serial empty.",
    )


def stock_of(
    rows: pd.DataFrame,
    records: pd.DataFrame,
    covariates: Sequence[str],
    settings: Settings,
    repairs: Mapping[str, pd.DataFrame],
) -> StoredUnits:
    """One product's rows. A covariate that the inventory lacks comes from the unit's last test.

    `repairs` holds, for each failure mode, the tests that it failed.
    """
    last = _last_tests(rows, records)
    stated_later = rows["last_pass_date"].notna() & ~(last[AGE] >= rows["last_pass_date"] - 1e-9)
    passed = (last["failed"] == 0) & ~stated_later
    at = rows[[AGE, *covariates]].copy()
    before = pd.DataFrame(
        {AGE: last[AGE].where(passed, rows["last_pass_date"].where(stated_later))}
    )
    for name in covariates:
        if is_category(records[name]):
            spelling = {fold(level): level for level in records[name].dropna().unique()}
            at[name] = _folded(at[name]).map(spelling).astype(object).fillna(at[name])
            at[name] = at[name].where(at[name].notna(), last[name]).astype(object)
        elif name in settings.accumulating:
            before[name] = last[name].where(passed)
        else:
            at[name] = at[name].fillna(last[name])
    facts = rows[["unit_cost"]].assign(known_failed=(last["failed"] > 0) & ~stated_later)
    totals = [AGE, *(name for name in covariates if name in settings.accumulating)]
    renewed = {
        mode: start.fillna(0.0)
        for mode, failures in repairs.items()
        if (start := _last_tests(rows, failures)[totals].astype(float)).notna().any(axis=None)
    }
    # Grouping like units also puts them in an order that the file's own order cannot change.
    keys = pd.concat([at, before, facts, rows[LOT], *renewed.values()], axis=1, ignore_index=True)
    group = keys.groupby(list(keys), dropna=False).ngroup()
    first = group.drop_duplicates().sort_values().index
    return StoredUnits(
        at=at.loc[first].reset_index(drop=True),
        before=before.loc[first].reset_index(drop=True),
        quantity=rows["quantity"].groupby(group).sum().to_numpy(),
        unit_cost=facts["unit_cost"].loc[first].to_numpy(float),
        known_failed=facts["known_failed"].loc[first].to_numpy(bool),
        lot=rows[LOT].loc[first].to_numpy(int),
        renewed={mode: start.loc[first].reset_index(drop=True) for mode, start in renewed.items()},
    )
