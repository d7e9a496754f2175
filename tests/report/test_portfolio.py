import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from tests.commands import (
    RELCORE,
    ROOT,
    contents,
    eventually,
    relcore,
    small_assessment,
    with_chapter,
)
from tests.editions.fleet import write_fleet

# The first kernel to get here once `armed` exists says so, and waits to be killed.
STALLING_CHAPTER = """# %%
import os, pathlib, time
armed = pathlib.Path({armed!r})
if armed.exists():
    armed.unlink()
    armed.with_name("kernel").write_text(str(os.getpid()))
    time.sleep(600)
"""


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler on loopback, and a function that starts a worker in a folder of its own."""
    pytest.importorskip("distributed")
    processes = []
    where = tmp_path / "scheduler.json"

    def start(program, *options, **environment):
        folder = tmp_path / f"machine-{len(processes)}"
        folder.mkdir()
        command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *options]
        loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        log = (folder / "log").open("w")
        processes.append(
            subprocess.Popen(
                command + loopback, cwd=folder, stderr=log, env={**os.environ, **environment}
            )
        )
        return folder / "log"

    def worker(**environment):
        options = ["--nthreads", "1", "--no-nanny", "--local-directory", "."]
        log = start("worker", address, *options, **environment)
        eventually(lambda: "Registered to" in log.read_text())
        return processes[-1]

    try:
        start("scheduler", "--port", "0", "--scheduler-file", str(where))
        eventually(lambda: where.exists() and where.read_text().endswith("}"))
        address = json.loads(where.read_text())["address"]
        worker.scheduler = processes[0]
        yield address, worker
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_that_loses_a_worker_builds_what_local_processes_do(tmp_path, cluster):
    address, start_worker = cluster
    armed = tmp_path / "armed"
    bad = small_assessment(tmp_path / "b", "estimater: 1\n")
    files = [
        with_chapter(tmp_path / "a", STALLING_CHAPTER.format(armed=str(armed)), program="Rig A"),
        bad,
        small_assessment(tmp_path / "c", program="Rig C"),
    ]
    local = relcore("build", *files, "--out", tmp_path / "local", status=2)
    assert "estimater" in local.stderr
    expected = [Path(line) for line in local.stdout.splitlines()]
    assert [edition.parts[-3] for edition in expected] == ["rig-a", "rig-c"]

    workers = {worker.pid: worker for worker in (start_worker(), start_worker())}
    armed.touch()
    command = [*RELCORE, "build", *files, "--out", tmp_path / "remote", "--scheduler", address]
    build = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    try:
        marker = tmp_path / "kernel"
        kernel = psutil.Process(int(eventually(lambda: marker.exists() and marker.read_text())))
        (busy,) = [workers[p.pid] for p in kernel.parents() if p.pid in workers]
        busy.kill()
        printed, said = build.communicate(timeout=300)
    finally:
        build.kill()

    assert (build.returncode, len(printed.splitlines())) == (2, 2), said
    assert [contents(Path(line)) for line in printed.splitlines()] == list(map(contents, expected))
    assert not kernel.is_running() or kernel.status() == psutil.STATUS_ZOMBIE


def test_a_lost_scheduler_is_named_as_the_cause(tmp_path, cluster):
    address, start_worker = cluster
    start_worker()
    (armed := tmp_path / "armed").touch()
    parameter_file = with_chapter(tmp_path / "a", STALLING_CHAPTER.format(armed=str(armed)))
    command = [*RELCORE, "build", parameter_file, "--scheduler", address]
    process = subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True)
    eventually((tmp_path / "kernel").exists)
    start_worker.scheduler.kill()
    said = process.communicate()[1]
    assert f"scheduler at {address} was lost" in said and "fault in relcore" not in said


def test_a_worker_with_other_versions_is_refused(tmp_path, cluster):
    address, start_worker = cluster
    other = shutil.copytree(ROOT / "relcore", tmp_path / "other/relcore")
    source = (other / "__init__.py").read_text()
    (other / "__init__.py").write_text(source + '\n__version__ = "0.0.1"\n')
    start_worker(PYTHONPATH=str(other.parent))
    arguments = ("build", small_assessment(tmp_path), "--scheduler", address)
    done = relcore(*arguments, cwd=tmp_path, status=1)
    assert "is refused: it has relcore 0.0.1, not" in done.stderr
    assert done.stdout == ""


def test_two_files_for_one_period_are_pointed_out(tmp_path):
    files = [write_fleet(tmp_path / name, seed=seed) for seed, name in enumerate("ab", start=1)]
    done = relcore("build", *files, "--draft", "--out", tmp_path / "out")
    assert "only one draft is kept" in " ".join(done.stderr.split())
