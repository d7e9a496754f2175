"""The steps from copied inputs to a finished edition, and the order that they must keep."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from relcore.editions.edition import CHANGES, Computation, Edition
from relcore.methods import METHODS, has_module, method_inputs
from relcore.parameter_file.settings import Assessment
from relcore.report.chapters.contents import Chapter, chapters_of
from relcore.report.running.cache import Cache, digest
from relcore.report.running.processes import Task

KERNEL_BACKEND = "module://matplotlib_inline.backend_inline"
"""To set before anything imports Matplotlib, so that a forked kernel has it as any other does."""
CHECK, PDF = "the check of the inputs", "the PDF"
_FOR_EVERY_CHAPTER = (
    "relcore.report.running.execute",
    "ipykernel.kernelapp",
    "jupytext",
    "latex2mathml.converter",
    "relcore.display.findings",
    "relcore.display.svg",
    "relcore.result_files",
)


class BuildSteps:
    """Restores what the cache holds, and lists the rest: results, other chapters, then assembly."""

    def __init__(
        self, original: Assessment, edition: Edition, cache: Cache, *, draft: bool
    ) -> None:
        checking = partial(_check, original, edition.folder)
        self.tasks = [Task(CHECK, checking, imports=("relcore.report.checks",))]
        self.cached: list[str] = []
        self._edition, self._cache = edition, cache
        # The key of each main and previous result, and the task that makes it, by method.
        self._sources: dict[str, dict[str, str]] = {}

        chapters = {chapter.name: chapter for chapter in chapters_of(edition.assessment)}
        computations = edition.computations()
        for computation in (each for each in computations if each.kind != "scenario"):
            ours = computation.kind == "main" and not chapters[computation.method].own
            self._add_result(computation, chapters.pop(computation.method) if ours else None)
        for method in edition.compared_methods:
            self._add_comparison(method)
        for computation in (each for each in computations if each.kind == "scenario"):
            self._add_result(computation, None)
        results = tuple(task.name for task in self.tasks)
        others = [chapter_task(edition, chapter, results) for chapter in chapters.values()]
        notebooks = (*results, *(task.name for task in others))
        self.tasks += others + assembly_tasks(edition.folder, results, notebooks, draft=draft)

    def _add_result(self, computation: Computation, chapter: Chapter | None) -> None:
        """A built-in chapter stores the result that it shows; any other is computed apart."""
        method, makes = computation.method, [computation.target]
        if chapter:
            task = chapter_task(self._edition, chapter)
            makes.append(self._edition.folder / chapter.notebook)
        else:
            whose = {"main": "this edition", "previous": "the previous edition"}
            name = whose.get(computation.kind, f"the scenario {computation.scenario!r}")
            imports = (f"relcore.{method}.assessment",)
            task = Task(f"{method} for {name}", computation.run, imports=imports)
        place = computation.target.relative_to(self._edition.folder).as_posix()
        key = digest(task.name, place, method_inputs(computation.assessment(), method))
        if computation.kind != "scenario":
            self._sources.setdefault(method, {})[task.name] = key
        self._add_unless_cached(task, key, makes)

    def _add_comparison(self, method: str) -> None:
        folder, previous = self._edition.folder, self._edition.previous
        issued = previous.manifest.digest if previous and previous.manifest else ""
        imports = (f"relcore.{method}.change",) * has_module(method, "change")
        work, after = partial(_compare, folder, method), tuple(self._sources[method])
        task = Task(f"what changed in {method}", work, after, imports)
        key = digest(task.name, self._sources[method], issued)
        self._add_unless_cached(task, key, [folder / CHANGES / method])

    def _add_unless_cached(self, task: Task, key: str, makes: list[Path]) -> None:
        folder = self._edition.folder
        if self._cache.restore(key, folder):
            self.cached.append(task.name)
        else:
            keep = partial(self._cache.keep, key, folder, makes)
            self.tasks.append(replace(task, work=partial(_then, task.work, keep)))


def chapter_task(edition: Edition, chapter: Chapter, after: tuple[str, ...] = ()) -> Task:
    imports: tuple[str, ...] = _FOR_EVERY_CHAPTER
    if chapter.name in METHODS and not chapter.own:
        imports = (
            f"relcore.{chapter.name}.assessment",
            *imports,
            f"relcore.{chapter.name}.figures",
        )
    work = partial(_execute, chapter, edition.folder, edition.assessment.report.time_limit)
    return Task(f"chapter '{chapter.name}'", work, after, imports)


def assembly_tasks(
    folder: Path, results: tuple[str, ...] = (), notebooks: tuple[str, ...] = (), *, draft: bool
) -> list[Task]:
    """The PDFs and the book follow `notebooks`. The rest waits only for `results`."""
    return [
        Task(PDF, partial(_write_pdf, folder, draft), notebooks),
        Task("the book", partial(_write_book, folder, draft), notebooks),
        Task("the workbook", partial(_write_workbook, folder), results),
        Task("the look-up and the history", partial(_write_data, folder), results),
    ]


def _then(work: Callable[[], Any], afterwards: Callable[[], None]) -> Any:
    outcome = work()
    afterwards()
    return outcome


# Each step imports its own libraries, so that a build with nothing to do loads none of them.


def check_inputs(assessment: Assessment) -> None:
    from relcore.report.checks import check_everything

    check_everything(assessment)


def _check(original: Assessment, folder: Path) -> list[str]:
    """The edition's copies of the tables are read, since the other steps can share that work."""
    from relcore.parameter_file.check import check
    from relcore.report.checks import check_everything

    check(Edition(folder).assessment)
    return [warning.text for warning in check_everything(original, tables=False).of_edition]


def _execute(chapter: Chapter, folder: Path, time_limit: float) -> list[str]:
    from relcore.report.running.execute import execute

    return execute(chapter, folder, time_limit)


def _compare(folder: Path, method: str) -> None:
    from relcore.editions.comparison.method_change import ChangeComputation

    ChangeComputation(method, folder / CHANGES / method, folder).run()


def _write_workbook(folder: Path) -> None:
    from relcore.report.workbook.write import write_workbook

    write_workbook(Edition(folder), folder / "workbook.xlsx")


def _write_data(folder: Path) -> None:
    from relcore.editions.history import write_history
    from relcore.report.publishing.items import write_items

    write_history(Edition(folder))
    write_items(Edition(folder))


def _write_pdf(folder: Path, draft: bool) -> list[str]:
    from relcore.report.publishing.pdf import write_pdf

    return write_pdf(folder, draft=draft)


def _write_book(folder: Path, draft: bool) -> None:
    from relcore.report.publishing.book import write_book

    write_book(folder, draft=draft)
