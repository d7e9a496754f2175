"""What reaches the summary page: the finding, the headline figures, the costs and the decisions."""

from __future__ import annotations

from relcore.components.maths.conjugate import prior_from_estimate
from relcore.components.maths.fleet import Ledger
from relcore.components.maths.model import FleetModel
from relcore.components.reporting.gap_tables import compared, unestimated
from relcore.components.reporting.result import ComponentsResult
from relcore.components.settings import Range, Settings, mean_of
from relcore.display import numbers as n
from relcore.display.phrases import capital, chance
from relcore.results import MUCH_FIXED, Cost, Headline

BUDGET_CONFIDENCE = 0.8
"""A limit counts as met if the cost stays within it with at least this chance."""


def main_key(ledger: Ledger) -> str:
    return "cost_per_hour" if ledger.priced else "removals_per_1000_hours"


def stated_inflation(model: FleetModel) -> float:
    """The stated prior's mean rate over the engineering rate, for a part of the usual spread."""
    spread, matches = model.history.default_spread, model.history.matches
    return float(prior_from_estimate(1.0, spread=spread, matches=matches).rate_mean)


def fleet_bias(model: FleetModel) -> float:
    """The same for the fitted prior, at today's level."""
    pool, drift = model.estimate.pool, model.estimate.drift
    return (
        stated_inflation(model) * (pool.bias if pool else 1) * (drift.level.factor if drift else 1)
    )


def against(value: float, reference: float) -> str:
    """Such as "12% above", to go before the name of the reference."""
    if not reference or abs(value / reference - 1) < 0.005:
        return "level with"
    if value > 3 * reference:
        return f"{n.number(value / reference, 2)} times"
    if value > reference:
        return f"{value / reference - 1:.0%} above"
    return f"{n.percent(1 - value / reference, 0)} below"


def enough_and_limit(result: ComponentsResult) -> tuple[str, str]:
    """The budget's 80th percentile and its limit, with the digits that tell them apart."""
    assert result.outlook is not None
    needed, currency = result.outlook.table.frame["cost_p80"].iloc[-1], result.words.currency
    allowed = result.settings.budget.limit if result.settings.budget else None
    digits = n.digits_to_tell_apart(needed, allowed, "money", currency)
    return n.money(needed, currency, digits), n.money(allowed, currency, digits)


def finding(result: ComponentsResult) -> str:
    model, words = result.model, result.words
    span = n.span(*result.per_hour_range, words.kind, words.currency if words.priced else "")
    opening = "Part removals cost" if words.priced else "The parts together have"
    found = f"{opening} {words.per_hour(model.per_hour)} ({words.interval} {span})"
    engineering, updated = (terms.sum() for terms in compared(model))
    gap = f"{against(updated, engineering)} the engineering estimate of {words.bare(engineering)}"
    if not unestimated(model):
        return f"{found}, {gap}."
    if not engineering:
        return f"{found}, by the fleet's record alone."
    return f"{found}; those that have estimates come to {words.bare(updated)}, {gap}."


def fixed_share(result: ComponentsResult) -> float:
    """The share of the whole cost per hour that is in elements with no range."""
    costs = result.settings.other_costs.values()
    fixed = sum(mean_of(c) for c in costs if not (isinstance(c, Range) and c.low < c.high))
    return fixed / (result.model.per_hour + result.settings.other_per_hour or 1)


def input_keys(settings: Settings) -> tuple[str, ...]:
    """The tables that every headline rests on."""
    keys = ("parts", "usage", "units", "flying", "removals", "fitted_shares")
    return tuple(f"components.{key}" for key in keys if getattr(settings, key))


