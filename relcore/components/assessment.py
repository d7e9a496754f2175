"""Part reliability and cost, from an assessment's settings and tables."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from relcore.components.budgeting import per_hour_ranges, records_of, simulate_budget
from relcore.components.fitting import history_of, refitted
from relcore.components.maths.model import FleetModel
from relcore.components.reading.ledger import make_ledger
from relcore.components.reading.load import load
from relcore.components.reading.plan import plan_of
from relcore.components.reading.records import NO_REASON, Fleet
from relcore.components.reporting import (
    basis,
    cost_tables,
    gap_tables,
    headlines,
    history_tables,
    part_tables,
    spend,
    year_tests,
)
from relcore.components.reporting.budget import outlook
from relcore.components.reporting.changeovers import changeovers_table
from relcore.components.reporting.result import ComponentsResult
from relcore.components.reporting.spares_list import spares_list
from relcore.components.reporting.words import Words
from relcore.components.reporting.workings import workings_table
from relcore.components.settings import Settings
from relcore.inputs.context import Context
from relcore.inputs.opening import open_method
from relcore.inputs.reader import Reader
from relcore.inputs.typos import questions_cells
from relcore.results import ResultTable


def read_fleet(assessment: Context) -> tuple[Settings, Fleet, Reader]:
    """The settings, the fleet and the reader's record. Bad input raises `InputError`."""
    settings, fleet, reader = open_method(assessment, "components", load)
    # The record's rows as read are the largest thing in memory, and are done with.
    reader.tables = {key: reader.tables[key] for key in ["components.parts"]}
    return settings, replace(fleet, rows=None), reader


@questions_cells
def assess(assessment: Context) -> ComponentsResult:
    """Update every part's reliability, and forecast removals, cost and spares from it.

    A part's failures are Poisson, and its rate Gamma(alpha + failures, beta + exposure) after the
    update. The cost per hour is the sum of quantity × cost × mean rate. After the Institute for
    Defense Analyses' estimates of F-35 component reliability. Bad input raises `InputError`.

    >>> from relcore import read_assessment
    >>> folder = getfixture("tmp_path")
    >>> _ = (folder / "parts.csv").write_text("part,mtbf_estimate,cost\\nX,990,50000")
    >>> _ = (folder / "usage.csv").write_text("part,hours,failures\\nX,40000,2")
    >>> settings = "{program: P, period: 2026, components: {parts: parts.csv, usage: usage.csv}}"
    >>> _ = (folder / "assessment.yml").write_text(settings)
    >>> round(assess(read_assessment(folder / "assessment.yml")).summary["cost_per_hour"], 2)
    5.36
    """
    settings, fleet, reader = read_fleet(assessment)
    ledger = make_ledger(fleet, settings)
    history = history_of(ledger, settings)
    plan, chosen = plan_of(assessment, settings, ledger), settings.estimator
    years = records_of(ledger, history, plan, settings, assessment.interval, assessment.seed)
    replay = history_tables.replay(ledger, history, chosen, assessment.interval, years)
    model = FleetModel(ledger, history, replay.estimates[chosen])
    words = Words(fleet.unit, assessment.money.currency, ledger.priced, assessment.interval)

    reliability = refitted(model, fleet, settings, "reliability")

    tables = _part_tables(reliability, model, words, settings, fleet)
    tables |= _cost_tables(model, words, settings, replay, assessment.seed)
    if any((record.removals["reason"] != NO_REASON).any() for record in fleet.records.values()):
        tables["reasons"] = cost_tables.reasons_table(model, words, fleet, settings)
    if replay.scores:
        tables |= history_tables.backtest_tables(ledger, words, replay.scores)
    tested = {name: record.years for name, record in years.items()}
    if any(year.actual for year in tested.get(chosen, [])):
        tables |= year_tests.tables(ledger, words, tested, chosen)
    budget = None
    if plan:
        drawn = simulate_budget(model, plan, years[chosen], settings, assessment.seed)
        budget = outlook(assessment, settings, model, words, drawn)
        tables |= {"budget": budget.table} | budget.further_tables
    if settings.costs == "invoices" and words.priced:
        tables |= spend.tables(fleet, model, replay.forecasts, tables, words, settings, assessment)
    spares = None
    if settings.spares:
        demand = refitted(model, fleet, settings, "spares")
        spares = spares_list(demand, words, settings.spares, assessment.seed)
        tables |= spares.tables
    tables["workings"] = workings_table(model, words)
    per_hour_range, whole_range = per_hour_ranges(model, settings, words.level, assessment.seed)

    result = ComponentsResult(
        method="components",
        finding="",
        summary={},
        headlines=(),
        tables=tables,
        inputs=reader.inputs,
        rows_left_out=reader.rows_left_out,
        settings=settings,
        words=words,
        model=model,
        reliability=reliability,
        per_hour_range=per_hour_range,
        whole_range=whole_range,
        tested_years=tested[chosen] if "backtest_years" in tables else [],
        scores=replay.scores,
        outlook=budget,
        spares=spares,
    )
    result = replace(result, costs=headlines.costs(result, assessment.money.years))
    return replace(
        result,
        finding=headlines.finding(result),
        summary=_summary(result) | _present_value(result, assessment.money.discount_rate),
        headlines=headlines.headlines(result),
        decisions=headlines.decisions(result),
        assumptions=basis.assumptions(result, assessment),
        warnings=(*reader.warnings, *basis.cautions(result)),
    )


