import numpy as np
import pytest

from tests.growth.cases import PUMP, assess, by, refusal, warnings

DATED = "activity,concern,date,fixed_date\n"


def current(result):
    return by(result, "concerns", "concern", "current")


def missed(p, q):
    return p * (1 - q) / (1 - p * q)


def test_finding_nothing_lowers_each_concern_that_the_activity_covers(tmp_path):
    result = assess(tmp_path, outcomes="activity\nAnalysis\nRig\n")
    wanted = {"Seal": missed(missed(0.5, 0.2), 0.9), "Bearing": missed(0.3, 0.7), "Lug": 0.25}
    assert current(result) == pytest.approx(wanted)
    assert list(result.tables["activities"].frame["activity"]) == ["Shaker"]


def test_without_fix_dates_a_fix_is_immediate_and_that_is_an_assumption(tmp_path):
    result = assess(tmp_path, outcomes="activity,concern\nAnalysis,\nRig,Seal\n")
    assert current(result) == pytest.approx({"Seal": 0.2, "Bearing": missed(0.3, 0.7), "Lug": 0.25})
    assert any("fixed at once" in a.text and not a.stated for a in result.assumptions)


@pytest.mark.parametrize(
    ("fixed", "now"), [("2026-12-31", 0.2), ("2027-01-01", 1), ("", 1)], ids=["in", "due", "none"]
)
def test_an_exposed_fault_is_certain_until_its_fix(tmp_path, fixed, now):
    outcomes = f"{DATED}Rig,Seal,2026-05-01,{fixed}\n"
    result = assess(tmp_path, outcomes=outcomes, requirement={"hours": 1000})
    assert current(result)["Seal"] == pytest.approx(now)
    assert by(result, "concerns", "concern", "forecast")["Seal"] == pytest.approx(0.2)
    assert ("not yet fixed" in warnings(result)) == (now == 1)


@pytest.mark.parametrize(("day", "now"), [("2026-05-15", 0.2), ("2026-07-01", missed(0.2, 0.2))])
def test_only_an_activity_after_a_fix_says_anything_of_it(tmp_path, day, now):
    outcomes = f"{DATED}Rig,Seal,2026-05-01,2026-06-01\nAnalysis,,{day},\n"
    assert current(assess(tmp_path, outcomes=outcomes))["Seal"] == pytest.approx(now)


def test_a_fault_seen_twice_is_one_fault_until_the_last_fix(tmp_path):
    outcomes = f"{DATED}Rig,Seal,2026-05-01,2026-08-01\nAnalysis,Seal,2026-06-01,2026-07-01\n"
    for as_of, now in (("2026-07-15", 1), ("2026-08-01", 0.2)):
        result = assess(tmp_path, top={"as_of": as_of}, outcomes=outcomes)
        assert current(result)["Seal"] == pytest.approx(now)


def test_a_long_activity_updates_the_other_concerns_once(tmp_path):
    result = assess(
        tmp_path,
        efficacy=PUMP["efficacy"] + "Lug,Rig,0.5\n",
        outcomes=f"{DATED}Rig,Seal,2026-02-01,2026-03-01\nRig,Bearing,2026-05-01,2026-06-01\n",
    )
    assert current(result) == pytest.approx({"Seal": 0.2, "Bearing": 0, "Lug": 0.25})


def test_a_later_outcome_is_left_out_and_its_activity_is_still_on_offer(tmp_path):
    result = assess(tmp_path, outcomes=f"{DATED}Rig,Seal,2027-01-05,\n")
    assert current(result)["Seal"] == 0.5
    assert "Rig" in set(result.tables["plan"].frame["activity"])
    assert [(left.key, left.rows) for left in result.rows_left_out] == [("growth.outcomes", 1)]


def test_a_new_judgement_replaces_the_outcomes_before_it(tmp_path):
    result = assess(
        tmp_path,
        judgements="concern,probability,date\nLug,0.6,2026-04-01\nLug,0.9,2027-04-01\n",
        outcomes=f"{DATED}Analysis,,2026-03-01,\nShaker,,2026-05-01,\n",
    )
    assert current(result)["Lug"] == pytest.approx(missed(0.6, 0.8))
    assert by(result, "concerns", "concern", "prior")["Lug"] == 0.4


