"""What the growth method offers to a block of the fault tree."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Literal

import numpy as np

from relcore.display import numbers as n
from relcore.growth.reading.load import load
from relcore.handover.links import LinkedPosterior
from relcore.inputs.opening import open_method

if TYPE_CHECKING:
    from relcore.growth.maths.review import GrowthReview
    from relcore.inputs.context import Context


class Offer:
    """The design as it is (`current`) and as it will be (`forecast`).

    They come from the concerns where there are any, and otherwise from the growth test, or
    else from the trials.
    """

    def __init__(self, assessment: Context) -> None:
        self._assessment = assessment
        self._settings, self._inputs, _ = open_method(assessment, "growth", load)

    def link_names(self) -> list[str]:
        return ["current", "forecast"]

    def link_fault(self, name: str) -> str:
        inputs, test = self._inputs, self._inputs.test
        if inputs.programme is not None or inputs.trials is not None or (test and test.end):
            return ""
        return "The growth section has no concern, test hour or trial. Give the block its own rate."

    def link(self, name: str, *, hours: float | None, years: float) -> LinkedPosterior:
        from relcore.growth.assessment import design_stages, growth_review
        from relcore.growth.maths.review import mission_reliability

        review = growth_review(self._inputs, self._assessment)
        if (stages := design_stages(self._inputs, self._assessment)) is None:
            return self._from_test(review, name)
        at, simulation = stages.programme.hours if hours is None else hours, stages.simulation
        draws = (
            1 - simulation.reliability(simulation.faults(stages.designs[name]), np.array([at]))[0]
        )
        quantile = partial(np.quantile, draws, method="inverted_cdf")
        evidence, caution = f"the {name} concerns, over {n.count(at, 'hour')}", ""
        if (mtbf := review.demonstrated) is not None:
            tested, _, best = mission_reliability(mtbf, at)
            if 1 - best > max(draws.mean(), quantile((1 + stages.interval) / 2)):
                caution = (
                    f"The growth test implies a chance of failure of {n.percent(1 - tested)}, and "
                    f"the concerns that are used give only {n.percent(draws.mean())}."
                )
        return LinkedPosterior("probability", float(draws.mean()), quantile, evidence, caution)

    def _from_test(self, review: GrowthReview, name: str) -> LinkedPosterior:
        from relcore.growth.maths.estimates import EQUAL_STEPS

        kind: Literal["rate", "probability"] = "rate"
        if (estimate := review.demonstrated) is None:
            assert review.trials is not None
            kind, estimate = "probability", review.trials.reliability
            exposure = n.count(
                review.trials.trials[np.isfinite(review.trials.fitted)].sum(), "trial"
            )
        else:
            last = review.progress.phases[-1]
            exposure = n.count(last.end - last.start, "test hour")
        evidence, quantile = (
            f"{n.count(estimate.failures, 'failure')} in {exposure}",
            estimate.quantile,
        )
        if name == "forecast" and review.projected is not None:
            evidence, quantile = f"{evidence}, with the pending fixes in", review.projected.quantile
        elif name == "forecast" and (curve := review.progress.curve) is not None:
            until = self._settings.projection_hours or 2 * curve.fit.end
            evidence += f", projected to {n.count(until, 'hour')}"
            quantile = partial(curve.rate_quantile, until)
        return LinkedPosterior(kind, float(quantile(EQUAL_STEPS).mean()), quantile, evidence)
