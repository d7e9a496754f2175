"""The methods, and what each one's result depends on. A new method is a package, a template and
one record here.

A method's package holds `settings.Settings`, `reading.load.load(settings, reader)` with its
`SCHEMAS`, and `assessment.assess(assessment)`. It may also hold
`change.explain(old, new, old_result, new_result)`, and `offer.Offer(assessment)` for the methods
that need it. They are imported on first use, so that `check` never loads the numerical libraries.
"""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from relcore.inputs.context import Context
    from relcore.inputs.fields import File

__all__ = ["METHODS"]

_SHARED = ("program", "period", "as_of", "seed", "interval", "fiscal_year_start", "money")


@dataclass(frozen=True)
class Method:
    title: str
    meaning: str
    """What the reference says of its section of the parameter file."""
    needs: tuple[str, ...] = ()
    """The methods that it may draw on. Its `Settings.uses(method)`, if it has one, says when."""


RECORDS = {
    "components": Method("Part reliability and cost", "Part reliability and cost."),
    "monitoring": Method(
        "Alerts, outliers and fixes",
        "Alert levels, who is out of line, and what fixes are worth. It needs `components`.",
        needs=("components",),
    ),
    "wear": Method(
        "Wear-out and life limits",
        "Which parts age, whether a life limit pays, and the failures to come.",
        needs=("components",),
    ),
    "uncertainty": Method(
        "Mission risk",
        "The risk of a mission, from a block diagram, a fault tree or an event tree.",
        needs=("components", "storage", "growth"),
    ),
    "storage": Method("Storage reliability", "Storage reliability."),
    "growth": Method("Reliability growth", "Reliability growth."),
}

METHODS = {name: record.title for name, record in RECORDS.items()}
"""Each method's title, in the report's order."""


def needs(assessment: Context, method: str) -> list[str]:
    """The methods of this assessment that `method` draws on directly."""
    uses = getattr(getattr(assessment, method), "uses", lambda other: True)
    return [m for m in RECORDS[method].needs if m in assessment.methods and uses(m)]


def depends_on(assessment: Context, method: str) -> set[str]:
    """The top-level keys of the parameter file that can change this method's result."""
    return {*_SHARED, method}.union(*(depends_on(assessment, m) for m in needs(assessment, method)))


def basis_of(assessment: Any, method: str, **options: Any) -> dict[str, Any]:
    """The settings that this method's result depends on. `options` are those of `model_dump`."""
    return assessment.model_dump(mode="json", include=depends_on(assessment, method), **options)


def method_inputs(assessment: Any, method: str) -> list[object]:
    """All that a method can see: the settings that it depends on, and the bytes of their files."""

    def content(file: File) -> str:
        with file.path.open("rb") as stream:
            return f"{file.written} {hashlib.file_digest(stream, 'sha256').hexdigest()}"

    values = basis_of(assessment, method, context={"file": content})
    # A result says which settings were stated and which were defaults.
    stated = basis_of(assessment, method, exclude_unset=True)
    return [method, values, stated]


def method_module(method: str, name: str) -> ModuleType:
    return import_module(f"relcore.{method}.{name}")


def has_module(method: str, name: str) -> bool:
    return find_spec(f"relcore.{method}.{name}") is not None
