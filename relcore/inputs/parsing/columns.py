"""Cells to typed columns. Each distinct cell is parsed once, however many rows hold it."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from relcore.inputs.fields import Source
from relcore.inputs.log import Log, Origin
from relcore.inputs.parsing import cells as parse
from relcore.inputs.parsing.body import Cells
from relcore.inputs.parsing.cells import LEAVE_OUT, Parsed
from relcore.inputs.parsing.layout import Layout
from relcore.inputs.parsing.number_columns import (
    NumberStyle,
    commas_in_doubt,
    marks_shown,
    parse_numbers,
    read_numbers,
)
from relcore.inputs.parsing.numbers import Written
from relcore.inputs.schema import NUMERIC, InputColumn
from relcore.inputs.spelling import fold, quote, tidy

if TYPE_CHECKING:
    from relcore.inputs.context import Context

_MOST_EXCLUDED = 12
_PLACEHOLDERS = ("-", "--", "?", "n/a", "na", "nan", "null", "none", "tbd", "unknown")


@dataclass(frozen=True)
class Typed:
    values: dict[str, np.ndarray]
    refused: np.ndarray
    notes: dict[str, list[str]]


def empty_column(column: InputColumn, rows: int) -> np.ndarray:
    return _array([None], column)[np.zeros(rows, dtype=np.intp)]


def read_columns(
    cells: dict[str, Cells],
    lines: np.ndarray,
    columns: list[InputColumn],
    layout: Layout,
    source: Source,
    assessment: Context,
    origin: Origin,
    log: Log,
) -> Typed | None:
    """None if a column could be read two ways. Rows with bad cells are marked and logged."""
    numbers = {c.name: read_numbers(cells[c.name].distinct) for c in columns if c.type in NUMERIC}
    shown = {mark for found in numbers.values() for mark in marks_shown(found)}
    # A comma between fields goes with a decimal point; a semicolon or a tab goes with either.
    usual = "." if layout.grid.separator == "," else None
    likely = min(shown) if len(shown) == 1 else usual

    in_doubt = bool(usual) and "," in shown
    in_doubt = in_doubt and commas_in_doubt((cells[n].distinct, numbers[n]) for n in numbers)

    typed = Typed({}, np.zeros(len(lines), dtype=bool), {})
    settled = True
    for column in columns:
        name = column.name
        distinct, codes = cells[name].distinct, cells[name].codes
        if column.type in NUMERIC:
            money = assessment.money
            unit, scale = layout.header.units[name], source.scale.get(name)
            style = NumberStyle(
                source.decimal,
                likely,
                in_doubt,
                unit,
                scale,
                money.currency,
                money.stated("currency"),
            )
            parser = _parse_auto if column.type == "auto" else parse_numbers
            parsed = parser(distinct, numbers[name], column, style)
        elif column.type == "date":
            parsed = parse.parse_dates(distinct, source.date_order, layout.grid.from_1904)
        elif column.type == "period":
            parsed = parse.parse_periods(
                distinct, source.date_order, assessment.fiscal_year_start, layout.grid.from_1904
            )
        elif column.type in ("pass", "flag"):
            parsed = parse.parse_outcomes(distinct, column, origin.headers[name])
        else:
            parsed = parse.parse_text(distinct, column)

        if parsed.doubt:
            code, message, remedy = parsed.doubt
            line = int(lines[np.argmax(codes == code)])
            log.refuse(origin, [line], name, [message].__getitem__, remedy)
            settled = False
        _add_common_faults(distinct, column, parsed)
        across = cells["period"] if name == source.periods_across else None
        typed.refused[_refuse(parsed, cells[name], across, lines, name, origin, log)] = True
        for text in parsed.warnings:
            log.warn(origin, [], f"in the column {quote(origin.headers[name])}, {text}", True)
        typed.values[name] = _array(parsed.values, column)[codes]
        typed.notes[name] = parsed.notes
    return typed if settled else None


def _parse_auto(
    cells: list[str], numbers: list[Written | None], column: InputColumn, style: NumberStyle
) -> Parsed:
    words = [
        cell
        for cell, number in zip(cells, numbers, strict=True)
        if not number and cell.strip() and fold(cell) not in _PLACEHOLDERS and cell[0] != "#"
    ]
    count = sum(number is not None for number in numbers)
    if count and count >= len(words):
        return parse_numbers(cells, numbers, column, style)
    parsed = parse.parse_text(cells, column)
    for index, number in enumerate(numbers):
        if number:
            message = (
                f"{quote(cells[index])} is a number among categories such as {quote(words[0])}."
            )
            parsed.faults[index] = (message, "Make the column all numbers or all names.")
    return parsed


def _add_common_faults(cells: list[str], column: InputColumn, parsed: Parsed) -> None:
    needed = column.required and not column.blanks
    for index, cell in enumerate(cells):
        if cell[:1] == "#" and (fault := parse.spreadsheet_fault(cell)):
            parsed.faults[index] = fault
        elif needed and parsed.values[index] is None and not tidy(cell):
            parsed.faults[index] = ("The cell is empty.", f"Fill it in, {LEAVE_OUT}")


def _refuse(
    parsed: Parsed,
    cells: Cells,
    periods: Cells | None,
    lines: np.ndarray,
    name: str,
    origin: Origin,
    log: Log,
) -> np.ndarray:
    """`periods` says which column each cell is in, where there is one for each period."""
    kinds, codes = defaultdict(list), cells.codes
    for code, (_, remedy) in parsed.faults.items():
        kinds[remedy].append(code)
    for remedy, faulty in kinds.items():
        rows = np.flatnonzero(np.isin(codes, faulty))
        messages = [parsed.faults[code][0] for code in codes[rows[:10]]]
        written = list(dict.fromkeys(quote(tidy(cells.distinct[code])) for code in faulty))
        if len(written) <= _MOST_EXCLUDED:
            remedy = remedy.replace("`exclude`", f"`exclude: {{{name}: [{', '.join(written)}]}}`")
        if periods:
            under = (quote(periods.distinct[code]) for code in periods.codes[rows])
            messages = [f"Under {period}: {m}" for m, period in zip(messages, under, strict=False)]
            remedy += f" If empty means none, set `values: {{{name}: {{'': 0}}}}`." * (
                "''" in written
            )
        log.refuse(origin, lines[rows].tolist(), name, messages.__getitem__, remedy)
    return np.isin(codes, list(parsed.faults))


def _array(values: list[object], column: InputColumn) -> np.ndarray:
    if column.type == "date":
        return np.array(values, dtype="datetime64[D]").astype("datetime64[ns]")
    if column.type in ("name", "text", "period") or any(isinstance(v, str) for v in values):
        return np.array([np.nan if value is None else value for value in values], dtype=object)
    return np.array(values, dtype=float)
