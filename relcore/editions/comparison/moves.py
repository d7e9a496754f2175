"""Each headline against its value in the previous edition."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from relcore.display import numbers as n
from relcore.results import Headline, Result

LITTLE = "little changed"
_LARGE = 0.25


@dataclass(frozen=True)
class Move:
    """One headline in two editions. None on the side that lacks it."""

    method: str
    latest: Headline
    old: Headline | None
    new: Headline | None

    def values(self) -> dict[str, float | None]:
        old, new = (side.value if side else None for side in (self.old, self.new))
        return {"old": old, "new": new}


def all_moves(old_results: Mapping[str, Result], new_results: Mapping[str, Result]) -> list[Move]:
    before, after = (
        {(method, h.key): h for method, result in results.items() for h in result.headlines}
        for results in (old_results, new_results)
    )
    return [
        Move(key[0], after.get(key) or before[key], before.get(key), after.get(key))
        for key in {**after, **before}
    ]


def comparable(old: Headline, new: Headline) -> bool:
    """Whether two headlines measure the same thing.

    They do not in another currency or unit, nor where the numbers in their labels differ, as in
    reliability at 5,000 hours and at 10,000, nor on another basis. A label that was only reworded
    is no obstacle.
    """
    was, now = ((h.key, h.kind, h.unit, re.findall(r"\d+", h.label)) for h in (old, new))
    return was == now and (old.basis == new.basis or not (old.basis and new.basis))


def verdicts_of(headline: Headline) -> dict[str, str]:
    """By the name of each thing that the headline stands for; under "" if it stands for itself."""
    each = dict.fromkeys(headline.met_by, "met") | dict.fromkeys(headline.missed_by, "not met")
    each |= dict.fromkeys(headline.undemonstrated_by, "not demonstrated")
    return each or ({"": headline.verdict} if headline.verdict else {})


def headline_moves(
    old_results: Mapping[str, Result], new_results: Mapping[str, Result]
) -> dict[tuple[str, str], Headline]:
    """The earlier headline for each (method, key) that both editions have in the same unit."""
    return {
        (move.method, move.new.key): move.old
        for move in all_moves(old_results, new_results)
        if move.old and move.new and comparable(move.old, move.new)
    }


def _move(old: Headline, new: Headline) -> float | None:
    if old.value is None or new.value is None:
        return None
    if new.kind == "year":
        return math.floor(new.value) - math.floor(old.value)
    return 0.0 if math.isclose(old.value, new.value, rel_tol=1e-9) else new.value - old.value


def _outside(old: Headline, value: float | None) -> bool:
    low = -math.inf if old.low is None else old.low
    high = math.inf if old.high is None else old.high
    return value is not None and not low <= value <= high


def left_its_range(old: Headline, new: Headline) -> bool:
    # A mean can lie outside its own central interval, and then says nothing by staying there.
    return bool(_move(old, new)) and not _outside(old, old.value) and _outside(old, new.value)


def _within_noise(old: Headline, new: Headline) -> bool:
    """Inside the earlier range; or, where that is open or misses its own mean, as near as that."""
    ends = [end for end in (old.low, old.high) if end is not None]
    if not ends or old.value is None or new.value is None or left_its_range(old, new):
        return False
    reach = max(abs(end - old.value) for end in ends)
    return abs(new.value - old.value) <= reach


def judge(old: Headline, new: Headline) -> tuple[str, str]:
    """How a headline moved, and "better" or "worse" if the evidence supports either word.

    The summary, the comparison and the index all go by this, so that they cannot disagree.
    """
    words, move = move_in_words(old, new), _move(old, new)
    if not move or old.value is None:
        return words, ""
    tone = "better" if (move > 0) == (new.better == "higher") else "worse"
    if verdicts_of(old) == verdicts_of(new) or not (old.verdict and new.verdict):
        if len({n.bare(side.value, new.kind, new.unit) for side in (old, new)}) == 1:
            return LITTLE, ""
        if _within_noise(old, new):
            # A wide range can hold a move that nobody would call little.
            large = abs(move) > (2 if new.kind == "year" else _LARGE * abs(old.value))
            return f"{words}, within its earlier range" if large else LITTLE, ""
    return words, tone if new.better else ""


def move_in_words(old: Headline, new: Headline) -> str:
    """Such as "up 4.2%", "down 1.5 points" or "unchanged"; empty if either value is undefined."""
    move = _move(old, new)
    if move is None or old.value is None:
        return ""
    if move == 0:
        return "unchanged"
    if new.kind == "year":
        return f"{n.count(abs(move), 'year')} {'later' if move > 0 else 'earlier'}"
    if new.kind == "percent":
        points = n.number(100 * abs(move), 2)
        size = f"{points} {'point' if points == '1' else 'points'}"
    elif old.value > 0:
        size = n.percent(abs(move) / old.value)
    else:
        size = n.value(abs(move), new.kind, new.unit)
    return f"{'up' if move > 0 else 'down'} {size}"
