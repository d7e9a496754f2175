"""A ceiling on what the undecided activities can add, linear in which of them are chosen.

Three steps, each an inequality that holds for every plan below the node:

1. A source's factor in R is linear or convex in v, the share of its missed faults that further
   activities expose. So it lies under its chord, and the chord's logarithm under a tangent.
2. v = 1 − exp(−Σ aⱼxⱼ), with a = −log(1 − q), lies under its tangent at any depth s. As x is 0
   or 1, an activity deeper than s needs credit only for what it exposes alone. That keeps the
   bound finite where q is 1.
3. For ∫R, exp(log R) lies under its chord between the node's value and its ceiling at each time.

Any tangent points give a true bound. A few steps towards the relaxed optimum give a tight one.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from relcore.growth.maths.planning.goals import EfficacyMatrix, PlanObjective

_DEEPEST = 6.0
_STEPS = 4


@dataclass(frozen=True)
class ScoreBound:
    """The best score within the room, and how it falls as the choice is narrowed."""

    score: np.ndarray
    price: np.ndarray
    """The score lost for each unit of room taken away."""
    surplus: np.ndarray
    """By activity: if positive, the score lost by leaving it out; if negative, by taking it."""
    relaxed: np.ndarray
    """The fractional plan at which the tangents touch."""
    gain: np.ndarray
    with_all: np.ndarray
    """The score with every undecided activity, whatever the room."""


def _price(gain: np.ndarray, size: np.ndarray, room: np.ndarray) -> np.ndarray:
    """Gain per unit size of the first activity that does not fit, taking the best first."""
    ratio = gain / size
    order = np.argsort(-ratio, axis=0, kind="stable")
    sizes = np.take_along_axis(np.broadcast_to(size, gain.shape), order, axis=0)
    over = np.cumsum(sizes, axis=0) > room
    return (np.take_along_axis(ratio, order, axis=0) * over).max(axis=0)


def _knapsack(gain: np.ndarray, size: np.ndarray, room: np.ndarray) -> tuple[np.ndarray, ...]:
    price = _price(gain, size, room)
    surplus = gain - price * size
    return price * room + np.maximum(surplus, 0).sum(axis=0), price, surplus


def _tangent(cover: EfficacyMatrix, depth: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Step 2's line: its height by source, its slope by entry, and each entry's depth as cut."""
    missed = np.exp(-depth)
    cut = np.minimum(depth[cover.source], cover.depth[:, None])
    at_entry = missed[cover.source]
    slope = at_entry * cut
    at_entry -= cover.missed[:, None]
    slope += np.maximum(at_entry, 0, out=at_entry)
    return 1 - missed * (1 + depth), slope, cut


def _step(
    plan: np.ndarray, gain: np.ndarray, bend: np.ndarray, size: np.ndarray, room: np.ndarray
) -> np.ndarray:
    """One Newton step on each activity alone, at the price that just fills the room."""
    reach = np.where(gain > 0, 1 / np.maximum(bend, 1e-3 * gain + 1e-200), 0)
    start, fall = plan + reach * gain, reach * size
    price = (gain * plan).sum(axis=0) / np.maximum((size * plan).sum(axis=0), 1e-12)
    low, high = np.zeros_like(price), (start / np.maximum(fall, 1e-200) * (gain > 0)).max(axis=0)
    for _ in range(5):
        moved = start - price * fall
        excess = (size * np.clip(moved, 0, 1)).sum(axis=0) - room
        low, high = np.where(excess > 0, price, low), np.where(excess > 0, high, price)
        rate = (size * fall * ((moved > 0) & (moved < 1))).sum(axis=0)
        newton = price + excess / np.maximum(rate, 1e-100)
        price = np.where((newton >= low) & (newton <= high), newton, (low + high) / 2)
    return np.clip(start - price * fall, 0, 1) * (gain > 0)


def ceiling(
    goal: PlanObjective,
    cover: EfficacyMatrix,
    taken: np.ndarray,
    free: np.ndarray,
    relaxed: np.ndarray,
    size: np.ndarray,
    room: np.ndarray,
) -> ScoreBound:
    """Bound each node: `taken`, with any of `free` whose sizes add up to at most `room`."""
    relaxed = relaxed * free
    miss, least = cover.miss(taken), cover.miss(free)
    now, best = goal.factors(miss), goal.factors(miss * least)
    rise = (best - now) / np.maximum(1 - least, 1e-12)[:, None, :]
    depth = cover.by_source @ (np.minimum(cover.depth, 3)[:, None] * relaxed[cover.activity])
    depth = np.minimum(depth, _DEEPEST)
    touch = np.maximum(now + rise * -np.expm1(-depth)[:, None, :], 0.01 * best)
    level = (np.log(touch) + now / touch - 1).sum(axis=0)
    worth = rise / touch

    if goal.at_one_time:
        weight = worth[:, 0]
    else:
        weight = np.einsum("ikb,kb->ib", worth, goal.weights[:, None] * touch.prod(axis=0))
    at_entry = weight[cover.source]
    height, slope, cut = _tangent(cover, depth)
    for _ in range(_STEPS):
        pull = at_entry * slope
        gain = (cover.by_activity @ pull) * free
        pull *= cut
        relaxed = _step(relaxed, gain, cover.by_activity @ pull, size, room)
        cut = np.maximum(cut, np.minimum(cover.depth, 0.3)[:, None])
        cut *= relaxed[cover.activity]
        height, slope, cut = _tangent(cover, np.minimum(cover.by_source @ cut, _DEEPEST))

    base = level + np.einsum("ikb,ib->kb", worth, height)
    if goal.at_one_time:
        base, gain = base[0], (cover.by_activity @ (at_entry * slope)) * free
    else:
        gains = np.zeros((len(free), *base.shape))
        for j in np.flatnonzero(free.any(axis=1)):
            entries = cover.activity == j
            gains[j] = np.einsum("eb,ekb->kb", slope[entries], worth[cover.source[entries]])
        gains *= free[:, None, :]
        top = np.exp(np.minimum(base + _knapsack(gains, size[:, None, :], room)[0], 0))
        base, gain = _chord(goal, now.prod(axis=0), np.minimum(top, best.prod(axis=0)), base, gains)
    added, price, surplus = _knapsack(gain, size, room)
    return ScoreBound(base + added, price, surplus, relaxed, gain, goal.score(miss * least))


def _chord(
    goal: PlanObjective, low: np.ndarray, high: np.ndarray, base: np.ndarray, gains: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Step 3: join the lines for log R at each time into one line for ∫R."""
    low = np.maximum(low, 1e-300)
    span = np.maximum(np.log(np.maximum(high, low) / low), 1e-12)
    shares = goal.weights[:, None] / goal.weights.sum()
    slope = shares * low * np.expm1(span) / span
    joined = (shares * low + slope * (base - np.log(low))).sum(axis=0)
    return joined, np.einsum("jkb,kb->jb", gains, slope)
