"""A kernel that starts badly is retried, and otherwise its true cause is named."""

import subprocess
import sys

import pytest

from tests.commands import with_chapter

# A build in which the first kernels do something else in place of starting.
BUILD = """
import os, sys, time, pathlib
from relcore.cli import main
from relcore.report.running import execute, kernels

become = kernels._become_kernel

def faulty(listening, parent):
    for attempt in range({times}):
        try:
            pathlib.Path(f"attempt-{{parent}}-{{attempt}}").touch(exist_ok=False)
        except FileExistsError:
            continue
        os.setsid()
        os.read(listening, 9999)
        {instead}
    become(listening, parent)

kernels._become_kernel = faulty
execute.SECONDS_TO_START = {seconds}
sys.argv[1:] = ["build", "assessment.yml"]
main()
"""
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="It patches a forked kernel.")


def build(folder, code="1", *, times=0, instead="pass", seconds=180):
    with_chapter(folder, f"# %%\n{code}\n")
    script = BUILD.format(times=times, instead=instead, seconds=seconds)
    return subprocess.run(
        [sys.executable, "-c", script], cwd=folder, capture_output=True, text=True
    )


def test_a_kernel_that_dies_as_it_starts_is_started_again(tmp_path):
    assert build(tmp_path, times=1, instead="os._exit(1)").returncode == 0
    assert list(tmp_path.glob("attempt-*"))


def test_one_that_always_does_is_not_said_to_lack_memory(tmp_path):
    said = build(tmp_path, times=9, instead="os._exit(1)").stderr
    assert "ended as it started, 3 times over" in said and "memory" not in said


def test_a_slow_start_is_called_one(tmp_path):
    said = build(tmp_path, times=9, instead="time.sleep(600)", seconds=2).stderr
    assert "did not start within 2 seconds" in said and "memory" not in said


def test_output_that_is_slow_to_arrive_is_not_a_time_out(tmp_path):
    # The cell is answered at once, while the thread that sends its output is held up.
    code = "import time\nget_ipython().kernel.iopub_thread.schedule(lambda: time.sleep(6))"
    assert build(tmp_path, code).returncode == 0