def headlines(result: ComponentsResult) -> tuple[Headline, ...]:
    words, settings = result.words, result.settings
    files = input_keys(settings)
    found = [
        Headline(
            main_key(result.model.ledger),
            "Cost of part removals" if words.priced else capital(words.measure),
            result.model.per_hour,
            words.kind,
            words.unit,
            *result.per_hour_range,
            range_label=words.interval,
            better="lower",
            table="workings",
            equation="cost-per-hour",
            code="relcore.components.maths.model.FleetModel",
            inputs=files,
        )
    ]
    if "cost_elements" in result.tables:
        fixed = fixed_share(result)
        found.append(
            Headline(
                "whole_cost_per_hour",
                "Whole cost",
                result.model.per_hour + settings.other_per_hour,
                "money",
                words.unit,
                *result.whole_range,
                range_label=words.interval
                + f", with {n.percent(fixed, 0)} of it taken as fixed" * (fixed >= MUCH_FIXED),
                better="lower",
                table="cost_elements",
                equation="whole-cost",
                code="relcore.components.maths.cost_risk.triangular_quantile",
                inputs=files,
            )
        )
    if (plan := result.outlook) and plan.planned and words.priced:
        total, over = plan.table.frame.iloc[-1], plan.chance_over_limit
        limit = settings.budget.limit if settings.budget else None
        within = f"within {words.money(limit or 0)} with {n.percent(BUDGET_CONFIDENCE)} confidence"
        found.append(
            Headline(
                "budget_mean",
                f"Removals, {plan.years}" + (", with inflation" if plan.inflated else ""),
                float(total["cost_mean"]),
                "money",
                words.currency,
                float(total["cost_low"]),
                float(total["cost_high"]),
                range_label=words.interval,
                better="lower",
                requirement="" if over is None else within,
                verdict=None
                if over is None
                else "met"
                if 1 - over >= BUDGET_CONFIDENCE
                else "not met",
                table="budget",
                equation="budget",
                code="relcore.components.maths.simulation.yearly_totals",
                required=limit,
                bound=None if limit is None else float(total["cost_p80"]),
                inputs=files,
            )
        )
    if result.spares and settings.spares:
        reached, target = result.spares.chosen.availability, settings.spares.availability
        found.append(
            Headline(
                "spares_availability",
                "Supply availability with the spares list",
                reached,
                "percent",
                low=result.spares.availability_range[0],
                high=result.spares.availability_range[1],
                range_label=words.interval,
                better="higher",
                requirement="" if target is None else f"at least {n.percent(target)}",
                verdict=None if target is None else "met" if reached >= target else "not met",
                table="spares",
                equation="availability",
                code="relcore.components.maths.spares.SparesCandidates",
                required=target,
                inputs=files,
            )
        )
    return tuple(found)


def costs(result: ComponentsResult, years: int) -> tuple[Cost, ...]:
    found = result.outlook.costs if result.outlook else ()
    if result.spares and result.spares.chosen.spend:
        spend = result.spares.chosen.spend
        return (*found, Cost("Spares", spend, years, yearly=(spend,)))
    return found


def decisions(result: ComponentsResult) -> tuple[str, ...]:
    words, settings, found = result.words, result.settings, []
    if (plan := result.outlook) and plan.planned and words.priced:
        enough, limit = enough_and_limit(result)
        text = f"Budget {enough} for removals in {plan.years} to be 80% sure of covering them"
        total = plan.table.frame.iloc[-1]
        if total["cost_mean"] > total["cost_p80"]:
            text += f"; a rare, far larger bill makes the mean {words.money(total['cost_mean'])}"
        elif plan.chance_over_limit is not None:
            text += f"; the chance of exceeding {limit} is {chance(plan.chance_over_limit)}"
        found.append(f"{text}.")
    if (spares := result.spares) and spares.chosen.spend:
        text = (
            f"Buy the spares list for {words.money(spares.chosen.spend)}: it takes supply "
            f"availability from {_availability(spares.before.availability)} "
            f"to {n.percent(spares.chosen.availability)}"
        )
        target = settings.spares.availability if settings.spares else None
        if target and spares.for_target and spares.chosen.availability < target:
            text += f", and {n.percent(target)} would take {words.money(spares.for_target.spend)}"
        found.append(f"{text}.")
    return (*found, *_parts_to_look_into(result))


def _parts_to_look_into(result: ComponentsResult) -> list[str]:
    ledger, tables = result.model.ledger, result.tables
    fitted = ledger.parts.index[ledger.share.any(axis=0)]
    worse = [part for part in tables["worsening"].frame["part"] if part in fitted]
    above = tables["above_estimate"].frame["part"] if "above_estimate" in tables else []
    clauses = [
        f"{n.listing(parts, most=3)} {one if len(parts) == 1 else many}"
        for parts, one, many in (
            (worse, "is getting worse", "are getting worse"),
            (above, "fails at over twice its estimate", "fail at over twice their estimates"),
        )
        if len(parts)
    ]
    return [f"Find out why {', and why '.join(clauses)}."] if clauses else []


def _availability(value: float) -> str:
    return "almost nothing" if value < 0.001 else n.percent(value)
