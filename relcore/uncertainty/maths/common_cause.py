"""Common-cause groups: each member becomes an OR of the events that fail it with others."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from math import comb

from relcore.uncertainty.maths.expressions import Expression, apply, number
from relcore.uncertainty.maths.logic import Gate
from relcore.uncertainty.maths.model import EventShare

MOST_EVENTS = 4095


def expand_group(
    name: str, members: Sequence[str], model: str, factors: Sequence[Expression]
) -> tuple[dict[str, Gate], dict[str, EventShare]]:
    """A gate for each member, and the group's events. Raises ValueError if they are too many.

    With Q a member's whole probability, the event that fails just k given members of m has
    Q_k = s_k Q ÷ C(m − 1, k − 1), after NUREG/CR-5485. For "beta-factor", s_1 = 1 − β and s_m = β.
    For "MGL", s_k = ρ_2 … ρ_k (1 − ρ_k+1). For "alpha-factor", with testing that is not staggered,
    s_k = k α_k ÷ Σ j α_j.
    """
    size = len(members)
    fractions = {k: x for k, x in _fractions(model, size, factors).items() if x.uncertain or x.mean}
    if sum(comb(size, k) for k in fractions) > MOST_EVENTS:
        raise ValueError(f"The common-cause group '{name}' makes over {MOST_EVENTS:,} events.")
    events = {
        f"{name} [{', '.join(failed)}]": (failed, EventShare(name, fraction))
        for k, fraction in fractions.items()
        for failed in combinations(members, k)
    }
    gates = {
        member: Gate("or", tuple(x for x, (failed, _) in events.items() if member in failed))
        for member in members
    }
    return gates, {x: share for x, (_, share) in events.items()}


def _fractions(model: str, size: int, factors: Sequence[Expression]) -> dict[int, Expression]:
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
