"""The `uncertainty` section of the parameter file."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from relcore.inputs.fields import Section, Sources, Was, as_list
from relcore.results import Verdict
from relcore.uncertainty.tree_files import TreeFile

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
Fraction = Annotated[float, Field(ge=0, le=1)]
LINKABLE = ("components", "storage", "growth")


class MissionRequirement(Section):
    """The most that the system may fail. Give `failure_probability` or `reliability`."""

    failure_probability: float | None = Field(None, gt=0, lt=1)
    """The highest probability of failure allowed."""
    reliability: float | None = Field(None, gt=0, lt=1)
    """The lowest reliability allowed."""
    confidence: float = Field(0.9, gt=0, lt=1)
    """The requirement counts as met if the chance of meeting it is at least this."""
    undecided: Annotated[Literal["not demonstrated", "not met"], Was("not met", before="0.2.0")] = (
        "not demonstrated"
    )
    """The verdict where neither meeting it nor missing it has a chance of `confidence`."""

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

    def verdict(self, chance: float) -> Verdict:
        """The verdict where this is the chance of meeting the requirement."""
        if chance >= self.confidence:
            return "met"
        return "not met" if 1 - chance >= self.confidence else self.undecided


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


def _says_how_connected(value: Any) -> Any:
    if isinstance(value, list):
        raise ValueError("Say how these are connected: {series: [...]} or {parallel: [...]}.")
    return value


BlockDiagram = Annotated[str | dict[str, Any] | None, BeforeValidator(_says_how_connected)]


class MissionPhase(Section):
    """One phase of the mission. A block that fails in it stays failed."""

    name: str = Field(min_length=1)
    """Its name in the report."""
    hours: float = Field(ge=0)
    """Its length."""
    environment: str | None = None
    """Its environment, if not `uncertainty.environment`."""
    logic: BlockDiagram = None
    """The block diagram that must work throughout it."""
    top: str | None = None
    """With `fault_tree`, in place of `logic`: the gate that fails the mission in it."""


class CommonCause(Section):
    """Like blocks that one cause can fail together. Give one of `beta`, `mgl` and `alpha`."""

    members: list[str] = Field(min_length=2, max_length=1000)
    """The blocks. Each one's figure is its total, from all causes, and they must be the same."""
    beta: Fraction | None = None
    """The part of a member's failures that fail every member."""
    mgl: Annotated[list[Fraction], BeforeValidator(as_list)] | None = None
    """The multiple Greek letters β, γ and so on: one fewer than there are members."""
    alpha: list[Fraction] | None = None
    """The part of all failure events that fail one member, two, and so on up to all."""

    @model_validator(mode="after")
    def _one_model(self) -> Self:
        size = len(self.members)
        if sum(x is not None for x in (self.beta, self.mgl, self.alpha)) != 1:
            raise ValueError("Give exactly one of beta, mgl and alpha.")
        if len(set(self.members)) < size:
            raise ValueError("A member is listed twice. List each once.")
        for name, given, needed in (("mgl", self.mgl, size - 1), ("alpha", self.alpha, size)):
            if given is not None and len(given) != needed:
                raise ValueError(f"{name} has {len(given)} factors. Give {needed} for this group.")
        if self.alpha and abs(sum(self.alpha) - 1) > 0.01:
            raise ValueError(f"The alpha factors add up to {sum(self.alpha):g}. Make that 1.")
        return self


class FlightRecord(Section):
    """What the whole system has done, on missions like the one assessed."""

    missions: int = Field(ge=1, le=10**12)
    """How many it has flown."""
    failures: int = Field(ge=0)
    """How many of those failed."""

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.failures > self.missions:
            raise ValueError("There are more failures than missions. Count those in both.")
        return self


class Link(Section):
    """Where a block takes its posterior from. Give one of the three methods."""

    components: str | None = None
    """A part, whose rate for one installed unit the block takes."""
    storage: str | None = None
    """A stored product: the block fails if a unit picked from its stock has failed."""
    growth: Literal["current", "forecast"] | None = None
    """The design as it is, or as it is forecast to be."""
    years: float = Field(0, ge=0, le=100)
    """With `storage`: how many years from now the unit is picked."""

    @model_validator(mode="after")
    def _one_method(self) -> Self:
        if sum(getattr(self, method) is not None for method in LINKABLE) != 1:
            raise ValueError("Give exactly one of components, storage and growth.")
        if self.years and self.storage is None:
            raise ValueError("years belongs to a link to storage. Remove it.")
        return self

    @property
    def method(self) -> str:
        return next(method for method in LINKABLE if getattr(self, method) is not None)

    @property
    def item(self) -> str:
        return getattr(self, self.method)


