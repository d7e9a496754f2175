"""A column's distinct cells as names, choices, outcomes, dates or periods."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from relcore.inputs import dates
from relcore.inputs.formats.grid import MERGED, UNCALCULATED, SheetDate, SheetNumber, Stated
from relcore.inputs.periods import Period, parse_period
from relcore.inputs.schema import InputColumn
from relcore.inputs.spelling import did_you_mean, fold, listing, quote, squash, tidy

LEAVE_OUT = "or leave such rows out with `exclude`."


@dataclass
class Parsed:
    """What each distinct cell of a column became: None if it is empty or at fault."""

    values: list[Any]
    faults: dict[int, tuple[str, str]] = field(default_factory=dict)
    """The cell's index: a message and a remedy. Faults with one remedy are of one kind."""
    doubt: tuple[int, str, str] | None = None
    """A cell's index, a message and a remedy, where the whole column could be read two ways."""
    notes: list[str] = field(default_factory=list)
    """How it was read, for the audit."""
    warnings: list[str] = field(default_factory=list)


_SPREADSHEET_ERROR = re.compile(
    r"#(N/A|NV|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|ERROR|#{2,})"
)


def spreadsheet_fault(cell: str) -> tuple[str, str] | None:
    if cell == MERGED:
        return "A number is merged over several rows.", "Unmerge it, and give each row its own."
    if cell == UNCALCULATED:
        return (
            "The formula was never calculated: the file stores no value for it, or only a 0.",
            "Open the workbook, recalculate it and save it.",
        )
    if _SPREADSHEET_ERROR.fullmatch(cell):
        return f"{quote(cell)} is a spreadsheet's error.", f"Mend the cell, {LEAVE_OUT}"
    return None


_DITTO = ('"', "''", "〃", '-"-', "ditto", "do.", "„")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ufffe\uffff]")


def parse_text(cells: Sequence[str], column: InputColumn) -> Parsed:
    parsed = Parsed([tidy(cell) or None for cell in cells])
    choices = {squash(choice): choice for choice in column.choices}
    for index, text in enumerate(parsed.values):
        if text and len(text) < 6 and fold(text) in _DITTO and column.name != "name":
            parsed.values[index] = None
            parsed.faults[index] = (f"{quote(text)} is a ditto mark.", "Write out the value.")
        elif text and choices:
            parsed.values[index] = choices.get(squash(text))
            if parsed.values[index] is None:
                hint = did_you_mean(text, column.choices)
                message = f"{quote(text)} is not one of the choices. {hint}".strip()
                remedy = f"Use {listing(column.choices, most=30, last='or')}."
                parsed.faults[index] = (message, remedy)
        elif text and _CONTROL.search(text):
            parsed.values[index] = tidy(_CONTROL.sub(" ", text)) or None
            if column.type != "text":
                parsed.faults[index] = (f"{quote(text)} holds a control character.", "Retype it.")
    return parsed


_WORDS = {
    "pass": (
        "pass passed p go ok okay true t yes y 1 success successful good sat satisfactory",
        "fail failed failure f nogo nok notok ng false no n 0 bad unsat unsatisfactory",
        "is neither a pass nor a failure.",
        f"Write pass or fail (1 is a pass), {LEAVE_OUT}",
    ),
    "flag": (
        "yes y true t 1 x",
        "no n false 0",
        "is neither yes nor no.",
        "Write yes or no, true or false, or 1 or 0.",
    ),
}


_FAILED = "fail failed failure event dead died broken"
_STILL_WORKING = (
    "s susp suspended suspension censored censor cens rightcensored survived survivor running"
    " working operating alive unfailed notfailed ok"
)
_YES_OR_NO = ("1", "0", "yes", "no", "y", "n", "true", "false", "t", "x")
# Headers under which a 1 or a yes would mean the opposite of what we take it for.
_REVERSED = {
    "pass": re.compile(
        r"^(?!.*(pass|go|ok)).*(fail|defect|fault)|1 ?[=:] ?(f|no)|0 ?[=:] ?(p|go|ok)"
    ),
    "flag": re.compile(r"cens(?!e)|cnsr|suspen|surviv|\bsusp\b|unfailed|1 ?[=:] ?(cens|susp)"),
}


def parse_outcomes(cells: Sequence[str], column: InputColumn, header: str) -> Parsed:
    yes, no, message, remedy = _WORDS[column.type]
    remedy += f" Or say what the words mean, with `values: {{{column.name}: {{WORD: yes}}}}`."
    meanings = dict.fromkeys(yes.split(), 1.0) | dict.fromkeys(no.split(), 0.0)
    meanings |= {"wahr": 1.0, "vrai": 1.0, "falsch": 0.0, "faux": 0.0, "✓": 1.0, "✗": 0.0}
    words = [re.sub(r"(?<=[a-z])[-_/. ]+|(?<=^[01])[.,]0*$", "", fold(cell)) for cell in cells]
    # Beside T, an F is false. In a column headed "failed", it might as well be a failure.
    if column.type == "flag" and "t" in words:
        meanings["f"] = 0.0
    elif column.name == "failed":
        meanings |= dict.fromkeys(_FAILED.split(), 1.0) | dict.fromkeys(_STILL_WORKING.split(), 0.0)
        if {"s", "c"} & set(words) or "fail" not in fold(header):
            meanings |= {"f": 1.0} | ({"c": 0.0} if "f" in words else {})
    elif column.type == "pass":
        meanings |= dict.fromkeys(("s", "survived", "suspended", "censored"), 1.0)
    parsed = Parsed([meanings.get(word) for word in words])
    reversed_header = _REVERSED[column.type].search(re.sub(r"0 ?[=:] ?fail\w*", "", fold(header)))
    for index, word in enumerate(words):
        if reversed_header and word in _YES_OR_NO and not isinstance(cells[index], Stated):
            ours = "a pass" if column.type == "pass" else f"'{column.name}'"
            doubt = f"A 1 or a yes is read as {ours}, but the header suggests the opposite."
            given = {w: meanings[w] for w in words if w in _YES_OR_NO}
            pairs = ", ".join(f"{w}: {'no' if given[w] else 'yes'}" for w in sorted(given))
            reverse = f"If it is, reverse them with `values: {{{column.name}: {{{pairs}}}}}`."
            parsed.doubt = parsed.doubt or (index, doubt, reverse)
        if word and word not in meanings:
            parsed.faults[index] = (f"{quote(cells[index])} {message}", remedy)
    return parsed


