"""manifest.json: what an edition is, what made it, and the SHA-256 of each of its files."""

from __future__ import annotations

import hashlib
import json
import os
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING

from relcore.editions import software
from relcore.editions.litter import is_litter
from relcore.errors import InputError, NewerRelease, Problem

if TYPE_CHECKING:
    from relcore.parameter_file.settings import Assessment

FORMAT = 1
MANIFEST = "manifest.json"
LINE_ENDS = "changed, in its line ends only"
REQUIREMENTS = "requirements.txt"
_PREVIOUS = "inputs/previous/"
_SHOWN = 5
SHA256 = re.compile(r"[0-9a-f]{64}")


class DamagedManifest(InputError):
    """A manifest that is missing or is not one, as against one from a newer release."""


@dataclass(frozen=True, kw_only=True)
class Manifest:
    digest: str
    """The SHA-256 of manifest.json itself, which stands for the whole edition."""
    files: dict[str, str]
    program: str = ""
    period: str = ""
    date: str = ""
    marking: str = ""
    seed: int = 0
    draft: bool = False
    software: str = ""
    code: str = ""
    machine: str = ""
    versions: dict[str, str] = field(default_factory=dict)

    @property
    def fingerprint(self) -> str:
        return fingerprint(self.files, self.software)

    @property
    def inputs_id(self) -> str:
        return inputs_id(self.files)

    def software_differences(self, later: Manifest | None = None) -> str:
        """How the edition's software differs from a later edition's, or else from this one."""
        was, now = self.versions, later.versions if later else software.versions()
        changed = [
            f"{name} {was.get(name, 'absent')}, now {now.get(name, 'absent')}"
            for name in {**was, **now}
            if was.get(name) != now.get(name)
        ]
        if self.machine != (kind := later.machine if later else software.machine()):
            changed.insert(0, f"{self.machine}, now {kind}")
        code = later.code if later else software.code_digest()
        if self.code != code and was.get("relcore") == now.get("relcore"):
            changed.insert(0, "relcore's own code differs")
        more = [f"and {len(changed) - _SHOWN} more"] if len(changed) > _SHOWN else []
        return "; ".join(changed[:_SHOWN] + more) or "its digest differs"


def fingerprint(files: Mapping[str, str], software: str) -> str:
    """One SHA-256 for an edition's inputs and its software. Equal ones give equal editions."""
    # Results of a previous parameter file are computed by the build, and so are not its inputs.
    issued = _PREVIOUS + MANIFEST in files
    lines = [
        f"{sha} {name}"
        for name, sha in sorted(files.items())
        if name.startswith("inputs/") and (issued or not name.startswith(_PREVIOUS + "results/"))
    ]
    return hashlib.sha256("\n".join([software, *lines]).encode(errors="replace")).hexdigest()


def inputs_id(files: Mapping[str, str]) -> str:
    """A short name for an edition's inputs, by which readers tell two editions apart."""
    digest = fingerprint(files, "")
    return f"{digest[:4]}-{digest[4:8]}"


def write_manifest(folder: Path, assessment: Assessment, *, draft: bool = False) -> Manifest:
    """Add the software's source and requirements, and list every file now in the folder."""
    from relcore.result_files import write_json

    (folder / REQUIREMENTS).write_bytes(software.requirements_text().encode())
    (folder / software.SOURCE).write_bytes(software.source_archive())
    contents = {
        "format": FORMAT,
        "program": assessment.program,
        "period": assessment.period,
        "date": assessment.date or "",
        "marking": assessment.report.marking,
        "seed": assessment.seed,
        "draft": draft,
        "software": software.software_digest(),
        "code": software.code_digest(),
        "machine": software.machine(),
        "versions": software.versions(),
        "requirements": software.requirements(),
        "files": {name: sha for name, sha in hashes(folder).items() if name != MANIFEST},
    }
    write_json(contents, folder / MANIFEST)
    return read_manifest(folder)


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST

    def damaged(message: str) -> DamagedManifest:
        return DamagedManifest([Problem(str(path), message, "Restore it from a good copy.")])

    if path.is_symlink() or not path.is_file():
        raise damaged("It is a link." if path.is_symlink() else "It is missing.")
    try:
        text = path.read_bytes()
        stored = json.loads(text)
    except (OSError, ValueError, RecursionError) as error:
        raise damaged("It cannot be read as JSON.") from error
    if not isinstance(stored, dict) or type(stored.get("format")) is not int:
        raise damaged("It has no format number.")
    if stored["format"] > FORMAT:
        message = f"It has format {stored['format']}, and this release reads up to {FORMAT}."
        raise NewerRelease([Problem(str(path), message, "Install a newer relcore.")])
    blank = Manifest(digest="", files={})
    known = {f.name: stored[f.name] for f in fields(Manifest) if f.name in stored}
    for name, value in {"files": None, **known}.items():
        texts = not isinstance(value, dict) or all(isinstance(v, str) for v in value.values())
        if type(value) is not type(getattr(blank, name)) or not texts:
            raise damaged(f"Its '{name}' is missing or malformed.")
    return Manifest(**{**known, "digest": hashlib.sha256(text).hexdigest()})


