"""Fault trees in Open-PSA files, with every event made lognormal, against SCRAM and RePyability.

Times are CPU seconds on one thread. relcore's is the whole `relcore compute` process: start-up,
reading, the diagram, sampling, importance, cut sets and writing. SCRAM's is its whole process too,
with no importance and only cut sets of one event. RePyability reads no Open-PSA file, so its time
is only that of building the tree and evaluating it on arrays of samples.

With --expected, each tree is instead solved at the default settings, as given and then with
lognormal events, and its probability is checked against the table (columns: tree, probability).
"""

import argparse
import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from importlib.util import find_spec
from multiprocessing import get_context
from pathlib import Path
from statistics import geometric_mean
from xml.etree import ElementTree

ERROR_FACTOR, MISSION_HOURS, CHUNK = 3, 8760, 4096
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    error: str


def measured(*command: object) -> Run:
    words, environment = [str(word) for word in command], os.environ | ONE_THREAD
    with tempfile.TemporaryFile() as log:
        child = subprocess.Popen(words, stdout=log, stderr=log, env=environment)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        log.seek(0)
        error = log.read().decode().strip() if child.returncode else ""
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return Run(usage.ru_utime + usage.ru_stime, megabytes, error)


def made_lognormal(tree: Path, folder: Path) -> Path:
    document = ElementTree.parse(tree)
    for event in document.iter("define-basic-event"):
        if (mean := event.find("float")) is not None and float(mean.attrib["value"]) > 0:
            event.remove(mean)
            deviate = ElementTree.SubElement(event, "lognormal-deviate")
            for value in (mean.attrib["value"], ERROR_FACTOR, 0.95):
                ElementTree.SubElement(deviate, "float", value=str(value))
    document.write(folder / tree.name)
    return folder / tree.name


def ours(tree: Path, folder: Path, **settings: int) -> tuple[Run, dict[str, float]]:
    section = {"fault_tree": str(tree.resolve()), "mission_hours": MISSION_HOURS, **settings}
    parameters, out = folder / "assessment.yml", Path(tempfile.mkdtemp(dir=folder))
    parameters.write_text(json.dumps({"program": "P", "period": "2026", "uncertainty": section}))
    start = "from relcore.cli import main; main()"
    run = measured(sys.executable, "-c", start, "compute", parameters, "--out", out)
    return run, {} if run.error else json.loads((out / "uncertainty/summary.json").read_text())


def analysis_seconds(parameters: Path) -> float:
    """From the files to the result: all that the command does but start Python and write."""
    os.environ.update(ONE_THREAD)
    from relcore import read_assessment
    from relcore.uncertainty import assess

    start = time.process_time()
    assess(read_assessment(parameters))
    return time.process_time() - start


def scram(tree: Path, folder: Path, trials: int) -> tuple[Run, list[float]]:
    options = f"--bdd --probability true --uncertainty true --num-trials {trials} -l 1 --seed 1"
    run = measured("scram", *options.split(), "--num-quantiles", 20, tree, "-o", folder / "scram")
    if run.error:
        sys.exit(run.error)
    quantiles = ElementTree.parse(folder / "scram").iter("quantile")
    bounds = [float(x.attrib["upper-bound"]) for x in quantiles]
    return run, [bounds[0], bounds[9], bounds[18]]


def repyability(tree: Path, trials: int) -> float | None:
    """None where the tree has a gate that it lacks."""
    import numpy as np
    from repyability import FaultTree

    from relcore.uncertainty.reading.open_psa import document, fault_tree

    root = document.outer(document.parse(tree.read_bytes(), tree.name))
    read = fault_tree.FaultTree([root], MISSION_HOURS)
    if any(gate.kind not in ("and", "or", "atleast") for gate in read.gates.values()):
        return None
    gates = {
        name: ("vote", x.least, list(x.inputs)) if x.kind == "atleast" else (x.kind, list(x.inputs))
        for name, x in read.gates.items()
    }
    blocks, rng = read.blocks(list(read.sources)), np.random.default_rng(1)

    class Sampled:
        """Its fast route is an array of times, so each "time" stands for one trial."""

        def __init__(self, mean: float, sigma: float) -> None:
            self.mu, self.sigma = np.log(mean) - sigma**2 / 2, sigma

        def sf(self, t: np.ndarray) -> np.ndarray:
            return 1 - np.minimum(rng.lognormal(self.mu, self.sigma, len(t)), 1)

    start = time.process_time()
    model = FaultTree(gates, {x: Sampled(b.value.mean, b.value.sigma) for x, b in blocks.items()})
    for done in range(0, trials, CHUNK):
        model.top_event_probability(np.ones(min(CHUNK, trials - done)))
    return time.process_time() - start


