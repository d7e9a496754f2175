import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import stats

from relcore.errors import AnalysisError
from relcore.uncertainty.maths.engine import build as building
from relcore.uncertainty.maths.engine import module, program
from relcore.uncertainty.maths.engine.build import build
from relcore.uncertainty.maths.engine.orders import Orders
from relcore.uncertainty.maths.engine.simplify import simplify
from relcore.uncertainty.maths.logic import Gate, Logic
from tests.uncertainty.cases import KINDS, enumerated, failing_sets, generators, random_logic

SEEDED = {"derandomize": True, "deadline": None, "database": None}


def probability(logic, p):
    return build(logic).probability(np.full((len(logic.events), 1), p))[0]


@settings(max_examples=200, **SEEDED)
@given(generators)
def test_probability_and_slopes_match_enumeration(rng):
    options = [{}, {"constants": True}, {"kinds": KINDS}, {"kinds": ["and", "or"]}][rng.integers(4)]
    logic = random_logic(rng, events=rng.integers(2, 8), gates=rng.integers(1, 12), **options)
    p, failing = rng.random(len(logic.events)), failing_sets(logic)
    diagram = build(logic)
    variables = diagram.variables(p[:, None])
    assert variables[-1, 0] == pytest.approx(enumerated(logic, failing, p), rel=1e-12, abs=0)
    many = diagram.probability(np.repeat(p[:, None], module.PROGRAM_COLUMNS, axis=1))
    np.testing.assert_allclose(many, variables[-1, 0], rtol=1e-13)
    for row in rng.permutation(len(p))[:2]:
        high, low = (
            enumerated(logic, failing, np.where(np.arange(len(p)) == row, x, p)) for x in (1, 0)
        )
        assert diagram.slopes(variables)[row, 0] == pytest.approx(high - low, abs=1e-12)


def test_chunks_and_steps_change_nothing(monkeypatch):
    rng = np.random.default_rng(3)
    diagram = build(random_logic(rng, events=20, gates=40, kinds=[*KINDS, "xor"]))
    p = rng.random((len(diagram.events), 37))
    whole = diagram.variables(p)
    slopes = diagram.slopes(whole)
    monkeypatch.setattr(module, "WORKING_CELLS", 1)
    monkeypatch.setattr(module, "STEP_CELLS", 32)
    assert diagram.size > 50
    np.testing.assert_array_equal(diagram.variables(p), whole)
    monkeypatch.setattr(module, "PROGRAM_COLUMNS", 1)
    np.testing.assert_allclose(diagram.variables(p), whole, rtol=1e-13)
    monkeypatch.setattr(program, "MOST_COLUMNS", 10)
    np.testing.assert_array_equal(diagram.slopes(whole), slopes)
    monkeypatch.setattr(module, "SPARSE_NODES", 0)
    np.testing.assert_allclose(diagram.slopes(whole), slopes, atol=1e-15)


def test_every_order_holds_each_variable_once():
    logic = random_logic(np.random.default_rng(5), events=20, gates=40, kinds=KINDS)
    graph = simplify(logic, logic.top)
    orders = list(Orders({node: graph.gates[node] for node in graph.used_gates()}))
    assert len(orders) > 4
    assert all(sorted(order) == sorted(set(orders[0])) for order in orders)


def test_a_wide_vote_is_binomial():
    logic = Logic("top", {"top": Gate("atleast", tuple(f"e{i}" for i in range(200)), 30)})
    assert probability(logic, 0.1) == pytest.approx(stats.binom.sf(29, 200, 0.1), rel=1e-10)


def test_tiny_probabilities_keep_their_digits_through_negations():
    gates = {x.upper(): Gate("not", (x,)) for x in "abc"}
    gates |= {"works": Gate("and", ("A", "B", "C")), "top": Gate("not", ("works",))}
    assert probability(Logic("top", gates), 1e-30) == pytest.approx(3e-30, rel=1e-12, abs=0)


def test_a_tree_deeper_than_the_recursion_limit():
    gates, expected = {}, 0.3
    for i in range(3000):
        gates[f"g{i}"] = Gate(("and", "or")[i % 2], (f"g{i - 1}" if i else "first", f"e{i}"))
        expected = 1 - 0.7 * (1 - expected) if i % 2 else 0.3 * expected
    assert probability(Logic("g2999", gates), 0.3) == pytest.approx(expected)


def pairs_listed_badly(count):
    """x1 y1 + x2 y2 + ..., behind a gate that lists every x first: 2^count nodes in that order."""
    gates = {f"p{i}": Gate("and", (f"x{i}", f"y{i}")) for i in range(count)}
    gates["pairs"] = Gate("or", tuple(gates))
    gates["any"] = Gate("or", tuple(f"x{i}" for i in range(count)))
    return Logic("top", gates | {"top": Gate("and", ("any", "pairs"))})


def test_a_better_order_is_found_when_the_first_explodes(monkeypatch):
    monkeypatch.setattr(building, "TRIAL_ALLOWANCES", (2000, 4000))
    logic = pairs_listed_badly(40)
    assert build(logic).size < 200
    assert probability(logic, 0.1) == pytest.approx(1 - 0.99**40)


def grid(side):
    """Any two neighbours on a grid: large in every order."""
    lines = [[f"e{i}-{j}" for j in range(side)] for i in range(side)]
    links = [pair for line in [*lines, *zip(*lines, strict=True)] for pair in pairwise(line)]
    gates = {f"{a}/{b}": Gate("and", (a, b)) for a, b in links}
    return Logic("top", gates | {"top": Gate("or", tuple(gates))})


def test_orders_that_stall_in_the_trials_finish_in_the_last_round(monkeypatch):
    monkeypatch.setattr(building, "TRIAL_ALLOWANCES", (100, 200))
    # OEIS A006506 counts the ways to choose no two neighbours on a square grid.
    assert probability(grid(6), 0.5) == pytest.approx(1 - 5_598_861 / math.pow(2, 36), rel=1e-13)


def test_a_tree_past_the_node_limit_is_refused_with_the_limit_and_a_remedy():
    with pytest.raises(AnalysisError, match=r"limit of 2,000 nodes.*uncertainty\.node_limit"):
        build(grid(14), node_limit=2000)
