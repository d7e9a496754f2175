"""Copy every input into a new edition, so that the analysis reads what the edition keeps."""

from __future__ import annotations

import shutil
from collections.abc import Iterable
from pathlib import Path

from relcore.editions import names
from relcore.editions.edition import carried_faults
from relcore.editions.index.programmes import latest_before
from relcore.editions.input_files import (
    PARAMETER_FILE,
    PREVIOUS,
    SUPERSEDED,
    SUPERSEDES,
    named_files,
    read_confined,
)
from relcore.editions.manifest import MANIFEST, file_faults, read_manifest
from relcore.editions.shelf import period_folder, revisions
from relcore.editions.superseded import carry_superseded
from relcore.errors import InputError, Problem
from relcore.inputs.fields import File
from relcore.inputs.files import Unreadable
from relcore.parameter_file.read import read_assessment
from relcore.parameter_file.resolved import dump_resolved
from relcore.parameter_file.settings import Assessment

_FAULTS_SHOWN = 5
_HISTORY = "history.json"


def with_previous(assessment: Assessment, out: Path) -> Assessment:
    """The assessment with `previous: latest` replaced by the edition under `out`, or by none."""
    if not assessment.follows_latest:
        return assessment
    period = period_folder(out, assessment.program, assessment.period)
    earlier = latest_before(period.parent, period, assessment)
    found = File(earlier.folder.as_posix(), earlier.folder.absolute()) if earlier else None
    return assessment.model_copy(update={PREVIOUS: found})


def snapshot(assessment: Assessment, folder: Path) -> None:
    """Fill `folder/inputs` with the files, the resolved settings and what other editions give."""
    problems: list[Problem] = []
    for copy in (_copy_inputs, _copy_previous, carry_superseded):
        try:
            copy(assessment, folder / "inputs")
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)


def check_previous(assessment: Assessment) -> Assessment | None:
    """The settings that `previous` leads to, refused as a build would refuse them."""
    if assessment.previous is None or assessment.follows_latest:
        return None
    return _open_previous(assessment, assessment.previous)[0]


def _copy_inputs(assessment: Assessment, target: Path, *, keep_names: bool = False) -> None:
    target.mkdir(parents=True, exist_ok=True)
    copies: dict[Path, str] = {}
    taken: dict[str, set[str]] = {}
    problems = []
    for key, file in named_files(assessment):
        if not file.held and (fault := _unreadable(file.path)):
            remedy = "Give the path of a file that you can read, relative to the parameter file."
            problems.append(assessment.problem(key, f"'{file.written}' {fault}.", remedy))
        elif (source := file.path.resolve()) not in copies:
            section = key.partition(".")[0]
            own = f"{key.rpartition('.')[2]}.csv" if file.held else file.path.name
            name = names.file_name(own, taken.setdefault(section, set()))
            copies[source] = file.written if keep_names else f"{section}/{name}"
            try:
                _copy(file.held() if file.held else source, target / copies[source])
            except Unreadable as error:
                message = f"'{file.written}': {error.message}"
                problems.append(assessment.problem(key, message, error.remedy))
    if problems:
        raise InputError(problems)

    def rename(file: File) -> str:
        if assessment.supersedes and file is assessment.supersedes.edition:
            return SUPERSEDED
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


def _copy(source: Path | bytes, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(source, bytes):
        target.write_bytes(source)
    else:
        shutil.copyfile(source, target)


def _copy_previous(assessment: Assessment, inputs: Path) -> None:
    if not (previous := assessment.previous):
        return
    target = inputs / PREVIOUS
    earlier, issued = _open_previous(assessment, previous)
    alone = earlier.model_copy(update={PREVIOUS: None, SUPERSEDES: None})
    _copy_inputs(alone, target, keep_names=issued is not None)
    if issued:
        for name in (MANIFEST, *_carried(read_manifest(issued).files)):
            _copy(issued / name, target / name)
        # The copies are what counts, and the originals may have changed since they were checked.
        _refuse_faults(assessment, previous, carried_faults(target))


def _carried(listed: Iterable[str]) -> list[str]:
    """The files of an edition, besides its inputs, that the next one keeps."""
    return [name for name in listed if name.startswith("results/") or name == _HISTORY]


def _open_previous(assessment: Assessment, previous: File) -> tuple[Assessment, Path | None]:
    """The previous settings, and the folder of their manifest and results if they were issued."""
    path = previous.path
    if path.is_dir():
        if not ((path / MANIFEST).exists() or (path / "inputs" / PARAMETER_FILE).exists()):
            raise _not_an_edition(assessment, previous)
        listed = read_manifest(path).files
        read = [f"inputs/{PARAMETER_FILE}", *_carried(listed)]
        _refuse_faults(assessment, previous, file_faults(path, listed, only=read))
        earlier = read_confined(path / "inputs" / PARAMETER_FILE)
        read = [f"inputs/{file.written}" for _, file in named_files(earlier)]
        _refuse_faults(
            assessment, previous, file_faults(path, listed, only=list(dict.fromkeys(read)))
        )
        return earlier, path
    if not path.is_file():
        raise _not_an_edition(assessment, previous)
    if path.parts[-2:] == (PREVIOUS, PARAMETER_FILE) and (path.parent / MANIFEST).exists():
        # An edition's own inputs are being built again.
        _refuse_faults(assessment, previous, carried_faults(path.parent))
        return read_confined(path), path.parent
    if path.resolve() == assessment.path.resolve():
        earlier = read_assessment(path)
        # With --set, the file as it stands is a fair thing to compare with.
        if earlier.previous and earlier.previous.path.resolve() == path.resolve():
            message = f"'{previous.written}' is this file, so nothing could have changed."
            remedy = "Name the previous period's edition or parameter file, or write `latest`."
            raise InputError([assessment.problem(PREVIOUS, message, remedy)])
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
