"""Notional surveillance records and inventory for three missiles.

Each unit has a hidden frailty for each failure mode, and the mode has failed once its true
reliability is below that. A year's deliveries are one lot, and two of the lots are bad.
The air-to-air missile is torn down when tested, so each serial is seen once. The strike missile is
tested every few years, and goes back to store if it passes or needs only a new actuator. The new
design has few tests.
"""

import csv
import datetime as dt
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from relcore.streams import stream

TODAY = dt.date(2026, 12, 31)
FIRST_TEST = dt.date(2008, 1, 1)
YEAR = 365.25
CLIMATES = {"Temperate": 0.5, "Desert": 0.3, "Coastal": 0.2}
HARSHNESS = {"Temperate": 0.0, "Desert": 0.2, "Coastal": 0.55}
BAD_LOTS = {"KA-2016": 2.8, "HS-2014": 1.5}
REPAIRABLE = "Actuator"
RECORDS = [
    "product", "type", "serial", "delivery_date", "test_date", "inspection_date", "result",
    "captive_hours", "storage_sites", "climate", "lot", "mode",
]  # fmt: skip
INVENTORY = [
    "product", "serial", "delivery_date", "quantity", "captive_hours", "storage_sites", "climate",
    "unit_cost", "lot",
]  # fmt: skip


@dataclass(frozen=True)
class Unit:
    serial: str
    delivered: dt.date
    hours_a_year: float
    sites: int
    climate: str
    frailty: dict[str, float]
    renewed: dict[str, dt.date]

    def age(self, day: dt.date) -> float:
        return (day - self.delivered).days / YEAR

    def hours(self, day: dt.date) -> int:
        return round(self.hours_a_year * self.age(day))

    def stress(self, day: dt.date) -> float:
        return 0.0028 * self.hours(day) + 0.16 * (self.sites - 2) + HARSHNESS[self.climate]


@dataclass(frozen=True)
class Missile:
    name: str
    prefix: str
    first_year: int
    last_year: int
    unit_cost: int
    modes: Mapping[str, Callable[[float, float], float]]

    def lot(self, delivered: dt.date) -> str:
        return f"{self.prefix}-{delivered.year}"

    def failed_modes(self, unit: Unit, day: dt.date) -> list[str]:
        lot = self.lot(unit.delivered)
        quality = BAD_LOTS.get(lot, stream(7, "example", "storage", lot).normal(0, 0.2))
        return [
            mode
            for mode, reliability in self.modes.items()
            if unit.frailty[mode]
            > reliability(
                (day - unit.renewed.get(mode, unit.delivered)).days / YEAR,
                unit.stress(day) + quality * (mode == "Motor" or lot not in BAD_LOTS),
            )
        ]

    def unit(self, rng: np.random.Generator, number: int, delivered: dt.date) -> Unit:
        return Unit(
            serial=f"{self.prefix}{delivered:%y}-{number:04}",
            delivered=delivered,
            hours_a_year=float(rng.gamma(2.2, 4.0)),
            sites=int(1 + rng.binomial(5, 0.28)),
            climate=str(rng.choice(list(CLIMATES), p=list(CLIMATES.values()))),
            frailty={mode: float(rng.random()) for mode in self.modes},
            renewed={},
        )

    def deliveries(self, rng: np.random.Generator, count: int) -> list[dt.date]:
        """Units are accepted twice a year."""
        years = rng.integers(self.first_year, self.last_year + 1, count)
        return sorted(dt.date(int(year), int(rng.choice([3, 9])), 15) for year in years)

    def record(self, rng: np.random.Generator, unit: Unit, day: dt.date) -> list[object]:
        failed = self.failed_modes(unit, day)
        block = (
            "Block I" if 2 * unit.delivered.year <= self.first_year + self.last_year else "Block II"
        )
        # A few old cards carry only the day of the inspection.
        carded = day.year < 2012 and rng.random() < 0.2
        inspected = day if carded else day - dt.timedelta(days=int(rng.integers(1, 15)))
        return [
            self.name, block, unit.serial, unit.delivered, "" if carded else day, inspected,
            "Fail" if failed else "Pass", unit.hours(day), unit.sites, unit.climate,
            self.lot(unit.delivered), "; ".join(failed),
        ]  # fmt: skip


