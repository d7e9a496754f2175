"""A result on disk: summary.json and one CSV file a table, and report.json for all the rest."""

from __future__ import annotations

import datetime as dt
import json
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import asdict, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from relcore.errors import InputError, Problem
from relcore.results import (
    Assumption,
    Caution,
    Column,
    Cost,
    Headline,
    InputRecord,
    LeftOut,
    Result,
    ResultTable,
)

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 1
SUMMARY = "summary.json"
REPORT = "report.json"

_RECORDS: dict[str, Any] = {
    "headlines": Headline,
    "costs": Cost,
    "assumptions": Assumption,
    "warnings": Caution,
    "inputs": InputRecord,
    "rows_left_out": LeftOut,
}
_TABLE_KEY = re.compile(r"\w[\w.-]*")
# Text that already starts with apostrophes gains one too, so that reading can always remove one.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NEEDS_QUOTES = re.compile(r'[",\r\n]')
_ROWS_AT_ONCE = 20_000


def write_result(result: Result, folder: Path) -> None:
    """Store a result. report.json comes last, so a folder that has it is complete."""
    folder.mkdir(parents=True, exist_ok=True)
    _remove_earlier(folder)
    tables = {}
    for key, table in result.tables.items():
        if not _TABLE_KEY.fullmatch(key):
            raise ValueError(f"The table key '{key}' cannot be a file name.")
        types = {name: _stored_type(table.frame[name]) for name in table.frame.columns}
        _write_table(table, types, folder / f"{key}.csv")
        tables[key] = {
            "title": table.title,
            "rows": len(table.frame),
            "totals": table.totals,
            "columns": [
                {"name": name, "type": stored, **asdict(table.columns[name])}
                for name, stored in types.items()
            ],
        }
    write_json(result.summary, folder / SUMMARY)
    report: dict[str, Any] = {
        "format": FORMAT,
        "method": result.method,
        "finding": result.finding,
        "decisions": result.decisions,
        **{name: [asdict(record) for record in getattr(result, name)] for name in _RECORDS},
        "tables": tables,
    }
    report["costs"] = [
        {key: value for key, value in cost.items() if value != () or key == "quantiles"}
        for cost in report["costs"]
    ]
    for headline in report["headlines"]:
        for optional in ("undemonstrated_by", "code", "required", "bound"):
            if headline[optional] in ((), "", None):
                del headline[optional]
        # Stored once, so that a script and the report cannot read different values.
        if plain(result.summary.get(headline["key"], "")) == plain(headline["value"]):
            del headline["value"]
    write_json(report, folder / REPORT)


def read_result(folder: Path) -> Result:
    """A stored result. Each table is read when first used, so headlines cost no pandas import."""
    path = folder / REPORT
    try:
        report = json.loads(path.read_bytes())
        if report["format"] > FORMAT:
            message = f"It has format {report['format']}, and this release reads up to {FORMAT}."
            raise InputError([Problem(str(path), message, "Install a newer relcore.")])
        summary = json.loads((folder / SUMMARY).read_bytes())
        for headline in report["headlines"]:
            if "value" not in headline:
                headline["value"] = summary[headline["key"]]
        records: dict[str, Any] = {
            name: tuple(_record(kind, stored) for stored in report[name])
            for name, kind in _RECORDS.items()
        }
        return Result(
            method=report["method"],
            finding=report["finding"],
            summary=summary,
            tables=StoredTables(folder, report["tables"]),
            decisions=tuple(report["decisions"]),
            **records,
        )
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise _damaged(path, error) from error


def has_result(folder: Path) -> bool:
    return (folder / REPORT).is_file()


def write_json(value: Any, path: Path) -> None:
    text = json.dumps(plain(value), indent=1, ensure_ascii=False, allow_nan=False)
    path.write_bytes(text.encode("utf-8", "backslashreplace") + b"\n")


