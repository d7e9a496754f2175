"""From standard normal draws to the value of each block and the probability of each event."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import scipy  # It loads `special` on first use, which many models never make.

from relcore.errors import AnalysisError
from relcore.uncertainty.maths.expressions import OPERATIONS, Expression
from relcore.uncertainty.maths.model import EventShare, Lognormal, RiskModel, SystemBlock
from relcore.uncertainty.maths.posterior import BlockPosterior, update_lognormal
from relcore.uncertainty.maths.scores import SCORES, WEIGHTS, Z95, from_table

Normals: TypeAlias = Mapping[str, np.ndarray]
"""Each draw's standard normal samples, by its name."""


class Spread(NamedTuple):
    median: float
    mean: float
    error_factor: float


def prior_median(estimate: Lognormal) -> float:
    return estimate.mean * math.exp(-(estimate.sigma**2) / 2)


@lru_cache(maxsize=2048)
def _posterior(estimate: Lognormal, is_rate: bool) -> BlockPosterior:
    return update_lognormal(
        median=prior_median(estimate),
        error_factor=math.exp(Z95 * estimate.sigma),
        failures=estimate.failures,
        hours=estimate.exposure if is_rate else None,
        demands=None if is_rate else estimate.exposure,
    )


def is_updated(block: SystemBlock) -> bool:
    value = block.value
    return isinstance(value, Lognormal) and value.uncertain and value.exposure > 0


def spread(block: SystemBlock, sample: Normals) -> Spread:
    """Exact for an estimate or a single deviate, and otherwise from `sample`."""
    value = block.value
    if isinstance(value, Expression):
        if len(value.steps) == 1:
            median, upper = evaluate(value, {value.draw: np.array([0, Z95])})
            mean = value.mean
        else:
            values = evaluate(value, sample)
            (median, upper), mean = np.quantile(values, [0.5, 0.95]), values.mean()
        return Spread(float(median), float(mean), float(upper / median) if median > 0 else math.nan)
    if is_updated(block):
        posterior = _posterior(value, block.hours is not None)
        return Spread(posterior.median, posterior.mean, posterior.error_factor)
    if not value.uncertain:
        return Spread(value.mean, value.mean, 1.0)
    widened = value.conversion_error_factor > 1
    error_factor = math.exp(Z95 * value.sigma) if widened else value.error_factor
    stated_median = value.basis == "median" and not widened
    median = value.value * value.rate_factor if stated_median else prior_median(value)
    return Spread(median, value.mean, error_factor)


def _at_score(block: SystemBlock, estimate: Lognormal, z: Any) -> Any:
    if is_updated(block):
        return _posterior(estimate, block.hours is not None).at_score(z)
    return prior_median(estimate) * np.exp(estimate.sigma * z)


def _value(block: SystemBlock, normals: Normals) -> Any:
    if isinstance(block.value, Expression):
        return evaluate(block.value, normals)
    if not block.value.uncertain:
        return block.value.mean
    terms = [normals[draw] if x == 1 else x * normals[draw] for draw, x in block.weights.items()]
    return _at_score(block, block.value, sum(terms[1:], terms[0]))


def _in_mission(block: SystemBlock, value: Any) -> Any:
    with np.errstate(over="ignore"):
        return value if block.hours is None else -np.expm1(value * -block.hours)


def at_mean(block: SystemBlock) -> float:
    """The probability of failure in a mission with the rate or probability at its mean."""
    mean = spread(block, {}).mean if is_updated(block) else block.value.mean
    return min(1.0, float(_in_mission(block, mean)))


def expected_probability(block: SystemBlock, estimate: Lognormal) -> float:
    """The mean of the probability of failure itself, cut at 1, by quadrature."""
    probabilities = np.minimum(_in_mission(block, _at_score(block, estimate, SCORES)), 1)
    return float((WEIGHTS * probabilities).sum())


def point_probabilities(model: RiskModel) -> np.ndarray:
    p = {name: at_mean(block) for name, block in model.blocks.items()}
    shares = {x: share.fraction.mean * p.get(share.block, 0) for x, share in model.shares.items()}
    return np.array([shares[x] if x in shares else p[x] for x in model.logic.events])


def sample_events(
    model: RiskModel, blocks: Iterable[SystemBlock], normals: Normals, out: np.ndarray
) -> Counter[str]:
    """Fill these blocks' rows of `out`. Returns how many samples of each lay outside 0 to 1."""
    cut: Counter[str] = Counter()

    def bounded(p: Any, name: str) -> Any:
        low, high = np.min(p), np.max(p)
        if low >= 0 and high <= 1:
            return p
        if np.isnan(low):
            raise AnalysisError(
                f"Some samples of '{name}' are not numbers. Check its expression for a deviate "
                "that can leave the range of a logarithm, a root or another deviate's argument."
            )
        cut[name] += int(np.count_nonzero((p < 0) | (p > 1)))
        return np.clip(p, 0, 1)

    def fraction(share: EventShare) -> Any:
        value = evaluate(share.fraction, normals)
        return bounded(value, share.block) if share.fraction.uncertain else value

    for block in blocks:
        p = _in_mission(block, _value(block, normals))
        if block.hours is None or isinstance(block.value, Expression):
            p = bounded(p, block.name)
        for row in model.rows[block.name]:
            share = model.shares.get(model.logic.events[row])
            out[row] = p * fraction(share) if share else p
    return cut


def evaluate(expression: Expression, normals: Normals) -> Any:
    values: dict[Expression, Any] = {}
    with np.errstate(all="ignore"):
        for step in expression.steps:
            inputs = [values.get(x, np.float64(x.mean)) for x in step.inputs]
            if step.draw:
                values[step] = _DEVIATES[step.operation](normals[step.draw], *inputs)
            else:
                values[step] = OPERATIONS[step.operation][2](*inputs)
    return values.get(expression, expression.mean)


def _gamma(z: Any, shape: Any) -> Any:
    upper = scipy.special.gammainccinv(shape, scipy.special.ndtr(-z))
    return np.where(z > 0, upper, scipy.special.gammaincinv(shape, scipy.special.ndtr(z)))


def _beta(z: Any, a: Any, b: Any) -> Any:
    return scipy.special.betaincinv(a, b, scipy.special.ndtr(z))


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
    return np.interp(scipy.special.ndtr(z) * weights[-1], weights, [x[0], *x[1::2]])


_DEVIATES: dict[str, Callable[..., Any]] = {
    "uniform-deviate": lambda z, low, high: low + (high - low) * scipy.special.ndtr(z),
    "normal-deviate": lambda z, mean, sd: mean + sd * z,
    "lognormal-deviate": lambda z, mean, sigma: mean * np.exp(sigma * z - sigma**2 / 2),
    "gamma-deviate": lambda z, shape, scale: scale * _tabulated(_gamma, z, shape),
    "beta-deviate": lambda z, a, b: _tabulated(_beta, z, a, b),
    "histogram": _histogram,
}
