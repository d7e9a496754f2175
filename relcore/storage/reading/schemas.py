"""The tables that the storage method reads."""

from dataclasses import replace

from relcore.inputs.schema import InputColumn, TableSchema
from relcore.storage.maths.terms import AGE

_PRODUCT = InputColumn(
    "product", "name", "The product. Each is fitted apart.", synonyms=("product name",)
)
_TYPE = InputColumn(
    "type", "name", "The product's variant; a category if it is a term.", synonyms=("product type",)
)
_SERIAL = InputColumn(
    "serial",
    "name",
    "The unit's serial number.",
    synonyms=("ser no", "serial num", "unit serial"),
    hints=("unit id", "unit"),
)
_DELIVERY = InputColumn(
    "delivery_date",
    "date",
    "The day from which age runs.",
    synonyms=("delivered", "date delivered"),
)

RECORDS = TableSchema(
    "storage.records",
    "A row for each surveillance test, or for each group of tests, with any covariates in `terms`.",
    (
        _PRODUCT,
        _TYPE,
        _SERIAL,
        _DELIVERY,
        InputColumn("test_date", "date", "The day of the test.", synonyms=("date tested",)),
        InputColumn(
            "inspection_date",
            "date",
            "The day of the inspection; used where there is no test date.",
            synonyms=("date inspected",),
        ),
        InputColumn("result", "pass", "Pass or fail; 1 is a pass.", synonyms=("test result",)),
        InputColumn(AGE, "number", "Age at the test, in place of the dates.", at_least=0),
        InputColumn("tested", "count", "Units tested, in place of a result."),
        InputColumn("failed", "count", "How many of those failed.", synonyms=("failures",)),
    ),
    identity=("product", "serial", "test_date", "inspection_date", AGE),
    repeats_expected=True,
)

INVENTORY = TableSchema(
    "storage.inventory",
    "The units in store at the report's date, singly or in groups, with any covariates in `terms`.",
    (
        _PRODUCT,
        _TYPE,
        _SERIAL,
        _DELIVERY,
        InputColumn(AGE, "number", "Age at the report's date, in place of a date.", at_least=0),
        InputColumn(
            "quantity",
            "count",
            "Units in the group; 1 if absent.",
            synonyms=("qty on hand", "quantity on hand"),
            hints=("units", "count"),
            at_most=1e9,
        ),
        InputColumn("last_pass_date", "date", "The last test passed, if the records lack it."),
        InputColumn(
            "unit_cost", "number", "The cost of replacing one unit.", at_least=0, unit="money"
        ),
    ),
    identity=("product", "serial", "delivery_date", AGE),
)

RESERVED = {c.name for c in (*RECORDS.columns, *INVENTORY.columns)} - {AGE, "type"} | {"intercept"}
"""Names that cannot be covariates."""


def with_covariates(schema: TableSchema, age_unit: str, *added: InputColumn) -> TableSchema:
    columns = [replace(c, unit=age_unit) if c.name == AGE else c for c in schema.columns]
    return replace(schema, columns=(*columns, *(c for c in added if c.name != "type")))
