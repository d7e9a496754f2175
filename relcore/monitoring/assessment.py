"""Alerts, outliers and fixes, from an assessment's settings and tables."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from relcore.inputs.context import Context
from relcore.inputs.opening import open_method
from relcore.inputs.typos import questions_cells
from relcore.monitoring import watching
from relcore.monitoring.maths.dispersion import scatter
from relcore.monitoring.reading.load import WatchedFleet, load
from relcore.monitoring.reporting import basis, conclusions, fix_tables, outlier_tables, rate_tables
from relcore.monitoring.reporting.result import MonitoringResult
from relcore.monitoring.reporting.words import MonitoringWords
from relcore.monitoring.settings import Settings
from relcore.monitoring.valuing import Valuation
from relcore.results import ResultTable


@questions_cells
def assess(assessment: Context) -> MonitoringResult:
    """Watch the fleet that `components` reads: what has risen, who is out of line, what to fix.

    A part or subsystem is on alert if its window has more unscheduled removals than its baseline
    explains, at a controlled false discovery rate. Bad input raises `InputError`.
    """
    settings, fleet, reader = open_method(assessment, "monitoring", load)
    record, calendar, orders = fleet.record, fleet.calendar, fleet.orders
    words = MonitoringWords(record.unit, assessment.money.currency, assessment.interval)
    series, subsystems = watching.series_of(fleet)
    rule = watching.alert_rule(fleet, series, settings)
    states = rule.states(calendar.since_report + 1)
    alerts, order = rate_tables.alerts_table(fleet, subsystems, rule, states, words)
    tables = {
        "alerts": alerts,
        "rates": rate_tables.rates_table(fleet, series, subsystems, settings.window, words),
        "fleet": rate_tables.fleet_table(fleet, series, words),
        "history": rate_tables.history_table(fleet, words),
        **_outlier_tables(fleet, settings),
        **_fix_tables(fleet, Valuation(fleet, rule, words.interval), assessment, words),
    }
    if not np.isnan(fleet.guarantees).all():
        tables["guarantees"] = rate_tables.guarantees_table(fleet, words)

    dispersion = scatter(record.unscheduled.sum(axis=1)[:-1], series.hours[:-1])
    result = MonitoringResult(
        method="monitoring",
        finding="",
        summary={"p_cutoff": states[-1].cutoff, "fleet_dispersion": dispersion},
        headlines=(),
        tables=tables,
        inputs=(*record.inputs, *reader.inputs),
        rows_left_out=(*record.rows_left_out, *reader.rows_left_out),
        settings=settings,
        words=words,
        calendar=calendar,
        series=series,
        series_order=tuple(order.tolist()),
        compared=(*orders.names, *orders.has & {"serial"}) if orders else (),
        missing=basis.missing_columns(fleet),
    )
    result = replace(result, summary=conclusions.summary(result))
    return replace(
        result,
        finding=conclusions.finding(result),
        headlines=tuple(conclusions.headlines(result)),
        decisions=tuple(conclusions.decisions(result)),
        assumptions=tuple(basis.assumptions(result, fleet)),
        warnings=(*reader.warnings, *basis.cautions(result, fleet)),
    )


def _outlier_tables(fleet: WatchedFleet, settings: Settings) -> dict[str, ResultTable]:
    tables = {"outliers": outlier_tables.outliers_table(watching.outliers(fleet, settings))}
    if (signs := watching.troubleshooting(fleet, settings)) is not None:
        names, year = fleet.record.parts["name"], fleet.calendar.span(fleet.calendar.first_of(1))
        tables["troubleshooting"] = outlier_tables.troubleshooting_table(signs, names, year)
    return tables


def _fix_tables(
    fleet: WatchedFleet, valuation: Valuation, assessment: Context, words: MonitoringWords
) -> dict[str, ResultTable]:
    actions, names = valuation.actions(), fleet.record.parts["name"]
    ranked = fix_tables.opportunities_table(valuation.opportunities(), names, actions, words)
    tables = {"opportunities": ranked}
    if actions is not None:
        tables["actions"] = fix_tables.actions_table(actions, words)
    if (budget := valuation.budget(assessment)) is not None:
        tables["action_budget"] = fix_tables.budget_table(budget, words)
    return tables
