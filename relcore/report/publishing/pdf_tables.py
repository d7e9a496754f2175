"""Tables cut and fitted to the PDF's page. Typst's own measuring takes several times as long."""

from __future__ import annotations

import re
from functools import cache
from itertools import pairwise

from relcore.display.blocks import PAGE_ROWS, Block
from relcore.shipped import shipped

LONG_TABLE_ROWS = 15
# In ems of a table's text, to match _build_config/blocks.typ.
_PAGE_WIDTH = 59.0
_PADDING = 1.05
_NEVER_WRAPPED = 8.5
_LONG_WORD = re.compile(r"[^\s\u200b]{24,}")
_PIECE = re.compile(r"[^._/-]{0,15}.")
_BREAKS = re.compile("[ \u200b]")


def breakable(text: str) -> str:
    """A hash or a path has no place to break, and would run off the page."""
    return _LONG_WORD.sub(lambda word: "\u200b".join(_PIECE.findall(word[0])), text)


def fitted(table: Block) -> Block:
    """The table with `widths` (shares of the page) and `scale` (of its text, if too wide)."""
    cut = len(table["rows"]) > PAGE_ROWS and not table.get("full")
    rows = [list(map(breakable, row)) for row in table["rows"][: LONG_TABLE_ROWS if cut else None]]
    headers = list(map(breakable, table["headers"]))
    least, most = [], []
    # Text would otherwise run into the right-aligned number before it.
    flags = [False, *table["numeric"]]
    indents = [0.8 * (before and not numeric) for before, numeric in pairwise(flags)]
    for header, numeric, indent, *cells in zip(headers, flags[1:], indents, *rows, strict=True):
        whole = max(map(_width, cells), default=0)
        pieces = _BREAKS.split(" ".join([header, *cells]))
        unbroken = whole if numeric or whole < _NEVER_WRAPPED else 0
        least.append(indent + max(unbroken, *map(_width, set(pieces))))
        most.append(max(least[-1], indent + min(whole, _PAGE_WIDTH), 0.55 * _width(header)))
    # Each column gets what its longest word needs; the rest goes to those that would wrap.
    spare = min(max((_PAGE_WIDTH - sum(least)) / max(sum(most) - sum(least), 0.1), 0), 1)
    return {
        **{key: value for key, value in table.items() if key != "order"},
        "headers": headers,
        "rows": rows,
        "indents": indents,
        "all_rows": f"{len(table['rows']):,}" if cut else table.get("all_rows", ""),
        "widths": [low + spare * (high - low) for low, high in zip(least, most, strict=True)],
        "scale": min(1, _PAGE_WIDTH / sum(least)),
    }


def _width(text: str) -> float:
    advances = _advances()
    return _PADDING + sum(advances.get(character, 1.0) for character in text)


@cache
def _advances() -> dict[str, float]:
    """Each character's width in ems, in the wider of our two weights."""
    from fontTools.ttLib import TTFont

    with TTFont(shipped("book/fonts/IBMPlexSans-SemiBold.ttf"), lazy=True) as font:
        em, metrics = font["head"].unitsPerEm, font["hmtx"]
        return {chr(code): metrics[glyph][0] / em for code, glyph in font.getBestCmap().items()}
