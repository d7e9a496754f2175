"""The `uncertainty` section of the parameter file."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from relcore.inputs.fields import Files, Section, Sources

LARGEST_ERROR_FACTOR = 1000.0

SOURCE_CLASSES = {
    "specific_same": 3.0,
    "specific_like": 4.0,
    "aerospace_same": 5.0,
    "aerospace_like": 6.0,
    "industry_same": 6.0,
    "industry_like": 7.0,
    "prediction_same": 8.0,
    "prediction_like": 9.0,
    "judgement_documented": 10.0,
    "judgement_undocumented": 15.0,
}
"""The error factor of each class of data source, after Al Hassan and others (NASA)."""

ErrorFactor = Annotated[float, Field(ge=1, le=LARGEST_ERROR_FACTOR)]


class MissionRequirement(Section):
    """The most that the system may fail. Give `failure_probability` or `reliability`."""

    failure_probability: float | None = Field(None, gt=0, lt=1)
    """The highest probability of failure allowed."""
    reliability: float | None = Field(None, gt=0, lt=1)
    """The lowest reliability allowed."""
    confidence: float = Field(0.9, gt=0, lt=1)
    """The requirement counts as met if the chance of meeting it is at least this."""

    @model_validator(mode="before")
    @classmethod
    def _says_which(cls, value: Any) -> Any:
        if isinstance(value, str | float):
            raise ValueError(
                "A bare number could be either a reliability or a probability of failure. Write "
                "{reliability: 0.95} or {failure_probability: 0.05}."
            )
        return value

    @model_validator(mode="after")
    def _one_limit(self) -> Self:
        if (self.failure_probability is None) == (self.reliability is None):
            raise ValueError("Give either failure_probability or reliability.")
        return self

    @property
    def limit(self) -> float:
        return self.failure_probability or round(1 - (self.reliability or 0), 15)


class BlockChange(Section):
    """What a rerun puts in place of a block's cells in the blocks table."""

    rate: float | None = Field(None, ge=0)
    """Failures per hour."""
    probability: float | None = Field(None, ge=0, le=1)
    """The probability of failure on demand."""
    basis: Literal["mean", "median"] | None = None
    """Whether the rate or probability is a mean or a median."""
    source: str | None = None
    """The class of the data's source."""
    error_factor: ErrorFactor | None = None
    """The 95th percentile over the median, in place of the class's."""
    environment: str | None = None
    """The environment that the data comes from."""
    hours: float | None = Field(None, ge=0)
    """The block's own hours in all."""
    demands: int | None = Field(None, ge=0)
    """The block's own demands in all."""
    failures: int | None = Field(None, ge=0)
    """Failures in those hours or demands."""


class Settings(Section):
    """Applicability-based uncertainty in a block diagram or fault tree."""

    blocks: Sources | None = None
    """The blocks table. With `fault_tree` it is optional, and overrides events by name."""
    logic: str | dict[str, Any] | None = None
    """The block diagram: a block's name, `{series: [...]}`, `{parallel: [...]}` or
    `{k_of_n: {k: 2, of: [...]}}` (k must work), nested at will. `name` beside one labels it."""
    fault_tree: Files | None = None
    """In place of `logic`: one or several Open-PSA MEF files."""
    top: str | None = None
    """The gate to assess, where the fault tree has several tops or only a branch is wanted."""
    house_events: dict[str, bool] = {}
    """House event: true or false, in place of the fault tree's value."""
    mission_hours: float | None = Field(None, gt=0)
    """The length of the mission. It is needed only where there are rates."""
    environment: str | None = None
    """The mission's environment, to which the data from other environments is converted."""
    environment_factors: Sources | None = None
    """The table of conversions between environments."""
    source_classes: dict[str, ErrorFactor] = {}
    """Class: error factor, to override the ten standard classes or to add to them."""
    correlations: dict[str, Annotated[float, Field(ge=0, le=1)]] = {}
    """Group: the correlation between its blocks' normal draws. It is 1 if not listed."""
    requirement: MissionRequirement | None = None
    """The requirement whose chance of being met is reported."""
    target_error_factor: ErrorFactor | None = None
    """The model's error factor to reach, with the shortest list of improvements found."""
    best_source: str | None = None
    """The best class of data that could be had. The default has the lowest error factor."""
    reruns: dict[str, dict[str, BlockChange]] = Field({}, max_length=20)
    """Name: {block or group: the cells that differ}. Each is shown before and after."""
    samples: int = Field(65536, ge=64, le=1 << 22)
    """Monte Carlo samples. The default is lowered, with a warning, for a very large tree."""
    cut_sets: int = Field(20, ge=0, le=500)
    """How many of the most probable minimal cut sets to list."""
    node_limit: int = Field(16_000_000, ge=1000, le=1_000_000_000)
    """The most nodes that building a decision diagram may make. A million take about 50 MB."""

    @field_validator("logic", mode="before")
    @classmethod
    def _says_how_connected(cls, value: Any) -> Any:
        if isinstance(value, list):
            raise ValueError("Say how these are connected: {series: [...]} or {parallel: [...]}.")
        return value

    @model_validator(mode="after")
    def _one_logic(self) -> Self:
        if (self.logic is None) == (self.fault_tree is None):
            raise ValueError("Give either logic (a block diagram) or fault_tree (Open-PSA files).")
        if self.logic is not None and self.blocks is None:
            raise ValueError("Add blocks, the table of the blocks that the logic names.")
        if self.logic is not None and (self.top or self.house_events):
            raise ValueError("top and house_events belong to a fault_tree. Remove them.")
        return self

    @property
    def classes(self) -> dict[str, float]:
        """The error factor of every class of source, best first."""
        return dict(sorted((SOURCE_CLASSES | self.source_classes).items(), key=lambda x: x[1]))
