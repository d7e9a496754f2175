"""When a block is at risk, and in which environment. A mission without phases is one phase."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from relcore.inputs.spelling import fold, quote
from relcore.uncertainty.maths.expressions import number
from relcore.uncertainty.maths.model import SystemBlock
from relcore.uncertainty.maths.priors import Lognormal, Mixture
from relcore.uncertainty.reading.structure import Structure
from relcore.uncertainty.settings import Settings

CONVERSION_ERROR_FACTOR = 2.0

Cells: TypeAlias = Mapping[str, Any]
"""A row's cells that are not empty."""


class CellError(ValueError):
    def __init__(self, column: str, message: str, remedy: str) -> None:
        super().__init__(f"{message} {remedy}")
        self.column, self.message, self.remedy = column, message, remedy


@dataclass(frozen=True)
class MissionProfile:
    settings: Settings
    structure: Structure
    conversions: Mapping[tuple[str, str], Cells]
    """By the folded names of the two environments."""

    @cached_property
    def _needed(self) -> list[set[str]]:
        return [self.structure.model.blocks_under(x) for x in self.structure.phase_tops.values()]

    def split(self, block: SystemBlock, how: str) -> np.ndarray:
        """The part of the block's time at risk that lies in each phase.

        `how` is "whole" for the whole mission, "own" for hours of its own, which lie in the phases
        that need the block, and "tree" for as the fault tree has it. A demand comes in the first
        phase that needs it.
        """
        if not self.settings.phases:
            return np.ones(1)
        hours = np.array([phase.hours for phase in self.settings.phases])
        needed = np.array([block.name in blocks for blocks in self._needed])
        time_share = self.structure.time_shares.get(block.name)
        if block.hours is None or (how != "whole" and not hours @ needed):
            return np.eye(len(hours))[needed.argmax()]
        if how == "tree" and time_share and block.hours:
            return np.diff([0, *(x.mean for x in time_share)])
        parts = hours if how == "whole" else hours * needed
        return parts / parts.sum()

    def placed(self, block: SystemBlock, how: str, *, convert: bool = True) -> SystemBlock:
        """The block converted to the phases' environments, with its hours by the end of each.

        A lognormal becomes the mission's average rate, with the factor c̄ = Σ tⱼcⱼ ÷ Σ tⱼ, and
        phase j then counts for tⱼcⱼ ÷ c̄ hours. Raises CellError.
        """
        value, split = block.value, self.split(block, how)
        if isinstance(value, Lognormal):
            value, split = self._converted(block, value, split)
        elif isinstance(value, Mixture):
            each = [self._converted(block, source, split) for source in value.sources]
            value = replace(value, sources=tuple(source for source, _ in each))
            split = np.array(value.weights) @ np.array([parts for _, parts in each])
        elif convert:
            split = split * self._factors(block, "", split)[0]
        if self.settings.phases and block.hours is not None:
            return replace(block, value=value, phases=numbers(block.hours * np.cumsum(split)))
        time_share = self.structure.time_shares.get(block.name, ()) if how == "tree" else ()
        return replace(block, value=value, phases=time_share)

    def _converted(
        self, block: SystemBlock, estimate: Lognormal, split: np.ndarray
    ) -> tuple[Lognormal, np.ndarray]:
        factors, spreads = self._factors(block, estimate.environment, split)
        if len(set(zip(factors[split > 0], spreads[split > 0], strict=True))) == 1:
            factor, spread = float(factors[split.argmax()]), float(spreads[split.argmax()])
        else:
            factor = float(split @ factors)
            spread = math.exp(split * factors / factor @ np.log(spreads))
        estimate = replace(estimate, rate_factor=factor, conversion_error_factor=spread)
        if block.hours is None and estimate.mean * math.exp(-(estimate.sigma**2) / 2) > 1 < factor:
            message = f"Conversion takes the median probability of {quote(block.name)} above 1."
            raise CellError("environment", message, "Check the probability and the rate_factor.")
        return estimate, split * factors / factor

    def _factors(self, block: SystemBlock, origin: str, split: np.ndarray) -> np.ndarray:
        """Two rows: each phase's factor on the rate, and the error factor of that."""
        if not origin and block.hours is not None:
            origin = self.settings.environment or ""
        found = np.ones((2, len(split)))
        for i, target in enumerate(self.settings.environments):
            if not (origin and target and split[i]) or fold(origin) == fold(target):
                continue
            if (row := self.conversions.get((fold(origin), fold(target)))) is None:
                pair = f"from {quote(origin)} to {quote(target)}"
                remedy = "Add that pair, in that direction, to the environment_factors table."
                raise CellError(
                    "environment", f"No factor converts {quote(block.name)} {pair}.", remedy
                )
            found[:, i] = row["rate_factor"], row.get("error_factor", CONVERSION_ERROR_FACTOR)
        return found


def numbers(values: Sequence[float] | np.ndarray) -> tuple[Any, ...]:
    return tuple(map(number, values))
