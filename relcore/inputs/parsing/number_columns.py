"""A column's distinct cells as numbers: its decimal mark, its unit and its range."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from relcore.inputs import limits
from relcore.inputs.parsing import units
from relcore.inputs.parsing.cells import LEAVE_OUT, Parsed
from relcore.inputs.parsing.numbers import Written, read_number
from relcore.inputs.schema import InputColumn
from relcore.inputs.spelling import quote, quoted

_MARKS = {".": "point", ",": "comma"}


@dataclass(frozen=True)
class NumberStyle:
    """What is known of a column's numbers from outside it."""

    stated_mark: str | None
    likely_mark: str | None
    """From the file's other columns, or from its separator."""
    commas_in_doubt: bool
    """The file's few decimal commas may be slips."""
    unit: str
    """As its header writes it."""
    scale: float | None
    currency: str
    currency_stated: bool


def read_numbers(cells: Sequence[str]) -> list[Written | None]:
    return [read_number(cell) if cell else None for cell in cells]


def marks_shown(numbers: Iterable[Written | None]) -> list[str]:
    """The decimal mark of each number that can be read only one way."""
    return [
        "." if number.comma is None else ","
        for number in numbers
        if number and (number.point is None or number.comma is None)
    ]


def commas_in_doubt(columns: Iterable[tuple[Sequence[str], Sequence[Written | None]]]) -> bool:
    """For a comma-separated file: whether decimal commas are fewer than the numbers they decide."""
    shown = decided = 0
    for cells, numbers in columns:
        for cell, number in zip(cells, numbers, strict=True):
            if number and number.point is None:
                if "." in cell and "," in cell:
                    return False
                shown += 1
            elif number and _two_ways(number):
                decided += 1
    return shown <= decided


def _two_ways(number: Written) -> bool:
    return None not in (number.point, number.comma) and number.point != number.comma


def parse_numbers(
    cells: Sequence[str], numbers: Sequence[Written | None], column: InputColumn, style: NumberStyle
) -> Parsed:
    parsed = Parsed([None] * len(cells))
    mark = style.stated_mark or _mark(numbers, column, style)
    if mark == "," and style.commas_in_doubt and not style.stated_mark:
        mark = None
    factor = _factor(cells, numbers, column, style, parsed)
    if parsed.doubt:
        return parsed
    for index, (cell, number) in enumerate(zip(cells, numbers, strict=True)):
        if number is None:
            if cell.strip():
                blank = "" if column.required and not column.blanks else "empty the cell, "
                remedy = f"Write a number, {blank}{LEAVE_OUT}"
                parsed.faults[index] = (f"{quote(cell)} is not a number.", remedy)
            continue
        if mark is None and _two_ways(number):
            message = (
                f"{quote(cell)} could be {number.point:.15g} or {number.comma:.15g}, "
                "and the other numbers do not settle it."
            )
            parsed.doubt = (index, message, 'Set `decimal` to "." or ",".')
            return parsed
        by_comma = mark == "," or (mark is None and number.point is None)
        value = number.comma if by_comma else number.point
        if value is None:
            why = "`decimal` says" if style.stated_mark else "others in the column have"
            message = f"{quote(cell)} does not have a decimal {_MARKS[mark or '.']}, as {why}."
            parsed.faults[index] = (message, "Write all its numbers one way, and check `decimal`.")
            continue
        if factor != 1 and number.unit != "%" and abs(value) < limits.LARGEST_NUMBER:
            # Rounded, so that 1.1 thousand is the same float as 1100.
            value = float(f"{value * factor:.15g}")
        fault = _unit_fault(number.unit, column, style, factor) if number.unit else None
        fault = fault or _range_fault(value, column)
        if fault:
            parsed.faults[index] = (f"{quote(cell)} {fault[0]}", fault[1])
        else:
            parsed.values[index] = value
    if mark == "," and any(number and number.point != number.comma for number in numbers):
        parsed.notes.append("with a decimal comma")
    return parsed


def _mark(numbers: Sequence[Written | None], column: InputColumn, style: NumberStyle) -> str | None:
    if shown := marks_shown(numbers):
        return max(".,", key=shown.count)
    if style.likely_mark:
        return style.likely_mark
    open_to_doubt = [number for number in numbers if number and number.point != number.comma]
    if any(number.unit in ("$", "GBP") for number in open_to_doubt):
        return "."
    if column.type == "count" or units.is_fraction(column):
        # 1,200 failures are not 1.2, and a probability of 1.000 is not a thousand.
        fitting = [
            mark
            for position, mark in enumerate(".,")
            if not any(_range_fault(float(n[position] or 0), column) for n in open_to_doubt)
        ]
        return fitting[0] if len(fitting) == 1 else None
    return None


