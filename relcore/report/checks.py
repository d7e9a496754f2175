"""All that a build would refuse, found without computing anything."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from relcore.editions.comparison.comparability import mismatches, vanished_periods
from relcore.editions.snapshot import check_previous
from relcore.editions.superseded import open_superseded
from relcore.errors import InputError
from relcore.inputs.log import Origin
from relcore.inputs.spelling import listing, quote, quoted
from relcore.inputs.table import Table
from relcore.inputs.typos import changed_since
from relcore.methods import METHODS
from relcore.parameter_file.check import Check, Findings, setting_warnings
from relcore.parameter_file.settings import Assessment
from relcore.report.chapters.contents import chapters_of, check_template
from relcore.results import Caution


class Checked(NamedTuple):
    of_tables: list[Caution]
    """The warnings that the results repeat."""
    of_edition: list[Caution]
    columns: list[str]
    """A sentence on what became of each table's columns."""


def check_everything(assessment: Assessment, *, tables: bool = True) -> Checked:
    """Raise InputError with every problem in the tables, own chapters and previous edition."""
    try:
        earlier, unopened = check_previous(assessment), []
    except InputError as error:
        earlier, unopened = None, list(error.problems)
    try:
        open_superseded(assessment)
    except InputError as error:
        unopened += error.problems
    checks = [Check(assessment)]
    if earlier:
        checks.append(Check(earlier.model_copy(update={"scenarios": {}, "previous": None})))
    methods = [method for method in METHODS if any(method in each.methods for each in checks)]

    def read(method: str) -> tuple[list[Findings], list[Caution]]:
        found = [each.read(method) if tables else ([], []) for each in checks]
        sound = not any(problems for problems, _ in found)
        return found, vanished_periods(earlier, assessment, method) if earlier and sound else []

    found, lost = zip(*map(read, methods), strict=True)
    (problems, warnings), *previous = map(Check.gather, checks, zip(*found, strict=True))
    problems += unopened + [problem for theirs, _ in previous for problem in theirs]
    for chapter in chapters_of(assessment):
        if chapter.own and chapter.template.is_file():
            problems += check_template(chapter)
    if problems:
        raise InputError(dict.fromkeys(problems))
    general = [*setting_warnings(assessment), *chain(*lost)]
    general += mismatches(earlier, assessment) if earlier else []
    if earlier:
        warnings += [caution for caution, _ in changed_since(checks[1].tables, checks[0].tables)]
    own = checks[0]
    columns = [line for table in own.tables.values() for line in columns_read(table, own.borrowed)]
    return Checked([w for w in warnings if w not in general], general, columns)


def columns_read(table: Table, borrowed: Iterable[Table] = ()) -> Iterator[str]:
    """Which column became what, and which were not used. Files that are alike share a line."""
    alike: dict[str, list[str]] = {}
    readings: dict[str, list[Origin]] = {}
    for read in (table, *(other for other in borrowed if other.schema.key == table.schema.key)):
        for origin in read.origins:
            readings.setdefault(str(origin), []).append(origin)
    for origin in table.origins:
        same = readings[str(origin)]
        headers = {ours: theirs for each in same for ours, theirs in each.headers.items()}
        unused = [cell for cell in origin.unused if all(cell in each.unused for each in same)]
        text = ", ".join(f"{quote(theirs)} is {ours}" for ours, theirs in headers.items())
        text += f"; not used: {quoted(unused, most=50)}" * bool(unused)
        alike.setdefault(text, []).append(str(origin))
    for text, files in alike.items():
        yield f"{table.schema.key}, from {listing(files, most=3)}: {text}."
