"""The design early on, now, and after the plan: everything that the tables are made from."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from relcore.growth.maths.growth_test import GrowthTest
from relcore.growth.maths.intervals import DesignSimulation
from relcore.growth.maths.measures import DesignFaults, Quadrature, life_rule
from relcore.growth.maths.programme import ClassBasis, DesignProgramme, PlanRequest
from relcore.growth.maths.prospects import PlanOptions, prospects
from relcore.growth.maths.quiet_hours import with_test_hours
from relcore.growth.maths.updating import UNDATED, FaultState, state_on, track
from relcore.growth.maths.weibull import FaultClass, Heritage, fit_class

STAGES = ("early", "current", "forecast")


@dataclass(frozen=True)
class DesignStages:
    programme: DesignProgramme
    classes: Mapping[str, FaultClass]
    tracks: list[dict[dt.date, FaultState]]
    """For each source, its state after each date."""
    faults: Mapping[str, list[np.ndarray]]
    """By stage, each source's distribution of faults."""
    designs: Mapping[str, DesignFaults]
    rule: Quadrature
    prospects: PlanOptions
    simulation: DesignSimulation
    interval: float

    @property
    def states(self) -> list[FaultState]:
        """Return each source's state at the report's date."""
        return [state_on(states, UNDATED) for states in self.tracks]


def design_of(
    programme: DesignProgramme, classes: Mapping[str, FaultClass], faults: Iterable[np.ndarray]
) -> DesignFaults:
    """Gather the sources' distributions of faults into their classes."""
    kinds = [source.fault_class for source in programme.sources]
    return DesignFaults.of(classes, zip(kinds, faults, strict=True))


def _fault_class(basis: ClassBasis) -> FaultClass:
    if basis.scale is not None:
        return FaultClass(basis.scale, basis.shape or 1.0)
    assert basis.heritage is not None
    hours, failed, quantity = basis.heritage[["hours", "failed", "quantity"]].to_numpy(float).T
    return fit_class(Heritage(hours, failed == 1, quantity), shape=basis.shape)


def outlook(
    programme: DesignProgramme,
    request: PlanRequest,
    *,
    samples: int,
    seed: int,
    interval: float,
    test: GrowthTest | None = None,
) -> DesignStages:
    """Fit the classes, update each concern by the outcomes, and choose the plan.

    With a `test`, its hours update the concerns too.
    """
    classes = {name: _fault_class(basis) for name, basis in programme.classes.items()}
    if test is not None:
        programme = with_test_hours(programme, classes, test)
    sources = programme.sources
    tracks = [track(source, programme.runs) for source in sources]
    states = [state_on(states, UNDATED) for states in tracks]
    faults = {"early": [s.prior for s in sources], "current": [state.faults for state in states]}
    designs = {stage: design_of(programme, classes, pmfs) for stage, pmfs in faults.items()}
    rule = life_rule(programme.life, designs.values())
    ahead = prospects(programme, request, classes, states, rule)
    missed = ahead.offer.cover.miss(ahead.plan.chosen[:, None])[: len(sources), 0]
    faults["forecast"] = [
        state.after(miss, source.effectiveness)
        for source, state, miss in zip(sources, states, missed, strict=True)
    ]
    designs["forecast"] = design_of(programme, classes, faults["forecast"])
    simulation = DesignSimulation(classes, samples, seed)
    return DesignStages(
        programme, classes, tracks, faults, designs, rule, ahead, simulation, interval
    )