_DAYS_TO_1904 = 1462
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def parse_dates(cells: Sequence[str], order: str | None, from_1904: bool = False) -> Parsed:
    parsed = Parsed([None] * len(cells))
    ordered: dict[int, dict[str, dt.date]] = {}
    for index, cell in enumerate(cells):
        if not cell.strip():
            continue
        found = dates.readings(cell)
        if not found and re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", cell.strip()):
            late = from_1904 and isinstance(cell, SheetNumber)
            serial = dates.from_serial(int(cell.strip()[:5]) + _DAYS_TO_1904 * late)
            found = {dates.ANY_ORDER: serial} if serial else {}
            parsed.notes = ["as spreadsheet day numbers" + " from 1904" * late]
        if dates.ANY_ORDER in found:
            parsed.values[index] = found[dates.ANY_ORDER]
        elif found:
            ordered[index] = found
        else:
            remedy = f"Write dates as 2026-12-31, {LEAVE_OUT}"
            parsed.faults[index] = (f"{quote(cell)} is not a date.", remedy)
    if ordered:
        _settle_order(cells, ordered, order, parsed)
        _check_half_converted(cells, ordered, parsed)
    return parsed


def _settle_order(
    cells: Sequence[str], ordered: dict[int, dict[str, dt.date]], stated: str | None, parsed: Parsed
) -> None:
    fits = {order: sum(order in found for found in ordered.values()) for order in _ORDERS}
    best = [stated] if stated else [o for o in _ORDERS if fits[o] == max(fits.values())]
    for index, found in ordered.items():
        days = {found[order]: order for order in best if order in found}
        if len(days) > 1:
            could_be = " or ".join(f"{day.day} {day:%B %Y}" for day in days)
            message = f"{quote(cells[index])} could be {could_be}, and no other date settles it."
            parsed.doubt = (index, message, f"Set `date_order` to {' or '.join(best)}.")
            return
    order = best[0]
    parsed.notes.append(_ORDERS[order])
    for index, found in ordered.items():
        parsed.values[index] = found.get(order)
        if order not in found:
            why = "`date_order` says" if stated else "others in the column are"
            message = f"{quote(cells[index])} is not a date with the {_ORDERS[order]}, as {why}."
            parsed.faults[index] = (message, "Write all its dates one way, and check `date_order`.")


def _check_half_converted(
    cells: Sequence[str], ordered: dict[int, dict[str, dt.date]], parsed: Parsed
) -> None:
    """A spreadsheet set to the other order turns 03/04 into the wrong date, and leaves 13/04."""
    stored = [i for i, cell in enumerate(cells) if isinstance(cell, SheetDate) and parsed.values[i]]
    days = [parsed.values[index] for index in stored]
    if (
        all(day.day <= 12 for day in days)
        and any(day.day != day.month for day in days)
        and all(len(found) == 1 for found in ordered.values())
    ):
        parsed.warnings.append(
            "every date up to the 12th is stored as a date and every later one as text. A "
            "spreadsheet does that when it swaps day and month: check them against the export."
        )


def parse_periods(
    cells: Sequence[str], order: str | None, fiscal_year_start: int, from_1904: bool = False
) -> Parsed:
    # A period that is a date follows its column's order, as any date does.
    days = parse_dates([cell if dates.readings(cell) else "" for cell in cells], order)
    parsed = Parsed([], days.faults, days.doubt, days.notes, days.warnings)
    for index, (cell, day) in enumerate(zip(cells, days.values, strict=True)):
        period = Period.of_day(day) if day else None
        if not day and cell.strip() and not dates.readings(cell):
            period = parse_period(cell, fiscal_year_start)
            if period is None:
                remedy = f"Write 2026, 2026-Q3, 2026-07, a date or a sequence number, {LEAVE_OUT}"
                parsed.faults[index] = (f"{quote(cell)} is not a period.", remedy)
        parsed.values.append(period)

    numbers = [p.rank[1] for p in parsed.values if p and p.start is None]
    late = _DAYS_TO_1904 * from_1904
    if numbers and all(36_526 <= number + late <= 55_000 for number in numbers):
        # Nobody counts periods from 40,000: these are dates that lost their format.
        for index, period in enumerate(parsed.values):
            if (
                period
                and period.start is None
                and (day := dates.from_serial(period.rank[1] + late))
            ):
                parsed.values[index] = Period.of_day(day)
        parsed.notes.append("as spreadsheet day numbers" + " from 1904" * from_1904)
    return parsed
