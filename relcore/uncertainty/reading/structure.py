"""The system's logic from the settings: block diagrams, or Open-PSA files with their own values."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate

from relcore.errors import InputError, Problem
from relcore.inputs.reader import Reader
from relcore.inputs.spelling import did_you_mean, quote, quoted
from relcore.uncertainty.maths.block_diagram import DiagramError, failure_logic
from relcore.uncertainty.maths.event_tree import TreePath, end_state_logic
from relcore.uncertainty.maths.expressions import Expression
from relcore.uncertainty.maths.logic import Gate, Logic, unnamed
from relcore.uncertainty.maths.model import RiskModel
from relcore.uncertainty.reading.open_psa.document import KEY, Element
from relcore.uncertainty.reading.open_psa.event_trees import EventTrees
from relcore.uncertainty.reading.open_psa.fault_tree import FaultTree
from relcore.uncertainty.reading.open_psa.includes import read_model
from relcore.uncertainty.settings import Settings

ALL_BUT_CERTAIN = 0.99


@dataclass(frozen=True)
class Structure:
    model: RiskModel
    """With only those blocks to which the files give a value. Phases are not yet split."""
    tree: FaultTree | None = None
    phase_tops: Mapping[str, str] = field(default_factory=dict)
    paths: Sequence[TreePath] = ()
    time_shares: Mapping[str, tuple[Expression, ...]] = field(default_factory=dict)
    """As `FaultTree.parts_by_phase`, at the end of each phase."""
    frequencies: bool = False
    """Whether an initiating event has a probability or frequency of its own."""

    @property
    def names(self) -> list[str]:
        """Every block that the result depends on."""
        return sorted(self.model.rows)


def read_structure(settings: Settings, reader: Reader) -> Structure | None:
    try:
        if settings.fault_tree is None:
            return _from_diagrams(settings, reader)
        return _from_files(settings, reader)
    except DiagramError as error:
        reader.refuse(f"uncertainty.{error.place}", error.message, error.remedy)
    except InputError as error:
        for problem in error.problems:
            reader.add(problem)
    return None


def _from_diagrams(settings: Settings, reader: Reader) -> Structure:
    each = {
        phase.name: failure_logic(phase.logic, f"phases.{i}.logic")
        for i, phase in enumerate(settings.phases or ())
    }
    gates = {name: gate for logic in each.values() for name, gate in logic.gates.items()}
    tops = {name: logic.top for name, logic in each.items()}
    logic, tops = _any_phase(gates, tops) if tops else (failure_logic(settings.logic), {})
    listed = (Counter(gate.inputs) for gate in logic.gates.values())
    if names := sorted({name for counts in listed for name in counts if counts[name] > 1}):
        reader.caution(
            f"One connection of the logic lists {quoted(names)} more than once. A name is one "
            "unit, which works or fails everywhere at once. For several alike, give each its own "
            "name and row, and put them in one group.",
            serious=True,
        )
    return Structure(RiskModel(logic, {}), phase_tops=tops)


def _any_phase(gates: Mapping[str, Gate], tops: Mapping[str, str]) -> tuple[Logic, dict[str, str]]:
    """The logic of failing in any phase, in which each phase has a gate that bears its name."""
    names = {phase: unnamed("phase", i) for i, phase in enumerate(tops)}
    own = {names[phase]: Gate("or", (top,), label=phase) for phase, top in tops.items()}
    own[mission := unnamed("phases", 0)] = Gate("or", tuple(own), label="The mission fails")
    return Logic(mission, {**gates, **own}), names


def _from_files(settings: Settings, reader: Reader) -> Structure | None:
    roots: list[Element | None] = []
    problems: list[Problem] = []
    for file in settings.fault_tree or ():
        try:
            roots.append(read_model(file, lambda each: reader.file(each, KEY)))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    if len(read := [root for root in roots if root]) < len(roots):
        return None
    tree = _with_histograms(read, settings, reader)
    houses = [house.name for house in tree.names.of_kind("house-event")]
    unknown = [name for name in settings.house_events if name not in houses]
    for name in unknown:
        message = f"{quote(name)} is not a house event of the fault tree."
        remedy = f"{did_you_mean(name, houses)}Correct it or remove it."
        reader.refuse(f"uncertainty.house_events.{name}", message, remedy)
    if unknown:
        return None
    tree.set_houses(settings.house_events)
    found = (_from_event_trees if settings.end_state else _from_tops)(tree, settings, reader)
    if found is None:
        return None
    unused_members = tree.check_members()
    blocks = {x: block for x, block in found.model.blocks.items() if x in found.model.rows}
    blocks |= (own := tree.blocks(found.names))
    for caution in (*unused_members, *tree.cautions(found.names)):
        reader.caution(caution.text, caution.serious)
    ends = list(accumulate(phase.hours for phase in settings.phases or ()))
    time_shares = tree.parts_by_phase(list(own), ends) if ends else {}
    return replace(found, model=replace(found.model, blocks=blocks), time_shares=time_shares)


def _with_histograms(roots: list[Element], settings: Settings, reader: Reader) -> FaultTree:
    """The tree, with its histograms read as the settings say, or else as they can be meant."""

    def read(bins: str) -> FaultTree:
        return FaultTree(roots, settings.hours, bins=bins, event_trees=bool(settings.end_state))

    def impossible(bins: str) -> float:
        try:
            chances = read(bins).chances_from_histograms()
        except InputError:
            return float("inf")
        return sum(not 0 <= chance <= ALL_BUT_CERTAIN for chance in chances)

    parts = list(roots)
    for part in parts:
        parts += part.children
    if settings.histogram_bins or not any(part.tag == "histogram" for part in parts):
        return read(settings.histogram_bins or "weights")
    weights, values = impossible("weights"), impossible("values")
    choice = "Set `uncertainty.histogram_bins` to"
    if values < weights:
        reader.caution(
            "Each bin of a histogram is read as a bound and the value drawn, as in the "
            f"specification, since weights would make an event certain. {choice} `values`."
        )
        return read("values")
    reader.caution(
        "The fault tree's histograms can be read in two ways, which give different risks. Each bin "
        f"is read as an upper bound and a weight, as in SCRAM. {choice} `weights` to confirm that, "
        "or to `values` if the second number is the value drawn, as in the specification.",
        serious=values == weights,
    )
    return read("weights")


def _from_tops(tree: FaultTree, settings: Settings, reader: Reader) -> Structure | None:
    def gate(name: str, key: str) -> str:
        if (found := tree.names.find(name)) and found.kind == "gate":
            return found.name
        remedy = f"{tree.names.hint(name, ['gate'])}Its tops are {quoted(tree.tops) or 'none'}."
        reader.refuse(f"uncertainty.{key}", f"{quote(name)} is not a gate of the tree.", remedy)
        return ""

    if settings.phases:
        tops = {x.name: gate(x.top or "", f"phases.{i}.top") for i, x in enumerate(settings.phases)}
        logic, names = _any_phase(tree.gates, tops)
        found = Structure(RiskModel(logic, {}, tree.shares), tree, names)
        return found if all(tops.values()) else None
    top = _only_top(tree, reader) if settings.top is None else gate(settings.top, "top")
    return Structure(RiskModel(Logic(top, tree.gates), {}, tree.shares), tree) if top else None


def _only_top(tree: FaultTree, reader: Reader) -> str:
    parts = (x for element in tree.names.event_tree_layer for x in element.body)
    sequences = [x.name for x in parts if x.tag == "define-sequence"]
    other = f"To assess the event tree, name one of {quoted(sequences)} with `end_state`."
    if len(tree.tops) == 1:
        if sequences:
            reader.caution(f"The gate {tree.tops[0]} is assessed, not the event tree. {other}")
        return tree.tops[0]
    message = f"The fault tree has {len(tree.tops):,} top gates: {quoted(tree.tops)}."
    remedy = f"Name the one to assess with `top`. {other if sequences else ''}"
    if not tree.tops:
        message, remedy = "The files have an event tree and no gate.", other
    reader.refuse(KEY, message, remedy)
    return ""


def _from_event_trees(tree: FaultTree, settings: Settings, reader: Reader) -> Structure | None:
    trees, chosen = EventTrees(tree.formulas, tree.values), settings.initiating_event
    if not trees.starts:
        message = "The files of fault_tree hold no event tree."
        reader.refuse("uncertainty.end_state", message, "Add its file, or name a gate with `top`.")
        return None
    if chosen is not None and chosen not in trees.starts:
        remedy = f"{did_you_mean(chosen, trees.starts)}Use {quoted(trees.starts, last='or')}."
        message = f"{quote(chosen)} is not an initiating event with an event tree."
        reader.refuse("uncertainty.initiating_event", message, remedy)
        return None
    starts = [chosen] if chosen else trees.outermost or list(trees.starts)
    paths = [path for start in starts for path in trees.paths(start)]
    sources = defaultdict(set)
    for path in paths:
        sources[path.end_state].add(path.initiating_event)
    headline = settings.end_state or []
    for name in (x for x in headline if x not in sources):
        remedy = f"{did_you_mean(name, sources)}The paths end in {quoted(sources, most=20)}."
        reader.refuse("uncertainty.end_state", f"No path ends in {quote(name)}.", remedy)
    if not sources.keys() >= set(headline):
        return None
    for added in (*sources.values(), {start for name in headline for start in sources[name]}):
        if len(added) > 1 and (bare := sorted(added - trees.with_frequency)):
            message = f"{quoted(sorted(added))} cannot be added: {quote(bare[0])} has no frequency."
            remedy = "Choose one with `initiating_event`, or give each a parameter or an event."
            reader.refuse("uncertainty.end_state", message, remedy)
            return None
    logic, outcomes, paths = end_state_logic(tree.gates, paths, headline)
    model = RiskModel(logic, trees.multipliers, tree.shares, outcomes)
    frequencies = bool(trees.with_frequency) or any(x.frequency for x in model.blocks.values())
    return Structure(model, tree, paths=paths, frequencies=frequencies)
