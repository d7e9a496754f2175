import re
from functools import partial

import pytest
from bs4 import BeautifulSoup

from relcore.editions import advice
from relcore.editions.comparison.moves import judge
from relcore.editions.manifest import read_manifest
from relcore.parameter_file.read import read_assessment
from relcore.results import Headline
from tests.editions.fleet import issue, pretend, write_fleet


def add(tmp_path, value=1.0, headline=None, **settings):
    fill = partial(pretend, value=value, **(headline or {}))
    return issue(write_fleet(tmp_path / "work", **settings), tmp_path / "out", fill)


def page(tmp_path):
    return BeautifulSoup((tmp_path / "out/index.html").read_text("utf-8"), "html.parser")


def test_the_trend_follows_time_and_each_periods_latest_revision(tmp_path):
    cost = {"kind": "money", "unit": "USD per hour", "better": "lower"}
    mistaken = add(tmp_path, 600.0, cost, period="Dec 2026")
    add(tmp_path, 300.0, cost, period="Jan 2027", previous=mistaken)
    add(tmp_path, 100.0, cost, period="Nov 2026")
    revised = add(tmp_path, 200.0, cost, period="Dec 2026", seed=2)
    index = page(tmp_path)
    assert [title.text for title in index.select("svg title")] == [
        "Nov 2026: $100 per hour",
        "Dec 2026: $200 per hour",
        "Jan 2027: $300 per hour",
    ]
    heights = [float(dot["cy"]) for dot in index.select("circle")]
    assert (
        heights[0] - heights[1] == pytest.approx(heights[1] - heights[2])
        and heights[0] > heights[1]
    )
    # The move is the one that January's own report shows, and the index says what it rests on.
    assert index.select_one(".move").text == "Down 50% since Dec 2026 (better)"
    assert "Rests on r1 of Dec 2026, which is superseded" in index.text
    assert read_manifest(revised).digest in index.text
    targets = {a["href"] for a in index.select("a")}
    assert "fleet/dec-2026/r1/index.html" in targets
    assert all((tmp_path / "out" / target).is_file() for target in targets)


@pytest.mark.parametrize(
    ("field", "old", "new", "drawn"),
    [
        ("unit", "USD", "JPY", False),
        ("label", "Reliability at 5,000 hours", "Reliability at 10,000 hours", False),
        ("label", "Reliability at 5,000 hours", "Current reliability at 5,000 hours", True),
    ],
)
def test_only_figures_that_measure_one_thing_make_a_trend(tmp_path, field, old, new, drawn):
    add(tmp_path, 100.0, {field: old}, period="2026-Q3")
    add(tmp_path, 150.0, {field: new})
    assert bool(page(tmp_path).select("svg, .move")) == drawn


def test_text_stays_text_and_every_marking_shows(tmp_path):
    hostile = '"><script>alert(1)</script>'
    headline = dict.fromkeys(["label", "unit", "range_label", "requirement"], hostile)
    headline |= {"verdict": "met", "low": 0.5}
    for period, marking in ((hostile + "1", hostile), (hostile + "2", "INTERNAL")):
        add(tmp_path, 1.0, headline, program=hostile, period=period, report={"marking": marking})
    add(tmp_path)
    index = page(tmp_path)
    assert not index.select("script")
    assert [heading.text for heading in index.select("h2")] == [hostile, "Fleet"]
    for banner in index.select("header .marking, footer .marking"):
        assert banner.text == f"{hostile} · INTERNAL"
    assert not re.search(r"https?:|src=|url\(|@import", str(index))


def test_a_damaged_edition_is_shown_as_such_and_stops_nothing(tmp_path):
    (add(tmp_path, period="2026-Q2") / "manifest.json").write_text("{")
    (add(tmp_path, period="2026-Q3") / "results/components/report.json").write_text("[]")
    add(tmp_path, None)
    assert page(tmp_path).text.count("Its manifest cannot be read") == 1
    assert "3 periods" in page(tmp_path).text


def test_someone_elses_index_is_left_alone(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/index.html").write_text("<h1>Our intranet</h1>")
    add(tmp_path)
    assert page(tmp_path).text == "Our intranet"
    (said,) = advice.cautions(tmp_path / "out", read_assessment(tmp_path / "work/fleet.yml"))
    assert "is not relcore's" in said


@pytest.mark.parametrize(
    ("old", "new", "kind", "words", "view"),
    [
        (200.0, 150.0, "number", "down 25%", "worse"),
        (0.90, 0.915, "percent", "up 1.5 points", "better"),
        (0.0, 3.0, "number", "up 3", "better"),
        (2031.2, 2033.7, "year", "2 years later", "better"),
        (2031.2, 2031.7, "year", "unchanged", ""),
        (0.3, 0.1 + 0.2, "number", "unchanged", ""),
        (None, 1.0, "number", "", ""),
    ],
)
def test_a_move_in_words(old, new, kind, words, view):
    pair = [Headline("key", "Label", value, kind, better="higher") for value in (old, new)]
    assert judge(*pair) == (words, view)
