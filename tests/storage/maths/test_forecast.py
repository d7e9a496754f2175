import datetime as dt

import numpy as np
import pandas as pd
from pytest import approx
from scipy.special import expit
from scipy.stats import binom, nbinom

from tests.storage.stockpile import assessed, counts, exact, rows, studied, warned

YEARS = np.arange(11)


def truth(age):
    return expit(4 - 0.2 * np.asarray(age))


def test_known_coefficients_give_binomial_counts_and_their_cost(tmp_path):
    stock = "delivery_date,quantity\n2018-12-31,1000\n"
    result = assessed(tmp_path, exact(), stock, requirement=0.8, unit_cost=2000, draws=2000)
    found, chance = rows(result, "forecast"), 1 - truth(8 + YEARS)
    new = np.diff(chance, prepend=chance[0])
    for name, share in (("failed", chance), ("newly_failed", new)):
        assert found[f"{name}_mean"].tolist() == approx(1000 * share, rel=2e-3)
        assert found[f"{name}_low"].tolist() == approx(binom.ppf(0.1, 1000, share), abs=1)
        assert found[f"{name}_high"].tolist() == approx(binom.ppf(0.9, 1000, share), abs=1)
    assert found["cost_mean"].tolist() == approx(2e6 * chance, rel=2e-3)
    assert (result.costs[0].years, result.costs[0].expected) == (
        5,
        approx(2e6 * chance[5], rel=2e-3),
    )

    product, age = rows(result, "products").iloc[0], (4 - np.log(4)) / 0.2
    assert product["crossing_age"] == approx(age, rel=1e-3)
    day = dt.date(2018, 12, 31) + dt.timedelta(days=age * 365.25)
    for column in ("crossing_date", "stock_crossing_date"):
        assert abs((dt.date.fromisoformat(product[column]) - day).days) < 5


def test_single_units_vary_as_a_group_does():
    failed = studied(exact(), np.full(200, 8.0), draws=1000).outlook.failed
    assert failed.mean(axis=1) == approx(200 * (1 - truth(8 + YEARS)), rel=0.02)
    assert failed.var(axis=1) == approx(binom.var(200, truth(8 + YEARS)), rel=0.1)
    assert (np.diff(failed, axis=0) >= 0).all()


def test_the_age_unit_changes_no_forecast(tmp_path):
    found = []
    for unit, per_year in (("years", 1), ("weeks", 365.25 / 7), ("hours", 8766)):
        records = exact(tested=100).assign(age=lambda data, k=per_year: data["age"] * k)
        stock = "delivery_date,quantity\n2018-12-31,1000\n"
        found.append(rows(assessed(tmp_path, records, stock, age_unit=unit), "forecast"))
    for other in found[1:]:
        assert other["failed_mean"].tolist() == approx(found[0]["failed_mean"].tolist())


def test_a_last_pass_and_a_known_failure_are_honoured(tmp_path):
    known = counts([6.0, 7.0], 1, [0, 1], serial=["A", "B"])
    stock = "serial,age,last_pass_date\nA,10,\nB,10,\nC,10,2025-12-31\nD,10,\n"
    result = assessed(tmp_path, pd.concat([exact(), known]), stock)
    sound = truth(10 + YEARS) * (1 / truth(6) + 1 / truth(9) + 1)
    assert rows(result, "forecast")["failed_mean"].tolist() == approx(4 - sound, rel=1e-3)
    assert warned(result, "counted as failed")


def test_an_accumulating_covariate_goes_on_growing(tmp_path):
    age, rate = (grid.ravel() for grid in np.meshgrid(np.arange(1, 11), [5, 15]))
    failed = np.round(1e6 * expit(-5 + 0.1 * age + 0.01 * age * rate)).astype(int)
    records, stock = counts(age, 10**6, failed, hours=age * rate), "age,hours\n4,70\n"
    for accumulating, yearly in (([], 0), (["hours"], 10)):
        result = assessed(
            tmp_path, records, stock, terms=["age", "hours"], accumulating=accumulating
        )
        expected = expit(-5 + 0.1 * (4 + YEARS) + 0.01 * (70 + yearly * YEARS))
        assert rows(result, "forecast")["failed_mean"].tolist() == approx(expected, rel=5e-3)
        assert bool(warned(result, "storage.accumulating")) == (not accumulating)


