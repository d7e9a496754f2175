"""A fleet's records as they were read, before any setting has been applied to them."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from relcore.inputs.periods import Period
from relcore.inputs.table import Table

NO_LOT = ""
NO_REASON = "No reason given"
_EPOCH = dt.date(1970, 1, 1).toordinal()


@dataclass(frozen=True)
class PeriodRecord:
    fleet_hours: Mapping[str, float]
    """By lot."""
    part_hours: pd.DataFrame | None
    """part, lot, hours; None where the fleet's hours are every part's."""
    removals: pd.DataFrame
    """part, lot, reason, count; and cost, the invoice, where invoices are used."""
    shares: Mapping[tuple[str, str], float] = field(default_factory=dict)
    """By part and lot: the share of its positions that it filled, where that may be less than 1."""
    closing_shares: Mapping[str, float] = field(default_factory=dict)
    """The same by part, at the period's end."""


Records = dict[Period | None, PeriodRecord]


@dataclass(frozen=True)
class LogRows:
    """The rows of the flying table and of the log, each with the `position` of its period."""

    periods: list[Period]
    flying: pd.DataFrame
    """The hours are each period's own."""
    removals: pd.DataFrame
    """`scheduled` is a bool, and `conversion` marks a planned swap of an old part for the new."""
    flying_table: Table
    log_table: Table


@dataclass(frozen=True)
class Fleet:
    parts: pd.DataFrame
    """The parts table, in the order of its names and indexed by them."""
    records: Mapping[Period | None, PeriodRecord]
    """In order of time. Totals with no period are under None."""
    date: dt.date | None
    unit: str = "flight hours"
    forecast_hours: pd.Series | None = None
    planned_shares: Mapping[str, pd.Series] = field(default_factory=dict)
    """By part: its shares after the history, under the first day or number of each."""
    rows: LogRows | None = None

    @staticmethod
    def no_record() -> Records:
        removals = pd.DataFrame(columns=["part", "lot", "reason", "count"])
        return {None: PeriodRecord({}, None, removals)}


def fold(text: str) -> str:
    """A reason or a class, whatever its case, spaces, hyphens or underscores."""
    return " ".join(text.casefold().replace("_", " ").replace("-", " ").split())


def counted_mask(reasons: pd.Series, scored_out: list[str]) -> NDArray[np.bool_]:
    """Whether each removal counts, given the reasons that are scored out."""
    if not scored_out:
        return np.ones(len(reasons), bool)
    out = set(map(fold, scored_out))
    codes, distinct = pd.factorize(reasons.to_numpy(object))
    return np.array([fold(reason) not in out for reason in distinct], bool)[codes]


def positions(names: pd.Series, index: pd.Index) -> NDArray[np.intp]:
    """Each name's place in the index, or -1."""
    return index.get_indexer(pd.Index(names.to_numpy(object), dtype=object, copy=False))


def ordinals(dates: pd.Series) -> NDArray[np.int64]:
    return dates.to_numpy("datetime64[D]").astype(np.int64) + _EPOCH


def fitted_share(parts: pd.DataFrame, period: Period | None) -> NDArray[np.float64]:
    """The share of a period's days on which each part was fitted."""
    if period is None:
        return np.ones(len(parts))
    _, start, end = period.rank
    first = np.maximum(parts["first_day"].to_numpy(float), start)
    last = np.minimum(parts["last_day"].to_numpy(float), end)
    return np.maximum(last - first + 1, 0) / (end - start + 1)
