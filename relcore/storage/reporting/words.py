"""The phrases that the storage method's sentences share."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from relcore.display import numbers
from relcore.storage.maths.crossing import date_after
from relcore.storage.maths.information import AgeAllocation
from relcore.storage.maths.standing import YEARS_AHEAD, LotStanding
from relcore.storage.maths.study import Study
from relcore.storage.reading.records import UNNAMED
from relcore.storage.settings import DAYS_IN

MODEL_NAMES = {
    "logistic": "logistic",
    "exponential": "exponential",
    "weibull": "Weibull",
    "lognormal": "lognormal",
}


def age(study: Study, value: float) -> str:
    """An age in the user's unit, and in years where that is easier to picture."""
    unit = study.settings.age_unit
    text = f"1 {unit[:-1]}" if value == 1 else f"{numbers.number(value)} {unit}"
    years = value / study.settings.ages_per_year
    if unit in ("days", "weeks", "months") and years >= 2:
        return f"{text} or {numbers.number(years)} years"
    return text


def ages(study: Study, low: float, high: float) -> str:
    if numbers.number(low) == numbers.number(high):
        return f"{numbers.number(low)} {study.settings.age_unit}"
    return numbers.span(low, high if np.isfinite(high) else None, unit=study.settings.age_unit)


def whole(value: float) -> str:
    """An expected count, to a whole number unless it is small."""
    return numbers.count(round(value)) if value >= 9.95 else numbers.number(value, 2)


def with_range(study: Study, span: str) -> str:
    return f"({numbers.interval(study.interval)} {span})"


def month(day: str | None) -> str | None:
    return day and numbers.date(day).partition(" ")[2]


def crossing(study: Study) -> str:
    """When the typical unit falls below the requirement, as a clause about the product."""
    found, needed = study.crossing, numbers.percent(study.requirement)
    assert found is not None
    if found.middle == 0:
        if found.high == 0:
            return f"is below the {needed} requirement from delivery"
        until = (
            f"hold until {age(study, found.high)}" if np.isfinite(found.high) else "never cross it"
        )
        return f"is probably below the {needed} requirement from delivery, but may {until}"
    if np.isfinite(found.middle):
        span = with_range(study, ages(study, found.low, found.high))
        return (
            f"falls below the {needed} requirement at an age of {age(study, found.middle)} {span}"
        )
    if np.isfinite(found.low):
        return f"is unlikely to fall below the {needed} requirement before {age(study, found.low)}"
    return f"shows no sign of falling below the {needed} requirement"


def day_ahead(study: Study, years: float) -> str | None:
    """The date so many years after the report's, if it has one."""
    return date_after(study.date, years * DAYS_IN["years"])


def time_ahead(study: Study, years: float) -> str:
    if years == 0:
        return "now"
    return month(day_ahead(study, years)) or f"{numbers.number(years, 2)} years from now"


def confidence(study: Study) -> str:
    return f"{numbers.percent(study.criterion.confidence)} confidence"


def assured(study: Study) -> str:
    """Such as "90% reliable at 90% confidence"."""
    return f"{numbers.percent(study.requirement)} reliable at {confidence(study)}"


def the_stock(study: Study) -> str:
    return "the stock" if study.name == UNNAMED else f"the stock of {study.name}"


def standing(study: Study) -> str:
    """The stock's verdict and its date, as a clause about the stock."""
    found, needed = study.assurance, numbers.percent(study.requirement)
    if not study.criterion.by_bound:
        if found.verdict == "not met":
            return f"is already below {needed}, on the expected value"
        return f"meets {needed} on the expected value, and {stock_crossing(study)}"
    if found.verdict == "not met":
        return f"is already below {needed}, at {confidence(study)}"
    if found.verdict == "not demonstrated":
        return f"is not demonstrated to be {assured(study)}"
    if not np.isfinite(found.years):
        return f"is {assured(study)} for at least {numbers.count(YEARS_AHEAD[-1], 'year')}"
    limit = ", which is as far as the ages tested reach" if found.limited else ""
    return f"is {assured(study)} until {time_ahead(study, found.years)}{limit}"


