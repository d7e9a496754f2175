"""Numbers as a reader wants them: sensible digits, a unit, and never `nan`."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterable
from typing import Any

from relcore.results import Kind

MISSING = "–"
_SYMBOLS = {"USD": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "AUD": "A$", "CAD": "C$", "INR": "₹"}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip


def is_missing(x: Any) -> bool:
    # NaN and NaT differ from themselves; pandas' NA has no truth value, so it goes by name.
    return x is None or type(x).__name__ == "NAType" or bool(x != x)


def superscript(power: int) -> str:
    return str(power).translate(_SUPERSCRIPTS)


def number(x: float | None, digits: int = 3) -> str:
    """Round to significant digits, with thousands marked.

    >>> number(41187.2931), number(0.5), number(-2), number(1.2e-5)
    ('41,200', '0.500', '−2', '1.20\xa0×\xa010⁻⁵')
    """
    if x is None or is_missing(x):
        return MISSING
    if x < 0:
        return "−" + number(-x, digits)
    if math.isinf(x):
        return "∞"
    mantissa, _, exponent = f"{abs(x):.{digits - 1}e}".partition("e")
    power = int(exponent)
    if x != 0 and not -4 < power < 12:
        return f"{mantissa}\xa0×\xa010{superscript(power)}"
    places = 0 if x == int(x) else max(0, digits - 1 - power)
    return f"{float(f'{mantissa}e{power}'):,.{places}f}"


def count(n: float | None, noun: str = "", plural: str = "") -> str:
    """A whole number in full, with its noun in agreement.

    >>> count(2041, "part"), count(1, "part"), count(2, "activity")
    ('2,041 parts', '1 part', '2 activities')
    """
    if n is None or is_missing(n):
        return MISSING
    whole = not math.isinf(n) and (n == int(n) or abs(n) >= 100)
    shown = f"{round(n):,}".replace("-", "−") if whole else number(n)
    return f"{shown} {noun if n == 1 else plural or _plural(noun)}" if noun else shown


def _plural(noun: str) -> str:
    if noun.endswith("y") and noun[-2:-1] not in "aeiou":
        return noun[:-1] + "ies"
    if noun.endswith("sis"):
        return noun[:-2] + "es"
    return noun + ("es" if noun.endswith(("s", "x", "ch", "sh")) else "s")


def percent(x: float | None, places: int = 1) -> str:
    """A fraction as a percentage that reads 0% or 100% only if it is.

    >>> percent(0.904), percent(0.8), percent(0.99984), percent(0.00031)
    ('90.4%', '80%', '99.984%', '0.031%')
    """
    if x is None or is_missing(x) or math.isinf(x):
        return number(x)
    if x < 0:
        return "−" + percent(-x, places)
    points = 100 * x
    if 0 < points < 0.001:
        return "<0.001%"
    if 99.999 < points < 100:
        return ">99.999%"
    if abs(points - round(points)) < 1e-9:
        return f"{round(points):,}%"
    margin = min(points, abs(100 - points)) if points < 100 else points
    if margin < 1:
        places = max(places, min(3, 1 - math.floor(math.log10(margin))))
    return f"{points:,.{places}f}%"


def probability(x: float | None) -> str:
    """A probability to three digits, counted from 1 where it is close to 1.

    >>> probability(0.0123), probability(0.999876)
    ('0.0123', '0.999876')
    """
    if x is None or is_missing(x):
        return MISSING
    if 0.99 < x < 1:
        return ">0.999999" if x > 0.999999 else f"{x:.{min(7, 2 - math.floor(math.log10(1 - x)))}f}"
    if 0 < x < 0.001:
        mantissa, _, exponent = f"{x:.2e}".partition("e")
        return f"{mantissa}\xa0×\xa010{superscript(int(exponent))}"
    return number(x)


def money(x: float | None, currency: str = "USD", digits: int = 3) -> str:
    """An amount with its currency's sign.

    >>> money(41187.2931), money(-2.5e6, "EUR"), money(3.5, "SEK")
    ('$41,200', '−€2.50\xa0million', 'SEK\xa03.50')
    """
    if x is None or is_missing(x):
        return MISSING
    if x < 0:
        return "−" + money(-x, currency, digits)
    symbol = _SYMBOLS.get(currency, f"{currency}\xa0" if currency else "")
    rounded = float(f"{x:.{digits - 1}e}")
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if size <= rounded < math.inf:
            places = max(0, digits - 1 - math.floor(math.log10(rounded / size)))
            return f"{symbol}{rounded / size:,.{places}f}\xa0{word}"
    if 0.01 <= rounded < 100 and x != int(x):
        return f"{symbol}{x:.2f}"
    return f"<{symbol}0.001" if 0 < rounded < 0.001 else symbol + number(x, digits)


def money_column(amounts: Iterable[float | None], currency: str = "USD") -> list[str]:
    """Amounts that stand one above another, all to the same place.

    >>> money_column([41187.29, 512.4, 0.2, 0]), money_column([63.561, 4.5])
    (['$41,187', '$512', '<$1', '$0'], ['$63.56', '$4.50'])
    >>> money_column([1.1034e9, 2.51e7])
    ['$1,103.4\xa0million', '$25.1\xa0million']
    """
    values = [math.nan if x is None or is_missing(x) else x for x in amounts]
    sizes = sorted(abs(x) for x in values if x and math.isfinite(x)) or [0.0]
    least, middle, most = sizes[0], sizes[len(sizes) // 2], sizes[-1]
    size, word, places = 1.0, "", 0
    if middle >= 1e6 and least >= 1e4:
        size, word, places = 1e6, "\xa0million", 0 if least >= 1e8 else 1 if least >= 1e7 else 2
        places = min(places, 1 if most >= 1e9 and least >= 1e5 else 2)
    elif (middle < 100 or (least < 10 and most < 10_000)) and any(x % 1 for x in sizes):
        places = 2 if most >= 0.1 else 4
    symbol = money(0, currency)[:-1]

    def cell(x: float) -> str:
        if not math.isfinite(x):
            return number(x)
        shown = max(abs(x) / size, 10.0**-places) if x else 0
        sign = "−" * (x < 0) + "<" * (0 < abs(x) / size < 10.0**-places / 2)
        return f"{sign}{symbol}{shown:,.{places}f}{word}"

    return [cell(x) for x in values]


def date(day: dt.date | str | None) -> str:
    """A date that reads the same in every country and locale."""
    if day is None or is_missing(day):
        return MISSING
    if isinstance(day, str):
        try:
            day = dt.date.fromisoformat(day[:10])
        except ValueError:
            return str(day)
    return f"{day.day} {_MONTHS[day.month - 1]} {day.year}"


def unit_words(kind: Kind, unit: str) -> str:
    """What follows the figure: the unit, less the currency that the figure itself shows."""
    return unit.partition(" ")[2] if kind == "money" else unit


def bare(x: Any, kind: Kind = "number", unit: str = "", digits: int = 3) -> str:
    """A value without the words of its unit, as in a table's cell."""
    if is_missing(x):
        return "" if kind == "text" else MISSING
    if kind == "date":
        return date(x)
    if kind == "text" or isinstance(x, str):
        return str(x)
    if kind == "flag":
        return "yes" if x else "no"
    if kind == "year":
        return str(math.floor(x))
    if kind == "money":
        return money(x, unit.partition(" ")[0], digits)
    if kind == "percent":
        return percent(x, digits - 2)
    if kind == "probability" and digits == 3:
        return probability(x)
    return count(x) if kind == "count" else number(x, digits)


