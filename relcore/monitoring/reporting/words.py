"""The chapter's words for rates, money and the things that it names."""

from __future__ import annotations

from dataclasses import dataclass

from relcore.display import numbers as n
from relcore.monitoring.maths.watch import PER
from relcore.results import Column

ALL_SUBSYSTEMS = "All subsystems"
PART, NAME = Column("Part", "text"), Column("Name", "text")
SUBSYSTEM = Column("Subsystem", "text")


@dataclass(frozen=True)
class MonitoringWords:
    hours: str
    """The plural: flight hours, miles, cycles."""
    currency: str
    interval: float

    @property
    def per(self) -> str:
        return f"per {PER:,} {self.hours}"

    def money(self, value: float) -> str:
        return n.money(value, self.currency)

    def amount(self, label: str) -> Column:
        return Column(label, "money", self.currency)


def titled(part: str, name: object) -> str:
    """A part's number with its name, if it has one."""
    return f"{name} ({part})" if isinstance(name, str) and name else part


def watched(level: str, name: str, description: object) -> str:
    """A row of the alerts, in a sentence."""
    return titled(name, description) if level == "part" else f"the {name} subsystem"


def outlier(kind: str, name: str, category: str, part: object) -> str:
    """A row of the outliers, in a sentence."""
    if kind == "serial":
        return f"serial {name} of {part}"
    called = name if name.casefold().startswith(kind) else f"{kind} {name}"
    return called if category == ALL_SUBSYSTEMS else f"{called} ({category})"


def within(words: int, names: list[str]) -> str:
    """As many of the names as fit in this many words, and a count of the rest."""
    fitting = (m for m in range(5, 1, -1) if len(n.listing(names, m).split()) <= words)
    return n.listing(names, next(fitting, 1))
