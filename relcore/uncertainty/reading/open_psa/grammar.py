"""Which elements may stand where. Whatever is not listed is refused by name, never skipped."""

from __future__ import annotations

from difflib import get_close_matches

from relcore.errors import Problem
from relcore.uncertainty.maths.expressions import DEVIATE_MEANS, OPERATIONS
from relcore.uncertainty.reading.open_psa.document import Element

EVENTS = ("event", "gate", "basic-event", "house-event")
CONNECTIVES = ("and", "or", "not", "xor", "nand", "nor", "iff", "imply", "atleast", "cardinality")
_VALUES = ("float", "int", "bool", "parameter", "system-mission-time")
_DATA = {
    "define-basic-event": "expression",
    "define-parameter": "expression",
    "define-house-event": "house",
}

_CONTENTS: dict[str, dict[str, str]] = {
    "model": {"define-fault-tree": "tree", "model-data": "data", "define-CCF-group": "group"},
    "tree": {
        **_DATA,
        "define-gate": "formula",
        "define-component": "tree",
        "define-CCF-group": "group",
    },
    "data": _DATA,
    "house": {"constant": "nothing"},
    "formula": dict.fromkeys(CONNECTIVES, "formula")
    | dict.fromkeys((*EVENTS, "constant"), "nothing"),
    "expression": dict.fromkeys((*OPERATIONS, *DEVIATE_MEANS, "case", "bin"), "expression")
    | dict.fromkeys(_VALUES, "nothing"),
    "group": {
        "members": "members",
        "distribution": "expression",
        "factors": "factors",
        "factor": "expression",
    },
    "members": {"basic-event": "nothing"},
    "factors": {"factor": "expression"},
    "nothing": {},
}
"""For each kind of place: the elements allowed there, and the kind of place inside each."""

_ATTRIBUTES = {
    "opsa-mef": ("name", "author", "version"),
    "open-psa": ("name", "author", "version"),
    "define-parameter": ("name", "role", "unit"),
    "define-CCF-group": ("name", "model"),
    "parameter": ("name", "unit"),
    "system-mission-time": ("unit",),
    "atleast": ("min",),
    "cardinality": ("min", "max"),
    "factor": ("level",),
    **dict.fromkeys(EVENTS, ("name",)),
    "event": ("name", "type"),
    **dict.fromkeys(("float", "int", "bool", "constant"), ("value",)),
}

_REMEDIES = {
    "include": "No outside file is read. Remove it, and list the file under fault_tree.",
    "extern": "No outside code is run. Write the value as a number or an expression.",
    "substitution": "Write the rule into the gates, with <not> for events that exclude each other.",
    "event-tree": "Only fault trees are assessed. Export them without the event trees.",
    "initiating": "Only fault trees are assessed. Export them without the event trees.",
    "alignment": "Remove it, and set each phase's house_events in a scenario.",
}


def check(root: Element) -> list[Problem]:
    problems = []
    waiting = [(root, "model")]
    while waiting:
        element, place = waiting.pop()
        problems += _attribute_problems(element)
        for child in element.children:
            if child.tag in _CONTENTS[place]:
                waiting.append((child, _CONTENTS[place][child.tag]))
            elif child.tag in ("label", "attributes"):
                inner = [x for x in child.children if x.tag != "attribute" or x.children]
                problems += [_unsupported(x, child, "nothing") for x in inner]
            else:
                problems.append(_unsupported(child, element, place))
    return sorted(problems, key=lambda problem: problem.line or 0)


def _unsupported(element: Element, parent: Element, place: str) -> Problem:
    near = get_close_matches(element.tag.lower(), list(_CONTENTS[place]), n=1, cutoff=0.8)
    usual = f"Did you mean <{near[0]}>?" if near else "Remove it, or write it another way."
    remedy = next((text for word, text in _REMEDIES.items() if word in element.tag), usual)
    return element.problem(f"<{element.tag}> is not supported in <{parent.tag}>.", remedy)


def _attribute_problems(element: Element) -> list[Problem]:
    tag, defines = element.tag, element.tag.startswith("define-")
    allowed = _ATTRIBUTES.get(tag, ("name", "role") if defines else ())
    problems = [
        element.problem(f"The attribute '{name}' is not supported on <{tag}>.", "Remove it.")
        for name in element.attributes
        if name not in allowed and not name.startswith(("xml", "xsi:"))
    ]
    if (defines or tag in (*EVENTS, "parameter")) and not element.name:
        problems.append(element.problem(f"<{tag}> has no name.", "Give it one."))
    if (role := element.attributes.get("role", "public")) not in ("public", "private"):
        problems.append(element.problem(f"The role is '{role}'.", "Write public or private."))
    return problems
