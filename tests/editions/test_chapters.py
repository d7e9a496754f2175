"""The audit and what-changed templates, run in this process on small editions."""

import hashlib
import runpy
from urllib.parse import unquote

import pytest

from relcore.display import outputs
from relcore.display.blocks import MIME
from relcore.editions.edition import Edition
from relcore.editions.manifest import hashes
from relcore.shipped import shipped
from tests.editions.fleet import PARTS, USAGE, compute, issue, write_fleet
from tests.growth import cases as growth_cases

HOSTILE = "<script>$40 to $5_^"


class Chapter:
    def __init__(self, name, edition):
        self.blocks, self.html = [], ""
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(outputs, "_publish", self.receive)
            patch.chdir(edition / "inputs")
            runpy.run_path(shipped("templates") / f"{name}.py")
        self.runs = [run for block in self.blocks for run in block.get("runs", [])]
        self.text = "".join(run["text"] for run in self.runs)
        self.links = {unquote(run["href"]) for run in self.runs if "href" in run}
        self.rows = [row for block in self.blocks for row in block.get("rows", [])]
        self.headings = {b["anchor"]: b["text"] for b in self.blocks if b["type"] == "heading"}

    def receive(self, bundle):
        self.blocks.append(bundle[MIME])
        self.html += bundle.get("text/html", "") + bundle.get("image/svg+xml", "")


@pytest.fixture(scope="module")
def edition(tmp_path_factory):
    work = tmp_path_factory.mktemp("work")
    parts, usage = (table.replace("Radar", HOSTILE) for table in (PARTS, USAGE))
    third = issue(
        write_fleet(work / "q3", period="2026-Q3", parts=parts, usage=usage), work, compute
    )
    later = [line for line in usage.replace("1200,4", "1200,7").splitlines() if "Q2" not in line]
    (work / "my usage.csv").write_text("\n".join([*later, "Pump,2027-Q1,5,0", "Misc,2026-Q4,5,0"]))
    (work / "dear.csv").write_text(parts.replace("9000", "9900"))
    parameters = write_fleet(
        work,
        parts=parts,
        previous=third,
        components={
            "usage": {"file": "my usage.csv", "exclude": {"part": ["Misc"]}},
            "prior": {"spread": 2},
        },
        scenarios={HOSTILE: {"components": {"parts": "dear.csv"}}},
        report={"assumptions": [{"text": HOSTILE, "owner": "Contracts"}]},
    )
    return issue(parameters, work, compute)


def test_the_audit_accounts_for_every_input_and_row(edition):
    audit = Chapter("audit", edition)
    assert audit.headings["inputs"] == "Inputs: 11 rows read from 2 files, 9 used"
    assert "input-components-usage" in audit.headings
    assert ["components.usage", "my usage.csv", "8", "6", "2"] in audit.rows
    assert "1 row left out (row 8): after 2026-12-31" in audit.text
    for name in hashes(edition / "inputs", "inputs/"):
        if not name.startswith("inputs/previous/results/"):
            assert name in audit.links
            assert hashlib.sha256((edition / name).read_bytes()).hexdigest() in audit.text
    assert all((edition / link).is_file() for link in audit.links)


def test_the_audit_gives_every_assumption_its_origin_and_lists_every_caution(edition):
    audit, result = Chapter("audit", edition), Edition(edition).results["components"]
    assert [HOSTILE, "Contracts"] in audit.rows
    assert ["components.prior.spread", "2", "Stated"] in audit.rows
    assert ["components.prior.matches", "mean_mtbf", "Default"] in audit.rows
    listed = [row[0] for row in audit.rows]
    assert all(item.text in listed for item in (*result.assumptions, *result.warnings))
    assert sum("vanished" in text for text in listed) == 1
    assert "<script>" not in audit.html


def test_what_changed_tells_the_whole_story(edition):
    changes = Chapter("changes", edition)
    assert "as it was issued" in changes.text
    assert changes.text.count("vanished") == 1
    assert changes.headings["data"] == "In the data: 3 rows new, 1 row restated and 3 rows dropped"
    restated = [
        "components.usage",
        f"part {HOSTILE}, period 2026-Q3",
        "failures restated",
        "4",
        "7",
    ]
    assert restated in changes.rows
    assert any(row[1:3] == ["1.5 (default)", "2"] and "spread" in row[0] for row in changes.rows)
    assert [block["type"] for block in changes.blocks].count("figure") == 1
    assert all((edition / link).is_file() for link in changes.links if link.endswith(".csv"))
    assert "<script>" not in changes.html


def test_what_changed_when_nothing_did(tmp_path):
    write_fleet(tmp_path / "same")
    edition = issue(write_fleet(tmp_path, previous="same/fleet.yml"), tmp_path / "out", compute)
    changes = Chapter("changes", edition)
    assert "recomputed from its parameter file" in changes.text
    assert list(changes.headings.values()) == [
        "No headline figure has moved since the earlier 2026-Q4 edition",
        "Cost of part removals: nothing has moved it",
        "No setting changed",
        "No row of data changed",
    ]


def test_what_changed_when_the_editions_share_no_method(tmp_path):
    (tmp_path / "failures.csv").write_text("hours\n3\n20\n60\n150\n400\n")
    (tmp_path / "q3.yml").write_text(
        "program: Fleet\nperiod: 2026-Q3\ngrowth: {test_failures: failures.csv}\n"
    )
    changes = Chapter("changes", issue(write_fleet(tmp_path, previous="q3.yml"), tmp_path, compute))
    assert changes.headings["headlines"] == "No headline figure can be compared with 2026-Q3"
    assert {row[-1] for row in changes.rows} == {"new", "no longer given"}
    assert "'Reliability growth' was in 2026-Q3, and is not in this edition" in changes.text


def test_a_scenario_that_changes_a_requirement_and_its_verdict_says_so(tmp_path):
    scenarios = {"Short": {"growth": {"requirement": {"hours": 10}}}}
    parameters = growth_cases.write(tmp_path, growth_cases.PUMP, {"scenarios": scenarios})
    text = Chapter("scenarios", issue(parameters, tmp_path / "out", compute)).text
    assert "the requirement on “Current reliability at 10 hours” is met: at least 88%" in text
    assert "No requirement" not in text
