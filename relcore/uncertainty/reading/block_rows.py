"""A block's rows of the blocks table, laid over what the fault tree says, as a block."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from relcore.inputs.spelling import did_you_mean, listing, quote
from relcore.uncertainty.maths.model import SystemBlock
from relcore.uncertainty.maths.priors import Conjugate, Lognormal, Marginal, Mixture
from relcore.uncertainty.maths.shared_records import as_conjugate
from relcore.uncertainty.reading.profile import CellError, Cells, MissionProfile
from relcore.uncertainty.reading.schemas import IN_PLACE_OF_A_RATE
from relcore.uncertainty.settings import BlockChange

FIGURES = {"rate", "probability", *IN_PLACE_OF_A_RATE}
DESCRIPTIVE = {"block", "label", "subsystem"}
RECORD = {"hours", "demands", "failures"}
_OF_A_SOURCE = {*FIGURES, "source", "error_factor", "basis", "environment", "weight"}


def changed(rows: Sequence[Cells], change: BlockChange) -> list[Cells]:
    """The rows as a rerun has them. A new class drops the old error factor, and so on."""
    new = change.model_dump(exclude_none=True)
    if len(rows) > 1 and new.keys() & FIGURES:
        rows = [{k: x for row in rows for k, x in row.items() if k not in _OF_A_SOURCE}]
    sets = ({"source", "error_factor"}, FIGURES, {"hours", "demands"})
    replaced = {column for each in sets if new.keys() & each for column in each}
    return [{k: x for k, x in row.items() if k not in replaced} | new for row in rows or [{}]]


def of_the_block(name: str, rows: Sequence[Cells]) -> Cells:
    """The cells that belong to the block and not to one source. Rows may repeat or omit them."""
    cells: dict[str, object] = {}
    for column, cell in (x for row in rows for x in row.items() if x[0] not in _OF_A_SOURCE):
        if cells.setdefault(column, cell) != cell and column != "label":
            message = f"The rows of {quote(name)} differ in {column}, which belongs to the block."
            raise CellError(column, message, "Give it in one row, or the same in each.")
    return cells


@dataclass(frozen=True)
class BlockRules:
    profile: MissionProfile

    def block(self, name: str, rows: Sequence[Cells]) -> SystemBlock:
        """Raises CellError."""
        settings, tree = self.profile.settings, self.profile.structure.model.blocks.get(name)
        cells = of_the_block(name, rows)
        label = cells.get("label", tree.label if tree else "")
        given = {column for row in rows for column in row}
        if tree and given <= DESCRIPTIVE:
            kept = replace(tree, label=label)
            return self.profile.placed(kept, "tree") if settings.phases else kept
        each = [self._source(name, {**row, **cells}, tree) for row in rows]
        (value, hours), stated = each[0], bool(given & FIGURES)
        if len(each) > 1:
            value = _mixture(name, rows, each)
        # A row that only classes an event leaves it sharing its parameter's draw.
        draw = "" if stated or not tree else tree.draw
        if tree and not stated and isinstance(value, Conjugate):
            draw = as_conjugate(tree).draw
        group = cells.get("group", "")
        correlation = settings.correlations.get(group, 1.0) if group else 0.0
        value = _with_evidence(name, value, cells, hours)
        block = SystemBlock(name, value, hours, label, draw, group, correlation)
        if hours is not None and "mission_hours" in cells:
            return self.profile.placed(block, "own")
        return self.profile.placed(block, "whole" if stated else "tree")

    def _source(
        self, name: str, cells: Cells, tree: SystemBlock | None
    ) -> tuple[Marginal, float | None]:
        """One row's prior, and the time at risk if it is of a rate."""
        if "rate" in cells and "probability" in cells:
            message = f"{quote(name)} has both a rate and a probability."
            raise CellError("probability", message, "Keep one, or make it two blocks in series.")
        if "probability" in cells:
            value, hours = cells["probability"], None
        elif "rate" in cells or "mtbf" in cells:
            value = cells["rate"] if "rate" in cells else 1 / cells["mtbf"]
            hours = self.hours(name, cells, tree)
        elif cells.keys() & FIGURES:
            prior = _conjugate(name, cells)
            return prior, None if prior.capped else self.hours(name, cells, tree)
        elif tree is None:
            message = f"{quote(name)} has no rate or probability."
            remedy = (
                "Give one of them or an mtbf, or name its header in `columns`. A probability is "
                "1 − reliability."
            )
            raise CellError("rate", message, remedy)
        else:
            value = tree.value.mean
            hours = None if tree.hours is None else cells.get("mission_hours", tree.hours)
            own = as_conjugate(tree).value
            if isinstance(own, Conjugate) and not cells.keys() & _OF_A_SOURCE:
                return own, hours
        error_factor, source = self._spread(name, cells, tree)
        basis, origin = cells.get("basis", "mean"), cells.get("environment", "")
        return Lognormal(value, error_factor, basis, source, origin, capped=hours is None), hours

    def hours(self, name: str, cells: Cells, tree: SystemBlock | None) -> float:
        hours = cells.get("mission_hours", self.profile.settings.hours)
        if hours is None and tree:
            hours = tree.hours
        if hours is None:
            message = f"{quote(name)} has a rate, and no mission length is given."
            raise CellError("rate", message, "Add uncertainty.mission_hours to the parameter file.")
        return hours

    def _spread(self, name: str, cells: Cells, tree: SystemBlock | None) -> tuple[float, str]:
        classes, source = self.profile.settings.classes, cells.get("source", "")
        if source and source not in classes:
            remedy = f"{did_you_mean(source, classes)}Use {listing(list(classes), most=20)}."
            raise CellError("source", f"{quote(source)} is not a class of source.", remedy)
        if source or "error_factor" in cells:
            return cells.get("error_factor") or classes[source], source
        if tree and isinstance(tree.value, Lognormal) and not cells.keys() & FIGURES:
            return tree.value.error_factor, ""
        message = f"{quote(name)} has no source or error_factor."
        raise CellError("source", message, "Class its source, or give 1 for a point value.")


