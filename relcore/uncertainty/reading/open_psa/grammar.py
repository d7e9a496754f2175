"""Which elements may stand where. Whatever is not listed is refused by name, never skipped."""

from __future__ import annotations

from difflib import get_close_matches

from relcore.errors import Problem
from relcore.uncertainty.maths.expressions import DEVIATE_MEANS, OPERATIONS
from relcore.uncertainty.reading.open_psa.document import Element

EVENTS = ("event", "gate", "basic-event", "house-event")
CONNECTIVES = ("and", "or", "not", "xor", "nand", "nor", "iff", "imply", "atleast", "cardinality")
TESTS = ("test-initiating-event", "test-functional-event")
MISSION_TIME = ("system-mission-time", "mission-time")
_VALUES = ("float", "int", "bool", "parameter", *MISSION_TIME, *TESTS)
_DATA = {
    "define-basic-event": "expression",
    "define-parameter": "expression",
    "define-house-event": "house",
}
_EXPRESSIONS = dict.fromkeys(
    (*OPERATIONS, *DEVIATE_MEANS.keys() - {"discrete"}, "case", "bin"), "expression"
) | dict.fromkeys(_VALUES, "nothing")
_INSTRUCTIONS = {
    "collect-formula": "formula",
    "collect-expression": "expression",
    "set-house-event": "house",
    "if": "if",
    "block": "instructions",
    "rule": "nothing",
    "event-tree": "nothing",
}
EVENT_TREE_LAYER = (
    "define-initiating-event",
    "define-initiating-event-group",
    "define-event-tree",
    "define-rule",
    "define-consequence",
    "define-consequence-group",
)

_CONTENTS: dict[str, dict[str, str]] = {
    "model": {
        **_DATA,
        "define-fault-tree": "tree",
        "define-gate": "formula",
        "model-data": "data",
        "define-CCF-group": "group",
        "define-initiating-event": "initiating",
        "define-event-tree": "event-tree",
        "define-rule": "instructions",
    },
    "initiating": _EXPRESSIONS | dict.fromkeys(EVENTS, "nothing"),
    "event-tree": {
        "define-functional-event": "nothing",
        "define-sequence": "instructions",
        "define-branch": "branch",
        "initial-state": "branch",
    },
    "instructions": _INSTRUCTIONS,
    "if": _INSTRUCTIONS | _EXPRESSIONS,
    "branch": {**_INSTRUCTIONS, "fork": "fork", "sequence": "nothing", "branch": "nothing"},
    "fork": {"path": "branch"},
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
    "expression": _EXPRESSIONS,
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
    **dict.fromkeys(MISSION_TIME, ("unit",)),
    "define-initiating-event": ("name", "event-tree"),
    "fork": ("functional-event",),
    "path": ("state",),
    "set-house-event": ("name", "direction"),
    "test-functional-event": ("name", "state"),
    **dict.fromkeys(("sequence", "branch", "rule", "event-tree", TESTS[0]), ("name",)),
    "atleast": ("min",),
    "cardinality": ("min", "max"),
    "factor": ("level",),
    **dict.fromkeys(EVENTS, ("name",)),
    "event": ("name", "type"),
    **dict.fromkeys(("float", "int", "bool", "constant"), ("value",)),
}

_REMEDIES = {
    "extern": "No outside code is run. Write the value as a number or an expression.",
    "substitution": "Write the rule into the gates, with <not> for events that exclude each other.",
    "set-": "Switch between two gates with a house event, and set that.",
    "initiating": "Define each initiating event by itself, with its event-tree.",
    "consequence": "List the sequences under uncertainty.end_state, and link with <event-tree>.",
    "alignment": "Remove it, and set each phase's house_events in a scenario.",
}


def check(root: Element, *, event_trees: bool) -> list[Problem]:
    """Event trees are passed over unless they are to be assessed, since no gate depends on one."""
    problems = []
    waiting = [(root, "model")]
    while waiting:
        element, place = waiting.pop()
        problems += _attribute_problems(element)
        for child in element.children:
            if place == "model" and child.tag in EVENT_TREE_LAYER and not event_trees:
                continue
            if child.tag in _CONTENTS[place]:
                waiting.append((child, _CONTENTS[place][child.tag]))
            elif child.tag in ("label", "attributes"):
                inner = [x for x in child.children if x.tag != "attribute" or x.children]
                problems += [_unsupported(x, child, "nothing") for x in inner]
            else:
                problems.append(_unsupported(child, element, place))
    return sorted(problems, key=lambda problem: problem.line or 0)


def _unsupported(element: Element, parent: Element, place: str) -> Problem:
    near = get_close_matches(element.tag.lower(), sorted(_CONTENTS[place]), n=1, cutoff=0.8)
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
