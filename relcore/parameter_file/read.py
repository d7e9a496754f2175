"""Read a parameter file, the files that it extends, and settings given on the command line."""

import os
import posixpath
import re
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from packaging.version import InvalidVersion, Version

from relcore.errors import InputError, Problem
from relcore.inputs import limits
from relcore.inputs.fields import File
from relcore.inputs.files import Unreadable, as_utf8, locate, read_bytes
from relcore.inputs.formats.records import frame_as_csv, is_frame
from relcore.inputs.periods import parse_period
from relcore.inputs.spelling import quote
from relcore.methods import METHODS, RECORDS, method_module
from relcore.parameter_file import layers
from relcore.parameter_file.settings import FORMAT, LATEST, Assessment
from relcore.parameter_file.yaml_text import Place, Text, load_yaml, yaml_problem

Layer = dict[str, Any]

# What is true of one period only. A new period that kept them would drop its own data, or be
# compared with the wrong edition, and look right.
_OF_ONE_PERIOD = ("as_of", "previous", "supersedes")


def read_assessment(path: str | os.PathLike[str], *, overrides: Iterable[str] = ()) -> Assessment:
    """Read and validate a parameter file. Its tables are not opened.

    Each of `overrides` is "dotted.key=value", with the value in YAML and any path relative to the
    parameter file. `InputError` lists every problem with its file, line and key.

    >>> from relcore.shipped import shipped
    >>> starter = shipped("parameters/starter") / "assessment.yml"
    >>> read_assessment(starter, overrides=["period=2027-Q1"]).date
    datetime.date(2027, 3, 31)
    """
    path = Path(path)
    overrides = [overrides] if isinstance(overrides, str) else overrides
    return _assemble(_chain(_load(path, "", None), path), list(map(_override, overrides)), path, {})