class Settings(Section):
    """The risk of a mission, from a block diagram, a fault tree or an event tree."""

    blocks: Sources | None = None
    """The blocks table. With `fault_tree` it is optional, and overrides events by name."""
    logic: BlockDiagram = None
    """The block diagram: a block's name, `{series: [...]}`, `{parallel: [...]}` or
    `{k_of_n: {k: 2, of: [...]}}` (k must work), nested at will. `name` beside one labels it."""
    fault_tree: Annotated[list[TreeFile], BeforeValidator(as_list), Field(min_length=1)] | None = (
        None
    )
    """In place of `logic`: one or several Open-PSA MEF files."""
    top: str | None = None
    """The gate to assess, where the fault tree has several tops or only a branch is wanted."""
    end_state: Annotated[list[str], BeforeValidator(as_list), Field(min_length=1)] | None = None
    """With an event tree in `fault_tree`: the sequence, or a list of them, behind the headline."""
    initiating_event: str | None = None
    """The one to assess. The default is all whose event trees no other tree links to."""
    histogram_bins: Literal["values", "weights"] | None = None
    """What the second number of a histogram's bin is: the value drawn, as in the specification, or
    a weight, as in SCRAM. The default is `weights`, with a caution, unless that cannot be meant."""
    phases: Annotated[list[MissionPhase], Field(min_length=1, max_length=50)] | None = None
    """In place of `logic` and `mission_hours`: the phases of the mission, in order."""
    links: dict[str, Link] = {}
    """Block: the other method's result that it takes its whole posterior from. It needs no row."""
    common_cause: dict[str, CommonCause] = {}
    """Name: a group of blocks that can fail together."""
    record: FlightRecord | None = None
    """The whole system's own missions and failures, which update the result."""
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

    @model_validator(mode="after")
    def _one_logic(self) -> Self:
        diagram = self.fault_tree is None
        if self.phases:
            self._check_phases(self.phases)
        elif (self.logic is None) == diagram:
            raise ValueError("Give either logic (a block diagram) or fault_tree (Open-PSA files).")
        if diagram and self.blocks is None and not self.links:
            raise ValueError("Add blocks, the table of the blocks that the logic names.")
        if diagram and (self.top or self.house_events):
            raise ValueError("top and house_events belong to a fault_tree. Remove them.")
        if self.end_state and (diagram or self.top):
            raise ValueError("end_state needs an event tree in fault_tree, and no top.")
        if self.initiating_event and not self.end_state:
            raise ValueError("Add end_state, the sequence behind the headline.")
        return self

    def _check_phases(self, phases: list[MissionPhase]) -> None:
        replaced = ("logic", "mission_hours", "top", "end_state")
        if beside := [key for key in replaced if getattr(self, key) is not None]:
            raise ValueError(f"phases takes the place of {' and '.join(beside)}. Remove one.")
        needed, other = ("logic", "top") if self.fault_tree is None else ("top", "logic")
        for phase in phases:
            if getattr(phase, needed) is None or getattr(phase, other) is not None:
                why = "With fault_tree" if needed == "top" else "Without fault_tree"
                raise ValueError(f"{why}, give the phase '{phase.name}' {needed} and no {other}.")
        if len({phase.name for phase in phases}) < len(phases):
            raise ValueError("Two phases have the same name. Give each its own.")
        if not self.hours:
            raise ValueError("Every phase has 0 hours. Give their lengths.")
        if len({(x.environment or self.environment) is None for x in phases}) > 1:
            raise ValueError("Give every phase an environment, or add uncertainty.environment.")

    def uses(self, method: str) -> bool:
        """Whether a block is linked to that method."""
        return any(link.method == method for link in self.links.values())

    @property
    def hours(self) -> float | None:
        """The length of the whole mission."""
        return math.fsum(x.hours for x in self.phases) if self.phases else self.mission_hours

    @property
    def environments(self) -> list[str | None]:
        """That of each phase. A mission without phases is one phase."""
        return [x.environment or self.environment for x in self.phases or ()] or [self.environment]

    @property
    def classes(self) -> dict[str, float]:
        """The error factor of every class of source, best first."""
        return dict(sorted((SOURCE_CLASSES | self.source_classes).items(), key=lambda x: x[1]))
