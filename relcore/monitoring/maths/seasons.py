"""How much higher a rate usually is at this time of year, from the same time in earlier years."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from relcore.monitoring.maths.excess import Array, ratio, sums_by

MOST_YEARS = 3
_EVIDENCE = 4.0
"""A season starts to count where its squared score passes this, at two standard errors."""


def season_factors(
    removals: Array,
    exposure: Array,
    parent: NDArray[np.intp],
    window: int,
    baseline: int,
    year: int,
) -> Array | None:
    """Return each series' usual rate in the window's season, over that in the baseline's.

    The arrays are periods by series, and end with the window, whose own removals are not used.
    `parent` is the series that each one is part of, or −1 for those that make up the fleet. In each
    of up to three earlier years of `year` periods, the season's removals O are set against the M
    that an even rate through that year would give. The factor is 1 + (O ÷ M − 1)(1 − 4 ÷ z²) where
    z², the squared score of O − M, is above 4, and otherwise 1: Breiman's (1995) garrote. The score
    allows for scatter between periods and between years, so a season must repeat to count. The
    fleet's factor is found first, then each subsystem's beyond that, then each part's.

    The result is None without a whole year before the window.
    """
    start = len(removals) - window
    if not window < year <= start:
        return None
    # Each year is centred on its season where the history allows, so a trend is not taken for one.
    lead = min((year - window) // 2, start - year)
    end = start - lead
    years = min(end // year, MOST_YEARS)
    shape = (years, year, removals.shape[1])
    counts, hours = (v[end - years * year : end].reshape(shape) for v in (removals, exposure))
    even = hours * ratio(counts.sum(axis=1), hours.sum(axis=1), 0)[:, None]
    factors = []
    for periods in (np.arange(window), np.arange(-min(baseline, start), 0)):
        # Whole years hold every season alike.
        whole, rest = divmod(len(periods), year)
        inside = np.isin(np.arange(year), (periods[:rest] + lead) % year)
        own = _by_level(counts, even, parent, inside) if rest else np.ones(len(parent))
        factors.append((whole * year + rest * own) / len(periods))
    return factors[0] / factors[1]


def _by_level(
    counts: Array, even: Array, parent: NDArray[np.intp], inside: NDArray[np.bool_]
) -> Array:
    top = parent < 0
    all_one = np.zeros(top.sum(), np.intp)
    fleet = (sums_by(values[..., top], all_one, 1) for values in (counts, even))
    factor = np.full(len(parent), _garrote(*fleet, inside=inside, given=np.ones(1))[0])
    factor[top] = _garrote(counts[..., top], even[..., top], inside=inside, given=factor[top])
    given = factor[parent[~top]]
    factor[~top] = _garrote(counts[..., ~top], even[..., ~top], inside=inside, given=given)
    return factor


def _garrote(counts: Array, even: Array, *, inside: NDArray[np.bool_], given: Array) -> Array:
    """The season's factor, moved from the `given` one only as far as the evidence goes."""
    total, flat = counts.sum(axis=1), even[:, inside].sum(axis=1)
    expected = np.minimum(flat * given, 0.99 * total)
    excess = counts[:, inside].sum(axis=1) - expected
    variance = expected * (1 - ratio(expected, total, 0))
    # Second differences see scatter from one period to the next, and hardly see a smooth season.
    residuals = ratio(counts - even, np.sqrt(even), 0)
    scatter = np.ones(len(given))
    if counts.shape[1] >= 12:
        scatter = np.maximum((np.diff(residuals, 2, axis=1) ** 2).mean(axis=(0, 1)) / 6, 1)
    if len(counts) > 1:
        shared = expected * ratio(excess.sum(axis=0), expected.sum(axis=0), 0)
        between = ratio((excess - shared) ** 2, variance, 0).sum(axis=0) / (len(counts) - 1)
        scatter = np.maximum(scatter, between)
    excess = excess.sum(axis=0)
    kept = np.maximum(1 - ratio(_EVIDENCE * scatter * variance.sum(axis=0), excess**2, 1), 0)
    return given * (1 + kept * ratio(excess, expected.sum(axis=0), 0))
