"""Phased missions against the enumeration of every block's phase of failure."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx
from scipy import stats

from tests.uncertainty.cases import element, events, gate, generators, model, refusal, rows, run

PHASES = [
    {"name": "Out", "hours": 10, "logic": {"series": ["A", "B"]}},
    {"name": "Back", "hours": 100, "logic": {"parallel": ["A", "B"]}},
]
PAIR = "block,rate,error_factor\nA,0.001,1\nB,0.002,1"


def test_both_needed_and_then_either(tmp_path):
    result = run(tmp_path, blocks=PAIR, phases=PHASES)
    first = -math.expm1(-0.03)
    second = (1 - first) * math.expm1(-0.1) * math.expm1(-0.2)
    assert rows(result, "phases")["point"].tolist() == approx([first, second])
    assert rows(result, "phases")["cumulative"].tolist() == approx([0.02955447, 0.04629470])


def test_the_phases_of_a_fault_tree_name_their_tops(tmp_path):
    rates = {
        x: element("exponential", r, "<system-mission-time/>")
        for x, r in [("A", 1e-3), ("B", 2e-3)]
    }
    tree = model(gate("Out", "or", "A", "B"), gate("Back", "and", "A", "B"), events(**rates))
    phases = [{"name": x["name"], "hours": x["hours"], "top": x["name"]} for x in PHASES]
    assert run(tmp_path, tree=tree, phases=phases).summary["mean"] == approx(0.04629470)


def test_a_weibull_event_keeps_ageing_from_phase_to_phase(tmp_path):
    ageing = element("Weibull", 200.0, 3.0, 0.0, "<system-mission-time/>")
    tree = model(gate("T", "or", "A"), events(A=ageing))
    phases = [{"name": x["name"], "hours": x["hours"], "top": "T"} for x in PHASES]
    found = rows(run(tmp_path, tree=tree, phases=phases), "phases")["cumulative"]
    assert found.tolist() == approx(stats.weibull_min.cdf([10, 110], 3, scale=200))


def test_one_uncertain_rate_holds_in_every_phase(tmp_path):
    blocks = "block,prior_failures,prior_hours\nA,2,1000\nB,1,500"
    found = rows(run(tmp_path, blocks=blocks, phases=PHASES, samples=1024), "phases")

    def a(t):
        return (1000 / (1000 + t)) ** 2

    def b(t):
        return 500 / (500 + t)

    expected = [1 - a(10) * b(10), (a(10) - a(110)) * (b(10) - b(110))]
    assert found["mean"].tolist() == approx(expected, rel=1e-4)


def test_a_common_cause_strikes_in_any_phase(tmp_path):
    phases = [{**x, "logic": PHASES[1]["logic"]} for x in PHASES]
    case = {"blocks": "block,rate,error_factor\nA,0.001,1\nB,0.001,1", "phases": phases}
    result = run(tmp_path, **case, common_cause={"G": {"members": ["A", "B"], "beta": 0.1}})
    q = -np.expm1(-0.001 * np.array([10, 110]))
    expected = 1 - (1 - 0.1 * q) * (1 - (0.9 * q) ** 2)
    assert rows(result, "phases")["cumulative"].tolist() == approx(expected)


def diagram(rng, names, depth=2):
    if not depth or len(names) < 2 or rng.random() < 0.2:
        return str(rng.choice(names))
    parts = [diagram(rng, names, depth - 1) for _ in range(rng.integers(2, 4))]
    return {"k_of_n": {"k": int(rng.integers(1, len(parts) + 1)), "of": parts}}


def works(logic, failed):
    if isinstance(logic, str):
        return logic not in failed
    return sum(works(x, failed) for x in logic["k_of_n"]["of"]) >= logic["k_of_n"]["k"]


@settings(max_examples=30, deadline=None, derandomize=True)
@given(generators)
def test_random_missions_match_brute_force(tmp_path_factory, rng):
    names, factor = ["A1", "B2", "C3", "D4"], {"GF": 1, "ML": 6, "SF": 0.5}
    phases = [
        {
            "name": f"P{i}",
            "hours": rng.uniform(1, 20),
            "environment": str(rng.choice(list(factor))),
            "logic": diagram(rng, names),
        }
        for i in range(rng.integers(1, 5))
    ]
    rates, demand = rng.uniform(0.001, 0.02, 3), rng.uniform(0, 0.5)
    blocks = "block,rate,probability,error_factor\n"
    blocks += "".join(f"{x},{rate},,1\n" for x, rate in zip(names, rates, strict=False))
    result = run(
        tmp_path_factory.mktemp("mission"),
        blocks=f"{blocks}D4,,{demand},1",
        factors="from,to,rate_factor,error_factor\nGF,ML,6,1\nGF,SF,0.5,1",
        environment="GF",
        phases=phases,
    )
    stress = np.cumsum([x["hours"] * factor[x["environment"]] for x in phases])
    needed = np.cumsum(["D4" in str(x["logic"]) for x in phases]) > 0
    failed_by = [*(-np.expm1(-rate * stress) for rate in rates), demand * needed]
    chances = [np.diff([0, *x, 1]) for x in failed_by]
    expected = np.zeros(len(phases) + 1)
    for when in itertools.product(range(len(phases) + 1), repeat=4):
        down = [{x for x, t in zip(names, when, strict=True) if t <= j} for j in range(len(phases))]
        lost = [not works(x["logic"], failed) for x, failed in zip(phases, down, strict=True)]
        expected[[*lost, True].index(True)] += math.prod(map(np.take, chances, when))
    assert rows(result, "phases")["point"].tolist() == approx(expected[:-1], abs=1e-12)
    assert result.summary["mean"] == approx(1 - expected[-1])


def test_the_risk_of_each_subsystem(tmp_path):
    blocks = "block,probability,error_factor,subsystem\nA,0.1,1,Power\nB,0.2,1,Power\nC,0.05,1,Fuel"
    result = run(tmp_path, blocks=blocks, logic={"series": [{"parallel": ["A", "B"]}, "C"]})
    found = rows(result, "subsystems")
    assert found["alone"].to_dict() == approx({"Fuel": 0.05, "Power": 0.02})
    assert found["of_risk"]["Fuel"] == approx(1 - 0.02 / 0.069)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"mission_hours": 5}, "takes the place of mission_hours"),
        ({"phases": [PHASES[0], PHASES[0]]}, "same name"),
        ({"phases": [{"name": "X", "hours": 1, "top": "T"}]}, "give the phase 'X' logic"),
        (
            {"environment": "GF", "phases": [{**PHASES[0], "environment": "ML"}]},
            "No factor converts",
        ),
    ],
)
def test_faulty_phases_are_refused(tmp_path, more, words):
    assert words in refusal(tmp_path, **{"blocks": PAIR, "phases": PHASES, **more})
