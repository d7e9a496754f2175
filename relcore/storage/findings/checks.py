"""What the chapter says of the checks on a fit."""

from __future__ import annotations

import numpy as np
import pandas as pd

from relcore.display import numbers as n
from relcore.storage.assessment import StorageResult
from relcore.storage.maths.backtest import PASS_RATIO
from relcore.storage.maths.checks import outside
from relcore.storage.maths.product import FEW_FAILURES
from relcore.storage.maths.study import Study
from relcore.storage.reporting import words
from relcore.storage.reporting.cautions import SURPRISE


def borrowing(study: Study) -> str:
    text = f"{n.percent(study.borrowed_share)} of the information behind this curve is borrowed."
    if (check := study.agreement) is not None:
        span = n.span(check["expected_low"], check["expected_high"], "count")
        text += (
            f" Its own tests had {n.count(check['failed'], 'failure')}, where what is borrowed "
            f"predicts about {words.whole(check['expected'])} {words.with_range(study, span)}."
            f"{_miss(check)}"
        )
    return text


def _miss(check: pd.Series) -> str:
    """Nothing if the failures seen are within the predicted interval."""
    if not outside(check):
        return ""
    side = "below" if check["failed"] < check["expected_low"] else "above"
    if check["p_value"] < SURPRISE:
        return f" That is {side} the interval, by more than chance would explain."
    odds = n.count(round(1 / check["p_value"]))
    return (
        f" That is {side} the interval. A sound model misses by as much about 1 time in {odds}, so "
        "it may be chance, but the next tests should be watched."
    )


def checks_heading(study: Study) -> str:
    assert study.checks is not None
    later = study.backtest.total["p_value"] if study.backtest else 1.0
    if min(study.checks["p_value"].min(), later) < SURPRISE:
        return "The fit misses a pattern in the tests"
    if study.backtest and outside(total := study.backtest.total):
        side = "fewer" if total["failed"] < total["expected_low"] else "more"
        return f"The later tests had {side} failures than the earlier ones predicted"
    if study.product.own.failed.sum() < FEW_FAILURES:
        return "There are too few failures to check the fit closely"
    return "The checks find no clear misfit"


def checks_caption(study: Study) -> str:
    assert study.checks is not None
    missed = outside(study.checks)
    calibration = " A calibrated forecast lies on the diagonal." if study.backtest else ""
    return (
        f"The failures seen are within the predicted {n.interval(study.interval)} in "
        f"{n.count(int((~missed).sum()))} of the {n.count(len(missed), 'group')} of tests "
        f"checked.{calibration}"
    )


def backtest(study: Study) -> str:
    if study.backtest is None:
        return "There are too few tests or early failures to score a fit on later tests."
    cut, total = study.backtest.cut, study.backtest.total
    until = f"an age of {words.age(study, cut)}" if isinstance(cut, float) else n.date(str(cut))
    span = n.span(total["expected_low"], total["expected_high"], "count")
    return (
        f"Fitted only to the tests up to {until}, the model predicted about "
        f"{words.whole(total['expected'])} {words.with_range(study, span)} of the "
        f"{n.count(total['tested'], 'later test')} to fail, and {n.count(total['failed'])} did."
        f"{_miss(total)}"
    )


def scores_caption(study: Study) -> str:
    assert study.backtest is not None
    scores = study.backtest.scores
    best = scores["model"][scores["log_loss"].idxmin()]
    name = {"bayes": "Bayesian fit", PASS_RATIO: PASS_RATIO}.get(best)
    name = name or f"{words.MODEL_NAMES[best]} model"
    return f"The {name} had the least log loss on the later tests. Lower scores are better."


def window(result: StorageResult, study: Study) -> str:
    if study.window is None:
        return ""
    full, recent = result.rows("window", study).to_dict("records")
    span = words.with_range(study, n.span(recent["low"], recent["high"], "percent"))
    text = (
        f"The tests of the last {n.count(study.settings.window_years, 'year')} alone give a "
        f"reliability of {n.percent(recent['reliability'])} {span} at their mean age, "
        f"{words.age(study, recent['age'])}; all the tests give {n.percent(full['reliability'])}."
    )
    if recent["crossing_age"] > 0:
        ends = recent["crossing_age_low"], np.nan_to_num(recent["crossing_age_high"], nan=np.inf)
        span = words.with_range(study, words.ages(study, *ends))
        age = words.age(study, recent["crossing_age"])
        text += f" The recent tests put the crossing at {age} {span}."
    elif recent["crossing_age"] == 0 < full["crossing_age"]:
        text += " The recent tests put it below the requirement from delivery."
    return text


def chains_caption(result: StorageResult) -> str:
    converged = result.tables["chains"].frame["converged"]
    if converged.all():
        return "Every set of Markov chains converged."
    return f"Markov chains did not converge in {n.count(int((~converged).sum()), 'fit')}."
