"""A likelihood with its prior, and the search for its highest point."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from relcore.storage.maths.likelihood import InspectionLikelihood

MOST_STEPS = 200


@dataclass(frozen=True)
class CoefficientPosterior:
    """The log prior is pull · b − b · precision · b ÷ 2, where `positive` · b is above zero."""

    likelihood: InspectionLikelihood
    precision: np.ndarray
    pull: np.ndarray
    positive: np.ndarray

    @classmethod
    def flat(cls, likelihood: InspectionLikelihood, size: int) -> CoefficientPosterior:
        """Return the likelihood with no prior, for a maximum likelihood fit."""
        return cls(likelihood, np.zeros((size, size)), np.zeros(size), np.zeros((0, size)))

    def __call__(self, coefficients: np.ndarray) -> np.ndarray:
        return self.likelihood(coefficients) + self.log_prior(coefficients)

    def log_prior(self, coefficients: np.ndarray) -> np.ndarray:
        """Return the log prior of each row of `coefficients`, less a constant."""
        prior = (coefficients * (self.pull - coefficients @ self.precision / 2)).sum(axis=1)
        return np.where((coefficients @ self.positive.T > 0).all(axis=1), prior, -np.inf)

    def gradients(self, coefficients: np.ndarray) -> np.ndarray:
        """Return the log posterior's gradient at each row of `coefficients`."""
        return self.likelihood.gradients(coefficients) + self.pull - coefficients @ self.precision

    def peak(self, start: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
        """Return the mode and the inverse of its curvature, or None if `start` is impossible.

        Newton's method with step halving. A logarithmic barrier keeps it off the edge of what
        `positive` allows.
        """

        def height(point: np.ndarray) -> float:
            value = float(self(point[None])[0])
            return value + np.log(self.positive @ point).sum() if np.isfinite(value) else value

        point, level = start, height(start)
        if not np.isfinite(level):
            return None
        for _ in range(MOST_STEPS):
            gradient, information = self.likelihood.derivatives(point)
            barrier = self.positive / (self.positive @ point)[:, None]
            gradient = gradient + self.pull - self.precision @ point + barrier.sum(axis=0)
            covariance = positive_inverse(information + self.precision + barrier.T @ barrier)
            step = covariance @ gradient
            if gradient @ step < 1e-11:
                return (point + step if np.isfinite(height(point + step)) else point), covariance
            step *= min(1.0, (5 + np.abs(point).max()) / np.abs(step).max())
            while not (reached := height(point + step)) >= level:
                step /= 2
                if np.abs(step).max() < 1e-12:
                    return point, covariance
            point, level = point + step, reached
        return point, covariance


def positive_inverse(information: np.ndarray) -> np.ndarray:
    """Return an inverse that is positive definite even where the surface is not concave."""
    values, vectors = np.linalg.eigh(information)
    values = np.maximum(np.abs(values), max(1e-14 * np.abs(values).max(), 1e-14))
    return (vectors / values) @ vectors.T
