"""Run tasks side by side, each in a process of its own that never outlives the build."""

from __future__ import annotations

import gc
import multiprocessing
import os
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from importlib import import_module
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from typing import Any

from relcore.errors import AnalysisError, RelcoreError
from relcore.report.running import stopping

_SECONDS_BETWEEN_LOOKS = 0.1


def can_fork() -> bool:
    """Fork is safe on Linux, in a process with one thread. macOS's libraries do not survive it."""
    wanted = not os.environ.get("RELCORE_NO_FORK")
    return wanted and sys.platform == "linux" and threading.active_count() == 1


def cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def one_thread_each() -> None:
    """Keep the numerical libraries, which must not be imported yet, to one thread.

    Their threads would fight over the cores, and a sum split between threads can differ in its
    last digit with their number.
    """
    for library in ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM", "NUMEXPR_NUM"):
        os.environ[f"{library}_THREADS"] = "1"


@dataclass(frozen=True)
class Task:
    name: str
    work: Callable[[], Any]
    after: tuple[str, ...] = ()
    """The tasks that must end first."""
    imports: tuple[str, ...] = ()
    """Modules to import once, before forking, where each task would otherwise import its own."""


@dataclass(frozen=True)
class Outcome:
    name: str
    value: Any = None
    error: Exception | None = None

    def result(self) -> Any:
        if self.error:
            raise self.error
        return self.value


class Processes:
    """Up to `jobs` tasks at once, in the order added. Leaving the context stops any that remain."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._waiting: list[Task] = []
        self._started: dict[str, tuple[Any, Connection]] = {}
        self._running: dict[Any, str] = {}

    def __enter__(self) -> Processes:
        self._signals = ExitStack()
        self._stop_if_asked = self._signals.enter_context(stopping.deferred())
        return self

    def __exit__(self, *exception: object) -> None:
        with self._signals:
            for process, _ in self._started.values():
                process.terminate()
            for process, _ in self._started.values():
                process.join(2 * stopping.SECONDS_TO_TIDY_UP)
                process.kill()
                process.join()

    def add(self, task: Task) -> None:
        self._waiting.append(task)

    def _fill(self) -> None:
        """Set going the tasks whose turn has come."""
        for task in list(self._waiting):
            unfinished = {other.name for other in self._waiting} | set(self._running.values())
            ready = unfinished.isdisjoint(task.after) and not _unimported(task)
            if ready and len(self._running) < self._jobs:
                self._waiting.remove(task)
                self._start(task)

    def outcomes(self) -> Iterator[Outcome]:
        """Each task's outcome as it ends."""
        self._fill()
        while self._running or self._waiting:
            # The task that lacks the fewest modules can be at work while we import for the others.
            lacking = min(filter(None, map(_unimported, self._waiting)), key=len, default=None)
            if lacking:
                import_module(lacking[0])
            ended = wait(list(self._running), 0 if lacking else _SECONDS_BETWEEN_LOOKS)
            self._stop_if_asked()
            for pipe in ended:
                yield self._collect(self._running.pop(pipe))
            self._fill()

    def _start(self, task: Task) -> None:
        context: Any = multiprocessing.get_context("fork" if can_fork() else "spawn")
        ours, theirs = context.Pipe(duplex=False)
        gc.freeze()  # or a fork's collector would touch, and so copy, every page
        process = context.Process(target=_serve, args=(task, theirs, os.getpid()))
        if not can_fork() and os.name == "posix":
            resource_tracker.ensure_running()  # Starting it would release the signals.
        with stopping.held():
            process.start()
        theirs.close()
        self._started[task.name], self._running[ours] = (process, ours), task.name

    def _collect(self, name: str) -> Outcome:
        process, pipe = self._started[name]
        try:
            outcome = pipe.recv()
        except (EOFError, OSError):
            message = f"The process for {name} died. If memory ran out, build with --jobs 1."
            outcome = Outcome(name, error=AnalysisError(message))
        process.join()
        pipe.close()
        del self._started[name]
        return outcome


def _unimported(task: Task) -> list[str]:
    return [module for module in task.imports if module not in sys.modules] if can_fork() else []


def _serve(task: Task, pipe: Connection, parent: int) -> None:
    stopping.obey(parent)
    try:
        outcome = Outcome(task.name, task.work())
    except (RelcoreError, OSError) as error:
        outcome = Outcome(task.name, error=error)
    except Exception as error:
        failure = AnalysisError(f"{task.name.capitalize()} failed: {type(error).__name__}: {error}")
        failure.add_note(traceback.format_exc())
        outcome = Outcome(task.name, error=failure)
    with suppress(OSError):  # The parent has died.
        pipe.send(outcome)
