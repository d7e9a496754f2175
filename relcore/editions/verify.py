"""Check an edition against its manifest, against a recorded digest, and against a rerun."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from relcore import __version__
from relcore.display import numbers as n
from relcore.editions import software
from relcore.editions.edition import Edition, carried_faults
from relcore.editions.litter import is_litter
from relcore.editions.manifest import (
    LINE_ENDS,
    MANIFEST,
    SHA256,
    DamagedManifest,
    Manifest,
    entries,
    file_faults,
    links,
    read_manifest,
    shown,
)
from relcore.editions.shelf import revisions
from relcore.editions.superseded import open_superseded
from relcore.errors import InputError, NewerRelease, Problem

PRESENTATION = "the notebooks, pages, PDFs and workbook"
_BEFORE_SOURCE = "0.1.0"
"""The one release whose editions do not carry its source."""


@dataclass
class Verification:
    """What was found. Each fault and note is one line, safe to print."""

    digest: str
    """The SHA-256 of manifest.json; empty if that cannot be read."""
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    corrected: list[str] = field(default_factory=list)
    """Figures that a later release corrects. They are no fault of the edition's."""
    checked: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        return not self.faults and not self.corrected

    @property
    def scope(self) -> str:
        """Exactly what was checked, and what was not."""
        unchecked = f" Not checked: {'; '.join(self.unchecked)}." if self.unchecked else ""
        return shown(f"Checked: {'; '.join(self.checked)}.{unchecked}")


Remake = Callable[[Edition, bool, Verification], None]
"""Makes what people read again, and records what differs. It is told if the rerun was exact."""


def verify(
    folder: Path | str,
    *,
    rerun: bool = False,
    digest: str | None = None,
    remake: Remake | None = None,
) -> Verification:
    """Verify an edition. It runs no code from the edition, and reads no path outside it.

    Raises InputError if the folder is no edition, or is one that needs a newer release.
    """
    folder = Path(folder)
    require_edition(folder)
    expected = None if digest is None else _parse_digest(digest)
    try:
        manifest = read_manifest(folder)
    except DamagedManifest as error:
        return Verification("", [f"{MANIFEST}: {error.problems[0].message}"])
    found = Verification(manifest.digest)
    _check_files(folder, manifest, expected, found)
    _check_software(manifest, found)
    try:
        if not links(folder):
            _check_settings(Edition(folder), manifest, found)
            _check_results(Edition(folder), manifest, found, rerun, remake)
        elif rerun:
            found.notes.append("Nothing was recomputed, because the edition holds a link.")
    except InputError as error:
        if isinstance(error, NewerRelease) and not file_faults(folder, manifest.files):
            raise
        found.faults += map(str, error.problems)
        if rerun:
            found.notes.append("Nothing was recomputed, because the settings cannot be relied on.")
    if not expected:
        found.unchecked.append("that the manifest is the one issued, which needs --digest")
    for lines in (found.faults, found.notes, found.corrected):
        lines[:] = map(shown, lines)
    return found


def require_edition(folder: Path) -> None:
    if (folder / MANIFEST).exists() or (folder / "inputs" / "assessment.yml").exists():
        return
    message = "This is not an edition." if folder.exists() else "There is no such folder."
    remedy = "Give the folder that `relcore build` printed, such as reports/fleet/2026-q4/r1."
    if issued := revisions(folder):
        remedy = f"Give one revision, such as {issued[-1]}."
    raise InputError([Problem(str(folder), message, remedy)])


def _parse_digest(text: str) -> str:
    digest = "".join(text.lower().split()).removeprefix("sha256:")
    if not SHA256.fullmatch(digest):
        remedy = "Give all 64 hexadecimal digits, as `relcore verify` printed them."
        raise InputError([Problem("--digest", f"'{shown(text)}' is not a SHA-256.", remedy)])
    return digest


