"""A model fitted to tests: by maximum likelihood, at the posterior mode, or by MCMC."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from relcore.errors import AnalysisError
from relcore.maths.quantiles import quantiles
from relcore.storage.maths.history import Inspections
from relcore.storage.maths.lot_sampler import LotLikelihood, sample_lots
from relcore.storage.maths.models import LOG_AGE, AgeingModel
from relcore.storage.maths.options import CoefficientPriors
from relcore.storage.maths.posterior import CoefficientPosterior
from relcore.storage.maths.sampler import MarkovChains, sample
from relcore.storage.maths.terms import INTERCEPT


def tails(interval: float) -> tuple[float, float]:
    """Return the levels of the two quantiles that bound a central interval."""
    return (1 - interval) / 2, (1 + interval) / 2


@dataclass(frozen=True)
class LotEffects:
    """Posterior draws of the standard deviation between lots, and of each lot's addition to η."""

    sd: np.ndarray
    values: np.ndarray


def _spaced(draws: np.ndarray, most: int | None) -> np.ndarray:
    if most is None or most >= len(draws):
        return draws
    return draws[np.arange(most) * len(draws) // most]


@dataclass(frozen=True)
class CurveFit:
    """Coefficients are those of the scaled columns."""

    model: AgeingModel
    estimate: np.ndarray
    covariance: np.ndarray
    log_likelihood: float = np.nan
    chains: MarkovChains | None = None
    lots: LotEffects | None = None

    @classmethod
    def of_chains(
        cls, model: AgeingModel, chains: MarkovChains, lots: LotEffects | None = None
    ) -> CurveFit:
        """Return the fit whose estimate is the mean of the chains."""
        flat = chains.draws[..., : model.size].reshape(-1, model.size)
        covariance = np.atleast_2d(np.cov(flat.T))
        return cls(model, flat.mean(axis=0), covariance, chains=chains, lots=lots)

    @property
    def aic(self) -> float:
        """Akaike's criterion, 2k − 2 ln L."""
        return 2 * self.model.size - 2 * self.log_likelihood

    def draws(self, most: int | None = None) -> np.ndarray:
        """Return evenly spaced posterior draws, or just the estimate if the fit is not Bayesian."""
        if self.chains is None:
            return self.estimate[None]
        size = self.model.size
        return _spaced(self.chains.draws[..., :size].reshape(-1, size), most)

    def lot_draws(self, most: int | None = None) -> tuple[np.ndarray, np.ndarray] | None:
        """Return τ and the lots' effects in the same draws as `draws`, if the fit has lots."""
        lots = self.lots
        return (_spaced(lots.sd, most), _spaced(lots.values, most)) if lots else None

    def band(self, units: pd.DataFrame, interval: float) -> pd.DataFrame:
        """Return reliability with the posterior's interval, or with Wald's on the scale of η."""
        reliability = self.model.link.reliability
        eta = self.model.eta(units, self.draws(8000))
        if self.chains is not None:
            middle = reliability(eta).mean(axis=1)
            low, high = reliability(quantiles(eta, tails(interval)))
        else:
            x = self.model.predictors(units)[:, :-1]
            variance = np.maximum(np.sum(x @ self.covariance * x, axis=1), 0)
            reach = ndtri(tails(interval)[1]) * np.sqrt(variance)
            middle, low, high = reliability(eta[:, 0] + np.outer([0, -1, 1], reach))
        return pd.DataFrame({"reliability": middle, "low": low, "high": high})

    def coefficients(self, interval: float) -> pd.DataFrame:
        """Return the coefficients in the data's units, with an empty row for any dropped term."""
        design, chains = self.model.design, self.chains
        estimate = self.model.own_units(self.estimate)
        error = np.sqrt(np.diag(design.to_own_units @ self.covariance @ design.to_own_units.T))
        if chains is None:
            low, high = estimate + np.outer(ndtri(tails(interval)), error)
        else:
            low, high = np.quantile(self.model.own_units(self.draws()), tails(interval), axis=0)
        columns = {"estimate": estimate, "std_error": error, "low": low, "high": high}
        if chains is not None:
            columns["r_hat"] = np.where(np.isfinite(chains.r_hat), chains.r_hat, np.nan)
            columns |= {"ess": chains.effective, "ess_tail": chains.effective_tail}
            columns = {name: values[: self.model.size] for name, values in columns.items()}
        table = pd.DataFrame(columns, index=design.labels).reindex([INTERCEPT, *design.columns])
        return table.rename_axis("term").reset_index()


def maximum_likelihood(model: AgeingModel, tests: Inspections) -> CurveFit | None:
    """Fit by maximum likelihood, with the inverse of the observed information as covariance.

    The answer is None if the model cannot give these results, or only by rising with age.
    """
    likelihood = model.likelihood(tests)
    peak = CoefficientPosterior.flat(likelihood, model.size).peak(model.start(tests))
    if peak is None or (LOG_AGE.text in model.design.columns and peak[0][1] >= 0):
        return None
    return CurveFit(model, *peak, log_likelihood=float(likelihood(peak[0][None])[0]))


def posterior_of(
    model: AgeingModel, tests: Inspections, priors: CoefficientPriors
) -> CoefficientPosterior:
    """Return the likelihood with normal priors on the scaled coefficients.

    A life model's reliability must fall with age, and so must a logistic one's between retests.
    """
    rows, means = np.eye(model.size), np.zeros(model.size)
    spreads = np.array([priors.intercept_sd] + [priors.slope_sd] * (model.size - 1))
    for index, label in enumerate(model.design.labels):
        if model.name == "logistic" and label in priors.terms:
            rows[index] = model.design.to_own_units[index]
            means[index], spreads[index] = priors.terms[label]
    rows /= spreads[:, None]
    precision, pull = rows.T @ rows, rows.T @ (means / spreads)
    positive = np.zeros((0, model.size))
    if LOG_AGE.text in model.design.columns:
        positive = -np.eye(model.size)[1:2]
    elif model.name == "logistic" and tests.repeat.any():
        at, before = model.test_predictors(tests)
        positive = (before - at[tests.repeat]).mean(axis=0, keepdims=True)[:, :-1]
    return CoefficientPosterior(model.likelihood(tests), precision, pull, positive)


def posterior_mode(
    model: AgeingModel, tests: Inspections, priors: CoefficientPriors
) -> CurveFit | None:
    """Fit at the posterior's highest point, or return None if the results are impossible."""
    peak = posterior_of(model, tests, priors).peak(model.start(tests))
    return None if peak is None else CurveFit(model, *peak)


def bayesian(
    model: AgeingModel,
    tests: Inspections,
    priors: CoefficientPriors,
    *,
    chains: int,
    draws: int,
    rng: np.random.Generator,
    lots: int = 0,
) -> CurveFit:
    """Sample the posterior by Markov chains, with a random intercept for each of `lots` lots."""
    posterior = posterior_of(model, tests, priors)
    peak = posterior.peak(model.start(tests))
    if peak is None:
        raise AnalysisError(
            f"The {model.name} model cannot explain a unit that passed and later failed, because "
            "none of its terms is age alone. Add age to storage.terms."
        )
    options: dict[str, Any] = {"chains": chains, "draws": draws, "rng": rng}
    options["to_own_units"] = model.design.to_own_units
    if not lots:
        return CurveFit.of_chains(model, sample(posterior, *peak, **options))
    likelihood = LotLikelihood(model, tests, lots)
    found, effects = sample_lots(likelihood, posterior, priors.lot_sd, peak[0], **options)
    return CurveFit.of_chains(model, found, LotEffects(found.draws[..., -1].ravel(), effects))
