"""The output folder. An edition is built aside and enters it by one rename: whole or not at all."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from filelock import FileLock, Timeout

from relcore import disk
from relcore.editions import manifest as manifests
from relcore.editions import shelf
from relcore.editions.edition import Edition
from relcore.editions.index import page as index_page
from relcore.editions.index import programmes as index
from relcore.editions.manifest import (
    entries,
    file_faults,
    hashes,
    is_edition,
    links,
    write_manifest,
)
from relcore.editions.software import software_digest
from relcore.errors import AnalysisError, InputError, Problem, RelcoreError

if TYPE_CHECKING:
    from relcore.parameter_file.settings import Assessment

_SCRATCH = Path(".cache", "staging")
_LAST_DRAFT = "draft.before"


class _Held(RelcoreError):
    """A finished edition could not be moved into place, and is left where it was built."""


@contextmanager
def staging(out: Path) -> Iterator[Path]:
    """An empty folder on the same file system as `out`, which is removed when the build ends."""
    scratch = _scratch(out)
    folder = scratch / f"build-{secrets.token_hex(6)}"
    # The system frees this lock when the process dies, which is how a later build tells a killed
    # build's folder from a running one's.
    in_use = FileLock(folder.with_suffix(".lock"), thread_local=False)
    finished = False
    try:
        with _one_at_a_time(out):
            _clear_abandoned(scratch)
            _restore_drafts(out)
            in_use.acquire()
            folder.mkdir()
        yield folder
    except _Held:
        finished = True
        raise
    except OSError as error:
        if error.errno not in disk.NO_ROOM:
            raise
        disk.require_temporary_space(error, out)
        message = f"There is no room to build under {out} ({error.strerror}). No edition was made."
        raise RelcoreError(f"{message} Free some space; {out / '.cache'} can go.") from error
    finally:
        if not finished:
            _remove_scratch(folder)
        in_use.release()
        with suppress(OSError):
            folder.with_suffix(".lock").unlink()


def fingerprint(folder: Path) -> str:
    """One SHA-256 for an edition's inputs and this software. Equal ones give equal editions."""
    return manifests.fingerprint(hashes(folder / "inputs", "inputs/"), software_digest())


def find(out: Path, assessment: Assessment, key: str) -> Path | None:
    """The edition with this fingerprint, if there is one that still matches its manifest."""
    found = _find(shelf.period_folder(out, assessment.program, assessment.period), key)
    if found:
        # A build may have been killed between storing this edition and listing it.
        with _one_at_a_time(out):
            _update_index(out, found)
    return found


def publish(folder: Path, out: Path, key: str, *, draft: bool = False) -> Path:
    """Seal a finished edition, move it into place and list it. Returns its folder."""
    assessment = Edition(folder).assessment
    if found := links(folder):
        raise AnalysisError(f"A chapter left a link at {found[0]}. An edition holds only files.")
    manifest = write_manifest(folder, assessment, draft=draft)
    if manifest.fingerprint != key:
        raise AnalysisError(
            "The files under inputs/ changed during the build."
            " If a chapter of your own writes there, have it write elsewhere."
        )
    for _, entry in entries(folder):
        with suppress(PermissionError):  # A scanner is reading it; the system will flush it soon.
            _flush(entry.path)
    with _one_at_a_time(out):
        period = shelf.period_folder(out, assessment.program, assessment.period)
        # Another build of the same inputs may have finished first.
        edition = None if draft else _find(period, key)
        edition = edition or _move_in(folder, period, draft)
        if not draft:
            _update_index(out, edition)
    return edition


