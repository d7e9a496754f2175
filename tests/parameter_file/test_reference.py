import json
from pathlib import Path

import jsonschema
import pytest
import yaml

from relcore.inputs import limits
from relcore.parameter_file.json_schema import json_schema
from relcore.parameter_file.reference import reference_page, schema_file

ROOT = Path(__file__).parents[2]
BASE = "program: NO\nperiod: 2026.10\n"


VALIDATOR = jsonschema.Draft202012Validator(json_schema())


def faults(text):
    # An editor reads YAML 1.2, which has no dates, and JSON, whose keys are text.
    settings = json.loads(json.dumps(yaml.safe_load(text), default=str))
    return list(VALIDATOR.iter_errors(settings))


@pytest.mark.parametrize(
    ("name", "write"), [("reference.md", reference_page), ("assessment.schema.json", schema_file)]
)
def test_the_published_copy_is_current(name, write):
    current = (ROOT / "docs" / name).read_text(encoding="utf-8") == write()
    assert current, "Run `python -m relcore.parameter_file.reference docs`."


def test_every_key_has_a_meaning():
    rows = [line.split(" | ") for line in reference_page().splitlines() if line.startswith("| `")]
    keys = [row for row in rows if row[0].endswith("`") and not row[2].endswith(".")]
    assert len(keys) > 100
    assert [row[0] for row in keys if not row[3].strip(" |")] == []


def test_the_schema_accepts_what_relcore_does():
    jsonschema.Draft202012Validator.check_schema(json_schema())
    shipped = [path.read_text(encoding="utf-8") for path in ROOT.glob("parameters/**/*.yml")]
    assert shipped
    tables = (
        "components: {parts: {file: a.xlsx, exclude: {part: X}}, usage: [a.csv, {file: b.csv}]}"
    )
    for text in (*shipped, BASE + tables, "extends: a.yml\ncomponents: {estimator: null}"):
        assert faults(text) == []


@pytest.mark.parametrize(
    "text",
    [
        BASE,
        "growth: {test_failures: f.csv}",
        BASE + "components: {estimater: pooled}",
        BASE + "components: {estimator: best}",
        BASE + "growth: {}\ninterval: 80",
        BASE + "growth: {}\nscenarios: {a: {growth: {bugdet: 1}}}",
    ],
)
def test_the_schema_marks_mistakes(text):
    assert faults(text)


def test_the_limits_in_the_manual_are_the_real_ones():
    page = (ROOT / "docs" / "files.md").read_text(encoding="utf-8").partition("## Limits")[2]
    for name in ("TABLE_BYTES", "UNPACKED_BYTES", "PARAMETER_BYTES", "LINE_BYTES"):
        assert f"| {getattr(limits, name) // limits.MEGABYTE} MB" in page
    counts = ("ROWS", "COLUMNS", "SHEET_CELLS", "ROWS_ABOVE_HEADER", "PARAMETER_VALUES", "NESTING")
    for name in (*counts, "EXTENDS", "SCENARIOS"):
        assert f"| {getattr(limits, name):,} " in page
