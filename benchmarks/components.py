"""Part reliability and cost, against the textbook update, marginal allocation and HiGHS.

Give any usage tables (part, period, hours, failures, and optionally category), such as those made
from Backblaze's Drive Stats. The simulated fleets, the spares and the sizes need no file.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import optimize

from relcore import components, read_assessment
from relcore.components.maths import backtest, estimators
from relcore.components.maths.counts import Counts
from relcore.components.maths.estimate import History
from relcore.components.maths.spares import SparesCandidates
from relcore.components.reporting.result import ComponentsResult

FLEETS = {
    "sparse, steady": {"parts": 2000, "failures": 0.06, "as_stated": True},
    "50 parts, sparse, steady": {"parts": 50, "failures": 0.06, "as_stated": True},
    "busy, steady": {"failures": 20},
    "each rate wanders": {"failures": 5, "wander": 0.25},
    "each rate swings": {"failures": 5, "swing": 0.4},
    "rates jump": {"failures": 5, "jump": 0.04},
    "all swing together": {"shared_swing": 0.2},
    "all wander together": {"shared_wander": 0.1},
    "all improve": {"trend": -0.05},
    "subsystems differ": {"failures": 0.3, "subsystems": 0.7},
    "a better second lot": {"upgrade": 0.3},
}


def simulate(
    seed: int,
    *,
    parts: int = 400,
    periods: int = 12,
    failures: float = 1.0,
    as_stated: bool = False,
    wander: float = 0.0,
    swing: float = 0.0,
    jump: float = 0.0,
    shared_swing: float = 0.0,
    shared_wander: float = 0.0,
    trend: float = 0.0,
    subsystems: float = 0.0,
    upgrade: float = 0.0,
) -> tuple[History, np.ndarray]:
    """A fleet that runs 1,000 hours a period, and its parts' costs.

    `failures` is about how many a part has in a period. The other figures are standard deviations
    of log rates, but for `jump`, a chance, and `trend`, a slope. None is the estimators' own model.
    """
    rng, size = np.random.default_rng(seed), (periods, parts)
    estimate, group = 1000 * rng.lognormal(0.7, 1.2, parts) / failures, rng.integers(0, 10, parts)
    bias = rng.lognormal(0, 0.7, parts) * rng.lognormal(0, subsystems, 10)[group]
    if as_stated:
        bias = rng.gamma(2 + 1 / 1.5**2, 1 / (1 + 1 / 1.5**2), parts)
    steps = rng.normal(0, wander, size) + (rng.random(size) < jump) * rng.normal(0, 1.2, size)
    steps += rng.normal(trend, shared_wander, (periods, 1))
    logs = steps.cumsum(0) + rng.normal(0, swing, size) + rng.normal(0, shared_swing, (periods, 1))
    rates = (np.exp(logs) * bias / estimate)[:, None]
    if upgrade:
        rates = np.hstack([rates, rates * rng.lognormal(-upgrade, upgrade, parts)])
    exposure = np.full(rates.shape, 1000.0)
    exposure[: periods // 3, 1:] = 0
    counts = rng.poisson(rates * exposure).astype(float)
    history = History(exposure, counts, estimate, np.full(parts, 1.5), group)
    return history, rng.lognormal(8, 1.3, parts)


def score(fleet: tuple[History, np.ndarray], estimator: str) -> backtest.Score:
    history, cost = fleet
    return backtest.score(history, estimators.track(history, estimator), cost, 0.8)


def show(title: str, headers: list[str], rows: list[list[str]]) -> None:
    print(f"\n### {title}\n")
    for cells in [headers, ["---"] * len(headers), *rows]:
        print(f"| {' | '.join(cells)} |")


def write_assessment(folder: Path, parts: pd.DataFrame, usage: Path, **settings: object) -> Path:
    parts.to_csv(folder / "parts.csv", index=False)
    section = {"parts": "parts.csv", "usage": str(usage.resolve()), **settings}
    path = folder / "assessment.yml"
    path.write_text(json.dumps({"program": "Benchmark", "period": "all", "components": section}))
    return path


def assess_real_fleet(usage: Path, mtbf: float, folder: Path) -> ComponentsResult:
    parts = pd.read_csv(usage, dtype=str).filter(["part", "category"]).drop_duplicates("part")
    path = write_assessment(folder, parts.assign(mtbf_estimate=mtbf), usage)
    return components.assess(read_assessment(path))


def real_fleet(usage: Path, mtbf: float, folder: Path) -> None:
    scores = assess_real_fleet(usage, mtbf, folder).scores
    rows = [
        [
            name,
            f"{s.log_loss:.3f}",
            f"{s.log_loss / scores['conjugate'].log_loss:.2f}",
            f"{s.coverage:.1%}",
            f"{s.totals_held} of {len(s.totals)}",
        ]
        for name, s in scores.items()
    ]
    show(usage.name, ["estimator", "log loss", "÷ conjugate", "coverage", "totals inside"], rows)


def simulated_fleets(repeats: int) -> None:
    rows = []
    for name, options in FLEETS.items():
        fleets = [simulate(seed, **options) for seed in range(repeats)]
        both = [[score(fleet, which) for fleet in fleets] for which in ("conjugate", "adaptive")]
        textbook, ours = (np.mean([s.log_loss for s in scores]) for scores in both)
        parts = [np.mean([s.coverage for s in scores]) for scores in both]
        totals = [np.mean([s.totals_held / len(s.totals) for s in scores]) for scores in both]
        rows.append(
            [
                name,
                f"{ours / textbook:.3f}",
                *("{:.0%} → {:.0%}".format(*c) for c in (parts, totals)),
            ]
        )
    headers = ["fleet", "log loss, adaptive ÷ conjugate", "parts covered", "cost totals covered"]
    show(f"Simulated fleets, {repeats} of each kind (conjugate → adaptive)", headers, rows)


def highs(value: np.ndarray, cost: np.ndarray, budget: float) -> float:
    """The most value within the budget. HiGHS prints stray lines, which would break the table."""
    sys.stdout.flush()
    kept = os.dup(1)
    with Path(os.devnull).open("w") as nowhere:
        os.dup2(nowhere.fileno(), 1)
        limit, exact = optimize.LinearConstraint(cost, ub=budget), {"mip_rel_gap": 1e-6}
        found = optimize.milp(
            -value, constraints=limit, integrality=1, bounds=(0, 1), options=exact
        )
    os.dup2(kept, 1)
    os.close(kept)
    return -found.fun


def spares() -> None:
    rows = []
    for parts, repeats in ((5, 100), (100, 5)):
        against_greedy, against_highs, seconds = [], [], np.zeros(2)
        for seed in range(repeats):
            rng = np.random.default_rng(seed)
            pipeline = Counts(rng.lognormal(0, 1, parts), rng.uniform(2, 20, parts))
            price = rng.lognormal(9, 1.5, parts).round()
            shelf = SparesCandidates(pipeline, price, np.zeros(parts), np.full(parts, 100.0))
            budget, cost = 1.5 * pipeline.mean @ price, price[shelf.part]
            start = time.process_time()
            ours = shelf.for_budget(budget, 100).backorders.sum()
            middle = time.process_time()
            most = highs(shelf.relief, cost, budget)
            seconds += [middle - start, time.process_time() - middle]
            order = np.argsort(-shelf.relief / cost)
            greedy = shelf.relief[order][cost[order].cumsum() <= budget].sum()
            against_greedy.append(ours / (pipeline.mean.sum() - greedy))
            against_highs.append(ours / (pipeline.mean.sum() - most))
        ratios = [np.mean(against_greedy), min(against_greedy), max(against_highs)]
        rows.append(
            [
                f"{repeats} of {parts} parts",
                *(f"{r:.4f}" for r in ratios),
                f"{seconds[0] / seconds[1]:.3f}",
            ]
        )
    headers = [
        "lists",
        "backorders ÷ marginal allocation",
        "at best",
        "÷ HiGHS, at worst",
        "time ÷ HiGHS",
    ]
    show("Spares for a budget", headers, rows)


def sizes(counts: list[int], folder: Path) -> None:
    """Each size runs `relcore compute` in a process of its own, so that its peak memory shows."""
    rows, first = [], 0.0
    for count in counts:
        history, cost = simulate(1, parts=count, failures=0.3, wander=0.1, swing=0.2)
        names = np.char.add("P", np.arange(count).astype(str))
        periods = [f"{2024 + quarter // 4}-Q{quarter % 4 + 1}" for quarter in range(12)]
        usage = {"part": np.tile(names, 12), "period": np.repeat(periods, count), "hours": 1000}
        usage["failures"] = history.failures.ravel().astype(int)
        pd.DataFrame(usage).to_csv(folder / "usage.csv", index=False)
        parts = pd.DataFrame(
            {"part": names, "mtbf_estimate": history.mtbf_estimate, "category": history.subsystem}
        ).assign(cost=cost.round(), price=(3 * cost).round() + 1, turnaround_days=60)
        wanted = {"budget": 10_000 * count, "fleet_size": 20, "hours_per_day": 11}
        plan = {"hours": dict.fromkeys(range(2027, 2032), 4000)}
        settings = {"estimator": "adaptive", "spares": wanted, "budget": plan}
        path = write_assessment(folder, parts, folder / "usage.csv", **settings)
        command = [Path(sys.executable).with_name("relcore"), "compute", path]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
        process = subprocess.Popen([*command, "--out", folder / str(count)], **quiet)
        said = process.stderr.read().decode()
        _, status, used = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"relcore compute failed on {count:,} parts: {said}")
        seconds = used.ru_utime + used.ru_stime
        first = first or seconds
        megabytes = used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        rows.append([f"{count:,}", f"{seconds:.1f}", f"{seconds / first:.1f}", f"{megabytes:,.0f}"])
    show("Growth with size, 12 periods", ["parts", "CPU seconds", "÷ the first", "peak MB"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("usage", nargs="*", type=Path, help="usage tables of real fleets")
    parser.add_argument("--mtbf", type=float, default=1e6, help="the estimate for all their parts")
    parser.add_argument("--repeats", type=int, default=20, help="simulated fleets of each kind")
    parser.add_argument(
        "--sizes", type=int, nargs="*", default=[2000, 20_000], help="numbers of parts"
    )
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if not arguments.usage:
            print("No usage table was given, so no real fleet is scored.")
        for usage in arguments.usage:
            real_fleet(usage, arguments.mtbf, Path(scratch))
        if arguments.repeats:
            simulated_fleets(arguments.repeats)
        spares()
        if arguments.sizes and hasattr(os, "wait4"):
            sizes(arguments.sizes, Path(scratch))


if __name__ == "__main__":
    main()
