"""Rogue serials, repeat removals and short lives."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import special

from relcore.monitoring.maths.excess import Array, Mask, discovery_cutoff, pairs_of, ratio

FEWEST_REMOVALS = 3
"""A serial removed less often than this is never called a rogue."""

_MEANS = np.geomspace(0.02, 500, 90)
_SHAPES = (1e4, 30.0, 10.0, 4.0, 2.0)


def rogue_serials(
    removals: pd.DataFrame, fitted: Array, false_discovery_rate: float = 0.05
) -> pd.DataFrame:
    """Return the serials with too many removals, or too short lives, for their part.

    `removals` has a row for each removal, with `part` (coded from 0), `serial` and `age`, which may
    be NaN. `fitted` is the least number of each part's units that the fleet must have. A serial's
    p-value is the smaller of `frequent_p` ÷ ¾ and `short_lived_p` ÷ ¼, or the first alone where it
    has no ages. False discoveries are controlled over every serial seen.

    The result has `part`, `serial`, `observed`, `expected`, `p`, `short_lived` (whether it was the
    lives that stood out) and `last` (the label of its last row). The expected count is the mean of
    the part's other serials, or for short lives the removals that its hours should have brought.
    """
    codes, names = pd.factorize(removals["serial"])
    serial, part, name = pairs_of(removals["part"], codes)
    counts = np.bincount(serial)
    often = frequent_p(counts, part, fitted)
    brief, due = short_lived_p(removals["age"].to_numpy(float), serial, part)
    often, brief = often / np.where(np.isnan(brief), 1, 0.75), brief / 0.25
    p = np.minimum(np.fmin(often, brief), 1)
    p[counts < FEWEST_REMOVALS] = 1
    others = ratio(np.bincount(part, counts)[part] - counts, np.bincount(part)[part] - 1, 1)
    last = np.zeros(len(counts), np.intp)
    np.maximum.at(last, serial, np.arange(len(serial)))
    found = np.flatnonzero(p <= discovery_cutoff(p, false_discovery_rate))
    columns = {
        "part": part,
        "serial": names[name],
        "observed": counts,
        "expected": np.where(brief < often, due, others),
        "p": p,
        "short_lived": brief < often,
        "last": removals.index[last],
    }
    return pd.DataFrame({name: values[found] for name, values in columns.items()})


def frequent_p(counts: NDArray[np.intp], part: NDArray[np.intp], fitted: Array) -> Array:
    """Return the chance that a serial which is seen at all is removed this often.

    A log shows only the serials that were removed, so a part's counts are negative binomial,
    truncated at zero. The shape is the fleet's, fitted without each part's most removed serial. The
    mean is averaged over its posterior from the part's other serials. Its prior is learnt from
    all the parts, and cut to a hundredth where there would be fewer serials than `fitted` units.
    The chance is a mid-p value (Lancaster, 1961), which counts half of the observed count's own.
    """
    p, tested = np.ones(len(counts)), counts >= FEWEST_REMOVALS
    if not tested.any():
        return p
    total, seen = np.bincount(part, counts), np.bincount(part)
    most = np.zeros(len(seen))
    np.maximum.at(most, part, counts)

    def evidence(shape: float, at: NDArray[np.intp], without: Array) -> Array:
        """The log of prior × likelihood at each mean, less the terms that do not depend on it."""
        none = -shape * np.log1p(_MEANS / shape)
        each, any_ = np.log(_MEANS / (_MEANS + shape)), none - np.log(-np.expm1(none))
        too_few = np.outer(fitted[at], _MEANS) > 1.25 * total[at, None]
        return (
            np.outer(total[at] - without, each)
            + np.outer(seen[at] - (without > 0), any_)
            - 4.6 * too_few
        )

    def likelihood(shape: float) -> float:
        at = np.flatnonzero(seen > 1)
        rising = [special.gammaln(k + shape) - special.gammaln(shape) for k in (counts, most)]
        fit = special.logsumexp(evidence(shape, at, most[at]), axis=1).sum() if len(at) else 0
        return float(fit + rising[0].sum() - rising[1][most > 0].sum())

    # A shape must beat the Poisson's clearly, since a few rogues also lengthen the tail.
    shape = max(_SHAPES, key=lambda one: likelihood(one) + 2 * (one == _SHAPES[0]))
    case, case_part, case_count = pairs_of(part[tested], counts[tested])
    sizes, size = np.unique(case_count, return_inverse=True)
    odds = _MEANS / (_MEANS + shape)
    tails = sum(special.betainc(sizes[:, None] + more, shape, odds) for more in (0, 1)) / 2
    tails = tails / special.betainc(1, shape, odds)
    present = np.flatnonzero(seen)
    prior = _mixing_weights(special.softmax(evidence(shape, present, 0 * most[present]), axis=1))
    weights = special.softmax(
        np.log(prior) + evidence(shape, case_part, case_count.astype(float)), axis=1
    )
    p[tested] = (weights * tails[size]).sum(axis=1)[case]
    return p


def _mixing_weights(likelihood: Array) -> Array:
    """A few steps of EM from even weights, with two more parts' worth of them kept."""
    prior = even = np.full(likelihood.shape[1], 1 / likelihood.shape[1])
    for _ in range(5):
        prior = (prior * (1 / (likelihood @ prior) @ likelihood) + 2 * even) / (len(likelihood) + 2)
    return prior


