"""Logistic regression on every test as recorded: maximum likelihood and Firth's."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit, log_expit
from statsmodels.genmod.families import Binomial
from statsmodels.genmod.generalized_linear_model import GLM

from relcore.storage.maths.design import DesignMatrix, expand
from relcore.storage.maths.fitting import CurveFit
from relcore.storage.maths.history import Inspections
from relcore.storage.maths.models import AgeingModel
from relcore.storage.maths.separation import separating_columns
from relcore.storage.maths.terms import Term


@dataclass(frozen=True)
class LogisticFits:
    """The fits of a logistic regression that need no prior."""

    classical: CurveFit | None
    """None where the estimate does not exist: separation, or only one kind of result."""
    firth: CurveFit
    separated: tuple[str, ...]
    design_effect: float = 1.0
    """How many times the variances grow, on average, when tests are clustered by serial."""


def regress(terms: Sequence[Term], tests: Inspections) -> LogisticFits:
    """Fit logit R = b·x by maximum likelihood, and by Firth's (1993) L × √det(information).

    Where serials are retested, the covariances are sandwiches clustered by serial.
    """
    model = AgeingModel.logistic(terms, tests)
    x = model.design.matrix(tests.at)
    mixed = 0 < tests.failed.sum() < tests.tested.sum()
    separated = _separated(model.design, x, tests) if mixed else ()
    firth = CurveFit(model, *_firth(x, tests.tested, tests.failed, model.start(tests)))
    classical = None
    if mixed and not separated:
        classical = CurveFit(model, *_classical(x, tests.tested, tests.failed, firth.estimate))
    if not tests.retested or classical is None or len(np.unique(tests.unit)) <= 2 * model.size:
        # The sandwich collapses to zero on separated data or a handful of serials.
        return LogisticFits(classical, firth, separated)
    clustered = _clustered(classical, x, tests)
    effect = np.trace(np.linalg.solve(classical.covariance, clustered.covariance)) / model.size
    return LogisticFits(clustered, _clustered(firth, x, tests), separated, max(float(effect), 1.0))


def _separated(design: DesignMatrix, x: np.ndarray, tests: Inspections) -> tuple[str, ...]:
    """Levels with one kind of result come first, since a baseline has no column to name it by."""
    terms = [t for t in design.terms if all(name in design.levels for name in t.names)]
    levels, left = [], np.ones(len(tests), dtype=bool)
    for label, _, values in expand(terms, tests.at, design.levels, every_level=True):
        rows = values > 0
        if (rows & left).any() and tests.failed[rows].sum() in (0, tests.tested[rows].sum()):
            levels.append(label)
            left &= ~rows
    columns = separating_columns(x[left], tests.tested[left], tests.failed[left])
    return tuple(dict.fromkeys([*levels, *(design.labels[column] for column in columns)]))


def _classical(
    x: np.ndarray, tested: np.ndarray, failed: np.ndarray, start: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    with warnings.catch_warnings():
        # statsmodels takes any exact fit for separation, which has been ruled out already.
        warnings.simplefilter("ignore")
        glm = GLM(np.column_stack([tested - failed, failed]), x, family=Binomial())
        found = glm.fit(start_params=start, tol=1e-10, tol_criterion="params")
        return found.params, np.linalg.inv(-glm.hessian(found.params, scale=1.0))


def _firth(
    x: np.ndarray, tested: np.ndarray, failed: np.ndarray, start: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Maximise the log-likelihood plus half the log determinant of the information."""

    def penalised(point: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
        eta = x @ point
        log_pass = log_expit(eta)
        variance = np.exp(2 * log_pass - eta)
        information = x.T * (tested * variance) @ x
        value = tested @ log_pass - failed @ eta + np.linalg.slogdet(information)[1] / 2
        return value, variance, information

    point = start
    level, variance, information = penalised(point)
    for _ in range(1000):
        leverage = tested * variance * np.sum(x @ np.linalg.inv(information) * x, axis=1)
        chance = expit(x @ point)
        score = (tested * (1 - chance) - failed + leverage * (0.5 - chance)) @ x
        step = np.linalg.solve(x.T * ((tested + leverage) * variance) @ x, score)
        if score @ step < 1e-18:
            break
        step *= min(1.0, 5 / np.abs(step).max())
        while (reached := penalised(point + step))[0] < level - 1e-12 * (1 + abs(level)):
            step /= 2
        point, (level, variance, information) = point + step, reached
    return point, np.linalg.inv(information)


def _clustered(fit: CurveFit, x: np.ndarray, tests: Inspections) -> CurveFit:
    """The sandwich over serials, with the small-sample factor that statsmodels uses."""
    residual = tests.tested * expit(-x @ fit.estimate) - tests.failed
    unit = np.unique(tests.unit, return_inverse=True)[1]
    scores = np.column_stack([np.bincount(unit, residual * column) for column in x.T])
    serials, (rows, size) = len(scores), x.shape
    factor = serials / (serials - 1) * (rows - 1) / (rows - size)
    return replace(fit, covariance=factor * fit.covariance @ scores.T @ scores @ fit.covariance)
