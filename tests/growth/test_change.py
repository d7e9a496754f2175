import numpy as np
import pytest

from relcore import growth, read_assessment
from relcore.growth.change import explain
from relcore.result_files import read_result, write_result
from tests.growth.cases import PUMP, write

SECTION = PUMP | {
    "outcomes": "activity,concern,date\nRig,Seal,2026-11-01\n",
    "test_failures": "hours,date\n10,2026-01-01\n40,2026-03-01\n100,2026-09-01\n250,2026-11-01\n",
}


def explained(folder, old, new):
    assessments, results = [], []
    for name, (period, section) in {"old": old, "new": new}.items():
        assessments.append(read_assessment(write(folder / name, section, {"period": period})))
        write_result(growth.assess(assessments[-1]), folder / name / "out")
        results.append(read_result(folder / name / "out"))
    return explain(*assessments, *results)


def test_the_earlier_forecasts_are_scored(tmp_path):
    change = explained(tmp_path, ("2026-Q3", SECTION), ("2026-Q4", SECTION))
    scores = change.tables["forecasts"].frame
    beta = 3 / np.log(100**2 / (10 * 40))
    assert list(scores["expected"]) == pytest.approx([0.45 + 0.21, 3 * (2.5**beta - 1)])
    assert list(scores["happened"]) == [1, 1]
    assert (scores.at[0, "low"], scores.at[0, "high"]) == (0, 1)
    assert list(change.tables["concerns"].frame["concern"]) == ["Seal", "Bearing"]
    assert "no longer includes" in change.finding and "Rig" in change.finding
    assert "‘Seal’ and ‘Bearing’ became less likely" in change.finding


@pytest.mark.parametrize(("first_ends", "expected"), [(20, [2 * 150 / 80]), (200, [])])
def test_a_phase_forecasts_its_own_hours_only(tmp_path, first_ends, expected):
    test = {"test_failures": SECTION["test_failures"], "test_phases": {"A": first_ends, "B": 900}}
    old, new = test | {"test_end": 100}, test | {"test_end": 250}
    tables = explained(tmp_path, ("2026-Q3", old), ("2026-Q4", new)).tables
    assert [x for table in tables.values() for x in table.frame["expected"]] == expected


def test_nothing_changed_says_nothing(tmp_path):
    change = explained(tmp_path, ("2026-Q4", SECTION), ("2026-Q4", SECTION))
    assert (change.finding, change.tables, change.warnings) == ("", {}, ())


def test_other_hours_are_not_like_for_like(tmp_path):
    change = explained(tmp_path, ("2026-Q3", PUMP), ("2026-Q4", PUMP | {"requirement": None}))
    assert "not like for like" in change.warnings[0].text


def test_an_edition_with_only_a_test_compares_with_one_with_only_concerns(tmp_path):
    test = {"test_failures": SECTION["test_failures"]}
    assert not explained(tmp_path, ("2026-Q3", test), ("2026-Q4", PUMP)).tables
