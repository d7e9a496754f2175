"""What `components` offers to the methods that watch a fleet or study its wear."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

from relcore.handover.links import Linkable

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

    from relcore.inputs.periods import Period
    from relcore.inputs.table import Table
    from relcore.results import Caution, InputRecord, LeftOut

Factors = Mapping[str, float | Sequence[float]]
"""By part: one number, or one for each year of the budget."""


@dataclass(frozen=True)
class FleetRecord:
    """The fleet's tables, checked and placed in time. Nothing in it has been fitted."""

    parts: pd.DataFrame
    """Indexed by part. `name` and `category` (text, "" if none), `quantity`, `cost` (of a removal,
    from the invoices where they are used), `price`, `mtbf_estimate`, `turnaround_days` (each NaN if
    none), `fitted` (the share of its positions that it fills now) and `replaces` (a part or "")."""
    periods: tuple[Period, ...]
    """In order of time. It is empty where the tables hold totals with no period."""
    exposure: np.ndarray
    """Unit-hours, which are hours × quantity × share fitted, as periods by parts. Totals with no
    period make one row."""
    removals: np.ndarray
    """The removals that count for reliability, scheduled or not, as periods by parts."""
    unscheduled: np.ndarray
    """Those of `removals` that the log does not mark as scheduled."""
    hours: np.ndarray
    """The fleet's own hours in each period."""
    unit: str
    """What the hours are, in the plural: "flight hours", "miles"."""
    log: pd.DataFrame | None
    """A row for each record of the removal log, in order of date; None without a log.

    `part`, `part_index` (into `parts`), `date`, `position` (into `periods`), `count`, `reason`,
    `counted` (False if it is scored out of reliability) and `scheduled` (bool). Then `aircraft`,
    `base`, `serial` and `part_on` (text), and `age` and `cost`: each is NaN where it is not given
    or was not asked for. `aircraft` is spelt as in `flying`. An empty `base` is that of the
    aircraft in that period, where `flying` gives it. The index is that of `log_table`.
    """
    flying: pd.DataFrame | None
    """`position`, `aircraft`, `base` and `hours`, which are the period's own even where the file
    has running totals; None without a flying table. The index is that of `flying_table`."""
    log_columns: frozenset[str]
    """The optional columns that the log's files have, of `reason` and those asked for."""
    flying_columns: frozenset[str]
    """Which of `aircraft` and `base` the flying table has."""
    log_table: Table | None
    """The log as it was read. `place(index)` gives a record's file and row."""
    flying_table: Table | None
    inputs: tuple[InputRecord, ...]
    rows_left_out: tuple[LeftOut, ...]
    warnings: tuple[Caution, ...]
    """What reading the columns asked for gave rise to, beyond the warnings of `components`."""
    periods_per_year: float | None = None
    """As it is stated, for periods that are numbered."""


class FleetOffer(Linkable, Protocol):
    """`record` only reads, so `check` may call it. The rest compute, once each."""

    def record(self, columns: Collection[str] = ()) -> FleetRecord:
        """The record, with those of the log's columns `aircraft`, `base`, `serial`, `scheduled`,
        `age`, `cost` and `part_on` that are named. Bad input raises `InputError`."""

    def rates(self, ruling: str = "reliability") -> pd.DataFrame:
        """Each part's removal rate per unit-hour, as a gamma posterior, indexed by part.

        The columns are `rate` (the mean), `shape`, and `prior_rate` and `prior_shape`. `ruling` is
        "reliability", "cost" or "spares".
        """

    def yearly_exposure(self) -> pd.Series | None:
        """Each part's unit-hours in the first planned year, or else at the latest year's pace.

        It is None where nothing says how long a year is.
        """

    def budget(self, factors: Factors | None = None) -> pd.DataFrame | None:
        """The table `budget.csv`, with the named parts' rates multiplied by `factors`."""
