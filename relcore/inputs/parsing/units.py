"""The unit in a header: converted where it can mean only one thing, and otherwise refused."""

import re
from dataclasses import dataclass
from functools import lru_cache

from relcore.inputs.schema import InputColumn
from relcore.inputs.spelling import fold

_MEASURES = {
    "seconds": "s sec secs second seconds",
    "minutes": "min mins minute minutes",
    "hours": "h hr hrs hour hours fh efh std stunden heures",
    "days": "d day days tage jours",
    "weeks": "w wk wks week weeks",
    "months": "mo mos mth mths month months",
    "quarters": "qtr quarter quarters",
    "years": "y yr yrs year years annum",
    "cycles": "cyc cycle cycles",
    "landings": "landing landings",
    "sorties": "sortie sorties flights",
    "rounds": "round rounds",
    "demands": "demand demands",
    "miles": "mi mile miles",
    "kilometres": "km kilometres kilometers",
}
MEASURES = {word: measure for measure, words in _MEASURES.items() for word in words.split()}
_SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600}
_DAYS = {"days": 1, "weeks": 7}

SYMBOLS = {"$": "$", "€": "EUR", "£": "GBP", "¥": "¥", "₹": "INR", "₩": "KRW", "₪": "ILS"}
_CODES = "USD EUR GBP JPY CNY CAD AUD NZD SGD CHF SEK NOK DKK PLN CZK INR KRW ILS BRL ZAR"
CURRENCIES = (
    SYMBOLS
    | {code.lower(): code for code in _CODES.split()}
    | {"dollars": "$", "euro": "EUR", "euros": "EUR"}
)
_MULTIPLES = {
    word: factor
    for factor, words in {
        1e2: "hundred hundreds",
        1e3: "k thousand thousands tsd",
        1e6: "m mm mn mio million millions",
        1e9: "b bn billion billions",
    }.items()
    for word in words.split()
}
_PERCENT = ("%", "percent", "pct")
_WORD = "|".join(word for word in (*MEASURES, "dollars", "euros") if len(word) > 1)
_SHORTHAND = {
    rf"(kilo|\bk)[- ]?({_WORD})\b": r" k \2",
    rf"mega[- ]?({_WORD})\b": r" million \1",
    rf"(hundreds?|thousands?|millions?)(?:of)?({_WORD})\b": r" \1 \2",
    r"(hours|hrs|cycles|miles|cost)(?:in)?(k|thousands?|millions?|x?10{2,6}s?)\b": r"\1 \2",
    rf"(deci|tenths? ?(?:of ?)?)({_WORD})\b": r" 0.1 \2",
    r"\bx(?=10|1e)": "x ",
    r"\b([fcbt]y ?\d{2,4}|constant)\b": "",
    r"\b[f]?pmh\b": "per million hours",
    r"\bfits?\b": "per billion hours",
    r"\bppm\b": "per million",
    r"\bp\.a\b\.?": "per year",
    r"\bper cent\b": "%",
    r"\bh+:mm(:ss)?\b": "hours",
    r"\b(1 ?/ ?(?=[a-z]))": "per ",
    r"\b(h|hr)\^?-1\b": "per hour",
    r"\b([km])(h|hrs?|fh|usd|eur|gbp)\b": r"\1 \2",
    r"\bt(€|eur\b)": "k eur",
    r"(?<![\d,.])['’]?000['’]?s?\b": " thousand ",
    r"\b10 ?(?:\^|\*\*|e) ?\(?([-+]?\d\d?)\)?": r" 1e\1 ",
    r"\b10(-\d\d?)\b": r" 1e\1 ",
    r"\be([-+]?\d\d?)\b": r" 1e\1 ",
    r"(?<=\d)[, ](?=000)": "",
    r"\b1?(0+)['’]?s\b": r"1\1",
    r"/": " per ",
}
_TOKEN = re.compile(r"1e[-+]?\d\d?|0\.0*1\b|\d+|[^\W\d_]+|[%$€£¥₹₩₪]")
_FILLERS = ("in", "of", "x", "us", "flight", "operating", "each", "ea", "failures", "f")


