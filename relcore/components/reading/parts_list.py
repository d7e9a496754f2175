"""The parts table, with its defaults filled in and checked against the settings."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from relcore.components.reading import fitted_shares, usage
from relcore.components.reading.records import fold
from relcore.components.settings import Settings
from relcore.errors import Problem
from relcore.inputs.periods import Period
from relcore.inputs.reader import Reader, Table
from relcore.inputs.spelling import did_you_mean, quote

_COST_CLASSES = ("Overhauls", "Consumables", "Air vehicle repairables", "Engine repairables")


def _natural(name: str) -> tuple[str, str]:
    """Pump 2 sorts before pump 10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name.casefold()), name


def tidied(table: Table, settings: Settings, reader: Reader) -> pd.DataFrame:
    parts = table.frame.copy()
    parts["name"] = parts["name"].fillna("")
    parts["category"] = usage.one_spelling(parts["category"])
    usual = {fold(name).removesuffix("s"): name for name in _COST_CLASSES}
    classes = usage.one_spelling(parts["cost_class"])
    parts["cost_class"] = classes.map(
        {name: usual.get(fold(name).removesuffix("s"), name) for name in classes.unique()}
    )
    parts = parts.fillna({"quantity": 1.0, "on_hand": 0.0})
    for column, source, end, otherwise in (
        ("first_day", "fitted_from", 1, -np.inf),
        ("last_day", "fitted_to", 2, np.inf),
    ):
        parts[column] = [p.rank[end] if isinstance(p, Period) else otherwise for p in parts[source]]
    table.refuse(
        parts["first_day"] > parts["last_day"],
        "fitted_to",
        lambda row: f"{row['fitted_to']} is before `fitted_from`, {row['fitted_from']}.",
        "Correct one of them.",
    )
    _check_estimates(table, settings, reader)
    fitted_shares.check_changeovers(pd.Index(parts["part"]), settings, reader)
    order = sorted(range(len(parts)), key=[_natural(name) for name in parts["part"]].__getitem__)
    parts = parts.iloc[order].drop(columns=["fitted_from", "fitted_to"])
    return parts.set_index(pd.Index(parts.pop("part"), dtype=object))


def _check_estimates(table: Table, settings: Settings, reader: Reader) -> None:
    absent = table.frame["mtbf_estimate"].isna() & ~table.frame["part"].isin(settings.changeovers)
    if settings.estimator != "conjugate":
        return
    remedy = "set `estimator: pooled` or `adaptive`, which learn a prior from the fleet."
    if table.has("mtbf_estimate"):
        table.refuse(absent, "mtbf_estimate", "This is empty.", f"Give the estimate, or {remedy}")
    else:
        remedy = f"Add it, name it with `columns: {{mtbf_estimate: ITS HEADER}}`, or {remedy}"
        reader.add(Problem(str(table.origins[0]), "There is no column 'mtbf_estimate'.", remedy))


def priced(table: Table, parts: pd.DataFrame, settings: Settings, reader: Reader) -> pd.DataFrame:
    """The parts with consumables' prices filled in, once their costs are settled."""
    consumed = parts["cost"][parts["cost_class"] == "Consumables"]
    parts = parts.assign(price=parts["price"].fillna(consumed))
    as_listed = (
        parts.loc[table.frame["part"]].reset_index(names="part").set_index(table.frame.index)
    )
    if parts["cost"].notna().any():
        text = "these parts have no cost, so every cost figure leaves them out."
        table.warn(as_listed["cost"].isna(), text, serious=True)
    _check_settings(table, as_listed, settings, reader)
    return parts


def _check_settings(table: Table, parts: pd.DataFrame, settings: Settings, reader: Reader) -> None:
    names = set(parts["part"])
    for name in settings.show_parts:
        if name not in names:
            remedy = f"{did_you_mean(name, names)}Name a part from it."
            reader.refuse(
                "components.show_parts", f"{quote(name)} is not in the parts table.", remedy
            )
    limit = settings.budget and settings.budget.limit is not None
    for key, given in (("other_costs", settings.other_costs), ("budget.limit", limit)):
        if given and not (parts["cost"] > 0).any():
            remedy = "Give the parts table a `cost` column, or take this setting away."
            reader.refuse(
                f"components.{key}", "This needs the parts' costs, and none has one.", remedy
            )
    if settings.spares is None:
        return
    today = reader.assessment.date
    in_service = parts["last_day"] >= (today.toordinal() if today else 0)
    for column, remedy in (
        ("price", "Give each part the price of a spare."),
        ("turnaround_days", "Give it, or set `turnaround_days` under `spares` for all such parts."),
    ):
        absent = parts[column].isna() & in_service
        if column == "turnaround_days" and settings.spares.turnaround_days is not None:
            continue
        if absent.any() and not table.has(column):
            message = f"The spares list needs the column '{column}' in the parts table."
            reader.refuse("components.spares", message, remedy)
        else:
            table.refuse(absent, column, "This is empty, and the spares list needs it.", remedy)
