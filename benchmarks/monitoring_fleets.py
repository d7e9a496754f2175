"""Notional fleets with known faults, for the benchmark and the tests of monitoring."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from scipy import stats

from relcore import monitoring, read_assessment
from relcore.monitoring.reporting.result import MonitoringResult

SUBSYSTEMS = 8
PART, AIRCRAFT, SUBSYSTEM, BASE, SERIAL = "P0", "N3", "S2", "Base 1", "ROGUE"


@dataclass(frozen=True)
class World:
    """How a fleet departs from steady Poisson removals. Each figure is a spread or an amplitude."""

    fleet_season: float = 0.0
    subsystem_season: float = 0.0
    part_season: float = 0.0
    swings: float = 0.0
    drift: float = 0.0
    between_aircraft: float = 0.0
    batch: float = 1.0
    """The mean number of units in a work order."""


def simulate(
    seed: int,
    world: World = World(),
    *,
    faults: bool = False,
    aircraft: int = 30,
    parts: int = 80,
    months: int = 36,
    orders: int = 6_700,
) -> dict[str, pd.DataFrame]:
    """The tables `parts`, `flying` and `removals`, up to December 2026.

    With `faults`, `PART`, whose usual count in three months is 20, runs at three times its rate in
    the last three; `AIRCRAFT` at five times in `SUBSYSTEM`; `BASE` at 1.8 times; and `SERIAL` is
    removed seven times, at ordinary ages, from a part drawn at random.
    """
    rng = np.random.default_rng(seed)
    periods = pd.period_range(end="2026-12", periods=months, freq="M")
    subsystem, base = np.arange(parts) % SUBSYSTEMS, np.arange(aircraft) * 3 // aircraft
    angle = 2 * np.pi * np.arange(months)[:, None] / 12

    def season(amplitude: float, size: int) -> np.ndarray:
        return 1 + amplitude * np.sin(angle + rng.uniform(0, 2 * np.pi, size))

    hours = rng.uniform(150, 300, aircraft) * rng.uniform(0.8, 1.2, (months, aircraft))
    hours = (hours * season(world.fleet_season / 2, 1)).round(1)
    rate = rng.lognormal(0, 0.9, parts)
    rate *= orders / (rate.sum() * hours.sum())
    rate[0] = 20 / hours[-3:].sum()
    in_time = rate * season(world.fleet_season, 1) * season(world.part_season, parts)
    in_time *= season(world.subsystem_season, SUBSYSTEMS)[:, subsystem]
    in_time *= rng.lognormal(0, world.swings, in_time.shape)
    in_time *= rng.lognormal(0, world.drift, in_time.shape).cumprod(axis=0)
    by_aircraft = rng.lognormal(0, world.between_aircraft, (aircraft, SUBSYSTEMS))
    by_aircraft *= rng.lognormal(0, world.between_aircraft / 2, (aircraft, 1))
    if faults:
        in_time[:, 0] *= 20 / (in_time[-3:, 0] @ hours[-3:].sum(axis=1))
        in_time[-3:, 0] *= 3
        by_aircraft[3, 2] *= 5
        by_aircraft[base == 1] *= 1.8
        by_aircraft[:, 0] /= np.average(by_aircraft[:, 0], weights=hours.sum(axis=0))

    drawn = []
    for month in range(months):
        for group in range(SUBSYSTEMS):
            flown, own = hours[month] * by_aircraft[:, group], in_time[month, subsystem == group]
            size = rng.poisson(flown.sum() * own.sum() / world.batch)
            part = rng.choice(np.flatnonzero(subsystem == group), size, p=own / own.sum())
            tail = rng.choice(aircraft, size, p=flown / flown.sum())
            drawn.append(np.column_stack([np.full(size, month), part, tail]))
    month, part, tail = np.concatenate(drawn).T
    # Each part's pool has twice as many serials as it has removals, and at least the fleet's fit.
    pool = np.maximum(2 * np.bincount(part, minlength=parts), aircraft)
    serial = np.char.add("SN", rng.integers(pool[part]).astype(str)).astype(object)
    if faults:
        host = rng.choice(np.flatnonzero(np.bincount(part) >= 7))
        serial[rng.choice(np.flatnonzero(part == host), 7, replace=False)] = SERIAL

    names, tails, bases = (
        np.array([f"{prefix}{number}" for number in range(size)], object)
        for prefix, size in (("P", parts), ("N", aircraft), ("Base ", 3))
    )
    days = rng.integers(periods.days_in_month[month])
    log = {
        "work_order": np.arange(len(part)) + 1,
        "part": names[part],
        "date": periods.start_time.to_numpy("datetime64[D]")[month] + days.astype("timedelta64[D]"),
        "aircraft": tails[tail],
        "base": bases[base[tail]],
        "serial": serial,
        "age": rng.exponential(1 / rate[part]).round(1),
        "quantity": rng.geometric(1 / world.batch, len(part)),
        "reason": rng.choice(["failed", "no fault found"], len(part), p=[0.85, 0.15]),
        "scheduled": "no",
    }
    listed = {
        "part": names,
        "category": [f"S{group}" for group in subsystem],
        "mtbf_estimate": (1 / rate).round(),
        "cost": rng.lognormal(8.5, 1, parts).round(),
        "turnaround_days": 45,
    }
    flying = {
        "period": np.repeat(periods.astype(str), aircraft),
        "aircraft": np.tile(tails, months),
        "base": np.tile(bases[base], months),
        "hours": hours.ravel(),
    }
    tables = {"parts": listed, "flying": flying, "removals": log}
    return {name: pd.DataFrame(columns) for name, columns in tables.items()}


def write(folder: Path, tables: dict[str, pd.DataFrame], **changes: object) -> Path:
    """Write the tables and their parameter file, and return its path."""
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    settings = {"program": "P", "period": "2026-12", "components": {}, "monitoring": {}}
    for name in tables:
        section = "monitoring" if name in ("actions", "guarantees") else "components"
        settings[section][name] = f"{name}.csv"
    for key, value in changes.items():
        settings[key] = settings.get(key, {}) | value if isinstance(value, dict) else value
    (folder / "a.yml").write_text(yaml.safe_dump(settings))
    return folder / "a.yml"


def assessed(tables: dict[str, pd.DataFrame], **changes: object) -> MonitoringResult:
    with tempfile.TemporaryDirectory() as folder:
        return monitoring.assess(read_assessment(write(Path(folder), tables, **changes)))


def faults_found(result: MonitoringResult) -> dict[str, bool]:
    """Which of the faults that `simulate` plants the result names."""
    alerts, outliers = result.rows("alerts"), result.rows("outliers")
    named = set(zip(outliers["name"], outliers["category"], strict=True))
    return {
        "part": PART in set(alerts.loc[alerts["alert"], "name"]),
        "aircraft": (AIRCRAFT, SUBSYSTEM) in named,
        "base": (BASE, "All subsystems") in named,
        "serial": SERIAL in set(outliers["name"]),
    }


def _misjudged(seed: int, world: World) -> tuple[dict[str, pd.DataFrame], pd.Series]:
    """A fleet whose estimates are out by a factor with a spread of 50%, and its true rates."""
    tables = simulate(seed, world)
    tables["removals"] = tables["removals"][["part", "date", "quantity"]]
    parts = tables["parts"]
    rates = np.exp(world.swings**2 / 2) / parts.set_index("part")["mtbf_estimate"]
    parts["mtbf_estimate"] *= np.random.default_rng([seed, 1]).lognormal(0, 0.5, len(parts))
    return tables, rates


def fixes_judged(seed: int, world: World = World()) -> pd.DataFrame:
    """The verdicts, a year on, on fixes to the eight parts whose removals rose most in 2025.

    Every other fix halves the rate, and the rest do nothing. `plain_test` is whether a binomial
    test of 2026 against 2025, at 5%, would have said that it worked.
    """
    tables = _misjudged(seed, world)[0]
    log, flying = tables["removals"], tables["flying"]

    def by_year(log: pd.DataFrame) -> pd.DataFrame:
        return log.pivot_table("quantity", "part", log["date"].dt.year, "sum", fill_value=0)

    counts = by_year(log)
    rise = (counts[2025] - counts[2024]) / np.sqrt(counts[2025] + counts[2024])
    chosen = rise.nlargest(8).index
    factor = pd.Series(np.roll([1, 0.5] * 4, seed), chosen)
    kept = log["part"].map(factor).where(log["date"].dt.year == 2026).fillna(1)
    log = log[np.random.default_rng([seed, 2]).random(len(log)) < kept]
    actions = pd.DataFrame({"part": chosen, "date": "2026-01-01"})
    found = assessed(tables | {"removals": log, "actions": actions}).rows("actions")
    counts = by_year(log).loc[chosen]
    hours = flying.groupby(flying["period"].str[:4])["hours"].sum()
    share = hours["2026"] / (hours["2025"] + hours["2026"])
    plain = stats.binom.cdf(counts[2026], counts[2025] + counts[2026], share) < 0.05
    verdict = found.set_index("part")["verdict"][chosen]
    return pd.DataFrame({"factor": factor, "plain_test": plain, "verdict": verdict})


def savings_covered(seed: int, world: World = World()) -> float:
    """The share of the ten largest savings whose 80% range holds the true saving."""
    tables, rates = _misjudged(seed, world)
    top = assessed(tables).rows("opportunities").head(10).set_index("part")
    excess = (rates[top.index] - top["target_rate"] / 1000).clip(lower=0)
    truth = excess * top["yearly_exposure"] * top["removal_cost"]
    return truth.between(top["yearly_saving_low"], top["yearly_saving_high"]).mean()


def rotables(seed: int, shape: float, rogue_life: float = 1.0, parts: int = 80) -> pd.DataFrame:
    """The removals from 30 aircraft whose units are repaired, queue as spares, and go back on.

    Lives are Weibull of this shape, and the aircraft fly unequal hours. Each life of serial 0 of
    part 0 is multiplied by `rogue_life`. The log begins long after the fleet did.
    """
    rng, rows = np.random.default_rng(seed), []
    pace = rng.uniform(1_800, 3_600, 30)
    for part in range(parts):
        scale = rng.lognormal(np.log(4_000), 0.9) if part else 4_000
        fitted, spares = list(range(30)), list(range(30, 30 + rng.integers(2, 12)))
        ages = scale * rng.weibull(shape, 30)
        due = ages / pace - 3
        while due[tail := due.argmin()] < 3:
            if due[tail] > 0:
                rows.append((part, fitted[tail], ages[tail]))
            spares.append(fitted[tail])
            fitted[tail] = spares.pop(0)
            ages[tail] = scale * rng.weibull(shape) * (1 if part or fitted[tail] else rogue_life)
            due[tail] += ages[tail] / pace[tail]
    return pd.DataFrame(rows, columns=["part", "serial", "age"])
