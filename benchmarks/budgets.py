"""How often a budget for years holds, with the adaptive estimator and with the textbook update.

Give any usage tables, as for components.py. The simulated fleets need no file.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.components import FLEETS, assess_real_fleet, show, simulate
from relcore.components.maths import estimators, simulation
from relcore.components.maths.estimate import History
from relcore.components.maths.rate_path import rate_path_of
from relcore.components.maths.timeline import Timeline
from relcore.components.maths.year_ahead import YearsAhead
from relcore.components.reporting.trend_words import differs

KINDS = {
    "steady": {},
    "50 parts, sparse, steady": FLEETS["50 parts, sparse, steady"],
    "all fall 2% a quarter": {"trend": -0.02},
    "all rise 2% a quarter": {"trend": 0.02},
    "all fall 5% a quarter": {"trend": -0.05},
    "all rise 5% a quarter": {"trend": 0.05},
    **{
        name: FLEETS[name]
        for name in ("all swing together", "all wander together", "each rate wanders", "rates jump")
    },
}
HEADERS = ["inside the 80% interval", "within the 80th percentile", "trend seen"]


def trial(history: History, cost: np.ndarray, known: int, years: int, estimator: str) -> list[bool]:
    """Budget for the years that follow the first `known` quarters, at the hours really run."""
    past, coming = history.until(known), slice(known, known + 4 * years)
    exposure, edges = history.exposure[coming].mean(axis=0), np.arange(years + 1.0)
    quarters, rng = Timeline.numbered(np.arange(float(known)), 4), np.random.default_rng(1)
    record = YearsAhead(past, quarters, np.broadcast_to(cost, exposure.shape[1:]), [])
    for periods, estimate in enumerate(estimators.track(past, estimator), start=1):
        record.see(periods, estimate)
    path = rate_path_of(past, estimate, cost, exposure, quarters, edges)
    path = record.reconciled(path, estimate, 4 * exposure, known)
    factors, hours = path.draws(simulation.DRAWS, rng), np.full(years, 4.0)
    draws = simulation.yearly_totals(estimate, exposure, cost, hours, 4 * edges, rng, factors)
    low, enough, high = np.quantile(draws.sum(axis=0), [0.1, 0.8, 0.9])
    actual = (history.failures[coming] * cost).sum()
    return [low <= actual <= high, actual <= enough, differs(path, 0)]


def row(name: str, cases: list[tuple[History, np.ndarray, int, int]]) -> list[str]:
    textbook, ours = (
        np.mean([trial(*case, estimator) for case in cases], axis=0)
        for estimator in ("conjugate", "adaptive")
    )
    return [name, *(f"{textbook[i]:.0%} → {ours[i]:.0%}" for i in (0, 1)), f"{ours[2]:.0%}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("usage", nargs="*", type=Path, help="usage tables of real fleets")
    parser.add_argument("--mtbf", type=float, default=1e6, help="the estimate for all their parts")
    parser.add_argument("--repeats", type=int, default=100, help="simulated fleets of each kind")
    arguments = parser.parse_args()
    rows = []
    for usage in arguments.usage:
        with tempfile.TemporaryDirectory() as scratch:
            history = assess_real_fleet(usage, arguments.mtbf, Path(scratch)).model.history
        known = range(3, len(history.exposure) - 3)
        if len(known) > 1:
            cases = [(history, np.ones(1), quarters, 1) for quarters in known]
            rows.append(row(f"{usage.name}, {len(known)} overlapping years", cases))
    show("The next four periods of real fleets (conjugate → adaptive)", ["fleet", *HEADERS], rows)
    # Seeds from 1,000 on played no part in choosing the form of the trend.
    seeds = range(1000, 1000 + arguments.repeats)
    rows = [
        row(name, [(*simulate(seed, periods=20, **options), 8, 3) for seed in seeds])
        for name, options in KINDS.items()
        if seeds
    ]
    title = f"Three years from eight quarters, {len(seeds)} fleets each (conjugate → adaptive)"
    show(title, ["fleet", *HEADERS], rows)


if __name__ == "__main__":
    main()
