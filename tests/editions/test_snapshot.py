import io
import os
import shutil

import pandas as pd
import pytest

from relcore import components
from relcore.editions.edition import Edition
from relcore.editions.input_files import read_confined
from relcore.editions.manifest import hashes, read_manifest
from relcore.editions.snapshot import snapshot, with_previous
from relcore.errors import InputError, NewerRelease
from relcore.parameter_file.read import make_assessment, read_assessment
from tests.editions.fleet import PARTS, USAGE, issue, pretend, replace_in, write_fleet


def copied(parameter_file, folder):
    snapshot(read_assessment(parameter_file), folder)
    return Edition(folder)


def test_the_analysis_reads_copies_that_are_the_same_to_the_byte(tmp_path):
    parameters = write_fleet(tmp_path / "work")
    (tmp_path / "work/usage.csv").write_bytes(b"\xef\xbb\xbf" + USAGE.encode() + b"\r\n")
    original = (tmp_path / "work/usage.csv").read_bytes()
    edition = copied(parameters, tmp_path / "edition")
    shutil.rmtree(tmp_path / "work")
    assert edition.assessment.components.usage[0].file.path.read_bytes() == original


def test_files_of_one_name_do_not_collide(tmp_path):
    for quarter, name in (("q2", "usage.csv"), ("q3", "Usage.csv"), ("q4", "a#b%.csv")):
        (tmp_path / quarter).mkdir()
        (tmp_path / quarter / name).write_text(quarter)
    usage = ["q2/usage.csv", str(tmp_path / "q3/Usage.csv"), "q4/a#b%.csv", "q3/../q2/usage.csv"]
    edition = copied(write_fleet(tmp_path, components={"usage": usage}), tmp_path / "edition")
    files = [source.file for source in edition.assessment.components.usage]
    assert [file.path.name for file in files] == [
        "usage.csv",
        "Usage-2.csv",
        "a_b_.csv",
        "usage.csv",
    ]
    assert [file.path.read_text() for file in files] == ["q2", "q3", "q4", "q2"]
    assert str(tmp_path) not in edition.parameter_file.read_text()


def test_every_unreadable_file_is_named_at_once(tmp_path):
    parameters = write_fleet(
        tmp_path, components={"parts": "gone.csv", "usage": "."}, previous="lost.yml"
    )
    with pytest.raises(InputError) as raised:
        copied(parameters, tmp_path / "edition")
    assert [(problem.key, problem.message) for problem in raised.value.problems] == [
        ("components.parts", "'gone.csv' does not exist."),
        ("components.usage", "'.' is not a file."),
        ("previous", "'lost.yml' does not exist."),
    ]


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_refused_and_not_waited_on(tmp_path):
    os.mkfifo(tmp_path / "pipe.csv")
    with pytest.raises(InputError, match="is not a file"):
        copied(write_fleet(tmp_path, components={"usage": "pipe.csv"}), tmp_path / "edition")


def test_scenarios_bring_their_files_and_compute_only_what_they_change(tmp_path):
    (tmp_path / "dear.csv").write_text("dear")
    scenarios = {
        "../Dear": {"components": {"parts": "dear.csv"}},
        "dear": {"seed": 2},
        "As it is": {"components": {"prior": {"spread": 1.5}}},
    }
    edition = copied(write_fleet(tmp_path, scenarios=scenarios), tmp_path / "edition")
    work = {c.target.relative_to(edition.folder).as_posix(): c for c in edition.computations()}
    assert list(work) == [
        "results/components",
        "scenarios/dear/components",
        "scenarios/dear-2/components",
    ]
    parts = work["scenarios/dear/components"].assessment().components.parts[0].file.path
    assert parts == edition.folder / "inputs/scenarios/dear.csv"
    pretend(edition)
    assert [list(results) for results in edition.scenarios.values()] == [["components"]] * 2 + [[]]