def plain(value: Any) -> Any:
    """The value in strict JSON's types: null for NaN, an infinity or anything else missing."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if type(value).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(value, dt.date):
        return value.isoformat().removesuffix("T00:00:00")
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    return str(getattr(value, "label", value))


class StoredTables(Mapping[str, ResultTable]):
    """The tables of a stored result, each read on first use."""

    def __init__(self, folder: Path, described: dict[str, Any]) -> None:
        if not all(_TABLE_KEY.fullmatch(key) for key in described):
            raise ValueError("a table's key is not a file name")
        self._folder = folder
        self._described = described
        self._read: dict[str, ResultTable] = {}

    def __getitem__(self, key: str) -> ResultTable:
        if key not in self._read:
            path, described = self._folder / f"{key}.csv", self._described[key]
            try:
                self._read[key] = _read_table(path, described)
            except (OSError, ValueError, KeyError, TypeError) as error:
                raise _damaged(path, error) from error
        return self._read[key]

    def __contains__(self, key: object) -> bool:
        return key in self._described

    def __iter__(self) -> Iterator[str]:
        return iter(self._described)

    def __len__(self) -> int:
        return len(self._described)


def _damaged(path: Path, error: Exception) -> InputError:
    reason = error.strerror if isinstance(error, OSError) else f"{type(error).__name__}: {error}"
    message = f"The stored result cannot be read ({reason})."
    return InputError([Problem(str(path), message, "Restore it from a good copy.")])


def _record(kind: Any, stored: dict[str, Any]) -> Any:
    # A later release may add a field without raising the format number.
    known = {field.name for field in fields(kind)} & stored.keys()
    return kind(
        **{k: tuple(stored[k]) if isinstance(stored[k], list) else stored[k] for k in known}
    )


def _remove_earlier(folder: Path) -> None:
    """Clear an earlier result's tables, which could otherwise pass for this one's."""
    try:
        earlier = list(read_result(folder).tables)
    except InputError:
        return
    for name in (REPORT, *(f"{key}.csv" for key in earlier)):
        (folder / name).unlink(missing_ok=True)


def _stored_type(column: pd.Series) -> str:
    from pandas.api.types import infer_dtype

    inferred = infer_dtype(column, skipna=True)
    if inferred in ("floating", "mixed-integer-float"):
        return "float"
    if inferred in ("datetime64", "datetime", "date"):
        return "date"
    if inferred in ("integer", "boolean"):
        return inferred
    # An empty cell can stand for an empty text or for a missing one, but not for both.
    return "text" if column.isna().any() else "full text"


def _text_cell(text: str) -> str:
    if _FORMULA.match(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _cells(column: pd.Series, stored: str, whole: bool) -> list[str]:
    if stored == "float":
        numbers = column.astype("Float64").to_numpy(float, na_value=math.nan).tolist()
        cells = [repr(number) if math.isfinite(number) else "" for number in numbers]
        return [cell.removesuffix(".0") for cell in cells] if whole else cells
    values = zip(column.tolist(), column.isna().tolist(), strict=True)
    if stored == "integer":
        return ["" if missing else str(value) for value, missing in values]
    return ["" if missing else _text_cell(str(plain(value))) for value, missing in values]


def _write_table(table: ResultTable, types: dict[str, str], path: Path) -> None:
    whole = {name: table.columns[name].kind in ("count", "year") for name in types}
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        file.write(",".join(_text_cell(str(name)) for name in types) + "\n")
        for start in range(0, len(table.frame), _ROWS_AT_ONCE):
            rows = table.frame.iloc[start : start + _ROWS_AT_ONCE]
            columns = [_cells(rows[name], stored, whole[name]) for name, stored in types.items()]
            file.writelines((",".join(row) or '""') + "\n" for row in zip(*columns, strict=True))


def _unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _read_table(path: Path, described: dict[str, Any]) -> ResultTable:
    import pandas as pd

    types = {column["name"]: column["type"] for column in described["columns"]}
    columns = {column["name"]: _record(Column, column) for column in described["columns"]}
    frame = pd.DataFrame()
    if types:
        # Floats are parsed below, since pandas 2 loses their last digit by default.
        read_as = {"float": object, "integer": "Int64", "boolean": "boolean"}
        frame = pd.read_csv(
            path,
            header=0,
            names=list(types),
            index_col=False,
            dtype={name: read_as.get(stored, str) for name, stored in types.items()},
            keep_default_na=False,
            na_values={name: [""] for name, stored in types.items() if stored != "full text"},
            skip_blank_lines=False,
        )
    for name, stored in types.items():
        column = frame[name]
        if stored == "float":
            frame[name] = column.astype(float)
        elif stored == "date":
            frame[name] = pd.to_datetime(column, format="ISO8601")
        elif stored in ("integer", "boolean") and not column.isna().any():
            frame[name] = column.astype("int64" if stored == "integer" else bool)
        elif stored.endswith("text") and column.str.startswith("'", na=False).any():
            frame[name] = column.map(_unguarded, na_action="ignore")
    return ResultTable(described["title"], frame, columns, tuple(described["totals"]))
