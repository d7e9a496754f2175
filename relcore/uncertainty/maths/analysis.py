"""Every number of the method, from a checked model. It knows nothing of files or words."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from relcore.streams import stream
from relcore.uncertainty.maths.distributions import point_probabilities, sample_events, spread
from relcore.uncertainty.maths.effort import Effort, effort
from relcore.uncertainty.maths.engine.solution import Solution, cut_sets_of, reordered, solve
from relcore.uncertainty.maths.flight_record import record_weights
from relcore.uncertainty.maths.importance import (
    ERRORS,
    MEASURES,
    driver_importance,
    risk_importance,
    subsystem_risk,
)
from relcore.uncertainty.maths.improvements import ImprovementPlan, Improver
from relcore.uncertainty.maths.model import Driver, RiskModel, SystemBlock
from relcore.uncertainty.maths.percentiles import REPLICATES
from relcore.uncertainty.maths.posterior import conflict
from relcore.uncertainty.maths.priors import Linked, Spread
from relcore.uncertainty.maths.simulation import RiskFigures, RiskSample, simulate
from relcore.uncertainty.maths.study import SensitivitySample

TOP_DRIVERS = 6
OUTCOME_COST = 50
"""What keeping and sorting one more outcome costs for each sample, in nodes."""
OUTCOME_STUDY_WORK = 3e8
VARIANT_SAMPLES = 4096
MOST_PATH_NODES = 100_000


@dataclass(frozen=True, kw_only=True)
class RiskQuestions:
    """What is asked of the model, and how hard to work."""

    interval: float
    seed: int
    samples: int
    may_lower_samples: bool
    node_limit: int
    cut_sets: int
    classes: Mapping[str, float]
    """The error factor of each class of source, best first."""
    best_source: str
    target_error_factor: float | None = None
    limit: float | None = None
    """The highest probability of failure allowed."""
    confidence: float = 0.9
    record: tuple[int, int] | None = None
    """The whole system's missions and failures."""
    reruns: Mapping[str, Mapping[str, SystemBlock]] = field(default_factory=dict)
    years: Mapping[float, Mapping[str, SystemBlock]] = field(default_factory=dict)
    """The stored blocks as they will be so many years from now."""
    subsystems: Mapping[str, Collection[str]] = field(default_factory=dict)
    paths: Sequence[str] = ()
    """The gates of an event tree's paths, for their point values."""


@dataclass(frozen=True)
class OutcomeRisk:
    """An end state, or the mission's first failing in one phase."""

    point: float
    figures: RiskFigures
    drivers: list[tuple[Driver, float]]
    """Each with its share of the variance, largest first."""


@dataclass(frozen=True)
class RiskAnalysis:
    """Every figure of one model. Indexing by a name such as "p95" gives that figure."""

    model: RiskModel
    diagram: Solution
    seed: int
    nodes: int
    modules: int
    effort: Effort
    point: float
    samples: np.ndarray
    weights: np.ndarray | None
    """Those that the system's own record gives the samples."""
    figures: RiskFigures
    before_record: RiskFigures
    record_agreement: float
    """The model's chance of a record as extreme as the system's own."""
    reruns: Mapping[str, RiskFigures]
    years: Mapping[float, RiskFigures]
    """They add `bound`, the percentile at the requirement's confidence."""
    outcomes: Mapping[str, OutcomeRisk]
    paths: Mapping[str, float]
    subsystems: pd.DataFrame
    cut: Counter[str]
    spreads: Mapping[str, Spread]
    drivers: list[Driver]
    """Largest share first."""
    importance: pd.DataFrame
    """A row for each of `drivers`."""
    risk: pd.DataFrame
    cut_sets: list[tuple[list[str], float]]
    cut_sets_complete: bool
    better_data: list[tuple[Driver, str, float, float]]
    """A driver, a better class, and the model's error factor with it and that figure's error."""
    plan: ImprovementPlan | None

    def __getitem__(self, figure: str) -> float:
        return self.figures[figure][0]


