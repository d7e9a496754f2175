"""Reading and cross-checking all of the storage method's input."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from difflib import get_close_matches
from typing import TYPE_CHECKING

import pandas as pd

from relcore.display import numbers
from relcore.inputs.schema import InputColumn
from relcore.storage.maths.design import expand, level_shares
from relcore.storage.maths.history import is_category
from relcore.storage.maths.terms import AGE, INTERCEPT, Term, covariates, parse_terms
from relcore.storage.reading.evidence import ProductRecords
from relcore.storage.reading.inventory import clean_inventory
from relcore.storage.reading.lots import check_lots
from relcore.storage.reading.modes import with_modes
from relcore.storage.reading.records import clean_records
from relcore.storage.reading.schemas import INVENTORY, RECORDS, RESERVED, SWITCHED, as_set
from relcore.storage.settings import Settings

if TYPE_CHECKING:
    from relcore.inputs.reader import Reader, Table

SCHEMAS = (RECORDS, INVENTORY)
MOST_COEFFICIENTS = 100


def load(settings: Settings, reader: Reader) -> tuple[ProductRecords, ...] | None:
    terms = _terms(settings, reader)
    names = covariates(terms)
    if not _settings_agree(settings, names, reader):
        return None
    wanted = [
        InputColumn(name, "name" if name in settings.categories else "auto", "A covariate.")
        for name in names
    ]
    table = reader.table(settings.records, as_set(RECORDS, settings, *wanted))
    records = None
    if table is not None:
        _check_covariates(table, reader, terms, settings)
        records = clean_records(table, reader, names, settings)
    inventory = None
    if settings.inventory is not None:
        if records is not None:
            wanted = [
                InputColumn(
                    name, "name" if is_category(records[name]) else "number", "A covariate."
                )
                for name in names
            ]
        schema = as_set(INVENTORY, settings, *wanted)
        inventory = reader.table(settings.inventory, schema)
    if records is None:
        return None
    if table is not None and settings.by_mode and not reader.failed:
        records = with_modes(table, records, inventory, reader, settings, names)
    products = _product_names(records, settings, reader)
    _warn_of_strays(records, reader)
    rows = None
    if inventory is not None and products:
        rows = clean_inventory(inventory, reader, settings, records, products)
    if settings.lot_effects and not reader.failed:
        check_lots(records, rows, inventory, reader)
    if reader.failed:
        return None
    loaded = tuple(_evidence(name, terms, records, rows, settings, reader) for name in products)
    _check_coefficients(loaded, settings, reader)
    return None if reader.failed else loaded


def _terms(settings: Settings, reader: Reader) -> tuple[Term, ...]:
    try:
        terms = parse_terms(settings.terms)
    except ValueError as error:
        reader.refuse("storage.terms", str(error), "Write each once, like age, age^2 or age:site.")
        return ()
    names = covariates(terms)
    if taken := [name for name in names if name.lower().replace(" ", "_") in RESERVED]:
        reader.refuse(
            "storage.terms",
            f"{numbers.listing(taken)} cannot be a term: the name has another meaning here.",
            "Use age, type or a covariate under a name of its own.",
        )
        return ()
    for key in ("categories", "accumulating"):
        for name in getattr(settings, key):
            if name not in names:
                reader.refuse(
                    f"storage.{key}",
                    f"'{name}' is not a covariate in storage.terms.",
                    "Add it there, or take it out here.",
                )
    return terms


def _settings_agree(settings: Settings, names: Sequence[str], reader: Reader) -> bool:
    for key, needed in (
        ("refurbish", "by_mode"),
        ("refurbish", "requirement"),
        ("surveillance", "inventory"),
    ):
        if getattr(settings, key) and not getattr(settings, needed):
            reader.refuse(
                f"storage.{key}", f"It needs storage.{needed}.", "Set that, or take this out."
            )
    clashes = [
        (key, name)
        for key, (column, _) in SWITCHED.items()
        for name in names
        if getattr(settings, key) and name.lower() == column.name
    ]
    for key, name in clashes:
        reader.refuse(
            "storage.terms",
            f"'{name}' is read by storage.{key}, and cannot be a term too.",
            "Take it out here.",
        )
    return not clashes


def _check_covariates(
    table: Table, reader: Reader, terms: Sequence[Term], settings: Settings
) -> None:
    for name in covariates(terms):
        if not table.has(name):
            reader.refuse(
                "storage.terms",
                f"The records have no column '{name}'.",
                "A term is a column, a power (age^2) or a product (age:site), never a formula. "
                "Correct it, or map the header under `columns:`.",
            )
        elif is_category(table.frame[name]):
            if any(power > 1 for term in terms for n, power in term.factors if n == name):
                reader.refuse(
                    "storage.terms", f"'{name}' is a category, and has no powers.", "Use it plain."
                )
            if name in settings.accumulating:
                reader.refuse(
                    "storage.accumulating",
                    f"'{name}' is a category, and cannot build up with age.",
                    "Take it out.",
                )


def _product_names(records: pd.DataFrame, settings: Settings, reader: Reader) -> list[str]:
    tested = sorted(records["product"].dropna().unique())
    if not tested and not reader.failed:
        reader.refuse(
            "storage.records", "No test is left to fit.", "Check as_of and any `exclude:`."
        )
    if not tested:
        return []

    def known(key: str, names: Collection[str], among: Collection[str], lack: str) -> None:
        for name in names:
            if name not in among:
                choice = f"Use one of: {numbers.listing(among, 10)}." if among else "Take it out."
                reader.refuse(f"storage.{key}", f"'{name}' {lack}.", choice)

    spelling = {name.casefold(): name for name in tested}
    for design, weights in settings.predecessors.items():
        key = f"predecessors.{design}"
        others = [name for name in tested if name != design]
        known(key, weights, others, "is not another product with tests in the records")
        if design not in tested and design.casefold() in spelling:
            known(
                key, [design], [spelling[design.casefold()]], "is spelled otherwise in the records"
            )
        elif design not in tested and not any(weights.values()):
            reader.refuse(
                f"storage.{key}",
                f"'{design}' has no tests of its own, and borrows none.",
                "Give a predecessor a weight above 0.",
            )
    products = sorted({*tested, *settings.predecessors})
    known("improvement", settings.improvement, settings.predecessors, "has no predecessors")
    for key in ("requirement", "unit_cost"):
        if isinstance(given := getattr(settings, key), dict):
            known(key, given, products, "is not a product")
    if settings.model == "lognormal" and any(settings.improvement.values()):
        reader.refuse(
            "storage.improvement",
            "The lognormal model has no odds or rate of failure for an improvement to scale.",
            "Choose another model.",
        )
    return products


def _warn_of_strays(records: pd.DataFrame, reader: Reader) -> None:
    """A slip in a product's name would otherwise take its tests out of the fit unseen."""
    rows = records["product"].value_counts().sort_index()
    for name, count in rows[rows <= 3].items():
        if near := get_close_matches(name, rows.index[rows >= 5 * count], n=1, cutoff=0.7):
            reader.caution(
                f"'{name}' has only {numbers.count(count, 'row')} in the records, and is fitted as "
                f"a product of its own. If it means '{near[0]}', correct the name."
            )


