"""OUT/index.html: one page, with no script and no other file, that lists every edition."""

from __future__ import annotations

from html import escape
from pathlib import Path
from urllib.parse import quote

from relcore.display import numbers as n
from relcore.editions import shelf
from relcore.editions.comparison.moves import comparable, judge
from relcore.editions.index import programmes as index
from relcore.editions.index.programmes import Issue, Trend
from relcore.editions.index.sparkline import sparkline
from relcore.methods import METHODS
from relcore.results import Headline

_DOWNLOADS = {
    "index.html": "Report",
    "brief.pdf": "Brief",
    "report.pdf": "PDF",
    "workbook.xlsx": "Workbook",
}
_PERIODS_DRAWN = 16


def page(out: Path) -> str:
    programs = {folder: found for folder in shelf.folders(out) if (found := index.issues(folder))}
    names = {folder: _name(folder, issues) for folder, issues in programs.items()}
    order = sorted(programs, key=lambda folder: (names[folder].casefold(), folder.name))
    every = [issue for folder in order for issue in programs[folder]]
    banner = _marking(every)
    counts = f"{n.count(len(order), 'programme')}, {n.count(len(every), 'period')}"
    links = "".join(
        f'<li><a href="#p{at}">{escape(names[folder])}</a></li>' for at, folder in enumerate(order)
    )
    sections = "\n".join(
        _program(names[folder], programs[folder], f"p{at}", out, banner)
        for at, folder in enumerate(order)
    )
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
{index.GENERATOR}
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Reliability and cost reports</title>
<style>
{Path(__file__).with_name("index.css").read_text("utf-8")}</style>
</head>
<body>
<header>{banner}
<div class="page"><h1>Reliability and cost reports</h1><p class="quiet">{counts}</p>
{f'<nav aria-label="Programmes"><ul>{links}</ul></nav>' if len(order) > 1 else ""}</div>
</header>
<main class="page">
{sections}
</main>
<footer><p class="page quiet">Each period shows its latest revision. This page is rewritten by
every build and is no part of any edition; to check one, run <code>relcore verify</code> on its
folder.</p>{banner}</footer>
</body>
</html>
"""


def _name(folder: Path, issues: list[Issue]) -> str:
    return next((i.manifest.program for i in reversed(issues) if i.manifest), folder.name)


def _marking(issues: list[Issue]) -> str:
    """Every marking among these editions, since the page shows figures from each."""
    markings = dict.fromkeys(i.manifest.marking for i in issues if i.manifest)
    text = " · ".join(marking for marking in markings if marking)
    return f'<p class="marking">{escape(text)}</p>' if text else ""


def _program(name: str, issues: list[Issue], anchor: str, out: Path, banner: str) -> str:
    latest, trends = issues[-1], index.trends(issues)
    facts = [latest.period, f"revision {shelf.revision_number(latest.folder)}"]
    facts += [f"data to {n.date(latest.date)}"] if latest.date else []
    marking = _marking(issues)
    since, before = index.own_previous(latest) if trends else ("", {})
    since = "the earlier edition" if since == latest.period else since
    cards = "".join(_card(t, issues, since, before.get((t.method, t.latest.key))) for t in trends)
    return f"""<section aria-labelledby="{anchor}">
