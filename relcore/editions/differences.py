"""Where a stored result's file and a recomputed one differ by more than rounding."""

from __future__ import annotations

import csv
import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from relcore.display import numbers as n
from relcore.result_files import REPORT

TOLERANCE = 1e-6
"""Relative. It allows for another processor's rounding, and is far below any digit shown."""
NOISE = 1e-12
"""Of a column's largest value: what is left when equal numbers are subtracted."""
_ABSENT = object()


def file_differences(stored: Path, fresh: Path, noise: float) -> Iterator[tuple[str, bool]]:
    """Each comes with whether a later release may make it: new things, and new words."""
    if not fresh.is_file():
        yield "the rerun gives no such file", False
    elif not stored.is_file():
        yield "the rerun gives this file, which the edition lacks", fresh.suffix == ".csv"
    elif stored.read_bytes() != fresh.read_bytes():
        try:
            if stored.suffix == ".csv":
                yield from _table_differences(_columns(stored), _columns(fresh), noise)
            else:
                old, new = (json.loads(path.read_bytes()) for path in (stored, fresh))
                yield from _json_differences(old, new, "", stored.name == REPORT)
        except (ValueError, csv.Error, RecursionError, OverflowError):
            yield "it cannot be read", False


def _agree(stored: float, fresh: float, floor: float = 0.0) -> bool:
    return math.isclose(stored, fresh, rel_tol=TOLERANCE, abs_tol=floor)


def _json_differences(old: Any, new: Any, key: str, wording: bool) -> Iterator[tuple[str, bool]]:
    """In report.json, only the headlines' and costs' figures and verdicts are more than wording."""
    loose = wording and not key.startswith(("headlines", "costs"))
    if key == "headlines" and wording:
        old, new = _by_key(old), _by_key(new)
    if isinstance(old, dict) and isinstance(new, dict):
        for name in {**old, **new}:
            pair = old.get(name, _ABSENT), new.get(name, _ABSENT)
            yield from _json_differences(*pair, f"{key}.{name}".lstrip("."), wording)
    elif isinstance(old, list) and isinstance(new, list):
        if len(old) != len(new):
            yield f"{key} has {len(old)} entries, and the rerun gives {len(new)}", loose
        else:
            for at, pair in enumerate(zip(old, new, strict=True), start=1):
                yield from _json_differences(*pair, f"{key}[{at}]", wording)
    elif old is _ABSENT or (wording and old is None and new is not None and _is_range(key)):
        yield f"the rerun gives {key}, which the edition lacks", True
    elif new is _ABSENT:
        yield f"the rerun gives no {key}", loose
    else:
        numbers = {type(old), type(new)} <= {int, float}
        # Only an exact zero may stand for rounding noise: a probability can be as small as that.
        if not (_agree(old, new, 0 if old and new else 1e-15) if numbers else old == new):
            words = isinstance(old, str) and isinstance(new, str) and not key.endswith("verdict")
            text = f"{key} is {_quoted(old)}, and the rerun gives {_quoted(new)}"
            yield text, loose or (words and (wording or key.startswith("cause_labels")))


def _is_range(key: str) -> bool:
    return key.endswith((".low", ".high"))


def _by_key(headlines: Any) -> Any:
    try:
        keyed = {headline["key"]: headline for headline in headlines}
    except (TypeError, KeyError):
        return headlines
    return keyed if len(keyed) == len(headlines) else headlines


def _quoted(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 120 else text[:119] + "…"


def _columns(path: Path) -> dict[str, tuple[str, ...]]:
    with path.open(encoding="utf-8", newline="") as file:
        columns = list(zip(*csv.reader(file), strict=True))
    named = {column[0]: column[1:] for column in columns}
    if len(named) != len(columns):
        raise ValueError("A header is repeated.")
    return named


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return math.nan


def _table_differences(
    old: dict[str, tuple[str, ...]], new: dict[str, tuple[str, ...]], noise: float
) -> Iterator[tuple[str, bool]]:
    rows = [len(next(iter(table.values()), ())) for table in (old, new)]
    if rows[0] != rows[1]:
        yield f"it has {n.count(rows[0], 'row')}, and the rerun gives {rows[1]:,}", False
        return
    for name in {**old, **new}:
        if name not in new:
            yield f"the rerun gives no column '{name}'", False
        elif name not in old:
            yield f"the rerun gives the column '{name}', which the edition lacks", bool(old)
        elif old[name] != new[name]:
            yield from _column_differences(name, old[name], new[name], noise)


def _column_differences(
    name: str, old: tuple[str, ...], new: tuple[str, ...], noise: float
) -> Iterator[tuple[str, bool]]:
    # Only floats are rounded. Counts, and names made of digits, have to be the same.
    rounded = any("." in cell or "e-" in cell for cell in new)
    largest = max((abs(x) for x in map(_number, new) if math.isfinite(x)), default=0.0)
    for row, (stored, fresh) in enumerate(zip(old, new, strict=True), start=2):
        if stored != fresh and not (
            rounded and _agree(_number(stored), _number(fresh), noise * largest)
        ):
            cells = [cell[:60] or "empty" for cell in (stored, fresh)]
            yield f"row {row}, column '{name}' is {cells[0]}, and the rerun gives {cells[1]}", False
