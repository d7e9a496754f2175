"""What `verify --rerun` makes of the pages, PDFs and workbook, and of an office's litter."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from relcore.editions import software
from relcore.editions.verify import verify
from relcore.report.notebook_differences import first_difference
from tests.commands import build, relcore, with_chapter
from tests.editions.fleet import claim_other_software, edit_json, replace_in, rewrite_manifest

OWN = """# %%
import os, pathlib
if spy := os.environ.get("SPY"):
    pathlib.Path(spy).touch()
print("Our own words")
"""
REPORT = "results/growth/report.json"


@pytest.fixture
def edition(built_once, tmp_path):
    original = built_once("audited", lambda folder: with_chapter(folder, OWN))
    return Path(shutil.copytree(original, tmp_path / "a copy"))


def test_own_code_is_not_run_and_the_last_line_says_what_was_checked(edition, tmp_path):
    spy = tmp_path / "ran"
    done = relcore("verify", edition, "--rerun", SPY=str(spy))
    checked, _, unchecked = done.stderr.splitlines()[-1].partition("Not checked:")
    assert "pages, PDFs and workbook are those that the results give" in checked
    assert "'extra'" in unchecked and "not recomputed" in unchecked
    assert not spy.exists()
    assert "needs --rerun" in relcore("verify", edition).stderr.splitlines()[-1]


def test_each_changed_page_pdf_and_workbook_is_named(edition):
    replace_in(edition / "index.html", "Notional rig</h1>", "Notional rig, all well</h1>")
    for name in ("report.pdf", "brief.pdf", "workbook.xlsx"):
        (edition / name).write_bytes(b"junk")
    rewrite_manifest(edition)
    said = relcore("verify", edition, "--rerun", status=1).stderr
    named = [line.partition(":")[0] for line in said.splitlines() if "made again" in line]
    assert named == ["brief.pdf", "index.html", "report.pdf", "workbook.xlsx"]


def test_a_changed_notebook_is_named(edition):
    replace_in(edition / "notebooks/growth.ipynb", "480", "840")
    rewrite_manifest(edition)
    assert "notebooks/growth.ipynb: cell" in relcore("verify", edition, "--rerun", status=1).stderr


def test_a_last_digit_that_another_processor_rounds_otherwise_is_no_fault():
    def cells(text):
        return [{"outputs": [{"data": {"text/plain": text}}]}]

    assert not first_difference(cells("It is 12.4 h"), cells("It is 12.5 h"), exact=False)
    assert first_difference(cells("It is 12.4 h"), cells("It is 12.5 h"), exact=True)
    assert first_difference(cells("It is 12.4 h"), cells("It is 13.4 h"), exact=False)


def test_a_software_hash_that_the_manifest_does_not_give_is_a_fault(edition):
    rewrite_manifest(edition, software="0" * 64)
    assert "software hash" in verify(edition).faults[0]


def test_with_other_software_a_figure_in_a_sentence_is_still_checked(edition):
    claim_other_software(edition)
    found = verify(edition, rerun=True)
    assert found.ok and "PDFs and workbook" in found.scope.partition("Not checked:")[2]
    edit_json(edition / REPORT, lambda report: report.update(finding="MTBF is 7,777 hours."))
    rewrite_manifest(edition)
    assert "do not give the 7,777" in verify(edition, rerun=True).faults[0]


def test_litter_is_a_note_and_any_other_file_a_fault(edition):
    (edition / "notebooks/.ipynb_checkpoints").mkdir()
    litter = ["~$workbook.xlsx", ".~lock.workbook.xlsx#", "results/growth/Thumbs.db", ".DS_Store"]
    for name in [*litter, "notebooks/.ipynb_checkpoints/growth-checkpoint.ipynb"]:
        (edition / name).write_text("litter")
    found = verify(edition, rerun=True)
    assert found.ok and any("~$workbook.xlsx" in note for note in found.notes)
    (edition / "workbook - Copy.xlsx").write_text("")
    assert verify(edition).faults == ["added: workbook - Copy.xlsx"]


def test_it_says_when_only_line_ends_differ(edition):
    page = edition / "index.html"
    page.write_bytes(page.read_bytes().replace(b"\n", b"\r\n"))
    (fault,) = verify(edition).faults
    assert "line ends" in fault and "index.html" in fault


def test_no_text_of_an_edition_has_windows_line_ends(edition):
    texts = [p for p in edition.rglob("*") if p.suffix in (".html", ".js", ".json", ".ipynb")]
    assert len(texts) > 20
    assert [path.name for path in texts if b"\r" in path.read_bytes()] == []


def test_the_source_in_an_edition_runs_and_is_the_same_with_windows_line_ends(edition, tmp_path):
    with zipfile.ZipFile(edition / software.SOURCE) as archive:
        archive.extractall(source := tmp_path / "source")
    for path in (*source.rglob("*.py"), *source.rglob("*.typ"), source / "README.md"):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    code = "import relcore.editions.software as s; print(s.__file__, s.code_digest())"
    done = subprocess.run([sys.executable, "-c", code], cwd=source, capture_output=True, text=True)
    manifest = json.loads((edition / "manifest.json").read_bytes())
    assert done.stdout.startswith(f"{source}{os.sep}")
    assert done.stdout.split()[-1] == manifest["files"][software.SOURCE]


def test_diff_writes_to_a_stream_that_lacks_its_characters(edition, tmp_path):
    later = with_chapter(tmp_path, OWN, program="Rig β")
    (tmp_path / "failures.csv").write_text("hours\n10\n40\n110\n250\n480\n490\n")
    command = [sys.executable, "-m", "relcore", "diff", edition, build(later, tmp_path / "out")]
    done = subprocess.run(
        command, capture_output=True, env={**os.environ, "PYTHONIOENCODING": "cp1252"}, check=True
    )
    assert "Rig β" in done.stdout.decode()
