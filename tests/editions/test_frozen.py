"""Editions from earlier releases must still verify, rerun and compare. Never edit one to pass."""

import pytest

from relcore.editions import manifest
from relcore.editions.diff import diff
from relcore.editions.verify import verify
from relcore.methods import METHODS
from tests.editions.fleet import issue
from tests.editions.freeze import FROZEN

EDITIONS = sorted(path.parent for path in FROZEN.glob("*/manifest.json"))
each_edition = pytest.mark.parametrize("frozen", EDITIONS, ids=lambda path: path.name)


def test_the_present_format_has_a_frozen_edition():
    assert FROZEN / f"format-{manifest.FORMAT}" in EDITIONS


@each_edition
def test_it_verifies_and_reruns(frozen):
    assert verify(frozen, rerun=True).faults == []


@each_edition
def test_it_can_be_followed_and_compared(frozen, tmp_path):
    parameters = tmp_path / "next.yml"
    settings = frozen / "inputs/assessment.yml"
    parameters.write_text(
        f"extends: '{settings}'\nprevious: '{frozen}'\ncomponents: {{prior: {{spread: 0.3}}}}\n"
    )
    new = issue(parameters, tmp_path / "out", lambda e: [c.run() for c in e.computations()])
    assert verify(new).faults == []
    found = diff(frozen, new).as_json()
    assert {headline["method"] for headline in found["headlines"]} <= METHODS.keys()
    assert "components.prior.spread" in [change["key"] for change in found["settings"]]
    assert not any(table["rows"] for table in found["tables"])
    cost = found["cost_per_hour"]
    assert cost["new"] != pytest.approx(cost["old"])
    expected = dict.fromkeys(cost["causes"], 0) | {"assumptions": cost["new"] - cost["old"]}
    assert cost["causes"] == pytest.approx(expected, abs=1e-6 * cost["old"])
