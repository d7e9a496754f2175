"""Surveillance records, cross-checked and turned into ages and counts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from relcore.display import numbers
from relcore.storage.maths.history import is_category
from relcore.storage.maths.terms import AGE
from relcore.storage.reading.lots import LOT_NAME, lots_of
from relcore.storage.reading.schemas import SWITCHED
from relcore.storage.settings import DAYS_IN, Settings

if TYPE_CHECKING:
    from relcore.inputs.reader import Reader, Table

UNNAMED = "Stockpile"
"""The product's name where the records give none."""


def age_between(start: pd.Series, end: pd.Series | pd.Timestamp, age_unit: str) -> pd.Series:
    return (end - start) / pd.Timedelta(days=1) / DAYS_IN[age_unit]


def clean_records(
    table: Table, reader: Reader, covariates: Sequence[str], settings: Settings
) -> pd.DataFrame | None:
    """Product, serial, delivery_date, test_date, age, tested, failed and the covariates."""
    if not _has_columns(table, reader):
        return None
    for key, (column, _) in SWITCHED.items():
        if getattr(settings, key):
            table.empty_if_none(column.name, ())
    if settings.lot_effects:
        table.unify_spellings("lot")
    if (as_of := reader.assessment.date) is not None:
        later = _test_dates(table.frame).dt.normalize() > pd.Timestamp(as_of)
        table.leave_out(later, f"tested after {as_of}, the report's date")
    table.leave_out(
        (table.frame["tested"] == 0) & (table.frame["failed"] == 0), "no unit was tested"
    )
    rows = table.frame.assign(test_date=_test_dates(table.frame))
    if rows["product"].notna().any():
        table.refuse(rows["product"].isna(), "product", "The product is empty.", "Name it.")
    rows = rows.assign(
        product=rows["product"] if rows["product"].notna().any() else UNNAMED,
        age=_ages(table, rows, settings.age_unit),
        **_counts(table, rows),
    )
    _check_serials(table, rows, repairs=settings.by_mode)
    table.warn(
        (rows["tested"] > 1) & table.repeats,
        "these groups of tests are duplicates, and all were counted. Remove any entered twice.",
    )
    if not table.has("failed"):
        # Rows that count the passes and the failures apart come in pairs.
        passes = (rows["failed"] == 0).groupby([rows["product"], rows[AGE]]).transform("any")
        table.warn(
            (rows["failed"] > 1) & ~passes.eq(True),
            "every unit of these groups was taken to have failed. If only some did, give their "
            "count in a `failed` column.",
            serious=True,
        )
    for name in covariates:
        given = rows[name].notna()
        table.refuse(
            ~given & rows["product"].isin(rows["product"][given].dropna()),
            name,
            "The cell is empty, though other tests of this product have a value.",
            f"Fill it in, or take {name} out of storage.terms.",
        )
        if name in settings.accumulating and not is_category(rows[name]):
            earlier = rows.sort_values(AGE).groupby(["product", "serial"])[name].shift()
            table.warn(
                rows[name] < earlier.reindex(rows.index),
                f"{name} is less than at the unit's previous test, though it is listed under "
                "storage.accumulating. It is taken not to have grown between the two. It should be "
                "the total since delivery.",
            )
    kept = ["product", "serial", "delivery_date", "test_date", AGE, "tested", "failed"]
    rows = rows.assign(**{LOT_NAME: lots_of(table, rows) if settings.lot_effects else None})
    return rows[[*kept, *covariates, LOT_NAME]]


def _has_columns(table: Table, reader: Reader) -> bool:
    dated = table.has("delivery_date") and (table.has("test_date") or table.has("inspection_date"))
    needs = {
        "ages": (dated or table.has(AGE), "age, or delivery_date and test_date"),
        "results": (
            table.has("result") or (table.has("tested") and table.has("failed")),
            "result, or tested and failed",
        ),
    }
    for what, (present, columns) in needs.items():
        if not present:
            reader.refuse(
                "storage.records",
                f"The records give no {what}.",
                f"Give them the columns {columns}; or map their headers under `columns:`.",
            )
    return all(present for present, _ in needs.values())


def _test_dates(rows: pd.DataFrame) -> pd.Series:
    return rows["test_date"].fillna(rows["inspection_date"])


