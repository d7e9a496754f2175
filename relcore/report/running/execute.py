"""Have papermill run one chapter, and keep a notebook that is the same on every run."""

from __future__ import annotations

import json
import logging
import math
import re
import time
from pathlib import Path
from typing import Any

import papermill
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from relcore.disk import require_temporary_space
from relcore.errors import AnalysisError, ChapterError
from relcore.report.chapters.contents import KERNEL, Chapter, number_cells, read_template
from relcore.report.publishing.cell_outputs import cell_blocks
from relcore.report.running.kernels import NotStarted, kernel

SECONDS_TO_START = 180
_STARTS = 3
_COLOUR_CODES = re.compile(r"\x1b\[[0-9;]*m")


def execute(chapter: Chapter, folder: Path, time_limit: float) -> list[str]:
    """Write the executed notebook into the edition. Returns warnings."""
    for talkative in ("papermill", "traitlets"):
        logging.getLogger(talkative).disabled = True
    template = read_template(chapter)
    target = folder / chapter.notebook
    target.parent.mkdir(exist_ok=True)
    notebook = _run_when_started(chapter, template, target.parent, time_limit)
    said = _tidy(notebook)
    text = json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False)
    target.write_text(text + "\n", encoding="utf-8", errors="replace", newline="\n")
    return [f"Chapter '{chapter.name}' printed: {line}" for line in said] + (
        _lost_outputs(chapter, notebook) if chapter.own else []
    )


def _lost_outputs(chapter: Chapter, notebook: NotebookNode) -> list[str]:
    cells = [c for c in notebook.cells if "injected-parameters" not in c.metadata.get("tags", [])]
    return [
        f"Chapter '{chapter.name}', cell {number}: the report cannot show {what}. Draw it with"
        " Matplotlib, or paste it into a Markdown cell as a PNG, JPEG or SVG image."
        for number, cell in enumerate(cells, 1)
        for what in dict.fromkeys(cell_blocks(cell)[1])
    ]


def _run_when_started(
    chapter: Chapter, template: NotebookNode, folder: Path, time_limit: float
) -> NotebookNode:
    """Another program can take a kernel's port after it is chosen, so a dead start is retried."""
    for _ in range(_STARTS):
        try:
            return _run(chapter, template, folder, time_limit)
        except NotStarted as failure:
            require_temporary_space()
            if not failure.died:
                raise AnalysisError(
                    f"The kernel for chapter '{chapter.name}' did not start within"
                    f" {SECONDS_TO_START} seconds. The machine is busy, or a virus scanner is slow"
                    " to pass Python's files. Build again, with --jobs 1 if it recurs."
                ) from None
    raise AnalysisError(
        f"The kernel for chapter '{chapter.name}' ended as it started, {_STARTS} times over. Check"
        " that `python -m ipykernel_launcher --version` works, and that no firewall keeps Python"
        " from listening on 127.0.0.1."
    )


def _run(chapter: Chapter, template: NotebookNode, folder: Path, time_limit: float) -> NotebookNode:
    begun: list[NotebookNode] = []
    deadline = math.inf

    def begin(cell: NotebookNode, **_: Any) -> None:
        nonlocal deadline  # The limit is on the chapter, and not on its kernel's start.
        deadline = min(deadline, time.monotonic() + time_limit)
        begun.append(cell)

    def failure(what: str, details: str = "", *, bad_input: bool = False) -> ChapterError:
        # Numbered as in the user's own notebook, which lacks papermill's cell of parameters.
        cells = [c for c in begun if "injected-parameters" not in c.metadata.get("tags", [])]
        source = cells[-1].source if cells else ""
        error = ChapterError(chapter.name, max(len(cells), 1), source, what, bad_input)
        error.add_note(details)
        return error

    def stop_at_error(cell: NotebookNode, **_: Any) -> None:
        # Papermill takes sys.exit(0) for success, and exit() lets the next cell begin.
        for output in cell.outputs:
            if output.output_type == "error" and "raises-exception" not in cell.metadata.tags:
                details = _COLOUR_CODES.sub("", "\n".join(output.traceback))
                if output.ename == "SystemExit":
                    raise failure("it exits before the chapter's end.")
                ours = output.ename in ("InputError", "AnalysisError")
                what = output.evalue if ours else f"{output.ename}: {output.evalue}"
                raise failure(what, details, bad_input=output.ename == "InputError")

    def stop_at_exit(execute_reply: dict[str, Any], **_: Any) -> None:
        if any(p.get("source") == "ask_exit" for p in execute_reply["content"].get("payload", [])):
            raise failure("it exits before the chapter's end.")

    with kernel() as manager:
        try:
            return papermill.execute_notebook(
                template,
                None,
                parameters=chapter.parameters,
                kernel_name=KERNEL["name"],
                cwd=folder,
                progress_bar=False,
                km=manager,
                record_timing=False,
                timeout_func=lambda cell: max(deadline - time.monotonic(), 0.001),
                start_timeout=SECONDS_TO_START,
                # By default, output that takes four seconds to arrive counts as a time-out.
                iopub_timeout=math.ceil(time_limit),
                on_cell_start=begin,
                on_cell_executed=stop_at_exit,
                on_cell_error=stop_at_error,
            )
        except CellTimeoutError:
            limit = f"the time limit of {time_limit:g} seconds"
            raise failure(f"it passed {limit}. Raise report.time_limit to allow more.") from None
        except DeadKernelError:
            raise failure("its kernel died: it exited, crashed or ran out of memory.") from None


def _tidy(notebook: NotebookNode) -> list[str]:
    """Strip the clock times, and standard error, whose warnings hold local paths."""
    notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    said: list[str] = []
    for cell in number_cells(notebook).cells:
        cell.metadata = {"tags": cell.metadata["tags"]} if cell.metadata.get("tags") else {}
        if cell.cell_type != "code":
            continue
        kept: list[NotebookNode] = []
        for output in cell.outputs:
            if output.output_type == "error":
                output.traceback = []
            if output.get("name") == "stderr":
                said.append(output.text.strip().partition("\n")[0])
            elif output.get("name") == "stdout" and kept and kept[-1].get("name") == "stdout":
                kept[-1].text += output.text  # Where a stream is cut depends on timing.
            else:
                kept.append(output)
        cell.outputs = kept
    return list(dict.fromkeys(filter(None, said)))
