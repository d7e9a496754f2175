"""What follows exactly from the number of faults in each class and the time each takes to show."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike
from scipy.special import comb

from relcore.growth.maths.updating import mean_count
from relcore.growth.maths.weibull import FaultClass, hazard

Quadrature = tuple[np.ndarray, np.ndarray]
"""Times and weights for integrating over the service life."""


@dataclass(frozen=True)
class DesignFaults:
    """The design at one stage: by class, the distribution of its number of faults."""

    classes: Mapping[str, FaultClass]
    counts: Mapping[str, np.ndarray]

    @classmethod
    def of(
        cls, classes: Mapping[str, FaultClass], sources: Iterable[tuple[str, np.ndarray]]
    ) -> DesignFaults:
        """Add up independent sources. Concerns alone give the Poisson-binomial distribution."""
        counts = {name: np.ones(1) for name in classes}
        for name, pmf in sources:
            counts[name] = np.convolve(counts[name], pmf)
        return cls(classes, {name: np.trim_zeros(pmf, "b") for name, pmf in counts.items()})

    def _shown(self, hours: ArrayLike) -> list[tuple[np.ndarray, np.ndarray]]:
        return [(self.classes[name].shown(hours), pmf) for name, pmf in self.counts.items()]

    @property
    def expected_faults(self) -> float:
        """Return the mean number of faults over all classes."""
        return sum(mean_count(pmf) for pmf in self.counts.values())

    @property
    def all_faults(self) -> np.ndarray:
        """Return the distribution of the number of faults over all classes."""
        return reduce(np.convolve, self.counts.values())

    def reliability(self, hours: ArrayLike) -> np.ndarray:
        """Return R(t) = Π E[(1 − F(t))^N] over the classes, each with N faults.

        For concerns alone this is Π (1 − pᵢFᵢ(t)), after Walls and Quigley.
        """
        factors = [polyval(1 - shown, pmf) for shown, pmf in self._shown(hours)]
        return np.minimum(np.prod(factors, axis=0), 1)

    def expected_failures(self, hours: ArrayLike) -> np.ndarray:
        """Return the expected number of failures by each time, Σ E[N] F(t)."""
        return np.sum([mean_count(pmf) * shown for shown, pmf in self._shown(hours)], axis=0)

    def all_shown(self, hours: ArrayLike) -> np.ndarray:
        """Return the chance that no fault is still hidden, Π E[F(t)^N]."""
        factors = [polyval(shown, pmf) for shown, pmf in self._shown(hours)]
        return np.minimum(np.prod(factors, axis=0), 1)

    def fewer_than(self, most: int, hours: np.ndarray) -> np.ndarray:
        """Return, in row k − 1, the chance of fewer than k failures by each time.

        Of a class's N faults, the number shown by t is binomial with probability F(t).
        """
        so_far = np.zeros((most, len(hours)))
        so_far[0] = 1
        for shown, pmf in self._shown(hours):
            before, so_far = so_far, np.zeros_like(so_far)
            for k in range(min(most, len(pmf))):
                ways = comb(np.arange(k, len(pmf)), k) * pmf[k:]
                so_far[k:] += before[: most - k] * shown**k * polyval(1 - shown, ways)
        return np.minimum(np.cumsum(so_far, axis=0), 1)

    def mean_time_until_all_shown(self) -> float:
        """Integrate the chance that a fault is still hidden over all time, which is finite."""
        # Panels end at each class's own quantiles, so that a steep class is never stepped over.
        levels = np.log([1e-12, 1e-6, 1e-3, 0.03, 0.3, 1, 2, 4, 8, 16, 32, 64, 128])
        edges = np.unique([np.log(c.scale) + levels / c.shape for c in self.classes.values()])
        edges = np.clip([*edges[:: 1 + len(edges) // 200], edges[-1]], -600, 600)
        nodes, weights = leggauss(16)
        half = np.diff(edges)[:, None] / 2
        hours = np.exp(edges[:-1, None] + half * (1 + nodes))
        head = np.exp(edges[0]) * (1 - self.all_shown(0.0))
        return float(head + (half * weights * hours * (1 - self.all_shown(hours))).sum())


def concern_reliability(
    hours: ArrayLike, faults: Iterable[ArrayLike], scales: Iterable[float], shapes: Iterable[float]
) -> np.ndarray:
    """Return R(t) = Π (1 − pᵢFᵢ(t)), concern by concern, after Walls and Quigley.

    Each of `faults` is a concern's probability p, or the probabilities of 0, 1, 2 and more faults.
    F(t) = 1 − exp(−(t ÷ scale)^shape) is the chance that a real one has shown.

    >>> round(float(concern_reliability(1000, [0.5], scales=[1000], shapes=[1])), 4)
    0.6839
    """
    product = np.ones(np.shape(hours))
    for given, scale, shape in zip(faults, scales, shapes, strict=True):
        pmf = np.asarray(given, dtype=float)
        hidden = np.exp(-hazard(hours, np.log(scale), shape))
        product = product * (polyval(hidden, pmf) if pmf.ndim else 1 - pmf * (1 - hidden))
    return product


def integral(curve: Callable[[np.ndarray], np.ndarray], rule: Quadrature) -> np.ndarray:
    """Integrate a curve over the service life by a quadrature rule."""
    hours, weights = rule
    return (curve(hours) * weights).sum(axis=-1)


def life_rule(life: float, designs: Iterable[DesignFaults]) -> Quadrature:
    """Find the smallest Gauss rule that integrates these designs' curves to about eight digits.

    The plan search pays for every node, and the report must use the same rule so that their
    verdicts agree. Time is taken as a fourth power, which smooths a Weibull's start.
    """
    designs = list(designs)

    def rule(size: int) -> Quadrature:
        nodes, weights = leggauss(size)
        nodes = (nodes + 1) / 2
        return life * nodes**4, life * 2 * weights * nodes**3

    def curves(hours: np.ndarray) -> np.ndarray:
        hidden = [1 - fault_class.shown(hours) for fault_class in designs[0].classes.values()]
        return np.array([*hidden, *(design.reliability(hours) for design in designs)])

    exact = integral(curves, rule(512))
    for size in (24, 32, 48, 64, 96, 128, 192, 256):
        if np.allclose(integral(curves, rule(size)), exact, rtol=1e-8, atol=0):
            return rule(size)
    return rule(512)
