import numpy as np
import pytest
from pytest import approx
from scipy import stats

from relcore.components.maths import estimators
from tests.components.fleets import assessed, cautions, drifting, rows

pytestmark = pytest.mark.filterwarnings("error")
ALPHA = 2 + 1 / 1.5**2
INFLATION = ALPHA / (ALPHA - 1)
ONE_PART = "part,mtbf_estimate,cost,quantity\nA,1000,5000,2"


def test_one_part_by_hand(tmp_path):
    result = assessed(tmp_path, parts=ONE_PART, usage="part,hours,failures\nA,2000,3")
    alpha, beta, summary = ALPHA + 3, 1000 * (ALPHA - 1) + 4000, result.summary
    assert summary["cost_per_hour"] == approx(10000 * alpha / beta)
    assert summary["cost_per_hour_plug_in"] == approx(10000 * (alpha - 1) / beta)
    assert summary["cost_per_hour_engineering"] == approx(10)
    ends = stats.gamma.interval(0.8, alpha, scale=10000 / beta)
    assert (summary["cost_per_hour_low"], summary["cost_per_hour_high"]) == approx(ends, rel=0.01)


def test_intervals_agree_with_drawing_every_part(tmp_path):
    parts, usage = drifting(size=120, periods=1)
    result = assessed(tmp_path, parts=parts, usage=usage, top={"interval": 0.9})
    found, summary = rows(result), result.summary
    draws = np.random.default_rng(1).gamma(
        found.alpha, found.cost_per_hour / found.alpha, (20000, 120)
    )
    ends = np.quantile(draws.sum(axis=1), [0.05, 0.95])
    assert [summary["cost_per_hour_low"], summary["cost_per_hour_high"]] == approx(ends, rel=0.005)
    fuel = np.quantile(draws[:, found.category == "Fuel"].sum(axis=1), [0.05, 0.95])
    subsystems = rows(result, "subsystems", "category")
    assert list(subsystems.loc["Fuel", ["low", "high"]]) == approx(fuel, rel=0.01)
    assert subsystems.updated.sum() == approx(summary["cost_per_hour"])


def test_with_no_data_the_whole_gap_is_the_priors_width(tmp_path):
    result = assessed(tmp_path, parts=ONE_PART, usage="part,hours,failures\nA,0,0")
    step = rows(result, "bridge", "step").amount
    assert step["prior_width"] == approx(6.9, abs=0.03) and step["data"] == approx(0, abs=1e-9)
    assert "rests on assumptions" in cautions(result)


@pytest.mark.parametrize("lot_prior", ["posterior", "observed"])
def test_each_new_lot_widens_the_prior_again(tmp_path, lot_prior):
    usage = "part,lot,hours,failures\nA,old,2000,3"
    settings = {"lots": ["old", "new"], "lot_mix": {"new": 1}, "lot_prior": lot_prior}
    step = rows(
        assessed(tmp_path, parts=ONE_PART, usage=usage, **settings), "bridge", "step"
    ).amount
    alpha, beta = ALPHA + 3, 1000 * (ALPHA - 1) + 4000
    again = INFLATION * (alpha - 1) / beta - alpha / beta
    if lot_prior == "observed":
        again = (INFLATION - 1) * 3 / 4000
    assert step["prior_width"] == approx(10 * (INFLATION - 1) + 10000 * again)


@pytest.mark.parametrize("estimator", estimators.BAYESIAN)
def test_the_bridge_adds_up_and_a_matched_rate_has_no_width(tmp_path, estimator):
    parts, usage = drifting(lots=["old", "new"])
    settings = {"lots": ["old", "new"], "estimator": estimator, "prior": {"matches": "mean_rate"}}
    result = assessed(tmp_path, parts=parts, usage=usage, **settings)
    step = rows(result, "bridge", "step").amount
    assert step.iloc[:-1].sum() == approx(step["updated"]) == result.summary["cost_per_hour"]
    assert step["prior_width"] == approx(0, abs=1e-9)


def test_lots_are_weighted_by_the_latest_hours_or_as_stated(tmp_path):
    parts = "part,mtbf_estimate,cost\nA,1000,10\nB,1000,10"
    usage = "part,period,lot,hours,failures\nA,1,old,900,1\nA,2,old,100,0\nA,2,new,300,0"
    settings = {"parts": parts, "usage": usage, "lots": ["old", "new"]}
    assert list(rows(assessed(tmp_path, **settings)).lot_share) == [0.25, 0.75, 0, 1]
    found = rows(assessed(tmp_path, **settings, lot_mix={"old": 30, "new": 20}))
    assert list(found.cost_per_hour) == approx(
        10 * found.rate_mean.to_numpy() * [0.6, 0.4, 0.6, 0.4]
    )


def test_sensitivity_equals_a_rerun_with_that_spread(tmp_path):
    parts, usage = drifting(periods=1)
    found = rows(assessed(tmp_path, parts=parts, usage=usage), "sensitivity", "spread")
    rerun = assessed(tmp_path, parts=parts, usage=usage, prior={"spread": 0.5})
    assert found.updated[0.5] == approx(rerun.summary["cost_per_hour"])


def test_classes_other_elements_and_missing_costs(tmp_path):
    parts = "part,mtbf_estimate,cost,cost_class\nA,100,50,engine_repairable\n"
    parts += "B,100,20,Engine Repairables\nC,100,,"
    usage = "part,hours,failures\nA,0,0"
    settings = {"prior": {"matches": "mean_rate"}, "other_costs": {"manpower": 3, "fuel": 2}}
    result = assessed(tmp_path, parts=parts, usage=usage, **settings)
    classes = rows(result, "cost_classes", "cost_class").updated
    assert dict(classes) == approx({"Engine repairables": 0.7, "Not given": 0})
    assert result.summary["whole_cost_per_hour"] == approx(5.7)
    assert "row 4: these parts have no cost" in cautions(result)
