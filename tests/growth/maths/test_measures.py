"""The measures against a simulation of every fault, and against closed forms."""

import numpy as np
import pytest
from scipy import integrate
from scipy.special import gamma, gammainc

from tests.growth.cases import PUMP, assess

UNITS, LIFE, HOURS = 120_000, 6000, 800
CLASSES = {"Wear": (4000, 2.5), "Build": (9000, 0.6), "Code": (7000, 1.0)}
# Class, probability, fix effectiveness, and the efficacies of the activity run and the one planned.
CONCERNS = [
    ("Wear", 0.5, 0.8, 0.6, 0.9),
    ("Wear", 0.3, 1.0, 0.0, 0.7),
    ("Build", 0.4, 0.9, 0.3, 0.0),
    ("Build", 0.7, 0.5, 0.2, 1.0),
    ("Code", 0.2, 1.0, 0.5, 0.4),
]
UNLISTED = [0.2, 0.3, 0.1, 0.4]


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    def table(header, rows):
        return "\n".join([header, *(",".join(map(str, row)) for row in rows)])

    efficacy = [*((f"C{i}", *row[3:]) for i, row in enumerate(CONCERNS)), ("Code", 0.4, 0.5)]
    section = {
        "concerns": table(
            "concern,class,probability,fix_effectiveness",
            ((f"C{i}", *row[:3]) for i, row in enumerate(CONCERNS)),
        ),
        "fault_counts": table(
            "class,faults,probability,fix_effectiveness",
            (("Code", k, p, 0.7) for k, p in enumerate(UNLISTED)),
        ),
        "classes": table("class,scale,shape", ((name, *fit) for name, fit in CLASSES.items())),
        "activities": "activity,cost\nFirst,1\nSecond,2\n",
        "efficacy": table("concern,First,Second", efficacy),
        "outcomes": "activity,concern\nFirst,C0\nFirst,Code\n",
        "service_life": LIFE,
        "requirement": {"hours": HOURS, "reliability": 0.75, "time_to_first_failure": 3400},
        "samples": 32768,
    }
    return assess(tmp_path_factory.mktemp("measures"), section)


@pytest.fixture(scope="module")
def simulated():
    """By stage, which faults each design has. Updating is done by keeping the matching designs."""
    rng = np.random.default_rng(3)
    slots = [*CONCERNS, *[("Code", 0, 0.7, 0.4, 0.5)] * 3]
    p, fix, first, second = np.array([slot[1:] for slot in slots]).T
    early = rng.random((6 * UNITS, 8)) < p
    early[:, 5:] = rng.choice(4, (len(early), 1), p=UNLISTED) > np.arange(3)
    seen = early & (rng.random(early.shape) < first)
    matches = seen[:, 0] & ~seen[:, 1:5].any(axis=1) & (seen[:, 5:].sum(axis=1) == 1)
    current = (early & ~(seen & (rng.random(early.shape) < fix)))[matches]
    forecast = current & ~((rng.random(current.shape) < second) & (rng.random(current.shape) < fix))
    scale, shape = np.array([CLASSES[slot[0]] for slot in slots]).T
    stages = {"early": early[:UNITS], "current": current, "forecast": forecast}
    return {
        stage: (real, np.where(real, scale * rng.weibull(shape, real.shape), np.inf), scale, shape)
        for stage, real in stages.items()
    }


def near(value, draws):
    return abs(value - draws.mean()) <= 4 * draws.std() / np.sqrt(len(draws)) + 1e-4


