"""What is assessed: the logic, and what is known of each block in it."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from relcore.uncertainty.maths.expressions import Expression, as_lognormal
from relcore.uncertainty.maths.logic import Logic
from relcore.uncertainty.maths.priors import Lognormal, Marginal
from relcore.uncertainty.maths.scores import Z95


@dataclass(frozen=True)
class SystemBlock:
    """A block, a basic event, or the total failure probability of a common-cause group's member."""

    name: str
    value: Marginal | Expression
    hours: float | None = None
    """The time at risk if `value` is a rate, and None if it is a probability."""
    label: str = ""
    draw: str = ""
    """The name of an estimate's normal draw. Blocks that share a parameter share it."""
    group: str = ""
    correlation: float = 0.0
    phases: tuple[Expression, ...] = ()
    """By the end of each phase: a rate's equivalent hours, or the part of a probability reached.

    It is empty for a block that fails, or not, once in the mission.
    """
    frequency: bool = False
    """Whether it is an event tree's multiplier that may exceed 1."""
    subsystem: str = ""

    @property
    def weights(self) -> dict[str, float]:
        """The draws whose weighted sum is an estimate's own standard normal."""
        own = {self.draw or own_draw(self.name): math.sqrt(1 - self.correlation)}
        both = own | {f"group:{self.group}": math.sqrt(self.correlation)}
        return {draw: weight for draw, weight in both.items() if weight > 0}

    @property
    def draws(self) -> list[str]:
        """The names of the normal draws that the block's probability of failure depends on."""
        by_phase = list(dict.fromkeys(draw for x in self.phases for draw in x.draws))
        if isinstance(self.value, Expression):
            return self.value.draws + by_phase
        return (list(self.weights) if self.value.uncertain else []) + by_phase


def own_draw(block: str) -> str:
    """The name of the draw that a block shares with no other."""
    return f"block:{block}"


def block_of(name: str, value: Expression, *, hours: float | None, label: str) -> SystemBlock:
    """A fault tree's event as a block; as an estimate if lognormal, so that it can be improved."""
    lognormal, frequency = as_lognormal(value), hours is None and value.mean > 1
    if lognormal is None:
        return SystemBlock(name, value, hours, label, frequency=frequency)
    sigma, draw = lognormal
    capped = hours is None and not frequency
    estimate = Lognormal(value.mean, math.exp(Z95 * sigma), capped=capped)
    return SystemBlock(name, estimate, hours, label, draw, frequency=frequency)


@dataclass(frozen=True)
class EventShare:
    """An event that is part of a block's failure: by a common cause, in one phase, or both."""

    block: str
    fraction: Expression
    phase: int | None = None


@dataclass(frozen=True)
class Driver:
    """Blocks whose uncertainty is tied together, and is independent of all the others'."""

    name: str
    blocks: tuple[str, ...]
    rows: tuple[int, ...]
    """The places of its events in `Logic.events`."""
    label: str = ""


@dataclass(frozen=True)
class RiskModel:
    """The logic, with the blocks whose failures its basic events are."""

    logic: Logic
    blocks: Mapping[str, SystemBlock]
    """In order of name."""
    shares: Mapping[str, EventShare] = field(default_factory=dict)
    outcomes: Mapping[str, str] = field(default_factory=dict)
    """The gate of each end state, or of the mission's first failing in each phase."""

    def block_name(self, event: str) -> str:
        """The block whose failure this event is, or is a part of."""
        return self.shares[event].block if event in self.shares else event

    @cached_property
    def rows(self) -> dict[str, list[int]]:
        """The places in `Logic.events` of each block's events."""
        rows = defaultdict(list)
        for row, event in enumerate(self.logic.events):
            rows[self.block_name(event)].append(row)
        return dict(rows)

    @cached_property
    def _draws(self) -> dict[str, list[str]]:
        draws = {name: block.draws for name, block in self.blocks.items()}
        for event in self.logic.events:
            if share := self.shares.get(event):
                draws[share.block] += share.fraction.draws
        return draws

    @property
    def draws(self) -> list[str]:
        """The names of all the normal draws, in the order of the Sobol dimensions."""
        return sorted({draw for draws in self._draws.values() for draw in draws})

    @cached_property
    def drivers(self) -> list[Driver]:
        """The uncertain blocks, gathered into sets that share no draw with each other."""
        users = defaultdict(list)
        for name, draws in self._draws.items():
            for draw in draws:
                users[draw].append(name)
        drivers, placed = [], set()
        for name, draws in self._draws.items():
            if not draws or name in placed:
                continue
            members, ties = [name], set()
            placed.add(name)
            for member in members:
                for draw in self._draws[member]:
                    sharing = users.pop(draw, [])
                    ties |= {draw} if len(set(sharing)) > 1 else set()
                    members += [x for x in dict.fromkeys(sharing) if x not in placed]
                    placed.update(sharing)
            rows = sorted(row for member in members for row in self.rows[member])
            tie = " + ".join(sorted({x.partition(":")[2].partition("\0")[0] for x in ties})[:3])
            label = "" if tie else self.blocks[name].label
            drivers.append(Driver(tie or name, tuple(sorted(members)), tuple(rows), label))
        return drivers

    def blocks_under(self, gate: str) -> set[str]:
        """The blocks that a gate depends on."""
        return {self.block_name(name) for name in self.logic.events_under(gate)}
