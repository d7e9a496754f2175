"""The `wear` section of the parameter file."""

from __future__ import annotations

from typing import Annotated, Any

from pydantic import BeforeValidator, Discriminator, Field, Tag

from relcore.inputs.fields import Section, Sources, as_list

_Amount = Annotated[float, Field(gt=0, le=1e15)]


def _form(value: Any) -> str:
    return "by part" if isinstance(value, dict) else "number"


_ByPart = Annotated[
    Annotated[_Amount, Tag("number")] | Annotated[dict[str, _Amount], Tag("by part")],
    Discriminator(_form),
]


class Settings(Section):
    """Which parts age, whether a life limit pays, and the failures to come."""

    lives: Sources | None = None
    """Each unit's age at its failure, or now if it still works. Enough by itself."""
    installed: Sources | None = None
    """The ages of the units still fitted, beside the `age` column of `components.removals`."""
    age_unit: str | None = Field(None, min_length=1, max_length=40)
    """Hours, cycles, miles, years or your own. The default is the header's, or else the fleet's."""
    planned_cost: _ByPart | None = None
    """The cost of a planned removal, or one by part. The default is the parts table's `cost`."""
    failure_cost: _ByPart | None = None
    """The whole cost of a failure, or one by part. The default is the parts table's `cost`."""
    current_limit: _ByPart | None = None
    """A life limit now in force, or one by part. The default is what scheduled removals show."""
    horizon: _Amount | None = None
    """The further age on each unit over which failures are forecast. The default is a year's."""
    yearly_use: _ByPart | None = None
    """The age that a unit gains in a year, or that by part. The default is the fleet's pace."""
    min_failures: int = Field(3, ge=2, le=1000)
    """A part with fewer failures is given no shape."""
    false_discovery_rate: float = Field(0.05, gt=0, le=0.5)
    """On average, at most this share of the parts flagged are false alarms."""
    show_parts: Annotated[list[str], BeforeValidator(as_list), Field(max_length=60)] = []
    """Parts whose probability plots are shown, whether or not they are flagged."""
