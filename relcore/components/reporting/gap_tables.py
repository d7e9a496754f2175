"""The fleet against its engineering estimates: where the gap lies, and which parts are far out."""

from __future__ import annotations

import numpy as np
import pandas as pd

from relcore.components.maths import flags
from relcore.components.maths.counts import Array
from relcore.components.maths.model import FleetModel
from relcore.components.reporting.words import Words, text
from relcore.display import numbers as n
from relcore.results import Column, ResultTable
from relcore.tabulate import table

STEPS = 8
"""How many subsystems or parts a bridge names."""


def compared(model: FleetModel) -> tuple[Array, Array]:
    """Each part's engineering and updated figures, both 0 for a part that has no estimate."""
    known = model.history.estimated
    return np.nansum(model.engineering_terms, axis=0), model.terms.sum(axis=0) * known


def unestimated(model: FleetModel) -> int:
    """How many of the parts that are fitted today have no engineering estimate."""
    return int(np.count_nonzero(~model.history.estimated & model.ledger.share.any(axis=0)))


def gap_table(model: FleetModel, words: Words, by: str) -> ResultTable:
    """From the engineering estimate to ours, by "part" or by "subsystem", largest move first."""
    parts, (engineering, updated) = model.ledger.parts, compared(model)
    groups = parts.index if by == "part" else parts["category"].replace("", "Not given")
    gaps = pd.Series(updated - engineering).groupby(groups.to_numpy(), sort=False).sum()
    gaps = gaps[gaps != 0].sort_values(key=abs, ascending=False, kind="stable")
    named, rest = gaps.iloc[:STEPS].sort_values(ascending=False, kind="stable"), gaps.iloc[STEPS:]
    rows = [("engineering", "Engineering estimate", engineering.sum())]
    for name, gap in named.items():
        rows.append((by, f"{name} {parts.at[name, 'name']}".strip() if by == "part" else name, gap))
    for side, word in ((rest[rest > 0], "above"), (rest[rest < 0], "below")):
        if len(side):
            rows.append((word, f"{n.count(len(side), f'other {by}')} {word}", side.sum()))
    if count := unestimated(model):
        label = f"{n.count(count, 'part')} with no estimate"
        rows.append(("unestimated", label, model.per_hour - updated.sum()))
    steps, labels, amounts = zip(
        *rows, ("updated", "Updated estimate", model.per_hour), strict=True
    )
    columns = {
        "step": (text("Key"), steps),
        "label": (text("Step"), labels),
        "amount": (words.measured("Amount"), amounts),
        "running": (words.measured("Running total"), [*np.cumsum(amounts[:-1]), model.per_hour]),
    }
    return table(f"From the engineering estimate to ours by {by}, in {words.unit}", columns)


def above_estimate_table(
    model: FleetModel, costed: FleetModel, words: Words, rate: float
) -> ResultTable:
    """The parts that fail at more than `flags.FAR` times their stated rate, dearest first."""
    history, parts, drift = model.history, model.ledger.parts, model.estimate.drift
    exposure, failures = history.exposure.sum(axis=1), history.failures.sum(axis=(0, 1))
    expected = exposure / history.mtbf_estimate
    p = flags.far_above_p(
        expected, failures, drift.part_variances if drift else 0.0, model.estimate.batch
    )
    engineering, updated = compared(costed)
    mean_rate = (model.ledger.mix * model.estimate.posterior.rate_mean).sum(axis=0)
    # A part that has been retired or mended is no longer news.
    still = model.ledger.share.any(axis=0) & (mean_rate * history.mtbf_estimate > 1.5)
    found = np.flatnonzero(flags.discoveries(p, rate) & still)
    found = found[np.lexsort([p[found], (engineering - updated)[found]])]
    stated = expected.sum(axis=0)[found]
    columns = {
        "part": (text("Part"), parts.index[found]),
        "name": (text("Name"), parts["name"].to_numpy()[found]),
        "failures": (Column("Failures", "count"), failures[found]),
        "failures_estimate": (Column("At its estimate"), stated),
        "times": (Column("Times as many"), failures[found] / stated),
        "excess": (words.measured(f"Extra {words.measure}"), (updated - engineering)[found]),
        "above_p": (Column("Chance at twice its estimate", "probability"), p[found]),
    }
    return table("Parts that fail at more than twice their engineering rate", columns)
