"""The notional fleet: its parts, twelve quarters of flying, and its work orders.

The estimates are optimistic, by an amount that differs between subsystems. Rates wander, and the
upgraded lot is better on the whole. The constants below name the faults that are planted. The files
whose names end in 2026-Q4 are that quarter's exports: they add the quarter, restate the one before,
and change some prices.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from parameters.generator import components_orders as orders
from parameters.generator.components_catalogue import CONSUMABLE, ITEMS, OVERHAUL, SUBSYSTEMS
from parameters.generator.components_orders import EDGES, FIRST_DAY, LOTS, QUARTERS, Aircraft

WORSENING = (
    "Wheel brake actuator",
    "Avionics cooling pump",
    "Main generator power supply",
    "Convergent nozzle liner",
    "Canopy latch seal",
)
MISJUDGED = ("Coolant loop flexible hose", "Wing fold limit switch")
NEW_PART = "Satellite terminal crypto module"
RETIRED_PART = "Beacon receiver memory module"

# Parts that are often removed: the estimate for a system, and each quarter's rate against it.
BUSY = {
    "Fuel transfer pressure transducer": (330, [1] * 11 + [3]),
    "Main gear position sensor": (350, [1] * 10 + [3, 3]),
    "Defog shut-off valve": (600, [2.2] * 6 + [1] * 6),
    "UHF radio data cable": (500, [1.8] * 12),
}
# Parts whose units' ages are tracked: a Weibull shape and scale, and any life limit.
TRACKED = {
    "Nose gear damper": (3.0, 900, np.inf),
    "Wheel brake seal": (2.6, 600, np.inf),
    "APU starter regulator": (3.4, 1100, np.inf),
    "Augmentor heat shield": (3.2, 2300, np.inf),
    "Helmet tracker interface card": (0.6, 1400, np.inf),
    "Oil supply filter element": (1.0, 900, 500),
    "Main fuel filter element": (1.0, 1200, np.inf),
    "Cabin air seal kit": (1.0, 1500, np.inf),
    "Canopy lift limit switch": (1.0, 2400, np.inf),
    "Strobe connector": (1.0, 2000, np.inf),
    "Fan thermocouple": (1.0, 3000, np.inf),
    "Gun drive bushing set": (1.0, 2600, np.inf),
}
CHANGED_PART, CHANGED_FROM, CHANGED_MTBF = "Inertial unit power supply", "2025-04-01", (450, 1800)
# Who is out of line, in which subsystem, and by what factor.
ROGUE_AIRCRAFT = ("NF-117", "Hydraulics", 8)
HOT_BASE = ("Saltpan", "Environmental control", 1.8)
ROGUE_SERIAL = ("Radar array power supply", 8)
INFLATION = 0.025


def _round(values: np.ndarray, digits: int) -> np.ndarray:
    scale = 10 ** np.maximum(np.floor(np.log10(values)) - digits + 1, 0)
    return (np.round(values / scale) * scale).astype(int)


def _parts(rng: np.random.Generator) -> pd.DataFrame:
    rows = []
    for chapter, subsystem, kind, assemblies in SUBSYSTEMS:
        for section, assembly in enumerate(assemblies.split(", "), start=1):
            for number, (item, mtbf, cost, cost_class, fitted) in enumerate(ITEMS[kind], start=1):
                if rng.random() < 0.02 and f"{assembly} {item}" not in (*WORSENING, RETIRED_PART):
                    continue
                part = f"{chapter}-{section}{number:02}"
                name = f"{assembly} {item}"
                rows.append((part, name, subsystem, mtbf, cost, cost_class, rng.choice(fitted)))
    rows.append(("23-512", NEW_PART, "Communications", 9_000, 41_000, "air vehicle repairables", 1))
    columns = ["part", "name", "category", "mtbf_estimate", "cost", "cost_class", "quantity"]
    parts = pd.DataFrame(rows, columns=columns)
    size = len(parts)
    parts["mtbf_estimate"] = _round(parts["mtbf_estimate"] * rng.lognormal(0.3, 0.55, size), 2)
    parts.loc[parts["name"].isin(WORSENING), "mtbf_estimate"] = [5200, 6100, 4400, 3800, 7500]
    parts["cost"] = _round(parts["cost"] * rng.lognormal(0, 0.45, size), 3)
    consumable, overhaul = parts["cost_class"] == CONSUMABLE, parts["cost_class"] == OVERHAUL
    markup = np.where(consumable, 1, rng.uniform(2.2, 4.5, size))
    parts["price"] = _round(parts["cost"] * markup, 3)
    days = np.select([consumable, overhaul], [30, 120], 55) * rng.lognormal(0, 0.25, size)
    parts["turnaround_days"] = (5 * np.round(days / 5)).astype(int)
    # What was first bought followed the engineering estimates.
    pipeline = 85 * parts["turnaround_days"] * parts["quantity"] / parts["mtbf_estimate"]
    parts["on_hand"] = np.round(1.6 * pipeline + 1.7 * np.sqrt(pipeline) + 0.2).astype(int)
    # Relays and connectors are standard items with a long record elsewhere.
    parts["spread"] = np.where(parts["name"].str.endswith(("relay", "connector")), "0.7", "")
    parts["fitted_from"] = np.where(parts["name"] == NEW_PART, "2026-10-01", "")
    parts["fitted_to"] = np.where(parts["name"] == RETIRED_PART, "2025-06-30", "")
    return parts


def _rates(parts: pd.DataFrame, rng: np.random.Generator) -> np.ndarray:
    """True removals per flight hour, as quarters by lots by parts."""
    size, quarters = len(parts), len(QUARTERS)
    subsystem = pd.factorize(parts["category"])[0]
    looseness = np.where(parts["spread"] == "", 0.65, 0.45)
    wearing = parts["name"].isin(WORSENING).to_numpy()
    bias = rng.normal(0.12, 0.3, len(SUBSYSTEMS))[subsystem] + looseness * rng.normal(size=size)
    bias[wearing] = 0.1
    bias[parts["name"].isin(MISJUDGED)] = 2.7
    own = rng.normal(0, 0.09, (quarters, size)).cumsum(axis=0) + rng.normal(
        0, 0.2, (quarters, size)
    )
    own[:, wearing] += 0.7 * np.clip(np.arange(quarters) - 7, 0, 3)[:, None]
    # The whole fleet does worse in the summer heat, and slowly better as crews learn it.
    shared = np.resize([-0.04, 0.01, 0.06, -0.02], quarters) - 0.012 * np.arange(quarters)
    upgrade = np.array([np.zeros(size), rng.normal(-0.24, 0.35, size)])
    logs = bias + own[:, None] + shared[:, None, None] + upgrade
    rates = np.exp(logs) * (parts["quantity"] / parts["mtbf_estimate"]).to_numpy()
    rates[:-1, :, parts["name"] == NEW_PART] = 0
    rates[6:, :, parts["name"] == RETIRED_PART] = 0
    return rates


def _planted(parts: pd.DataFrame, rates: np.ndarray) -> tuple[pd.DataFrame, np.ndarray]:
    """The parts and rates, with those that are busy, tracked or being changed over."""
    parts, rates = parts.copy(), rates.copy()
    row = pd.Series(parts.index, parts["name"])
    for name, (estimate, factors) in BUSY.items():
        parts.loc[row[name], "mtbf_estimate"] = estimate * parts.loc[row[name], "quantity"]
        rates[..., row[name]] = np.array(factors)[:, None] / estimate
    for name, (_, scale, _) in TRACKED.items():
        parts.loc[row[name], "mtbf_estimate"] = scale
    parts.loc[row[CHANGED_PART], ["mtbf_estimate", "quantity"]] = 900, 1
    rates[..., row[[*TRACKED, CHANGED_PART]]] = 0
    parts.loc[row[[*BUSY, *TRACKED, CHANGED_PART]], "on_hand"] += 9
    new = parts.loc[[row[CHANGED_PART]]].assign(name=f"{CHANGED_PART}, modified", on_hand=2)
    new = new.assign(part=new["part"] + "A", mtbf_estimate=2000)
    return pd.concat([parts, new], ignore_index=True), np.pad(rates, [(0, 0), (0, 0), (0, 1)])


def _by_chance(
    parts: pd.DataFrame, rates: np.ndarray, fleet: Aircraft, rng: np.random.Generator
) -> pd.DataFrame:
    """The removals that do not depend on a unit's age."""
    kinds = {subsystem: kind for _, subsystem, kind, _ in SUBSYSTEMS}
    electronic = (parts["category"].map(kinds) == "electronic").to_numpy()
    shares = {
        "failed": 1.0,
        "no fault found": np.where(electronic, 0.22, 0.04),
        "induced damage": np.where(electronic, 0.02, 0.06),
    }
    expected = rates[:, fleet.lot] * fleet.hours[:, :, None]
    for names, (name, subsystem, factor) in ((fleet.names, ROGUE_AIRCRAFT), (fleet.base, HOT_BASE)):
        expected *= np.where(np.outer(names == name, parts["category"] == subsystem), factor, 1)
    logs = []
    for reason, share in shares.items():
        counts = rng.poisson(expected * share)
        quarter, aircraft, part = np.repeat(np.nonzero(counts), counts[counts > 0], axis=1)
        day = rng.integers(EDGES[quarter], EDGES[quarter + 1])
        log = {"part": parts["part"].to_numpy()[part], "aircraft": aircraft, "day": day}
        logs.append(pd.DataFrame(log | {"reason": reason}))
    return pd.concat(logs)


