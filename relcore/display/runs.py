"""Runs: the pieces of a paragraph. A plain string is always text, never markup."""

import re
from collections.abc import Iterable
from typing import Any, TypeAlias

Run: TypeAlias = dict[str, Any]
"""`text`, with any of the flags `strong`, `emph`, `code`, `math` and `quiet`, and an `href`."""

Part: TypeAlias = str | Run

# Neither XML nor a PDF can hold these.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_SCHEME = re.compile(r"^[^/?#]*:")


def printable(text: object) -> str:
    return _UNPRINTABLE.sub("\ufffd", str(text))


def strong(text: str) -> Run:
    """Bold text within a paragraph."""
    return {"text": printable(text), "strong": True}


def math(latex: str) -> Run:
    """A LaTeX formula within a paragraph."""
    return {"text": latex, "math": True}


def link(text: str, target: str) -> Run:
    """A link to a path from the edition's folder, or to a web or mail address.

    Any other kind of address could run a script or reach a file share, so it stays plain text.
    """
    run = {"text": printable(text)}
    address = "".join(target.split())
    outside = _SCHEME.match(address) or address.startswith(("/", "\\"))
    if address and (not outside or address.lower().startswith(("http://", "https://", "mailto:"))):
        run["href"] = printable(target.strip())
    return run


def as_runs(parts: Part | Iterable[Part]) -> list[Run]:
    if isinstance(parts, str | dict):
        parts = [parts]
    return [part if isinstance(part, dict) else {"text": printable(part)} for part in parts]


def plain_text(runs: Iterable[Run]) -> str:
    return "".join(run["text"] for run in runs)
