from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from relcore.report.chapters.requirements import requirements_of, requirements_sentence
from relcore.report.chapters.summary import change
from relcore.report.chapters.total_cost import cost_range
from relcore.results import Cost, Headline

COST = Headline("cost", "Cost", 44000, "money", "USD per hour", better="lower")


@pytest.mark.parametrize(
    ("met", "missed", "sentence"),
    [
        (0, 0, ""),
        (1, 0, "The one requirement, on “Cost”, is met."),
        (0, 1, "The one requirement, on “Cost”, is not met."),
        (2, 0, "Both requirements are met."),
        (3, 0, "All 3 requirements are met."),
        (0, 2, "Of the 2 requirements, none is met. Not met: “Cost” and “Cost”."),
        (2, 1, "Of the 3 requirements, 2 are met. Not met: “Cost”."),
    ],
)
def test_requirements_are_counted_grammatically(met, missed, sentence):
    verdicts = ["met"] * met + ["not met"] * missed + [None]
    assert (
        requirements_sentence(requirements_of(replace(COST, verdict=v) for v in verdicts))
        == sentence
    )


@pytest.mark.parametrize(
    ("before", "words"),
    [
        (40000, "Up 10% from $40,000: worse"),
        (55000, "Down 20% from $55,000: better"),
        (44000, "Unchanged"),
        (44001, "Little changed"),
        (None, "No comparable earlier figure"),
    ],
)
def test_a_change_reads_true_either_way(before, words):
    assert change(replace(COST, value=before), COST)["change"] == words


@pytest.mark.parametrize(("high", "trend"), [(43000, "worse"), (45000, "")])
def test_only_a_move_out_of_the_old_range_stands_out(high, trend):
    assert change(replace(COST, value=40000, low=38000, high=high), COST)["trend"] == trend


def test_a_different_measure_is_not_called_a_move():
    old = replace(COST, label="Cost of another fleet", value=40000)
    assert change(old, COST) == {"change": "Was $40,000 (Cost of another fleet)"}


def test_the_range_of_a_total_is_that_of_a_sum_of_independent_normals():
    levels = (np.arange(20000) + 0.5) / 20000

    def normal(mean, sd):
        return Cost.from_draws("", expected=mean, years=5, draws=stats.norm(mean, sd).ppf(levels))

    costs = [normal(100, 3), normal(50, 4), Cost("plan", 7, 5), normal(10, 12)]
    assert cost_range(costs, 0.8) == pytest.approx(stats.norm(167, 13).interval(0.8), abs=0.1)
    assert cost_range([Cost("plan", 7, 5)], 0.8) is None
