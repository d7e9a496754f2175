"""The 0/1 knapsack, by dynamic programming outward from the greedy answer (after Pisinger).

The best choice differs from the greedy one only in items whose value per weight is close to that
of the first item that did not fit. Those are tried in turn, nearest first, keeping only the
partial choices that could still win.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from relcore.components.maths.counts import Array

TOLERANCE = 1e-6
"""A gain below this share of the value that is left out is not pursued."""
MOST_STATES = 4000
MOST_STEPS = 3000


def pack(value: Array, weight: Array, capacity: float) -> tuple[NDArray[np.bool_], float]:
    """The items of most total value that fit, and how much more any other choice could hold."""
    chosen = weight == 0
    items = np.flatnonzero((weight > 0) & (weight <= capacity) & (value > 0))
    items = items[np.argsort(-value[items] / weight[items], kind="stable")]
    fit = int(np.searchsorted(np.cumsum(weight[items]), capacity, side="right"))
    chosen[items[:fit]] = True
    if fit == len(items):
        return chosen, 0.0
    room = capacity - weight[items[:fit]].sum()
    tolerance = TOLERANCE * value[~chosen].sum()
    swaps, gap = _best_swaps(value[items], weight[items], fit, room, tolerance)
    chosen[items[swaps]] ^= True
    return chosen, gap


def _fill(weight: Array, start: int, room: float) -> list[int]:
    """Go on down the list, taking whatever still fits."""
    taken: list[int] = []
    rest = np.arange(start, len(weight))
    while len(rest := rest[weight[rest] <= room]):
        count = int(np.searchsorted(np.cumsum(weight[rest]), room, side="right"))
        taken += rest[:count].tolist()
        room, rest = room - weight[rest[:count]].sum(), rest[count:]
    return taken


def _best_swaps(
    value: Array, weight: Array, fit: int, room: float, tolerance: float
) -> tuple[list[int], float]:
    critical = value[fit] / weight[fit]
    distance = np.abs(value / weight - critical)
    swaps = _fill(weight, fit, room)
    best, ceiling = float(value[swaps].sum()), critical * room
    # Swapping an item gives up distance × weight of the ceiling, so most can never pay.
    worthwhile = np.flatnonzero(ceiling - distance * weight > best + tolerance)
    order = worthwhile[np.argsort(distance[worthwhile], kind="stable")].tolist()

    used, gained = np.zeros(1), np.zeros(1)
    trail: list[tuple[int, NDArray[np.int32], int]] = []
    unexplored = 0.0
    for position, item in enumerate(order):
        if ceiling - distance[item] * weight[item] <= best + tolerance:
            continue
        sign, before = (-1 if item < fit else 1), len(used)
        used = np.concatenate([used, used + sign * weight[item]])
        gained = np.concatenate([gained, gained + sign * value[item]])
        winner = int(np.where(used <= room, gained, -np.inf).argmax())
        if used[winner] <= room and gained[winner] > best:
            best = float(gained[winner])
            swaps = _retrace([*trail, (item, np.array([winner], np.int32), before)])

        spare = room - used
        further = distance[order[position + 1]] if position + 1 < len(order) else critical
        bound = gained + critical * spare - min(further, critical) * np.abs(spare)
        kept = np.flatnonzero(bound > best + tolerance)
        kept = kept[np.lexsort((-gained[kept], used[kept]))]
        if len(kept):
            lighter = np.maximum.accumulate(gained[kept])
            kept = kept[np.append(True, lighter[1:] > lighter[:-1])]
        limit = MOST_STATES if len(trail) < MOST_STEPS else 0
        if len(kept) > limit:
            ranked = kept[np.argsort(-bound[kept], kind="stable")]
            kept, unexplored = ranked[:limit], max(unexplored, float(bound[ranked[limit]]))
        if not len(kept):
            break
        trail.append((item, kept.astype(np.int32), before))
        used, gained = used[kept], gained[kept]
    return swaps, max(unexplored - best, 0.0)


def _retrace(trail: list[tuple[int, NDArray[np.int32], int]]) -> list[int]:
    """Each step doubled the states, and those in the second half had swapped its item."""
    swaps, state = [], 0
    for item, kept, before in reversed(trail):
        swapped, state = divmod(int(kept[state]), before)
        if swapped:
            swaps.append(item)
    return swaps
