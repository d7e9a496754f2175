import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks import monitoring_fleets as fleets
from benchmarks.monitoring_fleets import World, assessed
from relcore import InputError, make_assessment, monitoring
from tests.monitoring.cases import MONTHS, actions, even_fleet, row, said

pytestmark = pytest.mark.filterwarnings("error")
RISEN = {"A": [10] * 33 + [30, 30, 60], "B": 10}


def test_each_planted_fault_is_found_and_little_else():
    results = [assessed(fleets.simulate(seed, faults=True)) for seed in range(10)]
    assert (pd.DataFrame(map(fleets.faults_found, results)).sum() >= 9).all()
    # The hot base's aircraft and the rogue aircraft's base are not blamed.
    named = pd.concat(result.rows("outliers")["name"] for result in results)
    assert (~named.isin([fleets.AIRCRAFT, fleets.BASE, fleets.SERIAL])).sum() <= 3


@pytest.mark.parametrize("world", [World(), World(fleet_season=0.3, subsystem_season=0.3)])
def test_a_fleet_with_no_fault_is_quieter_than_the_classical_rule_makes_it(world):
    counts = pd.DataFrame(assessed(fleets.simulate(seed, world)).summary for seed in range(8))
    assert (counts["alerts"] + counts["outliers"]).mean() < 0.5 < counts["classical_alerts"].mean()


def test_rates_are_per_unit_for_a_part_and_per_aircraft_for_a_subsystem():
    tables = even_fleet(RISEN)
    tables["parts"]["quantity"] = [2, 1]
    result = assessed(tables)
    part, subsystem = (row(result, "rates", name, "name") for name in ("A", "Fuel"))
    assert part[["rate_latest", "rate_window", "rate_year"]].tolist() == [30, 20, 210 / 24]
    assert part["mtbur_window"] == 50 and part["mtbur_target"] == 100
    assert subsystem["rate_window"] == 50 and subsystem["mtbur_target"] == pytest.approx(100 / 3)
    alert = row(result, "alerts", "A", "name")
    assert alert["alert"] and alert["classical_alert"]
    assert alert["classical_level"] == pytest.approx(5)
    assert alert["rate"] > alert["alert_level"] > 5
    assert not row(result, "alerts", "B", "name")["alert"]
    assert row(result, "history", "A")[["exposure", "removals"]].sum().tolist() == [72_000, 450]


def test_scheduled_removals_raise_no_alert():
    tables = even_fleet(RISEN)
    log = tables["removals"]
    log["scheduled"] = log.groupby(["part", log["date"].dt.to_period("M")]).cumcount() >= 10
    result = assessed(tables)
    assert result.summary["alerts"] == 0 and result.summary["removal_rate"] == 20


def test_an_unknown_aircraft_and_one_with_no_hours_are_named():
    tables = even_fleet({"A": 12})
    tables["removals"].loc[5, "aircraft"] = "N77"
    tables["flying"].loc[2, "hours"] = 0
    result = assessed(tables)
    assert "does not have the aircraft 'N77'" in said(result)
    assert "no hours for the aircraft 'N2'" in said(result)
    assert result.rows("fleet")["removals"].sum() == 12 * 36


def test_the_share_with_no_fault_found_counts_what_is_scored_out():
    tables = even_fleet({"A": 10, "B": 10})
    log = tables["removals"]
    log["reason"] = np.where((log["part"] == "A") & (log.index % 10 < 4), "NFF", "failed")
    result = assessed(tables, components={"scored_out": ["NFF"]})
    signs = row(result, "troubleshooting", "A")
    assert signs["no_fault_found_share"] == 0.4 and "no fault found" in signs["stands_out"]
    assert row(result, "rates", "A", "name")["rate_year"] == 6


def test_the_best_fix_is_not_the_dearest_part():
    tables = even_fleet({"Dear": 10, "Bad": 30})
    tables["parts"]["cost"] = [5000, 1000]
    result = assessed(tables)
    best = result.rows("opportunities").iloc[0]
    assert best["part"] == "Bad" and best["cost_rank"] == 2
    assert best["yearly_saving"] == pytest.approx(20 * 12 * 1000, rel=0.03)
    assert best["yearly_saving_low"] < 240_000 < best["yearly_saving_high"]
    assert result.decisions[0].startswith("Fix Bad first")


