"""The columns of the tables that record a growth test."""

from relcore.inputs.schema import InputColumn as Column
from relcore.inputs.schema import TableSchema

_MOST_HOURS = 1e12
_UNIT_HEADERS = (
    "prototype", "prototype id", "prototype no", "unit id", "unit no", "test unit", "system",
    "system id", "test article", "article", "serial", "serial no", "serial number", "S/N", "tail",
    "tail number", "vehicle", "aircraft", "rig",
)  # fmt: skip
_DATE = Column("date", "date", "When. Rows after the report's date are left out.")
READ_WITH = {
    "unit": "test_units",
    "phase": "test_phases",
    "mode": "delayed_fixes",
    "mode_class": "delayed_fixes",
    "fix_effectiveness": "delayed_fixes",
    "concern": "test_updates_concerns",
}
"""The columns of `test_failures` that are read only under a setting."""

TEST_FAILURES = TableSchema(
    "growth.test_failures",
    "One row for each failure on test or, with `failures`, for each interval of the test.",
    (
        Column(
            "hours",
            "number",
            "Cumulative test hours at the failure, or at the interval's end: over all units or, "
            "with `test_units`, on the unit's own clock.",
            required=True,
            synonyms=(
                "time",
                "test hours",
                "cumulative hours",
                "failure time",
                "cumulative time",
                "cumulative test hours",
                "total test hours",
            ),
            above=0,
            at_most=_MOST_HOURS,
            unit="hours",
        ),
        Column(
            "failures",
            "count",
            "The failures in that interval alone, unless they are `running_totals`.",
            synonyms=("number of failures", "failure count"),
            hints=("failed", "count"),
            at_most=1e9,
        ),
        _DATE,
        Column(
            "unit",
            "name",
            "With `test_units`: the prototype that failed.",
            synonyms=_UNIT_HEADERS,
        ),
        Column(
            "phase",
            "name",
            "With `test_phases`: the phase, which is checked against the hours.",
            synonyms=("test phase", "stage", "configuration", "build"),
        ),
        Column(
            "mode",
            "name",
            "With `delayed_fixes`: the failure mode. A BD failure must have one.",
            synonyms=("failure mode", "mode id", "mode no"),
        ),
        Column(
            "mode_class",
            "text",
            "A if the mode will not be fixed, BC if it was fixed during the test, and BD if its "
            "fix is delayed. One row of a mode is enough.",
            synonyms=("classification", "mode classification", "mode type", "class"),
            choices=("A", "BC", "BD"),
        ),
        Column(
            "fix_effectiveness",
            "probability",
            "The share of a BD mode's failures that its fix will remove. One row of it is enough.",
            synonyms=(
                "effectiveness",
                "fix effectiveness factor",
                "effectiveness factor",
                "FEF",
                "EF",
            ),
        ),
        Column(
            "concern",
            "name",
            "With `test_updates_concerns`: the concern that the failure showed, if any.",
            synonyms=("concern id",),
        ),
    ),
    identity=("hours", "unit"),
    may_be_empty=True,
)
TEST_UNITS = TableSchema(
    "growth.test_units",
    "One row for each prototype on the growth test, whether or not it has failed.",
    (
        Column("unit", "name", "The prototype.", required=True, synonyms=_UNIT_HEADERS),
        Column(
            "hours",
            "number",
            "The hours that it had run by the report's date.",
            required=True,
            synonyms=("time", "test hours", "total hours", "hours run", "end", "end time"),
            at_least=0,
            at_most=_MOST_HOURS,
            unit="hours",
        ),
    ),
    identity=("unit",),
    unique=True,
)
TEST_TRIALS = TableSchema(
    "growth.test_trials",
    "One row for each configuration of a one-shot item, in the order in which they were tested.",
    (
        Column(
            "trials",
            "count",
            "The trials of that configuration alone.",
            required=True,
            synonyms=("tests", "tested", "shots", "firings", "launches", "number of trials"),
            at_most=1e9,
        ),
        Column(
            "failures",
            "count",
            "How many of them failed.",
            required=True,
            synonyms=("failed", "number of failures", "failure count"),
            at_most=1e9,
        ),
        Column(
            "configuration",
            "name",
            "Its name. Rows in succession with one name are added up.",
            synonyms=("config", "stage", "build", "phase"),
        ),
        _DATE,
    ),
    identity=("configuration", "date"),
    repeats_expected=True,
)
