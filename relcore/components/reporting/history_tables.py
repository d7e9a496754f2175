"""The result tables with a row for each period or lot: the backtest and the trend."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from relcore.components.maths import backtest, estimators
from relcore.components.maths.backtest import Score
from relcore.components.maths.counts import Array
from relcore.components.maths.estimate import Estimate, History
from relcore.components.maths.fleet import Ledger
from relcore.components.maths.model import REMOVALS_PER, FleetModel
from relcore.components.maths.year_ahead import YearsAhead
from relcore.components.reporting.words import ESTIMATORS, Words, text
from relcore.results import Column, ResultTable
from relcore.tabulate import table


@dataclass(frozen=True)
class Replay:
    """The history gone through period by period, by every estimator."""

    estimates: Mapping[str, Estimate]
    scores: Mapping[str, Score]
    """Empty where there are too few periods."""
    trend: Array
    """The chosen estimator's cost per hour at the end of each period, on that period's fleet."""
    forecasts: Array
    """Its forecast of each period's removals from the periods before, as periods by parts."""


def replay(
    ledger: Ledger, history: History, chosen: str, interval: float, years: Mapping[str, YearsAhead]
) -> Replay:
    """Each of `years` is shown its estimator's estimates on the way."""
    estimates: dict[str, Estimate] = {}
    scores, trend, forecasts = {}, [], []

    def followed(estimator: str) -> Iterator[Estimate]:
        for at, estimate in enumerate(estimators.track(history, estimator)):
            if estimator == chosen:
                exposure = history.exposure[at]
                expected = exposure * estimate.posterior.rate_mean
                trend.append(_per_hour(ledger, ledger.hours[at], expected))
                before = estimates[chosen].posterior.rate_mean if at else 1 / estimate.prior_mtbf
                forecasts.append((exposure * before).sum(axis=0))
            if estimator in years:
                years[estimator].see(at + 1, estimate)
            estimates[estimator] = estimate
            yield estimate

    testable = np.count_nonzero(ledger.fleet_hours) >= backtest.FEWEST_PERIODS
    cost = ledger.cost_or_one
    for estimator in ESTIMATORS:
        if testable:
            scores[estimator] = backtest.score(history, followed(estimator), cost, interval)
        elif estimator == chosen and history.has_periods:
            list(followed(estimator))
        else:
            estimates[estimator] = estimators.fit(history, estimator)
    return Replay(estimates, scores, np.array(trend), np.array(forecasts))


def _per_hour(ledger: Ledger, hours: Array, failures: Array) -> float:
    """One period's measure, over the parts that ran in it."""
    ran = hours.sum(axis=0)
    cost = (ledger.cost if ledger.priced else REMOVALS_PER) * failures.sum(axis=0)
    return float((cost[ran > 0] / ran[ran > 0]).sum()) if ran.any() else np.nan


def trend_table(model: FleetModel, words: Words, trend: Array) -> ResultTable:
    ledger, history, drift = model.ledger, model.history, model.estimate.drift

    def per_period(failures: Array) -> list[float]:
        return [_per_hour(ledger, *period) for period in zip(ledger.hours, failures, strict=True)]

    engineering = per_period(history.exposure / history.mtbf_estimate)
    columns = {
        "period": (text("Period"), [str(period) for period in ledger.periods]),
        "hours": (words.exposure(), ledger.fleet_hours),
        "failures": (Column("Failures", "count"), ledger.failures.sum(axis=(1, 2))),
        "engineering": (words.measured("Engineering"), engineering),
        "observed": (words.measured("Observed"), per_period(ledger.failures)),
        "updated": (words.measured("Estimate at the time"), trend),
    }
    if drift:
        columns["weight"] = (Column("Weight today", "percent"), drift.period_weights)
        columns["level"] = (Column("Fleet's level against today's"), drift.period_factors)
    return table(f"Period by period at today's prices, in {words.unit}", columns)


def lots_table(model: FleetModel, words: Words) -> ResultTable:
    ledger = model.ledger
    weights = model.weights.sum(axis=0)
    columns = {
        "lot": (text("Lot"), ledger.lots),
        "hours": (words.exposure(), ledger.hours.sum(axis=0).max(axis=1)),
        "failures": (Column("Failures", "count"), ledger.failures.sum(axis=(0, 2))),
        "share": (
            Column("Share of the mix", "percent"),
            model.weights.sum(1) / (weights.sum() or 1),
        ),
        "updated": (
            words.measured("If all were this lot"),
            model.estimate.posterior.rate_mean @ weights,
        ),
    }
    return table(f"By lot, in {words.unit}", columns)


def backtest_tables(
    ledger: Ledger, words: Words, scores: Mapping[str, Score]
) -> dict[str, ResultTable]:
    each = list(scores.values())
    losses = [sum(t.log_loss for t in s.totals.values()) / (len(s.totals) or np.nan) for s in each]
    summary = {
        "estimator": (text("Key"), list(scores)),
        "forecasts": (Column("Forecasts", "count"), [s.forecasts for s in each]),
        "log_loss": (Column("Log loss, parts"), [s.log_loss for s in each]),
        "coverage": (Column("Coverage, parts", "percent"), [s.coverage for s in each]),
        "label": (text("Estimator"), [ESTIMATORS[name] for name in scores]),
        "total_forecasts": (Column("Fleet totals", "count"), [len(s.totals) for s in each]),
        "total_log_loss": (Column("Log loss, fleet total"), losses),
        "total_coverage": (
            Column("Coverage, fleet total", "percent"),
            [s.totals_held / (len(s.totals) or np.nan) for s in each],
        ),
        "holds": (Column("Intervals hold", "flag"), [s.holds for s in each]),
    }
    totals = [(name, total) for name, score in scores.items() for total in score.totals.values()]
    by_period = {
        "estimator": (text("Estimator"), [name for name, _ in totals]),
        "period": (text("Period"), [str(ledger.periods[p]) for s in each for p in s.totals]),
        "expected": (words.measured("Forecast"), [t.expected for _, t in totals]),
        "low": (words.measured(words.low), [t.low for _, t in totals]),
        "high": (words.measured(words.high), [t.high for _, t in totals]),
        "actual": (words.measured("What happened"), [t.actual for _, t in totals]),
        "held": (Column("Inside", "flag"), [t.held for _, t in totals]),
    }
    calibration = {
        "estimator": (text("Estimator"), np.repeat(list(scores), len(backtest.LEVELS))),
        "interval": (Column("Interval", "percent"), np.tile(backtest.LEVELS, len(scores))),
        "coverage": (summary["coverage"][0], np.concatenate([s.calibration for s in each])),
        "total_coverage": (
            summary["total_coverage"][0],
            np.concatenate([s.total_calibration for s in each]),
        ),
    }
    what = "cost of removals" if words.priced else "failures"
    return {
        "backtest": table("Each estimator's forecasts, one period ahead", summary),
        "backtest_totals": table(f"Forecasts of the fleet's total {what}", by_period),
        "calibration": table("How often intervals of each width held", calibration),
    }
