import math

import pytest
from scipy import stats

from relcore.errors import AnalysisError
from tests.uncertainty.cases import element as e
from tests.uncertainty.cases import events, gate, lognormal, model, refusal, rows, run, sigma

TIME = "<system-mission-time/>"


def single(value, *more):
    return {"tree": model(gate("Top", "or", "A"), events(A=value), *more), "mission_hours": 100}


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (e("exponential", 1e-3, TIME), 1 - math.exp(-0.1)),
        (e("sub", 1.0, e("exp", e("mul", e("neg", 1e-3), TIME))), 1 - math.exp(-0.1)),
        (e("GLM", 0.02, 1e-3, 9e-3, TIME), 0.1 - 0.08 * math.exp(-1)),
        (e("Weibull", 400.0, 2.0, 20.0, TIME), 1 - math.exp(-0.04)),
        (e("periodic-test", 1e-3, 30.0, 15.0, TIME), 1 - math.exp(-0.025)),
        (e("div", '<int value="1"/>', 4.0, "<pi/>"), 1 / (4 * math.pi)),
        (e("mean", 0.1, e("pow", 0.5, 2.0), e("min", 0.4, e("sqrt", 0.25))), 0.25),
        (e("ite", e("and", e("lt", TIME, 200.0), '<bool value="true"/>'), 0.3, 0.4), 0.3),
        (e("switch", e("case", e("eq", 1, 2), 0.1), e("case", e("geq", 2, 2), 0.2), 0.3), 0.2),
    ],
)
def test_arithmetic_and_built_ins(tmp_path, value, expected):
    assert run(tmp_path, **single(value)).summary["point"] == pytest.approx(expected)


def by_mean(mean, spread):
    return stats.lognorm(spread, scale=mean * math.exp(-(spread**2) / 2))


@pytest.mark.parametrize(
    ("value", "law"),
    [
        (lognormal(1e-4, 5), by_mean(1e-4, sigma(5))),
        (e("lognormal-deviate", 1e-4, 5, 0.99), by_mean(1e-4, math.log(5) / stats.norm.ppf(0.99))),
        (e("lognormal-deviate", -9.0, 0.8), stats.lognorm(0.8, scale=math.exp(-9))),
        (e("div", e("mul", 6.0, lognormal(1e-4, 5)), 2.0), by_mean(3e-4, sigma(5))),
        (e("div", 1e-4, e("lognormal-deviate", 0.0, 0.5)), stats.lognorm(0.5, scale=1e-4)),
        (e("uniform-deviate", 0.1, 0.3), stats.uniform(0.1, 0.2)),
        (e("normal-deviate", 0.3, 0.02), stats.norm(0.3, 0.02)),
        (e("gamma-deviate", 0.5, 1e-3), stats.gamma(0.5, scale=1e-3)),
        (e("beta-deviate", 2.0, 30.0), stats.beta(2, 30)),
        (
            e("histogram", 0.0, e("bin", 0.1, 3.0), e("bin", 0.5, 1.0)),
            stats.rv_histogram(([3, 1], [0, 0.1, 0.5]), density=False),
        ),
    ],
)
def test_each_deviate_has_its_percentiles(tmp_path, value, law):
    result = run(tmp_path, **single(value), samples=16384)
    found = [result.summary[x] for x in ("mean", "p05", "median", "p95")]
    assert found == pytest.approx([law.mean(), *law.ppf([0.05, 0.5, 0.95])], rel=0.01)
    block = rows(result, "blocks").iloc[0, :3].tolist()
    assert block == pytest.approx(
        [law.median(), law.mean(), law.ppf(0.95) / law.median()], rel=0.01
    )


def test_a_deviate_whose_argument_is_a_deviate(tmp_path):
    value = e("gamma-deviate", e("uniform-deviate", 1.0, 3.0), 0.01)
    assert run(tmp_path, **single(value), samples=4096).summary["mean"] == pytest.approx(
        0.02, rel=0.01
    )


