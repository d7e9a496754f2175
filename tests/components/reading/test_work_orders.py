"""Invoices, rulings by purpose, changeovers and the other things that a real log brings."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from relcore import read_assessment
from relcore.components import findings, views
from relcore.components.offer import Offer
from tests.components.fleets import assessed, cautions, refusal, rows, write

pytestmark = pytest.mark.filterwarnings("error")
MONTHS = pd.period_range("2024-01", "2026-12", freq="M")
VALVES = "part,mtbf_estimate,cost,quantity,price\nV-1,500,1000,2,9\nV-2,2000,1000,2,9"


def changeover(seed):
    """30 aircraft fly day by day. From the second year, a valve that fails gets the new one."""
    rng, days = np.random.default_rng(seed), pd.date_range("2024-01-01", "2026-12-31")
    hours = rng.gamma(2, 0.5, (len(days), 30)) * rng.uniform(0.3, 1.7, 30)
    new, truth, log = np.zeros((30, 2), bool), np.zeros(2), []
    for day, flown in zip(days, hours, strict=True):
        truth += [flown @ (~new).sum(axis=1), flown @ new.sum(axis=1)]
        failed = rng.random((30, 2)) < flown[:, None] / np.where(new, 2000, 500)
        for tail, position in np.argwhere(failed):
            off = "V-2" if new[tail, position] else "V-1"
            new[tail, position] |= day.year > 2024
            log.append((off, day.date(), f"N{tail}", "V-2" if new[tail, position] else "V-1"))
    monthly = pd.DataFrame(hours, days.to_period("M")).add_prefix("N").groupby(level=0).sum()
    flying = monthly.stack().rename_axis(["period", "aircraft"]).reset_index(name="hours")
    removals = pd.DataFrame(log, columns=["part", "date", "aircraft", "part_on"])
    return {"parts": VALVES, "flying": flying, "removals": removals}, truth


@pytest.mark.parametrize("seed", range(3))
def test_a_changeovers_exposures_are_within_five_percent_of_the_truth(tmp_path, seed):
    fleet, truth = changeover(seed)
    result = assessed(tmp_path, **fleet, changeovers={"V-2": "V-1"})
    assert list(rows(result).exposure) == approx(truth, rel=0.01)
    (found,) = result.tables["changeovers"].frame.itertuples()
    assert found.verdict == "worked" and found.ratio == approx(0.25, abs=0.15)


def test_the_budget_and_the_spares_follow_a_planned_changeover(tmp_path):
    flying = pd.DataFrame({"period": MONTHS.astype(str), "hours": 1e5})
    log = [("V-1", f"{month}-15", 200) for month in MONTHS]
    log += [("V-2", f"{month}-15", 50) for month in MONTHS]
    fleet = {
        "parts": VALVES,
        "flying": flying,
        "removals": pd.DataFrame(log, columns=["part", "date", "quantity"]),
        "budget": {"hours": {2027: 1e6, 2028: 1e6}},
    }
    assert "fitted_shares" in refusal(tmp_path, **fleet, changeovers={"V-2": "V-1"})
    result = assessed(
        tmp_path,
        **fleet,
        changeovers={"V-2": "V-1"},
        fitted_shares="part,period,share\nV-2,2024-01,0.5\nV-2,2027-07,1",
        spares={"budget": 1, "fleet_size": 9, "hours_per_day": 100, "turnaround_days": 10},
    )
    years = result.tables["budget"].frame
    assert list(years.removals_mean) == approx([1750, 1000, 2750], rel=0.005)
    assert list(years.removals_p50) == approx([1750, 1000, 2750], rel=0.01)
    assert list(rows(result, "spares").pipeline) == approx([1, 0.75], rel=0.005)


def test_a_changeover_that_nobody_named_is_suspected(tmp_path):
    log = [("V-1", f"{month}-15", 8 if at < 28 else 3) for at, month in enumerate(MONTHS)]
    log += [("V-2", f"{month}-15", 1) for month in MONTHS[28:]]
    flying = pd.DataFrame({"period": MONTHS.astype(str), "hours": 2000})
    removals = pd.DataFrame(log, columns=["part", "date", "quantity"])
    result = assessed(tmp_path, parts=VALVES, flying=flying, removals=removals)
    assert "V-2 may be replacing V-1" in cautions(result)


def test_a_planned_fix_scales_its_part_in_the_offered_budget(tmp_path):
    usage = "part,hours,failures\nV-1,1000000,4000\nV-2,1000000,1000"
    path = write(tmp_path, parts=VALVES, usage=usage, budget={"hours": {2027: 1e4, 2028: 1e4}})
    found = Offer(read_assessment(path)).budget({"V-1": [1, 0.25]})
    assert list(found.cost_mean) == approx([50_000, 20_000, 70_000], rel=0.002)


def invoiced(amounts, **settings):
    dates = [f"{MONTHS[at % 36]}-15" for at in range(len(amounts))]
    return {
        "parts": "part,mtbf_estimate,cost\nA,500,1000",
        "flying": pd.DataFrame({"period": MONTHS.astype(str), "hours": 500 * len(amounts) / 36}),
        "removals": pd.DataFrame({"part": "A", "date": dates, "Repair cost": amounts}),
    } | settings


def test_invoices_set_the_cost_and_those_not_yet_in_are_not_free(tmp_path):
    amounts = [9000.0, 11_000] * 17 + [np.nan] * 2
    assert "`costs: invoices`" in cautions(assessed(tmp_path, **invoiced(amounts)))
    result = assessed(tmp_path, **invoiced(amounts, costs="invoices"))
    assert result.summary["cost_per_hour"] == approx(20, rel=0.03)
    spend = result.tables["spend"].frame
    assert list(spend.actual[:2]) == [9000, 11_000]
    assert spend.awaited.sum() == approx(20_000, rel=0.01)
    causes = spend[["hours", "rate", "price", "mix"]].sum(axis=1)
    assert list(causes) == approx(list(spend.actual - spend.expected), abs=1e-6)
    assert result.summary["outturn"] == approx(120_000, rel=0.01)
    assert "Invoices not yet in" in findings.spend(result).text


def test_the_budget_draws_on_the_invoices_scatter(tmp_path):
    plan = {"hours": {2027: 50_000}}
    widths = []
    for amounts in ([1000.0] * 3600, [100.0, 100, 100, 3700] * 900):
        result = assessed(tmp_path, **invoiced(amounts, costs="invoices", budget=plan))
        widths.append(np.ptp(result.tables["budget"].frame[["cost_low", "cost_high"]].iloc[0]))
    # A compound Poisson sum has the variance of the count times the mean square of an invoice.
    assert widths[1] / widths[0] == approx(np.sqrt(3.43), rel=0.05)


def test_a_ruling_for_reliability_alone_leaves_the_cost_and_the_spares(tmp_path):
    fleet = invoiced([1000.0] * 72, costs="parts")
    fleet["removals"]["reason"] = ["failed", "NFF"] * 36
    fleet["parts"] = "part,mtbf_estimate,cost,price\nA,500,1000,9"
    fleet["spares"] = {"availability": 0.95, "fleet_size": 9, "hours_per_day": 99}
    fleet["spares"]["turnaround_days"] = 60
    none, split, every = (
        assessed(tmp_path, **fleet, scored_out=ruling)
        for ruling in ([], {"reliability": ["NFF"]}, ["NFF"])
    )
    assert rows(split).failures["A"] == rows(every).failures["A"] == 36
    assert split.summary["cost_per_hour"] == none.summary["cost_per_hour"]
    stock = [rows(result, "spares").stock["A"] for result in (none, split, every)]
    assert stock[0] == stock[1] > stock[2]


def test_a_part_at_five_times_its_estimate_is_named_whatever_the_fitted_prior(tmp_path):
    counts = [100, 50, 150, 70, 200, 120, 60, 180, 90, 500]
    parts = pd.DataFrame({"part": [f"P{at}" for at in range(10)], "mtbf_estimate": 1000, "cost": 9})
    usage = parts[["part"]].assign(hours=1e5, failures=counts)
    result = assessed(tmp_path, parts=parts, usage=usage, estimator="pooled")
    assert list(rows(result, "above_estimate").index) == ["P9"]
    assert "P9 fails at over twice its estimate" in result.decisions[-1]
    steps = rows(result, "gap_by_part", "label").amount
    assert steps.iloc[1] == steps["P9"] == approx(9 * 400 / 1e5, rel=0.03)


def test_a_part_with_no_estimate_takes_the_fleets_prior(tmp_path):
    fleet = {"parts": "part,mtbf_estimate\nA,500\nB,", "usage": "part,hours,failures\nA,2e4,40"}
    assert "estimator: pooled" in refusal(tmp_path, **fleet)
    found = rows(assessed(tmp_path, **fleet, estimator="pooled"))
    assert found.rate_mean["B"] == approx(1 / 500, rel=0.05)


def test_a_row_for_each_unit_gives_days_in_service(tmp_path):
    units = (
        "part,start,end,failed_date\nA,2026-01-01,2026-03-01,\nA,2026-01-01,2026-06-01,2026-01-31"
    )
    result = assessed(tmp_path, parts="part,mtbf_estimate\nA,100", units=units)
    assert list(rows(result).loc["A", ["hours", "failures"]]) == [59 + 30, 1]


def test_removals_on_an_aircraft_with_no_hours_are_pointed_out(tmp_path):
    flying = "period,aircraft,hours\n2026-Q4,N1,500"
    log = "part,date,aircraft\nV-1,2026-11-02,N1\nV-1,2026-11-09,N2"
    result = assessed(tmp_path, parts=VALVES, flying=flying, removals=log)
    assert "no hours in 2026-Q4: 'N2'" in cautions(result)


def test_a_retired_part_keeps_its_history_and_shows_no_cost(tmp_path):
    parts = "part,mtbf_estimate,cost,fitted_to\nA,100,9,\nB,100,9,2026-Q3"
    usage = "part,period,hours,failures\nA,2026-Q3,50,1\nB,2026-Q3,40,2\nA,2026-Q4,60,0"
    result = assessed(tmp_path, parts=parts, usage=usage)
    shown = views.parts(result).frame.set_index("part").loc["B"]
    assert shown.status == "Not fitted" and np.isnan(shown.cost_per_hour)
    history = [["A", "2026-Q3", 50, 1], ["A", "2026-Q4", 60, 0], ["B", "2026-Q3", 40, 2]]
    assert result.tables["history"].frame.to_numpy().tolist() == history
