"""The main finding, the headlines and the decisions."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from relcore.display import numbers as n
from relcore.results import Headline
from relcore.wear.reporting.result import WearResult
from relcore.wear.reporting.tables import patterns, summary

_MOST_DECISIONS = 3
_PATTERNS = {
    "wears out": "Wear-out is shown for {}",
    "infant mortality": "Infant mortality is shown for {}",
    "may wear out": "Wear-out is suggested, but not shown, for {}",
    "may have infant mortality": "Infant mortality is suggested, but not shown, for {}",
    "no ageing shown": "No change with age is shown for {}",
}


def finding(result: WearResult) -> str:
    fits, fitted = result.study.fits, result.study.fitted
    if fitted.empty:
        return f"Nothing can be said of wear: {why_unfitted(result)}."
    if result.single:
        fit = fits.iloc[0]
        opening = _PATTERNS[patterns(result).iloc[0]].format(result.named(fitted))
        doubt = f"{n.interval(result.study.interval)} {n.span(fit['shape_low'], fit['shape_high'])}"
        record = f"{n.count(fit['failures'], 'failure')} among {n.count(fit['units'], 'unit')}"
        return (
            f"{opening}: {record} give a Weibull shape of {n.number(fit['shape'])} ({doubt}), "
            "where 1 is no ageing."
        )
    worn, among = (
        result.flagged("wears_out"),
        f"{n.count(len(fitted), 'part')} with enough failures",
    )
    if worn.empty:
        return f"Wear-out is not shown for any of the {among}."
    text = f"Wear-out is shown for {n.count(len(worn))} of the {among}: {result.named(worn)}."
    if count := len(result.recommended):
        return f"{text} A life limit would pay for {n.count(count)} of them."
    return text


def why_unfitted(result: WearResult) -> str:
    """Why the parts that have no shape have none."""
    least = result.settings.min_failures
    reasons = {
        "too few failures": f"fewer than the {least} failures that a shape needs",
        "lives incomplete": "lives that are far from complete",
        "ages give no shape": "ages that fix no shape, as when every failure is at the oldest age",
    }
    found = patterns(result)
    counts = {reason: (found == pattern).sum() for pattern, reason in reasons.items()}
    return n.listing(
        f"{'the record' if result.single else n.count(count, 'part')} "
        f"{'has' if count == 1 else 'have'} {reason}"
        for reason, count in counts.items()
        if count
    )


def headlines(result: WearResult) -> tuple[Headline, ...]:
    return tuple(_headlines(result)) if len(result.study.fitted) else ()


def _headlines(result: WearResult) -> Iterator[Headline]:
    study, figures, recommended = result.study, summary(result), result.recommended
    inputs = tuple(dict.fromkeys(record.key for record in result.inputs))
    headline = partial(Headline, inputs=inputs)
    ranged = partial(headline, range_label=n.interval(study.interval))
    fitting: dict = {"table": "fits", "code": "relcore.maths.weibull.maximum_likelihood"}
    if result.single:
        fit = study.fits.iloc[0]
        for key, label, unit, equation in (
            ("shape", "Weibull shape", "", "wear-likelihood"),
            ("b10", "Age by which a tenth fail", result.unit, "wear-curve"),
        ):
            value, low, high = (float(fit[key + end]) for end in ("", "_low", "_high"))
            better: dict = {"better": "higher"} if unit else {}
            yield ranged(
                key, label, value, "number", unit, low, high, equation=equation, **fitting, **better
            )
    else:
        yield headline(
            "parts_wearing_out", "Parts that wear out", figures["parts_wearing_out"], "count",
            table="fits", equation="wear-flags", code="relcore.wear.maths.fit.discoveries",
        )  # fmt: skip
    if figures["yearly_saving"] is not None:
        yield ranged(
            "yearly_saving", "Yearly saving from life limits", figures["yearly_saving"], "money",
            result.currency, figures["yearly_saving_low"], figures["yearly_saving_high"],
            table="limits", equation="wear-saving", code="relcore.wear.maths.limits.cost_rate",
        )  # fmt: skip
    elif result.single and len(recommended):
        yield headline(
            "limit", "Best life limit", float(recommended["limit"].iloc[0]), unit=result.unit,
            table="limits", equation="wear-cost", code="relcore.wear.maths.limits.best_limit",
        )  # fmt: skip
    if figures["failures_mean"] is not None:
        yield ranged(
            "failures", "Failures to come among the units in service", figures["failures_mean"],
            low=figures["failures_low"], high=figures["failures_high"], better="lower",
            basis=f"in {result.ahead}", table="forecast", equation="wear-forecast",
            code="relcore.wear.maths.forecast.predict_failures",
        )  # fmt: skip


def decisions(result: WearResult) -> tuple[str, ...]:
    recommended, early = result.recommended, result.flagged("infant_mortality")
    others = []
    if len(costless := result.flagged("wears_out").difference(result.study.limits.index, False)):
        others.append(
            f"Price a failure and a planned removal for {result.named(costless, 2)}, to learn "
            "whether a life limit pays."
        )
    if len(early):
        others.append(
            f"Look into the supply, repair and fitting of {result.named(early, 2)}: young units "
            "fail most, so a life limit would add failures."
        )
    room = _MOST_DECISIONS - len(others)
    singly = len(recommended) if len(recommended) <= room else room - 1
    found = [_limit(result, part) for part in recommended.index[:singly]]
    if len(rest := recommended[singly:]):
        saving = n.money(rest["yearly_saving"].sum(), result.currency)
        worth = f", to save about {saving} a year" if rest["yearly_saving"].notna().all() else ""
        each = (f"{result.named([p])} at {n.number(x)}" for p, x in rest["limit"].items())
        found.append(f"Set life limits, in {result.unit}, on {n.listing(each, 2)}{worth}.")
    return (*found, *others)


def _limit(result: WearResult, part: str) -> str:
    row = result.study.limits.loc[part]
    name, limit = result.named([part]), result.age(row["limit"])
    saving = f"{row['saving_share']:.0%} of the cost"
    if row["yearly_saving"] > 0:
        saving = f"{n.money(row['yearly_saving'], result.currency)} a year, or {saving}"
    if n.is_missing(row["current_limit"]):
        return f"Replace {name} at an age of {limit}, to save about {saving}."
    now = n.number(row["current_limit"])
    return f"Move the life limit of {name} from {now} to {limit}, to save about {saving}."
