import math

import pytest

from relcore.uncertainty.maths import analysis
from tests.uncertainty.cases import (
    element,
    events,
    gate,
    lognormal,
    model,
    refusal,
    rows,
    run,
    uses,
    warnings_of,
)

ABC = events(A=0.1, B=0.2, C=0.3)
TOP = gate("Top", "or", "A", "B", "C")
TIME = "<system-mission-time/>"
RATE = '<parameter name="rate"/>'


@pytest.mark.parametrize(
    ("kind", "inputs", "attributes", "expected"),
    [
        ("and", "ABC", {}, 0.006),
        ("or", "ABC", {}, 1 - 0.504),
        ("not", "A", {}, 0.9),
        ("nand", "ABC", {}, 0.994),
        ("nor", "ABC", {}, 0.504),
        ("xor", "ABC", {}, (1 - 0.8 * 0.6 * 0.4) / 2),
        ("iff", "AB", {}, 0.02 + 0.72),
        ("imply", "AB", {}, 1 - 0.08),
        ("atleast", "ABC", {"min": 2}, 0.02 + 0.03 + 0.06 - 2 * 0.006),
        ("cardinality", "ABC", {"min": 1, "max": 2}, 1 - 0.504 - 0.006),
    ],
)
def test_each_connective(tmp_path, kind, inputs, attributes, expected):
    summary = run(tmp_path, tree=model(gate("Top", kind, *inputs, **attributes), ABC)).summary
    assert [summary[x] for x in ("point", "mean", "p05", "p95")] == pytest.approx([expected] * 4)
    assert summary["error_factor"] == 1


@pytest.mark.parametrize(
    ("house", "setting", "expected"),
    [("", {}, 0), ('<constant value="true"/>', {}, 0.1), ("", {"H": True}, 0.1)],
)
def test_house_events_are_false_unless_set(tmp_path, house, setting, expected):
    tree = model(gate("Top", "and", "A", "H"), element("define-house-event", house, name="H"), ABC)
    result = run(tmp_path, tree=tree, house_events=setting)
    assert result.summary["point"] == expected
    assert ("never fails" in warnings_of(result)) == (expected == 0)


def test_private_names_belong_to_their_component(tmp_path):
    def train(name, p):
        inner = gate("Fails", "or", "Pump", "A") + events(Pump=p)
        return element("define-component", inner, name=name, role="private")

    tree = model(gate("Top", "and", "L.Fails", "FT.R.Fails"), train("L", 0.2), train("R", 0.3), ABC)
    result = run(tmp_path, tree=tree)
    assert result.summary["point"] == pytest.approx(0.1 + 0.9 * 0.06)
    assert list(rows(result, "blocks").index) == ["A", "FT.L.Pump", "FT.R.Pump"]


def test_a_model_in_several_files(tmp_path):
    (tmp_path / "data.xml").write_text(element("opsa-mef", element("model-data", ABC)))
    result = run(tmp_path, tree=model(TOP), fault_tree=["tree.xml", "data.xml"])
    assert result.summary["point"] == pytest.approx(0.496)
    assert [x.file for x in result.inputs] == ["tree.xml", "data.xml"]


def test_one_of_several_tops_is_chosen_by_name(tmp_path):
    tree = model(TOP, gate("Other", "and", "A", "B"), ABC)
    assert "2 top gates: 'Top' and 'Other'" in refusal(tmp_path, tree=tree)
    assert "Did you mean 'Other'" in refusal(tmp_path, tree=tree, top="other")
    result = run(tmp_path, tree=tree, top="Other")
    assert result.summary["point"] == pytest.approx(0.02)
    assert "does not depend on 1 basic event that the fault tree defines: C" in warnings_of(result)


