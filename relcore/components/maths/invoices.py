"""What a removal of each part costs, learned from its invoices and its listed cost."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

USUAL_SCATTER = 0.25
"""The squared coefficient of variation of invoices, until the fleet's own show it."""
USUAL_LIST_ERROR = 0.09
"""The same for a part's mean cost about its listed cost."""
FLEET_WEIGHT = 4
"""How many of a part's own observations weigh as much as the fleet's figure for a variance."""


@dataclass(frozen=True)
class LearnedCosts:
    """Each field has a value for each part."""

    invoices: Array
    invoice_mean: Array
    credibility: Array
    """The weight of the invoices' mean. The listed cost has the rest."""
    cost: Array
    scatter: Array
    """The variance of one removal's cost, over the squared mean."""
    doubt: Array
    """The variance of `cost` as an estimate of the mean, over its square."""


def learn_costs(listed: Array, part: NDArray[np.intp], amount: Array, units: Array) -> LearnedCosts:
    """Shrink each part's mean invoice toward its listed cost, by Bühlmann's credibility.

    An invoice is for `amount`, and covers `units` removals of the part at that place in `listed`.
    With n invoices whose squared coefficient of variation is s, the cost is
    Z × mean + (1 − Z) × listed, where Z = t ÷ (t + s ÷ n). Here t is the variance of the parts'
    true costs about their listed ones, relative to the cost. Both s and t are estimated by moments
    over the fleet and then moved toward what the part itself shows, so that a listed cost which
    is plainly wrong has almost no weight. A part with no listed cost takes its mean.
    """

    def summed(values: Array) -> Array:
        return np.bincount(part, values, len(listed)).astype(float)

    invoices, removals = summed(np.ones(len(part))), summed(units)
    seen = invoices > 0
    mean = np.divide(summed(amount), removals, out=np.full(len(listed), np.nan), where=seen)
    scale = np.where(mean > 0, mean, 1.0)
    squares = summed(units * ((amount / units - mean[part]) / scale[part]) ** 2)
    # The squared mean of a few invoices overstates the true one, so each part counts for less.
    freedom = np.maximum(invoices - 1, 0) * (mean > 0)
    freedom = np.maximum(freedom - squares / np.maximum(removals, 1), 0)
    fleet_scatter = (squares.sum() + USUAL_SCATTER) / (freedom.sum() + 1)
    scatter = (squares + FLEET_WEIGHT * fleet_scatter) / (freedom + FLEET_WEIGHT)

    # The fleet's scatter sets the noise: a part's own is largest just when its mean is too high.
    noise = fleet_scatter / np.maximum(removals, 1)
    compared = seen & (mean + listed > 0)
    gap = np.where(compared, 2 * (mean - listed) / np.where(compared, mean + listed, 1), 0)
    weight = compared / (noise + USUAL_LIST_ERROR)
    excess = (weight * (gap**2 - noise)).sum()
    fleet_error = max((excess + 1) / (weight.sum() + 1 / USUAL_LIST_ERROR), 1e-4)
    error = fleet_error + np.maximum(gap**2 - 9 * (noise + fleet_error), 0)
    credibility = np.where(np.isnan(listed), 1.0, error / (error + noise)) * seen
    cost = credibility * np.nan_to_num(mean) + (1 - credibility) * np.nan_to_num(listed)
    doubt = np.where(seen, credibility * scatter / np.maximum(removals, 1), min(fleet_error, 1))
    cost[~seen & np.isnan(listed)] = np.nan
    return LearnedCosts(invoices, mean, credibility, cost, scatter, doubt)
