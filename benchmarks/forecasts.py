"""Next year's total and each part's year on real fleets, beside last year's rate and statsforecast.

A file has either a row for each part, with `part`, an optional `cost` and a column for each month,
or the columns `part`, `period` (a month), `failures` and `miles` or `hours`. No estimates are
given. Months are added into quarters, and each whole year after the first eight is forecast, or
after the first five where that would leave fewer than three years.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.components import show
from relcore import components, make_assessment
from relcore.components.maths import estimators
from relcore.components.maths.counts import Counts
from relcore.components.maths.estimate import History
from relcore.components.reporting.result import ComponentsResult

DECILES = np.arange(1, 10) / 10


def assessed(file: Path) -> tuple[ComponentsResult, range]:
    """The product's own result on the file's whole years, and the quarters before each."""
    rows = pd.read_csv(file, dtype={"part": str})
    parts = rows.filter(["part", "cost"]).drop_duplicates("part")
    if "period" not in rows:
        rows = rows.drop(columns="cost", errors="ignore")
        rows = rows.melt("part", var_name="period", value_name="failures")
    months = rows["period"].nunique()
    first = 8 if months >= 60 else 5
    origins = range(first, months // 3 - 3, 4)
    rows["period"] = pd.PeriodIndex(rows["period"], freq="Q").astype(str)
    usage = rows.groupby(["part", "period"], as_index=False).sum()
    last = sorted(set(usage["period"]))[origins[-1] + 3]
    section = {"parts": parts, "usage": usage[usage["period"] <= last], "estimator": "adaptive"}
    settings = {"program": "Benchmark", "period": last, "components": section}
    return components.assess(make_assessment(settings)), origins


def pinball(counts: Counts, actual: np.ndarray) -> float:
    """The mean over the deciles and the parts, in removals."""
    misses = np.array([actual - counts.quantile(level) for level in DECILES]).T
    return float(np.maximum(DECILES * misses, (DECILES - 1) * misses).mean())


def peer_rates(history: History, origins: range, python: str) -> dict[str, np.ndarray]:
    """Each peer's forecast of every part's rate, as origins by parts."""
    exposure, failures = history.exposure[:, 0], history.failures[:, 0]
    rates = failures / np.where(exposure > 0, exposure, np.nan)
    known = np.arange(len(rates))[:, None] < np.array(origins)[:, None, None]
    with np.errstate(invalid="ignore"):
        last = [failures[at - 4 : at].sum(0) / exposure[at - 4 : at].sum(0) for at in origins]
    found, scale = {"last year's rate": np.array(last)}, exposure.mean()
    with tempfile.TemporaryDirectory() as scratch:
        given, made = Path(scratch, "rates.npy"), Path(scratch, "forecasts.npz")
        np.save(given, np.where(known, rates * scale, np.nan))
        command = [python, Path(__file__).with_name("forecast_peers.py"), given, made]
        if (run := subprocess.run(command, capture_output=True, text=True)).returncode:
            print(f"statsforecast is not compared: {run.stderr.splitlines()[-1]}")
        else:
            with np.load(made) as peers:
                found |= {name: each / scale for name, each in peers.items()}
    average = np.array([[failures[:at].sum() / exposure[:at].sum()] for at in origins])
    return {name: np.where(np.isnan(each), average, each) for name, each in found.items()}


def peer_row(history: History, origins: range, rates: np.ndarray, cost: np.ndarray) -> list[float]:
    """A peer gives means alone, so it gets the best of Poisson and two negative binomials."""
    errors, losses = [], []
    for at, rate in zip(origins, rates, strict=True):
        exposure, failures = history.exposure[:, 0], history.failures[:, 0]
        ran, actual = exposure[at : at + 4].sum(axis=0), failures[at : at + 4].sum(axis=0)
        errors.append(abs(rate * ran @ cost / (actual @ cost) - 1))
        usual = exposure[:at] * failures[:at].sum(0) / np.maximum(exposure[:at].sum(0), 1e-9)
        own = ((failures[:at] - usual) ** 2).sum(axis=0) / np.maximum(usual.sum(axis=0), 1e-9)
        poisson, own = Counts.poisson(rate * ran), np.maximum(own * at / (at - 1), 1)
        kinds = poisson, poisson.batched(own), poisson.batched(own * (1 + 4 / at))
        losses.append([pinball(counts[ran > 0], actual[ran > 0]) for counts in kinds])
    return [np.mean(errors), np.mean(losses, axis=0).min()]


def real_fleet(file: Path, python: str) -> None:
    result, origins = assessed(file)
    history, cost = result.model.history, result.model.ledger.cost_or_one
    scored, rows = result.tables["backtest_years"].frame.set_index("estimator"), []
    for name in ("adaptive", "pooled"):
        losses = []
        for at, estimate in enumerate(estimators.track(history, name), start=1):
            if at in origins:
                exposure = history.exposure[at : at + 4].sum(axis=0)
                counts = estimate.counts(exposure, 4).summed(estimate.level_variance(4))
                actual, ran = history.failures[at : at + 4].sum(axis=(0, 1)), exposure.any(axis=0)
                losses.append(pinball(counts[ran], actual[ran]))
        error, share, years = scored.loc[name, ["error", "coverage", "years"]]
        rows.append(
            [name, f"{error:.1%}", f"{np.mean(losses):.3f}", f"{share * years:.0f} of {years:.0f}"]
        )
    for name, rates in peer_rates(history, origins, python).items():
        error, loss = peer_row(history, origins, rates, cost)
        rows.append([name, f"{error:.1%}", f"{loss:.3f}", ""])
    headers = [
        "forecast",
        "mean error of the total",
        "parts' pinball loss",
        "inside the 80% interval",
    ]
    show(f"{file.name}, {len(origins)} years", headers, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="monthly records of real fleets")
    parser.add_argument("--peer-python", default=sys.executable, help="one with statsforecast")
    arguments = parser.parse_args()
    if not arguments.files:
        print("No file was given, so no real fleet is forecast.")
    for file in arguments.files:
        real_fleet(file, arguments.peer_python)


if __name__ == "__main__":
    main()
