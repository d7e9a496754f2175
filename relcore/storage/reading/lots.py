"""The lots that the records and the inventory name, tied together and numbered."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from relcore.display import numbers
from relcore.inputs.spelling import fold, quote, squash
from relcore.storage.maths.history import LOT, NO_LOT, StoredUnits
from relcore.storage.maths.terms import AGE
from relcore.storage.settings import DAYS_IN, Settings

if TYPE_CHECKING:
    from relcore.inputs.reader import Reader, Table

LOT_NAME = "lot:name"
"""The column that holds a lot's name, under a name that no term can have."""
MOST_LOTS = 2000


def lots_of(table: Table, rows: pd.DataFrame) -> pd.Series:
    """Each test's lot. A unit's lot need be given on only one of its tests."""
    lots = rows["lot"].astype(object)
    first = lots.groupby([rows["product"], rows["serial"]]).transform("first")
    table.refuse(
        lots.notna() & first.notna() & (lots != first),
        "lot",
        lambda row: (
            f"Serial {quote(row['serial'])} is in two lots: {quote(first[row.name])} and "
            f"{quote(row['lot'])}."
        ),
        "Correct one, or give different units different serials.",
    )
    lots = lots.where(lots.notna(), first)
    table.warn(
        lots.isna() & rows["product"].isin(rows["product"][lots.notna()]),
        "these tests name no lot. They count towards the curve as one lot of their own.",
    )
    return lots


def stored_lots(
    table: Table, rows: pd.DataFrame, last: pd.DataFrame, records: pd.DataFrame
) -> pd.Series:
    """Each inventory row's lot as the records spell it, or else that of its serial's last test."""
    table.empty_if_none("lot", ())
    table.unify_spellings("lot")
    spelling = {fold(lot): lot for lot in records[LOT_NAME].dropna().unique()}
    given = table.frame["lot"].reindex(rows.index).astype(object)
    lots = given.map(lambda lot: spelling.get(fold(lot), lot), na_action="ignore").astype(object)
    table.refuse(
        lots.notna() & last[LOT_NAME].notna() & (lots != last[LOT_NAME]),
        "lot",
        lambda row: (
            f"The records put serial {quote(row['serial'])} in lot "
            f"{quote(last[LOT_NAME][row.name])}."
        ),
        "Correct one of them.",
    )
    return lots.where(lots.notna(), last[LOT_NAME])


def check_lots(
    records: pd.DataFrame, rows: pd.DataFrame | None, inventory: Table | None, reader: Reader
) -> None:
    """Refuse what would leave a lot's units judged without its tests."""
    named = records[LOT_NAME] if rows is None else pd.concat([records[LOT_NAME], rows[LOT_NAME]])
    if records[LOT_NAME].isna().all():
        remedy = "Add a lot column, map its header under `columns:`, or take this setting out."
        reader.refuse("storage.lot_effects", "No test in the records names a lot.", remedy)
    elif named.nunique() > MOST_LOTS:
        message = f"There are {named.nunique():,} lots, and the limit is {MOST_LOTS:,}."
        reader.refuse("storage.lot_effects", message, "Merge lots, or check the lot column.")
    if rows is None or inventory is None:
        return
    for product, stored in rows.groupby("product", observed=True):
        tested = set(records[LOT_NAME][records["product"] == product].dropna())
        lots = stored[LOT_NAME]
        alike = {squash(lot): lot for lot in sorted(tested - set(lots.dropna()))}
        meant = lots[~lots.isin(tested)].dropna().map(lambda lot, by=alike: by.get(squash(lot)))
        inventory.refuse(
            meant.dropna().index,
            "lot",
            lambda row, meant=meant: (  # type: ignore[misc]
                f"Lot {quote(row['lot'])} is not in the records, but {quote(meant[row.name])} is."
            ),
            "Spell them alike.",
        )
        if tested and (units := stored["quantity"][lots.isna()].sum()):
            reader.caution(
                f"{product}: no lot is known for {numbers.count(units, 'unit')} in store, so any "
                "from a bad lot cannot be picked out. They are forecast as an average of lots; "
                "give the inventory a lot column.",
                serious=units > 0.1 * stored["quantity"].sum(),
            )


def numbered(
    name: str, records: pd.DataFrame, rows: pd.DataFrame | None
) -> tuple[tuple[str, ...], pd.DataFrame, pd.DataFrame | None]:
    """A product's lots, and its records and inventory with the number of each row's lot.

    Its predecessors' lots follow its own, and each product's tests of no lot are one more.
    """
    own = records["product"] == name
    stored = set() if rows is None else set(rows[LOT_NAME].dropna())
    lots = pd.Index(sorted({*records[LOT_NAME][own].dropna(), *stored}), dtype=object)
    if records[LOT_NAME].isna().all():
        lots = lots[:0]
    numbers = np.where(own, lots.get_indexer(records[LOT_NAME]), NO_LOT)
    if len(lots):
        rest = records[numbers == NO_LOT].groupby(["product", LOT_NAME], dropna=False).ngroup()
        numbers[numbers == NO_LOT] = len(lots) + rest.to_numpy()
    if rows is not None:
        rows = rows.assign(**{LOT: lots.get_indexer(rows[LOT_NAME])})
    return tuple(lots), records.assign(**{LOT: numbers}), rows


def lots_not_in_store(
    tests: pd.DataFrame,
    rows: pd.DataFrame | None,
    count: int,
    covariates: Sequence[str],
    settings: Settings,
    date: dt.date | None,
) -> tuple[StoredUnits | None, tuple[str, ...]]:
    """A unit for each tested lot that the inventory lacks, and the names of those with no dates."""
    tests = tests[
        tests[LOT].between(0, count - 1) & ~tests[LOT].isin([] if rows is None else rows[LOT])
    ]
    if tests.empty:
        return None, ()
    since = (pd.Timestamp(date) - tests["test_date"]).dt.days if date else np.nan
    today = (tests[AGE] + since / DAYS_IN[settings.age_unit]).groupby(tests[LOT]).mean()
    lots = tests.groupby(LOT)
    at = pd.DataFrame({AGE: today.fillna(lots[AGE].max())})
    for name in covariates:
        fixed = (lots[name].nunique() == 1) & (name not in settings.accumulating)
        at[name] = lots[name].first().where(fixed)
    units = StoredUnits.untested(at.reset_index(drop=True), 1.0, at.index.to_numpy(int))
    return units, tuple(lots[LOT_NAME].first()[today.isna()])