<div class="top"><div><h2 id="{anchor}">{escape(name)}</h2>
<p class="quiet">Latest: {escape(" · ".join(facts))}</p></div>
<p class="open">{_downloads(latest, out)}</p></div>
{"" if marking == banner else marking}
{f'<ul class="cards">{cards}</ul>' if cards else ""}
{_editions(name, issues, out)}
{_history(name, trends, issues) if trends and len(issues) > 1 else ""}
</section>"""


def _link(path: Path, out: Path, text: str) -> str:
    address = quote(path.relative_to(out).as_posix(), errors="surrogateescape")
    return f'<a href="{address}">{escape(text)}</a>'


def _downloads(issue: Issue, out: Path) -> str:
    files = {issue.folder / name: text for name, text in _DOWNLOADS.items()}
    return " ".join(_link(path, out, text) for path, text in files.items() if path.is_file())


def _card(trend: Trend, issues: list[Issue], since: str, before: Headline | None) -> str:
    latest = trend.latest
    kind, unit = latest.kind, latest.unit
    words = "" if latest.value is None else n.unit_words(kind, unit)
    lines = [
        f'<p class="method">{escape(METHODS[trend.method])}</p><h3>{escape(latest.label)}</h3>',
        f'<p class="value">{escape(n.bare(latest.value, kind, unit))}'
        f" <span>{escape(words)}</span></p>",
    ]
    if latest.low is not None or latest.high is not None:
        span = n.span(latest.low, latest.high, kind, unit.partition(" ")[0] * (kind == "money"))
        label = f" ({latest.range_label})" if latest.range_label else ""
        lines.append(f'<p class="quiet">{escape(span + label)}</p>')
    if latest.verdict:
        tone = {"met": "better", "not met": "worse"}.get(latest.verdict, "")
        lines.append(
            f'<p class="quiet"><b class="{tone}">Requirement {escape(latest.verdict)}</b>'
            f"{escape(': ' + latest.requirement) if latest.requirement else ''}</p>"
        )
    move, tone = judge(before, latest) if before and comparable(before, latest) else ("", "")
    if move:
        move, comma, rest = move.partition(", ")
        text = f"{move} since {since}{comma}{rest}{f' ({tone})' if tone else ''}"
        lines.append(f'<p class="move {tone}">{escape(text[0].upper() + text[1:])}</p>')
    periods = [issue.period for issue in issues]
    lines.append(sparkline(trend.points[-_PERIODS_DRAWN:], periods[-_PERIODS_DRAWN:]))
    return f"<li>{''.join(lines)}</li>"


def _table(label: str, headers: list[str], rows: list[list[str]], style: str = "") -> str:
    head = "".join(f'<th scope="col">{escape(header)}</th>' for header in headers)
    body = "".join(
        f'<tr><th scope="row">{row[0]}</th>{"".join(f"<td>{cell}</td>" for cell in row[1:])}</tr>\n'
        for row in rows
    )
    return (
        f'<div class="scroll" tabindex="0" role="group" aria-label="{escape(label)}">'
        f'<table class="{style}"><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table>'
        "</div>"
    )


def _editions(name: str, issues: list[Issue], out: Path) -> str:
    rows, outdated = [], index.superseded(issues)
    for issue in reversed(issues):
        earlier = [
            _link(r / "index.html", out, r.name) if (r / "index.html").is_file() else r.name
            for r in reversed(issue.revisions[:-1])
        ]
        notes = ", a correction" if issue.carries("superseded") else ""
        notes += f'<br><span class="quiet">Superseded: {", ".join(earlier)}</span>' * bool(earlier)
        basis, revision = outdated.get(issue.carries("previous"), (issue, issue.folder))
        if basis is not issue:
            rests = f"Rests on {revision.name} of {basis.period}, which is superseded"
            notes += f'<br><b class="worse">{escape(rests)}</b>'
        inputs, digest = "", '<b class="worse">Its manifest cannot be read</b>'
        if issue.manifest:
            inputs = f"<code>{issue.manifest.inputs_id}</code>"
            digest = f'<code class="digest">{issue.manifest.digest}</code>'
        cells = [escape(issue.period), _downloads(issue, out), escape(n.date(issue.date or None))]
        rows.append([*cells, issue.folder.name + notes, inputs, digest])
    headers = ["Period", "Open", "Data to", "Revision", "Inputs", "Digest (SHA-256)"]
    return "<h3 class='list'>Editions</h3>" + _table(f"Editions of {name}", headers, rows)


def _history(name: str, trends: list[Trend], issues: list[Issue]) -> str:
    def cell(point: Headline | None) -> str:
        return escape(n.value(point.value, point.kind, point.unit)) if point else n.MISSING

    rows = [[escape(t.latest.label), *map(cell, reversed(t.points))] for t in trends]
    headers = ["Figure", *(issue.period for issue in reversed(issues))]
    table = _table(f"Figures of {name} by period", headers, rows, "figures")
    return f"<details><summary>The headline figures by period</summary>{table}</details>"
