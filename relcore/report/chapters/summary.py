"""The summary page, written from the results alone. It never asks which method gave one."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any

from relcore.display import numbers, outputs
from relcore.display.blocks import headline_item, text_table
from relcore.display.runs import Part, Run, link
from relcore.editions.comparison.comparability import comparison_cautions
from relcore.editions.comparison.moves import headline_moves, move_in_words, outlook, verdicts_of
from relcore.editions.edition import Edition
from relcore.methods import METHODS
from relcore.parameter_file.check import setting_warnings
from relcore.report.chapters.audit import input_anchor
from relcore.report.chapters.total_cost import basis, cost_cells, costs_of
from relcore.report.identity import edition_line
from relcore.results import Headline, Result

MOST_DECISIONS = 4
MOST_CAUTIONS = 4


def show_opening(edition: Edition) -> None:
    assessment = edition.assessment
    subtitle = f"Reliability and cost report: {edition_line(assessment)}"
    if edition.previous:
        since = edition.previous.assessment.period
        subtitle += (
            f". Changes are since {'the last edition' if since == assessment.period else since}."
        )
    outputs.title(assessment.program, subtitle=subtitle)
    results = list(edition.results.values())
    judged = [headline for result in results for headline in _judged(result)]
    sentences = [requirements_sentence(judged) or results[0].finding]
    if costs := costs_of(results):
        expected, span = cost_cells(costs, assessment)
        ranged = f" ({numbers.interval(assessment.interval)}: {span})" if span else ""
        sentences.append(f"The costs assessed come to {expected} {basis(assessment)}{ranged}.")
    outputs.note(" ".join(sentences), kind="finding")


def _judged(result: Result) -> list[Headline]:
    """A headline for each requirement: the first, where a forecast is held to the same one."""
    first: dict[str, Headline] = {}
    for headline in result.headlines:
        if headline.verdict:
            first.setdefault(headline.requirement, headline)
    return list(first.values())


def requirements_sentence(headlines: Iterable[Headline]) -> str:
    verdicts = [verdict for headline in headlines for verdict in verdicts_of(headline).values()]
    met, total = verdicts.count("met"), len(verdicts)
    if total <= 1:
        return f"The one requirement is {verdicts[0]}." if verdicts else ""
    if met == total:
        return "Both requirements are met." if total == 2 else f"All {total} requirements are met."
    if met == 0:
        none = "Neither requirement" if total == 2 else f"None of the {total} requirements"
        return f"{none} is met."
    return f"Of the {total} requirements, {_are(met)} met and {_are(total - met)} not."


def _are(count: int) -> str:
    return "1 is" if count == 1 else f"{count} are"


def show_headlines(edition: Edition) -> None:
    previous = edition.previous
    before = headline_moves(previous.results, edition.results) if previous else {}
    groups = []
    for method, result in edition.results.items():
        items = []
        for headline in result.headlines:
            item = {**headline_item(headline), "links": _trail(edition, result, headline)}
            if previous:
                item |= change(before.get((method, headline.key)), headline)
            items.append(item)
        groups.append({"label": METHODS[method], "href": f"{method}.html", "items": items})
    plain = "\n".join(result.finding for result in edition.results.values())
    outputs.emit({"type": "headlines", "groups": groups}, plain)


def change(old: Headline | None, new: Headline) -> dict[str, Any]:
    """How a headline moved, in words. Only a move past its old range or verdict gets a colour."""
    if old is None or old.value is None:
        return {"change": "No comparable earlier figure"}
    was = numbers.bare(old.value, old.kind, old.unit)
    if new.value is None or old.label != new.label:
        return {"change": f"Was {was}" + f" ({old.label})" * (old.label != new.label)}
    move, trend = move_in_words(old, new), outlook(old, new)
    if was == numbers.bare(new.value, new.kind, new.unit) and old.verdict == new.verdict:
        return {"change": "Unchanged" if move == "unchanged" else "Little changed"}
    below = old.low is not None and new.value < old.low
    above = old.high is not None and new.value > old.high
    words = f"{move.capitalize()} from {was}" + f": {trend}" * bool(trend)
    return {"change": words, "trend": trend if below or above or old.verdict != new.verdict else ""}


def _trail(edition: Edition, result: Result, headline: Headline) -> list[Run]:
    """Links to the headline's table, formula, code and inputs."""
    page = f"{result.method}.html"
    ours = result.method not in edition.assessment.report.chapters
    table = f"{headline.table}.csv" if headline.table else "summary.json"
    trail = [link("Table", f"results/{result.method}/{table}")]
    if headline.equation and ours:
        trail.append(link("Formula", f"{page}#{headline.equation}"))
    read = {record.key for record in result.inputs}
    inputs = next((input_anchor(key) for key in headline.inputs if key in read), "inputs")
    return [*trail, link("Code", f"{page}#code"), link("Inputs", f"audit.html#{inputs}")]


