"""The grammar of `terms`: names, powers and products. A term is parsed, and never evaluated."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

AGE = "age"
INTERCEPT = "intercept"
HIGHEST_POWER = 4

_FACTOR = re.compile(r"(?P<name>[^\^*+~:]+?)\s*(?:(?:\^|\*\*)\s*(?P<power>[0-9]{1,3}))?")


@dataclass(frozen=True)
class Term:
    """One term of the regression: a product of columns, each to a power."""

    text: str
    """As the user wrote it."""
    factors: tuple[tuple[str, int], ...]
    """Each column with its power."""

    @property
    def key(self) -> frozenset[tuple[str, int]]:
        """What makes `a:b` and `b:a` the same term."""
        return frozenset(self.factors)

    @property
    def names(self) -> tuple[str, ...]:
        """The columns that it uses."""
        return tuple(name for name, _ in self.factors)


def parse_term(text: str) -> Term:
    """Return the term that a text such as "age^2" or "age:site" stands for."""
    powers: Counter[str] = Counter()
    for part in text.split(":"):
        found = _FACTOR.fullmatch(part.strip())
        if not found:
            raise ValueError(f"'{text}' is not a column, a power or a product of columns.")
        name, power = found["name"], int(found["power"] or 1)
        name = name.lower() if name.lower() in (AGE, "type") else name
        powers[name] += power
        if power < 1 or powers[name] > HIGHEST_POWER:
            raise ValueError(f"The power in '{text}' is not from 1 to {HIGHEST_POWER}.")
    return Term(text.strip(), tuple(powers.items()))


def parse_terms(texts: Iterable[str]) -> tuple[Term, ...]:
    """Return the terms that these texts stand for, refusing any that is repeated."""
    terms: dict[frozenset[tuple[str, int]], Term] = {}
    for term in map(parse_term, texts):
        if term.key in terms:
            raise ValueError(f"'{term.text}' repeats the term '{terms[term.key].text}'.")
        terms[term.key] = term
    return tuple(terms.values())


def covariates(terms: Iterable[Term]) -> list[str]:
    """Return the columns other than age, in order of first use."""
    return list(dict.fromkeys(name for term in terms for name in term.names if name != AGE))


def without_age(terms: Iterable[Term]) -> tuple[Term, ...]:
    """Return the terms without age, for a life model, whose own form says how age acts."""
    left: dict[frozenset[tuple[str, int]], Term] = {}
    for term in terms:
        factors = tuple(factor for factor in term.factors if factor[0] != AGE)
        if factors == term.factors:
            left[term.key] = term
        elif factors:
            text = ":".join(name if power == 1 else f"{name}^{power}" for name, power in factors)
            left.setdefault(frozenset(factors), Term(text, factors))
    return tuple(left.values())
