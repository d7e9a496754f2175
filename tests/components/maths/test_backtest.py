from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from benchmarks.components import simulate
from relcore.components.maths import estimators
from relcore.components.reporting.words import ESTIMATORS
from tests.components.fleets import assessed, cautions, drifting, rows

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_no_forecast_uses_the_future(estimator):
    history, _ = simulate(1, parts=60, periods=8, failures=4, wander=0.3, subsystems=1, upgrade=0.2)
    later = (np.arange(8) >= 5)[:, None, None]
    other = replace(
        history,
        failures=np.where(later, 9 * history.failures + 7, history.failures),
        exposure=np.where(later, history.exposure / 3, history.exposure),
    )
    forecasts = [
        [e.total(np.ones((2, 60)), np.arange(60)) for e in estimators.track(h, estimator)]
        for h in (history, other)
    ]
    assert forecasts[0][:5] == forecasts[1][:5]
    assert estimator == "engineering" or forecasts[0][5] != forecasts[1][5]


@pytest.mark.parametrize("estimator", estimators.BAYESIAN)
def test_the_backtest_scores_what_earlier_editions_would_have_forecast(tmp_path, estimator):
    parts, usage = drifting(periods=3)
    settings = {"parts": parts, "usage": usage, "estimator": estimator}
    logs = []
    for then, next_ in (("2026-Q2", "2026-Q3"), ("2026-Q3", "2026-Q4")):
        came = usage[usage["period"] == next_]
        hours = came[["part", "hours"]]
        edition = assessed(tmp_path, **settings, forecast_hours=hours, top={"period": then})
        forecast = rows(edition, "forecast").loc[came["part"]]
        odds = forecast.failures_mean / forecast.failures_sd**2
        peer = stats.nbinom(forecast.failures_mean * odds / (1 - odds), odds)
        assert list(forecast.failures_high) == list(peer.ppf(0.9))
        logs += list(peer.logpmf(came["failures"]))
    scored = rows(assessed(tmp_path, **settings), "backtest", "estimator").loc[estimator]
    assert scored.forecasts == 60
    assert scored.log_loss == approx(-np.mean(logs))


def test_the_traditional_estimators_by_hand(tmp_path):
    usage = "part,period,hours,failures\nA,1,100,0\nA,2,300,2\nA,3,200,1\nB,3,50,1"
    result = assessed(tmp_path, parts="part,mtbf_estimate\nA,1000\nB,25", usage=usage)
    scored = rows(result, "backtest", "estimator").log_loss
    for name, mtbf in {"classical": (100, 200, 25), "weighted": (730, 760, 25)}.items():
        means = np.array([300, 200, 50]) / mtbf
        assert scored[name] == approx(-stats.poisson.logpmf([2, 1, 1], means).mean(), rel=1e-6)


def test_it_says_which_estimator_would_hold(tmp_path):
    parts, usage = drifting(size=150, periods=12)
    textbook = assessed(tmp_path, parts=parts, usage=usage)
    (warning,) = [caution for caution in textbook.warnings if "do not hold" in caution.text]
    assert warning.serious and "`estimator: adaptive`" in warning.text
    assert "do not hold" not in cautions(
        assessed(tmp_path, parts=parts, usage=usage, estimator="adaptive")
    )


def test_two_periods_are_too_few(tmp_path):
    parts, usage = drifting(periods=2)
    result = assessed(tmp_path, parts=parts, usage=usage, estimator="adaptive")
    assert "backtest" not in result.tables and "untested" in cautions(result)


@pytest.mark.parametrize("estimator", estimators.BAYESIAN)
def test_corrupting_a_period_and_all_later_ones_moves_no_forecast_up_to_it(tmp_path, estimator):
    parts, usage = drifting(size=12, periods=12)
    parts.loc[::3, "mtbf_estimate"] = np.nan if estimator != "conjugate" else 500
    spoilt = usage.assign(
        failures=usage.failures.mask(usage.period >= "2026-Q1", lambda n: 9 * n + 7)
    )
    sound, other = (
        assessed(tmp_path, parts=parts, usage=record, estimator=estimator).tables
        for record in (usage, spoilt)
    )
    for key, when in (("backtest_totals", "period"), ("backtest_year_totals", "first_period")):
        a, b = (tables[key].frame.query(f"{when} <= '2026-Q1'") for tables in (sound, other))
        made = a.columns.intersection(["expected", "low", "high", "last_year"])
        assert "2026-Q1" in set(a[when]) and a[made].equals(b[made])
        assert not a["actual"].equals(b["actual"])
