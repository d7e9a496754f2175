"""The manual's links lead somewhere, and its examples run."""

import csv
import doctest
import json
import re
import shlex

import pytest
import typer
from pypdf import PdfReader

import relcore as package
from relcore.cli import app
from tests.commands import ROOT, build, relcore

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`.*?`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
    files = re.findall(r"`((?:tests|relcore|benchmarks)/[\w/]+\.py)", page.read_text("utf-8"))
    assert [name for name in files if not (ROOT / name).exists()] == []


def test_the_python_examples_run(monkeypatch):
    monkeypatch.chdir(ROOT)
    outcome = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False)
    assert outcome.attempted > 5
    assert outcome.failed == 0


def test_every_export_is_documented():
    page = text_of("python.md")
    for name in package.__all__:
        inner = set(getattr(getattr(package, name), "__all__", [])) - {"assess"}
        for export in [f"{name}.{each}" for each in inner] or [name]:
            assert export in page


def test_every_command_and_option_is_documented():
    page = text_of("commands.md")
    for name, command in typer.main.get_command(app).commands.items():
        options = [flag for each in command.params for flag in each.opts if flag.startswith("--")]
        assert [word for word in [f"relcore {name}", *options] if word not in page] == []


def test_the_tutorial_can_be_followed_to_the_letter(tmp_path):
    blocks = r"(?:in `([^`]+)`:\n\n)?```(\w+)\n(.*?)```"
    for name, kind, content in re.findall(blocks, text_of("tutorial.md"), re.DOTALL):
        if kind == "sh":
            for line in content.splitlines():
                relcore(*shlex.split(line)[1:], cwd=tmp_path)
        else:
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(content, encoding="utf-8")
    names = ("2026-09/r1", "2026-10/r1", "2026-10/r2", "2026-11/r1")
    september, october, corrected, november = (
        tmp_path / "reports/trainer-fleet" / n for n in names
    )
    move = json.loads(relcore("diff", september, october, "--json").stdout)["cost_per_hour"]
    assert sum(move["causes"].values()) == pytest.approx(move["new"] - move["old"])
    with (october / "results/components/parts.csv").open(encoding="utf-8") as file:
        failures = {row["part"]: float(row["failures"]) for row in csv.DictReader(file)}
    assert failures == {"00123": 7, "00456": 0, "00789": 28}

    words = "Correction of revision r1 of 2026-10"
    assert all(words in page.read_text("utf-8") for page in corrected.glob("*.html"))
    for name in ("brief.pdf", "report.pdf"):
        pages = [
            " ".join(page.extract_text().split()) for page in PdfReader(corrected / name).pages
        ]
        assert all(words in page for page in pages)
    assert "Superseded: " in (tmp_path / "reports/index.html").read_text("utf-8")
    carried = (november / "inputs/previous/manifest.json").read_bytes()
    assert carried == (corrected / "manifest.json").read_bytes()
    summary = (november / "index.html").read_text("utf-8")
    assert "the supplier has been asked" in summary and "in 3 editions" in summary


def test_the_example_of_an_own_chapter_builds(tmp_path):
    (code,) = re.findall(r"```python\n(.*?)```", text_of("report.md"), re.DOTALL)
    files = {
        "depot.py": code,
        "visits.csv": "depot,visits\nNorthern depot,3\n",
        "parts.csv": "part,mtbf_estimate,cost\n007,990,50000\n",
        "usage.csv": "part,hours,failures\n007,40000,2\n",
        "a.yml": "{program: P, period: 2026, components: {parts: parts.csv, usage: usage.csv},"
        " report: {chapters: {depot: {notebook: depot.py, files: {visits: visits.csv}}}}}",
    }
    for name, content in files.items():
        (tmp_path / name).write_text(content, encoding="utf-8")
    page = (build(tmp_path / "a.yml", tmp_path / "out") / "depot.html").read_text("utf-8")
    assert ">007<" in page
    assert ">Northern depot<" in page
