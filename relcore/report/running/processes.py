"""Run tasks side by side, each in a process of its own that never outlives the build."""

from __future__ import annotations

import ctypes
import gc
import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from importlib import import_module
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

from relcore.errors import AnalysisError, RelcoreError

T = TypeVar("T")

_PR_SET_PDEATHSIG = 1
_SECONDS_TO_TIDY_UP = 10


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


def die_with_parent(parent: int, how: int) -> None:
    """Have Linux signal this process when its parent ends, even by SIGKILL."""
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(how), 0, 0, 0)
    if os.getppid() != parent:
        os._exit(1)


def exit_on_sigterm() -> None:
    """Turn SIGTERM into an exception, so that kernels and scratch folders are cleared away."""

    def leave(number: int, frame: object) -> None:
        signal.signal(number, signal.SIG_IGN)
        sys.exit(128 + number)

    signal.signal(signal.SIGTERM, leave)


@dataclass(frozen=True)
class Task:
    name: str
    work: Callable[[], Any]
    after: tuple[str, ...] = ()
    """The tasks that must end first."""
    imports: tuple[str, ...] = ()
    """Modules to import once, before forking, where each task would otherwise import its own."""
    prepare: Callable[[], Any] | None = None
    """Imports that its process can do while it waits for its turn."""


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
        return self

    def __exit__(self, *exception: object) -> None:
        for process, _ in self._started.values():
            process.terminate()
        for process, _ in self._started.values():
            process.join(_SECONDS_TO_TIDY_UP)
            process.kill()
            process.join()

    def add(self, task: Task) -> None:
        self._waiting.append(task)
        if task.prepare and self._jobs > 1:
            self._start(task)

    def fill(self) -> None:
        """Set going the tasks whose turn has come."""
        for task in list(self._waiting):
            unfinished = {other.name for other in self._waiting} | set(self._running.values())
            ready = unfinished.isdisjoint(task.after) and not _unimported(task)
            if ready and len(self._running) < self._jobs:
                if task.name not in self._started:
                    self._start(task)
                pipe = self._started[task.name][1]
                self._waiting.remove(task)
                self._running[pipe] = task.name
                try:
                    pipe.send("go")
                except OSError:
                    continue  # It died while it waited, which outcomes() reports.

    def outcomes(self) -> Iterator[Outcome]:
        """Each task's outcome as it ends."""
        self.fill()
        while self._running or self._waiting:
            # The task that lacks the fewest modules can be at work while we import for the others.
            lacking = min(filter(None, map(_unimported, self._waiting)), key=len, default=None)
            if lacking:
                import_module(lacking[0])
            for pipe in wait(list(self._running), 0 if lacking else None):
                yield self._collect(self._running.pop(pipe))
            self.fill()

    def _start(self, task: Task) -> None:
        context: Any = multiprocessing.get_context("fork" if can_fork() else "spawn")
        ours, theirs = context.Pipe()
        gc.freeze()  # or a fork's collector would touch, and so copy, every page
        process = context.Process(target=_serve, args=(task, theirs, os.getpid()))
        process.start()
        theirs.close()
        self._started[task.name] = (process, ours)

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


def share_out(work: Callable[[str], T], items: Sequence[str], jobs: int) -> list[T]:
    """`work` on each item, here and in forks that each take the next as they come free.

    It is for work so brief that a process for each item, or one started afresh, would not pay.
    """
    forks = min(jobs, len(items)) - 1 if can_fork() else 0
    if forks < 1:
        return [work(item) for item in items]
    tickets, box = os.pipe()
    os.write(box, bytes(range(len(items))))
    os.close(box)
    with os.fdopen(tickets, "rb", buffering=0) as queue, Processes(forks) as processes:

        def take_turns() -> dict[int, T]:
            return {n: work(items[n]) for (n,) in iter(lambda: queue.read(1), b"")}

        for number in range(forks):
            processes.add(Task(f"share {number + 1} of the work", take_turns))
        processes.fill()
        done = take_turns()
        for outcome in processes.outcomes():
            done |= outcome.result()
    return [done[n] for n in range(len(items))]


def _unimported(task: Task) -> list[str]:
    return [module for module in task.imports if module not in sys.modules] if can_fork() else []


def _serve(task: Task, pipe: Connection, parent: int) -> None:
    # Ctrl-C reaches the whole process group; the parent alone acts on it, and stops the rest.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    exit_on_sigterm()
    if sys.platform == "linux":
        die_with_parent(parent, signal.SIGTERM)
    else:
        threading.Thread(target=_follow_parent, daemon=True).start()
    try:
        if task.prepare:
            task.prepare()
        pipe.recv()
        outcome = Outcome(task.name, task.work())
    except (RelcoreError, OSError) as error:
        outcome = Outcome(task.name, error=error)
    except Exception as error:
        failure = AnalysisError(f"{task.name.capitalize()} failed: {type(error).__name__}: {error}")
        failure.add_note(traceback.format_exc())
        outcome = Outcome(task.name, error=failure)
    pipe.send(outcome)


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)
