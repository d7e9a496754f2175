"""A difference split into causes that add up to it, and that depend on no order."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations
from math import comb

import numpy as np

from relcore.components.maths.counts import Array

SPEND_CAUSES = ("hours", "rate", "price", "mix")


def shapley(value: Callable[[frozenset[str]], float], factors: tuple[str, ...]) -> dict[str, float]:
    """Average each factor's effect over every order in which the factors could change.

    `value` gives the figure when a set S of the n factors has changed. The effect of factor i is
    Σ (value(S + i) − value(S)) ÷ (n × C(n − 1, |S|)), over the sets that lack it (Shapley, 1953).

    >>> shapley(lambda changed: (1 + ("a" in changed)) * (1 + 2 * ("b" in changed)), ("a", "b"))
    {'a': 2.0, 'b': 3.0}
    """
    effects = dict.fromkeys(factors, 0.0)
    for factor in factors:
        others = [other for other in factors if other != factor]
        for size in range(len(factors)):
            for earlier in map(frozenset, combinations(others, size)):
                step = value(earlier | {factor}) - value(earlier)
                effects[factor] += step / (len(factors) * comb(len(others), size))
    return effects


def spend_causes(
    hours: tuple[float, float], removals: tuple[Array, Array], prices: tuple[Array, Array]
) -> dict[str, float]:
    """Split actual less expected spend into the Shapley values of hours, rate, price and mix.

    Spend is hours × rate × Σ mix × price, where the rate is all removals per hour and a part's mix
    is its share of them. Each pair is what was expected and what happened. `removals` and `prices`
    are by part, and the expected removals are for the hours that were really run.
    """
    totals = [float(each.sum()) for each in removals]
    rates = [total / hours[1] if hours[1] else 0.0 for total in totals]
    # With no removals on one side there is no mix to compare, so it takes the other side's.
    mixes = [
        removals[side] / totals[side] if totals[side] else removals[1 - side] / (sum(totals) or 1)
        for side in (0, 1)
    ]

    def spend(changed: frozenset[str]) -> float:
        flown, rate, price, mix = (int(cause in changed) for cause in SPEND_CAUSES)
        return hours[flown] * rates[rate] * float(np.dot(mixes[mix], prices[price]))

    return shapley(spend, SPEND_CAUSES)
