"""The chapter's headings, captions and sentences, written from the result."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from relcore.components.figures.cost import MOST_SUBSYSTEMS
from relcore.components.maths import flags
from relcore.components.reporting import basis, trend_words, year_tests
from relcore.components.reporting.changeovers import CONFIDENCE
from relcore.components.reporting.gap_tables import compared, unestimated
from relcore.components.reporting.headlines import (
    against,
    enough_and_limit,
    fixed_share,
    fleet_bias,
    stated_inflation,
)
from relcore.components.reporting.movers import signed
from relcore.components.reporting.result import ComponentsResult
from relcore.display import numbers as n
from relcore.display.phrases import capital, chance

__all__ = [
    "backtest",
    "bridge",
    "budget",
    "changeovers",
    "drivers",
    "fitted",
    "flagged",
    "fleet_totals",
    "forest",
    "gap",
    "largest",
    "reasons",
    "sensitivity",
    "spares",
    "spend",
    "subsystems",
    "trend",
    "updates",
    "whole_cost",
    "years_ahead",
]


@dataclass(frozen=True)
class Passage:
    """One section's wording."""

    heading: str
    text: str = ""
    caption: str = ""


def _moves(result: ComponentsResult, amount: float) -> str:
    if abs(amount) <= 1e-9 * result.model.per_hour:
        return "changes nothing"
    return f"{'adds' if amount > 0 else 'takes off'} {result.words.bare(abs(amount))}"


def gap(result: ComponentsResult) -> Passage:
    """The fleet against its engineering estimates."""
    model, words = result.model, result.words
    engineering, updated = (terms.sum() for terms in compared(model))
    heading = f"The {words.measure} is {against(updated, engineering)} the engineering estimate"
    known = model.history.estimated
    expected = np.nansum(model.history.exposure / model.history.mtbf_estimate)
    text = (
        f"Parts were removed {n.count(model.ledger.failures[..., known].sum(), 'time')} where "
        f"their estimates expected {n.count(expected)}."
    )
    if unestimated(model):
        heading += ", where there is one"
    for by in ("subsystem", "part"):
        if (found := result.tables.get(f"gap_by_{by}")) is None:
            continue
        steps = found.frame[found.frame["step"] == by]
        for side, verb in ((steps[steps["amount"] > 0], "adds"), (steps[::-1], "takes off")):
            if len(side) and (side["amount"].iloc[0] > 0) == (updated > engineering):
                label, amount = side[["label", "amount"]].iloc[0]
                text += f" The {by} that {verb} most is {label}, with {words.bare(abs(amount))}."
                break
    width = result.tables["bridge"].frame.set_index("step")["amount"]["prior_width"]
    if not model.estimate.pool and width > 0.05 * engineering:
        text += " Where a part has little record, its figure is high because the prior is wide."
    caption = f"From {words.bare(engineering)} to {words.per_hour(model.per_hour)}."
    return Passage(heading, text, caption)


def bridge(result: ComponentsResult) -> Passage:
    words, step = result.words, result.tables["bridge"].frame.set_index("step")["amount"]
    text = f"The width of the stated prior {_moves(result, step['prior_width'])} by itself"
    if (inflation := stated_inflation(result.model)) > 1.005:
        again = ", and each new lot repeats that" * (len(result.model.ledger.lots) > 1)
        text += f": it puts a part with no record {against(inflation, 1)} its estimate{again}"
    text += f". Against that prior, the record {_moves(result, step['data'])}."
    if "pooling" in step:
        text += f" Fitting the prior to the fleet {_moves(result, step['pooling'])}"
        drift = (
            f", and letting rates drift {_moves(result, step['drift'])}" if "drift" in step else ""
        )
        text += f"{drift}."
        if result.model.estimate.pool:
            text += (
                " The first two steps are the textbook update's. The fitted prior replaces the"
                " stated one, so the gap as a whole rests on the fleet's record."
            )
    start = "the engineering estimate" if not unestimated(result.model) else "the stated prior's"
    gap = against(step["updated"], step["engineering"])
    caption = f"From {words.bare(step['engineering'])} to {words.per_hour(step['updated'])}."
    return Passage(f"The {words.measure} is {gap} {start}", text, caption)


