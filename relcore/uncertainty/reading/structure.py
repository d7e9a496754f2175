"""The system's logic from the settings: a block diagram, or a fault tree with its own values."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from relcore.errors import InputError
from relcore.inputs.reader import Reader
from relcore.inputs.spelling import did_you_mean, quote, quoted
from relcore.uncertainty.maths.block_diagram import DiagramError, failure_logic
from relcore.uncertainty.maths.logic import Logic
from relcore.uncertainty.maths.model import RiskModel
from relcore.uncertainty.reading.open_psa.fault_tree import FaultTree
from relcore.uncertainty.settings import Settings


@dataclass(frozen=True)
class Structure:
    model: RiskModel
    """With only those blocks to which a fault tree gives a value."""
    tree: FaultTree | None = None

    @property
    def names(self) -> list[str]:
        """Every block that the top depends on."""
        return sorted(self.model.rows)


def read_structure(settings: Settings, reader: Reader) -> Structure | None:
    try:
        if settings.fault_tree is None:
            logic = failure_logic(settings.logic)
            _warn_of_repeats(logic, reader)
            return Structure(RiskModel(logic, {}))
        return _from_fault_tree(settings, reader)
    except DiagramError as error:
        reader.refuse(f"uncertainty.{error.place}", error.message, error.remedy)
    except InputError as error:
        for problem in error.problems:
            reader.add(problem)
    return None


def _warn_of_repeats(logic: Logic, reader: Reader) -> None:
    listed = (Counter(gate.inputs) for gate in logic.gates.values())
    if names := sorted({name for counts in listed for name in counts if counts[name] > 1}):
        reader.caution(
            f"One connection of the logic lists {quoted(names)} more than once. A name is one "
            "unit, which works or fails everywhere at once. For several alike, give each its own "
            "name and row, and put them in one group.",
            serious=True,
        )


def _from_fault_tree(settings: Settings, reader: Reader) -> Structure | None:
    files = settings.fault_tree or []
    contents = [reader.file(file, "uncertainty.fault_tree") for file in files]
    read = [(file.written, x) for file, x in zip(files, contents, strict=True) if x is not None]
    if len(read) < len(files):
        return None
    tree = FaultTree(read, settings.mission_hours)
    houses = [house.name for house in tree.names.of_kind("house-event")]
    unknown = [name for name in settings.house_events if name not in houses]
    for name in unknown:
        message = f"{quote(name)} is not a house event of the fault tree."
        remedy = f"{did_you_mean(name, houses)}Correct it or remove it."
        reader.refuse(f"uncertainty.house_events.{name}", message, remedy)
    top = _top(settings, tree, reader)
    if top is None or unknown:
        return None
    logic = tree.logic(top, settings.house_events)
    names = sorted(RiskModel(logic, {}, tree.shares).rows)
    blocks = tree.blocks(names)
    for caution in tree.cautions(names):
        reader.caution(caution.text, caution.serious)
    return Structure(RiskModel(logic, blocks, tree.shares), tree)


def _top(settings: Settings, tree: FaultTree, reader: Reader) -> str | None:
    if settings.top is None:
        if len(tree.tops) == 1:
            return tree.tops[0]
        message = f"The fault tree has {len(tree.tops):,} top gates: {quoted(tree.tops)}."
        reader.refuse("uncertainty.fault_tree", message, "Name the one to assess with `top`.")
        return None
    found = tree.names.find(settings.top)
    if found and found.kind == "gate":
        return found.name
    remedy = f"{tree.names.hint(settings.top, ['gate'])}Its tops are {quoted(tree.tops)}."
    reader.refuse("uncertainty.top", f"{quote(settings.top)} is not a gate of the tree.", remedy)
    return None
