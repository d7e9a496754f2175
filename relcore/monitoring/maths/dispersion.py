"""How far counts stray beyond chance, learnt from how far they strayed before."""

from __future__ import annotations

import numpy as np
from scipy import optimize

from relcore.monitoring.maths.excess import Array, ratio

_FEWEST_SERIES = 8
_LEAST_PRIOR_WEIGHT = 3.0


def dispersions(squares: Array, sizes: Array, size_now: Array) -> tuple[Array, Array]:
    """Return each series' dispersion, at least 1, and the degrees of freedom behind it.

    The dispersion is a count's variance over the Poisson variance. `squares` holds squared Pearson
    residuals of earlier windows, as windows by series, with NaN where there was none. `sizes` holds
    those windows' expected counts, and `size_now` the present one's.

    Across the series, the mean square is fitted as 1 + a + bμ at expected count μ: a stands for
    removals in batches, and b for swings in the rate. Each series' own mean square, on d degrees of
    freedom, is shrunk toward that curve, which has the weight of d₀. The more alike the series are,
    the larger d₀ is, and the total is d₀ + d (after Smyth, 2004).
    """
    seen = ~np.isnan(squares)
    freedom = seen.sum(axis=0).astype(float)
    own = ratio(np.where(seen, squares, 0).sum(axis=0), freedom, 1)
    size = ratio(np.where(seen, sizes, 0).sum(axis=0), freedom, 0)
    # One or two removals say almost nothing about scatter.
    freedom *= size / (size + 0.5)
    known = freedom > 0
    if not known.any():
        return np.ones(len(own)), np.full(len(own), np.inf)
    batches, swings = _curve(own[known], size[known], freedom[known])
    relative = own / (1 + batches + swings * size)
    weight = _prior_weight(relative[known], freedom[known])
    shrunk = (weight + freedom * relative) / (weight + freedom)
    curve = 1 + batches + swings * np.nan_to_num(size_now)
    return np.maximum(curve * shrunk, 1), weight + freedom


def scatter(removals: Array, exposure: Array) -> float:
    """Return one series' dispersion, at least 1, from the steps between its periods' rates.

    It is the mean of (Δ rate)² over its Poisson variance, rate × (1 ÷ T₁ + 1 ÷ T₂), so a trend
    hardly adds to it (after von Neumann and others, 1941).
    """
    counts, hours = removals[exposure > 0], exposure[exposure > 0]
    if len(counts) < 3 or not counts.any():
        return 1.0
    variances = counts.sum() / hours.sum() * (1 / hours[1:] + 1 / hours[:-1])
    return max(float(np.mean(np.diff(counts / hours) ** 2 / variances)), 1.0)


def _curve(own: Array, size: Array, freedom: Array) -> tuple[float, float]:
    """Weighted least squares, in which no one series can count for more than chance allows."""
    terms = np.column_stack([np.ones(len(size)), size])
    fitted, found = np.full(len(own), max(float(np.median(own)), 1)), np.zeros(2)
    for _ in range(6):
        capped = np.minimum(own, fitted * (1 + 4 * np.sqrt(2 / freedom)))
        weight = np.sqrt(freedom) / fitted
        found = optimize.nnls(terms * weight[:, None], (capped - 1) * weight)[0]
        fitted = 1 + terms @ found
    return float(found[0]), float(found[1])


def _prior_weight(relative: Array, freedom: Array) -> float:
    """A mean square on d degrees of freedom has variance 2 ÷ d, and the rest is taken as 2 ÷ d₀."""
    # The curve is itself an estimate, from the other series.
    most = _LEAST_PRIOR_WEIGHT + freedom.sum() - freedom.max()
    if len(relative) < _FEWEST_SERIES:
        return float(min(most, 10))
    scores = np.minimum(freedom * (relative - 1) ** 2 / 2, 25)
    between = 2 * (scores.sum() - len(scores)) / freedom.sum()
    return float(np.clip(2 / max(between, 1e-9), _LEAST_PRIOR_WEIGHT, most))
