"""Whether each new part fails less than the one that it replaces, and what that is worth."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from relcore.components.maths.changeover import rate_ratio
from relcore.components.maths.fleet import Ledger
from relcore.components.maths.model import REMOVALS_PER, FleetModel
from relcore.components.reporting.words import Words, text
from relcore.display import numbers as n
from relcore.results import Caution, Column, ResultTable
from relcore.tabulate import ranged, table

CONFIDENCE = 0.95
"""Of each one-sided bound that a verdict goes by."""
WORTHWHILE = 0.8
"""A change did not work if the new rate is shown to be above this share of the old one."""


def changeovers_table(
    reliability: FleetModel, costed: FleetModel, words: Words, pairs: Mapping[str, str]
) -> ResultTable:
    ledger, parts = reliability.ledger, reliability.ledger.parts
    exposure, failures = ledger.exposure.sum(axis=1), ledger.failures.sum(axis=1)
    ahead = ledger.fitted_ahead(np.array([1.0, 1.0]))
    each = costed.ledger.cost if words.priced else REMOVALS_PER
    whole = ledger.mix * ledger.quantity * each * costed.estimate.posterior.rate_mean
    rows = []
    for new, old in pairs.items():
        both = parts.index.get_indexer([old, new])
        hours, count = exposure[:, both].sum(axis=0), failures[:, both].sum(axis=0)
        row: dict[str, Any] = {"part": new, "name": parts.at[new, "name"], "replaces": old}
        for side, suffix in enumerate(("old", "new")):
            row |= {f"exposure_{suffix}": hours[side], f"failures_{suffix}": count[side]}
        row |= {
            "share": ledger.fitted[both[1]],
            "share_in_a_year": (ledger.fitted if ahead is None else ahead[0])[both[1]],
            "verdict": "too early to tell",
        }
        if hours.all() and count.any():
            ratio = rate_ratio(exposure[:, both], failures[:, both])
            low, middle, high = map(ratio.quantile, (1 - CONFIDENCE, 0.5, CONFIDENCE))
            row |= {"ratio": middle, "ratio_low": low, "ratio_high": high}
            if high < 1 or low > WORTHWHILE:
                row["verdict"] = "worked" if high < 1 else "did not work"
            saving = whole[:, both].sum(axis=0) @ [1, -1]
            row |= {"saving": saving * row["share"], "saving_left": saving * ledger.fitted[both[0]]}
        rows.append(row)
    columns = {
        "part": text("New part"),
        "name": text("Name"),
        "replaces": text("Replaces"),
        "exposure_old": words.exposure(f"Old part's unit {words.hours}"),
        "failures_old": Column("Old part's failures", "count"),
        "exposure_new": words.exposure(f"New part's unit {words.hours}"),
        "failures_new": Column("New part's failures", "count"),
        **ranged("ratio", Column("New rate over old")),
        "verdict": text("Verdict"),
        "share": Column("Fitted now", "percent"),
        "share_in_a_year": Column("In a year", "percent"),
        "saving": words.measured("Saved so far"),
        "saving_left": words.measured("Still to save"),
    }
    return table(f"Changeovers, with savings in {words.unit}", columns, rows)


def unstated(ledger: Ledger) -> Iterator[Caution]:
    """Look for a later dash number that has all the hours, and whose removals all came late."""
    stems = ledger.parts.index.to_series().str.extract(r"^(.+)[-/ ][0-9A-Za-z]{1,3}$")[0]
    relatives = stems.map(stems.value_counts()).to_numpy(float)
    later = np.flatnonzero(stems.duplicated().to_numpy() & (relatives <= 4))
    hours, failures = (x[..., later].sum(axis=1) for x in (ledger.fitted_hours, ledger.failures))
    since = (hours * (failures.cumsum(axis=0) > 0)).sum(axis=0) / (hours.sum(axis=0) + 1e-300)
    pairs = []
    for at in np.flatnonzero((since < 0.7) & (since ** failures.sum(axis=0) < 1e-4)):
        new, old = later[at], np.flatnonzero(stems.iloc[: later[at]] == stems.iloc[later[at]])[-1]
        begun = failures[:, at].cumsum() > 0
        ran, failed = ledger.fitted_hours[..., old], ledger.failures[..., old]
        if failed[begun].sum() * ran[~begun].sum() < failed[~begun].sum() * ran[begun].sum():
            pairs.append(f"{stems.index[new]} may be replacing {stems.index[old]}")
    if pairs:
        yield Caution(
            f"{n.listing(pairs, most=3)}, yet each is given all the hours, which flatters both. If "
            "so, name them under `changeovers`, with `part_on` in the log or `fitted_shares`.",
            serious=True,
        )
