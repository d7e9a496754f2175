"""Pydantic's errors, in the user's terms."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from relcore.errors import Problem
from relcore.inputs.spelling import did_you_mean, listing, quote
from relcore.parameter_file.layers import place_of
from relcore.parameter_file.yaml_text import Place, yaml_problem

_SHAPES = {
    "model_type": "Write keys and values under it, indented.",
    "dict_type": "Write keys and values under it, indented.",
    "list_type": "Write a list, such as [a, b].",
    "tuple_type": "Write a list, such as [a, b].",
    "string_type": "Write text, in quotes if it holds brackets or ': '.",
}
NO_SUCH_KEY, NO_SUCH_CHOICE = "There is no such key.", "is not one of the choices."
_BOUNDS = {"gt": "above", "ge": "of at least", "lt": "below", "le": "of at most"}


def setting_problems(
    error: ValidationError,
    model: type[BaseModel],
    tree: Any,
    places: Mapping[str, Place],
    file: str,
    prefix: str = "",
) -> list[Problem]:
    located = [(*_locate(details, tree), details) for details in error.errors()[:500]]
    problems: dict[str, Problem] = {}
    for path, branch, details in located:
        if branch and _wrong_branch(path, details, located):
            continue
        key = ".".join(path)
        message, remedy = _explain(details, model, path)
        place = place_of(key, places, Place(file))
        problems.setdefault(key, yaml_problem(place, prefix + key, message, remedy))
    return sorted(problems.values(), key=lambda problem: (problem.file, problem.line or 0))


def _locate(details: ErrorDetails, tree: Any) -> tuple[tuple[str, ...], bool]:
    """The keys that the user wrote, and whether the error is from one branch of a union."""
    path: list[str] = []
    branch = False
    for position, step in enumerate(details["loc"], 1):
        inside = dict(enumerate(tree)) if isinstance(tree, list) else tree
        if isinstance(inside, dict) and step in inside:
            tree = inside[step]
            path.append(str(step))
        elif details["type"] == "missing" and position == len(details["loc"]):
            path.append(str(step))
        elif isinstance(step, str) and step != "file":
            branch = True
    return tuple(path), branch


def _wrong_branch(
    path: tuple[str, ...],
    details: ErrorDetails,
    located: list[tuple[tuple[str, ...], bool, ErrorDetails]],
) -> bool:
    """Whether this only says "not text" of a value in which another branch found the real fault."""
    return details["type"].endswith("_type") and any(
        other[: len(path)] == path and (other != path or not more["type"].endswith("_type"))
        for other, _, more in located
    )


def _explain(
    details: ErrorDetails, model: type[BaseModel], path: tuple[str, ...]
) -> tuple[str, str]:
    kind, value, context = details["type"], details["input"], details.get("ctx", {})
    if kind == "missing":
        return "This key is required.", "Add it, with a value."
    if kind == "extra_forbidden":
        return NO_SUCH_KEY, _unknown_key(model, path, value)
    if kind in ("value_error", "assertion_error"):
        message, _, remedy = str(context.get("error", details["msg"])).partition(". ")
        return message.rstrip(".") + ".", remedy

    shown = {dict: "A mapping", list: "A list", type(None): "An empty value"}.get(type(value))
    shown = shown or quote(value)
    if kind in _SHAPES:
        return f"{shown} does not fit here.", _SHAPES[kind]
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", context["expected"])
        remedy = f"{did_you_mean(str(value), choices)}Use {context['expected']}."
        return f"{shown} {NO_SUCH_CHOICE}", remedy
    if kind.startswith(("float_", "int_", "finite_")):
        what = "a whole number" if kind.startswith("int") else "a number"
        remedy = "Write plain digits, with a point for decimals and no commas or units."
        if str(value).endswith("%"):
            remedy = "Write a fraction, such as 0.9 for 90%."
        return f"{shown} is not {what}.", remedy
    if kind.startswith("date_"):
        return f"{shown} is not a date.", "Write it as 2026-12-31."
    if kind.startswith("bool_"):
        return f"{shown} is neither true nor false.", "Write true or false."
    for bound, words in _BOUNDS.items():
        if bound in context:
            return f"{shown} is out of range.", f"Give a value {words} {context[bound]:,}."
    if context.get("min_length") == 1 or context.get("pattern") == r"\S":
        return "This is empty.", "Give it a value."
    if kind in ("too_short", "too_long", "string_too_short", "string_too_long"):
        things = "characters" if kind.startswith("string") else "entries"
        has = f"This has {context.get('actual_length') or len(value):,} {things}"
        if "max_length" in context:
            return f"{has}, over the limit of {context['max_length']:,}.", "Remove some."
        return f"{has}, which is too few.", f"Give at least {context['min_length']:,}."
    return f"{shown} is not allowed.", details["msg"].replace("Input", "It", 1) + "."


def _unknown_key(model: type[BaseModel], path: tuple[str, ...], value: Any) -> str:
    name = path[-1]
    if name[:1].isdigit() and value is None:
        return "If it is part of a number, write the number with a point and no commas."
    sections = [model]
    for step in path[:-1]:
        fields = [s.model_fields[step] for s in sections if step in s.model_fields]
        sections = [s for field in fields for s in sections_in(field.annotation)] or sections
    known = [field.alias or key for s in sections for key, field in s.model_fields.items()]
    known += ["extends"] * (len(path) == 1)
    if hint := did_you_mean(name, known):
        return hint.strip()
    if homes := list(_homes(model, name)):
        return f"It belongs {listing(homes, most=3, last='or')}: check its indentation."
    return f"The keys here are {listing(list(dict.fromkeys(known)), most=30)}."


def sections_in(annotation: Any) -> list[type[BaseModel]]:
    """The sections that a setting of this type may hold."""
    if isinstance(annotation, type) and not get_args(annotation):
        return [annotation] if issubclass(annotation, BaseModel) else []
    return [section for part in get_args(annotation) for section in sections_in(part)]


def _homes(model: type[BaseModel], name: str, path: tuple[str, ...] = ()) -> Iterator[str]:
    if name in model.model_fields:
        yield f"under '{'.'.join(path)}'" if path else "at the top level"
    if len(path) < 2:
        for key, field in model.model_fields.items():
            for section in sections_in(field.annotation):
                yield from _homes(section, name, (*path, key))
