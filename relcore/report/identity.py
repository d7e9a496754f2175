"""What stands on the cover and around every page, in the book and the PDF alike."""

from __future__ import annotations

import textwrap
from dataclasses import dataclass

from relcore.display import numbers
from relcore.display.runs import printable
from relcore.editions.comparison.moves import all_moves
from relcore.editions.edition import Edition
from relcore.editions.manifest import hashes, inputs_id
from relcore.editions.superseded import Superseded, open_superseded
from relcore.parameter_file.settings import Assessment
from relcore.results import Headline

_LONGEST_REASON = 160


@dataclass(frozen=True)
class Identity:
    program: str
    edition: str
    organisation: str
    signatures: tuple[str, ...]
    banner: str
    """The handling marking, and the word that this is a draft."""
    logo_file: str
    """The name under which the logo is to be copied; empty if there is none."""
    inputs: str
    """Such as "Inputs 3f2a-91c0"."""
    correction: str
    """Which edition this one corrects, why, and what moved; empty if it is no correction."""


def edition_line(assessment: Assessment) -> str:
    dated = f", data to {numbers.date(assessment.date)}" if assessment.date else ""
    return printable(assessment.period + dated)


def signatures(assessment: Assessment) -> tuple[str, ...]:
    report = assessment.report
    lines = {"Prepared by": report.prepared_by, "Reviewed by": report.reviewed_by}
    return tuple(printable(f"{role} {name}") for role, name in lines.items() if name)


def inputs_line(edition: Edition) -> str:
    return f"Inputs {inputs_id(hashes(edition.folder / 'inputs', 'inputs/'))}"


def corrected_figures(superseded: Superseded, edition: Edition) -> list[tuple[str, str, str]]:
    """The label, the figure as it was and the figure now, of each headline that reads otherwise."""

    def figure(side: Headline | None) -> str:
        if side is None:
            return "not given"
        verdict = f" ({side.verdict})" if side.verdict else ""
        return numbers.value(side.value, side.kind, side.unit) + verdict

    moves = all_moves(superseded.results, edition.results)
    shown = [(move.latest.label, figure(move.old), figure(move.new)) for move in moves]
    return [(label, was, now) for label, was, now in shown if was != now]


def correction_line(edition: Edition) -> str:
    """Short enough for the head of every page. The summary has the whole reason and every move."""
    superseded, setting = open_superseded(edition.assessment), edition.assessment.supersedes
    if not (superseded and setting):
        return ""
    reason = textwrap.shorten(setting.reason, _LONGEST_REASON, placeholder="…").rstrip(".")
    moved = "No headline figure moved."
    if figures := corrected_figures(superseded, edition):
        label, was, now = figures[0]
        moved = f"“{label}” was {was} and is {now}."
        if len(figures) > 1:
            moved += (
                f" The summary has {numbers.count(len(figures) - 1, 'more figure')} that moved."
            )
    return printable(f"Correction of {superseded.name}: {reason}. {moved}")


def identity(edition: Edition, *, draft: bool) -> Identity:
    assessment = edition.assessment
    report = assessment.report
    banner = " · ".join(filter(None, [report.marking, "DRAFT, NOT FOR ISSUE" * draft]))
    return Identity(
        program=printable(assessment.program),
        edition=edition_line(assessment),
        organisation=printable(report.organisation),
        signatures=signatures(assessment),
        banner=printable(banner),
        logo_file=f"logo.{report.logo_format()}" if report.logo else "",
        inputs=inputs_line(edition),
        correction=correction_line(edition),
    )
