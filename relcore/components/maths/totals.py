"""The distribution of a fleet's total cost in a period, with its exact mean and variance.

One gamma will not do where a dear part seldom fails: it would put nearly all its weight far below
the usual total. So the periods in which such parts fail get gammas of their own.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special, stats

from relcore.components.maths.counts import Array, Counts

APART = 0.5
"""Parts are set apart if whether any of them fails is this share of the variance that is left."""


@dataclass(frozen=True)
class GammaMixture:
    """Each gamma has its weight, shape and scale."""

    weight: Array
    shape: Array
    scale: Array

    @classmethod
    def of(cls, counts: Counts, cost: Array, shared: float) -> GammaMixture:
        """Match the moments of Σ cost × counts, with a factor of variance `shared` on all rates."""
        order = np.argsort(-np.broadcast_to(cost, counts.mean.shape[1:]), kind="stable")
        own = counts.own_variance(shared)
        means, variances = (cost * counts.mean).sum(0)[order], (cost**2 * own).sum(0)[order]
        hazards = -counts.log_none.sum(0)[order]
        means, variances, hazards = (x[means > 0] for x in (means, variances, hazards))

        def moments(first: int) -> tuple[float, float]:
            mean = means[first:].sum()
            return mean, variances[first:].sum() + shared * mean**2

        found, first, left = [], 0, 1.0
        while first < len(means) - 1:
            mean, variance = moments(first)
            some = -np.expm1(-hazards[first:-1].cumsum())
            between = means[first:-1].cumsum() ** 2 * (1 - some) / some
            last = int(between.argmax())
            if between[last] < APART * variance:
                break
            first, chance = first + last + 1, some[last]
            rest, rest_variance = moments(first)
            within = (variance - between[last] - (1 - chance) * rest_variance) / chance
            found.append((left * chance, rest + (mean - rest) / chance, max(within, rest_variance)))
            left *= 1 - chance
        weight, centre, spread = np.array([*found, (left, *moments(first))]).T
        return cls(weight, centre**2 / spread, spread / centre)

    def below(self, total: float) -> float:
        """Give the probability of a total below this one."""
        return float(self.weight @ special.gammainc(self.shape, total / self.scale))

    def log_density(self, total: float) -> float:
        """Give the log of the density at this total."""
        logs = stats.gamma.logpdf(total, self.shape, scale=self.scale)
        return float(special.logsumexp(logs + np.log(self.weight)))

    def quantile(self, level: float) -> float:
        """Find the total that is not passed with probability `level`."""
        each = special.gammaincinv(self.shape, level) * self.scale
        low, high = float(each.min()), float(each.max())
        if not self.below(low) < level < self.below(high):
            return low if self.below(low) >= level else high
        return float(optimize.brentq(lambda total: self.below(total) - level, low, high))
