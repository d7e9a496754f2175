"""How the figures moved, in sentences and tables, for the chapter and for the terminal."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd

from relcore.display import numbers as n
from relcore.display.runs import Part, link
from relcore.editions.comparison.compare import Comparison
from relcore.editions.comparison.moves import (
    LITTLE,
    Move,
    comparable,
    judge,
    left_its_range,
    move_in_words,
    verdicts_of,
)
from relcore.editions.edition import CHANGES
from relcore.editions.text_tables import table_of
from relcore.methods import METHODS
from relcore.results import Column, Headline, Result, ResultTable

__all__ = [
    "basis",
    "causes_heading",
    "causes_table",
    "downloads",
    "finding",
    "further_findings",
    "method_heading",
    "moves_heading",
    "moves_table",
]

_NO_BREAK = "\xa0"


def earlier(comparison: Comparison) -> str:
    """What the text calls the previous edition, which may be of the same period."""
    old, new = comparison.old.period, comparison.new.period
    return f"the earlier {old} edition" if old == new else old


def _pairs(comparison: Comparison) -> list[tuple[Headline, Headline]]:
    return [
        (m.old, m.new) for m in comparison.moves if m.old and m.new and comparable(m.old, m.new)
    ]


def flipped(moves: list[Move]) -> list[str]:
    found = []
    for old, new in ((m.old, m.new) for m in moves if m.old and m.new):
        was, now = verdicts_of(old), verdicts_of(new)
        alike = len(was | now) > 1 or (comparable(old, new) and old.requirement == new.requirement)
        why = "" if alike else ", but it is not the same requirement as before"
        for name, verdict in now.items():
            if was.get(name, verdict) != verdict:
                lost = (was[name], verdict) == ("met", "not met")
                state = "no longer met" if lost else f"now {verdict}"
                found.append(f"The requirement on “{name or new.label}” is {state}{why}.")
    return found


def _accounts(comparison: Comparison) -> list[str]:
    return [e.finding for e in comparison.explanations.values() if e.finding]


def finding(comparison: Comparison) -> str:
    """Requirements that changed their verdict, then the first method's own account."""
    sentences = flipped(comparison.moves) + _accounts(comparison)[:1]
    return " ".join(sentences) or f"{moves_heading(comparison)}."


def further_findings(comparison: Comparison) -> list[str]:
    return _accounts(comparison)[1:]


def basis(comparison: Comparison, *, issued: bool) -> str:
    old, new = comparison.old, comparison.new
    dates = ""
    if old.date and new.date and old.date != new.date:
        dates = f" Its data ran to {n.date(old.date)}; this edition's runs to {n.date(new.date)}."
    source = (
        "as it was issued"
        if issued
        else "recomputed from its parameter file, which may differ from any copy that was issued"
    )
    return f"The comparison is with {earlier(comparison)}, {source}.{dates}"


def moves_heading(comparison: Comparison) -> str:
    pairs, since = _pairs(comparison), earlier(comparison)
    moves = [judge(*pair)[0] for pair in pairs if pair[0].value != pair[1].value]
    moved = [words for words in moves if words not in ("unchanged", LITTLE)]
    if not pairs:
        return f"No headline figure can be compared with {since}"
    if not moved and LITTLE in moves:
        return f"The headline figures are little changed since {since}"
    if not moved:
        return f"No headline figure has moved since {since}"
    if len(moved) == len(pairs):
        return f"{'The' if len(pairs) == 1 else 'Every'} headline figure has moved since {since}"
    verb = "has" if len(moved) == 1 else "have"
    return f"{len(moved)} of the {len(pairs)} headline figures {verb} moved since {since}"


def moves_table(comparison: Comparison) -> ResultTable:
    old, new = comparison.old.period, comparison.new.period
    was, now = ("Before", "Now") if old == new else (f"In {old}", f"In {new}")
    rows = [[_label(move), *_figures(move), _change(move)] for move in comparison.moves]
    title = "Each headline before and after, with its range in brackets."
    return table_of(title, ["Figure", was, now, "Change"], rows)


