"""The answers across all products: headlines, the cost, the finding and the decisions."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from relcore.display import numbers as n
from relcore.results import Cost, Headline
from relcore.storage.maths.information import AgeAllocation
from relcore.storage.maths.study import Study
from relcore.storage.reading.records import UNNAMED
from relcore.storage.reporting import words
from relcore.storage.reporting.answer_tables import predictive_range, product_row

RECORDS, INVENTORY = "storage.records", "storage.inventory"
WORTHWHILE = 0.2
"""The narrowing of a range for which further tests are suggested."""


def _added(draws: Sequence[np.ndarray]) -> np.ndarray:
    """The sum over products, taken as independent; a shorter set of draws is repeated."""
    return np.sum([np.resize(each, max(map(len, draws))) for each in draws], axis=0)


def _failed(studies: Sequence[Study]) -> Headline | None:
    outlooks = [study.outlook for study in studies if study.outlook]
    if not outlooks:
        return None
    years, interval = studies[0].settings.horizon_years, studies[0].interval
    low, high = predictive_range(_added([o.failed[years] for o in outlooks]), interval).tolist()
    return Headline(
        key="failed_at_horizon",
        label=f"Stored units failed within {n.count(years, 'year')}",
        value=float(sum(outlook.expected[years].mean() for outlook in outlooks)),
        kind="count",
        unit="units",
        low=low,
        high=high,
        range_label=n.interval(interval),
        # It has no good direction, since a smaller stock has fewer failures.
        table="forecast",
        equation="storage-forecast",
        inputs=(RECORDS, INVENTORY),
    )


def _named(label: str, study: Study, studies: Sequence[Study], which: str) -> str:
    return label if len(studies) == 1 else f"{label} ({which}: {study.name})"


def _reliability(studies: Sequence[Study]) -> Headline:
    """Of the product with least margin: its stock now, or its oldest units tested."""
    stocked = [study for study in studies if study.stock]
    key = "reliability_now" if stocked else "reliability_oldest"
    rows = [(study, product_row(study)) for study in stocked or studies]
    judged = [(s, row) for s, row in rows if stocked and s.requirement is not None]
    study, row = min(judged or rows, key=lambda pair: pair[1][key] - (pair[0].requirement or 0))
    weakest = row[key] == min(other[key] for _, other in rows)
    met = {s.name: own[key] >= s.requirement for s, own in judged if s.name != UNNAMED}
    needed = study.requirement if stocked else None
    label = (
        "Stock reliability now" if stocked else f"Reliability at {words.age(study, study.oldest)}"
    )
    return Headline(
        key=key,
        label=_named(label, study, studies, "weakest" if weakest else "least margin"),
        value=float(row[key]),
        kind="percent",
        low=float(row[f"{key}_low"]),
        high=float(row[f"{key}_high"]),
        range_label=n.interval(study.interval),
        better="higher",
        requirement="" if needed is None else f"at least {n.percent(needed)}",
        verdict=None if needed is None else "met" if row[key] >= needed else "not met",
        table="products",
        equation="storage-forecast" if stocked else "storage-curve",
        inputs=(RECORDS, INVENTORY) if stocked else (RECORDS,),
        basis=f"of {study.name}",
        met_by=tuple(name for name in met if met[name]),
        missed_by=tuple(name for name in met if not met[name]),
    )


def _earliest(studies: Sequence[Study]) -> Study | None:
    crossings = [(s.crossing.middle, s.crossing.low, s) for s in studies if s.crossing]
    return min(crossings, key=lambda found: found[:2])[2] if crossings else None


def _crossing(studies: Sequence[Study]) -> Headline | None:
    study = _earliest(studies)
    if study is None or study.crossing is None or study.crossing.middle == np.inf:
        return None
    median, low, high = study.crossing.ends()
    label = f"Age at {n.percent(study.requirement)} reliability"
    return Headline(
        key="crossing_age",
        label=_named(label, study, studies, "earliest"),
        value=median,
        unit=study.settings.age_unit,
        low=low,
        high=high,
        range_label=n.interval(study.interval),
        better="higher",
        table="products",
        equation="storage-crossing",
        basis=f"of {study.name}",
        inputs=(RECORDS,),
    )


def headlines(studies: Sequence[Study]) -> tuple[Headline, ...]:
    failed, reliability, crossing = _failed(studies), _reliability(studies), _crossing(studies)
    ordered = (failed, reliability, crossing) if failed else (crossing, reliability)
    return tuple(headline for headline in ordered if headline)


def replacement_cost(studies: Sequence[Study]) -> Cost | None:
    stocked = [study for study in studies if study.stock]
    priced = {s.name: s.outlook for s in stocked if s.stock and s.stock.priced and s.outlook}
    if not priced:
        return None
    years = studies[0].cost_years
    partial = "" if len(priced) == len(stocked) else f" ({n.listing(priced, 3)} only)"
    return Cost.from_draws(
        f"Stockpile replacement{partial}",
        expected=float(sum(outlook.expected_cost[years].mean() for outlook in priced.values())),
        years=years,
        draws=_added([outlook.cost[years] for outlook in priced.values()]),
    )


def finding(studies: Sequence[Study], answers: Sequence[Headline]) -> str:
    first, clauses = answers[0], []
    if first.key == "failed_at_horizon" and first.value is not None:
        units = sum(study.stock.units for study in studies if study.stock)
        span = words.with_range(studies[0], n.span(first.low, first.high, "count"))
        clauses.append(
            f"Of {n.count(units, 'unit')} in store, about {words.whole(first.value)} {span} will "
            f"have failed within {n.count(studies[0].settings.horizon_years, 'year')}"
        )
    if study := _earliest(studies):
        clauses.append(f"{words.subject(study, first=not clauses)} {words.crossing(study)}")
    if not clauses:
        span = words.with_range(studies[0], n.span(first.low, first.high, "percent"))
        clauses.append(f"{first.label} is {n.percent(first.value)} {span}")
    return "; ".join(clauses) + "."


def suggested_plan(study: Study) -> AgeAllocation | None:
    """The fewest tests that are worth running, or failing that the most that were tried."""
    enough = [plan for plan in study.plans if plan.narrowing >= WORTHWHILE]
    return enough[0] if enough else study.plans[-1] if study.plans else None


def plan_in_words(study: Study, plan: AgeAllocation) -> str:
    gain = n.percent(round(plan.narrowing, 2))
    whose = "" if study.name == UNNAMED else f" of {study.name}"
    return (
        f"Running {n.count(plan.tests)} more tests{whose}, {words.plan_ages(study, plan)} of age, "
        f"would narrow the range of the crossing age by about {gain}."
    )


def decisions(studies: Sequence[Study]) -> tuple[str, ...]:
    found = []
    due = [(s.stock_crossing.middle, s) for s in studies if s.stock_crossing]
    years, study = min(due, key=lambda pair: pair[0]) if due else (np.inf, _earliest(studies))
    if study and years < np.inf:
        whose = "" if study.name == UNNAMED else f" of {study.name}"
        found.append(
            f"Plan to refurbish or replace the oldest units{whose}: the stock's "
            f"reliability {words.stock_crossing(study)}."
        )
    if study and (plan := suggested_plan(study)) and plan.narrowing >= WORTHWHILE:
        found.append(plan_in_words(study, plan))
    return tuple(found)
