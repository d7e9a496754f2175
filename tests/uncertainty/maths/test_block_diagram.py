import pytest

from relcore.uncertainty import failure_probability
from tests.uncertainty.cases import refusal, run, warnings_of


def test_the_bridge_network_counts_each_repeated_block_once():
    paths = [["A", "D"], ["B", "E"], ["A", "C", "E"], ["B", "C", "D"]]
    bridge, r = {"parallel": [{"series": path} for path in paths]}, 0.9
    reliability = 2 * r**2 + 2 * r**3 - 5 * r**4 + 2 * r**5
    assert failure_probability(bridge, dict.fromkeys("ABCDE", 0.1)) == pytest.approx(
        1 - reliability
    )


def test_k_is_how_many_must_work():
    three_of_four = {"k_of_n": {"k": 3, "of": list("ABCD")}}
    works = 0.9**4 + 4 * 0.9**3 * 0.1
    assert failure_probability(three_of_four, dict.fromkeys("ABCD", 0.1)) == pytest.approx(
        1 - works
    )


@pytest.mark.parametrize("given", [{"A": 0.1}, {"A": 0.1, "B": 2}, {"A": 0.1, "B": float("nan")}])
def test_probabilities_must_be_there_and_in_range(given):
    with pytest.raises(ValueError, match="probabilit"):
        failure_probability({"series": ["A", "B"]}, given)


@pytest.mark.parametrize(
    ("logic", "words"),
    [
        ({"serial": ["A"]}, "'serial'"),
        ({"series": ["A"], "parallel": ["A"]}, "exactly one"),
        ({"series": []}, "lists no blocks"),
        ({"series": "A"}, "Write a list"),
        ({"series": ["A", None]}, "logic.series.1"),
        ({"series": ["A", ["A"]]}, "logic.series.1"),
        ({"k_of_n": {"k": 3, "of": ["A", "A"]}}, "from 1 to 2"),
        ({"k_of_n": {"k": 0, "of": ["A"]}}, "k is '0'"),
        ({"k_of_n": {"k": 1.5, "of": ["A", "A"]}}, "k is '1.5'"),
        ({"k_of_n": ["A"]}, "needs k and of"),
        (["A"], "how these are connected"),
        ({"series": ["A", "Pumps"]}, "'Pumps' is not in the blocks table. Did you mean 'Pump'?"),
    ],
)
def test_a_malformed_diagram_is_refused_with_its_place(tmp_path, logic, words):
    blocks = "block,probability,error_factor\nA,0.1,1\nPump,0.1,1"
    assert words in refusal(tmp_path, blocks=blocks, logic=logic)


def test_a_block_twice_in_one_connection_is_doubted_but_not_in_two(tmp_path):
    blocks = "block,probability,error_factor\nA,0.01,3\nB,0.01,3\n"
    twice = run(tmp_path, blocks=blocks, logic={"parallel": ["A", "A", "B"]}, samples=256)
    assert "lists 'A' more than once" in warnings_of(twice)
    logic = {"parallel": ["A", {"series": ["A", "B"]}]}
    assert "more than once" not in warnings_of(
        run(tmp_path, blocks=blocks, logic=logic, samples=256)
    )


def test_a_mean_past_a_requirement_that_is_met_is_a_serious_caution(tmp_path):
    blocks = "block,probability,error_factor,group\n" + "".join(f"{x},1e-3,10,G\n" for x in "ABCD")
    limit = {"failure_probability": 1e-9}
    result = run(tmp_path, blocks=blocks, logic={"parallel": list("ABCD")}, requirement=limit)
    assert result.summary["requirement_met"] and result.summary["mean"] > 1e-9
    assert any(w.serious and "past the requirement's limit" in w.text for w in result.warnings)
