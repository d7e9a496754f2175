from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

from relcore import components, read_assessment
from relcore.components.change import explain
from relcore.result_files import read_result, write_result
from tests.components.fleets import drifting, write

pytestmark = pytest.mark.filterwarnings("error")
PARTS, USAGE = drifting(size=12, periods=4)
OLD = {"parts": PARTS, "usage": USAGE, "estimator": "adaptive", "top": {"period": "2026-Q3"}}
CHANGES = {
    "new_data": {"top": {"period": "2026-Q4"}},
    "restated_data": {"usage": USAGE.assign(failures=USAGE.failures + (USAGE.index == 0))},
    "prices": {"parts": PARTS.assign(cost=PARTS.cost * 1.1)},
    "assumptions": {"estimator": "conjugate"},
    "parts_list": {"parts": pd.concat([PARTS, PARTS[:1].assign(part="New")])},
}


def explained(folder, old, new, tamper=lambda result: result):
    editions = [read_assessment(write(folder / name, **s)) for name, s in (("a", old), ("b", new))]
    results = [components.assess(edition) for edition in editions]
    write_result(tamper(results[0]), folder / "stored")
    stored = read_result(folder / "stored")
    found = explain(*editions, stored, results[1])
    if found.causes:
        move = results[1].summary[found.headline] - stored.summary[found.headline]
        assert sum(found.causes.values()) == approx(move, abs=1e-9)
    return found


def moved(explanation):
    return {cause for cause, amount in explanation.causes.items() if amount != 0}


@pytest.mark.parametrize("cause", CHANGES)
def test_one_kind_of_change_has_one_cause(tmp_path, cause):
    assert moved(explained(tmp_path, OLD, OLD | CHANGES[cause])) == {cause}


def test_no_change_and_a_change_of_software(tmp_path):
    assert "unchanged" in explained(tmp_path, OLD, OLD).finding

    def earlier_software(result):
        return replace(result, summary={"cost_per_hour": result.summary["cost_per_hour"] - 3})

    found = explained(tmp_path, OLD, OLD, earlier_software)
    assert moved(found) == {"software"} and found.causes["software"] == approx(3)


def test_an_interaction_is_shared_equally(tmp_path):
    def edition(cost, usage):
        prior = {"spread": 1, "matches": "mean_rate"}
        parts = f"part,mtbf_estimate,cost\nA,100,{cost}"
        return {
            "parts": parts,
            "usage": "part,period,hours,failures\nA,1,100,1" + usage,
            "prior": prior,
        }

    # The rate goes from 4/400 to 10/500, and the cost from 1,000 to 3,000.
    found = explained(tmp_path, edition(1000, ""), edition(3000, "\nA,2,100,6"))
    assert found.causes["new_data"] == approx(0.01 * 2000)
    assert found.causes["prices"] == approx(2000 * 0.015)
    scored = found.tables["forecasts"].frame.iloc[0]
    assert (scored.expected, scored.actual, scored.held) == (approx(1), 6, False)
    assert found.tables["forecast_cost"].frame.actual[0] == 6000
    assert list(found.tables["movers"].frame.change) == approx([50])


def test_everything_at_once_with_a_new_lot(tmp_path):
    parts = CHANGES["parts_list"]["parts"][1:].assign(cost=99)
    usage = USAGE[USAGE.part != "P0"].assign(hours=900, lot="old")
    usage.loc[usage.period == "2026-Q4", "lot"] = "new"
    new = {"parts": parts, "usage": usage, "lots": ["old", "new"], "estimator": "pooled"}
    found = explained(tmp_path, OLD, new)
    assert moved(found) == set(CHANGES)
    assert "11 parts in 2026-Q4" in found.tables["forecasts"].title


def test_a_vanished_period_is_restated_data_and_a_ruling_an_assumption(tmp_path):
    shorter = OLD | {"usage": USAGE[USAGE.period != "2026-Q1"]}
    assert moved(explained(tmp_path, OLD, shorter)) == {"restated_data"}
    log = "part,date,reason\nP0,2026-08-01,no fault found"
    old = {"parts": PARTS, "flying": "period,hours\n2026-Q3,50", "removals": log}
    assert moved(explained(tmp_path, old, old | {"scored_out": "no fault found"})) == {
        "assumptions"
    }


def test_another_currency_is_not_split(tmp_path):
    found = explained(tmp_path, OLD, OLD | {"top": {"money": {"currency": "EUR"}}})
    assert not found.causes and "not in the same money" in found.finding


@pytest.mark.parametrize(
    "before", ["part,period,hours,failures\nA,2026-Q3,90,3", "part,hours,failures\nA,90,3"]
)
def test_the_same_record_in_months_is_not_new_data(tmp_path, before):
    months = "part,period,hours,failures\nA,2026-07,30,1\nA,2026-08,30,0\nA,2026-09,30,2"
    old = {"parts": "part,mtbf_estimate,cost\nA,100,10", "usage": before}
    found = explained(tmp_path, old, old | {"usage": months})
    assert not moved(found) and "forecasts" not in found.tables


def test_the_old_forecast_is_scored_on_the_removals_that_it_counted(tmp_path):
    log = "part,date,reason\nA,2026-08-01,worn\nA,2026-11-01,worn\nA,2026-11-02,induced"
    both = {"parts": "part,mtbf_estimate\nA,50", "removals": log}
    both["flying"] = "period,hours\n2026-Q3,100\n2026-Q4,100"
    old, new = both | {"top": {"period": "2026-Q3"}}, both | {"scored_out": ["induced"]}
    assert explained(tmp_path, old, new).tables["forecasts"].frame["actual"][0] == 2


def test_a_mistyped_price_is_named_as_the_part_that_moved_the_cost(tmp_path):
    slip = PARTS.assign(cost=PARTS.cost.mask(PARTS.part == "P3", lambda cost: 100 * cost))
    found = explained(tmp_path, OLD, OLD | {"parts": slip})
    assert "The part that moved most is P3" in found.finding
    assert "the cost of P3 went from" in found.warnings[0].text and found.warnings[0].serious
