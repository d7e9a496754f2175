"""The format's common-cause groups, with their models and factors."""

from __future__ import annotations

from dataclasses import replace

from relcore.uncertainty.maths.common_cause import expand_group
from relcore.uncertainty.maths.expressions import Expression
from relcore.uncertainty.maths.logic import Gate
from relcore.uncertainty.maths.model import EventShare
from relcore.uncertainty.reading.open_psa.document import Element
from relcore.uncertainty.reading.open_psa.names import Definition
from relcore.uncertainty.reading.open_psa.values import Values

MODELS = ("beta-factor", "MGL", "alpha-factor")


def part(group: Definition, tag: str) -> Element:
    found = [child for child in group.element.body if child.tag == tag]
    if len(found) != 1:
        message = f"The common-cause group '{group.name}' has {len(found)} <{tag}> elements."
        raise group.element.error(message, "Give it exactly one.")
    return found[0]


def expand(
    group: Definition, members: list[str], values: Values
) -> tuple[dict[str, Gate], dict[str, EventShare]]:
    """A gate for each member, and the group's events."""
    model, size = group.element.attributes.get("model", ""), len(members)
    if model not in MODELS:
        message = f"The common-cause model '{model}' is not supported."
        raise group.element.error(message, f"Use one of {', '.join(MODELS)}.")
    if size < 2:
        message = f"The common-cause group '{group.name}' has fewer than two members."
        raise group.element.error(message, "Add the others, or define a plain basic event.")
    factors = _factors(group, model, size, values)
    try:
        return expand_group(group.name, members, model, factors)
    except ValueError as error:
        remedy = "Use the beta-factor model, or smaller groups."
        raise group.element.error(str(error), remedy) from None


def _factors(group: Definition, model: str, size: int, values: Values) -> list[Expression]:
    """The factors in order of level."""
    listed = [x for x in group.element.body if x.tag in ("factor", "factors")]
    elements = [y for x in listed for y in (x.body if x.tag == "factors" else [x])]
    first = {"beta-factor": size, "MGL": 2, "alpha-factor": 1}[model]
    factors: dict[int, Expression] = {}
    # The factors' draws must differ from that of the group's own probability.
    level, owner = first - 1, replace(group, kind="factor")
    for element in elements:
        level = element.whole("level") if "level" in element.attributes else level + 1
        if model == "beta-factor" and level == 2:
            level = size
        factors[level] = values.of(element.only_child(), owner)
        if not 0 <= factors[level].mean <= 1:
            message = f"The factor is {factors[level].mean:g}."
            raise element.error(message, "Give a fraction from 0 to 1.")
    levels = list(range(first, size + 1))
    if sorted(factors) != levels or len(elements) != len(levels):
        message = f"'{group.name}' has {len(elements)} factors, at levels {sorted(factors)}."
        remedy = f"The {model} model of {size} members needs one at each of the levels {levels}."
        raise group.element.error(message, remedy)
    if model == "alpha-factor" and not any(factor.mean for factor in factors.values()):
        raise group.element.error(f"Every factor of '{group.name}' is 0.", "Give their values.")
    return [factors[level] for level in levels]
