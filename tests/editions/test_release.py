"""What relcore 0.1.0 gave its users still works: its templates and its manual's examples."""

import ast
import doctest
import shutil
from importlib import import_module

import pytest

import relcore
from relcore.editions import corrections
from relcore.methods import METHODS
from tests.commands import ROOT, build
from tests.editions.freeze import FROZEN

RELEASE = FROZEN / "release-0.1.0"


def test_its_manuals_examples_run(monkeypatch):
    monkeypatch.chdir(ROOT)
    outcome = doctest.testfile(str(RELEASE / "python.md"), module_relative=False)
    assert outcome.attempted > 5 and outcome.failed == 0


def test_its_templates_build_with_its_parameter_file(tmp_path):
    shutil.copytree(FROZEN / "format-1/inputs", tmp_path, dirs_exist_ok=True)
    names = [path.stem for path in shutil.copytree(RELEASE, tmp_path / "r").glob("*/*.ipynb")]
    chapters = ", ".join(f"{name}: {{notebook: r/templates/{name}.ipynb}}" for name in names)
    (tmp_path / "own.yml").write_text(
        f"extends: assessment.yml\nprevious: '{FROZEN / 'format-1'}'\n"
        f"scenarios: {{Another seed: {{seed: 2}}}}\nreport: {{chapters: {{{chapters}}}}}\n"
    )
    edition = build(tmp_path / "own.yml", tmp_path / "out")
    assert len(names) == 8
    for name in names:
        page = edition / ("index.html" if name == "summary" else f"{name}.html")
        assert "<table" in page.read_text("utf-8")


@pytest.mark.parametrize("method", METHODS)
def test_a_methods_template_tells_its_method_and_imports_only_public_names(method):
    source = (ROOT / f"templates/{method}.py").read_text("utf-8")
    assert "# %% [markdown]" in source and 'tags=["worked"]' in source
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom) and node.module.startswith(relcore.__name__):
            public = getattr(import_module(node.module), "__all__", ())
            assert [alias.name for alias in node.names if alias.name not in public] == [], (
                node.module
            )


def test_the_manual_shows_the_corrections():
    assert corrections.as_markdown() in (ROOT / "docs/auditing.md").read_text("utf-8")
