"""What a growth review asks: is the test on its plan, what comes next, and will it pass?"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from relcore.growth.maths.demonstration import DemonstrationTest
from relcore.growth.maths.estimates import BoundedEstimate
from relcore.growth.maths.planning_curve import PlanningCurve
from relcore.growth.maths.progress import GrowthProgress
from relcore.growth.maths.trials import TrialsFit
from relcore.results import Verdict


@dataclass(frozen=True)
class GrowthReview:
    """The test in hours, the trials, the plan and the demonstration. Any may be absent."""

    progress: GrowthProgress
    trials: TrialsFit | None
    plan: PlanningCurve | None
    demonstration: DemonstrationTest | None
    confidence: float
    """That of every one-sided bound."""
    by_bound: bool
    """Whether verdicts go by those bounds, and not by the estimates."""

    @property
    def demonstrated(self) -> BoundedEstimate | None:
        """Return the MTBF of the design as tested, which is that of the latest phase."""
        return self.progress.phases[-1].mtbf if self.progress.phases else None

    @property
    def projected(self) -> BoundedEstimate | None:
        """Return the MTBF with the delayed fixes in, where any is pending."""
        fixes = self.progress.fixes
        return None if fixes is None else fixes.projected

    @property
    def planned(self) -> float | None:
        """Return what the plan asks of the demonstrated MTBF, like for like.

        A test whose fixes all go in as it runs is held to the smooth curve. One that holds fixes
        back is held to the steps: over the hours of its estimate, or at their end if it is growing.
        """
        if self.plan is None or not self.plan.reachable or not self.progress.phases:
            return None
        last = self.progress.phases[-1]
        if self.progress.curve is not None:
            return float(self.plan.mtbf(min(last.end, self.plan.ends[-1])))
        return self.plan.step(last.start if last.beta == 1 else last.end, last.end)

    @property
    def on_plan(self) -> Verdict | None:
        """Judge the demonstrated MTBF against the plan.

        A programme that is exactly on plan falls below it half the time, so it is behind only if
        its upper bound is.
        """
        if (mtbf := self.demonstrated) is None or (planned := self.planned) is None:
            return None
        verdict = mtbf.verdict(planned, by_bound=self.by_bound)
        return verdict if verdict == "met" else mtbf.verdict(planned, by_bound=True)

    @property
    def candidate(self) -> BoundedEstimate | None:
        """Return the estimate for the design that would enter the demonstration test."""
        if self.demonstration is not None and self.demonstration.in_trials:
            return None if self.trials is None else self.trials.reliability
        return self.projected or self.demonstrated

    @property
    def pass_chance(self) -> float | None:
        """Return the chance of passing the demonstration, averaged over the doubt in the design.

        It is ∫ P(X ≤ c | θ) f(θ) dθ, where f is the distribution behind the candidate's interval.
        """
        if (test := self.demonstration) is None or (candidate := self.candidate) is None:
            return None
        draws = candidate.equally_likely()
        truth = 1 - draws if test.in_trials else 1 / np.maximum(draws, 1e-300)
        return float(test.pass_chance(truth).mean())


def mission_reliability(mtbf: BoundedEstimate, hours: float) -> tuple[float, float, float]:
    """Return exp(−hours ÷ MTBF), the reliability at a constant rate, and its interval."""
    value, low, high = np.exp(-hours / np.array([mtbf.value, mtbf.low, mtbf.high])).tolist()
    return value, low, high
