"""A growth test, its plan and its demonstration, from the parameter file to the verdicts."""

import math

import numpy as np
import pytest
from scipy import stats

from relcore import read_assessment
from relcore.editions.corrections import Rerun, corrections_since
from relcore.growth.offer import Offer
from tests.growth.cases import PUMP, assess, by, refusal, warnings, write
from tests.growth.maths.test_review import handbook

PLAN = {
    "initial_mtbf": 25,
    "goal_mtbf": 90,
    "management_strategy": 0.95,
    "fix_effectiveness": 0.8,
    "phases": {"DT1": 1000, "DT2": 9000},
}
DELAYED = {"test_failures": handbook().to_csv(index=False), "test_end": 400, "target_mtbf": 14}


def steady(start, end, failures, lead=""):
    return "".join(f"{lead}{at:.2f}\n" for at in np.linspace(start, end, failures + 2)[1:-1])


def verdicts(result):
    return {headline.key: headline.verdict for headline in result.headlines}


def test_prototypes_run_on_their_own_clocks(tmp_path):
    own = {"P1": [12, 45, 130, 290, 520, 810], "P2": [20, 75, 160, 400, 700]}
    own["P3"] = [8, 60, 210, 480, 930]
    rows = "".join(f"{unit},{at}\n" for unit, hours in own.items() for at in hours)
    test = {"test_failures": f"prototype,hours\n{rows}", "test_end": 3000, "target_mtbf": 500}
    assert "`test_units`" in warnings(assess(tmp_path, test))
    result = assess(tmp_path, test, test_units="unit,hours\nP1,1000\nP2,1000\nP3,1000\n")
    assert result.summary["demonstrated_mtbf"] == pytest.approx(366.6, abs=0.05)
    assert verdicts(result) == {"tracking_mtbf": "not met"}
    short = "unit,hours\nP1,800\nP2,1000\nP3,1200\n"
    assert "has run for only 800 hours" in refusal(tmp_path, test, test_units=short)


def test_the_latest_phase_governs(tmp_path):
    rows = (
        steady(0, 1000, 25, "DT1,") + steady(1000, 2000, 14, "DT2,") + steady(2000, 3000, 6, "DT3,")
    )
    test = {"test_failures": f"phase,hours\n{rows}", "test_end": 3000, "target_mtbf": 140}
    assert "`test_phases`" in warnings(assess(tmp_path, test))
    result = assess(tmp_path, test, test_phases={"DT1": 1000, "DT2": 2000, "DT3": 3000})
    expected = {"DT1": 40, "DT2": 1000 / 14, "DT3": 1000 / 6}
    assert by(result, "phases", "phase", "mtbf") == pytest.approx(expected)
    assert verdicts(result) == {"tracking_mtbf": "met"} and not result.decisions
    assert "cumulative" in refusal(tmp_path, test, test_phases=dict.fromkeys(expected, 1000))


@pytest.mark.parametrize(("target", "verdict"), [(400, "met"), (700, "not demonstrated")])
def test_a_clean_test_is_judged_by_its_bound(tmp_path, target, verdict):
    result = assess(tmp_path, {"test_failures": "hours\n", "test_end": 1500, "target_mtbf": target})
    assert result.summary["mtbf_lower_bound"] == pytest.approx(1500 / math.log(10))
    assert verdicts(result) == {"tracking_mtbf": verdict}
    assert not any(warning.serious for warning in result.warnings)


def test_three_failures_demonstrate_little(tmp_path):
    test = {"test_failures": "hours\n5\n40\n300\n", "test_end": 500, "target_mtbf": 400}
    assert "it is only 141 hours. Set `confidence`" in warnings(assess(tmp_path, test))
    result = assess(tmp_path, test, confidence=0.9)
    assert result.summary["mtbf_lower_bound"] == pytest.approx(141, abs=0.5)
    assert verdicts(result) == {"tracking_mtbf": "not demonstrated"}


def test_delayed_fixes_are_projected_and_offered(tmp_path):
    assert "`delayed_fixes: true`" in warnings(assess(tmp_path, DELAYED))
    result = assess(tmp_path, DELAYED, delayed_fixes=True)
    found = [
        result.summary[f"{key}_mtbf"] for key in ("demonstrated", "projected", "growth_potential")
    ]
    assert found == pytest.approx([9.52381, 15.12738, 22.44669], abs=1e-5)
    assert verdicts(result) == {"tracking_mtbf": "not met", "projected_mtbf": "met"}
    assert "BD10" in result.decisions[0]
    offer = Offer(read_assessment(write(tmp_path, DELAYED | {"delayed_fixes": True})))
    now, ahead = (offer.link(name, hours=None, years=0) for name in offer.link_names())
    assert now.mean == pytest.approx(42.5 / 400, rel=1e-3) and ahead.mean < now.mean


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("5,Seal,BD,\n", "no fix effectiveness"),
        ("5,,BD,0.7\n", "has no mode"),
        ("5,Seal,BD,0.7\n9,Seal,A,\n", "says otherwise of mode"),
        ("5,Seal,,\n", "has no class"),
    ],
)
def test_modes_must_be_whole(tmp_path, rows, message):
    table = f"hours,mode,mode_class,fix_effectiveness\n{rows}"
    assert message in refusal(tmp_path, {"test_failures": table, "delayed_fixes": True})


