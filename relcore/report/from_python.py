"""`relcore.build`: the command's work, for a notebook or a script."""

from __future__ import annotations

import os
import subprocess
import sys
import warnings
from pathlib import Path

from relcore.disk import scratch_folder
from relcore.editions.snapshot import snapshot, with_previous
from relcore.errors import AnalysisError
from relcore.parameter_file.read import read_assessment
from relcore.parameter_file.settings import Assessment
from relcore.report.checks import check_everything

_WARNING = "Warning: "


def build(assessment_or_path: Assessment | Path | str, out: Path | str = "reports") -> Path:
    """Build an edition under `out`, as `relcore build` does, and return its folder.

    Data frames are stored in the edition as CSV files, so it verifies like any other. Cautions
    are issued as Python warnings. Bad input raises `InputError`, and any other failure
    `AnalysisError`.
    """
    given, out = assessment_or_path, Path(out)
    assessment = given if isinstance(given, Assessment) else read_assessment(given)
    assessment = with_previous(assessment, out)
    check_everything(assessment)
    with scratch_folder() as scratch:
        path = assessment.path
        if isinstance(given, Assessment):
            snapshot(assessment, Path(scratch))
            path = Path(scratch, "inputs", "assessment.yml")
        # In a process of its own, the caller's threads and plotting style cannot change a byte.
        done = subprocess.run(
            [sys.executable, "-P", "-m", "relcore", "build", "--out", out, "--", path],
            capture_output=True,
            encoding="utf-8",
            env={**os.environ, "PYTHONIOENCODING": "utf-8", "NO_COLOR": "1"},
            check=False,
        )
    said = [line for line in done.stderr.splitlines() if not line.startswith(("[", "Reused "))]
    if done.returncode:
        raise AnalysisError("\n".join(said))
    for line in said:
        if line.startswith(_WARNING):
            warnings.warn(line.removeprefix(_WARNING), stacklevel=2)
    return Path(done.stdout.rstrip("\n"))
