"""Storage lots: sampling against PyMC, and the coverage of intervals and the rate of false flags.

Times are CPU seconds on one thread. PyMC runs once beforehand, so that its compile cache is warm.
"""

import argparse
import importlib.util
import logging
import time

import numpy as np
import pandas as pd
from arviz_stats.base import array_stats
from scipy.special import expit
from threadpoolctl import threadpool_limits

from relcore import make_assessment
from relcore.inputs.opening import open_method
from relcore.storage import Study
from relcore.storage.assessment import study_of
from relcore.storage.reading.load import load

INTERCEPT, SLOPE = 4.2, -0.13


def simulated(effects: np.ndarray, count: int, rng: np.random.Generator) -> pd.DataFrame:
    """Notional tests, no two alike, so that none can be merged."""
    lot, age = np.arange(count) % len(effects), rng.uniform(1, 20, count)
    passed = rng.random(count) < expit(INTERCEPT + SLOPE * age + effects[lot])
    return pd.DataFrame(
        {"lot": [f"L{n:03}" for n in lot], "age": age, "result": passed.astype(int)}
    )


def study_for(tests: pd.DataFrame, seed: int, **settings: object) -> Study:
    section = {"records": tests, "age_unit": "years", "lot_effects": True, **settings}
    top = {"program": "Notional", "period": "2026-Q4", "seed": seed}
    assessment = make_assessment({**top, "storage": section})
    return study_of(open_method(assessment, "storage", load)[1][0], assessment)


def with_pymc(tests: pd.DataFrame, draws: int) -> np.ndarray:
    """Draws of the scaled coefficients, τ and each lot, from the same model in non-centred form."""
    import pymc

    lot, names = pd.factorize(tests["lot"], sort=True)
    age = ((tests["age"] - tests["age"].mean()) / tests["age"].std(ddof=0)).to_numpy()
    with pymc.Model():
        intercept, slope = pymc.Normal("intercept", 0, 10), pymc.Normal("slope", 0, 2.5)
        effects = pymc.HalfNormal("tau", 1) * pymc.Normal("z", shape=len(names))
        eta = intercept + slope * age + effects[lot]
        pymc.Bernoulli("passed", logit_p=eta, observed=tests["result"].to_numpy())
        options = {"progressbar": False, "compute_convergence_checks": False, "random_seed": 1}
        found = pymc.sample(draws, tune=draws, chains=4, cores=1, **options).posterior
    shared = np.dstack([found[name].to_numpy() for name in ("intercept", "slope", "tau")])
    return np.dstack([shared, shared[..., 2:] * found["z"].to_numpy()])


def sampling() -> None:
    if importlib.util.find_spec("pymc") is None:
        print("PyMC is not installed, so sampling is not compared.\n")
        return
    importlib.import_module("pymc")
    logging.getLogger("pymc").setLevel(logging.ERROR)
    rng = np.random.default_rng(1)
    tests = simulated(rng.normal(0, 0.5, 200), 20_000, rng)
    with_pymc(tests, 5)
    study = study_for(tests, 1)
    start = time.process_time()
    (fit,) = study.curve.fits.values()
    middle = time.process_time()
    theirs = with_pymc(tests, 1000)
    end = time.process_time()
    assert fit.chains is not None and fit.lots is not None
    ours = np.dstack([fit.chains.draws, fit.lots.values.reshape(4, -1, 200)])
    fast, slow = (
        array_stats.ess(draws, chain_axis=0, draw_axis=1).min() / seconds
        for draws, seconds in ((ours, middle - start), (theirs, end - middle))
    )
    spread = theirs.std(axis=(0, 1))
    gap = (abs(ours.mean(axis=(0, 1)) - theirs.mean(axis=(0, 1))) / spread).max()
    wider = abs(ours.std(axis=(0, 1)) / spread - 1).max()
    print("| effective draws a second | PyMC's | ratio | means differ by | and their sds by |")
    print("|---|---|---|---|---|")
    print(f"| {fast:,.0f} | {slow:,.1f} | {fast / slow:.0f}× | {gap:.3f} sd | {wider:.1%} |\n")


def one_stockpile(kind: str, seed: int, rng: np.random.Generator) -> dict[str, float]:
    """Whether each interval holds the truth, for 20 to 50 lots of 48 tests and ten of none."""
    count = int(rng.integers(20, 51))
    effects = {
        "τ = 0.3": rng.normal(0, 0.3, count + 10),
        "τ = 0.6": rng.normal(0, 0.6, count + 10),
        "τ = 1": rng.normal(0, 1, count + 10),
        "one lot in ten is bad": -1.5 * (rng.random(count + 10) < 0.1),
        "identical lots": np.zeros(count + 10),
    }[kind]
    ages = rng.uniform(4, 18, count + 10)
    names = [f"L{n:03}" for n in range(count + 10)]
    stock = pd.DataFrame({"lot": names, "age": ages, "quantity": 100})
    lot, age = np.repeat(np.arange(count), 4), np.tile([4.0, 8, 12, 16], count)
    failed = rng.binomial(12, expit(-(INTERCEPT + SLOPE * age + effects[lot])))
    tests = pd.DataFrame({"lot": np.take(names, lot), "age": age, "tested": 12, "failed": failed})
    study = study_for(tests, seed, inventory=stock, chains=8, draws=95)
    truth = expit(INTERCEPT + SLOPE * ages + effects)
    low, high = np.array([(lot.assurance.lower, lot.assurance.upper) for lot in study.lots]).T
    inside = (low <= truth) & (truth <= high)
    return {
        "a lot": inside[:count].mean(),
        "an untested lot": inside[count:].mean(),
        "the stock": study.assurance.lower <= truth.mean() <= study.assurance.upper,
        "any lot flagged": any(lot.flagged for lot in study.lots),
    }


def coverage(runs: int) -> None:
    print(f"| {runs} stockpiles with | a lot | an untested lot | the stock | any lot flagged |")
    print("|---|---|---|---|---|")
    for kind in ("τ = 0.6", "identical lots", "one lot in ten is bad", "τ = 0.3", "τ = 1"):
        rng = np.random.default_rng(list(kind.encode()))
        found = pd.DataFrame([one_stockpile(kind, seed, rng) for seed in range(runs)]).mean()
        print(f"| {kind} | {' | '.join(f'{share:.1%}' for share in found)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--parts", nargs="*", choices=("sampling", "coverage"), default=["sampling"]
    )
    parser.add_argument("--runs", type=int, default=400, help="stockpiles simulated of each kind")
    options = parser.parse_args()
    with threadpool_limits(1):
        if "sampling" in options.parts:
            sampling()
        if "coverage" in options.parts:
            coverage(options.runs)


if __name__ == "__main__":
    main()
