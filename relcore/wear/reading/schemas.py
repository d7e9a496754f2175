"""The tables that the wear method reads."""

from dataclasses import replace

from relcore.inputs.schema import InputColumn, TableSchema

AGES = ("age", "entry_age")

_PART = InputColumn("part", "name", "The part. Each is fitted apart.", hints=("component", "item"))
_AGE = InputColumn(
    "age", "number", "The age at which the unit failed, came off or was last seen working.",
    required=True, at_least=0, at_most=1e15,
    synonyms=(
        "hours", "hrs", "flight hours", "operating hours", "cycles", "landings", "miles", "km",
        "kilometres", "days", "weeks", "months", "years", "time", "life", "lifetime", "duration",
        "TSI", "time since installation",
    ),
)  # fmt: skip
_QUANTITY = InputColumn(
    "quantity", "count", "The units that the row stands for; 1 if empty.",
    at_most=1e9, synonyms=("count", "units", "frequency"), hints=("n", "number", "weight"),
)  # fmt: skip
_ENTRY = InputColumn(
    "entry_age", "number", "Its age when the record began, if it was not watched from new.",
    at_least=0, at_most=1e15, synonyms=("entry", "age at entry", "entry time"),
    hints=("start", "start age", "truncation", "left truncation"),
)  # fmt: skip
_IN_SERVICE = InputColumn(
    "in_service", "flag", "No for a working unit that has left service, and so cannot yet fail."
)

LIVES = TableSchema(
    "wear.lives",
    "A row for each unit, or each group of like units, whether it has failed or not.",
    (
        _PART,
        _AGE,
        InputColumn(
            "failed", "flag", "Yes if it failed at that age, and no if it was working.",
            required=True, synonyms=("failure", "event"),
        ),
        _QUANTITY,
        _ENTRY,
        InputColumn("scheduled", "flag", "Yes for a planned removal, which is not a failure."),
        _IN_SERVICE,
    ),
    identity=("part", "age", "failed"),
    repeats_expected=True,
)  # fmt: skip

INSTALLED = TableSchema(
    "wear.installed",
    "A row for each unit that is still fitted when the fleet's hours end, or for each group.",
    (
        _PART,
        replace(_AGE, meaning="Its age since it was fitted."),
        InputColumn(
            "aircraft", "name", "The aircraft that it is on, as in `components.flying`.",
            synonyms=("tail", "tail number", "tail no", "vehicle", "registration"),
        ),
        _QUANTITY,
        replace(_ENTRY, meaning=f"{_ENTRY.meaning} With a removal log, it is worked out."),
        _IN_SERVICE,
    ),
    identity=("part", "aircraft", "age"),
    ageing=("age",),
    repeats_expected=True,
)  # fmt: skip


def in_unit(schema: TableSchema, measure: str) -> TableSchema:
    """The schema for ages whose unit is known, so that a unit in a header or a cell must agree."""
    columns = (replace(c, unit=measure) if c.name in AGES else c for c in schema.columns)
    return replace(schema, columns=tuple(columns))
