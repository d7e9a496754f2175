"""What every method's result offers. The summary, audit, comparison and workbook read only this."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike

Kind = Literal["text", "count", "number", "percent", "probability", "money", "year", "date", "flag"]
"""How a value is shown. A percent is stored as a fraction; money has its currency in `unit`."""

Verdict = Literal["met", "not met", "not demonstrated"]
"""A requirement is "not demonstrated" where the evidence is too thin to say either."""

COST_QUANTILES = 200
MUCH_FIXED = 0.1
"""An interval is qualified if this share of the cost, or more, has no range."""


def discount_factors(rate: float, years: int) -> list[float]:
    """What a unit of each year's money is worth today, if it is spent in the middle of the year."""
    return [(1 + rate) ** -(year + 0.5) for year in range(years)]


@dataclass(frozen=True)
class Column:
    """How a result column is headed and formatted.

    For money, `unit` is the currency and what follows it, such as "USD per flight hour".
    `formula` makes the workbook's cell live. It is a spreadsheet formula in which `{name}` stands
    for the same row's cell in column `name`; the frame holds the value that it should give.
    """

    label: str
    kind: Kind = "number"
    unit: str = ""
    formula: str = ""


@dataclass(frozen=True)
class ResultTable:
    """A frame at full precision, with a `Column` for each of its columns."""

    title: str
    frame: pd.DataFrame
    columns: Mapping[str, Column]
    totals: tuple[str, ...] = ()
    """Columns that the workbook sums in a last row."""

    def __post_init__(self) -> None:
        undescribed = [name for name in self.frame.columns if name not in self.columns]
        if undescribed:
            raise ValueError(f"The table '{self.title}' has no Column for {undescribed}.")

    def _repr_html_(self) -> str:
        return self.frame.to_html(index=False, max_rows=20)


@dataclass(frozen=True)
class Headline:
    """One answer for the summary page, with the trail that an auditor follows from it."""

    key: str
    """Stable between editions, so that they can be compared and trended."""
    label: str
    value: float | None
    kind: Kind = "number"
    unit: str = ""
    low: float | None = None
    high: float | None = None
    range_label: str = ""
    """What low and high are, such as "80% interval"."""
    better: Literal["lower", "higher"] | None = None
    requirement: str = ""
    """The requirement in words, such as "at least 90% at 5,000 hours"."""
    verdict: Verdict | None = None
    table: str = ""
    """The key in `Result.tables` that backs it."""
    equation: str = ""
    """The anchor of the chapter's equation that gives it."""
    inputs: tuple[str, ...] = ()
    """The dotted keys of the files that it rests on, such as "components.usage"."""
    basis: str = ""
    """What the label leaves out, such as "for 10 hours". Other bases are not compared with it."""
    met_by: tuple[str, ...] = ()
    """Where it is the worst of some things that each have a requirement: those that meet it."""
    missed_by: tuple[str, ...] = ()
    """And of those that do not."""
    undemonstrated_by: tuple[str, ...] = ()
    """And of those whose evidence is too thin to say."""
    code: str = ""
    """The dotted name of the function that computes it, whose source the auditor is shown."""
    required: float | None = None
    """The requirement as a number on the headline's own scale, which the summary draws."""
    bound: float | None = None
    """The one-sided bound, on that scale, where the verdict goes by it."""


@dataclass(frozen=True)
class Cost:
    """Money over the first `years` years after the report's date, in constant base-year terms."""

    label: str
    expected: float
    years: int
    quantiles: tuple[float, ...] = ()
    """Equally likely values of the cost, from which a total gets its range; empty if certain."""
    yearly: tuple[float, ...] = ()
    """`expected` year by year; empty if it is spread evenly."""
    joint: tuple[float, ...] = ()
    """For costs that were drawn together: this one's mean in each equally likely slice of their
    sum, so that adding these across the costs gives the sum's quantiles."""
    drivers: tuple[tuple[str, float, float], ...] = ()
    """Each cause of doubt in those costs, and how far it alone moves their sum down and up."""

    def present_value(self, rate: float) -> float:
        """The expected cost, discounted at this real rate."""
        yearly = self.yearly or (self.expected / max(self.years, 1),) * max(self.years, 1)
        factors = discount_factors(rate, len(yearly))
        return sum(amount * factor for amount, factor in zip(yearly, factors, strict=True))

    @classmethod
    def from_draws(cls, label: str, *, expected: float, years: int, draws: ArrayLike) -> Cost:
        import numpy as np

        levels = (np.arange(COST_QUANTILES) + 0.5) / COST_QUANTILES
        quantiles = np.quantile(np.asarray(draws, dtype=float), levels)
        return cls(label, expected, years, tuple(quantiles.tolist()))


@dataclass(frozen=True)
class Assumption:
    """Something taken as given, in a sentence that holds its value."""

    text: str
    stated: bool
    """True if the user's files state it, and False if it is a default."""
    key: str = ""


@dataclass(frozen=True)
class Caution:
    """A warning. A serious one could change a decision, and so reaches the summary page."""

    text: str
    serious: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "serious", bool(self.serious))  # NumPy's are not JSON.


@dataclass(frozen=True)
class InputRecord:
    """One file, or one sheet of it, as it was read."""

    key: str
    file: str
    """As the parameter file writes it, so never a local path in an edition."""
    sha256: str
    how_read: str
    rows_read: int


@dataclass(frozen=True)
class LeftOut:
    """Rows of one input that no result uses, for one reason."""

    key: str
    file: str
    rows: int
    reason: str
    lines: str = ""
    """The first of their lines, such as "4, 9-12 and 30 more"."""


@dataclass(frozen=True, kw_only=True)
class Result:
    """A method's findings. Each method's own result adds what its chapter needs."""

    method: str
    finding: str
    """The main finding in one sentence."""
    summary: Mapping[str, Any]
    """The contents of summary.json."""
    tables: Mapping[str, ResultTable]
    """Each is stored as <key>.csv."""
    headlines: tuple[Headline, ...]
    costs: tuple[Cost, ...] = ()
    decisions: tuple[str, ...] = ()
    """What the analysis supports doing, most important first."""
    assumptions: tuple[Assumption, ...] = ()
    warnings: tuple[Caution, ...] = ()
    inputs: tuple[InputRecord, ...] = ()
    rows_left_out: tuple[LeftOut, ...] = ()

    def _repr_html_(self) -> str:
        # Found by name, since the display is built on this module.
        return import_module("relcore.display.findings").as_html(self)


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """A method's own account of how its result moved between two editions."""

    finding: str
    headline: str = ""
    """The key of the headline whose move `causes` split."""
    causes: Mapping[str, float] = field(default_factory=dict)
    """They add up to new minus old."""
    cause_labels: Mapping[str, str] = field(default_factory=dict)
    tables: Mapping[str, ResultTable] = field(default_factory=dict)
    """Each table's title states its finding."""
    warnings: tuple[Caution, ...] = ()