@pytest.mark.parametrize("stage", ["early", "current", "forecast"])
def test_expected_values_match_a_direct_simulation(result, simulated, stage):
    assert list(result.tables["plan"].frame["activity"]) == ["Second"]
    real, times, *_ = simulated[stage]
    row, first = result.stage(stage), times.min(axis=1)
    assert near(row["reliability"], first > HOURS)
    assert near(row["time_to_first_failure"], np.minimum(first, LIFE))
    assert near(row["faults"], real.sum(axis=1))
    assert near(row["failures"], (times <= HOURS).sum(axis=1))
    assert near(row["failures_in_life"], (times <= LIFE).sum(axis=1))
    assert near(row["time_to_all_faults"], np.where(real, times, 0).max(axis=1))
    for _, point in result.tables["curve"].frame.iloc[::9].iterrows():
        assert near(point[stage], first > point["hours"])
    counts = result.tables["fault_counts"].frame.query("`class` == 'Code'")
    for count, chance in zip(counts["faults"], counts[stage], strict=True):
        assert near(chance, real[:, 4:].sum(axis=1) == count)


@pytest.mark.parametrize("stage", ["early", "current", "forecast"])
def test_times_to_each_failure_match_a_direct_simulation(result, simulated, stage):
    real, times, *_ = simulated[stage]
    events = [*np.sort(times, axis=1).T[:3], np.where(real, times, 0).max(axis=1)]
    rows = result.tables["failure_times"].frame.query("stage == @stage").fillna(np.inf)
    for (_, row), hours in zip(rows.iterrows(), events, strict=True):
        assert near(row["chance_in_life"], hours <= LIFE)
        assert near(row["mean_in_life"], np.minimum(hours, LIFE))
        for name, level in (("low", 0.1), ("median", 0.5), ("high", 0.9)):
            assert (
                (hours < row[name]).mean() - 0.012 <= level <= (hours <= row[name]).mean() + 0.012
            )


@pytest.mark.parametrize("stage", ["early", "current", "forecast"])
def test_intervals_and_chances_match_a_direct_simulation(result, simulated, stage):
    real, _, scale, shape = simulated[stage]
    grid = np.linspace(0, LIFE, 301)
    kinds, which = np.unique(real[:30_000], axis=0, return_inverse=True)
    curves = np.exp(-kinds.astype(float) @ ((grid[:, None] / scale) ** shape).T)
    given_faults = {
        "reliability": (curves[which, 40], 0.75),
        "time_to_first_failure": (integrate.simpson(curves, x=grid)[which], 3400),
    }
    row = result.stage(stage)
    for name, (draws, target) in given_faults.items():
        assert row[f"{name}_chance"] == pytest.approx((draws >= target).mean(), abs=0.015)
        for end, level in ((row[f"{name}_low"], 0.1), (row[f"{name}_high"], 0.9)):
            assert (
                (draws < end * 0.999).mean() - 0.015 < level < (draws < end * 1.001).mean() + 0.015
            )


@pytest.mark.parametrize(("scale", "shape"), [(2000, 1), (3, 1), (900, 0.2), (5000, 30), (1e9, 3)])
def test_one_concern_has_closed_forms(tmp_path, scale, shape):
    section = {key: PUMP[key] for key in ("service_life", "samples")}
    section["concerns"] = "concern,class,probability\nSeal,Wear,0.4\n"
    result = assess(tmp_path, section, classes=f"class,scale,shape\nWear,{scale},{shape}\n")
    mean, hazard = scale * gamma(1 + 1 / shape), (10000 / scale) ** shape
    assert result.summary["reliability_current"] == pytest.approx(0.6 + 0.4 * np.exp(-hazard))
    in_life = 0.6 * 10000 + 0.4 * mean * gammainc(1 / shape, hazard)
    assert result.summary["time_to_first_failure"] == pytest.approx(in_life, rel=1e-7)
    assert result.summary["time_to_all_faults"] == pytest.approx(0.4 * mean, rel=1e-7)


def test_a_poisson_count_stays_poisson(tmp_path):
    result = assess(
        tmp_path,
        concerns=None,
        fault_counts="class,mean\nWear,6\n",
        efficacy="concern,activity,probability\nWear,Rig,0.75\n",
        outcomes="activity,concern\nRig,Wear\nRig,Wear\n",
    )
    shown = -np.expm1(-0.5)
    assert result.summary["reliability_early"] == pytest.approx(np.exp(-6 * shown))
    assert result.summary["reliability_current"] == pytest.approx(np.exp(-1.5 * shown))
