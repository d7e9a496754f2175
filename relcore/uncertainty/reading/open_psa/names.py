"""Every definition in a model's files, and the format's rules for finding one by its name."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from relcore.errors import Problem
from relcore.inputs.spelling import did_you_mean, quote
from relcore.uncertainty.reading.open_psa.document import Element
from relcore.uncertainty.reading.open_psa.grammar import EVENT_TREE_LAYER

MOST_HINTS = 20


@dataclass(frozen=True, eq=False)
class Definition:
    kind: str
    """gate, basic-event, house-event, parameter, CCF-group, or member (of such a group)."""
    name: str
    """As the report shows it: the full path if it is private."""
    scope: str
    """The path of its container, such as "Tree.Component."."""
    element: Element


class Names:
    """Events share one set of names, and parameters have another."""

    def __init__(self, roots: Iterable[Element]) -> None:
        self.definitions: list[Definition] = []
        self.event_tree_layer: list[Element] = []
        self.problems: list[Problem] = []
        self._public: dict[tuple[bool, str], Definition] = {}
        self._by_path: dict[tuple[bool, str], Definition] = {}
        self._hints = 0
        waiting = [(root, "", False) for root in reversed(list(roots))]
        while waiting:
            element, scope, private = waiting.pop()
            private = {"private": True, "public": False}.get(
                element.attributes.get("role", ""), private
            )
            kind = element.tag.removeprefix("define-")
            if element.tag in EVENT_TREE_LAYER:
                self.event_tree_layer.append(element)
                continue
            if kind in ("opsa-mef", "open-psa", "model-data", "fault-tree", "component"):
                inner = f"{scope}{element.name}." if kind != element.tag else scope
                waiting += [(child, inner, private) for child in reversed(element.body)]
                continue
            self._define(kind, element, scope, private)
            for members in (x for x in element.body if x.tag == "members"):
                for member in members.body:
                    self._define("member", member, scope, private)

    def of_kind(self, kind: str) -> list[Definition]:
        return [definition for definition in self.definitions if definition.kind == kind]

    def _define(self, kind: str, element: Element, scope: str, private: bool) -> None:
        path = scope + element.name
        definition = Definition(kind, path if private else element.name, scope, element)
        if kind == "CCF-group":
            self.definitions.append(definition)
            return
        space = kind == "parameter"
        earlier = self._by_path.get((space, path)) or self._public.get((space, definition.name))
        if earlier:
            place = f"{earlier.element.file}, line {earlier.element.line}"
            remedy = "Remove or rename one of them."
            if "member" in (kind, earlier.kind):
                remedy = "A common-cause group defines its members, so remove the other definition."
            message = f"'{element.name}' is defined twice; it is also at {place}."
            self.problems.append(element.problem(message, remedy))
            return
        self.definitions.append(definition)
        self._public[space, definition.name] = definition
        if scope:
            self._by_path[space, path] = definition

    def find(self, name: str, scope: str = "", *, parameter: bool = False) -> Definition | None:
        """By its name or path within the container, else by its public name or its full path."""
        return (
            self._by_path.get((parameter, scope + name))
            or self._public.get((parameter, name))
            or self._by_path.get((parameter, name))
        )

    def hint(self, name: str, kinds: Iterable[str]) -> str:
        """A near match, as a question. Only the first few are looked for, since each is slow."""
        self._hints += 1
        if self._hints > MOST_HINTS:
            return ""
        known = [d.name for d in self.definitions if d.kind in kinds]
        private = [x for x in known if x.endswith(f".{name}")]
        return f"Did you mean {quote(private[0])}? " if private else did_you_mean(name, known)
