"""The report as numbered blocks, read from the executed notebooks. The book and the PDF set it."""

from __future__ import annotations

import json
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from string import ascii_uppercase

from relcore.display.blocks import Block
from relcore.inputs.files import as_utf8
from relcore.parameter_file.report_settings import ReportSettings
from relcore.parameter_file.settings import Assessment
from relcore.report.chapters.contents import Chapter, chapters_of
from relcore.report.publishing.cell_outputs import cell_blocks
from relcore.report.publishing.markdown import markdown_blocks
from relcore.shipped import shipped

FIXED_PAGES = ("how-to-read", "method-notes", "glossary")


@dataclass(frozen=True)
class Page:
    name: str
    number: str
    """A chapter's number or an appendix's letter; empty for the summary."""
    title: str
    subtitle: str
    blocks: list[Block]
    """As in `display.blocks`, with the analyst's `commentary` and `source` blocks of code.

    Code is folded in the book and left out of the PDF, unless it is `open`.
    """
    notebook: str = ""


def read_pages(folder: Path, assessment: Assessment) -> list[Page]:
    pages = []
    for number, chapter in enumerate(chapters_of(assessment)):
        blocks = _notebook_blocks(folder / chapter.notebook)
        _add_commentary(blocks, _commentary(assessment.report, chapter.name))
        for block in blocks:
            _link_source(block, chapter, folder)
        pages.append(
            _page(chapter.page, str(number or ""), chapter.title, blocks, chapter.notebook)
        )
    fixed = [name for name in FIXED_PAGES if name not in assessment.report.chapters]
    for letter, name in zip(ascii_uppercase, fixed, strict=False):
        text = (shipped("book") / f"{name}.md").read_text(encoding="utf-8")
        pages.append(_page(name, letter, name, markdown_blocks(text)))
    return pages


def _notebook_blocks(path: Path) -> list[Block]:
    blocks: list[Block] = []
    code: list[str] = []
    for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
        shown = cell_blocks(cell)[0]
        if cell["cell_type"] == "markdown":
            blocks += shown
        elif "worked" in cell["metadata"].get("tags", ()):
            blocks += [{"type": "source", "text": "\n\n".join(code)}] * bool(code)
            blocks += [
                {"type": "source", "text": cell["source"], "open": True, "worked": True},
                *shown,
            ]
            code = []
        else:
            code.append(cell["source"])
            # Code follows what it showed; cells that show nothing go with the next that does.
            if shown:
                blocks += [*shown, {"type": "source", "text": "\n\n".join(code)}]
                code = []
    return blocks + [{"type": "source", "text": "\n\n".join(code)}] * bool(code)


def _commentary(report: ReportSettings, chapter: str) -> list[Block]:
    texts = [report.commentary.get(chapter, "")]
    if file := report.commentary_files.get(chapter):
        texts.append(as_utf8(file.path.read_bytes())[0].decode())
    blocks = markdown_blocks("\n\n".join(texts), maths=False)
    return [
        {"type": "paragraph", "runs": [{"text": block["text"], "strong": True}]}
        if block["type"] in ("title", "heading")
        else block
        for block in blocks
    ]


def _add_commentary(blocks: list[Block], commentary: list[Block]) -> None:
    """It follows the chapter's opening and any decisions, which must not leave the first screen."""
    if commentary:
        headings = (
            at
            for at, block in enumerate(blocks)
            if block["type"] == "heading" and block.get("anchor") != "decisions"
        )
        blocks.insert(next(headings, len(blocks)), {"type": "commentary", "blocks": commentary})


def _link_source(block: Block, chapter: Chapter, folder: Path) -> None:
    path = f"results/{chapter.name}/{block.get('source')}.csv"
    if block["type"] == "table" and block.get("source") and (folder / path).is_file():
        block["href"] = path


def _page(name: str, number: str, title: str, blocks: list[Block], notebook: str = "") -> Page:
    titles = [block for block in blocks if block["type"] == "title"]
    own = titles[0] if titles else {"text": title, "subtitle": ""}
    body = [block for block in blocks if block is not own]
    seen: Counter[str] = Counter()
    level = 1
    for block in body:
        if block["type"] in ("title", "heading"):
            # No level is skipped, which would confuse a screen reader and Sphinx alike.
            level = min(block.get("level", 2), level + 1)
            block.update(type="heading", level=level, anchor=block.get("anchor", ""))
        elif block["type"] in ("figure", "table", "equation"):
            seen[block["type"]] += 1
            block["label"] = f"{block['type'].capitalize()} {number or 'S'}.{seen[block['type']]}"
            if block.get("source") and not seen[f"table-{block['source']}"]:
                block["anchor"] = f"table-{block['source']}"
                seen[block["anchor"]] += 1
    return Page(name, number, own["text"].strip() or title, own["subtitle"], body, notebook)
