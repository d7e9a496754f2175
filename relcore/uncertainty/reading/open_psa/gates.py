"""The format's formulas as gates, with every reference followed."""

from __future__ import annotations

from collections import Counter

from relcore.errors import InputError, Problem
from relcore.uncertainty.maths.logic import Gate, unnamed
from relcore.uncertainty.reading.open_psa.document import Element
from relcore.uncertainty.reading.open_psa.grammar import EVENTS
from relcore.uncertainty.reading.open_psa.names import Definition, Names


def constant(value: bool, label: str = "") -> Gate:
    return Gate("and" if value else "or", (), label=label)


class Gates:
    def __init__(self, names: Names) -> None:
        self.names = names
        self.gates: dict[str, Gate] = {}
        self.undefined: dict[str, Element] = {}
        """Names that may be basic events but have no definition, with where each is first used."""
        self.problems: list[Problem] = []
        for definition in names.of_kind("gate"):
            self.gates[definition.name] = constant(False)
            try:
                element = definition.element
                self.read(definition.name, element.only_child(), definition, element.label)
            except InputError as error:
                self.problems += error.problems

    def read(self, top: str, whole: Element, definition: Definition, title: str = "") -> None:
        """Add a formula as the gate `top`, with a gate for each formula nested in it."""
        waiting = [(top, whole)]
        nested = 0
        while waiting:
            name, formula = waiting.pop()
            label = title if name == top else ""
            if formula.tag == "constant":
                self.gates[name] = constant(formula.flag(), label)
                continue
            passes_on = formula.tag in EVENTS
            inputs = []
            for argument in [formula] if passes_on else formula.body:
                if argument.tag in EVENTS:
                    inputs.append(self._event(argument, definition))
                else:
                    nested += 1
                    inputs.append(unnamed(top, nested))
                    waiting.append((inputs[-1], argument))
            kind = "or" if passes_on else formula.tag
            least, most = _limits(formula, inputs, definition.name)
            self.gates[name] = Gate(kind, tuple(inputs), least, most, label)

    def _event(self, reference: Element, owner: Definition) -> str:
        name, kind = reference.name, reference.attributes.get("type", reference.tag)
        found = self.names.find(name, owner.scope)
        if found is None and kind in ("event", "basic-event"):
            self.undefined.setdefault(name, reference)
        elif found is None:
            message = f"The {kind.replace('-', ' ')} '{name}' in '{owner.name}' is not defined."
            remedy = f"{self.names.hint(name, [kind])}Define it, or add its file to fault_tree."
            self.problems.append(reference.problem(message, remedy))
        elif kind not in ("event", found.kind.replace("member", "basic-event")):
            message = f"'{name}' is used as a {kind} but defined as a {found.kind}."
            self.problems.append(reference.problem(message, "Make the two agree."))
        return found.name if found else name


def _limits(formula: Element, inputs: list[str], gate: str) -> tuple[int, int]:
    tag, count = formula.tag, len(inputs)
    needed = {"not": 1, "imply": 2}.get(tag)
    if not count or count != (needed or count):
        message = f"<{tag}> in '{gate}' has {count} inputs."
        raise formula.error(message, f"Give it {needed or 'one or more'}.")
    if tag not in ("atleast", "cardinality"):
        return 0, 0
    least = formula.whole("min")
    most = formula.whole("max") if tag == "cardinality" else count
    if least > min(count, most):
        message = f"<{tag}> in '{gate}' needs {least} of at most {min(count, most)} inputs."
        raise formula.error(message, "Lower min, or add the missing inputs.")
    if repeated := [name for name, times in Counter(inputs).items() if times > 1]:
        message = f"<{tag}> in '{gate}' lists '{repeated[0]}' twice, so it would vote twice."
        raise formula.error(message, "List each input once.")
    return least, most