def against_repyability(tree: Path, trials: int, patience: float, seconds: float) -> str:
    if not find_spec("repyability"):
        return "not installed"
    with get_context("spawn").Pool(1) as pool:
        try:
            theirs = pool.apply_async(repyability, (tree, trials)).get(patience)
        except Exception as error:
            return f"no result ({type(error).__name__})"
    return "lacks a gate" if theirs is None else f"{theirs:.1f} s ({theirs / seconds:.1f}×)"


def race(trees: list[Path], folder: Path, trials: int, patience: float) -> None:
    if not (has_scram := shutil.which("scram")):
        print("SCRAM is not installed, so it is skipped.\n")
    print(
        "| tree | SCRAM | our analysis | whole command | percentiles ÷ SCRAM's | RePyability |"
        "\n|---|---|---|---|---|---|"
    )
    ratios = []
    for tree in (made_lognormal(tree, folder) for tree in trees):
        peer = scram(tree, folder, trials) if has_scram else None
        # Ours is short enough for one hiccup of the machine to show, so it is a median of three.
        runs = [ours(tree, folder, samples=trials) for _ in range(3)]
        run, summary = sorted(runs, key=lambda each: each[0].seconds)[1]
        if run.error:
            sys.exit(run.error)
        with get_context("spawn").Pool(1) as pool:
            times = (pool.apply(analysis_seconds, (folder / "assessment.yml",)), run.seconds)
        cells = ["not installed", *(f"{seconds:.1f} s" for seconds in times), ""]
        if peer:
            theirs = peer[0].seconds
            ratios.append([theirs / seconds for seconds in times])
            pairs = zip(("p05", "median", "p95"), peer[1], strict=True)
            cells = [
                f"{theirs:.1f} s",
                *(f"{seconds:.1f} s ({theirs / seconds:.1f}×)" for seconds in times),
                ", ".join(f"{summary[name] / bound:.3f}" for name, bound in pairs),
            ]
        cells.append(against_repyability(tree, trials, patience, times[0]))
        print(f"| {tree.stem} | {' | '.join(cells)} |", flush=True)
    if ratios:
        analysis, whole = map(geometric_mean, zip(*ratios, strict=True))
        print(f"| geometric mean | | {analysis:.1f}× | {whole:.1f}× | | |")


def solve(trees: list[Path], folder: Path, table: Path) -> None:
    with table.open(encoding="utf-8-sig", newline="") as file:
        expected = {row["tree"]: row["probability"] for row in csv.DictReader(file)}
    print("| tree | probability | six digits | nodes | as given | lognormal | samples | memory |")
    print("|---|---|---|---|---|---|---|---|")
    for tree in trees:
        run, summary = ours(tree, folder)
        if run.error:
            what = "refused" if "too large" in run.error else run.error[-200:]
            print(
                f"| {tree.stem} | {what} | | | {run.seconds:.1f} s | | | {run.megabytes:,.0f} MB |"
            )
            continue
        wide, sampled = ours(made_lognormal(tree, folder), folder)
        point, reference = f"{summary['point']:.6g}", expected.get(tree.stem)
        match = "" if not reference else "yes" if float(point) == float(reference) else "NO"
        print(
            f"| {tree.stem} | {point} | {match} | {summary['nodes']:,} | {run.seconds:.1f} s "
            f"| {wide.seconds:.1f} s | {sampled['samples']:,} | {wide.megabytes:,.0f} MB |",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("trees", type=Path, nargs="*", help="such as baobab1, das9207, edfpa15b")
    parser.add_argument("--trials", type=int, default=100_000)
    parser.add_argument("--patience", type=float, default=300, help="seconds, for RePyability")
    parser.add_argument("--expected", type=Path, help="a CSV table of each tree's probability")
    arguments = parser.parse_args()
    if not arguments.trees:
        print("No fault tree was given, so this benchmark is skipped.")
        return
    with tempfile.TemporaryDirectory() as name:
        if arguments.expected:
            solve(arguments.trees, Path(name), arguments.expected)
        else:
            race(arguments.trees, Path(name), arguments.trials, arguments.patience)


if __name__ == "__main__":
    main()
