import json
import shutil

import pytest

from relcore.editions.comparison import findings
from relcore.editions.comparison.comparability import comparison_cautions
from relcore.editions.comparison.compare import compare
from relcore.editions.comparison.inputs import _both_values
from relcore.editions.comparison.row_changes import RowChange, read_tables, table_changes
from relcore.editions.comparison.setting_changes import setting_changes
from relcore.editions.diff import as_text, diff
from relcore.editions.edition import Edition
from relcore.errors import InputError
from relcore.parameter_file.read import read_assessment
from tests.editions.fleet import (
    PARTS,
    USAGE,
    compute,
    edit_json,
    issue,
    rewrite_manifest,
    write_fleet,
)

CAUSES = ["new_data", "restated_data", "prices", "assumptions", "parts_list", "software"]
RESTATED = USAGE.replace("Radar,2026-Q3,1200,4", "Radar,2026-Q3,1200,14")


@pytest.fixture(scope="module")
def third(tmp_path_factory):
    work = tmp_path_factory.mktemp("third")
    return issue(write_fleet(work, period="2026-Q3"), work / "out", compute)


def later(tmp_path, **settings):
    return issue(
        write_fleet(tmp_path, **{"period": "2026-Q3", **settings}), tmp_path / "out", compute
    )


def stored_cost(edition):
    return json.loads((edition / "results/components/summary.json").read_text())["cost_per_hour"]


def without(table, word):
    return "".join(line for line in table.splitlines(keepends=True) if word not in line)


@pytest.mark.parametrize(
    ("cause", "change"),
    [
        ("new_data", {"period": "2026-Q4"}),
        ("restated_data", {"usage": RESTATED}),
        ("prices", {"parts": PARTS.replace("9000", "9900")}),
        ("assumptions", {"components": {"prior": {"spread": 0.5}}}),
        ("parts_list", {"parts": without(PARTS, "Pump"), "usage": without(USAGE, "Pump")}),
    ],
)
def test_one_change_is_put_down_to_its_own_cause(third, tmp_path, cause, change):
    new = later(tmp_path, **change)
    cost = diff(third, new).as_json()["cost_per_hour"]
    assert (cost["old"], cost["new"]) == (stored_cost(third), stored_cost(new))
    expected = dict.fromkeys(CAUSES, 0.0) | {cause: cost["new"] - cost["old"]}
    assert abs(expected[cause]) > 0.1
    assert cost["causes"] == pytest.approx(expected, abs=1e-9)


def test_a_stored_result_that_is_now_computed_differently_is_software(third, tmp_path):
    old = shutil.copytree(third, tmp_path / "old")
    summary = old / "results/components/summary.json"
    edit_json(summary, lambda s: s.update(cost_per_hour=s["cost_per_hour"] - 2))
    assert "fails verification (changed: results" in diff(old, third).warnings[0]
    versions = json.loads((old / "manifest.json").read_text())["versions"] | {"numpy": "1.0"}
    rewrite_manifest(old, software="older", versions=versions)
    found = diff(old, third).as_json()
    assert found["cost_per_hour"]["causes"] == pytest.approx(
        dict.fromkeys(CAUSES, 0) | {"software": 2}
    )
    assert found["software"].startswith("numpy 1.0, now ")
    assert found["warnings"] == []


def test_many_changes_add_up_and_the_chapter_and_the_command_agree(third, tmp_path):
    new = later(
        tmp_path,
        period="2026-Q4",
        previous=third,
        usage=RESTATED + "Fan,2026-Q4,900,1\n",
        parts=PARTS.replace("9000", "9900") + "Fan,800,50\n",
        components={"prior": {"spread": 0.5}},
    )
    comparison = diff(third, new)
    found = json.loads(json.dumps(comparison.as_json(), allow_nan=False))
    causes = found["cost_per_hour"]["causes"]
    assert sum(causes.values()) == pytest.approx(stored_cost(new) - stored_cost(third), abs=1e-9)
    assert all(causes[cause] for cause in CAUSES[:5])
    previous = Edition(new).previous
    assert compare(previous, Edition(new)).as_json() == found
    assert compare(previous, Edition(new), stored=new / "changes").as_json() == found
    assert found["settings"] == [{"key": "components.prior.spread", "old": 1.5, "new": 0.5}]
    text = " ".join(as_text(comparison).split())
    assert "1.5 (default) 0.5" in text
    assert "part Radar, period 2026-Q3 failures restated 4 14" in text
    assert "5 rows new and 2 rows restated" in text


