import hashlib
import os
import shutil
from pathlib import Path

import pandas as pd
import pytest

from relcore.editions.verify import verify
from relcore.errors import InputError
from tests.editions.fleet import (
    claim_other_software,
    compute,
    edit_json,
    issue,
    replace_in,
    rewrite_manifest,
    write_fleet,
)

SUMMARY = "results/components/summary.json"
PARTS = "results/components/parts.csv"
REPORT = "results/components/report.json"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    work = tmp_path_factory.mktemp("work")
    (work / "own.py").write_text(f"open({str(work / 'ran')!r}, 'w')")
    parameters = write_fleet(work, report={"chapters": {"own": {"notebook": "own.py"}}})
    return issue(parameters, work / "out", compute)


@pytest.fixture
def edition(original, tmp_path):
    return Path(shutil.copytree(original, tmp_path / "a copy"))


def scale(edition, factor, name=SUMMARY):
    edit_json(edition / name, lambda s: s.update(cost_per_hour=s["cost_per_hour"] * factor))
    rewrite_manifest(edition)


def edit_table(edition, change):
    table = pd.read_csv(edition / PARTS, dtype=str, keep_default_na=False)
    change(table).to_csv(edition / PARTS, index=False)
    rewrite_manifest(edition)


def test_a_copy_verifies_and_reruns_with_no_code_of_its_own_and_no_change(original, edition):
    found = verify(edition, rerun=True)
    assert found.faults == []
    assert found.digest == hashlib.sha256((original / "manifest.json").read_bytes()).hexdigest()
    assert any("one part in 1,000,000" in note for note in found.notes)
    assert not (original.parents[3] / "ran").exists()
    assert verify(edition).ok


def test_each_file_changed_missing_or_added_is_named(edition):
    replace_in(edition / PARTS, "Pump", "Pomp")
    (edition / "index.html").unlink()
    (edition / "results/.extra\x1b[2J").write_text("")
    (edition / "inputs/manifest.json").write_text("")
    assert verify(edition).faults == [
        "missing: index.html",
        "added: inputs/manifest.json",
        "added: results/.extra\\x1b[2J",
        f"changed: {PARTS}",
    ]


def test_a_recorded_digest_catches_a_rewritten_manifest(edition):
    digest = verify(edition).digest
    assert verify(edition, digest=f" SHA256:{digest.upper()}\n").ok
    (edition / "index.html").write_text("All is well.")
    rewrite_manifest(edition)
    assert verify(edition).ok
    (fault,) = verify(edition, digest=digest).faults
    assert "not the one given" in fault
    for malformed in (digest[:12], ""):
        with pytest.raises(InputError, match="64 hexadecimal"):
            verify(edition, digest=malformed)


@pytest.mark.parametrize(("factor", "ok"), [(1 + 1e-8, True), (1 + 1e-5, False)])
def test_a_rerun_catches_a_changed_result_beyond_its_tolerance(edition, factor, ok):
    scale(edition, factor)
    assert verify(edition).ok
    faults = verify(edition, rerun=True).faults
    assert [fault.startswith(f"{SUMMARY}: cost_per_hour is") for fault in faults] == [True] * (
        not ok
    )


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda t: t.assign(alpha=t.alpha.astype(float) * 1.001), "row 2, column 'alpha' is"),
        (lambda t: t.assign(alpha=""), "column 'alpha' is empty"),
        (lambda t: t.assign(alpha="nan"), "column 'alpha' is nan"),
        (lambda t: t.assign(part=t.part.to_numpy()[::-1]), "column 'part' is"),
        (lambda t: t.assign(praise="high"), "gives no column 'praise'"),
        (lambda t: t.head(2), "it has 2 rows, and the rerun gives 3"),
    ],
)
def test_a_rerun_catches_a_changed_table_even_if_other_software_is_claimed(edition, change, fault):
    edit_table(edition, change)
    claim_other_software(edition)
    assert fault in verify(edition, rerun=True).faults[0]


def test_only_a_later_release_may_add_results_or_reword_them(edition):
    edit_json(
        edition / REPORT,
        lambda report: report.update(finding="All is well.", warnings=[{"text": "Hm."}]),
    )
    edit_table(edition, lambda table: table.drop(columns="beta"))
    assert len(verify(edition, rerun=True).faults) == 3
    claim_other_software(edition)
    found = verify(edition, rerun=True)
    assert found.ok
    assert any("column 'beta', which the edition lacks" in note for note in found.notes)
    edit_json(edition / REPORT, lambda report: report["headlines"][0].update(low=1.0))
    rewrite_manifest(edition)
    assert "headlines.cost_per_hour.low is 1.0" in verify(edition, rerun=True).faults[0]