def _factor(
    cells: Sequence[str],
    numbers: Sequence[Written | None],
    column: InputColumn,
    style: NumberStyle,
    parsed: Parsed,
) -> float:
    """What the column's numbers are multiplied by. Any doubt about that goes into `parsed`."""
    if style.scale is not None:
        parsed.notes.append(f"multiplied by {style.scale:.15g}")
        return style.scale
    given = [(index, number) for index, number in enumerate(numbers) if number]
    if not given or column.type == "auto":
        return 1.0
    setting = f"`scale: {{{column.name}: FACTOR}}`"
    first = given[0][0]
    unit = units.parse_unit(style.unit)
    factor = units.conversion(unit, column)
    if factor is None:
        expected = units.expected_unit(column)
        own = {"": "a plain number", "money": "a plain amount", "per hour": expected}
        expected = "hours" if expected == "exposure" else expected
        message = (
            f"The header gives the unit as {quote(style.unit)}, but {column.name} must be "
            f"{own.get(expected, f'in {expected}')}."
        )
        remedy = f"Set {setting} to what converts its numbers, or to 1 if they need nothing."
        if column.name == "age":
            remedy = f"Set `age_unit` to agree with it, or {setting} to convert its numbers."
        parsed.doubt = (first, message, remedy)
        return 1.0
    bare = [number.point or number.comma or 0 for _, number in given if number.unit != "%"]
    if unit.percent and bare and 0 < max(bare) <= 1:
        # A spreadsheet shows 0.35 as 35% under the same header.
        message = "The header says per cent, but no value is over 1, so they may be fractions."
        remedy = f"Set {setting} to 0.01 if they are percentages, or to 1 if they are fractions."
        parsed.doubt = (first, message, remedy)
    if units.expected_unit(column) == "money":
        written = {unit.currency, *(number.unit for _, number in given)}
        found = sorted(written & set(units.CURRENCIES.values()))
        foreign = [name for name in found if not units.same_currency(name, style.currency)]
        message = f"the amounts are in {quoted(found)}, but the report is in {style.currency}."
        if foreign and (style.currency_stated or len(found) > 1):
            remedy = f"Set `money.currency`, or convert them, with {setting} if one rate serves."
            parsed.doubt = (first, message[0].upper() + message[1:], remedy)
        elif foreign:
            parsed.warnings.append(f"{message} Nothing was converted: set `money.currency`.")
    if factor != 1:
        parsed.notes.append(f"multiplied by {factor:.15g} for its unit")
    return factor


def _unit_fault(
    unit: str, column: InputColumn, style: NumberStyle, factor: float
) -> tuple[str, str] | None:
    if column.type == "auto" and unit != ":":
        return None
    expected = units.expected_unit(column)
    if expected == "exposure":
        expected = units.parse_unit(style.unit).measure or "hours"
    if unit == "%":
        fits = units.is_fraction(column)
    elif unit in units.CURRENCIES.values():
        fits = expected == "money"
    elif unit == ":":
        fits = factor == 1 and (expected == "hours" or "hours" in column.name)
    else:
        fits = style.scale is not None or (factor == 1 and unit == expected)
    if fits:
        return None
    wanted = f"in {expected}" if expected in units.MEASURES.values() else "with no unit"
    return f"has a unit that does not fit {column.name}.", f"Write a plain number, {wanted}."


def _range_fault(value: float, column: InputColumn) -> tuple[str, str] | None:
    if not abs(value) < limits.LARGEST_NUMBER or 0 < abs(value) < limits.SMALLEST_NUMBER:
        return "is beyond any real value.", f"Correct it, {LEAVE_OUT}"
    if column.type == "count" and (value < 0 or value != int(value)):
        return "is not a count.", f"Write a whole number that is not negative, {LEAVE_OUT}"
    if column.type == "probability" and not 0 <= value <= 1:
        return "is not a probability.", "Write a fraction from 0 to 1, or a percentage such as 35%."
    if column.above is not None and value <= column.above:
        return "is too small.", f"Give a value above {column.above:g}, {LEAVE_OUT}"
    if column.at_least is not None and value < column.at_least:
        what = "is negative." if value < 0 else "is too small."
        return what, f"Give a value of at least {column.at_least:g}, {LEAVE_OUT}"
    if column.at_most is not None and value > column.at_most:
        return "is too large.", f"Give a value of at most {column.at_most:g}, {LEAVE_OUT}"
    return None
