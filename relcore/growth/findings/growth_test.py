"""Headings and captions on the growth test."""

from __future__ import annotations

from relcore.display import numbers as n
from relcore.display.phrases import capital, chance
from relcore.growth.reporting.answers import tracked
from relcore.growth.reporting.result import GrowthResult
from relcore.growth.reporting.review_cautions import POOR_FIT


def tracking(result: GrowthResult) -> str:
    fit = result.fit
    if fit is None and result.review.demonstrated is not None:
        return capital(tracked(result))
    if fit is None:
        return "The growth test cannot yet give a curve"
    if fit.beta_low <= 1 <= fit.beta_high:
        return "The growth test shows no clear trend"
    if fit.beta > 1:
        return "MTBF on test is falling"
    return f"MTBF on test grows by {2 ** (1 - fit.beta) - 1:.0%} each time the hours double"


def projection(result: GrowthResult) -> str:
    found, target = result.summary, result.settings.target_mtbf
    span = n.span(found["tracking_projected_mtbf_low"], found["tracking_projected_mtbf_high"])
    text = (
        f"On this course, MTBF would be {n.number(found['tracking_projected_mtbf'])} hours "
        f"({span}) after {n.count(found['tracking_projection_hours'], 'test hour')}."
    )
    if target is None:
        return text
    needed, goal = found["tracking_hours_to_target"], f"The target of {n.count(target, 'hour')}"
    if found["tracking_mtbf"] >= target:
        mtbf, by_bound = result.review.demonstrated, result.review.by_bound
        text += f" {goal} is {mtbf and mtbf.verdict(target, by_bound=by_bound)}."
    elif needed is None:
        text += f" {goal} would never be reached."
    else:
        span = n.span(found["tracking_hours_to_target_low"], found["tracking_hours_to_target_high"])
        text += f" {goal} would be reached at {n.number(needed)} test hours ({span})."
    odds = chance(found["tracking_target_chance"])
    return f"{text} The chance that the true MTBF already meets it is {odds}."


def goodness_of_fit(result: GrowthResult) -> str:
    fit = result.fit
    if fit is None or fit.fit_p is None:
        return "There are too few failures, or intervals, to test the fit."
    verdict = "fits poorly" if fit.fit_p < POOR_FIT else "is consistent with the failures"
    test = "chi-squared" if fit.grouped else "Cramér-von Mises"
    p = "p < 0.001" if fit.fit_p < 0.001 else f"p = {n.number(fit.fit_p, 2)}"
    return f"The curve {verdict}: the {test} statistic is {n.number(fit.fit_statistic)}, {p}."


def fit_table(result: GrowthResult) -> str:
    basis = "the Fisher information" if result.fit and result.fit.grouped else "Crow's bounds"
    return f"The Crow-AMSAA fit, with the {n.interval(result.interval)} from {basis}."
