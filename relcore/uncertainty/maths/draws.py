"""Standard normal draws from scrambled Sobol points, a chunk at a time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from relcore.streams import stream
from relcore.uncertainty.maths.scores import normal_scores
from relcore.uncertainty.maths.sobol import MOST_DIMENSIONS, Sobol


def normal_chunks(
    names: Sequence[str], extra: Sequence[str], *, seed: int, replicate: int, size: int, width: int
) -> Iterator[dict[str, np.ndarray]]:
    """One replicate's `size` samples of each draw, `width` (a power of two) at a time.

    The `extra` draws are pseudo-random, so that a rerun that needs them moves no other result.
    """
    path = ("uncertainty", str(replicate))
    names, extra = names[:MOST_DIMENSIONS], [*names[MOST_DIMENSIONS:], *extra]
    sobol = Sobol(len(names), stream(seed, *path), size)
    streams = {name: stream(seed, *path, name) for name in extra}
    for start in range(0, size, width):
        count = min(width, size - start)
        points = sobol.points(start, count)
        normals = dict(zip(names, map(normal_scores, points), strict=True))
        yield normals | {name: rng.standard_normal(count) for name, rng in streams.items()}
