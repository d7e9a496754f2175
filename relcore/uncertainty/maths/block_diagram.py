"""A reliability block diagram, as nested series, parallel and k-of-n, turned into failure logic."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from relcore.uncertainty.maths.logic import Gate, Logic, unnamed

CONNECTIONS = ("series", "parallel", "k_of_n")
MOST_ENTRIES = 200_000


class DiagramError(ValueError):
    """A malformed entry of a block diagram, with its dotted place in the settings."""

    def __init__(self, place: str, message: str, remedy: str) -> None:
        super().__init__(f"{place}: {message} {remedy}")
        self.place, self.message, self.remedy = place, message, remedy


def failure_logic(diagram: Any, key: str = "logic") -> Logic:
    """Blocks in series fail as an OR, in parallel as an AND, and k of n once n − k + 1 have.

    `key` is where the diagram stands in the settings, and keeps its gates apart from another's.
    """
    gates: dict[str, Gate] = {}
    waiting: list[tuple[str, Any, str]] = []
    entries = 0

    def name_of(entry: Any, place: str) -> str:
        nonlocal entries
        entries += 1
        if entries > MOST_ENTRIES:
            raise DiagramError(key, f"It has over {MOST_ENTRIES:,} entries.", "Split it.")
        if isinstance(entry, str | int) and str(entry).strip():
            return " ".join(str(entry).split())
        waiting.append((unnamed(key, entries), entry, place))
        return waiting[-1][0]

    top = name_of(diagram, key)
    while waiting:
        name, entry, place = waiting.pop()
        members, needed, place = _connection(entry, place)
        inputs = tuple(name_of(member, f"{place}.{i}") for i, member in enumerate(members))
        least = len(inputs) - needed + 1
        kind = "or" if least == 1 else "and" if needed == 1 else "atleast"
        gates[name] = Gate(kind, inputs, least, label=str(entry.get("name") or ""))
    return Logic(top, gates)


def _connection(entry: Any, place: str) -> tuple[list[Any], int, str]:
    """The members of a connection, how many of them must work, and where they are listed."""
    keys = [key for key in entry if key != "name"] if isinstance(entry, Mapping) else []
    if len(keys) != 1 or keys[0] not in CONNECTIONS:
        found = f"It has {', '.join(map(repr, keys))}." if keys else "It names no connection."
        remedy = "Write a block's name, or exactly one of series, parallel and k_of_n."
        raise DiagramError(place, found, remedy)
    members, place = entry[keys[0]], f"{place}.{keys[0]}"
    k = "1"
    if keys[0] == "k_of_n":
        if not isinstance(members, Mapping) or set(members) != {"k", "of"}:
            raise DiagramError(place, "It needs k and of.", "Write {k: 2, of: [A, B, C]}.")
        members, k = members["of"], str(members["k"]).strip()
    if not isinstance(members, list | tuple) or not members:
        raise DiagramError(place, "It lists no blocks.", "Write a list, such as [A, B].")
    if not (k.isdecimal() and len(k) < 10 and 1 <= int(k) <= len(members)):
        remedy = f"Give how many must work: a whole number from 1 to {len(members)}."
        raise DiagramError(f"{place}.k", f"k is '{k}'.", remedy)
    if keys[0] == "k_of_n":
        place += ".of"
    return list(members), len(members) if keys[0] == "series" else int(k), place
