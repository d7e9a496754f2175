"""Which blocks drive the uncertainty, and which drive the risk itself."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from relcore.maths.quantiles import quantiles
from relcore.uncertainty.maths.distributions import sample_events
from relcore.uncertainty.maths.engine.solution import Solution
from relcore.uncertainty.maths.model import Driver, RiskModel
from relcore.uncertainty.maths.percentiles import (
    by_replicate,
    monte_carlo_error,
    over,
    standard_error,
)
from relcore.uncertainty.maths.study import SensitivitySample

MEASURES = ["share", "p05_ratio", "p95_ratio"]
ERRORS = [f"{name}_error" for name in MEASURES]
BOUNDS = (0.05, 0.95)
FEW_DIGITS_LEFT = 1e-7


def driver_importance(
    model: RiskModel, drivers: Sequence[Driver], study: SensitivitySample, rng: np.random.Generator
) -> pd.DataFrame:
    """The share of variance and the bounds' ratios, in a row for each driver (Sobol, 2001).

    Let D be ln(result) less the same with the driver at its median. What is subtracted does not
    depend on the driver, so the driver's first-order variance is that of E[D | driver]: the
    covariance of two Ds that share the driver's draws and nothing else. Using D and not the result
    itself takes the other drivers' noise out of the estimate.
    """
    medians = np.empty((len(study.p), 1))
    blocks = [model.blocks[name] for driver in drivers for name in driver.blocks]
    sample_events(model, blocks, dict.fromkeys(model.draws, np.zeros(1)), medians)
    result = study.result
    shuffle = rng.permutation(len(result))
    log_result = _log(result)
    shuffled = log_result[shuffle]
    bounds, each_bounds = quantiles(result, BOUNDS), quantiles(by_replicate(result), BOUNDS)
    table = []
    for driver in drivers:
        fixed = study.result_with(driver.rows, [medians[row] for row in driver.rows])
        swapped = study.result_with(driver.rows, [study.p[row][shuffle] for row in driver.rows])
        log_fixed = _log(fixed)
        samples = ((log_result - log_fixed)[shuffle], _log(swapped) - log_fixed, shuffled)
        table.append(
            [
                np.clip(_share(*samples), 0, 1),
                *over(quantiles(fixed, BOUNDS), bounds),
                monte_carlo_error(_share, *samples),
                *standard_error(over(quantiles(by_replicate(fixed), BOUNDS), each_bounds)),
            ]
        )
    return pd.DataFrame(table, columns=MEASURES + ERRORS, dtype=float)


def subsystem_risk(
    model: RiskModel, diagram: Solution, p: np.ndarray, subsystems: Mapping[str, Iterable[str]]
) -> pd.DataFrame:
    """For each named set of blocks, P with only them able to fail, and P with them perfect.

    One less the second over P is the set's Fussell-Vesely importance.
    """
    own = np.zeros((len(p), len(subsystems)), dtype=bool)
    for column, blocks in enumerate(subsystems.values()):
        own[[row for block in blocks for row in model.rows[block]], column] = True
    columns = p[:, None] * np.hstack([own, ~own])
    alone, without = diagram.probability(columns).reshape(2, -1) if subsystems else ([], [])
    frame = pd.DataFrame({"subsystem": list(subsystems), "alone": alone, "without": without})
    return frame.sort_values("without", kind="stable", ignore_index=True)


def _log(y: np.ndarray) -> np.ndarray:
    return np.log(np.where(y > 0, y, np.nan))


def _share(first: np.ndarray, second: np.ndarray, log_result: np.ndarray) -> np.ndarray:
    centred = first - first.mean(axis=-1, keepdims=True)
    variance = log_result.var(axis=-1)
    # A result that never varies, but for rounding, has no variance to share.
    return np.mean(centred * second, axis=-1) / np.where(variance < 1e-28, np.inf, variance)


def risk_importance(diagram: Solution, p: np.ndarray) -> tuple[float, pd.DataFrame]:
    """The top's probability, and the classical measures of each event, all exact."""
    variables = diagram.variables(p[:, None])
    top, birnbaum = float(variables[-1, 0]), diagram.slopes(variables)[:, 0]
    given = {0: top - birnbaum * p, 1: top + birnbaum * (1 - p)}
    for state, values in given.items():
        # An event in nearly every cut set leaves only rounding error after that subtraction.
        doubtful = np.flatnonzero(values < FEW_DIGITS_LEFT * top)
        for rows in np.split(doubtful, range(256, len(doubtful), 256)) if len(doubtful) else []:
            fixed = np.repeat(p[:, None], len(rows), axis=1)
            fixed[rows, np.arange(len(rows))] = state
            values[rows] = diagram.probability(fixed)
    divisor = top or np.nan
    frame = pd.DataFrame(
        {
            "event": pd.Series(diagram.events, dtype=object),
            "probability": p,
            "birnbaum": birnbaum,
            "fussell_vesely": birnbaum * p / divisor,
            "risk_achievement_worth": given[1] / divisor,
            "risk_reduction_worth": divisor / np.where(given[0] > 0, given[0], np.nan),
        }
    )
    order = np.argsort(-frame["fussell_vesely"].round(12).to_numpy(), kind="stable")
    return top, frame.iloc[order].reset_index(drop=True)
