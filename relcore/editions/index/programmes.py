"""The programmes and editions under the output folder, in the order that its index lists them."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from relcore.editions import shelf
from relcore.editions.comparison.moves import comparable
from relcore.editions.edition import Edition
from relcore.editions.manifest import MANIFEST, Manifest
from relcore.errors import InputError
from relcore.methods import METHODS
from relcore.result_files import read_result
from relcore.results import Headline

if TYPE_CHECKING:
    from relcore.parameter_file.settings import Assessment

INDEX = "index.html"
GENERATOR = '<meta name="generator" content="relcore index">'


@dataclass(frozen=True)
class Issue:
    """One period of a programme, as its latest revision has it."""

    revisions: list[Path]
    manifest: Manifest | None
    """None if the latest revision cannot be read."""
    period: str
    date: str

    @property
    def folder(self) -> Path:
        return self.revisions[-1]

    def carries(self, role: str) -> str:
        """The digest of the edition that it names as `previous` or `superseded`, if any."""
        return self.manifest.files.get(f"inputs/{role}/{MANIFEST}", "") if self.manifest else ""


@dataclass(frozen=True)
class Trend:
    """One headline of the latest edition, through the periods. None where a period lacks it."""

    method: str
    points: list[Headline | None]
    latest: Headline


def issues(program: Path) -> list[Issue]:
    """A programme's periods, oldest first. Drafts are not among them."""
    found = []
    for period in shelf.folders(program):
        revisions = shelf.revisions(period)
        # Other folders may share the output folder, and "r1" is a name that anyone might use.
        if any((r / "manifest.json").exists() or (r / "inputs").exists() for r in revisions):
            manifest = shelf.manifest_or_none(revisions[-1])
            named = manifest or shelf.first_manifest([period])
            name, date = (named.period, named.date) if named else (period.name, "")
            found.append(Issue(revisions, manifest, name, date))
    dated = all(issue.date for issue in found)
    return sorted(found, key=lambda issue: _order(issue.period, issue.date if dated else ""))


def _order(period: str, date: str) -> tuple[str, list[tuple[str, int]]]:
    """By date, and then as people count: period 9 comes before period 10."""
    pieces = re.findall(r"([^0-9]*)([0-9]{0,18})", period.casefold())
    return date, [(words, int(digits or 0)) for words, digits in pieces]


def latest_before(program: Path, period: Path, assessment: Assessment) -> Issue | None:
    """The last edition of a period earlier than this assessment's."""
    others = [issue for issue in issues(program) if issue.folder.parent != period]
    dated = assessment.date is not None and all(issue.date for issue in others)
    here = _order(assessment.period, str(assessment.date) if dated else "")
    orders = [_order(issue.period, issue.date if dated else "") for issue in others]
    earlier = [(order, at) for at, order in enumerate(orders) if order < here]
    return others[max(earlier)[1]] if earlier else None


def trends(listed: list[Issue]) -> list[Trend]:
    history = [_headlines(issue.folder) if issue.manifest else {} for issue in listed]
    found = []
    for (method, key), latest in history[-1].items():
        points = [headlines.get((method, key)) for headlines in history]
        found.append(
            Trend(method, [p if p and comparable(p, latest) else None for p in points], latest)
        )
    return found


def own_previous(issue: Issue) -> tuple[str, dict[tuple[str, str], Headline]]:
    """The period and headlines that this edition's own report compares itself with."""
    try:
        previous = Edition(issue.folder).previous
        return (previous.assessment.period, _headlines(previous.folder)) if previous else ("", {})
    except InputError:
        return "", {}


def superseded(listed: list[Issue]) -> dict[str, tuple[Issue, Path]]:
    """Every revision that a later one has followed, by its digest."""
    return {
        manifest.digest: (issue, revision)
        for issue in listed
        for revision in issue.revisions[:-1]
        if (manifest := shelf.manifest_or_none(revision))
    }


def _headlines(folder: Path) -> dict[tuple[str, str], Headline]:
    found = {}
    for method in METHODS:
        try:
            result = read_result(folder / "results" / method)
        except InputError:
            continue
        for headline in result.headlines:
            figures = (headline.value, headline.low, headline.high)
            if all(isinstance(x, int | float | None) for x in figures):
                found[method, headline.key] = headline
    return found


def is_foreign(path: Path) -> bool:
    """Whether someone else's page is where the index would go."""
    if not path.is_file():
        return path.exists()
    with path.open("rb") as file:
        opening = file.read(1000)
    return bool(opening.strip()) and GENERATOR.encode() not in opening