def test_a_planned_action_has_its_saving_spares_payback_and_budget():
    plan = actions(("A", "2027-07-02", "planned", 0.25, 135_000))
    budget = {"budget": {"hours": {2027: 12_000, 2028: 12_000}}}
    result = assessed(even_fleet({"A": 30, "B": 10}) | {"actions": plan}, components=budget)
    action, years = row(result, "actions", "A"), result.rows("action_budget")
    assert action["yearly_saving"] == pytest.approx(270_000, rel=0.02)
    assert action["payback_years"] == pytest.approx(0.5, rel=0.02)
    assert action["spares_avoided"] == -np.diff(stats.poisson.ppf(0.95, [36, 9]))
    assert years["saving"].tolist() == pytest.approx([135_000, 270_000, 405_000], rel=0.03)
    assert years["action_cost"].tolist() == [135_000, 0, 135_000]


def test_two_plans_for_a_part_do_not_save_the_same_removals_twice():
    plans = actions(*(("A", f"2027-0{month}-01", "planned", 0.5, 1) for month in (2, 3)))
    savings = assessed(even_fleet({"A": 30}) | {"actions": plans}).rows("actions")["yearly_saving"]
    assert savings.tolist() == pytest.approx([180_000, 90_000], rel=0.02)


def test_an_action_worked_or_did_not_or_is_too_early():
    tables = even_fleet({"A": [30] * 24 + [10] * 12, "B": 30, "C": 1})
    days = {"A": "2026-01-01", "B": "2026-01-01", "C": "2026-12-01"}
    tables["actions"] = actions(*((part, day, None, None, None) for part, day in days.items()))
    result = assessed(tables)
    rows = result.rows("actions")
    assert rows["verdict"].tolist() == ["worked", "did not", "too early to tell"]
    assert rows["rate_before"][:2].tolist() == pytest.approx([30, 30], rel=0.02)
    assert rows["rate_after"].tolist() == [10, 30, 1]
    assert "The fix for B did not work" in said(result)


def test_a_part_that_was_only_unlucky_does_not_make_its_fix_look_good():
    rows = pd.concat(fleets.fixes_judged(seed) for seed in range(8))
    worked = (rows["verdict"] == "worked").groupby(rows["factor"]).mean()
    assert worked[1] <= 0.07 and worked[0.5] >= 0.4


def test_a_guarantee_has_three_verdicts():
    promised = pd.DataFrame({"part": list("ABC"), "guarantee": [70, 100, 140]})
    result = assessed(even_fleet(dict.fromkeys("ABC", 10)) | {"guarantees": promised})
    assert result.rows("guarantees")["verdict"].tolist() == ["met", "not demonstrated", "not met"]


def test_a_month_whose_removals_are_missing_is_questioned():
    result = assessed(even_fleet({"A": [50] * 35 + [5]}))
    assert any(w.serious and "2026-12 may be incomplete" in w.text for w in result.warnings)


def test_the_order_of_the_rows_does_not_matter():
    tables = fleets.simulate(1, faults=True, orders=2000)
    forward, backward = (assessed({k: t[::step] for k, t in tables.items()}) for step in (1, -1))
    for key in ("alerts", "outliers", "opportunities"):
        pd.testing.assert_frame_equal(forward.rows(key), backward.rows(key))


@pytest.mark.parametrize(
    ("action", "words"),
    [
        (("Z", "2026-01-01", "done", 0.5, 1), "actions.csv.*row 2.*'Z'"),
        (("A", "2026-01-01", "done", 40, 1), "0.4 for a cut of 60%"),
        (("A", "soon", "done", 0.5, 1), "row 2.*soon"),
    ],
)
def test_a_bad_action_is_refused(action, words):
    with pytest.raises(InputError, match=f"(?s){words}"):
        assessed(even_fleet({"A": 1}) | {"actions": actions(action)})


def test_it_says_that_it_needs_components():
    with pytest.raises(InputError, match="`components`"):
        monitoring.assess(make_assessment({"program": "P", "period": "2026", "monitoring": {}}))


def test_the_manuals_example():
    pump, valve = [7, 5, 8, 6, 9, 6, 7, 8, 5, 7, 6, 6, 19, 22, 19], [0, 0, 1] + [0] * 9 + [1, 0, 1]
    tables = even_fleet({"Pump": pump, "Valve": valve}, MONTHS[-15:])
    rows = assessed(tables | {"parts": tables["parts"].drop(columns="category")}).rows("alerts")
    assert rows["alert"].tolist() == [True, False] and rows["classical_alert"].all()
    assert rows["classical_level"].tolist() == pytest.approx([9.13, 0.661], rel=1e-3)
    assert rows["alert_level"].tolist() == pytest.approx([10.2, 1.5], rel=0.01)
    assert rows["p"].iloc[1] == pytest.approx(0.13, abs=0.005)