def whole_cost(result: ComponentsResult) -> str:
    frame, fixed = result.tables["cost_elements"].frame, fixed_share(result)
    return (
        f"The whole cost is {result.words.per_hour(frame['updated'].iloc[-1])}, of which part "
        f"removals are {n.percent(frame['share'].iloc[0], 0)}."
    ) + f" {n.percent(fixed, 0)} of it has no range, and is taken as fixed." * bool(fixed)


def largest(result: ComponentsResult, key: str) -> str:
    """Of the subsystems or the cost classes."""
    top, words = result.tables[key].frame.iloc[0], result.words
    text = f"The largest is {top.iloc[0]}, at {words.per_hour(top['updated'])}"
    if np.isnan(top["engineering"]) or top.get("unestimated"):
        return f"{text}."
    return f"{text}: {against(top['updated'], top['engineering'])} its engineering estimate."


def subsystems(result: ComponentsResult) -> str:
    count = len(result.tables["subsystems"].frame)
    shown = (
        f"The {MOST_SUBSYSTEMS} largest of {count:,} subsystems" if count > MOST_SUBSYSTEMS else ""
    )
    shown = shown or f"{capital(result.words.measure)} by subsystem"
    return f"{shown}. {largest(result, 'subsystems')}"


def drivers(result: ComponentsResult) -> Passage:
    frame, words = result.tables["drivers"].frame, result.words
    if frame.empty:
        return Passage("No part is fitted today")
    running = np.sort(result.model.terms.sum(axis=0))[::-1].cumsum() / result.model.per_hour
    count = int(np.searchsorted(running, 0.5)) + 1
    share = n.percent(min(running[count - 1], 1), 0)
    heading = (
        f"{count} of {n.count(len(result.model.ledger.parts), 'part')} "
        f"{'makes' if count == 1 else 'make'} up {share} of the {words.measure}"
    )
    return Passage(heading, caption=f"The parts that add most, in {words.unit}.")


