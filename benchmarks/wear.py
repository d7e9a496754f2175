"""Weibull fits with bounds against lifelines, SurPyval and ReLife; and what the bounds cover.

Every program fits the same seeded parts and gives bounds. A peer's bounds are Wald's, on the shape
and scale only, which is the least that it can do. Times are CPU seconds on one thread.
"""

import argparse
import time
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from relcore.wear import fit_weibull
from relcore.wear.maths.fit import discoveries

Lives = tuple[np.ndarray, np.ndarray, np.ndarray]
"""Ages, whether each is a failure, and entry ages, as parts by units."""


def by_lifelines(age: np.ndarray, failed: np.ndarray, entry: np.ndarray | None) -> tuple:
    from lifelines import WeibullFitter

    fit = WeibullFitter(alpha=0.2).fit(age, failed, entry=entry)
    return fit.rho_, fit.lambda_, fit.variance_matrix_


def by_surpyval(age: np.ndarray, failed: np.ndarray, entry: np.ndarray | None) -> tuple:
    from surpyval import Weibull

    fit = Weibull.fit(age, c=1 - failed, tl=entry)
    return fit.beta, fit.alpha, fit.hess_inv


def by_relife(age: np.ndarray, failed: np.ndarray, entry: np.ndarray | None) -> tuple:
    from relife.lifetime_models import Weibull

    found = Weibull().fit(age, event=failed, entry=entry).fitting_results
    return found.optimal_params[0], 1 / found.optimal_params[1], found.ic


PEERS = {"lifelines": by_lifelines, "SurPyval": by_surpyval, "ReLife": by_relife}


def watched(rng: np.random.Generator, shape: Any, entry: np.ndarray, end: np.ndarray) -> Lives:
    """Lives of scale 1,000, each watched from its entry to its end."""
    life = 1000 * ((entry / 1000) ** shape + rng.exponential(size=entry.shape)) ** (1 / shape)
    return np.minimum(life, end), life < end, entry


def ours(age: np.ndarray, failed: np.ndarray, entry: np.ndarray) -> Any:
    part = np.repeat(np.arange(len(age)), age.shape[1])
    return fit_weibull(age.ravel(), failed.ravel(), entry_age=entry.ravel(), part=part)


def timed(work: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    start = time.process_time()
    return work(*arguments), time.process_time() - start


def race(parts: int, sample: int) -> Iterator[str]:
    for truncated in (0, 0.5):
        rng, size = np.random.default_rng(1), (parts, 200)
        entry = rng.uniform(0, 800, size) * (rng.random(size) < truncated)
        shapes = rng.uniform(0.7, 4, (parts, 1))
        lives = watched(rng, shapes, entry, entry + rng.uniform(50, 1500, size))
        runs = [timed(ours, *lives) for _ in range(5)]
        fits, seconds = runs[0][0], np.median([taken for _, taken in runs])
        for name, peer in PEERS.items():
            each = [(a, f, e if truncated else None) for a, f, e in zip(*lives, strict=True)]
            try:
                once = min(timed(peer, *each[0])[1] for _ in range(2))
            except ImportError:
                yield f"| {truncated:.0%} | {name} | skipped: not installed | | | | |"
                continue
            # A slow peer fits only the first parts, and its time is scaled to all of them.
            done = [timed(peer, *part) for part in each[: None if once < 0.01 else sample]]
            theirs = np.array([found[:2] for found, _ in done])
            gap = abs(theirs / fits[["shape", "scale"]].to_numpy()[: len(done)] - 1).max()
            total = np.mean([taken for _, taken in done]) * parts
            yield (
                f"| {truncated:.0%} | {name} | {len(done):,} | {total:.1f} | {seconds:.3f} "
                f"| {total / seconds:.0f} | {gap:.0e} |"
            )


def six_failures(rng: np.random.Generator, design: str, shape: float, count: int) -> Lives:
    """Samples of which some, or all, have six failures."""
    units = 6 if "six units" in design else 10 if "10 " in design else 100
    size = (count, units)
    entry, end = np.zeros(size), np.full(size, np.inf)
    if "sixth" in design:
        age = np.sort(watched(rng, shape, entry, end)[0])
        return np.minimum(age, age[:, 5:6]), age <= age[:, 5:6], entry
    if design == "six units, seen late, all failed":
        entry = rng.uniform(0, 1000, size)
    if units > 6:
        start = rng.uniform(0, 1.5, size) * ("late" in design)
        if "half" in design:
            start *= rng.random(size) < 0.5
        span = np.ones(size) if "one age" in design else rng.uniform(0.05, 1, size)
        hazard = ((start + span) ** shape - start**shape).mean()
        stretch = 1000 * (-np.log1p(-6 / units) / hazard) ** (1 / shape)
        entry, end = start * stretch, (start + span) * stretch
    return watched(rng, shape, entry, end)


DESIGNS = (
    "six units, all failed",
    "100 units, ended at the sixth failure",
    "10 units, ended at one age",
    "100 units, ended at one age",
    "10 units of mixed ages",
    "100 units of mixed ages",
    "100 units, half seen late",
    "100 units, all seen late",
    "six units, seen late, all failed",
)


def coverage(count: int) -> Iterator[str]:
    for design in DESIGNS:
        cells = []
        for shape in (1, 3):
            lives = six_failures(np.random.default_rng(2), design, shape, count)
            fits = ours(*lives).dropna()
            truth = {"shape": shape, "scale": 1000, "b10": 1000 * (-np.log(0.9)) ** (1 / shape)}
            hit = {x: (fits[f"{x}_low"] < t) & (t < fits[f"{x}_high"]) for x, t in truth.items()}
            # Bounds on the scale must allow for the count, so they are judged on every sample.
            shares = hit["shape"][fits["failures"] == 6], hit["scale"], hit["b10"]
            cells += [f"{each.mean():.1%}" for each in shares]
        yield f"| {design} | {' | '.join(cells)} |"


def false_alarms(fleets: int) -> Iterator[str]:
    for design in DESIGNS:
        rng, alarms = np.random.default_rng(3), 0
        for _ in range(fleets):
            alarms += discoveries(ours(*six_failures(rng, design, 1, 200))["p_value"], 0.05).any()
        yield f"| {design} | {alarms / fleets:.1%} |"


def show(header: str, rows: Iterator[str]) -> None:
    print(f"\n| {header} |\n" + "|---" * (header.count("|") + 1) + "|")
    for row in rows:
        print(row, flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", type=int, default=2000, help="parts in the race; 0 skips it")
    parser.add_argument("--sample", type=int, default=40, help="parts that a slow peer fits")
    parser.add_argument("--samples", type=int, default=20000, help="samples for each coverage")
    parser.add_argument("--fleets", type=int, default=300, help="fleets that do not age")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    with threadpool_limits(1):
        if options.parts:
            header = "truncated | peer | parts timed | peer, s | relcore, s | times as fast"
            show(f"{header} | largest difference", race(options.parts, options.sample))
        if options.samples:
            header = "80% bounds | shape 1: shape | scale | B10 | shape 3: shape | scale | B10"
            show(header, coverage(options.samples))
        if options.fleets:
            header = "200 parts that do not age | fleets with any flagged"
            show(header, false_alarms(options.fleets))


if __name__ == "__main__":
    main()
