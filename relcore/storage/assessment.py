"""From a parameter file's storage section to its result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from relcore.inputs.opening import open_method
from relcore.inputs.typos import questions_cells
from relcore.results import Column, Result
from relcore.storage.maths.study import Study
from relcore.storage.reading.load import load
from relcore.storage.reporting import answer_tables, fit_tables, headlines
from relcore.storage.reporting.assumptions import assumptions
from relcore.storage.reporting.cautions import cautions
from relcore.storage.reporting.columns import layouts
from relcore.tabulate import table

if TYPE_CHECKING:
    from relcore.inputs.context import Context

ROWS = {
    "products": answer_tables.products,
    "coefficients": fit_tables.coefficients,
    "models": fit_tables.models,
    "curve": fit_tables.curve,
    "forecast": answer_tables.forecast,
    "alternatives": answer_tables.alternatives,
    "test_plan": answer_tables.test_plan,
    "effects": fit_tables.effects,
    "borrowing": fit_tables.borrowing,
    "validation": fit_tables.validation,
    "calibration": fit_tables.calibration,
    "checks": fit_tables.checks,
    "window": fit_tables.window,
    "chains": fit_tables.chains,
    "forecast_model": fit_tables.forecast_model,
    "draws": fit_tables.draws,
}
ALWAYS = ("forecast",)
"""Written even when it has no rows, since scripts look for it."""


@dataclass(frozen=True, kw_only=True)
class StorageResult(Result):
    studies: tuple[Study, ...]
    """One for each product, in order of name."""

    def rows(self, key: str, study: Study) -> pd.DataFrame:
        """One product's rows of a table; none if there is no such table."""
        if key not in self.tables:
            return pd.DataFrame()
        frame = self.tables[key].frame
        return frame[frame["product"] == study.name].reset_index(drop=True)


@questions_cells
def assess(assessment: Context) -> StorageResult:
    """Fit each product's surveillance tests, check the fits, and forecast its stock.

    The chance of a pass is R = 1 ÷ (1 + exp(−b₀ − Σ bⱼxⱼ)). Where serials are retested, the
    forecast instead takes the best interval-censored model, given each unit's last pass. The
    likelihood is that of inspection data in Nelson (1982).

    >>> import pathlib, tempfile
    >>> from relcore import read_assessment
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "r.csv").write_text("age,tested,failed\\n0,100,10\\n10,100,50")
    ...     path = pathlib.Path(folder, "a.yml")
    ...     _ = path.write_text("{program: Notional, period: 2026, storage: {records: r.csv}}")
    ...     result = assess(read_assessment(path))
    >>> result.tables["coefficients"].frame["estimate"][:2].round(4).tolist()
    [2.1972, -0.2197]
    """
    settings, evidence, reader = open_method(assessment, "storage", load)
    studies = tuple(each.study(assessment) for each in evidence)
    money = assessment.money
    tables = {
        key: table(title, columns, cells)
        for key, (title, columns) in layouts(settings.age_unit, money.currency).items()
        if len((cells := _stacked(key, studies, columns))["product"]) or key in ALWAYS
    }
    answers, cost = headlines.headlines(studies), headlines.replacement_cost(studies)
    summary: dict[str, Any] = {"age_unit": settings.age_unit}
    for answer in answers:
        key = answer.key
        summary |= {key: answer.value, f"{key}_low": answer.low, f"{key}_high": answer.high}
    summary["horizon_years"] = settings.horizon_years
    summary["replacement_cost"] = cost and cost.expected
    summary["products"] = _by_product(tables["products"].frame)
    return StorageResult(
        method="storage",
        finding=headlines.finding(studies, answers),
        summary=summary,
        tables=tables,
        headlines=answers,
        costs=(cost,) if cost else (),
        decisions=headlines.decisions(studies),
        assumptions=tuple(assumptions(settings, studies, money.currency)),
        warnings=(*reader.warnings, *(each for study in studies for each in cautions(study))),
        inputs=reader.inputs,
        rows_left_out=reader.rows_left_out,
        studies=studies,
    )


def _stacked(key: str, studies: Sequence[Study], columns: dict[str, Column]) -> dict[str, Any]:
    cells: dict[str, list[Any]] = {name: [] for name in columns}
    for study in studies:
        for frame in ROWS[key](study):
            given = {name: column.tolist() for name, column in frame.items()}
            given["product"] = [study.name] * len(frame)
            for name, values in cells.items():
                values += given.get(name, [np.nan] * len(frame))
    textual = ("text", "date", "flag")
    return {
        name: pd.Series(cells[name], dtype=None if column.kind in textual else float)
        for name, column in columns.items()
    }


def _by_product(frame: pd.DataFrame) -> dict[str, Any]:
    plain = frame.astype(object).where(frame.notna(), None)
    return dict(plain.set_index("product").to_dict("index"))
