"""Empirical Bayes: the fleet shows how biased and how loose its engineering estimates are."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from relcore.components.maths.conjugate import FailureRate
from relcore.components.maths.counts import Array, Counts, widen
from relcore.components.maths.estimate import History

FEWEST = 5
"""Parts, and failures, below which a fleet or a subsystem cannot show a prior of its own."""
SUBSYSTEM_EVIDENCE = 0.05
# The likelihood has no maximum when the counts scatter less than chance would have them.
SHAPE_LIMITS = (0.05, 50.0)


@dataclass(frozen=True)
class Pool:
    """A fitted prior. `bias` multiplies the stated prior's mean rate."""

    shape: float
    bias: float
    bias_variance: float
    subsystem: NDArray[np.intp]
    subsystem_bias: Array
    subsystem_variance: Array
    between_variance: float = 0.0
    """The variance of the log bias between subsystems; 0 if the data shows none."""

    def prior(self, history: History) -> FailureRate:
        stated = history.stated_prior
        shape = self.shape * _relative_shape(history)
        alpha = widen(shape, self.subsystem_variance[self.subsystem])
        rate = stated.rate_mean * self.bias * self.subsystem_bias[self.subsystem]
        return FailureRate(alpha, alpha / rate)

    def variance(self, loadings: Array, parts: NDArray[np.intp] | slice = slice(None)) -> float:
        """The variance of the sum over parts of loading × error in the log of the prior's mean."""
        summed = np.bincount(self.subsystem[parts], loadings, len(self.subsystem_bias))
        if not self.between_variance:
            return float(summed.sum() ** 2 * self.bias_variance)
        borrowed = summed @ self.subsystem_variance / self.between_variance
        return float(summed**2 @ self.subsystem_variance + borrowed**2 * self.bias_variance)


def _relative_shape(history: History) -> Array:
    """A part that was given a narrower spread than the rest keeps a narrower prior."""
    return (2 + history.spread**-2.0) / (2 + history.default_spread**-2.0)


def fit_pool(
    history: History,
    exposure: Array,
    failures: Array,
    *,
    anchored: bool = False,
    start: Pool | None = None,
) -> Pool | None:
    """Fit to each part's first lot that has flown, by marginal likelihood.

    `anchored` adds a unit normal prior on the logs of the shape and the bias, centred on the
    stated prior, so that any amount of data will do. Otherwise too little data gives None.
    """
    first, parts = (exposure > 0).argmax(axis=0), np.arange(exposure.shape[1])
    flown = exposure[first, parts] > 0
    expected = (exposure[first, parts] * history.stated_prior.rate_mean)[flown]
    count, group = failures[first, parts][flown], history.subsystem[flown]
    if not anchored and min(len(count), count.sum()) < FEWEST:
        return None
    relative = _relative_shape(history)[flown]
    stated_shape = 2 + history.default_spread**-2.0
    centre = (stated_shape, 1.0) if anchored else None
    groups = int(history.subsystem.max()) + 1

    def fit(offsets: Array, shape: float, bias: float) -> tuple[float, float, Array, Array]:
        adjusted = expected * np.exp(offsets[group])
        shape, bias = fit_gamma(adjusted, count, lambda a: a * relative, (shape, bias), centre)
        mean = adjusted * bias
        weight = 1 / (1 + mean / (shape * relative))
        score = np.bincount(group, weight * (count - mean), groups).astype(float)
        return shape, bias, score, np.bincount(group, weight * mean, groups).astype(float)

    offsets, variances = np.zeros(groups), np.zeros(groups)
    crude = float((count.sum() + 1) / (expected.sum() + 1))
    shape, bias, score, information = fit(
        offsets, *((start.shape, start.bias) if start else (stated_shape, crude))
    )
    large = np.bincount(group, minlength=groups) >= FEWEST
    between = 0.0
    if _subsystems_differ(score[large], information[large]):
        for _ in range(4):
            measured = offsets[large] + _log_ratio(score[large], information[large])
            between = max(_between_variance(measured, information[large]), 1e-4)
            variances = 1 / (np.where(large, information, 0) + 1 / between)
            level = np.average(measured, weights=1 / (1 / information[large] + between))
            earlier = offsets[large]
            offsets[large] = (measured - level) * (information * variances)[large]
            shape, bias, score, information = fit(offsets, shape, bias * np.exp(level))
            if np.all((offsets[large] - earlier) ** 2 < variances[large] / 4):
                break
    precision = (information / (1 + between * information)).sum() + anchored
    return Pool(shape, bias, 1 / precision, history.subsystem, np.exp(offsets), variances, between)


