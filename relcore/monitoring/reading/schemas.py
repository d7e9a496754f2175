"""The tables that monitoring reads for itself."""

from relcore.inputs.schema import InputColumn, TableSchema

_PART = InputColumn("part", "name", "The part, as in `components.parts`.", required=True)

ACTIONS = TableSchema(
    "monitoring.actions",
    "The register of corrective actions: a row for each.",
    (
        _PART,
        InputColumn(
            "date", "date", "The day from which the fleet has the fix, or is planned to.",
            required=True, synonyms=("effective date", "date done"),
        ),
        InputColumn("text", "text", "What is done.", synonyms=("action", "description")),
        InputColumn("owner", "text", "Who answers for it."),
        InputColumn("status", "text", "Done, planned or cancelled. If empty, the date decides."),
        InputColumn(
            "rate_factor", "number", "The rate after it over the rate before, as promised: 0.4.",
            at_least=0, at_most=100,
        ),
        InputColumn(
            "cost", "number", "Its whole cost, for the fleet.",
            at_least=0, at_most=1e15, unit="money",
        ),
    ),
    identity=("part", "date"),
    may_be_empty=True,
)  # fmt: skip

GUARANTEES = TableSchema(
    "monitoring.guarantees",
    "A row for each part that has a guarantee.",
    (
        _PART,
        InputColumn(
            "guarantee", "number", "One unit's guaranteed mean time between unscheduled removals.",
            required=True, blanks=True, at_least=1e-6, at_most=1e15, unit="exposure",
            synonyms=("guaranteed MTBUR", "MTBUR guarantee"),
        ),
    ),
    identity=("part",),
    unique=True,
    may_be_empty=True,
)  # fmt: skip
