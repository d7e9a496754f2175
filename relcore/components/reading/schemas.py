"""The tables that the components method reads."""

from dataclasses import replace

from relcore.inputs.schema import InputColumn, TableSchema

_PART = InputColumn("part", "name", "The part's number or other identifier.", required=True)
_HOURS = InputColumn(
    "hours", "number", "The system's hours, miles or cycles, not multiplied by `quantity`.",
    required=True, at_least=0, at_most=1e15,
    synonyms=("miles", "kilometres", "kilometers", "km", "cycles", "landings"),
)  # fmt: skip
_LOT = InputColumn("lot", "name", "The production lot, one of `lots`.")
_TAILS = ("tail", "tail number", "vehicle")
_REGISTRATIONS = ("registration", "reg", "aircraft registration", "tail no", "A/C", "A/C reg")
_BASES = ("station", "home base")

PARTS = TableSchema(
    "components.parts",
    "A row for each part.",
    (
        _PART,
        InputColumn(
            "mtbf_estimate", "number",
            "The engineering estimate of one unit's MTBF. Only `conjugate` needs them all.",
            at_least=1e-6, at_most=1e15,
        ),
        InputColumn("name", "text", "What the part is.", synonyms=("nomenclature", "description")),
        InputColumn("category", "text", "The subsystem.", synonyms=("subsystem",)),
        InputColumn(
            "cost", "number", "The cost of one removal.",
            at_least=0, at_most=1e15, synonyms=("repair cost", "removal cost", "cost per removal"),
        ),
        InputColumn(
            "cost_class", "text",
            "Overhauls, consumables, air vehicle repairables, engine repairables, or your own.",
        ),
        InputColumn(
            "quantity", "number", "Units fitted to each system; 1 if empty.",
            above=0, at_most=1e9,
            synonyms=("qpa", "qty per aircraft", "quantity per aircraft", "qty fitted"),
        ),
        InputColumn("spread", "number", "This part's own spread.", at_least=0.001, at_most=1000),
        InputColumn(
            "price", "number", "The price of a spare. A consumable's is its `cost` if empty.",
            at_least=0, at_most=1e15,
        ),
        InputColumn(
            "turnaround_days", "number", "Days to repair or replace a unit.",
            at_least=0, at_most=36500, unit="days", hints=("repair time", "lead time"),
        ),
        InputColumn(
            "on_hand", "count", "Spares already owned; 0 if empty.",
            at_most=1e9, synonyms=("qty on hand", "quantity on hand"), hints=("stock", "spares"),
        ),
        InputColumn("fitted_from", "period", "The first day or period in which it was fitted."),
        InputColumn("fitted_to", "period", "The last day or period in which it was fitted."),
    ),
    identity=("part",),
    unique=True,
)  # fmt: skip

USAGE = TableSchema(
    "components.usage",
    "Hours and failures: a row for each part, or for each part, period and lot.",
    (
        _PART,
        replace(
            _HOURS, required=False,
            meaning=f"{_HOURS.meaning} Without it, each period counts as one.",
        ),
        InputColumn(
            "failures", "count", "Failures or removals in those hours.",
            required=True, at_most=1e12, synonyms=("removals",),
        ),
        InputColumn(
            "period", "period", "The period. Three or more allow a backtest.",
            hints=("quarter", "month"),
        ),
        _LOT,
    ),
    identity=("part", "period", "lot"),
    unique=True,
    may_be_empty=True,
)  # fmt: skip

FLYING = TableSchema(
    "components.flying",
    "The fleet's hours: a row for each period, or for each period and lot or aircraft.",
    (
        InputColumn("period", "period", "A year, quarter, month, week or day.", required=True),
        _HOURS,
        _LOT,
        InputColumn(
            "aircraft", "name", "The aircraft or other system, where each has its own rows.",
            synonyms=_TAILS, hints=_REGISTRATIONS,
        ),
        InputColumn("base", "text", "Where it ran from.", synonyms=_BASES),
    ),
    identity=("period", "lot", "aircraft", "base"),
    unique=True,
)  # fmt: skip

REMOVALS = TableSchema(
    "components.removals",
    "The removal log: a row for each removal.",
    (
        replace(
            _PART,
            meaning="The part taken off.",
            synonyms=("P/N off", "part number off", "part no off", "part off", "part removed"),
        ),
        InputColumn(
            "date", "date", "The day of the removal.", required=True, synonyms=("removal date",)
        ),
        _LOT,
        InputColumn(
            "quantity",
            "count",
            "Units removed; 1 if empty.",
            at_most=1e12,
            synonyms=("qty removed", "quantity removed"),
        ),
        InputColumn(
            "reason", "text", "Why it was removed, for `scored_out`.", synonyms=("removal reason",)
        ),
        InputColumn(
            "aircraft", "name", "The aircraft that it came off.", synonyms=_TAILS + _REGISTRATIONS
        ),
        InputColumn("base", "text", "Where it was removed.", synonyms=_BASES),
        InputColumn(
            "serial", "text", "The serial number of the unit taken off.",
            synonyms=("S/N off", "serial off", "serial number off"),
        ),
        InputColumn("scheduled", "text", "Yes for a planned removal; no if empty."),
        InputColumn(
            "age", "number", "The unit's hours since it was fitted.", at_least=0, at_most=1e15,
            unit="exposure", synonyms=("TSI", "time since installation"),
        ),
        InputColumn(
            "cost", "number", "The invoice for the whole row, as paid; empty if it has not come.",
            at_least=0, at_most=1e15,
            synonyms=("invoice", "invoice amount", "invoiced", "repair cost", "actual cost"),
        ),
        InputColumn(
            "part_on", "name", "The part put on in its place; the same part if empty.",
            synonyms=("P/N on", "part number on", "part no on", "part fitted", "part installed"),
        ),
    ),
    identity=("part", "date", "lot"),
    may_be_empty=True,
)  # fmt: skip

UNITS = TableSchema(
    "components.units",
    "A row for each unit. Its exposure is the days from `start` to its failure, or else to `end`.",
    (
        _PART,
        InputColumn(
            "start", "date", "The day on which it entered service.", required=True,
            synonyms=("start date", "first day", "first date", "first seen", "installed"),
        ),
        InputColumn(
            "end", "date", "Its last day in service; the report's date if empty.",
            required=True, blanks=True,
            synonyms=("end date", "last day", "last date", "last seen", "removed", "removal date"),
        ),
        InputColumn(
            "failed_date", "date", "The day on which it failed; empty if it did not.",
            synonyms=("failed on", "failure date", "date failed", "fail date"),
        ),
        _LOT,
    ),
    identity=("part", "start", "lot"),
    repeats_expected=True,
)  # fmt: skip

FITTED_SHARES = TableSchema(
    "components.fitted_shares",
    "A part's share holds from its period until its next row. Later periods are the plan.",
    (
        _PART,
        InputColumn("period", "period", "The period.", required=True),
        InputColumn(
            "share", "probability", "The share of the positions that the part fills.", required=True
        ),
    ),
    identity=("part", "period"),
    unique=True,
)

FORECAST_HOURS = TableSchema(
    "components.forecast_hours",
    "The hours to forecast, for each part that is to be forecast.",
    (_PART, _HOURS),
    identity=("part",),
    unique=True,
)


def in_unit(schema: TableSchema, measure: str) -> TableSchema:
    """The schema for a fleet whose unit of exposure is stated, so that headers must agree."""
    exposures = ("hours", "mtbf_estimate", "age")
    columns = (replace(c, unit=measure) if c.name in exposures else c for c in schema.columns)
    return replace(schema, columns=tuple(columns))
