"""The whole system's own missions and failures, as weights on the samples."""

from __future__ import annotations

import numpy as np

from relcore.errors import AnalysisError
from relcore.uncertainty.maths import special


def record_weights(samples: np.ndarray, missions: int, failures: int) -> np.ndarray:
    """The weight of each sampled probability of failure P, given the system's record.

    By Bayes' rule it is proportional to P^f (1 − P)^(n − f), for f failures in n missions (Smith
    and Gelfand, 1992). The weights add to 1.

    >>> record_weights(np.array([0.1, 0.4]), missions=2, failures=0).round(4)
    array([0.6923, 0.3077])
    """
    p = np.clip(samples, 0, 1)
    logs = special.xlogy(failures, p) + special.xlog1py(missions - failures, -p)
    if not np.isfinite(logs.max()):
        raise AnalysisError(
            f"The model makes {failures:,} failed of {missions:,} missions impossible. Check "
            "uncertainty.record, and the blocks whose probability is 0 or 1."
        )
    # The floor leaves every replicate some weight, and so a figure for the Monte Carlo error.
    weights = np.exp(np.maximum(logs - logs.max(), -600))
    return weights / weights.sum()


def effective_samples(weights: np.ndarray) -> float:
    """The number of equal samples that these weighted ones are worth: (Σw)² ÷ Σw² (Kish, 1965)."""
    return float(weights.sum() ** 2 / (weights**2).sum())
