import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.special import expit, log_expit, logsumexp
from scipy.stats import binom

from relcore.storage.maths.history import LOT, link_tests
from relcore.storage.maths.lots import screen_lots
from tests.storage.stockpile import (
    assessed,
    counts,
    exact,
    headline,
    in_lots,
    refusal,
    retested,
    rows,
    warned,
)

NODES, WEIGHTS = np.polynomial.hermite_e.hermegauss(21)


def by_quadrature(records, age):
    """Posterior means of τ and of the reliability of the first lot and of a new one."""
    tested = records["age"].unique()
    centre, scale = tested.mean(), tested.std()
    b0, b1, tau = np.meshgrid(
        np.linspace(1, 5, 25), np.linspace(-1.7, 0.4, 19), np.arange(0.05, 3, 0.1), sparse=True
    )

    def eta(at):
        return (b0 + b1 * (at - centre) / scale)[..., None] + tau[..., None] * NODES

    lots = [
        np.log(WEIGHTS)
        + sum(r.tested * log_expit(eta(r.age)) - r.failed * eta(r.age) for r in lot.itertuples())
        for _, lot in records.groupby("lot")
    ]
    height = sum(logsumexp(lot, axis=-1) for lot in lots) - (b0 / 10) ** 2 / 2
    height = height - (b1 / 2.5) ** 2 / 2 - tau**2 / 2
    weight = np.exp(height - logsumexp(height))
    first = np.exp(lots[0] - logsumexp(lots[0], axis=-1, keepdims=True))
    sound = expit(eta(age))
    wanted = tau, (first * sound).sum(axis=-1), sound @ WEIGHTS / WEIGHTS.sum()
    return [(weight * each).sum() for each in wanted]


@pytest.fixture(scope="module")
def one_bad(tmp_path_factory):
    records, _ = in_lots(np.random.default_rng(1), 16, 0.0)
    records.loc[records["lot"] == "L00", "failed"] = [2, 3, 5, 6]
    stock = "lot,age,quantity\nl00,10,100\nL03,10,100\nL02,3,100\nNEW,10,100\n"
    settings = {"lot_effects": True, "requirement": 0.85, "confidence": 0.9, "draws": 2000}
    return records, assessed(tmp_path_factory.mktemp("lots"), records, stock, **settings)


def test_the_lot_model_agrees_with_quadrature(one_bad):
    records, result = one_bad
    tau, bad, new = by_quadrature(records, 10)
    lots = rows(result, "lots").set_index("lot")
    assert rows(result, "forecast_model")["estimate"].iloc[-1] == approx(tau, abs=0.03)
    assert lots.loc["L00", "reliability"] == approx(bad, abs=0.006)
    assert lots.loc["NEW", "reliability"] == approx(new, abs=0.004)


def test_a_bad_lot_is_named_and_an_untested_one_is_wider(one_bad):
    _, result = one_bad
    lots = rows(result, "lots").set_index("lot")
    assert len(lots) == 17 and lots.index[lots["flagged"]].tolist() == ["L00"]
    assert lots["action"].dropna().to_dict() == {
        "L00": "suspend", "L03": "extend", "L02": "extend", "NEW": "test",
    }  # fmt: skip
    assert lots.loc["L00", ["tested", "failed", "units"]].tolist() == [48, 16, 100]
    width = lots["reliability_high"] - lots["reliability_low"]
    assert width["NEW"] > 1.3 * width["L03"]
    assert "lot L00 should be suspended" in result.finding
    assert any(text.startswith("Suspend lot L00 (100 units)") for text in result.decisions)
    assert headline(result, "lots_to_suspend").value == 1


def test_a_lots_expiry_follows_its_own_curve(tmp_path):
    records = pd.concat([exact(4.0, lot="A"), exact(5.0, lot="B")])
    stock = "lot,age,quantity\nA,5,10\nB,5,10\n"
    result = assessed(tmp_path, records, stock, lot_effects=True, requirement=0.9, confidence=0.9)
    years = (np.array([4, 5]) - np.log(9)) / 0.2 - 5
    dates = pd.to_datetime(rows(result, "lots")["expiry_date"]) - pd.Timestamp("2026-12-31")
    assert dates.dt.days.tolist() == approx(years * 365.25, abs=10)


