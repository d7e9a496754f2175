"""The headlines of earlier periods, which each edition carries forward in history.json."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from relcore.editions.edition import Assessed, Edition
from relcore.errors import InputError, Problem
from relcore.result_files import write_json
from relcore.results import Headline

HISTORY = "history.json"
MOST_PERIODS = 24
_KEPT = ("key", "label", "value", "kind", "unit", "low", "high", "basis")


@dataclass(frozen=True)
class PeriodFigures:
    period: str
    headlines: Mapping[tuple[str, str], Headline]
    """By method and key."""


def history_of(edition: Edition) -> list[PeriodFigures]:
    """Oldest first, and ending with this edition. A period that was issued twice stands once."""
    found = []
    if previous := edition.previous:
        path = previous.folder / HISTORY
        try:
            found = [_read(entry) for entry in json.loads(path.read_bytes())["periods"]]
        except FileNotFoundError:
            pass
        except (ValueError, KeyError, TypeError):
            problem = Problem(str(path), "It cannot be read.", "Restore it from a good copy.")
            raise InputError([problem]) from None
        found.append(_figures(previous))
    latest = {each.period: each for each in (*found, _figures(edition))}
    return list(latest.values())[-MOST_PERIODS:]


def write_history(edition: Edition) -> None:
    periods = [
        {
            "period": each.period,
            "headlines": [
                {"method": method, **{name: getattr(headline, name) for name in _KEPT}}
                for (method, _), headline in each.headlines.items()
            ],
        }
        for each in history_of(edition)
    ]
    write_json({"periods": periods}, edition.folder / HISTORY)


def _figures(side: Assessed) -> PeriodFigures:
    found = {(method, h.key): h for method, r in side.results.items() for h in r.headlines}
    return PeriodFigures(side.assessment.period, found)


def _read(entry: dict[str, Any]) -> PeriodFigures:
    headlines = {
        (stored["method"], stored["key"]): Headline(**{name: stored[name] for name in _KEPT})
        for stored in entry["headlines"]
    }
    return PeriodFigures(entry["period"], headlines)
