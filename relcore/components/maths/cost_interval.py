"""The interval of the cost per hour, for the whole fleet and for groups of its parts."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from relcore.components.maths.counts import Array, widen
from relcore.components.maths.model import FleetModel
from relcore.components.maths.simulation import rate_total


def per_hour_draws(model: FleetModel, draws: int, rng: np.random.Generator) -> Array:
    """Draw Σ quantity × cost × rate, with each rate from its posterior and a shared factor."""
    estimate = model.estimate
    shared = estimate.level_variance(0) + estimate.common_variance(model.weights)
    return rate_total(model.terms.ravel(), _shapes(model).ravel(), shared, draws, rng)


def group_intervals(
    model: FleetModel, codes: NDArray[np.intp], level: float, rngs: Iterable[np.random.Generator]
) -> Array:
    """Give the central interval of the same sum over each group, as groups by two."""
    estimate, terms, shape = model.estimate, model.terms, _shapes(model)
    members = np.split(np.argsort(codes, kind="stable"), np.bincount(codes).cumsum()[:-1])
    draws, ends = int(np.clip(100_000 // len(members), 1000, 10_000)), []
    everywhere = estimate.level_variance(0) + estimate.residual_variance
    loadings = estimate.loadings(model.weights)
    for parts, rng in zip(members, rngs, strict=True):
        own, shared = terms[:, parts].ravel(), everywhere
        if estimate.pool and own.any():
            shared += estimate.pool.variance(loadings[parts] / own.sum(), parts)
        ends.append(central(rate_total(own, shape[:, parts].ravel(), shared, draws, rng), level))
    return np.array(ends)


def central(draws: Array, level: float) -> tuple[float, float]:
    """Give the ends of the interval that holds the middle `level` of the draws."""
    low, high = np.quantile(draws, [(1 - level) / 2, (1 + level) / 2])
    return float(low), float(high)


def _shapes(model: FleetModel) -> Array:
    """The gamma shape of each term, with the doubt about a cost that was learned from invoices."""
    return widen(model.estimate.posterior.alpha, model.ledger.cost_doubt)
