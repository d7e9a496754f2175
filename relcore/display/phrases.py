"""Pieces of sentences that every chapter needs. Numbers are worded in `numbers`."""

from __future__ import annotations

from collections.abc import Iterable

from relcore.display.numbers import listing


def capital(text: str) -> str:
    """The text with its first letter in capitals, and the rest untouched."""
    return text[:1].upper() + text[1:]


def quoted(names: Iterable[str], most: int = 5) -> str:
    """Names in a list, each in quotes: a name may be a clause, which would garble the sentence."""
    return listing((f"‘{name}’" for name in names), most=most)


def chance(share: float) -> str:
    """A share of simulated draws, which cannot show certainty."""
    return "under 1%" if share < 0.01 else "over 99%" if share > 0.99 else f"{share:.0%}"
