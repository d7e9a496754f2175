"""The `growth` section of the parameter file."""

from __future__ import annotations

import datetime as dt
from typing import Annotated, Literal

from pydantic import Field, model_validator

from relcore.inputs.fields import Section, Sources, Was

_MOST_HOURS = 1e12
_MOST_PHASES = 100
_LEAST_RATIO = 1.02
"""A design value nearer than this to the requirement needs a test of thousands of failures."""

_Phases = dict[str, Annotated[float, Field(gt=0, le=_MOST_HOURS)]]


class GrowthRequirement(Section):
    """What the design must achieve. A plan must meet everything that is stated."""

    hours: float | None = Field(None, gt=0, le=_MOST_HOURS)
    """The operating time at which reliability is stated. The default is the service life."""
    reliability: float | None = Field(None, gt=0, lt=1)
    """The least reliability at those hours, as a fraction."""
    time_to_first_failure: float | None = Field(None, gt=0, le=_MOST_HOURS)
    """The least mean hours to the first failure, counted over the service life."""


class PlanningCurveSettings(Section):
    """The MTBF that the programme plans to have over its growth test, by the PM2 model."""

    initial_mtbf: float = Field(gt=0, le=_MOST_HOURS)
    """The MTBF at the start of the test, in hours."""
    goal_mtbf: float = Field(gt=0, le=_MOST_HOURS)
    """The MTBF to reach once the last phase's fixes are in."""
    management_strategy: float = Field(gt=0, le=1)
    """The share of the initial failure rate that is in modes which will be fixed once seen."""
    fix_effectiveness: float = Field(gt=0, le=1)
    """The share of a mode's failure rate that its fix removes, on average."""
    phases: _Phases = Field(min_length=1, max_length=_MOST_PHASES)
    """Phase: its own test hours, in order. Fixes go in at the end of each."""

    @model_validator(mode="after")
    def _grows(self) -> PlanningCurveSettings:
        if self.goal_mtbf < self.initial_mtbf:
            raise ValueError("`goal_mtbf` is below `initial_mtbf`. Correct one of the two.")
        return self


class DemonstrationSettings(Section):
    """The test that will prove the requirement: in hours for an MTBF, or else in trials."""

    mtbf: float | None = Field(None, gt=0, le=_MOST_HOURS)
    """The MTBF to prove, in hours."""
    design_mtbf: float | None = Field(None, gt=0, le=_MOST_HOURS)
    """The higher MTBF at which the design should pass. Without it, no failure is allowed."""
    reliability: float | None = Field(None, gt=0, le=0.999999999)
    """The reliability of one trial to prove, in place of `mtbf`."""
    design_reliability: float | None = Field(None, gt=0, le=1)
    """The higher reliability at which the design should pass."""
    confidence: float | None = Field(None, ge=0.5, le=0.9999)
    """The chance of failing a design that only just misses. The default is that of the bounds."""
    acceptance: float = Field(0.8, ge=0.5, le=0.9999)
    """The chance of passing a design at the design value."""

    @model_validator(mode="after")
    def _one_kind(self) -> DemonstrationSettings:
        in_trials = self.reliability is not None
        stray = self.design_mtbf if in_trials else self.design_reliability
        if in_trials == (self.mtbf is not None) or stray is not None:
            raise ValueError(
                "Give `mtbf` and `design_mtbf` for a test in hours, or else `reliability` and "
                "`design_reliability` for one in trials."
            )
        if self.design is not None:
            key, design, required = "mtbf", self.design, self.required
            if in_trials:
                key, design, required = "reliability", 1 - required, 1 - design
            if design < _LEAST_RATIO * required:
                raise ValueError(
                    f"`design_{key}` must be clearly above `{key}`, or no test can tell them "
                    "apart. Give the value that the design is expected to have."
                )
        return self

    @property
    def required(self) -> float:
        return self.mtbf or self.reliability or 0.0

    @property
    def design(self) -> float | None:
        return self.design_mtbf or self.design_reliability


