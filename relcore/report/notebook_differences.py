"""Where a stored notebook and the same one run again differ by more than a processor's rounding."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import Any

from relcore.editions.differences import TOLERANCE

_NUMBER = re.compile(r"(-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?)")
_NAMED_BY_HASH = re.compile(r"\b[a-zA-Z][0-9a-f]{10}\b")
_POINTS = 0.02
"""How far a point of a figure may move: far less than can be seen."""
_MOST_TIES = 3


def first_difference(stored: list[Any], fresh: list[Any], *, exact: bool) -> str:
    """Empty if the cells agree.

    Unless the results were `exact`, a few shown figures may be one off in their last digit, as a
    value on the very edge between two roundings is on another processor.
    """
    if len(stored) != len(fresh):
        return f"it has {len(stored)} cells, and the chapter has {len(fresh)}"
    ties: set[tuple[str, str]] = set()
    for number, (old, new) in enumerate(zip(stored, fresh, strict=True), start=1):
        for was, now in _differences(old, new, ""):
            ties.add((was, now))
            if exact or len(ties) > _MOST_TIES or not _one_digit_apart(was, now):
                return f"cell {number} shows “{was}” where the rerun shows “{now}”"
    return ""


def _differences(old: Any, new: Any, key: str) -> Iterator[tuple[str, str]]:
    if old == new:
        return
    if isinstance(old, dict) and isinstance(new, dict) and old.keys() == new.keys():
        for name in new:
            # Ranks for sorting, which two equal values may take in either order.
            if name != "order":
                yield from _differences(old[name], new[name], name)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for pair in zip(old, new, strict=True):
            yield from _differences(*pair, key)
    elif isinstance(old, str) and isinstance(new, str):
        yield from _text_differences(old, new, drawing=key == "image/svg+xml")
    elif {type(old), type(new)} != {float} or not math.isclose(old, new, rel_tol=TOLERANCE):
        yield _excerpts(str(old), str(new))


def _text_differences(old: str, new: str, *, drawing: bool) -> Iterator[tuple[str, str]]:
    if drawing:  # Matplotlib names a clip or a marker by the hash of its exact coordinates.
        old, new = (_NAMED_BY_HASH.sub("", text) for text in (old, new))
    was, now = _NUMBER.split(old), _NUMBER.split(new)
    if was[::2] != now[::2]:
        yield _excerpts(old, new)
        return
    for before, one, other in zip(was[::2], was[1::2], now[1::2], strict=False):
        # In a drawing, a number that is part of a name says which character is drawn.
        place = drawing and not before.endswith(("-", "_")) and "." in one + other
        values = (float(text.replace(",", "")) for text in (one, other))
        if one != other and not (
            "." in one + other
            and math.isclose(*values, rel_tol=TOLERANCE, abs_tol=_POINTS if place else 1e-12)
        ):
            yield one, other


def _one_digit_apart(was: str, now: str) -> bool:
    """Whether two figures are neighbours, at the digits that they show.

    >>> _one_digit_apart("12.5", "12.6"), _one_digit_apart("41,200", "41,300")
    (True, True)
    >>> _one_digit_apart("100", "200"), _one_digit_apart("332", "334")
    (False, False)
    """
    if not (_NUMBER.fullmatch(was) and _NUMBER.fullmatch(now)) or "e" in was + now:
        return False
    one, other = (float(text.replace(",", "")) for text in (was, now))
    places = max(len(text.partition(".")[2]) for text in (was, now))
    # A whole number of four digits or more has been rounded to three.
    step = 10.0**-places if places else 10.0 ** max(len(f"{min(abs(one), abs(other)):.0f}") - 3, 0)
    return abs(one - other) < 1.01 * step


def _excerpts(old: str, new: str) -> tuple[str, str]:
    pairs = enumerate(zip(old, new, strict=False))
    at = next((at for at, (one, other) in pairs if one != other), min(len(old), len(new)))
    start = max(at - 30, 0)
    return f"…{old[start : at + 40]}…", f"…{new[start : at + 40]}…"