def trend(result: ComponentsResult) -> Passage:
    frame, words = result.tables["trend"].frame.dropna(subset="observed"), result.words
    caption = f"{capital(words.measure)} in each period" + ", at today's prices." * words.priced
    if len(frame) < 2:
        return Passage("There is too little history to show a trend", caption=caption)
    span = max(1, len(frame) // 3)
    first, last = frame["observed"].head(span).mean(), frame["observed"].tail(span).mean()
    periods = "period" if span == 1 else f"{span} periods"
    comparison = against(last, first) if first or not last else "above"
    text = (
        f"The removals that were counted came to {words.per_hour(last)} in the last {periods}, "
        f"against {words.bare(first)} in the first."
    )
    heading = f"The last {periods} ran {comparison} the first" + f" {span}" * (span > 1)
    return Passage(heading, text, caption if words.priced else f"{caption}.")


def updates(result: ComponentsResult) -> str:
    weighted = " The likelihood is that of the weighted record." * bool(
        result.reliability.estimate.drift
    )
    whose = (
        "the chosen parts and the top drivers" if result.settings.show_parts else "the top drivers"
    )
    return (
        f"How each record moves its prior, for {whose}. Each curve is scaled to its peak.{weighted}"
    )


def forest(result: ComponentsResult) -> Passage:
    caption = (
        "Our estimates beside those from each record alone. They differ most with few failures."
    )
    if "lots" not in result.tables:
        return Passage("The update steadies estimates that rest on few failures", caption=caption)
    frame, words = result.tables["lots"].frame, result.words
    flown = frame[frame["hours"] > 0]
    if len(flown) < 2:
        return Passage("The lots cannot be compared until two have run", caption=caption)
    old, new = flown.iloc[0], flown.iloc[-1]
    text = (
        f"A fleet of the lot “{new['lot']}” alone would come to {words.per_hour(new['updated'])}, "
        f"and one of the lot “{old['lot']}” to {words.bare(old['updated'])}."
    )
    gap = against(new["updated"], old["updated"])
    heading = f"The newest lot's {words.measure} is {gap} the oldest's"
    return Passage(heading, text, f"{caption} Each part's oldest lot is on top.")


def _parts(count: int, one: str, many: str) -> str:
    return (
        f"no part {one}" if not count else f"{n.count(count, 'part')} {one if count == 1 else many}"
    )


def flagged(result: ComponentsResult) -> Passage:
    above, periods = result.tables.get("above_estimate"), len(result.model.ledger.periods)
    clauses = []
    if above:
        far = "fails at over twice its estimate", "fail at over twice their estimates"
        clauses.append(_parts(len(above.frame), *far))
    if periods > 1:
        worse = result.summary["parts_worsening"]
        clauses.append(_parts(worse, "is getting worse", "are getting worse"))
    if len(clauses) < 2 and not (above and len(above.frame)):
        odd = result.summary["parts_contradicting_prior"]
        clauses.append(_parts(odd, "contradicts its prior", "contradict their priors"))
    heading = ", and ".join(clauses)
    text = (
        "Among many parts, some look odd by chance. The bar is set so that, on average, at most "
        f"{n.percent(result.settings.false_discovery_rate)} of those flagged are false alarms."
    )
    recent = flags.recent_periods(periods)
    caption = f"Parts that are getting worse. Recent is the last {n.count(recent, 'period')}."
    caption += " Both MTBFs are at the recent mix of lots." * (len(result.model.ledger.lots) > 1)
    return Passage(capital(heading), text, caption)


def spend(result: ComponentsResult) -> Passage:
    """The latest period's spend against what was expected, and the year's outturn."""
    words, last = result.words, result.tables["spend"].frame.iloc[-1]
    year = result.tables["outturn"].frame.iloc[0]
    heading = (
        f"{last['period']} cost {words.money(last['actual'])}, "
        f"{against(last['actual'], last['expected'])} what was expected"
    )
    causes = {
        "hours": f"the {words.hours} run",
        "rate": "the rate of removals",
        "price": "their prices",
        "mix": "the mix of parts removed",
    }
    way = np.sign(last["actual"] - last["expected"])
    most, *_, least = sorted(causes, key=lambda cause: -way * last[cause])
    text = f"The largest cause is {causes[most]} ({signed(words, last[most])})" * bool(way)
    if -way * last[least] > abs(last[most]) / 4:
        text += f", against which stands {causes[least]} ({signed(words, last[least])})"
    text += ". " * bool(way)
    if last["awaited"]:
        text += f"Invoices not yet in are estimated at {words.money(last['awaited'])}. "
    text += f"From {year['first_period']} to the end of {year['year']}, removals "
    if year["to_come"]:
        span = n.span(year["outturn_low"], year["outturn_high"], "money", words.currency)
        text += (
            f"should cost {words.money(year['outturn'])} ({words.interval} {span}), of which "
            f"{words.money(year['spent'])} is spent."
        )
    else:
        text += f"cost {words.money(year['outturn'])}."
    caption = (
        "Expected spend is forecast from the periods before, at the pace of the year before. "
        "The four causes add up to the difference."
    )
    return Passage(heading, text, caption)


def changeovers(result: ComponentsResult) -> Passage:
    frame, words, lines = result.tables["changeovers"].frame, result.words, []
    for row in frame.head(5).itertuples():
        line = f"{row.part} fills {n.percent(row.share, 0)} of the positions of {row.replaces}"
        if row.share_in_a_year != row.share:
            line += f", and should fill {n.percent(row.share_in_a_year, 0)} in a year"
        if not np.isnan(row.ratio):
            span = n.span(row.ratio_low, row.ratio_high)
            line += f". It fails at {n.number(row.ratio, 2)} times the old rate ({span})"
        if row.verdict == "worked" and row.saving > 0:
            line += f", which saves {words.per_hour(row.saving)} today"
        lines.append(f"{line}.")
    worked = int((frame["verdict"] == "worked").sum())
    heading = f"{worked} of {len(frame)} changeovers are shown to have worked"
    if len(frame) == 1:
        new, old, verdict = frame[["part", "replaces", "verdict"]].iloc[0]
        heading = f"The change from {old} to {new} {verdict}"
        if verdict == "too early to tell":
            heading = f"It is too early to tell whether {new} is better than {old}"
    caption = (
        "The ratio rests on the two records alone. Each end of its range is a "
        f"{n.percent(CONFIDENCE)} bound."
    )
    return Passage(heading, " ".join(lines), caption)


def budget(result: ComponentsResult) -> Passage:
    plan, words = result.outlook, result.words
    assert plan is not None
    total = plan.table.frame.iloc[-1]
    hours, trend = f"{n.count(total['hours'])} {words.hours}", trend_words.effect(result)
    text = f"At the latest year's pace, {hours}" if plan.plan.paced else f"The plan's {hours}"
    if (plan.plan.usage < 0.99).any():
        text = "With each at its own pace of the latest year, the parts"
    text += f" should bring {n.count(total['removals_mean'], 'removal')}"
    if not words.priced:
        heading = f"Allow for {n.count(total['removals_p80'], 'removal')} in {plan.years}"
        return Passage(f"{heading} to be 80% sure", f"{text}. {trend}".strip())
    text += f" and cost {words.money(total['cost_mean'])}."
    if plan.inflated:
        text += f" That is {words.money(total['cost_constant'])} at {plan.base_year} prices."
    if "present_value" in total:
        text += f" Its present value is {words.money(total['present_value'])}."
    if "other_cost" in total:
        text += f" The other cost elements add {words.money(total['other_cost'])}."
    text = f"{text} {trend}".strip()
    caption = "The chance that a budget covers every year's removals."
    enough, limit = enough_and_limit(result)
    if plan.chance_over_limit is not None:
        caption = (
            f"The chance of exceeding the limit of {limit} is {chance(plan.chance_over_limit)}."
        )
    heading = f"It takes {enough} to be 80% sure of covering {plan.years}"
    return Passage(heading, f"{text} The years' percentiles do not add up to the total's.", caption)


def spares(result: ComponentsResult) -> Passage:
    found, wanted, words = result.spares, result.settings.spares, result.words
    assert found is not None and wanted is not None
    chosen, bought = found.chosen, result.tables["spares"].frame["buy"]
    reached = f"{n.percent(chosen.availability)} supply availability"
    heading = f"Spending {words.money(chosen.spend)} on spares gives {reached}"
    text = (
        f"The list buys {n.count(bought.sum(), 'unit')} of {n.count((bought > 0).sum(), 'part')}, "
        f"and takes the expected backorders from {n.number(found.before.backorders.sum())} "
        f"to {n.number(chosen.backorders.sum())}."
    )
    if not bought.any():
        heading, text = f"With no spares bought, there is {reached}", ""
    span = n.span(*found.availability_range, "percent")
    text += f" The rates are uncertain, so the {words.interval} of the availability is {span}."
    if wanted.budget is not None and wanted.availability and found.for_target:
        target, spend = n.percent(wanted.availability), words.money(found.for_target.spend)
        text += f" The cheapest list that gives {target} costs {spend}."
    caption = "Supply availability: the share of the fleet that is not waiting for a part."
    return Passage(heading, text.strip(), caption)


def _hindsight(result: ComponentsResult) -> str:
    given = ["prices"] * result.words.priced + ["estimates"] * bool(
        result.model.history.estimated.any()
    )
    today = f"today's {n.listing(given)}, and " * bool(given)
    return f"It was given {today}the {result.words.hours} really run."


def years_ahead(result: ComponentsResult) -> Passage:
    """The budget's own record, beside that of last year's rate."""
    words, years = result.words, result.tested_years
    ours, simple = (result.summary[key] for key in ("year_ahead_error", "last_year_error"))
    heading = (
        f"A year ahead, the budget has been out by {n.percent(ours, 0)}, and last year's rate by "
        f"{n.percent(simple, 0)}"
    )
    held = sum(year.low <= year.actual <= year.high for year in years)
    text = (
        f"{year_tests.record(result)} {_hindsight(result)} What happened lay inside its "
        f"{words.interval} in {held} of {n.count(len(years), 'year')}."
    )
    text += " That is too few years to judge either method by." * (len(years) < 3)
    if result.settings.budget and result.settings.budget.trend is not None:
        text += " The test does not use the stated trend."
    caption = "Each year's budget from the history before it, and what then happened."
    return Passage(heading, text, caption)


def backtest(result: ComponentsResult) -> Passage:
    chosen, words = result.settings.estimator, result.words
    score = result.scores[chosen]
    held = "held" if score.holds else "did not hold"
    text = (
        f"Each estimator forecast each period from the failures before it. {_hindsight(result)} "
        f"{basis.verdict(result)}"
    )
    caption = (
        f"{n.count(score.forecasts, 'forecast')} for each estimator. A lower log loss is better, "
        f"and coverage should be near {n.percent(words.level)}."
    )
    return Passage(f"The {words.interval}s {held} on this fleet's own history", text, caption)


def fleet_totals(result: ComponentsResult) -> str:
    score = result.scores[result.settings.estimator]
    return (
        f"The fleet's total fell inside the {result.settings.estimator} estimator's interval in "
        f"{score.totals_held} of {n.count(len(score.totals), 'period')}."
    )


def sensitivity(result: ComponentsResult) -> Passage:
    words, updated = result.words, result.tables["sensitivity"].frame["updated"]
    span = n.span(updated.min(), updated.max(), words.kind, words.unit)
    text = f"Over the spreads below, the conjugate update runs from {span}."
    if result.model.estimate.pool:
        text += f" The {result.settings.estimator} estimator fits the spread to the fleet instead."
    swing = n.percent(updated.max() / updated.min() - 1, 0) if updated.min() else "0%"
    return Passage(f"The choice of spread moves the conjugate update by up to {swing}", text)


def reasons(result: ComponentsResult) -> Passage:
    frame, words = result.tables["reasons"].frame, result.words
    out = frame[(frame["ruling"] == "Out") & frame["change"].notna()]
    caption = f"Each ruling reversed in turn, and the fleet refitted, in {words.unit}."
    if frame["change"].isna().any():
        caption += " A dash marks the usual reason, or one too rare to weigh."
    if out.empty:
        counted = f"counts toward the {words.measure}"
        return Passage(f"Every removal {counted}, whatever its reason", caption=caption)
    every = out.iloc[-1]
    text = (
        f"Counting the {n.count(every['removals'], 'removal')} scored out would make it "
        f"{words.per_hour(every['if_reversed'])}. Whatever those removals cost is in none of "
        "this chapter's other sums of money."
    )
    amount = words.bare(abs(every["change"]))
    effect = f"takes {amount} off" if every["change"] >= 0 else f"adds {amount} to"
    heading = f"Scoring removals out {effect} the {words.measure}"
    return Passage(heading, text, caption)


def fitted(result: ComponentsResult) -> list[str]:
    """What the estimator learned from the fleet."""
    estimate, lots = result.model.estimate, result.model.ledger.lots
    if (pool := estimate.pool) is None:
        return []
    first = " in their first lot" * (len(lots) > 1)
    lines = [
        f"Parts fail at {n.number(fleet_bias(result.model))} times their engineering rate on "
        f"average{first}, and the prior's shape is {n.number(pool.shape)}."
    ]
    if not result.model.history.estimated.any():
        lines = [f"No part has an estimate. The prior's shape is {n.number(pool.shape)}."]
    if pool.cost_power:
        tenfold = n.number(10**pool.cost_power, 2)
        lines.append(f"A part that costs ten times as much has {tenfold} times the rate.")
    if np.ndim(estimate.batch):
        lines.append("Demand comes in batches, so their number and their size are forecast apart.")
    if pool.between_variance:
        span = n.span(pool.subsystem_bias.min(), pool.subsystem_bias.max())
        lines.append(f"Subsystems differ, so each has its own prior: {span} times the fleet's.")
    elif "subsystems" in result.tables:
        lines.append("The data shows no difference between subsystems, so they share one prior.")
    if drift := estimate.drift:
        own, shared = drift.period_variance**0.5, drift.level.variance_over(1) ** 0.5
        lines += [
            f"A record keeps about {n.percent(drift.discount, 0)} of its weight from one period "
            "to the next.",
            f"In one period, a part's rate swings by {n.percent(own, 0)} and the whole fleet's by "
            f"{n.percent(shared, 0)} (one standard deviation).",
        ]
        lines += [
            f"Parts of the lot “{lot}” fail at {n.number(factor)} times the earlier lot's rate."
            for lot, factor in zip(lots[1:], drift.lot_factors, strict=True)
        ]
    return lines
