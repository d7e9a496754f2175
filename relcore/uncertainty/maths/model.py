"""What is assessed: the logic, and what is known of each block in it."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from relcore.uncertainty.maths.expressions import Expression, as_lognormal
from relcore.uncertainty.maths.logic import Logic, inputs_first
from relcore.uncertainty.maths.scores import Z95


@dataclass(frozen=True)
class Lognormal:
    """A lognormal rate or probability as its source gives it, with what then changes it."""

    value: float
    error_factor: float = 1.0
    basis: str = "mean"
    source: str = ""
    environment: str = ""
    rate_factor: float = 1.0
    conversion_error_factor: float = 1.0
    exposure: float = 0.0
    """The block's own hours, or its own demands."""
    failures: float = 0.0

    @property
    def sigma(self) -> float:
        """σ after conversion, under which the squares of ln EF add."""
        return math.hypot(math.log(self.error_factor), math.log(self.conversion_error_factor)) / Z95

    @property
    def mean(self) -> float:
        """The mean after conversion, which multiplies the mean and not the median."""
        spread = math.log(self.error_factor) / Z95 if self.basis == "median" else 0.0
        return self.value * math.exp(spread**2 / 2) * self.rate_factor

    @property
    def uncertain(self) -> bool:
        return self.value > 0 and self.sigma > 0


@dataclass(frozen=True)
class SystemBlock:
    """A block, a basic event, or the total failure probability of a common-cause group's member."""

    name: str
    value: Lognormal | Expression
    hours: float | None = None
    """The time at risk if `value` is a rate, and None if it is a probability."""
    label: str = ""
    draw: str = ""
    """The name of an estimate's normal draw. Blocks that share a parameter share it."""
    group: str = ""
    correlation: float = 0.0

    @property
    def weights(self) -> dict[str, float]:
        """The draws whose weighted sum is an estimate's own standard normal."""
        own = {self.draw or own_draw(self.name): math.sqrt(1 - self.correlation)}
        both = own | {f"group:{self.group}": math.sqrt(self.correlation)}
        return {draw: weight for draw, weight in both.items() if weight > 0}

    @property
    def draws(self) -> list[str]:
        if isinstance(self.value, Expression):
            return self.value.draws
        return list(self.weights) if self.value.uncertain else []


def own_draw(block: str) -> str:
    return f"block:{block}"


def block_of(name: str, value: Expression, *, hours: float | None, label: str) -> SystemBlock:
    """A fault tree's event as a block; as an estimate if lognormal, so that it can be improved."""
    lognormal = as_lognormal(value)
    if lognormal is None:
        return SystemBlock(name, value, hours, label)
    sigma, draw = lognormal
    return SystemBlock(name, Lognormal(value.mean, math.exp(Z95 * sigma)), hours, label, draw)


@dataclass(frozen=True)
class EventShare:
    """A common-cause event, whose probability is a fraction of its group's block's."""

    block: str
    fraction: Expression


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
    logic: Logic
    blocks: Mapping[str, SystemBlock]
    """In order of name."""
    shares: Mapping[str, EventShare] = field(default_factory=dict)

    def block_name(self, event: str) -> str:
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
        return sorted({draw for draws in self._draws.values() for draw in draws})

    @cached_property
    def drivers(self) -> list[Driver]:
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

    def events_under(self, gate: str) -> int:
        names = inputs_first([gate], self.logic.inputs)
        return len({self.block_name(name) for name in names if name not in self.logic.gates})
