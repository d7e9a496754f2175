"""Everything that is known about one product, ready to be fitted."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from relcore.storage.maths.history import Inspections, StoredUnits, join
from relcore.storage.maths.terms import Term

FEW_FAILURES = 5


@dataclass(frozen=True)
class Product:
    """One product's tests, any that it borrows, and its units in store."""

    name: str
    terms: tuple[Term, ...]
    """The terms for which it, and each of its predecessors, has values."""
    own: Inspections
    borrowed: Mapping[str, Inspections] = field(default_factory=dict)
    """Each predecessor's tests, weighted and improved."""
    stock: StoredUnits | None = None
    first_delivery: dt.date | None = None
    """Of the oldest unit in store; of the oldest tested if there is no inventory."""
    lots: tuple[str, ...] = ()
    """The names of its own lots, tested or in store. Those of its predecessors are numbered on."""
    unstocked: StoredUnits | None = None
    """One unit for each lot that was tested and is not in store."""
    undated: tuple[str, ...] = ()
    """Those lots whose age today is not known, and which stand at their oldest age tested."""
    modes: Mapping[str, Product] = field(default_factory=dict)
    """The tests as each failure mode sees them."""

    @property
    def lot_count(self) -> int:
        """The number of lot effects, with those of its predecessors."""
        return max(len(self.lots), int(self.pool.lot.max()) + 1) if self.lots else 0

    @property
    def rests_on_predecessors(self) -> bool:
        """It borrows, and has too few failures of its own to split or to score a fit on."""
        return bool(self.borrowed) and self.own.failed.sum() < FEW_FAILURES

    @cached_property
    def pool(self) -> Inspections:
        """Its own tests and the borrowed ones."""
        return join([self.own, *self.borrowed.values()])

    @cached_property
    def lives(self) -> Inspections:
        """The pool, with each unit followed to its first failure."""
        return self.pool.to_first_failure()