def _evidence(
    name: str,
    terms: Sequence[Term],
    records: pd.DataFrame,
    inventory: pd.DataFrame | None,
    settings: Settings,
    reader: Reader,
) -> ProductRecords:
    weights = {old: w for old, w in sorted(settings.predecessors.get(name, {}).items()) if w > 0}
    pool = records[records["product"].isin([name, *weights])]
    if absent := [column for column in covariates(terms) if pool[column].isna().any()]:
        whose = f"{name} or a predecessor" if weights else name
        reader.caution(
            f"The records of {whose} have no {numbers.listing(absent)}, so {name} is fitted "
            "without the terms that use that."
        )
    terms = tuple(term for term in terms if not set(term.names) & set(absent))
    rows = None if inventory is None else inventory[inventory["product"] == name]
    if rows is not None and not len(rows):
        reader.caution(f"The inventory holds no {name}, so it has no forecast.")
        rows = None
    return ProductRecords(name, terms, weights, pool, rows)


def _check_coefficients(
    products: Sequence[ProductRecords], settings: Settings, reader: Reader
) -> None:
    labels = {INTERCEPT: None}
    for product in products:
        records = product.records
        units = records[[AGE, *covariates(product.terms)]]
        levels = level_shares(units, records["tested"].to_numpy(float))
        count = 0
        for count, (label, _, _) in enumerate(expand(product.terms, units[:0], levels), 1):
            labels[label] = None
            if count > MOST_COEFFICIENTS:
                break
        if count > MOST_COEFFICIENTS:
            sizes = [f"{name} has {len(shares):,} levels" for name, shares in levels.items()]
            reader.refuse(
                "storage.terms",
                f"The terms give {product.name} over {MOST_COEFFICIENTS} coefficients: "
                f"{numbers.listing(sizes)}.",
                "Merge levels, or use fewer terms. For lots, set storage.lot_effects instead.",
            )
        ageless = not any(term.names == (AGE,) for term in product.terms)
        if ageless and records.dropna(subset="serial").duplicated(["product", "serial"]).any():
            reader.refuse(
                "storage.terms",
                f"Units of {product.name} were retested, but no term is age alone.",
                "Add age.",
            )
    for label in settings.prior.terms:
        if label not in labels:
            reader.refuse(
                "storage.prior.terms",
                f"'{label}' is not a coefficient.",
                f"Use one of: {numbers.listing(labels, 12)}.",
            )