def _log_ratio(score: Array, information: Array) -> Array:
    """A scoring step that neither overshoots upward nor runs off where there are no failures."""
    ratio = score / information
    return np.where(ratio > 0, np.log1p(np.abs(ratio)), ratio)


def _subsystems_differ(score: Array, information: Array) -> bool:
    if len(score) < 2:
        return False
    # Square roots steady the statistic where a subsystem expects few failures.
    observed = np.maximum(information + score, 0)
    expected = information * observed.sum() / information.sum()
    statistic = ((np.sqrt(observed) + np.sqrt(observed + 1) - np.sqrt(4 * expected + 1)) ** 2).sum()
    return bool(special.chdtrc(len(score) - 1, statistic) < SUBSYSTEM_EVIDENCE)


def _between_variance(measured: Array, information: Array) -> float:
    """DerSimonian and Laird's moment estimate."""
    scatter = information @ (measured - np.average(measured, weights=information)) ** 2
    scale = information.sum() - (information**2).sum() / information.sum()
    return float((scatter - (len(measured) - 1)) / scale)


def fit_gamma(
    expected: Array,
    count: Array,
    shape_of: Callable[[float], Array],
    start: tuple[float, float],
    centre: tuple[float, float] | None,
) -> tuple[float, float]:
    """The shape and bias at which negative binomial counts of mean bias × expected are likeliest.

    The two are nearly orthogonal, so Newton steps on their logs are taken in turn.
    """
    pull = float(centre is not None)
    shape_centre, bias_centre = np.log(centre or (1.0, 1.0))
    least, most = np.log(SHAPE_LIMITS)
    # Unaided, n failures cannot show a prior narrower than their own scatter, a shape of n.
    most = max(most, shape_centre) if centre else min(most, np.log(count.sum()))
    log_shape, log_bias = np.log(start)
    longest, last = 1.0, 0.0
    for _ in range(100):
        shape, mean = shape_of(np.exp(log_shape)), expected * np.exp(log_bias)
        weight = 1 / (1 + mean / shape)
        slope = weight @ (count - mean) - pull * (log_bias - bias_centre)
        bias_step = np.clip(slope / (weight**2 @ (mean * (1 + count / shape)) + pull), -1, 1)
        log_bias += bias_step

        trial = log_shape + np.array([-1e-3, 0, 1e-3])
        shapes = np.array([shape_of(a) for a in np.exp(trial)])
        likelihood = Counts(expected * np.exp(log_bias), shapes).log_probability(count).sum(axis=1)
        below, here, above = likelihood - pull * (trial - shape_centre) ** 2 / 2
        slope, curvature = (above - below) / 2e-3, (2 * here - above - below) / 1e-6
        step = slope / curvature if curvature > 0 else np.sign(slope)
        if step * last < 0:
            longest = min(longest, abs(last) / 2 + 1e-3)
        last = np.clip(log_shape + np.clip(step, -longest, longest), least, most) - log_shape
        log_shape += last
        # Newton's method doubles the digits, so the step just taken leaves far less than this.
        if max(abs(last), abs(bias_step)) < (1e-2 if centre else 1e-5):
            break
    return float(np.exp(log_shape)), float(np.exp(log_bias))
