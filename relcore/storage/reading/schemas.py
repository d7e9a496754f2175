"""The tables that the storage method reads."""

from dataclasses import replace

from relcore.inputs.schema import InputColumn, TableSchema
from relcore.storage.maths.terms import AGE
from relcore.storage.settings import Settings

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
_LOT = InputColumn(
    "lot",
    "name",
    "The production lot; read with `lot_effects`.",
    synonyms=("lot no", "lot number", "lot id", "lot code", "production lot", "batch"),
)
_MODE = InputColumn(
    "mode",
    "name",
    "What failed, with a semicolon between several; read with `by_mode`.",
    synonyms=("failure mode", "failed subsystem", "subsystem", "failure cause"),
)
SWITCHED = {
    "lot_effects": (_LOT, "A bad lot can hide in the average. Set `lot_effects` to judge each."),
    "by_mode": (_MODE, "Set `by_mode` to find the failure mode that limits life."),
}
"""The columns that are read only under a setting, with the advice for those who lack it."""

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
        _LOT,
        _MODE,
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
        _LOT,
    ),
    identity=("product", "serial", "delivery_date", AGE),
)

RESERVED = {c.name for c in (*RECORDS.columns, *INVENTORY.columns)} | {"intercept"}
RESERVED -= {AGE, "type", "lot", "mode"}
"""Names that cannot be covariates."""


def as_set(schema: TableSchema, settings: Settings, *covariates: InputColumn) -> TableSchema:
    """The schema with the user's unit of age and covariates, and only the columns switched on."""
    off = dict(pair for key, pair in SWITCHED.items() if not getattr(settings, key))
    columns = [c for c in schema.columns if c not in off]
    columns = [replace(c, unit=settings.age_unit) if c.name == AGE else c for c in columns]
    return replace(
        schema,
        columns=(*columns, *(c for c in covariates if c.name != "type")),
        unusable=tuple(
            ((c.name, *c.synonyms), advice) for c, advice in off.items() if schema is RECORDS
        ),
    )
