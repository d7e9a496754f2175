"""What the figures rest on: every assumption, and the cautions that the analysis raises."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from relcore.components.maths import backtest
from relcore.components.maths.pooling import FEWEST
from relcore.components.reading.plan import latest_usage
from relcore.components.reporting import changeovers, trend_words, year_tests
from relcore.components.reporting.gap_tables import unestimated
from relcore.components.reporting.result import ComponentsResult
from relcore.components.reporting.words import ESTIMATORS
from relcore.components.settings import Purpose, Range, Settings, three_points
from relcore.display import numbers as n
from relcore.inputs.context import Context
from relcore.results import Assumption, Caution

_MATCHED = {"mean_mtbf": "mean MTBF", "mean_rate": "mean rate", "median": "median"}
_ESTIMATORS = {
    "conjugate": "each part keeps its stated prior, and its rate does not change with time",
    "pooled": "the prior is fitted to the fleet, and rates do not change with time",
    "adaptive": "the prior is fitted to the fleet, and rates drift as much as the history shows",
}


def assumptions(result: ComponentsResult, assessment: Context) -> tuple[Assumption, ...]:
    settings, words, ledger = result.settings, result.words, result.model.ledger
    prior, own = settings.prior, int(ledger.parts["spread"].notna().sum())
    found = [
        Assumption(
            f"The prior's spread is {prior.spread:g}"
            + (
                f", except for {n.count(own, 'part')} that the parts table gives one."
                if own
                else "."
            ),
            prior.stated("spread"),
            "components.prior.spread",
        ),
        Assumption(
            f"The stated prior's {_MATCHED[prior.matches]} matches the engineering estimate.",
            prior.stated("matches"),
            "components.prior.matches",
        ),
    ]
    found += [
        Assumption(text, settings.stated(key), f"components.{key}")
        for key, text in _settings(result)
    ]
    if plan := result.outlook:
        hours = plan.table.frame["hours"]
        text = f"The fleet runs {n.count(hours.iloc[-1])} {words.hours} in {plan.years}"
        text += ", at the pace of the latest year." if plan.plan.paced else "."
        text += " Each part keeps its own pace." * bool((plan.plan.usage < 0.99).any())
        if np.ptp(plan.plan.ranges, axis=1).any():
            least, _, most = plan.plan.ranges[: len(hours) - 1].sum(axis=0)
            text += f" They may be from {n.count(least)} to {n.count(most)}, all years together."
        found.append(Assumption(text, plan.planned, "components.budget"))
        if len(hours) - 1 < assessment.money.years:
            text = f"For the {assessment.money.years}-year total, the plan's last year is repeated."
            found.append(Assumption(text, False, "money.years"))
        if ledger.periods[0] and not plan.plan.timeline.dated:
            text = f"A year is {n.number(plan.plan.timeline.per_year)} periods."
            found.append(Assumption(text, not plan.plan.guessed, "components.periods_per_year"))
        text = "Today's parts and mix of lots stay in service"
        found.append(
            Assumption(text + ", but for changeovers" * bool(ledger.projection) + ".", False)
        )
        text, stated = trend_words.assumption(plan.path), plan.path.stated is not None
        found.append(Assumption(text, stated, "components.budget.trend"))
    if plan and words.priced:
        money = assessment.money
        text = f"Costs are in {money.currency} at {plan.base_year} prices."
        found.append(Assumption(text, money.stated("base_year"), "money.base_year"))
        text = f"Inflation is {n.percent(money.inflation)} a year."
        found.append(Assumption(text, money.stated("inflation"), "money.inflation"))
        if settings.budget and settings.budget.prices != 1:
            least, likely, most = map(n.percent, three_points(settings.budget.prices))
            text = f"Removals will cost {likely} of today's real prices"
            text += f", and may cost from {least} to {most}" * (least != most) + "."
            found.append(Assumption(text, True, "components.budget.prices"))
    if spares := settings.spares:
        text = (
            f"Spares support {n.count(spares.fleet_size, 'system')} that together run "
            f"{n.count(spares.hours_per_day)} {words.hours} a day."
        )
        found.append(Assumption(text, True, "components.spares"))
        text = "Spares are held at one site, and nothing is taken from one system to mend another."
        found.append(Assumption(text, False))
        if (
            blank := spares.turnaround_days is not None
            and ledger.parts["turnaround_days"].isna().sum()
        ):
            text = f"Turnaround is {spares.turnaround_days:g} days for {n.count(blank, 'part')}."
            found.append(Assumption(text, True, "components.spares.turnaround_days"))
    return tuple(found)


def _settings(result: ComponentsResult) -> Iterator[tuple[str, str]]:
    settings, words, ledger = result.settings, result.words, result.model.ledger
    yield "estimator", f"The estimator is {settings.estimator}: {_ESTIMATORS[settings.estimator]}."
    yield "exposure_unit", f"Exposure is in {words.hours}, times each part's quantity."
    if ledger.periods[0]:
        rows = "running totals" if settings.cumulative else "each period's own"
        yield "cumulative", f"The rows of {words.hours} are {rows}."
    if settings.cumulative and settings.flying:
        fate = "only start the count" if settings.opening_balance else "count whole"
        yield "opening_balance", f"The first running totals {fate}."
    if settings.units:
        yield "units", "A unit's exposure runs from its first day to its failure or its last day."
    elif settings.usage:
        ran = f"ran the period's {words.hours} without failing"
        fate = ran if settings.missing == "no_failures" else "was not fitted"
        yield "missing", f"A part with no usage row in a period {fate}."
    else:
        yield from (("scored_out", text) for text in _rulings(settings))
    if settings.costs == "invoices":
        yield "costs", "A removal costs its part's mean invoice, shrunk toward the listed cost."
    for new, old in settings.changeovers.items():
        yield (
            "changeovers",
            f"{new} is replacing {old}, and its prior starts from that part's rate.",
        )
    if count := unestimated(result.model):
        yield (
            "parts",
            f"The fleet's record gives the prior of {n.count(count, 'part')} with no estimate.",
        )
    if len(ledger.lots) > 1:
        observed = settings.lot_prior == "observed" and not result.model.estimate.drift
        source = "observed MTBF, where it had failures" if observed else "posterior"
        yield "lots", f"The lots, oldest first, are {n.listing(ledger.lots, most=10)}."
        yield "lot_prior", f"Each lot's prior is built on the earlier lot's {source}."
        shares = result.tables["lots"].frame
        mix = n.listing(map("{} {}".format, shares["share"].map(n.percent), shares["lot"]), most=10)
        origin = "as stated" if settings.lot_mix else "as in each part's latest period"
        yield "lot_mix", f"The lots are mixed {origin}: {mix}."
    if isinstance(settings.forecast_hours, float):
        yield (
            "forecast_hours",
            f"Forecasts are for {n.count(settings.forecast_hours)} {words.hours}.",
        )
    else:
        whose = "listed for it" if settings.forecast_hours else "of the latest period"
        yield "forecast_hours", f"Each part's forecast is for the {words.hours} {whose}."
    rate = n.percent(settings.false_discovery_rate)
    yield "false_discovery_rate", f"On average at most {rate} of flagged parts are false alarms."
    if fixed := [c for c in settings.other_costs.values() if not isinstance(c, Range)]:
        which = "The other cost elements" + " with no range" * (
            len(fixed) < len(settings.other_costs)
        )
        yield "other_costs", f"{which} are certain, and come to {words.per_hour(sum(fixed))}."
    for name, cost in settings.other_costs.items():
        if isinstance(cost, Range):
            least, likely, most = map(words.bare, three_points(cost))
            yield "other_costs", f"“{name}” costs from {least} to {most}, and most likely {likely}."
    if len(fixed) < len(settings.other_costs):
        correlation = f"{settings.cost_correlation:g}"
        yield "cost_correlation", f"Costs with ranges have a correlation of {correlation}."


def _rulings(settings: Settings) -> Iterator[str]:
    figures: dict[Purpose, str] = {
        "reliability": "rate",
        "cost": "cost, budget",
        "spares": "spares",
    }
    left_out_of: dict[str, list[str]] = {}
    for purpose, nouns in figures.items():
        if reasons := n.listing((f"“{reason}”" for reason in settings.ruled_out(purpose)), most=10):
            left_out_of.setdefault(reasons, []).extend(nouns.split(", "))
    for reasons, (*first, last) in left_out_of.items():
        either = f"{', '.join(first)} or {last}" if first else last
        yield f"Removals for {reasons} are in no {either} figure."
    if not left_out_of:
        yield "Every removal counts, whatever its reason."


def verdict(result: ComponentsResult) -> str:
    """Whether the chosen estimator's intervals held in the backtest, and if not, whose would."""
    chosen, interval = result.settings.estimator, n.percent(result.words.level)
    score = result.scores[chosen]
    record = f"covered {n.percent(score.coverage)} of what then happened to parts"
    if score.totals:
        record += f", and {score.totals_held} of {n.count(len(score.totals), 'fleet total')}"
    if score.holds:
        wide = score.coverage > score.interval + score.margin
        text = f"The {chosen} estimator's {interval} intervals hold: in the backtest they {record}."
        if score.margin > 0.1:
            text += (
                f" That is weak evidence: with {n.count(score.forecasts, 'forecast')}, chance alone"
                f" can move the coverage by {100 * score.margin:.0f} points."
            )
        return text + " They are wider than they need be." * wide
    text = (
        f"The {chosen} estimator's {interval} intervals do not hold: in the backtest they {record}."
    )
    sound = [name for name in ("conjugate", "pooled", "adaptive") if result.scores[name].holds]
    if not sound:
        return f"{text} No estimator's do, so take every range here as too narrow."
    best = min(sound, key=lambda name: result.scores[name].log_loss)
    other = result.scores[best]
    return (
        f"{text} The {ESTIMATORS[best].lower()} estimator's would have ({n.percent(other.coverage)}"
        + (f", and {other.totals_held} of {len(other.totals)}" if other.totals else "")
        + f"): set `estimator: {best}`."
    )


