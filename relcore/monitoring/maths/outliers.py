"""Aircraft and bases with more removals than their hours explain, each adjusted for the other."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import optimize, sparse

from relcore.monitoring.maths.excess import Array, Mask, discovery_cutoff, excess_p, pairs_of, ratio

LEAST_RATIO = 1.2
"""However sure it is, a smaller excess than this is not listed."""
WHOLE = -1
"""The subsystem of a finding about all subsystems together."""

_ROUNDS = 4
_CAP, _CAPPED_MEAN = 2.25, 0.7785
"""The cap on a squared normal score, and the mean of the capped square."""


@dataclass(frozen=True)
class PeerComparison:
    """Removals against those of peers, as aircraft or bases by subsystems."""

    observed: Array
    expected: Array
    reference: Array
    """The peers' count that lies behind `expected`."""
    odds: Array
    size: Array
    """The expected count of one aircraft, which says how much their differences matter."""

    def p(self, batch: Array, variance: float, factor: Array | float = 1.0) -> Array:
        """Return `excess_p` against `factor` times the peers, with D = batch + variance × size."""
        dispersion = batch + variance * self.size
        return excess_p(self.observed, self.reference, self.odds * factor, dispersion)


def out_of_line(
    removals: pd.DataFrame,
    flying: pd.DataFrame,
    spans: list[int],
    recent: int,
    false_discovery_rate: float = 0.05,
) -> pd.DataFrame:
    """Return the aircraft and bases that have too many removals, in a subsystem or in all.

    `flying` has `position` (the period), `aircraft`, `base` and `hours`, with names coded from 0
    and −1 throughout for a column that is not known. `removals` has `row` (the position of its row
    in `flying`), `category` and `count`. Each of `spans` is the first period of a span to test,
    longest first, and they share the false discovery rate.

    Each period's removals in a subsystem are shared out by hours, which takes out seasons and
    trends. An aircraft is then held against the other aircraft at its bases, and a base against the
    other bases, by `excess_p`. What is flagged is left out of everyone's peers and out of its base,
    and the tests are repeated. The dispersion allows for removals in batches, and for the ordinary
    differences between aircraft.

    The result has `kind`, `code`, `category` (`WHOLE` for all), `first` (the longest span in which
    it stands out), `observed`, `expected`, `p`, and the same counts for the span that starts at
    `recent`, as `recent_observed` and `recent_expected`.
    """
    stay, aircraft, base = pairs_of(flying["aircraft"], flying["base"])
    position, row = flying["position"].to_numpy(), removals["row"].to_numpy()
    category, count = removals["category"].to_numpy(), removals["count"].to_numpy(float)
    periods, categories = position.max() + 1, category.max(initial=0) + 1
    hours = sparse.coo_array((flying["hours"], (stay, position)), (len(base), periods)).tocsr()
    totals = sparse.coo_array((count, (position[row], category)), (periods, categories)).toarray()
    rates = ratio(totals, hours.sum(axis=0)[:, None], 0)
    batch = ratio(np.bincount(category, count**2, categories), totals.sum(axis=0), 1)

    screens = []
    for first in spans:
        inside = position[row] >= first
        cells = (count[inside], (stay[row][inside], category[inside]))
        observed = sparse.coo_array(cells, (len(base), categories)).toarray()
        shares = hours[:, first:] @ rates[first:]
        rate = false_discovery_rate / len(spans)
        screens.append(_screen(observed, shares, aircraft, base, batch, rate))
    found: dict[tuple[str, int, int], tuple[float, ...]] = {}
    for first, screen in zip(spans, screens, strict=True):
        for kind, (observed, expected, p, flagged) in screen.items():
            lately = screens[spans.index(recent)][kind]
            for code, column in zip(*np.nonzero(flagged), strict=True):
                figures = (values[code, column] for values in (observed, expected, p, *lately[:2]))
                key = (kind, code, column if column < categories else WHOLE)
                found.setdefault(key, (first, *figures))
    columns = "kind code category first observed expected p recent_observed recent_expected"
    return pd.DataFrame([(*key, *rest) for key, rest in found.items()], columns=columns.split())


def _screen(
    observed: Array,
    shares: Array,
    aircraft: NDArray[np.intp],
    base: NDArray[np.intp],
    batch: Array,
    rate: float,
) -> dict[str, tuple[Array, Array, Array, Mask]]:
    """One span. A row of the arrays is an aircraft's stay at a base; the results add a column."""
    found: dict[str, tuple[Array, Array, Array, Mask]] = {}
    ordinary, variances = np.ones(observed.shape, bool), (0.0, 0.0)
    known = aircraft.min() >= 0
    if known:
        for _ in range(_ROUNDS):
            compared = _against_peers(observed, shares, aircraft, np.maximum(base, 0), ordinary)
            variances = _variances(compared, batch) if found else variances
            found["aircraft"] = _judge(compared, batch, variances, rate)
            ordinary = _peers_left(found["aircraft"][3][aircraft], shares)
    if base.min() >= 0:
        observed, shares = observed * ordinary, shares * ordinary
        size = ratio(_add(shares**2, base), _add(shares, base), 0)
        ordinary = np.ones(observed.shape, bool)
        for _ in range(2):
            compared = _against_peers(observed, shares, base, np.zeros_like(base), ordinary, size)
            found["base"] = _judge(compared, batch, variances, rate)
            ordinary = _peers_left(found["base"][3][base], shares)
    return found


