"""Which failure mode limits life, and what refurbishing it would buy."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from relcore.storage.maths.crossing import Crossing
from relcore.storage.maths.curves import ReliabilityCurve


def hazard_shares(curve: ReliabilityCurve, age: float) -> dict[str, np.ndarray]:
    """Return each mode's share of a typical unit's cumulative hazard, ln Rₘ ÷ Σ ln R, by draw."""
    unit, hazards = curve.typical.at(age), {}
    for mode, fit in curve.fits.items():
        sound = ReliabilityCurve.single(fit, curve.typical).of(unit, 2000)[:][0]
        hazards[mode] = -np.log(np.clip(sound, 1e-300, 1 - 1e-15))
    return {mode: hazard / sum(hazards.values()) for mode, hazard in hazards.items()}


@dataclass(frozen=True)
class Refurbishment:
    """The renewal of some modes in a typical unit, against replacing it at the end of its life."""

    modes: tuple[str, ...]
    age: float
    cost: float
    life: Crossing
    """The age at which the refurbished unit falls below the requirement."""
    gained: Crossing
    saving: Crossing | None
    """For one unit. It is absent if the unit has no price, or no end to its life."""
    late: bool
    """The unit is below the requirement before the work is due."""


def refurbish(
    curve: ReliabilityCurve,
    work: Mapping[str, tuple[float, float]],
    life: np.ndarray,
    *,
    requirement: float,
    limit: float,
    unit_cost: float | None,
    interval: float,
) -> Refurbishment:
    """Value `work`, which gives the age and cost at which each of some modes starts afresh.

    With a life L before and L′ after, and the last of the work at age a, the time gained is
    G = L′ − max(L, a). Replacement at a price P buys time at P ÷ L, so the saving is
    G P ÷ L − cost. `life` holds draws of L, and no life is sought beyond `limit`.
    """
    ages = {mode: age for mode, (age, _) in work.items()}
    due, cost = max(ages.values()), sum(price for _, price in work.values())
    after = curve.crossing_ages(requirement, limit, ages)
    gained = np.maximum(np.minimum(after, limit) - np.clip(life, due, max(limit, due)), 0)
    usual, saving = Crossing.of(life, interval).middle, None
    if unit_cost is not None and 0 < usual < np.inf:
        saving = Crossing.of(gained * unit_cost / np.maximum(life, usual / 10) - cost, interval)
    return Refurbishment(
        tuple(work),
        due,
        cost,
        Crossing.of(after, interval),
        Crossing.of(gained, interval),
        saving,
        late=usual < due,
    )
