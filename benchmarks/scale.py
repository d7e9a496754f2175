"""A cold build of ten times the example's parts and storage records, against the example."""

import argparse
import csv
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from itertools import compress
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[1]
IDENTIFIERS = {"part", "part_on", "serial", "work_order"}


def multiply(table: Path, times: int) -> None:
    """Repeat each row that names a part or a serial, under new names."""
    with table.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    named = [name.lower() in IDENTIFIERS for name in header]
    copies = [
        [f"{cell}/{copy}" if name and cell else cell for name, cell in zip(named, row, strict=True)]
        for copy in range(1, times)
        for row in rows
        if any(compress(row, named))
    ]
    with table.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows, *copies])


def gigabytes(build: psutil.Process) -> float:
    """The memory of all its processes, with pages that they share counted once."""
    total = 0
    with suppress(psutil.Error):
        for process in [build, *build.children(recursive=True)]:
            with suppress(psutil.Error):
                memory = process.memory_full_info()
                total += getattr(memory, "pss", memory.uss)
    return total / 1e9


def build(times: int) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as scratch:
        parameters = shutil.copytree(ROOT / "parameters", Path(scratch, "parameters"))
        for method in ("components", "storage"):
            for table in (parameters / "example" / method).glob("*.csv"):
                multiply(table, times)
        command = [sys.executable, "-m", "relcore", "build", parameters / "example.yml"]
        log = Path(scratch, "log")
        start, peak = time.perf_counter(), 0.0
        with log.open("w") as said:
            process = psutil.Popen(command, cwd=scratch, stdout=subprocess.DEVNULL, stderr=said)
            while process.poll() is None:
                peak = max(peak, gigabytes(process))
                time.sleep(0.25)
        if process.returncode:
            sys.exit(log.read_text())
        return time.perf_counter() - start, peak


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--times", type=int, default=10)
    sizes = {times: build(times) for times in (1, parser.parse_args().times)}
    print("| size | seconds | ratio to the example | peak memory, GB |\n|---|--:|--:|--:|")
    for times, (seconds, peak) in sizes.items():
        print(
            f"| {times} × the example | {seconds:.1f} | {seconds / sizes[1][0]:.1f} | {peak:.2f} |"
        )


if __name__ == "__main__":
    main()
