"""Make again all that people read in an edition, with this software's own templates.

Each stage starts from what the edition stores of the stage before, once that has proved sound: the
notebooks from its results, and the pages, PDFs and workbook from its notebooks. So a last digit
that this processor rounds otherwise does not grow into a different page.
"""

from __future__ import annotations

import json
import os
import shutil
import zipfile
from collections.abc import Iterable
from contextlib import chdir
from pathlib import Path

from relcore.disk import scratch_folder
from relcore.display import numbers as n
from relcore.editions import software
from relcore.editions.edition import Edition
from relcore.editions.litter import is_litter
from relcore.editions.manifest import MANIFEST, REQUIREMENTS, entries, read_manifest
from relcore.editions.rerun import RESULT_FOLDERS
from relcore.editions.verify import PRESENTATION, Verification
from relcore.errors import RelcoreError
from relcore.once import sharing
from relcore.report import steps
from relcore.report.chapters.contents import Chapter, chapters_of, read_template
from relcore.report.notebook_differences import first_difference
from relcore.report.running.processes import Processes, Task, cores

_GIVEN = ("inputs", *RESULT_FOLDERS)


def remake(edition: Edition, exact: bool, found: Verification) -> None:
    """Record in `found` each file that differs. No code that came in the edition is run."""
    stored, manifest = edition.folder.absolute(), read_manifest(edition.folder)
    names = [name for name, _ in entries(stored) if name in manifest.files or not is_litter(name)]
    os.environ["MPLBACKEND"] = steps.KERNEL_BACKEND
    # A process that is started afresh imports from its working folder, which may be the edition.
    with scratch_folder() as scratch, chdir(scratch):
        folder = Path(scratch, "edition")
        _copy(stored, folder, (name for name in names if name.partition("/")[0] in _GIVEN))
        copy = Edition(folder)
        chapters = chapters_of(copy.assessment)
        try:
            _run([steps.chapter_task(copy, chapter) for chapter in chapters if not chapter.own])
            for chapter in chapters:
                found.faults += _notebook_faults(chapter, stored, folder, exact)
            _copy(stored, folder, (c.notebook for c in chapters if c.notebook in names))
            warned = _run(steps.assembly_tasks(folder, draft=manifest.draft))
        except (RelcoreError, FileNotFoundError) as error:
            if not found.faults:  # Then it is this machine that has failed, and not the edition.
                raise
            found.faults.append(f"The report cannot be made again: {str(error).splitlines()[0]}")
            return
        (folder / REQUIREMENTS).write_bytes(software.requirements_text().encode())
        made = {name for name, _ in entries(folder)} | {MANIFEST, software.SOURCE}
        differing = [
            name
            for name in sorted(made.intersection(names) - {MANIFEST, software.SOURCE})
            if not _same(stored / name, folder / name)
        ]
    found.checked.append(f"{PRESENTATION} are those that the results give")
    if steps.PDF in warned and (pdfs := [name for name in differing if name.endswith(".pdf")]):
        found.unchecked.append(f"{n.listing(pdfs)}, since this machine's fonts are not the same")
        differing = [name for name in differing if name not in pdfs]
    found.faults += [f"{name}: it differs from the one made again" for name in differing]
    found.faults += [f"{name}: the edition lacks it" for name in sorted(made.difference(names))]
    extra = [name for name in names if name not in made]
    if own := [f"'{chapter.name}'" for chapter in chapters if chapter.own]:
        files = f", and {n.listing(extra)}, which it may have written" if extra else ""
        found.unchecked.append(
            f"the output of the analyst's own code in {n.listing(own, most=len(own))}, which was"
            f" set as it is stored and not recomputed{files}"
        )
    else:
        found.faults += [f"{name}: a build makes no such file" for name in extra]


def _copy(source: Path, target: Path, names: Iterable[str]) -> None:
    for name in names:
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source / name, target / name)


def _run(tasks: list[Task]) -> set[str]:
    """The names of the tasks that gave warnings."""
    with sharing(), Processes(cores()) as processes:
        for task in tasks:
            processes.add(task)
        return {outcome.name for outcome in processes.outcomes() if outcome.result()}


def _notebook_faults(chapter: Chapter, stored: Path, fresh: Path, exact: bool) -> list[str]:
    try:
        cells = json.loads((stored / chapter.notebook).read_bytes())["cells"]
        if chapter.own:
            ran = [
                cell["source"]
                for cell in cells
                if "injected-parameters" not in cell["metadata"].get("tags", [])
            ]
            same = ran == [cell.source for cell in read_template(chapter).cells]
            difference = "" if same else "its cells are not those of its notebook under inputs/"
        else:
            ours = json.loads((fresh / chapter.notebook).read_bytes())["cells"]
            difference = first_difference(cells, ours, exact=exact)
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        difference = "it is missing, or cannot be read"
    return [f"{chapter.notebook}: {difference}"] if difference else []


def _same(stored: Path, fresh: Path) -> bool:
    if stored.read_bytes() == fresh.read_bytes():
        return True
    if stored.suffix != ".xlsx":
        return False
    try:  # Another build of zlib packs the same members differently.
        with zipfile.ZipFile(stored) as old, zipfile.ZipFile(fresh) as new:
            was, now = ([(m.filename, m.file_size) for m in z.infolist()] for z in (old, new))
            return was == now and all(old.read(name) == new.read(name) for name, _ in now)
    except Exception:  # zipfile and zlib have many ways to say that a file is damaged.
        return False
