"""How the growth result moved between two editions, and how the earlier forecasts fared."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from relcore.display import numbers as n
from relcore.display.phrases import quoted
from relcore.growth.maths.growth_test import GrowthTest
from relcore.growth.maths.intervals import bounds
from relcore.growth.maths.programme import DesignProgramme
from relcore.growth.maths.progress import track_test
from relcore.growth.maths.updating import UNDATED, mean_count, state_on, thin, track
from relcore.growth.reading.load import GrowthInputs, load
from relcore.inputs.reader import Reader
from relcore.results import Caution, Column, Explanation, Result, ResultTable
from relcore.streams import stream
from relcore.tabulate import table

if TYPE_CHECKING:
    from relcore.inputs.context import Context

_MOST_MOVERS = 8
_DRAWS = 8192


def explain(old: Context, new: Context, old_result: Result, new_result: Result) -> Explanation:
    before, after = _inputs(old), _inputs(new)
    scores: list[dict[str, Any]] = []
    if before.programme and after.programme:
        scores += _faults_exposed(before.programme, after.programme, new.interval)
    if before.test and after.test:
        scores += _test_failures(before.test, after.test, new)
    tables = {"forecasts": _score_table(scores, new.interval)} if scores else {}
    if movers := _movers(old_result, new_result):
        tables["concerns"] = movers
    hours = [result.summary.get("hours") for result in (old_result, new_result)]
    warnings = []
    if None not in hours and hours[0] != hours[1]:
        text = f"The design's reliability is now stated at {n.count(hours[1], 'hour')}"
        warnings.append(Caution(f"{text}, not {n.count(hours[0])}, so it is not like for like."))
    sentences = [
        _concern_change(movers),
        _new_modes(old_result, new_result),
        _plan_change(old_result, new_result, new.money.currency, old.money.currency),
    ]
    finding = " ".join(filter(None, sentences))
    return Explanation(finding=finding, tables=tables, warnings=tuple(warnings))


def _inputs(assessment: Context) -> GrowthInputs:
    assert assessment.growth is not None
    # Tables that an earlier release accepted may be refused now. Then nothing is scored.
    return load(assessment.growth, Reader(assessment)) or GrowthInputs(None, None)


def _faults_exposed(
    old: DesignProgramme, new: DesignProgramme, interval: float
) -> Iterator[dict[str, Any]]:
    """What the earlier edition expected of the activities run since, for the concerns it knew."""
    since = {run.activity for run in new.runs} - {run.activity for run in old.runs}
    since &= {name for source in old.sources for name in source.efficacy}
    if not since:
        return
    pmf, known = np.ones(1), set()
    for source in old.sources:
        state = state_on(track(source, old.runs), UNDATED)
        miss = math.prod(1 - source.efficacy.get(name, 0.0) for name in sorted(since))
        pmf = np.convolve(pmf, thin(state.hidden, 1 - miss))
        if source.counted or not state.awaiting_fix:
            known.add(source.name)
    found = [(s, sum(e.activity in since for e in s.exposures)) for s in new.sources]
    low, high = np.searchsorted(np.cumsum(pmf), [(1 - interval) / 2, (1 + interval) / 2])
    yield {
        "forecast": f"Faults exposed by {n.listing(sorted(since), most=3)}",
        "expected": mean_count(pmf),
        "low": low,
        "high": high,
        "happened": sum(k if s.counted else min(k, 1) for s, k in found if s.name in known),
    }


def _test_failures(old: GrowthTest, new: GrowthTest, report: Context) -> Iterator[dict[str, Any]]:
    """What the earlier edition's curve, or its latest phase, expected of the hours run since."""
    straddled = new.failures is not None and old.end not in new.hours
    # Fixes that went in at the end of a phase were no part of that forecast.
    fixed_since = any(old.end <= end < new.end for end in new.phases.values())
    if new.end <= old.end or straddled or fixed_since:
        return
    levels = {"interval": report.interval, "confidence": (1 + report.interval) / 2}
    progress = track_test(old, **levels, samples=_DRAWS, seed=report.seed)
    if (curve := progress.curve) is not None:
        power = min(curve.fit.beta * math.log(new.end / old.end), 300)
        means, expected = curve.further_failures(new.end), curve.fit.failures * math.expm1(power)
    elif progress.phases and progress.phases[-1].beta == 1:
        mtbf, hours = progress.phases[-1].mtbf, new.end - old.end
        means, expected = hours * mtbf.equally_likely(), hours / mtbf.value
    else:
        return
    rng = stream(report.seed, "growth", "change")
    low, high = bounds(rng.poisson(np.minimum(means, 1e15)), report.interval)
    later = new.hours > old.end
    yield {
        "forecast": f"Failures in the further {n.count(new.end - old.end, 'test hour')}",
        "expected": expected,
        "low": low,
        "high": high,
        "happened": int(later.sum() if new.failures is None else new.failures[later].sum()),
    }


