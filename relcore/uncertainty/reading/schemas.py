"""The tables that the uncertainty method reads."""

from relcore.inputs.schema import InputColumn, TableSchema
from relcore.uncertainty.settings import LARGEST_ERROR_FACTOR, SOURCE_CLASSES

IN_PLACE_OF_A_RATE = ("mtbf", "prior_failures", "prior_hours", "prior_demands")

BLOCKS = TableSchema(
    "uncertainty.blocks",
    "What is known of each block. With a fault tree, empty cells keep the tree's own values.",
    (
        InputColumn(
            "block",
            "name",
            "The name in the logic: a block, a basic event or a common-cause group.",
            required=True,
            synonyms=("event", "basic event", "block name", "block id", "event name", "event id"),
        ),
        InputColumn(
            "rate",
            "number",
            "Failures per hour. Give this or `probability`.",
            at_least=0,
            unit="per hour",
            synonyms=("failure rate", "lambda", "λ"),
            hints=("fpmh", "fit"),
        ),
        InputColumn(
            "probability",
            "probability",
            "The probability of failure on demand.",
            synonyms=("failure probability", "probability of failure", "pfd", "prob"),
        ),
        InputColumn(
            "mtbf",
            "number",
            "The mean time between failures, for a row with no rate or probability. With `basis` "
            "`mean`, the mean rate is 1 ÷ MTBF.",
            above=0,
            unit="hours",
            synonyms=("mttf", "mean time between failures"),
        ),
        InputColumn(
            "prior_failures",
            "number",
            "For a row with no other figure: the shape a of a gamma or beta prior.",
            above=0,
        ),
        InputColumn("prior_hours", "number", "The T of Gamma(a, T).", above=0, unit="hours"),
        InputColumn("prior_demands", "number", "The n of Beta(a, n − a).", above=0),
        InputColumn(
            "weight",
            "number",
            "Where a block has a row for each of several sources: the weight of this one.",
            at_least=0,
        ),
        InputColumn(
            "source",
            "text",
            "The class of the data's source, which sets the error factor.",
            choices=tuple(SOURCE_CLASSES),
            synonyms=("source class", "data source", "applicability"),
        ),
        InputColumn(
            "error_factor",
            "number",
            "The 95th percentile over the median, in place of the class's. 1 is a point value.",
            at_least=1,
            at_most=LARGEST_ERROR_FACTOR,
            synonyms=("ef",),
        ),
        InputColumn(
            "basis",
            "text",
            "Whether the rate or probability is a mean (the default) or a median.",
            choices=("mean", "median"),
            synonyms=("mean/median", "mean or median"),
        ),
        InputColumn(
            "environment",
            "name",
            "The environment that the data comes from, if not the mission's.",
            synonyms=("env",),
        ),
        InputColumn(
            "group",
            "name",
            "Blocks whose data has one origin, and so errs together.",
            synonyms=("correlation group",),
        ),
        InputColumn(
            "hours",
            "number",
            "The block's own hours in service or test, which update its rate.",
            at_least=0,
            unit="hours",
        ),
        InputColumn("demands", "count", "The block's own demands, which update its probability."),
        InputColumn("failures", "count", "Failures in those hours or demands."),
        InputColumn(
            "mission_hours",
            "number",
            "The block's time at risk in a mission, if not the whole of it.",
            hints=("mission time", "exposure time", "time at risk"),
            at_least=0,
            unit="hours",
        ),
        InputColumn("subsystem", "text", "The subsystem whose risk the block counts towards."),
        InputColumn("label", "text", "What the block is, in words.", synonyms=("description",)),
    ),
    identity=("block",),
    unique=True,
    unusable=(
        (("qty", "quantity"), "A row is one unit. Give each its own row and place in the logic."),
        (("unit", "units"), "Rates were read as per hour. Put any other unit in their header."),
        (("duty cycle",), "Give a block's time at risk in `mission_hours`."),
        (
            ("beta", "beta factor", "ccf", "ccf beta", "common cause", "ccf group"),
            "Common cause is counted only for the groups under `uncertainty.common_cause`, such as "
            "`{Pumps: {members: [A, B], beta: 0.05}}`.",
        ),
    ),
)

ENVIRONMENT_FACTORS = TableSchema(
    "uncertainty.environment_factors",
    "How a rate changes from one environment to another. Pairs are not inverted or chained.",
    (
        InputColumn("from", "name", "The environment of the data.", required=True),
        InputColumn("to", "name", "The environment of the mission.", required=True),
        InputColumn(
            "rate_factor",
            "number",
            "What the mean rate is multiplied by. Invert a handbook's factor on MTBF.",
            required=True,
            above=0,
        ),
        InputColumn(
            "error_factor",
            "number",
            "The uncertainty of the conversion itself. The default is 2.",
            at_least=1,
            at_most=LARGEST_ERROR_FACTOR,
            synonyms=("ef",),
        ),
    ),
    identity=("from", "to"),
    unique=True,
)
