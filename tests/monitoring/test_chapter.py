import re
import runpy
from types import SimpleNamespace

import pandas as pd
import pytest

from benchmarks import monitoring_fleets as fleets
from parameters.generator.monitoring import write as write_example
from relcore.display import outputs
from relcore.display.blocks import MIME
from relcore.methods import method_module
from relcore.parameter_file.read import read_assessment
from relcore.report.chapters import audit
from relcore.report.checks import check_everything
from tests.commands import ROOT, contents
from tests.monitoring.cases import MONTHS, actions, even_fleet

pytestmark = pytest.mark.filterwarnings("error")
PARTS = pd.DataFrame({"part": ["A", "B"], "mtbf_estimate": 100})
FIXES = actions(("A", "2020-01-01", "done", None, None), ("A", "2027-03-01", "planned", 0.5, 10))


def chapter(folder, monkeypatch, tables, **changes):
    """The text of every block that the template shows, and its figures."""
    for name in ("inputs", "notebooks"):
        (folder / name).mkdir()
    fleets.write(folder / "inputs", tables, **changes).rename(folder / "inputs/assessment.yml")
    shown = []
    monkeypatch.setattr(outputs, "_publish", shown.append)
    monkeypatch.chdir(folder / "notebooks")
    runpy.run_path(str(ROOT / "templates/monitoring.py"))
    text = "\n".join(f"{bundle['text/plain']} {bundle[MIME].get('rows', '')}" for bundle in shown)
    assert not re.search(r"\b(nan|NaT|None|inf)\b|∞", text)
    return text, [bundle["image/svg+xml"] for bundle in shown if "image/svg+xml" in bundle]


def usage(periods, failures):
    rows = {"period": periods, "hours": 1000, "failures": failures}
    return {"parts": PARTS, "usage": pd.DataFrame(rows).assign(part="A")}


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"parts": PARTS, "usage": PARTS[["part"]].assign(hours=900, failures=3)}, "too short"),
        (usage(range(1, 16), [5] * 14 + [40]), "1 new alert in periods 13 to 15: A."),
        (usage(MONTHS.astype(str), 0), "A removal log with aircraft"),
        (usage([2023, 2024, 2025, 2026], [9, 0, 50, 2]), "baseline has only 1 of its 12"),
        (even_fleet({"A": 1}, MONTHS[-1:]), "too short"),
        (even_fleet({"A": [1] + [0] * 35}), "`serial` in the log would add rogue serials"),
    ],
)
def test_thin_records_still_make_a_chapter(tmp_path, monkeypatch, tables, words):
    text, _ = chapter(tmp_path, monkeypatch, tables | {"actions": FIXES})
    assert words in text and "Out of line" not in text


def test_a_full_log_makes_every_section_and_keeps_names_as_text(tmp_path, monkeypatch):
    names = {fleets.PART: "<script>", fleets.AIRCRAFT: "$4_^$", fleets.SUBSYSTEM: "*bold*"}
    tables = {k: table.replace(names) for k, table in fleets.simulate(1, faults=True).items()}
    text, figures = chapter(tmp_path, monkeypatch, tables)
    assert "Still on alert: <script>." in text and "aircraft $4_^$ (*bold*)" in text
    assert "serial ROGUE" in text and "would add" not in text
    assert text.count("It agrees with the report") == 3
    assert figures and not any("<script" in figure for figure in figures)


def test_the_example_is_what_its_generator_writes(tmp_path):
    write_example(tmp_path)
    assert contents(tmp_path) == contents(ROOT / "parameters/example/monitoring")


def test_the_fleets_files_are_accounted_for_once_with_the_columns_that_monitoring_adds(tmp_path):
    tables = even_fleet({"A": 2})
    tables["removals"].loc[0, "date"] = pd.Timestamp("2031-01-01")
    assessment = read_assessment(fleets.write(tmp_path, tables))
    (line,) = (x for x in check_everything(assessment).columns if "removals" in x)
    assert line.endswith("'aircraft' is aircraft; not used: 'work_order'.")

    results = {m: method_module(m, "assessment").assess(assessment) for m in assessment.methods}
    assert [left.rows for left in results["monitoring"].rows_left_out] == [1]
    inputs = audit.inputs_of(SimpleNamespace(results=results))
    assert audit.inputs_heading(inputs) == "Inputs: 217 rows read from 3 files, 216 used"
    assert inputs[-1].how_read[0].endswith("not used: 'work_order' and 'aircraft'.")
    assert inputs[-1].how_read[1:] == [
        "but for “Alerts, outliers and fixes”, not used: 'work_order'"
    ]
