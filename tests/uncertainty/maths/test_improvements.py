import itertools
import math

import pytest

from relcore.uncertainty.maths import effort, improvements
from tests.uncertainty.cases import rows, run, warnings_of

FACTORS = {"A": 15, "B": 10, "C": 8, "D": 5, "E": 3}
PRODUCT = {
    "blocks": "block,probability,error_factor\n"
    + "\n".join(f"{x},1e-5,{f}" for x, f in FACTORS.items()),
    "logic": {"parallel": list(FACTORS)},
    "samples": 16384,
}


def product_error_factor(**better):
    return math.exp(math.hypot(*(math.log(x) for x in (FACTORS | better).values())))


@pytest.mark.parametrize("study_work", [effort.STUDY_WORK, 1e6])
def test_each_better_class_gives_the_closed_form(tmp_path, monkeypatch, study_work):
    monkeypatch.setattr(effort, "STUDY_WORK", study_work)
    frame = run(tmp_path, **PRODUCT).tables["improvements"].frame
    assert set(frame["driver"]) == set("ABCD")
    assert frame.loc[frame["driver"] == "D", "source"].tolist() == [
        "specific_same",
        "specific_like",
    ]
    for source, factor in (("specific_same", 3), ("aerospace_like", 6)):
        row = frame[(frame["driver"] == "A") & (frame["source"] == source)].iloc[0]
        allowed = 3 * row["error_factor_error"]
        assert row["error_factor"] == pytest.approx(product_error_factor(A=factor), abs=allowed)
        assert allowed < row["error_factor"] * (0.3 if study_work == 1e6 else 0.1)


@pytest.mark.parametrize("target", [200, 60, 30, 18, 13])
def test_the_plan_is_as_short_as_any_list(tmp_path, target):
    lists = (x for k in range(5) for x in itertools.combinations("ABCD", k))
    shortest = next(x for x in lists if product_error_factor(**dict.fromkeys(x, 3)) <= target)
    result = run(tmp_path, **PRODUCT, target_error_factor=target)
    assert result.summary["target_reached"]
    assert tuple(result.tables["plan"].frame["driver"]) == shortest


def test_a_target_out_of_reach_is_a_warning(tmp_path):
    result = run(tmp_path, **PRODUCT, target_error_factor=13, best_source="aerospace_same")
    assert not result.summary["target_reached"]
    assert "No list of improvements" in warnings_of(result)
    floor = product_error_factor(A=5, B=5, C=5)
    assert result.analysis.plan.with_everything == pytest.approx(floor, rel=0.05)


def test_a_plan_is_still_found_when_there_is_no_work_left_to_search(tmp_path, monkeypatch):
    monkeypatch.setattr(improvements, "SEARCH_WORK", 0)
    plan = run(tmp_path, **PRODUCT, target_error_factor=18).tables["plan"].frame
    assert plan["driver"].tolist() == ["A", "B", "C"]


BLOCKS = """block,rate,source,group,hours,failures
A,1e-3,{0},pumps,,
B,1e-3,{0},pumps,,
C,2e-5,prediction_like,,{1}
"""
SYSTEM = {
    "logic": {"series": ["C", {"parallel": ["A", "B"]}]},
    "mission_hours": 10,
    "samples": 4096,
}


def test_a_rerun_and_an_improvement_each_equal_editing_the_table(tmp_path):
    reruns = {
        "Pumps": {"pumps": {"source": "specific_same"}},
        "Test": {"C": {"hours": 50_000, "failures": 1}},
    }
    blocks = BLOCKS.format("judgement_documented", ",")
    result = run(tmp_path, blocks=blocks, reruns=reruns, **SYSTEM)
    assert result.summary == run(tmp_path, blocks=blocks, **SYSTEM).summary
    edits = {"Pumps": ("specific_same", ","), "Test": ("judgement_documented", "50000,1")}
    for name, cells in edits.items():
        edited = run(tmp_path, blocks=BLOCKS.format(*cells), **SYSTEM).summary
        for figure in ("mean", "p05", "p95", "error_factor"):
            assert rows(result, "reruns")[figure][name] == pytest.approx(edited[figure])
    improved = rows(result, "improvements").loc["pumps", "error_factor"].iloc[0]
    assert improved == pytest.approx(rows(result, "reruns")["error_factor"]["Pumps"])


@pytest.mark.parametrize(
    ("change", "expected"), [({"error_factor": 4}, 4), ({"probability": 0.2}, 1)]
)
def test_a_rerun_of_a_model_of_point_values(tmp_path, change, expected):
    blocks = "block,probability,error_factor\nA,0.001,1"
    after = rows(run(tmp_path, blocks=blocks, logic="A", reruns={"R": {"A": change}}), "reruns")
    assert after["error_factor"].tolist() == pytest.approx([1, expected], rel=0.03)
    assert after["mean"]["R"] == pytest.approx(change.get("probability", 0.001))
