"""Scrambled Sobol points from SciPy's table of direction numbers.

`scipy.stats.qmc` makes the same points, but importing it takes as long as sampling a mid-sized
tree, and its layout would need transposing. The tests compare the two.
"""

from __future__ import annotations

from functools import lru_cache
from pathlib import Path

import numpy as np
import scipy

BITS = 30
INDEX_BITS = 18
"""A sequence has at most 2 to this power of points."""
MOST_DIMENSIONS = 21201
TABLE = Path(scipy.__file__).parent / "stats" / "_sobol_direction_numbers.npz"


@lru_cache(maxsize=2)
def directions(dimensions: int) -> np.ndarray:
    """A row for each dimension. Point i is the XOR of the columns that the bits of i select."""
    if not TABLE.is_file():
        return directions_from_points(dimensions)
    with np.load(TABLE) as table:
        polynomial = table["poly"][:dimensions].astype(np.int64)
        m = table["vinit"][:dimensions, :INDEX_BITS].astype(np.int64)
    degree = np.frexp(polynomial)[1] - 1
    for j in range(1, INDEX_BITS):
        new = m[np.arange(dimensions), j - degree]
        for k in range(1, j + 1):
            taken = (k <= degree) & (polynomial >> np.maximum(degree - k, 0) & 1)
            new ^= taken * (m[:, j - k] << k)
        m[:, j] = np.where(degree <= j, new, m[:, j])
    m[:1] = 1
    return (m << (BITS - 1 - np.arange(INDEX_BITS))).astype(np.uint32)


def directions_from_points(dimensions: int) -> np.ndarray:
    """The same by SciPy's public interface, which is slower, in case the table ever moves."""
    from scipy.stats import qmc

    sobol, columns = qmc.Sobol(dimensions, scramble=False, bits=BITS), []
    sobol.random(1)
    for j in range(1, INDEX_BITS + 1):
        # It counts in Gray code, in which point 2^j − 1 has one bit set.
        if skipped := 2**j - 1 - sobol.num_generated:
            sobol.fast_forward(skipped)
        columns.append(sobol.random(1)[0])
    return (np.array(columns).T * 2**BITS).astype(np.uint32)


class Sobol:
    """One sequence, under a random linear scramble and digital shift."""

    def __init__(self, dimensions: int, rng: np.random.Generator) -> None:
        plain = directions(dimensions)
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
