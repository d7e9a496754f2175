"""The wear chapter's sentences, and its choice of what to show."""

from __future__ import annotations

from relcore.display import numbers as n
from relcore.display.phrases import chance
from relcore.results import ResultTable
from relcore.tabulate import filled
from relcore.wear.reporting.result import WearResult

__all__ = [
    "columns", "costed_parts", "fit_check", "forecast", "limits", "plotted_parts", "screening",
]  # fmt: skip

_FEW, _PANELS, _MOST_PLOTS = 3, 6, 12
_REASONS = {
    "a failure costs no more": "a failure costs no more than a planned removal",
    "wear-out not shown": "wear-out is not shown",
    "saves too little": "no limit would save 2% of the present cost",
    "lives incomplete": "the lives are incomplete",
    "beyond the ages seen": "the best limit is beyond the oldest age seen",
    "saving not shown": "the saving's interval includes a loss",
    "poor fit": "the Weibull fits poorly, and the lives themselves show under half of the saving",
}


def columns(table: ResultTable, result: WearResult, *wanted: str) -> list[str]:
    """Those of the wanted columns that hold something, after the part where there are several."""
    return filled(table, wanted if result.single else ("part", "name", *wanted))


def plotted_parts(result: WearResult) -> list[list[str]]:
    """The parts that get probability plots, in groups that each fill a figure."""
    fitted = result.study.fitted
    flags = ("wears_out", "infant_mortality", "fits_poorly")
    found = fitted if len(fitted) <= _FEW else [p for flag in flags for p in result.flagged(flag)]
    asked = [part for part in result.settings.show_parts if part in fitted]
    parts = list(dict.fromkeys([*result.recommended.index, *found]))[:_MOST_PLOTS]
    parts = list(dict.fromkeys([*parts, *asked]))
    return [parts[start : start + _PANELS] for start in range(0, len(parts), _PANELS)]


def costed_parts(result: WearResult) -> list[str]:
    """The parts whose cost is drawn against the limit."""
    frame = result.tables["limits"].frame
    worth_seeing = frame["limit"].notna() & (
        frame["part"].isin(result.flagged("wears_out")) | (len(frame) <= _FEW)
    )
    return list(frame.loc[worth_seeing, "part"][:_PANELS])


def screening(result: WearResult) -> str:
    """How many parts are flagged, and how many are not drawn."""
    fits, fitted = result.study.fits, result.study.fitted
    if result.single:
        fit = fits.iloc[0]
        far = " That is beyond the oldest age seen." if fit["b10"] > fit["oldest"] else ""
        return (
            f"A tenth of the units fail by {result.age(fit['b10'])} "
            f"({n.span(fit['b10_low'], fit['b10_high'])}).{far}"
        )
    worn, early = (len(result.flagged(flag)) for flag in ("wears_out", "infant_mortality"))
    text = (
        f"Of {n.count(len(fits), 'part')} with lives, {n.count(len(fitted))} can be fitted. "
        f"Wear-out is flagged for {worn or 'none'}, and infant mortality for {early or 'none'}."
    )
    if worn + early > _MOST_PLOTS:
        text += f" The first {_MOST_PLOTS} are plotted; `show_parts` adds others."
    return text


def limits(result: WearResult) -> list[str]:
    """A sentence or two on each of the first parts for which a limit is a real question."""
    study, worn = result.study, result.flagged("wears_out")
    order = [p for p in result.tables["limits"].frame["part"] if p in worn or result.single]
    found = [_limit(result, part) for part in order[:_PANELS]]
    for part in worn.difference(study.limits.index, sort=False)[:_PANELS]:
        ratio = study.fits.at[part, "break_even_ratio"]
        when = f"if a failure costs at least {n.number(ratio, 2)} times a planned removal"
        found.append(
            f"For {result.named([part])}, the two costs are not given. A limit would save 2% or "
            f"more {'at no likely costs' if n.is_missing(ratio) else when}."
        )
    return found or ["No limit is recommended, since no part is shown to wear out."]


def _limit(result: WearResult, part: str) -> str:
    row, name = result.study.limits.loc[part], result.named([part])
    odds = f"The chance that some limit beats none is {chance(row['chance_pays'])}."
    if not row["recommended"]:
        what = "new limit" if row["current_limit"] > 0 else "limit"
        return f"For {name}, no {what} is recommended, since {_REASONS[row['verdict']]}. {odds}"
    saving = f"{row['saving_share']:.0%} of the cost"
    if row["yearly_saving"] > 0:
        span = n.span(row["yearly_saving_low"], row["yearly_saving_high"], "money", result.currency)
        saving += f", or {n.money(row['yearly_saving'], result.currency)} a year ({span})"
    near = n.span(row["limit_from"], row["limit_to"], unit=result.unit)
    return (
        f"For {name}, a limit of {result.age(row['limit'])} saves {saving}. Any limit of {near} "
        f"costs within 5% of the best. {odds}"
    )


def forecast(result: WearResult) -> str:
    frame, figures = result.study.forecast, result.summary
    span = n.span(figures["failures_low"], figures["failures_high"], "count")
    budget = frame["from_budget"].all()
    return (
        f"Of the {n.count(frame['in_service'].sum(), 'unit')} in service that have a fit, "
        f"{n.number(figures['failures_mean'])} are expected to fail in {result.ahead} "
        f"({n.interval(result.study.interval)} {span}). At "
        f"""{"the budget's constant rate" if budget else "a constant rate"}, which is blind to """
        f"their ages, {n.number(frame['failures_constant'].sum())} would."
    )


def fit_check(result: WearResult) -> str:
    tested, poor = result.study.fits["fit_p_value"].count(), result.flagged("fits_poorly")
    if not tested:
        return "The fit is not tested, since that takes ten failures of one part."
    which = "The fit" if result.single else f"The fit of each of {n.count(tested, 'part')}"
    verdict = f"It is poor for {result.named(poor)}." if len(poor) else "No misfit is shown."
    return f"{which} is tested against the ages at which the failures came. {verdict}"
