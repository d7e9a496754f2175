"""The table on which the workbook's formulas redo the update and the cost, beside our values."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from relcore.components.maths.conjugate import observed_mtbf
from relcore.components.maths.counts import Array
from relcore.components.maths.model import FleetModel
from relcore.components.reporting.part_tables import by_row, row_names
from relcore.components.reporting.words import Words
from relcore.results import Column, ResultTable
from relcore.tabulate import table

# What beta is divided by to give the MTBF that a prior matches.
_PER_MTBF = {"mean_mtbf": "({0}-1)", "mean_rate": "{0}", "median": "GAMMAINV(0.5,{0},1)"}

Columns = dict[str, tuple[Column, Array]]


def workings_table(model: FleetModel, words: Words) -> ResultTable:
    ledger, estimate = model.ledger, model.estimate
    posterior = estimate.posterior
    stated = "Engineering MTBF" + ", or the fleet's" * (not model.history.estimated.all())
    columns: Columns = {
        "mtbf_estimate": (words.mtbf(stated), estimate.prior_mtbf),
        "quantity": (Column("Quantity", "count"), ledger.quantity),
        "hours": (words.exposure(), ledger.fitted_hours.sum(axis=0)),
        "failures": (Column("Failures", "count"), ledger.failures.sum(axis=0)),
        **_prior(model, words),
    }
    hours, failures = "{hours}", "{failures}"
    if estimate.drift:
        hours, failures = "{weighted_hours}", "{weighted_failures}"
        weighted = estimate.exposure / ledger.quantity
        columns["weighted_hours"] = (words.mtbf(f"Weighted {words.hours}"), weighted)
        columns["weighted_failures"] = (Column("Weighted failures"), estimate.failures)
    columns |= {
        "alpha": (Column("Posterior α", formula=f"{{prior_alpha}}+{failures}"), posterior.alpha),
        "beta": (
            Column("Posterior β", formula=f"{{prior_beta}}+{hours}*{{quantity}}"),
            posterior.beta,
        ),
        "rate_mean": (
            Column("Mean rate by formula", formula="{alpha}/{beta}"),
            posterior.rate_mean,
        ),
        "rate_reported": (Column("Mean rate as reported"), posterior.rate_mean),
        "lot_share": (Column("Lot's share", "percent"), ledger.share),
    }
    if ledger.priced:
        money = Column("Cost as reported", "money", words.unit)
        formula = "{quantity}*{cost}*{lot_share}*{rate_mean}"
        columns |= {
            "cost": (words.amount("Cost of a removal"), ledger.cost),
            "cost_per_hour": (
                replace(money, label="Cost by formula", formula=formula),
                model.terms,
            ),
            "cost_reported": (money, model.terms),
        }
    rows = {name: (column, by_row(model, values)) for name, (column, values) in columns.items()}
    totals = ("cost_per_hour", "cost_reported") if ledger.priced else ()
    return table(
        "The update and the cost, worked by formula", row_names(model) | rows, totals=totals
    )


def _prior(model: FleetModel, words: Words) -> Columns:
    history, estimate = model.history, model.estimate
    prior, posterior = estimate.prior, estimate.posterior
    # These priors follow from more than a formula can see in its own row, so they are stated.
    fitted = estimate.pool or history.predecessor is not None or not history.estimated.all()
    per_mtbf = _PER_MTBF["mean_rate" if fitted else history.matches]
    anchor = np.broadcast_to(estimate.prior_mtbf, prior.alpha.shape)
    formula, columns = "{mtbf_estimate}", {}

    if len(model.ledger.lots) > 1:
        # A formula sees only its own row, so each row repeats what it inherits.
        alpha, beta = (_inherited(model, values) for values in (posterior.alpha, posterior.beta))
        columns["earlier_alpha"] = (Column("Earlier lot's α (0 if none)"), alpha)
        columns["earlier_beta"] = (Column("Earlier lot's β"), beta)
        inherited = "{earlier_beta}/" + per_mtbf.format("{earlier_alpha}")
        later = alpha > 0
        earlier = replace(posterior, alpha=np.where(later, alpha, 2), beta=beta)
        figure = {
            "mean_mtbf": earlier.mtbf_mean,
            "mean_rate": earlier.beta / earlier.alpha,
            "median": earlier.mtbf_quantile(0.5),
        }["mean_rate" if fitted else history.matches]
        if history.observed_lots and not estimate.drift:
            exposure, count = (_inherited(model, v) for v in (estimate.exposure, estimate.failures))
            columns["earlier_exposure"] = (words.exposure(f"Earlier lot's {words.hours}"), exposure)
            columns["earlier_failures"] = (Column("Earlier lot's failures", "count"), count)
            observed = "{earlier_exposure}/{earlier_failures}"
            inherited = f"IF({{earlier_failures}}>0,{observed},{inherited})"
            figure = observed_mtbf(exposure, count, figure)
        formula = f"IF({{earlier_alpha}}>0,{inherited},{formula})"
        anchor = np.where(later, figure, anchor)
    columns["prior_mtbf"] = (
        replace(words.mtbf("MTBF the prior starts from"), formula=formula),
        anchor,
    )

    if fitted:
        columns["fitted_factor"] = (Column("Fitted factor on the rate"), prior.rate_mean * anchor)
        columns["prior_alpha"] = (Column("Fitted prior α"), prior.alpha)
        beta_formula = "{prior_alpha}*{prior_mtbf}/{fitted_factor}"
    else:
        columns["spread"] = (Column("Spread"), history.spread)
        columns["prior_alpha"] = (Column("Prior α", formula="2+1/{spread}^2"), prior.alpha)
        beta_formula = "{prior_mtbf}*" + per_mtbf.format("{prior_alpha}")
    return columns | {"prior_beta": (Column("Prior β", formula=beta_formula), prior.beta)}


def _inherited(model: FleetModel, values: Array) -> Array:
    """For each lot, the value of the last earlier lot that flew, or 0."""
    flown, inherited = model.estimate.exposure > 0, np.zeros_like(values)
    for lot in range(1, len(values)):
        inherited[lot] = np.where(flown[lot - 1], values[lot - 1], inherited[lot - 1])
    return inherited