def _part_tables(
    model: FleetModel, costed: FleetModel, words: Words, settings: Settings, fleet: Fleet
) -> dict[str, ResultTable]:
    wanted: float | pd.Series | None = fleet.forecast_hours
    if isinstance(settings.forecast_hours, float):
        wanted = settings.forecast_hours
    rate = settings.false_discovery_rate
    parts = part_tables.parts_table(model, costed, words, rate)
    tables = {
        "parts": parts,
        "forecast": part_tables.forecast_table(model, words, wanted),
        "drivers": part_tables.drivers_table(costed, words),
        "conflicts": part_tables.conflicts_table(parts),
        "worsening": part_tables.worsening_table(model, costed, words, parts),
    }
    if model.history.estimated.any():
        tables["above_estimate"] = gap_tables.above_estimate_table(model, costed, words, rate)
        tables["gap_by_part"] = gap_tables.gap_table(costed, words, "part")
        if fleet.parts["category"].nunique() > 1:
            tables["gap_by_subsystem"] = gap_tables.gap_table(costed, words, "subsystem")
    if model.history.has_periods:
        tables["history"] = part_tables.history_table(model, words)
    if settings.changeovers:
        tables["changeovers"] = changeovers_table(model, costed, words, settings.changeovers)
    return tables


def _cost_tables(
    model: FleetModel, words: Words, settings: Settings, replay: history_tables.Replay, seed: int
) -> dict[str, ResultTable]:
    tables = {
        "bridge": cost_tables.bridge_table(model, words, replay.estimates, settings.estimator),
        "estimators": cost_tables.estimators_table(model, words, replay.estimates),
        "sensitivity": cost_tables.sensitivity_table(model, words),
    }
    for key, column, label in (
        ("subsystems", "category", "Subsystem"),
        ("cost_classes", "cost_class", "Cost class"),
    ):
        if (model.ledger.parts[column] != "").any():
            tables[key] = cost_tables.group_table(model, words, column, label, seed)
    if settings.other_costs and words.priced:
        tables["cost_elements"] = cost_tables.elements_table(model, words, settings.other_costs)
    if len(model.ledger.periods) > 1:
        tables["trend"] = history_tables.trend_table(model, words, replay.trend)
    if len(model.ledger.lots) > 1:
        tables["lots"] = history_tables.lots_table(model, words)
    return tables


def _present_value(result: ComponentsResult, rate: float | None) -> dict[str, float]:
    if rate is None or not result.costs:
        return {}
    return {"present_value": sum(cost.present_value(rate) for cost in result.costs)}


def _summary(result: ComponentsResult) -> dict[str, Any]:
    model, settings, tables = result.model, result.settings, result.tables
    estimate, ledger, unestimated = model.estimate, model.ledger, gap_tables.unestimated(model)
    figures = {
        "": model.per_hour,
        "_low": result.per_hour_range[0],
        "_high": result.per_hour_range[1],
        "_engineering": None if unestimated else float(np.nansum(model.engineering_terms)),
        "_plug_in": cost_tables.plug_in(model),
    }
    summary: dict[str, Any] = {f"cost_per_hour{suffix}": None for suffix in figures}
    summary |= {f"{headlines.main_key(ledger)}{suffix}": value for suffix, value in figures.items()}
    if "cost_elements" in tables:
        summary["whole_cost_per_hour"] = model.per_hour + settings.other_per_hour
        summary["whole_cost_per_hour_low"], summary["whole_cost_per_hour_high"] = result.whole_range
    if result.tested_years:
        scored = tables["backtest_years"].frame.set_index("estimator")
        summary["year_ahead_error"] = float(scored.at[settings.estimator, "error"])
        summary["year_ahead_bias"] = float(scored.at[settings.estimator, "bias"])
        summary["last_year_error"] = float(scored.at["last_year", "error"])
    score = result.scores.get(settings.estimator)
    summary |= {
        "estimator": settings.estimator,
        "exposure_unit": result.words.hours,
        "parts": len(ledger.parts),
        "parts_without_estimate": unestimated,
        "failures": int(result.reliability.ledger.failures.sum()),
        "parts_contradicting_prior": int(tables["conflicts"].frame["part"].nunique()),
        "parts_worsening": len(tables["worsening"].frame),
        "intervals_hold": score.holds if score else None,
    }
    if "spend" in tables:
        spent, hours = tables["spend"].frame[["actual", "hours_run"]].sum()
        summary["spend_per_hour"] = float(spent / hours) if hours else None
        summary["outturn"] = float(tables["outturn"].frame["outturn"].iloc[0])
    if pool := estimate.pool:
        summary |= {"pooled_shape": pool.shape, "pooled_bias": headlines.fleet_bias(model)}
    if drift := estimate.drift:
        summary |= {"discount": drift.discount, "period_variance": drift.period_variance}
    summary["shared_variance"] = estimate.level_variance()
    if result.outlook:
        summary["budget_trend"] = result.outlook.path.change
        summary["history_trend"] = result.outlook.path.history_change
        summary["last_year_weight"] = result.outlook.path.last_year_weight
    if result.outlook and ledger.priced:
        total = result.outlook.table.frame.iloc[-1]
        summary |= {f"budget_{key}": float(total[f"cost_{key}"]) for key in ("mean", "p50", "p80")}
        summary["budget_chance_over_limit"] = result.outlook.chance_over_limit
    if spares := result.spares:
        summary |= {
            "spares_spend": spares.chosen.spend,
            "spares_backorders": float(spares.chosen.backorders.sum()),
            "spares_availability": spares.chosen.availability,
            "spares_availability_low": spares.availability_range[0],
            "spares_availability_high": spares.availability_range[1],
            "spares_gap": float(spares.chosen.gap),
        }
    return summary
