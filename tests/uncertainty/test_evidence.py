"""Evidence as analysts have it, each kind against a closed form or SciPy's quadrature."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from relcore.uncertainty.reporting.wording import one_in
from tests.uncertainty.cases import (
    element,
    events,
    gate,
    lognormal,
    model,
    refusal,
    rows,
    run,
    sigma,
    warnings_of,
)

QUICK = {"samples": 4096}


def averaged(function, mean, error_factor):
    """The mean of a function of a lognormal."""
    s = sigma(error_factor)
    return integrate.quad(
        lambda z: function(mean * math.exp(s * z - s * s / 2)) * stats.norm.pdf(z), -9, 7
    )[0]


@pytest.mark.parametrize("stated", [0.024, 0.2, 0.9, 1])
def test_a_stated_probability_keeps_its_mean(tmp_path, stated):
    blocks = f"block,probability,source\nA,{stated},judgement_undocumented"
    result = run(tmp_path, blocks=blocks, logic="A", **QUICK)
    assert result.summary["mean"] == approx(stated, rel=1e-4)
    assert result.analysis.samples.mean() == approx(stated, abs=5e-4)
    assert result.analysis.samples.max() <= 1 and result.summary["means_kept"] == 1


@pytest.mark.parametrize(
    "value", [lognormal(0.2, 15), element("gamma-deviate", 0.2, 1.0)], ids=["lognormal", "gamma"]
)
def test_a_deviate_in_a_fault_tree_keeps_its_mean(tmp_path, value):
    result = run(tmp_path, tree=model(gate("T", "or", "A"), events(A=value)), **QUICK)
    assert result.summary["mean"] == approx(0.2, rel=3e-3)


@pytest.mark.parametrize("records", [["100,0"] * 9, ["900,0"] + [","] * 8], ids=["each", "one"])
def test_engines_that_share_a_rate_share_their_record(tmp_path, records):
    names = [f"E{i}" for i in range(9)]
    blocks = "block,probability,source,group,demands,failures\n" + "\n".join(
        f"{x},0.005,aerospace_like,Engine,{cells}" for x, cells in zip(names, records, strict=True)
    )
    logic, limit = {"k_of_n": {"k": 8, "of": names}}, {"failure_probability": 0.001}
    result = run(tmp_path, blocks=blocks, logic=logic, requirement=limit, **QUICK)

    def clean(p):
        return max(1 - p, 0) ** 900

    risk = averaged(lambda p: stats.binom.sf(1, 9, min(p, 1)) * clean(p), 0.005, 6)
    assert result.summary["mean"] == approx(risk / averaged(clean, 0.005, 6), rel=3e-3)
    assert result.headlines[2].verdict == "met"


def test_blocks_with_different_figures_keep_their_own_records(tmp_path):
    blocks = "block,probability,source,group,demands,failures\n"
    blocks += "A,0.01,aerospace_like,G,100,0\nB,0.02,aerospace_like,G,,"
    result = run(tmp_path, blocks=blocks, logic={"series": ["A", "B"]}, **QUICK)
    assert rows(result, "blocks")["mean"]["B"] == 0.02
    assert "does not update all of its group" in warnings_of(result)


@pytest.mark.parametrize(
    ("factors", "single", "double", "triple"),
    [
        ({"beta": 0.05}, 0.95, 0, 0.05),
        ({"mgl": [0.1, 0.3]}, 0.9, 0.1 * 0.7 / 2, 0.1 * 0.3),
        ({"alpha": [0.9, 0.07, 0.03]}, 0.9 / 1.13, 0.07 / 1.13, 0.09 / 1.13),
    ],
)
def test_common_cause_in_the_parameter_file(tmp_path, factors, single, double, triple):
    blocks = "block,probability,error_factor\n" + "\n".join(f"{x},0.01,1" for x in "ABC")
    groups = {"Computers": {"members": list("ABC"), **factors}}
    result = run(tmp_path, blocks=blocks, logic={"parallel": list("ABC")}, common_cause=groups)
    q1, q2, q3 = (0.01 * x for x in (single, double, triple))
    pairs = (1 - q2) ** 3 * q1**3 + 3 * q2 * (1 - q2) ** 2 * q1 + stats.binom.sf(1, 3, q2)
    assert result.summary["mean"] == approx(q3 + (1 - q3) * pairs, rel=1e-12)


def test_a_beta_column_names_the_setting_that_counts_it(tmp_path):
    blocks = "block,probability,source,beta\n"
    blocks += "\n".join(f"{x},0.001,specific_same,0.05" for x in "ABC")
    case = {"blocks": blocks, "logic": {"parallel": list("ABC")}, **QUICK}
    warning = run(tmp_path, **case).warnings[0]
    assert warning.serious and "uncertainty.common_cause" in warning.text
    result = run(tmp_path, **case, common_cause={"G": {"members": list("ABC"), "beta": 0.05}})
    assert result.summary["mean"] == approx(5e-5, rel=3e-3) and not result.warnings


@pytest.mark.parametrize(
    ("members", "words"),
    [(["A", "Pumpp"], "Did you mean 'Pump'"), (["A", "Pump"], "their data differs")],
)
def test_a_faulty_common_cause_group_is_refused(tmp_path, members, words):
    blocks = "block,probability,error_factor\nA,0.01,1\nPump,0.02,1"
    groups = {"G": {"members": members, "beta": 0.1}}
    logic = {"parallel": ["A", "Pump"]}
    assert words in refusal(tmp_path, blocks=blocks, logic=logic, common_cause=groups)


def test_several_sources_make_a_mixture_that_a_record_reweights(tmp_path):
    blocks = "block,rate,error_factor,weight,hours,failures\nA,1e-4,3,3,{}\nA,2e-3,5,1,,"
    sources = [(0.75, 1e-4, 3), (0.25, 2e-3, 5)]
    result = run(tmp_path, blocks=blocks.format(","), logic="A", mission_hours=1, **QUICK)
    upper = -math.log1p(-result.summary["p95"])
    below = sum(
        w * stats.lognorm.cdf(upper, sigma(ef), scale=mean * math.exp(-(sigma(ef) ** 2) / 2))
        for w, mean, ef in sources
    )
    assert below == approx(0.95, abs=1e-3)

    result = run(tmp_path, blocks=blocks.format("2000,2"), logic="A", mission_hours=1, **QUICK)
    evidence, moments = (
        np.array([w * averaged(lambda x, k=k: (2000 * x) ** k * math.exp(-2000 * x), *s)
                  for w, *s in sources])
        for k in (2, 3)
    )  # fmt: skip
    weights = result.tables["sources"].frame["weight_after"]
    assert weights.tolist() == approx(evidence / evidence.sum(), rel=1e-4)
    assert rows(result, "blocks")["mean"]["A"] == approx(
        moments.sum() / evidence.sum() / 2000, rel=1e-4
    )


@pytest.mark.parametrize(
    ("tree", "blocks"),
    [
        (element("beta-deviate", 0.5, 499.5), "block,demands,failures\nV,200,1"),
        ("", "block,prior_failures,prior_demands,demands,failures\nV,0.5,500,200,1"),
    ],
)
def test_a_beta_prior_is_updated_as_it_is(tmp_path, tree, blocks):
    found = run(tmp_path, tree=model(gate("T", "or", "V"), events(V=tree)), blocks=blocks).summary
    posterior = stats.beta(1.5, 698.5)
    assert found["mean"] == approx(posterior.mean(), rel=1e-9)
    assert [found["p05"], found["p95"]] == approx(posterior.ppf([0.05, 0.95]), rel=2e-3)


def test_a_gamma_prior_is_updated_as_it_is(tmp_path):
    rate = element("exponential", element("gamma-deviate", 0.5, 0.002), "<system-mission-time/>")
    tree, blocks = model(gate("T", "or", "P"), events(P=rate)), "block,hours,failures\nP,1500,2"
    found = run(tmp_path, tree=tree, blocks=blocks, mission_hours=100, **QUICK).summary
    assert found["mean"] == approx(1 - (2000 / 2100) ** 2.5, rel=1e-5)


def test_an_mtbf_stands_for_a_rate(tmp_path):
    blocks = "block,MTBF,error_factor\nA,500,1"
    result = run(tmp_path, blocks=blocks, logic="A", mission_hours=10)
    assert result.summary["mean"] == approx(-math.expm1(-10 / 500))
    assert result.summary["one_in"] == approx(1 / result.summary["mean"])
    assert "1 in 51" in result.finding


def test_odds_are_given_only_where_they_tell_something():
    assert [one_in(x) for x in (0.5, 0.1, 1e-6, 0, 1)] == [
        "1 in 2", "1 in 10", "1 in 1,000,000", "", "",
    ]  # fmt: skip


def test_the_systems_record_gives_the_conjugate_posterior(tmp_path):
    tree = model(gate("T", "or", "V"), events(V=element("beta-deviate", 2.0, 18.0)))
    limit = {"failure_probability": 0.1}
    result = run(tmp_path, tree=tree, record={"missions": 20, "failures": 1}, requirement=limit)
    found, posterior = result.summary, stats.beta(3, 37)
    expected = [posterior.mean(), posterior.ppf(0.95), posterior.cdf(0.1)]
    assert [found[x] for x in ("mean", "p95", "requirement_chance")] == approx(expected, rel=2e-3)
    assert found["mean_before_record"] == approx(0.1, rel=1e-3)
    likelihood = [stats.beta(2, 18).expect(lambda p, k=k: (p * (1 - p) ** 19) ** k) for k in (1, 2)]
    worth = 65536 * likelihood[0] ** 2 / likelihood[1]
    assert found["effective_samples"] == approx(worth, rel=1e-3)


def test_a_record_that_the_model_cannot_explain_is_a_serious_caution(tmp_path):
    blocks = "block,probability,source\nA,1e-4,specific_same"
    result = run(
        tmp_path, blocks=blocks, logic="A", record={"missions": 20, "failures": 4}, **QUICK
    )
    serious = " ".join(x.text for x in result.warnings if x.serious)
    assert "contradicts the model" in serious and "effective sample" in serious


@pytest.mark.parametrize(
    ("limit", "verdict"), [(0.05, "met"), (0.01, "not demonstrated"), (0.002, "not met")]
)
def test_a_verdict_has_three_values(tmp_path, limit, verdict):
    blocks, required = (
        "block,probability,source\nA,0.01,specific_same",
        {"failure_probability": limit},
    )
    result = run(tmp_path, blocks=blocks, logic="A", requirement=required, **QUICK)
    assert result.headlines[2].verdict == verdict
    assert any("Start with A" in x for x in result.decisions) == (verdict != "met")
