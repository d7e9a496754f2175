"""What the reader and the methods may know of an assessment: the settings that all share."""

from __future__ import annotations

import datetime as dt
import re
from pathlib import Path
from typing import Any, Protocol

from pydantic import Field, field_validator

from relcore.errors import Problem
from relcore.inputs.fields import Section
from relcore.inputs.periods import fiscal_year
from relcore.inputs.spelling import quote


class Money(Section):
    """The basis on which every cost is stated."""

    currency: str = Field("USD", pattern=r"^[A-Z]{3}$")
    """The three-letter code of the currency of every cost in the tables."""
    base_year: int | None = Field(None, ge=1900, le=2200)
    """The year whose prices the tables hold. The default is the report's own fiscal year."""
    inflation: float = Field(0.0, gt=-0.5, lt=1)
    """Yearly inflation, as a fraction, for budgets in the money of the year."""
    discount_rate: float | None = Field(None, gt=-0.5, lt=1)
    """The real yearly discount rate, as a fraction. With it, costs get present values too."""
    years: int = Field(5, ge=1, le=100)
    """How many years the total cost on the summary page covers."""

    @field_validator("currency", mode="before")
    @classmethod
    def _is_code(cls, value: Any) -> Any:
        if not re.fullmatch(r"[A-Za-z]{3}", str(value)):
            raise ValueError(f"{quote(value)} is not a currency's code. Write one such as EUR.")
        return value.upper() if isinstance(value, str) else value


class Context(Protocol):
    """An assessment, as seen from below. A method's own section is the attribute of its name."""

    @property
    def period(self) -> str: ...
    @property
    def as_of(self) -> dt.date | None: ...
    @property
    def date(self) -> dt.date | None: ...
    @property
    def fiscal_year_start(self) -> int: ...
    @property
    def interval(self) -> float: ...
    @property
    def seed(self) -> int: ...
    @property
    def money(self) -> Money: ...
    @property
    def path(self) -> Path: ...
    @property
    def methods(self) -> list[str]: ...

    def problem(self, key: str, message: str, remedy: str) -> Problem: ...
    def __getattr__(self, method: str) -> Any: ...


def year_of_prices(assessment: Context) -> int | None:
    """`money.base_year`, or its default; None if the report has no date to give one."""
    if assessment.money.base_year or assessment.date is None:
        return assessment.money.base_year
    return fiscal_year(assessment.date, assessment.fiscal_year_start)
