"""The distribution of the result, against closed forms."""

import math
import tracemalloc

import numpy as np
import pytest
from scipy import optimize, stats

from relcore.maths.quantiles import quantiles
from relcore.uncertainty import update_lognormal
from relcore.uncertainty.maths import effort
from tests.uncertainty.cases import Z95, rows, run, sigma, warnings_of

PAIR = "block,probability,basis,error_factor,group\nA,1e-5,median,10,{0}\nB,1e-5,median,10,{0}"
BOTH = {"parallel": ["A", "B"]}


def test_quantiles_are_numpys():
    y, levels = np.random.default_rng(0).random((3, 101)), [0, 0.05, 0.333, 1]
    np.testing.assert_allclose(quantiles(y, levels), np.quantile(y, levels, axis=-1))


def test_one_rate_gives_its_own_percentiles_and_the_chance_of_a_requirement(tmp_path):
    result = run(
        tmp_path,
        blocks="block,rate,source\nA,0.01,aerospace_same",
        logic="A",
        mission_hours=10,
        requirement={"reliability": 0.85},
        top_level={"interval": 0.6},
    )
    rate = stats.lognorm(sigma(5), scale=0.01 * math.exp(-(sigma(5) ** 2) / 2))
    for name, level in {"p05": 0.05, "low": 0.2, "median": 0.5, "high": 0.8, "p95": 0.95}.items():
        assert result.summary[name] == pytest.approx(1 - math.exp(-10 * rate.ppf(level)), rel=1e-3)
    assert result.summary["point"] == pytest.approx(1 - math.exp(-0.1))
    assert result.summary["mean"] == pytest.approx(rate.expect(lambda x: 1 - np.exp(-10 * x)))
    chance = rate.cdf(-math.log(0.85) / 10)
    assert result.summary["requirement_chance"] == pytest.approx(chance, abs=2e-4)
    assert chance < 0.9 and result.headlines[2].verdict == "not demonstrated"


@pytest.mark.parametrize("correlation", [0, 0.7, 1])
def test_a_redundant_pair_is_lognormal_whatever_its_correlation(tmp_path, correlation):
    found = run(tmp_path, blocks=PAIR.format("g"), logic=BOTH, correlations={"g": correlation})
    spread = sigma(10) * math.sqrt(2 + 2 * correlation)
    assert found.summary["mean"] == pytest.approx(1e-10 * math.exp(spread**2 / 2), rel=0.01, abs=0)
    assert found.summary["median"] == pytest.approx(1e-10, rel=0.015, abs=0)
    assert found.summary["p05"] == pytest.approx(1e-10 * math.exp(-Z95 * spread), rel=0.02, abs=0)
    assert found.summary["error_factor"] == pytest.approx(math.exp(Z95 * spread), rel=0.02)


def test_a_pair_that_shares_one_rate_fails_seven_times_as_often(tmp_path):
    shared, apart = (run(tmp_path, blocks=PAIR.format(x), logic=BOTH).summary for x in ("g", ""))
    assert shared["mean"] / apart["mean"] == pytest.approx(math.exp(sigma(10) ** 2), rel=5e-3)
    assert shared["mean"] / apart["mean"] == pytest.approx(7.1, abs=0.05)
    assert shared["point"] == apart["point"]


def test_the_mean_of_independent_blocks_is_exact_however_wide_they_are(tmp_path):
    blocks = "block,probability,error_factor\n" + "\n".join(f"{x},1e-6,15" for x in "ABCD")
    summary = run(tmp_path, blocks=blocks, logic={"parallel": list("ABCD")}, samples=256).summary
    assert summary["mean"] == pytest.approx(1e-24, rel=1e-8, abs=0)
    assert summary["mean_error"] == 0


