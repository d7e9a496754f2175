import math

import pytest

from relcore.uncertainty import update_lognormal
from tests.uncertainty.cases import refusal, rows, run, sigma, warnings_of

QUICK = {"logic": "A", "mission_hours": 10, "samples": 64}
FACTORS = "from,to,rate_factor,error_factor\nGF,AUF,4,\nGM,AUF,2,1\nAUF,NS,9,"
CONVERTED = {**QUICK, "environment": "AUF", "factors": FACTORS}


def test_the_ten_classes_and_a_programmes_own(tmp_path):
    expected = {
        "specific_same": 3, "specific_like": 4, "aerospace_same": 5, "aerospace_like": 6,
        "industry_same": 6, "industry_like": 7, "prediction_same": 8, "prediction_like": 9,
        "judgement_documented": 10, "judgement_undocumented": 15,
    }  # fmt: skip
    for own in ({}, {"industry_like": 12, "flight_test": 2}):
        names = list(expected | own)
        blocks = "block,rate,source\n" + "\n".join(f"{x},1e-5,{x}" for x in names)
        result = run(
            tmp_path, blocks=blocks, **QUICK | {"logic": {"series": names}}, source_classes=own
        )
        assert rows(result, "blocks")["error_factor"].to_dict() == expected | own


@pytest.mark.parametrize(("basis", "mean"), [("", 1), ("Median", math.exp(sigma(5) ** 2 / 2))])
@pytest.mark.parametrize(
    ("origin", "factor", "widening"), [("gf", 4, 2), ("GM", 2, 1), ("AUF", 1, 1)]
)
def test_conversion_multiplies_the_mean_and_adds_squared_logs(
    tmp_path, basis, mean, origin, factor, widening
):
    blocks = f"block,rate,basis,error_factor,environment\nA,1e-4,{basis},5,{origin}"
    result = run(tmp_path, blocks=blocks, **CONVERTED)
    spread, mean = math.exp(math.hypot(math.log(5), math.log(widening))), 1e-4 * mean * factor
    median = mean / math.exp(sigma(spread) ** 2 / 2)
    assert rows(result, "blocks").iloc[0, :3].tolist() == pytest.approx([median, mean, spread])
    by_default = [x.text for x in result.assumptions if not x.stated]
    assert any("own error factor of 2" in text for text in by_default) == (widening == 2)


def test_a_block_is_converted_and_then_updated(tmp_path):
    blocks = "block,rate,basis,error_factor,environment,hours,failures\nA,1e-4,median,5,GM,3000,40"
    result = run(tmp_path, blocks=blocks, **CONVERTED)
    expected = update_lognormal(median=2e-4, error_factor=5, failures=40, hours=3000)
    assert rows(result, "blocks")["mean"]["A"] == pytest.approx(expected.mean)
    assert "contradicts the source" in warnings_of(result)


def test_a_block_may_have_its_own_time_at_risk(tmp_path):
    result = run(tmp_path, blocks="block,rate,error_factor,mission_hours\nA,0.1,1,2", **QUICK)
    assert result.summary["point"] == pytest.approx(1 - math.exp(-0.2))


def test_an_export_with_its_own_headers_and_units(tmp_path):
    blocks = "Basic event;Failure rate (FPMH);Data source\r\na;12,5;Industry like\r\n"
    found = rows(run(tmp_path, blocks=blocks, **QUICK), "blocks").loc["A"]
    assert (found["mean"], found["error_factor"]) == pytest.approx((12.5e-6, 7))


@pytest.mark.parametrize(
    ("columns", "cells", "settings", "words"),
    [
        ("rate,probability,source", "1e-4,0.1,industry_like", {}, "both a rate and a probability"),
        ("rate,source", ",industry_like", {}, "row 2, column 'rate': 'A' has no rate"),
        ("rate", "1e-4", {}, "no source or error_factor"),
        ("rate,source", "1e-4,aerospace", {}, "aerospace_same"),
        ("rate,error_factor", "1e-4,0.5", {}, "column 'error_factor'"),
        ("rate,error_factor", "-1e-4,3", {}, "column 'rate'"),
        ("rate,error_factor", "1e-4,3", {"mission_hours": None}, "mission_hours"),
        ("rate,error_factor,failures", "1e-4,3,2", {}, "failures but no hours"),
        ("rate,error_factor,hours", "1e-4,3,200", {}, "Write 0 if it had none"),
        ("probability,error_factor,hours,failures", "0.1,3,20,1", {}, "Give its demands"),
        ("probability,error_factor,demands,failures", "0.1,3,2,3", {}, "more failures than"),
        ("rate,error_factor,environment", "1e-4,3,NS", CONVERTED, "from 'NS' to 'AUF'"),
        ("probability,error_factor,environment", "0.9,3,GF", CONVERTED, "above 1"),
        ("rate,error_factor", "1e-4,3", {"factors": FACTORS}, "Add uncertainty.environment"),
        ("rate,error_factor,group", "1e-4,3,pumps", {"correlations": {"pump": 1}}, "mean 'pumps'"),
        ("rate,error_factor", "1e-4,3", {"best_source": "best"}, "not a class"),
        ("rate,error_factor", "1e-4,3", {"requirement": 0.9}, "{reliability: 0.95}"),
        ("rate,error_factor", "1e-4,3", {"reruns": {"R": {"B": {"rate": 1}}}}, "not a block"),
        ("rate,error_factor", "1e-4,3", {"reruns": {"R": {"A": {"source": "x"}}}}, "not a class"),
        ("rate,error_factor", "1e-4,3", {"reruns": {"R": {}}}, "changes nothing"),
        ("rate,error_factor", "1e-4,3\nA,1e-4,3", {}, "already just such a row"),
        ("rate,error_factor", "1e-4,3", {"logic": None}, "either logic"),
    ],
)
def test_bad_input_is_refused(tmp_path, columns, cells, settings, words):
    assert words in refusal(tmp_path, blocks=f"block,{columns}\nA,{cells}", **QUICK | settings)


