"""The summary page, written from the results alone. It never asks which method gave one.

brief.pdf is set from the same blocks, less the sentences that only an analyst can use.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from relcore.display import numbers, outputs
from relcore.display.blocks import headline_item, list_block, text_table
from relcore.display.phrases import capital
from relcore.display.runs import Part, Run, link, printable
from relcore.editions.comparison.findings import flipped
from relcore.editions.comparison.moves import LITTLE, all_moves, headline_moves, judge
from relcore.editions.edition import Edition
from relcore.editions.history import history_of
from relcore.editions.superseded import open_superseded
from relcore.methods import METHODS
from relcore.report.chapters import requirements, trend
from relcore.report.chapters.audit import input_anchor
from relcore.report.chapters.cautions import all_cautions
from relcore.report.chapters.contents import SOURCE, page_name
from relcore.report.chapters.total_cost import basis, cost_cells, costs_of
from relcore.report.chapters.total_cost import show_costs as show_costs
from relcore.report.identity import corrected_figures, edition_line
from relcore.results import Headline, Result

__all__ = [
    "show_cautions",
    "show_changes",
    "show_correction",
    "show_costs",
    "show_decisions",
    "show_headlines",
    "show_opening",
    "show_requirements",
    "show_sources",
]

_TECHNICAL = re.compile(r"`|\b(priors?\b(?! to)|posteriors?\b|log loss|YAML\b)", re.IGNORECASE)


def for_a_director(text: str) -> str:
    """The text without its sentences about priors, scores and settings.

    >>> for_a_director("Costs may be 2.5% higher. The prior is tight. Raise `spread`.")
    'Costs may be 2.5% higher.'
    """
    sentences = re.split(r"(?<=[.?!])\s+(?=[^a-z])", text)
    return " ".join(sentence for sentence in sentences if not _TECHNICAL.search(sentence))


def _show_points(points: Sequence[tuple[str, str, str]], *, ordered: bool = False) -> None:
    """A list of texts, each with the title and the page of the chapter that it comes from."""

    def item(text: str, title: str, page: str) -> list[Part]:
        return [text, " ", {**link(title, f"{page}.html"), "quiet": True}]

    technical = "A technical point, for the analyst, stands in the full report."
    block = list_block([item(*point) for point in points], ordered=ordered)
    plain = [item(for_a_director(text) or technical, *source) for text, *source in points]
    brief = {"items": list_block(plain)["items"]}
    outputs.emit({**block, "brief": brief}, "\n".join(text for text, *_ in points))


def _requirements(edition: Edition) -> list[requirements.Requirement]:
    judged = (h for result in edition.results.values() for h in requirements.judged(result))
    return requirements.requirements_of(judged)


def show_opening(edition: Edition) -> None:
    assessment = edition.assessment
    subtitle = f"Reliability and cost report: {edition_line(assessment)}"
    if edition.previous:
        subtitle += f". Changes are since {_since(edition)}."
    outputs.title(assessment.program, subtitle=subtitle)
    results = list(edition.results.values())
    lead = requirements.requirements_sentence(_requirements(edition))
    sentences = [lead or for_a_director(results[0].finding)]
    if costs := costs_of(results):
        expected, span = cost_cells(costs, assessment)
        ranged = f" ({numbers.interval(assessment.interval)}: {span})" if span else ""
        sentences.append(f"The costs assessed come to {expected} {basis(assessment)}{ranged}.")
    outputs.note(" ".join(sentences), kind="finding")


def _since(edition: Edition) -> str:
    assert edition.previous
    period = edition.previous.assessment.period
    return "the last edition" if period == edition.assessment.period else period


def show_decisions(edition: Edition) -> None:
    """Each method's first, then each one's second: so that no method crowds out another."""
    own = ([(text, METHODS[m], m) for text in r.decisions] for m, r in edition.results.items())
    if decisions := [point for turn in zip_longest(*own) for point in turn if point]:
        outputs.heading("What to decide", anchor="decisions")
        _show_points(decisions, ordered=True)


def show_cautions(edition: Edition) -> None:
    raised = all_cautions(edition)
    serious = [(r.caution.text, r.source, r.page) for r in raised if r.caution.serious]
    if serious:
        heading = f"{numbers.count(len(serious), 'caution')} that could change a decision"
        outputs.heading(heading, anchor="cautions")
        _show_points(serious)
    lesser = len(raised) - len(serious)
    words = f", and {numbers.count(lesser, 'lesser caution')}" * bool(lesser)
    audit = link("The full report’s audit chapter", "audit.html")
    outputs.text(audit, f" lists every input and assumption{words}.", small=True)


def show_correction(edition: Edition) -> None:
    superseded, setting = open_superseded(edition.assessment), edition.assessment.supersedes
    if not (superseded and setting):
        return
    outputs.heading("This edition is a correction", anchor="correction")
    outputs.text(f"It replaces {superseded.name}. The reason given: {setting.reason}")
    if rows := corrected_figures(superseded, edition):
        caption = "Every headline figure that the correction moves."
        table = text_table(["Figure", "As first issued", "Corrected"], rows, caption)
        outputs.emit({**table, "full": True}, caption)
    else:
        outputs.text("No headline figure moved, to the digits shown.")


def show_requirements(edition: Edition) -> None:
    if listed := _requirements(edition):
        outputs.heading("The requirements", anchor="requirements")
        table = requirements.requirements_table(listed)
        outputs.emit(table, table["caption"])
    if drawn := requirements.drawn(edition.results.values()):
        caption, alt = requirements.figure_words(drawn)
        outputs.figure(requirements.requirements_figure(drawn), caption, alt=alt)


def show_changes(edition: Edition) -> None:
    if not edition.previous:
        return
    moves = all_moves(edition.previous.results, edition.results)
    points = [(text, "What changed", "changes") for text in flipped(moves)]
    points += [(c.finding, METHODS[m], "changes") for m, c in edition.changes.items() if c.finding]
    history = history_of(edition)
    periods, shown = [each.period for each in history], trend.series_of(history)
    if points or shown:
        outputs.heading(f"What moved since {_since(edition)}, and why", anchor="moved")
    if points:
        _show_points(points)
    if shown:
        caption, alt = trend.trend_words(periods, shown)
        outputs.figure(trend.trend_figure(periods, shown), caption, alt=alt)


def show_headlines(edition: Edition) -> None:
    previous = edition.previous
    before = headline_moves(previous.results, edition.results) if previous else {}
    groups = []
    for method, result in edition.results.items():
        items = []
        for headline in result.headlines:
            item = {**headline_item(headline), "links": _trail(edition, result, headline)}
            if headline.verdict and headline not in requirements.judged(result):
                # Its requirement has been counted once, so it gets no second badge.
                would = (
                    "be met" if headline.verdict == "met" else headline.verdict.replace(" ", " be ")
                )
                item |= {"verdict": "", "requirement": f"the same, which would {would}"}
            if previous:
                item |= change(before.get((method, headline.key)), headline)
            items.append(item)
        group = {"label": METHODS[method], "href": f"{method}.html", "items": items}
        groups.append({**group, "finding": printable(for_a_director(result.finding))})
    outputs.heading("What each chapter finds", anchor="headlines")
    plain = "\n".join(result.finding for result in edition.results.values())
    outputs.emit({"type": "headlines", "groups": groups}, plain)


def change(old: Headline | None, new: Headline) -> dict[str, Any]:
    """How a headline moved, in words, and the colour that the words get."""
    if old is None or old.value is None:
        return {"change": "No comparable earlier figure"}
    was = numbers.bare(old.value, old.kind, old.unit)
    if new.value is None or old.label != new.label:
        return {"change": f"Was {was}" + f" ({old.label})" * (old.label != new.label)}
    words, tone = judge(old, new)
    if words == "unchanged" or (words == LITTLE and was == headline_item(new)["value"]):
        return {"change": capital(words)}
    move, comma, rest = words.partition(", ")
    said = f"{capital(move)} from {was}{comma}{rest}" + f": {tone}" * bool(tone)
    return {"change": said, "trend": tone}


def _trail(edition: Edition, result: Result, headline: Headline) -> list[Run]:
    """Links to the headline's formula, worked check, source, table and inputs."""
    page, trail = f"{result.method}.html", []
    if result.method not in edition.assessment.report.chapters:
        trail += [link("Formula", f"{page}#{headline.equation}")] * bool(headline.equation)
        trail.append(link("Worked check", f"{page}#worked"))
    if headline.code:
        source = page_name(edition.assessment, SOURCE)
        trail.append(link("Source", f"{source}.html#{headline.code}"))
    table = f"{headline.table}.csv" if headline.table else "summary.json"
    trail.append(link("Table", f"results/{result.method}/{table}"))
    read = {record.key for result in edition.results.values() for record in result.inputs}
    inputs = next((input_anchor(key) for key in headline.inputs if key in read), "settings")
    return [*trail, link("Inputs", f"audit.html#{inputs}")]


def show_sources(edition: Edition) -> None:
    if sources := edition.assessment.report.sources:
        outputs.text("Data: ", " ".join(sources), small=True)
