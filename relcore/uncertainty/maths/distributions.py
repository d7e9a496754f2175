"""From standard normal draws to the value of each block and the probability of each event."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from relcore.errors import AnalysisError
from relcore.uncertainty.maths.deviates import Normals, evaluate
from relcore.uncertainty.maths.draws import normal_chunks
from relcore.uncertainty.maths.expressions import Expression
from relcore.uncertainty.maths.model import EventShare, RiskModel, SystemBlock
from relcore.uncertainty.maths.priors import Lognormal, Marginal, Mixture, Spread, scale_keeping
from relcore.uncertainty.maths.scores import SCORES, WEIGHTS, Z95

_PROBABILITIES = ("exponential", "GLM", "Weibull", "periodic-test", "beta-deviate")
_SCALING_SAMPLES = 1 << 14


def is_updated(block: SystemBlock) -> bool:
    """Whether a record of failures changes the block's distribution."""
    return isinstance(block.value, Marginal) and block.value.updated


def spread(block: SystemBlock, sample: Normals) -> Spread:
    """The block's median, mean and error factor. Those of a formula are taken from `sample`."""
    value = block.value
    if isinstance(value, Marginal):
        return value.spread
    if len(value.steps) == 1:
        (median, upper), mean = _value(block, {value.draw: np.array([0, Z95])}), value.mean
    else:
        median, upper = np.quantile(_value(block, sample), [0.5, 0.95])
        mean = evaluate(value, sample).mean()
    return Spread(float(median), float(mean), float(upper / median) if median > 0 else math.nan)


@lru_cache(maxsize=4096)
def _scale(expression: Expression) -> float:
    """What to multiply a probability by, so that cutting it to 0 to 1 keeps its mean."""
    names, size = expression.draws, _SCALING_SAMPLES
    if expression.operation in _PROBABILITIES or not names:
        return 1.0
    if len(names) == 1:
        values, weights = evaluate(expression, {names[0]: SCORES}), WEIGHTS
    else:
        normals = next(normal_chunks(names, (), seed=0, replicate=0, size=size, width=size))
        values, weights = evaluate(expression, normals), np.full(size, 1 / size)
    if not (mean := min(1.0, float(weights @ values))) > 0:
        return 1.0
    return scale_keeping(mean, lambda scale: float(weights @ np.clip(scale * values, 0, 1)))


def rescaled(block: SystemBlock) -> bool:
    """Whether the block's distribution was moved so that a cut at 1 leaves its mean as stated."""
    value = block.value
    if isinstance(value, Expression):
        return block.hours is None and not block.frequency and _scale(value) != 1
    sources = value.sources if isinstance(value, Mixture) else (value,)
    return any(isinstance(x, Lognormal) and x.rescaled for x in sources)


def _value(block: SystemBlock, normals: Normals) -> Any:
    if isinstance(block.value, Expression):
        value = evaluate(block.value, normals)
        return value * _scale(block.value) if block.hours is None and not block.frequency else value
    if not block.value.uncertain:
        return block.value.mean
    terms = [normals[draw] if x == 1 else x * normals[draw] for draw, x in block.weights.items()]
    return block.value.at_score(sum(terms[1:], terms[0]))


def _by_phase(block: SystemBlock, value: Any, normals: Normals | None = None) -> list[Any]:
    """The chance of having failed by the end of each phase, or only by that of the mission."""
    times = [x.mean if normals is None else evaluate(x, normals) for x in block.phases]
    if block.hours is None:
        return [value * part for part in times] or [value]
    with np.errstate(over="ignore"):
        return [-np.expm1(value * -hours) for hours in times or [block.hours]]


def _ceiling(block: SystemBlock) -> float:
    return math.inf if block.frequency else 1.0


def _at_mean(block: SystemBlock) -> list[float]:
    value = block.value
    mean = value.posterior_mean if isinstance(value, Marginal) else value.mean
    return [min(_ceiling(block), float(p)) for p in _by_phase(block, mean)]


def at_mean(block: SystemBlock) -> float:
    """The probability of failure in a mission with the rate or probability at its mean."""
    return _at_mean(block)[-1]


def _of_event(share: EventShare | None, by_phase: Sequence[Any], fraction: Any) -> Any:
    """With Q the chance of having failed, a phase's event has (Q − Q before) ÷ (1 − Q before)."""
    if share is None:
        return by_phase[-1]
    now = by_phase[-1 if share.phase is None else share.phase] * fraction
    if not share.phase:
        return now
    before = by_phase[share.phase - 1] * fraction
    return np.clip((now - before) / np.maximum(1 - before, 1e-300), 0, 1)


def _events(model: RiskModel, block: SystemBlock, by_phase: Sequence[float]) -> dict[int, float]:
    shares = {row: model.shares.get(model.logic.events[row]) for row in model.rows[block.name]}
    return {i: float(_of_event(x, by_phase, x and x.fraction.mean)) for i, x in shares.items()}


def expected_events(model: RiskModel, block: SystemBlock) -> dict[int, float]:
    """The probabilities of the block's events, by row, with its own uncertainty averaged out.

    The mean of 1 − exp(−λt), or of a probability cut at 1, is a sum over an even grid of scores.
    """
    value = block.value
    assert isinstance(value, Marginal)
    if block.hours is None and not isinstance(value, Lognormal):
        return _events(model, block, _at_mean(block))
    by_phase = _by_phase(block, value.at_score(SCORES))
    means = [float((WEIGHTS * np.minimum(p, _ceiling(block))).sum()) for p in by_phase]
    return _events(model, block, means)


def point_probabilities(model: RiskModel) -> np.ndarray:
    """The probability of each basic event, with every rate and probability at its mean."""
    p = np.zeros(len(model.logic.events))
    for block in model.blocks.values():
        for row, value in _events(model, block, _at_mean(block)).items():
            p[row] = value
    return p


def sample_events(
    model: RiskModel, blocks: Iterable[SystemBlock], normals: Normals, out: np.ndarray
) -> Counter[str]:
    """Fill these blocks' rows of `out`, and return how many samples of each lay outside 0 to 1.

    A rate λ fails in t hours with probability 1 − exp(−λt).
    """
    cut: Counter[str] = Counter()

    def bounded(p: Any, name: str, ceiling: float = 1.0) -> Any:
        low, high = np.min(p), np.max(p)
        if low >= 0 and high <= ceiling:
            return p
        if np.isnan(low):
            raise AnalysisError(
                f"Some samples of '{name}' are not numbers. Check its expression for a deviate "
                "that can leave the range of a logarithm, a root or another deviate's argument."
            )
        cut[name] += int(np.count_nonzero((p < 0) | (p > ceiling)))
        return np.clip(p, 0, ceiling)

    def fraction(share: EventShare) -> Any:
        value = evaluate(share.fraction, normals)
        return bounded(value, share.block) if share.fraction.uncertain else value

    for block in blocks:
        by_phase = _by_phase(block, _value(block, normals), normals)
        if block.hours is None or isinstance(block.value, Expression):
            last = bounded(by_phase[-1], block.name, _ceiling(block))
            by_phase = [*(np.clip(p, 0, 1) for p in by_phase[:-1]), last]
        for row in model.rows[block.name]:
            share = model.shares.get(model.logic.events[row])
            out[row] = _of_event(share, by_phase, share and fraction(share))
    return cut
