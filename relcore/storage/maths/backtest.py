"""Fit on the earlier tests, and score on the later ones."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.storage.maths.checks import held_out_check, share_interval
from relcore.storage.maths.curves import WHOLE, FailureChances
from relcore.storage.maths.fitting import CurveFit, posterior_mode
from relcore.storage.maths.history import Inspections, join
from relcore.storage.maths.models import AgeingModel
from relcore.storage.maths.options import CoefficientPriors
from relcore.storage.maths.product import Product

EARLIER_SHARE = 0.7
LEAST_TESTS = 20
CALIBRATION_BANDS = 6
PASS_RATIO, CONSTANT_RATE = "pass ratio", "constant rate"


@dataclass(frozen=True)
class HoldoutScores:
    """How well fits to the earlier tests predicted the later ones."""

    cut: np.datetime64 | float
    """The date of the last earlier test, or its age where tests have no dates."""
    fit: CurveFit
    scores: pd.DataFrame
    calibration: pd.DataFrame
    total: pd.Series
    """The predictive check of all the later tests together."""


def chances(fit: CurveFit, tests: Inspections) -> np.ndarray:
    """Return the chance that each test fails, as a mean over the fit's draws."""
    each = FailureChances({WHOLE: fit}, tests, 300)
    return np.concatenate([each[at : at + 512].mean(axis=1) for at in range(0, len(tests), 512)])


def score(chance: np.ndarray, tests: Inspections) -> dict[str, float]:
    """Return the mean log loss, −ln P(result), and the mean Brier score, (p − failed)²."""
    passed, count = tests.tested - tests.failed, tests.tested.sum()
    held = np.clip(chance, 1e-12, 1 - 1e-12)
    return {
        "tested": count,
        "failed": tests.failed.sum(),
        "expected": tests.tested @ chance,
        "log_loss": -(tests.failed @ np.log(held) + passed @ np.log1p(-held)) / count,
        "brier": (tests.failed @ (1 - chance) ** 2 + passed @ chance**2) / count,
    }


def pass_ratio(tests: Inspections) -> float:
    """Return the weighted share of the tests that passed."""
    return float(1 - tests.failed @ tests.weight / tests.counts.sum())


def backtest(
    product: Product,
    models: Mapping[str, AgeingModel],
    priors: CoefficientPriors,
    refit: Callable[[Inspections], CurveFit],
    interval: float,
    rng: np.random.Generator,
) -> HoldoutScores | None:
    """Fit the first 70% of the tests, by date or else by age, and score each model on the rest.

    The answer is None where there are too few tests, or no failure to learn from before the cut.
    """
    own = product.own.to_first_failure()
    if own.tested.sum() < LEAST_TESTS:
        return None
    dated = not np.isnat(own.date).any()
    order = own.date.astype(float) if dated else own.age
    cut = np.quantile(order, EARLIER_SHARE, weights=own.tested, method="inverted_cdf")
    if cut == order.max():
        cut = order[order < cut].max(initial=-np.inf)
    borrowed = [tests.to_first_failure() for tests in product.borrowed.values()]
    if dated:
        borrowed = [t.take(np.isnat(t.date) | (t.date.astype(float) <= cut)) for t in borrowed]
    earlier, later = join([own.take(order <= cut), *borrowed]), own.take(order > cut)
    if not np.isfinite(cut) or not earlier.failed.any():
        return None
    fit = refit(earlier)
    predicted = {"bayes": chances(fit, later)}
    for name, model in models.items():
        if mode := posterior_mode(model, earlier, priors):
            predicted[name] = chances(mode, later)
    predicted[PASS_RATIO] = np.full(len(later), 1 - pass_ratio(earlier))
    return HoldoutScores(
        cut=np.datetime64(int(cut), "D") if dated else float(cut),
        fit=fit,
        scores=pd.DataFrame([{"model": n, **score(c, later)} for n, c in predicted.items()]),
        calibration=_calibration(predicted["bayes"], later, interval),
        total=held_out_check(fit, later, interval, rng),
    )


def _calibration(chance: np.ndarray, tests: Inspections, interval: float) -> pd.DataFrame:
    levels = np.arange(1, CALIBRATION_BANDS) / CALIBRATION_BANDS
    edges = np.quantile(chance, levels, weights=tests.tested, method="inverted_cdf")
    band = np.unique(np.digitize(chance, edges, right=True), return_inverse=True)[1]
    tested, failed = np.bincount(band, tests.tested), np.bincount(band, tests.failed)
    low, high = share_interval(failed, tested, interval)
    return pd.DataFrame(
        {
            "tested": tested,
            "predicted": np.bincount(band, tests.tested * chance) / tested,
            "observed": failed / tested,
            "low": low,
            "high": high,
        }
    )
