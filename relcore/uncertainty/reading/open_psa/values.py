"""The format's expressions: numbers, parameters, arithmetic, built-ins and deviates."""

from __future__ import annotations

import math
from collections import Counter
from itertools import pairwise
from statistics import NormalDist

from relcore.inputs.spelling import counted, did_you_mean, listing
from relcore.uncertainty.maths.expressions import (
    DEVIATE_MEANS,
    OPERATIONS,
    Expression,
    apply,
    number,
)
from relcore.uncertainty.maths.logic import LoopError, inputs_first
from relcore.uncertainty.maths.scores import Z95
from relcore.uncertainty.reading.open_psa.document import Element
from relcore.uncertainty.reading.open_psa.grammar import MISSION_TIME, TESTS
from relcore.uncertainty.reading.open_psa.names import Definition, Names
from relcore.uncertainty.settings import LARGEST_ERROR_FACTOR

OTHER_TIME_UNITS = ("years", "years-1", "fit")
UNITS = ("bool", "int", "float", "hours", "hours-1", "demands", *OTHER_TIME_UNITS)
_HOURS = ("h", "hr", "hrs", "hour", "hours")
_SPELLINGS = dict.fromkeys(_HOURS, "hours") | {
    form.format(hour): "hours-1" for hour in _HOURS for form in ("{}-1", "1/{}", "/{}", "per {}")
}
LARGEST_MU = 30.0
"""No time, in any unit, has a median of e to a higher power."""


