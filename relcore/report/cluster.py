"""Build on a Dask cluster. Inputs go out and editions come back as bytes: no disk is shared."""

from __future__ import annotations

import asyncio
import io
import json
import logging
import os
import subprocess
import sys
import tempfile
import threading
import time
import warnings
import zipfile
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from contextlib import suppress
from pathlib import Path
from typing import Any

import distributed

from relcore import terminal
from relcore.editions.software import software_digest, versions
from relcore.errors import AnalysisError, InputError, Problem
from relcore.parameter_file.settings import Assessment
from relcore.report.build import Options, Tell
from relcore.report.checks import check_everything
from relcore.report.running.processes import Outcome

SECONDS_TO_WAIT_FOR_A_WORKER = 60
_BUILDS_IN_FLIGHT = 64
_LOST = (OSError, CancelledError, asyncio.CancelledError)
"""What Dask raises, by one path or another, once its scheduler has gone."""


class Cluster:
    def __init__(self, address: str) -> None:
        self._address = address
        self._stopping = threading.Event()
        self._refused: set[str] = set()
        self._survey = threading.Lock()

    def __enter__(self) -> Cluster:
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        # We compare far more versions than Dask does, and say which differ.
        warnings.filterwarnings("ignore", module="distributed")
        try:
            self._client = distributed.Client(self._address, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            message = f"No Dask scheduler answers at {self._address} ({error})."
            remedy = "Start one, or check its address and your certificates."
            raise InputError([Problem("--scheduler", message, remedy)]) from None
        return self

    def __exit__(self, *exception: object) -> None:
        self._stopping.set()
        self._client.close()

    def outcomes(self, builds: Mapping[str, Callable[[], Path]]) -> Iterator[Outcome]:
        threads = ThreadPoolExecutor(_BUILDS_IN_FLIGHT)
        names = {threads.submit(build): name for name, build in builds.items()}
        try:
            for future in as_completed(names):
                try:
                    yield Outcome(names[future], future.result())
                except Exception as error:
                    yield Outcome(names[future], error=error)
        finally:
            self._stopping.set()
            threads.shutdown(cancel_futures=True)

    def assemble(
        self, assessment: Assessment, folder: Path, options: Options, progress: Tell
    ) -> list[str]:
        check_everything(assessment)
        order = (_pack(folder), software_digest(), options.draft)
        reply = None
        while reply is None:
            try:
                reply = self._attempt(order, progress)
            except AnalysisError:
                raise
            except (Exception, asyncio.CancelledError) as error:
                if isinstance(error, _LOST) or self._client.status != "running":
                    raise AnalysisError(
                        f"The connection to the Dask scheduler at {self._address} was lost, so no"
                        " edition was made. Start it again, or build without --scheduler."
                    ) from error
                raise
        if "error" in reply:
            failure = AnalysisError(reply["error"])
            failure.exit_status = reply["status"]
            raise failure
        zipfile.ZipFile(io.BytesIO(reply["edition"])).extractall(folder)
        return reply["warnings"]

    def _attempt(self, order: tuple[bytes, str, bool], progress: Tell) -> dict[str, Any] | None:
        """Dask moves a dead worker's build to another. None if all that could take it are gone."""
        workers = self._matching_workers()
        future = self._client.submit(_work, *order, workers=workers, pure=False)
        progress("Sent to the cluster")
        while not self._stopping.is_set():
            try:
                return future.result(timeout=1)
            except TimeoutError:
                if set(workers).isdisjoint(self._client.nthreads()):
                    future.cancel()
                    return None
            except distributed.KilledWorker:
                raise AnalysisError(
                    "Several workers died on this build. Give them more memory."
                ) from None
        future.cancel()
        raise AnalysisError("The build was stopped.")

    def _matching_workers(self) -> list[str]:
        deadline = time.monotonic() + SECONDS_TO_WAIT_FOR_A_WORKER
        while time.monotonic() < deadline and not self._stopping.is_set():
            with self._survey:
                answers = self._client.run(_software, on_error="return")
                alive = {w: a for w, a in answers.items() if not isinstance(a, OSError)}
                faults = {worker: _mismatch(answer) for worker, answer in alive.items()}
                for worker, fault in faults.items():
                    if fault and worker not in self._refused:
                        self._refused.add(worker)
                        terminal.warn(f"The worker {worker} is refused: {fault}.")
            if matching := [worker for worker, fault in faults.items() if not fault]:
                return matching
            if faults:
                remedy = "Install on each the same relcore, Python and libraries as here."
                raise AnalysisError(f"Every worker has other versions. {remedy}")
            time.sleep(0.5)
        raise AnalysisError(f"The scheduler at {self._address} has no workers. Start one.")


def _mismatch(answer: Any) -> str:
    if isinstance(answer, BaseException):
        return f"it cannot run relcore ({answer})"
    digest, theirs = answer
    if digest == software_digest():
        return ""
    differ = [
        f"{name} {theirs.get(name, 'missing')}, not {version}"
        for name, version in versions().items()
        if theirs.get(name) != version
    ]
    return f"it has {'; '.join(differ[:5]) or 'other relcore code, or is another kind of machine'}"


def _pack(folder: Path) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for path in sorted(folder.rglob("*")):
            archive.write(path, path.relative_to(folder))
    return packed.getvalue()


def _software() -> tuple[str, dict[str, str]]:
    return software_digest(), versions()


def _work(inputs: bytes, software: str, draft: bool) -> dict[str, Any]:
    """On a worker. It has threads, so the build runs in a new process, which can safely fork."""
    parent = distributed.get_worker().local_directory
    with tempfile.TemporaryDirectory(dir=parent, ignore_cleanup_errors=True) as scratch:
        folder, reply_file = Path(scratch, "edition"), Path(scratch, "reply.json")
        zipfile.ZipFile(io.BytesIO(inputs)).extractall(folder)
        order = [str(folder), str(reply_file), software, str(int(draft)), str(os.getpid())]
        command = [sys.executable, "-m", "relcore.report.cluster_job", *order]
        with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL) as job:
            _wait_unless_cancelled(job)
        if not reply_file.exists():
            return {
                "error": f"The build died on its worker (status {job.returncode}).",
                "status": 1,
            }
        reply = json.loads(reply_file.read_text(encoding="utf-8"))
        return reply if "error" in reply else {**reply, "edition": _pack(folder)}


def _wait_unless_cancelled(job: subprocess.Popen[bytes]) -> None:
    """Dask cannot interrupt a thread. Its scheduler only forgets the task, as after Ctrl-C."""
    worker, client = distributed.get_worker(), distributed.get_client()
    task = worker.get_current_task()
    while True:
        try:
            job.wait(timeout=1)
            return
        except subprocess.TimeoutExpired:
            wanted = False
            with suppress(*_LOST):
                wanted = any(task in tasks for tasks in client.processing().values())
            if not wanted:
                job.terminate()
