"""The growth method's result."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from relcore.growth.maths.growth_test import GrowthTest
from relcore.growth.maths.outlook import STAGES, DesignStages
from relcore.growth.maths.review import GrowthReview
from relcore.growth.maths.tracking import CrowAmsaa
from relcore.growth.settings import Settings
from relcore.results import Result


@dataclass(frozen=True, kw_only=True)
class GrowthResult(Result):
    """Read `summary` and `tables`. The further fields are what the chapter is drawn from."""

    settings: Settings
    currency: str
    interval: float
    outlook: DesignStages | None
    """None where there are no concerns."""
    test: GrowthTest | None
    review: GrowthReview

    @property
    def fit(self) -> CrowAmsaa | None:
        """None unless one curve describes the whole test."""
        curve = self.review.progress.curve
        return None if curve is None else curve.fit

    @property
    def reviewed(self) -> bool:
        """Whether there is a plan, a projection, a demonstration or trials to report."""
        review = self.review
        return bool(review.plan or review.projected or review.demonstration or review.trials)

    @property
    def delayed_modes(self) -> list[str]:
        """The modes whose fix is pending, the most valuable first."""
        if (fixes := self.review.progress.fixes) is None:
            return []
        return list(fixes.modes.index[fixes.modes["mode_class"] == "BD"])

    @property
    def design(self) -> DesignStages:
        """The outlook, for code that runs only where there is one."""
        assert self.outlook is not None
        return self.outlook

    @property
    def stages(self) -> list[str]:
        """The current stage, and the others where they differ from it."""
        curve = self.tables["curve"].frame
        differs = curve[list(STAGES)].sub(curve["current"], axis=0).abs().max() > 1e-14
        return [stage for stage in STAGES if stage == "current" or differs[stage]]

    def stage(self, name: str) -> dict[str, Any]:
        """One stage's row of the measures."""
        return dict(self.tables["measures"].frame.set_index("stage").loc[name])

    def has(self, table: str, rows: int = 1) -> bool:
        return table in self.tables and len(self.tables[table].frame) >= rows
