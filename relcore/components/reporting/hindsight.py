"""The previous edition's forecasts, scored against what then happened."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from relcore.components.maths import backtest
from relcore.components.maths.counts import Array, Counts
from relcore.components.maths.model import FleetModel
from relcore.components.reporting.words import Words, text
from relcore.display import numbers as n
from relcore.results import Column, Result, ResultTable
from relcore.tabulate import table

SURPRISES = 10


def tables(
    old_result: Result, was: FleetModel, now: FleetModel, words: Words
) -> dict[str, ResultTable]:
    """The old rates are applied to the hours that were really run, so only they are judged."""
    latest = was.ledger.periods[-1]
    later = [
        i
        for i, period in enumerate(now.ledger.periods)
        # The months of the old edition's last quarter were not forecast.
        if period and latest and period.rank[:2] > (latest.rank[0], latest.rank[2])
    ]
    if not later:
        return {}
    exposure, failures = (
        _as_old(values[later].sum(axis=0), was, now)
        for values in (now.history.exposure, now.history.failures)
    )
    flown = exposure.sum(axis=0) > 0
    if not flown.any():
        return {}
    estimate, periods = was.estimate, len(later)
    # Rates as the old edition stored them, in case this software would have given others.
    exposure = exposure * _stored_rates(old_result, was) / estimate.posterior.rate_mean
    counts = estimate.counts(exposure, periods).summed(estimate.level_variance(periods))[flown]
    actual = failures.sum(axis=0)[flown]
    covered = backtest.coverage(counts, actual, np.array([words.level]))[0] / len(actual)

    def total(cost: Array) -> backtest.TotalForecast:
        return backtest.forecast_total(estimate, exposure, failures, cost, words.level, periods)

    # Whole failures, so that the ends that are shown agree with the verdict.
    count = total(np.ones(len(flown)))
    count = replace(count, low=float(np.ceil(count.low)), high=float(np.floor(count.high)))
    when = n.listing(now.ledger.periods[i] for i in later)
    title = (
        f"The previous edition's {words.interval}s covered {n.percent(covered)} of what happened "
        f"to {n.count(len(actual), 'part')} in {when}, for the {words.hours} really run"
    )
    found = {"forecasts": _total(title, "Failures", count, Column("", "count"), words)}
    if words.priced and (was.ledger.cost * exposure).any():
        title, cost = "The cost of those failures, at the old prices", total(was.ledger.cost)
        found["forecast_cost"] = _total(title, "Cost", cost, words.amount(""), words)
    return found | {"surprises": _surprises(was.ledger.parts[flown], counts, actual, words)}


def _total(
    title: str, name: str, total: backtest.TotalForecast, column: Column, words: Words
) -> ResultTable:
    labels = {
        "expected": "Forecast",
        "low": words.low,
        "high": words.high,
        "actual": "What happened",
    }
    columns: dict[str, tuple[Column, object]] = {"total": (text("Fleet total"), [name])}
    columns |= {k: (replace(column, label=x), [getattr(total, k)]) for k, x in labels.items()}
    return table(title, columns | {"held": (Column("Inside", "flag"), [total.held])})


def _as_old(values: Array, was: FleetModel, now: FleetModel) -> Array:
    """Lots by parts, laid out as the old edition's. A lot that it lacked goes under its newest."""
    old, new = was.ledger, now.ledger
    parts = new.parts.index.get_indexer(old.parts.index)
    laid_out = np.zeros(old.share.shape)
    for lot, row in zip(new.lots, values, strict=True):
        laid_out[old.lots.index(lot) if lot in old.lots else -1] += np.where(
            parts >= 0, row[parts], 0
        )
    return laid_out


def _stored_rates(old_result: Result, was: FleetModel) -> Array:
    recomputed, stored = was.estimate.posterior.rate_mean, old_result.tables["parts"].frame
    keys = pd.MultiIndex.from_arrays([stored["lot"].fillna(""), stored["part"]])
    wanted = pd.MultiIndex.from_product([was.ledger.lots, was.ledger.parts.index])
    rates = pd.Series(stored["rate_mean"].to_numpy(float), keys)[~keys.duplicated()].reindex(wanted)
    found = rates.to_numpy().reshape(recomputed.shape)
    return np.where(found > 0, found, recomputed)


def _surprises(parts: pd.DataFrame, counts: Counts, actual: Array, words: Words) -> ResultTable:
    tail = (1 - words.level) / 2
    chance = np.minimum(counts.at_most(actual), counts.above(actual - 1))
    worst = np.argsort(chance, kind="stable")[:SURPRISES]
    worst = worst[chance[worst] < tail]
    columns = {
        "part": (text("Part"), parts.index[worst]),
        "name": (text("Name"), parts["name"].to_numpy()[worst]),
        "expected": (Column("Forecast"), counts.mean[worst]),
        "low": (Column(words.low, "count"), counts[worst].quantile(tail)),
        "high": (Column(words.high, "count"), counts[worst].quantile(1 - tail)),
        "actual": (Column("What happened", "count"), actual[worst]),
        "chance": (Column("Chance of so far out", "probability"), chance[worst]),
    }
    found = table("The parts whose failures were furthest from their forecasts", columns)
    named = (parts["name"] != "").any()
    return found if named else replace(found, frame=found.frame.drop(columns="name"))
