"""How a product's stock, and each of its lots, stands against the requirement."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relcore.storage.maths.assurance import Assurance, Criterion, assure
from relcore.storage.maths.curves import ReliabilityCurve
from relcore.storage.maths.forecast import expected_failures
from relcore.storage.maths.history import NO_LOT, StoredUnits
from relcore.storage.maths.lots import LotAction, LotScreening, lot_action
from relcore.storage.maths.sample_plan import Stratum

YEARS_AHEAD = np.r_[0:8, 8:20:2, 20:32:3, 32:51:6].astype(float)
"""The years at which a date is sought."""
AGE_BANDS = 6


@dataclass(frozen=True)
class GroupedStock:
    """Units in groups, with draws of each group's reliability in the years ahead."""

    stock: StoredUnits
    groups: np.ndarray
    """The group of each row of the stock, counted from 0."""
    failed: np.ndarray
    """Expected failed units, by group, year and draw."""
    years: np.ndarray
    ages_per_year: float

    @classmethod
    def of(
        cls,
        curve: ReliabilityCurve,
        stock: StoredUnits,
        years: np.ndarray,
        ages_per_year: float,
        most: int,
    ) -> GroupedStock:
        """Group the units by lot, and any of no known lot by age, from at most `most` draws."""
        edges = np.linspace(stock.age.min(), stock.age.max(), AGE_BANDS + 1)[1:-1]
        keys = np.digitize(stock.age, edges) - AGE_BANDS
        if stock.lot is not None:
            keys = np.where(stock.lot == NO_LOT, keys, stock.lot)
        groups = np.unique(keys, return_inverse=True)[1]
        failed = expected_failures(curve, stock, years * ages_per_year, most, groups)
        return cls(stock, groups, failed, years, ages_per_year)

    @cached_property
    def parts(self) -> list[StoredUnits]:
        """The units of each group."""
        return [self.stock.take(self.groups == group) for group in range(len(self.failed))]

    def sound(self, group: int | None = None) -> np.ndarray:
        """Return the reliability of one group, or of all, with years down and draws across."""
        if group is None:
            return np.clip(1 - self.failed.sum(axis=0) / self.stock.units, 0, 1)
        return np.clip(1 - self.failed[group] / self.parts[group].units, 0, 1)

    def assurance(self, criterion: Criterion, group: int | None = None) -> Assurance:
        """Judge one group, or all of the units together."""
        units = self.stock if group is None else self.parts[group]
        reach = (criterion.oldest - units.mean_age) / self.ages_per_year
        return assure(self.years, self.sound(group), criterion, reach)

    def strata(self, product: str, lots: list[LotStanding]) -> list[Stratum]:
        """Return the groups as a sample plan sees them, without the units known to have failed."""
        found = []
        for group, part in enumerate(self.parts):
            if not (usable := part.take(~part.known_failed)).units:
                continue
            lot = None if part.lot is None or part.lot[0] == NO_LOT else lots[part.lot[0]]
            now = np.minimum(self.sound(group)[0] * part.units / usable.units, 1)
            found.append(
                Stratum(
                    product=product,
                    lot=lot and lot.name,
                    ages=(float(usable.age.min()), float(usable.age.max())),
                    units=int(usable.units),
                    reliability=float(now.mean()),
                    doubt=float(now.std()),
                    action=lot and lot.action,
                    unit_cost=usable.mean_cost,
                )
            )
        return found


@dataclass(frozen=True)
class LotStanding:
    """One lot's answer."""

    name: str
    units: float
    """Zero for a lot that was tested and is not in the inventory."""
    age: float
    assurance: Assurance
    flagged: bool
    action: LotAction | None


def judge_lots(
    names: tuple[str, ...],
    stocked: GroupedStock | None,
    unstocked: GroupedStock | None,
    screening: LotScreening,
    criterion: Criterion,
) -> list[LotStanding]:
    """Return each lot's standing. Beside an inventory, a lot that it lacks needs no action."""
    found = {}
    for grouped in filter(None, (stocked, unstocked)):
        for group, part in enumerate(grouped.parts):
            if part.lot is None or (lot := int(part.lot[0])) == NO_LOT:
                continue
            standing, flagged = grouped.assurance(criterion, group), bool(screening.flagged[lot])
            action = lot_action(standing, flagged=flagged, tested=screening.tested[lot] > 0)
            # Units of no known lot may belong to it.
            listed = stocked and stocked.stock.lot is not None and NO_LOT not in stocked.stock.lot
            gone = grouped is unstocked and listed
            units = part.units if grouped is stocked else 0.0
            found[lot] = LotStanding(
                names[lot], units, part.mean_age, standing, flagged, None if gone else action
            )
    return [found[lot] for lot in range(len(names))]