@dataclass(frozen=True)
class Unit:
    multiple: float = 1.0
    """What a number must be multiplied by to be in plain `measure`, per plain `per`."""
    measure: str = ""
    per: str = ""
    currency: str = ""
    percent: bool = False
    whole: bool = True
    """Every word was understood."""
    per_other: bool = False
    """It is per something that is no measure, such as a mission."""


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit:
    text = fold(re.sub(r"10(?=[⁻⁰¹²³⁴-⁹])", "10^", text)).replace("×", " x ").replace("_", " ")
    for pattern, meaning in _SHORTHAND.items():
        text = re.sub(pattern, meaning, text)
    multiple, measure, per, currency, percent, whole, below = 1.0, "", "", "", False, True, False
    per_other = False
    for word in _TOKEN.findall(text):
        if word == "per":
            below = True
        elif word in _MULTIPLES or re.fullmatch(r"1e[-+]?\d+|10{2,12}|0\.0*1", word):
            factor = _MULTIPLES.get(word) or float(word)
            # "Per 10⁻⁶ hours" is loose talk for "per million hours".
            multiple *= min(factor, 1 / factor) if below else factor
        elif word.isdigit() and below and word != "1":
            multiple /= int(word[:18]) or 1
        elif word in MEASURES and below:
            per = MEASURES[word]
        elif word in MEASURES:
            measure = measure or MEASURES[word]
            # It may be a minimum.
            whole &= word != "min"
        elif word in CURRENCIES:
            currency = CURRENCIES[word] if currency in ("", "$") else currency
        elif word in _PERCENT:
            percent = True
        elif word not in _FILLERS:
            whole, per_other = False, per_other or below
    return Unit(multiple, measure, per, currency, percent, whole, per_other and not per)


def expected_unit(column: InputColumn) -> str:
    """The column's own unit or, failing that, the one that its name implies."""
    if column.unit or column.type != "number":
        return column.unit
    if column.name.endswith(("cost", "price")):
        return "money"
    return {"rate": "per hour", "hours": "exposure", "mtbf_estimate": "exposure"}.get(
        column.name, ""
    )


def is_fraction(column: InputColumn) -> bool:
    return column.type == "probability" or column.at_most == 1


def is_time(measure: str) -> bool:
    return measure in (*_SECONDS, *_DAYS, "months", "quarters", "years")


def conversion(unit: Unit, column: InputColumn) -> float | None:
    """What turns numbers in `unit` into the column's own, or None if that is not certain."""
    expected = expected_unit(column)
    scaled = unit.multiple != 1
    # Among other words a multiple may be anything, as the M of "O&M $" is.
    if scaled and not unit.whole:
        return None
    if is_fraction(column):
        return None if is_time(unit.per) else unit.multiple / (100 if unit.percent else 1)
    if unit.percent:
        return None
    if expected == "per hour":
        # "Rate (1000 h)" has lost its "per", and which way it goes is a guess.
        upside_down = unit.multiple > 1
        hourly = (unit.per or unit.measure or "hours") == "hours" and not unit.per_other
        return unit.multiple if hourly and not upside_down else None
    # "Hours per month" are that month's hours; "cost per hour" is not a removal's cost.
    of_its_period = unit.per in ("months", "quarters") and column.name in ("hours", "failures")
    if (unit.per and not of_its_period) or unit.multiple < 1:
        return None
    if expected == "money":
        bare_letter = unit.multiple >= 1e6 and not unit.currency
        return None if bare_letter or (unit.measure and unit.whole) else unit.multiple
    if expected == "exposure":
        expected = "hours" if is_time(unit.measure) else unit.measure or "hours"
    if expected and unit.measure not in ("", expected):
        for sizes in (_SECONDS, _DAYS):
            if unit.whole and expected in sizes and unit.measure in sizes:
                return unit.multiple * sizes[unit.measure] / sizes[expected]
        return None
    # "Age (m)" is more likely months than millions.
    return None if unit.multiple >= 1e6 and not unit.measure else unit.multiple


def same_currency(written: str, code: str) -> bool:
    """Whether a currency in a table can be the report's."""
    shared = {"$": code.endswith("D") or code in ("MXN", "BRL"), "¥": code in ("JPY", "CNY")}
    return shared.get(written, written == code)
