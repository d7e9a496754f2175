"""Rewrite the logic into a small equivalent graph, before any decision diagram is built.

Nodes are numbered: 1 is the constant true, the events follow, and then the gates. A negative
number is the node's negation, so that AND is a negated OR and each rule is written once.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from relcore.uncertainty.maths.logic import Gate, Logic, inputs_first

TRUE = 1
FIRST_EVENT = 2
MOST_ROUNDS = 8


class Formula(NamedTuple):
    """True if at least `least` inputs are, or, where `least` is PARITY, an odd number."""

    least: int
    inputs: tuple[int, ...]


PARITY = 0


class Graph:
    """Gates with constants folded away, and with one copy of each distinct gate."""

    def __init__(self, events: int) -> None:
        self.events = events
        self.top = -TRUE
        self.gates: dict[int, Formula] = {}
        self._numbers: dict[tuple[int, tuple[int, ...]], int] = {}

    def below(self, node: int) -> list[int]:
        """The nodes that feed this one, without their signs."""
        return [abs(x) for x in self.gates[node].inputs] if node in self.gates else []

    def used_gates(self) -> list[int]:
        """The gates that the top depends on, each after its inputs."""
        return [node for node in inputs_first([abs(self.top)], self.below) if node in self.gates]

    def _gate(self, least: int, inputs: list[int]) -> int:
        number = FIRST_EVENT + self.events + len(self.gates)
        number = self._numbers.setdefault((least, tuple(sorted(inputs))), number)
        self.gates.setdefault(number, Formula(least, tuple(inputs)))
        return number

    def any_of(self, inputs: Iterable[int]) -> int:
        """The node for the OR of these inputs."""
        distinct = dict.fromkeys(x for x in inputs if x != -TRUE)
        if TRUE in distinct or any(-x in distinct for x in distinct):
            return TRUE
        return self._gate(1, list(distinct)) if len(distinct) > 1 else next(iter(distinct), -TRUE)

    def all_of(self, inputs: Iterable[int]) -> int:
        """The node for the AND of these inputs, by De Morgan's law."""
        return -self.any_of(-x for x in inputs)

    def at_least(self, least: int, inputs: list[int]) -> int:
        """The node that is true where `least` or more of these inputs are."""
        least -= inputs.count(TRUE)
        inputs = [x for x in inputs if abs(x) != TRUE]
        if not 0 < least <= len(inputs):
            return TRUE if least <= 0 else -TRUE
        if least == 1:
            return self.any_of(inputs)
        return self.all_of(inputs) if least == len(inputs) else self._gate(least, inputs)

    def parity(self, inputs: list[int]) -> int:
        """The node that is true where an odd number of these inputs are."""
        sign = -1 if sum(x == TRUE or x < -TRUE for x in inputs) % 2 else 1
        odd = [x for x, times in Counter(map(abs, inputs)).items() if times % 2 and x != TRUE]
        return sign * (self._gate(PARITY, odd) if len(odd) > 1 else next(iter(odd), -TRUE))

    def add(self, gate: Gate, inputs: list[int]) -> int:
        """The node for a gate of any kind, whose inputs are already numbered."""
        match gate.kind:
            case "or":
                return self.any_of(inputs)
            case "nor" | "not":
                return -self.any_of(inputs)
            case "and":
                return self.all_of(inputs)
            case "nand":
                return -self.all_of(inputs)
            case "xor":
                return self.parity(inputs)
            case "iff":
                return self.parity(inputs) * (1 if len(inputs) % 2 else -1)
            case "imply":
                return self.any_of([-inputs[0], inputs[1]])
            case "atleast":
                return self.at_least(gate.least, inputs)
            case "cardinality":
                too_many = self.at_least(gate.most + 1, inputs)
                return self.all_of([self.at_least(gate.least, inputs), -too_many])
        raise ValueError(f"Unknown kind of gate: {gate.kind}.")


def simplify(logic: Logic, top: str) -> Graph:
    """An equivalent graph, with constants folded, ORs merged and common factors taken out."""
    graph = Graph(len(logic.events))
    number = {name: FIRST_EVENT + i for i, name in enumerate(logic.events)}
    for name in inputs_first([top], logic.inputs):
        if gate := logic.gates.get(name):
            number[name] = graph.add(gate, [number[x] for x in gate.inputs])
    graph.top = number[top]
    size = None
    for _ in range(MOST_ROUNDS):
        graph = _rewritten(graph, _factored(graph, _merged(graph)))
        before, size = size, sum(len(graph.gates[g].inputs) for g in graph.used_gates())
        if size == before:
            break
    graph = _rewritten(graph, _merged(graph))
    return _rewritten(graph, _twins_joined(graph))


