import numpy as np
import pandas as pd
from pytest import approx
from scipy.special import expit

from relcore import read_assessment, storage
from relcore.storage.offer import Offer
from tests.storage.stockpile import exact, rows, write


def test_a_link_is_the_share_of_the_stock_that_has_failed(tmp_path):
    records = pd.concat([exact(product="A"), exact(product="B")])
    stock = "product,age,quantity\nA,5,300\nA,15,100\n"
    offer = Offer(read_assessment(write(tmp_path, records, stock)))
    assert offer.link_names() == ["A", "B"]
    assert not offer.link_fault("A") and "storage.inventory" in offer.link_fault("B")
    for years in (0, 2.5, 30):
        expected = expit(0.2 * (np.array([5, 15]) + years) - 4) @ [0.75, 0.25]
        assert offer.link("A", hours=None, years=years).mean == approx(expected, rel=2e-3)


def test_a_link_carries_the_posterior_of_the_chapter(tmp_path):
    assessment = read_assessment(write(tmp_path, exact(tested=20), "age,quantity\n9,50\n"))
    product = rows(storage.assess(assessment), "products").iloc[0]
    link = Offer(assessment).link("Stockpile", hours=10, years=0)
    ends = product[["reliability_now_high", "reliability_now_low"]].tolist()
    assert 1 - link.quantile(np.array([0.1, 0.9])) == approx(ends, abs=2e-4)
    assert 1 - link.mean == approx(product["reliability_now"])


def test_a_link_far_past_the_ages_tested_has_a_caution(tmp_path):
    offer = Offer(read_assessment(write(tmp_path, exact(), "age\n15\n")))
    near, far = (offer.link("Stockpile", hours=None, years=years).caution for years in (5, 20))
    assert not near and "extrapolation" in far
