"""A notional radar upgrade for the aircraft: its concerns, its development work and its test."""

import csv
import datetime as dt
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from parameters.generator.growth_programme import (
    ACTIVITIES,
    CLASSES,
    CONCERNS,
    EXPERTS,
    MODES,
    OUTCOMES,
    RAISED_LATER,
    REVIEWED,
)

SEED = 2027
TEST_START, TEST_HOURS_A_DAY, TEST_END = dt.date(2026, 1, 1), 8, 2920
FIXES_IN = 730


def _write(path: Path, header: str | list[str], rows: Iterable[Sequence[object]]) -> None:
    names = header.split() if isinstance(header, str) else header
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([names, *rows])


def _judgements(rng: np.random.Generator) -> list[tuple[object, ...]]:
    def views(concern: str, probability: float, date: str) -> list[tuple[object, ...]]:
        odds = np.log(probability / (1 - probability))
        rows = []
        for expert, lean in EXPERTS.items():
            view = 1 / (1 + np.exp(-odds - lean - rng.normal(0, 0.4)))
            # People answer in steps of five per cent.
            rows.append((concern, expert, f"{np.clip(round(view * 20), 1, 19) / 20:.2f}", date))
        return rows

    first = [views(name, p, "") for name, _, p, _, _ in CONCERNS if name not in RAISED_LATER]
    again = [views(name, p, date) for name, p, date in REVIEWED]
    return [row for rows in first + again for row in rows]


def _heritage(rng: np.random.Generator) -> list[tuple[object, ...]]:
    rows: list[tuple[object, ...]] = []
    for name, (scale, shape, faults) in CLASSES.items():
        shows = scale * rng.weibull(shape, faults)
        retired = rng.uniform(3000, 9000, faults)
        for hours, end in zip(shows, retired, strict=True):
            rows.append((name, max(1, round(min(hours, end))), "yes" if hours < end else "no"))
    return rows


def _efficacy(rng: np.random.Generator) -> list[list[object]]:
    rows = []
    for concern, _, _, _, mechanisms in [*CONCERNS, ("Software", "", 0, 0, "code bus")]:
        row: list[object] = [concern]
        for *_, finds in ACTIVITIES:
            usual = max(finds.get(mechanism, 0) for mechanism in mechanisms.split())
            judged = np.clip(round((usual + rng.normal(0, 0.07)) * 20), 1, 19) / 20
            row.append(f"{judged:.2f}" if usual else "")
        rows.append(row)
    return rows


def _test_failures(rng: np.random.Generator) -> list[tuple[object, ...]]:
    hours = (np.cumsum(rng.exponential(size=200)) / 0.2) ** (1 / 0.68)
    rows, seen = [], []
    for at in hours[hours < TEST_END]:
        # A mode comes back in proportion to its failures so far, until its phase's fixes are in.
        if at > FIXES_IN and len(rows) == (hours < FIXES_IN).sum():
            seen = []
        fresh = [mode for mode in MODES if all(mode != row[2] for row in rows)]
        if rng.random() < 0.1:
            mode = ("Bought-in part fails at random", "A", "")
        else:
            again = rng.random() < len(seen) / (len(seen) + 6)
            seen.append(seen[rng.integers(len(seen))] if again else fresh[0])
            mode = (seen[-1], "BD", MODES[seen[-1]])
        rows.append((f"{at:.1f}", TEST_START + dt.timedelta(days=at // TEST_HOURS_A_DAY), *mode))
    return rows


def write(folder: Path) -> None:
    judging, history, efficacy, test = np.random.default_rng(SEED).spawn(4)
    concerns = [
        (name, kind, p if name in RAISED_LATER else "", fix, RAISED_LATER.get(name, ""))
        for name, kind, p, fix, _ in CONCERNS
    ]
    judged = [(name, scale, shape) for name, (scale, shape, n) in CLASSES.items() if not n]
    unlisted = [("Software", k, p, 0.95) for k, p in enumerate([0.1, 0.25, 0.3, 0.2, 0.1, 0.05])]
    _write(folder / "concerns.csv", "concern class probability fix_effectiveness raised", concerns)
    _write(folder / "judgements.csv", "concern expert probability date", _judgements(judging))
    _write(folder / "fault_counts.csv", "class faults probability fix_effectiveness", unlisted)
    _write(folder / "classes.csv", "class scale shape", judged)
    _write(folder / "heritage.csv", "class hours failed", _heritage(history))
    activities = [activity[:5] for activity in ACTIVITIES]
    _write(folder / "activities.csv", "activity cost duration_days needs excludes", activities)
    _write(folder / "efficacy.csv", ["concern", *(a[0] for a in ACTIVITIES)], _efficacy(efficacy))
    _write(folder / "outcomes.csv", "activity concern date fixed_date", OUTCOMES)
    header = "hours date mode mode_class fix_effectiveness"
    _write(folder / "test_failures.csv", header, _test_failures(test))
