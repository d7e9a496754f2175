"""All that a build would refuse, found without computing anything."""

from __future__ import annotations

from itertools import chain

from relcore.editions.comparison.comparability import mismatches, vanished_periods
from relcore.editions.snapshot import check_previous
from relcore.editions.superseded import open_superseded
from relcore.errors import InputError
from relcore.methods import METHODS
from relcore.parameter_file.check import Check, Findings, setting_warnings
from relcore.parameter_file.settings import Assessment
from relcore.report.chapters.contents import chapters_of, check_template
from relcore.results import Caution


def check_everything(assessment: Assessment) -> tuple[list[Caution], list[Caution]]:
    """Raise InputError with every problem in the tables, own chapters and previous edition.

    Returns the warnings about the tables, which the results repeat, and those about the edition.
    """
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
        found = [each.read(method) for each in checks]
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
    return [warning for warning in warnings if warning not in general], general