def test_only_a_later_release_may_give_a_headline_its_range(edition):
    edit_json(edition / REPORT, lambda report: report["headlines"][0].update(low=None, high=None))
    rewrite_manifest(edition)
    assert len(verify(edition, rerun=True).faults) == 2
    claim_other_software(edition)
    assert verify(edition, rerun=True).ok


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda e: replace_in(e / "inputs/components/usage.csv", ",9\n", ",2\n"), "rerun gives"),
        (lambda e: replace_in(e / "inputs/components/usage.csv", ",9\n", ",x\n"), "recomputed"),
        (lambda e: (e / PARTS).unlink(), "which the edition lacks"),
        (lambda e: shutil.rmtree(e / "results"), "which the edition lacks"),
        (lambda e: (e / SUMMARY).write_text("{"), "cannot be read"),
        (lambda e: (e / "results/components/more.csv").touch(), "gives no such file"),
        (lambda e: (e / "results/more.csv").touch(), "give no such result"),
    ],
)
def test_a_rerun_catches_other_changes_behind_a_rewritten_manifest(edition, spoil, fault):
    spoil(edition)
    rewrite_manifest(edition)
    assert fault in verify(edition, rerun=True).faults[0]


def test_a_rerun_covers_scenarios_a_previous_parameter_file_and_the_comparison(tmp_path):
    write_fleet(tmp_path / "q3", period="2026-Q3")
    scenarios = {"Wide": {"components": {"prior": {"spread": 3}}}}
    parameters = write_fleet(tmp_path, previous="q3/fleet.yml", scenarios=scenarios)
    edition = issue(parameters, tmp_path / "out", compute)
    replace_in(edition / "changes/components/causes.csv", "prices,0.0", "prices,0.5")
    rewrite_manifest(edition)
    (fault,) = verify(edition, rerun=True).faults
    assert fault.startswith("changes/components/causes.csv: row 5, column 'amount' is 0.5")
    places = [f"inputs/previous/{SUMMARY}", "scenarios/wide/components/summary.json"]
    for place in places:
        scale(edition, 2, place)
    assert [fault.partition(":")[0] for fault in verify(edition, rerun=True).faults] == places


def test_a_previous_editions_results_are_held_to_its_own_manifest(original, tmp_path):
    edition = issue(write_fleet(tmp_path, previous=original), tmp_path / "out")
    assert any(verify(original).digest in note for note in verify(edition).notes)
    scale(edition, 2, f"inputs/previous/{SUMMARY}")
    (fault,) = verify(edition).faults
    assert f"previous edition's manifest (changed: {SUMMARY})" in fault


@pytest.fixture
def outside(tmp_path):
    """A pipe beside the edition: any attempt to read it is refused by name, or would hang."""
    if not hasattr(os, "mkfifo"):
        pytest.skip("needs named pipes")
    os.mkfifo(tmp_path / "outside")
    return tmp_path / "outside"


def test_a_path_in_the_manifest_cannot_leave_the_edition(edition, outside):
    names = ["../outside", str(outside), "C:/outside", "inputs\\..\\..\\outside"]
    edit_json(
        edition / "manifest.json", lambda m: m["files"].update(dict.fromkeys(names, "0" * 64))
    )
    expected = [f"outside the edition, and not read: {name}" for name in sorted(names)]
    assert verify(edition).faults == expected


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("components/usage.csv", "../../outside", "leads outside"),
        ("components/usage.csv", "{outside}", "leads outside"),
        ("previous: null", "previous: ../../outside", "leads outside"),
        ("previous: null", "extends: ../../outside", "extends another file"),
        ("previous: null", "<<: {{extends: ../../outside}}", "extends another file"),
        ("scenarios: {}", "scenarios: {{x: {{components: {{usage: ../../outside}}}}}}", "outside"),
    ],
)
def test_a_path_in_the_settings_cannot_leave_the_edition(edition, outside, old, new, fault):
    replace_in(edition / "inputs/assessment.yml", old, new.format(outside=outside))
    rewrite_manifest(edition)
    for rerun in (False, True):
        (found,) = verify(edition, rerun=rerun).faults
        assert fault in found


@pytest.mark.parametrize("name", ["inputs/components/usage.csv", "inputs", "manifest.json"])
def test_a_link_is_refused_even_to_the_right_contents(edition, tmp_path, name):
    (edition / name).rename(tmp_path / "moved")
    (edition / name).symlink_to(tmp_path / "moved")
    found = verify(edition, rerun=True)
    assert any("link" in fault and name in fault for fault in found.faults)
    assert not any("recomputed from" in note for note in found.notes)


def test_the_manifest_cannot_claim_another_period(edition):
    rewrite_manifest(edition, period="2027-Q1")
    assert verify(edition).faults == [
        "The manifest's period is '2027-Q1', but the settings' is '2026-Q4'."
    ]


@pytest.mark.parametrize(
    "text", [None, "", "[]", '{"format": 1}', '{"format": 1, "files": {"a": 1}}', "[" * 9999]
)
def test_a_missing_or_damaged_manifest_fails(edition, text):
    (edition / "manifest.json").unlink()
    if text is not None:
        (edition / "manifest.json").write_text(text)
    (fault,) = verify(edition, rerun=True).faults
    assert fault.startswith("manifest.json: It")


def test_a_newer_format_or_another_folder_gets_a_clear_message(original, edition):
    rewrite_manifest(edition, format=2)
    with pytest.raises(InputError, match=r"format 2.*newer relcore"):
        verify(edition)
    with pytest.raises(InputError, match=r"not an edition.*r1"):
        verify(original.parent)
    with pytest.raises(InputError, match="no such folder"):
        verify(edition / "gone")