def _score_table(scores: list[dict[str, Any]], interval: float) -> ResultTable:
    held = sum(score["low"] <= score["happened"] <= score["high"] for score in scores)
    title = (
        f"What happened was within the {n.interval(interval)} for {held} of the previous "
        f"edition's {n.count(len(scores), 'forecast')}."
    )
    columns = {"forecast": Column("Forecast", "text"), "expected": Column("Expected")}
    columns |= {name: Column(name.capitalize(), "count") for name in ("low", "high", "happened")}
    return table(title, columns, scores)


def _movers(old: Result, new: Result) -> ResultTable | None:
    if "concerns" not in old.tables or "concerns" not in new.tables:
        return None
    before, after = (r.tables["concerns"].frame.set_index("concern") for r in (old, new))
    both = before.add_suffix("_before").join(after, how="outer").sort_index()
    both = both.assign(status=both["status"].fillna("withdrawn"))
    risks = both[["risk", "risk_before", "current", "current_before"]].astype(float).fillna(0)
    moved = (risks["current"] - risks["current_before"]).abs() > 1e-12
    if not moved.any():
        return None
    top = (risks["risk"] - risks["risk_before"]).abs()[moved].nlargest(_MOST_MOVERS).index
    columns = {
        "concern": Column("Concern", "text"),
        "current_before": Column("Probability before", "percent"),
        "current": Column("Probability now", "percent"),
        "status": Column("Status", "text"),
    }
    which = f"; these {_MOST_MOVERS} matter most" if moved.sum() > _MOST_MOVERS else ""
    title = f"The probability of {n.count(moved.sum(), 'concern')} changed{which}."
    return table(title, columns, both.loc[top].rename_axis("concern").reset_index().to_dict("list"))


def _concern_change(movers: ResultTable | None) -> str:
    if movers is None:
        return ""
    top = movers.frame.head(3).set_index("concern")[["current", "current_before"]]
    rise = top.astype(float).fillna(0).diff(-1, axis=1)["current"]
    moves = [
        f"{quoted(list(names))} became {word} likely"
        for word, names in (("more", rise.index[rise > 0]), ("less", rise.index[rise < 0]))
        if len(names)
    ]
    return f"Of the design's concerns, {', and '.join(moves)}."


def _new_modes(old: Result, new: Result) -> str:
    if "modes" not in old.tables or "modes" not in new.tables:
        return ""
    before, after = (result.tables["modes"].frame["mode"] for result in (old, new))
    if not (fresh := list(after[~after.isin(before)])):
        return ""
    return f"The growth test has since shown {quoted(fresh, most=3)}."


def _plan_change(old: Result, new: Result, currency: str, old_currency: str) -> str:
    if "plan" not in old.tables or "plan" not in new.tables:
        return ""
    before, after = (set(result.tables["plan"].frame["activity"]) for result in (old, new))
    if before == after:
        return ""
    changes = [
        f"{verb} {n.listing(sorted(names), most=3)}"
        for verb, names in (("adds", after - before), ("no longer includes", before - after))
        if names
    ]
    return (
        f"The growth plan now costs {n.money(new.summary['plan_cost'], currency)}, against "
        f"{n.money(old.summary['plan_cost'], old_currency)}: it {', and '.join(changes)}."
    )
