"""One method's part of a comparison. It is the costly part, so an edition stores it as a result."""

from __future__ import annotations

from dataclasses import astuple, dataclass, fields, replace
from pathlib import Path

import pandas as pd

from relcore.editions.comparison.range_caution import range_caution
from relcore.editions.comparison.row_changes import (
    RowChange,
    TableChange,
    read_tables,
    table_changes,
)
from relcore.editions.edition import CHANGES, Assessed, Edition
from relcore.errors import InputError
from relcore.inputs import typos
from relcore.methods import METHODS, has_module, method_module
from relcore.result_files import read_result, write_result
from relcore.results import Caution, Column, Explanation, Result, ResultTable

CAUSES, ROWS = "causes", "changed_rows"
_ROW_HEADERS = {
    "table": "Table",
    "change": "Change",
    "row": "Row",
    "column": "Column",
    "old": "Was",
    "new": "Is now",
}


@dataclass(frozen=True)
class MethodChange:
    explanation: Explanation
    """Empty where the method has no account of its own."""
    tables: list[TableChange]


@dataclass(frozen=True)
class ChangeComputation:
    """One method's comparison with the previous edition. Both its results must be stored first."""

    method: str
    target: Path
    edition_folder: Path

    def run(self) -> None:
        edition = Edition(self.edition_folder)
        assert edition.previous
        write_change(edition.previous, edition, self.method, self.target)


def change_computations(edition: Edition) -> list[ChangeComputation]:
    folder = edition.folder
    return [ChangeComputation(m, folder / CHANGES / m, folder) for m in edition.compared_methods]


def method_change(old: Assessed, new: Assessed, method: str) -> MethodChange:
    try:
        before, after = (read_tables(side.assessment, method) for side in (old, new))
    except InputError as error:
        # Nobody can mend an issued edition whose tables a stricter release refuses.
        text = (
            f"{METHODS[method]}: only the headlines are compared, because this release cannot"
            f" read the tables of both editions. {error.problems[0].message}"
        )
        return MethodChange(Explanation(finding="", warnings=(Caution(text, serious=True),)), [])
    tables = table_changes(before, after, old.assessment, new.assessment)
    assess = method_module(method, "assessment").assess
    slips = [
        typos.weigh(caution, cells, assess, new.assessment, new.results[method])
        for caution, cells in typos.changed_since(before, after)
    ]
    why = Explanation(finding="")
    if has_module(method, "change"):
        results = old.results[method], new.results[method]
        why = method_module(method, "change").explain(old.assessment, new.assessment, *results)
    cautions = (*range_caution(old, new, method, tables, why), *slips, *why.warnings)
    return MethodChange(replace(why, warnings=cautions), tables)


def write_change(old: Assessed, new: Assessed, method: str, folder: Path) -> None:
    change = method_change(old, new, method)
    explanation, tables = change.explanation, {}
    if explanation.causes:
        tables[CAUSES] = _causes_table(old.results[method], new.results[method], explanation)
    tables |= explanation.tables
    if rows := [(table.key, *astuple(row)) for table in change.tables for row in table.rows]:
        columns = {name: Column(label, "text") for name, label in _ROW_HEADERS.items()}
        frame = pd.DataFrame(rows, columns=list(columns))
        tables[ROWS] = ResultTable("Restated, dropped and added rows", frame, columns)
    counted = [f.name for f in fields(TableChange) if f.name != "rows"]
    summary = {
        "headline": explanation.headline,
        "cause_labels": explanation.cause_labels,
        "inputs": [{name: getattr(table, name) for name in counted} for table in change.tables],
    }
    result = Result(
        method=method,
        finding=explanation.finding,
        summary=summary,
        tables=tables,
        headlines=(),
        warnings=explanation.warnings,
    )
    write_result(result, folder)


def _causes_table(old: Result, new: Result, explanation: Explanation) -> ResultTable:
    was, now = (next(h for h in r.headlines if h.key == explanation.headline) for r in (old, new))
    amounts = {"old": was.value, **explanation.causes, "new": now.value}
    frame = pd.DataFrame({"cause": list(amounts), "amount": list(amounts.values())})
    columns = {"cause": Column("Cause", "text"), "amount": Column("Amount", now.kind, now.unit)}
    return ResultTable(f"{now.label}: the old value, each cause, and the new", frame, columns)


def read_change(folder: Path) -> MethodChange:
    result = read_result(folder)
    tables, causes = dict(result.tables), {}
    if CAUSES in tables:
        between = tables.pop(CAUSES).frame.iloc[1:-1]
        causes = dict(zip(between["cause"], between["amount"].tolist(), strict=True))
    rows = tables.pop(ROWS).frame.to_numpy().tolist() if ROWS in tables else []
    explanation = Explanation(
        finding=result.finding,
        headline=result.summary["headline"],
        causes=causes,
        cause_labels=result.summary["cause_labels"],
        tables=tables,
        warnings=result.warnings,
    )
    inputs = [
        TableChange(**counts, rows=[RowChange(*row) for key, *row in rows if key == counts["key"]])
        for counts in result.summary["inputs"]
    ]
    return MethodChange(explanation, inputs)
