import json

import pandas as pd
import pytest

from relcore.errors import InputError
from relcore.inputs.reader import Reader
from relcore.methods import method_module
from relcore.parameter_file.read import read_assessment
from relcore.starter import init


def tables(path):
    assessment = read_assessment(path)
    assert assessment.methods == ["components", "uncertainty", "storage", "growth"]
    reader = Reader(assessment)
    for method in assessment.methods:
        method_module(method, "reading.load").load(getattr(assessment, method), reader)
    reader.finish()
    assert not reader.warnings
    return {key: table.frame for key, table in reader.tables.items()}


def test_the_workbook_holds_the_same_tables_as_the_text_files(tmp_path):
    plain = tables(init(tmp_path / "plain"))
    path = init(tmp_path / "sheets", spreadsheet=True)
    names = sorted(file.name for file in path.parent.iterdir())
    assert names == ["assessment.schema.json", "assessment.yml", "tables.xlsx"]
    sheets = tables(path)
    assert sheets.keys() == plain.keys()
    for key, frame in plain.items():
        pd.testing.assert_frame_equal(sheets[key], frame)


def test_an_editor_finds_the_schema(tmp_path):
    first_line = init(tmp_path).read_text(encoding="utf-8").splitlines()[0]
    name = first_line.removeprefix("# yaml-language-server: $schema=")
    assert "components" in json.loads((tmp_path / name).read_bytes())["properties"]


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "usage.csv").write_text("mine")
    with pytest.raises(InputError, match=r"usage\.csv would be overwritten"):
        init(tmp_path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]
    with pytest.raises(InputError, match="cannot be written"):
        init(tmp_path / "usage.csv")
