"""What the report says of the trend in a budget: the assumption, its effect and the cautions."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from relcore.components.maths.lasting_trend import FADE
from relcore.components.maths.rate_path import SURE, RatePath
from relcore.components.reporting.budget import Outlook
from relcore.components.reporting.headlines import against
from relcore.components.reporting.result import ComponentsResult
from relcore.components.reporting.words import Words
from relcore.display import numbers as n
from relcore.results import Caution

LARGE_RISE = 1.25


def _moves(change: float, up: str = "rise", down: str = "fall") -> str:
    return f"{up if change > 0 else down} by {n.percent(abs(change))} a year"


def differs(path: RatePath, change: float) -> bool:
    """Whether the history speaks against this yearly change."""
    trend = path.history
    return trend.informed and not 1 - SURE < trend.chance_below(np.log1p(change)) < SURE


def assumption(path: RatePath) -> str:
    if not path.carried:
        return "Rates have no trend in the years ahead."
    if not path.fitted:
        return f"Rates {_moves(path.change)}."
    return (
        f"Rates {_moves(path.change)} at first, the trend fitted to the history, and that trend "
        f"fades by {n.percent(1 - FADE)} a year."
    ) + _reconciled(path)


def _reconciled(path: RatePath) -> str:
    if abs(path.reconciliation - 1) < 0.005:
        return ""
    return (
        f" Last year's rate has a weight of {n.percent(path.last_year_weight, 0)} by its record, "
        f"which puts the budget {against(path.reconciliation, 1)} the trend's own forecast."
    )


def effect(result: ComponentsResult) -> str:
    """What the seasons and the trend do to the budget; empty if nothing."""
    assert result.outlook is not None
    path, total, words = result.outlook.path, result.outlook.table.frame.iloc[-1], result.words
    found = [_seasons(path)] if path.season != 1 else []
    if not path.carried:
        return " ".join(found)
    if not path.fitted:
        found.append(f"Rates are stated to {_moves(path.change)}.")
    elif differs(path, 0):
        found.append(
            f"The history's trend is carried forward: rates {_moves(path.change)} at first."
        )
    else:
        found.append(
            "The history shows no clear trend. The best estimate, that rates "
            f"{_moves(path.change)} at first, is carried forward with its doubt."
        )
    found[-1] += _reconciled(path)
    if words.priced:
        found.append(f"With no trend, removals would cost {words.money(total.cost_no_trend)}.")
    else:
        removals = total.removals_mean / total.rate_factor * path.season
        found.append(f"No trend would bring {n.count(removals, 'removal')}.")
    return " ".join(found)


def _seasons(path: RatePath) -> str:
    return (
        "Rates follow the seasons, so the budget starts from a whole year's average, which is "
        f"{against(path.season, 1)} today's estimate."
    )


def cautions(result: ComponentsResult) -> Iterator[Caution]:
    if (outlook := result.outlook) is None:
        return
    path, words = outlook.path, result.words
    if path.season != 1:
        text = f"The {words.measure}, forecasts and spares make no allowance for the season ahead."
        yield Caution(f"{_seasons(path)} {text}", serious=abs(path.season - 1) > 0.1)
    timeline = outlook.plan.timeline
    covered, known = timeline.in_latest_year.sum(), timeline.starts[timeline.known]
    if outlook.plan.paced and covered < 0.99 * min(timeline.ends[-1] - known[0], 1):
        yield Caution(
            f"The periods cover {n.percent(covered, 0)} of the latest year, and the budget takes "
            "their pace for a whole year. If the fleet was idle, add rows with no hours.",
            serious=True,
        )
    if outlook.plan.guessed and (path.drifting or differs(path, path.change)):
        yield Caution(
            "The periods have no dates, so the planned hours were taken to make a year of "
            f"{n.number(timeline.per_year)} of them. The trend and the budget's "
            "interval rest on that: set `periods_per_year`.",
            serious=differs(path, 0),
        )
    yield from (_trend_counted_on if path.fitted else _history_ignored)(outlook, words)


def _trend_counted_on(outlook: Outlook, words: Words) -> Iterator[Caution]:
    """A change that has yet to happen decides a budget only with the reader's knowledge."""
    total = outlook.table.frame.iloc[-1]
    if (rise := total.rate_factor / outlook.path.season) > LARGE_RISE:
        yield Caution(
            f"The history's trend puts removals in {outlook.years} {against(rise, 1)} what today's "
            "rates would bring. To budget on another, set `trend` under `budget`.",
            serious=True,
        )
    if outlook.planned and words.priced and total.cost_mean < total.cost_p80 < total.cost_no_trend:
        yield Caution(
            "The budget counts on rates that go on falling, by "
            f"{n.percent(-outlook.path.change)} a year at first. With no trend {outlook.years} "
            f"would cost {words.money(total.cost_no_trend)}, more than its 80th percentile. To "
            "budget without the trend, set `trend: 0` under `budget`.",
            serious=True,
        )


def _history_ignored(outlook: Outlook, words: Words) -> Iterator[Caution]:
    path, years, total = outlook.path, outlook.table.frame[:-1], outlook.table.frame.iloc[-1]
    level = float(np.average(path.history_factors[: len(years)], weights=years["hours"]))
    ratio = level / total.rate_factor
    if words.priced:
        held = total.cost_low <= ratio * total.cost_mean <= total.cost_high
    else:
        held = abs(ratio - 1) < 0.1
    # A steady estimator starts from the history's average, so even the right trend can miss.
    trailing = not path.drifting and not held and differs(path, 0)
    if not (trailing or differs(path, path.change)) or abs(ratio - 1) < 0.005:
        return
    taken = f"has them {_moves(path.change)}" if path.change else "carries no trend forward"
    taken += " from the whole history's average" * (trailing and bool(path.change))
    remedy = "Leave `trend` out" if path.drifting else "Use `estimator: adaptive` with no `trend`"
    beyond = f", which is outside its {words.interval}" * (words.priced and not held)
    yield Caution(
        f"Removal rates have {_moves(path.history_change, 'risen', 'fallen')}, lot for lot, and "
        f"the budget {taken}. On the history's trend, removals in {outlook.years} will be "
        f"{against(ratio, 1)} what it expects{beyond}. {remedy} to follow the history.",
        serious=outlook.planned and not held,
    )