def cautions(result: ComponentsResult) -> Iterator[Caution]:
    model, settings, words = result.model, result.settings, result.words
    ledger, estimate = model.ledger, model.estimate
    if not result.scores:
        yield Caution(
            f"The intervals are untested: a backtest needs {backtest.FEWEST_PERIODS} periods or "
            f"more. On real fleets those of a rate that is taken as steady are often too narrow."
        )
    elif not result.scores[settings.estimator].holds:
        yield Caution(verdict(result), serious=True)
    if settings.budget and not result.outlook:
        yield Caution(
            "There is no budget, since the fleet did not run in the latest year. Give each year's "
            "`hours` in place of `years`.",
            serious=True,
        )
    yield from year_tests.cautions(result)
    yield from trend_words.cautions(result)
    yield from _own_hours(result)
    if settings.estimator == "adaptive" and not estimate.drift:
        yield Caution("The usage has no periods to show drift, so the estimate is the pooled one.")
    if settings.estimator != "conjugate" and not estimate.pool:
        yield Caution(
            "The fleet's record is too thin to show how far the engineering estimates are out. "
            f"A prior cannot be fitted to fewer than {FEWEST} parts or {FEWEST} failures, so the "
            "estimate is the conjugate one, from the stated prior.",
            serious=True,
        )
    if estimate.drift and settings.lot_prior == "observed" and len(ledger.lots) > 1:
        yield Caution("`lot_prior: observed` is not used: the adaptive estimator fits that step.")
    if not estimate.pool:
        yield from _prior_width(result)
    if absent := int(np.count_nonzero(ledger.share.sum(axis=0) == 0)):
        names = n.listing(ledger.parts.index[ledger.share.sum(axis=0) == 0])
        yield Caution(
            f"{n.count(absent, 'part')} not fitted today {'is' if absent == 1 else 'are'} left out "
            f"of the {words.measure} and the forecasts: {names}."
        )
    idle = (ledger.latest_hours == 0) & ledger.hours.any(axis=(0, 1)) & ledger.share.any(axis=0)
    if idle.any():
        yield Caution(
            f"{n.count(int(idle.sum()), 'part')} ran earlier but not in the latest period, and "
            f"still {'counts' if idle.sum() == 1 else 'count'} in the {words.measure}: "
            f"{n.listing(ledger.parts.index[idle])}. Give `fitted_to` for any that is retired.",
            serious=bool(words.priced and model.terms[:, idle].sum() > 0.05 * model.per_hour),
        )
    yield from _changeovers(result)
    yield from _spares(result)


