"""How the wear result moved between two editions."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from relcore.display import numbers as n
from relcore.display.phrases import capital
from relcore.results import Column, Explanation, Result
from relcore.tabulate import table

if TYPE_CHECKING:
    from relcore.inputs.context import Context

_FLAGS = (
    ("fits", "wears_out", "wear-out is {} shown for {}"),
    ("fits", "infant_mortality", "infant mortality is {} shown for {}"),
    ("limits", "recommended", "a life limit is {} recommended for {}"),
    ("forecast", "wave", "a wave of failures is {} expected for {}"),
)


def explain(old: Context, new: Context, old_result: Result, new_result: Result) -> Explanation:
    """The parts that gained or lost a flag, or whose limit is no longer nearly the best."""

    def both(key: str) -> list[pd.DataFrame]:
        return [result.tables[key].frame.set_index("part") for result in (old_result, new_result)]

    before, after = both("fits")
    names = pd.concat([before["name"], after["name"]]).dropna().to_dict()
    clauses, moved = [], set()

    def say(parts: set[str], clause: str, *words: str) -> None:
        if parts:
            labels = (f"{names[p]} ({p})" if names.get(p) else p for p in sorted(parts))
            clauses.append(clause.format(*words, n.listing(labels, most=3)))
            moved.update(parts)

    for key, flag, clause in _FLAGS:
        had, has = (set(frame.index[frame[flag].eq(True)]) for frame in both(key))
        say(has - had, clause, "now")
        say(had - has, clause, "no longer")
    was, now = (frame[frame["recommended"].eq(True)] for frame in both("limits"))
    if old_result.summary["age_unit"] == new_result.summary["age_unit"]:
        limit = was["limit"].reindex(now.index)
        outdated = (limit < now["limit_from"]) | (limit > now["limit_to"])
        say(set(now.index[outdated]), "the best limit has moved for {}")
    if not moved:
        return Explanation(finding="")
    columns = {
        "part": Column("Part", "text"),
        "failures_before": Column("Failures before", "count"),
        "failures": Column("Failures now", "count"),
        "shape_before": Column("Shape before"),
        "shape": Column("Shape now"),
        "pattern": Column("Pattern now", "text"),
    }
    rows = before.add_suffix("_before").join(after, how="outer").loc[sorted(moved)]
    title = f"What is known of wear changed for {n.count(len(moved), 'part')}."
    return Explanation(
        finding=" ".join(f"{capital(clause)}." for clause in clauses),
        tables={"parts": table(title, columns, rows.rename_axis("part").reset_index())},
    )
