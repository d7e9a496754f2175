"""The budget's own backtest, a year ahead: its tables, its verdict and its cautions."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from relcore.components.maths.fleet import Ledger
from relcore.components.maths.year_ahead import YearForecast, YearScore
from relcore.components.reporting.words import ESTIMATORS, Words, text
from relcore.display import numbers as n
from relcore.results import Caution, Column, ResultTable
from relcore.tabulate import table

if TYPE_CHECKING:
    from relcore.components.reporting.result import ComponentsResult

CLEARLY = 1.25
"""Last year's rate did clearly better if the error was this many times its error."""
LEAST_GAP = 0.03
"""The two errors must also differ by this much."""


def tables(
    ledger: Ledger, words: Words, tested: Mapping[str, list[YearForecast]], chosen: str
) -> dict[str, ResultTable]:
    scores = {name: YearScore.of(years) for name, years in tested.items()}
    scores["last_year"] = YearScore.of(tested[chosen], last_year=True)
    rows = [
        {
            "estimator": name,
            "years": len(score.errors),
            "error": score.error,
            "coverage": None if score.held is None else score.held / len(score.errors),
            "bias": score.bias,
            "label": ESTIMATORS.get(name, "Last year's rate"),
        }
        for name, score in scores.items()
    ]
    summary = {
        "estimator": text("Key"),
        "years": Column("Years", "count"),
        "error": Column("Mean error", "percent"),
        "coverage": Column(f"Inside the {words.interval}", "percent"),
        "bias": Column("Too high on average", "percent"),
        "label": text("Forecast"),
    }
    each = [
        vars(year)
        | {"estimator": name, "error": error, "held": year.low <= year.actual <= year.high}
        | {"first_period": str(ledger.periods[year.periods[0]])}
        | {"last_period": str(ledger.periods[year.periods[-1]])}
        for name, years in tested.items()
        for year, error in zip(years, scores[name].errors, strict=True)
    ]
    by_year = {
        "estimator": text("Estimator"),
        "first_period": text("From"),
        "last_period": text("To"),
        "expected": words.measured("Forecast"),
        "low": words.measured(words.low),
        "high": words.measured(words.high),
        "last_year": words.measured("At last year's rate"),
        "actual": words.measured("What happened"),
        "error": Column("Error", "percent"),
        "held": Column("Inside", "flag"),
    }
    what = "cost of removals" if words.priced else "removals"
    return {
        "backtest_years": table(f"Forecasts of the next year's {what}", summary, rows),
        "backtest_year_totals": table(f"Each year's {what}, and its forecasts", by_year, each),
    }


def record(result: ComponentsResult) -> str:
    """How far the budget erred, and in which direction."""
    score = YearScore.of(result.tested_years)
    count, way = len(score.errors), "high" if score.bias > 0 else "low"
    if count == 1:
        missed = f"was {n.percent(score.error, 0)} too {way} in the one year tested"
    elif np.all(score.errors * score.bias > 0):
        missed = f"was too {way} in all {count} years tested, by {n.percent(score.error, 0)}"
        missed += " on average"
    else:
        missed = (
            f"was out by {n.percent(score.error, 0)} on average in {count} years, and on balance "
            f"{n.percent(abs(score.bias), 0)} too {way}"
        )
    return f"Made a year ahead on this fleet's own history, the budget {missed}."


def beaten(result: ComponentsResult) -> bool:
    """Whether last year's rate did clearly better. With few years, an interval must miss too."""
    ours, simple = (YearScore.of(result.tested_years, last_year=which) for which in (False, True))
    count = len(ours.errors)
    closer = np.count_nonzero(np.abs(simple.errors) < np.abs(ours.errors))
    far = ours.error > max(CLEARLY * simple.error, simple.error + LEAST_GAP)
    return bool(far and 2 * closer > count and (count >= 3 or ours.held != count))


def cautions(result: ComponentsResult) -> Iterator[Caution]:
    if not result.tested_years:
        return
    words, chosen = result.words, result.settings.estimator
    ours, simple = (YearScore.of(result.tested_years, last_year=which) for which in (False, True))
    errors = result.tables["backtest_years"].frame.set_index("estimator")["error"]
    advice = ""
    if errors["adaptive"] * CLEARLY < errors[chosen]:
        advice = f" With `estimator: adaptive` it was out by {n.percent(errors['adaptive'], 0)}."
    if beaten(result):
        figure = ""
        if result.outlook and "at_last_years_rate" in result.outlook.table.frame:
            amount = result.outlook.table.frame["at_last_years_rate"].iloc[-1]
            shown = words.money(amount) if words.priced else n.count(amount, "removal")
            figure = f", and gives {shown} for {result.outlook.years}"
        yield Caution(
            f"Last year's rate has forecast this fleet better than the budget has: it was out by "
            f"{n.percent(simple.error, 0)}{figure}. {record(result)}{advice}",
            serious=True,
        )
    elif special.bdtr(ours.held, len(ours.errors), words.level) < 0.05:
        inside = f"Its {words.interval} held in {ours.held} of {len(ours.errors)}."
        yield Caution(f"{record(result)} {inside}{advice}", serious=True)
