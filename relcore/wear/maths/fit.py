"""Each part's Weibull shape, scale and B10, with bounds, and whether it ages."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from relcore.maths.quantiles import quantiles
from relcore.maths.weibull import CensoredLives, maximum_likelihood
from relcore.wear.maths.posterior import WeibullPosterior, posterior

_LOG_B10_HAZARD = np.log(-np.log(0.9))
_ESTIMATES = [f"{x}{end}" for x in ("shape", "scale", "b10") for end in ("", "_low", "_high")]


def fit_weibull(
    age: ArrayLike,
    failed: ArrayLike,
    *,
    quantity: ArrayLike = 1,
    entry_age: ArrayLike = 0,
    part: ArrayLike | None = None,
    interval: float = 0.8,
    min_failures: int = 3,
) -> pd.DataFrame:
    """Fit R(t) = exp(−(t ÷ η)^β) to each part's lives by maximum likelihood.

    A row is `quantity` units, watched from `entry_age` to `age`, when they `failed` or were still
    working. A failure adds f(t) ÷ R(a) to the likelihood, and a survivor R(t) ÷ R(a).

    The frame has a row for each part, with its `units` and `failures`, and its `shape` β, `scale`
    η and `b10` = η (−ln 0.9)^(1/β), each with `_low` and `_high`. `p_value` is the two-sided test
    of β = 1. They are NaN with fewer than `min_failures`, or where the likelihood has no maximum.

    >>> fit = fit_weibull([150, 340, 560, 800, 1130, 1720], [1, 1, 1, 1, 1, 0]).iloc[0]
    >>> print(f"{fit['shape']:.2f}")
    1.25
    """
    return fit_parts(age, failed, quantity, entry_age, part, interval, min_failures)[0]


def fit_parts(
    age: ArrayLike,
    failed: ArrayLike,
    quantity: ArrayLike,
    entry_age: ArrayLike,
    part: ArrayLike | None,
    interval: float,
    min_failures: int,
) -> tuple[pd.DataFrame, WeibullPosterior | None]:
    """The frame of `fit_weibull`, and the posterior of those parts that have a shape."""
    if not 0 < interval < 1 or min_failures < 2:
        raise ValueError("The interval must lie between 0 and 1, and min_failures be 2 or more.")
    ages, counts = np.broadcast_arrays(np.asarray(age, float), np.asarray(quantity, float))
    if not np.isin(failed, (0, 1)).all():
        raise ValueError("`failed` must hold 1 or True for a failure, and otherwise 0 or False.")
    codes, names = (0, [0]) if part is None else pd.factorize(pd.Series(part), sort=True)
    units = np.bincount(np.broadcast_to(codes, ages.shape), counts)
    if (new := ages == 0).any():
        if (new & np.asarray(failed, bool)).any() or (new * np.asarray(entry_age)).any():
            raise ValueError("A unit of age 0 can neither have failed nor have entered later.")
        ages, counts = np.where(new, 1, ages), np.where(new, 0, counts)
    lives = CensoredLives(ages, failed, counts, entry_age, codes)
    columns = {"units": units, "failures": lives.failures}
    fit = maximum_likelihood(lives)
    usable = (lives.failures >= min_failures) & np.isfinite(fit.shape)
    found, doubt = np.full((len(units), len(_ESTIMATES) + 1), np.nan), None
    if usable.any():
        if not usable.all():
            rows = lives.spread(usable)
            kept = [x[rows] for x in (lives.age, lives.failed, lives.quantity, lives.entry_age)]
            kept.append((np.cumsum(usable) - 1)[lives.part[rows]])
            lives = CensoredLives(*kept)
            fit = maximum_likelihood(lives)
        doubt = posterior(lives, fit, interval)
        size = doubt.shape.shape[1]
        # The lattice's points stand at the middles of their shares of probability.
        levels = np.clip((np.array([1 - interval, 1 + interval]) * size - 1) / 2 / (size - 1), 0, 1)
        logs = [
            fit.log_scale,
            *quantiles(doubt.log_scale, list(levels)),
            fit.log_scale + _LOG_B10_HAZARD / fit.shape,
            *quantiles(doubt.log_scale + _LOG_B10_HAZARD / doubt.shape, list(levels)),
        ]
        with np.errstate(over="ignore"):
            found[usable] = np.c_[fit.shape, doubt.shape_bounds, np.exp(logs).T, doubt.p_value]
    columns |= dict(zip([*_ESTIMATES, "p_value"], found.T, strict=True))
    return pd.DataFrame(columns, pd.Index(names, name="part")), doubt


def discoveries(p_values: ArrayLike, rate: float) -> np.ndarray:
    """Which tests to flag, so that on average at most `rate` of those flagged are false alarms.

    This is Benjamini and Hochberg's procedure: of m p-values in order, flag all up to the last
    with p₍ᵢ₎ ≤ rate × i ÷ m. A NaN is no test.
    """
    p = np.asarray(p_values, float)
    flagged = ~np.isnan(p)
    if flagged.any():
        flagged[flagged.copy()] = stats.false_discovery_control(p[flagged]) <= rate
    return flagged
