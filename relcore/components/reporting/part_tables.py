"""The result tables with a row for each part, or for each part and lot."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from relcore.components.maths import flags
from relcore.components.maths.conjugate import classical_lower_bound
from relcore.components.maths.counts import Array, Counts
from relcore.components.maths.estimators import traditional_mtbf
from relcore.components.maths.model import FleetModel
from relcore.components.reporting.words import Words, text
from relcore.display.phrases import capital
from relcore.results import Column, ResultTable
from relcore.tabulate import table

DRIVERS = 20
HISTORY_ROWS = 250_000
"""A longer history lists only the periods in which a part failed."""


def by_row(model: FleetModel, values: Any) -> Any:
    """Lots by parts, or a value for each part, as a column in which a part's lots are adjacent."""
    return np.broadcast_to(np.asarray(values), model.ledger.share.shape).T.ravel()


def row_names(model: FleetModel) -> dict[str, tuple[Column, Any]]:
    lots = np.array(model.ledger.lots, dtype=object)[:, None]
    return {
        "part": (text("Part"), by_row(model, model.ledger.parts.index)),
        "lot": (text("Lot"), by_row(model, lots)),
    }


def parts_table(
    model: FleetModel, costed: FleetModel, words: Words, false_discovery_rate: float
) -> ResultTable:
    """The cost is that of the removals that count for cost, and all else is of reliability's."""
    ledger, history, prior = model.ledger, model.history, model.estimate.prior
    parts, posterior = ledger.parts, model.estimate.posterior
    exposure, failures = history.exposure.sum(axis=0), history.failures.sum(axis=0)
    estimate, tail = history.mtbf_estimate, (1 - words.level) / 2
    conflict = flags.conflict_p(prior, exposure, failures)
    worsening = flags.worsening_p(history.exposure, history.failures)
    has_cost = ledger.priced & parts["cost"].notna().to_numpy()
    columns = {
        "hours": (words.exposure(), ledger.fitted_hours.sum(axis=0)),
        "failures": (Column("Failures", "count"), failures),
        "prior_alpha": (Column("Prior α"), prior.alpha),
        "prior_beta": (words.mtbf("Prior β"), prior.beta),
        "alpha": (Column("Posterior α"), posterior.alpha),
        "beta": (words.mtbf("Posterior β"), posterior.beta),
        "mtbf_mean": (words.mtbf("Mean MTBF"), posterior.mtbf_mean),
        "mtbf_median": (words.mtbf("Median MTBF"), posterior.mtbf_quantile(0.5)),
        "mtbf_low": (Column(words.low), posterior.mtbf_quantile(tail)),
        "mtbf_high": (Column(words.high), posterior.mtbf_quantile(1 - tail)),
        "rate_mean": (Column("Mean rate", unit=f"per {words.hour}"), posterior.rate_mean),
        "mtbf_classical": (
            words.mtbf("Observed MTBF"),
            exposure / np.where(failures > 0, failures, np.nan),
        ),
        "mtbf_classical_low": (
            words.mtbf("Observed MTBF, 95% lower bound"),
            classical_lower_bound(exposure, failures),
        ),
        "conflict_p": (Column("Chance under the prior", "probability"), conflict),
        "cost_per_hour": (
            Column("Removal cost", "money", f"{words.currency} per {words.hour}"),
            np.where(has_cost, costed.terms, np.nan),
        ),
        "name": (text("Name"), parts["name"]),
        "category": (text("Subsystem"), parts["category"]),
        "quantity": (Column("Quantity", "count"), ledger.quantity),
        "exposure": (words.exposure(f"Unit {words.hours}"), exposure),
        "lot_share": (Column("Lot's share", "percent"), ledger.share),
        "mtbf_estimate": (words.mtbf("Engineering MTBF"), estimate),
        "mtbf_weighted": (
            words.mtbf("0.3 observed + 0.7 estimate"),
            traditional_mtbf("weighted", estimate, exposure, failures),
        ),
        "failures_prior": (Column("Failures the prior expected"), prior.rate_mean * exposure),
        "contradicts_prior": (
            Column("Contradicts its prior", "flag"),
            flags.discoveries(2 * conflict, false_discovery_rate),
        ),
        "worsening_p": (Column("Chance with no trend", "probability"), worsening),
        "worsening": (
            Column("Getting worse", "flag"),
            flags.discoveries(worsening, false_discovery_rate),
        ),
        "status": (text("Status"), np.where(ledger.fitted > 0, "", "Not fitted")),
    }
    rows = {name: (column, by_row(model, values)) for name, (column, values) in columns.items()}
    return table(
        "Each part's reliability, by lot", row_names(model) | rows, totals=("cost_per_hour",)
    )


def part_counts(model: FleetModel, hours: Array, periods: int = 1) -> Counts:
    """Each part's failures in the system's hours, over its mix of lots."""
    exposure = model.ledger.share * model.ledger.quantity * hours
    return model.estimate.counts(exposure, periods).summed(model.estimate.level_variance(periods))


