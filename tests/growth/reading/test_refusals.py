import subprocess
import sys

import pytest

from tests.growth.cases import PUMP, assess, refusal, warnings, write

CONCERNS, EFFICACY = PUMP["concerns"], PUMP["efficacy"]
LINKED = "activity,cost,needs\nShaker,1,Rig\nAnalysis,1,\nRig,1,"
DATED = "activity,concern,date,fixed_date\n"
RAISED = (
    "concern,class,probability,raised\nSeal,Wear,0.5,2026-06-01\nLug,Wear,0.1,\nBearing,Wear,0,\n"
)
COUNTS = "class,faults,probability,mean,fix_effectiveness\n"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"concerns": CONCERNS + "seal,Wear,0.1,1\n"}, "concerns.csv, row 5|judgements"),
        ({"concerns": CONCERNS + "Cap,Waer,0.1,1\n"}, "row 5, column 'class'|Did you mean 'Wear'"),
        ({"concerns": CONCERNS + "Cap,Wear,,1\n"}, "row 5|has no probability"),
        ({"concerns": CONCERNS + "Cap,Wear,1.2,1\n"}, "row 5, column 'probability'"),
        (
            {"concerns": RAISED.replace("2026-06-01", "").replace(",\n", ",2030-01-01\n")},
            "No concern was raised",
        ),
        ({"classes": None}, "growth.concerns|`classes` or `heritage`"),
        ({"classes": "class,scale\nWear,\nFatigue,5\n"}, "row 2|neither a scale nor heritage"),
        ({"classes": "class,scale\nWear,0\nFatigue,5\n"}, "row 2, column 'scale'"),
        (
            {"classes": "class,scale\nWear,5\n", "heritage": "class,hours,failed\nFatigue,9,no\n"},
            "no failure",
        ),
        ({"heritage": "class,hours,failed\nWear,9,\nWear,5,yes\n"}, "row 2, column 'failed'"),
        ({"efficacy": None}, "growth.activities|needs `efficacy`"),
        ({"efficacy": EFFICACY + "Seal,Rigg,0.5\n"}, "row 7|Did you mean 'Rig'"),
        ({"efficacy": EFFICACY + "Sael,Rig,0.5\n"}, "row 7|concerns table"),
        ({"efficacy": EFFICACY + "seal,RIG,0.5\n"}, "row 7|already"),
        ({"efficacy": "concern,activity\nSeal,Rig\n"}, "efficacy.csv|probability"),
        ({"efficacy": "concern,Rig,Shakr\nSeal,0.5,0.2\n"}, "'Shakr'|Did you mean 'Shaker'"),
        ({"efficacy": "concern,Rig\nSeal,high\n"}, "row 2, column 'Rig'"),
        ({"activities": LINKED + "Shaker\n"}, "row 2|row 4|in turn needs it"),
        ({"activities": LINKED + "Rig\n"}, "row 4|names itself"),
        ({"activities": LINKED + "Analysis;Oven\n"}, "row 4, column 'needs'|'Oven'"),
        ({"activities": "activity,cost\nRig,\nShaker,1\nAnalysis,1\n"}, "row 2|has no cost"),
        ({"activities": LINKED + "\n", "deadline_days": 9}, "duration_days|deadline"),
        ({"outcomes": "activity\nOven\n"}, "outcomes.csv, row 2|activities table"),
        ({"outcomes": "activity,concern\nRig,Cap\n"}, "outcomes.csv, row 2|concerns table"),
        ({"outcomes": "activity,concern\nRig,Seal\nRig,Seal\n"}, "row 3|twice"),
        ({"outcomes": DATED + "Rig,Seal,2026-05-01,2026-04-01\n"}, "row 2|before the fault"),
        ({"outcomes": DATED + "Rig,,2026-05-01,2026-06-01\n"}, "row 2|no concern"),
        (
            {"concerns": RAISED, "outcomes": DATED + "Rig,Seal,2026-05-01,\n"},
            "before it was raised",
        ),
        ({"judgements": "concern,probability\nSeal,0.2\n"}, "row 2|already gives"),
        (
            {"judgements": "concern,probability,date\nSeal,0.2,2026-01-01\nSeal,0.3,2026-01-01\n"},
            "row 3|twice",
        ),
        (
            {"concerns": RAISED, "judgements": "concern,probability,date\nSeal,0.2,2026-01-01\n"},
            "before it was raised",
        ),
        (
            {
                "judgements": "concern,probability,expert,date\nSeal,0.2,Test,2026-01-01\n",
                "expert_weights": {"Tests": 2},
            },
            "Did you mean 'Test'",
        ),
        ({"fault_counts": COUNTS + "Wear,1,0.5,,\n"}, "add up to 0.5"),
        ({"fault_counts": COUNTS + "Wear,1,1,2,\n"}, "either `mean` alone"),
        ({"fault_counts": COUNTS + "Wear,1,0.4,,\nWear,1,0.6,,\n"}, "twice"),
        ({"fault_counts": COUNTS + "Wear,0,0.5,,1\nWear,1,0.5,,0.5\n"}, "more than one fix"),
        (
            {"concerns": CONCERNS + "wear,Wear,0.1,1\n", "fault_counts": "class,mean\nWear,2\n"},
            "also called",
        ),
        ({"service_life": None, "requirement": {"reliability": 0.9}}, "growth.service_life"),
        ({"service_life": 500}, "beyond the service life"),
        ({"requirement": {"hours": 10, "reliability": 90}}, "growth.requirement.reliability"),
        ({"deadline": "2027-05-01", "deadline_days": 9}, "Keep one"),
        ({"target_mtbf": 100}, "needs `test_failures`"),
        ({"concerns": None}, "nothing to assess"),
        ({"test_failures": "hours,failures\n5,1\n5,2\n9,\n"}, "row 3|row 4"),
        ({"test_failures": "hours\n5\n50\n", "projection_hours": 20}, "already run"),
    ],
)
def test_bad_input_is_refused_with_its_place(tmp_path, changes, words):
    message = refusal(tmp_path, **changes)
    assert [word for word in words.split("|") if word not in message] == [], message


