"""What the wear result takes as given, and where it should be doubted."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from relcore.display import numbers as n
from relcore.results import Assumption, Caution
from relcore.wear.reporting.conclusions import why_unfitted
from relcore.wear.reporting.result import WearResult

_ODD_RATIO = 100
_MOSTLY = 0.25


def assumptions(result: WearResult) -> Iterator[Assumption]:
    settings, study, parts = result.settings, result.study, result.study.parts

    def of(key: str, text: str) -> Assumption:
        return Assumption(text, settings.stated(key), f"wear.{key}")

    yield of("age_unit", f"Ages are in {result.unit}.")
    yield Assumption(
        "Each part has one Weibull distribution of lives, and a unit that is put on is as good as "
        "new. A unit that came off working was no nearer to failure than others of its age.",
        False,
    )
    if parts["from_log"].any():
        yield Assumption(
            "The fitted units' ages are those at the end of the fleet's hours. Removals that are "
            "scheduled or scored out are not failures. An aircraft flies evenly through a period.",
            False,
        )
    yield of("min_failures", f"A shape needs at least {settings.min_failures} failures.")
    rate = n.percent(settings.false_discovery_rate)
    yield of("false_discovery_rate", f"On average, at most {rate} of flags are false alarms.")
    for key, what in (("planned_cost", "A planned removal"), ("failure_cost", "A failure")):
        if (cost := getattr(settings, key)) is not None:
            each = isinstance(cost, dict)
            amount = "what is stated for each part" if each else n.money(cost, result.currency)
            yield of(key, f"{what} costs {amount}.")
        if len(listed := study.limits.index[study.limits[f"{key}_listed"]]):
            text = f"{what} costs what the parts table gives for a removal: {result.named(listed)}."
            yield Assumption(text, False, f"wear.{key}")
    if len(limits := parts["current_limit"].dropna()):
        each_limit = n.listing(f"{result.named([p])} at {result.age(x)}" for p, x in limits.items())
        shown = "" if settings.current_limit else ", as the scheduled removals show"
        yield of("current_limit", f"A life limit is in force{shown}: {each_limit}.")
    if len(study.forecast):
        yield of(
            "horizon",
            f"Every unit in service runs for {result.ahead}, or until a limit in force. Its "
            "replacement's failures are not counted.",
        )
    if parts["yearly_exposure"].notna().any():
        use = settings.yearly_use
        text = "A year's use is the fleet's first planned year, or else its latest."
        if use is not None:
            each_use = "what is stated for its part" if isinstance(use, dict) else result.age(use)
            text = f"In a year, each unit in service gains {each_use}."
        elif parts["rate"].isna().all():
            text = "Each unit in service ages all the year round."
        yield of("yearly_use", text)


def cautions(result: WearResult) -> Iterator[Caution]:
    yield from _of_forecasts(result)
    yield from _of_fits(result)
    yield from _of_limits(result)


def _of_forecasts(result: WearResult) -> Iterator[Caution]:
    forecast = result.study.forecast
    waves = forecast[forecast["wave"]].sort_values("failures_mean", ascending=False, kind="stable")
    for budget, group in waves.groupby("from_budget"):
        ours, theirs = (n.number(group[f"failures_{x}"].sum()) for x in ("mean", "allowed"))
        rate = "the budget's constant rate" if budget else "the average rate so far"
        yield Caution(
            f"A wave of failures is likely for {result.named(group.index)}: at their ages, about "
            f"{ours} units would fail in {result.ahead}, where {rate} allows for {theirs}.",
            serious=True,
        )
    if len(far := forecast.index[forecast["extrapolated"] > _MOSTLY]):
        yield Caution(
            f"Over a quarter of the failures forecast for {result.named(far)} come at ages that "
            "no unit has reached. They rest on the Weibull's form and not on data.",
            serious=bool(waves.index.isin(far).any()) or result.single,
        )
    if forecast.empty and result.study.fits.loc[result.study.fitted, "in_service"].any():
        yield Caution(
            "No failures are forecast, since nothing says how fast the units age. Set `horizon` "
            "or `yearly_use`."
        )


def _of_fits(result: WearResult) -> Iterator[Caution]:
    fits, parts = result.study.fits, result.study.parts
    if 0 < len(result.study.fitted) < len(fits):
        unfitted = result.named(fits.index[fits["shape"].isna()])
        yield Caution(f"No shape is given for {unfitted}: {why_unfitted(result)}.")
    if len(poor := result.flagged("fits_poorly")):
        worst = fits.loc[poor[0]]
        relied_on = (fits["wears_out"] | fits["infant_mortality"])[poor].any() or result.single
        yield Caution(
            f"The Weibull fits the lives of {result.named(poor)} poorly, so the figures that rest "
            f"on it are rough. By {result.age(worst['fit_worst_age'])} it expects "
            f"{n.number(worst['fit_expected'])} failures of {result.named(poor[:1])}, and there "
            f"were {n.count(worst['fit_observed'])}. Several failure modes or batches may be "
            "mixed, or ages may be rounded to inspections.",
            serious=bool(relied_on),
        )
    complete = fits["shape"].notna() & (fits["failures"] == fits["units"]) & ~parts["from_log"]
    if complete.any():
        yield Caution(
            f"The lives of {result.named(fits.index[complete])} are all failures, so if other "
            "units are still working, every life here is too short. Add a row for each of those, "
            "with `failed` as no. A test in which every unit failed needs nothing more.",
            serious=True,
        )


def _of_limits(result: WearResult) -> Iterator[Caution]:
    limits, recommended = result.study.limits, result.recommended
    if len(over := recommended[recommended["units_over"] > 0]):
        cost = n.money(over["units_over"] @ over["planned_cost"], result.currency)
        yield Caution(
            f"The saving is a long-run one. Adopting the limits means first replacing the "
            f"{n.count(over['units_over'].sum(), 'unit')} already past them, for {cost}."
        )
    listed: pd.Series = recommended["planned_cost_listed"] | recommended["failure_cost_listed"]
    ratio = recommended["failure_cost"] / recommended["planned_cost"]
    if len(odd := recommended.index[listed & (ratio > _ODD_RATIO)]):
        yield Caution(
            f"The limit for {result.named(odd)} takes a failure to cost over {_ODD_RATIO} times a "
            "planned removal, which may be a slip. One cost is the parts table's: state both "
            "`planned_cost` and `failure_cost`, in the same money.",
            serious=True,
        )
    idle = limits["current_limit"].notna() & ~limits["wears_out"] & (limits["chance_pays"] < 0.5)
    if idle.any():
        yield Caution(
            f"The limit in force on {result.named(limits.index[idle])} probably does not pay, to "
            "judge by the ages below it. It may be there for safety, which these costs leave out."
        )
