"""From a fitted model and the settings to the draws of a budget."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from relcore.components.maths import estimators, simulation
from relcore.components.maths.cost_interval import central, per_hour_draws
from relcore.components.maths.cost_risk import CostDraws, correlated_levels, triangular_quantile
from relcore.components.maths.counts import Array
from relcore.components.maths.estimate import History
from relcore.components.maths.fleet import Ledger
from relcore.components.maths.model import FleetModel
from relcore.components.maths.rate_path import RatePath, rate_path_of
from relcore.components.maths.year_ahead import YearsAhead, at_last_years_rate, yearly_origins
from relcore.components.reading.plan import Plan, timeline_of
from relcore.components.settings import Settings, three_points
from relcore.streams import stream


@dataclass(frozen=True)
class SimulatedBudget:
    """Every array starts with the plan's years."""

    plan: Plan
    path: RatePath
    removals_by_part: Array
    """The expected removals at the expected hours, as years by parts."""
    removals: Array
    """Draws of their total."""
    cost: CostDraws | None
    """At base-year prices; None if no cost is known."""
    prices: Array
    """The ranges behind `cost.prices`."""
    last_years_ratio: float | None
    """The total at last year's rates over that at today's; None with under a year of history."""


def records_of(
    ledger: Ledger, history: History, plan: Plan | None, settings: Settings, level: float, seed: int
) -> dict[str, YearsAhead]:
    """An empty record for each estimator; none if nothing says how long a year is."""
    if (timeline := plan.timeline if plan else timeline_of(settings, ledger)) is None:
        return {}
    origins = yearly_origins(timeline, ledger.fleet_hours)
    return {
        name: YearsAhead(
            history, timeline, ledger.cost_or_one, origins, level, stream(seed, "components", name)
        )
        for name in estimators.BAYESIAN
        if origins or name == settings.estimator
    }


def record_of(model: FleetModel, plan: Plan, estimator: str) -> YearsAhead:
    """The estimator's record a year ahead, for a caller that has not replayed the history."""
    record = YearsAhead(model.history, plan.timeline, model.ledger.cost_or_one, [])
    if model.estimate.drift and model.history.version > 1:
        for periods, estimate in enumerate(estimators.track(model.history, estimator), start=1):
            record.see(periods, estimate)
    return record


def simulate_budget(
    model: FleetModel, plan: Plan, record: YearsAhead, settings: Settings, seed: int
) -> SimulatedBudget:
    ledger, estimate, budget = model.ledger, model.estimate, settings.budget
    ahead = ledger.fitted_ahead(plan.edges)
    fitted = ledger.fitted if ahead is None else ahead.max(axis=0)
    shares = None if ahead is None else ahead / np.where(fitted > 0, fitted, 1)
    exposure = ledger.mix * fitted * ledger.quantity * plan.usage
    # The path is that of today's fleet, so that a planned fix moves nothing but its own part.
    today = ledger.share * ledger.quantity * plan.usage
    path = rate_path_of(
        model.history,
        estimate,
        ledger.cost_or_one,
        today,
        plan.timeline,
        plan.edges,
        budget.trend if budget else None,
    )
    a_year = today * plan.timeline.pace(ledger.fleet_hours)
    path = record.reconciled(path, estimate, a_year, len(ledger.periods))
    factors = path.draws(simulation.DRAWS, stream(seed, "components", "trend"))

    def totals(name: str, cost: Array, invoices: tuple[Array, Array] | None = None) -> Array:
        rng, edges = stream(seed, "components", "budget", name), plan.edges * plan.timeline.per_year
        return simulation.yearly_totals(
            estimate, exposure, cost, plan.hours, edges, rng, factors, shares=shares,
            invoices=invoices,
        )  # fmt: skip

    rates = (exposure * estimate.posterior.rate_mean).sum(axis=0)
    expected = np.outer(plan.hours * path.factors, rates) * (1 if shares is None else shares)
    prices = [budget.prices if budget else 1.0, *settings.other_costs.values()]
    ranges = np.array([three_points(price) for price in prices])
    removals = totals("removals", np.ones(len(ledger.parts)))
    at_todays = removals
    if ledger.priced:
        at_todays = totals("cost", ledger.cost, (ledger.cost_scatter, ledger.cost_doubt))
    rng = stream(seed, "components", "cost risk")
    cost = CostDraws.of(at_todays, plan.ranges, ranges, settings.cost_correlation, rng)
    if np.ptp(plan.ranges, axis=1).any():
        removals = np.round(removals * cost.pace)
    ratio, each = None, ledger.cost_or_one
    if record.years and (usual := (each * a_year * estimate.posterior.rate_mean).sum()):
        simple = at_last_years_rate(model.history, plan.timeline, estimate, a_year)
        ratio = float((each * simple).sum() / usual)
    priced = cost if ledger.priced else None
    return SimulatedBudget(plan, path, expected, removals, priced, ranges, ratio)


def per_hour_ranges(
    model: FleetModel, settings: Settings, level: float, seed: int
) -> tuple[tuple[float, float], tuple[float, float]]:
    """The intervals of the removals' cost per hour, and of the whole cost per hour."""
    removals = whole = per_hour_draws(model, 100_000, stream(seed, "components"))
    if settings.other_costs:
        ranges = np.array([three_points(cost) for cost in settings.other_costs.values()])
        rng = stream(seed, "components", "whole cost")
        levels = correlated_levels(len(ranges), settings.cost_correlation, len(removals), rng)
        whole = removals + triangular_quantile(ranges, levels).sum(axis=0)
    return central(removals, level), central(whole, level)
