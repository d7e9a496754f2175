"""Result tables as the chapter shows them: one product at a time, and in words."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from relcore import tabulate
from relcore.display.phrases import capital
from relcore.results import Column, ResultTable
from relcore.storage.assessment import StorageResult
from relcore.storage.maths.backtest import CONSTANT_RATE, PASS_RATIO
from relcore.storage.maths.study import Study
from relcore.storage.reporting import words

__all__ = ["coefficient_table", "filled", "lot_table", "model_table", "plan_table", "table"]

_SHOWN = {
    **{name: capital(said) for name, said in words.MODEL_NAMES.items()},
    "bayes": "Bayesian",
    PASS_RATIO: "Plain pass ratio",
    CONSTANT_RATE: "One constant rate",
}


def table(result: StorageResult, key: str, study: Study | None = None) -> ResultTable:
    """A result table, or one product's rows of it, with fits and models named in words."""
    frame = result.tables[key].frame if study is None else result.rows(key, study)
    named = {c: frame[c].map(lambda x: _SHOWN.get(x, x)) for c in ("model", "fit") if c in frame}
    for column in (c for c in frame if "crossing_date" in c or c == "expiry_date"):
        named[column] = frame[column].map(words.month, na_action="ignore")
    if "term" in frame:
        named["term"] = frame["term"].map(words.spoken)
    counts = [c for c in frame if result.tables[key].columns[c].kind == "count"]
    whole = {c: frame[c].mask(frame[c] >= 9.95, frame[c].round()) for c in counts}
    return replace(result.tables[key], frame=frame.assign(**named, **whole))


def filled(table: ResultTable, *columns: str) -> list[str]:
    """Those of the columns that hold something."""
    return tabulate.filled(table, columns)


def model_table(result: StorageResult, study: Study) -> ResultTable:
    """How well each model fits, beside what it would have said."""
    said, fitted = table(result, "alternatives", study), table(result, "models", study)
    frame = said.frame.merge(fitted.frame[["model", "shape", "scale"]], how="left", on="model")
    used = "series of modes" if study.product.modes else words.MODEL_NAMES[study.fit.model.name]
    frame.loc[0, "model"] = f"Bayesian {used} (used)"

    at_age = replace(
        said.columns["reliability"],
        label=f"Reliability at {words.ages(study, study.far_age, study.far_age)}",
    )
    return ResultTable("", frame, {**fitted.columns, **said.columns, "reliability": at_age})


def coefficient_table(result: StorageResult, study: Study) -> ResultTable:
    """The three fits side by side, a term to a row."""
    rows = result.rows("coefficients", study)
    fits = {fit: part.set_index("term") for fit, part in rows.groupby("fit")}
    wanted = {
        "Classical": ("classical", "estimate"),
        "Standard error": ("classical", "std_error"),
        "Firth": ("firth", "estimate"),
        "Bayesian": ("bayes", "estimate"),
        "Bayesian, low": ("bayes", "low"),
        "Bayesian, high": ("bayes", "high"),
    }
    frame = pd.DataFrame({label: fits[fit][c] for label, (fit, c) in wanted.items() if fit in fits})
    frame = frame.reindex(fits["bayes"].index).dropna(axis=1, how="all")
    columns = {"term": Column("Term", "text"), **{label: Column(label) for label in frame}}
    return ResultTable("", frame.rename(index=words.spoken).reset_index(), columns)


def plan_table(result: StorageResult, study: Study) -> ResultTable:
    """A row for each number of further tests."""
    rows = result.rows("test_plan", study).groupby("tests", as_index=False).first()
    rows["ages"] = [words.plan_ages(study, plan) for plan in study.plans]
    columns = {**result.tables["test_plan"].columns, "ages": Column("Best ages", "text")}
    return ResultTable("", rows, columns)


def lot_table(result: StorageResult, study: Study) -> ResultTable:
    """The lots that may be in store. One that already falls short has no date to show."""
    lots = table(result, "lots", study)
    rows = lots.frame
    rows = rows.assign(expiry_date=rows["expiry_date"].mask(rows["years_left"] == 0, "Now"))
    held = (rows["units"] > 0) | rows["action"].notna()
    columns = {**lots.columns, "expiry_date": Column("Expires", "text")}
    return replace(lots, frame=rows[held] if held.any() else rows, columns=columns)