def short_lived_p(
    ages: Array, serial: NDArray[np.intp], part: NDArray[np.intp]
) -> tuple[Array, Array]:
    """Return each serial's chance of lives so short, and the removals due in its hours.

    `serial` is that of each age, and `part` that of each serial. If lives are Weibull with shape β,
    a serial's share of the part's Σ ageᵝ is Beta(k, n − k), for k of the n lives. The shape comes
    from the variance of the other serials' log ages, which is π² ÷ 6β², shrunk toward the fleet's.
    It is at most 1, so early failures make the test stricter and wear-out does not loosen it. An
    age under a hundredth of the part's mean is raised to that. Both results are NaN for a serial
    with fewer than three ages, or whose part has fewer than three others.
    """
    known = ~np.isnan(ages)
    ages, serial = ages[known], serial[known]
    of_part = part[serial]

    def own_and_others(values: Array) -> tuple[Array, Array]:
        own = np.bincount(serial, values, len(part)).astype(float)
        return own, np.bincount(part, own)[part] - own

    lives, other_lives = own_and_others(np.ones(len(ages)))
    hours, other_hours = own_and_others(ages)
    mean = ratio(hours + other_hours, lives + other_lives, 0)
    logs = np.log(np.maximum(ratio(ages, mean[serial], 1), 1e-4))
    first, second = own_and_others(logs)[1], own_and_others(logs**2)[1]
    squares, freedom = second - ratio(first**2, other_lives, 0), np.maximum(other_lives - 1, 0)
    fleet = ratio(squares.sum(), freedom.sum(), 0)
    shape = np.pi / np.sqrt(np.maximum(6 * (squares + 30 * fleet) / (freedom + 30), np.pi**2))

    # Each part's Σ ageᵝ is needed at the shape of each of its serials, so shapes are rounded down.
    steps, share = np.maximum(np.floor(shape * 20), 1) / 20, np.full(len(part), np.nan)
    tested = (lives >= FEWEST_REMOVALS) & (other_lives >= FEWEST_REMOVALS) & (other_hours > 0)
    for step in np.unique(steps[tested]):
        powers = np.exp(step * np.maximum(logs, np.log(0.01)))
        total = np.bincount(of_part, powers, part.max() + 1)[part]
        own = ratio(np.bincount(serial, powers, len(part)), total)
        share = np.where(tested & (steps == step), own, share)
    due = np.where(tested, ratio(hours * other_lives, other_hours), np.nan)
    return special.betainc(np.maximum(lives, 1), np.maximum(other_lives, 1), share), due


def repeats(part: NDArray[np.intp], aircraft: NDArray[np.intp], day: Array, days: int) -> Array:
    """Return 1 for each removal that follows one of the same part from the same aircraft.

    The earlier removal must lie from 1 to `days` days before it. Units that come off on one day are
    one visit, which counts once. An aircraft coded −1 is not known, and has no repeats.

    >>> repeats(np.zeros(4, int), np.zeros(4, int), np.array([1, 1, 20, 60]), 30)
    array([0., 0., 1., 0.])
    """
    order = np.lexsort((day, aircraft, part))
    same = (np.diff(part[order]) == 0) & (np.diff(aircraft[order]) == 0)
    gap = np.diff(day[order])
    found = np.zeros(len(part))
    found[order[1:]] = same & (gap > 0) & (gap <= days) & (aircraft[order[1:]] >= 0)
    return found


def high_shares(hits: Array, trials: Array, chance: Array | float, rate: float = 0.05) -> Mask:
    """Return which parts have a larger share of `hits` in their `trials` than the rest explain.

    Each part's `chance` of a hit is raised by the other parts' hits over those due, if that is
    above 1. The binomial tails of parts with three trials or more then go to `discovery_cutoff`.
    """
    due = trials * chance
    usual = np.clip(chance * np.maximum(ratio(hits.sum() - hits, due.sum() - due, 1), 1), 0, 1)
    tail = special.betainc(np.maximum(hits, 1), np.maximum(trials - hits + 1, 1), usual)
    p = np.where(trials < FEWEST_REMOVALS, np.nan, np.where(hits < FEWEST_REMOVALS, 1, tail))
    return p <= discovery_cutoff(p, rate)