def test_identical_lots_are_seldom_flagged():
    rng, flagged = np.random.default_rng(2), 0
    for _ in range(200):
        records, _ = in_lots(rng, 30, 0.0, tested=25)
        tests = link_tests(records.assign(**{LOT: records["lot"].str[1:].astype(int)}), [])
        flagged += screen_lots(tests, expit(0.13 * tests.age - 4), 30).flagged.any()
    assert flagged <= 20


def test_a_lots_p_value_is_the_binomial_tail():
    tests = link_tests(counts([5, 5], [40, 160], [11, 9], **{LOT: [0, 1]}), [])
    found = screen_lots(tests, np.full(2, 0.3), 3)
    assert found.p_value == approx(
        [binom.sf(10, 40, 0.1), binom.sf(8, 160, 0.1), np.nan], nan_ok=True
    )


def test_lots_work_with_retests_covariates_and_predecessors(tmp_path):
    rng = np.random.default_rng(3)
    lots = [
        retested(rng, 60, scale=10.0 if lot == 0 else 30.0).assign(lot=f"L{lot}", product="Old")
        for lot in range(6)
    ]
    records = pd.concat(lots, ignore_index=True)
    records["site"] = np.where(records["serial"].str[-1] < "5", "North", "South")
    records["serial"] += records["lot"]
    stock = "product,lot,age,quantity\nOld,L0,5,50\nOld,L1,5,50\nNew,L0,5,50\n"
    settings = {"terms": ["age", "site"], "predecessors": {"New": {"Old": 0.5}}, "model": "weibull"}
    found = rows(assessed(tmp_path, records, stock, lot_effects=True, **settings), "lots")
    found = found.set_index(["product", "lot"])
    assert found.index[found["flagged"]].tolist() == [("Old", "L0")]
    assert found["reliability"]["Old"][["L0", "L1"]].tolist() == approx(
        np.exp(-((5 / np.array([10, 30])) ** 2)), abs=0.05
    )
    # A lot of the new design is not its predecessor's lot of the same name.
    assert found["reliability"]["New", "L0"] > 0.88 and found["tested"]["New", "L0"] == 0


def test_a_mix_of_levels_averages_probabilities(tmp_path):
    records = pd.concat([exact(3.0, site="A"), exact(7.0, site="B")])
    stock = "site,age,quantity\nC,5,1000\n"
    result = assessed(tmp_path, records, stock, terms=["age", "site"], requirement=0.9)

    def mixed(age):
        return (expit(3 - 0.2 * age) + expit(7 - 0.2 * age)) / 2

    assert mixed(headline(result, "crossing_age").value) == approx(0.9, abs=5e-4)
    assert rows(result, "forecast")["reliability"].tolist() == approx(
        mixed(np.arange(5, 16)), abs=1e-3
    )


def test_many_levels_with_few_failures_are_pointed_to_pooling(tmp_path):
    records, _ = in_lots(np.random.default_rng(4), 6, 0.0)
    assert warned(assessed(tmp_path, records, terms=["age", "lot"], draws=90), "`lot_effects`")[
        0
    ].serious
    assert warned(assessed(tmp_path, records), "'lot' was not used", "`lot_effects`")


@pytest.mark.parametrize(
    ("records", "stock", "settings", "words"),
    [
        ("age,tested,failed\n1,5,1\n", None, {}, "No test in the records names a lot"),
        ("lot,age,tested,failed\nA,1,5,1\n", None, {"terms": ["age", "lot"]}, "cannot be a term"),
        ("serial,lot,age,result\nS,A,1,pass\nS,B,2,fail\n", None, {}, "is in two lots"),
        ("serial,lot,age,result\nS,A,1,pass\n", "serial,lot,age\nS,B,2\n", {}, "in lot 'A'"),
        ("lot,age,tested,failed\nA-1,1,5,1\n", "lot,age\nA1,2\n", {}, "but 'A-1' is"),
    ],
)
def test_lots_that_cannot_be_tied_together_are_refused(tmp_path, records, stock, settings, words):
    assert words in refusal(tmp_path, records, stock, lot_effects=True, **settings)
