"""What the analyst should know about the other editions under the output folder.

It depends on where the report is built, so it goes to the terminal and is never part of an edition.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from relcore.display import numbers as n
from relcore.editions import names, shelf
from relcore.editions.index import programmes as index
from relcore.editions.input_files import named_files
from relcore.editions.manifest import file_faults, read_manifest
from relcore.errors import InputError, Problem
from relcore.parameter_file.settings import Assessment

WINDOWS_PATH = 259
_OWN_NAMES = 65
"""The longest path in an edition that no user's name lengthens: one of the theme's fonts."""
_WHILE_BUILDING = len(".cache/staging/build-123456789012.12345678/html/")


def cautions(
    out: Path, assessment: Assessment, edition: Path | None = None, *, new: bool = False
) -> list[str]:
    """`edition` is the folder that the build returned, and `new` says that the build made it."""
    found = []
    program = shelf.program_folder(out, assessment.program)
    period = shelf.period_folder(out, assessment.program, assessment.period)
    for name, folder in ((assessment.program, program), (assessment.period, period)):
        if folder.name == names.slug(name, marked=True) != names.slug(name):
            found.append(
                f"'{name}' is filed under {folder}, apart from the different name that has"
                f" '{names.slug(name)}'. If the two are one, spell them alike."
            )
    if not assessment.previous and (earlier := index.latest_before(program, period, assessment)):
        found.append(
            f"There is an edition for {earlier.period}, but the parameter file has no `previous:`,"
            " so this one will not say what changed."
            f" Add `previous: latest`, or `previous: {_as_written(earlier.folder, assessment)}`."
        )
    if assessment.previous and (named := assessment.previous.path).is_dir():
        revisions = [folder.name for folder in shelf.revisions(named.parent)]
        own = named.parent.resolve() == period.resolve()
        if named.name in revisions[:-1] and not own:
            found.append(
                f"`previous:` names revision {named.name}, which {revisions[-1]} has since"
                f" followed. What changed includes whatever {revisions[-1]} corrected."
            )
    if edition and edition.name != shelf.DRAFT:
        found += _about_revisions(assessment, edition, new)
    if index.is_foreign(out / index.INDEX):
        found.append(f"{out / index.INDEX} is not relcore's, so it is left as it is.")
    return found


def _about_revisions(assessment: Assessment, edition: Path, new: bool) -> Iterator[str]:
    *earlier, latest = shelf.revisions(edition.parent) or [edition]
    if latest.name != edition.name:
        yield (
            f"These inputs gave revision {edition.name}, which {latest.name} has since"
            f" followed. The index shows {latest.name} as the latest."
        )
        return
    if not (new and earlier):
        return
    last, was = earlier[-1], shelf.manifest_or_none(earlier[-1])
    if was is None or was.fingerprint == read_manifest(edition).fingerprint:
        faults = file_faults(last, was.files) if was else ["its manifest cannot be read"]
        yield (
            f"Revision {last.name} is damaged ({n.listing(faults, most=3)}), so {edition.name} was"
            " built in its place."
        )
    elif not assessment.supersedes:
        yield (
            f"This is revision {edition.name} of {assessment.period}, and nothing in it says that"
            f" it replaces {last.name}. If {last.name} was issued, add `supersedes: {{edition:"
            f" {_as_written(last, assessment)}, reason: ...}}` and build again. For trials, use"
            " --draft."
        )
    elif (named := assessment.supersedes.edition.path.resolve().name) != last.name:
        yield (
            f"`supersedes:` names {named}, but {last.name} came between it and this revision. If"
            f" {last.name} was issued, name that."
        )


def _as_written(folder: Path, assessment: Assessment) -> str:
    path = folder.resolve()
    with suppress(ValueError):
        path = Path(os.path.relpath(path, assessment.path.resolve().parent))
    return path.as_posix()


def path_caution(out: Path, assessment: Assessment) -> str:
    """A warning if a path will be too long for Windows; InputError if it is so for this system."""
    period = shelf.period_folder(out, assessment.program, assessment.period).absolute()
    files = [
        len(f"inputs/previous/{key.partition('.')[0]}/{names.file_name(file.path.name, set())}")
        for key, file in named_files(assessment)
    ]
    scenarios = [len(f"scenarios/{names.slug(name)}/") + 40 for name in assessment.scenarios]
    root = max(len(str(period / shelf.DRAFT)), len(str(out.absolute())) + _WHILE_BUILDING)
    longest = root + 1 + max([_OWN_NAMES, *files, *scenarios])
    if longest <= WINDOWS_PATH:
        return ""
    message = (
        f"Paths in this edition may reach {longest} characters, and Windows opens only those under"
        f" {WINDOWS_PATH + 1} unless long paths are enabled."
    )
    remedy = f"Give --out a folder whose path is {longest - WINDOWS_PATH} characters shorter."
    if not _long_paths_work():
        raise InputError([Problem(str(out), message, remedy)])
    return f"{message} {remedy}"


def _long_paths_work() -> bool:
    if sys.platform != "win32":
        return True
    import winreg

    key = r"SYSTEM\CurrentControlSet\Control\FileSystem"
    with suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, key) as opened:
        return bool(winreg.QueryValueEx(opened, "LongPathsEnabled")[0])
    return False
