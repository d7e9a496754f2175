"""What can be said of a product that has never failed a test."""

from __future__ import annotations

import numpy as np
from scipy.special import gammaincinv

from relcore.storage.maths.design import DesignMatrix
from relcore.storage.maths.fitting import CurveFit, LotEffects
from relcore.storage.maths.history import Inspections
from relcore.storage.maths.likelihood import WeightedRows
from relcore.storage.maths.models import LOG_AGE, AgeingModel
from relcore.storage.maths.sampler import MarkovChains
from relcore.storage.maths.terms import AGE

STEEPEST = 10.0
"""The greatest Weibull shape allowed for. Rocket motors in store have shown about 8."""


def model_without_failures(name: str, tests: Inspections) -> AgeingModel:
    """Return the exponential or Weibull model of age alone, centred on the oldest age tested."""
    centre = np.log([tests.age.max()])
    if name == "exponential":
        return AgeingModel(name, DesignMatrix((), {}, {}, {}, centre[:0], centre[:0]), centre[0])
    columns = {LOG_AGE.text: LOG_AGE}
    return AgeingModel("weibull", DesignMatrix((LOG_AGE,), {}, columns, {}, centre, np.ones(1)))


def fit_without_failures(
    tests: Inspections,
    *,
    name: str,
    lots: int,
    lot_sd: float,
    chains: int,
    draws: int,
    rng: np.random.Generator,
) -> CurveFit:
    """Draw Weibull curves, R = exp(−λ t^β), that allow for wear-out after the oldest test.

    Passes say nothing of the shape, so β keeps a log-uniform prior from 1 to `STEEPEST`, and any
    lot effects keep theirs. Given those, λ has Jeffreys' posterior, Gamma(½, Σ (t^β − s^β)), summed
    over passes at age t that follow one at age s. If `name` is "exponential", β is 1.
    """
    total, oldest = chains * draws, tests.age.max()
    model, steepest = (
        model_without_failures(name, tests),
        1.0 if name == "exponential" else STEEPEST,
    )

    def stratified() -> np.ndarray:
        return (rng.permutation(total) + 0.5) / total

    shape, effects = steepest ** stratified(), None
    if lots:
        sd = np.abs(rng.normal(0, lot_sd, total))
        effects = LotEffects(sd, sd[:, None] * rng.standard_normal((total, lots)))
    ages, weight = (
        np.r_[tests.age, tests.before[AGE].fillna(0)],
        tests.counts * np.exp(-tests.shift),
    )
    rows = WeightedRows.merged(
        np.column_stack([ages / oldest, np.tile(tests.lot, 2)]), np.r_[weight, -weight]
    )
    exposure = np.zeros(total)
    for start in range(0, len(rows.weight), 256):
        age, lot = rows.predictors[start : start + 256].T
        each = age[:, None] ** shape
        if effects:
            each *= np.exp(-effects.values[:, lot.astype(int)].T)
        exposure += rows.weight[start : start + 256] @ each
    found = np.column_stack([np.log(exposure / gammaincinv(0.5, stratified())), -shape])
    found = found[:, : model.size].reshape(chains, draws, -1)
    return CurveFit.of_chains(
        model, MarkovChains(found, "direct", model.design.to_own_units), effects
    )
