"""The files that a parameter file names, and reading one that may name nothing outside itself."""

from __future__ import annotations

import secrets
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from relcore.editions.manifest import shown, stays_inside
from relcore.errors import InputError, Problem
from relcore.inputs.fields import File
from relcore.methods import METHODS
from relcore.parameter_file.read import read_assessment
from relcore.parameter_file.settings import Assessment

PARAMETER_FILE = "assessment.yml"
PREVIOUS = "previous"

_REMEDY = "An edition holds all that it reads. Restore it from a good copy."


def named_files(assessment: Assessment) -> list[tuple[str, File]]:
    """Each file with its dotted key, the methods' first. `previous` is not among them."""
    files: dict[str, File] = {}

    def stand_in(file: File) -> str:
        token = secrets.token_hex(16)
        files[token] = file
        return token

    settings = assessment.model_dump(mode="json", by_alias=True, context={"file": stand_in})
    sections = [*METHODS, *(key for key in settings if key not in (*METHODS, PREVIOUS))]
    return [
        (key.removesuffix(".file"), files[text])
        for section in sections
        for key, text in _texts(settings[section], section)
        if text in files
    ]


def _texts(value: Any, key: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, str):
        yield key, value
    elif isinstance(value, dict):
        for name, item in value.items():
            yield from _texts(item, f"{key}.{name}")
    elif isinstance(value, list):
        for item in value:
            yield from _texts(item, key)


def read_confined(path: Path) -> Assessment:
    """An edition's parameter file, refused if it would lead a reader out of its own folder."""
    if path.is_symlink() or path.parent.is_symlink():
        raise InputError([Problem(str(path), "It is a link.", _REMEDY)])
    if _extends(path):
        raise InputError([Problem(str(path), "It extends another file.", _REMEDY, key="extends")])
    assessment = read_assessment(path)
    outside = [
        (key, file.written)
        for key, file in named_files(assessment)
        if not stays_inside(file.written) or _through_link(path.parent, file.written)
    ]
    if assessment.previous and assessment.previous.written != f"{PREVIOUS}/{PARAMETER_FILE}":
        outside.append((PREVIOUS, assessment.previous.written))
    if outside:
        raise InputError(
            Problem(str(path), f"'{shown(name)}' leads outside the edition.", _REMEDY, key=key)
            for key, name in outside
        )
    return assessment


def _extends(path: Path) -> bool:
    """Whether `extends` is there, or could be merged in: reading the file would follow it."""
    if not path.is_file():
        return False
    try:
        root = yaml.compose(path.read_bytes(), getattr(yaml, "CBaseLoader", yaml.BaseLoader))
    except (OSError, yaml.YAMLError, RecursionError) as error:
        raise InputError([Problem(str(path), "It cannot be read as YAML.", _REMEDY)]) from error
    pairs = root.value if isinstance(root, yaml.MappingNode) else []
    return any(str(key.value).strip() in ("extends", "<<") for key, _ in pairs)


def _through_link(folder: Path, name: str) -> bool:
    parts = name.split("/")
    return any(folder.joinpath(*parts[: depth + 1]).is_symlink() for depth in range(len(parts)))