def _add(values: Array, group: NDArray[np.intp]) -> Array:
    rows = np.arange(len(group))
    return sparse.csr_array((np.ones(len(group)), (group, rows))) @ values


def _peers_left(flagged: Mask, shares: Array) -> Mask:
    """What is not flagged, unless that is the lesser part of a subsystem, and so no standard."""
    out = flagged[:, :-1] | flagged[:, -1:]
    return ~(out & ((out * shares).sum(axis=0) <= 0.6 * shares.sum(axis=0)))


def _against_peers(
    observed: Array,
    shares: Array,
    member: NDArray[np.intp],
    group: NDArray[np.intp],
    ordinary: Mask,
    size: Array | None = None,
) -> PeerComparison:
    """Each member against the others of its groups, or of the fleet where a group has too few."""
    pair, member, group = pairs_of(member, group)
    own, peers = _add(shares, pair), []
    for values in (observed, shares):
        sound = _add(values * ordinary, pair)
        peers.append(
            (_add(sound, group)[group] - sound, sound.sum(axis=0) - _add(sound, member)[member])
        )
    near = peers[1][0] >= own / 2
    count, share = (np.maximum(np.where(near, *both), 0) for both in peers)
    odds = ratio(own, share * (share > 1e-9), 0)
    # Over several groups, this is the one count that would give the same mean and variance.
    mean, variance = (_add((count + 0.5) * odds**power, member) for power in (1, 2))
    expected = _add(count * odds, member)
    return PeerComparison(
        _add(observed, member[pair]),
        expected,
        np.maximum(ratio(mean**2, variance, 0) - 0.5, 0),
        ratio(variance, mean, 0),
        expected if size is None else size,
    )


def _together(compared: PeerComparison, batch: Array, kept: Mask) -> tuple[PeerComparison, Array]:
    """The comparison of the `kept` subsystems as one, and its batch size."""
    kept = kept & (compared.odds > 0)

    def total(values: Array) -> Array:
        return (values * kept).sum(axis=1, keepdims=True)

    expected = total(compared.expected)
    odds = ratio(total((compared.reference + 0.5) * compared.odds**2), total(
        (compared.reference + 0.5) * compared.odds), 0)  # fmt: skip
    whole = PeerComparison(
        total(compared.observed), expected, ratio(expected, odds, 0), odds, total(compared.size)
    )
    return whole, ratio(total(compared.expected * batch), expected, batch.max())


def _variances(compared: PeerComparison, batch: Array) -> tuple[float, float]:
    """The squared coefficient of variation between aircraft, in one subsystem and in all."""
    whole = _together(compared, batch, np.ones(compared.odds.shape, bool))
    return _variance(compared, batch), _variance(*whole)


def _variance(compared: PeerComparison, batch: Array) -> float:
    """Huber's (1964) second proposal, so that the rogues do not set the standard."""
    used = compared.expected >= 2
    observed, expected = compared.observed[used], compared.expected[used]
    batches = np.broadcast_to(batch, used.shape)[used]
    squares = 4 * (np.sqrt(observed + 0.375) - np.sqrt(expected + 0.125)) ** 2
    squares /= 1 + compared.odds[used]

    def surplus(variance: float) -> float:
        capped = np.minimum(squares / (batches + variance * expected), _CAP)
        return float((capped - _CAPPED_MEAN).sum())

    return optimize.brentq(surplus, 0, 1e3) if surplus(0) > 0 > surplus(1e3) else 0.0


def _judge(
    compared: PeerComparison, batch: Array, variances: tuple[float, float], rate: float
) -> tuple[Array, Array, Array, Mask]:
    """A subsystem must stand out from the member's own others; the whole, without those that do."""
    ratios = np.sort(ratio(compared.observed, compared.expected * (compared.expected >= 1)), axis=1)
    counted = (~np.isnan(ratios)).sum(axis=1, keepdims=True)
    middle = np.take_along_axis(ratios, np.maximum(counted - 1, 0) // 2, axis=1)
    own = np.where(counted > 1, np.fmax(middle, 1), 1)
    p = compared.p(batch, variances[0], own)
    large = compared.observed >= LEAST_RATIO * own * compared.expected
    flagged = large & (p <= discovery_cutoff(p, rate / 2))

    rest, batches = _together(compared, batch, ~flagged)
    whole_p = rest.p(batches, variances[1])
    large = rest.observed >= LEAST_RATIO * rest.expected
    whole = large & (whole_p <= discovery_cutoff(whole_p, rate / 2))
    observed, expected = (
        np.column_stack([values, values.sum(axis=1)])
        for values in (compared.observed, compared.expected)
    )
    return observed, expected, np.hstack([p, whole_p]), np.hstack([flagged, whole])
