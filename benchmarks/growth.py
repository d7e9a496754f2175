"""Least-cost plans against a mixed-integer solver and a greedy plan; tracking against SurPyval.

The solver is HiGHS, through scipy.optimize.milp, with tangent cuts on log R added until its plan
meets the requirement. Both run to a proof on the same seeded problems. Times are CPU seconds.
"""

import argparse
import contextlib
import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import Bounds, LinearConstraint, milp
from threadpoolctl import threadpool_limits

from relcore import read_assessment
from relcore.growth import assess, crow_amsaa
from relcore.growth.maths.planning.goals import PlanObjective
from relcore.growth.maths.planning.planner import ActivityPlanner
from relcore.growth.maths.planning.rules import ActivityRules
from relcore.growth.settings import Settings

HOURS, LIFE, CLASSES = 100, 2000, 8
SHARES = (0.7, 0.8, 0.9)
"""The requirement, as a share of the way in log R from no activity to all of them."""


@dataclass(frozen=True)
class Problem:
    probability: np.ndarray
    scale: np.ndarray
    fixes: np.ndarray
    efficacy: np.ndarray
    cost: np.ndarray
    share: float

    @classmethod
    def draw(cls, concerns: int, activities: int, seed: int) -> "Problem":
        """Each concern is covered by six activities, on average."""
        rng, shape = np.random.default_rng([concerns, seed]), (concerns, activities)
        return cls(
            rng.uniform(0.05, 0.6, concerns).round(2),
            np.geomspace(1000, 10000, CLASSES).round()[rng.integers(CLASSES, size=concerns)],
            rng.uniform(0.7, 1, concerns).round(2),
            rng.uniform(0.2, 0.9, shape).round(2) * (rng.random(shape) < 6 / activities),
            rng.integers(10, 200, activities) * 1000.0,
            SHARES[seed % len(SHARES)],
        )

    @property
    def shown(self) -> np.ndarray:
        return -np.expm1(-HOURS / self.scale)

    def log_reliability(self, plan: np.ndarray) -> float:
        missed = (1 - self.efficacy[:, plan]).prod(axis=1)
        return np.log1p(-self.probability * self.shown * (1 - self.fixes * (1 - missed))).sum()

    @property
    def target(self) -> float:
        none, every = (self.log_reliability(np.full(len(self.cost), x)) for x in (False, True))
        return float(np.exp(none + self.share * (every - none)))

    def planner(self) -> ActivityPlanner:
        counts = [np.array([1 - p, p]) for p in self.probability]
        goal = PlanObjective(counts, self.shown[:, None], self.fixes, np.ones(1))
        unlinked = np.zeros((len(self.cost),) * 2, dtype=bool)
        rules = ActivityRules(self.cost, 0 * self.cost, unlinked, unlinked)
        return ActivityPlanner(rules, self.efficacy, [goal], Settings().search_limit)


@contextlib.contextmanager
def silenced() -> Iterator[None]:
    """HiGHS writes stray lines to the process's standard output, which would break the table."""
    sys.stdout.flush()
    kept = os.dup(1)
    with Path(os.devnull).open("w") as nowhere:
        os.dup2(nowhere.fileno(), 1)
        try:
            yield
        finally:
            os.dup2(kept, 1)
            os.close(kept)


def by_tangent_cuts(problem: Problem) -> float:
    depth, (n, m) = -np.log1p(-problem.efficacy), problem.efficacy.shape
    risk = problem.probability * problem.shown
    rows, floors = [np.r_[np.zeros(m), np.ones(n)]], [np.log([problem.target])]

    def cut(at: np.ndarray) -> None:
        factor = 1 - risk * (1 - problem.fixes * -np.expm1(-at))
        slope = risk * problem.fixes * np.exp(-at) / factor
        rows.append(np.hstack([slope[:, None] * depth, -np.eye(n)]))
        floors.append(slope * at - np.log(factor))

    for at in (0, 0.5, 1, 2, 3):
        cut(np.full(n, at))
    while True:
        found = milp(
            np.r_[problem.cost, np.zeros(n)],
            constraints=LinearConstraint(np.vstack(rows) * 1000, np.concatenate(floors) * 1000),
            integrality=np.r_[np.ones(m), np.zeros(n)],
            bounds=Bounds(np.r_[np.zeros(m), -np.ones(n)], np.r_[np.ones(m), np.zeros(n)]),
            options={"mip_rel_gap": 0},
        )
        plan = found.x[:m] > 0.5
        if problem.log_reliability(plan) >= np.log(problem.target) - 1e-6:
            return float(problem.cost[plan].sum())
        cut(depth @ plan)


