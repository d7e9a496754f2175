"""An XML file as a tree of elements that know their lines. No entity is ever expanded."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler

from defusedxml import DefusedXmlException
from defusedxml.expatreader import create_parser

from relcore.errors import InputError, Problem
from relcore.uncertainty.tree_files import MOST_BYTES, decoded

KEY = "uncertainty.fault_tree"
MOST_ELEMENTS = 1_000_000
MOST_DEPTH = 5_000

_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*\?>")


@dataclass(eq=False, slots=True)
class Element:
    tag: str
    attributes: dict[str, str]
    file: str
    line: int
    children: list[Element] = field(default_factory=list, repr=False)
    text: str = ""

    @property
    def name(self) -> str:
        return " ".join(self.attributes.get("name", "").split())

    @property
    def label(self) -> str:
        return next((" ".join(x.text.split()) for x in self.children if x.tag == "label"), "")

    @property
    def body(self) -> list[Element]:
        """The children that carry meaning: all but the label and the free-form attributes."""
        return [child for child in self.children if child.tag not in ("label", "attributes")]

    def problem(self, message: str, remedy: str) -> Problem:
        return Problem(self.file, message, remedy, line=self.line, key=KEY)

    def error(self, message: str, remedy: str) -> InputError:
        return InputError([self.problem(message, remedy)])

    def flag(self) -> bool:
        value = self.attributes.get("value", "").strip()
        if value.lower() not in ("true", "false", "1", "0"):
            raise self.error(f"<{self.tag}> has the value '{value}'.", "Write true or false.")
        return value.lower() in ("true", "1")

    def whole(self, attribute: str) -> int:
        value = self.attributes.get(attribute, "").strip()
        if not value.isdecimal() or len(value) > 9:
            raise self.error(f"<{self.tag}> has {attribute}='{value}'.", "Give a whole number.")
        return int(value)

    def only_child(self) -> Element:
        if len(self.body) != 1:
            what = f"<{self.tag}> '{self.name}'" if self.name else f"<{self.tag}>"
            raise self.error(f"{what} holds {len(self.body)} elements.", "Give it exactly one.")
        return self.body[0]


class _ElementBuilder(ContentHandler):
    def __init__(self, file: str, parser: Any) -> None:
        super().__init__()
        self.parser, self.count = parser, 0
        self.open = [Element("", {}, file, 1)]

    def startElement(self, name: str, attrs: Any) -> None:
        element = Element(name, dict(attrs), self.open[0].file, self.parser.getLineNumber())
        self.count += 1
        if len(self.open) > MOST_DEPTH:
            message = f"Elements are nested more than {MOST_DEPTH:,} deep."
            raise element.error(message, "Define some of the nested formulas as gates.")
        if self.count > MOST_ELEMENTS:
            raise element.error(f"It has over {MOST_ELEMENTS:,} elements.", "Split the model.")
        self.open[-1].children.append(element)
        self.open.append(element)

    def endElement(self, name: str) -> None:
        self.open.pop()

    def characters(self, content: str) -> None:
        element = self.open[-1]
        if element.tag == "label":
            element.text = (element.text + content)[:2000]
        elif content.strip():
            message = f"<{element.tag}> holds the text '{content.strip()[:40]}'."
            raise element.error(message, "Put values in attributes, and notes in a <label>.")


def parse(content: bytes, file: str) -> Element:
    """The file's outer element."""

    def refusal(message: str, remedy: str, line: int | None = None) -> InputError:
        return InputError([Problem(file, message, remedy, line=line, key=KEY)])

    if len(content) > MOST_BYTES:
        raise refusal(f"It is over {MOST_BYTES // 10**6} MB.", "Split the model.")
    try:
        text = decoded(content).lstrip("\ufeff").rstrip("\x1a")
    except UnicodeError:
        raise refusal("It is not text in a known encoding.", "Save it as UTF-8.") from None
    text = _DECLARATION.sub(lambda match: "\n" * match[0].count("\n"), text)
    parser = create_parser(forbid_entities=True, forbid_external=True)
    builder = _ElementBuilder(file, parser)
    parser.setContentHandler(builder)
    try:
        parser.feed(text.encode("utf-8", "replace") or b" ")
        parser.close()
    except DefusedXmlException:
        raise refusal(
            "It declares an entity or refers to an outside file, and neither is ever read.",
            "Remove the DOCTYPE, write the entities out, and bring in other files with <include>.",
            parser.getLineNumber(),
        ) from None
    except SAXParseException as error:
        message = f"It is not well-formed XML: {error.getMessage()}."
        remedy = "Mend it there, or export the tree again as Open-PSA MEF."
        raise refusal(message, remedy, error.getLineNumber()) from None
    return builder.open[0].children[0]


def outer(root: Element) -> Element:
    """The element, if it is one that can hold a whole model."""
    if root.tag not in ("opsa-mef", "open-psa"):
        message = f"Its outer element is <{root.tag}>, not <opsa-mef>."
        raise root.error(message, "Export the tree in the Open-PSA Model Exchange Format.")
    return root
