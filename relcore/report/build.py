"""One parameter file to one edition."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from relcore.editions import advice, store
from relcore.editions.edition import Edition
from relcore.editions.snapshot import snapshot, with_previous
from relcore.errors import InputError
from relcore.once import sharing
from relcore.parameter_file.read import read_assessment
from relcore.parameter_file.settings import Assessment
from relcore.report import steps
from relcore.report.running.cache import Cache
from relcore.report.running.processes import Processes

Tell = Callable[[str], None]


@dataclass(frozen=True)
class Options:
    out: Path
    jobs: int = 1
    cache: bool = True
    draft: bool = False
    overrides: tuple[str, ...] = ()


Assemble = Callable[[Assessment, Path, Options, Tell], list[str]]
"""Fills a folder that holds `inputs/` with the rest of the edition, and returns the warnings."""


def build(
    parameter_file: Path,
    options: Options,
    progress: Tell,
    warn: Tell,
    assemble: Assemble | None = None,
) -> Path:
    """Build the edition, or find the one that has these inputs and this software already."""
    assessment = read_assessment(parameter_file, overrides=options.overrides)
    assessment = with_previous(assessment, options.out)
    if too_long := advice.path_caution(options.out, assessment):
        warn(too_long)
    with store.staging(options.out) as folder:
        _copy_inputs(assessment, folder)
        key = store.fingerprint(folder)
        reusable = options.cache and not options.draft
        edition = store.find(options.out, assessment, key) if reusable else None
        new = edition is None
        if edition:
            progress("Nothing has changed since this edition was built")
        else:
            for warning in (assemble or assemble_here)(assessment, folder, options, progress):
                warn(warning)
            edition = store.publish(folder, options.out, key, draft=options.draft)
    for caution in advice.cautions(options.out, assessment, edition, new=new):
        warn(caution)
    return edition


def _copy_inputs(assessment: Assessment, folder: Path) -> None:
    try:
        snapshot(assessment, folder)
    except InputError:
        steps.check_inputs(assessment)  # It lists every problem, and not only the first.
        raise


def assemble_here(
    assessment: Assessment, folder: Path, options: Options, progress: Tell
) -> list[str]:
    os.environ["MPLBACKEND"] = steps.KERNEL_BACKEND
    edition = Edition(folder)
    cache = Cache(options.out.absolute() / ".cache" / "steps" if options.cache else None)
    plan = steps.BuildSteps(assessment, edition, cache, draft=options.draft)
    for name in plan.cached:
        progress(f"Reused {name}")
    warnings: list[str] = []
    with sharing(), Processes(options.jobs) as processes:
        for task in plan.tasks:
            processes.add(task)
        for number, outcome in enumerate(processes.outcomes(), 1):
            if outcome.error:
                # Bad input is the likely cause, and the original is the file to name.
                steps.check_inputs(assessment)
            warnings += outcome.result() or []
            progress(f"[{number}/{len(plan.tasks)}] Finished {outcome.name}")
    cache.trim()
    results = [*edition.results.values(), *edition.changes.values()]
    return list(dict.fromkeys([w.text for result in results for w in result.warnings] + warnings))
