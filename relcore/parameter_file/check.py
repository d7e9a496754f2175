"""Read everything that an assessment names, and compute nothing."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from relcore.errors import InputError, Problem
from relcore.inputs.fields import File
from relcore.inputs.files import Unreadable, as_utf8
from relcore.inputs.opening import open_method
from relcore.inputs.periods import parse_period
from relcore.inputs.reader import Reader, Table
from relcore.inputs.spelling import quote
from relcore.methods import METHODS, basis_of, method_module
from relcore.parameter_file.report_settings import image_format
from relcore.parameter_file.settings import Assessment
from relcore.results import Caution

Findings = tuple[list[Problem], list[Caution]]


class Check:
    """An assessment and its scenarios, a method at a time, so that the work can be shared out."""

    def __init__(self, assessment: Assessment) -> None:
        self._assessment = assessment
        self._scenarios = {name: assessment.scenario(name) for name in assessment.scenarios}
        variants = (assessment, *self._scenarios.values())
        self.methods = [m for m in METHODS if any(m in variant.methods for variant in variants)]
        self.tables: dict[str, Table] = {}
        """The assessment's own, of each method that has been read and has no problem."""
        self.borrowed: list[Table] = []
        """Some of those again, as other methods read them."""

    def read(self, method: str) -> Findings:
        assessment = self._assessment
        problems, warnings, reader = _load(assessment, method)
        if reader:
            self.tables |= reader.tables
            self.borrowed += reader.borrowed
        for name, scenario in self._scenarios.items():
            if basis_of(scenario, method) == basis_of(assessment, method):
                continue
            own_problems, own_warnings, _ = _load(scenario, method)
            # What the scenario shares with the assessment has been said once.
            said = {(p.file, p.line, p.message) for p in problems}
            label = f"In the scenario {quote(name)}:"
            problems += [
                p if p.key else replace(p, message=f"{label} {p.message}")
                for p in own_problems
                if (p.file, p.line, p.message) not in said
            ]
            warnings += [
                replace(w, text=f"{label} {w.text}") for w in own_warnings if w not in warnings
            ]
        return problems, warnings

    def gather(self, methods: Iterable[Findings]) -> Findings:
        """What `read` found, with the faults of the settings that belong to no method."""
        problems: list[Problem] = []
        warnings = list(setting_warnings(self._assessment))
        for own_problems, own_warnings in methods:
            problems += own_problems
            warnings += own_warnings
        problems += _report_problems(self._assessment)
        return list(dict.fromkeys(problems)), list(dict.fromkeys(warnings))


def check(assessment: Assessment) -> tuple[Caution, ...]:
    """The warnings that the inputs give rise to. `InputError` lists every problem at once."""
    whole = Check(assessment)
    problems, warnings = whole.gather(map(whole.read, whole.methods))
    if problems:
        raise InputError(problems)
    return tuple(warnings)


def _load(
    assessment: Assessment, method: str
) -> tuple[list[Problem], list[Caution], Reader | None]:
    if method not in assessment.methods:
        return [], [], None
    try:
        *_, reader = open_method(assessment, method, method_module(method, "reading.load").load)
    except InputError as error:
        return list(error.problems), [], None
    return [], list(reader.warnings), reader


def setting_warnings(assessment: Assessment) -> Iterator[Caution]:
    period = parse_period(assessment.period, assessment.fiscal_year_start)
    if assessment.as_of and period and period.start and assessment.as_of < period.start:
        yield Caution(
            f"as_of is {assessment.as_of}, before the period {assessment.period} starts, so none "
            "of the period's own data is used. Check that it is not left from an earlier report.",
            serious=True,
        )
    report = assessment.report
    chapters = {"summary", "audit", *assessment.methods, *report.chapters}
    chapters |= {"changes"} if assessment.previous else set()
    chapters |= {"scenarios"} if assessment.scenarios else set()
    for name in dict.fromkeys((*report.commentary, *report.commentary_files)):
        if name not in chapters:
            yield Caution(
                f"The commentary for '{name}' is not shown: this report has no such chapter."
            )
    for name in report.chapters:
        if name in METHODS and name not in assessment.methods:
            yield Caution(f"The notebook for '{name}' is not run: there is no `{name}` section.")
    for key in assessment.from_another_period:
        yield Caution(
            f"`{key}` is inherited from another period's file. Check that it still holds."
        )


def _report_problems(assessment: Assessment) -> Iterator[Problem]:
    report = assessment.report
    files: list[tuple[str, File]] = [("logo", report.logo)] if report.logo else []
    files += [(f"commentary_files.{name}", file) for name, file in report.commentary_files.items()]
    for name, chapter in report.chapters.items():
        files.append((f"chapters.{name}.notebook", chapter.notebook))
        files += [(f"chapters.{name}.files.{key}", file) for key, file in chapter.files.items()]
    for key, file in files:
        try:
            data = file.read()
            if key.startswith("commentary_files."):
                as_utf8(data)
            if key == "logo":
                image_format(data)
        except Unreadable as fault:
            message = f"{quote(file.written, 200)}: {fault.message}"
            yield assessment.problem(f"report.{key}", message, fault.remedy)
