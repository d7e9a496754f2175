"""An edition's folder, finished or not: its settings, its results, and the work that gives them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal, Protocol

from relcore.editions import names
from relcore.editions.input_files import PARAMETER_FILE, PREVIOUS, named_files, read_confined
from relcore.editions.manifest import MANIFEST, Manifest, file_faults, read_manifest
from relcore.methods import basis_of, method_module
from relcore.parameter_file.settings import Assessment
from relcore.result_files import has_result, read_result, write_result
from relcore.results import Result

__all__ = ["Edition"]

CHANGES = "changes"


@dataclass(frozen=True)
class Computation:
    """One method on one set of settings, and the folder where its result belongs."""

    method: str
    kind: Literal["main", "previous", "scenario"]
    target: Path
    settings: Assessment
    scenario: str = ""

    def assessment(self) -> Assessment:
        return self.settings.scenario(self.scenario) if self.kind == "scenario" else self.settings

    def run(self) -> None:
        assess = method_module(self.method, "assessment").assess
        write_result(assess(self.assessment()), self.target)


class Assessed(Protocol):
    """Either side of a comparison: an edition, or the previous one that it carries."""

    @property
    def assessment(self) -> Assessment: ...

    @property
    def results(self) -> Mapping[str, Result]: ...

    @property
    def manifest(self) -> Manifest | None: ...


class Previous:
    """The previous edition's settings, tables and results, as `inputs/previous` carries them."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    @cached_property
    def assessment(self) -> Assessment:
        return read_confined(self.folder / PARAMETER_FILE)

    @cached_property
    def results(self) -> Mapping[str, Result]:
        return _Results(self.folder / "results", self.assessment.methods)

    @cached_property
    def manifest(self) -> Manifest | None:
        """None where `previous` named a parameter file, whose results this edition computed."""
        return read_manifest(self.folder) if (self.folder / MANIFEST).exists() else None


class Edition:
    """Each part is read when first used, so an edition can be opened while it is being built."""

    def __init__(self, folder: Path | str) -> None:
        self.folder = Path(folder)
        self.parameter_file = self.folder / "inputs" / PARAMETER_FILE

    @cached_property
    def assessment(self) -> Assessment:
        return read_confined(self.parameter_file)

    @cached_property
    def results(self) -> Mapping[str, Result]:
        return _Results(self.folder / "results", self.assessment.methods)

    @property
    def manifest(self) -> Manifest | None:
        """None until the edition is published."""
        return read_manifest(self.folder) if (self.folder / MANIFEST).exists() else None

    @cached_property
    def previous(self) -> Previous | None:
        return Previous(self.folder / "inputs" / PREVIOUS) if self.assessment.previous else None

    @cached_property
    def scenarios(self) -> dict[str, Mapping[str, Result]]:
        """Each scenario's results, for the methods whose settings it changes."""
        return {
            name: _Results(self.folder / path, self._changed_methods(name))
            for name, path in self.scenario_folders.items()
        }

    @cached_property
    def scenario_folders(self) -> dict[str, str]:
        """Each scenario's folder, as a path from the edition's."""
        taken: set[str] = set()
        return {
            name: f"scenarios/{names.file_name(names.slug(name), taken)}"
            for name in self.assessment.scenarios
        }

    def computations(self) -> list[Computation]:
        """All that this edition computes. Results that came with an issued edition are inputs."""
        work = [
            Computation(method, "main", self.folder / "results" / method, self.assessment)
            for method in self.assessment.methods
        ]
        if self.previous and not self.previous.manifest:
            folder = self.previous.folder
            work += [
                Computation(m, "previous", folder / "results" / m, self.previous.assessment)
                for m in self.previous.assessment.methods
            ]
        for name, path in self.scenario_folders.items():
            work += [
                Computation(m, "scenario", self.folder / path / m, self.assessment, name)
                for m in self._changed_methods(name)
            ]
        return work

    @property
    def compared_methods(self) -> list[str]:
        """Those that the previous edition has too."""
        earlier = self.previous.assessment.methods if self.previous else []
        return [method for method in self.assessment.methods if method in earlier]

    @cached_property
    def changes(self) -> dict[str, Result]:
        """The comparisons that have been stored, by method."""
        folders = {method: self.folder / CHANGES / method for method in self.compared_methods}
        return {method: read_result(f) for method, f in folders.items() if has_result(f)}

    def _changed_methods(self, scenario: str) -> list[str]:
        changed = self.assessment.scenario(scenario)
        return [m for m in changed.methods if basis_of(changed, m) != basis_of(self.assessment, m)]


class _Results(Mapping[str, Result]):
    """Each method's result is read when first used, so that work on one need not wait for all."""

    def __init__(self, folder: Path, methods: list[str]) -> None:
        self._folder, self._methods = folder, methods
        self._read: dict[str, Result] = {}

    def __getitem__(self, method: str) -> Result:
        if method not in self._methods:
            raise KeyError(method)
        if method not in self._read:
            self._read[method] = read_result(self._folder / method)
        return self._read[method]

    def __iter__(self) -> Iterator[str]:
        return iter(self._methods)

    def __len__(self) -> int:
        return len(self._methods)


def carried_faults(folder: Path) -> list[str]:
    """Where the tables and results in `inputs/previous` depart from the manifest they came with."""
    files = read_manifest(folder).files
    expected = {
        n: sha for n, sha in files.items() if n.startswith("results/") or n == "history.json"
    }
    for _, file in named_files(read_confined(folder / PARAMETER_FILE)):
        expected[file.written] = files.get(f"inputs/{file.written}", "")
    # The settings are written anew, without their own `previous`.
    return [f for f in file_faults(folder, expected) if f != f"added: {PARAMETER_FILE}"]
