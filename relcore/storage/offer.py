"""A stored product's probability of failure, for a block of the fault tree."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from relcore.display import numbers as n
from relcore.handover.links import LinkedPosterior
from relcore.inputs.opening import open_method, shared
from relcore.storage.reading.load import load

if TYPE_CHECKING:
    from relcore.inputs.context import Context
    from relcore.storage.maths.study import Study

FAR = 1.5
"""A mean age past this multiple of the oldest tested gets a caution."""


class Offer:
    """Each product is fitted once, when it is first linked, as in its own chapter."""

    def __init__(self, assessment: Context) -> None:
        self._assessment = assessment
        self._records = {each.name: each for each in open_method(assessment, "storage", load)[1]}
        self._studies: dict[str, Study] = {}
        self._shares: dict[str, dict[float, np.ndarray]] = {}

    def link_names(self) -> Sequence[str]:
        return list(self._records)

    def link_fault(self, name: str) -> str:
        if self._records[name].inventory is not None:
            return ""
        return (
            f"No unit of {name} is in store, so its ages are not known. "
            "List its units in `storage.inventory`."
        )

    def link(self, name: str, *, hours: float | None, years: float) -> LinkedPosterior:
        """The chance that a unit picked from the stock in `years` has failed, whatever `hours`."""
        # Imported here, so that `relcore check` loads none of the mathematics.
        from relcore.storage.assessment import study_of

        if name not in self._studies:
            self._studies[name] = study_of(self._records[name], self._assessment)
        study = self._studies[name]
        draws = np.sort(self._failed_share(study, years))
        levels = (np.arange(len(draws)) + 0.5) / len(draws)
        return LinkedPosterior(
            kind="probability",
            mean=float(draws.mean()),
            quantile=lambda at: np.interp(at, levels, draws),
            evidence=_evidence(study, years),
            caution=_caution(study, years),
        )

    def _failed_share(self, study: Study, years: float) -> np.ndarray:
        from relcore.storage.maths.forecast import draws_for, expected_failures

        known = self._shares.setdefault(study.name, {})
        if years not in known:
            assert study.stock is not None
            # A failed unit stays failed, so the years between count too.
            last = min(max(np.ceil(years), study.settings.horizon_years), 200)
            ahead = np.union1d(np.arange(last + 1), [years])
            ages = ahead * study.settings.ages_per_year
            most = draws_for(study.stock, len(ages))
            work = partial(expected_failures, study.curve, study.stock, ages, most)
            failed = shared(self._assessment, "storage", [study.name, ages.tolist()], work)
            known.update(zip(ahead.tolist(), failed / study.stock.units, strict=True))
        return known[years]


def _evidence(study: Study, years: float) -> str:
    assert study.stock is not None
    own, stock = study.product.own, study.stock
    text = f"{n.count(own.failed.sum(), 'failure')} in {n.count(own.tested.sum(), 'test')}"
    if study.product.borrowed:
        text += f", with those of {n.listing(study.product.borrowed)}"
    beyond = stock.age + years * study.settings.ages_per_year > study.oldest * (1 + 1e-9)
    if share := stock.quantity @ beyond / stock.units:
        text += f"; {n.percent(share, 0)} of the stock is then older than any unit tested"
    return text


def _caution(study: Study, years: float) -> str:
    assert study.stock is not None
    age = study.stock.mean_age + years * study.settings.ages_per_year
    if study.never_failed and age > study.oldest:
        return (
            f"{study.name} has never failed a test, so its ageing past the ages tested is assumed."
        )
    if age > min(study.criterion.oldest, FAR * study.oldest):
        return (
            f"The stock of {study.name} is then far older than any unit tested, so its chance of "
            "failure is an extrapolation."
        )
    return ""
