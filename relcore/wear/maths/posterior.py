"""The posterior of each part's Weibull shape and scale, by quadrature with no random numbers."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from relcore.maths.weibull import CensoredLives, WeibullEstimate

LEAST_P = 2e-6
"""The grid of shapes leaves out tails of about half of this, so no p-value is smaller."""

_TAIL = 12.0
"""The grid runs until the log density is this far below its value at the estimate."""
_WIDEST = 11.0
_NODES = np.cos(np.linspace(np.pi, 0, 14))
_GRID = np.linspace(-1, 1, 161)
_SCORES = np.cos(np.linspace(np.pi, 0, 11))


@dataclass(frozen=True)
class WeibullPosterior:
    """Each array has a row for each part."""

    shape_bounds: np.ndarray
    p_value: np.ndarray
    """Twice the smaller of the chances that the shape is below 1 and above it."""
    shape: np.ndarray
    """Equally likely values, which pair with those of `log_scale`."""
    log_scale: np.ndarray


def posterior(lives: CensoredLives, fit: WeibullEstimate, interval: float) -> WeibullPosterior:
    """The posterior under a prior whose intervals are also confidence intervals.

    Every part must have an estimate. The prior is flat in ln η, so with r failures the shape has
    density π(β) β^r exp(β Σ ln t) ÷ S(β)^r, and S(β) ÷ η^β is gamma with shape r whatever β is.

    Bounds on the shape are exact under π = 1 ÷ β² where the record ends at a failure, and under
    Jeffreys' prior J(β) where a few of many units fail before a fixed age. J² is the variance of
    a failure's log age, given the units at risk. So π = J^(1 − f) ÷ (β² + c)^f lies between the
    two, by the f and c of `_prior_terms`.

    The lives are read only at 14 shapes, between which ln S and ln J are Chebyshev polynomials in
    ln β. The values of β and η returned are a Fibonacci lattice in their quantiles, which is far
    more even than a random sample of its size.
    """
    ended, knee = (each[:, None] for each in _prior_terms(lives, fit.shape))
    failures, centre = lives.failures[:, None], np.log(fit.shape)[:, None]

    def read(log_shape: np.ndarray) -> np.ndarray:
        """ln S, and the logarithm of β² times the variance of a failure's log age."""
        shape = np.exp(log_shape.T)
        total, first, second = np.stack([lives.power_sums(each, 2) for each in shape], axis=1)
        variance = 1 + shape**2 * (second / total - (first / total) ** 2)
        return np.log([total.T, np.maximum(variance.T, 0) + 1e-8])

    def log_density(log_shape: np.ndarray, sums: np.ndarray, variance: np.ndarray) -> np.ndarray:
        shape = np.exp(log_shape)
        likelihood = failures * (log_shape + shape * lives.mean_log_failure[:, None] - sums)
        invariant = log_shape - np.log(shape**2 + knee)
        return likelihood + (1 - ended) * variance / 2 + ended * invariant

    at_estimate = fit.shape * (fit.log_scale - lives.log_oldest) + np.log(lives.failures)
    peak = log_density(centre, at_estimate[:, None], np.log(fit.information[:, None] / failures))
    error = fit.information**-0.5
    widths = np.c_[
        -np.minimum(5.2 * error + 11 * error**2, 9), np.log1p(error * (5.5 + 12 * error))
    ]
    while True:
        ends = read(centre + widths)
        short = (log_density(centre + widths, *ends) > peak - _TAIL) & (abs(widths) < _WIDEST)
        if not short.any():
            break
        widths = np.where(short, np.clip(1.4 * widths, -_WIDEST, _WIDEST), widths)
    middle, half = centre + widths.mean(axis=1, keepdims=True), np.diff(widths) / 2
    at_nodes = np.dstack([ends[..., :1], read(middle + half * _NODES[1:-1]), ends[..., 1:]])

    density = log_density(middle + half * _GRID, *(at_nodes @ _interpolation(_NODES, _GRID)))
    density = np.exp(density - density.max(axis=1, keepdims=True))
    below = np.cumsum(density, axis=1) - density / 2
    below /= below[:, -1:]

    # A bound far out in the tails needs more points beyond it.
    levels, to_shape, to_gamma = _lattice(*((610, 377) if interval <= 0.9 else (4181, 2584)))
    wanted = np.r_[(1 - interval) / 2, (1 + interval) / 2, levels]
    places = np.array([np.interp(wanted, row, _GRID) for row in below])
    log_shapes = middle + half * places
    step = np.clip((1 - middle / half)[:, 0] / 2, 0, 1) * (len(_GRID) - 1)
    left, rows = np.minimum(step.astype(int), len(_GRID) - 2), np.arange(len(step))
    under_one = below[rows, left] + (step - left) * (below[rows, left + 1] - below[rows, left])

    series = np.linalg.solve(chebyshev.chebvander(_NODES, len(_NODES) - 1), at_nodes[0].T)
    sums = chebyshev.chebval(places[:, 2:], series[:, :, None], tensor=False)
    counts, which = np.unique(lives.failures, return_inverse=True)
    log_gamma = np.log(special.gammaincinv(counts[:, None], levels))[which]
    shape = log_shapes[:, 2:] @ to_shape
    np.exp(shape, out=shape)
    log_scale = np.c_[sums, -log_gamma] @ np.r_[to_shape, to_gamma]
    log_scale /= shape
    log_scale += lives.log_oldest[:, None]
    p_value = np.maximum(2 * np.minimum(under_one, 1 - under_one), LEAST_P)
    return WeibullPosterior(np.exp(log_shapes[:, :2]), p_value, shape, log_scale)


def _prior_terms(lives: CensoredLives, shape: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each part's f and c, at its estimated shape.

    f is the share of the cumulative hazard from units whose record a failure ended: their own, or
    the part's last. c is 0 without truncation. With it, c makes 1 ÷ (β² + c) the mean variance of
    a failure's log age within one unit's span, and so keeps the posterior proper near β = 0.
    """
    shapes = lives.spread(shape)
    hazard = lives.quantity * np.exp(shapes * np.minimum(lives.log_age, 0))
    lost: np.ndarray = np.zeros(len(shape))
    if len(late := np.flatnonzero(lives.entry_age)):
        span = np.clip(shapes[late] * np.log(lives.age[late] / lives.entry_age[late]), 1e-12, 600)
        hazard[late] *= -np.expm1(-span)
        narrowing = (span / 2 / np.sinh(span / 2)) ** 2
        lost = np.bincount(lives.part[late], hazard[late] * narrowing, len(shape))
    last = np.maximum.reduceat(lives.age * lives.failed * (lives.quantity > 0), lives.starts)
    ended = lives.failed | (lives.age == lives.spread(last))
    total = lives.total(hazard)
    return lives.total(hazard * ended) / total, shape**2 * lost / (total - lost).clip(1e-300)


def _interpolation(nodes: np.ndarray, points: np.ndarray) -> np.ndarray:
    """The matrix that takes a polynomial's values at the nodes to its values at the points."""
    at_nodes, at_points = (chebyshev.chebvander(x, len(nodes) - 1).T for x in (nodes, points))
    return np.linalg.solve(at_nodes, at_points)


@cache
def _lattice(size: int, stride: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A few levels, and the matrices from quantiles at them to each coordinate of the lattice."""
    scores = special.ndtri((np.arange(size) + 0.5) / size)
    to_first = _interpolation(_SCORES, scores / scores[-1])
    to_second = to_first[:, (np.arange(size) * stride + size // 2) % size]
    return special.ndtr(_SCORES * scores[-1]), to_first, to_second