@pytest.mark.parametrize(
    ("failures", "verdict"), [(15, "met"), (22, "not demonstrated"), (40, "not met")]
)
def test_a_phase_is_held_to_its_step(tmp_path, failures, verdict):
    test = "hours\n" + steady(0, 1000, 40) + steady(1000, 2000, failures)
    phases = {"test_phases": {"DT1": 1000, "DT2": 10000}, "test_end": 2000}
    result = assess(tmp_path, {"test_failures": test, "planning_curve": PLAN, **phases})
    assert result.summary["planned_mtbf"] == pytest.approx(49.899, abs=5e-4)
    assert verdicts(result)["mtbf_against_plan"] == verdict


def test_a_plan_is_enough_by_itself(tmp_path):
    curve = by(assess(tmp_path, {"planning_curve": PLAN}), "planning_curve", "hours", "mtbf")
    assert [curve[at] for at in (0, 1000, 10000)] == pytest.approx([25, 49.899, 90], abs=5e-4)
    result = assess(tmp_path, {"planning_curve": PLAN | {"goal_mtbf": 120}})
    assert "out of reach" in result.finding and "104" in result.finding
    assert verdicts(result) == {"planned_potential_mtbf": "not met"}


def test_the_chance_of_passing_allows_for_doubt(tmp_path):
    asked = {"mtbf": 1000, "design_mtbf": 2000, "confidence": 0.9, "acceptance": 0.8}
    test = {"test_failures": "hours\n" + steady(0, 9000, 5), "test_phases": {"DT": 9000}}
    found = assess(tmp_path, test, demonstration=asked, test_end=9000).summary
    assert found["demonstration_hours"] == pytest.approx(14205.99, abs=5e-3)
    expected = stats.nbinom.cdf(9, 5.5, 9000 / (9000 + 14205.99))
    assert found["demonstration_pass_chance"] == pytest.approx(expected, abs=1e-4)


def test_trials_and_their_demonstration(tmp_path):
    section = {
        "test_trials": "trials,failures\n14,5\n19,3\n15,4\n20,4\n",
        "demonstration": {"reliability": 0.9, "design_reliability": 0.97, "confidence": 0.9},
    }
    result = assess(tmp_path, section)
    assert result.summary["trials_reliability"] == pytest.approx(0.80956, abs=1e-5)
    assert [result.summary[f"demonstration_{key}"] for key in ("trials", "failures")] == [65, 3]
    assert result.decisions[0].startswith("Hold back the demonstration")
    assert "5 failures in 4 trials" in refusal(tmp_path, {"test_trials": "trials,failures\n4,5\n"})


def test_the_concerns_are_set_against_the_test(tmp_path):
    test = {"test_failures": "hours\n" + steady(0, 3000, 10), "test_phases": {"DT": 3000}}
    result = assess(tmp_path, **test, test_end=3000)
    compared = by(result, "comparison", "basis", "reliability")
    assert compared["The growth test"] == pytest.approx(math.exp(-1000 / 300))
    assert "faults that nobody has listed" in warnings(result)


def test_test_hours_update_the_concerns_by_a_setting(tmp_path):
    test = {"test_failures": "hours,concern\n700,Bearing\n", "test_end": 1500}
    assert by(assess(tmp_path, **test), "concerns", "concern", "current")["Seal"] == 0.5
    result = assess(tmp_path, **test, test_updates_concerns=True)
    seal, lug = 1 - math.exp(-1500 / 2000), 1 - math.exp(-((1500 / 3000) ** 2))
    assert by(result, "concerns", "concern", "current") == pytest.approx(
        {
            "Seal": 0.5 * (1 - seal) / (1 - 0.5 * seal),
            "Lug": 0.4 * (1 - lug) / (1 - 0.4 * lug),
            "Bearing": 1,
        }
    )


def test_the_time_to_each_fault_within_a_class(tmp_path):
    times = assess(tmp_path).tables["class_failure_times"].frame
    wear = times[(times["stage"] == "current") & (times["class"] == "Wear")]
    seal, bearing = np.array([0.5, 0.3]) * (1 - math.exp(-5))
    expected = [1 - (1 - seal) * (1 - bearing), seal * bearing, 0]
    assert list(wear["chance_in_life"][:3]) == pytest.approx(expected)