def _own_hours(result: ComponentsResult) -> Iterator[Caution]:
    """A plan of hours is for every part, which overstates those that run less than the fleet."""
    if not result.outlook or (plan := result.outlook.plan).paced:
        return
    model, words = result.model, result.words
    usage = latest_usage(result.settings, model.ledger, plan.timeline)
    if (share := model.terms.sum(axis=0) @ usage / (model.per_hour or np.inf)) and share < 0.9:
        yield Caution(
            f"The budget has every part run all the planned {words.hours}, but parts have run "
            f"different amounts, and in those proportions it would be {n.percent(1 - share, 0)} "
            "less. To keep each at its own pace, give `years` in place of `hours` under `budget`.",
            serious=True,
        )


def _prior_width(result: ComponentsResult) -> Iterator[Caution]:
    """The stated prior's inflation matters only as far as the data has not overruled it."""
    model, words = result.model, result.words
    posterior, prior = model.estimate.posterior, model.estimate.prior
    unmoved = (model.terms * prior.beta / posterior.beta).sum() / (model.per_hour or 1)
    width = result.tables["bridge"].frame.set_index("step")["amount"]["prior_width"]
    if unmoved > 0.25 and width > 0.1 * model.per_hour:
        yield Caution(
            f"{n.percent(unmoved, 0)} of the {words.measure} still rests on assumptions and not on "
            f"the fleet's record, and may be too high. The prior's width alone adds "
            f"{words.per_hour(width)} before any data. `matches: mean_rate` adds none.",
            serious=True,
        )


