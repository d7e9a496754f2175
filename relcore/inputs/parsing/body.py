"""The rows under a header, as columns of distinct cells. Only the columns wanted are kept."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count, islice
from operator import itemgetter

import numpy as np

from relcore.inputs import limits
from relcore.inputs.formats.delimited import too_many_columns, too_many_rows
from relcore.inputs.formats.grid import Row
from relcore.inputs.log import Log, Origin
from relcore.inputs.parsing.headers import Header
from relcore.inputs.spelling import counted, tidy

# Few enough rows that they are freed before the garbage collector starts to look at them.
_BATCH = 250


@dataclass(frozen=True)
class Cells:
    """One column: row `i` holds `distinct[codes[i]]`."""

    codes: np.ndarray
    distinct: list[str]

    def of_rows(self, keep: np.ndarray) -> "Cells":
        used, codes = np.unique(self.codes[keep], return_inverse=True)
        return Cells(codes, [self.distinct[code] for code in used])


@dataclass(frozen=True)
class Body:
    lines: np.ndarray
    columns: dict[int, Cells]
    signatures: np.ndarray
    """Equal for rows that are the same in every column of the file, wanted or not."""
    misshapen: np.ndarray
    """Rows that were refused because their cells may be under the wrong headers."""
    rows_read: int


@dataclass
class _Oddities:
    skipped: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))
    widths: dict[int, int] = field(default_factory=dict)
    """Line: its number of cells, where that is over the header's."""
    overflowing: list[int] = field(default_factory=list)
    short: list[int] = field(default_factory=list)
    held: list[Row] = field(default_factory=list)
    """Footnotes, unless more rows follow them."""
    started: bool = False
    after_gap: bool = False
    last_column_has_gaps: bool = False


def read_body(
    rows: Iterable[Row],
    header: Header,
    wanted: set[int],
    origin: Origin,
    log: Log,
    *,
    lone: bool,
    keys: set[int],
) -> Body:
    """`lone` says that one cell can make a whole row of this table. `keys` are further
    columns whose cells seldom repeat, and so are kept as they come."""
    odd = _Oddities()
    rows = iter(rows)
    lines, signatures = array("q"), array("q")
    codes = {position: array("i") for position in wanted}
    known: dict[int, dict[str, int]] = {p: defaultdict(count().__next__) for p in wanted}
    as_written: dict[int, list[str]] = {position: [] for position in keys - wanted}
    while batch := list(islice(rows, _BATCH)):
        numbers, cells = zip(*batch, strict=True)
        columns = list(zip(*cells, strict=False))
        if not odd.held and _plain(cells, columns, header):
            odd.after_gap, odd.started = False, True
        elif batch := list(_records(batch, header, max(wanted | keys), odd, lone)):
            numbers, cells = zip(*batch, strict=True)
            columns = list(zip(*cells, strict=True))
        else:
            continue
        lines.fromlist(list(numbers))
        signatures.fromlist(list(map(hash, zip(*columns, strict=True))))
        for position in wanted:
            codes[position].fromlist(list(map(known[position].__getitem__, columns[position])))
        for position, written in as_written.items():
            written += columns[position]
        odd.last_column_has_gaps |= not all(columns[-1])
        if len(lines) > limits.ROWS:
            raise too_many_rows()

    for reason, skipped in odd.skipped.items():
        log.leave_out(origin, skipped, reason)
    if notes := [line for line, _ in odd.held]:
        log.leave_out(origin, notes, "a note under the table")
        log.warn(origin, notes, "taken as a note under the table, and left out.")
    misshapen = (
        [] if origin.sheet else _check_widths(odd, len(header.cells), len(lines), origin, log)
    )
    return Body(
        np.array(lines, dtype=np.int64),
        {p: Cells(np.array(codes[p], dtype=np.intp), list(known[p])) for p in wanted}
        | {p: Cells(np.arange(len(lines)), written) for p, written in as_written.items()},
        np.array(signatures, dtype=np.int64),
        np.isin(lines, misshapen),
        len(lines) + len(notes) + sum(map(len, odd.skipped.values())),
    )