def _rewritten(old: Graph, gates: dict[int, Formula]) -> Graph:
    """A fresh graph of `gates`, which are numbered as in `old`."""
    new = Graph(old.events)
    number: dict[int, int] = {}

    def renumbered(x: int) -> int:
        return number.get(abs(x), abs(x)) * (1 if x > 0 else -1)

    def below(node: int) -> list[int]:
        """The nodes that feed this one, without their signs."""
        return [abs(x) for x in gates[node].inputs] if node in gates else []

    for node in inputs_first([abs(old.top)], below):
        if node in gates:
            least, inputs = gates[node].least, [renumbered(x) for x in gates[node].inputs]
            number[node] = new.parity(inputs) if least == PARITY else new.at_least(least, inputs)
    new.top = renumbered(old.top)
    return new


def _uses(gates: Iterable[Formula]) -> Counter[int]:
    return Counter(abs(x) for gate in gates for x in gate.inputs)


def _merged(graph: Graph) -> dict[int, Formula]:
    """An OR that feeds only another OR joins it."""
    gates = {node: graph.gates[node] for node in graph.used_gates()}
    uses = _uses(gates.values())
    merged: dict[int, Formula] = {}
    for node in reversed(list(gates)):
        if node not in gates:
            continue
        least, inputs = gates[node]
        flat, pending = [], list(reversed(inputs))
        while pending:
            x = pending.pop()
            if least == 1 and x in gates and gates[x].least == 1 and uses[x] == 1:
                pending.extend(reversed(gates.pop(x).inputs))
            else:
                flat.append(x)
        merged[node] = Formula(least, tuple(flat))
    return merged


def _factored(graph: Graph, gates: dict[int, Formula]) -> dict[int, Formula]:
    """(A and B) or (A and C) becomes A and (B or C), which often leaves A with one use."""
    uses = _uses(gates.values())
    spare = FIRST_EVENT + graph.events + len(graph.gates)
    for node in list(gates):
        least, inputs = gates[node]
        terms = [-x for x in inputs if -x in gates and gates[-x].least == 1 and uses[-x] == 1]
        if least != 1 or len(terms) < 2:
            continue
        shared = set.intersection(*(set(gates[term].inputs) for term in terms))
        if not shared or len(set(terms)) < len(terms):
            continue
        common = tuple(x for x in gates[terms[0]].inputs if x in shared)
        for term in terms:
            gates[term] = Formula(1, tuple(x for x in gates[term].inputs if x not in shared))
        gates[spare] = Formula(1, tuple(-term for term in terms))
        gates[spare + 1] = Formula(1, (*common, -spare))
        gone = set(gates[spare].inputs)
        gates[node] = Formula(1, tuple(-(spare + 1) if x in gone else x for x in inputs))
        spare += 2
    return gates


def module_gates(graph: Graph) -> set[int]:
    """The gates that share nothing beneath them with the rest of the graph.

    In one depth-first walk, such a gate's descendants are met only between entering and leaving it.
    """
    first: dict[int, int] = {}
    last: dict[int, int] = {}
    left: dict[int, int] = {}
    stack, clock = [abs(graph.top)], 0
    while stack:
        node, clock = stack.pop(), clock + 1
        if node < 0:
            left[-node] = clock
            continue
        last[node] = clock
        if node not in first:
            first[node] = clock
            stack += [-node, *reversed(graph.below(node))]
    modules = set()
    for node in graph.used_gates():
        earliest = min(first[x] for x in graph.below(node))
        latest = max(last[x] for x in graph.below(node))
        if earliest > first[node] and latest < left[node]:
            modules.add(node)
        first[node], last[node] = min(first[node], earliest), max(last[node], latest)
    return modules


def _twins_joined(graph: Graph) -> dict[int, Formula]:
    """Events and modules that only ever enter the same ORs become one module."""
    gates = {node: graph.gates[node] for node in graph.used_gates()}
    modules = module_gates(graph)
    parents = defaultdict(list)
    for node, gate in gates.items():
        for x in gate.inputs:
            parents[x].append(node)
    twins = defaultdict(list)
    for x, above in parents.items():
        independent = abs(x) not in gates or abs(x) in modules
        if independent and -x not in parents and all(gates[g].least == 1 for g in above):
            twins[tuple(above)].append(x)
    joined: dict[int, int] = {}
    added = {}
    for spare, members in enumerate(twins.values(), FIRST_EVENT + graph.events + len(graph.gates)):
        added[spare] = Formula(1, tuple(members))
        joined |= dict.fromkeys(members, spare)
    return added | {
        node: Formula(least, tuple(joined.get(x, x) for x in inputs))
        for node, (least, inputs) in gates.items()
    }
