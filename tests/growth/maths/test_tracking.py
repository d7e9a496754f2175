from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, stats

from relcore.growth import crow_amsaa
from relcore.growth.maths import tracking_checks
from relcore.growth.maths.extrapolation import CurveExtrapolation
from relcore.growth.maths.tracking_checks import null_statistics
from tests.growth.cases import assess, refusal, warnings

PUBLISHED = (Path(__file__).parents[3] / "parameters/published/growth_test.csv").read_text()
TIMES = [float(line) for line in PUBLISHED.split()[1:]]


def test_the_published_test_is_enough_by_itself(tmp_path):
    result = assess(tmp_path, {"test_failures": PUBLISHED})
    assert result.summary["tracking_beta"] == pytest.approx(0.614210, abs=5e-7)
    assert result.summary["tracking_lambda"] == pytest.approx(0.423942, abs=5e-7)
    assert result.summary["tracking_mtbf"] == pytest.approx(45.883, abs=5e-4)
    assert result.summary["reliability_current"] is None
    assert [headline.key for headline in result.headlines] == ["tracking_mtbf"]
    assert not result.warnings


# SurPyval 0.32: CrowAMSAA.fit(...).mtbf_cb(end, alpha_ci=0.2, method="crow")
@pytest.mark.parametrize(
    ("failures", "end", "low", "high"),
    [
        (22, 620, 34.11108611, 75.15382006),
        (22, 700, 37.30253888, 88.71025274),
        (2, 10.3, 2.78064538, 116.40643196),
        (2, 20, 3.48517791, 248.67599478),
    ],
)
def test_bounds_on_mtbf_equal_a_peers(failures, end, low, high):
    fit = crow_amsaa(TIMES[:failures], end=end)
    assert (fit.mtbf_low, fit.mtbf_high) == pytest.approx((low, high), rel=1e-5)


@pytest.mark.parametrize("ended_by", ["failure", "time", "intervals"])
def test_bounds_cover_the_truth(ended_by, monkeypatch):
    monkeypatch.setattr(tracking_checks, "cramer_von_mises", lambda shares: (None, None))
    monkeypatch.setattr(tracking_checks, "mtbf_factors", cache(tracking_checks.mtbf_factors))
    rng, beta, scale, hits = np.random.default_rng(5), 0.6, 0.5, []
    for _ in range(200):
        times = (np.cumsum(rng.exponential(size=120)) / scale) ** (1 / beta)
        if ended_by == "intervals":
            ends = np.arange(1, 7) * 300.0
            fit = crow_amsaa(ends, failures=np.histogram(times, [0, *ends])[0])
        else:
            end = 1000 if ended_by == "time" else times[14]
            fit = crow_amsaa(times[times <= end], end=end)
        hours = np.array([fit.end, 3 * fit.end])
        now, later = hours ** (1 - beta) / (scale * beta)
        low, high = CurveExtrapolation(fit, 0.8, 1024, rng).mtbf(hours)
        assert (low[0], high[0]) == pytest.approx((fit.mtbf_low, fit.mtbf_high))
        hits.append(
            (
                fit.beta_low < beta < fit.beta_high,
                fit.mtbf_low < now < fit.mtbf_high,
                low[1] < later < high[1],
            )
        )
    assert np.mean(hits, axis=0) == pytest.approx(0.81, abs=0.065)


def test_two_intervals_have_a_closed_form():
    fit = crow_amsaa([100, 400], failures=[10, 10])
    assert (fit.beta, fit.lambda_, fit.mtbf) == pytest.approx((0.5, 1.0, 40.0))
    assert fit.fit_p is None


def test_grouped_data_maximises_the_poisson_likelihood():
    ends, counts = np.array([0, 50, 120, 300, 420, 800, 1000]), [14, 9, 21, 6, 19, 0]

    def loss(logs):
        return -stats.poisson.logpmf(
            counts, np.diff(np.exp(logs[0]) * ends ** np.exp(logs[1]))
        ).sum()

    best = optimize.minimize(loss, [0, -0.5], method="Nelder-Mead", options={"xatol": 1e-9})
    fit = crow_amsaa(ends[5:0:-1], failures=counts[4::-1], end=1000)
    assert (fit.lambda_, fit.beta) == pytest.approx(np.exp(best.x), rel=1e-6)
    pearson = stats.chisquare(counts, np.diff(fit.lambda_ * ends**fit.beta), ddof=1)
    assert (fit.fit_statistic, fit.fit_p) == pytest.approx(tuple(pearson))