def _plain(rows: Sequence[list[str]], columns: list[tuple[str, ...]], header: Header) -> bool:
    """Whether `_records` would pass every row as it is. Whole columns are far quicker to test."""
    width, first = len(header.cells), min([*header.positions.values(), *header.periods])
    if width < 2 or len(columns) != width or max(map(len, rows)) != width:
        return False
    leads, others = columns[first], columns[0 if first else 1]
    return (
        all(leads)
        and all(others)
        and header.cells[first] not in leads
        and "".join(map(itemgetter(0), leads)).isalnum()
        and "\n#" not in "\n" + "\n".join(columns[0])
    )


def _records(
    rows: Iterable[Row], header: Header, last_wanted: int, odd: _Oddities, lone: bool
) -> Iterator[Row]:
    """The rows that hold data, each as wide as the header."""
    width, first = len(header.cells), min([*header.positions.values(), *header.periods])
    title = header.cells[first]
    for line, cells in rows:
        filled = len(cells) - cells.count("")
        lead = cells[first] if first < len(cells) else ""
        if filled < 2 or not lead[:1].isalnum() or lead == title or cells[0][:1] == "#":
            texts = [text for text in map(tidy, cells) if text]
            if not texts:
                odd.after_gap = odd.started
                continue
            if reason := _not_data(texts, header, lone):
                odd.skipped[reason].append(line)
                continue
            if (
                odd.after_gap
                and len(texts) == 1
                and not lone
                and re.search(r"[^\W\d].* ", texts[0])
            ):
                odd.held.append((line, cells))
                continue
        if odd.held:
            yield from ((at, _fitted(at, row, width, last_wanted, odd)) for at, row in odd.held)
            odd.held = []
        odd.started, odd.after_gap = True, False
        yield line, cells if len(cells) == width else _fitted(line, cells, width, last_wanted, odd)


def _not_data(texts: list[str], header: Header, lone: bool) -> str:
    if texts == [cell for cell in header.cells if cell]:
        return "the header, repeated"
    if all(re.fullmatch(r"[-=_*+:—─~ ]{3,}|```", text) for text in texts):
        return "a ruled line"
    if len(texts) == 1 and texts[0].startswith("# " if lone else ("# ", "//")):
        return "a comment"
    return ""


def _fitted(line: int, cells: list[str], width: int, last_wanted: int, odd: _Oddities) -> list[str]:
    if len(cells) > limits.COLUMNS:
        raise too_many_columns(line)
    if len(cells) > width:
        odd.widths[line] = len(cells)
        if "".join(cells[width:]).strip():
            odd.overflowing.append(line)
    elif len(cells) <= last_wanted:
        odd.short.append(line)
    return (cells + [""] * width)[:width]


def _check_widths(odd: _Oddities, width: int, rows: int, origin: Origin, log: Log) -> list[int]:
    """Refuse rows that an unquoted separator may have shifted, and give their lines."""
    suspects = set(odd.overflowing)
    if odd.widths and odd.last_column_has_gaps:
        # Where the last cell may be empty, a shifted row ends in an empty cell as well. It is
        # told from one that merely ends in a separator by being wider than most.
        widths = sorted([width] * (rows - len(odd.widths)) + list(odd.widths.values()))
        usual = widths[(len(widths) - 1) // 2]
        suspects |= {line for line, found in odd.widths.items() if found > usual}
    lines = sorted(suspects)
    log.refuse(
        origin,
        lines,
        None,
        lambda at: f"The row has {odd.widths[lines[at]]} fields, but the header has {width}.",
        "Put any value that holds the separator in double quotes, or remove the extra field.",
    )
    if odd.short:
        text = f"fewer than the header's {counted(width, 'field')}; the last were taken as empty."
        log.warn(origin, odd.short, text)
    return lines
