"""Markdown as blocks. Raw HTML stays text, and so does an image that names a file."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.dollarmath import dollarmath_plugin

from relcore.display.blocks import Block, text_table
from relcore.display.runs import Run, link, plain_text, printable


def markdown_blocks(
    text: str, *, maths: bool = True, picture: Callable[[str, str], Block | None] | None = None
) -> list[Block]:
    """Without `maths`, a dollar sign is only ever money.

    `picture` gives the figure for an image's address and words, where it can.
    """
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    if maths:
        parser.use(dollarmath_plugin, allow_space=False, allow_digits=False, double_inline=True)
    tree = SyntaxTreeNode(parser.parse(printable(text)))
    blocks: list[Block] = []
    for node in tree.children:
        figures = []
        for image in [each for each in node.walk() if each.type == "image"]:
            if (
                picture
                and image.parent
                and (figure := picture(str(image.attrs["src"]), image.content))
            ):
                figures.append(figure)
                image.parent.children.remove(image)
        blocks += [b for b in _blocks(node) if "runs" not in b or plain_text(b["runs"]).strip()]
        blocks += figures
    return blocks


def _blocks(node: SyntaxTreeNode) -> Iterator[Block]:
    match node.type:
        case "heading" if node.tag == "h1":
            yield {"type": "title", "text": plain_text(_runs(node)), "subtitle": ""}
        case "heading":
            level = min(int(node.tag[1]), 4)
            yield {"type": "heading", "text": plain_text(_runs(node)), "level": level, "anchor": ""}
        case "paragraph":
            yield {"type": "paragraph", "runs": list(_runs(node))}
        case "blockquote":
            yield {"type": "note", "kind": "note", "runs": list(_runs(node))}
        case "bullet_list" | "ordered_list":
            depths, items = zip(*_items(node, 0), strict=True)
            ordered = node.type == "ordered_list"
            yield {"type": "list", "items": list(items), "depths": list(depths), "ordered": ordered}
        case "fence" | "code_block":
            yield {"type": "code", "text": node.content.rstrip()}
        case "math_block" | "math_block_label":
            yield {"type": "equation", "latex": node.content.strip(), "caption": "", "anchor": ""}
        case "table":
            rows = [row for section in node.children for row in section.children]
            cells = [[plain_text(_runs(cell)) for cell in row.children] for row in rows]
            right = ["right" in str(cell.attrs.get("style")) for cell in rows[0].children]
            yield {**text_table(cells[0], cells[1:]), "numeric": right, "full": True}


def _items(node: SyntaxTreeNode, depth: int) -> Iterator[tuple[int, list[Run]]]:
    for item in node.children:
        inner = [child for child in item.children if child.type.endswith("_list")]
        yield depth, [run for child in item.children if child not in inner for run in _runs(child)]
        for child in inner:
            yield from _items(child, depth + 1)


def _runs(node: SyntaxTreeNode) -> Iterator[Run]:
    inner = (run for child in node.children for run in _runs(child))
    if node.type in ("paragraph", "list_item") and node.previous_sibling:
        yield {"text": " "}
    match node.type:
        case "softbreak" | "hardbreak":
            yield {"text": " "}
        case "code_inline" | "fence" | "code_block":
            yield {"text": node.content, "code": True}
        case "math_inline" | "math_inline_double" | "math_block":
            yield {"text": node.content, "math": True}
        case "strong" | "em":
            yield from ({**run, "emph" if node.type == "em" else "strong": True} for run in inner)
        case "link":
            yield from ({**run, **link(run["text"], str(node.attrs["href"]))} for run in inner)
        case "image":
            yield {"text": f"![{node.content}]({node.attrs['src']})"}
        case "text":
            yield {"text": node.content}
        case _:
            yield from inner