class Values:
    """Turns elements into expressions. Each method raises InputError for the first fault met."""

    def __init__(self, names: Names, mission_hours: float | None, bins: str = "weights") -> None:
        self.names, self.mission_hours, self.bins = names, mission_hours, bins
        self.doubtful_lognormals: set[str] = set()
        """The owners of two arguments that could as well be a mean and an error factor."""
        self.other_units: dict[str, str] = {}
        """The parameters used whose unit is a time other than hours."""
        self.uses_mission_time = False
        self._owners: dict[Element, Definition] = {}
        self._done: dict[Element, Expression] = {}
        self._deviates: Counter[str] = Counter()

    def of(self, element: Element, owner: Definition, *, any_unit: bool = False) -> Expression:
        """With `any_unit` it is a frequency, and so may be a parameter that is per year."""
        self._owners[element] = owner
        if any_unit and element.tag == "parameter":
            _unit((owner := self._parameter(element)).element)
            element = owner.element.only_child()
        for part in self.parts(element, owner):
            if part not in self._done:
                self._done[part] = self._expression(part)
        return self._done[element]

    def parts(self, element: Element, owner: Definition) -> list[Element]:
        """What an expression is made of, through its parameters, inputs first."""
        self._owners[element] = owner
        try:
            return inputs_first([element], lambda x: [] if x in self._done else self._inputs(x))
        except LoopError as error:
            loop = [x.name for x in error.loop[:-1] if x.tag == "parameter"]
            message = f"These parameters form a loop: {' → '.join([*loop, loop[0]])}."
            raise error.loop[0].error(message, "Give one of them a value of its own.") from None

    def _parameter(self, element: Element) -> Definition:
        found = self.names.find(element.name, self._owners[element].scope, parameter=True)
        if found is None:
            remedy = f"{self.names.hint(element.name, ['parameter'])}Define it or mend the name."
            raise element.error(f"The parameter '{element.name}' is not defined.", remedy)
        return found

    def _inputs(self, element: Element) -> list[Element]:
        owner, inputs = self._owners[element], element.body
        if element.tag == "parameter":
            owner = self._parameter(element)
            inputs = [owner.element.only_child()]
        elif element.tag in ("switch", "histogram"):
            pair = "case" if element.tag == "switch" else "bin"
            pairs = inputs[:-1] if pair == "case" else inputs[1:]
            whole = all(x.tag == pair and len(x.body) == 2 for x in pairs)
            if not whole or sum(x.tag == pair for x in inputs) != len(inputs) - 1:
                remedy = f"Give it one plain value, and two values in each <{pair}>."
                raise element.error(f"<{element.tag}> is malformed.", remedy)
            inputs = [y for x in inputs for y in (x.body if x.tag == pair else [x])]
        self._owners |= dict.fromkeys(inputs, owner)
        return inputs

    def _expression(self, element: Element) -> Expression:
        tag, inputs = element.tag, [self._done[x] for x in self._inputs(element)]
        if tag in ("float", "int", "bool"):
            return number(element.flag() if tag == "bool" else _number(element))
        if tag == "parameter":
            self._note_unit(element)
            return inputs[0]
        if tag in MISSION_TIME:
            return self._mission_time(element)
        if tag in TESTS:
            message = f"<{tag}> is not supported outside an event tree's own instructions."
            raise element.error(message, "Write it in the <if> or <collect-expression> itself.")
        if tag == "histogram" and self.bins == "values":
            return apply("discrete", *_chances(element, inputs), draw=self._draw(element))
        if tag == "lognormal-deviate" and len(inputs) == 2 and min(x.mean for x in inputs) >= 2:
            self.doubtful_lognormals.add(self._owners[element].name)
        if tag in DEVIATE_MEANS:
            return apply(tag, *_deviate_inputs(element, inputs), draw=self._draw(element))
        if tag not in OPERATIONS:
            raise element.error(f"<{tag}> is out of place.", "Put it in a switch or a histogram.")
        fewest, most, _ = OPERATIONS[tag]
        if not fewest <= len(inputs) <= most:
            message = f"<{tag}> with {counted(len(inputs), 'argument')} is not supported."
            raise element.error(message, f"Give it {fewest}{'' if most == fewest else ' or more'}.")
        if tag in ("exponential", "GLM", "Weibull", "periodic-test"):
            self._check_built_in(element, inputs)
        return apply(tag, *inputs)

    def _draw(self, element: Element) -> str:
        owner = self._owners[element]
        name = f"{owner.kind if owner.kind in ('parameter', 'factor') else 'block'}:{owner.name}"
        self._deviates[name] += 1
        return name if self._deviates[name] == 1 else f"{name}\0{self._deviates[name]}"

    def _note_unit(self, element: Element) -> None:
        definition = self._parameter(element)
        unit = _unit(definition.element)
        used_as = _unit(element) or unit
        if unit and used_as != unit:
            message = f"'{definition.name}' is defined in {unit} but used in {used_as}."
            raise element.error(message, "Units are not converted, so make them agree.")
        if used_as in OTHER_TIME_UNITS:
            self.other_units[definition.name] = used_as

    def _mission_time(self, element: Element) -> Expression:
        if (unit := _unit(element) or "hours") != "hours":
            message = f"<system-mission-time> in {unit} is not supported."
            raise element.error(message, "It is in hours, so divide it in the expression.")
        if self.mission_hours is None:
            message = "The tree uses <system-mission-time>, and no mission length is given."
            raise element.error(message, "Add uncertainty.mission_hours to the parameter file.")
        self.uses_mission_time = True
        return number(self.mission_hours)

    def _check_built_in(self, element: Element, inputs: list[Expression]) -> None:
        if min(x.mean for x in inputs) < 0:
            raise element.error(f"<{element.tag}> has a negative argument.", "Mend its value.")
        rate = element.body[element.tag == "GLM"]
        if rate.tag == "parameter" and element.tag != "Weibull":
            unit = _unit(rate) or _unit(self._parameter(rate).element)
            if unit in ("hours", "years"):
                message = f"'{rate.name}' is in {unit}, where <{element.tag}> needs a rate."
                raise rate.error(message, f"Divide 1 by an MTBF, or give a rate's unit, {unit}-1.")
        if element.body[-1].tag not in MISSION_TIME:
            return
        for argument in (x for x in element.body if x.tag == "parameter"):
            name = self._parameter(argument).name
            if name in self.other_units:
                message = f"'{name}' is in {self.other_units[name]}, and the mission in hours."
                raise argument.error(message, "Units are not converted, so give it in hours.")


