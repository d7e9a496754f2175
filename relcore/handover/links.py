"""What a method offers to a block of the fault tree."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, Protocol

if TYPE_CHECKING:
    import numpy as np


@dataclass(frozen=True)
class LinkedPosterior:
    """The whole posterior distribution of one item's failure rate or probability of failure."""

    kind: Literal["rate", "probability"]
    """A rate is per hour, of one installed unit."""
    mean: float
    quantile: Callable[[np.ndarray], np.ndarray]
    """The value at each level, for levels strictly between 0 and 1."""
    evidence: str
    """What it rests on, such as "12 removals in 40,000 hours"."""
    caution: str = ""
    """Why it may mislead, in whole sentences, such as an age past those tested. It is serious."""


class Linkable(Protocol):
    def link_names(self) -> Sequence[str]:
        """What a link may name. It computes nothing, since `check` asks for it."""

    def link_fault(self, name: str) -> str:
        """Why this item cannot be linked, as whole sentences with a remedy; empty if it can."""

    def link(self, name: str, *, hours: float | None, years: float) -> LinkedPosterior:
        """The item's posterior, for a mission of `hours` that starts `years` from now."""
