"""The four models side by side, and which of them the forecast takes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from relcore.storage.maths.fitting import CurveFit, maximum_likelihood, posterior_mode
from relcore.storage.maths.history import Inspections
from relcore.storage.maths.models import LINKS, AgeingModel
from relcore.storage.maths.options import CoefficientPriors
from relcore.storage.maths.terms import AGE, Term
from relcore.storage.maths.typical import TypicalUnit

PLAUSIBLE = 10.0
"""A model whose AIC is more than this above the least has no support (Burnham and Anderson)."""
UNBOUNDED = 1e6
"""A scaled coefficient with this variance is on its way to infinity."""

Reason = Literal["default", "stated", "least AIC", "may wear out", "no failures", "single age"]


def single_age(tests: Inspections) -> bool:
    """Return whether the ages tested are within 5% of the oldest, and so cannot show a trend."""
    return bool(np.ptp(tests.age) <= 0.05 * tests.age.max())


@dataclass(frozen=True)
class CandidateModels:
    """The logistic, exponential, Weibull and lognormal models, fitted to the same tests."""

    terms: Sequence[Term]
    tests: Inspections
    priors: CoefficientPriors

    @cached_property
    def models(self) -> Mapping[str, AgeingModel]:
        """Those that the ages tested can identify."""
        return {name: m for name in LINKS if (m := AgeingModel.over(name, self.terms, self.tests))}

    @cached_property
    def fits(self) -> Mapping[str, CurveFit]:
        """By maximum likelihood, on the same observations."""
        if not 0 < self.tests.failed.sum() < self.tests.tested.sum():
            return {}
        found = {name: maximum_likelihood(model, self.tests) for name, model in self.models.items()}
        return {name: fit for name, fit in found.items() if fit}

    @cached_property
    def curves(self) -> Mapping[str, CurveFit]:
        """The same, but at the posterior mode where the likelihood has no highest point."""
        return {
            name: fit if bounded(fit) else posterior_mode(fit.model, self.tests, self.priors) or fit
            for name, fit in self.fits.items()
        }

    def best(self, among: Sequence[str] = tuple(LINKS)) -> str | None:
        """Return the model with the least AIC among these, if any could be fitted."""
        fitted = [name for name in among if name in self.fits]
        return min(fitted, key=lambda name: round(self.fits[name].aic, 6), default=None)

    def gap(self, name: str) -> float:
        """Return how far a model's AIC is above the least."""
        if name not in self.fits:
            return np.nan
        return self.fits[name].aic - min(fit.aic for fit in self.fits.values())

    def table(self, typical: TypicalUnit, preferred: str = "logistic") -> pd.DataFrame:
        """Return a row for each model. `preferred` wins a tie, or where none can be fitted."""
        best = self.best([preferred, *LINKS]) or preferred
        rows = []
        for name in LINKS:
            fit = self.fits.get(name)
            shape, scale = _shape_and_scale(fit, typical) if fit else (np.nan, np.nan)
            rows.append(
                {
                    "model": name,
                    "log_likelihood": fit.log_likelihood if fit else np.nan,
                    "aic": fit.aic if fit else np.nan,
                    "shape": shape,
                    "scale": scale,
                    "best": name == best,
                    "parameters": fit.model.size if fit else np.nan,
                    "aic_gap": self.gap(name),
                }
            )
        return pd.DataFrame(rows)


def bounded(fit: CurveFit) -> bool:
    """Return whether every coefficient of a fit is finite, to judge by its variance."""
    return bool(np.diag(fit.covariance).max() < UNBOUNDED)


def _shape_and_scale(fit: CurveFit, typical: TypicalUnit) -> tuple[float, float]:
    """Weibull shape and scale, 1 and the mean life, or σ and the median; at mean covariates."""
    name = fit.model.name
    if name == "logistic" or not bounded(fit):
        return np.nan, np.nan
    age = typical.means[AGE]
    eta = fit.model.eta(typical.at(age), fit.draws())[0, 0]
    slope = 1.0 if name == "exponential" else -fit.model.own_units(fit.estimate)[1]
    scale = age * np.exp(eta / slope) if eta / slope < 600 else np.nan
    return (1 / slope if name == "lognormal" else slope), scale


def choose(
    stated: str, candidates: CandidateModels, tests: Inspections, *, age_prior: bool, improved: bool
) -> tuple[str, Reason]:
    """Return the forecast's model and the reason. Tests at one age get a constant failure rate."""
    if "exponential" in candidates.models and not age_prior and not tests.failed.any():
        return ("exponential" if stated == "exponential" else "weibull"), "no failures"
    if stated == "logistic" or stated in candidates.models:
        return stated, "stated"
    if "exponential" in candidates.models and not age_prior and single_age(tests):
        return "exponential", "single age"
    if stated == "best" or tests.retested:
        # An improvement scales the odds or the rate of failure, which the lognormal lacks.
        among = [name for name in LINKS if name != "lognormal" or not improved]
        if best := candidates.best(among):
            # The exponential is the Weibull with its shape fixed at 1. Few tests, or lightly
            # weighted ones, favour it, and its narrow range would then deny any wear-out.
            weibull = candidates.fits.get("weibull")
            if best == "exponential" and stated == "auto" and weibull and bounded(weibull):
                return "weibull", "may wear out"
            return best, "least AIC"
    return "logistic", "default"