def test_a_running_total_that_pauses(tmp_path):
    rows = "100,9\n200,14\n300,17\n400,19\n500,19\n600,21\n700,22\n800,23\n"
    test = {"test_failures": f"hours,failures\n{rows}"}
    assert "`running_totals: true`" in warnings(assess(tmp_path, test))
    assert assess(tmp_path, test, running_totals=True).fit.failures == 23
    (tmp_path / "log.csv").write_text(f"hours,Cumulative failures\n{rows}")
    named = {"file": "log.csv", "columns": {"failures": "Cumulative failures"}}
    result = assess(tmp_path, {"test_failures": named})
    assert result.fit.failures == 23
    (correction,) = corrections_since("0.1.0", "growth", Rerun(result.settings, result, result))
    assert "running total" in correction.wrong


def test_hours_between_failures_are_added_up_or_questioned(tmp_path):
    test = {"test_failures": "hours\n40\n70\n30\n190\n150\n"}
    assert "`hours_between: true`" in warnings(assess(tmp_path, test))
    assert list(assess(tmp_path, test, hours_between=True).test.hours) == [40, 110, 140, 330, 480]


@pytest.mark.parametrize(
    ("header", "failure", "end"),
    [("event", "Failure", "End"), ("Censored", "0", "1"), ("remarks", "Seal", "End of test")],
)
def test_a_row_that_ends_the_test_is_named(tmp_path, header, failure, end):
    rows = "".join(f"{at},{failure}\n" for at in (40, 110, 260, 450, 800, 1300))
    test = {"test_failures": f"hours,{header}\n{rows}2600,{end}\n"}
    text = warnings(assess(tmp_path, test))
    assert "row 8" in text and f"`exclude: {{{header}: ['{end}']}}`" in text
    mended = {"file": "test_failures.csv", "exclude": {header: [end]}}
    result = assess(tmp_path, {"test_failures": mended, "test_end": 2600})
    assert result.summary["tracking_mtbf"] == pytest.approx(958.1, abs=0.05)


@pytest.mark.parametrize(
    "table", ["concern,Rig\nSeal,often\n", "\n", "concern,activity,probability\nSeal,Rig,x\n"]
)
def test_an_unreadable_efficacy_table_gets_one_error(tmp_path, table):
    assert len(refusal(tmp_path, PUMP, efficacy=table).splitlines()) == 1


def test_concerns_and_activities_have_limits(tmp_path):
    concerns = "concern,class,probability\n" + "".join(f"C{k},Wear,0.1\n" for k in range(5001))
    activities = "activity,cost\n" + "".join(f"A{k},1\n" for k in range(501))
    text = refusal(tmp_path, concerns=concerns, activities=activities)
    assert "the limit is 5,000" in text and "the limit is 500." in text


def test_a_relapse_on_trial_is_not_hidden_by_the_curve(tmp_path):
    section = {
        "test_trials": "trials,failures\n14,5\n19,3\n15,0\n20,4\n",
        "target_reliability": 0.85,
    }
    assert "4 failures in 20 trials, is below the target" in warnings(assess(tmp_path, section))


def test_an_unread_column_of_states_in_the_heritage_is_named(tmp_path):
    heritage = "class,hours,Status\nWear,100,F\nWear,300,F\nWear,500,S\n"
    result = assess(tmp_path, classes="class,scale\nFatigue,3000\n", heritage=heritage)
    assert any(w.serious and "{failed: Status}" in w.text for w in result.warnings)


def test_what_a_fault_tree_is_offered(tmp_path):
    def offer(section):
        return Offer(read_assessment(write(tmp_path, section)))

    assert "Give the block its own rate" in offer({"planning_curve": PLAN}).link_fault("current")
    trials = offer({"test_trials": "trials,failures\n19,1\n"}).link("current", hours=None, years=0)
    assert (trials.kind, trials.mean) == ("probability", pytest.approx(1.5 / 20, rel=1e-3))
    both = offer(PUMP | {"test_failures": "hours\n" + steady(0, 3000, 30)})
    assert "The growth test implies" in both.link("current", hours=None, years=0).caution


@pytest.mark.parametrize(
    ("header", "words", "source", "named"),
    [
        ("class,hours,event", ("Failed", "Censored"), {}, None),
        ("class,hours,CNSR", (0, 1), {"values": {"failed": {0: "yes", 1: "no"}}}, "`values:"),
        ("note,hours,failed", (1, 0), {"constants": {"class": "Wear"}}, "`constants:"),
    ],
)
def test_heritage_as_it_comes(tmp_path, header, words, source, named):
    failed, working = [100, 220, 340, 410, 450], [480, 500, 520, 600, 900]
    rows = [f"Wear,{at},{words[at in working]}\n" for at in failed + working]
    (tmp_path / "lives.csv").write_text(f"{header}\n{''.join(rows)}")
    lives = {"file": "lives.csv", "columns": {"failed": header.split(",")[-1]}}
    section = PUMP | {"classes": "class,scale\nFatigue,3000\n"}
    if named:
        assert named in refusal(tmp_path, section, heritage=lives)
    result = assess(tmp_path, section, heritage=lives | source)
    shape, _, _ = stats.weibull_min.fit(stats.CensoredData(failed, right=working), floc=0)
    assert by(result, "classes", "class", "shape")["Wear"] == pytest.approx(shape, rel=1e-4)