def three_quarters(tmp_path):
    previous = {}
    for period in ("2026-Q2", "2026-Q3"):
        parameters = write_fleet(tmp_path / period, period=period, **previous)
        previous = {"previous": issue(parameters, tmp_path / "out", lambda e: pretend(e, 7.0))}
    return previous["previous"], write_fleet(tmp_path / "2026-Q4", **previous)


def test_a_previous_edition_comes_with_its_results_and_without_its_predecessor(tmp_path):
    third, parameters = three_quarters(tmp_path)
    edition = copied(parameters, tmp_path / "edition")
    assert list(hashes(edition.previous.folder)) == [
        "assessment.yml",
        "components/parts.csv",
        "components/usage.csv",
        "manifest.json",
        "results/components/report.json",
        "results/components/summary.json",
    ]
    assert edition.previous.assessment.previous is None
    assert edition.previous.manifest.digest == read_manifest(third).digest
    assert edition.previous.results["components"].headlines[0].value == 7.0
    assert [computation.kind for computation in edition.computations()] == ["main"]


def test_a_previous_parameter_file_is_computed_even_if_its_own_previous_is_gone(tmp_path):
    write_fleet(tmp_path / "q3", period="2026-Q3", previous="gone.yml")
    edition = copied(write_fleet(tmp_path, previous="q3/fleet.yml"), tmp_path / "edition")
    earlier = edition.computations()[1]
    assert (earlier.kind, earlier.assessment().period) == ("previous", "2026-Q3")
    assert earlier.target == edition.folder / "inputs/previous/results/components"


def test_a_previous_edition_that_fails_verification_is_refused(tmp_path):
    third, parameters = three_quarters(tmp_path)
    replace_in(third / "results/components/report.json", "7.0", "6.0")
    with pytest.raises(InputError, match=r"fails verification \(changed: results/components/rep"):
        copied(parameters, tmp_path / "edition")


def test_naming_a_period_for_an_edition_suggests_its_revision(tmp_path):
    three_quarters(tmp_path)
    with pytest.raises(InputError, match="such as out/fleet/2026-q3/r1"):
        copied(write_fleet(tmp_path, previous="out/fleet/2026-q3"), tmp_path / "edition")


@pytest.mark.parametrize("previous", [None, "edition", "parameter file"])
def test_an_editions_own_inputs_give_the_same_edition(tmp_path, previous):
    earlier = write_fleet(tmp_path / "q3", period="2026-Q3")
    named = {"edition": issue(earlier, tmp_path / "out"), "parameter file": earlier}
    (tmp_path / "what if.csv").write_text("other")
    parameters = write_fleet(
        tmp_path,
        components={"usage": ["usage.csv", "q3/usage.csv"]},
        scenarios={"Other": {"components": {"parts": "what if.csv"}}},
        **({"previous": named[previous]} if previous else {}),
    )
    first = issue(parameters, tmp_path / "out")
    assert hashes(issue(first / "inputs/assessment.yml", tmp_path / "elsewhere")) == hashes(first)
    assert issue(first / "inputs/assessment.yml", tmp_path / "out") == first
    assert bytes(tmp_path) not in b"".join(path.read_bytes() for path in first.rglob("*.*"))


def test_only_what_is_read_of_a_previous_edition_is_checked_or_copied(tmp_path):
    third, parameters = three_quarters(tmp_path)
    (third / "index.html").write_text("saved again by a browser")
    (third / "results/components/~$parts.csv").write_text("a lock file")
    assert len(hashes(copied(parameters, tmp_path / "edition").previous.folder)) == 6
    replace_in(third / "inputs/components/parts.csv", "500", "501")
    with pytest.raises(InputError, match=r"changed: inputs/components/parts\.csv"):
        copied(parameters, tmp_path / "again")


def test_a_file_cannot_be_its_own_previous(tmp_path):
    with pytest.raises(InputError, match="is this file"):
        copied(write_fleet(tmp_path, previous="fleet.yml"), tmp_path / "edition")


