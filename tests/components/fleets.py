"""Small assessments, written to disk and read as a user's would be."""

import json

import numpy as np
import pandas as pd
import pytest

from relcore import components, read_assessment
from relcore.errors import InputError
from relcore.parameter_file.check import check

# Gaver and O'Muircheartaigh (1987), through the R package SMPracticals.
PUMP_HOURS = [94320, 15720, 62880, 125760, 5240, 31440, 1048, 1048, 2096, 10480]
PUMP_FAILURES = [5, 1, 5, 14, 3, 19, 1, 1, 4, 22]
ONE = {"parts": "part,mtbf_estimate,cost\nA,100,1000", "usage": "part,hours,failures\nA,500,6"}
QUARTERS = [f"{year}-Q{quarter}" for year in (2024, 2025, 2026) for quarter in (1, 2, 3, 4)]


def write(folder, *, top=None, **settings):
    """A setting that is a frame, or text of several lines, becomes a CSV file."""
    folder.mkdir(parents=True, exist_ok=True)
    for key, value in settings.items():
        if isinstance(value, pd.DataFrame):
            value = value.to_csv(index=False)
        if isinstance(value, str) and "\n" in value:
            (folder / f"{key}.csv").write_text(value, encoding="utf-8")
            settings[key] = f"{key}.csv"
    whole = {"program": "Test", "period": "2026-Q4", **(top or {}), "components": settings}
    (folder / "assessment.yml").write_text(json.dumps(whole))
    return folder / "assessment.yml"


def assessed(folder, **settings):
    return components.assess(read_assessment(write(folder, **settings)))


def refusal(folder, **settings):
    with pytest.raises(InputError) as raised:
        check(read_assessment(write(folder, **settings)))
    return str(raised.value)


def rows(result, key="parts", by="part"):
    return result.tables[key].frame.set_index(by)


def cautions(result):
    return " ".join(caution.text for caution in result.warnings)


def drifting(seed=1, size=30, periods=6, lots=()):
    """The parts and usage tables of a fleet whose rates wander, ending in 2026-Q4."""
    rng = np.random.default_rng(seed)
    parts = pd.DataFrame(
        {
            "part": [f"P{number}" for number in range(size)],
            "mtbf_estimate": rng.lognormal(6, 0.8, size).round(),
            "category": rng.choice(["Fuel", "Radar"], size),
            "cost": rng.lognormal(8, 1, size).round(),
            "quantity": rng.choice([1, 2], size),
        }
    )
    rate = parts["quantity"] / parts["mtbf_estimate"] * rng.lognormal(0, 0.6, size)
    usage = []
    for period in QUARTERS[-periods:]:
        rate = rate * rng.lognormal(0, 0.3, size)
        for lot in lots or [None]:
            hours = int(rng.integers(800, 1200))
            row = {"part": parts["part"], "period": period, "hours": hours}
            usage.append(pd.DataFrame(row | {"failures": rng.poisson(rate * hours), "lot": lot}))
    return parts, pd.concat(usage, ignore_index=True).dropna(axis=1)
