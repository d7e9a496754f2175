"""What the storage results take as given."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from relcore.display import numbers as n
from relcore.results import Assumption
from relcore.storage.maths.no_failures import STEEPEST
from relcore.storage.maths.study import Study
from relcore.storage.maths.terms import AGE
from relcore.storage.reporting import words
from relcore.storage.settings import Settings


def assumptions(
    settings: Settings, studies: Sequence[Study], currency: str
) -> Iterator[Assumption]:
    def setting(key: str, text: str) -> Assumption:
        return Assumption(text, settings.stated(key), f"storage.{key}")

    prior = settings.prior
    yield setting(
        "age_unit", f"Age is in {settings.age_unit} from delivery, and runs with the calendar."
    )
    yield Assumption(
        "Units are picked for test without regard to their condition, a test finds any failure, "
        "and a failed unit stays failed.",
        stated=False,
    )
    yield setting(
        "terms", f"The terms are {n.listing(settings.terms, 40) or 'the intercept alone'}."
    )
    for key, what in (("slope_sd", "each slope"), ("intercept_sd", "the intercept")):
        yield Assumption(
            f"With every term centred and scaled, the prior on {what} is normal with mean 0 and "
            f"standard deviation {getattr(prior, key):g}.",
            prior.stated(key),
            f"storage.prior.{key}",
        )
    for label, normal in prior.terms.items():
        yield Assumption(
            f"The prior on {label} is instead normal with mean {normal.mean:g} and standard "
            f"deviation {normal.sd:g}, in the data's own units.",
            True,
            "storage.prior.terms",
        )
    yield setting(
        "draws", f"The posterior is {settings.chains} chains of {settings.draws:,} draws."
    )
    if settings.requirement is not None:
        by = (
            "the expected value"
            if settings.confidence is None
            else f"the one-sided bound at {n.percent(settings.confidence)} confidence"
        )
        yield setting("confidence", f"Verdicts and dates go by {by}.")
    if settings.lot_effects:
        yield Assumption(
            "Lots differ by a normal effect that does not change with age. Its standard deviation "
            f"has a half-normal prior with a scale of {prior.lot_sd:g}.",
            prior.stated("lot_sd"),
            "storage.prior.lot_sd",
        )
    if settings.by_mode:
        yield setting("by_mode", "Failure modes are independent, and any one fails the unit.")
    for mode, work in settings.refurbish.items():
        yield setting(
            "refurbish",
            f"Refurbishing {mode} at an age of {n.number(work.age)} {settings.age_unit} costs "
            f"{n.money(work.cost, currency)} a unit, and makes that mode as good as new. The "
            "saving is not discounted, and the forecast does not assume the work.",
        )
    if plan := settings.surveillance:
        kind = "destructive test" if plan.destructive else "test"
        yield setting(
            "surveillance",
            f"Next year's quota is {n.count(plan.tests, kind)}, to detect a drop in reliability "
            f"of {n.number(100 * plan.detect)} percentage points.",
        )
    if settings.window_years is not None:
        window = n.count(settings.window_years, "year")
        yield setting("window_years", f"Recent tests are those of the last {window}.")
    if any(study.stock for study in studies):
        yield setting(
            "horizon_years",
            f"The forecast runs for {n.count(settings.horizon_years, 'year')}, in which no unit is "
            "delivered, used, repaired or replaced.",
        )
    stocked = [study for study in studies if study.stock]
    if len(stocked) > 1:
        yield Assumption(_independence(stocked), stated=False)
    if priced := [study for study in studies if study.stock and study.stock.priced]:
        yield Assumption(
            f"The replacement cost is that of every unit failed within "
            f"{n.count(priced[0].cost_years, 'year')}, those already failed included, each once.",
            stated=False,
        )
    for study in studies:
        for key, text in _of_product(study, settings, currency):
            stated = key == "inventory" or settings.stated(key)
            yield Assumption(f"{study.name}: {text}", stated, f"storage.{key}")


def _independence(studies: Sequence[Study]) -> str:
    text = "Totals of failed units and cost treat the products as independent."
    sources = {study.name: {study.name, *study.product.borrowed} for study in studies}
    linked = [
        name
        for name, own in sources.items()
        if any(own & others for other, others in sources.items() if other != name)
    ]
    if linked:
        text += (
            f" {n.listing(linked)} rest partly on the same tests and so err together: the range "
            "of a total is too narrow, though its mean is not affected."
        )
    return text


def _of_product(study: Study, settings: Settings, currency: str) -> Iterator[tuple[str, str]]:
    typical = study.typical
    prior = ", with Jeffreys' prior on the rate" if study.choice[1] == "no failures" else ""
    if prior and study.fit.model.name == "weibull":
        prior += f" and a shape from 1 to {STEEPEST:g}"
    yield "model", f"the forecast uses the {words.models_used(study)}{prior}."
    if study.requirement is not None:
        yield "requirement", f"reliability must be at least {n.percent(study.requirement)}."
    fixed = [name for name in typical.means if name != AGE and name not in typical.rates]
    traits = [f"{name} {n.number(typical.means[name])}" for name in fixed]
    traits += [
        f"{'its own' if name in typical.mixes else 'the tested'} mix of {name}"
        for name in typical.categories
    ]
    if traits:
        yield "terms", f"curves are for a typical unit, with {n.listing(traits, 40)} at every age."
    for name, rate in typical.rates.items():
        yearly = n.number(rate * settings.ages_per_year)
        yield "accumulating", f"{name} builds up by {yearly} a year, as it has in the records."
    for name, tests in study.product.borrowed.items():
        yield "predecessors", f"a test of {name} counts as {tests.weight[0]:g} of one of its own."
    if study.product.borrowed:
        gain = settings.improvement.get(study.name, 0.0)
        measure = "odds of failure are" if study.fit.model.name == "logistic" else "failure rate is"
        change = f"{n.percent(abs(gain))} {'lower' if gain > 0 else 'higher'} than"
        yield (
            "improvement",
            f"its {measure} {change if gain else 'the same as'} its predecessors' at the same age.",
        )
    if study.stock and study.stock.priced:
        key = "inventory" if settings.unit_cost_of(study.name) is None else "unit_cost"
        yield (
            key,
            f"a unit costs {n.money(study.stock.mean_cost, currency)} to replace, on average.",
        )
