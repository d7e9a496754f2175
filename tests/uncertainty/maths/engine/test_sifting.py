import numpy as np
import pytest
from hypothesis import given, settings

from relcore.uncertainty.maths.engine.build import build
from relcore.uncertainty.maths.engine.diagram import Diagram
from relcore.uncertainty.maths.engine.orders import Orders
from relcore.uncertainty.maths.engine.sifting import sift, sifted
from relcore.uncertainty.maths.logic import Gate, Logic
from tests.uncertainty.cases import KINDS, enumerated, failing_sets, generators, random_logic


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(generators)
def test_any_amount_of_sifting_matches_enumeration(rng):
    kinds = [KINDS, [*KINDS, "xor", "not"]][rng.integers(2)]
    logic = random_logic(rng, events=rng.integers(4, 9), gates=rng.integers(4, 16), kinds=kinds)
    before, work = build(logic), rng.choice([10, 2000, 1e9])
    diagram = Diagram(before.events, [sift(module, work) for module in before.modules])
    p, failing = rng.random(len(logic.events)), failing_sets(logic)
    variables = diagram.variables(p[:, None])
    assert diagram.size <= before.size
    assert variables[-1, 0] == pytest.approx(enumerated(logic, failing, p), rel=1e-12, abs=0)
    row = rng.integers(len(p))
    high, low = (
        enumerated(logic, failing, np.where(np.arange(len(p)) == row, x, p)) for x in (1, 0)
    )
    assert diagram.slopes(variables)[row, 0] == pytest.approx(high - low, abs=1e-12)


def test_pairs_in_the_worst_order_are_brought_together(monkeypatch):
    """Bryant (1986): x1 y1 + ... + xn yn has 2^(n+1) - 2 nodes with the x's first; at best 2n."""
    monkeypatch.setattr(Orders, "_all", lambda orders: iter([orders.variables]))
    gates = {f"p{i}": Gate("and", (f"x{i}", f"y{i}")) for i in range(10)}
    gates["pairs"] = Gate("or", tuple(gates))
    gates["any"] = Gate("or", tuple(f"x{i}" for i in range(10)))
    worst = build(Logic("top", gates | {"top": Gate("and", ("any", "pairs"))}))
    best = sifted(worst)
    assert (worst.size, best.size) == (2**11 - 2, 20)
    assert best.probability(np.full((20, 1), 0.1))[0] == pytest.approx(1 - 0.99**10, rel=1e-12)
