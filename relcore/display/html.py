"""Blocks as HTML. All text is escaped here."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable
from html import escape
from typing import Any
from urllib.parse import quote

from relcore.display.blocks import PAGE_ROWS, Block
from relcore.display.formulas import Node, formula_tree
from relcore.display.runs import Run

SHORT_TEXT = 14
_LONG_WORD = re.compile(r"\S{24}")
# A browser would break 32-401 or 2026-Q4 at its hyphen, and −$5 after its sign.
_KEPT_WHOLE = re.compile(
    r"(?<![^\s(])(?=\S{,20}\d)(?:\w{1,12}(?:-\w{1,12}){1,3}|[−+]\S{1,15})(?!\w)"
)


def render(block: Block) -> str:
    """A block's HTML. The book first adds `label` (its number), and a figure's `src`."""
    return _RENDERERS[block["type"]](block)


def mathml(latex: str, *, display: bool = False) -> str:
    tree = formula_tree(latex, display=display)
    return _element(tree) if tree else f"<code>{escape(latex)}</code>"


def _element(node: Node) -> str:
    attributes = "".join(f' {key}="{escape(value)}"' for key, value in node["attributes"].items())
    inner = escape(node["text"]) + "".join(map(_element, node["children"]))
    return f"<{node['tag']}{attributes}>{inner}</{node['tag']}>"


def _text(text: str) -> str:
    pieces, at = [], 0
    for found in _KEPT_WHOLE.finditer(text):
        pieces += [
            escape(text[at : found.start()]),
            f'<span class="rc-whole">{escape(found[0])}</span>',
        ]
        at = found.end()
    return "".join(pieces) + escape(text[at:])


def _runs(runs: Iterable[Run]) -> str:
    pieces = []
    for run in runs:
        piece = mathml(run["text"]) if run.get("math") else _text(run["text"])
        for flag, tag in (("code", "code"), ("emph", "em"), ("strong", "strong")):
            if run.get(flag):
                piece = f"<{tag}>{piece}</{tag}>"
        if "href" in run:
            address = escape(quote(run["href"], safe="/#:?&=%@+"))
            quiet = ' class="rc-from"' if run.get("quiet") else ""
            piece = f'<a href="{address}"{quiet}>{piece}</a>'
        pieces.append(piece)
    return "".join(pieces)


def _id(block: Block) -> str:
    return f' id="{escape(block["anchor"])}"' if block.get("anchor") else ""


def caption(block: Block) -> str:
    label = f"<b>{escape(block['label'])}</b> " if block.get("label") else ""
    return label + escape(block["caption"])


def subtitle(block: Block) -> str:
    return f'<p class="rc-subtitle">{escape(block["subtitle"])}</p>' if block["subtitle"] else ""


def _title(block: Block) -> str:
    return f"<h1>{escape(block['text'])}</h1>{subtitle(block)}"


def _heading(block: Block) -> str:
    return f"<h{block['level']}{_id(block)}>{escape(block['text'])}</h{block['level']}>"


def _paragraph(block: Block) -> str:
    small = ' class="rc-small"' if block.get("small") else ""
    return f"<p{small}>{_runs(block['runs'])}</p>"


def _list(block: Block) -> str:
    tag = "ol" if block.get("ordered") else "ul"
    pieces, level = [], -1
    for item, depth in zip(block["items"], block["depths"], strict=True):
        depth = min(depth, level + 1)
        if depth > level:
            pieces.append(f"<{tag}>")
        else:
            pieces.append("</li>" + f"</{tag}></li>" * (level - depth))
        pieces.append(f"<li>{_runs(item)}")
        level = depth
    return "\n".join(pieces) + f"</li></{tag}>" * (level + 1)


def _note(block: Block) -> str:
    lead = "<b>Caution.</b> " if block["kind"] == "caution" else ""
    return f'<p class="rc-note rc-{escape(block["kind"])}">{lead}{_runs(block["runs"])}</p>'


def _code(block: Block) -> str:
    return f'<pre class="rc-code">{escape(block["text"])}</pre>'


def _equation(block: Block) -> str:
    return (
        f'<figure class="rc-equation"{_id(block)}><div class="rc-scroll" tabindex="0">'
        f"{mathml(block['latex'], display=True)}</div>"
        f"<figcaption>{caption(block)}</figcaption></figure>"
    )


def _figure(block: Block) -> str:
    return (
        f'<figure class="rc-figure"><figcaption>{caption(block)}</figcaption>'
        f'<div class="rc-scroll"><a href="{escape(block["src"])}" title="Open at full size">'
        f'<img src="{escape(block["src"])}" alt="{escape(block["alt"])}"></a></div></figure>'
    )


def _row(cells: Iterable[str], styles: Iterable[str], tag: str) -> str:
    scope = ' scope="col"' if tag == "th" else ""
    pairs = zip(cells, styles, strict=True)
    # The spaces keep the search from running one cell's last word into the next one's first.
    inner = " ".join(
        f'<{tag}{scope} class="{style}">{(_text if style == "rc-long" else escape)(cell)}</{tag}>'
        for cell, style in pairs
    )
    return f"<tr>{inner}</tr>\n"


def _column_style(block: Block, column: int) -> str:
    """Numbers and identifiers stay on one line; only a very long word may break inside."""
    if block["numeric"][column]:
        return "rc-number"
    cells = [row[column] for row in block["rows"]]
    if max(map(len, cells), default=0) <= SHORT_TEXT:
        return "rc-short"
    return "rc-long rc-unbroken" if any(map(_LONG_WORD.search, cells)) else "rc-long"


def _table(block: Block) -> str:
    rows = block["rows"]
    styles = [_column_style(block, column) for column in range(len(block["headers"]))]
    paged = len(rows) > PAGE_ROWS and not block.get("full")
    body = "".join(_row(row, styles, "td") for row in (rows[:PAGE_ROWS] if paged else rows))
    foot = f"The first {PAGE_ROWS} of {len(rows):,} rows." if paged else ""
    classes = "rc-table" + " rc-paged" * paged + " rc-total" * bool(block.get("total"))
    source = block.get("href")
    download = f'<a href="{escape(source)}" download>Download as CSV</a>' if source else ""
    return (
        f'<figure class="{classes}"{_id(block)}><figcaption>{caption(block)}</figcaption>'
        f'<div class="rc-scroll" tabindex="0"><table>'
        f"<thead>{_row(block['headers'], styles, 'th')}</thead><tbody>{body}</tbody></table></div>"
        f'<div class="rc-table-foot"><span class="rc-status" role="status">{foot}</span>{download}'
        f"</div>{_all_rows(block) if paged and 'label' in block else ''}</figure>"
    )


def _all_rows(block: Block) -> str:
    """The rows for the book's script, and their words for its search."""
    rows = json.dumps({"rows": block["rows"], "order": block.get("order")}, separators=(",", ":"))
    text_columns = [i for i, numeric in enumerate(block["numeric"]) if not numeric]
    words = sorted({word for row in block["rows"] for i in text_columns for word in row[i].split()})
    safe = rows.replace("<", "\\u003c")
    return (
        f'<script type="application/json">{safe}</script>'
        f"<span hidden>{escape(' '.join(words))}</span>"
    )


