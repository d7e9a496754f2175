import numpy as np
import pandas as pd
import pytest

import relcore
from tests.commands import ROOT


def assess(**sections):
    settings = {"program": "Notional", "period": "2026-12", **sections}
    return relcore.wear.assess(relcore.make_assessment(settings))


def row(result, table):
    return result.tables[table].frame.iloc[0]


def lives(shape, units=120, seed=1):
    rng = np.random.default_rng(seed)
    life, end = 1000 * rng.weibull(shape, units), rng.uniform(100, 1500, units)
    return pd.DataFrame({"age": np.minimum(life, end).round(1), "failed": life < end})


def said(result):
    return " ".join(warning.text for warning in result.warnings)


def test_the_bearing_cages():
    """The expected values are from an independent maximum likelihood fit."""
    result = relcore.wear.assess(relcore.read_assessment(ROOT / "parameters/published.yml"))
    fit, coming = row(result, "fits"), row(result, "forecast")
    assert [fit["units"], fit["failures"]] == [1703, 6]
    assert [fit["shape"], fit["scale"], fit["b10"]] == pytest.approx([2.035319, 11792.18, 3903.13])
    assert coming["failures_plug_in"] == pytest.approx(5.058, abs=5e-4)
    # Chance alone would give the Poisson's 2 to 8.
    assert coming["failures_low"] <= 2 and coming["failures_high"] > 8


@pytest.mark.parametrize(("shape", "recommended"), [(3, True), (1, False), (0.6, False)])
def test_a_limit_is_recommended_only_where_wear_is_shown(shape, recommended):
    result = assess(wear={"lives": lives(shape), "planned_cost": 1, "failure_cost": 5})
    assert row(result, "fits")["wears_out"] == recommended
    assert any(text.startswith("Replace") for text in result.decisions) == recommended
    assert ("Infant mortality is shown" in result.finding) == (shape < 1)


def test_ages_keep_their_unit():
    result = assess(wear={"lives": lives(3).rename(columns={"age": "Cycles"})})
    assert {headline.key: headline.unit for headline in result.headlines}["b10"] == "cycles"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"age": [-1, 5, 9]}, "row 2, column 'age': '-1' is negative"),
        ({"entry_age": [0, 6, 0]}, "row 3, column 'entry_age': The entry at 6 is after the end"),
    ],
)
def test_impossible_ages_are_named(change, words):
    with pytest.raises(relcore.InputError, match=words):
        assess(wear={"lives": pd.DataFrame({"age": [3, 5, 9], "failed": 1} | change)})


def test_too_few_failures_are_said_to_be():
    result = assess(wear={"lives": pd.DataFrame({"age": [3, 5, 9], "failed": [1, 1, 0]})})
    assert "fewer than the 3 failures" in result.finding and not result.headlines


@pytest.fixture(scope="module")
def fleet():
    """Forty aircraft, each with a pump that was already old when the log began, and the truth."""
    rng, hours = np.random.default_rng(5), 3650
    log, fitted, truth = [], [], []
    for tail in range(40):
        put_on, life = -3000.0, 0.0
        while (put_on := put_on + life) + (life := 1000 * rng.weibull(3)) < hours:
            if put_on + life > 0:
                day = pd.Timestamp("2026-01-01") + pd.Timedelta(days=(put_on + life) // 10)
                log.append(("Pump", day, f"N{tail}", round(life, 1)))
                truth.append((life, True, max(-put_on, 0)))
        fitted.append(("Pump", f"N{tail}", round(hours - put_on, 1)))
        truth.append((hours - put_on, False, max(-put_on, 0)))
    months = pd.period_range("2026-01", "2026-12", freq="M")
    flying = [(str(m), f"N{tail}", 10 * m.days_in_month) for m in months for tail in range(40)]
    components = {
        "parts": pd.DataFrame({"part": ["Pump"], "mtbf_estimate": 900, "cost": 100}),
        "flying": pd.DataFrame(flying, columns=["period", "aircraft", "hours"]),
        "removals": pd.DataFrame(log, columns=["part", "date", "aircraft", "age"]),
    }
    return components, pd.DataFrame(fitted, columns=["part", "aircraft", "age"]), truth


def test_the_log_gives_the_lives_with_their_entry_ages(fleet):
    components, installed, truth = fleet
    result = assess(components=components, wear={"installed": installed, "failure_cost": 900})
    age, failed, entry = zip(*truth, strict=True)
    right, wrong = (relcore.wear.fit_weibull(age, failed, entry_age=e) for e in (entry, 0))
    assert row(result, "fits")["shape"] == pytest.approx(right["shape"].iloc[0], rel=0.003)
    assert wrong["shape"].iloc[0] > 1.02 * right["shape"].iloc[0]
    assert any("what the parts table gives" in each.text for each in result.assumptions)


def test_without_the_survivors_it_says_why_nothing_is_fitted(fleet):
    with pytest.raises(relcore.InputError, match="removals alone would make every life look"):
        assess(components=fleet[0], wear={"failure_cost": 900})


def test_an_installed_count_at_odds_with_the_fleet_is_named(fleet):
    result = assess(components=fleet[0], wear={"installed": fleet[1][:30]})
    assert "`installed` has 30 where the fleet holds 40 of 'Pump'" in said(result)


def test_a_fleet_that_is_all_growing_old_gets_a_caution():
    life = 1000 * np.random.default_rng(6).weibull(5, 300)
    table = pd.DataFrame({"age": np.minimum(life, 700), "failed": life < 700})
    assert "A wave of failures" in said(assess(wear={"lives": table, "horizon": 100}))
