"""What was really spent: each part's invoices, each period against its forecast, and the year."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from scipy import special

from relcore.components.maths.attribution import SPEND_CAUSES, spend_causes
from relcore.components.maths.counts import Array
from relcore.components.maths.invoices import learn_costs
from relcore.components.maths.model import FleetModel
from relcore.components.reading.records import Fleet, counted_mask, positions
from relcore.components.reading.work_orders import price_index
from relcore.components.reporting.words import Words, text
from relcore.components.settings import Settings
from relcore.inputs.context import Context
from relcore.inputs.periods import Period, fiscal_year, parse_period
from relcore.results import Column, ResultTable
from relcore.tabulate import ranged, table


def tables(
    fleet: Fleet,
    model: FleetModel,
    forecasts: Array,
    others: Mapping[str, ResultTable],
    words: Words,
    settings: Settings,
    assessment: Context,
) -> dict[str, ResultTable]:
    """`forecasts` is each part's expected removals in each period, for the hours really run."""
    spend = _spend_table(fleet, model, forecasts, words, settings, assessment)
    budget = others["budget"].frame if "budget" in others else None
    return {
        "invoices": _invoices_table(model, words),
        "spend": spend,
        "outturn": _outturn_table(fleet, model, spend.frame, budget, words, assessment),
    }


def _invoices_table(model: FleetModel, words: Words) -> ResultTable:
    parts = model.ledger.parts
    columns = {
        "part": (text("Part"), parts.index),
        "name": (text("Name"), parts["name"].to_numpy()),
        "invoices": (Column("Invoices", "count"), parts["invoices"].to_numpy(np.int64)),
        "listed_cost": (words.amount("Listed cost"), parts["listed_cost"].to_numpy()),
        "invoice_mean": (words.amount("Mean invoice"), parts["invoice_mean"].to_numpy()),
        "credibility": (Column("Invoices' weight", "percent"), parts["credibility"].to_numpy()),
        "cost": (words.amount("Cost used"), parts["cost"].to_numpy()),
        "scatter": (Column("Scatter", "percent"), model.ledger.cost_scatter**0.5),
    }
    return table("The cost of a removal, from the invoices at base-year prices", columns)


def _spend_table(
    fleet: Fleet,
    model: FleetModel,
    forecasts: Array,
    words: Words,
    settings: Settings,
    assessment: Context,
) -> ResultTable:
    """Each period as paid, against what the periods before it led one to expect."""
    ledger, periods = model.ledger, [period for period in fleet.records if period]
    index, usual = price_index(periods, assessment), _usual_hours(periods, ledger.fleet_hours)
    listed, rows = ledger.parts["listed_cost"].to_numpy(float), []
    seen = np.empty((3, 0))
    for at, (part, amount, units) in enumerate(_invoices(fleet, settings)):
        known = learn_costs(listed, seen[0].astype(np.intp), seen[1], seen[2]).cost
        expected_price = np.where(np.isnan(known), ledger.cost, known) * index[at]
        removals = ledger.failures[at].sum(axis=0)
        invoiced = np.bincount(part, amount, len(listed))
        waiting = (removals - np.bincount(part, units, len(listed))).clip(0)
        actual = invoiced + waiting * ledger.cost * index[at]
        price = np.divide(actual, removals, out=expected_price.copy(), where=removals > 0)
        hours = usual[at], ledger.fleet_hours[at]
        causes = spend_causes(hours, (forecasts[at], removals), (expected_price, price))
        expected = forecasts[at] @ expected_price * hours[0] / (hours[1] or np.inf)
        rows.append(
            {"period": str(periods[at]), "actual": actual.sum(), "expected": expected, **causes}
            | {"awaited": actual.sum() - invoiced.sum(), "hours_run": hours[1]}
            | {"hours_expected": hours[0]}
        )
        seen = np.hstack([seen, [part, amount / index[at], units]])
    columns = {
        "period": text("Period"),
        "actual": words.amount("Spent"),
        "expected": words.amount("Expected"),
        **{cause: words.amount(f"Due to {cause}") for cause in SPEND_CAUSES},
        "awaited": words.amount("Not yet invoiced"),
        "hours_run": words.exposure(),
        "hours_expected": words.exposure(f"Expected {words.hours}"),
    }
    totals = ("actual", "expected", *SPEND_CAUSES, "awaited")
    return table("Spend on removals, at each period's own prices", columns, rows, totals)


