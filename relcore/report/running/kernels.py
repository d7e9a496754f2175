"""A kernel for one chapter: always this interpreter, and forked from it where that is safe."""

from __future__ import annotations

import gc
import json
import math
import os
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from queue import Empty
from subprocess import DEVNULL
from typing import Any, NoReturn

import zmq
from jupyter_client.asynchronous import AsyncKernelClient
from jupyter_client.connect import KernelConnectionInfo
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning import LocalProvisioner
from traitlets import Instance

from relcore.disk import scratch_folder
from relcore.report.running import stopping
from relcore.report.running.processes import can_fork

_LAUNCHER = [sys.executable, "-Xfrozen_modules=off", "-m", "ipykernel_launcher"]
_LONGEST_SOCKET_FOLDER = 80


class NotStarted(Exception):
    """The kernel never answered. Either it `died`, as when its port was taken, or it was slow."""

    def __init__(self, *, died: bool) -> None:
        self.died = died


class _ThisInterpreter(KernelSpecManager):
    """A `python3` kernel installed on the machine may be another interpreter, so none is sought."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        options = ["-f", "{connection_file}", "--HistoryManager.enabled=False"]
        return KernelSpec(argv=[*_LAUNCHER, *options], language="python")


class _PromptClient(AsyncKernelClient):
    """Spares each chapter the third of a second that the usual client waits on a ready kernel."""

    def start_channels(self, *arguments: Any, **options: Any) -> None:
        self.context.setsockopt(zmq.RECONNECT_IVL, 10)  # milliseconds
        super().start_channels(*arguments, **options)

    async def wait_for_ready(self, timeout: float | None = None) -> None:
        deadline = time.monotonic() + (timeout or math.inf)
        while await self.is_alive() and time.monotonic() < deadline:
            self.kernel_info()
            with suppress(Empty):
                await self.shell_channel.get_msg(timeout=1)
                # Output is lost until this channel has connected. What stays queued on either
                # does no harm, since nbclient heeds only the answers to its own requests.
                await self.iopub_channel.get_msg(timeout=0.02)
                return
        raise NotStarted(died=time.monotonic() < deadline)


class _Fork:
    """A copy of this process that waits to become a kernel, with the parts of Popen that count.

    It is forked before papermill starts, since an event loop and sockets do not survive a fork.
    """

    stdin = stdout = stderr = None

    def __init__(self) -> None:
        listening, self._orders = os.pipe()
        parent = os.getpid()
        self.returncode: int | None = None
        with stopping.held():
            self.pid = os.fork()
            if self.pid == 0:
                os.close(self._orders)
                _become_kernel(listening, parent)
        os.close(listening)

    def launch(self, arguments: list[str], folder: str) -> None:
        with os.fdopen(self._orders, "w") as orders:
            json.dump([arguments, folder], orders)

    def poll(self, options: int | None = None) -> int | None:
        if self.returncode is None:
            pid, status = os.waitpid(self.pid, os.WNOHANG if options is None else options)
            self.returncode = os.waitstatus_to_exitcode(status) if pid else None
        return self.returncode

    def wait(self) -> int | None:
        return self.poll(0)

    def send_signal(self, number: int) -> None:
        if self.returncode is None:
            os.kill(self.pid, number)

    def kill(self) -> None:
        self.send_signal(signal.SIGKILL)


def _become_kernel(listening: int, parent: int) -> NoReturn:
    try:
        os.setsid()
        stopping.die_with_parent(parent, signal.SIGKILL)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        stopping.release()
        nowhere = os.open(os.devnull, os.O_RDWR)
        for stream in (0, 1, 2):
            os.dup2(nowhere, stream)
        with os.fdopen(listening) as orders:
            arguments, folder = json.load(orders)
        os.chdir(folder)
        gc.set_threshold(50_000)
        # Nobody can attach a debugger, and loading it is most of a kernel's start.
        modules: dict[str, Any] = sys.modules
        modules["debugpy"] = None

        from ipykernel.kernelapp import IPKernelApp

        IPKernelApp.launch_instance(arguments)
    finally:
        os._exit(1)


class _ForkProvisioner(LocalProvisioner):
    fork: Any = Instance(_Fork)

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> KernelConnectionInfo:
        self.fork.launch(cmd[len(_LAUNCHER) :], str(Path.cwd()))
        self.process = self.fork
        self.pid = self.pgid = self.fork.pid
        return self.connection_info


class _QuietProvisioner(LocalProvisioner):
    """What a kernel writes to its own standard output must not mix with the edition's folder."""

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> KernelConnectionInfo:
        return await super().launch_kernel(cmd, **kwargs, stdout=DEVNULL, stderr=DEVNULL)


@contextmanager
def kernel() -> Iterator[AsyncKernelManager]:
    """A manager for papermill to start. On leaving, the kernel and all that it started are gone."""
    with scratch_folder() as scratch:
        # The user's IPython profile could run code of its own, and so change a result.
        os.environ["IPYTHONDIR"] = scratch
        fork = _Fork() if can_fork() else None
        manager = AsyncKernelManager(
            kernel_spec_manager=_ThisInterpreter(kernel_dirs=[]),
            connection_file=str(Path(scratch, "kernel.json")),
            client_factory=_PromptClient,
        )
        if os.name == "posix" and len(os.fsencode(scratch)) < _LONGEST_SOCKET_FOLDER:
            manager.transport, manager.ip = "ipc", str(Path(scratch, "k"))
            manager.cache_ports = False
        kind = partial(_ForkProvisioner, fork=fork) if fork else _QuietProvisioner
        manager.provisioner = provisioner = kind(kernel_spec=manager.kernel_spec, parent=manager)
        try:
            yield manager
        finally:
            _stop(fork or provisioner.process)


def _stop(process: Any) -> None:
    if process is None:
        return
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()