def _headline(item: dict[str, Any]) -> str:
    text = {key: escape(value) for key, value in item.items() if isinstance(value, str)}
    verdict = text["verdict"] or "required"
    badge = f'<b class="rc-{verdict.replace(" ", "-")}">{verdict.capitalize()}</b>'
    parts = {
        "label": text["label"],
        "value": f"{text['value']} <span>{text['unit']}</span>",
        "range": text["range"] and f"{text['range']} <span>{text['range_label']}</span>",
        "change": text["change"]
        and f'<i class="rc-{text["trend"] or "level"}">{text["change"]}</i>',
        "verdict": (text["verdict"] or text["requirement"]) and f"{badge} {text['requirement']}",
        "trail": " ".join(_runs([run]) for run in item["links"]),
    }
    columns = (
        " ".join(f'<div class="rc-{name}">{parts[name]}</div>' for name in names if parts[name])
        for names in (("label", "verdict", "trail"), ("value",), ("range", "change"))
    )
    return f'<div class="rc-headline">{" ".join(f"<div>{c}</div>" for c in columns)}</div>\n'


def _headlines(block: Block) -> str:
    pieces = []
    for group in block["groups"]:
        # The summary names its groups, and sets a line for each headline in place of a card.
        layout = "rc-scorecard" if group["label"] else "rc-cards"
        if group["label"]:
            name = _runs([{"text": group["label"], "href": group["href"]}])
            pieces.append(f'<p class="rc-group">{name}</p>')
        if finding := group.get("finding"):
            pieces.append(f'<p class="rc-lead">{_text(finding)}</p>')
        pieces.append(f'<div class="{layout}">{"".join(map(_headline, group["items"]))}</div>')
    return "\n".join(pieces)


_RENDERERS: dict[str, Callable[[Block], str]] = {
    "title": _title,
    "heading": _heading,
    "paragraph": _paragraph,
    "list": _list,
    "note": _note,
    "code": _code,
    "equation": _equation,
    "figure": _figure,
    "table": _table,
    "headlines": _headlines,
}