def test_with_no_failures_the_rate_has_jeffreys_posterior(tmp_path):
    records, stock = counts([2, 4, 6], 100, 0), "age,quantity\n0,1000\n"
    result = assessed(tmp_path, records, stock, draws=5000, model="exponential")
    last = rows(result, "forecast").iloc[-1]
    assert last["failed_mean"] == approx(1000 * (1 - (1200 / 1210) ** 0.5), rel=0.05)
    assert last["failed_high"] == approx(nbinom.ppf(0.9, 0.5, 1200 / 11200), abs=1)
    assert rows(result, "curve", fit="classical", age=4)["low"][0] == approx(0.1 ** (1 / 200))


def test_failed_units_never_recover(tmp_path):
    records = counts([1, 3, 5, 7, 9], 1000, [20, 90, 130, 90, 20])
    result = assessed(tmp_path, records, "age,quantity\n2,100\n", terms=["age", "age^2"])
    assert (rows(result, "forecast")["newly_failed_mean"] >= 0).all()
    assert warned(result, "rises with age")[0].serious


def test_extrapolation_is_marked_and_old_practice_shown(tmp_path):
    records = exact(tested=50)
    result = assessed(tmp_path, records, "age,quantity\n5,300\n15,100\n")
    forecast, curve = rows(result, "forecast"), rows(result, "curve", fit="bayes")
    assert forecast["extrapolated"].tolist() == [0] * 6 + [0.25] * 5
    assert (curve["extrapolated"] == (curve["age"] > 20)).all()
    assert warned(result, "25% of the stock", "extrapolation")
    said = rows(result, "alternatives").set_index("model")["failed_at_horizon"]
    life = rows(result, "models", model="exponential")["scale"][0]
    assert said["pass ratio"] == approx(400 * records["failed"].sum() / 1000)
    assert said["constant rate"] == approx(
        400 - 300 * np.exp(-15 / life) - 100 * np.exp(-25 / life)
    )


def test_planned_tests_narrow_the_range_as_promised():
    records = exact(tested=100)
    before = studied(records, requirement=0.9, draws=4000)
    plan = before.plans[-2]
    ages, tested = np.array([age for age, _ in plan.by_age]), np.array(list(plan.by_age.values()))

    def width(ages, tested):
        more = counts(ages, tested, tested * (1 - truth(ages)))
        crossing = studied(pd.concat([records, more]), requirement=0.9, draws=4000).crossing
        return (crossing.high - crossing.low) / (before.crossing.high - before.crossing.low)

    assert tested.sum() == plan.tests
    assert width(ages, tested) == approx(1 - plan.narrowing, abs=0.03)
    assert width(np.array([20.0]), np.array([plan.tests])) > 1 - plan.narrowing + 0.1


def test_a_plan_uses_only_the_units_in_store():
    plans = studied(exact(tested=100), [2.0, 9.0], 150, requirement=0.9).plans
    assert [plan.by_age for plan in plans] == [{(9, 9): 100}, {(2, 2): 50, (9, 9): 150}]


def test_each_products_requirement_has_its_verdict(tmp_path):
    records = pd.concat([exact(a, product=p) for p, a in (("A", 4.0), ("B", 6.0), ("C", 1.0))])
    stock = "product,age,quantity\nA,10,9\nB,10,9\nC,10,9\n"
    result = assessed(tmp_path, records, stock, requirement={"A": 0.9, "B": 0.95})
    found = next(headline for headline in result.headlines if headline.verdict)
    assert (found.met_by, found.missed_by) == (("B",), ("A",))
    assert "least margin: A" in found.label
    below = rows(result, "products", product="A").iloc[0]
    assert below["stock_already_below"] and pd.isna(below["stock_crossing_date"])


def test_further_tests_are_planned_for_a_category_with_no_inventory(tmp_path):
    records = pd.concat([exact(tested=30, site=site) for site in "AB"])
    plan = rows(assessed(tmp_path, records, terms=["age", "site"], requirement=0.9), "test_plan")
    assert (plan.groupby("tests")["tests_at_age"].sum() == plan["tests"].unique()).all()
