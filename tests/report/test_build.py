import getpass
import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from relcore.methods import METHODS
from tests.commands import ROOT, build, contents, relcore, small_assessment


def test_an_edition_has_every_promised_file(starter_edition):
    assert starter_edition.parts[-2:] == ("2026-q4", "r1")
    expected = {"index.html", "report.pdf", "workbook.xlsx", "manifest.json"}
    expected |= {"inputs/assessment.yml", "notebooks/summary.ipynb", "notebooks/audit.ipynb"}
    expected |= {"brief.pdf", "relcore-source.zip"}
    for method in ("components", "uncertainty", "storage", "growth"):
        expected |= {
            f"{method}.html",
            f"notebooks/{method}.ipynb",
            f"results/{method}/summary.json",
        }
    assert expected <= contents(starter_edition).keys()
    assert (starter_edition.parents[2] / "index.html").is_file()


def test_the_example_explains_a_change_and_verifies(example_edition):
    assert (example_edition / "changes.html").is_file()
    digest = relcore("verify", example_edition, "--rerun").stdout.strip()
    assert len(digest) == 64


def test_an_edition_holds_no_local_path(example_edition):
    local = [str(ROOT), str(example_edition.parents[3]), sys.prefix, f"/{getpass.getuser()}/"]
    for path in filter(os.path.isfile, example_edition.rglob("*")):
        stored = path.read_bytes()
        if path.suffix == ".xlsx":
            stored = b"".join(map(zipfile.ZipFile(path).read, zipfile.ZipFile(path).namelist()))
        assert not [text for text in local if text.encode() in stored], path


def test_the_same_inputs_give_the_same_bytes_however_they_are_built(starter_edition, tmp_path):
    """From the edition's own inputs, elsewhere, on one core, with ordinary kernels."""
    shutil.copytree(starter_edition / "inputs", tmp_path / "a {folder}")
    (tmp_path / "matplotlibrc").write_text("lines.linewidth: 9\nsavefig.facecolor: red\n")
    again = build(
        tmp_path / "a {folder}/assessment.yml",
        tmp_path / "ré ports {x}",
        *("--jobs", "1", "--no-cache"),
        TZ="Pacific/Auckland",
        RELCORE_NO_FORK="1",
        MATPLOTLIBRC=str(tmp_path / "matplotlibrc"),
    )
    assert contents(again) == contents(starter_edition)


def test_only_what_changed_is_rebuilt_and_the_cache_changes_no_byte(starter_edition, tmp_path):
    work = shutil.copytree(starter_edition.parents[3], tmp_path / "work")
    parameter_file, out = work / "assessment.yml", work / "reports"
    first = out / starter_edition.relative_to(starter_edition.parents[2])
    assert build(parameter_file, out) == first

    lines = (work / "records.csv").read_text().splitlines()
    (work / "records.csv").write_text("\n".join(lines[:-1]) + "\n")
    for entry in (out / ".cache/steps").iterdir():
        if b"results/growth/" in entry.read_bytes():
            entry.write_bytes(entry.read_bytes().replace(b"reliability", b"reliabilitx"))
    done = relcore("build", parameter_file, "--out", out)
    reused = {method for method in METHODS if f"Reused chapter '{method}'" in done.stderr}
    assert reused == {"components", "uncertainty"}

    second = first.with_name("r2")
    assert done.stdout.strip() == str(second)
    assert contents(first) == contents(starter_edition)
    assert contents(second / "results/storage") != contents(first / "results/storage")
    assert contents(second) == contents(build(parameter_file, tmp_path / "cold", "--no-cache"))


def test_an_override_makes_a_draft_that_says_so(tmp_path):
    draft = build(small_assessment(tmp_path), tmp_path / "out", "--set", "growth.test_end=1000")
    assert draft.name == "draft"
    assert "DRAFT" in (draft / "growth.html").read_text(encoding="utf-8")
    assert "test_end: 1000" in (draft / "inputs/assessment.yml").read_text(encoding="utf-8")
    assert not (tmp_path / "out/index.html").exists()


@pytest.mark.parametrize("chapter", ["summary", "growth"])
def test_a_notebook_reruns_under_plain_papermill_in_a_copy(starter_edition, tmp_path, chapter):
    copy = shutil.copytree(starter_edition, tmp_path / "copy")
    rerun = tmp_path / "rerun.ipynb"
    command = [sys.executable, "-m", "papermill", f"{chapter}.ipynb", rerun]
    subprocess.run(command, cwd=copy / "notebooks", check=True, capture_output=True)

    def shown(path):
        cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
        outputs = [output for cell in cells for output in cell.get("outputs", [])]
        return ["".join(output["data"]["text/plain"]) for output in outputs]

    assert shown(rerun) == shown(copy / f"notebooks/{chapter}.ipynb") != []
    assert contents(copy) == contents(starter_edition)