def _logistic(start: float, slope: float) -> Callable[[float, float], float]:
    return lambda age, stress: 1 / (1 + np.exp(-(start - slope * age - stress)))


def _weibull(scale: float, shape: float) -> Callable[[float, float], float]:
    return lambda age, stress: float(np.exp(-((age / scale) ** shape) * np.exp(stress)))


def _air_to_air(better: float) -> Mapping[str, Callable[[float, float], float]]:
    return {"Motor": _logistic(6.4 + better, 0.18), "Seeker": _logistic(5.3 + better, 0.01)}


AIR_TO_AIR = Missile("Kestrel air-to-air", "KA", 2002, 2021, 310_000, _air_to_air(0.0))
STRIKE = Missile(
    "Harrow strike", "HS", 2007, 2020, 640_000,
    {"Motor": _weibull(50, 2.6), REPAIRABLE: _weibull(260, 1.3)},
)  # fmt: skip
NEW_DESIGN = Missile("Kestrel ER", "KE", 2021, 2026, 420_000, _air_to_air(0.3))


def _day_between(rng: np.random.Generator, first: dt.date, last: dt.date) -> dt.date:
    return first + dt.timedelta(days=int(rng.integers((last - first).days + 1)))


def _torn_down(rng: np.random.Generator, missile: Missile, count: int) -> Iterator[list[object]]:
    for number, delivered in enumerate(missile.deliveries(rng, count), 1):
        first = max(delivered + dt.timedelta(days=90), FIRST_TEST)
        day = _day_between(rng, first, TODAY)
        yield missile.record(rng, missile.unit(rng, number, delivered), day)


def _lots(
    rng: np.random.Generator, missile: Missile, since: int, size: int
) -> Iterator[list[object]]:
    for year in range(since, missile.last_year + 1):
        for climate, share in CLIMATES.items():
            delivered = dt.date(year, int(rng.choice([3, 9])), 15)
            hours = round((TODAY - delivered).days / YEAR * rng.uniform(6, 11.5))
            quantity, sites = int(rng.poisson(size * share)), int(rng.integers(2, 4))
            facts = [hours, sites, climate, missile.unit_cost, missile.lot(delivered)]
            yield [missile.name, "", delivered, quantity, *facts]


def _retested(
    rng: np.random.Generator, count: int
) -> tuple[list[list[object]], list[list[object]]]:
    records, stock = [], []
    for number, delivered in enumerate(STRIKE.deliveries(rng, count), 1):
        unit, day, sound = STRIKE.unit(rng, number, delivered), delivered, True
        while sound and (day := day + dt.timedelta(days=int(rng.integers(1100, 1800)))) <= TODAY:
            records.append(STRIKE.record(rng, unit, day))
            failed = STRIKE.failed_modes(unit, day)
            sound = not failed
            if failed == [REPAIRABLE] and day + dt.timedelta(days=1800) <= TODAY:
                unit.renewed[REPAIRABLE], unit.frailty[REPAIRABLE], sound = day, rng.random(), True
        if sound:
            facts = [unit.hours(TODAY), unit.sites, unit.climate, STRIKE.unit_cost]
            stock.append([STRIKE.name, unit.serial, delivered, 1, *facts, STRIKE.lot(delivered)])
    return records, stock


def _write(path: Path, header: list[str], rows: list[list[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


def write(folder: Path) -> None:
    rng = stream(7, "example", "storage")
    records, stock = _retested(rng, 700)
    records += [*_torn_down(rng, AIR_TO_AIR, 2400), *_torn_down(rng, NEW_DESIGN, 180)]
    records.sort(key=lambda row: (row[5], row[2]))
    lots = [*_lots(rng, AIR_TO_AIR, 2009, 150), *_lots(rng, NEW_DESIGN, 2021, 130)]
    _write(folder / "records.csv", RECORDS, records)
    _write(folder / "inventory.csv", INVENTORY, [*lots, *stock])
