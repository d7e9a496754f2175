"""Editions on a shared drive: lock files, scanners, kills, long paths and second revisions."""

import errno
from pathlib import Path

import pytest

from relcore import disk
from relcore.editions import advice, store
from relcore.editions.verify import verify
from relcore.errors import InputError, RelcoreError
from relcore.parameter_file.read import read_assessment
from tests.editions.fleet import editions_in, issue, write_fleet


def test_an_open_workbook_makes_no_revision_and_stops_no_next_edition(tmp_path):
    first = issue(write_fleet(tmp_path, period="2026-Q3"), tmp_path / "out")
    (first / "~$workbook.xlsx").write_text("owner")
    assert issue(write_fleet(tmp_path, period="2026-Q3"), tmp_path / "out") == first
    (first / "index.html").write_text("A page that the next edition does not read.")
    assert verify(issue(write_fleet(tmp_path, previous=first), tmp_path / "out")).ok


def held_for(monkeypatch, tries):
    rename, refusals = Path.rename, iter(range(tries))

    def held(source, target):
        if next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "The file is in use")
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", held)


def test_a_rename_is_retried_while_a_scanner_holds_a_file(tmp_path, monkeypatch):
    held_for(monkeypatch, 3)
    assert verify(issue(write_fleet(tmp_path), tmp_path / "out")).ok


def test_a_finished_build_that_stays_held_is_not_deleted(tmp_path, monkeypatch):
    held_for(monkeypatch, 10**6)
    monkeypatch.setattr(disk, "SECONDS_OF_PATIENCE", 0)
    with pytest.raises(RelcoreError, match="It is whole, in"):
        issue(write_fleet(tmp_path), tmp_path / "out")
    (manifest,) = tmp_path.glob("out/.cache/staging/*/manifest.json")
    assert verify(manifest.parent).ok


def test_a_kill_between_the_two_renames_loses_no_draft(tmp_path):
    draft = issue(write_fleet(tmp_path), tmp_path / "out", draft=True)
    draft.rename(draft.with_name("draft.before"))
    with store.staging(tmp_path / "out"):
        assert editions_in(tmp_path / "out") == ["fleet/2026-q4/draft"]
    assert verify(draft).ok


def said_of(parameters, out):
    return advice.cautions(out, read_assessment(parameters), issue(parameters, out), new=True)


def test_a_second_revision_that_does_not_say_so_is_warned_of(tmp_path):
    out = tmp_path / "out"
    assert said_of(write_fleet(tmp_path), out) == []
    (said,) = said_of(write_fleet(tmp_path, seed=2), out)
    assert "`supersedes: {edition: out/fleet/2026-q4/r1" in said
    supersedes = {"edition": "out/fleet/2026-q4/r2", "reason": "A slip"}
    assert said_of(write_fleet(tmp_path, seed=3, supersedes=supersedes), out) == []


def test_it_says_why_a_damaged_revision_was_superseded(tmp_path):
    (issue(write_fleet(tmp_path), tmp_path / "out") / "index.html").unlink()
    (said,) = said_of(write_fleet(tmp_path), tmp_path / "out")
    assert "r1 is damaged (missing: index.html)" in said


def test_a_period_has_one_folder_however_it_is_spelt(tmp_path):
    for period in ("2026-Q4", "2026Q4"):
        issue(write_fleet(tmp_path, period=period), tmp_path / "out")
    assert editions_in(tmp_path / "out") == ["fleet/2026-q4/r1", "fleet/2026-q4/r2"]


def test_paths_too_long_for_windows_are_told_before_building(tmp_path, monkeypatch):
    assessment, deep = read_assessment(write_fleet(tmp_path)), tmp_path / ("deep" * 45)
    assert not advice.path_caution(Path("/out"), assessment)
    assert "characters shorter" in advice.path_caution(deep, assessment)
    monkeypatch.setattr(advice, "_long_paths_work", lambda: False)
    with pytest.raises(InputError, match="under 260"):
        advice.path_caution(deep, assessment)


def test_the_allowance_for_an_editions_own_paths_is_enough(example_edition):
    names = [p.relative_to(example_edition).as_posix() for p in example_edition.rglob("*")]
    ours = [name for name in names if not name.startswith(("inputs/", "scenarios/"))]
    assert max(map(len, ours)) <= advice._OWN_NAMES


def test_a_full_temporary_folder_is_not_blamed_on_the_output_disk(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "temporary"))
    with (
        pytest.raises(RelcoreError, match=r"temporary folder .* is full"),
        store.staging(tmp_path / "out"),
    ):
        raise OSError(errno.ENOSPC, "No space left", str(tmp_path / "temporary/kernel.json"))
