import itertools
import math

import pytest

from tests.uncertainty.cases import element as e
from tests.uncertainty.cases import events, gate, model, refusal, rows, run, uses

Q = 0.1


def pumps(kind, factors, *more, members="ABC"):
    listed = uses(*members).replace("event", "basic-event")
    levels = e("factors", *(e("factor", x, level=level) for level, x in factors.items()))
    group = e(
        "define-CCF-group",
        e("members", listed),
        e("distribution", Q),
        levels,
        name="Pumps",
        model=kind,
    )
    return model(gate("Top", "atleast", "A", "B", "C", min=2), group, *more)


def two_of_three(q1, q2, q3):
    causes = {"A": q1, "B": q1, "C": q1, "AB": q2, "AC": q2, "BC": q2, "ABC": q3}
    return sum(
        math.prod(p if on else 1 - p for p, on in zip(causes.values(), state, strict=True))
        for state in itertools.product((0, 1), repeat=7)
        if len(set("".join(itertools.compress(causes, state)))) >= 2
    )


@pytest.mark.parametrize(
    ("kind", "factors", "shares"),
    [
        ("beta-factor", {3: 0.2}, (0.8, 0, 0.2)),
        ("MGL", {3: 0.3, 2: 0.2}, (0.8, 0.2 * 0.7 / 2, 0.2 * 0.3)),
        ("alpha-factor", {1: 0.9, 2: 0.07, 3: 0.03}, (0.9 / 1.13, 0.07 / 1.13, 0.09 / 1.13)),
    ],
)
def test_each_model_splits_the_probability_as_the_format_says(tmp_path, kind, factors, shares):
    point = run(tmp_path, tree=pumps(kind, factors)).summary["point"]
    assert point == pytest.approx(two_of_three(*(Q * x for x in shares)), rel=1e-12)


def test_a_row_under_the_groups_name_classes_all_its_events(tmp_path):
    blocks = "block,probability,basis,error_factor\nPumps,1e-9,median,5"
    result = run(tmp_path, tree=pumps("beta-factor", {3: 0.2}), blocks=blocks, samples=4096)
    assert [result.summary[x] for x in ("median", "p95")] == pytest.approx(
        [2e-10, 1e-9], rel=0.01, abs=0
    )
    assert rows(result, "cut_sets").index[0] == "Pumps [A, B, C]"


def test_an_uncertain_factor_is_sampled(tmp_path):
    tree = pumps("beta-factor", {3: e("uniform-deviate", 0.1, 0.3)})
    summary = run(tmp_path, tree=tree, samples=4096).summary
    assert summary["p95"] == pytest.approx(two_of_three(0.71 * Q, 0, 0.29 * Q), rel=1e-3)


def test_an_uncertain_factor_is_independent_of_the_groups_probability(tmp_path):
    tree = pumps("beta-factor", {3: e("lognormal-deviate", 0.01, 3, 0.95)})
    blocks = "block,probability,error_factor\nPumps,1e-9,3"
    summary = run(tmp_path, tree=tree, blocks=blocks, samples=8192).summary
    assert summary["error_factor"] == pytest.approx(3 ** math.sqrt(2), rel=0.02)
    assert summary["mean"] == pytest.approx(1e-11, rel=0.01, abs=0)


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ({"tree": pumps("phi-factor", {1: 1.0})}, "'phi-factor' is not supported"),
        ({"tree": pumps("MGL", {2: 0.1})}, "each of the levels [2, 3]"),
        ({"tree": pumps("beta-factor", {3: 1.2})}, "The factor is 1.2"),
        ({"tree": pumps("beta-factor", {3: 0.1}, events(A=0.1))}, "defines its members"),
        (
            {"tree": pumps("MGL", dict.fromkeys(range(2, 14), 0.1), members="ABCDEFGHIJKLM")},
            "over 4,095 events",
        ),
        (
            {"tree": pumps("beta-factor", {3: 0.1}), "blocks": "block,source\nA,industry_like"},
            "common-cause group 'Pumps'",
        ),
    ],
)
def test_a_faulty_group_is_refused(tmp_path, case, words):
    assert words in refusal(tmp_path, **case)


def pair(*members):
    listed = e("members", *(e("basic-event", name=x) for x in members))
    parts = listed, e("distribution", Q), e("factor", 0.1)
    return e("define-CCF-group", *parts, name="Pumps", model="beta-factor")


@pytest.mark.parametrize(
    "group",
    [pair("Other.A", "Other.B"), e("define-component", pair("A", "B"), name="C", role="private")],
    ids=["dotted", "private"],
)
def test_a_group_that_misses_the_gates_events_is_refused(tmp_path, group):
    tree = model(gate("Top", "and", "A", "B"), events(A=Q, B=Q), group)
    assert "the gates use another, 'A'" in refusal(tmp_path, tree=tree)


def test_a_mistyped_member_is_a_serious_caution(tmp_path):
    tree = model(gate("Top", "and", "A", "Spare"), events(Spare=Q), pair("A", "spare"))
    warning = run(tmp_path, tree=tree).warnings[0]
    assert warning.serious and "'spare'" in warning.text and "Did you mean 'Spare'" in warning.text