def test_a_deadline_needs_a_date_to_count_from(tmp_path):
    assert "deadline_days" in refusal(tmp_path, top={"period": "7"}, deadline="2027-05-01")


def test_every_problem_comes_at_once_and_none_is_an_echo(tmp_path):
    message = refusal(
        tmp_path,
        concerns=CONCERNS.replace("0.5,0.8", "often,0.8"),
        activities=LINKED.replace("Rig,1", "Rig,dear") + "\n",
        outcomes="activity\nOven\n",
        test_failures="hours\n-1\n5\n",
    )
    assert len(message.splitlines()) == 4, message


def test_a_matrix_reads_as_its_rows_do(tmp_path):
    matrix = "Concern,RIG,Shaker,Analysis\nSeal,90%,,20%\nbearing,70%,0,\nLug,,80%,50%\n"
    as_matrix = assess(tmp_path, efficacy=matrix)
    assert as_matrix.summary == assess(tmp_path).summary
    assert [record.key for record in as_matrix.inputs].count("growth.efficacy") == 1


def test_outcomes_need_no_activities_table(tmp_path):
    result = assess(tmp_path, activities=None, outcomes="activity\nshaker\n")
    assert result.summary["reliability_current"] > result.summary["reliability_early"]
    assert "no activities are listed" in result.finding


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"outcomes": "activity,concern\nShaker,Seal\n"}, "no efficacy for it"),
        ({"outcomes": "activity,remark\nRig,Seal\n"}, "taken to have found nothing"),
        ({"classes": None, "heritage": "class,hours\nWear,5\nFatigue,9\n"}, "taken as a failure"),
        ({"outcomes": "activity,date\nRig,\nShaker,2026-01-01\n"}, "taken as the latest"),
        ({"outcomes": "activity,date\nRig,2026-02-01\nRig,2026-01-01\n"}, "counts once"),
        ({"activities": PUMP["activities"] + "Oven,5,5\n"}, "gives Oven nothing to expose"),
        ({"fault_counts": COUNTS + "Wear,0,0.33,,\nWear,1,0.66,,\n"}, "scaled to 1"),
    ],
)
def test_doubtful_input_gets_a_warning(tmp_path, changes, words):
    assert words in warnings(assess(tmp_path, **changes))


def test_checking_loads_no_scipy(tmp_path):
    code = (
        "import sys; from relcore import read_assessment;"
        "from relcore.parameter_file.check import check;"
        "check(read_assessment(sys.argv[1])); sys.exit('scipy' in sys.modules)"
    )
    path = write(tmp_path, PUMP | {"outcomes": "activity\nRig\n"})
    assert subprocess.run([sys.executable, "-c", code, path], check=False).returncode == 0
