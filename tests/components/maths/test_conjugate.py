"""The worked examples are those of the Institute for Defense Analyses' parts X, Y and Z."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from relcore.components import prior_from_estimate
from tests.components.fleets import assessed, rows

pytestmark = pytest.mark.filterwarnings("error")
Z = {
    "parts": "part,mtbf_estimate,cost\nZ,900,1000",
    "usage": "part,lot,hours,failures\nZ,old,20000,5\nZ,new,10000,0",
    "lots": ["old", "new"],
}


def test_the_worked_examples(tmp_path):
    parts = "part,mtbf_estimate\nX,990\nY,990"
    found = rows(
        assessed(tmp_path, parts=parts, usage="part,hours,failures\nX,40000,2\nY,40000,10")
    )
    columns = ["mtbf_classical", "mtbf_mean", "mtbf_median", "mtbf_low", "mtbf_high"]
    assert list(found.loc["X", columns]) == approx(
        [20000, 12028.1, 10065.8, 5699.6, 20250.3], abs=0.06
    )
    assert list(found.loc["Y", columns]) == approx([4000, 3620.1, 3420.4, 2419.3, 5057.8], abs=0.06)
    assert found.loc["X", "conflict_p"] == approx(0.0019, abs=5e-5)
    assert found.loc["X", "mtbf_weighted"] == approx(0.3 * 20000 + 0.7 * 990)


def test_a_new_lot_starts_from_the_observed_mtbf(tmp_path):
    found = rows(assessed(tmp_path, **Z, lot_prior="observed"), by="lot")
    assert list(found["mtbf_mean"]) == approx([3305.2, 10923.1], abs=0.06)
    assert list(found["mtbf_median"]) == approx([2994.1, 7440.9], abs=0.06)
    assert found.loc["new", "mtbf_classical_low"] == approx(3338, abs=0.5)
    assert np.isnan(found.loc["new", "mtbf_classical"])


FIGURES = {
    "mean_mtbf": lambda alpha, beta: stats.invgamma.mean(alpha, scale=beta),
    "mean_rate": lambda alpha, beta: 1 / stats.gamma.mean(alpha, scale=1 / beta),
    "median": lambda alpha, beta: stats.invgamma.median(alpha, scale=beta),
}


@pytest.mark.parametrize("matches", FIGURES)
def test_each_prior_matches_the_figure_that_it_names(tmp_path, matches):
    old, new = (
        assessed(tmp_path, **Z, prior={"matches": matches}).tables["parts"].frame.itertuples()
    )
    figure = FIGURES[matches]
    assert figure(old.prior_alpha, old.prior_beta) == approx(900)
    assert figure(new.prior_alpha, new.prior_beta) == approx(figure(old.alpha, old.beta))


def test_a_part_has_its_own_spread_and_quantity(tmp_path):
    parts = "part,mtbf_estimate,spread,quantity\nA,1000,0.5,4\nB,1000,,"
    found = rows(assessed(tmp_path, parts=parts, usage="part,hours,failures\nA,100,1\nB,100,0"))
    assert stats.invgamma.std(found.prior_alpha, scale=found.prior_beta) == approx([500, 1500])
    assert list(found.beta - found.prior_beta) == approx([400, 100])


def test_a_part_with_no_hours_keeps_its_prior(tmp_path):
    parts = "part,mtbf_estimate\nA,1000\nB,500"
    found = rows(assessed(tmp_path, parts=parts, usage="part,hours,failures\nA,100,0")).loc["B"]
    assert found.mtbf_mean == approx(500)
    assert found[["mtbf_classical", "mtbf_classical_low", "conflict_p"]].isna().all()


@pytest.mark.parametrize(
    "call",
    [
        lambda: prior_from_estimate(0),
        lambda: prior_from_estimate(10, spread=-1),
        lambda: prior_from_estimate(10, matches="mode"),
        lambda: prior_from_estimate(10).update(exposure=np.nan, failures=1),
    ],
)
def test_the_api_refuses_impossible_values(call):
    with pytest.raises(ValueError):
        call()
