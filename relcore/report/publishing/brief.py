"""The summary's blocks as the director's brief, in ever shorter forms until one fits its pages."""

from __future__ import annotations

from collections.abc import Iterator

from relcore.display.blocks import Block

MOST_PAGES = 4


def brief_forms(summary: list[Block]) -> Iterator[tuple[float, list[Block]]]:
    """A size of type in points, and the blocks. Nothing is cut until smaller type has failed."""
    blocks = [{**block, **block.get("brief", {})} for block in summary]
    blocks = [block for block in blocks if block["type"] not in ("equation", "code")]
    yield from ((size, blocks) for size in (9.6, 8.8, 8.2))
    blocks = [_without_findings(block) for block in blocks if block["type"] != "commentary"]
    yield 8.2, blocks
    for most in (12, 6, 3):
        yield 8.2, [_cut(block, most) for block in blocks]
    yield 8.2, [_cut(block, 3) for block in blocks if block["type"] != "figure"][:12]


def _without_findings(block: Block) -> Block:
    if block["type"] != "headlines":
        return block
    return {**block, "groups": [{**group, "finding": ""} for group in block["groups"]]}


def _cut(block: Block, most: int) -> Block:
    if block["type"] == "list" and (more := len(block["items"]) - most) > 1:
        rest = [{"text": f"And {more:,} more, in the full report’s summary.", "strong": True}]
        items = [*block["items"][:most], rest]
        return {**block, "items": items, "depths": [*block["depths"][:most], 0]}
    if block["type"] == "table" and len(block["rows"]) > most and not block.get("total"):
        return {**block, "rows": block["rows"][:most], "all_rows": f"{len(block['rows']):,}"}
    return block
