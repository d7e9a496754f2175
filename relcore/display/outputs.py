"""What a chapter shows. Each output carries its HTML for Jupyter, and its block for the report."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal

from relcore.display import blocks, html
from relcore.display.blocks import MIME, Block
from relcore.display.runs import Part, as_runs, plain_text, printable
from relcore.results import Column, Kind, ResultTable

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_IDENTIFIER = re.compile(r"(^|[ _])(year|fy|id|no|part|serial|lot|tail|code)\.?$", re.IGNORECASE)


def _publish(bundle: dict[str, Any]) -> None:
    from IPython.display import display

    display(bundle, raw=True)


def emit(block: Block, plain: str) -> None:
    _publish({MIME: block, "text/html": html.render(block), "text/plain": plain})


def title(text: str, *, subtitle: str = "") -> None:
    """The chapter's title."""
    block = {"type": "title", "text": printable(text), "subtitle": printable(subtitle)}
    emit(block, block["text"])


def heading(text: str, level: int = 2, *, anchor: str = "") -> None:
    """A heading of level 2 to 4. A link reaches it as `<chapter>.html#<anchor>`."""
    words = printable(text)
    emit(
        {"type": "heading", "text": words, "level": min(max(level, 2), 4), "anchor": anchor}, words
    )


def text(*parts: Part, small: bool = False) -> None:
    """A paragraph of strings, shown as typed, and of `strong`, `math` and `link` parts."""
    runs = as_runs(parts)
    if plain_text(runs):
        emit({"type": "paragraph", "runs": runs, "small": small}, plain_text(runs))


def bullets(items: Iterable[Part | Sequence[Part]], *, ordered: bool = False) -> None:
    """A list; each item is a part, or several."""
    block = blocks.list_block(items, ordered=ordered)
    if block["items"]:
        emit(block, "\n".join(f"- {plain_text(line)}" for line in block["items"]))


def note(*parts: Part, kind: Literal["note", "finding", "caution"] = "note") -> None:
    """A paragraph set apart."""
    runs = as_runs(parts)
    if plain_text(runs):
        emit({"type": "note", "runs": runs, "kind": kind}, plain_text(runs))


def code(text: str) -> None:
    """A command, or other text whose spacing matters."""
    emit({"type": "code", "text": printable(text)}, printable(text))


def equation(latex: str, caption: str = "", *, anchor: str = "") -> None:
    """A numbered LaTeX formula."""
    block = {"type": "equation", "latex": latex, "caption": printable(caption), "anchor": anchor}
    emit(block, latex)


def figure(figure: Figure, caption: str, *, alt: str = "") -> None:
    """A numbered Matplotlib figure. `alt` describes it to those who cannot see it."""
    from relcore.display.svg import to_svg

    block = {"type": "figure", "caption": printable(caption), "alt": printable(alt or caption)}
    _publish({MIME: block, "image/svg+xml": to_svg(figure), "text/plain": block["alt"]})
    # Jupyter shows one form of each output, so there the caption needs one of its own.
    line = f"<p><i>{html.caption(block)}</i></p>"
    _publish({MIME: {"type": "caption"}, "text/html": line, "text/plain": block["caption"]})


def table(
    table: ResultTable | pd.DataFrame,
    caption: str = "",
    *,
    columns: Sequence[str] | None = None,
    rows: int | None = None,
    source: str = "",
    full: bool = False,
    total: bool = False,
) -> None:
    """A numbered table: a result's, or any data frame.

    `rows` keeps only the first rows. `source` names the method's CSV table to offer for download.
    A long table is paged in the book and cut short in the PDF, unless `full`.
    `total` sets the last row apart.
    """
    if not isinstance(table, ResultTable):
        table = _described(table)
    names = list(table.frame.columns if columns is None else columns)
    block = blocks.result_table(table, caption or table.title, names, rows)
    emit({**block, "source": source, "full": full, "total": total}, block["caption"])


def _described(frame: pd.DataFrame) -> ResultTable:
    frame = frame.reset_index(drop=all(name is None for name in frame.index.names))
    return ResultTable("", frame, {name: Column(str(name), _kind(frame[name])) for name in frame})


def _kind(column: pd.Series) -> Kind:
    """A year or an identifier is a whole number too, but takes no thousands mark."""
    kinds: dict[str, Kind] = {"i": "count", "u": "count", "f": "number", "b": "flag", "M": "date"}
    kind, known = kinds.get(column.dtype.kind, "text"), column.dropna()
    whole = kind in ("count", "number") and len(known) and (known % 1 == 0).all()
    if whole and (_IDENTIFIER.search(str(column.name)) or known.between(1900, 2200).all()):
        return "year"
    return kind
