"""Settings laid over settings: `extends`, `--set` and scenarios all state only what differs."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import BaseModel

from relcore.inputs.fields import Source, as_list
from relcore.parameter_file.yaml_text import Place, Text


class Step(dict[str, Any]):
    """One step of a dotted key, which leads into what is there even where a mapping would not."""


def _replaced_whole(path: tuple[str, ...]) -> bool:
    """Half of one block diagram and half of another is never what was meant."""
    return path[-1:] == ("logic",) and (path[-2:-1] == ("uncertainty",) or "phases" in path[-3:-2])


def overlay(base: Any, changes: Any, path: tuple[str, ...] = ()) -> Any:
    """Mappings merge key by key, null removes a key, and anything else replaces what was there."""
    if not isinstance(changes, dict):
        return changes
    leads_in = isinstance(changes, Step) and isinstance(base, dict) and set(changes) <= set(base)
    if _replaced_whole(path) and not leads_in:
        return changes
    if changes and set(changes) <= set(Source.model_fields):
        if isinstance(base, list) and len(base) > 1 and not set(changes) & {"file", "database"}:
            return [overlay(source, changes, (*path, str(n))) for n, source in enumerate(base)]
        base = _one_source(base, changes)
    if isinstance(base, list) and changes and set(changes) <= set(map(str, range(len(base)))):
        return [
            overlay(item, changes[str(n)], (*path, str(n))) if str(n) in changes else item
            for n, item in enumerate(base)
            if changes.get(str(n), item) is not None
        ]
    # A scenario's own nulls must last until it is laid over the assessment.
    keep_nulls = path[:1] == ("scenarios",) and len(path) > 1
    merged = dict(base) if isinstance(base, dict) else {}
    for key, value in changes.items():
        if value is None and key in merged and not keep_nulls:
            del merged[key]
        else:
            merged[key] = overlay(merged.get(key), value, (*path, key))
    return merged


def _one_source(table: Any, changes: dict[str, Any]) -> Any:
    """A table as one mapping, less the file or the query that `changes` replaces."""
    replaced = ["database", "query"] * bool(changes.get("file"))
    replaced += ["file"] * bool(changes.get("database") or changes.get("query"))
    sources = [{"file": source} if isinstance(source, str) else source for source in as_list(table)]
    if not sources or not all(isinstance(source, dict) for source in sources):
        return table
    first, *others = [
        {key: item for key, item in source.items() if key not in replaced and key not in changes}
        for source in sources
    ]
    # The files of a pattern differ in nothing else.
    if any(other != first for other in others):
        return table
    return {key: item for key, item in sources[0].items() if key not in replaced}


def same_keys(changes: Any, settings: Any, path: tuple[str, ...] = ()) -> Any:
    """The part of dumped `settings` that `changes` gave."""
    if changes is None:
        return None
    if isinstance(changes, dict) and isinstance(settings, dict) and not _replaced_whole(path):
        return {
            str(key): same_keys(changes[key], settings.get(key), (*path, key)) for key in changes
        }
    return settings


def places(tree: Any, prefix: str = "") -> Iterator[tuple[str, Place]]:
    """Where each dotted key was written."""
    if isinstance(tree, dict | list):
        for key, value in tree.items() if isinstance(tree, dict) else enumerate(tree):
            for written in (key, value) if isinstance(tree, dict) else (value,):
                if isinstance(written, Text):
                    yield f"{prefix}{key}", written.place
                    break
            yield from places(value, f"{prefix}{key}.")


def place_of(key: str, known: Mapping[str, Place], otherwise: Place) -> Place:
    """Where a key was written or, if it was not, the nearest key that holds it."""
    while key and key not in known:
        key = key.rpartition(".")[0]
    return known.get(key, otherwise)


def fields_of(value: Any, prefix: str = "") -> Iterator[tuple[str, BaseModel, str]]:
    """Every setting under `value`: its dotted key, its section and its name there."""
    if isinstance(value, BaseModel):
        for name, field in type(value).model_fields.items():
            key = prefix + (field.alias or name)
            yield key, value, name
            yield from fields_of(getattr(value, name), key + ".")
    elif isinstance(value, dict | list | tuple):
        for step, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from fields_of(item, f"{prefix}{step}.")


def unstated(settings: BaseModel) -> list[str]:
    return [key for key, part, name in fields_of(settings) if name not in part.model_fields_set]


def still_unstated(defaults: list[str], changes: Any, prefix: str = "") -> list[str]:
    """`defaults` less the keys that `changes` gives, and those in whatever it replaces."""
    if not isinstance(changes, dict) or _replaced_whole(tuple(prefix.split(".")[:-1])):
        return [key for key in defaults if not key.startswith(prefix)]
    for name, value in changes.items():
        # A table given as a mapping is stored as a list of one.
        given = (f"{prefix}{name}", f"{prefix}0.{name}")
        defaults = [key for key in defaults if key not in given]
        defaults = still_unstated(defaults, value, f"{prefix}{name}.")
    return defaults


def mark_unstated(settings: BaseModel, defaults: list[str]) -> None:
    """Record that these keys, though written out, were not the user's choice."""
    keys = set(defaults)
    for key, section, name in fields_of(settings):
        if key in keys:
            section.model_fields_set.discard(name)
