"""The four models of reliability against age, each a link on a linear predictor η.

logistic     R = 1 ÷ (1 + exp(−η))   η = the terms as written
exponential  R = exp(−exp(−η))       η = b₀ − log age + covariates
weibull      R = exp(−exp(−η))       η = b₀ − shape × log age + covariates
lognormal    R = Φ(η)                η = b₀ − log age ÷ σ + covariates
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.storage.maths.design import DesignMatrix
from relcore.storage.maths.history import Inspections
from relcore.storage.maths.likelihood import InspectionLikelihood
from relcore.storage.maths.links import LOG_LOG, LOGIT, PROBIT, LinkFunction
from relcore.storage.maths.terms import AGE, Term, without_age

LINKS = {"logistic": LOGIT, "exponential": LOG_LOG, "weibull": LOG_LOG, "lognormal": PROBIT}
LOG_AGE = Term("log(age)", ((AGE, 1),))
CERTAIN = 40.0
"""A predictor at which reliability is 1 to the last digit: a lifetime model's at age zero."""


def model_terms(name: str, terms: Sequence[Term]) -> tuple[Term, ...]:
    """Return the terms of a model. A life model has log age in place of any that hold age."""
    if name == "logistic":
        return tuple(terms)
    return without_age(terms) if name == "exponential" else (LOG_AGE, *without_age(terms))


def with_log_age(units: pd.DataFrame) -> pd.DataFrame:
    """Return the units with the logarithm of each age, or 0 for an age of zero."""
    return units.assign(age=_log_age(units[AGE].to_numpy()))


def _log_age(age: np.ndarray) -> np.ndarray:
    return np.log(np.where(age > 0, age, 1.0))


def failure_ages(tests: Inspections) -> pd.DataFrame:
    """Return the units tested, with any failure at age zero put at half the least other age.

    A life model cannot give a lifetime of zero.
    """
    age = tests.age
    at_birth = (age == 0) & (tests.failed > 0)
    if not at_birth.any() or not age.any():
        return tests.at
    return tests.at.assign(age=np.where(at_birth, age[age > 0].min() / 2, age))


@dataclass(frozen=True)
class AgeingModel:
    """One of the four models, with the columns that its terms give."""

    name: str
    design: DesignMatrix
    log_age_centre: float = 0.0

    @classmethod
    def logistic(
        cls, terms: Sequence[Term], tests: Inspections, keep: Collection[str] = ()
    ) -> AgeingModel:
        """Return the logistic model of these terms, scaled over the units tested."""
        return cls("logistic", DesignMatrix.over(terms, tests.at, tests.counts, keep=keep))

    @classmethod
    def over(cls, name: str, terms: Sequence[Term], tests: Inspections) -> AgeingModel | None:
        """Return the named model, or None if the ages tested cannot identify it."""
        if name == "logistic":
            return cls.logistic(terms, tests)
        units = failure_ages(tests)
        aged = units[AGE].to_numpy() > 0
        if not aged.any():
            return None
        units, counts = with_log_age(units[aged]), tests.counts[aged]
        design = DesignMatrix.over(model_terms(name, terms), units, counts)
        if LOG_AGE.text in design.dropped:
            return None
        return cls(name, design, float(np.average(units[AGE], weights=counts)))

    @property
    def link(self) -> LinkFunction:
        """The function that takes η to a reliability."""
        return LINKS[self.name]

    @property
    def size(self) -> int:
        """The number of coefficients."""
        return len(self.design.labels)

    def predictors(self, units: pd.DataFrame, shift: np.ndarray | float = 0.0) -> np.ndarray:
        """Return each unit's scaled columns, followed by its offset."""
        columns = {str(name): np.asarray(column.array) for name, column in units.items()}
        age, offset = columns[AGE], np.zeros(len(units)) + shift
        if self.name == "logistic":
            return np.column_stack([self.design.matrix(columns), offset])
        columns[AGE] = _log_age(age)
        if self.name == "exponential":
            offset -= columns[AGE] - self.log_age_centre
        rows = np.column_stack([self.design.matrix(columns), offset])
        rows[~(age > 0)] = [*np.zeros(self.size), CERTAIN]
        return rows

    def eta(self, units: pd.DataFrame, coefficients: np.ndarray) -> np.ndarray:
        """Return η, with units down and rows of `coefficients` across."""
        return linear(self.predictors(units), coefficients)

    def test_predictors(self, tests: Inspections) -> tuple[np.ndarray, np.ndarray]:
        """Return the predictors at each test, and at the last pass of those that had one."""
        at, repeat = tests.at if self.name == "logistic" else failure_ages(tests), tests.repeat
        rows = self.predictors(at, tests.shift)
        if not repeat.any():
            return rows, rows[:0]
        return rows, self.predictors(tests.before[repeat], tests.shift[repeat])

    def likelihood(self, tests: Inspections) -> InspectionLikelihood:
        """Return the likelihood of these tests under the model."""
        failed = tests.failed * tests.weight
        at, before = self.test_predictors(tests)
        return InspectionLikelihood.of(
            self.link, at, before, tests.repeat, tests.counts - failed, failed
        )

    def start(self, tests: Inspections) -> np.ndarray:
        """Return coefficients under which reliability falls with age, as every retest needs."""
        passed = (tests.counts.sum() - tests.failed @ tests.weight + 0.5) / (tests.counts.sum() + 1)
        start = np.zeros(self.size)
        start[0] = self.link.predictor(np.array(passed))
        columns = [self.design.columns[label] for label in self.design.labels[1:]]
        start[1:] = [-0.1 * (term.names == (AGE,)) for term in columns]
        return start

    def own_units(self, coefficients: np.ndarray) -> np.ndarray:
        """Return scaled coefficients in the data's own units."""
        own = coefficients @ self.design.to_own_units.T
        if self.name == "exponential":
            own[..., 0] += self.log_age_centre
        return own


def linear(predictors: np.ndarray, coefficients: np.ndarray) -> np.ndarray:
    """Return η = x·b + offset, with rows of predictors down and rows of coefficients across."""
    return predictors @ np.column_stack([coefficients, np.ones(len(coefficients))]).T


def failure_chance(
    link: LinkFunction, at: np.ndarray, before: np.ndarray, repeat: np.ndarray
) -> np.ndarray:
    """Return each test's chance of failure, 1 − R(t) ÷ R(s), from η at it and at the last pass."""
    sound = link.reliability(at)
    sound[repeat] /= np.maximum(link.reliability(before), 1e-300)
    return np.subtract(1, np.minimum(sound, 1, out=sound), out=sound)
