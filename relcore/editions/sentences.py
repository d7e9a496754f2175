"""Figures in a stored result's sentences that its recomputed results contradict.

Another release may word a result differently, so sentences cannot simply be compared. Their
figures can: with the figures in the same places of a like sentence, and with the results.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any

from relcore.results import Result

_DIGITS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_TOKEN = re.compile(
    r"(?<![\w-])(?P<digits>\d+(?:,\d{3})*(?:\.\d+)?)(?![\w-]*[^\W\d⁰¹²³⁴⁵⁶⁷⁸⁹]|[-.,]?\d)"
    r"(?:\s×\s10(?P<power>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+))?(?P<scale>%|\s[mb]illion)?|[\w-]+"
)
_SCALES = {"": 1, "%": 0.01, "million": 1e6, "billion": 1e9}
_ROWS = 25
"""Of each table. Sentences quote its first rows, and a long table holds almost any figure."""


@dataclass(frozen=True)
class Figure:
    text: str
    value: float
    rounding: float

    def could_be(self, value: float, rounding: float = 0.0) -> bool:
        return abs(self.value - abs(value)) <= max(self.rounding, rounding) * (1 + 1e-6)


def tokens(sentence: str) -> list[str | Figure]:
    """Words and figures. A name such as 32-401 or Q4 is a word.

    >>> found = tokens("32-401 costs $41,200, or 2.50\xa0million")
    >>> [(each.value, each.rounding) for each in found if isinstance(each, Figure)]
    [(41200.0, 50.0), (2500000.0, 5000.0)]
    """
    found: list[str | Figure] = []
    for match in _TOKEN.finditer(sentence):
        if not match["digits"]:
            found.append(match[0].lower())
            continue
        whole, _, decimals = match["digits"].replace(",", "").partition(".")
        # A whole number of four digits or more may have been rounded to three.
        zeros = min(len(whole) - len(whole.rstrip("0")), max(len(whole) - 3, 0))
        scale = _SCALES[(match["scale"] or "").strip()]
        scale *= 10.0 ** max(min(int((match["power"] or "0").translate(_DIGITS)), 300), -300)
        step = 10.0 ** (-len(decimals) if decimals else min(zeros, 300))
        found.append(Figure(match[0], float(f"{whole}.{decimals}") * scale, step * scale / 2))
    return found


def contradictions(stored: Result, fresh: Result, settings: Mapping[str, Any]) -> Iterator[str]:
    """Each figure that differs from the one in its place, or that the finding has from nowhere."""
    ours = {sentence: tokens(sentence) for sentence in _sentences(fresh)}
    values = [*_numbers([settings, fresh.summary]), *_result_numbers(fresh)]
    # A finding may state one figure as a share of another, or as so much above it.
    leading = [x for x in _numbers([fresh.summary]) if x]
    shares = [r for a in leading for b in leading for r in (a / b, a / b - 1)]
    quoted = [t for words in ours.values() for t in words if isinstance(t, Figure)]

    def supported(figure: Figure) -> bool:
        known = values + shares * figure.text.endswith("%")
        return any(map(figure.could_be, known)) or any(
            figure.could_be(other.value, other.rounding) for other in quoted
        )

    for sentence in _sentences(stored):
        if sentence in ours:
            continue
        words = tokens(sentence)
        twins = [other for other in ours.values() if _shape(other) == _shape(words)]
        if twins:
            wrong = min((_differing(words, twin) for twin in twins), key=len)
        else:
            suspects = [t for t in words if isinstance(t, Figure)]
            if sentence != stored.finding:
                like = max(ours.values(), key=lambda other: _likeness(words, other))
                suspects = _differing(words, like) if _likeness(words, like) > 0.6 else []
            wrong = [figure for figure in suspects if not supported(figure)]
        if wrong:
            yield f"the results do not give the {wrong[0].text} in “{sentence[:200]}”"


def _sentences(result: Result) -> list[str]:
    said = [result.finding, *result.decisions]
    said += [each.text for each in result.warnings] + [each.text for each in result.assumptions]
    said += [text for h in result.headlines for text in (h.label, h.requirement, h.range_label)]
    return [text for text in said if isinstance(text, str)]


def _shape(words: list[str | Figure]) -> list[str]:
    return ["#" if isinstance(word, Figure) else word for word in words]


def _likeness(one: list[str | Figure], other: list[str | Figure]) -> float:
    return SequenceMatcher(None, _shape(one), _shape(other), autojunk=False).ratio()


def _differing(old: list[str | Figure], new: list[str | Figure]) -> list[Figure]:
    blocks = SequenceMatcher(None, _shape(old), _shape(new), autojunk=False).get_matching_blocks()
    pairs = [(old[a + at], new[b + at]) for a, b, size in blocks for at in range(size)]
    return [
        was
        for was, now in pairs
        if isinstance(was, Figure) and isinstance(now, Figure)
        if not was.could_be(now.value, now.rounding)
    ]


def _numbers(value: Any) -> Iterator[float]:
    if isinstance(value, int | float) and not isinstance(value, bool):
        yield value
    elif isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _numbers(item)


def _result_numbers(result: Result) -> Iterator[float]:
    yield from _numbers([(h.value, h.low, h.high) for h in result.headlines])
    yield from (cost.expected for cost in result.costs)
    for table in result.tables.values():
        numeric = table.frame.select_dtypes("number").astype(float)
        yield len(table.frame)
        yield from numeric.head(_ROWS).to_numpy().ravel().tolist()
        yield from numeric.sum().tolist()
