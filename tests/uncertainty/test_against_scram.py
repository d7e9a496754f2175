"""Generated trees, solved here and by SCRAM."""

import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest

from tests.uncertainty.cases import (
    KINDS,
    events,
    gate,
    lognormal,
    model,
    random_event_trees,
    random_logic,
    rows,
    run,
)
from tests.uncertainty.cases import element as e

pytestmark = pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")
TIME = "<system-mission-time/>"


def scram(folder, *options):
    command = ["scram", "--bdd", "--probability", "true", "--ccf", "true", "--mission-time", "100"]
    done = subprocess.run(
        [*command, *options, folder / "tree.xml"], capture_output=True, check=True
    )
    return ElementTree.fromstring(done.stdout).find("results")


def generated(seed, value, kinds=KINDS):
    rng = np.random.default_rng(seed)
    logic = random_logic(rng, events=25, gates=40, kinds=kinds)
    gates = []
    for name in (x for x in logic.names if x in logic.gates):
        kind, inputs = logic.gates[name].kind, logic.inputs(name)
        if kind == "atleast" and len(inputs) > 2:
            gates.append(gate(name, kind, *inputs, min=2))
        else:
            gates.append(gate(name, "or" if kind == "atleast" else kind, *inputs))
    return model(*gates, events(**{x: value(rng) for x in logic.events}))


def point_of(results):
    return float(results.find("sum-of-products").get("probability"))


@pytest.mark.parametrize("seed", range(4))
def test_probability_with_negations_to_six_digits(tmp_path, seed):
    tree = generated(seed, lambda rng: rng.uniform(0.05, 0.4), [*KINDS, "not", "nand", "nor"])
    point = run(tmp_path, tree=tree).summary["point"]
    assert point == pytest.approx(point_of(scram(tmp_path, "-l", "1")), rel=6e-6)


def test_importance_and_cut_sets(tmp_path):
    result = run(tmp_path, tree=generated(1, lambda rng: rng.uniform(0.01, 0.1)))
    theirs, ours = scram(tmp_path, "--importance", "true"), rows(result, "risk_importance")
    names = {"MIF": "birnbaum", "CIF": "fussell_vesely", "RAW": "risk_achievement_worth"}
    assert len(theirs.find("importance")) > 10
    for event in theirs.find("importance"):
        for key, column in (names | {"RRW": "risk_reduction_worth"}).items():
            assert ours[column][event.get("name")] == pytest.approx(float(event.get(key)), rel=1e-5)
    products = sorted((float(x.get("probability")) for x in theirs.iter("product")), reverse=True)
    assert rows(result, "cut_sets")["probability"].tolist() == pytest.approx(
        products[:20], rel=1e-5
    )


def any_deviate(rng):
    return [
        e("exponential", lognormal(rng.uniform(1e-4, 1e-3), 4), TIME),
        e("lognormal-deviate", -4.0, 0.7),
        e("beta-deviate", 2.0, 40.0),
        e("gamma-deviate", 2.0, 0.02),
        e("uniform-deviate", 0.01, 0.1),
        e("histogram", 0.0, e("bin", 0.02, 3.0), e("bin", 0.1, 1.0)),
    ][rng.integers(6)]


def test_percentiles(tmp_path):
    summary = run(
        tmp_path, tree=generated(1, any_deviate), samples=16384, mission_hours=100
    ).summary
    options = ["--uncertainty", "true", "--num-trials", "50000", "--num-quantiles", "20", "-l", "1"]
    measure = scram(tmp_path, *options, "--seed", "1").find("measure")
    bounds = [float(x.get("upper-bound")) for x in measure.iter("quantile")]
    theirs = [float(measure.find("mean").get("value")), bounds[0], bounds[9], bounds[18]]
    assert [summary[x] for x in ("mean", "p05", "median", "p95")] == pytest.approx(theirs, rel=0.03)


@pytest.mark.parametrize(
    ("kind", "factors"),
    [
        ("beta-factor", {4: 0.1}),
        ("MGL", {2: 0.1, 3: 0.2, 4: 0.3}),
        ("alpha-factor", {1: 0.9, 2: 0.05, 3: 0.03, 4: 0.02}),
    ],
)
def test_common_cause_groups(tmp_path, kind, factors):
    parts = (
        e("members", *(e("basic-event", name=x) for x in "ABCD")),
        e("distribution", e("exponential", 1e-3, TIME)),
        e("factors", *(e("factor", x, level=level) for level, x in factors.items())),
    )
    group = e("define-CCF-group", *parts, name="Pumps", model=kind)
    tree = model(gate("Top", "atleast", *"ABCD", min=3), group)
    point = run(tmp_path, tree=tree, mission_hours=100).summary["point"]
    assert point == pytest.approx(point_of(scram(tmp_path)), rel=6e-6)


@pytest.mark.parametrize(
    "value",
    [
        e("GLM", 0.02, 1e-3, 9e-3, TIME),
        e("Weibull", 400.0, 2.0, 20.0, TIME),
        e("periodic-test", 1e-3, 30.0, 15.0, TIME),
        e("periodic-test", 1e-3, 30.0, 10.0, TIME),
        e("periodic-test", 1e-3, 30.0, 150.0, TIME),
    ],
)
def test_built_ins(tmp_path, value):
    tree = model(gate("Top", "or", "A", "B"), events(A=value, B=0.01))
    point = run(tmp_path, tree=tree, mission_hours=100).summary["point"]
    assert point == pytest.approx(point_of(scram(tmp_path)), rel=6e-6)


@pytest.mark.parametrize("seed", range(6))
def test_linked_event_trees(tmp_path, seed):
    tree, expected = random_event_trees(np.random.default_rng(seed), by_formula=seed > 1)
    ours = rows(run(tmp_path, tree=tree, end_state=min(expected)), "end_states")["point"]
    theirs = {x.get("name"): float(x.get("value")) for x in scram(tmp_path).iter("sequence")}
    assert ours.to_dict() == pytest.approx(theirs, rel=6e-6)
