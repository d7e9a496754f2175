import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, stats

from benchmarks.components import simulate
from relcore import components, read_assessment
from relcore.components.maths import estimators
from tests.commands import ROOT
from tests.components.fleets import PUMP_FAILURES, PUMP_HOURS, assessed, cautions, rows

pytestmark = pytest.mark.filterwarnings("error")


def fleet(hours, failures, **parts):
    names = [f"P{number}" for number in range(len(failures))]
    return {
        "parts": pd.DataFrame({"part": names, "mtbf_estimate": 5000} | parts),
        "usage": pd.DataFrame({"part": names, "hours": hours, "failures": failures}),
        "estimator": "pooled",
    }


def test_the_published_pumps():
    """Gaver and O'Muircheartaigh's data; the published fit is 0.823 and 1.26 per 1,000 hours."""
    found = rows(components.assess(read_assessment(ROOT / "parameters/published.yml")))
    assert list(found.hours) == PUMP_HOURS and list(found.failures) == PUMP_FAILURES
    assert list(found.prior_alpha) == approx([0.8223] * 10, abs=5e-5)
    assert list(found.prior_beta) == approx([1259] * 10, abs=0.5)


def test_the_fit_is_the_maximum_of_the_marginal_likelihood():
    history, _ = simulate(3, parts=200, periods=1, failures=3)
    expected, count = history.exposure[0, 0] / history.mtbf_estimate, history.failures[0, 0]

    def loss(logs):
        a, b = np.exp(logs)
        return -stats.nbinom.logpmf(count, a, b / (b + expected)).sum()

    a, b = np.exp(optimize.minimize(loss, [0, 0], method="Nelder-Mead", tol=1e-9).x)
    prior = estimators.fit(history, "pooled").prior
    assert prior.alpha[0] == approx(a, rel=1e-5)
    assert prior.beta[0] == approx(b * history.mtbf_estimate, rel=1e-5)


def test_with_a_shape_below_one_there_is_no_mean_mtbf(tmp_path):
    settings = fleet([*PUMP_HOURS, 500], [*PUMP_FAILURES, 0], cost=10)
    settings["usage"]["lot"] = "old"
    result = assessed(tmp_path, **settings, lots=["old", "new"])
    old, new = rows(result).loc["P10"].itertuples()
    assert old.alpha < 1 and np.isnan(old.mtbf_mean) and old.mtbf_median > 0
    assert new.rate_mean == approx(old.rate_mean)
    assert result.summary["cost_per_hour_plug_in"] is None


def test_subsystems_get_their_own_prior_only_where_they_differ():
    history, _ = simulate(1, subsystems=0.8)
    pool = estimators.fit(history, "pooled").pool
    ratio = history.failures.sum(axis=(0, 1)) * history.mtbf_estimate
    observed = pd.Series(ratio).groupby(history.subsystem).mean()
    assert np.corrcoef(np.log(observed), np.log(pool.subsystem_bias))[0, 1] > 0.95
    alike = [simulate(seed, as_stated=True)[0] for seed in range(40)]
    assert sum(estimators.fit(h, "pooled").pool.between_variance > 0 for h in alike) <= 5


def test_too_little_data_falls_back_to_the_stated_prior(tmp_path):
    result = assessed(tmp_path, **fleet(1000, [0] * 8))
    assert list(rows(result).prior_alpha) == approx([2 + 1 / 1.5**2] * 8)
    assert "cannot be fitted" in cautions(result)


def test_identical_counts_do_not_make_the_total_certain(tmp_path):
    summary = assessed(tmp_path, **fleet(5000, [1] * 100, cost=50)).summary
    # A hundred failures fix the level to no better than 10%.
    width = (summary["cost_per_hour_high"] - summary["cost_per_hour_low"]) / summary[
        "cost_per_hour"
    ]
    assert width == approx(2 * stats.norm.ppf(0.9) * 0.1, rel=0.05)
