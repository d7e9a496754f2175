"""Quantiles of samples, along the last axis."""

from collections.abc import Sequence

import numpy as np


def quantiles(y: np.ndarray, levels: Sequence[float]) -> np.ndarray:
    """As `np.quantile`, which takes five times as long because it does not simply sort."""
    ordered = np.moveaxis(np.sort(y, axis=-1), -1, 0)
    places = np.array(levels) * (len(ordered) - 1)
    return np.array(
        [ordered[int(x)] + x % 1 * (ordered[int(np.ceil(x))] - ordered[int(x)]) for x in places]
    )
