"""One number as people write it. Which mark is the decimal one is a matter for its column."""

import re
import unicodedata
from typing import NamedTuple

from relcore.inputs.formats.grid import SheetNumber
from relcore.inputs.parsing.units import CURRENCIES, MEASURES, SYMBOLS


class Written(NamedTuple):
    """What a cell would be with each decimal mark; None where it cannot be read with that one."""

    point: float | None
    comma: float | None
    unit: str = ""
    """"%", a measure such as "hours", a currency, or ":" for hours and minutes."""


_PLAIN = re.compile(r"[0-9]+|(?:0|[0-9]{4,})\.[0-9]+|[0-9]+\.(?:[0-9]{1,2}|[0-9]{4,})")
_SIGN = rf"(?:(?:us)?[{''.join(SYMBOLS)}]|[a-z]{{3}})"
_PARTS = re.compile(
    rf"(?P<before>[-+])? ?(?P<prefix>{_SIGN})? ?(?P<sign>[-+(])? ?"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?\.?)(?P<power>e[-+]?[0-9]{1,3})?"
    rf"(?P<after>[-)])? ?(?P<suffix>%|{_SIGN}|[a-z]+\.?)?"
)
_WITH_MARK = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([{other}' ])[0-9]{{3}}(?:\1[0-9]{{3}})*{lakhs})"
        rf"(?:[{mark}][0-9]*)?"
    )
    for mark, other, lakhs in ((".", ",", r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"), (",", ".", ""))
}
_CLOCK = re.compile(r"([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9]))?")
_ODS_DURATION = re.compile(r"pt([0-9]{1,9})h([0-9]{1,2})m([0-9]{1,2}(?:\.[0-9]+)?)s")
_TYPOGRAPHY = str.maketrans("−–’", "--'")


def read_number(cell: str) -> Written | None:
    if isinstance(cell, SheetNumber):
        return Written(float(cell), float(cell))
    if _PLAIN.fullmatch(cell):
        plain = float(cell)
        return Written(plain, None if "." in cell else plain)
    # Full-width digits are digits, but a superscript is a power or a footnote.
    if len(cell) > 100 or re.search("[²³¹⁰-₟]", cell):
        return None
    text = " ".join(unicodedata.normalize("NFKC", cell).translate(_TYPOGRAPHY).lower().split())
    text = text.removeprefix("'")
    if clock := _CLOCK.fullmatch(text):
        hours = int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600
        return Written(hours, hours, ":")
    if duration := _ODS_DURATION.fullmatch(text):
        hours = int(duration[1]) + round(60 * int(duration[2]) + float(duration[3])) / 3600
        return Written(hours, hours, ":")
    bracketed = text.startswith("(") and text.endswith(")")
    parts = _PARTS.fullmatch(text[1:-1].strip() if bracketed else text)
    if not parts or (parts["sign"] == "(") != (parts["after"] == ")"):
        return None
    signs = [s for s in ("(" * bracketed, parts["before"], parts["sign"], parts["after"]) if s]
    signs = [sign for sign in signs if sign != ")"]
    unit = _unit(parts["prefix"], parts["suffix"])
    if len(signs) > 1 or unit is None:
        return None
    sign = "-" if signs and signs != ["+"] else ""
    power = int((parts["power"] or "e0")[1:]) - 2 * (unit == "%")

    def value(mark: str) -> float | None:
        digits = parts["digits"]
        # A power of ten follows a decimal, never thousands.
        if not _WITH_MARK[mark].fullmatch(digits) or (
            parts["power"] and digits.strip("0123456789" + mark)
        ):
            return None
        plain = re.sub(rf"[^0-9{mark}]", "", digits).replace(mark, ".")
        return float(f"{sign}{plain}e{power}") + 0.0

    point, comma = value("."), value(",")
    return None if point is None and comma is None else Written(point, comma, unit)


def _unit(prefix: str | None, suffix: str | None) -> str | None:
    if prefix:
        currency = CURRENCIES.get(prefix.replace("us$", "usd"))
        return currency and CURRENCIES.get(suffix) if suffix else currency
    if not suffix or suffix == "%":
        return suffix or ""
    return CURRENCIES.get(suffix) or MEASURES.get(suffix.rstrip("."))
