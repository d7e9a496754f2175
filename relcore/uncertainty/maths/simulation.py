"""Monte Carlo through the exact logic, and the figures of its result."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from relcore.maths.quantiles import quantiles
from relcore.uncertainty.maths.deviates import Normals
from relcore.uncertainty.maths.distributions import point_probabilities, sample_events
from relcore.uncertainty.maths.draws import normal_chunks
from relcore.uncertainty.maths.effort import Effort
from relcore.uncertainty.maths.engine.solution import Solution
from relcore.uncertainty.maths.mean import MeanEstimator, weighted_mean
from relcore.uncertainty.maths.model import RiskModel, SystemBlock
from relcore.uncertainty.maths.percentiles import REPLICATES, monte_carlo_error, over

RiskFigures: TypeAlias = Mapping[str, tuple[float, float]]
"""The mean, percentiles and so on, each with its Monte Carlo error."""


@dataclass(frozen=True)
class RiskSample:
    """The samples of the probability of failure, replicate after replicate, and their mean."""

    samples: np.ndarray
    mean: float
    mean_error: float
    weights: np.ndarray | None = None

    def weighted(self, weights: np.ndarray | None) -> RiskSample:
        """The same samples under these weights, whose mean is Σ w P ÷ Σ w."""
        if weights is None or np.ptp(self.samples) == 0:
            return self
        return RiskSample(self.samples, *weighted_mean(self.samples, weights), weights)

    def figures(self, interval: float, limit: float | None, **more: float) -> RiskFigures:
        """The mean, the percentiles, the error factor P₉₅ ÷ P₅₀, and the chance that P ≤ `limit`.

        `more` names further levels at which to take a percentile.
        """
        levels = {"median": 0.5, "p05": 0.05, "p95": 0.95}
        levels |= {"low": (1 - interval) / 2, "high": (1 + interval) / 2, **more}
        at = list(levels.values())

        def measure(y: np.ndarray, w: np.ndarray | None = None) -> np.ndarray:
            chance = [] if limit is None else [np.average(y <= limit, axis=-1, weights=w)]
            if w is None:
                found = quantiles(y, at)
            else:
                found = np.quantile(y, at, axis=-1, weights=w, method="inverted_cdf")
            return np.array([*found, over(found[2], found[0]), *chance])

        names = [*levels, "error_factor", "requirement_chance"]
        given = [self.samples] if self.weights is None else [self.samples, self.weights]
        pairs = zip(measure(*given), monte_carlo_error(measure, *given), strict=True)
        figures = {name: (float(x), float(e)) for name, (x, e) in zip(names, pairs, strict=False)}
        if np.ptp(self.samples) == 0:
            figures = {name: (x, 0.0) for name, (x, _) in figures.items()}
        return {"mean": (self.mean, self.mean_error), **figures}


@dataclass(frozen=True)
class RiskSimulation:
    """The samples of the model and of its variants, all from the same draws."""

    tops: list[RiskSample]
    """One for each diagram."""
    variants: Mapping[Hashable, RiskSample]
    cut: Counter[str]
    """How many of each block's samples lay outside 0 to 1."""
    study: Normals
    """The draws of the first samples of each replicate."""


class _Run:
    """Gathers one model's samples."""

    def __init__(self, model: RiskModel, diagrams: Sequence[Solution]) -> None:
        self.model, self.diagrams, self.mean = model, diagrams, MeanEstimator(model, diagrams)
        self.samples: list[np.ndarray] = []

    def add(self, p: np.ndarray, normals: Normals, base: MeanEstimator | None = None) -> None:
        self.samples.append(np.array([diagram.probability(p) for diagram in self.diagrams]))
        self.mean.add(p, normals, base)

    def outcomes(self) -> list[RiskSample]:
        pairs = zip(np.hstack(self.samples), self.mean.results(), strict=True)
        return [RiskSample(samples, *mean) for samples, mean in pairs]


def with_blocks(model: RiskModel, blocks: Mapping[str, SystemBlock]) -> RiskModel:
    """The model with these blocks in place of those of the same names."""
    return replace(model, blocks={**model.blocks, **blocks})


def _chunks(
    names: Sequence[str], extra: Sequence[str], effort: Effort, seed: int
) -> Iterator[tuple[int, int, int, Normals]]:
    """Each chunk's replicate, its first sample in that, its number of samples, and its draws."""
    for replicate in range(REPLICATES):
        size = np.diff(np.array([replicate, replicate + 1]) * effort.samples // REPLICATES).item()
        chunks = normal_chunks(
            names, extra, seed=seed, replicate=replicate, size=size, width=effort.width
        )
        for start, normals in zip(range(0, size, effort.width), chunks, strict=True):
            yield replicate, start, min(effort.width, size - start), normals


def sampled_probabilities(model: RiskModel, effort: Effort, seed: int) -> Iterator[np.ndarray]:
    """The basic events' probabilities, a row for each, in the analysis's samples, chunk by chunk.

    Each rate or probability is its distribution's quantile at a scrambled Sobol point, and a rate
    λ fails in t hours with probability 1 − exp(−λt).
    """
    for *_, count, normals in _chunks(model.draws, (), effort, seed):
        p = np.empty((len(model.logic.events), count))
        sample_events(model, model.blocks.values(), normals, p)
        yield p


def simulate(
    model: RiskModel,
    diagrams: Sequence[Solution],
    variants: Mapping[Hashable, Mapping[str, SystemBlock]],
    *,
    effort: Effort,
    seed: int,
) -> RiskSimulation:
    """Sample each diagram, and the first again with each variant's blocks in place.

    All use the same draws, so that their differences hold little noise.
    """
    models = {name: with_blocks(model, blocks) for name, blocks in variants.items()}
    if not any(x.draws for x in (model, *models.values())):
        points = {name: _certain(x, diagrams[0]) for name, x in models.items()}
        return RiskSimulation([_certain(model, x) for x in diagrams], points, Counter(), {})
    base = _Run(model, diagrams)
    others = {name: _Run(variant, diagrams[:1]) for name, variant in models.items()}
    names = model.draws
    extra = sorted({draw for variant in models.values() for draw in variant.draws} - set(names))
    cut: Counter[str] = Counter()
    kept = effort.study_samples // REPLICATES
    study = np.empty((len(names), REPLICATES, kept))
    for replicate, start, count, normals in _chunks(names, extra, effort, seed):
        if start == 0:
            for row, name in enumerate(names):
                study[row, replicate] = normals[name][:kept]
        p = np.empty((len(model.logic.events), count))
        cut += sample_events(model, model.blocks.values(), normals, p)
        base.add(p, normals)
        for key, run in others.items():
            changed = p.copy()
            sample_events(model, variants[key].values(), normals, changed)
            run.add(changed, normals, base.mean)
    outcomes = {key: run.outcomes()[0] for key, run in others.items()}
    draws = dict(zip(names, study.reshape(len(names), REPLICATES * kept), strict=True))
    return RiskSimulation(base.outcomes(), outcomes, cut, draws)


def _certain(model: RiskModel, diagram: Solution) -> RiskSample:
    point = float(diagram.probability(point_probabilities(model)[:, None])[0])
    return RiskSample(np.full(REPLICATES, point), point, 0.0)
