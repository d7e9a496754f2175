"""What a method expects of a table. The reader enforces it, and the reference is made from it."""

from dataclasses import dataclass
from typing import Literal

ColumnType = Literal[
    "name", "text", "number", "count", "probability", "date", "period", "pass", "flag", "auto"
]
"""What a column's cells become in the frame. An empty optional cell is a missing value.

name         str as typed, less stray spaces; an identifier that other tables may refer to
text         str
number       float
count        float that is whole and not negative
probability  float from 0 to 1; "35%" is 0.35
date         datetime64
period       `periods.Period`, as objects
pass         float, 1 for a pass and 0 for a failure
flag         float, 1 for yes and 0 for no
auto         float if the column holds numbers, str if it holds categories; a mixture is an error
"""

NUMERIC = ("number", "count", "probability", "auto")


@dataclass(frozen=True)
class InputColumn:
    name: str
    type: ColumnType
    meaning: str
    required: bool = False
    """The column must be there, and none of its cells may be empty unless `blanks`."""
    blanks: bool = False
    synonyms: tuple[str, ...] = ()
    hints: tuple[str, ...] = ()
    """Headers that may be this column, but may as well be another. They only get a warning."""
    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    choices: tuple[str, ...] = ()
    """For text: the values allowed, matched whatever their case, spaces or hyphens."""
    unit: str = ""
    """What a unit in the header or a cell must agree with: "hours", "days", "weeks", "months",
    "years", "per hour", "money", or "exposure" (hours, or else miles, cycles and the like)."""


@dataclass(frozen=True)
class TableSchema:
    key: str
    """The dotted key in the parameter file, such as "components.usage"."""
    meaning: str
    columns: tuple[InputColumn, ...]
    identity: tuple[str, ...] = ()
    """The columns that, where present, tell one row from another between editions."""
    ageing: tuple[str, ...] = ()
    """The columns that grow with the report's date, so that a new value is no restatement."""
    unique: bool = False
    """Two rows with the same identity are an error."""
    other_columns: ColumnType | None = None
    """Keep every other column, as this type and under its header as typed: for a matrix."""
    may_be_empty: bool = False
    repeats_expected: bool = False
    """Rows that are the same in every column are normal, and get no warning."""
    unusable: tuple[tuple[tuple[str, ...], str], ...] = ()
    """Headers that a user would expect to change the answer, and what to do instead."""
