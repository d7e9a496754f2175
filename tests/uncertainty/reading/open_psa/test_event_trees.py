"""Event trees against brute force and closed forms."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from tests.uncertainty.cases import (
    collect,
    ends,
    event_tree,
    events,
    fork,
    gate,
    generators,
    model,
    random_event_trees,
    refusal,
    rows,
    run,
    uses,
    warnings_of,
    with_event_trees,
)
from tests.uncertainty.cases import element as e

PUMPS = model(gate("Pumps", "and", "A", "B"), events(A=0.1, B=e("beta-deviate", 2.0, 8.0)))
COOLING = fork(
    "Cooling",
    works=collect(e("not", uses("Pumps"))) + ends("OK"),
    fails=collect(uses("Pumps")) + ends("Loss"),
)


def plant(first=COOLING, start="", faults=PUMPS, **sequences):
    tree = event_tree("Main", ["Cooling"], first, **{"OK": "", "Loss": "", **sequences})
    return with_event_trees(faults, tree, start=start)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(generators, st.booleans())
def test_random_linked_trees_match_brute_force(tmp_path_factory, rng, by_formula):
    tree, expected = random_event_trees(rng, by_formula=by_formula)
    chosen = sorted(expected)[:2]
    result = run(tmp_path_factory.mktemp("tree"), tree=tree, end_state=chosen)
    assert rows(result, "end_states")["point"].to_dict() == approx(expected, abs=1e-12)
    assert result.summary["mean"] == approx(sum(expected[x] for x in chosen), abs=1e-12)
    paths = result.tables["paths"].frame.groupby("end_state")["point"].sum()
    assert paths.to_dict() == approx(expected, abs=1e-12)


def test_each_end_state_has_its_distribution_and_drivers(tmp_path):
    found = rows(run(tmp_path, tree=plant(), end_state="Loss", samples=8192), "end_states")
    low, high = 0.1 * stats.beta.ppf([0.05, 0.95], 2, 8)
    figures = found[["mean", "p05", "p95"]]
    assert figures.loc["Loss"].tolist() == approx([0.02, low, high], rel=3e-3)
    assert figures.loc["OK"].tolist() == approx([0.98, 1 - high, 1 - low], rel=1e-4)
    assert found["driver"].tolist() == ["B", "B"]


def test_an_initiating_frequency_multiplies_every_end_state(tmp_path):
    result = run(tmp_path, tree=plant(start=3.0), end_state="Loss", samples=1024)
    found = rows(result, "end_states")["point"].to_dict()
    assert found == approx({"OK": 2.94, "Loss": 0.06})
    assert result.headlines[0].label == "Mean frequency of ending in Loss"


def test_a_house_event_that_a_path_sets_changes_its_later_formulas(tmp_path):
    house = e("define-house-event", name="H")
    faults = model(gate("Pumps", "or", "A", "H"), events(A=0.1), house)
    setting = e("set-house-event", e("constant", value="true"), name="H")
    result = run(tmp_path, tree=plant(setting + COOLING, faults=faults), end_state="Loss")
    assert result.summary["mean"] == 1


def test_the_fault_trees_beside_an_event_tree_can_be_assessed(tmp_path):
    result = run(tmp_path, tree=plant(), samples=256)
    assert result.summary["point"] == approx(0.02) and "`end_state`" in warnings_of(result)


def test_end_states_that_do_not_add_up_get_a_caution(tmp_path):
    first = fork("Cooling", works=collect(0.9) + ends("OK"), fails=collect(0.2) + ends("Loss"))
    assert "add up to 1.100" in warnings_of(run(tmp_path, tree=plant(first), end_state="Loss"))


@pytest.mark.parametrize(
    ("tree", "state", "words"),
    [
        (plant(), "Los", "Did you mean 'Loss'"),
        (PUMPS, "Loss", "hold no event tree"),
        (plant(Loss=e("event-tree", name="Main")), "OK", "leads back to itself"),
        (plant(Loss=e("event-tree", name="Gone")), "OK", "event tree 'Gone' is not defined"),
        (plant(fork("Heating", on=ends("OK"))), "OK", "'Heating' is not defined"),
        (plant(fork("Cooling", on=collect(1.5) + ends("OK"))), "OK", "expression is 1.5"),
        (plant(e("set-gate", name="Pumps") + COOLING), "OK", "<set-gate> is not supported"),
        (plant(collect(uses("Pump")) + COOLING), "OK", "'Pump' is not defined"),
    ],
)
def test_what_cannot_be_assessed_is_refused_by_name(tmp_path, tree, state, words):
    assert words in refusal(tmp_path, tree=tree, end_state=state)
