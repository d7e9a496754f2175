"""The previous edition's fits, scored on the tests made since."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from relcore.display import numbers as n
from relcore.inputs.reader import Reader
from relcore.results import Caution, Column, Explanation, Result, ResultTable
from relcore.storage.maths.backtest import score
from relcore.storage.maths.checks import against_prediction, outside
from relcore.storage.maths.design import expand, level_shares
from relcore.storage.maths.history import Inspections
from relcore.storage.maths.models import (
    CERTAIN,
    LINKS,
    failure_ages,
    failure_chance,
    model_terms,
    with_log_age,
)
from relcore.storage.maths.product import Product
from relcore.storage.maths.terms import AGE, INTERCEPT
from relcore.storage.reading.load import load
from relcore.storage.reporting import words
from relcore.storage.reporting.cautions import SURPRISE
from relcore.streams import stream

if TYPE_CHECKING:
    from relcore.inputs.context import Context

REPLICATES = 4000
WHOLE_UNITS = ("by_mode", "mode_rows", "lot_effects", "inventory", "unit_cost")
COLUMNS = {
    "product": Column("Product", "text"),
    "tested": Column("New tests", "count"),
    "failed": Column("Failures", "count"),
    "expected": Column("Predicted"),
    "expected_low": Column("Predicted, low", "count"),
    "expected_high": Column("Predicted, high", "count"),
    "p_value": Column("p-value", "probability"),
    "log_loss": Column("Log loss"),
}


def explain(old: Context, new: Context, old_result: Result, new_result: Result) -> Explanation:
    """Name the products and lots that moved, and score the previous edition on the new tests."""
    scored = _score_old_fit(old, new, old_result)
    said = [*_products_moved(old_result, new_result), *_lots_moved(old_result, new_result)]
    said.append(scored.finding)
    was, now = (
        result.tables["products"].frame["units"].sum() for result in (old_result, new_result)
    )
    if was and now and was != now:
        said.append(f"The stock is {n.count(now, 'unit')}, against {n.count(was)} before.")
    return replace(scored, finding=" ".join(said))


def _products_moved(old: Result, new: Result) -> Iterator[str]:
    """Those whose stock's reliability has left its previous interval, or whose verdict changed."""
    was, now = (result.tables["products"].frame.set_index("product") for result in (old, new))
    for name in now.index.intersection(was.index):
        before, after = was.loc[name], now.loc[name]
        value, verdicts = after["reliability_now"], (before.get("verdict"), after.get("verdict"))
        turned = pd.notna(verdicts[0]) and pd.notna(verdicts[1]) and verdicts[0] != verdicts[1]
        left = value < before["reliability_now_low"] or value > before["reliability_now_high"]
        if pd.notna(value + before["reliability_now"]) and (left or turned):
            verdict = f", and its requirement is now {verdicts[1]}" if turned else ""
            yield (
                f"{name} went from {n.percent(before['reliability_now'])} to {n.percent(value)} "
                f"reliable{verdict}."
            )


def _lots_moved(old: Result, new: Result) -> Iterator[str]:
    if "lots" not in old.tables or "lots" not in new.tables:
        return
    was, now = (result.tables["lots"].frame.set_index(["product", "lot"]) for result in (old, new))
    held, hold = (set(lots.index[lots["action"] == "suspend"]) for lots in (was, now))
    odd = set(now.index[now["flagged"].eq(True)]) - set(was.index[was["flagged"].eq(True)])
    cleared = (held - hold) & set(now.index[now["action"].notna()])
    for lots, what in (
        (hold - held, "newly to be suspended"),
        (odd - (hold - held), "newly flagged"),
        (cleared, "no longer to be suspended"),
    ):
        if names := sorted(str(lot) for _, lot in lots):
            subject = f"Lots {n.listing(names)} are" if names[1:] else f"Lot {names[0]} is"
            yield f"{subject} {what}."