def analyse(model: RiskModel, ask: RiskQuestions) -> RiskAnalysis:
    """Solve the logic exactly, sample the blocks through it, and find what drives the result."""
    logic, at_means = model.logic, point_probabilities(model)
    tops = [solve(logic, top, ask.node_limit) for top in (logic.top, *model.outcomes.values())]
    cut_sets, complete = cut_sets_of(tops[0], at_means, ask.cut_sets)
    if model.draws or any(x.draws for blocks in ask.reruns.values() for x in blocks.values()):
        tops = [reordered(top) for top in tops]
    diagram, beside = tops[0], sum(top.size + OUTCOME_COST for top in tops[1:])
    point, risk = risk_importance(diagram, at_means)
    work = effort(model, diagram, ask.samples, may_lower=ask.may_lower_samples, beside=beside)
    variants: dict[Hashable, Mapping[str, SystemBlock]] = dict(ask.reruns.items())
    variants |= ask.years.items()
    simulation = simulate(model, tops, variants, effort=work, seed=ask.seed)
    base = simulation.tops[0]

    def weights_of(sample: RiskSample) -> np.ndarray | None:
        return record_weights(sample.samples, *ask.record) if ask.record else None

    def measured(sample: RiskSample, weights: np.ndarray | None, **more: float) -> RiskFigures:
        return sample.weighted(weights).figures(ask.interval, ask.limit, **more)

    # The missions on record were flown with the stock as it is now.
    weights, before = weights_of(now := simulation.variants.get(0.0, base)), measured(base, None)
    importance = pd.DataFrame(columns=MEASURES + ERRORS, dtype=float)
    better_data: list[tuple[Driver, str, float, float]] = []
    drivers, plan = [], None
    p = np.empty((len(logic.events), work.study_samples))
    if model.drivers:
        sample_events(model, model.blocks.values(), simulation.study, p)
        study = SensitivitySample(diagram, p)
        rng = stream(ask.seed, "uncertainty", "importance")
        importance = driver_importance(model, model.drivers, study, rng)
        importance = importance.sort_values(
            ["share", "p95_ratio"], ascending=[False, True], kind="stable"
        )
        drivers = [model.drivers[i] for i in importance.index]
        if math.isfinite((full := before["error_factor"])[0]):
            improver = Improver(model, study, simulation.study, full, work.pass_cost)
            better_data, plan = _next_steps(improver, drivers, ask)
    elif ask.target_error_factor is not None:
        plan = ImprovementPlan([], True, 1.0)

    def at_point(top: Solution) -> float:
        return float(top.probability(at_means[:, None])[0])

    p = _thinned(p, OUTCOME_STUDY_WORK / (10 * beside + 100 * len(model.drivers) * len(tops) + 1))
    outcomes = {
        name: OutcomeRisk(at_point(top), measured(x, weights), _drivers(model, name, top, p, ask))
        for name, top, x in zip(model.outcomes, tops[1:], simulation.tops[1:], strict=True)
    }
    affordable = (
        ask.paths if max(top.size for top in tops) * len(ask.paths) < MOST_PATH_NODES else ()
    )
    found, same_day = simulation.variants, not ask.years.get(0.0)
    return RiskAnalysis(
        model=model,
        diagram=diagram,
        seed=ask.seed,
        nodes=diagram.size,
        modules=len(diagram.modules),
        effort=work,
        point=point,
        samples=base.samples,
        weights=weights,
        figures=measured(base, weights) if ask.record else before,
        before_record=before,
        record_agreement=_agreement(now.samples, ask.record),
        reruns={
            name: measured(found[name], weights_of(found[name]) if same_day else weights)
            for name in ask.reruns
        },
        years={year: measured(found[year], weights, bound=ask.confidence) for year in ask.years},
        outcomes=outcomes,
        paths={gate: at_point(solve(logic, gate, ask.node_limit)) for gate in affordable},
        subsystems=subsystem_risk(model, diagram, at_means, ask.subsystems),
        cut=simulation.cut,
        spreads={name: spread(block, simulation.study) for name, block in model.blocks.items()},
        drivers=drivers,
        importance=importance.reset_index(drop=True),
        risk=risk,
        cut_sets=cut_sets,
        cut_sets_complete=complete,
        better_data=better_data,
        plan=plan,
    )


def variant_means(
    models: Sequence[RiskModel], record: tuple[int, int] | None, *, seed: int, node_limit: int
) -> list[float]:
    """The mean probability of failure of models that differ only in links, on the same draws."""
    base = models[0]
    diagram = solve(base.logic, base.logic.top, node_limit)
    work = effort(base, diagram, VARIANT_SAMPLES, may_lower=True, beside=diagram.size * len(models))
    variants: dict[Hashable, Mapping[str, SystemBlock]] = {
        i: {name: x for name, x in model.blocks.items() if isinstance(x.value, Linked)}
        for i, model in enumerate(models)
    }
    samples = simulate(base, [diagram], variants, effort=work, seed=seed).variants.values()
    return [x.weighted(record and record_weights(x.samples, *record)).mean for x in samples]


def _agreement(samples: np.ndarray, record: tuple[int, int] | None) -> float:
    if record is None:
        return 1.0
    return conflict(samples, np.full(len(samples), 1 / len(samples)), record[1], record[0], False)


def _thinned(p: np.ndarray, most: float) -> np.ndarray:
    """The first samples of each replicate, about `most` in all."""
    each = 1 << max(4, int(most / REPLICATES).bit_length() - 1)
    return p.reshape(len(p), REPLICATES, -1)[:, :, :each].reshape(len(p), -1) if len(p) else p


def _drivers(
    model: RiskModel, outcome: str, top: Solution, p: np.ndarray, ask: RiskQuestions
) -> list[tuple[Driver, float]]:
    blocks = model.blocks_under(model.outcomes[outcome])
    if not (drivers := [x for x in model.drivers if not blocks.isdisjoint(x.blocks)]):
        return []
    rng = stream(ask.seed, "uncertainty", "importance", outcome)
    shares = driver_importance(model, drivers, SensitivitySample(top, p), rng)["share"].dropna()
    return sorted(((drivers[i], shares[i]) for i in shares.index), key=lambda x: -x[1])


def _next_steps(
    improver: Improver, drivers: list[Driver], ask: RiskQuestions
) -> tuple[list[tuple[Driver, str, float, float]], ImprovementPlan | None]:
    classes, best = ask.classes, ask.best_source
    within_reach = [x for x in classes if x == best or classes[x] > classes[best]]
    options = [x for d in drivers if (x := improver.improvement(d, best, classes[best]))]
    better_data = [
        (option.driver, source, *improver.after([improvement]))
        for option in options[:TOP_DRIVERS]
        for source in within_reach
        if (improvement := improver.improvement(option.driver, source, classes[source]))
    ]
    target = ask.target_error_factor
    return better_data, None if target is None else improver.plan(options, target)


def years_until_lost(years: Mapping[float, RiskFigures], limit: float) -> float | None:
    """The first time at which the bound on the probability of failure passes `limit`.

    The bound's logarithm is taken as straight between the years assessed. It is 0 if the bound is
    past the limit now, and None if it stays within it.
    """
    before = None
    for year, figures in sorted(years.items()):
        gap = math.log(max(figures["bound"][0], 1e-300) / limit)
        if gap > 0:
            return (
                year if before is None else float(np.interp(0, [before[1], gap], [before[0], year]))
            )
        before = year, gap
    return None
