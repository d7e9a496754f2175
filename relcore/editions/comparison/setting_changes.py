"""Settings as a flat list, and the differences between two such lists."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from relcore.display import numbers as n
from relcore.display.phrases import capital
from relcore.inputs.fields import Section
from relcore.methods import METHODS
from relcore.parameter_file.layers import unstated
from relcore.parameter_file.meanings import meanings
from relcore.parameter_file.settings import Assessment

# A new edition changes the first four as a matter of course. The rest move no figure of its own.
_NOT_COMPARED = re.compile(
    r"(format|period|previous|supersedes|scenarios|report\.commentary(_files)?)(\.|$)"
)


@dataclass(frozen=True)
class Setting:
    value: Any
    stated: bool


@dataclass(frozen=True)
class SettingChange:
    """None stands for a setting that is not there."""

    key: str
    old: Setting | None
    new: Setting | None


def settings_of(assessment: Assessment) -> dict[str, Setting]:
    """Every setting that has a value, by dotted key. A file goes by its name alone."""
    tree = assessment.model_dump(
        mode="json", by_alias=True, context={"file": lambda file: file.path.name}
    )
    defaults = set(unstated(assessment))

    def stated(key: str) -> bool:
        steps = key.split(".")
        return not any(".".join(steps[: depth + 1]) in defaults for depth in range(len(steps)))

    return {key: Setting(value, stated(key)) for key, value in _leaves(tree, "")}


def _leaves(value: Any, key: str) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _leaves(item, f"{key}.{name}" if key else str(name))
    elif isinstance(value, list) and value and all(map(_is_source, value)):
        sources = [{name: item for name, item in source.items() if item} for source in value]
        written = [source if len(source) > 1 else source["file"] for source in sources]
        yield key, written if len(written) > 1 else written[0]
    elif value not in (None, "", []):
        yield key, value


def _is_source(value: Any) -> bool:
    return isinstance(value, dict) and "file" in value


def setting_changes(old: Assessment, new: Assessment) -> list[SettingChange]:
    """Each setting whose value differs, and not those that merely came or went with a section."""
    before, after = settings_of(old), settings_of(new)
    lone = set(old.methods) ^ set(new.methods)
    changes = []
    for key in {**after, **before}:
        was, now = before.get(key), after.get(key)
        if _NOT_COMPARED.match(key) or key.partition(".")[0] in lone:
            continue
        if (was and was.value) != (now and now.value) and _is_news(key, was, now, before, after):
            changes.append(SettingChange(key, was, now))
    # What bears on the figures comes first.
    return sorted(changes, key=lambda change: change.key.startswith("report."))


def _is_news(
    key: str,
    was: Setting | None,
    now: Setting | None,
    before: dict[str, Setting],
    after: dict[str, Setting],
) -> bool:
    lone = None if was and now else was or now
    if lone is None or lone.stated:
        return True
    section = key.rpartition(".")[0] + "."
    return section == "." or any(other.startswith(section) for other in (after if was else before))


def setting_name(key: str) -> str:
    """A dotted key as words, less the method that it belongs to.

    >>> setting_name("components.budget.limit"), setting_name("money.base_year")
    ('Budget limit', 'Money base year')
    """
    first, *rest = key.split(".")
    return capital(
        " ".join(rest if first in METHODS and rest else [first, *rest]).replace("_", " ")
    )


def setting_meaning(key: str, *sides: Assessment) -> str:
    """The first sentence that the reference has on it; empty if that is no plain sentence."""
    for side in sides:
        section: object = side
        meaning = ""
        for step in key.split("."):
            if not isinstance(section, Section):
                break
            meaning, section = meanings(type(section)).get(step, ""), getattr(section, step, None)
        if meaning:
            sentence = re.split(r"(?<=\.)\s", " ".join(meaning.split()))[0]
            return "" if "`" in sentence or ":" in sentence else sentence
    return ""


def in_words(value: Any) -> str:
    """A setting's value for a reader who has never seen a parameter file.

    >>> in_words(["a", "b"]), in_words({"low_end": 2.0, "fixed": True}), in_words(30_000_000)
    ('a and b', 'low end 2, fixed yes', '30,000,000')
    >>> in_words(["a.csv", {"file": "b.xlsx", "sheet": "Log"}])
    'a.csv and b.xlsx (sheet Log)'
    """
    if isinstance(value, list):
        items = [f"({in_words(v)})" if _needs_brackets(v) else in_words(v) for v in value]
        return n.listing(items, most=len(items)) or "none"
    if _is_source(value):
        options = in_words({k: v for k, v in value.items() if k != "file"})
        return in_words(value["file"]) + f" ({options})" * bool(options)
    if isinstance(value, dict):
        return ", ".join(f"{str(k).replace('_', ' ')} {in_words(v)}" for k, v in value.items())
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:{',' * (abs(value) >= 10_000)}}".removesuffix(".0")
    return "none" if value is None else str(value)


def _needs_brackets(value: Any) -> bool:
    return isinstance(value, list | dict) and not _is_source(value)


def as_written(value: Any) -> str:
    """A value much as the parameter file writes it."""
    if isinstance(value, list):
        return "[" + ", ".join(map(as_written, value)) + "]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {as_written(item)}" for key, item in value.items()) + "}"
    return value if isinstance(value, str) else json.dumps(value).removesuffix(".0")
