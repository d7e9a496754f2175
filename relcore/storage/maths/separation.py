"""Separation, found by linear programme: terms along which the likelihood rises for ever."""

import numpy as np
from scipy.optimize import linprog

TOLERANCE = 1e-7
ROWS_ADDED = 200


def separating_columns(matrix: np.ndarray, tested: np.ndarray, failed: np.ndarray) -> list[int]:
    """Return the columns, other than the intercept, whose coefficients would be infinite.

    A direction d separates if x·d ≥ 0 for every pass and x·d ≤ 0 for every failure, and not all
    are zero (Albert and Anderson). The rows that one direction explains are set aside, and the
    search is repeated, so that each cause is named.
    """
    signed = np.vstack([matrix[failed < tested], -matrix[failed > 0]])
    columns: set[int] = set()
    while len(signed) and (direction := _sparsest_direction(signed)) is not None:
        explained = signed @ direction > 10 * TOLERANCE
        if not explained.any():
            break
        columns.update(np.flatnonzero(np.abs(direction) > 1e-6).tolist())
        signed = signed[~explained]
    return sorted(columns - {0})


def _sparsest_direction(signed: np.ndarray) -> np.ndarray | None:
    """Solved on a few rows, adding those that the answer breaks, so that size costs little."""
    size = signed.shape[1]
    cost = np.tile(np.r_[0.0, np.ones(size - 1)], 2)
    total = signed.sum(axis=0)
    active = np.zeros(len(signed), dtype=bool)
    active[:: max(len(signed) // ROWS_ADDED, 1)] = True
    while True:
        rows = np.vstack([signed[active], total])
        least = np.r_[np.zeros(active.sum()), 1.0]
        found = linprog(cost, A_ub=np.hstack([-rows, rows]), b_ub=-least)
        if found.status != 0:
            return None
        direction = found.x[:size] - found.x[size:]
        direction /= np.abs(direction).max()
        margins = signed @ direction
        broken = np.flatnonzero(margins < -TOLERANCE)
        if not len(broken):
            return direction
        broken = broken[~active[broken]]
        if not len(broken):
            return None
        active[broken[np.argsort(margins[broken], kind="stable")[:ROWS_ADDED]]] = True