def _changeovers(result: ComponentsResult) -> Iterator[Caution]:
    if "changeovers" not in result.tables:
        yield from changeovers.unstated(result.model.ledger)
        return
    for row in result.tables["changeovers"].frame.query("verdict == 'did not work'").itertuples():
        yield Caution(
            f"The change from {row.replaces} to {row.part} did not work: the new part fails at "
            f"{n.number(row.ratio, 2)} times the old one's rate.",
            serious=True,
        )


def _spares(result: ComponentsResult) -> Iterator[Caution]:
    spares, wanted, words = result.spares, result.settings.spares, result.words
    if spares is None or wanted is None:
        return
    if spares.for_target and spares.for_target.availability < (wanted.availability or 0):
        reached = n.percent(spares.for_target.availability)
        yield Caution(f"No list reaches the availability wanted; the most is {reached}.", True)
    if spares.chosen.gap > 1e-3:
        yield Caution(
            "The spares list is not proven the best: another could be better by up to "
            f"{n.percent(spares.chosen.gap)}."
        )
    if wanted.budget and (left := wanted.budget - spares.chosen.spend) > 0.05 * wanted.budget:
        yield Caution(
            f"{words.money(left)} of the spares budget is not spent, since it would buy nothing "
            "that lowers the backorders further."
        )
    if free := int((spares.tables["spares"].frame["price"] == 0).sum()):
        yield Caution(f"The price is 0 for {n.count(free, 'part')}, so their stock costs nothing.")
