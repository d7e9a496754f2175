"""Which chapters an edition has, in reading order, and the notebook that each starts from."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from relcore.errors import InputError, Problem
from relcore.methods import METHODS
from relcore.shipped import shipped

if TYPE_CHECKING:
    from nbformat import NotebookNode

    from relcore.parameter_file.settings import Assessment

TITLES = {
    "summary": "Summary",
    "changes": "What changed",
    **METHODS,
    "scenarios": "Scenarios",
    "audit": "Audit",
}
LOOK_UP, SOURCE = "look-up", "source"
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
_ASSIGNED = re.compile(r"^([^\W\d]\w*)\s*(?::[^=\n]+)?=(?!=)", re.MULTILINE)


@dataclass(frozen=True)
class Chapter:
    name: str
    title: str
    template: Path
    own: bool = False
    """The user's notebook, not ours."""
    parameters: dict[str, Any] = field(default_factory=dict)

    @property
    def page(self) -> str:
        return "index" if self.name == "summary" else self.name

    @property
    def notebook(self) -> str:
        return f"notebooks/{self.name}.ipynb"


def page_name(assessment: Assessment, name: str) -> str:
    """The name of one of our own pages, unless a chapter has it. No chapter's name has a dot."""
    return f"{name}.relcore" if name in assessment.report.chapters else name


def built_in(name: str) -> Chapter:
    """Its parameter is a path from notebooks/, so a copy of the edition runs anywhere."""
    given = {"parameter_file": "../inputs/assessment.yml"} if name in METHODS else {}
    template = shipped("templates") / f"{name}.py"
    return Chapter(name, TITLES[name], template, parameters=given or {"edition_folder": ".."})


def chapters_of(assessment: Assessment) -> list[Chapter]:
    """The chapters of the edition whose inputs/assessment.yml this is."""
    own = assessment.report.chapters
    wanted = {"changes": bool(assessment.previous), "scenarios": bool(assessment.scenarios)}
    wanted |= {method: method in assessment.methods for method in METHODS}
    names = [name for name in TITLES if wanted.get(name, True)]
    names[-1:-1] = [name for name in own if name not in TITLES]
    notebooks = assessment.path.parent.parent / "notebooks"

    def chapter(name: str) -> Chapter:
        if name not in own:
            return built_in(name)
        files = {
            variable: Path(os.path.relpath(file.path, notebooks)).as_posix()
            for variable, file in own[name].files.items()
        }
        title = own[name].title or TITLES.get(name, name.replace("_", " ").capitalize())
        parameters = {**own[name].parameters, **files}
        return Chapter(name, title, own[name].notebook.path, True, parameters)

    return [chapter(name) for name in names]


def read_template(chapter: Chapter) -> NotebookNode:
    """The chapter's notebook, with no outputs and only the metadata that running it needs."""
    import jupytext
    import nbformat

    form = "ipynb" if chapter.template.suffix.lower() == ".ipynb" else "py:percent"
    try:
        source = jupytext.reads(chapter.template.read_text(encoding="utf-8-sig"), fmt=form)
        cells = [_bare(cell) for cell in source.cells if cell.cell_type in ("code", "markdown")]
    except Exception as error:  # JSON, YAML, Unicode and nbformat each raise their own.
        message = f"This is not a notebook that can be read ({str(error)[:200]})."
        remedy = "Save it again from Jupyter, or as a UTF-8 .py file in percent format."
        raise InputError([Problem(str(chapter.template), message, remedy)]) from None
    return number_cells(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL}))


def _bare(cell: NotebookNode) -> NotebookNode:
    from nbformat import v4

    metadata = {"tags": cell.metadata.get("tags", [])}
    if cell.cell_type == "code":
        return v4.new_code_cell(cell.source, metadata=metadata)
    pasted = {"attachments": cell.attachments} if cell.get("attachments") else {}
    return v4.new_markdown_cell(cell.source, metadata=metadata, **pasted)


def check_template(chapter: Chapter) -> list[Problem]:
    """Papermill only warns of an unknown parameter, and the chapter would run on its defaults."""
    try:
        cells = read_template(chapter).cells
    except InputError as error:
        return list(error.problems)
    source = next((cell.source for cell in cells if "parameters" in cell.metadata.tags), "")
    known = _ASSIGNED.findall(source)
    return [
        Problem(
            str(chapter.template),
            f"No cell tagged 'parameters' sets the variable '{name}'.",
            f"Set it in that cell, or use one of its variables ({', '.join(known) or 'none'}).",
            key=f"report.chapters.{chapter.name}",
        )
        for name in chapter.parameters
        if name not in known
    ]


def number_cells(notebook: NotebookNode) -> NotebookNode:
    for number, cell in enumerate(notebook.cells, 1):
        cell.id = f"cell-{number}"
    return notebook


def export_templates(folder: Path) -> list[Path]:
    """Write each built-in template as an .ipynb file to start from, overwriting nothing."""
    import nbformat

    targets = {name: folder / f"{name}.ipynb" for name in TITLES}
    taken = [path for path in targets.values() if path.exists()]
    if taken:
        remedy = "Move it, or name another folder."
        raise InputError(Problem(str(path), "This file exists already.", remedy) for path in taken)
    folder.mkdir(parents=True, exist_ok=True)
    for name, path in targets.items():
        nbformat.write(read_template(built_in(name)), path)
    return list(targets.values())