def _check_files(
    folder: Path, manifest: Manifest, expected: str | None, found: Verification
) -> None:
    found.faults += file_faults(folder, manifest.files)
    found.checked.append("every file matches the manifest")
    if not found.faults:
        found.notes.append(f"{n.count(len(manifest.files), 'file')} match the manifest.")
        if litter := [f for f, _ in entries(folder) if is_litter(f) and f not in manifest.files]:
            found.notes.append(
                f"Left by other programs, and no part of the edition: {n.listing(litter)}."
            )
    elif any(fault.startswith(LINE_ENDS) for fault in found.faults):
        found.notes.append(
            "Where only line ends differ, the text is as it was issued. Git's autocrlf and some"
            " file transfers do that: copy the edition in a zip file, or mark it `-text` for Git."
        )
    if expected == manifest.digest:
        found.notes.append("The digest is the one given.")
        found.checked.append("the manifest has the digest given")
    elif expected:
        found.faults.append(f"The digest is {manifest.digest}, and not the one given.")
    if manifest.draft:
        found.notes.append("This is a draft, and not an issued edition.")


def _check_software(manifest: Manifest, found: Verification) -> None:
    """A claim of other software excuses a rerun from much, so the claim must hold together."""
    if manifest.software != software.digest_of(manifest.code, manifest.machine, manifest.versions):
        found.faults.append(
            f"{MANIFEST}: its software hash is not the one that its own code, machine and versions"
            " give."
        )
    source, ours = manifest.files.get(software.SOURCE), software.code_digest()
    if source != manifest.code and (source or manifest.versions.get("relcore") != _BEFORE_SOURCE):
        found.faults.append(f"{software.SOURCE}: it is not the code that the manifest names.")
    elif source == ours and manifest.versions.get("relcore") != __version__:
        found.faults.append(f"{MANIFEST}: its code is relcore {__version__}, and it names another.")
    elif source:
        whose = "this relcore's own" if source == ours else "not this relcore's"
        found.notes.append(f"{software.SOURCE} has the SHA-256 {source}, which is {whose}.")


def _check_settings(edition: Edition, manifest: Manifest, found: Verification) -> None:
    assessment = edition.assessment
    used = {key: getattr(assessment, key) for key in ("program", "period", "seed")}
    used |= {"date": str(assessment.date or ""), "marking": assessment.report.marking}
    for key, value in used.items():
        if (listed := getattr(manifest, key)) != value:
            found.faults.append(
                f"The manifest's {key} is '{listed}', but the settings' is '{value}'."
            )
    if previous := edition.previous:
        period = previous.assessment.period
        if previous.manifest:
            found.faults += [
                f"inputs/previous departs from the previous edition's manifest ({fault})"
                for fault in carried_faults(previous.folder)
            ]
            found.notes.append(f"It follows {period}, whose digest is {previous.manifest.digest}.")
    if superseded := open_superseded(assessment):
        digest = superseded.manifest.digest
        found.notes.append(f"It corrects {superseded.name}, whose digest is {digest}.")


def _check_results(
    edition: Edition, manifest: Manifest, found: Verification, rerun: bool, remake: Remake | None
) -> None:
    if not rerun:
        found.unchecked.append(
            f"that the results follow from the inputs, or that {PRESENTATION} show them, which"
            " needs --rerun"
        )
        return
    from relcore.editions.rerun import recompute

    again = recompute(edition, manifest)
    found.faults += again.faults
    found.notes += again.notes
    found.corrected += again.corrected
    if again.corrected:
        release = manifest.versions["relcore"]
        found.corrected.append(
            f"To confirm that the edition is what relcore {release} gave, install that release"
            " and the edition's requirements.txt in a new environment, and run its"
            " `relcore verify --rerun`. To put the figures right, issue a correction with"
            " `supersedes:`."
        )
    found.checked.append("the results' numbers follow from the inputs")
    if not again.same_software:
        found.checked.append("no figure in their sentences contradicts them")
        found.unchecked.append(
            f"the wording of findings and cautions, whether any is missing, and {PRESENTATION},"
            " which only the software that made the edition can make again"
        )
    elif remake and not again.faults:
        remake(edition, again.exact, found)
    else:
        found.unchecked.append(PRESENTATION)
