"""Recompute an edition's results from its own inputs, and compare them with those it stores."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from relcore.disk import scratch_folder
from relcore.display import numbers as n
from relcore.editions import software
from relcore.editions.comparison.method_change import ChangeComputation, change_computations
from relcore.editions.corrections import Rerun, corrections_since
from relcore.editions.differences import NOISE, TOLERANCE, file_differences
from relcore.editions.edition import CHANGES, Computation, Edition
from relcore.editions.litter import is_litter
from relcore.editions.manifest import Manifest, entries
from relcore.editions.sentences import contradictions
from relcore.errors import InputError, RelcoreError
from relcore.methods import basis_of
from relcore.once import sharing
from relcore.result_files import REPORT, has_result, read_result
from relcore.results import Headline, Result

RESULT_FOLDERS = ("results", "scenarios", CHANGES)
_SHOWN = 5


@dataclass
class RerunFindings:
    same_software: bool
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    corrected: list[str] = field(default_factory=list)
    """Results that differ because a later release corrected them, and how."""
    exact: bool = True
    """Whether every file came out the same to the byte, as it does on the same processor."""

    def sift(self, file: str, differences: Iterator[tuple[str, bool]]) -> list[str]:
        """The faults among a file's differences. What another release may do is only noted."""
        faults: list[str] = []
        allowed: list[str] = []
        for text, with_release in differences:
            (allowed if with_release and not self.same_software else faults).append(text)
        if allowed:
            more = f" (and {len(allowed) - 1:,} more of the kind)" if len(allowed) > 1 else ""
            self.notes.append(f"With this software, {file}: {allowed[0]}{more}")
        if len(faults) > _SHOWN:
            faults[_SHOWN:] = [f"and {n.count(len(faults) - _SHOWN, 'more difference')}"]
        return [f"{file}: {text}" for text in faults]


def recompute(edition: Edition, manifest: Manifest) -> RerunFindings:
    from threadpoolctl import threadpool_limits

    found = RerunFindings(manifest.software == software.software_digest())
    changes = [c for c in change_computations(edition) if c.target.exists()]
    work: list[Computation | ChangeComputation] = [*edition.computations(), *changes]
    places = [c.target.relative_to(edition.folder).as_posix() for c in work]
    release = manifest.versions.get("relcore", "")
    with scratch_folder() as scratch, threadpool_limits(1), sharing():
        for computation, place in zip(work, places, strict=True):
            # A comparison reads the stored results, so it waits until they have proved sound.
            if isinstance(computation, Computation) or not (found.faults or found.corrected):
                _check(computation, place, Path(scratch, place), release, found)
    for name, _ in entries(edition.folder):
        unexpected = name.partition("/")[0] in RESULT_FOLDERS and not is_litter(name)
        if unexpected and name.rpartition("/")[0] not in places:
            found.faults.append(f"{name}: the settings give no such result")
    if not (found.faults or found.corrected):
        found.notes.insert(
            0,
            f"{n.count(len(work), 'result')} recomputed from the inputs;"
            f" every number agrees to one part in {1 / TOLERANCE:,.0f}.",
        )
    if not found.same_software:
        found.notes.append(
            f"The edition was made with other software ({manifest.software_differences()})."
            " Its requirements.txt reinstalls the libraries."
        )
    return found


def _check(
    computation: Computation | ChangeComputation,
    place: str,
    fresh: Path,
    release: str,
    found: RerunFindings,
) -> None:
    stored, faults = computation.target, []
    try:
        replace(computation, target=fresh).run()
    except RelcoreError as error:
        lines = str(error).splitlines()[:_SHOWN]
        faults = [f"{place}: cannot be recomputed: {line}" for line in lines]
    else:
        # A comparison holds small differences of large numbers, and so holds their errors whole.
        noise = TOLERANCE if isinstance(computation, ChangeComputation) else NOISE
        names = {path.name for folder in (stored, fresh) for path in folder.glob("*")}
        for name in sorted(name for name in names if not is_litter(f"{name}/") | is_litter(name)):
            old, new = stored / name, fresh / name
            found.exact &= old.is_file() and new.is_file() and old.read_bytes() == new.read_bytes()
            faults += found.sift(f"{place}/{name}", file_differences(old, new, noise))
    if found.same_software:
        found.faults += faults
        return
    try:
        was = read_result(stored)
    except InputError as error:
        found.faults += faults or [f"{place}/{REPORT}: {error.problems[0].message}"]
        return
    now = read_result(fresh) if has_result(fresh) else None
    if faults and isinstance(computation, Computation):
        rerun = Rerun(getattr(computation.assessment(), computation.method), was, now)
        with suppress(InputError, KeyError, TypeError):  # A damaged result proves no correction.
            if made := corrections_since(release, computation.method, rerun):
                found.corrected += [f"{place}: corrected in {c.release}. {c.wrong}" for c in made]
                found.corrected += [f"{place}: {line}" for line in _moves(was, now)] or faults
                return
    if now and not faults:
        settings = {}
        if isinstance(computation, Computation):
            settings = basis_of(computation.assessment(), computation.method)
        faults = [f"{place}/{REPORT}: {text}" for text in contradictions(was, now, settings)]
        if len(serious := [w for w in now.warnings if w.serious]) > sum(
            getattr(w, "serious", False) is True for w in was.warnings
        ):
            found.notes += [
                f"This software raises a serious caution that {place} lacks: {caution.text}"
                for caution in serious
                if caution not in was.warnings
            ]
    found.faults += faults


def _moves(stored: Result, fresh: Result | None) -> Iterator[str]:
    """Each headline that this release gives otherwise."""

    def figure(headline: Headline | None) -> str:
        if headline is None or headline.value is None:
            return "not given"
        kind, unit = headline.kind, headline.unit
        ranged = headline.low is not None or headline.high is not None
        span = f" ({n.span(headline.low, headline.high, kind, unit)})" if ranged else ""
        verdict = f", {headline.verdict}" if headline.verdict else ""
        return n.value(headline.value, kind, unit) + span + verdict

    now = {headline.key: headline for headline in fresh.headlines} if fresh else {}
    for old in stored.headlines if fresh else ():
        if figure(old) != figure(now.get(old.key)):
            yield f"{old.label} was {figure(old)}, and is now {figure(now.get(old.key))}."
