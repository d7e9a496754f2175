import re
import runpy

import pytest

from parameters.generator.components import BUSY, MISJUDGED, WORSENING
from parameters.generator.components import write as write_example
from relcore import components, read_assessment
from relcore.display import outputs
from relcore.display.blocks import MIME
from tests.commands import ROOT, contents
from tests.components.fleets import drifting, write

pytestmark = pytest.mark.filterwarnings("error")
NAMES = ["<script>", "$40 to $5_^", "_spare"]
SPARES = {"budget": 0, "fleet_size": 1, "hours_per_day": 500, "turnaround_days": 30}


def chapter(folder, monkeypatch, **settings):
    """The text of every block that the template shows, and its figures."""
    write(folder / "inputs", **settings)
    (folder / "notebooks").mkdir()
    shown = []
    monkeypatch.setattr(outputs, "_publish", shown.append)
    monkeypatch.chdir(folder / "notebooks")
    runpy.run_path(str(ROOT / "templates/components.py"))
    text = "\n".join(f"{bundle['text/plain']} {bundle[MIME].get('rows', '')}" for bundle in shown)
    assert not re.search(r"\b(nan|None|inf)\b|∞", text)
    return text, [bundle["image/svg+xml"] for bundle in shown if "image/svg+xml" in bundle]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (
            {"parts": "part,mtbf_estimate\nA,10", "usage": "part,hours,failures\n"},
            "No part has run",
        ),
        (
            {
                "parts": "part,mtbf_estimate,cost,price\nA,10,5,9",
                "flying": "period,hours\n2026-Q1,0\n2026-Q2,5\n2026-Q3,5\n2026-Q4,5",
                "removals": "part,date\n",
                "estimator": "adaptive",
                "spares": SPARES,
            },
            "With no spares bought",
        ),
        (
            {
                "parts": "part,mtbf_estimate,cost,category,fitted_to\nA,10,5,Fuel,2026-Q3",
                "usage": "part,period,hours,failures\nA,2026-Q3,5,1\nA,2026-Q4,0,0",
            },
            "No part is fitted today",
        ),
    ],
)
def test_degenerate_fleets_still_make_a_chapter(tmp_path, monkeypatch, settings, words):
    text, figures = chapter(tmp_path, monkeypatch, **settings)
    assert words in text and figures


def test_names_stay_text_and_the_unit_is_theirs(tmp_path, monkeypatch):
    parts, usage = drifting(size=3, periods=3, lots=NAMES[1:])
    usage["part"] = usage["part"].map(dict(zip(parts["part"], NAMES, strict=True)))
    parts = parts.assign(part=NAMES, category=NAMES, price=100)
    settings = {"lots": NAMES[1:], "exposure_unit": "miles", "spares": SPARES | {"budget": 900}}
    text, figures = chapter(tmp_path, monkeypatch, parts=parts, usage=usage, **settings)
    assert "per mile" in text and "flight" not in text + "".join(figures)
    assert all(name in text for name in NAMES)
    assert len(figures) >= 9 and not any("<script" in figure for figure in figures)


def test_the_example_is_what_its_generator_writes(tmp_path):
    write_example(tmp_path)
    assert contents(tmp_path) == contents(ROOT / "parameters/example/components")


def test_the_example_finds_what_was_planted_in_it():
    result = components.assess(read_assessment(ROOT / "parameters/example.yml"))
    tables = {key: table.frame for key, table in result.tables.items()}
    assert result.summary["parts"] > 2000 and result.summary["intervals_hold"]
    assert (len(tables["subsystems"]), len(tables["trend"]), len(tables["lots"])) == (27, 12, 2)
    assert set(tables["conflicts"].name) == set(MISJUDGED)
    flagged = set(tables["worsening"].name)
    assert len(flagged & {*WORSENING, *BUSY}) >= 3 and len(flagged - {*WORSENING, *BUSY}) <= 1
