"""Copy every input into a new edition, so that the analysis reads what the edition keeps."""

from __future__ import annotations

import shutil
from pathlib import Path

from relcore.editions import names
from relcore.editions.edition import carried_faults
from relcore.editions.input_files import PARAMETER_FILE, PREVIOUS, named_files, read_confined
from relcore.editions.manifest import MANIFEST, entries, file_faults, read_manifest
from relcore.editions.shelf import revisions
from relcore.errors import InputError, Problem
from relcore.inputs.fields import File
from relcore.parameter_file.read import read_assessment
from relcore.parameter_file.resolved import dump_resolved
from relcore.parameter_file.settings import Assessment

_FAULTS_SHOWN = 5


def snapshot(assessment: Assessment, folder: Path) -> None:
    """Fill `folder/inputs` with the files, the resolved settings and the previous edition's."""
    problems: list[Problem] = []
    try:
        _copy_inputs(assessment, folder / "inputs")
    except InputError as error:
        problems += error.problems
    try:
        if assessment.previous:
            _copy_previous(assessment, assessment.previous, folder / "inputs" / PREVIOUS)
    except InputError as error:
        problems += error.problems
    if problems:
        raise InputError(problems)


def check_previous(assessment: Assessment) -> Assessment | None:
    """The settings that `previous` leads to, refused as a build would refuse them."""
    return _open_previous(assessment, assessment.previous)[0] if assessment.previous else None


def _copy_inputs(assessment: Assessment, target: Path, *, keep_names: bool = False) -> None:
    target.mkdir(parents=True, exist_ok=True)
    copies: dict[Path, str] = {}
    taken: dict[str, set[str]] = {}
    problems = []
    for key, file in named_files(assessment):
        if fault := _unreadable(file.path):
            remedy = "Give the path of a file that you can read, relative to the parameter file."
            problems.append(assessment.problem(key, f"'{file.written}' {fault}.", remedy))
        elif (source := file.path.resolve()) not in copies:
            section = key.partition(".")[0]
            name = names.file_name(file.path.name, taken.setdefault(section, set()))
            copies[source] = file.written if keep_names else f"{section}/{name}"
            _copy(source, target / copies[source])
    if problems:
        raise InputError(problems)

    def rename(file: File) -> str:
        return copies.get(file.path.resolve(), f"{PREVIOUS}/{PARAMETER_FILE}")

    (target / PARAMETER_FILE).write_bytes(dump_resolved(assessment, rename).encode())


def _unreadable(path: Path) -> str:
    try:
        if not path.is_file():
            return "is not a file" if path.exists() else "does not exist"
        path.open("rb").close()
    except OSError as error:
        return f"cannot be read ({error.strerror})"
    return ""


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)


def _copy_previous(assessment: Assessment, previous: File, target: Path) -> None:
    earlier, issued = _open_previous(assessment, previous)
    alone = earlier.model_copy(update={PREVIOUS: None})
    _copy_inputs(alone, target, keep_names=issued is not None)
    if issued:
        _copy(issued / MANIFEST, target / MANIFEST)
        for name, entry in entries(issued / "results"):
            _copy(Path(entry.path), target / "results" / name)
        # The copies are what counts, and the originals may have changed since they were checked.
        _refuse_faults(assessment, previous, carried_faults(target))


def _open_previous(assessment: Assessment, previous: File) -> tuple[Assessment, Path | None]:
    """The previous settings, and the folder of their manifest and results if they were issued."""
    path = previous.path
    if path.is_dir():
        if not ((path / MANIFEST).exists() or (path / "inputs" / PARAMETER_FILE).exists()):
            raise _not_an_edition(assessment, previous)
        _refuse_faults(assessment, previous, file_faults(path, read_manifest(path).files))
        return read_confined(path / "inputs" / PARAMETER_FILE), path
    if not path.is_file():
        raise _not_an_edition(assessment, previous)
    if path.parts[-2:] == (PREVIOUS, PARAMETER_FILE) and (path.parent / MANIFEST).exists():
        # An edition's own inputs are being built again.
        _refuse_faults(assessment, previous, carried_faults(path.parent))
        return read_confined(path), path.parent
    return read_assessment(path), None


def _not_an_edition(assessment: Assessment, previous: File) -> InputError:
    remedy = "Name an edition's folder, such as reports/fleet/2026-q3/r1, or a parameter file."
    if issued := revisions(previous.path):
        remedy = f"Name one revision, such as {previous.written.rstrip('/')}/{issued[-1].name}."
    fault = "is not an edition" if previous.path.exists() else "does not exist"
    message = f"'{previous.written}' {fault}."
    return InputError([assessment.problem(PREVIOUS, message, remedy)])


def _refuse_faults(assessment: Assessment, previous: File, faults: list[str]) -> None:
    if faults:
        more = len(faults) - _FAULTS_SHOWN
        listed = "; ".join(faults[:_FAULTS_SHOWN]) + (f"; and {more} more" if more > 0 else "")
        message = f"The edition '{previous.written}' fails verification ({listed})."
        remedy = "Restore it from a good copy, or name its parameter file instead."
        raise InputError([assessment.problem(PREVIOUS, message, remedy)])
