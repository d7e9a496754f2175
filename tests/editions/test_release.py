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
def test_a_methods_template_tells_its_method_and_works_a_headline(method):
    source = (ROOT / f"templates/{method}.py").read_text("utf-8")
    for cell in ("# %% [markdown]", 'tags=["worked"]', 'tags=["parameters"]'):
        assert cell in source


@pytest.mark.parametrize("template", sorted(ROOT.glob("templates/*.py")), ids=lambda p: p.stem)
def test_a_template_uses_only_public_names(template):
    nodes, modules, used = list(ast.walk(ast.parse(template.read_text("utf-8")))), {}, []
    for node in nodes:
        ours = isinstance(node, ast.ImportFrom) and node.module.startswith(relcore.__name__)
        for alias in node.names if ours else ():
            try:
                modules[alias.asname or alias.name] = import_module(f"{node.module}.{alias.name}")
            except ImportError:
                used.append((import_module(node.module), alias.name))
    for node in nodes:
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") in modules:
            used.append((modules[node.value.id], node.attr))
    assert used
    assert [(module.__name__, name) for module, name in used if name not in module.__all__] == []


def test_the_manual_shows_the_corrections():
    assert corrections.as_markdown() in (ROOT / "docs/auditing.md").read_text("utf-8")