def case_study_error_factor(first):
    """Block 1 is lognormal given the others, so only their three dimensions need a quadrature."""
    z, w = np.polynomial.hermite_e.hermegauss(20)
    x, w = np.exp(sigma(3) * z), w / w.sum()
    logs = np.log(x[:, None, None] + x[:, None] + x)
    weights = w[:, None, None] * w[:, None] * w

    def quantile(level):
        def below(t):
            return (weights * stats.norm.cdf(t, logs, sigma(first))).sum() - level

        return optimize.brentq(below, -20, 20)

    return math.exp(quantile(0.95) - quantile(0.5))


def test_the_reconstructed_case_study(tmp_path):
    blocks = "block,rate,basis,error_factor\n1,1e-6,median,15\n"
    blocks += "\n".join(f"{x},1e-6,median,3" for x in "234")
    reruns = {f"EF {x}": {"1": {"error_factor": x}} for x in (5, 6)}
    logic = {"parallel": ["1", {"series": ["2", "3", "4"]}]}
    result = run(tmp_path, blocks=blocks, logic=logic, mission_hours=10, reruns=reruns)
    found = rows(result, "reruns")["error_factor"].tolist()
    assert found == pytest.approx([case_study_error_factor(x) for x in (15, 5, 6)], rel=0.012)
    assert found[:2] == pytest.approx([16.2, 5.6], rel=0.025)
    assert rows(result, "importance").index[0] == "1"


def test_an_updated_block_is_sampled_from_its_posterior(tmp_path):
    blocks = "block,probability,basis,error_factor,demands,failures\nA,0.01,median,8,300,1"
    result = run(tmp_path, blocks=blocks, logic="A", samples=16384)
    expected = update_lognormal(median=0.01, error_factor=8, failures=1, demands=300)
    for found in (result.summary, rows(result, "blocks").loc["A"]):
        for name in ("mean", "median", "error_factor"):
            assert found[name] == pytest.approx(getattr(expected, name), rel=2e-3)


def test_the_monte_carlo_error_is_the_scatter_between_seeds(tmp_path):
    case = {"blocks": PAIR.format("g"), "logic": BOTH, "correlations": {"g": 0.5}, "samples": 4096}
    runs = [run(tmp_path, **case, top_level={"seed": seed}).summary for seed in range(12)]
    for name in ("mean", "median", "p95"):
        scatter = np.std([x[name] for x in runs], ddof=1)
        assert 0.5 < np.mean([x[f"{name}_error"] for x in runs]) / scatter < 2


def test_samples_cut_at_one_are_counted_and_reported(tmp_path):
    result = run(
        tmp_path, blocks="block,probability,basis,error_factor\nA,0.1,median,10", logic="A"
    )
    assert result.summary["samples_cut"] == pytest.approx(0.05 * 65536, abs=16)
    assert any("cut" in x.text and x.serious for x in result.warnings)
    assert result.analysis.samples.max() == 1


def test_any_number_of_samples_is_taken_as_stated(tmp_path):
    result = run(tmp_path, blocks=PAIR.format(""), logic=BOTH, samples=70_001)
    assert len(result.analysis.samples) == result.summary["samples"] == 70_001


def test_only_the_default_number_of_samples_is_lowered_for_a_large_tree(tmp_path, monkeypatch):
    monkeypatch.setattr(effort, "SAMPLING_WORK", 30_000)
    lowered = run(tmp_path, blocks=PAIR.format(""), logic=BOTH)
    assert "1,024 samples, not 65,536" in warnings_of(lowered)
    assert (
        run(tmp_path, blocks=PAIR.format(""), logic=BOTH, samples=8192).summary["samples"] == 8192
    )


def test_memory_does_not_grow_with_samples_times_nodes(tmp_path, monkeypatch):
    monkeypatch.setattr(effort, "STUDY_WORK", 1)
    names = [f"B{i}" for i in range(60)]
    blocks = "block,probability,error_factor\n" + "\n".join(f"{x},0.1,2" for x in names)
    tracemalloc.start()
    result = run(tmp_path, blocks=blocks, logic={"k_of_n": {"k": 30, "of": names}}, samples=32768)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * result.summary["nodes"] * 32768 / 8
