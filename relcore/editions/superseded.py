"""The edition that a correction replaces: what is kept of it, under `inputs/superseded`."""

from __future__ import annotations

import json
import re
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from relcore.editions import shelf
from relcore.editions.manifest import MANIFEST, Manifest, file_faults, read_manifest
from relcore.editions.names import same_name, same_period
from relcore.errors import InputError
from relcore.methods import METHODS
from relcore.parameter_file.settings import Assessment
from relcore.result_files import REPORT, SUMMARY, read_result, write_json
from relcore.results import Result

SUPERSEDED = "superseded"
_ORIGIN = "origin.json"


@dataclass(frozen=True)
class Superseded:
    manifest: Manifest
    revision: str
    """Such as "r1"; empty if its folder had been given another name."""
    results: Mapping[str, Result]
    """With their headlines and costs. Their tables are not kept."""

    @property
    def name(self) -> str:
        which = f"revision {self.revision}" if self.revision else "the edition"
        return f"{which} of {self.manifest.period} (inputs {self.manifest.inputs_id})"


def open_superseded(assessment: Assessment) -> Superseded | None:
    """What `supersedes` names: an edition, or what a correction keeps of one."""
    if not assessment.supersedes:
        return None
    named = assessment.supersedes.edition

    def refusal(message: str, remedy: str) -> InputError:
        return InputError([assessment.problem("supersedes.edition", message, remedy)])

    if not (named.path / MANIFEST).is_file():
        latest = shelf.revisions(named.path)[-1:]
        example = f"{named.written.rstrip('/')}/{latest[0].name}" if latest else "reports/…/r1"
        raise refusal(f"'{named.written}' is not an edition.", f"Name one, such as {example}.")
    manifest = read_manifest(named.path)
    if manifest.draft:
        raise refusal(f"'{named.written}' is a draft.", "A draft needs no correction; remove this.")
    ours = assessment.program, assessment.period
    theirs = manifest.program, manifest.period
    if not (same_name(ours[0], theirs[0]) and same_period(ours[1], theirs[1])):
        message = f"'{named.written}' is of {', '.join(theirs)}, and this is of {', '.join(ours)}."
        raise refusal(message, "A correction replaces an edition of its own period; remove this.")
    if faults := file_faults(named.path, manifest.files, only=_kept(manifest)):
        message = f"The results in '{named.written}' fail verification ({faults[0]})."
        raise refusal(message, "Restore it from a good copy.")
    folders = {method: named.path / "results" / method for method in METHODS}
    listed = {m: f for m, f in folders.items() if f"results/{m}/{REPORT}" in manifest.files}
    results = {method: read_result(folder) for method, folder in listed.items()}
    return Superseded(manifest, _revision(named.path), results)


def carry_superseded(assessment: Assessment, inputs: Path) -> None:
    """Copy its manifest and headline figures into a new edition's `inputs`."""
    if assessment.supersedes and (superseded := open_superseded(assessment)):
        source, target = assessment.supersedes.edition.path, inputs / SUPERSEDED
        for name in (MANIFEST, *_kept(superseded.manifest)):
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source / name, target / name)
        write_json({"revision": superseded.revision}, target / _ORIGIN)


def _kept(manifest: Manifest) -> list[str]:
    names = (f"results/{method}/{name}" for method in METHODS for name in (REPORT, SUMMARY))
    return [name for name in names if name in manifest.files]


def _revision(folder: Path) -> str:
    try:
        name = str(json.loads((folder / _ORIGIN).read_bytes())["revision"])
    except (OSError, ValueError, KeyError, TypeError):
        name = folder.resolve().name
    return name if re.fullmatch(r"r\d{1,9}", name) else ""