def test_latest_is_the_newest_revision_of_the_latest_earlier_period(tmp_path):
    out = tmp_path / "out"
    write_fleet(tmp_path / "base", period="2026-Q2", previous="latest")
    (tmp_path / "next.yml").write_text("extends: base/fleet.yml\nperiod: 2026-Q4\n")
    assessment = read_assessment(tmp_path / "next.yml")
    assert with_previous(assessment, out).previous is None
    for period, seed in (
        ("2026-Q2", 1),
        ("2026Q3", 1),
        ("Q3 2026", 2),
        ("2026-Q4", 1),
        ("2027", 1),
    ):
        issue(write_fleet(tmp_path / "other", period=period, seed=seed), out)
    assert with_previous(assessment, out).previous.path == out / "fleet/2026q3/r2"
    (tmp_path / "base/latest").mkdir()
    assert read_assessment(tmp_path / "base/fleet.yml").previous.path == tmp_path / "base/latest"
    assert read_assessment(tmp_path / "next.yml").previous is None


def test_a_correction_keeps_what_it_supersedes_and_passes_it_on_to_none(tmp_path):
    first = issue(write_fleet(tmp_path, period="2026-Q3"), tmp_path / "out")
    supersedes = {"edition": "out/fleet/2026-q3/r1", "reason": "Price mistyped"}
    second = issue(write_fleet(tmp_path, period="2026-Q3", supersedes=supersedes), tmp_path / "out")
    kept = Edition(second).assessment.supersedes
    assert (kept.edition.written, kept.reason) == ("superseded", "Price mistyped")
    assert read_manifest(kept.edition.path).digest == read_manifest(first).digest
    assert issue(second / "inputs/assessment.yml", tmp_path / "out") == second
    (tmp_path / "next.yml").write_text(f"extends: fleet.yml\nprevious: {second}\n")
    edition = copied(tmp_path / "next.yml", tmp_path / "edition")
    assert edition.assessment.supersedes is edition.previous.assessment.supersedes is None
    replace_in(second / "inputs/assessment.yml", "edition: superseded", "edition: ../../r1")
    with pytest.raises(InputError, match="leads outside the edition"):
        read_confined(second / "inputs/assessment.yml")


@pytest.mark.parametrize(
    ("old", "new"),
    [("seed:", "novelty: 1\nseed:"), ("paper: a4", "paper: a3"), ("written_by: ", "written_by: 9")],
)
def test_what_only_a_later_release_knows_asks_for_one(tmp_path, old, new):
    edition = copied(write_fleet(tmp_path), tmp_path / "edition")
    replace_in(edition.parameter_file, old, new)
    with pytest.raises(NewerRelease, match="Install a newer relcore"):
        read_confined(edition.parameter_file)


def test_data_frames_are_stored_and_give_the_results_of_their_files(tmp_path):
    parts, usage = (pd.read_csv(io.StringIO(text)) for text in (PARTS, USAGE))
    settings = {"program": "Fleet", "period": "2026-Q4"}
    settings["components"] = {"parts": parts.set_index("part"), "usage": [usage[:3], usage[3:]]}
    settings["scenarios"] = {"Dear": {"components": {"parts": parts.assign(cost=2 * parts.cost)}}}
    assessment = make_assessment(settings)
    usage["hours"] = 1
    snapshot(assessment, tmp_path / "edition")
    stored = Edition(tmp_path / "edition").assessment
    assert stored.components.parts[0].file.path.read_text() == PARTS
    expected = components.assess(read_assessment(write_fleet(tmp_path))).summary["cost_per_hour"]
    for each in (assessment, stored):
        assert components.assess(each).summary["cost_per_hour"] == expected
        dear = components.assess(each.scenario("Dear")).summary["cost_per_hour"]
        assert dear == pytest.approx(2 * expected)