# Crow's table of critical values at 20%, 10% and 5%, as the RAMSTK project holds it.
@pytest.mark.parametrize(
    ("failures", "critical"),
    [(3, (0.121, 0.154, 0.184)), (10, (0.125, 0.167, 0.212)), (500, (0.129, 0.173, 0.220))],
)
def test_the_fit_statistic_has_its_tabled_distribution(failures, critical):
    drawn = np.quantile(null_statistics(failures), [0.8, 0.9, 0.95])
    assert drawn == pytest.approx(critical, rel=0.03)


def test_the_fit_statistic_is_cramer_von_mises_on_the_unbiased_beta():
    shares = np.array(TIMES[:-1]) / TIMES[-1]
    wanted = stats.cramervonmises(shares ** (20 / -np.log(shares).sum()), "uniform").statistic
    assert crow_amsaa(TIMES).fit_statistic == pytest.approx(wanted)


def test_a_burst_of_failures_is_a_poor_fit(tmp_path):
    hours = [5, 20, *range(500, 530), 2000]
    result = assess(tmp_path, {"test_failures": "\n".join(["hours", *map(str, hours)])})
    assert result.summary["tracking_fit_p"] < 0.01
    assert any(w.serious and "poorly" in w.text for w in result.warnings)


def test_projection_and_time_to_a_target_follow_the_power_law(tmp_path):
    section = {"test_failures": PUBLISHED, "target_mtbf": 60, "projection_hours": 1500}
    result = assess(tmp_path, section)
    found, beta, scale = result.summary, 0.614210, 0.423942
    assert found["tracking_projected_mtbf"] == pytest.approx(
        1500 ** (1 - beta) / scale / beta, 1e-5
    )
    needed = (60 * scale * beta) ** (1 / (1 - beta))
    assert found["tracking_hours_to_target"] == pytest.approx(needed, rel=1e-4)
    assert found["tracking_hours_to_target_low"] < needed < found["tracking_hours_to_target_high"]
    assert result.headlines[0].verdict == "not met"


def test_a_falling_mtbf_never_reaches_its_target(tmp_path):
    hours = "\n".join(["hours", *(f"{100 * k**0.4:.2f}" for k in range(1, 30))])
    result = assess(tmp_path, {"test_failures": hours, "target_mtbf": 60})
    assert result.summary["tracking_hours_to_target"] is None
    assert "is falling" in result.finding
    assert "Do not count on more testing" in result.decisions[0]


@pytest.mark.parametrize(
    "table", ["hours\n", "hours\n40\n", "hours,failures\n50,6\n100,0\n", "hours,failures\n100,4\n"]
)
def test_too_few_failures_are_a_finding(tmp_path, table):
    result = assess(tmp_path, {"test_failures": table, "test_end": 100})
    assert result.summary["tracking_beta"] is None
    assert "No growth curve can be fitted" in warnings(result)


def test_hours_after_the_reports_date_are_not_counted_as_free_of_failures(tmp_path):
    table = "hours,date\n10,2026-10-01\n50,2026-11-01\n90,2026-12-01\n150,2027-02-01\n"
    stale = assess(tmp_path, {"test_failures": table, "test_end": 200})
    assert stale.summary["tracking_end"] == 90
    assert "had not run 200 hours" in warnings(stale)
    current = assess(tmp_path, {"test_failures": table, "test_end": 120})
    assert current.summary["tracking_beta"] == pytest.approx(3 / np.log(120**3 / (10 * 50 * 90)))
    assert current.rows_left_out[0].rows == 1


def test_hours_out_of_order_may_be_hours_between_failures(tmp_path):
    assert "add them up" in warnings(assess(tmp_path, {"test_failures": "hours\n5\n30\n12\n"}))


def test_a_failure_after_the_end_is_refused(tmp_path):
    message = refusal(tmp_path, {"test_failures": "hours\n5\n30\n", "test_end": 20})
    assert "row 3" in message and "test_end" in message


@pytest.mark.parametrize(
    "arguments",
    [
        {"hours": [0, 5]},
        {"hours": [1, np.nan]},
        {"hours": [1, 5], "end": 4},
        {"hours": [1, 5], "interval": 80},
        {"hours": [1, 5], "failures": [1]},
        {"hours": [1, 5], "failures": [1, 0.5]},
        {"hours": [1, 5], "failures": [1, np.inf]},
        {"hours": [5, 5], "failures": [1, 2]},
        {"hours": [5, 5]},
    ],
)
def test_the_function_refuses_bad_arguments(arguments):
    with pytest.raises(ValueError, match=r"must|needs|may"):
        crow_amsaa(**arguments)
