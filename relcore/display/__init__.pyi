from .findings import closing, keep, opening, worked
from .outputs import bullets, code, equation, figure, heading, note, table, text, title
from .runs import link, math, strong

__all__ = [
    "bullets",
    "closing",
    "code",
    "equation",
    "figure",
    "heading",
    "keep",
    "link",
    "math",
    "note",
    "opening",
    "strong",
    "table",
    "text",
    "title",
    "worked",
]
