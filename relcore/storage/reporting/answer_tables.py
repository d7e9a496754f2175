"""A study's answers for the stockpile manager, as the rows of result tables."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from relcore.storage.maths.backtest import CONSTANT_RATE, PASS_RATIO, pass_ratio
from relcore.storage.maths.crossing import Crossing, date_after
from relcore.storage.maths.fitting import tails
from relcore.storage.maths.study import Study
from relcore.storage.reporting import words
from relcore.storage.reporting.fit_tables import Frames
from relcore.storage.settings import DAYS_IN


def predictive_range(draws: np.ndarray, interval: float) -> np.ndarray:
    """Quantiles along the last axis that are themselves possible outcomes."""
    return np.quantile(draws, tails(interval), axis=-1, method="inverted_cdf")


def _ranged(key: str, values: Any, middle: str = "") -> dict[str, Any]:
    return dict(zip((key + middle, f"{key}_low", f"{key}_high"), values, strict=True))


def product_row(study: Study) -> dict[str, Any]:
    own, settings = study.product.own, study.settings
    oldest = study.band(study.oldest).iloc[0]
    row = {
        "tested": own.tested.sum(),
        "failed": own.failed.sum(),
        "model": study.fit.model.name,
        "oldest_tested": study.oldest,
        **_ranged("reliability_oldest", oldest),
        "requirement": study.requirement,
        "borrowed_share": study.borrowed_share,
        "retested": own.retested,
        "converged": all(fit.chains and fit.chains.converged for fit in study.curve.fits.values()),
    }
    if crossing := study.crossing:
        dates = crossing.dates(study.product.first_delivery, DAYS_IN[settings.age_unit])
        row |= _ranged("crossing_age", crossing.ends()) | _ranged("crossing_date", dates)
    if crossing := study.stock_crossing:
        row["stock_already_below"] = crossing.middle == 0
        if crossing.middle:
            row |= _ranged("stock_crossing_date", crossing.dates(study.date, DAYS_IN["years"]))
    if study.stock and (outlook := study.outlook):
        sound, last = 1 - outlook.expected[0] / study.stock.units, settings.horizon_years
        failed = [
            outlook.expected[last].mean(),
            *predictive_range(outlook.failed[last], study.interval),
        ]
        row |= {
            "units": study.stock.units,
            **_ranged(
                "reliability_now", [sound.mean(), *np.quantile(sound, tails(study.interval))]
            ),
            **_ranged("failed_at_horizon", failed),
        }
        if study.stock.priced:
            row["cost_years"] = study.cost_years
            row["failed_in_cost_years"] = outlook.expected[study.cost_years].mean()
    return row | _verdict(study)


def _verdict(study: Study) -> dict[str, Any]:
    """The verdict's cells. Where it goes by the bound, so do the dates."""
    row: dict[str, Any] = {}
    if study.requirement is None:
        return row
    if is_judged(study):
        found = study.assurance
        row |= {"verdict": found.verdict, "reliability_bound": found.lower}
        row |= {"confidence": study.criterion.confidence, "tests_needed": study.tests_needed}
    if not study.criterion.by_bound:
        return row
    life = study.service_life.years
    day = date_after(study.product.first_delivery, life * DAYS_IN[study.settings.age_unit])
    row |= {"service_life": life, "crossing_date": day if life else None}
    if study.stock:
        found = study.assurance
        day = words.day_ahead(study, found.years) if found.verdict == "met" else None
        row |= {"stock_already_below": found.verdict == "not met", "stock_crossing_date": day}
    return row


def is_judged(study: Study) -> bool:
    """A stock gets a verdict; so do tests that all passed, which have no crossing age to give."""
    return study.requirement is not None and (study.stock is not None or study.never_failed)


def stock(study: Study) -> Frames:
    if study.stock is None or study.outlook is None:
        return
    units, sound = study.stock, study.outlook.sound
    lots = np.array([*study.product.lots, None], dtype=object)
    yield pd.DataFrame(
        {
            "lot": None if units.lot is None else lots[units.lot],
            "units": units.quantity,
            "age": units.age,
            "last_pass_age": units.before["age"].to_numpy(),
            "reliability_now": sound[0],
            "reliability_at_horizon": sound[study.settings.horizon_years],
            "failed_at_horizon": units.quantity * (1 - sound[study.settings.horizon_years]),
        }
    )