def _unit(element: Element) -> str:
    written = element.attributes.get("unit", "").strip()
    unit = _SPELLINGS.get(written.lower(), written.lower())
    if unit and unit not in UNITS:
        remedy = f"{did_you_mean(unit, UNITS)}Use {listing(UNITS, most=9, last='or')}."
        raise element.error(f"'{written}' is not a unit of the format.", remedy)
    return unit


def _chances(element: Element, inputs: list[Expression]) -> list[Expression]:
    """A histogram as the specification reads it: a bin's width is the chance of its value."""
    bounds = [inputs[0], *inputs[1::2]]
    widths = [b.mean - a.mean for a, b in pairwise(bounds)]
    if not widths or min(widths) <= 0 or any(x.uncertain for x in bounds):
        raise element.error("<histogram> has bounds that do not rise.", "Give fixed, rising ones.")
    chances = [number(width / sum(widths)) for width in widths]
    return [x for pair in zip(chances, inputs[2::2], strict=True) for x in pair]


def _number(element: Element) -> float:
    text = element.attributes.get("value", "")
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value) or "_" in text or (element.tag == "int" and value % 1):
        remedy = "Write a whole number." if element.tag == "int" else "Write it as in 1.5e-4."
        raise element.error(f"<{element.tag}> has the value '{text}'.", remedy)
    return value


def _deviate_inputs(element: Element, inputs: list[Expression]) -> list[Expression]:
    def require(holds: bool, remedy: str) -> None:
        if not holds:
            values = ", ".join(f"{x.mean:g}" for x in inputs[:7])
            raise element.error(f"<{element.tag}> cannot have the arguments ({values}).", remedy)

    x = [value.mean for value in inputs]
    if element.tag == "histogram":
        rising = all(a < b for a, b in pairwise([x[0], *x[1::2]]))
        weighted = len(x) > 1 and min(x[2::2]) >= 0 and sum(x[2::2]) > 0
        fixed = not any(value.uncertain for value in inputs)
        require(rising and weighted and fixed, "Give fixed, rising bounds and positive weights.")
        return inputs
    if element.tag == "lognormal-deviate" and len(x) == 3:
        sound = x[0] > 0 and x[1] >= 1 and 0.5 < x[2] < 1 and not inputs[2].uncertain
        require(sound, "Give a positive mean, an error factor from 1, and a level such as 0.95.")
        level = number(NormalDist().inv_cdf(x[2]))
        inputs = [inputs[0], apply("div", apply("log", inputs[1]), level)]
    elif element.tag == "lognormal-deviate":
        remedy = "Two arguments are μ and σ of the logarithm. For a mean and error factor add 0.95."
        require(len(x) == 2 and x[1] >= 0, remedy)
        half_variance = apply("mul", inputs[1], inputs[1], number(0.5))
        mean = apply("exp", apply("add", inputs[0], half_variance))
        # A mean and an error factor without their level would pass for μ and σ.
        require(not (0 < x[0] < 1 <= x[1]) and x[0] <= LARGEST_MU, remedy)
        inputs = [mean, inputs[1]]
    elif element.tag == "uniform-deviate":
        require(len(x) == 2 and x[0] <= x[1], "Give a lower and an upper bound.")
    elif element.tag == "normal-deviate":
        require(len(x) == 2 and x[1] >= 0, "Give a mean and a standard deviation.")
    else:
        require(len(x) == 2 and min(x) > 0, "Give two positive numbers.")
    if element.tag == "lognormal-deviate":
        narrow = inputs[1].mean * Z95 <= math.log(LARGEST_ERROR_FACTOR) * (1 + 1e-9)
        require(narrow, f"Keep the error factor within {LARGEST_ERROR_FACTOR:,.0f}.")
    return inputs
