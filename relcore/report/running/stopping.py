"""How a build stops, on Ctrl-C, on SIGTERM, or when its parent dies.

Python raises a signal's exception wherever the program happens to be. Inside an import, a fork's
hooks or a finaliser it is printed and then lost, and the build would run on. So the scheduler only
notes a signal and acts on it between steps, and a task does not rely on its exception alone.
"""

from __future__ import annotations

import ctypes
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

SECONDS_TO_TIDY_UP = 5
_PR_SET_PDEATHSIG = 1
_STOPS = (signal.SIGINT, signal.SIGTERM)


def exit_on_sigterm() -> None:
    """Turn SIGTERM into an exception, so that kernels and scratch folders are cleared away."""

    def leave(number: int, frame: object) -> None:
        signal.signal(number, signal.SIG_IGN)
        sys.exit(128 + number)

    signal.signal(signal.SIGTERM, leave)


@contextmanager
def deferred() -> Iterator[Callable[[], None]]:
    """Note a signal to stop, and act on it only when the yielded function is called, or at exit."""
    noted: list[int] = []
    main = threading.current_thread() is threading.main_thread()
    usual = {n: handler for n in _STOPS if main and callable(handler := signal.getsignal(n))}

    def act() -> None:
        if noted:
            number = noted[0]
            noted.clear()
            usual[number](number, None)  # type: ignore[index]

    for number in usual:
        signal.signal(number, lambda number, frame: noted.append(number))
    try:
        yield act
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
        act()


@contextmanager
def held() -> Iterator[None]:
    """Keep those signals waiting. A process started meanwhile gets none until its `release`."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _STOPS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def release() -> None:
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOPS)


def die_with_parent(parent: int, how: int) -> None:
    """Have Linux signal this process when its parent ends, even by SIGKILL."""
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(how), 0, 0, 0)
    if os.getppid() != parent:
        os._exit(1)


def obey(parent: int) -> None:
    """Have a task's process stop, silently and for certain, when its parent says so or dies."""

    def leave(number: int, frame: object) -> None:
        signal.signal(number, signal.SIG_IGN)
        # Whatever a library says of being interrupted is of no use to the user.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        if sys.platform != "win32":  # The alarm ends the process if the exception is lost.
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.alarm(SECONDS_TO_TIDY_UP)
        sys.exit(128 + number)

    # Ctrl-C reaches the whole process group; the parent alone acts on it, and stops the rest.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, leave)
    if sys.platform == "linux":
        die_with_parent(parent, signal.SIGTERM)
    else:
        threading.Thread(target=_follow_parent, daemon=True).start()
    release()


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)
