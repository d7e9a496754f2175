import os
import shutil
import subprocess
import sys

import pytest

from relcore.errors import InputError
from relcore.parameter_file.read import read_assessment
from relcore.report.checks import check_everything
from relcore.shipped import shipped

# A process of its own, since nothing forks beside the test runner's threads.
SHARED = """
import sys
from relcore import InputError, read_assessment
from relcore.report.checks import check_everything
try:
    check_everything(read_assessment(sys.argv[1]), jobs=3)
except InputError as error:
    print(*error.problems, sep="\\n")
"""
MEET = """
import multiprocessing, os
from relcore.report.processes import share_out
both = multiprocessing.Barrier(2, timeout=60)
def work(item):
    both.wait()
    return item, os.getpid()
items, workers = zip(*share_out(work, "abcd", jobs=2))
print("".join(items), len(set(workers)))
"""


def printed(script, *arguments):
    command = [sys.executable, "-c", script, *map(os.fspath, arguments)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux forks.")
def test_work_is_shared_out_and_comes_back_in_order():
    assert printed(MEET) == ["abcd 2"]


def test_any_number_of_jobs_finds_every_problem_of_both_editions_and_the_scenarios(tmp_path):
    folder = shutil.copytree(shipped("parameters/starter"), tmp_path / "starter")
    (folder / "parts.csv").write_text("part,mtbf_estimate\nA,0\n")
    (folder / "failures.csv").write_text("hours\n-5\n10\n")
    (folder / "old.yml").write_text("extends: assessment.yml\nstorage: {records: lost.csv}\n")
    (folder / "new.yml").write_text(
        "extends: assessment.yml\nprevious: old.yml\nstorage: null\nuncertainty: null\n"
        "scenarios: {a: {uncertainty: {fault_tree: gone.xml}}}\n"
    )
    with pytest.raises(InputError) as caught:
        check_everything(read_assessment(folder / "new.yml"))
    problems = caught.value.problems
    assert [problem.key or problem.file for problem in problems] == [
        "parts.csv",
        "scenarios.a.uncertainty.fault_tree",
        "failures.csv",
        "storage.records",
    ]
    assert printed(SHARED, folder / "new.yml") == list(map(str, problems))
