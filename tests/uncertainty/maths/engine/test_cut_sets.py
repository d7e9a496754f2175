import math

import numpy as np
import pytest
from hypothesis import given, settings

from relcore.uncertainty.maths.engine import cut_sets
from relcore.uncertainty.maths.engine.build import build
from relcore.uncertainty.maths.engine.cut_sets import leading_cut_sets
from relcore.uncertainty.maths.logic import Gate, Logic
from tests.uncertainty.cases import KINDS, failing_sets, generators, random_logic


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(generators)
def test_the_leading_minimal_cut_sets_match_enumeration(rng):
    logic = random_logic(rng, events=7, **({"kinds": KINDS} if rng.random() < 0.6 else {}))
    p = rng.choice([0, 0.01, 0.1, 0.1, 0.3, 0.7, 1], len(logic.events))
    chance, failing = dict(zip(logic.events, p, strict=True)), failing_sets(logic)
    minimal = {
        s: math.prod(chance[x] for x in s) for s in failing if not any(t < s for t in failing)
    }
    count = int(rng.integers(1, 9))
    found, complete = leading_cut_sets(build(logic), p, count)
    expected = sorted(filter(None, minimal.values()), reverse=True)[:count]
    assert complete
    assert [x for _, x in found] == pytest.approx(expected)
    assert [minimal[frozenset(names)] for names, _ in found] == pytest.approx(expected)
    assert len({frozenset(names) for names, _ in found}) == len(found)


VOTE = Logic("top", {"top": Gate("atleast", tuple(f"e{i:02}" for i in range(60)), 20)})


def test_the_leaders_are_found_among_10_to_the_15_cut_sets():
    p = np.linspace(0.2, 0.1, 60)
    found, _ = leading_cut_sets(build(VOTE), p, 2)
    assert [names for names, _ in found] == [VOTE.events[:20], [*VOTE.events[:19], "e20"]]


def test_a_search_that_stops_short_says_so(monkeypatch):
    monkeypatch.setattr(cut_sets, "MOST_STEPS", 100)
    found, complete = leading_cut_sets(build(VOTE), np.linspace(0.2, 0.1, 60), 50)
    assert not complete
    assert found[0][0] == VOTE.events[:20]
