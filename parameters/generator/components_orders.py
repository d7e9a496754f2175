"""The notional fleet's aircraft, and the removals that follow one position through its life."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

QUARTERS = pd.period_range("2024Q1", "2026Q4", freq="Q")
LOTS = ("early", "upgraded")
HOURS = np.array(
    [
        [5210, 5480, 5390, 5120, 5060, 5240, 4980, 4610, 4420, 4350, 4120, 3840],
        [0, 0, 0, 420, 910, 1480, 1960, 2350, 2870, 3460, 3910, 4380],
    ]
).T
EARLY, UPGRADED = 76, 64
BASES = ("Northfield", "Eastmoor", "Saltpan", "Westhaven")
FIRST_DAY = QUARTERS[0].start_time
EDGES = np.append(0, (QUARTERS.end_time - FIRST_DAY).days + 1)
"""The days from the first to each quarter's start, and to the last one's end."""


@dataclass(frozen=True)
class Aircraft:
    names: np.ndarray
    lot: np.ndarray
    base: np.ndarray
    hours: np.ndarray
    """As quarters by aircraft."""
    clock: np.ndarray
    """Each one's hours since delivery, at each of `EDGES`."""

    def day_at(self, aircraft: int, hours: float) -> int:
        return min(int(np.interp(hours, self.clock[:, aircraft], EDGES)), EDGES[-1] - 1)

    def flying(self) -> pd.DataFrame:
        quarter, aircraft = np.nonzero(self.hours)
        return pd.DataFrame(
            {
                "period": QUARTERS.strftime("%Y-Q%q")[quarter],
                "aircraft": self.names[aircraft],
                "base": self.base[aircraft],
                "lot": np.array(LOTS)[self.lot[aircraft]],
                "hours": self.hours[quarter, aircraft],
            }
        )


def aircraft(rng: np.random.Generator) -> Aircraft:
    """The early lot has flown for years. The upgraded one is delivered as its hours grow."""
    size = EARLY + UPGRADED
    lot = (np.arange(size) >= EARLY).astype(int)
    delivered = EARLY + np.round(UPGRADED * HOURS[:, 1] / HOURS[-1, 1])
    busy = rng.lognormal(0, 0.15, size) * rng.lognormal(0, 0.15, (len(QUARTERS), size))
    busy *= np.arange(size) < delivered[:, None]
    hours = np.zeros(busy.shape, int)
    for quarter, which in zip(*np.nonzero(HOURS), strict=True):
        shares = busy[quarter] * (lot == which)
        running = np.round(HOURS[quarter, which] * shares.cumsum() / shares.sum())
        hours[quarter] += np.diff(running, prepend=0).astype(int)
    before = np.where(lot == 0, rng.integers(300, 1500, size), 0)
    names = np.array([f"NF-{101 + number}" for number in range(size)])
    base = np.array(BASES)[np.arange(size) % len(BASES)]
    return Aircraft(names, lot, base, hours, np.vstack([before, hours]).cumsum(axis=0))


def renewals(
    fleet: Aircraft,
    part: str,
    quantity: int,
    life: tuple[float, float, float],
    rng: np.random.Generator,
) -> tuple[list[dict], list[dict]]:
    """A part's removals, and its units still fitted at the end of each of the last two quarters.

    `life` is a Weibull shape and scale, and the age at which a unit is removed on schedule.
    """
    shape, scale, limit = life
    removals, installed = [], []
    for number in np.repeat(np.arange(len(fleet.names)), quantity):
        clock, fitted_at = fleet.clock[:, number], 0.0
        while fitted_at <= clock[-1]:
            age = min(max(round(scale * rng.weibull(shape), 1), 0.1), limit)
            ends = fitted_at + age
            row = {"part": part, "aircraft": number}
            if clock[0] < ends <= clock[-1]:
                day = fleet.day_at(number, ends - 1e-6)
                removals.append(row | {"day": day, "age": age, "scheduled": age == limit})
            installed += [
                row | {"quarter": quarter, "age": round(clock[quarter] - fitted_at, 1)}
                for quarter in (-2, -1)
                if clock[quarter] and fitted_at <= clock[quarter] < ends
            ]
            fitted_at = ends
    return removals, installed


def changeover(
    fleet: Aircraft, mtbf: dict[str, float], start: str, rng: np.random.Generator
) -> list[dict]:
    """From `start`, an old part that fails gives way to the new one, which new aircraft have."""
    (old, new), first, removals = mtbf, (pd.Timestamp(start) - FIRST_DAY).days, []
    for number, clock in enumerate(fleet.clock.T):
        delivered = EDGES[np.flatnonzero(fleet.hours[:, number])[0]]
        part, hours = new if delivered > first else old, clock[0]
        while (hours := hours + rng.exponential(mtbf[part])) < clock[-1]:
            day = fleet.day_at(number, hours)
            put_on = new if day >= first else old
            removals.append({"part": part, "aircraft": number, "day": day, "part_on": put_on})
            part = put_on
    return removals
