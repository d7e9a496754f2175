"""Disks that fill up, and files that a virus scanner or an indexer holds for a moment."""

from __future__ import annotations

import errno
import shutil
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from relcore.errors import RelcoreError

SECONDS_OF_PATIENCE = 20.0
NO_ROOM = (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC))
_HELD = (errno.EACCES, errno.EBUSY, errno.EPERM)
_NEARLY_FULL = 2**20


def move(source: Path, target: Path, *, replace: bool = False) -> None:
    """Rename, and keep trying for as long as another program may just be looking at the file."""
    deadline, pause = time.monotonic() + SECONDS_OF_PATIENCE, 0.02
    while True:
        try:
            source.replace(target) if replace else source.rename(target)
            return
        except OSError as error:
            if error.errno not in _HELD or time.monotonic() + pause > deadline:
                raise
        time.sleep(pause)
        pause = min(2 * pause, 1.0)


def scratch_folder(beside: Path | None = None) -> tempfile.TemporaryDirectory[str]:
    """A folder beside a build's, or in the temporary folder. Failing to clear it harms nothing."""
    if beside is None:
        require_temporary_space()
    parent, prefix = (beside.parent, f"{beside.name}.") if beside else (None, "relcore-")
    return tempfile.TemporaryDirectory(dir=parent, prefix=prefix, ignore_cleanup_errors=True)


def require_temporary_space(error: OSError | None = None, out: Path | None = None) -> None:
    """Raise if the temporary folder is full, or is where `error` ran out of room, and not `out`."""
    try:
        folder = Path(tempfile.gettempdir())
    except OSError:
        raise RelcoreError(
            "No temporary folder can be written to; it may be full. Free some space there, or set"
            " TMPDIR (TEMP on Windows) to a folder that has some."
        ) from None
    if error and error.filename:
        path = Path(str(error.filename)).absolute()
        full = path.is_relative_to(folder) and not (out and path.is_relative_to(out.absolute()))
    else:
        full = _is_full(folder) and not (out and _is_full(out))
    if full:
        raise RelcoreError(
            f"The temporary folder {folder} is full. Free some space there, or set TMPDIR (TEMP on"
            " Windows) to a folder that has some."
        ) from error


def _is_full(folder: Path) -> bool:
    with suppress(OSError):
        return shutil.disk_usage(folder).free < _NEARLY_FULL
    return False