def _label(move: Move) -> str:
    was, now = (with_unit(side or move.latest) for side in (move.old, move.new))
    if was == now and move.old and move.new and not comparable(move.old, move.new):
        return f"{now} {move.new.basis} (was: {move.old.basis})" if move.old.basis else now
    return now if was == now else f"{now} (was: {was})"


def with_unit(headline: Headline) -> str:
    words = n.unit_words(headline.kind, headline.unit)
    if not words or headline.kind == "count":
        return headline.label
    return f"{headline.label}{' ' if words.startswith('per ') else ', in '}{words}"


def _figures(move: Move) -> list[str]:
    digits = 3
    if move.old and move.new and move_in_words(move.old, move.new) != "unchanged":
        digits = n.digits_to_tell_apart(
            move.old.value, move.new.value, move.new.kind, move.new.unit
        )

    def figure(side: Headline | None) -> str:
        if side is None or side.value is None:
            return n.MISSING
        value = n.bare(side.value, side.kind, side.unit, digits)
        if side.low is None and side.high is None:
            return value
        currency = side.unit.partition(" ")[0] if side.kind == "money" else ""
        span = n.span(side.low, side.high, side.kind, currency)
        # A short range stays whole, so that a narrow cell breaks before it and not inside it.
        return f"{value} ({span.replace(' ', _NO_BREAK) if len(span) < 20 else span})"

    return [figure(move.old), figure(move.new)]


def _change(move: Move) -> str:
    old, new = move.old, move.new
    if not (old and new):
        return "new" if new else "no longer given"
    if not comparable(old, new):
        return "not comparable"
    words = list(judge(old, new))
    if new.verdict and old.verdict != new.verdict:
        words.append(f"requirement now {new.verdict}")
    if left_its_range(old, new):
        words.append("outside its earlier range")
    return ", ".join(filter(None, words)) or n.MISSING


def cause_label(comparison: Comparison, method: str, cause: str) -> str:
    labels = comparison.explanations[method].cause_labels
    return labels.get(cause, cause.replace("_", " ").capitalize())


def signed(amount: float, headline: Headline) -> str:
    return ("+" if amount > 0 else "") + n.bare(amount, headline.kind, headline.unit)


def causes(comparison: Comparison, method: str) -> dict[str, float]:
    """By label. What is only rounding noise beside the figure itself is shown as nothing."""
    move = comparison.explained(method)
    noise = 1e-9 * abs(move.latest.value or 0) if move else 0.0
    return {
        cause_label(comparison, method, cause): amount if abs(amount) > noise else 0.0
        for cause, amount in comparison.explanations[method].causes.items()
    }


def causes_heading(comparison: Comparison, method: str, move: Move) -> str:
    amounts = causes(comparison, method)
    largest = max(amounts, key=lambda label: abs(amounts[label]))
    if not amounts[largest]:
        return f"{move.latest.label}: nothing has moved it"
    rank = "only" if sum(map(bool, amounts.values())) == 1 else "largest"
    return f"{move.latest.label}: the {rank} cause of change is {largest[0].lower()}{largest[1:]}"


def method_heading(method: str) -> str:
    return f"{METHODS[method]}, in detail"


def causes_table(comparison: Comparison, method: str, move: Move) -> ResultTable:
    amounts, headline = causes(comparison, method), move.latest
    words = n.unit_words(headline.kind, headline.unit)
    figures = [*amounts.values(), sum(amounts.values())]
    if headline.kind == "money" and max(map(abs, figures)) >= 100:
        figures = [round(figure) for figure in figures]
    frame = pd.DataFrame({"cause": [*amounts, "Whole change"], "amount": figures})
    columns = {
        "cause": Column("Cause", "text"),
        "amount": Column("Change", headline.kind, headline.unit),
    }
    whole = f"{signed(sum(amounts.values()), headline)} {words}".rstrip()
    return ResultTable(f"Before rounding, the causes add up exactly to {whole}.", frame, columns)


def downloads(stored: Mapping[str, Result]) -> list[Part]:
    files = [f"{method}/{key}.csv" for method, result in stored.items() for key in result.tables]
    parts: list[Part] = ["These tables are whole in the workbook, and as CSV: "]
    for file in files:
        parts += [link(file, f"{CHANGES}/{file}"), ", "]
    return [*parts[:-1], ". "] if files else []
