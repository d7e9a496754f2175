"""A cell's outputs as blocks: ours as they are, and those of other libraries converted."""

from __future__ import annotations

import base64
import re
from typing import Any
from urllib.parse import unquote

from relcore.display.blocks import MIME, Block, text_table
from relcore.display.runs import printable
from relcore.report.publishing.markdown import markdown_blocks

_IMAGES = {"image/svg+xml": "svg", "image/png": "png", "image/jpeg": "jpg"}
_INLINE = re.compile(r"data:(image/\w+);base64,(.*)", re.DOTALL)
_DRAWN = re.compile(r"<(img|svg|canvas|iframe|video|audio|object|embed)\b", re.IGNORECASE)
_NUMBER = re.compile(r"[-−+]?[$€£]?[\d.,]+(e[-+]?\d+)?%?|NaN|")


def cell_blocks(cell: dict[str, Any]) -> tuple[list[Block], list[str]]:
    """What a cell shows, and each thing in it that the report cannot show."""
    lost: list[str] = []

    def picture(address: str, words: str) -> Block | None:
        forms = cell.get("attachments", {}).get(unquote(address).removeprefix("attachment:"), {})
        if inline := _INLINE.fullmatch(address):
            forms = {inline[1]: unquote(inline[2])}
        alt = words or "A picture pasted into this chapter"
        caption = "" if address.endswith(f":{words}") else words
        figure = _figure(forms, {"type": "figure", "caption": caption, "alt": alt})
        lost.extend([f"the picture '{address[:60]}'"] * (not figure))
        return figure

    if cell["cell_type"] == "markdown":
        return markdown_blocks(cell["source"], picture=picture), lost
    blocks = []
    for output in cell["outputs"]:
        shown = output_blocks(output)
        if what := _interactive(output.get("data", {})):
            lost.append(what)
            words = [{"text": f"Here the notebook has {what}, which the report cannot show."}]
            shown = [b for b in shown if b["type"] == "table"]
            shown.append({"type": "note", "kind": "note", "runs": words})
        blocks += shown
    return blocks, lost


def _interactive(forms: dict[str, Any]) -> str:
    """What an output is, if its content needs a script or a form of image that we do not set."""
    if not forms.keys().isdisjoint((MIME, *_IMAGES, "text/markdown", "text/latex")):
        return ""
    html = forms.get("text/html", "")
    if "<table" in html and not _DRAWN.search(html):
        return ""
    if other := [mime for mime in forms if mime not in ("text/plain", "text/html")]:
        return f"an output of type {printable(other[0])}"
    return "a chart or picture in HTML" if _DRAWN.search(html) or "<script" in html else ""


def _figure(forms: dict[str, Any], block: Block) -> Block | None:
    """The block, with `image` (bytes) and `format`."""
    for mime, suffix in _IMAGES.items():
        if data := forms.get(mime):
            try:
                image = data.encode() if "<" in data else base64.b64decode(data)
            except ValueError:
                return None
            return {**block, "image": image, "format": suffix}
    return None


def output_blocks(output: dict[str, Any]) -> list[Block]:
    if output["output_type"] == "stream":
        return _code(output["text"])
    if output["output_type"] == "error":
        return _code(f"{output['ename']}: {output['evalue']}")
    forms = output["data"]
    ours = forms.get(MIME)
    theirs = {"type": "figure", "caption": "", "alt": "A figure drawn by this chapter"}
    if figure := _figure(forms, ours or theirs):
        return [figure]
    if ours:
        return [] if ours["type"] == "caption" else [ours]
    if "text/markdown" in forms:
        return markdown_blocks(forms["text/markdown"])
    if "text/html" in forms:
        return _from_html(forms["text/html"]) or _code(forms.get("text/plain", ""))
    if "text/latex" in forms:
        latex = forms["text/latex"].strip().strip("$").removeprefix(r"\displaystyle")
        return [{"type": "equation", "latex": latex, "caption": "", "anchor": ""}]
    return _code(forms.get("text/plain", ""))


def _code(text: str) -> list[Block]:
    return [{"type": "code", "text": printable(text.rstrip())}] if text.strip() else []


def _from_html(html: str) -> list[Block]:
    """The tables and words of foreign HTML. Its scripts, styles and requests stay behind."""
    from bs4 import BeautifulSoup

    soup = BeautifulSoup(html, "html.parser")
    tables = [_table(table.extract()) for table in soup.find_all("table") if table.find("tr")]
    words = printable(soup.get_text(" ", strip=True))
    return [*tables, *([{"type": "paragraph", "runs": [{"text": words}]}] if words else [])]


def _table(table: Any) -> Block:
    rows = table.find_all("tr")
    grid: dict[tuple[int, int], str] = {}
    for y, row in enumerate(rows):
        x = 0
        for cell in row.find_all(["th", "td"], recursive=False):
            while (y, x) in grid:
                x += 1
            # A spanning cell is repeated, so that no value slips into another column.
            for down in range(int(cell.get("rowspan", 1))):
                for across in range(int(cell.get("colspan", 1))):
                    grid[y + down, x + across] = cell.get_text(" ", strip=True)
    width = 1 + max((x for _, x in grid), default=0)
    cells = [[grid.get((y, x), "") for x in range(width)] for y in range(len(rows))]
    heads = len(table.thead.find_all("tr")) if table.thead else int(not rows[0].find("td"))
    headers = [" ".join(row[x] for row in cells[:heads]).strip() for x in range(width)]
    body = cells[heads:]
    block = text_table(headers, body, table.caption.get_text(strip=True) if table.caption else "")
    numeric = [all(_NUMBER.fullmatch(row[x]) for row in body) for x in range(width)]
    return {**block, "numeric": numeric, "full": True}