class Settings(Section):
    """Reliability growth: engineering concerns, a test, its plan and its demonstration."""

    concerns: Sources | None = None
    """The engineers' concerns, each with its class and the probability that it is a real fault."""
    judgements: Sources | None = None
    """Probabilities by expert, to be pooled, and by date, where they were elicited again."""
    expert_weights: dict[str, Annotated[float, Field(gt=0, le=1e6)]] = Field({})
    """Expert: weight in the pool. An expert who is not listed has weight 1."""
    fault_counts: Sources | None = None
    """A prior on the number of faults in a class, beyond any that are listed as concerns."""
    classes: Sources | None = None
    """For each class, the Weibull distribution of the hours that a fault takes to show."""
    heritage: Sources | None = None
    """Hours to failure on earlier designs, which fit the classes that have no scale."""
    activities: Sources | None = None
    """The tests and analyses, run or on offer, with their costs."""
    efficacy: Sources | None = None
    """The probability that each activity exposes each fault: as rows, or as a matrix."""
    outcomes: Sources | None = None
    """What each activity that has been run found."""
    service_life: float | None = Field(None, gt=0, le=_MOST_HOURS)
    """Operating hours over a unit's life. The default is the requirement's hours."""
    requirement: GrowthRequirement = GrowthRequirement()
    """The reliability, the time to first failure, or both, that the plan must reach."""
    budget: float | None = Field(None, ge=0, le=1e15)
    """Money for further activities. The report adds the best plan that it buys."""
    deadline: dt.date | None = None
    """The date by which a plan must end, if it starts on the report's date."""
    deadline_days: float | None = Field(None, ge=0, le=1e6)
    """The days that a plan may take, in place of `deadline`."""
    schedule: Literal["parallel", "serial"] = "parallel"
    """Whether activities run side by side, each after those it needs, or one at a time."""
    failure_cost: float | None = Field(None, ge=0, le=1e15)
    """The cost of one failure in service. It gives each activity a net worth."""
    fleet_size: int = Field(1, ge=1, le=10**9)
    """The units that will enter service, each with the design's faults."""
    kth_failure: int = Field(3, ge=1, le=20)
    """Times are given to the first failure, the second, and so on up to this one."""
    search_limit: int = Field(10_000, ge=1, le=5_000_000)
    """The partial plans that the search may examine before it stops and reports its gap."""
    samples: int = Field(8192, ge=256, le=262_144)
    """The simulated designs behind each interval and each chance of meeting a requirement."""
    test_failures: Sources | None = None
    """Failures on a growth test, by cumulative test hours. Enough by itself."""
    test_end: float | None = Field(None, gt=0, le=_MOST_HOURS)
    """The cumulative hours at which the test ended. The default is the table's greatest."""
    target_mtbf: float | None = Field(None, gt=0, le=_MOST_HOURS)
    """The MTBF that the test should reach. The report gives the test hours that it needs."""
    projection_hours: float | None = Field(None, gt=0, le=_MOST_HOURS)
    """The cumulative test hours to which MTBF is projected. The default is twice those run."""
    hours_between: bool | None = None
    """Whether each row's hours count from the row before. By default, if the header says so."""
    running_totals: bool | None = None
    """Whether `failures` counts all those so far. By default, if the header says so."""
    test_units: Sources | None = None
    """The prototypes and their hours. A failure's hours are then on its own unit's clock."""
    test_phases: _Phases = Field({}, max_length=_MOST_PHASES)
    """Phase: the cumulative hours at which it ends. Each has its own MTBF; the latest governs."""
    delayed_fixes: bool = False
    """Project the MTBF from `mode`, `mode_class` and `fix_effectiveness` in `test_failures`."""
    test_updates_concerns: bool = False
    """Let the test's hours lower each concern that no failure names in its `concern` column."""
    judge_without_curve: Annotated[bool, Was(False, before="0.2.0")] = True
    """Judge a test that has too few failures for a curve by the bounds on a constant rate."""
    test_trials: Sources | None = None
    """One-shot trials and their failures, for each configuration in order. Enough by itself."""
    target_reliability: float | None = Field(None, gt=0, lt=1)
    """The reliability of one trial that the latest configuration should reach."""
    planning_curve: PlanningCurveSettings | None = None
    """The planned growth of MTBF, against which the test is judged. Enough by itself."""
    demonstration: DemonstrationSettings | None = None
    """What a demonstration test must prove, and at what risks. Enough by itself."""
    confidence: float | None = Field(None, ge=0.5, le=0.9999)
    """Verdicts go by the one-sided bound at this confidence, and not by the estimate."""
