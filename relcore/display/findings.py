"""How every method's chapter opens and closes."""

from __future__ import annotations

import math
from pathlib import Path

from relcore.display import html, numbers, outputs
from relcore.display.blocks import headline_item, list_block, text_table
from relcore.display.runs import Part, as_runs, link, strong
from relcore.errors import AnalysisError
from relcore.results import Result


def opening(result: Result) -> None:
    """The main finding, the headline figures, what they support, and the serious cautions."""
    outputs.note(result.finding, kind="finding")
    group = {"label": "", "href": "", "items": [headline_item(h) for h in result.headlines]}
    plain = [f"{h.label}: {numbers.value(h.value, h.kind, h.unit)}" for h in result.headlines]
    outputs.emit({"type": "headlines", "groups": [group]}, "\n".join(plain))
    outputs.bullets(result.decisions)
    for warning in result.warnings:
        if warning.serious:
            outputs.note(warning.text, kind="caution")


def as_html(result: Result) -> str:
    """How a result shows itself in Jupyter, where the report's style sheet is absent."""
    rows = [
        [
            item["label"],
            f"{item['value']} {item['unit']}",
            item["range"] and f"{item['range']} ({item['range_label']})",
            ": ".join(filter(None, [item["verdict"], item["requirement"]])),
        ]
        for item in map(headline_item, result.headlines)
    ]
    blocks = [
        {"type": "paragraph", "runs": [strong(result.finding)]},
        {**text_table(["", "Estimate", "Range", "Requirement"], rows), "full": True},
        list_block(result.decisions),
        *({"type": "note", "kind": "caution", "runs": as_runs(w.text)} for w in result.warnings),
        {"type": "paragraph", "runs": as_runs(f"In .tables: {', '.join(result.tables)}.")},
    ]
    return "".join(map(html.render, blocks))


def closing(result: Result) -> None:
    """The lesser cautions, the assumptions, the rows left out, and the tables to download."""
    outputs.heading("What these figures rest on", anchor="basis")
    if lesser := [warning.text for warning in result.warnings if not warning.serious]:
        outputs.heading("Further cautions", 3)
        outputs.bullets(lesser)
    if result.assumptions:
        outputs.heading("Assumptions", 3)
        rows = [[a.text, "Stated" if a.stated else "Default"] for a in result.assumptions]
        defaults = sum(not assumption.stated for assumption in result.assumptions)
        caption = f"{numbers.count(len(rows), 'assumption')}, {defaults or 'none'} by default."
        outputs.emit({**text_table(["Assumption", "Origin"], rows, caption), "full": True}, caption)
    outputs.heading("Data", 3)
    outputs.text(
        _rows_read(result), link("The audit chapter", "audit.html#inputs"), " has each file."
    )
    outputs.bullets(
        f"{numbers.count(left.rows, 'row')} of {left.file}: {left.reason.rstrip('.')}."
        for left in result.rows_left_out
    )
    downloads: list[Part] = ["Tables at full precision, in the workbook and as CSV: "]
    for key in result.tables:
        downloads += [link(f"{key}.csv", f"results/{result.method}/{key}.csv"), ", "]
    summary = link("summary.json", f"results/{result.method}/summary.json")
    outputs.text(*downloads, summary, ".", small=True)


def _rows_read(result: Result) -> str:
    read = sum(record.rows_read for record in result.inputs)
    left_out = sum(left.rows for left in result.rows_left_out)
    if not read:
        return ""
    fate = f"leaves out {left_out:,}, for the reasons below" if left_out else "leaves none out"
    return f"The analysis reads {numbers.count(read, 'row')} and {fate}. "


def worked(result: Result, key: str, value: float, *, tolerance: float = 1e-9) -> None:
    """Show that `value`, worked out in the notebook, is the headline `key`, or stop the build.

    `tolerance` is relative. Widen it only for a simulated figure, to its Monte Carlo error.
    """
    headline = next(h for h in result.headlines if h.key == key)
    ours, theirs = (numbers.value(x, headline.kind, headline.unit) for x in (value, headline.value))
    if headline.value is None or not math.isclose(value, headline.value, rel_tol=tolerance):
        raise AnalysisError(
            f"The worked check gives {value!r} for '{headline.label}', and the result holds"
            f" {headline.value!r}. One of them is wrong, so the report is not issued."
        )
    within = "" if ours == theirs else f", which is within {numbers.percent(tolerance)} of {theirs}"
    outputs.text(f"{headline.label}, worked out above: {ours}{within}. It agrees with the report.")


def keep(result: Result) -> None:
    """Store the result in the edition that this notebook is part of, unless it is there already.

    So a build stores exactly what the chapter showed, and a rerun in Jupyter overwrites nothing.
    """
    from relcore.result_files import write_result

    folder = Path("..", "results", result.method)
    if Path("..", "inputs", "assessment.yml").is_file() and not folder.exists():
        write_result(result, folder)