def test_an_edition_against_itself_says_that_nothing_changed(third):
    comparison = diff(third, third)
    assert not any(comparison.as_json()["cost_per_hour"]["causes"].values())
    for words in ("No headline figure has moved", "No setting changed", "No row of data changed"):
        assert words in as_text(comparison)


def test_another_currency_is_not_a_change_in_cost(third, tmp_path):
    comparison = diff(third, later(tmp_path, money={"currency": "EUR"}))
    assert any("cannot be compared" in warning for warning in comparison.warnings)
    assert findings.moves_table(comparison).frame["Change"][0] == "not comparable"
    assert "cost_per_hour" not in comparison.as_json()


def test_old_tables_that_are_now_refused_leave_the_headlines_and_a_warning(third, tmp_path):
    old = shutil.copytree(third, tmp_path / "old")
    (old / "inputs/components/usage.csv").write_text(USAGE.replace("1000,3", "1000,many"))
    rewrite_manifest(old)
    comparison = diff(old, third)
    (warning,) = comparison.warnings
    assert "only the headlines are compared" in warning
    assert comparison.as_json()["headlines"][0]["old"] == stored_cost(third)


def test_diff_refuses_a_link_and_a_folder_that_is_no_edition(third, tmp_path):
    copy = shutil.copytree(third, tmp_path / "copy")
    (copy / "results/more").symlink_to(third)
    with pytest.raises(InputError, match="It is a link"):
        diff(third, copy)
    with pytest.raises(InputError, match="not an edition"):
        diff(tmp_path, third)


def pair(tmp_path, old=None, **new):
    earlier = write_fleet(tmp_path / "old", **{"period": "2026-Q3", **(old or {})})
    return read_assessment(earlier), read_assessment(write_fleet(tmp_path / "new", **new))


def rows_changed(old, new):
    tables = (read_tables(side, "components") for side in (old, new))
    return table_changes(*tables, old, new)


def test_rows_are_later_added_restated_or_dropped(tmp_path):
    old = {"usage": without(USAGE, "Pump,2026-Q2")}
    parts, usage = rows_changed(*pair(tmp_path, old, usage=without(RESTATED, "Valve,2026-Q2")))
    assert not parts.changed
    assert (usage.rows_old, usage.later, usage.added, usage.dropped, usage.rows_new) == (
        5,
        3,
        1,
        1,
        8,
    )
    assert usage.new_periods == ["2026-Q4"]
    assert usage.rows == [
        RowChange("restated", "part Radar, period 2026-Q3", "failures", "4", "14"),
        RowChange("dropped", "part Valve, period 2026-Q2", "", "hours 1000, failures 0", ""),
        RowChange("added", "part Pump, period 2026-Q2", "", "", "hours 1000, failures 3"),
    ]


def test_a_new_order_layout_or_spelling_is_no_change(tmp_path):
    rows = [line.split(",") for line in USAGE.replace("-Q", "Q").replace("1200", "1200.0").split()]
    usage = "".join(";".join([*row[::-1], "x"]) + "\n" for row in [rows[0], *rows[:0:-1]])
    changes = rows_changed(*pair(tmp_path, period="2026-Q3", usage=usage))
    assert [change.changed for change in changes] == [False, False]


def test_repeated_rows_are_counted_one_for_one(tmp_path):
    logs = {"old": ["2026-08-01"] * 2, "new": ["2026-08-01"] * 3 + ["2026-11-01"]}
    for side, days in logs.items():
        (tmp_path / side).mkdir()
        (tmp_path / side / "flying.csv").write_text("period,hours\n2026-Q3,100\n2026-Q4,100\n")
        (tmp_path / side / "log.csv").write_text(
            "part,date\n" + "".join(f"Pump,{d}\n" for d in days)
        )
    log = {"components": {"usage": None, "flying": "flying.csv", "removals": "log.csv"}}
    removals = {change.key: change for change in rows_changed(*pair(tmp_path, log, **log))}[
        "components.removals"
    ]
    assert (removals.later, removals.added, removals.restated, removals.dropped) == (1, 1, 0, 0)


