"""The report's words for exposure, money and estimators."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from relcore.components.maths.model import REMOVALS_PER
from relcore.display import numbers as n
from relcore.display.phrases import capital
from relcore.results import Column, Kind

ESTIMATORS = {
    "conjugate": "Conjugate",
    "pooled": "Pooled",
    "adaptive": "Adaptive",
    "classical": "Observed alone",
    "weighted": "0.3 observed + 0.7 estimate",
    "engineering": "Engineering estimate",
}


@dataclass(frozen=True)
class Words:
    hours: str
    """The plural: flight hours, miles, cycles."""
    currency: str
    priced: bool
    level: float

    @property
    def hour(self) -> str:
        if self.hours.endswith("ies") and not self.hours.endswith("sorties"):
            return self.hours[:-3] + "y"
        ending = "es" if self.hours.endswith(("ches", "shes", "sses")) else "s"
        return self.hours.removesuffix(ending)

    @property
    def measure(self) -> str:
        """What the chapter adds up over the parts."""
        return f"removal cost per {self.hour}" if self.priced else "removal rate"

    @property
    def kind(self) -> Kind:
        return "money" if self.priced else "number"

    @property
    def unit(self) -> str:
        if self.priced:
            return f"{self.currency} per {self.hour}"
        return f"removals per {REMOVALS_PER:,} {self.hours}"

    @property
    def interval(self) -> str:
        return n.interval(self.level)

    def per_hour(self, value: float) -> str:
        return n.value(value, self.kind, self.unit)

    def bare(self, value: float) -> str:
        return n.bare(value, self.kind, self.unit)

    def money(self, value: float) -> str:
        return n.money(value, self.currency)

    def measured(self, label: str) -> Column:
        """A column of the measure whose table says the unit once, in its title."""
        return Column(label, self.kind, self.currency if self.priced else "")

    def amount(self, label: str) -> Column:
        return Column(label, "money", self.currency)

    def exposure(self, label: str = "") -> Column:
        return Column(label or capital(self.hours), "count", self.hours)

    def mtbf(self, label: str) -> Column:
        return Column(label, "number", self.hours)

    @property
    def low(self) -> str:
        return f"{n.percent(self.level)} low"

    @property
    def high(self) -> str:
        return f"{n.percent(self.level)} high"


def element_names(other_costs: Iterable[str]) -> list[str]:
    return [capital(name.replace("_", " ")) for name in other_costs]


def text(label: str) -> Column:
    return Column(label, "text")
