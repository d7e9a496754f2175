"""Files that include others."""

import shutil

import pytest
from pytest import approx

from relcore import read_assessment
from relcore.methods import method_inputs
from tests.commands import build, relcore
from tests.uncertainty.cases import events, gate, model, refusal, write

TOP = model(gate("Top", "and", "A", "B")).replace("</opsa-mef>", '<include file="{}"/></opsa-mef>')


def data(path, more="", **values):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"<opsa-mef><model-data>{events(**values)}</model-data>{more}</opsa-mef>")


def nested(folder):
    data(folder / "data" / "a.xml", '<include file="deeper/b.xml"/>', A=0.1)
    data(folder / "data" / "deeper" / "b.xml", B=0.2)
    return write(folder, tree=TOP.format("data/a.xml"))


def test_an_edition_holds_the_included_files(tmp_path):
    edition = build(nested(tmp_path / "work"), tmp_path / "reports")
    shutil.rmtree(tmp_path / "work")
    relcore("verify", "--rerun", edition)
    point = (edition / "results/uncertainty/distribution.csv").read_text().splitlines()[1]
    assert float(point.split(",")[1]) == approx(0.02)


def test_the_cache_follows_an_included_file(tmp_path):
    path = nested(tmp_path)
    before = method_inputs(read_assessment(path), "uncertainty")
    data(tmp_path / "data" / "deeper" / "b.xml", B=0.3)
    assert method_inputs(read_assessment(path), "uncertainty") != before


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("../outside.xml", "outside the assessment's folder"),
        ("link.xml", "outside the assessment's folder"),
        ("tree.xml", "include itself"),
        ("gone.xml", "gone.xml"),
    ],
)
def test_an_include_that_cannot_be_used_is_refused(tmp_path, name, words):
    data(tmp_path / "outside.xml", A=0.1, B=0.2)
    (tmp_path / "work").mkdir()
    (tmp_path / "work" / "link.xml").symlink_to(tmp_path / "outside.xml")
    assert words in refusal(tmp_path / "work", tree=TOP.format(name))
