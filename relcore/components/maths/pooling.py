"""Empirical Bayes: the fleet shows how biased and how loose its engineering estimates are."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import special

from relcore.components.maths.conjugate import FailureRate
from relcore.components.maths.counts import Array, Counts, widen
from relcore.components.maths.estimate import History, Pool, average_mtbf

FEWEST = 5
"""Parts, and failures, below which a fleet or a subsystem cannot show a prior of its own."""
SUBSYSTEM_EVIDENCE = 0.05
COST_EVIDENCE = 0.01
# The likelihood has no maximum when the counts scatter less than chance would have them.
SHAPE_LIMITS = (0.05, 50.0)


def fit_prior(
    history: History,
    exposure: Array,
    failures: Array,
    *,
    adaptive: bool = False,
    start: Pool | None = None,
) -> tuple[FailureRate, Pool | None]:
    """Give each part's prior for its first lot, and the fit behind it if the fleet shows one.

    Parts with estimates share a prior for the rate over its estimate. Parts with none get the
    distribution of the rate itself over all the parts, which is much wider. The adaptive estimator
    holds the fit loosely to the stated prior, so that any amount of data will do.
    """
    known, stated, pool = history.estimated, history.stated_prior, None
    usual = 2 + history.default_spread**-2.0
    if known.any():
        # A part that was given a narrower spread than the rest keeps a narrower prior.
        relative = (2 + history.spread**-2.0) / usual
        by_cost = adaptive and history.version > 1
        pool = _fit_pool(
            replace(history, cost=history.cost if by_cost else None),
            (exposure * known, failures * known),
            (relative, stated.rate_mean),
            (start.shape, start.bias) if start else (usual, None),
            usual if adaptive else None,
        )
    prior = pool.prior if pool else stated
    if known.all():
        return prior, pool
    ones = np.ones(len(known))
    average = ones, ones / average_mtbf(history, exposure, failures)
    rest = _fit_pool(history, (exposure, failures), average, (1.0, None), 1.0)
    assert rest is not None
    alpha = np.where(known, prior.alpha, rest.prior.alpha)
    prior = FailureRate(alpha, np.where(known, prior.beta, rest.prior.beta))
    return prior, pool if known.any() else rest


def _fit_pool(
    history: History,
    record: tuple[Array, Array],
    unit: tuple[Array, Array],
    start: tuple[float, float | None],
    anchor: float | None,
) -> Pool | None:
    """Fit to each part's first lot that has run, by marginal likelihood.

    `unit` is each part's shape and mean rate when the fleet's shape and bias are 1. An `anchor`
    adds a unit normal prior on the logs of those two, centred on that shape and on a bias of 1.
    Without it, too little data gives None.
    """
    (exposure, failures), (shapes, rates) = record, unit
    first, parts = (exposure > 0).argmax(axis=0), np.arange(exposure.shape[1])
    flown = exposure[first, parts] > 0
    expected = (exposure[first, parts] * rates)[flown]
    count, group = failures[first, parts][flown], history.subsystem[flown]
    if anchor is None and min(len(count), count.sum()) < FEWEST:
        return None
    relative, centre = shapes[flown], (anchor, 1.0) if anchor else None
    groups = int(history.subsystem.max()) + 1

    def fit(logs: Array, shape: float, bias: float) -> tuple[float, float, Array, Array]:
        """Refit with these logs added to the means. Gives each part's score and information."""
        adjusted = expected * np.exp(logs)
        shape, bias = fit_gamma(adjusted, count, lambda a: a * relative, (shape, bias), centre)
        mean = adjusted * bias
        weight = 1 / (1 + mean / (shape * relative))
        return shape, bias, weight * (count - mean), weight * mean

    def by_group(*terms: Array) -> list[Array]:
        return [np.bincount(group, each, groups).astype(float) for each in terms]

    crude = float((count.sum() + 1) / (expected.sum() + 1))
    shape, bias, *terms = fit(np.zeros(len(count)), start[0], start[1] or crude)
    log_cost, power = centred_log_cost(history.cost, flown), 0.0
    if _cost_matters(log_cost[flown], *terms):
        for _ in range(20):
            x = log_cost[flown] - np.average(log_cost[flown], weights=terms[1])
            error = (terms[1] @ x**2 + 1) ** -0.5
            power += (step := float(np.clip((terms[0] @ x - power) * error**2, -0.25, 0.25)))
            shape, bias, *terms = fit(power * log_cost[flown], shape, bias)
            if abs(step) < error / 4:
                break

    score, information = by_group(*terms)
    offsets, variances, between = np.zeros(groups), np.zeros(groups), 0.0
    large = np.bincount(group, minlength=groups) >= FEWEST
    if _subsystems_differ(score[large], information[large]):
        for _ in range(4):
            measured = offsets[large] + _log_ratio(score[large], information[large])
            between = max(_between_variance(measured, information[large]), 1e-4)
            variances = 1 / (np.where(large, information, 0) + 1 / between)
            level = np.average(measured, weights=1 / (1 / information[large] + between))
            earlier = offsets[large]
            offsets[large] = (measured - level) * (information * variances)[large]
            logs = offsets[group] + power * log_cost[flown]
            shape, bias, *terms = fit(logs, shape, bias * np.exp(level))
            score, information = by_group(*terms)
            if np.all((offsets[large] - earlier) ** 2 < variances[large] / 4):
                break
    precision = (information / (1 + between * information)).sum() + (anchor is not None)
    subsystem, factors = history.subsystem, np.exp(offsets)
    alpha = widen(shape * shapes, variances[subsystem])
    rate = rates * bias * factors[subsystem] * np.exp(power * log_cost)
    prior = FailureRate(alpha, alpha / rate)
    return Pool(prior, shape, bias, 1 / precision, subsystem, factors, variances, between, power)


def centred_log_cost(cost: Array | None, seen: np.ndarray) -> Array:
    """Give log cost about its mean over the parts `seen`, and held within their range.

    A part whose cost is not known is taken as one of the usual cost.
    """
    if cost is None or not ((priced := cost > 0) & seen).any():
        return np.zeros(len(seen))
    logs = np.log(np.where(priced, cost, 1.0))
    among = logs[priced & seen]
    return np.where(priced, np.clip(logs, among.min(), among.max()) - among.mean(), 0.0)


def _cost_matters(log_cost: Array, score: Array, information: Array) -> bool:
    """Make a score test, with the larger of the model's variance and the sandwich variance."""
    if not log_cost.any():
        return False
    x = log_cost - np.average(log_cost, weights=information)
    variance = max(float(information @ x**2), float(score**2 @ x**2), 1e-12)
    return bool(special.chdtrc(1, (score @ x) ** 2 / variance) < COST_EVIDENCE)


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
    """Find the likeliest shape and bias for negative binomial counts of mean bias × expected.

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
