"""The value of an expression, given the standard normal draws of its random deviates."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from relcore.uncertainty.maths import special
from relcore.uncertainty.maths.expressions import OPERATIONS, Expression
from relcore.uncertainty.maths.scores import SCORES, from_table

Normals: TypeAlias = Mapping[str, np.ndarray]
"""Each draw's standard normal samples, by its name."""


def evaluate(expression: Expression, normals: Normals) -> Any:
    """The expression in each sample. A deviate with distribution F is F⁻¹(Φ(z)) at its draw z."""
    values: dict[Expression, Any] = {}
    with np.errstate(all="ignore"):
        for step in expression.steps:
            inputs = [values.get(x, np.float64(x.mean)) for x in step.inputs]
            if step.draw:
                values[step] = DEVIATES[step.operation](normals[step.draw], *inputs)
            else:
                values[step] = OPERATIONS[step.operation][2](*inputs)
    return values.get(expression, expression.mean)


def _gamma(z: Any, shape: Any) -> Any:
    upper = special.gammainccinv(shape, special.ndtr(-z))
    return np.where(z > 0, upper, special.gammaincinv(shape, special.ndtr(z)))


def _beta(z: Any, a: Any, b: Any) -> Any:
    return special.betaincinv(a, b, special.ndtr(z))


@lru_cache(maxsize=2048)
def _log_quantiles(quantile: Callable[..., Any], *shape: float) -> np.ndarray:
    return np.log(np.maximum(quantile(SCORES, *shape), 1e-300))


def _tabulated(quantile: Callable[..., Any], z: np.ndarray, *shape: Any) -> Any:
    """Inverting these costs a microsecond a sample, so a fixed shape is inverted once."""
    if any(np.ndim(x) for x in shape):
        return quantile(z, *shape)
    return from_table(_log_quantiles(quantile, *map(float, shape)), z)


def _histogram(z: np.ndarray, *x: float) -> Any:
    weights = np.cumsum([0, *x[2::2]])
    return np.interp(special.ndtr(z) * weights[-1], weights, [x[0], *x[1::2]])


def _binned_values(z: np.ndarray, *x: Any) -> Any:
    """Pairs of a chance and a value, of which each sample takes one."""
    chosen = np.searchsorted(np.cumsum(x[:-2:2]), special.ndtr(z))
    values = np.array(np.broadcast_arrays(z, *x[1::2])[1:])
    return values[chosen, np.arange(len(z))]


DEVIATES: dict[str, Callable[..., Any]] = {
    "uniform-deviate": lambda z, low, high: low + (high - low) * special.ndtr(z),
    "normal-deviate": lambda z, mean, sd: mean + sd * z,
    "lognormal-deviate": lambda z, mean, sigma: mean * np.exp(sigma * z - sigma**2 / 2),
    "gamma-deviate": lambda z, shape, scale: scale * _tabulated(_gamma, z, shape),
    "beta-deviate": lambda z, a, b: _tabulated(_beta, z, a, b),
    "histogram": _histogram,
    "discrete": _binned_values,
}
