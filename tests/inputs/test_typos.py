"""One mistyped cell in the starter's tables."""

import shutil

import pytest

import relcore
from relcore.methods import method_module
from relcore.parameter_file.check import check
from relcore.report.checks import check_everything, columns_read
from tests.commands import ROOT

SLIP = "slip of the keyboard"


@pytest.fixture
def starter(tmp_path):
    return shutil.copytree(ROOT / "parameters/starter", tmp_path / "now")


def mistyped(folder, name, right, wrong):
    text = (folder / name).read_text()
    assert right in text
    (folder / name).write_text(text.replace(right, wrong, 1))
    line = text[: text.index(right)].count("\n") + 1
    return relcore.read_assessment(folder / "assessment.yml"), f"{name}, row {line}: "


def slips(warnings):
    return [warning for warning in warnings if SLIP in warning.text]


@pytest.mark.parametrize("name", ["starter/assessment", "example", "published"])
def test_the_examples_are_quiet(name):
    assert not slips(check(relcore.read_assessment(ROOT / f"parameters/{name}.yml")))


@pytest.mark.parametrize(
    ("name", "right", "wrong", "value"),
    [
        ("usage.csv", "29-101,2025-Q4,2580", "29-101,2025-Q4,25800", "25,800"),
        ("usage.csv", "29-101,2025-Q4,2580", "29-101,2025-Q4,258", "258"),
        ("usage.csv", "32-101,2025-Q3,2650,11", "32-101,2025-Q3,2650,110", "110"),
        ("parts.csv", "2200,38000", "2200,380000", "380,000"),
        ("records.csv", "missile,14,", "missile,144,", "144"),
        ("records.csv", "missile,3,60", "missile,3,600", "600"),
        ("inventory.csv", "2013-06-30", "1913-06-30", "1913-06-30"),
        ("failures.csv", "1830", "18300", "18,300"),
    ],
)
def test_check_names_the_file_the_row_and_the_value(starter, name, right, wrong, value):
    settings = starter / "assessment.yml"
    settings.write_text(settings.read_text().replace("test_end:", "# test_end:"))
    assessment, place = mistyped(starter, name, right, wrong)
    (caution,) = slips(check(assessment))
    assert caution.text.startswith(place) and f" is {value}, " in caution.text


@pytest.mark.parametrize(
    ("method", "name", "right", "wrong", "serious"),
    [
        ("components", "usage.csv", "93-101,2025-Q4,2580", "93-101,2025-Q4,25800", True),
        ("components", "parts.csv", "1500,1100,consumables", "1500,1110,consumables", False),
        ("storage", "records.csv", "missile,14,", "missile,144,", True),
    ],
)
def test_it_is_serious_if_it_moves_a_headline(starter, method, name, right, wrong, serious):
    assessment, _ = mistyped(starter, name, right, wrong)
    (caution,) = slips(method_module(method, "assessment").assess(assessment).warnings)
    assert caution.serious == serious


def test_a_cell_far_from_the_previous_editions(starter):
    shutil.copytree(starter, starter.parent / "before")
    _, place = mistyped(starter, "parts.csv", "Fuel,2200,", "Fuel,22000,")
    now = relcore.read_assessment(
        starter / "assessment.yml", overrides=["previous=../before/assessment.yml"]
    )
    (caution,) = slips(check_everything(now).of_tables)
    assert caution.text.startswith(f"{place}'mtbf_estimate' is 22,000, where the previous edition")


@pytest.mark.parametrize(
    "cells",
    [
        [(100, count) for count in (0, 0, 1, 0, 240, 0, 2, 0, 1, 1)],
        [(100, 5)] * 6 + [(1500, 70)],
        [(10**power, 5) for power in range(7)],
    ],
    ids=["lumpy demand", "failures follow hours", "a fleet that grows"],
)
def test_what_is_no_typo(desk, cells):
    rows = [f"A,{period},{hours},{count}\n" for period, (hours, count) in enumerate(cells, 1)]
    desk.read("part,period,hours,failures\n" + "".join(rows))
    assert not desk.warnings


def test_check_says_which_column_became_what(desk):
    (line,) = columns_read(desk.table("P/N,Hrs,Removals,Shop\nA,1,0,x\n"))
    assert line.endswith("'P/N' is part, 'Hrs' is hours, 'Removals' is failures; not used: 'Shop'.")