def test_data_from_two_environments_needs_the_missions(tmp_path):
    blocks = "block,rate,error_factor,environment\nA,1e-4,3,GF\nB,1e-4,3,AUF"
    case = QUICK | {"logic": {"series": ["A", "B"]}}
    assert "Add uncertainty.environment" in refusal(tmp_path, blocks=blocks, **case)


@pytest.mark.parametrize(
    ("columns", "cells", "words"),
    [
        ("rate,error_factor", "1e-4,3\nSpare,1e-4,3", "does not use 'Spare'"),
        ("rate,error_factor,source", "1e-4,3,industry_like", "differs from that of the source's"),
        ("rate,error_factor,hours,failures", "1e-4,1,100,0", "a point value cannot be updated"),
        ("rate,error_factor", "2500,3", "not an MTBF"),
        ("rate,error_factor,group", "1e-4,3,alone", "the group has no effect"),
        ("rate,error_factor,hours,demands,failures", "1e-4,3,9,9,0", "one is unused"),
        ("probability,error_factor,mission_hours", "1e-4,3,9", "only to a rate"),
        ("rate,error_factor", "1e-4,1", "shows no uncertainty"),
    ],
)
def test_doubtful_input_gets_a_warning(tmp_path, columns, cells, words):
    assert words in warnings_of(run(tmp_path, blocks=f"block,{columns}\nA,{cells}", **QUICK))


def test_the_order_of_rows_changes_nothing(tmp_path):
    lines = ["A,1e-4,5,g", "B,2e-4,9,g", "C,1e-6,3,"]
    case = QUICK | {
        "logic": {"series": ["C", {"parallel": ["A", "B"]}]},
        "correlations": {"g": 0.5},
    }
    first, second = (
        run(tmp_path, blocks="\n".join(["block,rate,error_factor,group", *x]), **case)
        for x in (lines, lines[::-1])
    )
    assert first.summary == second.summary
    assert all(table.frame.equals(second.tables[key].frame) for key, table in first.tables.items())


@pytest.mark.parametrize("header", ["Failure rate (x10^-6)", "Rate (x10-6/hr)", "Rate (x1E-6)"])
def test_a_power_of_ten_after_an_x_is_applied(tmp_path, header):
    result = run(tmp_path, blocks=f"block,{header},ef\nA,2,1\n", logic="A", mission_hours=1)
    assert result.summary["point"] == pytest.approx(2e-6, rel=1e-5)


def test_a_rate_per_mission_is_not_taken_as_per_hour(tmp_path):
    blocks = "block,Rate (per mission),ef\nA,0.01,1\n"
    assert "must be per hour" in refusal(tmp_path, blocks=blocks, logic="A", mission_hours=9)


def test_columns_that_look_as_if_they_count_are_pointed_out(tmp_path):
    blocks = "block,rate,ef,Qty,Mission time (h)\nA,0.01,1,4,2\n"
    said = warnings_of(run(tmp_path, blocks=blocks, logic="A", mission_hours=9))
    assert "A row is one unit" in said and "{mission_hours: Mission time (h)}" in said


@pytest.mark.parametrize("word", ["-", "N/A", "None"])
def test_a_word_for_nothing_is_no_group(tmp_path, word):
    blocks = f"block,probability,ef,group\nA,1e-4,5,{word}\nB,1e-4,5,{word}\n"
    result = run(tmp_path, blocks=blocks, logic={"parallel": ["A", "B"]}, samples=4096)
    assert result.summary["mean"] == pytest.approx(1e-8, rel=0.02)


def test_a_reruns_new_figure_says_what_it_keeps_of_the_old(tmp_path):
    said = warnings_of(
        run(
            tmp_path,
            blocks="block,rate,ef,basis,environment\nA,1e-5,3,median,GF\n",
            factors="from,to,rate_factor\nGF,AUF,3\n",
            logic="A",
            mission_hours=1,
            environment="AUF",
            samples=256,
            reruns={"Flown": {"A": {"rate": 15}}},
        )
    )
    assert all(x in said for x in ("as a median", "converted from 'GF'", "nearly every mission"))
