"""Monte Carlo through the exact logic, and the figures of its result."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from relcore.maths.quantiles import quantiles
from relcore.uncertainty.maths.distributions import Normals, sample_events
from relcore.uncertainty.maths.draws import normal_chunks
from relcore.uncertainty.maths.effort import Effort
from relcore.uncertainty.maths.engine.diagram import Diagram
from relcore.uncertainty.maths.mean import MeanEstimator
from relcore.uncertainty.maths.model import RiskModel, SystemBlock
from relcore.uncertainty.maths.percentiles import REPLICATES, monte_carlo_error, over


@dataclass(frozen=True)
class RiskSample:
    """The samples of the probability of failure, replicate after replicate, and their mean."""

    samples: np.ndarray
    mean: float
    mean_error: float

    def figures(self, interval: float, limit: float | None) -> dict[str, tuple[float, float]]:
        """Each figure with its Monte Carlo error. `limit` is the most failure allowed."""
        levels = {"median": 0.5, "p05": 0.05, "p95": 0.95}
        levels |= {"low": (1 - interval) / 2, "high": (1 + interval) / 2}

        def measure(y: np.ndarray) -> np.ndarray:
            chance = [] if limit is None else [np.mean(y <= limit, axis=-1)]
            found = quantiles(y, list(levels.values()))
            return np.array([*found, over(found[2], found[0]), *chance])

        names = [*levels, "error_factor", "requirement_chance"]
        pairs = zip(measure(self.samples), monte_carlo_error(measure, self.samples), strict=True)
        figures = {name: (float(x), float(e)) for name, (x, e) in zip(names, pairs, strict=False)}
        if np.ptp(self.samples) == 0:
            figures = {name: (x, 0.0) for name, (x, _) in figures.items()}
        return {"mean": (self.mean, self.mean_error), **figures}


@dataclass(frozen=True)
class RiskSimulation:
    base: RiskSample
    reruns: Mapping[str, RiskSample]
    cut: Counter[str]
    """How many of each block's samples lay outside 0 to 1."""
    study: Normals
    """The draws of the first samples of each replicate."""


class _Run:
    """Gathers one model's samples."""

    def __init__(self, model: RiskModel, diagram: Diagram) -> None:
        self.model, self.diagram, self.mean = model, diagram, MeanEstimator(model, diagram)
        self.samples: list[np.ndarray] = []

    def add(self, p: np.ndarray, normals: Normals, base: MeanEstimator | None = None) -> None:
        self.samples.append(self.diagram.probability(p))
        self.mean.add(p, normals, base)

    def outcome(self) -> RiskSample:
        return RiskSample(np.concatenate(self.samples), *self.mean.result())


def with_blocks(model: RiskModel, blocks: Mapping[str, SystemBlock]) -> RiskModel:
    return RiskModel(model.logic, {**model.blocks, **blocks}, model.shares)


def simulate(
    model: RiskModel,
    diagram: Diagram,
    reruns: Mapping[str, Mapping[str, SystemBlock]],
    *,
    effort: Effort,
    seed: int,
) -> RiskSimulation:
    """The model and its reruns on the same draws, so that their differences hold little noise."""
    base = _Run(model, diagram)
    others = {name: _Run(with_blocks(model, blocks), diagram) for name, blocks in reruns.items()}
    names = model.draws
    extra = sorted({draw for run in others.values() for draw in run.model.draws} - set(names))
    cut: Counter[str] = Counter()
    kept = effort.study_samples // REPLICATES
    study = np.empty((len(names), REPLICATES, kept))
    for replicate in range(REPLICATES):
        size = np.diff(np.array([replicate, replicate + 1]) * effort.samples // REPLICATES).item()
        chunks = normal_chunks(
            names, extra, seed=seed, replicate=replicate, size=size, width=effort.width
        )
        for start, normals in zip(range(0, size, effort.width), chunks, strict=True):
            if start == 0:
                for row, name in enumerate(names):
                    study[row, replicate] = normals[name][:kept]
            p = np.empty((len(diagram.events), min(effort.width, size - start)))
            cut += sample_events(model, model.blocks.values(), normals, p)
            base.add(p, normals)
            for name, run in others.items():
                changed = p.copy()
                sample_events(model, reruns[name].values(), normals, changed)
                run.add(changed, normals, base.mean)
    outcomes = {name: run.outcome() for name, run in others.items()}
    draws = dict(zip(names, study.reshape(len(names), REPLICATES * kept), strict=True))
    return RiskSimulation(base.outcome(), outcomes, cut, draws)


def certain(point: float) -> RiskSample:
    return RiskSample(np.full(REPLICATES, point), point, 0.0)
