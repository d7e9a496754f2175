"""The template, its sentences and its figures, on ordinary, hostile and degenerate input."""

import json
import pkgutil
import re
from pathlib import Path

import numpy as np
import pytest

from parameters.generator import uncertainty as generator
from relcore import display
from relcore.display import outputs
from relcore.display.blocks import MIME
from tests.uncertainty.cases import (
    element,
    events,
    gate,
    linked_programme,
    lognormal,
    model,
    random_event_trees,
    write,
)

ROOT = Path(__file__).parents[3]
HOSTILE = ["<script>alert(1)</script>", "$40 to $5_^", "_spare", "=1+1", "{}", "x" * 300]


def chapter(path, monkeypatch):
    shown = []
    monkeypatch.setattr(outputs, "_publish", shown.append)
    monkeypatch.setattr(display, "keep", lambda result: None)
    source = (ROOT / "templates" / "uncertainty.py").read_text(encoding="utf-8")
    exec(source.replace('"../inputs/assessment.yml"', repr(str(path))), scope := {})
    words = json.dumps([x[MIME] for x in shown], ensure_ascii=False)
    assert not re.search(r"\b(nan|inf|None)\b", words)
    assert "<script>" not in "".join(
        x.get("text/html", "") + x.get("image/svg+xml", "") for x in shown
    )
    anchors = {x[MIME].get("anchor") for x in shown}
    assert all(headline.equation in anchors for headline in scope["result"].headlines)
    assert "It agrees with the report" in words or scope["result"].summary["median"] == 0
    assert all(len(decision.split()) < 30 for decision in scope["result"].decisions)
    assert all(pkgutil.resolve_name(headline.code) for headline in scope["result"].headlines)
    json.dumps(dict(scope["result"].summary), allow_nan=False)
    return words


@pytest.mark.filterwarnings("error")
def test_hostile_names_stay_text(tmp_path, monkeypatch):
    blocks = "block,probability,source,group\n" + "\n".join(
        f"{x},0.0{i + 1},judgement_documented,{'$g_^' * (i > 3)}" for i, x in enumerate(HOSTILE)
    )
    vote = {"k_of_n": {"k": 2, "of": HOSTILE[3:]}}
    path = write(
        tmp_path,
        blocks=blocks,
        logic={"series": [HOSTILE[0], {"parallel": HOSTILE[1:3]}, vote]},
        samples=512,
        requirement={"failure_probability": 0.001},
        target_error_factor=1.01,
        reruns={"_$5^": {HOSTILE[0]: {"probability": 0.5}}},
    )
    words = chapter(path, monkeypatch)
    for expected in ("it is not met", "Improve the design", "No list was found", "No rerun lowers"):
        assert expected in words


WIDE = [f"E{i}" for i in range(30)]
SOMETIMES = element("max", 0.0, element("normal-deviate", -0.1, 0.1))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (model(gate("T", "or", "A"), events(A=0.0)), "taken as a point value"),
        (model(element("define-gate", '<constant value="true"/>', name="T")), "always fails"),
        (model(gate("T", "and", "A", "B"), events(A=0.0, B=lognormal(0.1, 3))), "No one block"),
        (model(gate("T", "not", "A"), events(A=lognormal(0.1, 3))), "no block has failed"),
        (model(gate("T", "or", "A"), events(A=SOMETIMES)), "median probability of failure is zero"),
        (
            model(gate("T", "or", *WIDE), events(**dict.fromkeys(WIDE, lognormal(0.001, 2)))),
            "The top of the fault tree",
        ),
    ],
    ids=["zero", "constant", "irrelevant", "negated", "often zero", "wide"],
)
def test_degenerate_models_give_a_true_chapter(tmp_path, monkeypatch, tree, expected):
    path = write(tmp_path, tree=tree, samples=256, target_error_factor=2)
    assert expected in chapter(path, monkeypatch)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("by_formula", [True, False])
def test_an_event_tree_is_drawn(tmp_path, monkeypatch, by_formula):
    tree, expected = random_event_trees(np.random.default_rng(3), by_formula=by_formula)
    blocks = "block,source\n" + "".join(f"e{i},specific_same\n" for i in range(6))
    case = {"blocks": blocks if by_formula else None, "samples": 256, "end_state": min(expected)}
    words = chapter(write(tmp_path, tree=tree, **case), monkeypatch)
    assert "Mission risk from the event tree" in words and "make the headline" in words


def test_a_mission_with_everything(tmp_path, monkeypatch):
    path = linked_programme(
        tmp_path,
        blocks="block,probability,error_factor,weight\nFuze,0.01,3,2\nFuze,0.002,5,1",
        phases=[
            {
                "name": "$Out_^",
                "hours": 3,
                "logic": {"series": ["Radar", {"parallel": ["A", "B"]}]},
            },
            {"name": "Strike", "hours": 0.1, "logic": {"series": ["Round", "Fuze", "A"]}},
        ],
        links={
            **{x: {"components": "00123"} for x in "AB"},
            "Round": {"storage": "Dart"},
            "Radar": {"growth": "current"},
        },
        common_cause={"Pumps": {"members": ["A", "B"], "beta": 0.1}},
        record={"missions": 20, "failures": 1},
        requirement={"reliability": 0.85},
        samples=512,
    )
    words = chapter(path, monkeypatch)
    for expected in ("from the block diagram", "requirement is lost in", "“Strike” holds"):
        assert expected in words


def test_the_example_is_what_its_generator_writes(tmp_path):
    generator.write(tmp_path)
    shipped = ROOT / "parameters" / "example" / "uncertainty"
    assert {x.name: x.read_bytes() for x in tmp_path.iterdir()} == {
        x.name: x.read_bytes() for x in shipped.iterdir()
    }
