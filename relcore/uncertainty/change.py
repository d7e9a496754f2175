"""Which method, and which blocks, moved the mission's risk between two editions."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from itertools import combinations, permutations
from statistics import fmean
from typing import TYPE_CHECKING

import pandas as pd

from relcore.display import numbers as n
from relcore.errors import InputError
from relcore.inputs.opening import open_method
from relcore.results import Column, Explanation, Result
from relcore.tabulate import table
from relcore.uncertainty.maths.analysis import variant_means
from relcore.uncertainty.reading.links import Supplier
from relcore.uncertainty.reading.load import load
from relcore.uncertainty.reporting.link_quantiles import QUANTILES, from_stored

if TYPE_CHECKING:
    from relcore.inputs.context import Context

LABELS = {
    "components": "Fleet data",
    "storage": "Storage",
    "growth": "Growth",
    "own": "The mission's own data and logic",
}
_SUBJECTS = {
    "components": "the fleet's part data",
    "storage": "the stored stock",
    "growth": "the growth model",
    "own": "the mission's own data and logic",
}
MOVERS = 15
NEGLIGIBLE = 1e-6
"""As a part of the risk."""


def explain(old: Context, new: Context, old_result: Result, new_result: Result) -> Explanation:
    """Split the move of the mean among the linked methods and the mission's own inputs.

    The new mission is worked out with every mixture of old and new linked posteriors, and each
    method gets its Shapley value. The rest, which includes a link added or altered, is its own.
    """
    was, now = old_result.summary["mean"], new_result.summary["mean"]
    causes = _linked_causes(new, old_result, new_result)
    causes["own"] = now - was - sum(causes.values())
    movers = _movers(old_result, new_result, NEGLIGIBLE * max(was, now))
    leader = max(causes, key=lambda x: abs(causes[x]))
    if abs(causes[leader]) <= NEGLIGIBLE * max(was, now):
        return Explanation(finding="")
    digits = n.digits_to_tell_apart(was, now, "probability")
    ends = (n.bare(x, "probability", digits=digits) for x in (was, now))
    finding = "The mission's mean risk went from {} to {}".format(*ends)
    if len(causes) > 1:
        way = "raised" if causes[leader] > 0 else "lowered"
        finding += f"; {_SUBJECTS[leader]} moved it most, and {way} it by "
        finding += n.probability(abs(causes[leader]))
    named = [
        f"{x.block} ({'up' if x.effect > 0 else 'down'})"
        for x in movers.head(3).itertuples()
        if abs(x.effect) > 0.1 * abs(movers["effect"].iloc[0])
    ]
    columns = {
        "block": Column("Block", "text"),
        "pedigree": Column("Source of the data", "text"),
        "before": Column("Probability before", "probability"),
        "after": Column("Probability now", "probability"),
        "effect": Column("Effect on the point estimate", "probability"),
    }
    tables = {}
    if named:
        finding += f". The blocks behind it: {n.listing(named)}"
        title = f"{movers['block'].iloc[0]} moved the risk most, of the blocks in both editions"
        tables["movers"] = table(title, columns, movers.head(MOVERS))
    if len(causes) == 1:
        return Explanation(finding=f"{finding}.", tables=tables)
    return Explanation(
        finding=f"{finding}.", headline="mean", causes=causes, cause_labels=LABELS, tables=tables
    )


def _linked_causes(new: Context, old_result: Result, new_result: Result) -> dict[str, float]:
    if QUANTILES not in old_result.tables or QUANTILES not in new_result.tables:
        return {}
    settings, inputs, _ = open_method(new, "uncertainty", load)
    methods = sorted({link.method for link in inputs.links.values()})
    before, after = from_stored([old_result, new_result]), from_stored([new_result])

    def supplier(renewed: Collection[str]) -> Supplier:
        return lambda link, hours: (after if link.method in renewed else before)(link, hours)

    mixtures = [frozenset(x) for k in range(len(methods) + 1) for x in combinations(methods, k)]
    try:
        models = [replace(inputs, reruns={}).mission(supplier(x)).model for x in mixtures]
    except (InputError, LookupError):
        return {}  # The old posteriors do not fit the new mission, so the move is not split.
    record = (settings.record.missions, settings.record.failures) if settings.record else None
    means = variant_means(models, record, seed=new.seed, node_limit=settings.node_limit)
    mean = dict(zip(mixtures, means, strict=True))
    return {
        method: fmean(
            mean[frozenset(order[: order.index(method) + 1])]
            - mean[frozenset(order[: order.index(method)])]
            for order in permutations(methods)
        )
        for method in methods
    }


def _movers(old: Result, new: Result, least: float) -> pd.DataFrame:
    """An event's effect is its change in probability times its mean Birnbaum importance."""
    was, now = (x.tables["risk_importance"].frame.set_index("event") for x in (old, new))
    steps = (now["probability"] - was["probability"]) * (now["birnbaum"] + was["birnbaum"]) / 2
    # A result from an earlier release does not say whose each event is.
    owners = now.get("block", now.index.to_series())
    effects = steps.dropna().groupby(owners).sum()
    was, now = (x.tables["blocks"].frame.set_index("block") for x in (old, new))
    frame = now[["pedigree"]].assign(
        before=was["probability"], after=now["probability"], effect=effects
    )
    frame = frame[frame["effect"].abs() > least].rename_axis("block").reset_index()
    return frame.sort_values("effect", key=abs, ascending=False, kind="stable")
