"""Blocks that take their posteriors from the other methods, and what follows a change there."""

import datetime as dt
import json
import math

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats
from scipy.special import expit

from relcore import read_assessment
from relcore.errors import InputError
from relcore.methods import method_inputs
from relcore.parameter_file.check import check
from relcore.uncertainty import assess
from relcore.uncertainty.change import explain
from tests.commands import build
from tests.uncertainty.cases import linked_programme, rows

SHAPE, SCALE = 3 + 3, 2000 + 4000
"""The pump's posterior: its prior Gamma(3, 2000), with 3 failures in 4,000 hours."""


def assessed(folder, **case):
    return assess(read_assessment(linked_programme(folder, **case)))


def survives(hours, shape=SHAPE):
    return (SCALE / (SCALE + hours)) ** shape


def test_a_block_takes_a_parts_gamma_posterior(tmp_path):
    result = assessed(tmp_path, logic="Pump", links={"Pump": {"components": "00123"}})
    rate = stats.gamma(SHAPE, scale=1 / SCALE)
    assert result.summary["mean"] == approx(1 - survives(100), rel=1e-6)
    percentiles = [result.summary[x] for x in ("p05", "median", "p95")]
    assert percentiles == approx(-np.expm1(-100 * rate.ppf([0.05, 0.5, 0.95])), rel=5e-3)
    assert rows(result, "pedigree")["share"].to_dict() == approx({"Linked to fleet data": 1}, 0.02)


def test_blocks_linked_to_one_part_share_its_draw(tmp_path):
    links = {x: {"components": "00123"} for x in "AB"}
    result = assessed(tmp_path, logic={"parallel": ["A", "B"]}, links=links)
    assert result.summary["mean"] == approx(1 - 2 * survives(100) + survives(200), rel=2e-3)
    assert result.tables["drivers"].frame["blocks"].tolist() == [2]


def test_a_block_takes_the_growth_tests_rate(tmp_path):
    """The fitted intensity at the end of n failures in T hours is n² ÷ (T Σ ln(T ÷ t))."""
    result = assessed(tmp_path, logic="Radar", links={"Radar": {"growth": "current"}})
    times = np.loadtxt(tmp_path / "failures.csv", skiprows=1)
    fitted = len(times) ** 2 / (times[-1] * np.log(times[-1] / times).sum())
    assert rows(result, "blocks")["mean"]["Radar"] == approx(fitted, rel=0.03)


@pytest.mark.parametrize("years", [0, 2.5])
def test_an_ageing_stock_loses_the_requirement_on_the_day_of_the_closed_form(tmp_path, years):
    links = {"Pump": {"components": "00123"}, "Round": {"storage": "Dart", "years": years}}
    case = {"logic": {"series": ["Pump", "Round"]}, "requirement": {"reliability": 0.72}}
    result = assessed(tmp_path, links=links, **case)

    def stock(t):
        return expit(4 - 0.2 * (5 + t))

    assert 1 - result.summary["mean"] == approx(survives(100) * stock(years), rel=1e-3)
    by_year = rows(result, "by_year")["reliability"]
    assert by_year.tolist() == approx(survives(100) * stock(by_year.index), rel=1e-3)
    assert {0, years, 10} <= set(by_year.index)
    pump = math.exp(-100 * stats.gamma.ppf(0.9, SHAPE, scale=1 / SCALE))
    lost = optimize.brentq(lambda t: pump * stock(t) - 0.72, 0, 10)
    day = dt.date(2026, 12, 31) + dt.timedelta(365.25 * lost)
    assert abs((dt.date.fromisoformat(result.summary["requirement_lost_date"]) - day).days) < 20
    assert "renew the stock of Dart by" in result.decisions[0]


@pytest.mark.parametrize(
    ("links", "without", "words"),
    [
        ({"A": {"storage": "Drat"}}, None, "Did you mean 'Dart'"),
        ({"A": {"components": "00124"}}, None, "Did you mean '00123'"),
        ({"A": {"growth": "current"}}, "growth", "no `growth` section"),
        ({"AA": {"growth": "current"}}, None, "'AA' is not a block"),
        ({"A": {"growth": "current", "years": 2}}, None, "years belongs to a link to storage"),
    ],
)
def test_a_link_to_something_absent_is_refused(tmp_path, links, without, words):
    path = linked_programme(tmp_path, logic="A", links=links, top_level=without and {without: None})
    with pytest.raises(InputError) as error:
        check(read_assessment(path))
    assert words in str(error.value)


@pytest.mark.parametrize("linked", ["components", "storage", "growth"])
def test_the_cache_and_scenarios_follow_just_the_linked_method(tmp_path, linked):
    items = {"components": "00123", "storage": "Dart", "growth": "current"}
    files = {"components": "usage.csv", "storage": "stock.csv", "growth": "failures.csv"}
    settings = {"components": {"prior": {"spread": 2}}, "storage": {"draws": 300}}
    settings["growth"] = {"test_end": 9000}
    scenarios = {"scenarios": {method: {method: x} for method, x in settings.items()}}
    path = linked_programme(
        tmp_path, logic="A", links={"A": {linked: items[linked]}}, top_level=scenarios
    )
    for method, name in files.items():
        before = method_inputs(assessment := read_assessment(path), "uncertainty")
        moved = method_inputs(assessment.scenario(method), "uncertainty")[1] != before[1]
        (tmp_path / name).write_text((tmp_path / name).read_text() + "\n")
        stale = method_inputs(read_assessment(path), "uncertainty") == before
        assert (moved, stale) == (method == linked, method != linked)


def test_a_rebuild_after_new_removals_gives_the_new_risk(tmp_path):
    case = {"logic": "Pump", "links": {"Pump": {"components": "00123"}}}
    case["top_level"] = {"storage": None, "growth": None}
    for failures in (3, 8):
        edition = build(linked_programme(tmp_path, failures=failures, **case), tmp_path / "out")
        summary = json.loads((edition / "results/uncertainty/summary.json").read_text())
        assert summary["mean"] == approx(1 - survives(100, 3 + failures), rel=1e-6)


def test_what_changed_says_which_method_moved_the_mission(tmp_path):
    links = {"Pump": {"components": "00123"}, "Round": {"storage": "Dart"}}
    case = {"logic": {"series": ["Pump", "Round", "Fuze"]}, "links": links}
    editions = []
    for name, failures, age, fuze in (("old", 3, 5, 0.01), ("new", 4, 9, 0.02)):
        (tmp_path / name).mkdir()
        blocks = f"block,probability,error_factor\nFuze,{fuze},1"
        path = linked_programme(tmp_path / name, failures=failures, age=age, blocks=blocks, **case)
        editions.append(read_assessment(path))
    why = explain(*editions, *map(assess, editions))
    pump, stock = np.array([survives(100, 6), survives(100, 7)]), expit([3, 2.2])
    expected = {
        "components": -0.98 * np.diff(pump)[0] * stock.mean(),
        "storage": -0.98 * np.diff(stock)[0] * pump.mean(),
        "own": 0.01 * pump[0] * stock[0],
    }
    assert why.causes == approx(expected, rel=5e-3)
    assert "the stored stock moved it most" in why.finding and "Round (up)" in why.finding
    assert why.tables["movers"].frame["block"].tolist() == ["Round", "Pump", "Fuze"]
