"""Event trees, walked from each initiating event into paths and the gates of their end states."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from relcore.inputs.spelling import did_you_mean
from relcore.uncertainty.maths.event_tree import TreePath
from relcore.uncertainty.maths.logic import substituted
from relcore.uncertainty.maths.model import SystemBlock, block_of
from relcore.uncertainty.reading.open_psa.document import Element
from relcore.uncertainty.reading.open_psa.gates import Gates, constant
from relcore.uncertainty.reading.open_psa.grammar import EVENTS, TESTS
from relcore.uncertainty.reading.open_psa.names import Definition
from relcore.uncertainty.reading.open_psa.values import Values

MOST_PATHS = 5_000
MOST_STEPS = 1_000_000
_ENDS = ("fork", "sequence", "branch")


@dataclass(frozen=True)
class _Walk:
    """How far one path has come."""

    path: TreePath
    tree: Element
    states: Mapping[str, str] = field(default_factory=dict)
    """Of this tree's functional events. A linked tree starts afresh."""
    houses: Mapping[str, bool] = field(default_factory=dict)
    entered: tuple[Element, ...] = ()
    """The branches and trees on the way, none of which may come twice."""
    link: Element | None = None


class EventTrees:
    """Each method raises InputError for the first fault met."""

    def __init__(self, formulas: Gates, values: Values) -> None:
        self._formulas, self._values, self._names = formulas, values, values.names
        self.multipliers: dict[str, SystemBlock] = {}
        """A block for each collected expression."""
        self.with_frequency: set[str] = set()
        """The initiating events that have a probability or frequency of their own."""
        self._collected: dict[tuple[object, ...], str] = {}
        self._uses: Counter[str] = Counter()
        self._steps = 0
        self._defined: dict[str, dict[str, Element]] = defaultdict(dict)
        for element in self._names.event_tree_layer:
            self._define(element, element.tag)
            for part in element.body if element.tag == "define-event-tree" else ():
                own = part.tag != "define-sequence"
                self._define(part, f"{part.tag} {element.name}" if own else part.tag)

    def _define(self, element: Element, space: str) -> None:
        if earlier := self._defined[space].get(element.name):
            what = f"'{element.name}'" if element.name else f"<{element.tag}>"
            message = f"{what} is defined twice; it is also at {earlier.file}, line {earlier.line}."
            raise element.error(message, "Remove or rename one of them.")
        self._defined[space][element.name] = element

    def _find(self, kind: str, name: str, at: Element, tree: Element | None = None) -> Element:
        known = self._defined[f"define-{kind} {tree.name}" if tree else f"define-{kind}"]
        if name not in known:
            message = f"The {kind.replace('-', ' ')} '{name}' is not defined."
            raise at.error(message, f"{did_you_mean(name, known)}Define it, or add its file.")
        return known[name]

    @property
    def starts(self) -> dict[str, Element]:
        """Each initiating event that names a tree. If none does, each tree stands for its own."""
        events = self._defined["define-initiating-event"]
        named = {name: x for name, x in events.items() if "event-tree" in x.attributes}
        return named or self._defined["define-event-tree"]

    @property
    def outermost(self) -> list[str]:
        """The starts whose trees no other tree links to."""
        parts = [*self._names.event_tree_layer]
        for element in parts:
            parts += element.body
        linked = {x.name for x in parts if x.tag == "event-tree"}
        return [x for x, start in self.starts.items() if _tree_of(start) not in linked]

    def paths(self, initiating_event: str) -> list[TreePath]:
        """Every path from this start to an end state, in the order of the file."""
        start = self.starts[initiating_event]
        tree = self._find("event-tree", _tree_of(start), start)
        walk = _Walk(TreePath(initiating_event), tree)
        if start is not tree and start.body:
            self.with_frequency.add(initiating_event)
            item = start.only_child()
            walk = (self._formula if item.tag in EVENTS else self._multiplier)(item, walk)
        found: list[TreePath] = []
        waiting = [self._entering(tree, walk, start)]
        while waiting:
            branch, walk = waiting.pop()
            *instructions, end = branch.body or [branch]
            if end is branch or end.tag not in _ENDS or any(x.tag in _ENDS for x in instructions):
                remedy = "End it with exactly one <fork>, <sequence> or <branch>."
                raise branch.error(f"<{branch.tag}> does not end in one place.", remedy)
            walk = self._after(instructions, walk, may_link=False)
            if end.tag == "fork":
                waiting += reversed(list(self._fork(end, walk)))
            elif end.tag == "branch":
                target = self._find("branch", end.name, end, walk.tree)
                waiting.append((target, _once(target, walk, end)))
            else:
                walk = self._after(self._find("sequence", end.name, end).body, walk, may_link=True)
                if link := walk.link:
                    linked = self._find("event-tree", link.name, link)
                    waiting.append(self._entering(linked, walk, link))
                else:
                    found.append(replace(walk.path, end_state=end.name))
            if len(found) > MOST_PATHS:
                message = f"The event tree has over {MOST_PATHS:,} paths."
                raise tree.error(message, "Merge some branches, or assess a linked tree alone.")
        return found

    def _entering(self, tree: Element, walk: _Walk, at: Element) -> tuple[Element, _Walk]:
        if (first := self._defined[f"initial-state {tree.name}"].get("")) is None:
            raise tree.error(f"The event tree '{tree.name}' has no <initial-state>.", "Add it.")
        return first, replace(_once(tree, walk, at), tree=tree, states={}, link=None)

    def _fork(self, fork: Element, walk: _Walk) -> Iterator[tuple[Element, _Walk]]:
        name = fork.attributes.get("functional-event", "").strip()
        self._find("functional-event", name, fork, walk.tree)
        if name in walk.states:
            raise fork.error(f"One path forks twice on '{name}'.", "Remove one of the forks.")
        states = [path.attributes.get("state", "").strip() for path in fork.body]
        if not states or not all(states) or len(set(states)) < len(states):
            raise fork.error(f"The fork on '{name}' is malformed.", "Give each path its own state.")
        for branch, state in zip(fork.body, states, strict=True):
            path = replace(walk.path, forks=(*walk.path.forks, (name, state)))
            yield branch, replace(walk, path=path, states={**walk.states, name: state})

    def _after(self, instructions: Iterable[Element], walk: _Walk, *, may_link: bool) -> _Walk:
        waiting = [(x, tuple[Element, ...]()) for x in reversed(list(instructions))]
        while waiting:
            (step, rules), inner = waiting.pop(), []
            if (steps := self._steps + 1) > MOST_STEPS:
                raise step.error("The event trees have too many instructions.", "Split the model.")
            self._steps = steps
            if step.tag == "collect-formula":
                walk = self._formula(step.only_child(), walk)
            elif step.tag == "collect-expression":
                walk = self._multiplier(step.only_child(), walk)
            elif step.tag == "set-house-event":
                walk = replace(walk, houses={**walk.houses, **self._setting(step)})
            elif step.tag == "event-tree":
                if not may_link or walk.link:
                    message = f"The link to '{step.name}' is out of place."
                    raise step.error(message, "Put one link in the definition of a sequence.")
                walk = replace(walk, link=step)
            elif step.tag == "rule":
                if (rule := self._find("rule", step.name, step)) in rules:
                    raise step.error(f"The rule '{step.name}' uses itself.", "Remove that use.")
                inner, rules = rule.body, (*rules, rule)
            else:
                inner = self._chosen(step, walk) if step.tag == "if" else step.body
            waiting += [(x, rules) for x in reversed(inner)]
        return walk

    def _chosen(self, step: Element, walk: _Walk) -> list[Element]:
        if len(step.body) not in (2, 3):
            raise step.error("<if> is malformed.", "Give a condition and one or two instructions.")
        test = self._values.of(self._tested(step.body[0], walk), _owner("if", step))
        if test.uncertain:
            raise step.error("An <if> on a random deviate is not supported.", "Make it a fork.")
        return step.body[1:2] if test.mean else step.body[2:]

    def _setting(self, step: Element) -> dict[str, bool]:
        if (direction := step.attributes.get("direction", "forward")) != "forward":
            message = f"<set-house-event> with direction='{direction}' is not supported."
            raise step.error(message, "Set it before the formulas that it should change.")
        house = self._names.find(step.name)
        if house is None or house.kind != "house-event":
            remedy = f"{self._names.hint(step.name, ['house-event'])}Define it."
            raise step.error(f"The house event '{step.name}' is not defined.", remedy)
        return {house.name: step.only_child().flag()}

    def _formula(self, formula: Element, walk: _Walk) -> _Walk:
        gates, settings = self._formulas.gates, sorted(walk.houses.items())
        if (formula,) not in self._collected:
            name = f"{_place(walk)}\0formula {len(self._collected)}"
            self._formulas.read(name, formula, _owner(_place(walk), formula))
            self._collected[formula,] = name
        if (key := (formula, *settings)) not in self._collected:
            new = {house: f"{house}\0{value}" for house, value in settings}
            gates |= {new[house]: constant(value, house) for house, value in settings}
            tag = f"set {settings}"
            self._collected[key] = substituted(gates, self._collected[formula,], new, tag)
        path = replace(walk.path, formulas=(*walk.path.formulas, self._collected[key]))
        return replace(walk, path=path)

    def _multiplier(self, written: Element, walk: _Walk) -> _Walk:
        """Each use on a path is a block of its own, so that the sum is linear in every block."""
        element, use = self._tested(written, walk), 0
        while self._collected.get((element, use)) in walk.path.multipliers:
            use += 1
        if (element, use) not in self._collected:
            name = self._collected[element, use] = self._fresh_name(_place(walk))
            starts = not walk.path.forks
            value = self._values.of(element, _owner(name, element), any_unit=starts)
            if not 0 <= value.mean < math.inf or (value.mean > 1 and not starts):
                remedy = "Give a probability, or before the first fork a frequency."
                raise element.error(f"The collected expression is {value.mean:g}.", remedy)
            # Better data for one branch alone would leave its fork not adding up to 1.
            block = SystemBlock(name, value, frequency=starts)
            fixed = replace(block_of(name, value, hours=None, label=""), frequency=starts)
            self.multipliers[name] = block if value.uncertain else fixed
        multipliers = (*walk.path.multipliers, self._collected[element, use])
        return replace(walk, path=replace(walk.path, multipliers=multipliers))

    def _fresh_name(self, name: str) -> str:
        self._uses[name] += 1
        fresh = name if self._uses[name] == 1 else f"{name} ({self._uses[name]})"
        taken = self._names.find(fresh) or fresh in self._formulas.undefined
        return self._fresh_name(name) if taken else fresh

    def _tested(self, expression: Element, walk: _Walk) -> Element:
        """The expression with each test of the path so far replaced by its answer."""
        parts, new = [expression], dict[Element, Element]()
        for part in parts:
            parts += part.children
        for part in reversed(parts):
            if part.tag == TESTS[0]:
                self._find("initiating-event", part.name, part)
                answer = part.name == walk.path.initiating_event
            elif part.tag == TESTS[1]:
                spaces = (x for key, x in self._defined.items() if "functional-event " in key)
                if not any(part.name in known for known in spaces):
                    self._find("functional-event", part.name, part, walk.tree)
                answer = walk.states.get(part.name) == part.attributes.get("state", "").strip()
            else:
                if any(x in new for x in part.children):
                    new[part] = replace(part, children=[new.get(x, x) for x in part.children])
                continue
            new[part] = replace(part, tag="bool", attributes={"value": str(answer)})
        return new.get(expression, expression)


def _tree_of(start: Element) -> str:
    return start.attributes.get("event-tree", start.name).strip()


def _place(walk: _Walk) -> str:
    return ": ".join(walk.path.forks[-1]) if walk.path.forks else walk.path.initiating_event


def _owner(name: str, element: Element) -> Definition:
    return Definition("collected", name, "", element)


def _once(target: Element, walk: _Walk, at: Element) -> _Walk:
    if target in walk.entered:
        raise at.error(f"'{target.name}' leads back to itself.", "Remove one link of the loop.")
    return replace(walk, entered=(*walk.entered, target))