def test_a_concern_raised_later_enters_the_history_then(tmp_path):
    concerns = (
        "concern,class,probability,raised\n"
        "Seal,Wear,0.5,\nLug,Wear,0.4,2026-04-01\nBearing,Wear,0.3,2027-02-01\n"
    )
    result = assess(tmp_path, concerns=concerns, outcomes=f"{DATED}Analysis,,2026-03-01,\n")
    seal, shown = missed(0.5, 0.2), -np.expm1(-0.5)
    assert current(result) == pytest.approx({"Seal": seal, "Lug": 0.4})
    history = result.tables["history"].frame
    wanted = [1 - 0.5 * shown, 1 - seal * shown, (1 - seal * shown) * (1 - 0.4 * shown)]
    assert list(history["reliability"]) == pytest.approx(wanted)
    assert list(history["events"][1:]) == ["Analysis found nothing.", "Raised ‘Lug’."]
    assert {left.key for left in result.rows_left_out} >= {"growth.concerns", "growth.efficacy"}


def test_each_review_in_the_history_is_what_a_report_of_that_date_gives(tmp_path):
    changes = {
        "judgements": "concern,probability,date\nBearing,0.6,2026-04-01\n",
        "outcomes": f"{DATED}Analysis,Lug,2026-03-01,2026-06-01\nRig,Seal,2026-05-01,2026-09-01\n",
    }
    history = assess(tmp_path, **changes).tables["history"].frame[1:]
    assert len(history) == 5
    for date, reliability in zip(history["date"], history["reliability"], strict=True):
        then = assess(tmp_path, top={"as_of": date}, **changes)
        assert then.summary["reliability_current"] == pytest.approx(reliability)


def test_experts_are_pooled_by_weight_and_shown_apart(tmp_path):
    result = assess(
        tmp_path,
        concerns="concern,class,probability\nSeal,Wear,\nBearing,Wear,0\nLug,Wear,0\n",
        judgements="concern,expert,probability\nSeal,Design,0.1\nSeal,Test,70%\n",
        expert_weights={"test": 2},
    )
    assert current(result)["Seal"] == pytest.approx(0.5)
    assert by(result, "disagreement", "concern", "spread") == pytest.approx({"Seal": 0.6})
    alone = {"Design": 1 + 0.1 * np.expm1(-0.5), "Test": 1 + 0.7 * np.expm1(-0.5)}
    assert by(result, "experts", "expert", "reliability_current") == pytest.approx(alone)
    assert any(w.serious and "whom one believes" in w.text for w in result.warnings)


def test_a_certain_fault_that_a_certain_test_missed_is_refused(tmp_path):
    message = refusal(
        tmp_path,
        concerns="concern,class,probability\nSeal,Wear,1\n",
        efficacy="concern,activity,probability\nSeal,Rig,1\n",
        outcomes="activity\nRig\n",
    )
    assert "outcomes.csv, row 2" in message and "yet it did not" in message


def test_more_faults_than_a_class_can_hold_are_refused(tmp_path):
    message = refusal(
        tmp_path,
        fault_counts="class,faults,probability\nWear,0,0.5\nWear,1,0.5\n",
        outcomes="activity,concern\nRig,Wear\nRig,Wear\n",
    )
    assert "More faults of class 'Wear'" in message


@pytest.mark.parametrize("word", ["None", "-", "N/A"])
def test_a_word_for_nothing_is_an_activity_that_found_nothing(tmp_path, word):
    result = assess(tmp_path, outcomes=f"activity,concern\nRig,{word}\nShaker,{word.lower()}\n")
    assert current(result)["Seal"] == pytest.approx(missed(0.5, 0.9))


def test_an_unknown_concern_is_not_to_be_excluded(tmp_path):
    said = refusal(tmp_path, outcomes="activity,concern\nRig,all clear\n")
    assert "empty the cell" in said and "exclude" not in said


def test_a_plain_date_column_is_not_when_a_concern_was_raised(tmp_path):
    concerns = "concern,class,probability,Date\nSeal,Wear,0.5,2027-03-01\n"
    efficacy = "concern,activity,probability\nSeal,Rig,0.9\n"
    assert current(assess(tmp_path, concerns=concerns, efficacy=efficacy)) == {"Seal": 0.5}


@pytest.mark.parametrize(("day", "doubted"), [("01-12", False), ("01-13", True), ("09-01", False)])
def test_experts_who_answer_on_different_days_are_doubted(tmp_path, day, doubted):
    rows = f"concern,expert,date,probability\nSeal,Al,2026-01-12,0.9\nSeal,Bo,2026-{day},0.1\n"
    assert ("not pooled" in warnings(assess(tmp_path, judgements=rows))) == doubted
