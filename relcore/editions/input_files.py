"""The files that a parameter file names, and reading one that may name nothing outside itself."""

from __future__ import annotations

import secrets
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml
from packaging.version import InvalidVersion, Version

from relcore import __version__
from relcore.editions.manifest import shown, stays_inside
from relcore.errors import InputError, NewerRelease, Problem
from relcore.inputs.fields import File
from relcore.methods import METHODS
from relcore.parameter_file.read import read_assessment
from relcore.parameter_file.setting_problems import NO_SUCH_CHOICE, NO_SUCH_KEY
from relcore.parameter_file.settings import Assessment

PARAMETER_FILE = "assessment.yml"
PREVIOUS = "previous"
SUPERSEDES, SUPERSEDED = "supersedes", "superseded"

_REMEDY = "An edition holds all that it reads. Restore it from a good copy."
_UPGRADE = "Install a newer relcore."


def named_files(assessment: Assessment) -> list[tuple[str, File]]:
    """Each file with its dotted key, the methods' first. No other edition is among them."""
    files: dict[str, File] = {}

    def stand_in(file: File) -> str:
        token = secrets.token_hex(16)
        files[token] = file
        return token

    settings = assessment.model_dump(mode="json", by_alias=True, context={"file": stand_in})
    sections = [*METHODS, *(key for key in settings if key not in (*METHODS, PREVIOUS, SUPERSEDES))]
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
    top = _top_level(path)
    if "extends" in top or "<<" in top:  # Reading the file would follow it.
        raise InputError([Problem(str(path), "It extends another file.", _REMEDY, key="extends")])
    with suppress(InvalidVersion):
        if (release := Version(top.get("written_by", "0"))) > Version(__version__):
            message = f"It was written by relcore {release}, and this is {__version__}."
            raise NewerRelease([Problem(str(path), message, _UPGRADE)])
    try:
        assessment = read_assessment(path)
    except InputError as error:
        unknown = [p for p in error.problems if p.message.endswith((NO_SUCH_KEY, NO_SUCH_CHOICE))]
        if unknown:
            raise NewerRelease(replace(p, remedy=_UPGRADE) for p in unknown) from None
        raise
    outside = [
        (key, file.written)
        for key, file in named_files(assessment)
        if file.held or not stays_inside(file.written) or _through_link(path.parent, file.written)
    ]
    if assessment.previous and assessment.previous.written != f"{PREVIOUS}/{PARAMETER_FILE}":
        outside.append((PREVIOUS, assessment.previous.written))
    if assessment.supersedes:
        name = assessment.supersedes.edition.written
        if name != SUPERSEDED or _through_link(path.parent, name):
            outside.append((f"{SUPERSEDES}.edition", name))
    if outside:
        raise InputError(
            Problem(str(path), f"'{shown(name)}' leads outside the edition.", _REMEDY, key=key)
            for key, name in outside
        )
    return assessment


def _top_level(path: Path) -> dict[str, str]:
    """The file's own keys, each with its value if that is plain. Nothing is followed."""
    if not path.is_file():
        return {}
    try:
        root = yaml.compose(path.read_bytes(), getattr(yaml, "CBaseLoader", yaml.BaseLoader))
    except (OSError, yaml.YAMLError, RecursionError) as error:
        raise InputError([Problem(str(path), "It cannot be read as YAML.", _REMEDY)]) from error
    pairs = root.value if isinstance(root, yaml.MappingNode) else []
    texts = [[n.value if isinstance(n, yaml.ScalarNode) else "" for n in pair] for pair in pairs]
    return {key.strip(): value for key, value in texts}


def _through_link(folder: Path, name: str) -> bool:
    parts = name.split("/")
    return any(folder.joinpath(*parts[: depth + 1]).is_symlink() for depth in range(len(parts)))
