"""Set the PDFs with Typst. Text reaches the layout as JSON strings, so is never markup."""

from __future__ import annotations

import datetime as dt
import json
import re
import shutil
from dataclasses import asdict
from pathlib import Path
from typing import Any

import typst

from relcore.disk import scratch_folder
from relcore.display.blocks import Block
from relcore.display.formulas import formula_tree
from relcore.editions.edition import Edition
from relcore.errors import AnalysisError
from relcore.report.identity import identity
from relcore.report.publishing.brief import MOST_PAGES, brief_forms
from relcore.report.publishing.document import read_pages
from relcore.report.publishing.fonts import bundled_fonts, lacking
from relcore.report.publishing.pdf_tables import breakable, fitted
from relcore.shipped import shipped

_PAGE = re.compile(rb"/Type\s*/Page\b")


def write_pdf(folder: Path, *, draft: bool) -> list[str]:
    """Write the edition's report.pdf and brief.pdf. Returns warnings."""
    edition = Edition(folder)
    assessment, front = edition.assessment, identity(edition, draft=draft)
    day = max(assessment.date or dt.date.min, dt.date(1970, 1, 1))
    with scratch_folder(folder) as name:
        scratch = Path(name)
        setter, pages = _Setter(scratch), read_pages(folder, assessment)

        def give(name: str, value: Any) -> set[str]:
            text = json.dumps(value, ensure_ascii=False)
            (scratch / f"{name}.json").write_text(text, encoding="utf-8")
            return set(text)

        def compiled(name: str) -> bytes:
            try:
                return typst.compile(
                    str(scratch / f"{name}.typ"),
                    root=str(scratch),
                    font_paths=fonts,
                    timestamp=dt.datetime.combine(day, dt.time(), dt.UTC),
                )
            except typst.TypstError as error:
                raise AnalysisError(f"Typst could not set the PDF: {error.diagnostic}") from None

        report = {**asdict(front), "paper": assessment.report.paper}
        used = give("report", {**report, "program": breakable(front.program)})
        used |= give("pages", [{**vars(p), "blocks": setter.blocks(p.blocks)} for p in pages])
        for layout in shipped("_build_config").glob("*.typ"):
            shutil.copyfile(layout, scratch / layout.name)
        if assessment.report.logo:
            shutil.copyfile(assessment.report.logo.path, scratch / front.logo_file)
        fonts, borrowed, missing = _fonts(used | setter.figure_characters, scratch)
        (folder / "report.pdf").write_bytes(compiled("report"))
        for size, blocks in brief_forms(pages[0].blocks):
            subtitle = pages[0].subtitle.rstrip(".")
            give("brief", {"size": size, "subtitle": subtitle, "blocks": setter.blocks(blocks)})
            if len(_PAGE.findall(brief := compiled("brief"))) <= MOST_PAGES:
                break
        (folder / "brief.pdf").write_bytes(brief)
    if not missing:
        text = f"The PDF has this machine's fonts for {''.join(sorted(borrowed))[:8]}"
        return [f"{text}, so another machine may set it differently."] if borrowed else []
    shown = ", ".join(f"{c} (U+{ord(c):04X})" for c in sorted(missing)[:8])
    return [
        f"No font on this machine has {shown}, so the PDF shows a box there. "
        "Install one that does, such as Noto Sans, and build into another folder."
    ]


def _fonts(characters: set[str], scratch: Path) -> tuple[typst.Fonts, set[str], set[str]]:
    """The machine's own fonts would make the PDF differ between machines, so are a last resort."""
    folder = scratch / "fonts"
    folder.mkdir()
    for font in bundled_fonts():
        shutil.copyfile(font, folder / font.name)
    missing = lacking(characters, ((font, 0) for font in bundled_fonts()))
    fonts = typst.Fonts(include_system_fonts=bool(missing), font_paths=[str(folder)])
    faces = ((Path(font.path), font.index) for font in fonts.fonts() if font.path)
    return fonts, missing, lacking(missing, faces)


class _Setter:
    """Turns blocks into what the layout reads, writing their images beside it."""

    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch
        self._images = 0
        self.figure_characters: set[str] = set()

    def blocks(self, blocks: list[Block]) -> list[Block]:
        return [
            self._block({**block, "type": "code"} if block.get("open") else dict(block))
            for block in blocks
            if block["type"] != "source" or block.get("open")
        ]

    def _block(self, block: Block) -> Block:
        if block["type"] != "code":  # A command must work when it is copied from the page.
            block |= {key: breakable(block[key]) for key in ("text", "caption") if key in block}
        match block["type"]:
            case "commentary":
                block["blocks"] = self.blocks(block["blocks"])
            case "paragraph" | "note":
                block["runs"] = self._runs(block["runs"])
            case "list":
                block["items"] = [self._runs(item) for item in block["items"]]
            case "equation":
                block["formula"] = formula_tree(block["latex"], display=True)
            case "figure":
                if b"<text" in block["image"] and block["format"] == "svg":
                    self.figure_characters |= set(block["image"].decode())
                block["image"] = self._image(block["image"], block["format"])
            case "table":
                block = fitted(block)
        return block

    def _runs(self, runs: list[dict[str, Any]]) -> list[dict[str, Any]]:
        return [
            {**run, "formula": formula_tree(run["text"])}
            if run.get("math")
            else {**run, "text": breakable(run["text"])}
            for run in runs
        ]

    def _image(self, content: bytes, suffix: str) -> str:
        self._images += 1
        name = f"image-{self._images}.{suffix}"
        (self._scratch / name).write_bytes(content)
        return name
