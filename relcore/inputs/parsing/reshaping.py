"""An export in another shape or other words, made into the table that a method expects."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from relcore.errors import Problem
from relcore.inputs.formats.grid import Stated
from relcore.inputs.log import Log, Origin
from relcore.inputs.parsing.body import Body, Cells
from relcore.inputs.parsing.headers import Header, period_of_header
from relcore.inputs.spelling import fold, quote, quoted


def with_constants(body: Body, header: Header, constants: Mapping[str, str]) -> Body:
    """Each constant becomes a column beyond the file's last."""
    columns = dict(body.columns)
    for name, value in constants.items():
        columns[_append(header, name)] = Cells(np.zeros(len(body.lines), np.intp), [Stated(value)])
    return replace(body, columns=columns)


def with_values(body: Body, header: Header, values: Mapping[str, Mapping[str, str]]) -> Body:
    columns = dict(body.columns)
    for name in values.keys() & header.positions.keys():
        ours = {_as_word(theirs): Stated(word) for theirs, word in values[name].items()}
        cells = columns[header.positions[name]]
        distinct = [ours.get(_as_word(cell), cell) for cell in cells.distinct]
        columns[header.positions[name]] = Cells(cells.codes, distinct)
    return replace(body, columns=columns)


def _as_word(cell: str) -> str:
    word = fold(cell)
    return word[:-2] if word.endswith(".0") and word[:-2].isdecimal() else word


def one_row_a_period(body: Body, header: Header, held: str, origin: Origin, log: Log) -> Body:
    """A row for each cell of the periods' columns. `held` is our column that those cells are."""
    for position in range(header.periods[0], header.periods[-1]):
        cell = header.cells[position]
        other = position in header.periods or position in header.positions.values()
        if cell and not other and "total" not in fold(cell):
            message = f"{quote(cell)} stands among the periods, but is not one."
            remedy = "Head it as the others are, or move it out of their way."
            log.problems.append(Problem(str(origin), message, remedy, header.line))
    filled = [p for p in header.periods if "".join(body.columns[p].distinct).strip()]
    if empty := [header.cells[p] for p in header.periods if p not in filled]:
        log.warn(origin, [], f"the columns {quoted(empty)} are empty, and were not read.")
    if "hours" in header.positions and held != "hours":
        cell = quote(header.cells[header.positions["hours"]])
        log.warn(origin, [], f"the column {cell} was taken as each period's, not as their total.")
    count, across = len(filled), [body.columns[p] for p in filled]
    offsets = np.cumsum([0, *(len(cells.distinct) for cells in across)])
    codes = np.array([c.codes + at for c, at in zip(across, offsets, strict=False)], np.intp)
    place = np.tile(np.arange(count), len(body.lines))
    columns = {
        position: Cells(np.repeat(cells.codes, count), cells.distinct)
        for position, cells in body.columns.items()
        if position not in header.periods
    }
    periods = [period_of_header(header.cells[p], held) for p in filled]
    columns[_append(header, "period")] = Cells(place, periods)
    distinct = [cell for cells in across for cell in cells.distinct]
    columns[_append(header, held)] = Cells(codes.T.ravel(), distinct)
    return replace(
        body,
        lines=np.repeat(body.lines, count),
        columns=columns,
        signatures=np.repeat(body.signatures, count) + place,
        misshapen=np.repeat(body.misshapen, count),
    )


def _append(header: Header, name: str) -> int:
    header.positions[name], header.units[name] = len(header.cells), ""
    header.cells.append(name)
    return header.positions[name]
