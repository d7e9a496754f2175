"""What the chapter says of each product's curve, forecast and models."""

from __future__ import annotations

import numpy as np

from relcore.display import numbers as n
from relcore.storage.assessment import StorageResult
from relcore.storage.maths.backtest import CONSTANT_RATE, PASS_RATIO
from relcore.storage.maths.study import Study
from relcore.storage.maths.terms import AGE, INTERCEPT
from relcore.storage.reading.records import UNNAMED
from relcore.storage.reporting import words
from relcore.storage.reporting.decisions import plan_in_words, suggested_plan
from relcore.storage.reporting.headlines import earliest
from relcore.storage.settings import DAYS_IN

MOST_PRODUCTS = 7


def comparison(result: StorageResult) -> str:
    first = earliest(result.studies)
    ages = [study.crossing.middle for study in result.studies if study.crossing]
    if first is None or first.crossing is None or not first.crossing.middle == min(ages) < np.inf:
        return f"The {n.count(len(result.studies), 'product')} compared"
    return f"{first.name} falls below its requirement at the youngest age"


def comparison_caption(result: StorageResult) -> str:
    which = (
        "each product"
        if len(result.studies) <= MOST_PRODUCTS
        else f"the {MOST_PRODUCTS} weakest products"
    )
    return (
        f"Reliability of a typical unit of {which}, with its "
        f"{n.interval(result.studies[0].interval)}. Lines are dotted beyond the oldest age tested."
    )


def heading(study: Study) -> str:
    crossing, needed = study.crossing, n.percent(study.requirement)
    if study.requirement is not None and study.criterion.by_bound:
        whose = "A typical unit" if study.name == UNNAMED else f"A typical {study.name}"
        return f"{whose} {words.service_life(study).partition(', ')[0]}"
    if crossing and 0 < crossing.middle < np.inf:
        age = words.ages(study, crossing.middle, crossing.middle)
        return f"{words.subject(study)} falls below {needed} at about {age}"
    if crossing:
        return f"{words.subject(study)} {words.crossing(study)}"
    reliability = study.band(study.oldest)["reliability"][0]
    age = words.age(study, study.oldest)
    return f"{study.name}: reliability is {n.percent(reliability)} at {age}"


def evidence(study: Study) -> str:
    own, sentences = study.product.own, []
    if len(own):
        serials = f" of {n.count(len(np.unique(own.unit)), 'unit')}" if own.retested else ""
        sentences.append(
            f"The records hold {n.count(own.tested.sum(), 'test')}{serials}, at "
            f"{words.ages(study, own.age.min(), own.age.max())} of age, with "
            f"{n.count(own.failed.sum(), 'failure') if own.failed.any() else 'no failures'}."
        )
    else:
        sentences.append("It has no tests of its own.")
    if study.crossing:
        start = "On the best estimate, a" if study.criterion.by_bound else "A"
        sentences.append(f"{start} typical unit {words.crossing(study)}.")
        sentences += _oldest_units(study)
    if study.product.lots:
        sentences.append(
            "A typical unit is one of an unknown lot, so a tested lot may be shown to last longer."
        )
    if own.retested:
        sentences.append(
            "Units are tested more than once, so a pass ratio is only the chance of passing the "
            "next test. The curve allows for that: each failure happened at some time since the "
            "unit's last pass. A stored unit that has passed since delivery is more reliable than "
            "the curve says, and can be past that age."
        )
    return " ".join(sentences)


def _oldest_units(study: Study) -> list[str]:
    """The date on which the crossing age is first reached, where deliveries have dates."""
    assert study.crossing is not None
    if study.criterion.by_bound:
        return []
    day, *ends = study.crossing.dates(
        study.product.first_delivery, DAYS_IN[study.settings.age_unit]
    )
    if not day or not study.crossing.middle:
        return []
    first, last = map(words.month, ends)
    span = words.with_range(study, f"{first} to {last}" if last else f"{first} or later")
    verb = "reached" if study.date and day < study.date.isoformat() else "reach"
    whose = "in store" if study.stock else "tested"
    return [f"The oldest units {whose} {verb} that age in {words.month(day)} {span}."]


def age_caption(study: Study) -> str:
    ages = [0.0, study.oldest]
    new, old = study.band(ages)["reliability"]
    by = " in it or a predecessor" if study.product.borrowed else ""
    verb = "falls" if old < new else "goes"
    move = f"{verb} from {n.percent(new)} when new to {n.percent(old)}"
    if n.percent(new) == n.percent(old):
        move = f"is {n.percent(old)}"
    return (
        f"Reliability {move} at {words.age(study, study.oldest)}, the oldest age tested{by}. "
        f"Bands and whiskers are {n.interval(study.interval)}s."
    )