def _scratch(out: Path) -> Path:
    for folder in (out.resolve(), *out.resolve().parents):
        if is_edition(folder):
            message = f"This is inside the edition {folder}, which must not change."
            raise InputError([Problem(str(out), message, "Give another folder with --out.")])
    scratch = out.absolute() / _SCRATCH
    try:
        scratch.mkdir(parents=True, exist_ok=True)
        if not os.access(scratch, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    except OSError as error:
        problem = Problem(
            str(out),
            f"Editions cannot be written here ({error.strerror}).",
            "Give another folder with --out.",
        )
        if error.errno in disk.NO_ROOM:
            raise RelcoreError(str(problem)) from error
        raise InputError([problem]) from error
    return scratch


@contextmanager
def _one_at_a_time(out: Path) -> Iterator[None]:
    (out / _SCRATCH).mkdir(parents=True, exist_ok=True)
    with FileLock(out / _SCRATCH / "store.lock"):
        yield


def _clear_abandoned(scratch: Path) -> None:
    for name in {path.name.partition(".")[0] for path in scratch.glob("build-*")}:
        lock = scratch / f"{name}.lock"
        with suppress(Timeout, OSError):
            with FileLock(lock, timeout=0):
                _remove_scratch(scratch / name)
            lock.unlink()


def _remove_scratch(folder: Path) -> None:
    """A build's folder, and those that its steps made beside it as <name>.<anything>."""
    for path in (folder, *folder.parent.glob(f"{folder.name}.*")):
        shutil.rmtree(path, ignore_errors=True)


def _find(period: Path, key: str) -> Path | None:
    for folder in reversed(shelf.revisions(period)):
        manifest = shelf.manifest_or_none(folder)
        alike = manifest and manifest.fingerprint == key
        if manifest and alike and not manifest.draft and not file_faults(folder, manifest.files):
            return folder
    return None


def _move_in(folder: Path, period: Path, draft: bool) -> Path:
    # The last draft waits beside its place, where the next build finds it if this one is killed.
    last, target = period / _LAST_DRAFT, period / shelf.DRAFT
    try:
        period.mkdir(parents=True, exist_ok=True)
        if not draft:
            target = shelf.next_revision(period)
        elif target.exists():
            disk.move(target, last)
        disk.move(folder, target)
    except BaseException as error:
        with suppress(OSError):
            period.rmdir()
            period.parent.rmdir()
        if isinstance(error, OSError) and error.errno not in disk.NO_ROOM:
            raise _Held(
                f"The edition could not be moved to {target} ({error.strerror}). It is whole, in"
                f" {folder}, until the next build. Close any file that is open in either place,"
                " check the folder's permissions, and build again."
            ) from error
        raise
    finally:
        _settle_draft(last, folder.with_suffix(".replaced"))
    with suppress(OSError):  # Windows, and some file shares, cannot flush a folder.
        _flush(period)
    return target


def _restore_drafts(out: Path) -> None:
    for last in out.glob(f"*/*/{_LAST_DRAFT}"):
        if is_edition(last):
            _settle_draft(last, out / _SCRATCH / f"build-{secrets.token_hex(6)}.replaced")


def _settle_draft(last: Path, bin_: Path) -> None:
    """Put the last draft back, unless a new one has taken its place."""
    draft = last.with_name(shelf.DRAFT)
    with suppress(OSError):
        disk.move(last, bin_ if draft.exists() else draft)
    shutil.rmtree(bin_, ignore_errors=True)


def _flush(path: Path | str) -> None:
    """Put it on the disk, so that a power cut cannot leave an edition of empty files."""
    descriptor = os.open(path, os.O_RDWR if os.name == "nt" else os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _update_index(out: Path, edition: Path) -> None:
    path, aside = out / index.INDEX, out / _SCRATCH / "index.new"
    try:
        page = index_page.page(out).encode("utf-8", "replace")
        if not index.is_foreign(path) and not (path.exists() and path.read_bytes() == page):
            aside.write_bytes(page)
            with suppress(PermissionError):
                _flush(aside)
            disk.move(aside, path, replace=True)
    except OSError as error:
        raise RelcoreError(
            f"The edition is stored at {edition}, but {path} could not be brought up to date"
            f" ({error.strerror}). The next build will do it."
        ) from error