def show_costs(edition: Edition) -> None:
    assessment = edition.assessment
    costs = costs_of(edition.results.values())
    if not costs:
        return
    rows = []
    for cost in costs:
        shorter = f" ({numbers.count(cost.years, 'year')} only)"
        label = cost.label + shorter * (0 < cost.years < assessment.money.years)
        rows.append([label, *cost_cells([cost], assessment)])
    if len(costs) > 1:
        rows.append(["Total", *cost_cells(costs, assessment)])
    caption = f"Cost {basis(assessment)}."
    if sum(bool(cost.quantiles) for cost in costs) > 1:
        caption += " The total’s range takes the items as independent."
    if (previous := edition.previous) and (earlier := costs_of(previous.results.values())):
        was, their_basis = cost_cells(earlier, previous.assessment)[0], basis(previous.assessment)
        caption += f" The previous edition’s total was {was}"
        caption += "." if their_basis == basis(assessment) else f" {their_basis}."
    headers = ["Item", "Expected", numbers.interval(assessment.interval)]
    cells = [[label, expected, span or "taken as fixed"] for label, expected, span in rows]
    block = {**text_table(headers, cells, caption), "numeric": [False, True, True]}
    outputs.emit({**block, "total": len(costs) > 1}, caption)


def show_decisions(edition: Edition) -> None:
    decisions = _in_turn({method: r.decisions for method, r in edition.results.items()})
    if decisions:
        outputs.heading("What the analysis supports", anchor="decisions")
        outputs.bullets((text for _, text in decisions[:MOST_DECISIONS]), ordered=True)


def show_cautions(edition: Edition) -> None:
    about = list(setting_warnings(edition.assessment))
    if edition.previous:
        about += comparison_cautions(edition.previous.assessment, edition.assessment)
    general = [warning.text for warning in about if warning.serious]
    warnings = {method: result.warnings for method, result in edition.results.items()}
    serious = _in_turn({m: [w.text for w in own if w.serious] for m, own in warnings.items()})
    shown: list[list[Part]]
    shown = [
        [f"{text} (", link(METHODS[m], f"{m}.html"), ")"] for m, text in serious[:MOST_CAUTIONS]
    ]
    if general or shown:
        outputs.heading("Cautions that could change a decision", anchor="cautions")
        outputs.bullets([*general, *shown])
    rest, unshown = sum(map(len, warnings.values())) - len(shown), len(serious) - len(shown)
    words = " lists every input and assumption"
    if unshown:
        words += f", and {numbers.count(unshown, 'more caution')} that could change a decision"
    elif rest:
        words += f", and {numbers.count(rest, 'lesser caution')}"
    outputs.text(link("The audit chapter", "audit.html"), f"{words}.", small=True)
    if sources := edition.assessment.report.sources:
        outputs.text("Data: ", " ".join(sources), small=True)


def _in_turn(texts: dict[str, Sequence[str]]) -> list[tuple[str, str]]:
    """Each method's first, then each one's second: so that no method crowds out another."""
    rounds = zip_longest(*([(method, text) for text in own] for method, own in texts.items()))
    return [entry for turn in rounds for entry in turn if entry]
