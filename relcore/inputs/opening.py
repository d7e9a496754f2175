"""The one way in which a method opens its section of an assessment."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from relcore.errors import InputError
from relcore.inputs import typos
from relcore.inputs.context import Context
from relcore.inputs.reader import Reader
from relcore.methods import RECORDS
from relcore.once import once

S = TypeVar("S")
T = TypeVar("T")


def open_method(
    assessment: Context, method: str, load: Callable[[S, Reader], T | None], **options: Any
) -> tuple[S, T, Reader]:
    """The method's settings, what `load` makes of its tables, and the reader with its record.

    `InputError` lists every problem at once. `load` returns None only after it has reported one.
    """
    settings = getattr(assessment, method)
    if settings is None:
        message = f"The parameter file has no `{method}` section."
        raise InputError([assessment.problem(method, message, "Add one.")])

    def read() -> tuple[T, Reader]:
        reader = Reader(assessment)
        inputs = load(settings, reader, **options)
        reader.finish()
        assert inputs is not None
        return inputs, reader

    # What a method takes from another is shared as that one's.
    inputs, reader = read() if RECORDS[method].needs else shared(assessment, method, options, read)
    typos.note(reader.doubts)
    return settings, inputs, reader


def shared(assessment: Context, method: str, what: object, work: Callable[[], T]) -> T:
    """Do this once in a build, unless the tables are being tried with a doubted cell mended."""
    return work() if typos.mending() else once(assessment, method, what, work)
