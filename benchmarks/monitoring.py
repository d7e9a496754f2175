"""What monitoring finds in fleets with known faults, what it wrongly finds, and what it costs.

Every fleet is notional and seeded, and goes through `assess` as a user's files would.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import monitoring_fleets as fleets
import numpy as np
import pandas as pd
from monitoring_fleets import World

from relcore.monitoring.maths.alerts import AlertRule, classical_level

SEASONS = {"fleet_season": 0.3, "subsystem_season": 0.3}
WORLDS = {
    "steady": World(),
    "seasons of ±30% in the fleet and each subsystem": World(**SEASONS),
    "each part has a season of ±40%": World(part_season=0.4),
    "rates swing by 25% a month": World(swings=0.25),
    "rates drift by 5% a month": World(drift=0.05),
    "aircraft differ by 20%": World(between_aircraft=0.2),
    "two units to a work order, on average": World(batch=2),
}


def false_alarms(runs: int) -> Iterator[str]:
    for name, world in WORLDS.items():
        counts = []
        for seed in range(runs):
            result = fleets.assessed(fleets.simulate(seed, world))
            signs = result.rows("troubleshooting")["stands_out"] != ""
            said = (result.summary[key] for key in ("alerts", "outliers", "classical_alerts"))
            counts.append([*said, signs.sum()])
        alerts, outliers, classical, signs = np.mean(counts, axis=0)
        yield f"| {name} | {alerts:.2f} | {outliers:.2f} | {signs:.2f} | {classical:.1f} |"


def detection(runs: int) -> Iterator[str]:
    for name, world in WORLDS.items():
        tables = (fleets.simulate(seed, world, faults=True) for seed in range(runs))
        found = pd.DataFrame([fleets.faults_found(fleets.assessed(one)) for one in tables])
        yield f"| {name} | {' | '.join(f'{share:.0%}' for share in found.mean())} |"


def fixes(runs: int) -> Iterator[str]:
    for name in list(WORLDS)[::3]:
        rows = pd.concat(fleets.fixes_judged(seed, WORLDS[name]) for seed in range(runs))
        cells = [rows.loc[rows["factor"] == 1, "plain_test"].mean()]
        for factor in (1, 0.5):
            verdicts = rows.loc[rows["factor"] == factor, "verdict"]
            cells += [(verdicts == verdict).mean() for verdict in ("worked", "did not")]
        cells.append(np.mean([fleets.savings_covered(seed, WORLDS[name]) for seed in range(runs)]))
        yield f"| {name} | {' | '.join(f'{share:.0%}' for share in cells)} |"


def shuffled(files: list[Path]) -> Iterator[str]:
    """Each part's months are shuffled apart, so its lumps are real and every alert is false."""
    for file in files:
        demand = pd.read_csv(file).filter(regex=r"^\d{4}-\d\d$").fillna(0).to_numpy(float).T
        counts = []
        for seed in range(10):
            months = np.random.default_rng(seed).permuted(demand, axis=0)[-36:]
            even = np.ones(months.shape)
            classical = months[-3:].mean(axis=0) > classical_level(months[-15:-3], even[-15:-3])
            counts.append([AlertRule(months, even, year=12).states()[0].alert, classical])
        ours, theirs = np.sum(counts, axis=2).mean(axis=0)
        yield f"| {file.name} | {demand.shape[1]:,} | {ours:.1f} | {theirs:.0f} |"


def scale(orders: int) -> Iterator[str]:
    """The files are written and computed by other processes, so the peak is the command's own."""
    with tempfile.TemporaryDirectory() as folder:
        if not (child := os.fork()):
            sound = round(0.81 * orders)  # The faults add the rest.
            large = fleets.simulate(1, faults=True, aircraft=1000, parts=20_000, orders=sound)
            fleets.write(Path(folder), large)
            os._exit(0)
        os.waitpid(child, 0)
        command = [sys.executable, "-m", "relcore", "compute", f"{folder}/a.yml", "--out", folder]
        with Path(folder, "said").open("w") as said:
            process = subprocess.Popen(command, stdout=said, stderr=said)
            _, process.returncode, used = os.wait4(process.pid, 0)
        if process.returncode:
            sys.exit(Path(folder, "said").read_text())
        rows = len(pd.read_csv(f"{folder}/removals.csv", usecols=[0]))
        gigabytes = used.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
        yield f"| {rows:,} | {used.ru_utime + used.ru_stime:.0f} | {gigabytes:.2f} |"


def show(header: str, rows: Iterator[str]) -> None:
    print(f"\n| {header} |\n" + "|---" * (header.count("|") + 1) + "|")
    for row in rows:
        print(row, flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=40, help="fleets of each kind; 0 skips them")
    parser.add_argument("--orders", type=int, default=1_000_000, help="work orders; 0 skips them")
    parser.add_argument("--demand", nargs="*", type=Path, help="tables with a column a month")
    options = parser.parse_args()
    if options.demand:
        show("shuffled demand | parts | alerts | classical alerts", shuffled(options.demand))
    if options.orders:
        show("work orders | CPU, s | peak memory, GB", scale(options.orders))
    if options.runs:
        header = "fleet with no fault | alerts | outliers | parts that stand out | classical alerts"
        show(header, false_alarms(options.runs))
        show("faults found | part | aircraft | base | serial", detection(options.runs))
        header = "fixes | useless: a plain test says worked | useless: worked | did not"
        show(f"{header} | halving: worked | did not | savings in range", fixes(options.runs))


if __name__ == "__main__":
    main()
