"""The wear method's result."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from relcore.display import numbers as n
from relcore.results import Result
from relcore.wear.maths.study import WearStudy
from relcore.wear.reading.load import UNNAMED
from relcore.wear.settings import Settings


@dataclass(frozen=True, kw_only=True)
class WearResult(Result):
    """Read `summary`, `tables` and `lives`. The rest is what the chapter is drawn from."""

    settings: Settings
    study: WearStudy
    unit: str
    """What ages are in, in the plural."""
    currency: str

    @property
    def lives(self) -> pd.DataFrame:
        """The lives as they were fitted, with the entry ages that a removal log gave."""
        return self.study.lives

    @property
    def single(self) -> bool:
        return len(self.study.fits) == 1

    @property
    def per(self) -> str:
        """Such as "per flight hour"."""
        return f"per {self.unit.removesuffix('s')}"

    @property
    def recommended(self) -> pd.DataFrame:
        """The limits to adopt, with the greatest saving first."""
        limits = self.study.limits
        order = ["yearly_saving", "saving_share"]
        return limits[limits["recommended"]].sort_values(order, ascending=False, kind="stable")

    @property
    def ahead(self) -> str:
        """The forecast's span, to follow "in"."""
        horizon = self.settings.horizon
        return f"the next {self.age(horizon, whole=True)}" if horizon else "the next year"

    def age(self, value: float, whole: bool = False) -> str:
        shown = n.count(value) if whole else n.number(value)
        return f"{shown} {self.unit.removesuffix('s') if value == 1 else self.unit}"

    def flagged(self, column: str) -> pd.Index:
        """The parts with this flag in the fits, with the most failures first."""
        fits = self.study.fits
        return fits[fits[column]].sort_values("failures", ascending=False, kind="stable").index

    def label(self, part: str) -> str:
        name = self.study.parts.at[part, "name"]
        return f"{name} ({part})" if name else part

    def named(self, parts: Iterable[str], most: int = 3) -> str:
        return n.listing(("these units" if p == UNNAMED else self.label(p) for p in parts), most)
