"""YAML as mappings, lists and text, so that `NO`, `007` and `2026.10` stay as they were typed."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from typing import Any, NamedTuple

import yaml

from relcore.errors import InputError, Problem
from relcore.inputs import limits
from relcore.inputs.spelling import quote


class Place(NamedTuple):
    file: str
    line: int | None = None


class Text(str):
    """A key or a value, which remembers where and how it was written."""

    place = Place("")
    folder = ""
    """The folder of the file that holds it, as seen from the parameter file that was asked for."""
    unquoted = False
    exact = ""
    """With its accents coded as they were typed, which a path may need."""


_NULLS = ("", "~", "null", "Null", "NULL")
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
# Text pasted from a web page or an email has no-break spaces where YAML needs plain ones.
_PASTED_SPACES = re.compile(r"^[ \xa0]*(?:-[ \xa0]+)*(?:[\w.-]+:[ \xa0]+)?", re.MULTILINE)


def load_yaml(text: str, file: str, *, folder: str = "") -> Any:
    """The one document in `text`. Nothing in it is constructed or evaluated."""
    if "\xa0" in text:
        text = _PASTED_SPACES.sub(lambda match: match[0].replace("\xa0", " "), text)
    builder = _Builder(yaml.parse(text, Loader=_LOADER), file, folder)
    try:
        tree = builder.document()
    except yaml.YAMLError as error:
        raise InputError([*builder.problems, _syntax_problem(error, text, file)]) from None
    if builder.problems:
        raise InputError(builder.problems)
    return tree


def yaml_problem(place: Place, key: str, message: str, remedy: str) -> Problem:
    if key or place.line is None:
        return Problem(place.file, message, remedy, line=place.line, key=key or None)
    # A problem with a line but no key would speak of a table's row.
    return Problem(f"{place.file}, line {place.line}", message, remedy)


class _Builder:
    def __init__(self, events: Iterator[Any], file: str, folder: str) -> None:
        self.events, self.file, self.folder = events, file, folder
        self.problems: list[Problem] = []
        self.anchors: dict[str, tuple[Any, int, int]] = {}
        self.values = 0
        self.deepest = 0

    def document(self) -> Any:
        tree = None
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                found = self.node(next(self.events), ())
                if tree is not None and found is not None:
                    raise self.fault(event, (), "A second document starts here.", "Remove '---'.")
                tree = tree if found is None else found
        return tree

    def node(self, event: Any, path: tuple[str, ...]) -> Any:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                message = f"The alias {quote(f'*{event.anchor}')} has no finished anchor above it."
                raise self.fault(event, path, message, "If it is text, put it in quotes.")
            value, size, height = self.anchors[event.anchor]
            self.count(event, path, size, height)
            return value
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            message = f"The tag {quote(event.tag)} is not allowed."
            raise self.fault(event, path, message, "Remove it, or put the value in quotes.")
        values_before, deepest_before, self.deepest = self.values, self.deepest, 0
        self.count(event, path, 1, 0)
        if isinstance(event, yaml.ScalarEvent):
            value = self.text(event)
            value = None if value.unquoted and value in _NULLS else value
        elif isinstance(event, yaml.SequenceStartEvent):
            value = []
            while not isinstance(item := next(self.events), yaml.SequenceEndEvent):
                value.append(self.node(item, (*path, str(len(value)))))
        else:
            value = self.mapping(path)
        if event.anchor:
            size, height = self.values - values_before, self.deepest - len(path)
            self.anchors[event.anchor] = (value, size, height)
        self.deepest = max(self.deepest, deepest_before)
        return value

    def mapping(self, path: tuple[str, ...]) -> dict[Text, Any]:
        own: dict[Text, Any] = {}
        shared: dict[Text, Any] = {}
        lines: dict[str, int | None] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self.fault(event, path, "A key must be text.", "Put it in quotes.")
            key = self.text(event)
            value = self.node(next(self.events), (*path, key))
            if key == "<<" and key.unquoted:
                for other in value if isinstance(value, list) else [value]:
                    if not isinstance(other, dict):
                        raise self.fault(event, path, "'<<' needs a mapping.", "Give it an alias.")
                    shared = other | shared
            elif key in own:
                message = f"The key is given twice, here and on line {lines[key]}."
                remedy = "Keep one of them."
                if key.isdigit():
                    remedy = "If it is part of a number, write the number without commas."
                self.problems.append(
                    yaml_problem(key.place, ".".join((*path, key)), message, remedy)
                )
            else:
                own[key], lines[key] = value, key.place.line
        return {key: value for key, value in shared.items() if key not in own} | own

    def text(self, event: Any) -> Text:
        # As in tables, so that a name typed on macOS matches one typed on Windows.
        text = Text(unicodedata.normalize("NFC", event.value))
        text.exact = event.value
        text.place = Place(self.file, event.start_mark.line + 1)
        text.folder = self.folder
        text.unquoted = not event.style and event.tag is None
        return text

    def count(self, event: Any, path: tuple[str, ...], size: int, height: int) -> None:
        self.values += size
        self.deepest = max(self.deepest, len(path) + height)
        if self.values > limits.PARAMETER_VALUES:
            message = f"With its aliases, the file has over {limits.PARAMETER_VALUES:,} values."
            raise self.fault(event, path[:3], message, "Move long lists into tables.")
        if self.deepest > limits.NESTING:
            message = f"The settings are nested over {limits.NESTING} deep."
            raise self.fault(event, path[:3], message, "Flatten them.")

    def fault(self, event: Any, path: tuple[str, ...], message: str, remedy: str) -> InputError:
        place = Place(self.file, event.start_mark.line + 1)
        return InputError([*self.problems, yaml_problem(place, ".".join(path), message, remedy)])


def _syntax_problem(error: yaml.YAMLError, text: str, file: str) -> Problem:
    mark = getattr(error, "problem_mark", None)
    if mark is None:
        odd = re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]", text)
        place = Place(file, text.count("\n", 0, odd.start()) + 1 if odd else None)
        return yaml_problem(place, "", "The file holds a control character.", "Remove it.")
    cause = getattr(error, "problem", "")
    line = "".join(text.splitlines()[mark.line : mark.line + 1])
    if line.startswith("```"):
        remedy = "Remove the lines of backticks."
    elif re.match(r" *\t", line):
        remedy = "Indent with spaces, not tabs."
    elif "\\" in line and '"' in line:
        remedy = "In double quotes a backslash is an escape: use single quotes or forward slashes."
    else:
        remedy = "Check the indentation and brackets, and put text that holds ': ' in quotes."
    opened = getattr(error, "context_mark", None)
    if opened is not None and opened.line != mark.line:
        cause += f", in what starts on line {opened.line + 1}"
    return yaml_problem(Place(file, mark.line + 1), "", f"This is not valid YAML: {cause}.", remedy)


NUMBER = re.compile(r"[-+]?((0|[1-9][0-9]{0,17})(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]{1,3})?$")


def natural(value: Any, *, as_text: bool = False) -> Any:
    """Unquoted numbers and booleans as such, for values whose type no setting declares."""
    if isinstance(value, dict):
        return {str(key): natural(item, as_text=as_text) for key, item in value.items()}
    if isinstance(value, list):
        return [natural(item, as_text=as_text) for item in value]
    if not isinstance(value, Text):
        return value
    if as_text:
        return str(value)
    if value.unquoted and value.lower() in ("true", "false"):
        return value.lower() == "true"
    if value.unquoted and NUMBER.match(value) and abs(float(value)) != float("inf"):
        return int(value) if value.lstrip("+-").isdigit() else float(value)
    return str(value)
