"""A mission with its analysis: all that the tables and sentences are made from."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from functools import cached_property

from relcore.display import numbers as n
from relcore.uncertainty.maths.analysis import RiskAnalysis, years_until_lost
from relcore.uncertainty.maths.distributions import rescaled
from relcore.uncertainty.maths.priors import Linked
from relcore.uncertainty.reading.mission import Mission, MissionInputs
from relcore.uncertainty.settings import Settings


@dataclass(frozen=True)
class AssessedMission:
    inputs: MissionInputs
    mission: Mission
    analysis: RiskAnalysis
    interval: float
    today: dt.date | None

    @property
    def settings(self) -> Settings:
        return self.inputs.settings

    @property
    def measure(self) -> str:
        """What the headline is, such as "probability of failure"."""
        if not (states := self.settings.end_state):
            return "probability of failure"
        kind = "frequency" if self.inputs.structure.frequencies else "probability"
        return f"{kind} of ending in {' or '.join(states) if len(states) < 4 else 'failure'}"

    @cached_property
    def links(self) -> dict[str, Linked]:
        blocks = self.analysis.model.blocks
        return {name: x.value for name, x in blocks.items() if isinstance(x.value, Linked)}

    @cached_property
    def rescaled(self) -> list[str]:
        """The blocks, as they stand or in a rerun, whose means a plain cut at 1 would lower."""
        cases = (self.analysis.model.blocks, *self.mission.reruns.values())
        return sorted({name for blocks in cases for name, x in blocks.items() if rescaled(x)})

    @cached_property
    def years_until_lost(self) -> float | None:
        """It is 0 if the requirement is not shown to be met now, and None if it stays met."""
        limit = self.settings.requirement
        return years_until_lost(self.analysis.years, limit.limit) if limit else None

    def date(self, years: float | None) -> str | None:
        """The day so many years from now, where the period is a calendar one."""
        if self.today is None or years is None:
            return None
        whole, part = divmod(years, 1)
        day = min(self.today.day, 28) if self.today.month == 2 else self.today.day
        start = self.today.replace(year=min(self.today.year + int(whole), 9998), day=day)
        return (start + dt.timedelta(days=round(365 * part))).isoformat()

    def when(self, years: float, preposition: str) -> str:
        """Such as "by March 2031", or "after 4.2 years" where there is no calendar."""
        if day := self.date(years):
            return f"{preposition} {n.date(day).partition(' ')[2]}"
        return f"{'within' if preposition == 'by' else 'after'} {years:.1f} years"


def odds(probability: float) -> float | None:
    """The N of "1 in N"."""
    return 1 / probability if 1e-300 < probability <= 1 else None
