"""A model's files as logic and blocks. Every fault that can be found is reported at once."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from relcore.display import numbers as n
from relcore.errors import InputError, Problem
from relcore.results import Caution
from relcore.uncertainty.maths.logic import Gate, Logic, LoopError, inputs_first, is_unnamed
from relcore.uncertainty.maths.model import EventShare, SystemBlock, block_of
from relcore.uncertainty.reading.open_psa import common_cause, grammar
from relcore.uncertainty.reading.open_psa.document import Element, parse
from relcore.uncertainty.reading.open_psa.gates import Gates, constant
from relcore.uncertainty.reading.open_psa.names import Definition, Names
from relcore.uncertainty.reading.open_psa.values import Values

MOST_PROBLEMS = 50


class FaultTree:
    """Reads `files`, which pairs names with contents. Raises InputError."""

    def __init__(self, files: list[tuple[str, bytes]], mission_hours: float | None) -> None:
        self._problems: list[Problem] = []
        roots = []
        for name, content in files:
            with self._collecting():
                roots.append(parse(content, name))
                self._problems += grammar.check(roots[-1])
        self._stop_if_faulty()
        self.names = Names(roots)
        self.values = Values(self.names, mission_hours)
        formulas = Gates(self.names)
        self.gates, self.undefined = formulas.gates, formulas.undefined
        self._problems += self.names.problems + formulas.problems
        self.shares: dict[str, EventShare] = {}
        self.members: dict[str, str] = {}
        """The common-cause group of each member."""
        self.sources = {d.name: d for d in self.names.of_kind("basic-event")}
        """The definition of each block."""
        for house in self.names.of_kind("house-event"):
            with self._collecting():
                value = bool(house.element.body) and house.element.only_child().flag()
                self.gates[house.name] = constant(value, house.element.label)
        for group in self.names.of_kind("CCF-group"):
            with self._collecting():
                self._add_group(group)
        for parameter in self.names.of_kind("parameter"):
            with self._collecting():
                self.values.parts(parameter.element.only_child(), parameter)
        self._check_loops()
        if not self.names.of_kind("gate"):
            self._problems.append(roots[0].problem("No gate is defined.", "Add the tree's file."))
        self._stop_if_faulty()

    @contextmanager
    def _collecting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._problems += error.problems

    def _stop_if_faulty(self) -> None:
        # A missing mission length, say, is one fault however many events need it.
        distinct = list({(p.file, p.message): p for p in reversed(self._problems)}.values())[::-1]
        if len(distinct) > MOST_PROBLEMS:
            more = f"There are {len(distinct) - MOST_PROBLEMS:,} more faults in the fault tree."
            distinct[MOST_PROBLEMS:] = [Problem(distinct[-1].file, more, "Mend these first.")]
        if distinct:
            raise InputError(distinct)

    def _add_group(self, group: Definition) -> None:
        if group.name in self.sources or self.names.find(group.name) in self.names.of_kind(
            "member"
        ):
            message = f"The common-cause group '{group.name}' has another definition's name."
            raise group.element.error(message, "Rename the group.")
        listed = common_cause.part(group, "members").body
        found = [self.names.find(member.name, group.scope) for member in listed]
        members = [definition.name for definition in found if definition]
        events = common_cause.expand(group, members, self.values)
        self.sources[group.name] = group
        self.shares |= {name: share for name, (_, share) in events.items()}
        for member in members:
            self.members[member] = group.name
            causes = tuple(name for name, (failed, _) in events.items() if member in failed)
            self.gates[member] = Gate("or", causes)

    def _check_loops(self) -> None:
        try:
            inputs_first(self.gates, Logic("", self.gates).inputs)
        except LoopError as error:
            loop = [name for name in error.loop[:-1] if not is_unnamed(name)]
            shown = loop if len(loop) <= 12 else [*loop[:8], "…", *loop[-3:]]
            message = f"These gates form a loop: {' → '.join([*shown, loop[0]])}."
            gate = next(d for d in self.names.of_kind("gate") if d.name == loop[0])
            self._problems.append(gate.element.problem(message, "Remove one of its links."))

    @property
    def tops(self) -> list[str]:
        used = {name for gate in self.gates.values() for name in gate.inputs}
        return [gate.name for gate in self.names.of_kind("gate") if gate.name not in used]

    def logic(self, top: str, house_events: Mapping[str, bool]) -> Logic:
        chosen = {x: constant(value, self.gates[x].label) for x, value in house_events.items()}
        return Logic(top, self.gates | chosen)

    def blocks(self, names: list[str]) -> dict[str, SystemBlock]:
        """Those of these blocks to which the files give a value."""
        blocks = {}
        for name in names:
            with self._collecting():
                if (definition := self.sources.get(name)) and definition.element.body:
                    blocks[name] = self._block(definition)
        self._stop_if_faulty()
        return blocks

    def _block(self, definition: Definition) -> SystemBlock:
        name, holder = definition.name, definition.element
        if definition.kind == "CCF-group":
            holder = common_cause.part(definition, "distribution")
        formula = holder.only_child()
        value, hours = self.values.of(formula, definition), None
        if not 0 <= value.mean <= 1:
            stated = "not a number" if math.isnan(value.mean) else f"{value.mean:g}"
            message = f"The probability of '{name}' is {stated}."
            raise holder.error(message, "Give a probability from 0 to 1, or use <exponential>.")
        if formula.tag == "exponential":
            rate, time = (self.values.of(x, definition) for x in formula.body)
            if not time.uncertain:
                value, hours = rate, time.mean
        return block_of(name, value, hours=hours, label=definition.element.label)

    def lacks_value(self, name: str) -> Problem:
        remedy = "or give it a rate or probability in the blocks table."
        if name in self.sources:
            message = f"The basic event '{name}' has no probability."
            return self.sources[name].element.problem(message, f"Add one, {remedy}")
        reference: Element = self.undefined[name]
        hint = self.names.hint(name, ["basic-event", "gate", "member", "house-event"])
        return reference.problem(
            f"The event '{name}' is not defined.", f"{hint}Define it, {remedy}"
        )

    def cautions(self, used: list[str]) -> Iterator[Caution]:
        if unused := sorted(set(self.sources) - set(used)):
            yield Caution(
                f"The top gate does not depend on {n.count(len(unused), 'basic event')} that the "
                f"fault tree defines: {n.listing(unused)}."
            )
        if units := [f"{x} ({unit})" for x, unit in sorted(self.values.other_units.items())]:
            yield Caution(
                f"The fault tree has parameters in units other than hours: {n.listing(units)}. "
                "No unit is converted, so check that its own arithmetic converts them.",
                serious=True,
            )
        if self.values.has_histogram:
            yield Caution(
                "Each bin of a histogram is read as an upper bound and a weight, as SCRAM reads "
                "it. Early editions of the format made the second number the value drawn."
            )
