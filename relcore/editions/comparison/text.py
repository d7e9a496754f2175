"""A comparison as plain text, for `relcore diff`."""

from __future__ import annotations

from relcore.display import numbers as n
from relcore.editions.comparison import findings, inputs
from relcore.editions.comparison.compare import Comparison
from relcore.editions.manifest import shown
from relcore.results import ResultTable

_ROWS_SHOWN = 10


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
