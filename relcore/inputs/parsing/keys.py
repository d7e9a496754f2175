"""Records that have a key, such as a work order's number: the last row with each one stands."""

from __future__ import annotations

import numpy as np
import pandas as pd

from relcore.inputs import dates
from relcore.inputs.log import Log
from relcore.inputs.parsing.body import Cells
from relcore.inputs.parsing.cells import parse_dates, parse_periods
from relcore.inputs.parsing.source import Opened
from relcore.inputs.spelling import fold, listing, quote


def drop_superseded(sources: list[Opened], fiscal_year_start: int, log: Log) -> None:
    """Leave out each row whose key comes again.

    It precedes the reading of cells, so a correction mends a bad cell, and one that `exclude`
    leaves out, such as a work order since voided, takes the earlier row with it.
    """
    sizes = [len(source.keep) for source in sources]
    keys, blank = np.zeros(sum(sizes), np.int64), np.zeros(sum(sizes), bool)
    for part in range(len(sources[0].key)):
        hashes = np.concatenate([_hashes(s, s.key[part], fiscal_year_start) for s in sources])
        codes, distinct = pd.factorize(hashes)
        keys = pd.factorize(keys * len(distinct) + codes)[0] if part else codes
        blank |= hashes == hash("")
    rows, owner = np.arange(len(keys)), np.repeat(np.arange(len(sources)), sizes)
    last = np.zeros(len(keys), np.intp)
    last[keys[~blank]] = rows[~blank]
    by = np.where(blank, rows, last[keys])
    for number, (source, start) in enumerate(zip(sources, np.cumsum([0, *sizes]), strict=False)):
        own, lines = slice(start, start + sizes[number]), source.body.lines
        name = listing([quote(source.layout.header.cells[p]) for p in source.key])
        if (nameless := blank[own] & source.keep).any():
            text = f"{name} is empty, so nothing can replace these rows, and all were counted."
            log.warn(source.origin, lines[nameless].tolist(), text)
        gone, later = (by[own] != rows[own]) & source.keep, owner[by[own]]
        for other in np.unique(later[gone]):
            reason = f"replaced by a later row with the same {name}, in {sources[other].origin}"
            log.leave_out(source.origin, lines[gone & (later == other)].tolist(), reason)
        _doubt_key(source, np.flatnonzero(gone & (later == number)), by[own] - start, name, log)
        source.keep = source.keep & ~gone


def _doubt_key(source: Opened, rows: np.ndarray, by: np.ndarray, name: str, log: Log) -> None:
    """One export seldom corrects itself. More often, one work order has several lines."""
    body = source.body
    rows = rows[body.signatures[rows] != body.signatures[by[rows]]]
    if not len(rows):
        return
    positions = source.layout.header.positions
    differing = [
        column.name
        for column in source.columns
        if column.type in ("name", "period")
        and ((codes := body.columns[positions[column.name]].codes)[rows] != codes[by[rows]]).any()
    ]
    text = f"left out, since a later row of the same file has the same {name}."
    text += f" If both count, add {listing(differing) or 'what tells them apart'} to `key`."
    log.warn(source.origin, body.lines[rows].tolist(), text, serious=bool(differing))


def _hashes(source: Opened, position: int, fiscal_year_start: int) -> np.ndarray:
    """64 bits for each cell of a column, the same however a file spells it."""
    cells, positions = source.body.columns[position], source.layout.header.positions
    kind = next((c.type for c in source.columns if positions[c.name] == position), "")
    order = source.source.date_order
    if kind == "period":
        values = [
            p and p.rank for p in parse_periods(cells.distinct, order, fiscal_year_start).values
        ]
    elif kind == "date" or all(map(dates.readings, cells.distinct)):
        values = parse_dates(cells.distinct, order).values
    else:
        return np.fromiter(map(hash, _folded(cells)), np.int64)[cells.codes]
    texts = [str(value or cell) for value, cell in zip(values, _folded(cells), strict=True)]
    return np.fromiter(map(hash, texts), np.int64)[cells.codes]


def _folded(cells: Cells) -> list[str]:
    """Also less what a spreadsheet does to a number: it drops leading zeros, or adds ".0"."""
    plain = cells.distinct
    text = "\n".join(plain)
    if text.isascii() and " " not in text and "\t" not in text and text.count("\n") < len(plain):
        plain = text.lower().split("\n")
    else:
        plain = list(map(fold, plain))
    if ".0" in text or "\n0" in text or text[:1] == "0":
        return [
            (whole.lstrip("0") or "0") if (whole := cell.removesuffix(".0")).isdecimal() else cell
            for cell in plain
        ]
    return plain