def value(x: Any, kind: Kind = "number", unit: str = "") -> str:
    """A value with its unit.

    >>> value(41187.2931, "money", "USD per flight hour")
    '$41,200 per flight hour'
    """
    shown = bare(x, kind, unit)
    return shown if is_missing(x) else f"{shown} {unit_words(kind, unit)}".rstrip()


def digits_to_tell_apart(a: Any, b: Any, kind: Kind = "number", unit: str = "") -> int:
    """The fewest digits, from three to six, at which two different values read differently."""
    for digits in range(3, 7):
        if bare(a, kind, unit, digits) != bare(b, kind, unit, digits):
            return digits
    return 3


def span(low: Any, high: Any, kind: Kind = "number", unit: str = "") -> str:
    """A range, with its unit once. An end that is missing is open.

    >>> span(3.14, 4.2, "number", "hours"), span(1001, 1004), span(2, None)
    ('3.14 to 4.20 hours', '1,001 to 1,004', '2 or more')
    """
    if is_missing(low) and is_missing(high):
        return MISSING
    if is_missing(high):
        return f"{value(low, kind, unit)} or {'later' if kind in ('date', 'year') else 'more'}"
    if is_missing(low):
        return f"up to {value(high, kind, unit)}"
    digits = digits_to_tell_apart(low, high, kind, unit)
    ends = f"{bare(low, kind, unit, digits)} to {bare(high, kind, unit, digits)}"
    return f"{ends} {unit_words(kind, unit)}".rstrip()


def interval(level: float) -> str:
    return f"{percent(level)} interval"


def listing(names: Iterable[Any], most: int = 5) -> str:
    """Names in a sentence.

    >>> listing("abc"), listing("abcdefg", most=2)
    ('a, b and c', 'a, b and 5 more')
    """
    words = [str(name) for name in names]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return " and ".join([", ".join(words[:-1]), words[-1]]) if len(words) > 1 else "".join(words)
