"""The one way in which a method opens its section of an assessment."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from relcore.errors import InputError
from relcore.inputs.context import Context
from relcore.inputs.reader import Reader

S = TypeVar("S")
T = TypeVar("T")


def open_method(
    assessment: Context, method: str, load: Callable[[S, Reader], T | None]
) -> tuple[S, T, Reader]:
    """The method's settings, what `load` makes of its tables, and the reader with its record.

    `InputError` lists every problem at once. `load` returns None only after it has reported one.
    """
    settings = getattr(assessment, method)
    if settings is None:
        message = f"The parameter file has no `{method}` section."
        raise InputError([assessment.problem(method, message, "Add one.")])
    reader = Reader(assessment)
    inputs = load(settings, reader)
    reader.finish()
    assert inputs is not None
    return settings, inputs, reader
