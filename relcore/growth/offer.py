"""What the growth method offers to a block of the fault tree."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from relcore.display import numbers as n
from relcore.growth.reading.load import load
from relcore.handover.links import LinkedPosterior
from relcore.inputs.opening import open_method

if TYPE_CHECKING:
    from relcore.inputs.context import Context


class Offer:
    """The design as it is (`current`) and as it will be (`forecast`).

    They come from the concerns where there are any, and otherwise from the growth test.
    """

    def __init__(self, assessment: Context) -> None:
        self._assessment = assessment
        self._settings, self._inputs, _ = open_method(assessment, "growth", load)

    def link_names(self) -> list[str]:
        return ["current", "forecast"]

    def link_fault(self, name: str) -> str:
        test = self._inputs.test
        if self._inputs.programme is None and test is not None and test.count < 3:
            return "The growth test has too few failures. Give the block a rate of its own."
        return ""

    def link(self, name: str, *, hours: float | None, years: float) -> LinkedPosterior:
        from relcore.growth.assessment import design_stages
        from relcore.growth.maths.extrapolation import CurveExtrapolation
        from relcore.growth.maths.tracking import crow_amsaa
        from relcore.streams import stream

        if (programme := self._inputs.programme) is not None:
            stages = design_stages(programme, self._assessment)
            design, simulation = stages.designs[name], stages.simulation
            at = programme.hours if hours is None else hours
            draws = 1 - simulation.reliability(simulation.faults(design), np.array([at]))[0]
            quantile = partial(np.quantile, draws, method="inverted_cdf")
            evidence = f"the {name} concerns, over {n.count(at, 'hour')}"
            return LinkedPosterior("probability", float(draws.mean()), quantile, evidence)
        test = self._inputs.test
        assert test is not None
        fit = crow_amsaa(test.hours, failures=test.failures, end=test.end)
        rng = stream(self._assessment.seed, "growth", "projection")
        curve = CurveExtrapolation(fit, 0.8, self._settings.samples, rng)
        until = fit.end if name == "current" else self._settings.projection_hours or 2 * fit.end
        draws = (until / fit.end) ** (curve.beta - 1) / np.sqrt(curve.worse * curve.better)
        evidence = f"{n.count(test.count, 'failure')} in {n.count(test.end, 'test hour')}"
        return LinkedPosterior("rate", float(draws.mean()), partial(np.quantile, draws), evidence)
