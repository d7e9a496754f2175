"""The answers across all products: headlines, the cost and the finding."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from relcore.display import numbers as n
from relcore.display.phrases import capital
from relcore.results import Cost, Headline
from relcore.storage.maths.crossing import Crossing
from relcore.storage.maths.study import Study
from relcore.storage.reading.records import UNNAMED
from relcore.storage.reporting import words
from relcore.storage.reporting.answer_tables import is_judged, predictive_range, product_row

RECORDS, INVENTORY = "storage.records", "storage.inventory"
MATHS = "relcore.storage.maths"
ASSUMED = ", largely assumed"
RANK = {"not met": 0, "not demonstrated": 1, "met": 2, None: 3}


def _added(draws: Sequence[np.ndarray]) -> np.ndarray:
    """The sum over products, taken as independent; a shorter set of draws is repeated."""
    return np.sum([np.resize(each, max(map(len, draws))) for each in draws], axis=0)


def _failed(studies: Sequence[Study]) -> Headline | None:
    outlooks = [study.outlook for study in studies if study.outlook]
    if not outlooks:
        return None
    years, interval = studies[0].settings.horizon_years, studies[0].interval
    low, high = predictive_range(_added([o.failed[years] for o in outlooks]), interval).tolist()
    assumed = ASSUMED * all(study.never_failed for study in studies if study.stock)
    return Headline(
        key="failed_at_horizon",
        label=f"Stored units failed within {n.count(years, 'year')}{assumed}",
        value=float(sum(outlook.expected[years].mean() for outlook in outlooks)),
        kind="count",
        unit="units",
        low=low,
        high=high,
        range_label=n.interval(interval),
        # It has no good direction, since a smaller stock has fewer failures.
        table="stock",
        code=f"{MATHS}.forecast.simulate",
        equation="storage-forecast",
        inputs=(RECORDS, INVENTORY),
    )


def _named(label: str, study: Study, studies: Sequence[Study], which: str) -> str:
    return label if len(studies) == 1 else f"{label} ({which}: {study.name})"


def by_urgency(studies: Sequence[Study]) -> list[Study]:
    """Those with a verdict: the worst first, and then those with least margin."""

    def urgency(study: Study) -> tuple[int, float]:
        found = study.assurance
        judged = np.nan_to_num(found.lower) if study.criterion.by_bound else found.mean
        return RANK[found.verdict], judged - (study.requirement or 0)

    stocked = any(study.stock for study in studies)
    return sorted((s for s in studies if is_judged(s) and bool(s.stock) == stocked), key=urgency)


def _reliability(studies: Sequence[Study]) -> Headline:
    """Of the product with least margin: its stock now, or its oldest units tested."""
    stocked, judged = [study for study in studies if study.stock], by_urgency(studies)
    key = "reliability_now" if stocked else "reliability_oldest"
    means = {study.name: study.assurance.mean for study in stocked or studies}
    ranked = sorted(stocked or studies, key=lambda s: means[s.name] - (s.requirement or 0))
    study = (judged or ranked)[0]
    row, found, by_bound = product_row(study), study.assurance, study.criterion.by_bound
    weakest = means[study.name] == min(means.values())
    label = (
        "Stock reliability now" if stocked else f"Reliability at {words.age(study, study.oldest)}"
    )
    basis = f" at {words.confidence(study)}" if by_bound else ", on the expected value"

    def with_verdict(verdict: str) -> tuple[str, ...]:
        return tuple(
            sorted(s.name for s in judged if s.assurance.verdict == verdict and s.name != UNNAMED)
        )

    return Headline(
        key=key,
        label=_named(label, study, studies, "weakest" if weakest else "least margin")
        + ASSUMED * bool(np.isnan(found.lower)),
        value=float(row[key]),
        kind="percent",
        low=float(row[f"{key}_low"]),
        high=float(row[f"{key}_high"]),
        range_label=n.interval(study.interval),
        better="higher",
        requirement=f"at least {n.percent(study.requirement)}{basis}" if judged else "",
        verdict=found.verdict if judged else None,
        required=study.requirement if judged else None,
        bound=found.lower if judged and by_bound and np.isfinite(found.lower) else None,
        table="stock" if stocked else "forecast_model",
        equation="storage-stock" if stocked else curve_equation(study),
        code=f"{MATHS}.forecast.survival" if stocked else f"{MATHS}.curves.UnitReliability",
        inputs=(RECORDS, INVENTORY) if stocked else (RECORDS,),
        basis=f"of {study.name}",
        met_by=with_verdict("met"),
        missed_by=with_verdict("not met"),
        undemonstrated_by=with_verdict("not demonstrated"),
    )


def curve_equation(study: Study) -> str:
    """The anchor of the formula for a product's curve."""
    name = study.fit.model.name
    return {"logistic": "storage-curve", "lognormal": "storage-lognormal"}.get(
        name, "storage-weibull"
    )


def is_vague(crossing: Crossing) -> bool:
    """Whether a crossing age's interval is over twice as wide as the age itself."""
    return not crossing.high - crossing.low <= 2 * crossing.middle


