"""Why the cost per hour moved between two editions, and how the old forecasts fared."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

import pandas as pd

from relcore.components.assessment import read_fleet
from relcore.components.fitting import history_of
from relcore.components.maths.attribution import shapley
from relcore.components.maths.estimate import Estimate
from relcore.components.maths.estimators import fit, track
from relcore.components.maths.model import FleetModel
from relcore.components.reading.ledger import make_ledger
from relcore.components.reading.records import Fleet, PeriodRecord
from relcore.components.reporting import hindsight, movers
from relcore.components.reporting.headlines import main_key
from relcore.components.reporting.words import Words
from relcore.components.settings import Rulings, Settings
from relcore.display import numbers as n
from relcore.inputs.context import Context
from relcore.inputs.periods import Period
from relcore.inputs.spelling import respellings
from relcore.results import Caution, Explanation, Headline, Result

LABELS = {
    "new_data": "New data",
    "restated_data": "Restated data",
    "prices": "Prices",
    "assumptions": "Assumptions",
    "parts_list": "The parts list",
    "software": "Software",
}
SHARED = ("new_data", "restated_data", "prices", "assumptions")

Edition = tuple[Settings, Fleet]


def explain(old: Context, new: Context, old_result: Result, new_result: Result) -> Explanation:
    """Split the move into causes that add up to it, and do not depend on any order.

    The parts in both editions are refitted with every mixture of old and new data, prices and
    assumptions, and each of those four causes gets its Shapley value.
    """
    before, (settings, fleet, reader) = read_fleet(old)[:2], read_fleet(new)
    after = settings, fleet
    before = before[0], _respelt(before[1], after[1])
    if not (before[0].stated("forecast_version") or settings.stated("forecast_version")):
        # A newer release's forecast is a change of software, and not of the user's assumptions.
        newer = {"forecast_version": settings.forecast_version}
        before = before[0].model_copy(update=newer), before[1]
    models = _Models(len(before[1].records))
    now = models.of(*after)
    words = Words(after[1].unit, new.money.currency, now.ledger.priced, new.interval)
    key = main_key(now.ledger)
    stored = old_result.summary.get(key), new_result.summary.get(key)
    same_money = old.money.currency == new.money.currency or not words.priced
    same_unit = before[1].unit.casefold().split()[-1:] == words.hours.casefold().split()[-1:]
    if stored[0] is None or stored[1] is None or not (same_money and same_unit):
        finding = "The two editions are not in the same money or units, so the move is not split."
        return Explanation(finding=finding)

    common = before[1].parts.index.intersection(after[1].parts.index, sort=False)

    @cache
    def fitted(changed: frozenset[str]) -> FleetModel:
        return models.of(*_mixture(before, after, common, changed))

    @cache
    def mixed(changed: frozenset[str]) -> float:
        if common.empty:
            return 0.0
        if changed.issuperset(SHARED):
            return _per_hour(fitted(changed), words.priced)
        # A prior that follows costs is refitted to the new ones only once all else has changed.
        model, priced_by = fitted(changed - {"prices"}), after if "prices" in changed else before
        parts = model.ledger.parts.assign(cost=priced_by[1].parts["cost"])
        return _per_hour(replace(model, ledger=replace(model.ledger, parts=parts)), words.priced)

    # New data comes first in SHARED, so each history is fitted before its shorter self.
    causes = shapley(mixed, SHARED)
    was = models.of(*before)
    old_value, new_value = _per_hour(was, words.priced), _per_hour(now, words.priced)
    causes["parts_list"] = (new_value - mixed(frozenset(SHARED))) - (old_value - mixed(frozenset()))
    # The new edition too may have been computed by other software than that which compares them.
    causes["software"] = (old_value - stored[0]) + (stored[1] - new_value)
    if abs(causes["software"]) < 1e-12 * abs(stored[1]):
        causes["software"] = 0.0
    undated = bool(causes["restated_data"]) and None in before[1].records
    caution = Caution(
        "The old usage has no periods, so new data cannot be told from restated data."
    )

    as_scored = _under_ruling(now, after, before[0].scored_out)
    moves = movers.part_moves(was, now)
    tables = {"movers": movers.movers_table(moves, words)}
    tables |= hindsight.tables(old_result, was, as_scored, words)
    headline = next(headline for headline in old_result.headlines if headline.key == key)
    suspects = movers.suspect_inputs(moves, reader.tables["components.parts"], words)
    return Explanation(
        finding=_finding(words, headline, stored[1], causes) + movers.largest(moves, words),
        headline=key,
        causes=causes,
        cause_labels=LABELS,
        tables={name: found for name, found in tables.items() if len(found.frame)},
        warnings=(*suspects, *[caution] * undated),
    )


def _under_ruling(
    model: FleetModel, edition: Edition, scored_out: list[str] | Rulings
) -> FleetModel:
    """Its record as another ruling counts it, since old forecasts are of what that one counted."""
    settings, fleet = edition
    if scored_out == settings.scored_out:
        return model
    ruling = settings.model_copy(update={"scored_out": scored_out})
    ledger = make_ledger(fleet, ruling)
    return replace(model, ledger=ledger, history=history_of(ledger, ruling))


def _respelt(old: Fleet, new: Fleet) -> Fleet:
    """A part whose name only changed its case is the same part, not one dropped and one added."""
    if not (names := respellings(old.parts.index, new.parts.index)):
        return old

    def renamed(rows: pd.DataFrame) -> pd.DataFrame:
        return rows.assign(part=[names.get(name, name) for name in rows["part"]])

    records = {
        period: replace(
            record,
            part_hours=None if record.part_hours is None else renamed(record.part_hours),
            removals=renamed(record.removals),
            shares={(names.get(p, p), lot): share for (p, lot), share in record.shares.items()},
            closing_shares={names.get(p, p): share for p, share in record.closing_shares.items()},
        )
        for period, record in old.records.items()
    }
    return replace(old, parts=old.parts.rename(index=names), records=records)


class _Models:
    """Fits each distinct history once, so that a cause that did not change needs no refit."""

    def __init__(self, old_periods: int) -> None:
        self._old_periods = old_periods
        self._fitted: dict[tuple[str, bytes], Estimate] = {}

    def of(self, settings: Settings, fleet: Fleet) -> FleetModel:
        ledger, estimator = make_ledger(fleet, settings), settings.estimator
        history = history_of(ledger, settings)
        key = (estimator, history.digest())
        if key not in self._fitted and estimator == "adaptive" and history.has_periods:
            # It works through the periods in turn, and so passes the old edition's on the way.
            for periods, estimate in enumerate(track(history, estimator), start=1):
                if periods in (self._old_periods, len(ledger.periods)):
                    self._fitted[estimator, history.until(periods).digest()] = estimate
        elif key not in self._fitted:
            self._fitted[key] = fit(history, estimator)
        return FleetModel(ledger, history, self._fitted[key])


def _per_hour(model: FleetModel, priced: bool) -> float:
    """A mixture in which no part has a cost comes to nothing, not to a removal rate."""
    return model.per_hour if model.ledger.priced == priced else 0.0


def _mixture(old: Edition, new: Edition, common: pd.Index, changed: frozenset[str]) -> Edition:
    """The old edition's inputs for the common parts, with the new one's for the changed causes."""

    def side(cause: str) -> Edition:
        return new if cause in changed else old

    settings, assumed = side("assumptions")
    parts = assumed.parts.loc[common].assign(cost=side("prices")[1].parts["cost"])
    earlier, later = old[1].records, new[1].records
    added = {p: later[p] for p in later if p not in earlier and not _covered(p, earlier)}
    records = dict(earlier)
    if "restated_data" in changed:
        records = {period: later[period] for period in later if period not in added}
    if "new_data" in changed:
        records |= added
    ordered = sorted(records.items(), key=lambda item: item[0].rank if item[0] else (-1, 0, 0))
    return settings, Fleet(parts, dict(ordered) or Fleet.no_record(), side("new_data")[1].date)


def _covered(period: Period | None, earlier: Mapping[Period | None, PeriodRecord]) -> bool:
    """Whether the old edition had that time in another form, as a quarter holds its months."""
    for old, record in earlier.items():
        if old is None or period is None:
            return bool(record.fleet_hours)
        if period.overlaps(old):
            return True
    return False


def _finding(words: Words, was: Headline, new: float, causes: Mapping[str, float]) -> str:
    moved = sorted((c for c in causes if causes[c]), key=lambda cause: -abs(causes[cause]))
    if not moved or was.value is None:
        return f"The {words.measure} is unchanged at {words.bare(new)}."
    digits = n.digits_to_tell_apart(was.value, new, words.kind, words.unit)
    start, end = (n.bare(value, words.kind, words.unit, digits) for value in (was.value, new))
    move = f"{'rose' if new > was.value else 'fell'} from {start} to {end}"
    if start == end:
        move = f"stayed at {end}"
    elif (was.low or 0) <= new <= (was.high or 0):
        move = f"is little changed: it {move}, inside the previous edition's range"
    largest = [f"{LABELS[c].lower()} ({movers.signed(words, causes[c])})" for c in moved[:2]]
    lead = "The largest causes are" if len(moved) > 2 else "That comes of"
    return f"The {words.measure} {move}. {lead} {n.listing(largest)}."
