"""Assemble the book with Jupyter Book. No other module knows of it, or of Sphinx."""

from __future__ import annotations

import contextlib
import io
import os
import re
import shutil
from dataclasses import asdict
from html import escape
from pathlib import Path
from string import ascii_uppercase

import yaml

from relcore.disk import scratch_folder
from relcore.display import html
from relcore.display.blocks import Block
from relcore.editions.edition import Edition
from relcore.errors import AnalysisError
from relcore.report.chapters.contents import LOOK_UP, SOURCE, page_name
from relcore.report.identity import identity
from relcore.report.publishing.document import Page, read_pages
from relcore.report.publishing.items import write_script
from relcore.report.publishing.source_page import source_blocks
from relcore.shipped import shipped

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
_COPIED = {
    "book/static": "_static",
    "book/fonts": "_static/fonts",
    "_build_config/pages": "_templates",
}
_TEXT = (".html", ".js", ".css", ".txt")
_UNUSED = (".buildinfo", "objects.inv", "_sources", "_static/locales", "_static/images", "**/*.map")


def write_book(folder: Path, *, draft: bool) -> None:
    """Write index.html, the other pages and all that they load into the edition's folder."""
    edition = Edition(folder)
    assessment, front = edition.assessment, identity(edition, draft=draft)
    pages = read_pages(folder, assessment)
    look_up = page_name(assessment, LOOK_UP)
    pages[1:1] = [Page(look_up, "", "Look up an item", "", [{"type": "look-up"}])]
    letter = ascii_uppercase[sum(page.number.isalpha() for page in pages)]
    title = "The source of each headline"
    pages.append(Page(page_name(assessment, SOURCE), letter, title, "", source_blocks(edition)))
    for page in pages:
        if page.notebook:  # From file://, a browser shows a notebook as text and will not save it.
            write_script(
                folder, f"notebook-{page.name}", (folder / page.notebook).read_text("utf-8")
            )
    with scratch_folder(folder) as scratch:
        source, built = Path(scratch, "source"), Path(scratch, "html")
        _write_source(source, pages, folder)
        context = {**asdict(front), "look_up": look_up}
        context["notebooks"] = {page.name: page.notebook for page in pages if page.notebook}
        if assessment.report.logo:
            shutil.copyfile(assessment.report.logo.path, source / "_static" / front.logo_file)
            context["logo_file"] = f"_static/{front.logo_file}"
        _run_jupyter_book(source, built, context)
        _copy_out(built, folder)


def _copy_out(built: Path, folder: Path) -> None:
    """Copied, since a file that a scanner holds cannot be moved; and with LF on every system."""
    unused = {path for pattern in _UNUSED for path in built.glob(pattern)}
    for path in built.rglob("*"):
        if path.is_file() and unused.isdisjoint((path, *path.parents)):
            data, target = path.read_bytes(), folder / path.relative_to(built)
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(data.replace(b"\r\n", b"\n") if path.suffix in _TEXT else data)


def _write_source(source: Path, pages: list[Page], folder: Path) -> None:
    for ours, theirs in _COPIED.items():
        (source / theirs).mkdir(parents=True)
        for file in shipped(ours).iterdir():
            shutil.copyfile(file, source / theirs / file.name)
    # One file, since Jupyter Book would load several in the order that the disk lists them.
    scripts = [file.read_bytes() for file in sorted(shipped("book/scripts").glob("*.js"))]
    (source / "_static/report.js").write_bytes(b"\n".join(scripts))
    for page in pages:
        (source / f"{page.name}.md").write_text(
            _page_source(page, source, folder), encoding="utf-8"
        )
    parts: list[dict[str, object]] = [
        {
            "caption": caption,
            "chapters": [{"file": f"{p.name}.md"} for p in pages if belongs(p.number)],
        }
        for caption, belongs in (("Chapters", str.isdigit), ("Appendices", str.isalpha))
    ]
    parts.insert(0, {"chapters": [{"file": f"{pages[1].name}.md"}]})
    contents = {"format": "jb-book", "root": "index", "parts": parts}
    (source / "_toc.yml").write_text(yaml.safe_dump(contents), encoding="utf-8")