def service_life(study: Study) -> str:
    """How long a typical unit is demonstrated to last, as a clause about it."""
    life = study.service_life
    if not life.years:
        return f"is not demonstrated to be {assured(study)} at any age"
    if not np.isfinite(life.years):
        return f"is {assured(study)} at every age tested, and shows no sign of falling"
    limit = ", which is as far as the tests reach" if life.limited else ""
    return f"is {assured(study)} up to an age of {age(study, life.years)}{limit}"


def stock_crossing(study: Study) -> str:
    """When the stock as a whole does, as a clause about the stock."""
    found, needed = study.stock_crossing, numbers.percent(study.requirement)
    assert found is not None
    if found.middle == 0:
        return f"is already below {needed}"

    def when(years: float) -> str:
        return time_ahead(study, years)

    horizon = numbers.count(study.settings.horizon_years, "year")
    if not np.isfinite(found.middle):
        risk = f", though it could fall below as soon as {when(found.low)}"
        return f"should stay above {needed} for {horizon}{risk if found.low < np.inf else ''}"
    end = when(found.high) if np.isfinite(found.high) else "beyond the forecast"
    start = "in " if study.date else ""
    span = with_range(study, f"{when(found.low)} to {end}")
    return f"falls below {needed} {start}{when(found.middle)} {span}"


def subject(study: Study, *, first: bool = True) -> str:
    """What a sentence about the product's reliability starts with."""
    if study.name != UNNAMED:
        return study.name
    return "Reliability" if first else "reliability"


def spoken(column: str) -> str:
    """A column's name as it is said: captive_hours is captive hours."""
    return re.sub(r"(?<=[^\W_])_(?=[^\W_])", " ", column)


def plan_ages(study: Study, plan: AgeAllocation) -> str:
    """Where a plan's tests go, with neighbouring bands of age run together."""
    spans: list[list[float]] = []
    gap = max(oldest - youngest for youngest, oldest in plan.by_age)
    for (youngest, oldest), count in plan.by_age.items():
        if spans and youngest - spans[-1][1] <= gap:
            spans[-1][1:] = oldest, spans[-1][2] + count
        else:
            spans.append([youngest, oldest, count])
    if len(spans) == 1:
        return f"at {ages(study, *spans[0][:2])}"
    return numbers.listing(
        (f"{numbers.count(count)} at {ages(study, low, high)}" for low, high, count in spans), 8
    )


def models_used(study: Study) -> str:
    """Such as "logistic model", or "Weibull model for Motor and the exponential for Fuze"."""
    modes: dict[str, list[str]] = {}
    for mode, fit in study.curve.fits.items():
        modes.setdefault(MODEL_NAMES[fit.model.name], []).append(mode)
    if len(modes) == 1:
        return f"{next(iter(modes))} model{' for each failure mode' * bool(study.product.modes)}"
    return ", and the ".join(
        f"{name} model for {numbers.listing(of)}" for name, of in modes.items()
    )


def lots_to(action: str, studies: Sequence[Study]) -> list[tuple[str, LotStanding]]:
    """The lots with this action, worst first, named with their product where names are shared."""
    uses = Counter(lot.name for study in studies for lot in study.lots)
    found = [
        (lot.name if uses[lot.name] == 1 else f"{lot.name} of {study.name}", lot)
        for study in studies
        for lot in study.lots
        if lot.action == action
    ]
    return sorted(found, key=lambda pair: (not pair[1].flagged, pair[1].assurance.mean))


def lots(names: Iterable[str], most: int) -> str:
    """Such as "lot A", or "lots A, B and 3 more"."""
    names = list(names)
    return f"{'lots' if names[1:] else 'lot'} {numbers.listing(names, most)}"
