"""Build any number of parameter files. One that fails does not stop the others."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from relcore import terminal
from relcore.errors import InputError, Problem
from relcore.report.build import Assemble, Options, build
from relcore.report.running.processes import Outcome, Processes, Task
from relcore.report.running.stopping import exit_on_sigterm


def build_all(files: Sequence[Path], options: Options, scheduler: str | None) -> int:
    """Print each edition's folder, in the order of the files. Returns the worst exit status."""
    exit_on_sigterm()
    names = list(dict.fromkeys(map(str, files)))
    if len(names) == 1 and scheduler is None:
        print(build(files[0], options, terminal.progress, terminal.warn))
        return 0
    status = 0
    editions = {}
    for outcome in _on_cluster(names, options, scheduler) if scheduler else _here(names, options):
        if outcome.error:
            status = max(status, terminal.complain(outcome.error, outcome.name))
        else:
            editions[outcome.name] = outcome.value
    for name in map(str, files):
        if name in editions:
            print(editions[name])
    _warn_of_shared_periods({name: editions[name] for name in names if name in editions}, options)
    if status:
        terminal.progress(f"Built {len(editions)} of {len(names)}.")
    return status


def _warn_of_shared_periods(editions: Mapping[str, Path], options: Options) -> None:
    first: dict[Path, str] = {}
    for name, edition in editions.items():
        if (other := first.setdefault(edition.parent, name)) != name:
            fate = "only one draft is kept" if options.draft else "the index shows only one of them"
            terminal.warn(
                f"{other} and {name} have the same programme and period, so {fate}. Give a "
                "what-if its own `program`, or list it under `scenarios`."
            )


def _build_one(name: str, options: Options, assemble: Assemble | None = None) -> Path:
    def progress(text: str) -> None:
        terminal.progress(f"{name}: {text}")

    def warn(text: str) -> None:
        terminal.warn(f"{name}: {text}")

    return build(Path(name), options, progress, warn, assemble)


def _here(names: list[str], options: Options) -> Iterator[Outcome]:
    each = replace(options, jobs=max(1, options.jobs // len(names)))
    with Processes(options.jobs) as processes:
        for name in names:
            processes.add(Task(name, partial(_build_one, name, each)))
        yield from processes.outcomes()


def _on_cluster(names: list[str], options: Options, scheduler: str) -> Iterator[Outcome]:
    try:
        from relcore.report.cluster import Cluster
    except ModuleNotFoundError as error:
        message = f"Building on a cluster needs the package '{error.name}'."
        remedy = "In relcore's folder, run: pip install '.[cluster]'"
        raise InputError([Problem("--scheduler", message, remedy)]) from None
    with Cluster(scheduler) as cluster:
        yield from cluster.outcomes(
            {name: partial(_build_one, name, options, cluster.assemble) for name in names}
        )
