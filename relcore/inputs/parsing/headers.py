"""Find the header among a file's first rows, and which of its cells is which of our columns."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise, zip_longest

from relcore.inputs.dates import readings
from relcore.inputs.formats.grid import Row
from relcore.inputs.parsing.units import MEASURES, Unit, parse_unit
from relcore.inputs.periods import parse_period
from relcore.inputs.schema import NUMERIC, InputColumn, TableSchema
from relcore.inputs.spelling import fold, squash, tidy

# Wherever a table has the column. A schema adds those that hold only for its own table.
_SYNONYMS = {
    "part": ("P/N", "part no", "part number", "part num", "part id"),
    "mtbf_estimate": ("MTBF", "MFHBR", "MFHBF", "MTBR", "predicted MTBF", "estimated MTBF"),
    "quantity": ("qty",),
    "hours": ("hrs", "flight hours", "flying hours", "operating hours"),
    "serial": ("S/N", "serial no", "serial number"),
    "probability": ("prob",),
    "turnaround_days": ("turnaround", "turnaround time", "TAT"),
    "rate": ("failure rate",),
}
# Taken only if nothing above is there. A log charges a removal to the part that came off.
_LAST_RESORTS = {
    "part": ("P/N off", "part off", "part no off", "part number off", "removed part",
             "part removed", "P/N removed", "removed P/N", "off P/N"),
}  # fmt: skip
_BRACKETS = re.compile(r"\(([^()]*)\)|\[([^\[\]]*)\]")
_LETTER = re.compile(r"[^\W\d]")
_PLURAL = re.compile(r"(?<=\w)\(s\)")
_SYMBOLS = re.compile("[%$€£¥]")
_NO_UNIT = "-–— "
_LABELS = ("count", "no", "number", "text", "date", "id", "name", "unit", "units", "qty", "pcs")

MAPPED, NAMED, SYNONYM, LAST_RESORT = range(4)


def synonyms(column: InputColumn) -> list[str]:
    spellings: dict[str, str] = {}
    for name in (column.name, *_SYNONYMS.get(column.name, ()), *column.synonyms):
        spellings.setdefault(squash(name), name)
    return list(spellings.values())[1:]


@dataclass
class Header:
    """A row taken as the header."""

    line: int
    last_line: int
    cells: list[str]
    positions: dict[str, int] = field(default_factory=dict)
    """Our column: its place in a row."""
    units: dict[str, str] = field(default_factory=dict)
    """Our column: what its header says besides its name."""
    rivals: dict[str, list[int]] = field(default_factory=dict)
    """Our column: the places that have an equal claim to be it."""
    passed_over: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """Our column: its other names among the cells, which our own name has beaten."""
    qualified: list[str] = field(default_factory=list)
    """Our columns whose headers have words in brackets that are no unit."""
    missing: list[str] = field(default_factory=list)
    """Our columns that are required, or named in `columns`, and are not there."""
    periods: list[int] = field(default_factory=list)
    """With `periods_across`, the places of the periods' columns."""

    @property
    def score(self) -> tuple[bool, int]:
        found = len(self.positions) + 2 * bool(self.periods)
        return bool(found) and not self.missing, found


def period_of_header(cell: str, held: str) -> str:
    """The period in a header, which may name what the column holds too; else the empty text."""
    text = re.sub(re.escape(held), "", cell, flags=re.IGNORECASE).strip(" _-")
    return text if len(text) < 50 and (parse_period(text) or readings(text)) else ""


def find_header(
    head: Sequence[Row], schema: TableSchema, mapped: Mapping[str, str], across: str | None = None
) -> Header:
    """The row of `head`, which has no blank rows, that names the most columns."""
    names = {squash(c.name): (NAMED, c.name) for c in schema.columns if c.name not in mapped}
    for column in schema.columns:
        for synonym in synonyms(column) if column.name not in mapped else ():
            names.setdefault(squash(synonym), (SYNONYM, column.name))
        for synonym in _LAST_RESORTS.get(column.name, ()) if column.name not in mapped else ():
            names.setdefault(squash(synonym), (LAST_RESORT, column.name))

    def read(line: int, last_line: int, cells: list[str]) -> Header:
        header = _match(Header(line, last_line, list(map(tidy, cells))), schema, mapped, names)
        if across:
            found = [p for p, cell in enumerate(header.cells) if period_of_header(cell, across)]
            header.periods = found if len(found) > 1 or header.positions else []
            header.missing += ["period"] * (not header.periods)
        return header

    best, at = None, 0
    for position, (line, cells) in enumerate(head):
        # Neither a lone cell nor a row of numbers can beat a header that would do.
        if best and best.score[0] and (len(cells) < 2 or not any(map(_LETTER.search, cells))):
            continue
        header = read(line, line, cells)
        if best is None or header.score > best.score:
            best, at = header, position
        if header.score >= (True, 2):
            break
    assert best is not None

    # A header may be split over two rows: names and units, or a group above its members.
    for beside in (at + 1, at - 1):
        if 0 <= beside < len(head) and _is_units_row(head[beside][1], best, schema):
            line, cells = head[beside]
            units = [
                f"({text})" if (text := cell.strip(_NO_UNIT + "()[]")) else "" for cell in cells
            ]
            if beside > at or line + 1 == best.line:
                return read(min(line, best.line), max(line, best.line), _joined(best.cells, units))
    for (line, top), (last_line, bottom) in pairwise(head[max(at - 1, 0) : at + 2]):
        has_numbers = any(re.fullmatch(r"[\W\d]*\d[\W\d]*", cell[:50]) for cell in bottom)
        if line + 1 == last_line and not has_numbers:
            lowest = [b if b.strip() else t for t, b in zip_longest(top, bottom, fillvalue="")]
            for cells in (_joined(top, bottom), lowest):
                header = read(line, last_line, cells)
                if header.score > best.score and header.score[0]:
                    best = header
    return best


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    pairs = zip_longest(upper, lower, fillvalue="")
    return [top if top == bottom else f"{top} {bottom}" for top, bottom in pairs]


