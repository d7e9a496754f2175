"""Each linked posterior as a stored table, so that editions are compared without fitting again."""

from __future__ import annotations

import math
from collections.abc import Sequence
from statistics import NormalDist

import numpy as np

from relcore.handover.links import LinkedPosterior
from relcore.results import Column, Result, ResultTable
from relcore.uncertainty.maths import special
from relcore.uncertainty.reading.links import Supplier
from relcore.uncertainty.reading.mission import MissionInputs
from relcore.uncertainty.reporting.columns import from_rows
from relcore.uncertainty.settings import Link

QUANTILES = "link_quantiles"
_SCORES = np.linspace(-4, 4, 33)


def stored_posteriors(inputs: MissionInputs) -> ResultTable:
    asked: dict[tuple[Link, float | None], LinkedPosterior] = {}
    inputs.linked(lambda link, hours: asked.setdefault((link, hours), inputs.supply(link, hours)))
    levels = np.array([NormalDist().cdf(z) for z in _SCORES])
    rows = (
        (link.method, link.item, link.years, hours, found.kind, found.mean, level, value)
        for (link, hours), found in asked.items()
        for level, value in zip(levels, found.quantile(levels), strict=True)
    )
    return from_rows(
        "The quantiles of each linked posterior",
        "method item years hours quantity mean level value",
        rows,
        value=Column("Quantile", "probability"),
    )


def from_stored(results: Sequence[Result]) -> Supplier:
    """Each posterior as the first of these results has it. One that none has is a LookupError."""

    def supply(link: Link, hours: float | None) -> LinkedPosterior:
        for frame in (x.tables[QUANTILES].frame for x in results if QUANTILES in x.tables):
            times = frame[["years", "hours"]].to_numpy(float)
            wanted = [link.years, math.nan if hours is None else hours]
            same = np.isclose(times, wanted, equal_nan=True).all(axis=1)
            rows = frame[same & (frame["method"] == link.method) & (frame["item"] == link.item)]
            if len(rows):
                break
        else:
            raise LookupError(link.item)
        logs = np.log(np.maximum(rows["value"].to_numpy(float)[: len(_SCORES)], 1e-300))
        return LinkedPosterior(
            rows["quantity"].iloc[0],
            float(rows["mean"].iloc[0]),
            lambda levels: np.exp(np.interp(special.ndtri(levels), _SCORES, logs)),
            "",
        )

    return supply