def _ages(table: Table, rows: pd.DataFrame, age_unit: str) -> pd.Series:
    dated = age_between(rows["delivery_date"], rows["test_date"], age_unit)
    for column, used in (
        ("test_date", table.frame["test_date"].notna()),
        ("inspection_date", table.frame["test_date"].isna()),
    ):
        table.refuse(
            used & (dated < 0),
            column,
            lambda row: (
                f"{_unit(row)} was tested before its delivery on "
                f"{numbers.date(row['delivery_date'])}."
            ),
            "Correct one of the two dates.",
        )
    differ = (dated - rows[AGE]).abs() > np.maximum(1, 0.05 * dated)
    table.warn(
        differ,
        f"the age does not match the dates in {age_unit}, and the dates are used.",
        serious=True,
    )
    age = dated.fillna(rows[AGE])
    if table.has(AGE):
        table.refuse(age.isna(), AGE, "The test has no age.", "Give its age, or its two dates.")
    else:
        undelivered = rows["delivery_date"].isna()
        table.refuse(undelivered, "delivery_date", "The delivery date is empty.", "Fill it in.")
        table.refuse(
            age.isna() & ~undelivered,
            "test_date" if table.has("test_date") else "inspection_date",
            "The row has neither a test date nor an inspection date.",
            "Give one of them.",
        )
    return age


def _counts(table: Table, rows: pd.DataFrame) -> dict[str, pd.Series]:
    counted = rows["tested"].notna() & rows["failed"].notna()
    tested = rows["tested"].fillna(1.0)
    failed = rows["failed"].fillna(tested * (1 - rows["result"]))
    unknown = ~counted & rows["result"].isna()
    if table.has("result"):
        table.refuse(unknown, "result", "The test has no result.", "Write pass or fail.")
        table.refuse(
            (tested > 1) & (rows["result"] == 0) & rows["failed"].isna() & table.has("failed"),
            "failed",
            "The group failed, but the count is empty.",
            "Give how many of its units failed.",
        )
    else:
        for column in ("tested", "failed"):
            table.refuse(rows[column].isna(), column, "The count is empty.", "Write 0 for none.")
    table.refuse(
        (failed > tested) & ~unknown,
        "failed",
        "More units failed than were tested.",
        "Correct one of the counts.",
    )
    table.refuse(
        ((rows["result"] == 1) & (failed > 0)) | ((rows["result"] == 0) & (failed == 0)),
        "result",
        "The result contradicts the number failed.",
        "Correct one of them.",
    )
    return {"tested": tested, "failed": failed}


def _check_serials(table: Table, rows: pd.DataFrame, *, repairs: bool) -> None:
    rows = rows.dropna(subset=["product", "serial", AGE])
    unit = ["product", "serial"]
    table.refuse(
        rows.index[rows["tested"] > 1],
        "serial",
        "A serial is one unit, but the row counts several.",
        "Give a row for each unit, or leave the serial empty.",
    )
    delivered = rows.groupby(unit)["delivery_date"].transform("first")
    table.refuse(
        rows.index[rows["delivery_date"].notna() & (rows["delivery_date"] != delivered)],
        "delivery_date",
        lambda row: (
            f"{_unit(row)} has two delivery dates: {numbers.date(delivered[row.name])} and "
            f"{numbers.date(row['delivery_date'])}."
        ),
        "Correct one, or give different units different serials.",
    )
    table.refuse(
        rows.index[rows.duplicated([*unit, AGE])],
        "serial",
        lambda row: f"{_unit(row)} has a duplicate record: an earlier row is a test at that age.",
        "Keep the one row that gives the test's final result.",
    )
    first_failure = rows[AGE].where(rows["failed"] > 0).groupby([rows[c] for c in unit])
    table.warn(
        rows.index[rows[AGE] > first_failure.transform("min")],
        "these units were tested again after failing, so each is taken to have been repaired. The "
        "mode that failed starts afresh, and the others go on ageing."
        if repairs
        else "these units were tested again after failing. A life ends at its first failure, so "
        "these tests count only in the logistic coefficients.",
    )


def _unit(row: pd.Series) -> str:
    return "The unit" if pd.isna(row["serial"]) else f"Serial '{row['serial']}'"
