import re
import runpy

import numpy as np
import pandas as pd
import pytest

from parameters.generator.storage import write as write_example
from relcore.display import outputs
from relcore.display.blocks import MIME
from relcore.result_files import write_result
from tests.commands import contents
from tests.storage import stockpile
from tests.storage.stockpile import ROOT, assessed, counts, dated, exact, retested, write

pytestmark = pytest.mark.filterwarnings("error")
NAMES = ["<script>", "$40 to $5_^", "_spare"]
STOCK = "age,quantity,unit_cost\n3,1,10\n"


def chapter(folder, monkeypatch, records, inventory=None, **settings):
    """The text of every block that the template shows, and its figures."""
    for name in ("inputs", "notebooks"):
        (folder / name).mkdir()
    write(folder / "inputs", records, inventory, **{"chains": 2, "draws": 300, **settings})
    shown = []
    monkeypatch.setattr(outputs, "_publish", shown.append)
    monkeypatch.chdir(folder / "notebooks")
    runpy.run_path(str(ROOT / "templates/storage.py"))
    text = "\n".join(f"{bundle['text/plain']} {bundle[MIME].get('rows', '')}" for bundle in shown)
    return text, [bundle["image/svg+xml"] for bundle in shown if "image/svg+xml" in bundle]


@pytest.mark.parametrize(
    ("records", "inventory", "words"),
    [
        (counts([2], 1, 0), STOCK, "no failures in 1 test,"),
        (counts([1, 2], 5, 5), STOCK, "no passes"),
        (counts([0], 50, 1), None, "single age"),
        (counts([0, 1, 2, 3], 50, [20, 9, 3, 0]), STOCK, "rises with age"),
    ],
)
def test_degenerate_records_still_make_a_chapter(tmp_path, monkeypatch, records, inventory, words):
    text, figures = chapter(tmp_path, monkeypatch, records, inventory, requirement=0.9)
    assert words in text and figures
    assert not re.search(r"\b(nan|None|inf)\b|∞", text)


def test_a_handbook_keeps_names_as_text(tmp_path, monkeypatch):
    rng = np.random.default_rng(1)
    records = pd.concat(
        [
            stockpile.tested_once(rng, 300).assign(product=NAMES[0]),
            retested(rng, 60).assign(product=NAMES[1]),
        ]
    )
    records["site"] = rng.choice(NAMES, len(records))
    settings = {"terms": ["age", "site"], "predecessors": {NAMES[2]: {NAMES[0]: 0.5}}}
    text, figures = chapter(tmp_path, monkeypatch, records, **settings)
    assert all(f"{name}: reliability is" in text for name in NAMES)
    assert len(figures) == 8 and not any("<script" in figure for figure in figures)


def test_result_files_have_their_columns_and_ignore_row_order(tmp_path):
    rng = np.random.default_rng(2)
    records = dated(stockpile.tested_once(rng, 300), rng).assign(site=rng.choice(["A", "B"], 300))
    stock = pd.DataFrame({"age": [1, 5, 5, 9], "quantity": [1, 5, 7, 20], "site": list("ABAB")})
    settings = {"terms": ["age", "site"], "requirement": 0.9, "window_years": 5}
    for name, step in (("forward", 1), ("backward", -1)):
        write_result(
            assessed(tmp_path, records[::step], stock[::step], **settings), tmp_path / name
        )
        (tmp_path / name / "report.json").unlink()
    assert contents(tmp_path / "forward") == contents(tmp_path / "backward")
    for name, header in {
        "coefficients": "product,fit,term,estimate,std_error,low,high",
        "models": "product,model,log_likelihood,aic,shape,scale,best",
        "curve": "product,fit,age,reliability,low,high",
        "forecast": "product,years,units,failed_mean,failed_low,failed_high",
    }.items():
        assert (tmp_path / "forward" / f"{name}.csv").read_text().startswith(header)


def test_a_stock_below_its_requirement_is_not_met(tmp_path):
    result = assessed(tmp_path, exact(), "age,quantity\n15,10\n", requirement=0.9)
    assert [headline.verdict for headline in result.headlines] == [None, "not met", None]
    assert "already below 90%" in result.decisions[0]


def test_the_example_is_what_its_generator_writes(tmp_path):
    write_example(tmp_path)
    assert contents(tmp_path) == contents(ROOT / "parameters/example/storage")


@pytest.mark.parametrize("failures", [True, False])
def test_lots_and_modes_keep_names_as_text(tmp_path, monkeypatch, failures):
    records, _ = stockpile.in_lots(np.random.default_rng(1), 3, 0.3, tested=40)
    records = records.assign(
        lot=np.repeat(NAMES, 4), mode=NAMES[:2] * 6, failed=records["failed"] * failures
    )
    stock = pd.DataFrame({"lot": [*NAMES[:2], "New", None], "age": 9, "quantity": 40})
    settings = {"lot_effects": True, "by_mode": True, "mode_rows": "failures", "requirement": 0.9}
    settings |= {"surveillance": {"tests": 9}, "confidence": 0.9}
    if failures:
        settings["refurbish"] = {name: {"age": 5, "cost": 1} for name in NAMES[:2]}
    text, figures = chapter(tmp_path, monkeypatch, records, stock, **settings)
    assert "Next year's sample is 9 tests" in text and "It agrees with the report" in text
    assert ("Refurbishing <script>" in text) == failures
    assert not re.search(r"\b(nan|None|inf)\b|∞", text)
    assert not any("<script" in figure for figure in figures)
