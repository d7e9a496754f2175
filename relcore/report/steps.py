"""The steps from copied inputs to a finished edition, and the order that they must keep."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from relcore.editions.edition import ChangeComputation, Computation, Edition
from relcore.methods import has_module
from relcore.parameter_file.settings import Assessment
from relcore.report.chapters.contents import Chapter, chapters_of
from relcore.report.running.cache import Cache, digest, method_inputs
from relcore.report.running.processes import Task

CHECK = "the check of the inputs"
_FOR_EVERY_CHAPTER = (
    "relcore.report.running.execute",
    "ipykernel.kernelapp",
    "jupytext",
    "latex2mathml.converter",
    "relcore.display.findings",
    "relcore.display.svg",
    "relcore.result_files",
)


class Plan:
    """Restores what the cache holds, and lists the rest: results, other chapters, then assembly."""

    def __init__(
        self, original: Assessment, edition: Edition, cache: Cache, *, draft: bool
    ) -> None:
        # The originals are checked, so that an error names the file that the user must mend.
        self.tasks = [
            Task(CHECK, partial(check_inputs, original), imports=("relcore.report.checks",))
        ]
        self.cached: list[str] = []
        self._edition, self._cache = edition, cache
        # The key of each main and previous result, and the task that makes it, by method.
        self._sources: dict[str, dict[str, str]] = {}

        chapters = {chapter.name: chapter for chapter in chapters_of(edition.assessment)}
        computations = edition.computations()
        for computation in (each for each in computations if each.kind != "scenario"):
            ours = computation.kind == "main" and not chapters[computation.method].own
            self._add_result(computation, chapters.pop(computation.method) if ours else None)
        for comparison in edition.change_computations():
            self._add_comparison(comparison)
        for computation in (each for each in computations if each.kind == "scenario"):
            self._add_result(computation, None)
        results = tuple(task.name for task in self.tasks)
        folder = edition.folder
        others = [
            Task(f"chapter '{name}'", self._execution(chapter), results, _FOR_EVERY_CHAPTER)
            for name, chapter in chapters.items()
        ]
        notebooks = (*results, *(task.name for task in others))
        book = partial(_call, "publishing.book", "write_book", folder, draft=draft)
        pdf = partial(_call, "publishing.pdf", "write_pdf", folder, draft=draft)
        self.tasks += [
            Task("the workbook", partial(_write_workbook, folder), after=results),
            *others,
            Task("the PDF", pdf, after=notebooks),
            Task(
                "the book",
                book,
                after=notebooks,
                prepare=partial(_call, "publishing.book", "prepare"),
            ),
        ]

    def _execution(self, chapter: Chapter) -> Callable[[], Any]:
        limit = self._edition.assessment.report.time_limit
        return partial(_call, "running.execute", "execute", chapter, self._edition.folder, limit)

    def _add_result(self, computation: Computation, chapter: Chapter | None) -> None:
        """A built-in chapter stores the result that it shows; any other is computed apart."""
        method, makes = computation.method, [computation.target]
        imports: tuple[str, ...] = (f"relcore.{method}.assessment",)
        whose = {"main": "this edition", "previous": "the previous edition"}.get(computation.kind)
        name = f"{method} for {whose or f'the scenario {computation.scenario!r}'}"
        if chapter:
            name = f"chapter '{method}'"
            makes.append(self._edition.folder / chapter.notebook)
            imports += (*_FOR_EVERY_CHAPTER, f"relcore.{method}.figures")
        place = computation.target.relative_to(self._edition.folder).as_posix()
        key = digest(name, place, method_inputs(computation.assessment(), method))
        if computation.kind != "scenario":
            self._sources.setdefault(method, {})[name] = key
        work = self._execution(chapter) if chapter else computation.run
        self._add_unless_cached(Task(name, work, imports=imports), key, makes)

    def _add_comparison(self, comparison: ChangeComputation) -> None:
        method, previous = comparison.method, self._edition.previous
        issued = previous.manifest.digest if previous and previous.manifest else ""
        imports = (f"relcore.{method}.change",) * has_module(method, "change")
        task = Task(
            f"what changed in {method}", comparison.run, tuple(self._sources[method]), imports
        )
        key = digest(task.name, self._sources[method], issued)
        self._add_unless_cached(task, key, [comparison.target])

    def _add_unless_cached(self, task: Task, key: str, makes: list[Path]) -> None:
        folder = self._edition.folder
        if self._cache.restore(key, folder):
            self.cached.append(task.name)
        else:
            keep = partial(self._cache.keep, key, folder, makes)
            self.tasks.append(replace(task, work=partial(_then, task.work, keep)))


def _then(work: Callable[[], Any], afterwards: Callable[[], None]) -> Any:
    outcome = work()
    afterwards()
    return outcome


def check_inputs(assessment: Assessment) -> list[str]:
    _, general = _call("checks", "check_everything", assessment)
    return [warning.text for warning in general]


def _write_workbook(folder: Path) -> None:
    _call("workbook.write", "write_workbook", Edition(folder), folder / "workbook.xlsx")


def _call(module: str, function: str, *arguments: Any, **options: Any) -> Any:
    """Call into a module of this package, which only the task's own process then imports."""
    return getattr(import_module(f"relcore.report.{module}"), function)(*arguments, **options)