def earliest(studies: Sequence[Study]) -> Study | None:
    """The product that crosses at the least age, among those whose age is not vague, if any."""
    crossings = [
        (is_vague(s.crossing) or s.crossing.middle == np.inf, s.crossing.middle, s.crossing.low, s)
        for s in studies
        if s.crossing
    ]
    return min(crossings, key=lambda found: found[:3])[3] if crossings else None


def _crossing(studies: Sequence[Study]) -> Headline | None:
    study = earliest(studies)
    if study is None or study.crossing is None or study.crossing.middle == np.inf:
        return None
    median, low, high = study.crossing.ends()
    label = f"Age at {n.percent(study.requirement)} reliability"
    sooner = any(s.crossing and s.crossing.middle < study.crossing.middle for s in studies)
    life = study.service_life.years if study.criterion.by_bound else np.inf
    return Headline(
        key="crossing_age",
        label=_named(label, study, studies, "earliest well known" if sooner else "earliest"),
        bound=life if np.isfinite(life) else None,
        code=f"{MATHS}.curves.ReliabilityCurve",
        value=median,
        unit=study.settings.age_unit,
        low=low,
        high=high,
        range_label=n.interval(study.interval),
        better="higher",
        table="forecast_model",
        equation="storage-crossing",
        basis=f"of {study.name}",
        inputs=(RECORDS,),
    )


def _lots(studies: Sequence[Study]) -> Headline | None:
    lots = [lot for study in studies for lot in study.lots]
    if not lots:
        return None
    judged = any(study.lots and study.requirement is not None for study in studies)
    return Headline(
        key="lots_to_suspend" if judged else "lots_flagged",
        label="Lots to suspend" if judged else "Lots worse than the rest",
        value=sum(lot.action == "suspend" if judged else lot.flagged for lot in lots),
        kind="count",
        better="lower",
        table="lots",
        equation="storage-flags",
        code=f"{MATHS}.lots.{'lot_action' if judged else 'screen_lots'}",
        inputs=(RECORDS, INVENTORY) if any(study.stock for study in studies) else (RECORDS,),
    )


def headlines(studies: Sequence[Study]) -> tuple[Headline, ...]:
    failed, reliability, crossing = _failed(studies), _reliability(studies), _crossing(studies)
    ordered = (failed, reliability, crossing) if failed else (crossing, reliability)
    return tuple(headline for headline in (*ordered, _lots(studies)) if headline)


def replacement_cost(studies: Sequence[Study]) -> Cost | None:
    stocked = [study for study in studies if study.stock]
    priced = {s.name: s.outlook for s in stocked if s.stock and s.stock.priced and s.outlook}
    if not priced:
        return None
    years = studies[0].cost_years
    partial = "" if len(priced) == len(stocked) else f" ({n.listing(priced, 3)} only)"
    # Units that have already failed are paid for in the first year.
    spent = np.sum([o.expected_cost[1 : years + 1].mean(axis=1) for o in priced.values()], axis=0)
    cost = Cost.from_draws(
        f"Stockpile replacement{partial}",
        expected=float(sum(outlook.expected_cost[years].mean() for outlook in priced.values())),
        years=years,
        draws=_added([outlook.cost[years] for outlook in priced.values()]),
    )
    return replace(cost, yearly=tuple(np.diff(spent, prepend=0).tolist()))


def finding(studies: Sequence[Study], answers: Sequence[Headline]) -> str:
    """The worst verdict, any lots to suspend, and what will have failed."""
    first, clauses = answers[0], []
    judged = [study for study in by_urgency(studies) if study.stock]
    if judged:
        # Where all are met, the one that lapses first matters most.
        met = judged[0].assurance.verdict == "met"
        worst = min(judged, key=years_left) if met else judged[0]
        clauses.append(f"{words.the_stock(worst)} {words.standing(worst)}")
    elif bounded := [s for s in studies if s.requirement is not None and s.criterion.by_bound]:
        worst = min(bounded, key=lambda study: study.service_life.years)
        whose = "a typical unit" if worst.name == UNNAMED else worst.name
        clauses.append(f"{whose} {words.service_life(worst)}")
    elif study := earliest(studies):
        clauses.append(f"{words.subject(study, first=False)} {words.crossing(study)}")
    if bad := [name for name, _ in words.lots_to("suspend", studies)]:
        clauses.append(f"{words.lots(bad, 3)} should be suspended")
    if first.key == "failed_at_horizon" and first.value is not None:
        units = n.count(sum(study.stock.units for study in studies if study.stock), "unit")
        span = n.span(first.low, first.high, "count")
        years = n.count(studies[0].settings.horizon_years, "year")
        if all(study.never_failed for study in studies if study.stock):
            said = f"no test has failed, so anything from {span} of {units} may fail within {years}"
        else:
            about = f"about {words.whole(first.value)} {words.with_range(studies[0], span)}"
            said = f"of {units} in store, {about} will have failed within {years}"
        clauses.append(said)
    if not clauses:
        span = words.with_range(studies[0], n.span(first.low, first.high, "percent"))
        clauses.append(f"{first.label} is {n.percent(first.value)} {span}")
    text = "; ".join(clauses) + "."
    return text if text.startswith(tuple(study.name for study in studies)) else capital(text)


def years_left(study: Study) -> float:
    """Until the stock's verdict is no longer "met"."""
    if study.criterion.by_bound or study.stock_crossing is None:
        return study.assurance.years
    return study.stock_crossing.middle