def products(study: Study) -> Frames:
    yield pd.DataFrame([product_row(study)])


def extrapolated_shares(study: Study, years: int) -> np.ndarray:
    """Of the units in store, in each year up to `years`, that are older than any tested."""
    assert study.stock is not None
    ahead = np.arange(years + 1) * study.settings.ages_per_year
    beyond = study.stock.age > study.oldest * (1 + 1e-9) - ahead[:, None]
    return beyond @ study.stock.quantity / study.stock.units


def forecast(study: Study) -> Frames:
    if study.stock is None or study.outlook is None:
        return
    outlook, units, interval = study.outlook, study.stock.units, study.interval
    years = np.arange(study.settings.horizon_years + 1)

    def yearly(values: np.ndarray) -> np.ndarray:
        return np.diff(values, axis=0, prepend=values[:1])

    mean, failed = outlook.expected[years].mean(axis=1), outlook.failed[years]
    columns = {
        "years": years,
        "units": units,
        **_ranged("failed", [mean, *predictive_range(failed, interval)], "_mean"),
        **_ranged(
            "newly_failed", [yearly(mean), *predictive_range(yearly(failed), interval)], "_mean"
        ),
        "reliability": 1 - mean / units,
        "extrapolated": extrapolated_shares(study, study.settings.horizon_years),
    }
    if study.stock.priced:
        cost = outlook.expected_cost[years].mean(axis=1)
        columns |= _ranged(
            "cost", [cost, *predictive_range(outlook.cost[years], interval)], "_mean"
        )
        columns["new_cost_mean"] = yearly(cost)
    if spread := [study.outlook_by_model[name] for name in study.plausible]:
        columns |= {"models_low": np.min(spread, axis=0), "models_high": np.max(spread, axis=0)}
    if study.date and study.date.year < 9800:
        start = pd.Timestamp(study.date)
        columns["date"] = [(start + pd.DateOffset(years=int(y))).date().isoformat() for y in years]
    yield pd.DataFrame(columns)


def alternatives(study: Study) -> Frames:
    horizon = study.settings.horizon_years
    failed = {name: by_year[horizon] for name, by_year in study.outlook_by_model.items()}
    if study.outlook:
        failed["bayes"] = study.outlook.expected[horizon].mean()
    fits = {"bayes": study.fit, **{name: study.candidates.curves[name] for name in study.rivals}}
    if study.constant_rate:
        fits[CONSTANT_RATE] = study.constant_rate
    rows = []
    for name, fit in fits.items():
        crossing: Crossing | None = study.crossing if name == "bayes" else study.crossing_of(fit)
        curve = study.curve if name == "bayes" else study.curve_of(fit)
        rows.append(
            {
                "model": name,
                "aic_gap": study.candidates.gap(name),
                "reliability": curve.band(study.far_age, study.interval)["reliability"].iloc[0],
                "crossing_age": crossing and crossing.ends()[0],
                "failed_at_horizon": failed.get(name),
            }
        )
    ratio = pass_ratio(study.product.own if len(study.product.own) else study.product.pool)
    rows.append(
        {
            "model": PASS_RATIO,
            "reliability": ratio,
            "crossing_age": 0.0 if study.requirement and ratio < study.requirement else None,
            "failed_at_horizon": study.stock and study.stock.units * (1 - ratio),
        }
    )
    yield pd.DataFrame(rows).assign(age=study.far_age)


def test_plan(study: Study) -> Frames:
    crossing = study.crossing
    width = crossing.high - crossing.low if crossing and crossing.high < np.inf else np.nan
    yield pd.DataFrame(
        {
            "tests": plan.tests,
            "age_from": youngest,
            "age_to": oldest,
            "tests_at_age": count,
            "narrowing": plan.narrowing,
            "range_now": width,
            "range_after": width * (1 - plan.narrowing),
        }
        for plan in study.plans
        for (youngest, oldest), count in plan.by_age.items()
    )
