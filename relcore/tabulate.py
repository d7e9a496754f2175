"""The one way to build a result table."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from relcore.results import Column, ResultTable

_REAL = ("number", "percent", "probability", "money")


def table(
    title: str,
    columns: Mapping[str, Any],
    contents: Mapping[str, Any] | pd.DataFrame | Sequence[Mapping[str, Any]] | None = None,
    totals: tuple[str, ...] = (),
) -> ResultTable:
    """A table from a `Column` for each name, and `contents` by column or by row.

    Without `contents`, each of `columns` is a pair: its `Column` and its values. A number that is
    absent or infinite becomes an empty cell.
    """
    if contents is None:
        contents = {name: values for name, (_, values) in columns.items()}
        columns = {name: column for name, (column, _) in columns.items()}
    if isinstance(contents, Sequence):
        contents = {name: [row.get(name) for row in contents] for name in columns}
    frame = pd.DataFrame({name: contents[name] for name in columns}).reset_index(drop=True)
    for name, column in columns.items():
        if column.kind in _REAL:
            cells = frame[name].to_numpy(dtype=float, na_value=np.nan)
            frame[name] = np.where(np.isinf(cells), np.nan, cells)
    return ResultTable(title, frame, dict(columns), totals)


def ranged(name: str, column: Column, middle: str = "") -> dict[str, Column]:
    """A column, whose name ends in `middle`, and those for the ends of its interval."""
    ends = {
        f"{name}_{end}": replace(column, label=f"{column.label}, {end}", formula="")
        for end in ("low", "high")
    }
    return {name + middle: column, **ends}


def filled(table: ResultTable, columns: Iterable[str] = ()) -> list[str]:
    """Those of the columns, by default all, that hold something."""
    frame = table.frame
    return [name for name in list(columns) or frame if (frame[name].dropna() != "").any()]
