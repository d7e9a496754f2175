"""The columns of the tables behind the concern-based model."""

from dataclasses import replace

from relcore.inputs.schema import InputColumn as Column
from relcore.inputs.schema import TableSchema

MOST_FAULTS, MOST_CONCERNS, MOST_ACTIVITIES = 200, 5000, 500
_MOST_HOURS = 1e12

_CONCERN = Column(
    "concern",
    "name",
    "The concern's name or number.",
    required=True,
    synonyms=("concern id", "fault", "failure mode"),
)
_CLASS = Column(
    "class",
    "name",
    "The class of fault, which sets how long a real one takes to show.",
    required=True,
    synonyms=("fault class", "concern class", "failure class"),
)
_ACTIVITY = Column(
    "activity",
    "name",
    "The test or analysis.",
    required=True,
    synonyms=("activity name", "activity id", "task"),
)
_EFFECTIVENESS = Column(
    "fix_effectiveness",
    "probability",
    "The chance that a fix removes the fault; 1 if absent.",
    synonyms=("effectiveness", "fix effectiveness factor", "fef", "fix efficiency"),
)
_LIKELIHOOD = ("prob", "likelihood", "p", "chance")

CONCERNS = TableSchema(
    "growth.concerns",
    f"One row for each concern that the engineers have about the design, up to {MOST_CONCERNS:,}.",
    (
        _CONCERN,
        _CLASS,
        Column(
            "probability",
            "probability",
            "The chance that it is a real fault. Leave it out where `judgements` gives it.",
            synonyms=(*_LIKELIHOOD, "prior", "prior probability"),
        ),
        _EFFECTIVENESS,
        Column(
            "raised",
            "date",
            "When it was raised, if after the start. Earlier outcomes do not update it.",
            synonyms=("date raised", "raised date", "raised on"),
        ),
        Column("description", "text", "What the concern is, in words.", synonyms=("title",)),
    ),
    identity=("concern",),
    repeats_expected=True,
)
JUDGEMENTS = TableSchema(
    "growth.judgements",
    "One row for each probability elicited. A concern's rows of one date are pooled.",
    (
        _CONCERN,
        Column(
            "probability",
            "probability",
            "The chance that the concern is a real fault.",
            required=True,
            synonyms=_LIKELIHOOD,
        ),
        Column("expert", "name", "Who judged it.", synonyms=("assessor", "engineer")),
        Column(
            "date",
            "date",
            "When. It replaces the probability and the outcomes before it. Empty is the start.",
            synonyms=("elicited", "review date", "date elicited"),
        ),
    ),
    identity=("concern", "expert", "date"),
    may_be_empty=True,
)
FAULT_COUNTS = TableSchema(
    "growth.fault_counts",
    "For a class, either one row with `mean`, or a row for each number of faults with its "
    "probability. Efficacy and outcomes name the class in place of a concern.",
    (
        _CLASS,
        Column("faults", "count", "A number of faults.", at_most=MOST_FAULTS),
        Column(
            "probability",
            "probability",
            "The chance of just that number. A class's add up to 1.",
            synonyms=_LIKELIHOOD,
        ),
        Column(
            "mean",
            "number",
            "The mean of a Poisson number of faults.",
            synonyms=("expected faults", "mean faults"),
            at_least=0,
            at_most=MOST_FAULTS / 2,
        ),
        _EFFECTIVENESS,
    ),
    identity=("class", "faults"),
)
CLASSES = TableSchema(
    "growth.classes",
    "One row for each class whose Weibull distribution, or only its shape, is a judgement.",
    (
        _CLASS,
        Column(
            "scale",
            "number",
            "The hours by which 63% of its faults show. Empty fits it to `heritage`.",
            required=True,
            blanks=True,
            synonyms=("eta", "characteristic life", "weibull scale"),
            above=0,
            at_most=_MOST_HOURS,
            unit="hours",
        ),
        Column(
            "shape",
            "number",
            "Below 1 for early failures and above 1 for wear. With a scale, 1 if absent.",
            synonyms=("beta", "weibull shape"),
            at_least=0.05,
            at_most=50,
        ),
    ),
    identity=("class",),
    unique=True,
)
HERITAGE = TableSchema(
    "growth.heritage",
    "One row for each fault of an earlier design: the hours at which it showed, or had not yet.",
    (
        _CLASS,
        Column(
            "hours",
            "number",
            "Operating hours.",
            required=True,
            synonyms=("time", "hours at failure", "hours to failure", "time to failure"),
            above=0,
            at_most=_MOST_HOURS,
            unit="hours",
        ),
        Column(
            "failed",
            "flag",
            "Yes if it failed then, and no if it was still working. Without it, all failed.",
            synonyms=("failure", "event"),
        ),
        Column(
            "quantity",
            "count",
            "The units that the row stands for; 1 if absent.",
            synonyms=("qty", "units", "count"),
            at_least=1,
            at_most=1e9,
        ),
    ),
    identity=("class", "hours"),
    repeats_expected=True,
)
ACTIVITIES = TableSchema(
    "growth.activities",
    f"One row for each test or analysis, run or on offer, up to {MOST_ACTIVITIES}. "
    "List a repeat as a further activity.",
    (
        _ACTIVITY,
        Column(
            "cost",
            "number",
            "Its cost. It may be empty for one that has been run.",
            required=True,
            blanks=True,
            synonyms=("price",),
            at_least=0,
            at_most=1e15,
            unit="money",
        ),
        Column(
            "duration_days",
            "number",
            "How long it takes. Needed where there is a deadline.",
            synonyms=("duration", "days"),
            at_least=0,
            at_most=1e6,
            unit="days",
        ),
        Column(
            "needs",
            "text",
            "The activities that must come first, split at ';'.",
            synonyms=("requires", "prerequisites", "depends on"),
            hints=("predecessors", "dependencies"),
        ),
        Column(
            "excludes",
            "text",
            "The activities that cannot be run as well, split at ';'.",
            synonyms=("conflicts with",),
        ),
    ),
    identity=("activity",),
    unique=True,
    unusable=(
        (("unit", "units"), "Durations were read as days. Put any other unit in their header."),
        (("status",), "List what has been run under `outcomes`, and `exclude` what is cancelled."),
    ),
)
EFFICACY = TableSchema(
    "growth.efficacy",
    "One row for each concern and activity that can expose it. Or a matrix: a `concern` column, "
    "then a column of probabilities for each activity. What is not listed is 0.",
    (
        replace(_CONCERN, meaning="A concern, or a class in `fault_counts`."),
        _ACTIVITY,
        Column(
            "probability",
            "probability",
            "The chance that the activity exposes the fault, if it is real.",
            required=True,
            synonyms=(*_LIKELIHOOD, "efficacy", "q", "detection probability"),
        ),
    ),
    identity=("concern", "activity"),
    unique=True,
    may_be_empty=True,
)
EFFICACY_MATRIX = replace(
    EFFICACY,
    columns=(
        _CONCERN,
        Column("class", "text", "Ignored."),
        Column("description", "text", "Ignored."),
    ),
    identity=("concern",),
    other_columns="probability",
)
OUTCOMES = TableSchema(
    "growth.outcomes",
    "One row for each fault exposed, and one with no concern for an activity that found none.",
    (
        _ACTIVITY,
        replace(
            _CONCERN,
            meaning="The concern that was real, or a class in `fault_counts`. Empty if none.",
            required=False,
            synonyms=(*_CONCERN.synonyms, "exposed", "fault found", "fault exposed"),
        ),
        Column(
            "date",
            "date",
            "When it was found, or when the activity ended.",
            synonyms=("date found", "completed", "outcome date"),
        ),
        Column(
            "fixed_date",
            "date",
            "When the fix takes effect; empty if not yet. Without the column, fixes are immediate.",
            synonyms=("fixed", "date fixed", "fix date"),
        ),
    ),
    identity=("activity", "concern"),
    repeats_expected=True,
    may_be_empty=True,
)