def _score_old_fit(old: Context, new: Context, old_result: Result) -> Explanation:
    """Nothing is refitted: the predictions come from the posterior draws that `old` stored."""
    if old.storage is None or new.storage is None or "draws" not in old_result.tables:
        return _unscored("it stored no fit")
    if old.date is None:
        return _unscored("it has no date")
    # The new records, read as the old fit needs them.
    settings = type(new.storage)(
        records=new.storage.records,
        age_unit=new.storage.age_unit,
        terms=old.storage.terms,
        categories=old.storage.categories,
        accumulating=old.storage.accumulating,
        # Rows that test one subsystem each must first be gathered into whole units.
        **{key: getattr(new.storage, key) for key in WHOLE_UNITS if new.storage.by_mode},
    )
    evidence = load(settings, Reader(new))
    if evidence is None:
        return _unscored("the records no longer hold its terms")
    products = [each.product(settings, new.date) for each in evidence]
    if all(np.isnat(product.own.date).all() for product in products):
        return _unscored("the tests have no dates to tell which are new")
    stored = dict(list(old_result.tables["draws"].frame.groupby("product")))
    scale = old.storage.ages_per_year / settings.ages_per_year
    rows, unknown = [], []
    for product in products:
        tests = product.own.take((product.own.date > np.datetime64(old.date)) & ~product.own.spent)
        if not len(tests):
            continue
        chance = _chances(product, tests, stored.get(product.name), scale)
        if chance is None:
            unknown.append(product.name)
        else:
            rng = stream(new.seed, "storage", product.name, "scoring")
            rows.append({"product": product.name, **_scored(chance, tests, new.interval, rng)})
    warnings = [
        Caution(f"{name}: the previous edition has no fit that can predict its new tests.")
        for name in unknown
    ]
    if not rows:
        cause = "it predicts none of the new tests" if unknown else "no test has been made since"
        return _unscored(cause, *warnings)
    return _account(pd.DataFrame(rows, columns=list(COLUMNS)), old, new, warnings)


def _unscored(cause: str, *warnings: Caution) -> Explanation:
    finding = f"The previous edition's storage forecast cannot be scored, because {cause}."
    return Explanation(finding=finding, warnings=warnings)


def _chances(
    product: Product, tests: Inspections, stored: pd.DataFrame | None, scale: float
) -> np.ndarray | None:
    """The chance that each test fails, in each stored draw."""
    if stored is None:
        return None
    name = stored["model"].iloc[0]
    draws = stored.pivot(index="term", columns="draw", values="value")
    levels = level_shares(product.own.at, product.own.counts)

    def eta(units: pd.DataFrame) -> np.ndarray | None:
        units = units.assign(age=units[AGE] * scale)
        given = units if name == "logistic" else with_log_age(units)
        expanded = expand(model_terms(name, product.terms), given, levels, every_level=True)
        columns = {INTERCEPT: np.ones(len(units))} | {label: x for label, _, x in expanded}
        if not set(draws.index) <= set(columns):
            return None
        found = np.column_stack([columns[label] for label in draws.index]) @ draws.to_numpy()
        if name == "exponential":
            found -= given[[AGE]].to_numpy()
        if name != "logistic":
            found[units[AGE].to_numpy() == 0] = CERTAIN
        return found

    at = eta(tests.at if name == "logistic" else failure_ages(tests))
    before = eta(tests.before[tests.repeat])
    if at is None or before is None:
        return None
    return failure_chance(LINKS[name], at, before, tests.repeat)


def _scored(
    chance: np.ndarray, tests: Inspections, interval: float, rng: np.random.Generator
) -> dict[str, Any]:
    tested = tests.tested[:, None].astype(np.int64)
    rounds = int(np.clip(2e6 // chance.size, 1, REPLICATES // chance.shape[1]))
    totals = np.concatenate([rng.binomial(tested, chance).sum(axis=0) for _ in range(rounds)])
    found = against_prediction(tests.failed.sum(), totals, interval)
    return score(chance.mean(axis=1), tests) | found


def _account(
    frame: pd.DataFrame, old: Context, new: Context, warnings: list[Caution]
) -> Explanation:
    warnings += [
        Caution(
            f"{row['product']}: its new tests had {n.count(row['failed'], 'failure')}, where the "
            f"previous edition predicted {words.whole(row['expected'])}. That is more than chance "
            "would explain.",
            serious=True,
        )
        for row in frame[frame["p_value"] < SURPRISE].to_dict("records")
    ]
    within = ~outside(frame)
    title = (
        f"The failures since {n.date(old.date)} are within the previous edition's "
        f"{n.interval(new.interval)} for {int(within.sum())} of {n.count(len(frame), 'product')}."
    )
    return Explanation(
        finding=(
            f"Of {n.count(frame['tested'].sum(), 'surveillance test')} since {n.date(old.date)}, "
            f"{n.count(frame['failed'].sum())} failed; the previous edition predicted "
            f"{words.whole(frame['expected'].sum())}."
        ),
        tables={"scored": ResultTable(title, frame, COLUMNS)},
        warnings=tuple(warnings),
    )
