"""Every number of the method, from a checked model. It knows nothing of files or words."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.streams import stream
from relcore.uncertainty.maths.distributions import (
    Spread,
    point_probabilities,
    sample_events,
    spread,
)
from relcore.uncertainty.maths.effort import Effort, effort
from relcore.uncertainty.maths.engine.build import build
from relcore.uncertainty.maths.engine.cut_sets import leading_cut_sets
from relcore.uncertainty.maths.engine.sifting import sifted
from relcore.uncertainty.maths.importance import (
    ERRORS,
    MEASURES,
    driver_importance,
    risk_importance,
)
from relcore.uncertainty.maths.improvements import ImprovementPlan, Improver
from relcore.uncertainty.maths.model import Driver, RiskModel, SystemBlock
from relcore.uncertainty.maths.simulation import (
    RiskSample,
    RiskSimulation,
    certain,
    simulate,
    with_blocks,
)
from relcore.uncertainty.maths.study import SensitivitySample
from relcore.uncertainty.settings import Settings

TOP_DRIVERS = 6


@dataclass(frozen=True)
class RiskAnalysis:
    model: RiskModel
    nodes: int
    modules: int
    effort: Effort
    point: float
    samples: np.ndarray
    figures: Mapping[str, tuple[float, float]]
    """The mean, percentiles and so on, each with its Monte Carlo error."""
    reruns: Mapping[str, Mapping[str, tuple[float, float]]]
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


def analyse(
    model: RiskModel,
    reruns: Mapping[str, Mapping[str, SystemBlock]],
    settings: Settings,
    *,
    interval: float,
    seed: int,
) -> RiskAnalysis:
    diagram = build(model.logic, node_limit=settings.node_limit)
    at_means = point_probabilities(model)
    cut_sets, complete = leading_cut_sets(diagram, at_means, settings.cut_sets)

    variants = {name: with_blocks(model, blocks) for name, blocks in reruns.items()}
    if sampled := any(x.draws for x in (model, *variants.values())):
        diagram = sifted(diagram)
    point, risk = risk_importance(diagram, at_means)
    work = effort(model, diagram, settings.samples, may_lower=not settings.stated("samples"))
    if sampled:
        simulation = simulate(model, diagram, reruns, effort=work, seed=seed)
    else:
        points = {x: diagram.probability(point_probabilities(variants[x])[:, None]) for x in reruns}
        outcomes = {name: certain(float(value[0])) for name, value in points.items()}
        simulation = RiskSimulation(certain(point), outcomes, Counter(), {})
    limit = settings.requirement.limit if settings.requirement else None

    def measured(outcome: RiskSample) -> dict[str, tuple[float, float]]:
        return outcome.figures(interval, limit)

    figures = measured(simulation.base)
    importance = pd.DataFrame(columns=MEASURES + ERRORS, dtype=float)
    better_data: list[tuple[Driver, str, float, float]] = []
    drivers, plan = [], None
    if model.drivers:
        p = np.empty((len(diagram.events), work.study_samples))
        sample_events(model, model.blocks.values(), simulation.study, p)
        study = SensitivitySample(diagram, p)
        importance = driver_importance(model, study, stream(seed, "uncertainty", "importance"))
        importance = importance.sort_values(
            ["share", "p95_ratio"], ascending=[False, True], kind="stable"
        )
        drivers = [model.drivers[i] for i in importance.index]
        if math.isfinite((full := figures["error_factor"])[0]):
            improver = Improver(model, study, simulation.study, full, work.pass_cost)
            better_data, plan = _next_steps(improver, drivers, settings)
    elif settings.target_error_factor is not None:
        plan = ImprovementPlan([], True, 1.0)

    return RiskAnalysis(
        model=model,
        nodes=diagram.size,
        modules=len(diagram.modules),
        effort=work,
        point=point,
        samples=simulation.base.samples,
        figures=figures,
        reruns={name: measured(outcome) for name, outcome in simulation.reruns.items()},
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


def _next_steps(
    improver: Improver, drivers: list[Driver], settings: Settings
) -> tuple[list[tuple[Driver, str, float, float]], ImprovementPlan | None]:
    classes = settings.classes
    best = settings.best_source or next(iter(classes))
    within_reach = [x for x in classes if x == best or classes[x] > classes[best]]
    options = [x for d in drivers if (x := improver.improvement(d, best, classes[best]))]
    better_data = [
        (option.driver, source, *improver.after([improvement]))
        for option in options[:TOP_DRIVERS]
        for source in within_reach
        if (improvement := improver.improvement(option.driver, source, classes[source]))
    ]
    target = settings.target_error_factor
    return better_data, None if target is None else improver.plan(options, target)
