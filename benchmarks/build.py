"""A build, against the papermill command on each of its notebooks and then `jupyter-book build`."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median

import yaml

from relcore import read_assessment

ROOT = Path(__file__).parents[1]
PROGRAMS = Path(sys.executable).parent


def timed(command: Sequence[object], cwd: Path) -> tuple[float, str]:
    """The seconds that a command takes, and what it prints."""
    # Papermill's `python3` kernel is the first `python` on the path.
    environment = {**os.environ, "PATH": f"{PROGRAMS}{os.pathsep}{os.environ['PATH']}"}
    start = time.perf_counter()
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, env=environment, capture_output=True, text=True
    )
    if done.returncode:
        sys.exit(done.stderr)
    return time.perf_counter() - start, done.stdout.strip()


def baseline(edition: Path, folder: Path) -> float:
    """It makes no PDF or workbook, stores no results, and is given the previous edition's."""
    copy = shutil.copytree(edition, folder / "edition")
    book = folder / "book"
    book.mkdir()
    notebooks = sorted((copy / "notebooks").glob("*.ipynb"))
    seconds = sum(
        timed([PROGRAMS / "papermill", notebook.name, book / notebook.name], notebook.parent)[0]
        for notebook in notebooks
    )
    chapters = [{"file": notebook.stem} for notebook in notebooks if notebook.stem != "summary"]
    contents = {"format": "jb-book", "root": "summary", "chapters": chapters}
    (book / "_toc.yml").write_text(yaml.safe_dump(contents))
    (book / "_config.yml").write_text('execute: {execute_notebooks: "off"}\n')
    return seconds + timed([PROGRAMS / "jupyter-book", "build", book], folder)[0]


def drop_last_row(table: Path) -> None:
    table.write_text("".join(table.read_text("utf-8").splitlines(keepends=True)[:-1]), "utf-8")


def after_an_issued_quarter(example: Path, folder: Path) -> float:
    """As in ordinary use, and as in the baseline, the previous results are stored ones."""
    build = [PROGRAMS / "relcore", "build", "--no-cache", "--out", "issued"]
    timed([*build, example.with_name("example-2026-Q3.yml")], folder)
    (later := example.with_name("later.yml")).write_text("extends: example.yml\nprevious: latest\n")
    return timed([*build, later], folder)[0]


def one_round(folder: Path) -> dict[str, float]:
    example = shutil.copytree(ROOT / "parameters", folder / "parameters") / "example.yml"
    build = [PROGRAMS / "relcore", "build", example]
    cold, edition = timed(build, folder)
    seconds = {"baseline": baseline(folder / edition, folder), "cold": cold}
    seconds["cold, after an issued quarter"] = after_an_issued_quarter(example, folder)
    seconds["nothing changed"] = timed(build, folder)[0]
    assessment = read_assessment(example)
    tables = {"storage": assessment.storage.records, "growth": assessment.growth.test_failures}
    for method, sources in tables.items():
        drop_last_row(sources[0].file.path)
        seconds[f"after a {method} table changes"] = timed(build, folder)[0]
    seconds["check"] = timed([PROGRAMS / "relcore", "check", example], folder)[0]
    seconds["pandas"] = timed([sys.executable, "-c", "import pandas"], folder)[0]
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3, help="the median of this many is shown")
    rounds = []
    for _ in range(parser.parse_args().rounds):
        with tempfile.TemporaryDirectory() as folder:
            rounds.append(one_round(Path(folder)))
    seconds = {case: median(one[case] for one in rounds) for case in rounds[0]}
    base, check, pandas = (seconds.pop(case) for case in ("baseline", "check", "pandas"))
    print("| case | relcore, s | peer | peer, s | ratio |\n|---|--:|---|--:|--:|")
    for case, ours in seconds.items():
        print(f"| build, {case} | {ours:.1f} | baseline | {base:.1f} | {ours / base:.3f} |")
    print(f"| check | {check:.2f} | importing pandas | {pandas:.2f} | {check / pandas:.1f} |")


if __name__ == "__main__":
    main()
