"""From a parameter file's storage section to its result."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from relcore.inputs.opening import open_method, shared
from relcore.inputs.typos import questions_cells
from relcore.results import Column, Result
from relcore.storage.maths.sample_plan import SamplePlan, allocate
from relcore.storage.maths.study import Study
from relcore.storage.reading.evidence import ProductRecords, options_of
from relcore.storage.reading.load import load
from relcore.storage.reporting import answer_tables, fit_tables, headlines, lot_tables
from relcore.storage.reporting.assumptions import assumptions
from relcore.storage.reporting.cautions import cautions, short_quota
from relcore.storage.reporting.columns import layouts
from relcore.storage.reporting.decisions import decisions
from relcore.tabulate import table

if TYPE_CHECKING:
    from relcore.inputs.context import Context
    from relcore.storage.settings import Surveillance

ROWS = {
    "products": answer_tables.products,
    "lots": lot_tables.lots,
    "modes": lot_tables.modes,
    "mode_curves": lot_tables.mode_curves,
    "refurbishment": lot_tables.refurbishment,
    "stock": answer_tables.stock,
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
    plan: SamplePlan | None = None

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
    studies = tuple(study_of(each, assessment) for each in evidence)
    money = assessment.money
    plan = _planned(studies, settings.surveillance)
    rows = {**ROWS, "sample_plan": lambda study: lot_tables.sample_plan(study, plan)}
    tables = {
        key: table(title, columns, cells)
        for key, (title, columns) in layouts(settings.age_unit, money.currency).items()
        if len((cells := _stacked(rows[key], studies, columns))["product"]) or key in ALWAYS
    }
    answers, cost = headlines.headlines(studies), headlines.replacement_cost(studies)
    summary: dict[str, Any] = {"age_unit": settings.age_unit}
    for answer in answers:
        key = answer.key
        summary |= {key: answer.value, f"{key}_low": answer.low, f"{key}_high": answer.high}
    summary["horizon_years"] = settings.horizon_years
    summary["replacement_cost"] = cost and cost.expected
    if plan:
        summary |= lot_tables.plan_summary(plan)
    summary["products"] = _by_product(tables["products"].frame)
    return StorageResult(
        method="storage",
        finding=headlines.finding(studies, answers),
        summary=summary,
        tables=tables,
        headlines=answers,
        costs=(cost,) if cost else (),
        decisions=decisions(studies, plan, money.currency),
        assumptions=tuple(assumptions(settings, studies, money.currency)),
        warnings=(*reader.warnings, *cautions(studies), *short_quota(plan, settings.surveillance)),
        inputs=reader.inputs,
        rows_left_out=reader.rows_left_out,
        studies=studies,
        plan=plan,
    )


def study_of(records: ProductRecords, assessment: Context) -> Study:
    """One product's analysis, with its curve fitted."""

    def fitted() -> Study:
        settings, date = assessment.storage, assessment.date
        product, options = records.product(settings, date), options_of(settings, records.name)
        years = assessment.money.years
        study = Study(product, options, assessment.seed, assessment.interval, date, years)
        _ = study.curve
        return study

    return shared(assessment, "storage", records.name, fitted)


def _planned(studies: Sequence[Study], quota: Surveillance | None) -> SamplePlan | None:
    if quota is None:
        return None
    strata = [each for s in studies if s.grouped for each in s.grouped.strata(s.name, s.lots)]
    samples = tuple(
        pair for pair in zip(strata, allocate(strata, quota.tests), strict=True) if pair[1]
    )
    confidence = studies[0].criterion.confidence
    plan = SamplePlan(samples, quota.test_cost, quota.destructive, quota.detect, confidence)
    return plan if samples else None


def _stacked(
    rows: Callable[[Study], fit_tables.Frames], studies: Sequence[Study], columns: dict[str, Column]
) -> dict[str, Any]:
    cells: dict[str, list[Any]] = {name: [] for name in columns}
    for study in studies:
        for frame in rows(study):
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
