"""The exact probability of failure of a block diagram, for use from Python."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relcore.uncertainty.maths.block_diagram import failure_logic
from relcore.uncertainty.maths.engine.build import build


def failure_probability(
    logic: str | Mapping[str, Any], probabilities: Mapping[str, ArrayLike]
) -> np.ndarray | float:
    """The exact probability that a block diagram fails, with repeated blocks counted once.

    `logic` is nested as in the parameter file. Each block's probability of failure is a number, or
    an array of samples. The logic becomes a binary decision diagram, in which each node has
    P = p × P(given the block failed) + (1 − p) × P(given it works); see docs/uncertainty.md.

    >>> two_of_three = {"k_of_n": {"k": 2, "of": ["A", "B", "C"]}}
    >>> round(failure_probability(two_of_three, {"A": 0.1, "B": 0.1, "C": 0.1}), 6)
    0.028
    >>> failure_probability({"parallel": ["A", "B"]}, {"A": [0.1, 0.2], "B": 0.5})
    array([0.05, 0.1 ])
    """
    gates = failure_logic(logic)
    if missing := [name for name in gates.events if name not in probabilities]:
        raise ValueError(f"No probability is given for {', '.join(missing)}.")
    p = np.array(np.broadcast_arrays(*(probabilities[name] for name in gates.events)), dtype=float)
    if not p.size or not np.all((p >= 0) & (p <= 1)):
        raise ValueError("Give each block one or more probabilities from 0 to 1.")
    result = build(gates).probability(p.reshape(len(p), -1)).reshape(p.shape[1:])
    return result if result.ndim else float(result)
