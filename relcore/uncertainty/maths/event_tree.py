"""An event tree's end states as gates, so that the same decision diagrams solve them exactly."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from relcore.uncertainty.maths.logic import Gate, Logic, unnamed


@dataclass(frozen=True)
class TreePath:
    """One way from an initiating event to an end state, with what is collected on it."""

    initiating_event: str
    forks: tuple[tuple[str, str], ...] = ()
    """Each functional event met, with its state."""
    formulas: tuple[str, ...] = ()
    """The gates that are true on it, successes included."""
    multipliers: tuple[str, ...] = ()
    """The blocks whose values multiply its probability."""
    end_state: str = ""
    gate: str = ""
    """The gate that gives its own value."""


def end_state_logic(
    given: Mapping[str, Gate], paths: Sequence[TreePath], headline: Collection[str]
) -> tuple[Logic, dict[str, str], list[TreePath]]:
    """The logic of reaching any of `headline`, each end state's gate, and the paths with theirs.

    A path has the value Π multipliers × P(all its formulas), by fault tree linking (Andrews and
    Dunnett, 2000). Paths with the same multipliers are joined by OR, so that what they have in
    common counts once even where successes are not collected. The rest are added.
    """
    gates = dict(given)

    def add(kind: str, inputs: Collection[str]) -> str:
        gates[name := unnamed("event tree", len(gates))] = Gate(kind, tuple(inputs))
        return name

    formulas = [add("and", dict.fromkeys(path.formulas)) for path in paths]

    def joined(chosen: Collection[int]) -> str:
        alike = defaultdict(list)
        for i in chosen:
            path = paths[i]
            alone = i if path.multipliers and not path.formulas else None
            alike[path.multipliers, path.initiating_event, alone].append(formulas[i])
        terms = [(add("or", x), *multipliers) for (multipliers, *_), x in alike.items()]
        if len(terms) == len(terms[0]) == 1:
            return terms[0][0]
        return add("sum", [add("product", term) for term in terms])

    reaching = defaultdict(list)
    for i, path in enumerate(paths):
        reaching[path.end_state].append(i)
    outcomes = {state: joined(chosen) for state, chosen in reaching.items()}
    top = joined([i for i, path in enumerate(paths) if path.end_state in headline])
    own = [replace(path, gate=joined([i])) for i, path in enumerate(paths)]
    return Logic(top, gates, (*outcomes.values(),)), outcomes, own
