"""Scrambled Sobol points, with the direction numbers of Joe and Kuo (2008) as SciPy gives them.

Importing `scipy.stats` takes as long as sampling a mid-sized tree, so the numbers of the first
dimensions are kept beside this file, as `scipy_directions` made them. A test compares the two.
"""

from __future__ import annotations

from functools import lru_cache
from pathlib import Path

import numpy as np

BITS = 30
INDEX_BITS = 18
"""A sequence has at most 2 to this power of points."""
MOST_DIMENSIONS = 21201
KEPT_DIMENSIONS = 1024


@lru_cache(maxsize=2)
def directions(dimensions: int, bits: int = INDEX_BITS) -> np.ndarray:
    """The direction numbers of the first 2^bits points, with a row for each dimension.

    Point i is the XOR of the columns that the bits of i select.
    """
    if dimensions > KEPT_DIMENSIONS:
        return scipy_directions(dimensions, bits)
    with np.load(Path(__file__).with_name("sobol_directions.npz")) as kept:
        return kept["directions"][:bits, :dimensions].T.copy()


def scipy_directions(dimensions: int, bits: int) -> np.ndarray:
    """The same numbers, read off the points of SciPy's unscrambled sequence."""
    from scipy.stats import qmc

    sobol, columns = qmc.Sobol(dimensions, scramble=False, bits=BITS), []
    sobol.random(1)
    for j in range(1, bits + 1):
        # It counts in Gray code, in which point 2^j − 1 has one bit set.
        if skipped := 2**j - 1 - sobol.num_generated:
            sobol.fast_forward(skipped)
        columns.append(sobol.random(1)[0])
    return (np.array(columns).T * 2**BITS).astype(np.uint32)


class Sobol:
    """One sequence of `size` points, under a random linear scramble and digital shift."""

    def __init__(
        self, dimensions: int, rng: np.random.Generator, size: int = 1 << INDEX_BITS
    ) -> None:
        plain = directions(dimensions, max(1, (size - 1).bit_length()))
        self._directions = np.zeros_like(plain)
        for bit in range(BITS - INDEX_BITS, BITS):
            column = rng.integers(1 << bit, 2 << bit, (dimensions, 1), dtype=np.uint32)
            self._directions ^= (plain >> bit & 1) * column
        self._shift = rng.integers(1 << BITS, size=dimensions, dtype=np.uint32)

    def points(self, start: int, count: int) -> np.ndarray:
        """A row for each dimension. `start` is a multiple of a power of two of `count` or more."""
        cells = np.empty((len(self._shift), count), dtype=np.uint32)
        bits = [j for j in range(INDEX_BITS) if start >> j & 1]
        cells[:, 0] = self._shift ^ np.bitwise_xor.reduce(self._directions[:, bits], axis=1)
        for j in range((count - 1).bit_length()):
            block = cells[:, 1 << j : 2 << j]
            np.bitwise_xor(cells[:, : block.shape[1]], self._directions[:, j, None], out=block)
        # The middle of a cell is never 0, whose normal score is infinite.
        return (cells + 0.5) * 2.0**-BITS
