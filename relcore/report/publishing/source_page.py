"""The appendix that shows the source of each function that computes a headline."""

from __future__ import annotations

import ast
import inspect
import textwrap
from collections.abc import Iterator
from pkgutil import resolve_name
from typing import Any

from relcore.display import numbers as n
from relcore.display.blocks import Block
from relcore.display.runs import as_runs, link
from relcore.editions.edition import Edition
from relcore.editions.software import SOURCE


def source_blocks(edition: Edition) -> list[Block]:
    computes: dict[str, list[str]] = {}
    for result in edition.results.values():
        for headline in result.headlines:
            if headline.code.startswith("relcore."):
                computes.setdefault(headline.code, []).append(f"“{headline.label}”")
    opening = (
        "Each function that computes a headline stands here as it ran, with what it calls in its"
        " own file. ",
        link(SOURCE, SOURCE),
        " holds the whole of the software.",
    )
    blocks: list[Block] = [{"type": "paragraph", "runs": as_runs(opening)}]
    for name, labels in computes.items():
        found = resolve_name(name)
        found = inspect.unwrap(getattr(found, "fget", None) or getattr(found, "func", found))
        file, line = found.__module__.replace(".", "/"), inspect.getsourcelines(found)[1]
        where = f"It gives {n.listing(labels, most=len(labels))}. From {file}.py, line {line}."
        blocks += [
            {"type": "heading", "level": 2, "text": found.__qualname__, "anchor": name},
            {"type": "paragraph", "runs": as_runs(where)},
            {"type": "source", "text": "\n\n".join(_with_helpers(found, set())), "open": True},
        ]
    return blocks


def _with_helpers(function: Any, seen: set[Any]) -> Iterator[str]:
    seen.add(function)
    source = textwrap.dedent(inspect.getsource(function))
    yield source
    module = vars(inspect.getmodule(function))
    for node in ast.walk(ast.parse(source)):
        called = module.get(node.id) if isinstance(node, ast.Name) else None
        if inspect.isfunction(called) and called.__globals__ is module and called not in seen:
            yield from _with_helpers(called, seen)
