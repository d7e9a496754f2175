"""The arithmetic behind a fault tree's probabilities, worked on whole arrays of samples."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any

import numpy as np

from relcore.uncertainty.maths.logic import inputs_first


@dataclass(frozen=True, eq=False)
class Expression:
    """A "number", an operation or a deviate. Uses of one parameter are one and the same object."""

    operation: str
    inputs: tuple[Expression, ...] = field(default=(), repr=False)
    mean: float = 0.0
    """The value with every deviate at its mean."""
    draw: str = ""
    """For a deviate, the name of its normal draw."""
    uncertain: bool = False

    @cached_property
    def steps(self) -> list[Expression]:
        """The uncertain parts, each after its inputs."""
        parts = inputs_first([self], lambda part: [x for x in part.inputs if x.uncertain])
        return parts if self.uncertain else []

    @property
    def draws(self) -> list[str]:
        """The names of the normal draws that the value depends on."""
        return [step.draw for step in self.steps if step.draw]


def number(value: float) -> Expression:
    """A constant, as an expression."""
    return Expression("number", mean=float(value))


def apply(operation: str, *inputs: Expression, draw: str = "") -> Expression:
    """The operation or deviate on these inputs, reduced to a number if nothing is uncertain."""
    function = DEVIATE_MEANS[operation] if draw else OPERATIONS[operation][2]
    with np.errstate(all="ignore"):
        mean = float(function(*(np.float64(x.mean) for x in inputs)))
    if not draw and not any(x.uncertain for x in inputs):
        return number(mean)
    return Expression(operation, inputs, mean, draw, uncertain=True)


def _folded(function: Any) -> Callable[..., Any]:
    return lambda *x: reduce(function, x)


def _test(function: Any) -> Callable[..., Any]:
    return lambda *x: 1.0 * function(*x)


def _switch(*x: Any) -> Any:
    """Pairs of condition and value, then the default. The first true condition wins."""
    value = x[-1]
    for i in reversed(range(0, len(x) - 1, 2)):
        value = np.where(x[i] != 0, x[i + 1], value)
    return value


def _repairable(on_demand: Any, rate: Any, repair: Any, time: Any) -> Any:
    total = rate + repair
    settled = np.where(total > 0, rate / total, 0.0)
    return -settled * np.expm1(-total * time) + on_demand * np.exp(-total * time)


def _weibull(scale: Any, shape: Any, shift: Any, time: Any) -> Any:
    return -np.expm1(-((np.maximum(time - shift, 0) / scale) ** shape))


def _tested(rate: Any, interval: Any, first: Any, time: Any) -> Any:
    """Tests and repairs take no time, so only the time since the last test counts."""
    since = np.where(time <= first, time, np.mod(time - first, interval))
    return -np.expm1(-rate * np.where((since == 0) & (time > first), interval, since))


def _histogram_mean(*x: Any) -> Any:
    bounds, weights = np.array([x[0], *x[1::2]]), np.array(x[2::2])
    return np.sum(weights * (bounds[:-1] + bounds[1:]) / 2) / weights.sum()


ANY = 1_000_000
_SINGLE = "abs acos asin atan cos cosh exp log log10 sin sinh tan tanh sqrt ceil floor"

OPERATIONS: dict[str, tuple[int, int, Callable[..., Any]]] = {
    **{name: (1, 1, getattr(np, name)) for name in _SINGLE.split()},
    "pi": (0, 0, lambda: np.pi),
    "neg": (1, 1, np.negative),
    "add": (1, ANY, _folded(np.add)),
    "sub": (2, ANY, _folded(np.subtract)),
    "mul": (1, ANY, _folded(np.multiply)),
    "div": (2, ANY, _folded(np.divide)),
    "mod": (2, 2, np.fmod),
    "pow": (2, 2, np.power),
    "min": (1, ANY, _folded(np.minimum)),
    "max": (1, ANY, _folded(np.maximum)),
    "mean": (1, ANY, lambda *x: sum(x) / len(x)),
    "not": (1, 1, _test(np.logical_not)),
    "and": (1, ANY, lambda *x: 1.0 * reduce(np.logical_and, x, np.True_)),
    "or": (1, ANY, lambda *x: 1.0 * reduce(np.logical_or, x, np.False_)),
    "eq": (2, 2, _test(np.equal)),
    "df": (2, 2, _test(np.not_equal)),
    "lt": (2, 2, _test(np.less)),
    "gt": (2, 2, _test(np.greater)),
    "leq": (2, 2, _test(np.less_equal)),
    "geq": (2, 2, _test(np.greater_equal)),
    "ite": (3, 3, _switch),
    "switch": (1, ANY, _switch),
    "exponential": (2, 2, lambda rate, time: -np.expm1(-rate * time)),
    "GLM": (4, 4, _repairable),
    "Weibull": (4, 4, _weibull),
    "periodic-test": (4, 4, _tested),
}
"""Name: the fewest and the most inputs, and the function."""

DEVIATE_MEANS: dict[str, Callable[..., Any]] = {
    "uniform-deviate": lambda low, high: (low + high) / 2,
    "normal-deviate": lambda mean, sd: mean,
    "lognormal-deviate": lambda mean, sigma: mean,
    "gamma-deviate": lambda shape, scale: shape * scale,
    "beta-deviate": lambda a, b: a / (a + b),
    "histogram": _histogram_mean,
    "discrete": lambda *x: np.dot(x[::2], x[1::2]),
}
"""Both of the format's ways to write a lognormal are held as its mean and σ. A histogram has
weighted intervals, and "discrete", which is no element of the format, has chances and values."""


def as_lognormal(expression: Expression) -> tuple[float, str] | None:
    """σ and the draw, if this is a number (σ = 0) or a fixed multiple of one lognormal."""
    while expression.operation in ("mul", "div"):
        varying = [x for x in expression.inputs if x.uncertain]
        divisor = expression.operation == "div" and varying[0] is not expression.inputs[0]
        if len(varying) > 1 or divisor:
            return None
        expression = varying[0]
    if not expression.uncertain:
        return 0.0, ""
    if expression.operation == "lognormal-deviate" and len(expression.steps) == 1:
        return expression.inputs[1].mean, expression.draw
    return None