def model_choice(study: Study) -> str:
    used, best = words.MODEL_NAMES[study.fit.model.name], study.candidates.best(study.rivals)
    why = {
        "default": "",
        "stated": ", as the parameter file asks",
        "least AIC": "",
        "may wear out": ", because the tests do not rule out wear-out",
        "no failures": ", with its shape assumed, because no test has failed",
        "single age": ", because the tests are at one age",
    }[study.choice[1]]
    text = f"The forecast uses the {used} model{why}."
    if study.product.modes:
        text = f"The forecast uses the {words.models_used(study)}. The table fits whole units."
    if best is None or len(study.rivals) < 2:
        return f"{text} These tests cannot tell the models apart."
    close = [
        words.MODEL_NAMES[m] for m in study.rivals if m != best and study.candidates.gap(m) < 2
    ]
    ties = f", but not clearly better than the {n.listing(close)}" if close else ""
    same = best == study.fit.model.name and not study.product.modes
    winner = "It" if same else f"The {words.MODEL_NAMES[best]} model"
    return f"{text} {winner} fits best{ties}."


def old_practice(result: StorageResult, study: Study) -> str:
    """What a constant rate and the plain pass ratio would have told the manager."""
    rows = result.rows("alternatives", study).set_index("model")
    if study.stock:
        said = {name: words.whole(x) for name, x in rows["failed_at_horizon"].items()}
        what = f"failed units in {n.count(study.settings.horizon_years, 'year')}"
    else:
        said = {name: n.percent(x) for name, x in rows["reliability"].items()}
        what = f"reliability at {words.age(study, study.far_age)}"
    text = f"Where this fit gives {said['bayes']} {what}, "
    if CONSTANT_RATE in said:
        return (
            f"{text}the old constant-rate figure would have given {said[CONSTANT_RATE]}, and the "
            f"plain pass ratio {said[PASS_RATIO]}."
        )
    return f"{text}the plain pass ratio would have given {said[PASS_RATIO]}."


def covariate_caption(result: StorageResult, study: Study) -> str:
    rows = result.rows("coefficients", study).query("fit == 'bayes'").dropna(subset="estimate")
    columns = study.logistic.model.design.columns
    clear = rows["term"][
        (rows["estimate"].abs() > 2 * rows["std_error"]) & (rows["term"] != INTERCEPT)
    ]
    names = {words.spoken(name): 0 for term in clear for name in columns[term].names if name != AGE}
    found = (
        f"The tests show a clear effect of {n.listing(names)}"
        if names
        else "No covariate has a clear effect"
    )
    return (
        f"{found}. The fit to all units changes one covariate alone. The observed groups differ in "
        "age too, so compare them with the squares."
    )


def coefficient_caption(study: Study) -> str:
    if study.product.own.retested:
        meaning = "the chance of passing the next test, clustered by serial"
    else:
        meaning = "reliability"
    whose = " Only the Bayesian fit borrows." if study.product.borrowed else ""
    return (
        f"Coefficients of the logit of {meaning}, with age in {study.settings.age_unit}. "
        f"A negative slope means more failures.{whose}"
    )


def forecast_heading(result: StorageResult, study: Study) -> str:
    last = result.rows("forecast", study).iloc[-1]
    if study.never_failed:
        span = n.span(last["failed_low"], last["failed_high"], "count")
        return f"From {span} units may have failed in {n.count(last['years'], 'year')}"
    return (
        f"About {words.whole(last['failed_mean'])} of {n.count(last['units'], 'unit')} will have "
        f"failed in {n.count(last['years'], 'year')}"
    )


def forecast(result: StorageResult, study: Study) -> str:
    rows = result.rows("forecast", study)
    now, last = rows.iloc[0], rows.iloc[-1]
    span = words.with_range(study, n.span(now["failed_low"], now["failed_high"], "count"))
    text = f"The number already failed is about {words.whole(now['failed_mean'])} {span}."
    if study.requirement is not None:
        text += f" The stock {words.standing(study)}."
        if tests := study.tests_needed:
            text += f" It would be demonstrated by {n.count(tests, 'more test')}, if all passed."
    if study.stock and study.stock.priced:
        currency = result.tables["forecast"].columns["cost_mean"].unit
        span = words.with_range(
            study, n.span(last["cost_low"], last["cost_high"], "money", currency)
        )
        text += (
            f" Replacing every unit that has failed by year {n.count(last['years'])} would cost "
            f"{n.money(last['cost_mean'], currency)} {span}."
        )
    return text


def forecast_caption(result: StorageResult, study: Study) -> str:
    new = result.rows("forecast", study)["newly_failed_mean"]
    first, last = words.whole(new.iloc[1]), words.whole(new.iloc[-1])
    move = f"go from {first} in the first year to {last} in the last"
    return (
        f"New failures {move if first != last else f'run at about {first} a year'}. The intervals "
        "allow for doubt about the curve and for chance."
    )


def test_plan(study: Study) -> str:
    plan = suggested_plan(study)
    return plan_in_words(study, plan) if plan else ""
