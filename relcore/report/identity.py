"""What stands on the cover and around every page, in the book and the PDF alike."""

from __future__ import annotations

from dataclasses import dataclass

from relcore.display import numbers
from relcore.display.runs import printable
from relcore.parameter_file.settings import Assessment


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


def edition_line(assessment: Assessment) -> str:
    dated = f", data to {numbers.date(assessment.date)}" if assessment.date else ""
    return printable(assessment.period + dated)


def signatures(assessment: Assessment) -> tuple[str, ...]:
    report = assessment.report
    lines = {"Prepared by": report.prepared_by, "Reviewed by": report.reviewed_by}
    return tuple(printable(f"{role} {name}") for role, name in lines.items() if name)


def identity(assessment: Assessment, *, draft: bool) -> Identity:
    report = assessment.report
    banner = " · ".join(filter(None, [report.marking, "DRAFT, NOT FOR ISSUE" * draft]))
    return Identity(
        program=printable(assessment.program),
        edition=edition_line(assessment),
        organisation=printable(report.organisation),
        signatures=signatures(assessment),
        banner=printable(banner),
        logo_file=f"logo.{report.logo_format()}" if report.logo else "",
    )
