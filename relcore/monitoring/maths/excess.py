"""Whether a count is too high beside a reference count. Alerts and outliers both rest on this."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import special

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]


def ratio(top: ArrayLike, bottom: ArrayLike, otherwise: ArrayLike = np.nan) -> Array:
    """Return `top` ÷ `bottom`, or `otherwise` where `bottom` is not above zero."""
    usable = np.asarray(bottom) > 0
    return np.where(usable, np.asarray(top) / np.where(usable, bottom, 1), otherwise)


def sums_by(values: Array, group: NDArray[np.intp], groups: int) -> Array:
    """Add up the last axis of `values` within each group, for groups numbered from zero."""
    rows = values.reshape(-1, values.shape[-1])
    sums = np.array([np.bincount(group, row, minlength=groups) for row in rows], float)
    return sums.reshape(*values.shape[:-1], groups)


def pairs_of(first: ArrayLike, second: ArrayLike) -> tuple[NDArray[np.intp], ...]:
    """Code the distinct pairs of two codes, which may be −1, in the order in which they come.

    The result is each row's pair, and each pair's first and second code.
    """
    left, right = (np.asarray(codes, np.intp) + 1 for codes in (first, second))
    size = right.max(initial=0) + 1
    pair, pairs = pd.factorize(left * size + right)
    return pair, pairs // size - 1, pairs % size - 1


def excess_p(
    count: ArrayLike,
    reference: ArrayLike,
    odds: ArrayLike,
    dispersion: ArrayLike = 1.0,
    freedom: ArrayLike = np.inf,
) -> Array:
    """Return the chance of `count` or more, if its rate is that of the `reference` count.

    `odds` is the count's exposure over the reference's. With reference y, odds r and dispersion D,
    the count is negative binomial with mean r(y + D) and a variance D(1 + r) times that. At D = 1
    this is the exact conditional binomial test of two Poisson rates (Przyborowski and Wilenski,
    1940). Where D was estimated on `freedom` degrees of freedom, the normal score of the chance is
    referred to Student's t. The result is NaN where the odds are not above zero.

    >>> float(excess_p(3, 0, 0.25).round(6))  # All three fall in a fifth of the hours.
    0.008
    """
    x, y, r, d = (np.asarray(v, float) for v in (count, reference, odds, dispersion))
    r = np.where(r > 0, r, np.nan)
    variance = d * (1 + r)
    tail = special.betainc(np.maximum(x, 1e-9), r * (y + d) / (variance - 1), 1 - 1 / variance)
    if np.isfinite(freedom).any():
        score = special.ndtri(np.clip(tail, 1e-300, 1))
        tail = np.maximum(tail, special.stdtr(np.minimum(freedom, 1e9), score))
    return np.where((x > 0) | np.isnan(r), tail, 1.0)


def least_count(
    cutoff: float, reference: Array, odds: Array, dispersion: Array, freedom: Array
) -> Array:
    """Return the smallest whole count whose `excess_p` is at most `cutoff`.

    It is NaN where there is no test, or where no count would be enough.
    """

    def enough(count: Array, at: Mask) -> Mask:
        return excess_p(count[at], reference[at], odds[at], dispersion[at], freedom[at]) <= cutoff

    possible = odds > 0
    possible[possible] = enough(np.full(len(odds), 1e15), possible)
    low, high = np.zeros(len(odds)), np.ceil(2 * odds * (reference + dispersion)) + 4
    short = possible.copy()
    while short.any():
        short[short] = ~enough(high, short)
        low[short], high[short] = high[short], 2 * high[short]
    while (wide := possible & (high - low > 1)).any():
        middle, passes = (low + high) // 2, wide.copy()
        passes[wide] = enough(middle, wide)
        low, high = np.where(wide & ~passes, middle, low), np.where(passes, middle, high)
    return np.where(possible, high, np.nan)


def discovery_cutoff(p: ArrayLike, rate: float) -> float:
    """Return the p-value at or below which a test is a discovery, at this false discovery rate.

    Of m p-values that are not NaN, Benjamini and Hochberg (1995) take the k smallest, for the
    largest k whose p-value is at most k × rate ÷ m. That bound is the cutoff, with k at least 1.

    >>> discovery_cutoff([0.001, 0.02, 0.4, 0.9], 0.05)
    0.025
    """
    values = np.asarray(p, float)
    ordered = np.sort(values[~np.isnan(values)])
    bounds = rate * np.arange(1, len(ordered) + 1) / max(len(ordered), 1)
    return float(bounds[ordered <= bounds].max(initial=rate / max(len(ordered), 1)))
