import errno
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Barrier

import pytest

from relcore import disk
from relcore.editions import advice, software, store
from relcore.editions.manifest import hashes, read_manifest
from relcore.editions.verify import verify
from relcore.errors import AnalysisError, InputError, RelcoreError
from relcore.parameter_file.read import read_assessment
from tests.editions.fleet import USAGE, editions_in, issue, pretend, write_fleet

ROOT = Path(__file__).parents[2]
RESTATED = USAGE.replace("900,9", "900,8")


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def leftovers(out):
    return sorted(path.name for path in (out / ".cache/staging").glob("build-*"))


def in_a_process(code, *arguments):
    prelude = "import os, sys; from pathlib import Path; from tests.editions.fleet import *\n"
    prelude += "parameters, out = map(Path, sys.argv[1:3])\n"
    run = [sys.executable, "-c", prelude + code, *map(str, arguments)]
    return subprocess.run(run, cwd=ROOT, capture_output=True, text=True)


def test_the_same_inputs_return_the_edition_and_others_make_a_revision(tmp_path, out):
    first = issue(write_fleet(tmp_path / "a"), out)
    before = hashes(first)
    assert first == out / "fleet/2026-q4/r1"
    assert issue(write_fleet(tmp_path / "moved"), out) == first
    assert issue(write_fleet(tmp_path / "a", usage=RESTATED), out).name == "r2"
    assert issue(write_fleet(tmp_path / "a", seed=2), out).name == "r3"
    assert hashes(first) == before
    assert leftovers(out) == []


def test_other_software_makes_a_revision(tmp_path, out, monkeypatch):
    issue(write_fleet(tmp_path), out)
    libraries = software.libraries() | {"numpy": "99"}
    monkeypatch.setattr(software, "libraries", lambda: libraries)
    second = issue(write_fleet(tmp_path), out)
    assert second.name == "r2"
    assert "numpy==99\n" in (second / "requirements.txt").read_text()


def test_revision_10_follows_9(tmp_path, out):
    first = issue(write_fleet(tmp_path), out)
    first.rename(first.with_name("r9"))
    assert [issue(write_fleet(tmp_path, seed=s), out).name for s in (2, 3)] == ["r10", "r11"]


def test_a_damaged_edition_is_neither_returned_nor_touched(tmp_path, out):
    first = issue(write_fleet(tmp_path), out)
    (first / "index.html").write_text("changed")
    assert issue(write_fleet(tmp_path), out).name == "r2"
    assert (first / "index.html").read_text() == "changed"


def test_an_edition_holds_no_revision_number_or_place(tmp_path, out):
    issue(write_fleet(tmp_path, seed=2), out)
    second = issue(write_fleet(tmp_path), out)
    assert hashes(second) == hashes(issue(write_fleet(tmp_path / "b"), tmp_path / "other"))


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX permissions")
def test_an_edition_is_as_open_to_others_as_any_new_folder(tmp_path, out):
    (tmp_path / "new").mkdir()
    assert issue(write_fleet(tmp_path), out).stat().st_mode == (tmp_path / "new").stat().st_mode


def test_a_draft_replaces_the_last_and_is_not_indexed(tmp_path, out):
    issue(write_fleet(tmp_path, period="2026-Q3"), out)
    index = (out / "index.html").read_bytes()
    issue(write_fleet(tmp_path, seed=2), out, draft=True)
    draft = issue(write_fleet(tmp_path, seed=3), out, draft=True)
    assert editions_in(out) == ["fleet/2026-q3/r1", "fleet/2026-q4/draft"]
    assert read_manifest(draft).seed == 3
    assert "This is a draft, and not an issued edition." in verify(draft).notes
    assert (out / "index.html").read_bytes() == index
    assert issue(write_fleet(tmp_path, seed=3), out).name == "r1"


def test_a_draft_that_cannot_be_moved_in_leaves_the_last_one(tmp_path, out, monkeypatch):
    draft = issue(write_fleet(tmp_path), out, draft=True)
    rename = Path.rename

    def refuse_the_new_one(path, target):
        if target == draft and not path.suffix:
            raise PermissionError(errno.EACCES, "Permission denied")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", refuse_the_new_one)
    monkeypatch.setattr(disk, "SECONDS_OF_PATIENCE", 0.1)
    with pytest.raises(RelcoreError, match="could not be moved"):
        issue(write_fleet(tmp_path, seed=2), out, draft=True)
    assert verify(draft).ok
    assert read_manifest(draft).seed == 1


