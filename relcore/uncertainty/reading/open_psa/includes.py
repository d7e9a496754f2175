"""A model's files as elements, with each <include> replaced by what its file holds."""

from __future__ import annotations

from collections.abc import Callable

from relcore.uncertainty.reading.open_psa.document import Element, outer, parse
from relcore.uncertainty.tree_files import MOST_INCLUDES, TreeFile

_ROOTS = ("opsa-mef", "open-psa")
_WHOLE = ("", "xpointer(/opsa-mef/*)")


def read_model(file: TreeFile, read: Callable[[TreeFile], bytes | None]) -> Element | None:
    """The file's <opsa-mef> element; None if `read` has refused a file. Raises InputError."""
    opened = 0

    def whole(file: TreeFile, within: tuple[TreeFile, ...]) -> Element | None:
        nonlocal opened
        if (content := read(file)) is None:
            return None
        root, within, opened = parse(content, file.written), (*within, file), opened + 1
        waiting = [root]
        for element in waiting:
            children: list[Element] = []
            for child in element.children:
                if child.tag not in ("include", "xi:include"):
                    children.append(child)
                    waiting.append(child)
                elif (inner := whole(_target(child, within, opened), within)) is None:
                    return None
                else:
                    children += inner.body if inner.tag in _ROOTS else [inner]
            element.children = children
        return root

    root = whole(file, ())
    return root and outer(root)


def _target(include: Element, within: tuple[TreeFile, ...], opened: int) -> TreeFile:
    given = {key: value for key, value in include.attributes.items() if not key.startswith("xml")}
    name = given.pop("file" if include.tag == "include" else "href", "").strip()
    if given.pop("xpointer", "") not in _WHOLE or given or include.children or not name:
        message = f"Only an <{include.tag}> of one whole file is supported."
        raise include.error(message, 'Write <include file="name.xml"/>.')
    if opened > MOST_INCLUDES:
        raise include.error(f"There are over {MOST_INCLUDES} includes.", "Merge some files.")
    if (file := within[-1].includes.get(name)) is None:
        message = f"The include '{name}' is outside the assessment's folder, or is included twice."
        raise include.error(message, "Include it once, from the parameter file's folder or below.")
    if any(file.path.resolve() == each.path.resolve() for each in within):
        raise include.error(f"'{name}' comes to include itself.", "Remove one of the includes.")
    return file
