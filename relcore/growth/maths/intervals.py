"""Intervals, from simulated designs: which concerns are real, and what the heritage leaves open."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from relcore.growth.maths.measures import DesignFaults, Quadrature
from relcore.growth.maths.weibull import FaultClass, hazard
from relcore.streams import stream

_CHUNK = 4096


def bounds(draws: np.ndarray, interval: float) -> np.ndarray:
    """Return the central interval along the last axis. Its ends are values that were drawn."""
    tail = (1 - interval) / 2
    return np.quantile(draws, [tail, 1 - tail], axis=-1, method="inverted_cdf")


class DesignSimulation:
    """One set of draws serves every stage, so that stages differ by their data and not by luck."""

    def __init__(self, classes: Mapping[str, FaultClass], samples: int, seed: int) -> None:
        self.samples, self.seed = samples, seed
        self.parameters = {
            name: fault_class.draw(samples, stream(seed, "growth", "class", name))
            for name, fault_class in classes.items()
        }
        self._levels = {
            name: (stream(seed, "growth", "faults", name).permutation(samples) + 0.5) / samples
            for name in classes
        }

    def faults(self, design: DesignFaults) -> dict[str, np.ndarray]:
        """Draw the number of real faults in each class of each simulated design."""
        return {
            name: np.searchsorted(np.cumsum(pmf)[:-1], self._levels[name]).astype(np.int32)
            for name, pmf in design.counts.items()
        }

    def hazard(self, name: str, hours: np.ndarray, part: slice = slice(None)) -> np.ndarray:
        """Return a class's cumulative hazard by time and draw; a judged class has one column."""
        log_scale, shape = self.parameters[name]
        part = part if len(shape) > 1 else slice(None)
        return hazard(hours[:, None], log_scale[part], shape[part])

    def reliability(self, faults: Mapping[str, np.ndarray], hours: np.ndarray) -> np.ndarray:
        """Return R(t) = exp(−Σ nH(t)) by time and draw, for n faults of cumulative hazard H."""
        total = np.zeros((len(hours), self.samples))
        for start in range(0, self.samples, _CHUNK):
            part = slice(start, start + _CHUNK)
            for name, count in faults.items():
                total[:, part] -= self.hazard(name, hours, part) * count[part]
        return np.exp(total, out=total)

    def time_to_first_failure(
        self, faults: Mapping[str, np.ndarray], rule: Quadrature
    ) -> np.ndarray:
        """Return each simulated design's ∫R(t) dt over the service life."""
        hours, weights = rule
        total = np.zeros(self.samples)
        for start in range(0, len(hours), 32):
            part = slice(start, start + 32)
            total += (self.reliability(faults, hours[part]) * weights[part, None]).sum(axis=0)
        return total

    def expected_failures(self, faults: Mapping[str, np.ndarray], hours: float) -> np.ndarray:
        """Return each simulated design's expected failures by these hours, Σ nF(t)."""
        at = np.array([hours])
        return np.sum([-np.expm1(-self.hazard(c, at)[0]) * n for c, n in faults.items()], axis=0)

    def failure_times(self, faults: Mapping[str, np.ndarray], most: int) -> np.ndarray:
        """Draw the hours to each of the first failures, and then to the last.

        A failure that never comes has infinite hours.
        """
        earliest, last = np.full((most, self.samples), np.inf), np.zeros(self.samples)
        for name, count in faults.items():
            rng = stream(self.seed, "growth", "times", name)
            log_scale, shape = self.parameters[name]
            # A fault's hazard when it shows is a unit exponential, so the gaps between the ordered
            # hazards are exponentials too, and no more than `most` need be drawn.
            left = count - np.arange(min(most, count.max()))[:, None]
            greatest = -np.log1p(-(rng.random(self.samples) ** (1 / np.maximum(count, 1))))
            ordered = np.cumsum(rng.exponential(size=left.shape) / np.maximum(left, 1), axis=0)
            logs = np.log(np.maximum(np.vstack([ordered, greatest]), 1e-300))
            hours = np.exp(np.minimum(log_scale + logs / shape, 700))
            shown = np.where(left > 0, hours[:-1], np.inf)
            earliest = np.sort(np.vstack([earliest, shown]), axis=0)[:most]
            last = np.maximum(last, np.where(count > 0, hours[-1], 0))
        return np.vstack([earliest, last])
