"""The cost per hour: its interval, its parts, its bridge from the estimate, and what sways it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

import numpy as np
import pandas as pd

from relcore.components.fitting import fit_model
from relcore.components.maths import estimators
from relcore.components.maths.conjugate import observed_mtbf
from relcore.components.maths.cost_interval import group_intervals
from relcore.components.maths.counts import Array
from relcore.components.maths.estimate import Estimate
from relcore.components.maths.model import FleetModel
from relcore.components.reading.records import Fleet, fold
from relcore.components.reporting.words import ESTIMATORS, Words, element_names, text
from relcore.components.settings import Range, Settings, mean_of
from relcore.display.phrases import capital
from relcore.results import Column, ResultTable
from relcore.streams import stream
from relcore.tabulate import table

SPREADS = (0.25, 0.5, 1.0, 1.5, 2.0, 3.0)
MOST_RULINGS = 8
"""Each ruling that is weighed takes a whole refit."""


def plug_in(model: FleetModel) -> float | None:
    counted = model.weights > 0
    total = (model.weights[counted] / model.estimate.posterior.mtbf_mean[counted]).sum()
    return None if np.isnan(total) else float(total)


def group_table(model: FleetModel, words: Words, column: str, label: str, seed: int) -> ResultTable:
    """The measure by subsystem or by cost class, largest first."""
    terms, (codes, names) = model.terms, pd.factorize(model.ledger.parts[column], sort=True)
    rngs = (stream(seed, "components", column, name) for name in names)
    ends = group_intervals(model, codes, words.level, rngs)

    def summed(values: Array) -> Array:
        return np.bincount(codes, values.sum(axis=0)).astype(float)

    updated, known = summed(terms), model.history.estimated
    engineering = summed(np.nan_to_num(model.engineering_terms))
    engineering[np.bincount(codes, known) == 0] = np.nan
    order = np.argsort(-updated, kind="stable")
    columns = {
        column: (text(label), np.array([name or "Not given" for name in names])),
        "parts": (Column("Parts", "count"), np.bincount(codes)),
        "failures": (Column("Failures", "count"), summed(model.ledger.failures.sum(axis=0))),
        "engineering": (words.measured("Engineering"), engineering),
        "updated": (words.measured("Updated"), updated),
        "low": (words.measured(words.low), ends[:, 0]),
        "high": (words.measured(words.high), ends[:, 1]),
        "share": (Column("Share", "percent"), updated / (updated.sum() or 1)),
    }
    if known.any() and not known.all():
        columns["unestimated"] = (words.measured("Of it, with no estimate"), summed(terms * ~known))
    ordered = {name: (described, values[order]) for name, (described, values) in columns.items()}
    return table(f"By {label.lower()}, in {words.unit}", ordered, totals=("engineering", "updated"))


def elements_table(
    model: FleetModel, words: Words, other_costs: Mapping[str, float | Range]
) -> ResultTable:
    names = ["Part removals", *element_names(other_costs)]
    others = list(map(mean_of, other_costs.values()))
    engineering = np.array([model.engineering_terms.sum(), *others])
    updated = np.array([model.per_hour, *others])
    columns = {
        "element": (text("Cost element"), [*names, "Whole cost"]),
        "engineering": (words.measured("Engineering"), np.append(engineering, engineering.sum())),
        "updated": (words.measured("Updated"), np.append(updated, updated.sum())),
        "share": (Column("Share", "percent"), np.append(updated / updated.sum(), 1)),
    }
    return table(f"The whole cost, in {words.unit}", columns)


def prior_width(model: FleetModel, conjugate: Estimate) -> float:
    """What the stated prior adds by having a mean rate above the rate that it was built on.

    That happens once for the engineering estimate, and again at each step from lot to lot.
    """
    prior, posterior = conjugate.prior.rate_mean, conjugate.posterior.rate_mean
    handed_on = posterior
    if model.history.observed_lots:
        handed_on = 1 / observed_mtbf(conjugate.exposure, conjugate.failures, 1 / posterior)
    built_on = np.vstack([1 / conjugate.prior_mtbf, handed_on[:-1]])
    return float((model.weights * np.cumsum(prior - built_on, axis=0)).sum())


def bridge_table(
    model: FleetModel, words: Words, estimates: Mapping[str, Estimate], estimator: str
) -> ResultTable:
    engineering = float((model.weights / estimates["conjugate"].prior_mtbf).sum())
    start = "Engineering estimate" if model.history.estimated.all() else "Estimate or fleet average"
    reached = {
        "engineering": (start, engineering),
        "prior_width": (
            "Width of the prior",
            engineering + prior_width(model, estimates["conjugate"]),
        ),
        "data": ("What the data said", model.per_hour_by(estimates["conjugate"])),
    }
    if estimator != "conjugate":
        reached["pooling"] = (
            "Prior learned from the fleet",
            model.per_hour_by(estimates["pooled"]),
        )
    if model.estimate.drift:
        reached["drift"] = ("Recent periods weigh more", model.per_hour)
    running = np.array([value for _, value in reached.values()])
    columns = {
        "step": (text("Key"), [*reached, "updated"]),
        "label": (text("Step"), [*(label for label, _ in reached.values()), "Updated estimate"]),
        "amount": (words.measured("Amount"), np.append(np.diff(running, prepend=0), running[-1])),
        "running": (words.measured("Running total"), np.append(running, running[-1])),
    }
    return table(f"From the engineering estimate to ours, in {words.unit}", columns)


def estimators_table(
    model: FleetModel, words: Words, estimates: Mapping[str, Estimate]
) -> ResultTable:
    columns = {
        "estimator": (text("Key"), list(estimates)),
        "label": (text("Estimator"), [ESTIMATORS[name] for name in estimates]),
        "updated": (
            words.measured(capital(words.measure)),
            [model.per_hour_by(estimate) for estimate in estimates.values()],
        ),
    }
    return table(f"Each estimator's answer, in {words.unit}", columns)


def sensitivity_table(model: FleetModel, words: Words) -> ResultTable:
    """The conjugate update with every part given each spread in turn."""
    spreads = sorted({*SPREADS, model.history.default_spread})
    histories = [estimators.with_spread(model.history, spread) for spread in spreads]
    before = [(model.weights * history.stated_prior.rate_mean).sum() for history in histories]
    after = np.array([model.per_hour_by(estimators.fit(h, "conjugate")) for h in histories])
    stated = after[spreads.index(model.history.default_spread)]
    columns = {
        "spread": (Column("Spread"), spreads),
        "prior": (words.measured("Before any data"), before),
        "updated": (words.measured("After the update"), after),
        "change": (Column("Against the stated spread", "percent"), after / (stated or np.nan) - 1),
    }
    return table(
        f"The conjugate update with every part given each spread, in {words.unit}", columns
    )


def reasons_table(model: FleetModel, words: Words, fleet: Fleet, settings: Settings) -> ResultTable:
    """What each reason's ruling is worth: the fleet is refitted with that one ruling reversed."""
    counts: Counter[str] = Counter()
    for record in fleet.records.values():
        counts.update(record.removals.groupby("reason")["count"].sum().to_dict())
    listed = {
        fold(reason) for reason in settings.ruled_out("cost" if words.priced else "reliability")
    }
    out = {reason for reason in counts if fold(reason) in listed}
    reasons = sorted(counts, key=lambda reason: (reason not in out, -counts[reason], reason))

    def ruled(scored_out: set[str]) -> float:
        changed = settings.model_copy(update={"scored_out": sorted(scored_out)})
        return fit_model(fleet, changed).per_hour

    # No one would score out the reason that most removals have.
    in_doubt = [r for r in reasons if r in out or counts[r] <= counts.total() / 2]
    worth = {reason: ruled(out ^ {reason}) for reason in in_doubt[:MOST_RULINGS]}
    rows = [(r, "Out" if r in out else "In", counts[r], worth.get(r, np.nan)) for r in reasons]
    if len(out) > 1:
        rows.append(("All that are scored out", "Out", sum(counts[r] for r in out), ruled(set())))
    names, rulings, removals, reversed_ = zip(*rows, strict=True)
    columns = {
        "reason": (text("Reason"), names),
        "ruling": (text("Scored"), rulings),
        "removals": (Column("Removals", "count"), removals),
        "if_reversed": (words.measured("If the ruling were reversed"), reversed_),
        "change": (words.measured("Change"), np.array(reversed_) - model.per_hour),
    }
    if not isinstance(settings.scored_out, list):
        for purpose in ("reliability", "spares"):
            unused = set(map(fold, settings.ruled_out(purpose)))
            scored = ["Out" if fold(reason) in unused else "In" for reason in reasons]
            columns[purpose] = (text(f"For {purpose}"), scored + [""] * (len(out) > 1))
        columns["ruling"] = (text("For cost" if words.priced else "Scored"), rulings)
    return table(f"What each ruling is worth, in {words.unit}", columns)