@pytest.mark.parametrize("failure", [AnalysisError("A chapter failed."), KeyboardInterrupt()])
def test_a_failed_build_leaves_nothing(tmp_path, out, failure):
    def fail(edition):
        pretend(edition)
        edition.folder.with_suffix(".book").mkdir()
        raise failure

    with pytest.raises(type(failure)):
        issue(write_fleet(tmp_path), out, fail)
    assert [path.name for path in out.iterdir()] == [".cache"]
    assert leftovers(out) == []


@pytest.mark.parametrize(
    ("step", "stored"),
    [("write_manifest", False), ("_move_in", False), ("_update_index", True)],
)
def test_a_kill_leaves_a_whole_edition_or_none_and_the_next_build_heals(
    tmp_path, out, step, stored
):
    earlier = issue(write_fleet(tmp_path / "q3", period="2026-Q3"), out)
    parameters = write_fleet(tmp_path)
    # os._exit runs no handler and no `finally`, like a kill.
    code = f"store.{step} = lambda *a, **k: os._exit(9)\nissue(parameters, out)"
    assert in_a_process(code, parameters, out).returncode == 9
    assert editions_in(out) == ["fleet/2026-q3/r1", *["fleet/2026-q4/r1"] * stored]
    assert leftovers(out)
    assert "2026-q4" not in (out / "index.html").read_text()

    edition = issue(parameters, out)
    assert edition.name == "r1"
    assert verify(edition).ok
    assert verify(earlier).ok
    assert "2026-q4/r1" in (out / "index.html").read_text()
    assert leftovers(out) == []


def test_a_running_builds_folder_is_not_cleared(tmp_path, out):
    with store.staging(out) as folder:
        (folder / "half").write_text("done")
        assert in_a_process("issue(parameters, out)", write_fleet(tmp_path), out).returncode == 0
        assert (folder / "half").read_text() == "done"


def no_space(*arguments, **options):
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize(
    "step", ["shutil.copyfile", "pathlib.Path.write_bytes", "os.fsync", "pathlib.Path.rename"]
)
def test_a_full_disk_is_reported_and_loses_nothing(tmp_path, out, monkeypatch, step):
    issue(write_fleet(tmp_path / "q3", period="2026-Q3"), out)
    before = hashes(out)
    parameters = write_fleet(tmp_path)
    with monkeypatch.context() as patch:
        patch.setattr(step, no_space)
        with pytest.raises(RelcoreError, match=r"no room .* No edition was made"):
            issue(parameters, out)
    assert hashes(out) == before
    assert not (out / "fleet/2026-q4").exists()
    assert issue(parameters, out).name == "r1"


@pytest.mark.skipif(os.name == "nt", reason="needs a limit on file size")
def test_a_write_that_the_system_cuts_short_leaves_no_edition(tmp_path, out):
    code = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))\n"
    done = in_a_process(code + "issue(parameters, out)", write_fleet(tmp_path), out)
    assert "There is no room" in done.stderr
    assert (editions_in(out), leftovers(out)) == ([], [])


def test_a_disk_that_fills_at_the_index_keeps_the_edition_and_the_old_index(
    tmp_path, out, monkeypatch
):
    issue(write_fleet(tmp_path / "q3", period="2026-Q3"), out)
    index = (out / "index.html").read_bytes()
    monkeypatch.setattr(Path, "replace", no_space)
    with pytest.raises(RelcoreError, match="The edition is stored at"):
        issue(write_fleet(tmp_path), out)
    assert verify(out / "fleet/2026-q4/r1").ok
    assert (out / "index.html").read_bytes() == index


def test_builds_at_once_get_a_revision_each_unless_they_are_the_same(tmp_path, out):
    seeds = [1, 2, 3, 1, 2, 3]
    files = [write_fleet(tmp_path / str(at), seed=seed) for at, seed in enumerate(seeds)]
    all_ready = Barrier(len(seeds), timeout=60)

    def fill(edition):
        pretend(edition)
        all_ready.wait()

    with ThreadPoolExecutor(len(seeds)) as pool:
        editions = list(pool.map(lambda file: issue(file, out, fill), files))
    assert editions[:3] == editions[3:]
    assert editions_in(out) == [f"fleet/2026-q4/r{number}" for number in (1, 2, 3)]
    assert [read_manifest(edition).seed for edition in editions] == seeds
    assert all(verify(edition).ok for edition in editions)
    assert (out / "index.html").read_text().count("2026-q4/r") == 4