def timed(work: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    start = time.process_time()
    return work(*arguments), time.process_time() - start


def whole_assessment(problem: Problem) -> float:
    """From files to the result, with the frontier, the value of information and the intervals."""
    concerns = pd.Index([f"C{i}" for i in range(len(problem.scale))], name="concern")
    activities = pd.Index([f"A{j}" for j in range(len(problem.cost))], name="activity")
    scales = np.unique(problem.scale)
    columns = {"probability": problem.probability, "fix_effectiveness": problem.fixes}
    tables = {
        "concerns": pd.DataFrame({"class": problem.scale, **columns}, concerns),
        "classes": pd.DataFrame({"scale": scales}, pd.Index(scales, name="class")),
        "activities": pd.DataFrame({"cost": problem.cost}, activities),
        "efficacy": pd.DataFrame(problem.efficacy, concerns, activities),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, table in tables.items():
            table.to_csv(Path(folder, f"{name}.csv"))
        path = Path(folder, "assessment.yml")
        path.write_text(
            f"program: Benchmark\nperiod: 2026\ngrowth:\n  service_life: {LIFE}\n"
            f"  requirement: {{hours: {HOURS}, reliability: {problem.target}}}\n"
            + "".join(f"  {name}: {name}.csv\n" for name in tables)
        )
        return timed(assess, read_assessment(path))[1]


def planning_row(concerns: int, activities: int, cases: int, peer_cases: int) -> str:
    problems = [Problem.draw(concerns, activities, seed) for seed in range(cases)]
    ours = [timed(lambda p: p.planner().cheapest([p.target]), problem) for problem in problems]
    plans, seconds = zip(*ours, strict=True)
    greedy = [problem.planner().greedy([problem.target]).cost for problem in problems]
    savings = 1 - np.array([plan.cost for plan in plans]) / greedy
    with silenced():
        peer = [timed(by_tangent_cuts, problem) for problem in problems[:peer_cases]]
    against = "not run | not run"
    if peer:
        same = sum(cost == plan.cost for (cost, _), plan in zip(peer, plans, strict=False))
        ratio = sum(seconds[: len(peer)]) / sum(taken for _, taken in peer)
        against = f"{ratio:.3f} | {same} of {len(peer)}"
    return (
        f"| {concerns} × {activities} | {sum(plan.gap == 0 for plan in plans)} of {cases} "
        f"| {max(seconds):.2f} | {against} | {savings.mean():.1%}, {savings.max():.1%} "
        f"| {(savings > 0).sum()} of {cases} | {whole_assessment(problems[0]):.1f} |"
    )


def tracking_row(file: Path) -> str:
    table = pd.read_csv(file)
    fit = crow_amsaa(table["hours"], failures=table.get("failures"))
    row = f"| {file.name} | {fit.beta:.6f} | {fit.lambda_:.6f} | {fit.mtbf:.3f} |"
    if fit.grouped:
        return f"{row} not compared |"
    try:
        from surpyval.recurrent import CrowAMSAA
    except ImportError:
        return f"{row} skipped: SurPyval is not installed |"
    low, high = CrowAMSAA.fit(table["hours"]).mtbf_cb(fit.end, alpha_ci=0.2, method="crow")
    return f"{row} {fit.mtbf_low / low:.6f}, {fit.mtbf_high / high:.6f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tests", nargs="*", type=Path, help="CSV files of hours [failures]")
    parser.add_argument("--cases", type=int, default=9, help="problems of each size")
    parser.add_argument("--peer-cases", type=int, default=2, help="how many HiGHS also solves")
    options = parser.parse_args()
    print(
        "| concerns × activities | proven | slowest, s | time ÷ HiGHS | same cost as HiGHS "
        "| saving over greedy: mean, most | greedy dearer | whole assessment, s |"
    )
    print("|---" * 8 + "|")
    with threadpool_limits(1):
        for size in ((30, 14), (100, 30), (200, 50)):
            print(planning_row(*size, options.cases, options.peer_cases), flush=True)
    if options.tests:
        print("\n| growth test | β | λ | MTBF | bounds ÷ SurPyval's |\n" + "|---" * 5 + "|")
        print(*map(tracking_row, options.tests), sep="\n")


if __name__ == "__main__":
    main()
