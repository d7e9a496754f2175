"""Removals and their cost for the planned hours, year by year, and the costs for the summary."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from relcore.components.budgeting import SimulatedBudget
from relcore.components.maths.cost_risk import range_means
from relcore.components.maths.counts import Array
from relcore.components.maths.model import FleetModel
from relcore.components.maths.rate_path import RatePath
from relcore.components.reading.plan import Plan
from relcore.components.reporting.words import Words, element_names, text
from relcore.components.settings import Settings
from relcore.display import numbers as n
from relcore.display.phrases import capital
from relcore.inputs.context import Context, year_of_prices
from relcore.results import COST_QUANTILES, Column, Cost, ResultTable, discount_factors
from relcore.tabulate import table

CURVE_LEVELS = np.arange(1, 100) / 100


@dataclass(frozen=True)
class Outlook:
    table: ResultTable
    """A row for each year, and a last one for them all."""
    further_tables: dict[str, ResultTable]
    costs: tuple[Cost, ...]
    years: str
    base_year: int
    planned: bool
    """False if the parameter file asks for no budget."""
    inflated: bool
    chance_over_limit: float | None
    total_quantiles: Array
    """Of the cost of all the years, at each of `CURVE_LEVELS`; empty if no cost is known."""
    path: RatePath
    plan: Plan


def _with_total(values: Array) -> Array:
    return np.concatenate([values, values.sum(axis=0, keepdims=True)])


def outlook(
    assessment: Context, settings: Settings, model: FleetModel, words: Words, drawn: SimulatedBudget
) -> Outlook:
    ledger, money, plan, path = model.ledger, assessment.money, drawn.plan, drawn.path
    years, count = plan.years, len(plan.years)
    planned, factors = plan.hours[:count], path.factors[:count]
    middle, upper = np.quantile(_with_total(drawn.removals[:count]), [0.5, 0.8], axis=1)
    columns: dict[str, tuple[Column, Any]] = {
        "year": (text("Year"), [*map(str, years), "Total"]),
        "hours": (words.exposure(), _with_total(planned)),
        "rate_factor": (
            Column("Rates against today's", "percent"),
            np.append(factors, planned @ factors / planned.sum()),
        ),
        "removals_mean": (
            Column("Expected removals", "count"),
            _with_total(drawn.removals_by_part[:count].sum(axis=1)),
        ),
        "removals_p50": (Column("Removals, 50th percentile", "count"), middle),
        "removals_p80": (Column("Removals, 80th percentile", "count"), upper),
    }
    base_year = year_of_prices(assessment) or int(years[0])
    # Years that are counted from no date start at today's prices.
    index = (1 + money.inflation) ** (years - (base_year if years[0] > 1 else 1))
    costs, further, chance, curve = [], {}, None, np.empty(0)
    each = np.ones(len(ledger.parts))
    if drawn.cost:
        inflated = _with_total(drawn.cost.removal_cost[:count] * index[:, None])
        tail = (1 - words.level) / 2
        middle, upper, low, high = np.quantile(inflated, [0.5, 0.8, tail, 1 - tail], axis=1)
        curve, prices = np.quantile(inflated[-1], CURVE_LEVELS), range_means(drawn.prices)
        each = ledger.cost * prices[0]
        yearly = drawn.removals_by_part @ each
        expected = yearly[:count]
        columns |= {
            "cost_constant": (words.amount(f"Expected, {base_year} prices"), _with_total(expected)),
            "cost_mean": (words.amount("Expected cost"), _with_total(expected * index)),
            "cost_no_trend": (
                words.amount("Expected with no trend"),
                _with_total(expected * index * path.season / factors),
            ),
            "cost_p50": (words.amount("50th percentile"), middle),
            "cost_p80": (words.amount("80th percentile"), upper),
            "cost_low": (words.amount(words.low), low),
            "cost_high": (words.amount(words.high), high),
        }
        if other := prices[1:].sum():
            other_cost = _with_total(planned * other * index)
            columns["other_cost"] = (words.amount("Other costs"), other_cost)
        if money.discount_rate is not None:
            present = _with_total(expected * discount_factors(money.discount_rate, count))
            columns["present_value"] = (words.amount("Present value"), present)
        costs = list(_costs(drawn, yearly, settings, words, money.years))
        if settings.budget and settings.budget.limit is not None:
            chance = float((inflated[-1] > settings.budget.limit).mean())
        if any(cost.drivers for cost in costs):
            further["cost_risk"] = _risk_table(costs, words)
    if drawn.last_years_ratio is not None:
        expected = columns["cost_mean" if drawn.cost else "removals_mean"][1][:-1]
        simple = _with_total(expected / factors * drawn.last_years_ratio)
        columns["at_last_years_rate"] = (words.measured("At last year's rate"), simple)
    if ledger.parts["category"].nunique() > 1:
        by_part = drawn.removals_by_part[:count] * each * (index[:, None] if drawn.cost else 1)
        further["budget_subsystems"] = _subsystems_table(by_part, model, words, plan)
    basis = f"with {n.percent(money.inflation)} inflation a year on" if money.inflation else "at"
    title = f"Removals, {plan.span}"
    title += f", and their cost {basis} {base_year} prices" * (ledger.priced and base_year > 1)
    flags = bool(settings.budget), bool(money.inflation)
    found = table(title, columns), further, tuple(costs)
    return Outlook(*found, plan.span, base_year, *flags, chance, curve, path, plan)


def _costs(
    drawn: SimulatedBudget, removals: Array, settings: Settings, words: Words, years: int
) -> Iterator[Cost]:
    """The removals and the other elements, which stay one sum until something has a range."""
    assert drawn.cost is not None
    hours, prices = drawn.plan.hours[:years], range_means(drawn.prices)[1:]
    draws, names = drawn.cost.by_element(years), element_names(settings.other_costs)
    labels = ["Part removals", *names]
    yearly = [removals[:years], *(hours * price for price in prices)]
    costs = [
        Cost.from_draws(label, expected=float(by_year.sum()), years=years, draws=own)
        for label, by_year, own in zip(labels, yearly, draws, strict=True)
    ]
    if not (np.ptp(drawn.prices, axis=1).any() or np.ptp(drawn.plan.ranges, axis=1).any()):
        yield replace(costs[0], yearly=tuple(yearly[0].tolist()))
        if other := prices.sum():
            each = tuple((hours * other).tolist())
            yield Cost("Other operating costs", float(hours.sum() * other), years, yearly=each)
        return
    causes = ["Removal rates", capital(words.hours), "Prices of removals", *names]
    swings = zip(causes, drawn.cost.swings(years, words.level).tolist(), strict=True)
    drivers = tuple((cause, low, high) for cause, (low, high) in swings if high > low)
    ordered = np.array_split(np.argsort(draws.sum(axis=0), kind="stable"), COST_QUANTILES)
    for cost, by_year, own in zip(costs, yearly, draws, strict=True):
        cost = replace(cost, yearly=tuple(by_year.tolist()))
        if np.ptp(own) > 1e-9 * cost.expected:
            joint = tuple(float(own[some].mean()) for some in ordered)
            yield replace(cost, joint=joint, drivers=drivers if cost.label == labels[0] else ())
        else:
            yield replace(cost, quantiles=())


def _risk_table(costs: list[Cost], words: Words) -> ResultTable:
    total = sum(cost.expected for cost in costs)
    drivers = sorted((d for cost in costs for d in cost.drivers), key=lambda d: d[1] - d[2])
    rows = [
        {"driver": name, "total_low": total + low, "total_high": total + high, "swing": high - low}
        for name, low, high in drivers
    ]
    columns = {
        "driver": text("What varies"),
        "total_low": words.amount(f"Total at its {words.low}"),
        "total_high": words.amount(f"Total at its {words.high}"),
        "swing": words.amount("Swing"),
    }
    span = n.count(costs[0].years, "year")
    return table(f"What drives the doubt in {span} of operating cost, each alone", columns, rows)


def _subsystems_table(by_part: Array, model: FleetModel, words: Words, plan: Plan) -> ResultTable:
    names = model.ledger.parts["category"].replace("", "Not given").to_numpy()
    sums = pd.DataFrame(by_part.T).groupby(names).sum()
    total = sums.sum(axis=1).sort_values(ascending=False, kind="stable")
    amount = words.amount if words.priced else lambda label: Column(label, "count")
    years = {
        f"year_{year}": (amount(str(year)), sums.loc[total.index, at].to_numpy())
        for at, year in enumerate(plan.years)
    }
    columns = {
        "category": (text("Subsystem"), total.index),
        **years,
        "total": (amount("Total"), total.to_numpy()),
        "share": (Column("Share", "percent"), total.to_numpy() / (total.sum() or 1)),
    }
    title = "Expected " + "cost of " * words.priced + "removals by subsystem"
    return table(title, columns, totals=(*years, "total"))