def _work_orders(
    parts: pd.DataFrame, rates: np.ndarray, fleet: Aircraft, rng: np.random.Generator
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Every removal with the day on which its invoice came, and the tracked units still fitted."""
    named, followed, installed = parts.set_index("name"), [], []
    for name, life in TRACKED.items():
        removals, fitted = orders.renewals(fleet, *named.loc[name, ["part", "quantity"]], life, rng)
        followed, installed = followed + removals, installed + fitted
    old = named.loc[CHANGED_PART, "part"]
    mtbf = dict(zip((old, f"{old}A"), CHANGED_MTBF, strict=True))
    followed += orders.changeover(fleet, mtbf, CHANGED_FROM, rng)
    rogue, times = named.loc[ROGUE_SERIAL[0], "part"], ROGUE_SERIAL[1]
    followed += [
        {"part": rogue, "aircraft": rng.integers(orders.EARLY), "day": day, "unit": 77}
        for day in np.linspace(200, EDGES[-1] - 20, times).astype(int)
    ]
    log = pd.concat([_by_chance(parts, rates, fleet, rng), pd.DataFrame(followed)])
    log = log.sort_values(["day", "part"], kind="stable", ignore_index=True)
    own, size = parts.set_index("part").loc[log["part"]].reset_index(), len(log)
    date, scheduled = FIRST_DAY + pd.to_timedelta(log["day"], unit="D"), log["scheduled"].eq(True)
    reason = log["reason"].fillna("failed").mask(scheduled, "life limit")

    consumable = own["cost_class"] == CONSUMABLE
    unit = log["unit"].fillna(pd.Series(rng.integers(1, 150 * own["quantity"]))).astype(int)
    serial = own["part"].str.replace("-", "") + "-" + unit.map("{:03}".format)
    # Repairs cost a little more than the list says, and scatter far more than purchases do.
    part_factor = pd.Series(rng.lognormal(0.03, 0.12, len(parts)), parts["part"])[log["part"]]
    shape = np.where(consumable, 150, 6)
    cost = own["cost"] * part_factor.to_numpy() * rng.gamma(shape, 1 / shape)
    cost *= (1 + INFLATION) ** (date.dt.year - 2026) * np.where(reason == "no fault found", 0.2, 1)
    cost *= np.where(_repriced(own) & (log["day"] >= EDGES[-2]), 1.06, 1)
    aircraft = log["aircraft"].to_numpy()
    columns = {
        "work_order": [f"W{10_001 + number}" for number in range(size)],
        "date": date.dt.strftime("%Y-%m-%d"),
        "part": log["part"],
        "aircraft": fleet.names[aircraft],
        "base": fleet.base[aircraft],
        "lot": np.array(LOTS)[fleet.lot[aircraft]],
        "serial": serial.mask(consumable),
        "reason": reason,
        "scheduled": np.where(scheduled, "yes", "no"),
        "age": log["age"],
        "cost": pd.array(_round(cost.to_numpy(), 3), "Int64"),
        "part_on": log["part_on"],
        "invoiced": log["day"] + np.where(consumable, 0, rng.integers(5, 60, size)),
    }
    fitted = pd.DataFrame(installed)
    return pd.DataFrame(columns), fitted.assign(aircraft=fleet.names[fitted["aircraft"]])


def _repriced(parts: pd.DataFrame) -> pd.Series:
    """The engine has a new repair contract from 2026-Q4."""
    return (parts["category"] == "Engine core") & (parts["cost_class"] != CONSUMABLE)


def _exported(log: pd.DataFrame, day: int) -> pd.DataFrame:
    """The log as it stood on a day, when some invoices had not come."""
    return log.assign(cost=log["cost"].mask(log["invoiced"] >= day)).drop(columns="invoiced")


def write(folder: Path) -> None:
    rng = np.random.default_rng(2026)
    parts = _parts(rng)
    parts, rates = _planted(parts, _rates(parts, rng))
    fleet = orders.aircraft(rng)
    removals, installed = _work_orders(parts, rates, fleet, rng)
    flying = fleet.flying()

    new, repriced = parts["name"] == NEW_PART, parts[_repriced(parts)]
    repriced = repriced.assign(cost=_round(repriced["cost"] * 1.06, 3))
    # At the end of 2026-Q3 some sorties were not yet logged, and some removals not yet tested.
    first_flying = flying[flying["period"] <= "2026-Q3"].copy()
    first_flying.loc[first_flying.index[-17:], "hours"] -= 5
    first_log = _exported(removals[removals["date"] <= "2026-09-30"], EDGES[-2])
    late = first_log["date"] >= "2026-09-01"
    first_log.loc[late & (first_log["reason"] == "no fault found"), "reason"] = "failed"

    for name, table in {
        "parts": parts[~new],
        "parts_2026-Q4": pd.concat([repriced, parts[new]]),
        "flying": first_flying,
        "flying_2026-Q4": flying[flying["period"] >= "2026-Q3"],
        "removals": first_log,
        "removals_2026-Q4": _exported(removals[removals["date"] >= "2026-07-01"], EDGES[-1]),
        "installed-2026-Q3": installed[installed["quarter"] == -2].drop(columns="quarter"),
        "installed": installed[installed["quarter"] == -1].drop(columns="quarter"),
    }.items():
        table.to_csv(folder / f"{name}.csv", index=False, lineterminator="\n")
