"""The numbers only, with no notebooks."""

from __future__ import annotations

from pathlib import Path

from relcore.errors import InputError, Problem
from relcore.methods import method_module
from relcore.once import sharing_between_methods
from relcore.parameter_file.settings import Assessment
from relcore.result_files import has_result, read_result, write_result
from relcore.results import Result
from relcore.terminal import progress, warn


def compute(assessment: Assessment, out: Path) -> None:
    """Write `out/<method>/` for each method, or for none if any fails."""
    for method in assessment.methods:
        _refuse_foreign_tables(out / method)
    results: list[Result] = []
    problems: list[Problem] = []
    with sharing_between_methods(assessment):
        for method in assessment.methods:
            try:
                results.append(method_module(method, "assessment").assess(assessment))
            except InputError as error:
                problems += error.problems
            else:
                progress(f"{method}: {results[-1].finding}")
    if problems:
        raise InputError(problems)
    for result in results:
        write_result(result, out / result.method)
        for warning in result.warnings:
            warn(warning.text)


def _refuse_foreign_tables(folder: Path) -> None:
    """A CSV file that no earlier run wrote may be an input, such as the user's own parts.csv."""
    ours = read_result(folder).tables if has_result(folder) else {}
    if theirs := sorted(path for path in folder.glob("*.csv") if path.stem not in ours):
        message = "relcore did not write this file, and a result could overwrite it."
        raise InputError([Problem(str(theirs[0]), message, "Give another folder with --out.")])
