import shutil

import pytest

from relcore.errors import InputError
from relcore.parameter_file.check import check
from relcore.parameter_file.read import read_assessment
from relcore.shipped import shipped


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(shipped("parameters/starter"), tmp_path / "starter")


def checked(folder, changes=""):
    (folder / "new.yml").write_text(f"extends: assessment.yml\n{changes}")
    return [caution.text for caution in check(read_assessment(folder / "new.yml"))]


def problems(folder, changes=""):
    with pytest.raises(InputError) as caught:
        checked(folder, changes)
    return caught.value.problems


def test_every_problem_is_listed_at_once_and_only_once(folder):
    (folder / "parts.csv").write_text("part,mtbf_estimate\nA,0\n")
    (folder / "failures.csv").write_text("hours\n-5\n10\n")
    (folder / "logo.png").write_text("not an image")
    found = problems(
        folder,
        "report: {logo: logo.png, commentary_files: {summary: gone.md}}\n"
        "components: {usage: gone.csv}\n"
        "scenarios: {a: {components: {estimator: pooled}}, b: {storage: {inventory: none.csv}}}",
    )
    assert sorted(problem.key or problem.file for problem in found) == [
        "components.usage",
        "failures.csv",
        "parts.csv",
        "report.commentary_files.summary",
        "report.logo",
        "scenarios.b.storage.inventory",
    ]


def test_a_term_is_never_evaluated(folder, monkeypatch):
    monkeypatch.chdir(folder)
    (problem,) = problems(folder, """storage: {terms: ["open('x', 'w')"]}""")
    assert problem.key.startswith("storage.terms")
    assert not (folder / "x").exists()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ("as_of: 2026-09-30", "before the period 2026-Q4 starts"),
        ("report: {commentary: {changes: Up}}", "no such chapter"),
    ],
)
def test_settings_that_are_probably_not_meant(folder, changes, words):
    changes += "\nstorage: null\ngrowth: null"
    assert any(words in text for text in checked(folder, changes))