def test_vanished_periods_are_a_serious_caution(tmp_path):
    (caution,) = comparison_cautions(*pair(tmp_path, usage=without(USAGE, "2026-Q2")))
    assert caution.serious
    assert "The period 2026-Q2, which components.usage had in 2026-Q3, has vanished" in caution.text
    assert comparison_cautions(*pair(tmp_path)) == []


def test_months_that_became_a_quarter_have_not_vanished(tmp_path):
    months = {"usage": USAGE.replace("2026-Q2", "2026-05").replace("2026-Q3", "2026-08")}
    assert comparison_cautions(*pair(tmp_path, months)) == []


@pytest.mark.parametrize(
    ("new", "words"),
    [
        ({"program": "Other"}, "is of 'Fleet', and this one is of 'Other'"),
        ({"period": "2026-Q2"}, "later than this one"),
        ({"interval": 0.9}, "were 80% intervals and are now 90% intervals"),
    ],
)
def test_an_unlike_previous_edition_is_pointed_out(tmp_path, new, words):
    assert any(words in caution.text for caution in comparison_cautions(*pair(tmp_path, **new)))


def test_settings_are_compared_by_value_and_without_the_defaults_that_a_section_brings(tmp_path):
    components = {
        "usage": ["usage.csv", "q4/more.csv"],
        "prior": {"spread": 1.5},
        "spares": {"budget": 10, "fleet_size": 2, "hours_per_day": 5},
    }
    changes = setting_changes(*pair(tmp_path, {"seed": 2}, components=components))
    assert {c.key: (c.old and c.old.value, c.new.value) for c in changes} == {
        "seed": (2, 1),
        "components.usage": ("usage.csv", ["usage.csv", "more.csv"]),
        "components.spares.budget": (None, 10),
        "components.spares.fleet_size": (None, 2),
        "components.spares.hours_per_day": (None, 5),
    }
    assert _both_values(changes[1]) == ["usage.csv", "the same, and more.csv"]


def test_a_part_whose_name_changes_case_is_the_same_part(third, tmp_path):
    comparison = diff(
        third, later(tmp_path, parts=PARTS.replace("Radar,250,9000", "RADAR,250,9900"))
    )
    cost = comparison.as_json()["cost_per_hour"]
    expected = dict.fromkeys(CAUSES, 0.0) | {"prices": cost["new"] - cost["old"]}
    assert cost["causes"] == pytest.approx(expected, abs=1e-9)
    assert "1 row restated" in " ".join(as_text(comparison).split())


def test_a_shorter_mission_is_not_an_improvement(tmp_path):
    (tmp_path / "blocks.csv").write_text("block,rate,error_factor\nA,1e-3,3\n")
    section = {"blocks": "blocks.csv", "logic": "A", "requirement": {"reliability": 0.95}}
    old, new = (
        later(tmp_path, uncertainty=section | {"mission_hours": hours, "samples": 256})
        for hours in (100, 10)
    )
    comparison = diff(old, new)
    table = findings.moves_table(comparison).frame
    assert list(table["Change"]) == ["unchanged", *["not comparable"] * 3]
    assert table["Figure"][1].endswith("in a mission of 10 h (was: in a mission of 100 h)")
    assert "is now met, but it is not the same requirement" in findings.finding(comparison)


@pytest.mark.parametrize(("period", "changed"), [("2026-Q4", 0), ("2026-Q3", 2)])
def test_fitted_units_age_between_periods_but_not_between_revisions(tmp_path, period, changed):
    sides = []
    for name, date, more in (("old", "2026-Q3", 0), ("new", period, 250)):
        wear = {"lives": "lives.csv", "installed": "fitted.csv"}
        path = write_fleet(tmp_path / name, period=date, wear=wear)
        (path.parent / "lives.csv").write_text("part,age,failed\nPump,500,1\n")
        (path.parent / "fitted.csv").write_text(f"part,age\nPump,{10 + more}\nPump,{20 + more}\n")
        sides.append(read_assessment(path))
    fitted, _ = table_changes(*(read_tables(side, "wear") for side in sides), *sides)
    assert (fitted.key, fitted.added, fitted.dropped) == ("wear.installed", changed, changed)
