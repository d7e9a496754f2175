"""A row of the blocks table, laid over what the fault tree says, as a block."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from relcore.inputs.spelling import did_you_mean, fold, listing, quote
from relcore.uncertainty.maths.model import Lognormal, SystemBlock
from relcore.uncertainty.settings import BlockChange, Settings

CONVERSION_ERROR_FACTOR = 2.0

Cells: TypeAlias = Mapping[str, Any]
"""A row's cells that are not empty."""


class CellError(ValueError):
    def __init__(self, column: str, message: str, remedy: str) -> None:
        super().__init__(f"{message} {remedy}")
        self.column, self.message, self.remedy = column, message, remedy


def changed(cells: Cells, change: BlockChange) -> Cells:
    """The row as a rerun has it. A new class drops the old error factor, and so on."""
    new = change.model_dump(exclude_none=True)
    pairs = (("source", "error_factor"), ("rate", "probability"), ("hours", "demands"))
    replaced = {column for pair in pairs if new.keys() & set(pair) for column in pair}
    return {column: cell for column, cell in cells.items() if column not in replaced} | new


@dataclass(frozen=True)
class BlockRules:
    settings: Settings
    conversions: Mapping[str, Cells]
    """The rows that convert to the mission's environment, by the folded name of the other."""

    def block(self, name: str, cells: Cells, tree: SystemBlock | None) -> SystemBlock:
        """Raises CellError."""
        label = cells.get("label", tree.label if tree else "")
        if tree and cells.keys() <= {"block", "label"}:
            return replace(tree, label=label)
        value, hours = self._value(name, cells, tree)
        error_factor, source = self._spread(name, cells, tree)
        estimate = Lognormal(value, error_factor, cells.get("basis", "mean"), source)
        estimate = _with_evidence(name, self._converted(name, estimate, cells), cells, hours)
        if hours is None and estimate.mean * math.exp(-(estimate.sigma**2) / 2) > 1:
            message = f"Conversion takes the median probability of {quote(name)} above 1."
            raise CellError("environment", message, "Check the probability and the rate_factor.")
        # A row that only classes an event leaves it sharing its parameter's draw.
        draw = tree.draw if tree and not cells.keys() & {"rate", "probability"} else ""
        group = cells.get("group", "")
        correlation = self.settings.correlations.get(group, 1.0) if group else 0.0
        return SystemBlock(name, estimate, hours, label, draw, group, correlation)

    def _value(
        self, name: str, cells: Cells, tree: SystemBlock | None
    ) -> tuple[float, float | None]:
        if "rate" in cells and "probability" in cells:
            message = f"{quote(name)} has both a rate and a probability."
            raise CellError("probability", message, "Keep one, or make it two blocks in series.")
        if "rate" in cells:
            hours = cells.get("mission_hours", self.settings.mission_hours)
            if hours is None and tree:
                hours = tree.hours
            if hours is None:
                message = f"{quote(name)} has a rate, and no mission length is given."
                remedy = "Add uncertainty.mission_hours to the parameter file."
                raise CellError("rate", message, remedy)
            return cells["rate"], hours
        if "probability" in cells:
            return cells["probability"], None
        if tree is None:
            message = f"{quote(name)} has no rate or probability."
            remedy = (
                "Give one of them, or name its header in `columns`. A rate is 1 ÷ MTBF, and a "
                "probability is 1 − reliability."
            )
            raise CellError("rate", message, remedy)
        hours = None if tree.hours is None else cells.get("mission_hours", tree.hours)
        return tree.value.mean, hours

    def _spread(self, name: str, cells: Cells, tree: SystemBlock | None) -> tuple[float, str]:
        classes, source = self.settings.classes, cells.get("source", "")
        if source and source not in classes:
            remedy = f"{did_you_mean(source, classes)}Use {listing(list(classes), most=20)}."
            raise CellError("source", f"{quote(source)} is not a class of source.", remedy)
        if source or "error_factor" in cells:
            return cells.get("error_factor") or classes[source], source
        if (
            tree
            and isinstance(tree.value, Lognormal)
            and not cells.keys() & {"rate", "probability"}
        ):
            return tree.value.error_factor, ""
        message = f"{quote(name)} has no source or error_factor."
        raise CellError("source", message, "Class its source, or give 1 for a point value.")

    def _converted(self, name: str, estimate: Lognormal, cells: Cells) -> Lognormal:
        origin, mission = cells.get("environment", ""), self.settings.environment
        if not origin or mission is None or fold(origin) == fold(mission):
            return replace(estimate, environment=origin)
        row = self.conversions.get(fold(origin))
        if row is None:
            message = f"No factor converts {quote(name)} from {quote(origin)} to {quote(mission)}."
            remedy = "Add that pair, in that direction, to the environment_factors table."
            raise CellError("environment", message, remedy)
        return replace(
            estimate,
            environment=origin,
            rate_factor=row["rate_factor"],
            conversion_error_factor=row.get("error_factor", CONVERSION_ERROR_FACTOR),
        )


def _with_evidence(name: str, estimate: Lognormal, cells: Cells, hours: float | None) -> Lognormal:
    kind, column, other = "a rate", "hours", "demands"
    if hours is None:
        kind, column, other = "a probability", "demands", "hours"
    if cells.get(other) and column not in cells:
        message = f"{quote(name)} has {kind}, which {other} cannot update."
        raise CellError(other, message, f"Give its {column} instead.")
    exposure, failures = cells.get(column, 0), cells.get("failures")
    if failures and not exposure:
        raise CellError(column, f"{quote(name)} has failures but no {column}.", "Give them.")
    if exposure and failures is None:
        message = f"{quote(name)} has {column} but no count of failures."
        remedy = "Write 0 if it had none. Its time at risk in a mission goes in mission_hours."
        raise CellError("failures", message, remedy)
    if hours is None and (failures or 0) > exposure:
        raise CellError("failures", f"{quote(name)} has more failures than demands.", "Mend them.")
    return replace(estimate, exposure=float(exposure), failures=float(failures or 0))