def is_edition(folder: Path) -> bool:
    return (folder / MANIFEST).exists() and (folder / "inputs" / "assessment.yml").exists()


def stays_inside(name: str) -> bool:
    """Whether a path, read on any system, is relative and never climbs."""
    parts = name.split("/")
    return not re.search(r"[\\:\0]", name) and all(part not in ("", ".", "..") for part in parts)


def entries(folder: Path, prefix: str = "") -> Iterator[tuple[str, os.DirEntry[str]]]:
    """Everything under a folder but its folders, in order, without following any link."""
    with os.scandir(folder) as scan:
        found = sorted(scan, key=lambda entry: entry.name)
    for entry in found:
        if entry.is_dir(follow_symlinks=False) and not _is_junction(entry):
            yield from entries(Path(entry.path), f"{prefix}{entry.name}/")
        else:
            yield prefix + entry.name, entry


def _is_junction(entry: os.DirEntry[str]) -> bool:
    mount_point = 0xA0000003
    status = entry.stat(follow_symlinks=False)
    return getattr(status, "st_reparse_tag", 0) == mount_point


def links(folder: Path) -> list[str]:
    """Links, devices and pipes, none of which an edition may hold."""
    return [name for name, entry in entries(folder) if not entry.is_file(follow_symlinks=False)]


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def hashes(folder: Path, prefix: str = "") -> dict[str, str]:
    """The SHA-256 of each ordinary file under a folder."""
    return {
        name: sha256(Path(entry.path))
        for name, entry in entries(folder, prefix)
        if entry.is_file(follow_symlinks=False)
    }


def file_faults(
    folder: Path, listed: Mapping[str, str], *, only: Collection[str] | None = None
) -> list[str]:
    """Each file changed, missing or added, or those among `only`. Added litter is no fault.

    A path is opened only if the folder itself lists it.
    """
    try:
        present = dict(entries(folder))
    except OSError as error:
        return [f"unreadable: {error.filename} ({error.strerror})"]
    faults = []
    for name in sorted({*present, *listed} - {MANIFEST} if only is None else only):
        fault = _file_fault(name, present.get(name), listed.get(name))
        if fault and not (fault == "added" and is_litter(name)):
            faults.append(f"{fault}: {shown(name)}")
    return faults


def _file_fault(name: str, entry: os.DirEntry[str] | None, expected: str | None) -> str:
    if entry is None:
        return "missing" if stays_inside(name) else "outside the edition, and not read"
    if not entry.is_file(follow_symlinks=False):
        return "a link or special file, and not read"
    if expected is None:
        return "added"
    try:
        if sha256(Path(entry.path)) == expected:
            return ""
        plain = Path(entry.path).read_bytes().replace(b"\r\n", b"\n")
    except OSError:
        return "unreadable"
    either = {hashlib.sha256(data).hexdigest() for data in (plain, plain.replace(b"\n", b"\r\n"))}
    return LINE_ENDS if expected in either else "changed"


def shown(text: str) -> str:
    """Text from an edition, with nothing left in it that could steer a terminal."""
    return "".join(c if c.isprintable() or c == "\xa0" else ascii(c)[1:-1] for c in text)
