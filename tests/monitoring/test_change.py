import pytest

from benchmarks.monitoring_fleets import assessed
from relcore.monitoring.change import explain
from tests.monitoring.cases import MONTHS, actions, even_fleet

COUNTS = {"A": [10] * 35 + [60], "B": [10] * 32 + [60, 10, 10, 10], "C": 30}
FIX = ("C", "2026-01-01", "done", 0.5, 1)


def editions(old_actions=(), new_actions=(), old_counts=COUNTS):
    before = {part: c[:-1] if isinstance(c, list) else c for part, c in old_counts.items()}
    old = even_fleet(before, MONTHS[:-1]) | {"actions": actions(*old_actions)}
    new = even_fleet(COUNTS) | {"actions": actions(*new_actions)}
    return explain(None, None, assessed(old, period="2026-11"), assessed(new))


def test_the_finding_names_the_alerts_that_came_and_went():
    why = editions()
    assert why.finding.startswith("Newly on alert: A. No longer on alert: B.")
    assert not why.warnings


def test_it_says_where_restated_tables_change_the_last_editions_alerts():
    (warning,) = editions(old_counts=COUNTS | {"C": [30] * 34 + [120, 0]}).warnings
    assert "differ on whether C " in warning.text


def test_a_verdict_is_followed_from_edition_to_edition():
    why = editions([("C", "2026-01-01", "planned", 0.5, 1)], [FIX])
    assert "The action on C did not work." in why.finding


def test_an_open_action_cannot_leave_the_register_unseen():
    (warning,) = editions([FIX]).warnings
    assert warning.serious and "The action on C has left the register" in warning.text


def test_the_part_whose_saving_moved_is_named():
    tables = even_fleet({"A": 30, "B": 30})
    dearer = tables | {"parts": tables["parts"].assign(cost=[1000, 10_000])}
    why = explain(None, None, assessed(tables), assessed(dearer))
    assert why.finding == "What a fix would save has moved most for B."
    assert why.tables["savings"].frame["change"].tolist() == pytest.approx([2_160_000], rel=0.02)


def test_editions_with_no_costs_are_compared():
    tables = even_fleet({"A": 30})
    result = assessed(tables | {"parts": tables["parts"].drop(columns="cost")})
    assert explain(None, None, result, result).finding.startswith("No alert has been raised")