def _is_units_row(cells: list[str], header: Header, schema: TableSchema) -> bool:
    """Whether every cell under one of our columns is a unit, a dash or empty."""
    types = {column.name: column.type for column in schema.columns}
    names = {position: name for name, position in header.positions.items()}
    if len(header.cells) == 1 and not cells[0].strip(_NO_UNIT):
        return False
    ours = {
        p: cell.strip(_NO_UNIT)
        for p, cell in enumerate(cells)
        if p in names or schema.other_columns
    }
    if not any(ours.values()):
        # With nothing under our columns, anything with a digit is some other kind of row.
        return not any(re.search(r"\w\w\w\w|\d", cell) for cell in cells)
    amounts = [p for p in ours if types.get(names.get(p, ""), "number") in NUMERIC]
    return any(ours[p] for p in amounts) and all(
        not cell
        or squash(cell) in _LABELS
        or (_BRACKETS.fullmatch(cell) and re.search(r"[^\W\d]|[%$€£]|000", cell))
        or (p in amounts and len(cell) < 50 and _is_unit(cell))
        for p, cell in ours.items()
    )


def _is_unit(cell: str) -> bool:
    """A unit and nothing else: "12 h" and "$1000" are values."""
    unit = parse_unit(cell)
    value = re.match(r"\W*\d(?!/|0 ?\^|0?[⁻⁶])", cell)
    return unit.whole and unit != Unit() and not value


def _match(
    header: Header,
    schema: TableSchema,
    mapped: Mapping[str, str],
    names: Mapping[str, tuple[int, str]],
) -> Header:
    claims: dict[str, list[tuple[float, int, str]]] = {}
    taken = set()
    for ours, theirs in mapped.items():
        for position in find_cells(header.cells, theirs):
            cell = header.cells[position]
            claims.setdefault(ours, []).append((MAPPED, position, unit_of_mapped(cell)))
            taken.add(position)
    for position, cell in enumerate(header.cells):
        if cell and len(cell) < 200 and position not in taken:
            for name, unit in _splits(cell):
                if name in names:
                    rank, ours = names[name]
                    # "Hours" beats "Hours (planned)", but "Hours (h)" beats neither.
                    qualified = not (squash(unit) in _LABELS or parse_unit(unit).whole)
                    claims.setdefault(ours, []).append((rank + qualified / 2, position, unit))
                    break
    for ours, found in claims.items():
        best, position, unit = min(found)
        header.positions[ours], header.units[ours] = position, unit
        # Words in brackets may make it another thing, so then any other claim is as good.
        if qualified := best != int(best):
            header.qualified.append(ours)
        if (
            len(equals := [p for r, p, _ in found if r == best or (qualified and r < LAST_RESORT)])
            > 1
        ):
            header.rivals[ours] = equals
        elif others := [p for r, p, _ in found if r == SYNONYM and p != position]:
            header.passed_over[ours] = tuple(header.cells[p] for p in others)
    needed = [c.name for c in schema.columns if c.required or c.name in mapped]
    header.missing = [name for name in needed if name not in header.positions]
    return header


def find_cells(cells: Sequence[str], wanted: str) -> list[int]:
    """The places of the header that a user named, matched as strictly as will find one."""
    for key in (tidy, fold, squash, lambda text: squash(_BRACKETS.sub("", text))):
        if key(wanted) and (found := [p for p, c in enumerate(cells) if key(c) == key(wanted)]):
            return found
    return []


def unit_of_mapped(cell: str) -> str:
    """The unit in a header whose name we do not know: in its brackets, or among its words."""
    cell = _PLURAL.sub("s", cell)
    whole = parse_unit(cell)
    unit = next((unit for _, unit in reversed(_splits(cell)) if unit), "")
    if whole.multiple != parse_unit(unit).multiple or (whole.whole and not unit):
        return cell
    words = [word for word in re.split(r"[\W_]+", fold(cell)) if len(word) > 2 and word[-1] == "s"]
    return unit or next((word for word in words if word in MEASURES), "")


@lru_cache(maxsize=4096)
def _splits(cell: str) -> list[tuple[str, str]]:
    """Each way to see a header as a name and a unit, longest name first."""
    cell = _PLURAL.sub("s", cell)
    bracketed = " ".join(a or b for a, b in _BRACKETS.findall(cell))
    name = _BRACKETS.sub(" ", cell).strip().lstrip("#").strip() or cell
    # "MTBF (estimate)" is all name. A symbol is no part of a squashed name, but must not be lost.
    found = [(squash(cell), "")] if bracketed and not _SYMBOLS.search(cell) else []
    found.append((squash(name), " ".join([*_SYMBOLS.findall(name), bracketed]).strip()))
    if cell.startswith("#"):
        found.append((squash("#" + name), bracketed))
    breaks = [m.start() for m in re.finditer(r"[\s_,/]+|(?<=[a-z])(?=[A-Z$%])", name)]
    for position in reversed(breaks[-5:]):
        unit = name[position:].strip(" _,")
        if position and unit and parse_unit(unit).whole:
            found.append((squash(name[:position]), f"{unit} {bracketed}".strip()))
    return found
