"""Blocks: the plain data behind every output, from which the book and the PDF are both set.

type       holds
title      text, subtitle
heading    text, level, anchor
paragraph  runs, small
list       items (each a list of runs), depths, ordered
note       runs, kind
code       text
equation   latex, caption, anchor
figure     caption, alt; the image is the output's own, in its MIME type
table      caption, headers, numeric, rows, order, source, full, total
headlines  groups, each with a label, an href, a finding and items

A block of the summary may hold `brief`: those of its entries that differ in brief.pdf.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from relcore.display import numbers
from relcore.display.runs import Part, as_runs, printable
from relcore.results import Column, Headline, ResultTable

Block: TypeAlias = dict[str, Any]

MIME = "application/vnd.relcore.block+json"
PAGE_ROWS = 25
"""A longer table sorts, filters and pages in the book, and is cut short in the PDF."""


def list_block(items: Iterable[Part | Sequence[Part]], *, ordered: bool = False) -> Block:
    lines = [as_runs(item) for item in items]
    return {"type": "list", "items": lines, "depths": [0] * len(lines), "ordered": ordered}


def text_table(headers: Sequence[str], rows: Sequence[Sequence[str]], caption: str = "") -> Block:
    """A table of cells that are text already."""
    width = max(map(len, [headers, *rows]))

    def filled(cells: Sequence[str]) -> list[str]:
        return [printable(cell) for cell in cells] + [""] * (width - len(cells))

    return {
        "type": "table",
        "caption": printable(caption),
        "headers": filled(headers),
        "numeric": [False] * width,
        "rows": [filled(row) for row in rows],
    }


def result_table(table: ResultTable, caption: str, names: Sequence[str], rows: int | None) -> Block:
    frame = table.frame if rows is None else table.frame.head(rows)
    columns = [table.columns[name] for name in names]
    cells = [
        column_cells(frame[name].tolist(), column)
        for name, column in zip(names, columns, strict=True)
    ]
    block = text_table([column_header(column) for column in columns], [], caption)
    block["rows"] = [list(row) for row in zip(*cells, strict=True)]
    block["numeric"] = [column.kind not in ("text", "flag", "date") for column in columns]
    if len(frame) > PAGE_ROWS:
        # Ranks, so that the page sorts by value and not by the rounded text.
        block["order"] = [
            None
            if column.kind == "text"
            else frame[name].rank(method="min").fillna(0).astype(int).tolist()
            for name, column in zip(names, columns, strict=True)
        ]
    return block


def column_header(column: Column) -> str:
    words = numbers.unit_words(column.kind, column.unit)
    if not words or words.lower() in column.label.lower():
        return column.label
    return f"{column.label} {words}" if words.startswith("per ") else f"{column.label} ({words})"


def column_cells(values: list[Any], column: Column) -> list[str]:
    if column.kind == "money" and not any(isinstance(value, str) for value in values):
        return numbers.money_column(values, printable(column.unit.partition(" ")[0]))
    shown = {x: printable(numbers.bare(x, column.kind, column.unit)) for x in set(values)}
    return [shown[value] for value in values]


def headline_item(headline: Headline) -> dict[str, Any]:
    kind, unit = headline.kind, headline.unit
    has_range = headline.low is not None or headline.high is not None
    currency = unit.partition(" ")[0] if kind == "money" else ""
    requirement = headline.requirement
    if (several := len(headline.met_by + headline.missed_by + headline.undemonstrated_by)) > 1:
        requirement += f"; met by {len(headline.met_by) or 'none'} of the {several} assessed"
    return {
        "label": printable(headline.label),
        "value": numbers.bare(headline.value, kind, unit),
        "unit": "" if headline.value is None else printable(numbers.unit_words(kind, unit)),
        "range": numbers.span(headline.low, headline.high, kind, currency) if has_range else "",
        "range_label": printable(headline.range_label) if has_range else "",
        "requirement": printable(requirement),
        "verdict": headline.verdict or "",
        "change": "",
        "trend": "",
        "links": [],
    }
