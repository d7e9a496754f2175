"""Where editions lie under the output folder: OUT/<program>/<period>/r<N>."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path

from relcore.editions import names
from relcore.editions.manifest import Manifest, read_manifest
from relcore.errors import InputError

DRAFT = "draft"
_REVISION = re.compile(r"r[1-9][0-9]*")


def folders(parent: Path) -> list[Path]:
    try:
        return sorted(p for p in parent.iterdir() if not p.name.startswith(".") and p.is_dir())
    except OSError:
        return []


def revision_number(folder: Path) -> int:
    return int(folder.name[1:])


def revisions(period: Path) -> list[Path]:
    """A period's editions, oldest first."""
    found = [folder for folder in folders(period) if _REVISION.fullmatch(folder.name)]
    return sorted(found, key=revision_number)


def next_revision(period: Path) -> Path:
    taken = [revision_number(path) for path in period.iterdir() if _REVISION.fullmatch(path.name)]
    return period / f"r{max(taken, default=0) + 1}"


def manifest_or_none(folder: Path) -> Manifest | None:
    try:
        return read_manifest(folder)
    except InputError:
        return None


def program_folder(out: Path, program: str) -> Path:
    """The programme's folder: its slug, with a mark where another name had that slug first."""
    plain, marked = out / names.slug(program), out / names.slug(program, marked=True)
    holder = first_manifest(folders(plain))
    return _choose(plain, marked, holder is None or names.same_name(holder.program, program))


def period_folder(out: Path, program: str, period: str) -> Path:
    """The folder that the period has under any spelling, or else a new one."""
    parent = program_folder(out, program)
    plain, marked = parent / names.slug(period), parent / names.slug(period, marked=True)
    if marked.is_dir():
        return marked
    for folder in (plain, *folders(parent)):
        if (holder := first_manifest([folder])) and names.same_period(holder.period, period):
            return folder
    return _choose(plain, marked, first_manifest([plain]) is None)


def _choose(plain: Path, marked: Path, free: bool) -> Path:
    return plain if free and not marked.is_dir() and not plain.is_file() else marked


def first_manifest(periods: Iterable[Path]) -> Manifest | None:
    for period in periods:
        for folder in (*revisions(period), period / DRAFT):
            if manifest := manifest_or_none(folder):
                return manifest
    return None
