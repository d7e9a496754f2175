"""Every result row about each part, lot, block or concern, as data for the look-up page.

A page from file:// cannot fetch data, but can load a script. The list of items is one script, and
their rows are in others, so that opening one item loads a small share of a large fleet.
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from relcore.display.blocks import column_cells, column_header
from relcore.editions.edition import CHANGES, Edition
from relcore.methods import METHODS
from relcore.results import ResultTable

DATA = "_data"
KINDS = ("part", "product", "lot", "block", "concern", "mode", "activity")
_NAMES_ANY_KIND = ("level", "kind")
_TITLES = ("name", "description", "label")
_ITEMS_A_FILE = 200
_MOST_ROWS = 120
"""Of one table, for one item. The page links to the whole table."""


@dataclass
class _Item:
    title: str = ""
    rows: dict[int, list[tuple[str, ...]]] = field(default_factory=dict)
    """By the table's number."""


def write_script(folder: Path, name: str, value: Any) -> None:
    """Data that `load(name)` in book/scripts/frame.js gives back."""
    arguments = json.dumps([name, value], separators=(",", ":"), ensure_ascii=False)[1:-1]
    (folder / DATA).mkdir(exist_ok=True)
    (folder / DATA / f"{name}.js").write_bytes(f"loaded({arguments})\n".encode(errors="replace"))


def write_items(edition: Edition) -> None:
    items: dict[tuple[str, str], _Item] = {}
    tables: list[dict[str, Any]] = []
    for chapter, href, table in _tables(edition):
        for column, kinds in _subjects(table):
            if len(table.frame):
                described = _gather(table, column, kinds, len(tables), items)
                tables.append({"chapter": chapter, "href": href, **described})
    listed = [[kind, name, item.title] for (kind, name), item in items.items()]
    index = {"items": listed, "tables": tables, "perFile": _ITEMS_A_FILE, "mostRows": _MOST_ROWS}
    write_script(edition.folder, "items", index)
    rows = [list(item.rows.items()) for item in items.values()]
    for number, start in enumerate(range(0, len(rows), _ITEMS_A_FILE)):
        write_script(edition.folder, f"items-{number}", rows[start : start + _ITEMS_A_FILE])


def _tables(edition: Edition) -> Iterator[tuple[str, str, ResultTable]]:
    for folder, results in (("results", edition.results), (CHANGES, edition.changes)):
        for method, result in results.items():
            chapter = "What changed" if folder == CHANGES else METHODS[method]
            for key, table in result.tables.items():
                yield chapter, f"{folder}/{method}/{key}.csv", table


def _subjects(table: ResultTable) -> Iterator[tuple[str, list[str]]]:
    """Each column that names items, with the kind of item in each row."""
    frame = table.frame
    texts = [name for name in frame.columns if table.columns[name].kind == "text"]
    for name in texts:
        if name in _NAMES_ANY_KIND and "name" in texts and "part" not in texts:
            yield "name", frame[name].astype(str).tolist()
        # A part's rows for one lot are about the part, and a fleet has thousands of them.
        elif name in KINDS and not (name == "lot" and "part" in texts):
            yield name, [name] * len(frame)


def _gather(
    table: ResultTable, column: str, kinds: list[str], at: int, items: dict[tuple[str, str], _Item]
) -> dict[str, Any]:
    """Add the table's rows to their items, and describe the columns that were kept."""
    frame = table.frame

    def cells(name: str) -> list[str]:
        return column_cells(frame[name].tolist(), table.columns[name])

    named_first = column == next(name for name in frame if name in (*KINDS, column))
    title = next((name for name in _TITLES if name in frame and name != column), None)
    title = title if named_first else None
    dropped = (column, title, *(_NAMES_ANY_KIND if column == "name" else ()))
    kept = [name for name in frame.columns if name not in dropped]
    titles = cells(title) if title else [""] * len(frame)
    for kind, name, words, *row in zip(
        kinds, cells(column), titles, *map(cells, kept), strict=True
    ):
        if name:
            item = items.setdefault((kind, name), _Item())
            item.title = item.title or (words if words != name else "")
            if kept and len(rows := item.rows.setdefault(at, [])) < _MOST_ROWS:
                rows.append(tuple(row))
    counted = next((name for name in ("removals", "failures") if name in kept), None)
    return {
        "title": table.title,
        "headers": [column_header(table.columns[name]) for name in kept],
        "numeric": [table.columns[name].kind not in ("text", "flag", "date") for name in kept],
        "bars": [kept.index("period"), kept.index(counted)]
        if counted and "period" in kept
        else None,
    }
