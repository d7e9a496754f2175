"""The storage fits for a data frame in memory."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from relcore.errors import AnalysisError
from relcore.storage.maths.choice import CandidateModels
from relcore.storage.maths.fitting import bayesian
from relcore.storage.maths.history import Inspections, is_category, link_tests
from relcore.storage.maths.logistic import regress
from relcore.storage.maths.models import AgeingModel
from relcore.storage.maths.options import CoefficientPriors
from relcore.storage.maths.terms import AGE, Term, covariates, parse_terms
from relcore.storage.maths.typical import TypicalUnit
from relcore.streams import stream

CHAINS, DRAWS = 4, 2000


def fit_logistic(
    tests: pd.DataFrame,
    *,
    terms: Sequence[str] = (AGE,),
    fit: Literal["classical", "firth", "bayes"] = "classical",
    interval: float = 0.8,
    seed: int = 1,
) -> pd.DataFrame:
    """Fit logit R = b₀ + Σ bⱼxⱼ, where R is the probability of a pass.

    `tests` has the columns age and failed, any covariates in `terms`, and optionally tested (1 if
    absent) and serial. Where serials repeat, R is only the chance of passing the next test, and
    the errors are clustered by serial; `compare_lifetimes` gives reliability itself.

    The result has a row for each term, in the data's own units, empty if the term is constant or
    collinear. The Bayesian fit adds R-hat and effective draws. `AnalysisError` is raised if the
    classical estimate does not exist, as under separation; Firth's penalised likelihood
    always has one (Heinze and Schemper, 2002).

    >>> tests = pd.DataFrame({"age": [0, 10], "tested": [100, 100], "failed": [10, 50]})
    >>> fit_logistic(tests)["estimate"].round(4).tolist()  # ln 9, and −ln 9 ÷ 10
    [2.1972, -0.2197]
    """
    if fit not in ("classical", "firth", "bayes"):
        raise ValueError(f"fit must be classical, firth or bayes, not {fit!r}.")
    if not 0 < interval < 1:
        raise ValueError("interval must be between 0 and 1.")
    parsed, history = _history(tests, terms)
    if fit == "bayes":
        effect = regress(parsed, history).design_effect if history.retested else 1.0
        history = replace(history.unlinked(), weight=history.weight / effect)
        model, rng = AgeingModel.logistic(parsed, history), stream(seed, "storage", "logistic")
        found = bayesian(model, history, CoefficientPriors(), chains=CHAINS, draws=DRAWS, rng=rng)
        return found.coefficients(interval)
    regression = regress(parsed, history)
    if fit == "firth":
        return regression.firth.coefficients(interval)
    if regression.classical is None:
        separated = ", ".join(regression.separated)
        cause = f"there is separation on {separated}" if separated else "every result is the same"
        raise AnalysisError(f"There is no maximum likelihood estimate: {cause}. Use fit='firth'.")
    return regression.classical.coefficients(interval)


def compare_lifetimes(tests: pd.DataFrame, *, terms: Sequence[str] = (AGE,)) -> pd.DataFrame:
    """Fit the logistic, exponential, Weibull and lognormal models to the same observations.

    `tests` is as for `fit_logistic`. A pass at age t after a pass at age s has probability
    R(t) ÷ R(s), and a failure the rest: the interval-censored likelihood of Nelson (1982). Shape
    and scale are the Weibull's, 1 and the mean life, or the lognormal's σ and median, at the mean
    of any covariates. A model that the tests cannot identify has an empty row.

    >>> tests = pd.DataFrame({"age": [5, 10], "tested": [100, 100], "failed": [10, 19]})
    >>> best = compare_lifetimes(tests).query("best").iloc[0]
    >>> best["model"], round(float(best["scale"]), 2)  # −5 ÷ ln 0.9
    ('exponential', 47.46)
    """
    parsed, history = _history(tests, terms)
    lives = history.to_first_failure()
    return CandidateModels(parsed, lives, CoefficientPriors()).table(TypicalUnit.of(lives, ()))


def _history(tests: pd.DataFrame, terms: Sequence[str]) -> tuple[tuple[Term, ...], Inspections]:
    parsed = parse_terms([terms] if isinstance(terms, str) else terms)
    names = covariates(parsed)
    if taken := [name for name in names if name in ("tested", "failed", "serial", "test_date")]:
        raise ValueError(f"{taken} cannot be a term.")
    rows = tests if "tested" in tests else tests.assign(tested=1.0)
    needed = [AGE, "tested", "failed", *names]
    if absent := [name for name in needed if name not in rows]:
        raise ValueError(f"tests has no column {absent}.")
    rows = rows[needed + ["serial"] * ("serial" in rows)]
    rows = rows.astype(
        {n: object if n in names and is_category(rows[n]) else float for n in needed}
    )
    if rows[needed].isna().any(axis=None) or np.isinf(rows.select_dtypes(float)).any(axis=None):
        raise ValueError("tests has a missing or infinite value.")
    counts = rows[["tested", "failed"]]
    if (counts % 1 != 0).any(axis=None) or not rows["failed"].between(0, rows["tested"]).all():
        raise ValueError("tested and failed must be whole numbers, with 0 ≤ failed ≤ tested.")
    rows = rows[rows["tested"] > 0]
    if rows.empty or (rows[AGE] < 0).any():
        raise ValueError("tests needs at least one test, and no negative age.")
    if any(p > 1 and is_category(rows[name]) for term in parsed for name, p in term.factors):
        raise ValueError("A category has no powers.")
    if "serial" in rows:
        units = rows.dropna(subset="serial")
        if units.duplicated(["serial", AGE]).any() or (units["tested"] > 1).any():
            raise ValueError("A serial is one unit, with one test at each age.")
    return parsed, link_tests(rows, names)