def test_a_chapter_that_changes_the_inputs_or_leaves_a_link_fails_the_build(tmp_path, out):
    def overwrite(edition):
        (edition.folder / "inputs/components/usage.csv").write_text(RESTATED)

    with pytest.raises(AnalysisError, match="inputs/ changed"):
        issue(write_fleet(tmp_path), out, overwrite)
    with pytest.raises(AnalysisError, match="link at here"):
        issue(write_fleet(tmp_path), out, lambda e: (e.folder / "here").symlink_to(tmp_path))
    assert editions_in(out) == []


def test_names_with_one_slug_are_kept_apart_and_the_analyst_is_told(tmp_path, out):
    first = issue(write_fleet(tmp_path, program="F/A 18", period="A+"), out)
    for settings in ({"program": "F-A-18", "period": "A+"}, {"program": "F/A 18", "period": "A-"}):
        parameters = write_fleet(tmp_path, **settings)
        other = issue(parameters, out)
        assert (other.name, other != first, issue(parameters, out)) == ("r1", True, other)
        assert (
            "apart from the different name" in advice.cautions(out, read_assessment(parameters))[0]
        )
    respelled = issue(write_fleet(tmp_path, program="f/a  18", period="a+"), out)
    assert respelled == first.with_name("r2")


def test_a_name_cannot_lead_out_of_the_output_folder(tmp_path, out):
    assert issue(write_fleet(tmp_path, program="../x", period="/y"), out) == out / "x/y/r1"


def test_an_output_folder_that_cannot_be_used_is_refused(tmp_path, out):
    parameters = write_fleet(tmp_path)
    edition = issue(parameters, out)
    with pytest.raises(InputError, match="inside the edition"):
        issue(parameters, edition / "reports")
    assert verify(edition).ok
    with pytest.raises(InputError, match="cannot be written here"):
        issue(parameters, parameters)


@pytest.mark.parametrize(
    ("earlier", "period", "warned"),
    [("2026-Q3", "2026-Q4", True), ("2027-Q1", "2026-Q4", False), ("2026-Q4", "2026-Q4", False),
     ("Dec 2026", "Jan 2027", True), ("Phase 9", "Phase 10", True), ("Phase 10", "Phase 9", False)],
)  # fmt: skip
def test_an_earlier_period_without_previous_is_a_warning(tmp_path, out, earlier, period, warned):
    edition = issue(write_fleet(tmp_path, period=earlier), out)
    said = advice.cautions(out, read_assessment(write_fleet(tmp_path, period=period)))
    remedy = f"or `previous: {edition.relative_to(tmp_path).as_posix()}`."
    assert [text.endswith(remedy) for text in said] == [True] * warned
    linked = write_fleet(tmp_path, period=period, previous=edition)
    assert advice.cautions(out, read_assessment(linked)) == []


def test_going_back_to_an_older_revision_is_pointed_out(tmp_path, out):
    issue(write_fleet(tmp_path), out)
    issue(write_fleet(tmp_path, seed=2), out)
    parameters = write_fleet(tmp_path)
    (said,) = advice.cautions(out, read_assessment(parameters), issue(parameters, out))
    assert "revision r1, which r2 has since followed" in said


def test_finding_an_edition_needs_neither_the_cache_nor_pandas(tmp_path, out):
    parameters = write_fleet(tmp_path)
    edition = issue(parameters, out)
    shutil.rmtree(out / ".cache")
    code = "print(issue(parameters, out, None), 'numpy' in sys.modules)"
    assert in_a_process(code, parameters, out).stdout == f"{edition} False\n"


def test_a_previous_edition_that_was_revised_since_is_pointed_out(tmp_path, out):
    first, second = (issue(write_fleet(tmp_path, period="2026-Q3", seed=s), out) for s in (1, 2))
    stale, fresh = (
        advice.cautions(out, read_assessment(write_fleet(tmp_path, previous=previous)))
        for previous in (first, second)
    )
    assert "names revision r1, which r2 has since followed" in stale[0] and not fresh
