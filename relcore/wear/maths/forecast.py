"""Failures to come among the units now in service."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

_BANDS = 48
SAMPLES = 4880


def failure_chance(
    age: ArrayLike, horizon: ArrayLike, shape: ArrayLike, log_scale: ArrayLike
) -> np.ndarray:
    """The chance 1 − R(a + h) ÷ R(a) that a unit working at age a fails within h more."""
    with np.errstate(all="ignore"):
        end = np.log(np.add(age, horizon))
        hazard = np.exp(np.minimum(np.multiply(shape, end - log_scale), 600))
        added = hazard * -np.expm1(np.multiply(shape, np.log(age) - end))
    return -np.expm1(-np.where(np.greater(horizon, 0), added, 0))


def expected_failures(
    age: ArrayLike, horizon: ArrayLike, shape: float, scale: float, *, quantity: ArrayLike = 1
) -> float:
    """The failures expected within `horizon` among working units: Σ n (1 − R(a + h) ÷ R(a)).

    It counts each unit's own failure, and not those of the units that replace it.

    >>> round(expected_failures([0, 500], 100, 1, 1000, quantity=50), 3)
    9.516
    """
    return float(np.sum(failure_chance(age, horizon, shape, np.log(scale)) * quantity))


def predict_failures(
    age: np.ndarray,
    quantity: np.ndarray,
    horizon: np.ndarray,
    shape: np.ndarray,
    log_scale: np.ndarray,
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    """The failures expected under each equally likely shape and scale, and a sample of the count.

    Under one curve the count is a sum of binomials, and is drawn from the one binomial with that
    mean and variance. The sample thus holds both chance and the doubt in the fit. Where there are
    more than 48 ages, units are taken at the mean age of their band, of 48 with equal widths in
    ln(a + h).
    """
    ages, band = np.unique(age, return_inverse=True)
    if len(ages) > _BANDS:
        logs = np.log(age + horizon.max() + 1e-300)
        places = (logs - logs.min()) / max(np.ptp(logs), 1e-300) * (_BANDS - 1)
        band = np.unique(places.round(), return_inverse=True)[1]
    units = np.bincount(band, quantity)
    ages, spans = (np.bincount(band, quantity * each) / units for each in (age, horizon))
    chance = failure_chance(ages, spans, shape[:, None], log_scale[:, None])
    mean, squares = chance @ units, chance**2 @ units
    trials = np.clip(np.ceil(mean**2 / squares.clip(1e-300) - 1e-6), 1, units.sum())
    curve = rng.permutation(SAMPLES) * len(mean) // SAMPLES
    return mean, rng.binomial(trials.astype(np.int64)[curve], (mean / trials).clip(0, 1)[curve])
