"""The design early on, now, and after the plan: everything that the tables are made from."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from relcore.growth.maths.intervals import Simulation
from relcore.growth.maths.measures import Design, Quadrature, life_rule
from relcore.growth.maths.prospects import Prospects, prospects
from relcore.growth.maths.updating import UNDATED, State, state_on, track
from relcore.growth.maths.weibull import FaultClass, Heritage, fit_class
from relcore.growth.reading.classes import ClassBasis
from relcore.growth.reading.load import Programme
from relcore.growth.settings import Settings

STAGES = ("early", "current", "forecast")


@dataclass(frozen=True)
class Outlook:
    programme: Programme
    classes: Mapping[str, FaultClass]
    tracks: list[dict[dt.date, State]]
    """For each source, its state after each date."""
    faults: Mapping[str, list[np.ndarray]]
    """By stage, each source's distribution of faults."""
    designs: Mapping[str, Design]
    rule: Quadrature
    prospects: Prospects
    simulation: Simulation
    interval: float

    @property
    def states(self) -> list[State]:
        return [state_on(states, UNDATED) for states in self.tracks]


def design_of(
    programme: Programme, classes: Mapping[str, FaultClass], faults: Iterable[np.ndarray]
) -> Design:
    kinds = [source.fault_class for source in programme.sources]
    return Design.of(classes, zip(kinds, faults, strict=True))


def _fault_class(basis: ClassBasis) -> FaultClass:
    if basis.scale is not None:
        return FaultClass(basis.scale, basis.shape or 1.0)
    assert basis.heritage is not None
    hours, failed, quantity = basis.heritage[["hours", "failed", "quantity"]].to_numpy(float).T
    return fit_class(Heritage(hours, failed == 1, quantity), shape=basis.shape)


def outlook(programme: Programme, settings: Settings, *, seed: int, interval: float) -> Outlook:
    sources = programme.sources
    classes = {name: _fault_class(basis) for name, basis in programme.classes.items()}
    tracks = [track(source, programme.runs) for source in sources]
    states = [state_on(states, UNDATED) for states in tracks]
    faults = {"early": [s.prior for s in sources], "current": [state.faults for state in states]}
    designs = {stage: design_of(programme, classes, pmfs) for stage, pmfs in faults.items()}
    rule = life_rule(programme.life, designs.values())
    ahead = prospects(programme, settings, classes, states, rule)
    missed = ahead.offer.cover.miss(ahead.plan.chosen[:, None])[: len(sources), 0]
    faults["forecast"] = [
        state.after(miss, source.effectiveness)
        for source, state, miss in zip(sources, states, missed, strict=True)
    ]
    designs["forecast"] = design_of(programme, classes, faults["forecast"])
    simulation = Simulation(classes, settings.samples, seed)
    return Outlook(programme, classes, tracks, faults, designs, rule, ahead, simulation, interval)