def _page_source(page: Page, source: Path, folder: Path) -> str:
    """Only headings pass through Markdown, to make Sphinx's sections. The rest is finished HTML."""
    title = f"{page.number}\u2002{page.title}" if page.number else page.title
    sections = [(f"# {_literal(title)}", [html.subtitle({"subtitle": page.subtitle})])]
    code = [block for block in page.blocks if block["type"] == "source"]
    anchors = {id(block): "code" for block in code[:1]}
    if all(block.get("anchor") != "worked" for block in page.blocks):
        anchors |= {id(block): "worked" for block in [b for b in code if b.get("worked")][:1]}
    for block in page.blocks:
        if block["type"] == "heading":
            heading = f"{'#' * block['level']} {_literal(block['text'])}"
            sections.append((heading, [_anchor(block)]))
        elif block["type"] == "source":
            sections[-1][1].append(_code(block, anchors.get(id(block), "")))
        else:
            sections[-1][1].append(_block_html(block, page, folder))
    lines = []
    for number, (heading, pieces) in enumerate(sections):
        part = source / f"{page.name}.{number}.part"
        part.write_text("\n".join(pieces) + "\n", encoding="utf-8")
        lines.append(f"{heading}\n\n```{{raw}} html\n:file: {part.name}\n:encoding: utf-8\n```\n")
    return "\n".join(lines)


def _literal(text: str) -> str:
    # The theme and the search write headings unescaped; an invisible joiner keeps "<" from opening
    # a tag there.
    line = " ".join(text.splitlines()).replace("<", "<\u2060")
    return _PUNCTUATION.sub(lambda found: "\\" + found[0], line) or "–"


def _anchor(heading: Block) -> str:
    from docutils.nodes import make_id

    anchor = heading["anchor"]
    needed = anchor and anchor != make_id(heading["text"])
    return f'<span class="rc-anchor" id="{escape(anchor)}"></span>' if needed else ""


def _block_html(block: Block, page: Page, folder: Path) -> str:
    if block["type"] == "look-up":
        return '<div id="rc-look-up"><noscript>This page needs JavaScript.</noscript></div>'
    if block["type"] == "commentary":
        inner = "".join(map(html.render, block["blocks"]))
        return (
            f'<div class="rc-commentary"><p class="rc-group">Analyst’s commentary</p>{inner}</div>'
        )
    if block["type"] == "figure":
        src = f"figures/{page.name}-{block['label'].rpartition('.')[2]}.{block['format']}"
        (folder / "figures").mkdir(exist_ok=True)
        (folder / src).write_bytes(block["image"])
        block = {**block, "src": src}
    return html.render(block)


def _code(block: Block, name: str) -> str:
    from pygments import highlight
    from pygments.formatters import HtmlFormatter
    from pygments.lexers import PythonLexer

    anchor = f' id="{name}"' if name else ""
    coloured = highlight(block["text"], PythonLexer(), HtmlFormatter())
    if block.get("open"):
        return f'<div class="rc-listing"{anchor}>{coloured}</div>'
    return f'<details class="rc-source"{anchor}><summary>Code</summary>{coloured}</details>'


def _run_jupyter_book(source: Path, built: Path, context: dict[str, object]) -> None:
    from jupyter_book.sphinx import build_sphinx

    os.environ["SOURCE_DATE_EPOCH"] = "0"
    said = io.StringIO()
    with contextlib.redirect_stderr(said), contextlib.redirect_stdout(said):
        status = build_sphinx(
            source,
            built,
            noconfig=True,
            path_config=shipped("_build_config/_config.yml"),
            confoverrides={
                "external_toc_path": str(source / "_toc.yml"),
                "latex_individualpages": False,
                "html_context": {**context, "default_mode": "auto"},
            },
            doctreedir=built.parent / "doctrees",
            quiet=True,
        )
    if isinstance(status, OSError | KeyboardInterrupt):
        raise status
    # Sphinx drops a section that it cannot read, and says so only in its log.
    if status or re.search("ERROR|CRITICAL", said.getvalue()):
        raise AnalysisError(f"Jupyter Book could not assemble the report:\n{said.getvalue()}")