def make_assessment(
    settings: Mapping[str, Any], folder: str | os.PathLike[str] = "."
) -> Assessment:
    """Validate a parameter file that is given as a mapping. Any table in it may be a data frame.

    Paths are relative to `folder`. A frame is copied now, as the CSV text that an edition stores,
    and is read with a file's checks: in messages, its header is row 1.

    >>> import pandas as pd
    >>> failures = pd.DataFrame({"hours": [40, 110, 260]})
    >>> settings = {"program": "Radar", "period": "2026-Q4", "growth": {"test_failures": failures}}
    >>> make_assessment(settings).methods
    ['growth']
    """
    path = Path(folder, "(settings)")
    held: dict[Any, File] = {}

    def plain(value: Any, steps: tuple[str, ...]) -> Any:
        if len(steps) > limits.NESTING:
            message = f"The settings are nested over {limits.NESTING} deep."
            raise InputError([Problem(str(path), message, "Flatten them.", key=steps[0])])
        if isinstance(value, Mapping):
            return {str(key): plain(item, (*steps, str(key))) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [plain(item, (*steps, str(n))) for n, item in enumerate(value)]
        if is_frame(value):
            file = _frame_file(value, steps, path)
            held[file.written] = file
            return file.written
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        return value.tolist() if hasattr(value, "tolist") else value

    if not isinstance(settings, Mapping):
        remedy = "Give a dict, or use `read_assessment` for a parameter file."
        raise InputError([Problem(str(path), "The settings are not a mapping.", remedy)])
    layer = plain(settings, ())
    if isinstance(base := layer.get("extends"), str):
        layer["extends"] = Text(base)
        layer["extends"].exact, layer["extends"].place = base, Place(str(path))
    return _assemble(_chain(layer, path), [], path, held)


def _frame_file(frame: Any, steps: tuple[str, ...], settings: Path) -> File:
    steps = steps[:-1] if steps[-1] == "file" else steps
    key = ".".join(steps)
    try:
        data = frame_as_csv(frame)
    except Unreadable as fault:
        raise InputError([Problem(str(settings), fault.message, fault.remedy, key=key)]) from None
    name = next((step for step in reversed(steps) if not step.isdecimal()), "table")
    path = Path("(data frames)", key, f"{name}.csv")
    return File(f"the data frame {key}", path, partial(bytes, data))


def _assemble(
    chain: list[Layer], overrides: list[Layer], path: Path, held: dict[Any, File]
) -> Assessment:
    tree: Layer = {}
    places: dict[str, Place] = {}
    defaults: list[str] = []
    stale: set[str] = set()
    folder = path.absolute().parent
    releases = [_release(layer) for layer in chain]
    release = releases[0]
    if not releases[-1]:
        # A bare `monitoring:` asks for a method whose every key has a default.
        chain[-1] |= {m: {} for m in METHODS if chain[-1].get(m, 0) is None and _needs_no_key(m)}
    for layer in chain[1:]:
        layer.pop("supersedes", None)
    # The period is set first, so that it drops only what the files say of their own period.
    for layer in (*reversed(chain), *sorted(overrides, key=lambda one: "period" not in one)):
        listed = _defaults(layer)
        if _another_period(tree, layer):
            tree = {k: v for k, v in tree.items() if _outlasts_its_period(k, v, folder)}
            stale = set(_authored(tree))
        stale -= set(_authored(layer))
        tree = layers.overlay(tree, layer) if tree else layer
        places.update(layers.places(layer))
        defaults = layers.still_unstated(defaults, layer) + listed
    assessment = Assessment.from_tree(
        tree, path, folder=folder, places=places, defaults=defaults, release=release, held=held
    )
    assessment.from_another_period.extend(key for key in _authored(tree) if key in stale)

    problems: list[Problem] = []
    for name in assessment.scenarios:
        try:
            assessment.scenario(name)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return assessment


def _needs_no_key(method: str) -> bool:
    """Whether it draws on other methods, and can do with nothing else."""
    try:
        method_module(method, "settings").Settings()
    except ValueError:
        return False
    return bool(RECORDS[method].needs)


def _outlasts_its_period(key: str, value: Any, folder: Path) -> bool:
    if key == "previous" and isinstance(value, str) and value.casefold() == LATEST:
        return not (folder / getattr(value, "folder", "") / value).exists()
    return key not in _OF_ONE_PERIOD


def _chain(own: Layer, path: Path) -> list[Layer]:
    """The file's own settings, then those of the file that it extends, and so on."""
    chain = [own]
    seen = [path.resolve()]
    while (base := chain[-1].pop("extends", None)) is not None:
        if not isinstance(base, Text):
            message, remedy = "This is not a path.", "Name one parameter file."
            raise InputError([Problem(str(path), message, remedy, key="extends")])
        path = locate(path.parent, base.exact)
        folder = posixpath.dirname(posixpath.join(base.folder, base.exact.replace("\\", "/")))
        chain.append(_load(path, folder, base))
        if path.resolve() in seen:
            message = f"{quote(base)} leads back to this file."
            raise InputError([yaml_problem(base.place, "extends", message, "Break the loop.")])
        if len(seen) > limits.EXTENDS:
            message = f"Over {limits.EXTENDS} files extend one another."
            raise InputError([yaml_problem(base.place, "extends", message, "Merge some of them.")])
        seen.append(path.resolve())
    return chain


def _load(path: Path, folder: str, named_by: Text | None) -> Layer:
    try:
        data = read_bytes(path, limits.PARAMETER_BYTES)
        named_by = None
        text = as_utf8(data)[0].decode()
    except Unreadable as fault:
        if named_by is None:
            problem = yaml_problem(Place(str(path), fault.line), "", fault.message, fault.remedy)
        else:
            message = f"{quote(named_by)}: {fault.message}"
            problem = yaml_problem(named_by.place, "extends", message, fault.remedy)
        raise InputError([problem]) from None
    layer = load_yaml(text, str(path), folder=folder)
    if not isinstance(layer, dict):
        message = "The file is empty." if layer is None else "This is not a parameter file."
        remedy = "It needs `program`, `period` and a method: `relcore init` writes one to edit."
        raise InputError([Problem(str(path), message, remedy)])
    # Before anything else, since a newer format's keys would all be reported as mistakes.
    version = layer.get("format")
    if isinstance(version, Text) and version.isdecimal() and float(version) > FORMAT:
        message = f"The file is in format {version}, newer than this relcore's format {FORMAT}."
        raise InputError([yaml_problem(version.place, "format", message, "Upgrade relcore.")])
    return layer


def _override(setting: str) -> Layer:
    # A URL may hold a password.
    where = f"--set {quote(re.sub(r'://.*', '://…', setting, flags=re.DOTALL))}"
    key, equals, written = setting.partition("=")
    steps = key.strip().split(".")
    if not equals or not all(steps) or len(steps) > limits.NESTING:
        remedy = "Write it as key=value, such as components.prior.spread=2."
        raise InputError([Problem(where, "This is not a setting.", remedy)])
    if steps[0] == "extends":
        raise InputError([Problem(where, "This key cannot be set here.", "Put it in the file.")])
    value: Any
    written = written.strip()
    if written[:1] in "[{'\"" or written in ("null", "~"):
        value = load_yaml(written, where)
    else:
        # Taken whole: in YAML, a '#' or a ': ' would cut it short.
        value = Text(written)
        value.unquoted = True
    for step in reversed(steps):
        name = Text(step)
        name.place = Place(where)
        value = layers.Step({name: value})
    return value


def _release(layer: Layer) -> str:
    """The release that stored this file in an edition; empty for a user's own file."""
    written = layer.pop("written_by", None)
    if written is None:
        return "0.1.0" if "defaults" in layer else ""
    try:
        return str(Version(str(written)))
    except InvalidVersion:
        place = getattr(written, "place", Place(""))
        message, remedy = "This is not a release's number.", "Remove it: only editions need it."
        raise InputError([yaml_problem(place, "written_by", message, remedy)]) from None


def _defaults(layer: Layer) -> list[str]:
    """An edition's parameter file writes every setting out, and lists those that were defaults."""
    place = dict(layers.places(dict.fromkeys(layer))).get("defaults", Place(""))
    listed = layer.pop("defaults", None) or []
    if not isinstance(listed, list) or not all(isinstance(key, str) for key in listed):
        message, remedy = "This is not a list of keys.", "Remove it: only editions need it."
        raise InputError([yaml_problem(place, "defaults", message, remedy)])
    return listed


def _another_period(tree: Layer, layer: Layer) -> bool:
    old, new = tree.get("period"), layer.get("period")
    if not (isinstance(old, str) and isinstance(new, str)):
        return False
    return (parse_period(old) or old) != (parse_period(new) or new)


def _authored(layer: Layer) -> list[str]:
    """The keys of what someone wrote about one period's results."""
    found = dict(layers.places({"report": layer.get("report")}))
    prefixes = ("report.commentary.", "report.commentary_files.", "report.reviewed_by")
    return [key for key in found if key.startswith(prefixes)]