def _invoices(fleet: Fleet, settings: Settings) -> Iterator[tuple[np.ndarray, Array, Array]]:
    """For each period: the part, amount and units of each invoice that has come and counts."""
    for record in fleet.records.values():
        rows = record.removals
        counts = counted_mask(rows["reason"], settings.ruled_out("cost"))
        rows = rows[counts & rows["cost"].notna() & (rows["count"] > 0)]
        amount, units = rows[["cost", "count"]].to_numpy(float).T
        yield positions(rows["part"], fleet.parts.index), amount, units


def _lengths(periods: list[Period]) -> Array:
    """In years, with every month a twelfth, so that steady months make no difference in hours."""
    days = np.array([period.rank[2] - period.rank[1] + 1 for period in periods]) / 365.25
    return np.where(days >= 27 / 365.25, np.round(12 * days) / 12, days)


def _usual_hours(periods: list[Period], hours: Array) -> Array:
    """Each period's hours at the pace of the year before it. The first has its own."""
    lengths, starts = _lengths(periods), np.array([period.rank[1] for period in periods])
    usual = hours.copy()
    for at in np.flatnonzero(hours[1:]) + 1:
        year = slice(min(int(np.searchsorted(starts, starts[at] - 366)), at - 1), at)
        if hours[year].any():
            usual[at] = hours[year].sum() / lengths[year].sum() * lengths[at]
    return usual


def _outturn_table(
    fleet: Fleet,
    model: FleetModel,
    spend: pd.DataFrame,
    budget: pd.DataFrame | None,
    words: Words,
    assessment: Context,
) -> ResultTable:
    """The latest fiscal year: what it has cost, and what the rest of it should."""
    periods, opening = [period for period in fleet.records if period], assessment.fiscal_year_start
    years = np.array([fiscal_year(period.end, opening) for period in periods if period.end])
    year, ledger = parse_period(str(years[-1]), opening), model.ledger
    assert year is not None
    inside = years == years[-1]
    rest = low = high = 0.0
    if budget is not None and (planned := budget[budget["year"] == str(years[-1])]).size:
        rest, low, high = planned[["cost_mean", "cost_low", "cost_high"]].iloc[0]
    elif days := year.rank[2] - periods[-1].rank[2]:
        lengths, ends = _lengths(periods), np.array([period.rank[2] for period in periods])
        left = round(12 * days / 365.25) / 12 if lengths[-1] >= 1 / 12 else days / 365.25
        lately = ends > ends[-1] - 365
        hours = ledger.fleet_hours[lately].sum() / lengths[lately].sum() * left
        prices = ledger.cost * price_index(periods, assessment)[-1]
        rest, low, high = _to_come(model, prices, hours, left, round(left / lengths[-1]), words)
    spent = spend["actual"][inside].sum()
    row = {
        "year": str(years[-1]),
        "first_period": str(periods[inside.argmax()]),
        "spent": spent,
        "to_come": rest,
        "outturn": spent + rest,
        "outturn_low": spent + low,
        "outturn_high": spent + high,
    }
    columns = {
        "year": text("Year"),
        "first_period": text("From"),
        "spent": words.amount("Spent so far"),
        "to_come": words.amount("Still to come"),
        **ranged("outturn", words.amount("Outturn")),
    }
    return table("The year's likely outturn", columns, [row])


def _to_come(
    model: FleetModel, prices: Array, hours: float, years: float, periods: int, words: Words
) -> tuple[float, float, float]:
    """The mean cost of these hours, and the ends of a gamma with its mean and variance."""
    ledger, ahead = model.ledger, model.ledger.fitted_ahead(np.array([0.0, years]))
    exposure = hours * ledger.mix * ledger.quantity * (ledger.fitted if ahead is None else ahead[0])
    mean, variance = model.estimate.total(exposure, prices, max(periods, 1))
    if not mean:
        return 0.0, 0.0, 0.0
    count = (exposure * model.estimate.posterior.rate_mean).sum(axis=0)
    variance += prices**2 @ (count * ledger.cost_scatter + count**2 * ledger.cost_doubt)
    levels = (1 - words.level) / 2, (1 + words.level) / 2
    low, high = special.gammaincinv(mean**2 / variance, levels) * variance / mean
    return mean, low, high