@pytest.mark.parametrize(
    ("definitions", "words"),
    [
        ([gate("Top", "or", "G"), gate("G", "or", "H"), gate("H", "or", "G")], "G → H → G"),
        ([gate("Top", "or", "Top", "A"), ABC], "Top → Top"),
        (
            [gate("Top", "or", "Pumps"), events(Pump=0.1)],
            "'Pumps' is not defined. Did you mean 'Pump'",
        ),
        ([element("define-gate", '<gate name="G9"/>', name="Top")], "gate 'G9' in 'Top' is not"),
        ([element("define-gate", '<gate name="A"/>', name="Top"), ABC], "used as a gate"),
        ([TOP, events(A=0.1, B=0.2, C="")], "'C' has no probability"),
        ([TOP, ABC, events(A=0.5)], "'A' is defined twice; it is also at tree.xml, line 5"),
        ([TOP, events(A=0.1, B=0.2, C=1.5)], "The probability of 'C' is 1.5"),
        ([TOP, events(A=0.1, B=0.2, C=element("exponential", 0.1, TIME))], "mission_hours"),
        (
            [gate("Top", "priority-and", "A", "B"), ABC],
            "line 4, key 'uncertainty.fault_tree': <pri",
        ),
        ([TOP, ABC, element("define-substitution", name="S")], "<define-substitution> is not"),
        ([TOP, ABC, '<include file="more.xml"/>'], "more.xml"),
        ([TOP, events(A=element("extern-function", name="f"))], "No outside code is run"),
        ([gate("Top", "or", "A", weight=2), ABC], "'weight' is not supported"),
        ([gate("Top", "atleast", "A", "B", min=3), ABC], "needs 3 of at most 2"),
        ([gate("Top", "atleast", "A", "A", "B", min=2), ABC], "lists 'A' twice"),
        ([gate("Top", "atleast", "A", "B"), ABC], "min=''"),
        ([gate("Top", "not", "A", "B"), ABC], "has 2 inputs"),
        ([gate("Top", "and"), ABC], "has 0 inputs"),
        ([element("define-gate", uses("A", "B"), name="Top"), ABC], "holds 2 elements"),
    ],
)
def test_check_names_the_fault_without_building_a_diagram(
    tmp_path, monkeypatch, definitions, words
):
    monkeypatch.delattr(analysis, "solve")
    assert words in refusal(tmp_path, tree=model(*definitions))


def test_every_undefined_event_is_named_at_once(tmp_path):
    message = refusal(tmp_path, tree=model(gate("Top", "or", "X", "Y")))
    assert "'X' is not defined" in message and "'Y' is not defined" in message


SHARED = model(
    gate("Top", "and", "A", "B"),
    events(A=element("exponential", RATE, TIME), B=element("exponential", RATE, 24.0)),
    element("define-parameter", lognormal(1e-7, 3), name="rate"),
)


def test_events_that_share_a_parameter_share_its_draw(tmp_path):
    result = run(tmp_path, tree=SHARED, mission_hours=10, samples=8192)
    assert result.summary["error_factor"] == pytest.approx(9, rel=0.01)
    assert rows(result, "drivers")["blocks"].to_dict() == {"rate": 2}


def test_rows_that_only_class_events_keep_their_values_times_and_ties(tmp_path):
    blocks = "block,source\nA,aerospace_same\nB,industry_like"
    result = run(tmp_path, tree=SHARED, blocks=blocks, mission_hours=10, samples=8192)
    assert result.summary["point"] == pytest.approx(1e-6 * 24e-7, rel=1e-5, abs=0)
    assert result.summary["error_factor"] == pytest.approx(35, rel=0.01)


def test_a_row_with_its_own_rate_warns_of_the_time_and_the_tie_that_it_drops(tmp_path):
    blocks = "block,rate,error_factor\nB,0.01,1"
    result = run(tmp_path, tree=SHARED, blocks=blocks, mission_hours=10, samples=64)
    assert rows(result, "blocks")["probability"]["B"] == pytest.approx(1 - math.exp(-0.1))
    assert "whole mission" in warnings_of(result) and "no longer shares" in warnings_of(result)


def test_rows_give_values_to_events_that_the_tree_leaves_open(tmp_path):
    blocks = "block,probability,error_factor\na,0.5,1\nB,0.5,1\nC,0.5,1"
    result = run(tmp_path, tree=model(TOP, events(A=0.1, B="")), blocks=blocks)
    assert result.summary["point"] == pytest.approx(0.875)


def test_a_misspelt_row_or_house_event_is_refused(tmp_path):
    blocks = "block,source\nAA,industry_like"
    assert "'AA' is not in the fault tree" in refusal(tmp_path, tree=model(TOP, ABC), blocks=blocks)
    assert "not a house event" in refusal(tmp_path, tree=model(TOP, ABC), house_events={"H": True})