def test_samples_that_are_not_numbers_stop_the_analysis(tmp_path):
    with pytest.raises(AnalysisError, match="samples of 'A' are not numbers"):
        run(tmp_path, **single(e("sqrt", e("normal-deviate", 0.1, 0.1))))


def parameter(name, value, **attributes):
    return e("define-parameter", value, name=name, **attributes)


P, Q = e("parameter", name="p"), e("parameter", name="q")


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (single(P), "The parameter 'p' is not defined"),
        (single(P, parameter("p", Q), parameter("q", e("mul", 2, P))), "loop: q → p → q"),
        (single('<float value="0,1"/>'), "has the value '0,1'"),
        (single('<float value="nan"/>'), "has the value 'nan'"),
        (single(e("log", -1.0)), "is not a number"),
        (single(e("exponential", 0.1)), "with 1 argument is not supported"),
        (single(e("exponential", -0.1, -1.0)), "negative argument"),
        (single(e("periodic-test", *[1.0] * 11)), "<periodic-test> with 11 arguments"),
        (single(e("exponential", e("lognormal-deviate", 1e-5, 3.0), TIME)), "add 0.95"),
        (single(e("lognormal-deviate", 1e-5, 3.0, 95.0)), "a level such as 0.95"),
        (single(e("uniform-deviate", 0.3, 0.1)), "a lower and an upper bound"),
        (single(e("histogram", 0.0, 0.1)), "malformed"),
        (single(e("exponential", P, TIME), parameter("p", 0.1, unit="years-1")), "in years-1"),
        (single(e("exponential", 0.1, '<system-mission-time unit="years"/>')), "in years"),
    ],
)
def test_a_faulty_expression_is_named(tmp_path, case, words):
    assert words in refusal(tmp_path, **case)


def test_a_setting_chooses_what_a_histograms_bins_hold(tmp_path):
    case = single(e("histogram", 0.0, e("bin", 0.1, 0.3), e("bin", 0.4, 0.1))) | {"samples": 4096}
    means = [run(tmp_path, **case, histogram_bins=x).summary["mean"] for x in ("values", "weights")]
    assert means == pytest.approx([(0.3 + 3 * 0.1) / 4, (3 * 0.05 + 0.25) / 4], rel=1e-3)
    unstated = run(tmp_path, **case).warnings[0]
    assert unstated.serious and "histogram_bins" in unstated.text


def test_a_histogram_that_only_the_specification_can_read_is_read_its_way(tmp_path):
    rate = e("histogram", 100.0, e("bin", 170.0, 7e-5), e("bin", 200.0, 2e-4))
    result = run(tmp_path, **single(e("exponential", rate, TIME)), samples=4096)
    expected = 1 - 0.7 * math.exp(-0.007) - 0.3 * math.exp(-0.02)
    assert result.summary["mean"] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("unit", "words"), [("year-1", "Did you mean 'years-1'"), ("hours", "needs a rate")]
)
def test_a_rate_in_a_wrong_unit_is_refused(tmp_path, unit, words):
    rate = e("define-parameter", 0.001, name="L", unit=unit)
    value = e("exponential", e("parameter", name="L"), TIME)
    assert words in refusal(tmp_path, **single(value, rate))


def test_a_mean_and_an_error_factor_do_not_pass_for_mu_and_sigma(tmp_path):
    value = e("Weibull", e("lognormal-deviate", 500.0, 3.0), 2.0, 0.0, TIME)
    assert "cannot have the arguments (500, 3)" in refusal(tmp_path, **single(value))


def test_gates_may_stand_outside_any_fault_tree(tmp_path):
    pump = e("exponential", 1e-3, "<mission-time/>")
    tree = e("open-psa", gate("Top", "or", "Pump", "Valve"), events(Pump=pump, Valve=0.2))
    point = run(tmp_path, tree=tree, mission_hours=100).summary["point"]
    assert point == pytest.approx(1 - 0.8 * math.exp(-0.1))