def forecast_table(
    model: FleetModel, words: Words, wanted: float | pd.Series | None
) -> ResultTable:
    ledger = model.ledger
    latest = ledger.latest_hours
    if wanted is None:
        hours = np.where(ledger.hours.any(axis=(0, 1)), latest, latest.max())
    else:
        hours = pd.Series(wanted, index=ledger.parts.index).to_numpy(float)
    listed, hours = ~np.isnan(hours), np.nan_to_num(hours)
    # Over more periods a part's swings average out, and its drift builds up.
    compared = listed & (latest > 0)
    pace = np.median(hours[compared] / latest[compared]) if compared.any() else 1.0
    counts = part_counts(model, hours, max(1, round(pace)))[listed]
    tail = (1 - words.level) / 2
    columns = {
        "part": (text("Part"), ledger.parts.index[listed]),
        "hours": (words.exposure(), hours[listed]),
        "failures_mean": (Column("Expected failures"), counts.mean),
        "failures_sd": (Column("Standard deviation"), np.sqrt(counts.variance)),
        "failures_low": (Column(words.low, "count"), counts.quantile(tail).astype(np.int64)),
        "failures_high": (Column(words.high, "count"), counts.quantile(1 - tail).astype(np.int64)),
        "name": (text("Name"), ledger.parts["name"].to_numpy()[listed]),
    }
    return table("Each part's forecast of failures", columns, totals=("failures_mean",))


def drivers_table(model: FleetModel, words: Words) -> ResultTable:
    parts, terms = model.ledger.parts, model.terms.sum(axis=0)
    top = np.argsort(-terms, kind="stable")[:DRIVERS]
    top = top[terms[top] > 0]
    columns = {
        "part": (text("Part"), parts.index[top]),
        "name": (text("Name"), parts["name"].to_numpy()[top]),
        "category": (text("Subsystem"), parts["category"].to_numpy()[top]),
        "failures": (Column("Failures", "count"), model.ledger.failures.sum(axis=(0, 1))[top]),
        "engineering": (words.measured("Engineering"), model.engineering_terms.sum(axis=0)[top]),
        "updated": (words.measured("Updated"), terms[top]),
        "share": (Column("Share", "percent"), terms[top] / terms.sum()),
        "cumulative_share": (Column("Running share", "percent"), terms[top].cumsum() / terms.sum()),
    }
    return table(f"The parts that add most, in {words.unit}", columns)


def history_table(model: FleetModel, words: Words) -> ResultTable:
    """A row for each part and each period in which it ran, with its lots together."""
    ledger = model.ledger
    hours, failures = (values.sum(axis=1).T for values in (ledger.fitted_hours, ledger.failures))
    whole = np.count_nonzero(hours) <= HISTORY_ROWS
    part, period = cells = np.nonzero(hours if whole else failures)
    periods = np.array([str(period) for period in ledger.periods], object)
    columns = {
        "part": (text("Part"), ledger.parts.index.to_numpy()[part]),
        "period": (text("Period"), periods[period]),
        "hours": (words.exposure(), hours[cells]),
        "failures": (Column("Failures", "count"), failures[cells].astype(np.int64)),
    }
    return table("Each part's record by period" + ", where it failed" * (not whole), columns)


def conflicts_table(parts: ResultTable) -> ResultTable:
    frame = parts.frame[parts.frame["contradicts_prior"]].sort_values("conflict_p", kind="stable")
    names = ["part", "name", "lot", "failures", "failures_prior", "mtbf_estimate", "mtbf_median"]
    frame = frame[[*names, "conflict_p"]].reset_index(drop=True)
    return replace(parts, title="Parts that contradict their prior", frame=frame, totals=())


def worsening_table(
    model: FleetModel, costed: FleetModel, words: Words, parts: ResultTable
) -> ResultTable:
    rows = parts.frame.iloc[:: len(model.ledger.lots)]
    flagged, terms = np.flatnonzero(rows["worsening"]), costed.terms.sum(axis=0)
    flagged = flagged[np.argsort(-terms[flagged], kind="stable")]
    rows, cut = rows.iloc[flagged], -flags.recent_periods(len(model.ledger.periods))
    exposure, failures = model.history.exposure[..., flagged], model.history.failures[..., flagged]

    # The test is made lot for lot, so a better lot taking over must not hide the rise here.
    earlier, recent = exposure[:cut].sum(axis=0), exposure[cut:].sum(axis=0)
    mix = np.where(earlier > 0, recent, 0)

    def observed(periods: slice) -> Array:
        hours, count = exposure[periods].sum(axis=0), failures[periods].sum(axis=0)
        weight = np.where(mix.any(axis=0), mix, hours)
        expected = (weight * count / np.where(hours > 0, hours, np.inf)).sum(axis=0)
        return weight.sum(axis=0) / np.where(expected > 0, expected, np.nan)

    columns = {
        "part": (text("Part"), rows["part"].to_numpy()),
        "name": (text("Name"), rows["name"].to_numpy()),
        "failures_earlier": (Column("Earlier failures", "count"), failures[:cut].sum(axis=(0, 1))),
        "failures_recent": (Column("Recent failures", "count"), failures[cut:].sum(axis=(0, 1))),
        "mtbf_earlier": (words.mtbf("Earlier MTBF"), observed(slice(None, cut))),
        "mtbf_recent": (words.mtbf("Recent MTBF"), observed(slice(cut, None))),
        "updated": (words.measured(capital(words.measure)), terms[flagged]),
        "worsening_p": (parts.columns["worsening_p"], rows["worsening_p"].to_numpy()),
    }
    return table("Parts that are getting worse", columns)
