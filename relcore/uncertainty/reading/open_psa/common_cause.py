"""Common-cause groups: each member becomes an OR of the events that fail it with others."""

from __future__ import annotations

from dataclasses import replace
from itertools import combinations
from math import comb

from relcore.uncertainty.maths.expressions import Expression, apply, number
from relcore.uncertainty.maths.model import EventShare
from relcore.uncertainty.reading.open_psa.document import Element
from relcore.uncertainty.reading.open_psa.names import Definition
from relcore.uncertainty.reading.open_psa.values import Values

MODELS = ("beta-factor", "MGL", "alpha-factor")
MOST_EVENTS = 4095


def part(group: Definition, tag: str) -> Element:
    found = [child for child in group.element.body if child.tag == tag]
    if len(found) != 1:
        message = f"The common-cause group '{group.name}' has {len(found)} <{tag}> elements."
        raise group.element.error(message, "Give it exactly one.")
    return found[0]


def expand(
    group: Definition, members: list[str], values: Values
) -> dict[str, tuple[tuple[str, ...], EventShare]]:
    """Each event of the group by name, with the members that it fails."""
    model, size = group.element.attributes.get("model", ""), len(members)
    if model not in MODELS:
        message = f"The common-cause model '{model}' is not supported."
        raise group.element.error(message, f"Use one of {', '.join(MODELS)}.")
    if size < 2:
        message = f"The common-cause group '{group.name}' has fewer than two members."
        raise group.element.error(message, "Add the others, or define a plain basic event.")
    fractions = _fractions(model, size, _factors(group, model, size, values))
    fractions = {k: x for k, x in fractions.items() if x.uncertain or x.mean > 0}
    if sum(comb(size, k) for k in fractions) > MOST_EVENTS:
        message = f"The common-cause group '{group.name}' makes over {MOST_EVENTS:,} events."
        raise group.element.error(message, "Use the beta-factor model, or smaller groups.")
    return {
        f"{group.name} [{', '.join(failed)}]": (failed, EventShare(group.name, fraction))
        for k, fraction in fractions.items()
        for failed in combinations(members, k)
    }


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


def _fractions(model: str, size: int, factors: list[Expression]) -> dict[int, Expression]:
    """For each k, the share of a member's probability that one set of k members takes."""
    if model == "alpha-factor":
        weighted = [apply("mul", number(k), alpha) for k, alpha in enumerate(factors, 1)]
        total = apply("add", *weighted)
        shares = {k: apply("div", term, total) for k, term in enumerate(weighted, 1)}
    elif model == "MGL":
        rho = [number(1), *factors, number(0)]
        shares = {
            k: apply("mul", *rho[:k], apply("sub", number(1), rho[k])) for k in range(1, size + 1)
        }
    else:
        shares = {1: apply("sub", number(1), factors[0]), size: factors[0]}
    return {k: apply("div", x, number(comb(size - 1, k - 1))) for k, x in shares.items()}
