"""The `monitoring` section of the parameter file."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from relcore.inputs.fields import Section, Sources, as_list


class Settings(Section):
    """Alerts, outliers and fixes, from the tables of `components`. `{}` takes every default."""

    window: int = Field(3, ge=1, le=366)
    """The latest periods, whose rate is held against the alert level."""
    baseline: int = Field(12, ge=2, le=1100)
    """The periods before the window, which set the alert level."""
    false_discovery_rate: float = Field(0.05, ge=0.001, le=0.5)
    """The share of the alerts, and of each kind of outlier, that may be chance."""
    actions: Sources | None = None
    """The register of corrective actions, done and planned."""
    guarantees: Sources | None = None
    """Guaranteed mean times between unscheduled removals. The parts table may hold them."""
    repeat_days: int = Field(30, ge=1, le=3660)
    """A removal is a repeat if the same part came off the same aircraft within this many days."""
    short_life: float = Field(0.1, gt=0, lt=1)
    """A life is short if it is under this fraction of the part's mean age at removal."""
    no_fault_found: Annotated[list[str], BeforeValidator(as_list)] = [
        "no fault found",
        "NFF",
        "no trouble found",
        "NTF",
        "no defect found",
        "could not duplicate",
        "cannot duplicate",
        "CND",
        "retest OK",
        "RTOK",
    ]
    """The reasons in the removal log that mean no fault was found."""
