"""A model's files as logic and blocks. Every fault that can be found is reported at once."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import pairwise

from relcore.display import numbers as n
from relcore.errors import InputError, Problem
from relcore.inputs.spelling import did_you_mean, nearest, quote
from relcore.results import Caution
from relcore.uncertainty.maths.expressions import Expression, apply, number
from relcore.uncertainty.maths.logic import Logic, LoopError, inputs_first, is_unnamed
from relcore.uncertainty.maths.model import EventShare, SystemBlock, block_of
from relcore.uncertainty.reading.open_psa import common_cause, grammar
from relcore.uncertainty.reading.open_psa.document import Element
from relcore.uncertainty.reading.open_psa.gates import Gates, constant
from relcore.uncertainty.reading.open_psa.names import Definition, Names
from relcore.uncertainty.reading.open_psa.values import Values

MOST_PROBLEMS = 50


class FaultTree:
    """Reads the outer elements of a model's files. Raises InputError.

    `bins` is how to read a histogram, and `event_trees` whether they are to be assessed.
    """

    def __init__(
        self,
        roots: list[Element],
        mission_hours: float | None,
        *,
        bins: str = "weights",
        event_trees: bool = False,
    ) -> None:
        self._problems = [x for root in roots for x in grammar.check(root, event_trees=event_trees)]
        self._stop_if_faulty()
        self.names = Names(roots)
        self.values = Values(self.names, mission_hours, bins)
        self.formulas = Gates(self.names)
        self.gates, self.undefined = self.formulas.gates, self.formulas.undefined
        self._problems += self.names.problems + self.formulas.problems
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
        if not (self.names.of_kind("gate") or self.names.event_tree_layer):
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
        gates, shares = common_cause.expand(group, members, self.values)
        self.sources[group.name] = group
        self.gates |= gates
        self.shares |= shares
        self.members |= dict.fromkeys(members, group.name)

    def check_members(self) -> list[Caution]:
        """A member that no formula uses takes its common cause out of the result."""
        self._problems += self.formulas.problems
        used = {name for gate in self.gates.values() for name in gate.inputs}
        events = {x.rpartition(".")[2]: x for x in used if x in self.sources or x in self.undefined}
        cautions = []
        for member in (x for x in self.names.of_kind("member") if x.name not in used):
            group = self.members[member.name]
            if other := events.get(member.name.rpartition(".")[2]):
                message = (
                    f"The member '{member.element.name}' of the common-cause group '{group}' is a "
                    f"new event, '{member.name}', and the gates use another, '{other}'."
                )
                remedy = (
                    f"Remove any definition of '{other}', and list it by that name in a group that "
                    "is not private."
                )
                self._problems.append(member.element.problem(message, remedy))
            elif not used.isdisjoint(x for x in self.members if self.members[x] == group) or (
                nearest(member.name, events.values())
            ):
                cautions.append(
                    Caution(
                        f"The risk may be far too low: no gate uses {quote(member.name)}, a member "
                        f"of the common-cause group {quote(group)}. "
                        f"{did_you_mean(member.name, events.values())}Check its name at "
                        f"{member.element.file}, line {member.element.line}.",
                        serious=True,
                    )
                )
            else:
                text = f"No gate uses any member of the common-cause group {quote(group)}."
                cautions.append(Caution(f"{text} Check their names.", serious=True))
        self._stop_if_faulty()
        return cautions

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

    def set_houses(self, house_events: Mapping[str, bool]) -> None:
        self.gates |= {x: constant(value, self.gates[x].label) for x, value in house_events.items()}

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
        name, holder = definition.name, _holder(definition)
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

    def chances_from_histograms(self) -> list[float]:
        """The probability of each event that rests on a histogram."""
        formulas = {_holder(x).only_child(): x for x in self.sources.values() if x.element.body}
        using = [
            x
            for x, owner in formulas.items()
            if any(part.tag == "histogram" for part in self.values.parts(x, owner))
        ]
        return [self.values.of(x, formulas[x]).mean for x in using]

    def parts_by_phase(
        self, names: list[str], ends: list[float]
    ) -> dict[str, tuple[Expression, ...]]:
        """For each of these blocks that changes with mission time, its part by each of `ends`.

        That is the part of its hours for a rate, and the part of its probability otherwise.
        """
        readings = [Values(self.names, hours, self.values.bins) for hours in ends]
        time_shares = {}
        for definition in (self.sources[name] for name in names):
            formula = _holder(definition).only_child()
            if self._block(definition).hours is not None:
                formula = formula.body[1]
            fresh = Values(self.names, ends[-1], self.values.bins)
            tags = {part.tag for part in fresh.parts(formula, definition)}
            if tags.isdisjoint(grammar.MISSION_TIME):
                continue
            chances = [values.of(formula, definition) for values in readings]
            falls = any(a.mean > b.mean for a, b in pairwise(chances))
            if falls or tags & {"periodic-test", "GLM"}:
                message = f"'{definition.name}' can be repaired, which phases do not support."
                raise formula.error(message, "Give it a rate or a probability that only rises.")
            whole = apply("max", chances[-1], number(1e-300))
            time_shares[definition.name] = tuple(apply("div", x, whole) for x in chances)
        return time_shares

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
        if doubtful := sorted(self.values.doubtful_lognormals):
            yield Caution(
                f"The spread of {n.listing(doubtful)} may be misread. A lognormal's two arguments "
                "are μ and σ of the logarithm; for a mean and an error factor, add the level 0.95.",
                serious=True,
            )


def _holder(definition: Definition) -> Element:
    """The element that holds a block's expression."""
    is_group = definition.kind == "CCF-group"
    return common_cause.part(definition, "distribution") if is_group else definition.element
