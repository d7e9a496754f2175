import math

import numpy as np
import pytest

from tests.uncertainty.cases import Z95, rows, run, sigma

BLOCKS = """block,probability,basis,error_factor,group
A,1e-5,median,10,
B,1e-5,median,3,
C,1e-5,median,2,pair
D,1e-5,median,4,pair
E,1e-5,median,1,
"""


def test_shares_and_ratios_of_a_product_of_lognormals(tmp_path):
    result = run(
        tmp_path, blocks=BLOCKS, logic={"parallel": list("ABCDE")}, correlations={"pair": 0.6}
    )
    pair = sigma(2) ** 2 + sigma(4) ** 2 + 2 * 0.6 * sigma(2) * sigma(4)
    own = {"A": sigma(10) ** 2, "B": sigma(3) ** 2, "C": pair, "D": pair, "E": 0}
    total = own["A"] + own["B"] + pair
    found = rows(result, "importance")
    assert list(found.index) == list("ACDBE")
    assert list(found.columns[:3]) == ["share", "p05_ratio", "p95_ratio"]
    for name, variance in own.items():
        ratio = math.exp(Z95 * (math.sqrt(total - variance) - math.sqrt(total)))
        assert found["share"][name] == pytest.approx(variance / total, abs=0.003)
        assert found["p95_ratio"][name] == pytest.approx(ratio, rel=0.025)
        assert found["p05_ratio"][name] == pytest.approx(1 / ratio, rel=0.025)


def test_shares_are_first_order_where_blocks_interact(tmp_path):
    blocks = "block,probability,basis,error_factor\nA,1e-6,median,15\nB,3e-6,median,5"
    found = rows(run(tmp_path, blocks=blocks, logic={"series": ["A", "B"]}), "importance")
    z, w = np.polynomial.hermite_e.hermegauss(60)
    w /= w.sum()
    logs = np.log(np.exp(sigma(15) * z)[:, None] + 3 * np.exp(sigma(5) * z))
    logs -= w @ logs @ w
    total = w @ logs**2 @ w
    expected = {"A": w @ (logs @ w) ** 2 / total, "B": w @ (w @ logs) ** 2 / total}
    assert sum(expected.values()) < 0.94
    assert found["share"].to_dict() == pytest.approx(expected, abs=0.008)


def test_the_two_bounds_can_have_different_drivers(tmp_path):
    blocks = "block,probability,basis,error_factor\nWide,2e-6,median,30\nFloor,1e-5,median,3"
    found = rows(run(tmp_path, blocks=blocks, logic={"series": ["Wide", "Floor"]}), "importance")
    assert found["p95_ratio"].idxmin() == "Wide"
    assert found["p05_ratio"].idxmax() == "Floor"


def test_the_classical_measures_match_their_definitions(tmp_path):
    a, b, c = 0.1, 0.2, 0.3
    blocks = f"block,probability,error_factor\nA,{a},1\nB,{b},1\nC,{c},1"
    result = run(tmp_path, blocks=blocks, logic={"parallel": ["A", {"series": ["B", "C"]}]})
    top, found = a * (b + c - b * c), rows(result, "risk_importance")
    assert found.loc["B"].drop("block").tolist() == pytest.approx(
        [b, a * (1 - c), (top - a * c) / top, a / top, top / (a * c)]
    )
    assert found["fussell_vesely"]["A"] == pytest.approx(1)
    assert np.isnan(found["risk_reduction_worth"]["A"])
    assert rows(result, "cut_sets")["probability"].to_dict() == pytest.approx(
        {"A; C": a * c, "A; B": a * b}
    )


def test_risk_reduction_keeps_its_digits_when_one_event_is_nearly_all(tmp_path):
    blocks = "block,probability,error_factor\nA,0.1,1\nB,1e-18,1"
    found = rows(run(tmp_path, blocks=blocks, logic={"series": ["A", "B"]}), "risk_importance")
    assert found["risk_reduction_worth"]["A"] == pytest.approx(1e17)
