import shutil

import pytest

from relcore.errors import InputError
from relcore.parameter_file.read import read_assessment
from relcore.report.checks import check_everything
from relcore.shipped import shipped


def test_a_check_finds_every_problem_of_both_editions_and_the_scenarios(tmp_path):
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
