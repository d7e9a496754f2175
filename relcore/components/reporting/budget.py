"""Removals and their cost for the planned hours, year by year."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from relcore.components.maths import simulation
from relcore.components.maths.counts import Array
from relcore.components.maths.course import Course, course_of
from relcore.components.maths.model import Model
from relcore.components.reading.plan import Plan, plan_of
from relcore.components.reporting.words import Words, table, text
from relcore.components.settings import Settings
from relcore.display import numbers as n
from relcore.inputs.context import Context, year_of_prices
from relcore.results import Column, Cost, ResultTable
from relcore.streams import stream

CURVE_LEVELS = np.arange(1, 100) / 100


@dataclass(frozen=True)
class Outlook:
    table: ResultTable
    """A row for each year, and a last one for them all."""
    costs: tuple[Cost, ...]
    years: str
    base_year: int
    planned: bool
    """False if the hours are the recent pace carried forward."""
    inflated: bool
    chance_over_limit: float | None
    total_quantiles: Array
    """Of the cost of all the years, at each of `CURVE_LEVELS`; empty if no cost is known."""
    course: Course
    plan: Plan


def outlook(assessment: Context, settings: Settings, model: Model, words: Words) -> Outlook | None:
    ledger, money = model.ledger, assessment.money
    if (plan := plan_of(assessment, settings, ledger)) is None:
        return None
    years, hours, count = plan.years, plan.hours, len(plan.years)
    planned, exposure = hours[:count], ledger.share * ledger.quantity
    each = ledger.cost if ledger.priced else np.ones(len(ledger.parts))
    stated = settings.budget.trend if settings.budget else None
    course = course_of(
        model.history, model.estimate, each, exposure, plan.timeline, plan.edges, stated
    )
    factors = course.draws(simulation.DRAWS, stream(assessment.seed, "components", "trend"))
    # The hours at today's rates that would bring as many removals.
    weighted = hours * course.factors

    def draws(name: str, cost: Array) -> Array:
        rng = stream(assessment.seed, "components", "budget", name)
        edges = plan.edges * plan.timeline.per_year
        return simulation.yearly_totals(model.estimate, exposure, cost, hours, edges, rng, factors)

    def with_total(values: Array) -> Array:
        return np.concatenate([values, values.sum(axis=0, keepdims=True)])

    span = f"{years[0]} to {years[-1]}" if len(years) > 1 else str(years[0])
    removals = with_total(draws("removals", np.ones(len(ledger.parts)))[:count])
    rate = (exposure * model.estimate.posterior.rate_mean).sum()
    load = with_total(weighted[:count])
    level = np.append(course.factors[:count], load[-1] / planned.sum())
    middle, upper = np.quantile(removals, [0.5, 0.8], axis=1)
    columns = {
        "year": (text("Year"), [*map(str, years), "Total"]),
        "hours": (words.exposure(), with_total(planned)),
        "rate_factor": (Column("Rates against today's", "percent"), level),
        "removals_mean": (Column("Expected removals", "count"), load * rate),
        "removals_p50": (Column("Removals, 50th percentile", "count"), middle),
        "removals_p80": (Column("Removals, 80th percentile", "count"), upper),
    }
    base_year = year_of_prices(assessment) or int(years[0])
    costs, chance, curve = [], None, np.empty(0)
    if ledger.priced:
        constant, index = draws("cost", ledger.cost), (1 + money.inflation) ** (years - base_year)
        inflated = with_total(constant[:count] * index[:, None])
        tail = (1 - words.level) / 2
        middle, upper, low, high = np.quantile(inflated, [0.5, 0.8, tail, 1 - tail], axis=1)
        curve = np.quantile(inflated[-1], CURVE_LEVELS)
        expected, other = load[:-1] * model.per_hour, sum(settings.other_costs.values())
        columns |= {
            "cost_constant": (words.amount(f"Expected, {base_year} prices"), with_total(expected)),
            "cost_mean": (words.amount("Expected cost"), with_total(expected * index)),
            "cost_no_trend": (
                words.amount("Expected with no trend"),
                with_total(planned * course.season * model.per_hour * index),
            ),
            "cost_p50": (words.amount("50th percentile"), middle),
            "cost_p80": (words.amount("80th percentile"), upper),
            "cost_low": (words.amount(words.low), low),
            "cost_high": (words.amount(words.high), high),
        }
        counted, over = hours[: money.years].sum(), constant[: money.years].sum(axis=0)
        mean = float(weighted[: money.years].sum() * model.per_hour)
        costs.append(Cost.from_draws("Part removals", expected=mean, years=money.years, draws=over))
        if other:
            columns["other_cost"] = (
                words.amount("Other costs"),
                with_total(planned * other * index),
            )
            costs.append(Cost("Other operating costs", float(counted * other), money.years))
        if settings.budget and settings.budget.limit is not None:
            chance = float((inflated[-1] > settings.budget.limit).mean())
    basis = f"with {n.percent(money.inflation)} inflation a year on" if money.inflation else "at"
    title = f"Removals, {span}" + f", and their cost {basis} {base_year} prices" * ledger.priced
    flags = bool(settings.budget), bool(money.inflation)
    return Outlook(
        table(title, columns), tuple(costs), span, base_year, *flags, chance, curve, course, plan
    )
