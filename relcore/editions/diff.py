"""`relcore diff`: the comparison of any two editions, and its plain text."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from relcore.display import numbers as n
from relcore.editions import software
from relcore.editions.comparison import findings, inputs
from relcore.editions.comparison.compare import Comparison, compare
from relcore.editions.edition import Edition
from relcore.editions.manifest import file_faults, links, read_manifest, shown
from relcore.editions.verify import require_edition
from relcore.errors import InputError, Problem
from relcore.results import Caution, ResultTable

_ROWS_SHOWN = 10


def diff(old: Path | str, new: Path | str) -> Comparison:
    """Compare two editions' folders. One that fails verification is compared, with a warning."""
    cautions = []
    for folder in map(Path, (old, new)):
        require_edition(folder)
        manifest = read_manifest(folder)
        if found := links(folder):
            problem = Problem(str(folder / shown(found[0])), "It is a link.", "Use a good copy.")
            raise InputError([problem])
        if faults := file_faults(folder, manifest.files):
            text = f"{folder} fails verification ({n.listing(faults, most=3)})."
            cautions.append(Caution(text, serious=True))
    editions = Edition(old), Edition(new)
    if read_manifest(Path(new)).software != software.software_digest():
        text = (
            f"{new} was made with other software than this, which works out the causes of each"
            " move. What this software computes differently is put down to software."
        )
        cautions.append(Caution(text))
    comparison = compare(*editions)
    return replace(comparison, cautions=cautions + comparison.cautions)


def as_text(comparison: Comparison) -> str:
    old, new = comparison.old, comparison.new
    lines = [f"{new.program}: {old.period} to {new.period}", "", findings.finding(comparison)]
    lines += findings.further_findings(comparison)
    lines += _section(findings.moves_heading(comparison), findings.moves_table(comparison))
    for method, explanation in comparison.explanations.items():
        if move := comparison.explained(method):
            heading = findings.causes_heading(comparison, method, move)
            lines += _section(heading, findings.causes_table(comparison, method, move))
        for table in explanation.tables.values():
            lines += _section(table.title, table, _ROWS_SHOWN)
    lines += _section(inputs.settings_heading(comparison), inputs.settings_table(comparison))
    lines += _section(inputs.data_heading(comparison), inputs.data_table(comparison))
    lines += [f"  {note}" for note in inputs.data_notes(comparison)]
    rows = inputs.rows_table(comparison, _ROWS_SHOWN)
    if len(rows.frame):
        lines += _section(rows.title, rows)
    lines += ["", inputs.software_sentence(comparison)]
    return "\n".join(shown(line.replace("\xa0", " ")) for line in lines)


def _section(heading: str, table: ResultTable, most: int | None = None) -> list[str]:
    frame = table.frame.iloc[:most]
    columns = []
    for name in frame.columns if len(frame) else ():
        column = table.columns[name]
        cells = [column.label, *(n.bare(x, column.kind, column.unit) for x in frame[name])]
        pad = str.ljust if column.kind == "text" else str.rjust
        columns.append([pad(cell, max(map(len, cells))) for cell in cells])
    lines = ["  " + "  ".join(row).rstrip() for row in zip(*columns, strict=True)]
    if hidden := len(table.frame) - len(frame):
        lines.append(f"  and {n.count(hidden, 'more row')}; --json has all")
    return ["", heading.rstrip("."), *lines]
