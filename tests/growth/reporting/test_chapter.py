"""The template, run on results that point every way."""

import json
import re
from pathlib import Path

import pytest

from relcore.display import outputs
from tests.growth.cases import PUMP, write
from tests.growth.test_review import DELAYED, PLAN

TEMPLATE = Path(__file__).parents[3] / "templates/growth.py"
AWKWARD = ["<script>alert(1)</script>", "$40 to $5_^", "_spare"]
ONE = {
    "concerns": "concern,class,probability\nSeal,Wear,0\n",
    "classes": "class,scale\nWear,100\n",
    "service_life": 1,
    "samples": 256,
}
CASES = {
    "no risk": (ONE, "No listed concern carries any risk"),
    "test only": ({"test_failures": "hours,failures\n10,0\n20,9\n40,3\n"}, "MTBF on test"),
    "empty test": ({"test_failures": "hours\n"}, "cannot yet give a curve"),
    "clean test": (
        {"test_failures": "hours\n", "test_end": 1500, "planning_curve": PLAN, "confidence": 0.8},
        "at least 932 hours",
    ),
    "plan only": ({"planning_curve": PLAN}, "86% of that growth potential"),
    "plan out of reach": ({"planning_curve": PLAN | {"goal_mtbf": 200}}, "no curve to draw"),
    "curve on a plan": (DELAYED | {"planning_curve": PLAN}, "is behind its plan"),
    "review": (
        DELAYED | {"delayed_fixes": True, "demonstration": {"mtbf": 10, "design_mtbf": 15}},
        "should give an MTBF of 15.1 hours",
    ),
    "perfect fixes": (
        {
            "test_failures": "hours,mode,mode_class,fix_effectiveness\n"
            + "".join(f"{k + 1},{x},BD,1\n" for k, x in enumerate(AWKWARD))
            + "50,Lug,BC,\n",
            "test_end": 900,
            "delayed_fixes": True,
            "planning_curve": PLAN | {"phases": dict.fromkeys(AWKWARD, 1000)},
        },
        "The 3 pending fixes",
    ),
    "trials": (
        {
            "test_trials": "trials,failures\n14,5\n19,3\n15,4\n20,4\n",
            "target_reliability": 0.9,
            "demonstration": {"reliability": 0.9},
        },
        "takes 22 trials with no failure",
    ),
    "clean trials": ({"test_trials": "trials,failures\n22,0\n"}, "at least 90.1%"),
    "both halves": (
        PUMP | {"test_failures": "hours\n", "test_end": 9000, "test_updates_concerns": True},
        "the two are not independent",
    ),
    "counts only": (
        PUMP
        | {
            "concerns": None,
            "fault_counts": "class,mean\nWear,3\n",
            "efficacy": "concern,Rig\nWear,0\n",
            "outcomes": "activity,concern\nRig,Wear\n",
            "requirement": {"time_to_first_failure": 9000},
        },
        "No plan meets the requirement",
    ),
    "all run": (
        PUMP | {"outcomes": "activity\nRig\nShaker\nAnalysis\n", "budget": 0},
        "meets the requirement of 88%",
    ),
    "awkward names": (
        {
            "concerns": "concern,class\n" + "".join(f"{x},{x}\n" for x in AWKWARD),
            "judgements": "concern,expert,probability\n"
            + "".join(f"{x},{y},0.{k + 2}\n" for x in AWKWARD for k, y in enumerate(AWKWARD)),
            "heritage": "class,hours\n" + "".join(f"{x},{h}\n" for x in AWKWARD for h in (90, 900)),
            "activities": "activity,cost\n" + "".join(f"{x},5\n" for x in AWKWARD),
            "efficacy": "concern,activity,probability\n" + "".join(f"{x},{x},1\n" for x in AWKWARD),
            "outcomes": "activity,concern,date,fixed_date\n{0},{0},2026-05-01,\n".format(*AWKWARD),
            "requirement": {"hours": 100, "reliability": 0.95},
            "samples": 256,
        },
        "The cheapest plan costs $10",
    ),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("case", CASES)
def test_the_chapter_reads_true(tmp_path, monkeypatch, case):
    section, sentence = CASES[case]
    shown = []
    monkeypatch.setattr(outputs, "_publish", shown.append)
    monkeypatch.chdir(tmp_path)
    path = json.dumps(str(write(tmp_path, section)))
    source = TEMPLATE.read_text(encoding="utf-8").replace('"../inputs/assessment.yml"', path)
    names = {}
    exec(source, names)

    text = " ".join(output["text/plain"] for output in shown)
    pages = " ".join(
        output.get("text/html", "") + output.get("image/svg+xml", "") for output in shown
    )
    assert sentence in text
    assert "<script" not in pages
    assert not re.search(r"\b(nan|None|inf|NaT)\b", text + re.sub(r"<[^>]*>", " ", pages))
    for headline in names["result"].headlines:
        assert f'{headline.equation}"' in pages
        assert headline.table in names["result"].tables
    assert "It agrees with the report" in text or names["result"].headlines[0].value is None
    assert all(len(decision.split()) < 30 for decision in names["result"].decisions)
