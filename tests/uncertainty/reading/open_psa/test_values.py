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