def _conjugate(name: str, cells: Cells) -> Conjugate:
    a, hours, demands = (cells.get(f"prior_{x}") for x in ("failures", "hours", "demands"))
    if a is None or (hours is None) == (demands is None) or (demands and demands <= a):
        remedy = "Give prior_failures, with either prior_hours or a larger prior_demands."
        raise CellError("prior_failures", f"The prior of {quote(name)} is not complete.", remedy)
    for column in sorted(cells.keys() & {"source", "error_factor", "basis", "environment"}):
        message = f"{quote(name)} has a beta or gamma prior, which is used as it is."
        raise CellError(column, message, f"Remove its {column}, or give a rate or probability.")
    return Conjugate(a, hours) if hours else Conjugate(a, (demands or 0) - a, capped=True)


def _mixture(
    name: str, rows: Sequence[Cells], each: Sequence[tuple[Marginal, float | None]]
) -> Mixture:
    sources = tuple(value for value, _ in each if isinstance(value, Lognormal))
    if len(sources) < len(each) or len({hours for _, hours in each}) > 1:
        message = f"The rows of {quote(name)} are not all rates, or all probabilities."
        raise CellError("block", message, "Make them alike, or make it two blocks in series.")
    weights = [row.get("weight", 1.0) for row in rows]
    if len({"weight" in row for row in rows}) > 1 or not sum(weights):
        message = f"{quote(name)} has several rows, and not every one has a weight above 0."
        raise CellError("weight", message, "Give each row its weight.")
    shares = tuple(weight / sum(weights) for weight in weights)
    return Mixture(sources, shares, capped=sources[0].capped)


def _with_evidence(name: str, estimate: Marginal, cells: Cells, hours: float | None) -> Marginal:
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
